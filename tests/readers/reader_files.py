"""Write a file and read it back, for the tests of the readers."""

import io
from fractions import Fraction

import numpy as np
from scipy.io import savemat

from verified_pep.readers.coefficients import read_option


def write(folder, content, file="data.txt"):
    path = folder / file
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def fractions(numbers):
    if isinstance(numbers, list | tuple):
        return [fractions(x) for x in numbers]
    return Fraction(str(numbers))


def read(folder, option, content, file="data.txt", **flags):
    return fractions(read_option(option, write(folder, content, file), **flags)[0])


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


def npz(**arrays):
    np.savez_compressed(file := io.BytesIO(), **arrays)
    return file.getvalue()


def mat(variables, **options):
    savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()

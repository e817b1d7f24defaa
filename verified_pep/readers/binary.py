"""NumPy's .npy and .npz, and MATLAB's .mat. A binary float becomes the text of its shortest decimal."""

import io
import json
import math
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path
from typing import Any

from ..statement import limits
from ..statement.errors import InputError, excerpt
from .table import ENTRIES, FILE_BYTES, VARIABLES, Tree

MAT_SECONDS = 60
_OTHER_FORMATS = {
    b"\x89HDF": "HDF5 (.h5, .jld) is not read; save the array as .npy, .mat or CSV",
    b"HDF5-based": "JLD2 is not read; save the array as .npy, .mat or CSV",
    b"MATLAB 7.3": "a MAT-file of version 7.3 is not read; write it with save -v7",
    b"\xd0\xcf\x11\xe0": "a workbook is not read; save the sheet as CSV",
    b"\x1f\x8b": "it is compressed; unpack it first",
    **{bytes([0x80, protocol]): "a pickle is never read, as it can run code" for protocol in range(2, 6)},
}


def read_binary(content: bytes, suffix: str) -> Tree | None:
    """None for any other format. The content decides, except for MAT version 4, which has no mark."""
    for mark, reason in _OTHER_FORMATS.items():
        if content.startswith(mark):
            raise InputError(reason)
    if not content.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        matlab = content.startswith(b"MATLAB 5.0 MAT") or (suffix == ".mat" and b"\0\0\0" in content[:20])
        return _mat(content) if matlab else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of headers written by Python 2
            return _npz(content) if content.startswith(b"PK") else _npy(content, ENTRIES)[0]
    except InputError:
        raise
    except Exception as error:  # NumPy and zipfile raise a dozen kinds for damaged files
        raise InputError(f"it is damaged: {excerpt(str(error), 120)}") from None


def _npy(content: bytes, room: int) -> tuple[Tree, int]:
    """The array, and its number of entries. The header is judged before anything is allocated."""
    from numpy.lib import format as npy

    file = io.BytesIO(content)
    header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = header(file)
    fields: list[Any] = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
    if dtype.hasobject:
        raise InputError("it holds Python objects, which are never unpickled; save an array of floats")
    if any(field.base.kind not in "iufU" for field in fields):
        raise InputError(f"its entries are not real numbers, but {excerpt(str(dtype))}")
    entries = _size(shape) * sum(_size(field.shape) for field in fields)
    limits.at_most(ENTRIES - room + entries, ENTRIES, "the number of entries")
    limits.at_most(max(len(shape) + len(field.shape) for field in fields), 2, "the number of axes")
    if math.prod(shape) * dtype.itemsize > len(content) - file.tell():
        raise InputError("it is damaged: it has fewer numbers than its header says")
    array = npy.read_array(io.BytesIO(content), allow_pickle=False)
    if dtype.names:
        return {name: array[name].astype(str).tolist() for name in dtype.names}, entries
    return array.astype(str).tolist(), entries


def _size(shape: tuple[int, ...]) -> int:
    """An axis of length zero does not make the other axes free."""
    return math.prod(max(abs(length), 1) for length in shape)


def _npz(content: bytes) -> Tree:
    found: dict[str, Tree] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members, room = archive.infolist(), ENTRIES
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError("a workbook or a zip archive is not read; save the sheet as CSV")
        limits.at_most(len(members), VARIABLES, "the number of variables")
        limits.at_most(sum(member.file_size for member in members), FILE_BYTES, "the unpacked size")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("it is compressed in a way that NumPy does not use")
            with archive.open(member) as file:
                found[member.filename.removesuffix(".npy")], used = _npy(file.read(member.file_size), room)
            room -= used
    return found


def _mat(content: bytes) -> Tree:
    """SciPy's parser is compiled code that damaged files can crash, so it gets a process of its own."""
    script = Path(__file__).with_name("mat_process.py")
    command = [sys.executable, "-P", str(script), str(FILE_BYTES), str(ENTRIES)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MAT_SECONDS)
        answer = json.loads(done.stdout)
    except subprocess.TimeoutExpired:
        raise InputError(f"the MAT-file was not read within {MAT_SECONDS} s; it may be damaged") from None
    except OSError as error:
        raise InputError(f"the reader of MAT-files does not start: {error.strerror}") from None
    except ValueError:
        raise InputError("the MAT-file is damaged: SciPy's reader crashed on it") from None
    if "error" in answer:
        raise InputError(f"the MAT-file is damaged or too large: {excerpt(answer['error'], 120)}")
    variables: Tree = answer["variables"]
    return variables

"""The part of a program that one solve sees."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb_mat, fmpq, fmpq_mat

from ..checker.semidefinite import pivots
from ..statement.coordinates import evaluate, exact_coordinates
from ..statement.numbers import ONE, precision
from .arithmetic import entries
from .program import Array, Program
from .units import basis_units


@dataclass(frozen=True, eq=False)
class Frame:
    """Exact directions in the space of basis vectors, one in each column."""

    program: Program
    columns: fmpq_mat

    def __len__(self) -> int:
        return self.columns.ncols()

    @cached_property
    def exact_pool(self) -> fmpq_mat:
        pool: fmpq_mat = self.program.exact_pool * self.columns
        return pool

    @cached_property
    def numbers(self) -> Array:
        """The pool along these directions, exactly, whether or not the statement is rational."""
        program = self.program
        if program.rational_pool:
            return entries(self.exact_pool)
        table = np.empty((len(program.pool), len(self)), dtype=object)
        for k, column in enumerate(entries(self.columns).T):
            basis = dict(zip(program.vectors, column, strict=True))
            values = basis | exact_coordinates(program.statement, basis)
            table[:, k] = [evaluate(combination, values) for combination in program.pool]
        return table

    @cached_property
    def _pools(self) -> dict[int, arb_mat]:
        return {}

    def pool(self, bits: int) -> arb_mat:
        """The program's pool along these directions."""
        if bits not in self._pools:
            with precision(bits):
                if self.program.rational_pool:
                    self._pools[bits] = arb_mat(self.exact_pool)
                else:
                    self._pools[bits] = self.program.ball_pool(bits) * arb_mat(self.columns)
        return self._pools[bits]


@dataclass(frozen=True, eq=False)
class Face:
    """Only `rows` count, those marked in `equal` as equalities, and G is basis G' basis'.

    The proof's remainder must vanish on `kernel`: for the solver, G's entries along it are free scalars.
    """

    program: Program
    rows: Array
    equal: Array
    basis: Frame
    kernel: Frame
    reduced: bool = False  # G is confined to a proper subspace

    @staticmethod
    def whole(program: Program, fixed: Any = ()) -> Face:
        """All rows, and all basis vectors but those that are `fixed` at zero, each in its natural unit."""
        units, n = basis_units(program.statement), len(program.vectors)
        free = [k for k in range(n) if k not in fixed]
        basis = fmpq_mat(n, len(free))
        for column, k in enumerate(free):
            basis[k, column] = units.get(program.vectors[k], ONE)
        return Face(
            program, program.rows, program.equal, Frame(program, basis), Frame(program, fmpq_mat(n, 0))
        )

    def on(self, rows: Array) -> Face:
        return replace(self, rows=rows)

    def inside(self, directions: fmpq_mat) -> Face:
        """G's range lies in the span of `directions`, which are given in the current basis."""
        reduced = self.reduced or directions.ncols() < len(self.basis)
        return replace(self, basis=Frame(self.program, self.basis.columns * directions), reduced=reduced)

    def annihilating(self, directions: fmpq_mat) -> Face:
        """The remainder vanishes on `directions` too, which are given in the current basis."""
        taken = pivots(directions.transpose())
        basis = entries(self.basis.columns)
        rest = basis[:, [k for k in range(len(self.basis)) if k not in taken]]
        added = entries(self.basis.columns * directions)[:, pivots(directions)]
        kernel = np.hstack([entries(self.kernel.columns), added])
        return replace(
            self, basis=Frame(self.program, rationals(rest)), kernel=Frame(self.program, rationals(kernel))
        )


def identity(program: Program) -> Frame:
    return Frame(program, rationals(np.eye(len(program.vectors), dtype=int)))


def rationals(array: Array) -> fmpq_mat:
    return fmpq_mat(array.shape[0], array.shape[1], [fmpq(x) for x in array.ravel().tolist()])

"""A face of a program in numbers: maximise b'f subject to A(G) + F f + d + s = 0, G and s >= 0."""

from __future__ import annotations

import copy

import numpy as np
from flint import arb_mat
from scipy.linalg import qr

from ..statement.numbers import ball
from .arithmetic import FLOATS, Arithmetic, Floats, balls, data_bits, working
from .face import Face
from .program import CONSTANT, OBJECTIVE, Array
from .rows import Rows

_DEPENDENT = 1e-11  # relative size under which a column or an equality counts as a combination of others


class Sdp:
    """The coordinates are the face's basis times `scaling`. Dependent scalars and equalities are left out.

    Without `constants` d is zero, and without `objective` b is.
    """

    def __init__(self, face: Face, *, constants: bool = True, objective: bool = True) -> None:
        self.face, self.program = face, face.program
        self.constants, self.objective = constants, objective
        self.arithmetic: Arithmetic = FLOATS
        self.scaling: arb_mat | None = None
        self.rows, self.columns = face.rows, np.arange(0)
        self._set_rows()
        F, size, self.d = self._linear_part()
        self.norms, self.unit = _row_norms(self.A.sizes() + abs(self.d), size, self._t)
        self.columns = _independent_columns(F / self.norms[:, None], size / self.norms[:, None], self._t)
        self.F = F[:, self.columns]
        keep = self._independent_rows(size[:, self.columns])
        if not keep.all():
            self.rows, self.F, self.d, self.norms = (x[keep] for x in (self.rows, self.F, self.d, self.norms))
            self._set_rows()
        self.b = (self.columns == self._t) * float(objective)

    @property
    def _t(self) -> int:
        return self.program.scalars[OBJECTIVE]

    @property
    def n(self) -> int:
        return len(self.face.basis)

    @property
    def equal(self) -> Array:
        found: Array = self.face.equal[self.rows]
        return found

    def moved(self, arithmetic: Arithmetic, R: Array | None = None) -> Sdp:
        """The same problem in another arithmetic, and in the coordinates R, computed without cancellation."""
        new = copy.copy(self)
        new.arithmetic = arithmetic
        if R is not None:
            new.scaling = new.in_basis(R)
        new._set_rows()
        if arithmetic != self.arithmetic:
            with working(arithmetic):
                F, _, new.d = new._linear_part()
            new.F = F[:, self.columns]
        return new

    def extended(self, more: Array) -> Sdp:
        """The same problem with further inequalities, after the present rows."""
        new = copy.copy(self)
        new.face, new.rows = self.face.on(np.union1d(self.face.rows, more)), np.append(self.rows, more)
        new.norms = np.append(self.norms, np.full(len(more), np.median(self.norms)))
        with working(self.arithmetic):
            new.A = new.rows_along(self.pool)
            F, _, new.d = new._linear_part()
        new.F = F[:, self.columns]
        return new

    def rows_along(self, pool: Array) -> Rows:
        return Rows.of(self.program, self.rows, pool, self.arithmetic)

    def in_basis(self, factor: Array) -> arb_mat:
        """Vectors in these coordinates, written in the face's basis."""
        with working(self.arithmetic):
            return balls(factor) if self.scaling is None else (self.scaling * balls(factor)).mid()

    def affine_table(self) -> Array:
        if isinstance(self.arithmetic, Floats):
            return self.program.float_affine
        with working(self.arithmetic):
            return self.program.affine_table(lambda x: ball(x).mid(), object)

    def scalars(self, f: Array) -> Array:
        """All of the program's scalars and then 1, from the values of the columns of F."""
        values = np.zeros(len(self.program.scalars), dtype=f.dtype)
        own = self.columns < len(values) - 1
        values[self.columns[own]] = f[own]
        values[self.program.scalars[CONSTANT]] = int(self.constants)
        return values

    def signs(self) -> tuple[Array, Array]:
        """The signs in each row: of the diagonal of its matrix, and of every free scalar but t."""
        F, size, _ = self._linear_part()
        parts = self.A.P * self.A.Q
        diagonal = np.sign(self.A.fold(parts)) * (abs(self.A.fold(parts)) > 1e-13 * self.A.fold(abs(parts)))
        return diagonal, np.delete(np.sign(F) * (abs(F) > 1e-13 * size), self._t, axis=1)

    def _set_rows(self) -> None:
        with working(self.arithmetic):
            pool = self.face.basis.pool(data_bits(self.arithmetic))
            self.pool = self.arithmetic.convert(pool if self.scaling is None else pool * self.scaling)
            self.A = self.rows_along(self.pool)

    def _linear_part(self) -> tuple[Array, Array, Array]:
        """F with all its columns, the size of its entries before cancellation, and d."""
        affine = self.program.affine_part(self.affine_table(), self.rows)
        F, d = affine[:, :-1], affine[:, -1] * int(self.constants)
        if not len(self.face.kernel):
            return F, abs(F), d
        bits = data_bits(self.arithmetic)
        kernel, basis = (self.arithmetic.convert(x.pool(bits)) for x in (self.face.kernel, self.face.basis))
        K, both = self.rows_along(kernel), self.rows_along(np.hstack([basis, kernel]))
        return np.hstack([F, K.along(both)]), np.hstack([abs(F), K.absolute().along(both.absolute())]), d

    def _independent_rows(self, size: Array) -> Array:
        keep = ~self.face.equal[self.rows]
        equalities = np.flatnonzero(~keep)
        if len(equalities):
            A = Rows.of(self.program, self.rows[equalities], self.pool)
            norms, F = self.norms[equalities, None], self.F[equalities]
            F = F / np.maximum((size[equalities] / norms).max(axis=0, initial=0), 1e-300)
            if len(A.P) * self.n**2 < 2**25:
                full = np.hstack([A.along(A), F, self.d[equalities, None]]) / norms
                keep[equalities[independent(full.T)]] = True
            else:
                M = np.tril(A.schur())
                full = (M + np.tril(M, -1).T + F @ F.T) / norms / norms.T
                keep[equalities[independent(full)]] = True
        return keep


def independent(A: Array, tolerance: float = _DEPENDENT) -> Array:
    """Columns that span the others, the most independent first. Entries are taken to be about 1."""
    if A.size == 0:
        return np.arange(0)
    R, order = qr(A, mode="r", pivoting=True, check_finite=False)
    found: Array = order[: np.count_nonzero(abs(R.diagonal()) > tolerance)]
    return found


def _independent_columns(F: Array, size: Array, t: int) -> Array:
    """Keep t if at all possible. Drop the first scalar if any: it is the minimum, the natural zero."""
    weights = 1 / np.maximum(np.linalg.norm(size, axis=0), 1e-300)
    weights[0] *= 1e-3
    weights[t] = 1e3 / max(float(np.linalg.norm(size[:, t])), 1e-300)
    return np.sort(independent(F * weights))


def _row_norms(norms: Array, F: Array, t: int) -> tuple[Array, float]:
    """The natural size of each row, and of t. A scalar is as large as the rows that it meets."""
    F = F[:, : t + 1]
    units, present = np.ones(t + 1), F > 0
    logs = np.log(F, out=np.zeros_like(F), where=present)
    for _ in range(2):
        known = present & (norms > 0)[:, None]
        gaps = (np.log(np.where(norms > 0, norms, 1))[:, None] - logs) * known
        counts = known.sum(axis=0)
        units = np.where(counts > 0, np.exp(gaps.sum(axis=0) / np.maximum(counts, 1)), 0)
        norms = np.where(norms > 0, norms, F @ units)
    return np.where(norms > 0, norms, 1), float(units[t]) or 1.0

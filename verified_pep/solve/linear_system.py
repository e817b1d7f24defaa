"""The Newton system  (A A* + diag(ratio)) y - F f = r,  F' y = c,  factored in one of three ways."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.linalg import blas, lapack, qr, solve_triangular

from .arithmetic import BLOCK, Breakdown, Precise, balls, floats
from .program import Array
from .rows import Rows

Solver: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]


def by_cholesky(A: Rows, ratio: Array, F: Array, damping: float = 0.0) -> Solver:
    """The fast way. Near a degenerate optimum it keeps the dual feasible, but not the primal."""
    M = A.schur()
    M.flat[:: len(M) + 1] += ratio
    scale = _equilibrium(M.diagonal())
    M *= scale
    M *= scale[:, None]
    M.flat[:: len(M) + 1] += damping
    basis, triangle = qr(F * scale[:, None], mode="economic", check_finite=False)
    # Adding a multiple of F F' changes no solution, and makes M definite wherever the system is regular.
    U = _cholesky(blas.dsyrk(1.0, basis, 1.0, M.T, overwrite_c=True) if basis.size else M.T)
    return _eliminating(U, scale, basis, triangle)


def by_qr(A: Rows, ratio: Array, F: Array) -> Solver:
    """The same factor without forming A A*, which would square the condition number."""
    B = A.packed()
    scale = _equilibrium(np.einsum("ij,ij->i", B, B) + ratio)
    B *= scale[:, None]
    basis, triangle = qr(F * scale[:, None], mode="economic", check_finite=False)
    top = np.diag(np.maximum(np.sqrt(ratio) * scale, 1e-15)).T
    below = np.hstack([B, basis]).T
    U = lapack.dtpqrt(0, min(48, len(top)), top, below, overwrite_a=True, overwrite_b=True)[0]
    return _eliminating(U, scale, basis, triangle)


def in_high_precision(A: Rows, ratio: Array, F: Array) -> Solver:
    M, (m, k) = A.schur(), F.shape
    M.flat[:: m + 1] += ratio
    i, j = np.tril_indices(m)
    M[j, i] = M[i, j]
    system = balls(np.block([[M, -F], [F.T, np.zeros((k, k), dtype=object)]])).mid()
    inverse = system.solve(balls(np.eye(m + k)), algorithm="approx").mid()

    def solve(r: Array, c: Array) -> tuple[Array, Array]:
        x = Precise.convert(inverse * balls(np.concatenate([r, c])[:, None]).mid())
        return x[:m, 0], x[m:, 0]

    return solve


def _equilibrium(diagonal: Array) -> Array:
    return 1 / np.sqrt(np.where(diagonal > 0, diagonal, diagonal[diagonal > 0].min(initial=1)))


def _eliminating(U: Array, scale: Array, basis: Array, triangle: Array) -> Solver:
    """Given U'U = D M D + basis basis' and D F = basis triangle, for D = diag(scale)."""
    W = solve_triangular(U, basis, trans="T", check_finite=False)
    inner = qr(W, mode="r", check_finite=False)[0][: W.shape[1]]

    def solve(r: Array, c: Array) -> tuple[Array, Array]:
        c = _triangular(triangle, c, 1)
        z = _triangular(U, scale * r + basis @ c, 1)
        u = _triangular(inner, _triangular(inner, c - W.T @ z, 1), 0)
        return scale * _triangular(U, z + W @ u, 0), _triangular(triangle, u, 0)

    return solve


def _triangular(U: Array, b: Array, transposed: int) -> Array:
    found: Array = blas.dtrsv(U, b, trans=transposed) if len(b) else b
    return found


def _cholesky(M: Array) -> Array:
    """Factor the upper triangle in place. The lower one keeps a copy, for a second try with a shift."""
    m, diagonal = len(M), M.diagonal().copy()
    _mirror(M)
    for shift in (2e-16, 4e-15, 1e-13, 1e-11, 1e-8):
        np.fill_diagonal(M, diagonal + shift * (1 + m / 500))
        U, failed = lapack.dpotrf(M, overwrite_a=True, clean=False)
        if not failed:
            return floats(U)
        _mirror(M.T)
    raise Breakdown


def _mirror(M: Array) -> None:
    """Copy the upper triangle into the lower."""
    for a in range(0, len(M), BLOCK):
        b = a + BLOCK
        M[b:, a:b] = M[a:b, b:].T
        corner = M[a:b, a:b]
        np.copyto(corner, corner.T.copy(), where=np.tri(len(corner), k=-1, dtype=bool))

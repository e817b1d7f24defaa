"""From a numerical Gram matrix to a witness."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat
from scipy.linalg import qr

from ..checker.certificate import Witness
from ..checker.instance import Instance
from ..solve.arithmetic import entries, floats
from ..solve.face import Face, rationals
from ..solve.program import Array, Program
from ..solve.rows import Rows
from ..solve.solution import Solution
from ..statement.coordinates import BALLS, RATIONALS, Coordinates
from ..statement.numbers import ONE, Real, all_rational, ball, precision, root
from .rationals import dyadic, dyadics, factor_exactly, solve_on_pivots


@dataclass(frozen=True)
class Candidate:
    """A witness, and columns that span it over all of the program's vectors."""

    witness: Witness
    span: fmpq_mat


def round_witness(solution: Solution | None) -> Witness | None:
    """Round an interior solution. Equalities, if there are any, are restored exactly."""
    if solution is None:
        return None
    sdp, face, program = solution.sdp, solution.sdp.face, solution.sdp.program
    bits = sdp.arithmetic.bits + 7 + _lost_bits(solution)
    factor = dyadics(entries(sdp.in_basis(solution.factor)), bits)
    scalars = dyadics(sdp.scalars(solution.f), bits)
    own = [key for key, family in program.families.items() if family.relation == "nsd"]
    slack_only = np.isin(program.family, [k for k, key in enumerate(program.keys) if key in own])
    if not (face.equal & ~(slack_only & (not face.reduced))).any():
        vectors = entries(face.basis.columns * rationals(factor))
        return assemble(program, vectors, [ONE] * factor.shape[1], scalars, bits + 8)
    gram = dyadics(entries(rationals(factor) * rationals(factor.T)), bits + 8)
    found = project(face, sdp.rows[sdp.equal], gram, scalars)
    return found.witness if found else None


def project(face: Face, equalities: Array, gram: Array, scalars: Array) -> Candidate | None:
    """Change a few entries of a rational Gram matrix and scalars so that `equalities` hold exactly."""
    program, n = face.program, len(face.basis)
    a, b = np.triu_indices(n)
    A = Rows.of(program, equalities, face.basis.numbers)
    quadratic = A.along(A).reshape(len(equalities), n, n)[:, a, b] / np.where(a == b, 2, 1).astype(object)
    table = program.affine_part(program.affine_table(lambda x: x, object), equalities)
    E, x = np.hstack([quadratic, table]), np.concatenate([gram[a, b], scalars])
    if not program.statement.rational:  # rationals cannot solve the other rows
        E = E[[all_rational(row) for row in E]]
    if len(E):
        residual = (rationals(E) * rationals(x[:, None])).entries()
        lengths = np.sqrt(abs(floats(gram.diagonal())))
        values = abs(floats(scalars[:-1]))  # one that the solver left out stays at zero
        room = np.concatenate([lengths[a] * lengths[b], (values > 0) * values.max(initial=0)])
        scaled = floats(E[:, :-1]) * room
        scaled /= np.maximum(abs(scaled).max(axis=1, keepdims=True), 1e-300)
        pivots = qr(scaled, mode="r", pivoting=True, check_finite=False)[1][: len(equalities) + 8]
        for k, correction in solve_on_pivots(E[:, pivots], list(residual)).items():
            x[pivots[k]] -= correction
    gram = gram.copy()
    gram[a, b] = gram[b, a] = x[: len(a)]
    basis = rationals(entries(face.basis.columns)[: len(program.statement.vectors)])
    factors = factor_exactly(entries(basis * rationals(gram) * basis.transpose()))
    if factors is None:
        return None
    return Candidate(assemble(program, *factors, x[len(a) :]), face.basis.columns * rationals(gram))


def assemble(
    program: Program, vectors: Array, weights: Sequence[fmpq], scalars: Array, bits: int | None = None
) -> Witness:
    """A witness from the program's vectors and shifted scalars. With `bits`, its values are rounded."""
    statement = program.statement
    vectors, weights = vectors[: len(statement.vectors)].copy(), list(weights)
    for k, weight in enumerate(weights):
        if isinstance(scale := root(weight), fmpq):
            vectors[:, k], weights[k] = vectors[:, k] * scale, ONE
    rows = {name: tuple(row) for name, row in zip(statement.vectors, vectors, strict=True)}
    values = dict(zip(statement.scalars, scalars, strict=False))
    if bits is None and not statement.rational:
        instance = Instance(statement, weights, rows, {})
        values |= {name: values[name] + instance.exact(offset) for name, offset in program.offsets.items()}
        with precision(1024):
            values |= {name: dyadic(ball(x), 512) for name, x in values.items() if isinstance(x, Real)}
        return Witness(tuple(weights), rows, values)
    with precision(2 * (bits or 0) + 64):
        coordinates = Coordinates(statement, RATIONALS if bits is None else BALLS, rows)
        for name, offset in program.offsets.items():
            total = values[name]
            for c, u, _ in offset.products:
                parts = zip(weights, coordinates.row(u).entries(), strict=False)
                total += coordinates.field.entry(c) * sum(w * x * x for w, x in parts)
            values[name] = total if bits is None else dyadic(total, bits)
    return Witness(tuple(weights), rows, values)


def _lost_bits(solution: Solution) -> int:
    """How much cancels when the points are computed from the basis vectors."""
    sdp = solution.sdp
    pool = entries(sdp.face.basis.pool(320), float)
    rough = np.linalg.norm(abs(pool) @ abs(entries(sdp.in_basis(solution.factor), float)), axis=1)
    exact = np.linalg.norm(floats(sdp.pool) @ floats(solution.factor), axis=1)
    return int(np.log2((rough[exact > 0] / exact[exact > 0]).max(initial=1)))

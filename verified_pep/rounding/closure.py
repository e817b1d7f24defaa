"""Exact optimal witnesses, read from the structure of a numerical solution.

Once the range of the optimal G is known exactly, the tight rows are linear equations for the rest. The
range is found in two ways. Its entries may be simple fractions. Or samples share a piece of constant
curvature, which gives linear equations whatever the size of their coefficients.
"""

from collections.abc import Iterator

import numpy as np
from flint import fmpq_mat

from ..checker.certificate import Witness
from ..checker.instance import Instance
from ..solve.arithmetic import entries, floats
from ..solve.face import Frame, rationals
from ..solve.program import CONSTANT, CRITERION, Array, Program
from ..solve.rows import Rows
from ..solve.shift import curvature_of
from ..solve.solution import Solution, Split
from ..statement.coordinates import RATIONALS, Coordinates
from ..statement.numbers import ONE, ZERO
from .dual import exact_multipliers
from .primal import Candidate, project
from .rationals import dyadics, null_space
from .spans import recognise_span


def exact_candidates(solution: Solution, split: Split, accuracy: float) -> Iterator[Candidate]:
    """`accuracy` is the solution's relative duality gap."""
    sdp = solution.sdp
    leading = entries(sdp.in_basis(split.leading))
    tried: list[fmpq_mat] = []
    for span in _spans(solution, split, leading, accuracy):
        if span is None or any(span == other for other in tried):
            continue
        tried.append(span)
        inside = np.linalg.lstsq(entries(span, float), floats(leading))[0]
        gram, scalars = dyadics(inside @ inside.T, 40), dyadics(sdp.scalars(solution.f), 40)
        if found := project(sdp.face.inside(span), sdp.rows[split.tight], gram, scalars):
            yield found


def as_candidate(program: Program, witness: Witness) -> Candidate:
    zero = (ZERO,) * len(witness.weights)
    rows = np.array([witness.vectors.get(name, zero) for name in program.vectors], dtype=object)
    return Candidate(witness, rationals(rows.reshape(len(program.vectors), len(zero))))


def tight_rows(program: Program, witness: Witness) -> Array:
    """For each row of the program, whether the witness meets it with equality."""
    instance = Instance(program.statement, witness.weights, witness.vectors, witness.scalars)
    tables = instance.tables(list(program.families.values()), RATIONALS)
    zeros = {key: entries(table) == 0 for key, table in zip(program.families, tables, strict=True)}
    values = np.array([instance.exact(form) for form in program.statement.criterion], dtype=object)
    zeros[CRITERION] = np.diag(values == values.min())
    tight = program.equal.copy()
    for index, key in enumerate(program.keys):
        own = np.flatnonzero(program.family == index)
        tight[own] |= zeros[key][program.i[own], program.j[own]]
    return tight


def _spans(solution: Solution, split: Split, leading: Array, accuracy: float) -> Iterator[fmpq_mat | None]:
    if not leading.shape[1]:
        yield fmpq_mat(len(leading), 0)
        return
    tolerances = [accuracy**power for power in (0.8, 0.6, 0.45)]
    yield from (_from_pieces(solution, split, leading, tolerance) for tolerance in tolerances)
    yield from (recognise_span(leading, tolerance, solution.sdp.arithmetic.bits) for tolerance in tolerances)


def _from_pieces(solution: Solution, split: Split, leading: Array, tolerance: float) -> fmpq_mat | None:
    """Two samples on a piece of curvature mu have equal v, and on one of curvature L equal u."""
    sdp, statement, rank = solution.sdp, solution.sdp.program.statement, leading.shape[1]
    if not statement.functions:
        return None
    basis = rationals(entries(sdp.face.basis.columns)[: len(statement.vectors)])
    coordinates, p = Coordinates(statement, RATIONALS), rationals(dyadics(leading, 4 * sdp.arithmetic.bits))
    relations: list[Array] = []
    for function in statement.functions:
        curvature = curvature_of(function.cls)
        pairs = [({s.point: ONE}, {s.gradient: ONE}) for s in function.samples]
        for k, part in enumerate((curvature.u, curvature.v) if curvature and pairs else ()):
            size = np.linalg.norm(
                entries(coordinates.stack(pair[k] for pair in pairs) * basis * p, float), axis=1
            )
            vectors = coordinates.stack(part(*pair) for pair in pairs) * basis
            values, rows = entries(vectors * p, float), entries(vectors)
            distances = np.linalg.norm(values[:, None] - values, axis=2)
            # A vector that should be zero is as large as the noise, which only its neighbours show.
            scale = np.maximum(size, np.minimum(np.roll(size, 1), np.median(size)))
            first = (distances <= tolerance * np.add.outer(scale, scale)).argmax(axis=1)
            relations += [rows[a] - rows[b] for a, b in enumerate(first) if a != b]
    if not relations:
        return None
    span = null_space(rationals(np.array(relations, dtype=object)))
    found = _stationary(solution, split, span) if span.ncols() > rank else span
    return found if found is not None and found.ncols() == rank else None


def _stationary(solution: Solution, split: Split, span: fmpq_mat) -> fmpq_mat | None:
    """The z in `span` with S z along a, for a start <a, z>^2 <= R^2.

    On the span the tight rows only define the function values, so all multipliers that cancel those give
    the same S, up to a multiple of a a'.
    """
    face, program = solution.sdp.face, solution.sdp.program
    none = Frame(program, fmpq_mat(len(program.vectors), 0))
    multipliers = exact_multipliers(solution, none, split.tight & split.needed)
    if not multipliers:
        return None
    rows = np.array(list(multipliers))
    A = Rows.of(program, rows, entries(face.inside(span).basis.exact_pool))
    starts = np.flatnonzero(program.affine_part(program.float_affine[:, program.scalars[CONSTANT]], rows))
    if len(starts) != 1:
        return None
    y = np.repeat(np.array(list(multipliers.values()), dtype=object), A.counts)
    half = rationals(A.P.T * y) * rationals(A.Q)
    found = null_space(
        rationals(np.column_stack([entries(half + half.transpose()), A.P[A.starts[starts[0]]]]))
    )
    return span * rationals(entries(found)[:-1]) if found.ncols() else None

"""Which of PEPit's objects belong to a problem, and how to use them without leaving a trace.

A PEP does not list its sums of functions or its partitions, although they hold constraints. PEPit keeps
them in global lists, which each new PEP replaces.
"""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from typing import Any

from PEPit import BlockPartition, Constraint, Expression, Function, Point, PSDMatrix

_LATE = 10**7  # a counter past all of the user's, so that what is created here sorts last


@dataclass(frozen=True)
class Belongings:
    functions: list[Any]  # sums too
    partitions: list[Any]
    superseded: bool  # another PEP was created since


def belongings(pep: Any) -> Belongings:
    """The declared functions, and whatever shares an unknown with the problem."""
    own = [*pep.list_of_functions, *pep.list_of_points, *pep.list_of_performance_metrics]
    reached = _unknowns([*own, *pep.list_of_constraints, *pep.list_of_psd])
    holders = [*Function.list_of_functions, *BlockPartition.list_of_partitions]
    listed = [*holders, *Point.list_of_leaf_points, *Expression.list_of_leaf_expressions]
    superseded = not reached <= {id(thing) for thing in listed}
    candidates = [*pep.list_of_functions, *holders]
    if superseded:
        candidates += [x for x in gc.get_objects() if issubclass(type(x), Function | BlockPartition)]
    # An object whose constructor failed may live on in a traceback.
    by_identity = {id(x): x for x in candidates if hasattr(x, "list_of_constraints")}
    waiting = {key: _unknowns([thing]) for key, thing in by_identity.items()}
    while joining := [key for key, unknowns in waiting.items() if unknowns & reached]:
        reached = reached.union(*(waiting.pop(key) for key in joining))
    found = [thing for key, thing in by_identity.items() if key not in waiting]
    partitions = [thing for thing in found if isinstance(thing, BlockPartition)]
    return Belongings([thing for thing in found if isinstance(thing, Function)], partitions, superseded)


def _unknowns(things: Iterable[Any]) -> set[int]:
    """The identities of the basis vectors, scalars and basic functions under `things`."""
    found, stack = set[int](), list(things)
    while stack:
        thing = stack.pop()
        if isinstance(thing, Point | Expression | Function):
            for key in thing.decomposition_dict:
                found.update(map(id, key if isinstance(key, tuple) else [key]))
        if isinstance(thing, Function):
            stack += [part for sample in thing.list_of_points for part in sample]
            stack += [*thing.list_of_constraints, *thing.list_of_psd]
        elif isinstance(thing, BlockPartition):
            stack += [block for blocks in thing.blocks_dict.values() for block in blocks]
            stack += thing.list_of_constraints
            found.add(id(thing))
        elif isinstance(thing, Constraint):
            stack.append(thing.expression)
        elif isinstance(thing, PSDMatrix):
            stack += list(thing.matrix_of_expressions.ravel())
        if isinstance(thing, Function):
            # A transpose, a partition, a centre or a displacement vector.
            for held in vars(thing).values():
                if isinstance(held, Function | BlockPartition):
                    found.add(id(held))
                elif isinstance(held, Point | Expression):
                    stack.append(held)
    return found - {id(1)}  # the key of the constant term


@contextmanager
def untouched(things: Iterable[Any]) -> Iterator[None]:
    """Inside, `things` and PEPit's classes hold copies of their lists. Afterwards all is as it was."""
    classes = [
        (cls, name, value)
        for cls in (BlockPartition, Constraint, Expression, Function, Point, PSDMatrix)
        for name, value in vars(cls).items()
        if name == "counter" or name.startswith("list_of_")
    ]
    objects = [(vars(thing), dict(vars(thing))) for thing in things]
    try:
        for cls, name, value in classes:
            setattr(cls, name, _LATE if name == "counter" else copy(value))
        for attributes, saved in objects:
            attributes.update(
                {name: copy(x) for name, x in saved.items() if isinstance(x, list | dict | set)}
            )
        yield
    finally:
        for cls, name, value in classes:
            setattr(cls, name, value)
        for attributes, saved in objects:
            attributes.clear()
            attributes.update(saved)

"""What a PEP says: its samples, which conditions follow from a class here, and which are only stated."""

import re
from collections.abc import Iterable
from typing import Any

from PEPit import Expression

from ..statement.classes.base import FunctionClass
from ..statement.errors import InputError
from .belongings import Belongings, belongings, untouched
from .counterparts import counterpart, is_plain, plain
from .expansion import Known, Leaves, users_name
from .snapping import Snapper
from .source import Member, Source, Stated, Triplet

_FORGOTTEN = (
    "Another PEP was created before this one was solved. PEPit then lets go of sums of functions and of "
    "block partitions, so the constraints of any that your code no longer holds are missing here. "
    "To be sure of them, call from_pepit before the next PEP()."
)


def read(pep: Any, snapper: Snapper) -> Source:
    if not pep.list_of_performance_metrics:
        raise InputError("the PEP has no performance metric: call set_performance_metric() first")
    found = belongings(pep)
    with untouched([*found.functions, *found.partitions]):
        return _Reader(snapper).source(pep, found)


class _Reader:
    def __init__(self, snapper: Snapper) -> None:
        self.snapper, self.leaves = snapper, Leaves()
        self.implied: list[Stated] = []  # by classes and by samples
        self.notes: list[str] = []

    def source(self, pep: Any, found: Belongings) -> Source:
        given = [*pep.list_of_constraints, *pep.list_of_psd]
        given += [c for f in found.functions for c in (*f.list_of_constraints, *f.list_of_psd)]
        if found.superseded:
            given += _orphans(pep, found)
            self.notes += [_FORGOTTEN] if pep.objective is None else []
        transposes = {id(getattr(f, "T", None)) for f in found.functions}
        basic = [f for f in found.functions if f.get_is_leaf() and id(f) not in transposes]
        members = tuple(self.member(function, k + 1) for k, function in enumerate(basic))
        # Classes split further vectors into blocks, so partitions come last.
        blocks = [c for partition in found.partitions for c in self.of_partition(partition)]
        constraints = _without_repeats([*self.active(given, "assumption"), *self.implied, *blocks])
        metrics = tuple(self.leaves.form(m, "a performance metric") for m in pep.list_of_performance_metrics)
        starts = tuple(self.leaves.name(point) for point in pep.list_of_points)
        vectors, scalars = (
            dict(sorted(names.items())) for names in (self.leaves.vectors, self.leaves.scalars)
        )
        return Source(vectors, scalars, starts, members, constraints, metrics, tuple(self.notes))

    def active(self, constraints: Iterable[Any], default: str) -> list[Stated]:
        return [s for c in constraints if c.activated for s in self.leaves.stated(c, _label(c, default))]

    def member(self, function: Any, number: int) -> Member:
        title = f"function {users_name(function) or number} ({type(function).__name__})"
        cls = counterpart(function, self.snapper)
        prepared = [*function.list_of_class_constraints, *function.list_of_class_psd]
        if not all(constraint.activated for constraint in prepared):
            cls, stated = None, self.active(prepared, "condition")
            why = f"Some class constraints of {title} are deactivated."
        elif cls is not None and is_plain(function):
            stated, why = [], ""
            if cls.anchored and not function.list_of_stationary_points:
                function.stationary_point()  # as PEPit does when it solves
        else:
            stated, why = (
                self.of_class(function, title),
                f"With its parameters, {title} has no counterpart here.",
            )
            if cls is not None:
                derived = self.of_class(plain(function), title)
                ours, theirs = Known(derived), Known(stated)
                if all(constraint in theirs for constraint in derived):
                    stated = [constraint for constraint in stated if constraint not in ours]
                else:
                    cls = None
        if stated or cls is None:
            self.notes.append(_assumed(len(stated), title, cls, why))
        self.implied += stated
        return Member(users_name(function), cls, self.samples(function, cls))

    def of_class(self, function: Any, title: str) -> list[Stated]:
        """The constraints that PEPit would send to its solver."""
        function.list_of_class_psd = []
        try:
            function.set_class_constraints()
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"PEPit cannot state the constraints of {title}: {cause}") from None
        return self.active([*function.list_of_class_constraints, *function.list_of_class_psd], "condition")

    def of_partition(self, partition: Any) -> list[Stated]:
        """After a solve the list holds the orthogonality of the blocks already, some perhaps deactivated."""
        listed, partition.list_of_constraints = partition.list_of_constraints, []
        partition.add_partition_constraints()
        off = Known(s for c in listed if not c.activated for s in self.leaves.stated(c, ""))
        orthogonal = [c for c in self.active(partition.list_of_constraints, "blocks") if c not in off]
        return [*orthogonal, *self.active(listed, "blocks")]

    def samples(self, function: Any, cls: FunctionClass | None) -> tuple[Triplet, ...]:
        anchors = {id(s) for s in function.list_of_stationary_points} if cls and cls.anchored else set()
        samples = [(s, "minimizer" if id(s) in anchors else "") for s in function.list_of_points]
        if cls is not None and "adjoint" in cls.roles:
            samples += [(s, "adjoint") for s in function.T.list_of_points]
        valued = cls is None or not cls.is_operator
        return tuple(self.triplet(sample, role, valued) for sample, role in samples)

    def triplet(self, sample: tuple[Any, Any, Any], role: str, valued: bool) -> Triplet:
        x, g, f = sample
        value = self.leaves.form(f, "a function value") if valued else {}
        if any(len(monomial) != 1 for monomial in value):
            # A statement's sample takes a combination of scalars: no constant, and no inner product.
            scalar = Expression()
            self.implied += self.leaves.stated(scalar == f, "value")
            value = self.leaves.form(scalar, "")
        names = users_name(x), users_name(g), users_name(f)
        scalars = {name: c for (name,), c in value.items()}
        return Triplet(self.leaves.vector(x), self.leaves.vector(g), scalars, role, names)


def _orphans(pep: Any, found: Belongings) -> list[Any]:
    """The constraints that a solve gathered from sums and partitions, which may be gone by now."""
    owned = [c for f in found.functions for c in (*f.list_of_class_constraints, *f.list_of_class_psd)]
    owned += [c for partition in found.partitions for c in partition.list_of_constraints]
    known = {id(constraint) for constraint in owned}
    scalar = [
        c for c in pep._list_of_prepared_constraints if pep.objective not in c.expression.decomposition_dict
    ]
    return [c for c in (*scalar, *pep._list_of_prepared_psd) if id(c) not in known]


def _without_repeats(constraints: Iterable[Stated]) -> tuple[Stated, ...]:
    known, kept = Known(), []
    for constraint in constraints:
        if constraint not in known:
            known.add(constraint)
            kept.append(constraint)
    return tuple(kept)


def _label(constraint: Any, default: str) -> str:
    """The user's name, or the gist of one that PEPit made up."""
    name = users_name(constraint)
    if name == "Initial condition":
        return "start"
    if not name or re.fullmatch(r"Constraint \d+", name):
        return default
    return re.sub(r"^IC_(Function_\d+_)?", "", name.partition("(")[0]) or default


def _assumed(count: int, title: str, cls: FunctionClass | None, why: str) -> str:
    constraints = f"{count} constraint{'s' * (count != 1)}"
    if cls is None:
        opening = f"{why} Nothing is derived for it, and PEPit's {constraints} on its samples"
    else:
        derived = f"For {title}, the checker derives the conditions of {cls.describe()}."
        opening = f"{derived} PEPit's other {constraints}"
    return (
        f"{opening} {'is' if count == 1 else 'are'} assumed as stated. The result is about what is stated: "
        "no member of the class need reach the lower bound."
    )

"""The values of a statement's forms at explicit vectors and scalars."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from flint import ctx, fmpq

from ..statement.constraints import Assumed, Derived, Family
from ..statement.coordinates import BALLS, Coordinates, Field, Matrix, evaluate, exact_coordinates
from ..statement.forms import Combination, Form
from ..statement.numbers import ONE, Number, add_up, common_bits, counted
from ..statement.statement import Statement
from ..statement.work import spend, spend_on_matrix


class Instance:
    """Here <u, v> is the sum of weights[k] u[k] v[k], and a form's constant counts `unit` times."""

    def __init__(
        self,
        statement: Statement,
        weights: Sequence[fmpq],
        vectors: Mapping[str, Sequence[fmpq]],
        scalars: Combination,
        unit: fmpq = ONE,
    ) -> None:
        self.statement, self.weights, self.vectors = statement, weights, vectors
        self.scalars, self.unit = scalars, unit

    @cached_property
    def _columns(self) -> list[dict[str, Number]]:
        columns = ({name: row[k] for name, row in self.vectors.items()} for k in range(len(self.weights)))
        return [exact_coordinates(self.statement, column) for column in columns]

    def exact(self, form: Form) -> Number:
        total = self.unit * form.constant + evaluate(form.scalars, self.scalars)
        for c, u, v in form.products:
            parts = zip(self.weights, self._columns, strict=True)
            product = add_up(w * evaluate(u, column) * evaluate(v, column) for w, column in parts)
            total = counted(total + c * product)
        return counted(total)

    def tables(self, families: Sequence[Family], field: Field) -> list[Matrix]:
        """For each family, the value of every (i, j): all pairs at once, by matrix products."""
        spend_on_matrix(len(self.weights) ** 2, 0, 1)
        coordinates = Coordinates(self.statement, field, self.vectors)
        metric = field.matrix(coordinates.width, coordinates.width)
        for k in range(coordinates.width):
            metric[k, k] = field.entry(self.weights[k])
        return [
            self._assumed(family, field)
            if isinstance(family, Assumed)
            else self._derived(family, coordinates, metric)
            for family in families
        ]

    def _assumed(self, family: Assumed, field: Field) -> Matrix:
        values = [field.entry(self.exact(family.form(i, j))) for i in family.left for j in family.right]
        return field.matrix(len(family.left), len(family.right), values)

    def _derived(self, family: Derived, coordinates: Coordinates, metric: Matrix) -> Matrix:
        field, samples = coordinates.field, family.function.samples
        m = len(samples)
        slots = [family.slots(k, k) for k in range(m)]
        used = {slot for monomial in family.condition.monomials if len(monomial) == 2 for slot in monomial}
        named = [monomial[0] for monomial in family.condition.monomials if len(monomial) == 1]
        value = {name: [evaluate(values[name], self.scalars) for _, values in slots] for name in named}
        self._pay(family, coordinates, [x for column in value.values() for x in column])
        rows = {slot: coordinates.stack({vectors[slot]: ONE} for vectors, _ in slots) for slot in used}
        table = field.matrix(m, m)
        # What depends on one sample alone is kept as a column: own[False] for i, own[True] for j.
        own = {side: field.matrix(m, 1) for side in (False, True)}
        for monomial, c in family.condition.monomials.items():
            sides = [slot.endswith("_j") for slot in monomial] or [False]
            if len(monomial) == 2:
                gram = rows[monomial[0]] * metric * rows[monomial[1]].transpose() * field.entry(c)
                if sides[0] != sides[1]:
                    table += gram.transpose() if sides[0] else gram
                    continue
                column = [gram[k, k] for k in range(m)]
            elif monomial:
                column = [field.entry(c * x) for x in value[monomial[0]]]
            else:
                column = [field.entry(c * self.unit)] * m
            own[sides[0]] += field.matrix(m, 1, column)
        ones = field.matrix(1, m, [1] * m)
        return table + own[False] * ones + (own[True] * ones).transpose()

    def _pay(self, family: Derived, coordinates: Coordinates, values: list[Number]) -> None:
        """Refuse a table that is too large, before computing it."""
        m, width, monomials = len(family.function.samples), coordinates.width, family.condition.monomials
        factors = common_bits(self.weights) + common_bits(list(monomials.values()))
        exact = factors + max(2 * coordinates.bits, common_bits(values))
        bits = ctx.prec if coordinates.field is BALLS else exact
        spend(1_000 * (m * m + width) + 20 * len(monomials) * width * width)
        spend_on_matrix(m * max(m, width), bits, len(monomials) * (1 + width // 32))

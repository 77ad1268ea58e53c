"""Sparse linear algebra over rational functions, on rows of polynomials that are kept primitive.

It takes rows one by one, and gives the first relation among them. A row matters only up to a factor. So it needs no
denominator, and one gcd for each row keeps it small. Its history says of which given rows it is a combination.

EXAMPLES::

    sage: from ore_integral.fields.echelon import Combination, Echelon
    sage: R.<t> = QQ[]
    sage: rows = Echelon()
    sage: rows.add(Combination({0: t}, {"first": R(1)}))
    sage: relation = rows.add(Combination({0: t^2}, {"second": R(1)}))
    sage: relation["first"] / relation["second"]  # t times the first row is the second
    -t
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from ..protocols import Flat, Ring, Scalar, Vector
from ..runtime.forecast import Forecast
from .cleared import common_bottom, floor_divide, with_remainder
from .matrices import dot
from .sizes import digits_in


class Coordinate(NamedTuple):
    """In a vector of polynomials, the coefficient of x^``power`` in the entry with this ``index``."""

    power: int
    index: int  # type: ignore[assignment]


Column = TypeVar("Column", int, Coordinate)
Label = TypeVar("Label", bound=Hashable)


def leading_number(f: Flat) -> Scalar:
    """The leading coefficient of a polynomial in one variable or in several."""
    return f.leading_coefficient() if f.parent().ngens() == 1 else f.lc()


def without_common_factor(fs: Sequence[Flat]) -> Sequence[Flat]:
    """The polynomials over their greatest common divisor. They are not all 0."""
    common, *others = sorted(filter(None, fs), key=lambda c: c.degree())
    if others and not common.is_constant():
        # One gcd nearly always finds it, and a division is cheaper than a gcd.
        common = common.gcd(dot(range(1, len(others) + 1), others))
    while not common.is_constant():
        divided = [with_remainder(c, common) if c else (c, c) for c in fs]
        if not (rest := next((rest for _, rest in divided if rest), None)):
            return [quotient for quotient, _ in divided]
        common = common.gcd(rest)
    return fs


def _combined(a: Flat | None, v: Mapping[Label, Flat], b: Flat, w: Mapping[Label, Flat]) -> dict[Label, Flat]:
    """a v + b w, where an ``a`` that is ``None`` stands for 1."""
    total = dict(v) if a is None else {key: c * a for key, c in v.items()}
    for key, c in w.items():
        if key not in total:
            total[key] = b * c
        elif entry := total[key] + b * c:
            total[key] = entry
        else:
            del total[key]
    return total


@dataclass
class Combination(Generic[Column, Label]):
    """The ``entries`` that are not 0, by column; they are the sum of the labelled rows times their ``history``."""

    entries: dict[Column, Flat]
    history: dict[Label, Flat]

    def primitive(self) -> Combination[Column, Label]:
        """The one multiple without a common factor whose last entry has the leading coefficient 1."""
        if not self.entries and not self.history:
            return self
        values = iter(without_common_factor([*self.entries.values(), *self.history.values()]))
        entries, history = dict(zip(self.entries, values, strict=False)), dict(zip(self.history, values, strict=True))
        scale = ~leading_number(entries[max(entries)] if entries else next(iter(history.values())))
        if scale == 1:
            return Combination(entries, history)
        return Combination({k: c * scale for k, c in entries.items()}, {k: c * scale for k, c in history.items()})

    def plus(
        self, factor: Flat, other: Combination[Column, Label], scale: Flat | None = None
    ) -> Combination[Column, Label]:
        """This row, times the ``scale`` if there is one, plus the ``factor`` times the other."""
        return Combination(
            _combined(scale, self.entries, factor, other.entries), _combined(scale, self.history, factor, other.history)
        )

    def eliminated(self, pivot: Combination[Column, Label], column: Column) -> Combination[Column, Label]:
        """The combination of the two that is 0 in this column. It may have a common factor."""
        ours, theirs = dict(self.entries), dict(pivot.entries)
        a, b = theirs.pop(column), -ours.pop(column)
        common = a.gcd(b)
        rest = Combination(ours, self.history)
        return rest.plus(floor_divide(b, common), Combination(theirs, pivot.history), floor_divide(a, common))


def coordinates_of(v: Vector) -> tuple[dict[Coordinate, Flat], Flat]:
    """Those of a vector of cleared polynomials, and their denominator."""
    common, found = common_bottom(v), dict[Coordinate, Flat]()
    for i, c in enumerate(v):
        if c:
            scale = common // c.bottom
            found |= {Coordinate(j, i): a * scale for j, a in enumerate(c.top.list()) if a}
    return found, common


def vector_with(coordinates: Mapping[Coordinate, Flat], denominator: Flat, r: int, ring: Ring) -> Vector:
    """The other way: a vector of length r over the cleared ``ring``."""
    terms: list[dict[int, Flat]] = [{} for _ in range(r)]
    for (power, index), c in coordinates.items():
        terms[index][power] = c
    return [ring.quotient(ring.tops(entry), denominator) for entry in terms]


def primitive_vector(v: Vector) -> Vector:
    """The multiple of a cleared vector that has no denominator and no common factor in the parameters."""
    ring, row = v[0].parent(), Combination[Coordinate, int](coordinates_of(v)[0], {})
    return vector_with(row.primitive().entries, ring.unit, len(v), ring)


class Echelon(Generic[Column, Label]):
    """Rows up to factors. The last column of each is its pivot."""

    def __init__(self) -> None:
        self.pivots: dict[Column, Combination[Column, Label]] = {}

    def divided(self, v: Combination[Column, Label]) -> Combination[Column, Label]:
        """The row without its common factor."""
        return v.primitive()

    def reduce(self, v: Combination[Column, Label]) -> Combination[Column, Label]:
        """A multiple of ``v`` plus rows, which is 0 at all the pivots."""
        if not v.entries:
            return v
        last = max(v.entries)
        forecast = Forecast(sum(1 for column in self.pivots if column <= last), "this reduction")
        while columns := v.entries.keys() & self.pivots.keys():
            pivot = self.pivots[column := max(columns)]
            if pivot.entries[column].is_constant():  # the other entries need no factor, and so no gcd
                v = v.plus(v.entries[column] * -~pivot.entries[column].constant_coefficient(), pivot)
            else:
                v = self.divided(v.eliminated(pivot, column))
            forecast.step(lambda: digits_in([v.entries, v.history]))  # noqa: B023
        return v

    def add(self, v: Combination[Column, Label]) -> dict[Label, Flat] | None:
        """Take in ``v``; or, if it depends on the rows, return the history of that relation."""
        while v.entries:
            if (column := max(v.entries)) not in self.pivots:
                self.pivots[column] = v
                return None
            v = self.divided(v.eliminated(self.pivots[column], column))
        return v.history


def first_relation(vectors: Iterable[tuple[Vector, Flat]]) -> Vector | None:
    """The coefficients of the first linear relation among some vectors, each of which is given with a denominator."""
    rows = Echelon[int, int]()
    for k, (v, denominator) in enumerate(vectors):
        relation = rows.add(Combination({j: c for j, c in enumerate(v) if c}, {k: denominator}))
        if relation is not None:
            return [relation.get(j, denominator.parent().zero()) for j in range(k + 1)]
    return None

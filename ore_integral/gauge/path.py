"""The path from a base point along the axes, and the poles of an epsilon form on each of its legs.

It takes the matrices over eps. On the leg of one variable, the earlier ones have their values, and the later ones are
at their base. These go there one at a time, the last first, with a cancellation in between. So a letter such as
x y + z, which vanishes on the whole axis of x, leaves the pole of its leading term x y.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: from ore_integral.gauge.path import PathAlongAxes
    sage: (A,), field, *_ = read_system("{{1/(x - 2) + 1/(x^2 - m)}}", "x")
    sage: [(pole.position, pole.residue) for pole in PathAlongAxes(field, [A], ["x"], [field(1)]).legs[0]]
    [(1, [{0: 1}]), (root - 1, [{0: 1/2*root/m}]), (-root - 1, [{0: (-1/2*root)/m}])]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import prod
from typing import NamedTuple

from .._sage import QQ
from ..fields import constants, numbers, towers
from ..fields.fractions import factors_of, with_coprime_integers
from ..fields.parameters import flat_field
from ..fields.representations import in_field_of_names
from ..local.places import Place
from ..protocols import Field, Flat, Fraction, Nested, Scalar
from ..runtime.limit import enforce
from .functions import value_at
from .line import Line
from .sparse import SparseMatrix, mapped


class Pole(NamedTuple):
    """A pole on one leg: its ``position``, measured from the base, and its ``residue``."""

    position: Fraction
    residue: SparseMatrix


class _PlaceOnLeg(NamedTuple):
    """A ``place`` with the ``residue`` in its field, and for each of its roots the name that it needs."""

    place: Place
    residue: SparseMatrix
    names: list[str]


def _square_part(c: Fraction) -> tuple[Fraction, Flat]:
    """g and a polynomial h without a square factor, such that c = g^2 h."""
    field, f = c.parent(), c.numerator() * c.denominator()
    g = prod((p ** (k // 2) for p, k in factors_of(f)), start=f.parent().one())
    h = f // g**2
    scale = constants.integer_scale(h.coefficients())
    content = scale.numerator() * scale.denominator()
    square = prod((p ** (k // 2) for p, k in content.factor(limit=10**5)), start=QQ.one()) / scale.numerator()
    return field(g * square, c.denominator()), h / square**2


class PathAlongAxes:
    """
    The poles on each of the ``legs``, over a ``field`` that has a name for each irrational root.

    Such a name is the square root of one of the ``radicands``, or one of the algebraic ``numbers``.
    """

    def __init__(
        self, field: Field, matrices: Sequence[SparseMatrix], variables: Sequence[str], base: Sequence[Fraction]
    ) -> None:
        self._plain, self.radicands, self.numbers = field, dict[str, Flat](), dict[str, Scalar]()
        legs = []
        for k, A in enumerate(matrices):
            for later, value in reversed(list(zip(variables, base, strict=True))[k + 1 :]):
                A = mapped(A, partial(value_at, images={later: value}))
            legs.append(list(self._places(Line(field, variables[k]), A)))
        self.field = flat_field(field.base_ring(), [*field.variable_names(), *self.radicands, *self.numbers])
        self.legs = [
            [pole for place in leg for pole in self._poles(place, self._lifted(a))]
            for leg, a in zip(legs, base, strict=True)
        ]
        self._relations = [
            self._symbol(name).numerator() ** 2 - self._lifted(field(h)).numerator()
            for name, h in self.radicands.items()
        ]
        self._relations += [z.parent().polynomial()(self._symbol(name).numerator()) for name, z in self.numbers.items()]

    def _lifted(self, c: Scalar) -> Fraction:
        return in_field_of_names(c, self.field)

    def _symbol(self, name: str) -> Fraction:
        return constants.indeterminate(self.field, name)

    def _new_name(self, wanted: str) -> str:
        return constants.new_name(
            wanted, {*self._plain.variable_names(), str(self._plain.base_ring().gen()), *self.radicands, *self.numbers}
        )

    def _discriminant(self, p: Nested) -> tuple[Fraction, Flat]:
        """For a monic quadratic: g and h, such that its roots differ from their mean by g sqrt(h)."""
        return _square_part(in_field_of_names(p[1] ** 2 / 4 - p[0], self._plain))

    def _names_for(self, p: Nested) -> list[str]:
        if p.degree() == 1:
            return []
        if p.degree() == 2:
            h = self._discriminant(p)[1]
            name = next((name for name, other in self.radicands.items() if other == h), self._new_name("root"))
            self.radicands[name] = h
            return [name]
        if any(map(constants.names_in, p.list())):
            letter = with_coprime_integers(constants.convert(p, self._plain).numerator())
            raise NotImplementedError(
                f"the letter {letter} has the degree {p.degree()} in {p.variable_name()} and holds other names, "
                "so its roots have no formula here; change the variables or their order"
            )
        enforce("field_degree", p.degree(), "the degree of a letter")
        f = towers.polynomials_over(self._plain.base_ring())(
            [c.numerator().constant_coefficient() / c.denominator().constant_coefficient() for c in p.list()]
        )
        names = []
        for z in numbers.complex_roots(f):
            names.append(name := self._new_name(f"alpha{len(self.numbers) + 1}"))
            self.numbers[name] = numbers.embedded_field(z.minpoly(), z, name).gen()
        return names

    def _places(self, line: Line, A: SparseMatrix) -> Iterator[_PlaceOnLeg]:
        rows, powers = line.split(A)
        e = line.product(powers)
        for number in sorted(
            powers, key=lambda number: (line.places[number].degree, str(line.places[number].polynomial))
        ):
            place = line.places[number]
            scale = ~place.residue(e.derivative())
            residue = mapped(rows, lambda c: place.residue(c) * scale)  # noqa: B023
            yield _PlaceOnLeg(place, residue, self._names_for(place.polynomial))

    def _poles(self, found: _PlaceOnLeg, base: Fraction) -> list[Pole]:
        place, p = found.place, found.place.polynomial
        roots = list(map(self._symbol, found.names)) or [self._lifted(-p[0])]
        if place.degree == 2:
            mean, half = self._lifted(-p[1] / 2), self._lifted(self._discriminant(p)[0]) * roots[0]
            roots = [mean + half, mean - half]

        def value(c: Scalar, root: Fraction) -> Fraction:
            total = self.field.zero()
            for a in reversed(towers.coordinates_over(c, place.constants)):
                total = total * root + self._lifted(a)
            return total

        return [Pole(root - base, mapped(found.residue, partial(value, root=root))) for root in roots]

    def reduced(self, c: Scalar) -> Scalar:
        """A polynomial in the names of the roots, without their high powers."""
        top = c.numerator()
        for name, relation in zip([*self.radicands, *self.numbers], self._relations, strict=True):
            z = self._symbol(name).numerator()
            degree = relation.degree(z)
            while (high := top.degree(z)) >= degree:
                top -= top.coefficient({z: high}) * z ** (high - degree) * relation
        return c if top == c.numerator() else self.field(top, c.denominator())

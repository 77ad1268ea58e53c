"""Rational functions in several names, seen as functions of one variable x with the others as parameters.

It takes flat fractions, in which all names are alike, and gives cleared polynomials in x over a denominator that is
kept as a product of places; and the way back. So no gcd in several variables is ever needed.

EXAMPLES::

    sage: from ore_integral.fields.parameters import parameter_field
    sage: from ore_integral.gauge.line import Line
    sage: eps, x = parameter_field(QQ["eps", "x"]).gens()
    sage: line = Line(x.parent(), "x")
    sage: vectors = line.split([{0: 1/(eps*x^2), 1: x/(2*x - 2)}])
    sage: sorted((line.places[i].polynomial, k) for i, k in vectors.powers.items())
    [(x - 1, 1), (x, 2)]
    sage: line.flat(vectors)
    [{0: 1/(eps*x^2), 1: 1/2*x/(x - 1)}]
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .._sage import PolynomialRing
from ..fields import constants
from ..fields.polynomials import over_factor
from ..fields.representations import clear, cleared_ring, flat_fraction, restore, unflatten
from ..local.places import Place
from ..protocols import Cleared, Field, Flat, Fraction, Polynomial
from .sparse import SparseMatrix, SparseRow, mapped

Powers = Counter[int]  # of the places, by their numbers


class Vectors(NamedTuple):
    """Sparse ``rows`` of cleared polynomials, over the product of the places to their ``powers``."""

    rows: SparseMatrix
    powers: Powers


class Line:
    """The ``field`` of flat fractions as K(x), with the ``places`` that have been met so far."""

    def __init__(self, field: Field, x: str) -> None:
        names = list(field.variable_names())
        self.field, self._index = field, names.index(x)
        names.remove(x)
        self.constants = constants.working_field(field.base_ring(), names)
        self.ring = PolynomialRing(self.constants, x)
        self.cleared = cleared_ring(self.ring)
        self.places: list[Place] = []
        self.moduli: list[Cleared] = []  # the same, cleared
        self._products: dict[frozenset[tuple[int, int]], Cleared] = {frozenset(): self.cleared.one()}
        self._numbers: dict[Flat, int] = {}  # of the places, by their flat polynomials
        self._denominators: dict[Flat, tuple[Cleared, Powers]] = {}

    def place_number(self, p: Polynomial) -> int:
        """The number of a monic irreducible polynomial, which is added to the places if it is new."""
        if (p := clear(p)) not in self.moduli:
            self.moduli.append(p)
            self.places.append(Place.of(restore(p)))
        return self.moduli.index(p)

    def product(self, powers: Mapping[int, int]) -> Cleared:
        """The product of the places to these powers."""
        key = frozenset(item for item in powers.items() if item[1])
        if key not in self._products:
            number, k = first = min(key)
            self._products[key] = self.moduli[number] ** k * self.product(dict(key - {first}))
        return self._products[key]

    def polynomial(self, f: Flat) -> Cleared:
        """A flat polynomial as a cleared one."""
        return unflatten(f, self.ring, self._index)

    def _factored(self, denominator: Flat) -> tuple[Cleared, Powers]:
        """The inverse of the leading coefficient in x, and the powers of the places."""
        if denominator not in self._denominators:
            x = denominator.parent().gen(self._index)
            powers: Powers = Counter()
            for f, k in denominator.factor() if denominator.degree(x) else ():
                if f.degree(x) and f not in self._numbers:
                    self._numbers[f] = self.place_number(self.polynomial(f).monic())
                if f.degree(x):
                    powers[self._numbers[f]] = int(k)
            leading = self.polynomial(denominator.coefficient({x: denominator.degree(x)}))
            self._denominators[denominator] = self.cleared(~leading.leading_coefficient()), powers
        return self._denominators[denominator]

    def meet(self, M: Sequence[SparseRow]) -> None:
        """Add all the poles of a matrix to the places, so that a point can be told to be ordinary."""
        for row in M:
            for c in row.values():
                self._factored(c.denominator())

    def split(self, rows: Sequence[SparseRow]) -> Vectors:
        """Rows of flat fractions, over their least common denominator."""
        powers = common_powers(self._factored(c.denominator())[1] for row in rows for c in row.values())

        def numerator(c: Fraction) -> Cleared:
            scale, present = self._factored(c.denominator())
            return self.polynomial(c.numerator()) * (scale * self.product(powers - present))

        return Vectors(mapped(rows, numerator), powers)

    def over(self, vectors: Vectors, powers: Powers) -> SparseMatrix:
        """The numerators over a multiple of the denominator."""
        if not (missing := powers - vectors.powers):
            return [dict(row) for row in vectors.rows]
        scale = self.product(missing)
        return mapped(vectors.rows, lambda c: c * scale)

    def divided(self, rows: SparseMatrix, number: int) -> SparseMatrix | None:
        """The polynomials over the place with this number, if it divides them all."""
        p, quotients = self.moduli[number], [dict(row) for row in rows]
        for row in quotients:
            for j, c in row.items():
                if (quotient := over_factor(c, p)) is None:
                    return None
                row[j] = quotient
        return quotients

    def cancelled(self, vectors: Vectors) -> Vectors:
        """The same vectors over their least denominator."""
        rows, powers = vectors.rows, Counter(vectors.powers)
        for i in powers:
            while powers[i] and (quotients := self.divided(rows, i)) is not None:
                rows = quotients
                powers[i] -= 1
        return Vectors(rows, +powers)

    def fraction(self, top: Cleared, powers: Powers) -> Fraction:
        """The flat fraction, in lowest terms, of a cleared polynomial over places."""
        (row,), powers = self.cancelled(Vectors([{0: top}], powers))
        numerator, denominator = flat_fraction(row[0], self.product(powers), self.field.ring(), self._index)
        scale = ~denominator.lc()
        return self.field._element_class(self.field, numerator * scale, denominator * scale, False, False)

    def flat(self, vectors: Vectors) -> SparseMatrix:
        """The vectors as rows of flat fractions."""
        return mapped(vectors.rows, lambda c: self.fraction(c, vectors.powers))


def common_powers(denominators: Iterable[Powers]) -> Powers:
    """The powers of the least common multiple."""
    common: Powers = Counter()
    for powers in denominators:
        common |= powers
    return common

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
from typing import Any, NamedTuple

from .._sage import Field, Fraction, Polynomial, PolynomialRing, Scalar
from ..fields import constants, polynomials
from ..fields.cleared import Cleared, clear, cleared_ring, restore
from ..local.places import Place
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
        self.moduli: list[Polynomial] = []  # the same, cleared
        self._products: dict[frozenset[tuple[int, int]], Polynomial] = {}
        self._numbers: dict[Polynomial, int] = {}  # of the places, by their flat polynomials
        self._denominators: dict[Polynomial, tuple[Polynomial, Powers]] = {}

    def place_number(self, p: Polynomial) -> int:
        """The number of a monic irreducible polynomial, which is added to the places if it is new."""
        if (p := clear(p)) not in self.moduli:
            self.moduli.append(p)
            self.places.append(Place.of(restore(p)))
        return self.moduli.index(p)

    def product(self, powers: Mapping[int, int]) -> Polynomial:
        """The product of the places to these powers."""
        key = frozenset(item for item in powers.items() if item[1])
        if key not in self._products:
            first = min(key, default=None)
            rest = self.product(dict(key - {first})) if first else None
            self._products[key] = self.moduli[first[0]] ** first[1] * rest if first else self.cleared.one()
        return self._products[key]

    def polynomial(self, f: Polynomial) -> Polynomial:
        """A flat polynomial as a cleared one."""
        if self.cleared is self.ring:
            return self.ring({powers[0]: c for powers, c in f.dict().items()})
        inner, at = self.cleared.inner, self._index
        terms: dict[int, dict[Any, Scalar]] = {}
        for key, c in f.dict().items():
            others = key[1 - at] if inner.ngens() == 1 else tuple(key)[:at] + tuple(key)[at + 1 :]
            terms.setdefault(key[at], {})[others] = c
        if inner.ngens() == 1:
            parts = {k: inner([part.get(i, 0) for i in range(max(part) + 1)]) for k, part in terms.items()}
        else:
            parts = {k: polynomials.from_terms(part, inner) for k, part in terms.items()}
        coefficients = [parts.get(k, inner.zero()) for k in range(max(parts, default=-1) + 1)]
        return self.cleared.quotient(coefficients, self.cleared.unit)

    def _factored(self, denominator: Polynomial) -> tuple[Polynomial, Powers]:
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

        def numerator(c: Fraction) -> Polynomial:
            scale, present = self._factored(c.denominator())
            return self.polynomial(c.numerator()) * (scale * self.product(powers - present))

        return Vectors(mapped(rows, numerator), powers)

    def over(self, vectors: Vectors, powers: Powers) -> SparseMatrix:
        """The numerators over a multiple of the denominator."""
        if not (missing := powers - vectors.powers):
            return [dict(row) for row in vectors.rows]
        scale = self.product(missing)
        return mapped(vectors.rows, lambda c: c * scale)

    def cancelled(self, vectors: Vectors) -> Vectors:
        """The same vectors over their least denominator."""
        rows, powers = vectors.rows, Counter(vectors.powers)
        for i in powers:
            while powers[i] and not any(self.places[i].residue(c) for row in rows for c in row.values()):
                rows = mapped(rows, lambda c, p=self.moduli[i]: c // p)  # type: ignore[misc]
                powers[i] -= 1
        return Vectors(rows, +powers)

    def _flat_polynomial(self, coefficients: Sequence[Any]) -> Polynomial:
        """From the coefficients of the powers of x, which are numbers or polynomials in the parameters."""
        ring, at = self.field.ring(), self._index
        if self.cleared is self.ring:
            return polynomials.from_terms({(k,): c for k, c in enumerate(coefficients) if c}, ring)
        if self.cleared.inner.ngens() == 1:
            pairs = (((i,), k, a) for k, c in enumerate(coefficients) for i, a in enumerate(c.list()) if a)
        else:
            pairs = ((tuple(key), k, a) for k, c in enumerate(coefficients) for key, a in c.dict().items())
        return polynomials.from_terms({(*key[:at], k, *key[at:]): a for key, k, a in pairs}, ring)

    def fraction(self, top: Polynomial, powers: Powers) -> Fraction:
        """The flat fraction, in lowest terms, of a cleared polynomial over places."""
        (row,), powers = self.cancelled(Vectors([{0: top}], powers))
        top, below = row[0], self.product(powers)
        if isinstance(top, Cleared):
            top = top * self.cleared.constant(below.bottom)
            parts = top.top.list(), (below.top * top.bottom).list()
        else:
            parts = top.list(), below.list()
        numerator, denominator = map(self._flat_polynomial, parts)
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

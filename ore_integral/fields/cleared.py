"""Polynomials over C(parameters), as a polynomial over C[parameters] and one denominator.

Sage reduces a fraction after each operation on each coefficient. Here most denominators are 1, and the others cost
a gcd or two for a whole polynomial. ``representations`` converts to these and back.

EXAMPLES::

    sage: from ore_integral.fields.cleared import ClearedRing
    sage: K.<a> = FractionField(QQ["a"]); R.<x> = K[]
    sage: f = ClearedRing(R)(x/a + 1); f.top, f.bottom
    (x + a, a)
    sage: (f*f).nested() == (x/a + 1)^2
    True
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from .._sage import QQ, FractionFieldElement, PolynomialRing, lcm
from ..protocols import Cleared, Flat, Nested, Operand, Ring, Scalar

LONG = 16  # the degree from which on it pays to look for polynomials without parameters
MANY = 20  # terms in each factor, from which on it pays to take the fractions out of a product


def floor_divide(a: Flat, divisor: Flat) -> Flat:
    """``a // divisor`` in C[parameters]. With several of them, Sage's own way with a monomial takes quadratic time."""
    is_slow = a.parent().ngens() > 1 and divisor.is_monomial() and a.number_of_terms() > 500
    return -(a // -divisor) if is_slow else a // divisor


def with_remainder(f: Flat, g: Flat) -> tuple[Flat, Flat]:
    """A quotient and its remainder, which is 0 exactly if g divides f."""
    if f.parent().ngens() == 1:
        return f.quo_rem(g)
    quotient = floor_divide(f, g)  # several times as fast as Singular's division with remainder
    return quotient, f - quotient * g


def count_terms(top: Nested) -> int:
    """The number of monomials in x and the parameters."""
    return sum(c.number_of_terms() for c in top.list())


def _has_many_rationals(top: Nested) -> bool:
    """Whether it pays to take the fractions out of ``top`` before Singular computes with it."""
    inner = top.base_ring()
    return inner.ngens() > 1 and inner.base_ring() is QQ and count_terms(top) >= MANY


def _without_fractions(top: Nested) -> tuple[Nested, Scalar]:
    """A multiple of ``top`` by a number, and that number. Singular takes a gcd for each product of two fractions."""
    if all(c.lc().denominator() == 1 for c in top.list()):  # then the other terms are not worth a look
        return top, QQ.one()
    scale = lcm([c.denominator() for c in top.list()])
    return top * top.base_ring()(scale), scale


def _product(a: Nested, b: Nested) -> Nested:
    """The product of two tops, term by term: Karatsuba's sums would make sparse coefficients dense."""
    if not (_has_many_rationals(b) and _has_many_rationals(a)):
        return a._mul_generic(b)
    (a, m), (b, n) = _without_fractions(a), _without_fractions(b)
    return a._mul_generic(b) if m * n == 1 else a._mul_generic(b) * a.base_ring()(~(m * n))


def _subtract_at_top(rest: list[Flat], a: Flat, lower: Sequence[Flat]) -> None:
    """One step of a division: take ``a`` times the ``lower`` coefficients of the divisor from the last of the rest."""
    for k, c in enumerate(lower if a else (), len(rest) - len(lower)):
        if c:
            rest[k] -= a * c


class ClearedRing:
    """Stands in for the ring ``plain``, with those of its methods that we use."""

    def __init__(self, plain: Ring) -> None:
        self.plain, self.inner = plain, plain.base_ring().ring()
        self.tops = PolynomialRing(self.inner, plain.variable_name())
        self.unit = self.inner.one()

    def base_ring(self) -> Ring:
        return self.plain.base_ring()

    def zero(self) -> ClearedPolynomial:
        """The polynomial 0."""
        return ClearedPolynomial(self, self.tops.zero(), self.unit)

    def one(self) -> ClearedPolynomial:
        return ClearedPolynomial(self, self.tops.one(), self.unit)

    def gen(self) -> ClearedPolynomial:
        return ClearedPolynomial(self, self.tops.gen(), self.unit)

    def constant(self, c: Flat) -> ClearedPolynomial:
        """A polynomial in the parameters alone, as one in x."""
        return self.quotient([c], self.unit)

    def __call__(self, f: object) -> ClearedPolynomial:
        if isinstance(f, ClearedPolynomial):
            return f
        if isinstance(f, int):
            return self.constant(self.inner(f))
        if isinstance(f, FractionFieldElement) and f.parent() is self.plain.base_ring():
            return self.quotient([f.numerator()], f.denominator(), is_reduced=True)
        coefficients, bottom = self.plain(f).list(), self.unit
        for d in {c.denominator() for c in coefficients}:
            bottom = bottom if d.is_one() else d if bottom.is_one() else bottom * (d // bottom.gcd(d))
        top = [
            c.numerator() if c.denominator() == bottom else c.numerator() * (bottom // c.denominator())
            for c in coefficients
        ]
        return self.quotient(top, bottom, is_reduced=True)

    def quotient(self, top: Nested | list[Flat], bottom: Flat, is_reduced: bool = False) -> ClearedPolynomial:
        """``top`` is a polynomial of ``tops``, or its coefficients."""
        if isinstance(top, list):
            while top and not top[-1]:
                top.pop()
            top = cast(Nested, self.tops.element_class(self.tops, top, check=False))
        if not top:
            return self.zero()
        if bottom.is_one():
            return ClearedPolynomial(self, top, bottom)
        common = self.unit if is_reduced else bottom
        for c in reversed(top.list()):
            if common.is_constant():
                break
            common = common.gcd(c) if c else common
        if not common.is_constant():
            return self.quotient(
                [floor_divide(c, common) for c in top.list()], floor_divide(bottom, common), is_reduced=True
            )
        scale = ~(bottom.lc() if self.inner.ngens() > 1 else bottom.leading_coefficient())
        return (
            ClearedPolynomial(self, top, bottom)
            if scale == 1
            else ClearedPolynomial(self, top * self.inner(scale), bottom * scale)
        )


class ClearedPolynomial:
    """``top``/``bottom`` in lowest terms, with a monic ``bottom``."""

    __slots__ = ("bottom", "ring", "top")

    def __init__(self, ring: ClearedRing, top: Nested, bottom: Flat) -> None:
        self.ring, self.top, self.bottom = ring, top, bottom

    def parent(self) -> ClearedRing:
        return self.ring

    def base_ring(self) -> Ring:
        return self.ring.base_ring()

    def nested(self) -> Nested:
        """Sage's polynomial that this one stands for."""
        K, is_whole = self.base_ring(), self.bottom.is_one()
        return self.ring.plain([K._element_class(K, c, self.bottom, False, not is_whole) for c in self.top.list()])

    def degree(self) -> int:
        return self.top.degree()

    def valuation(self) -> int:
        return self.top.valuation()

    def __bool__(self) -> bool:
        return bool(self.top)

    def is_constant(self) -> bool:
        return self.top.is_constant()

    def is_one(self) -> bool:
        return self.top.is_one() and self.bottom.is_one()

    def __eq__(self, other: object) -> bool:
        other = self.ring(other)
        return self.top == other.top and self.bottom == other.bottom

    def __getitem__(self, k: int) -> Scalar:
        K = self.base_ring()
        return K._element_class(K, self.top[k], self.bottom, False, not self.bottom.is_one())

    def _top_at(self, a: Scalar) -> tuple[Flat, Flat]:
        """The numerator and the denominator of the top at a constant, with nothing cancelled."""
        above, below = (a.numerator(), a.denominator()) if a.parent() is self.base_ring() else (a, self.ring.unit)
        *lower, total = self.top.list() or [self.ring.inner.zero()]
        power, is_whole = self.ring.unit, below.is_one()
        for c in reversed(lower):
            power = power if is_whole else power * below
            total = total * above + (c if is_whole else c * power)
        return total, power

    def __call__(self, a: Scalar) -> Scalar:
        """The value at a constant, with one gcd at the end."""
        K, (top, below) = self.base_ring(), self._top_at(a)
        below = self.bottom if below.is_one() else self.bottom * below
        return K._element_class(K, top, below, False, not below.is_one()) if top else K.zero()

    def leading_coefficient(self) -> Scalar:
        return self[self.degree()]

    def monic(self) -> ClearedPolynomial:
        return self.ring.quotient(self.top, self.top.list()[-1])

    def __neg__(self) -> ClearedPolynomial:
        return ClearedPolynomial(self.ring, -self.top, self.bottom)

    def __add__(self, other: ClearedPolynomial | Operand) -> ClearedPolynomial:
        other = self.ring(other)
        if not (self and other):
            return self or other
        if self.bottom == other.bottom:
            return self.ring.quotient(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        a, b = other.bottom // common, self.bottom // common
        top = _product(self.top, self.ring.tops([a])) + _product(other.top, self.ring.tops([b]))
        return self.ring.quotient(top, self.bottom * a, common.is_constant())

    def __sub__(self, other: ClearedPolynomial | Operand) -> ClearedPolynomial:
        return self + -other

    def __mul__(self, other: ClearedPolynomial | Operand) -> ClearedPolynomial:
        ring, other = self.ring, self.ring(other)
        if not (self and other):
            return ring.zero()
        if other.is_one():
            return self
        if self.bottom.is_one() and other.bottom.is_one():
            if min(self.degree(), other.degree()) >= LONG and (f := self._numbers()) and (g := other._numbers()):
                return ring.quotient(list(map(ring.inner, (f * g).list())), self.bottom)
            return ClearedPolynomial(ring, _product(self.top, other.top), self.bottom)
        a, b = ring.quotient(self.top, other.bottom), ring.quotient(other.top, self.bottom)
        return ClearedPolynomial(ring, _product(a.top, b.top), a.bottom * b.bottom)

    def _numbers(self) -> Nested | None:
        """The top over the numbers, where FLINT multiplies it, if it has no parameter."""
        coefficients = self.top.list()
        if not all(c.is_constant() for c in coefficients):
            return None
        return PolynomialRing(self.ring.inner.base_ring(), "x")([c.constant_coefficient() for c in coefficients])

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, n: int) -> ClearedPolynomial:
        if n * self.degree() >= LONG and self.bottom.is_one() and (a := self._numbers()):
            return self.ring.quotient(list(map(self.ring.inner, (a**n).list())), self.bottom)
        return self if n == 1 else ClearedPolynomial(self.ring, self.top**n, self.bottom**n)

    def __lshift__(self, n: int) -> ClearedPolynomial:
        return ClearedPolynomial(self.ring, self.top << n, self.bottom)

    def __rshift__(self, n: int) -> ClearedPolynomial:
        return self.ring.quotient(self.top >> n, self.bottom)

    def derivative(self) -> ClearedPolynomial:
        return self.ring.quotient([c * k for k, c in enumerate(self.top.list())][1:], self.bottom)

    def shifted(self, steps: int) -> ClearedPolynomial:
        """The polynomial at x + ``steps``."""
        coefficients = list(self.top.list())
        for low in range(len(coefficients) - 1):
            for k in range(len(coefficients) - 2, low - 1, -1):
                coefficients[k] += coefficients[k + 1] * steps
        return self.ring.quotient(coefficients, self.bottom, is_reduced=True)

    def _divided(self, other: ClearedPolynomial) -> tuple[list[Flat], list[Flat], Flat]:
        """The quotient by ``other.top`` and the remainder, over one denominator."""
        *lower, lead = other.top.list()
        inverse = ~lead.constant_coefficient() if lead.is_constant() else None
        rest, bottom = list(self.top.list()), self.bottom
        if inverse == 1 and not any(lower):  # a power of x
            return rest[len(lower) :], rest[: len(lower)], bottom
        if len(rest) > len(lower) + 1 and _has_many_rationals(other.top):
            top, number = _without_fractions(self.top)
            rest, bottom = list(top.list()), bottom * number
        quotient: list[Flat] = []
        while len(rest) > len(lower):
            if (a := rest.pop()) and inverse is None:
                common = a.gcd(lead)
                a, scale = floor_divide(a, common), lead // common
                if scale.is_constant():
                    a *= ~scale.constant_coefficient()
                else:
                    rest = [c * scale for c in rest]
                    quotient = [c * scale for c in quotient]
                    bottom = bottom * scale
            elif a and inverse != 1:
                a *= inverse
            quotient.append(a)
            _subtract_at_top(rest, a, lower)
        return quotient[::-1], rest, bottom

    def quo_rem(self, other: ClearedPolynomial) -> tuple[ClearedPolynomial, ClearedPolynomial]:
        """The quotient and the remainder over C(parameters)."""
        quotient, rest, bottom = self._divided(other)
        return self.ring.quotient([c * other.bottom for c in quotient], bottom), self.ring.quotient(rest, bottom)

    def __floordiv__(self, other: ClearedPolynomial) -> ClearedPolynomial:
        if other.is_one():
            return self
        quotient, _, bottom = self._divided(other)
        return self.ring.quotient([c * other.bottom for c in quotient], bottom)

    def over_factor(self, p: ClearedPolynomial) -> ClearedPolynomial | None:
        """The quotient by the monic ``p``, if it has no remainder. By Gauss's lemma, the tops need no gcd for that."""
        *lower, lead = p.top.list()
        inverse = ~lead.constant_coefficient() if lead.is_constant() else None
        rest, quotient = list(self.top.list()), []
        while len(rest) > len(lower):
            if (a := rest.pop()) and inverse is None:
                a, remainder = with_remainder(a, lead)
                if remainder:
                    return None
            elif a and inverse != 1:
                a *= inverse
            quotient.append(a)
            _subtract_at_top(rest, a, lower)
        if any(rest):
            return None
        common = p.bottom if p.bottom.is_one() else p.bottom.gcd(self.bottom)
        if not (scale := p.bottom // common).is_one():
            quotient = [c * scale for c in quotient]
        return self.ring.quotient(quotient[::-1], self.bottom // common, is_reduced=True)

    def __mod__(self, other: ClearedPolynomial) -> ClearedPolynomial:
        return self if self.degree() < other.degree() else self.ring.quotient(*self._divided(other)[1:])


def common_bottom(fs: Sequence[Cleared]) -> Flat:
    """The least common multiple of their denominators."""
    common = fs[0].ring.unit
    for bottom in {f.bottom for f in fs}:
        common *= bottom // common.gcd(bottom)
    return common

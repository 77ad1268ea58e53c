"""From postfix order to the coefficients of an operator."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from itertools import zip_longest
from typing import NamedTuple

from .._sage import QQ, ZZ, Field, Fraction, FractionField_generic, Polynomial, PolynomialRing, QQbar, Scalar
from ..fields import constants, numbers
from ..quotient.euler import from_theta
from ..quotient.operator import Row
from ..runtime.limit import enforce
from .roles import Reading
from .sizes import Size
from .tokens import Source, Token

AMBIGUOUS = (
    "a derivation stands to the left of a function of {0}. In ore_algebra D{0}*{0} is {0}*D{0} + 1, and in Maple's "
    'output it is {0}*D{0}: say which with products="composition" or products="commutative"'
)


class Kind(Enum):
    FUNCTION = 0  # a rational function
    OPERATOR = 1  # holds a derivation
    TERM = 2  # holds the unknown function


class Value(NamedTuple):
    coefficients: list[Fraction]  # polynomials until something is divided; never empty
    kind: Kind


class MissingNumber(Exception):
    """The text holds an algebraic number outside the field; ``args`` are that and a polynomial for it."""


class Evaluator:
    """Arithmetic in the variable and the parameters, over the number field ``bottom``."""

    def __init__(
        self, source: Source, reading: Reading, bottom: Field, declared: Mapping[str, Scalar], products: str | None
    ) -> None:
        self.source, self.reading, self.bottom, self.products = source, reading, bottom, products
        self.names = [*reading.parameters, reading.variable]
        # Private names, because Singular and PARI reserve some that people use.
        self.ring = PolynomialRing(bottom, tuple(f"v{k}" for k in range(len(self.names))))
        self.x, self.zero, self.one = self.ring.gens()[-1], self.ring.zero(), self.ring.one()
        self.known = dict(zip(self.names, self.ring.gens(), strict=True))
        self.known.update({name: self.ring(constants.convert(c, bottom)) for name, c in declared.items()})
        kinds = {t.kind for t in reading.tokens}
        self.in_theta = "theta" in kinds and not kinds & {"D", "unknown", "diff"}

    def evaluate(self, program: Sequence[Token]) -> Row:
        stack: list[Value] = []
        for t in program:
            if t.kind in ("+", "-", "=", "*", "/", "^"):
                right = stack.pop()
                operation = {"*": self._multiply, "/": self._divide, "^": self._power}.get(t.kind, self._add)
                stack[-1] = operation(stack[-1], right, t)
            elif t.kind == "negate":
                stack[-1] = Value([-c for c in stack[-1].coefficients], stack[-1].kind)
            elif t.kind == "sqrt":
                stack[-1] = self._root(stack[-1], QQ((1, 2)), t)
            elif t.kind == "diff":
                stack[-1] = self._differentiate(stack[-1], t)
            else:
                stack.append(self._operand(t))
        coefficients = stack[0].coefficients
        return self._row(from_theta(coefficients, self.x) if self.in_theta else coefficients)

    def _row(self, coefficients: Sequence[Fraction]) -> Row:
        ring = PolynomialRing(constants.working_field(self.bottom, self.names[:-1]), self.names[-1])
        K = ring.base_ring()

        def convert(f: Polynomial) -> Polynomial:
            if len(self.names) == 1:
                return ring(f.list())
            terms: dict[int, dict[object, Scalar]] = {}
            for (*powers, k), c in f.dict().items():
                number = constants.convert(c, constants.number_field(K))
                terms.setdefault(k, {})[tuple(powers) if len(powers) > 1 else powers[0]] = number
            return ring({k: K(K.ring()(t)) for k, t in terms.items()})

        parts = (_parts(c) for c in coefficients)
        return Row.of([convert(top) / convert(bottom) for top, bottom in parts], ring)

    def _function(self, c: Scalar) -> Value:
        return Value([self.ring(c)], Kind.FUNCTION)

    def _operand(self, t: Token) -> Value:
        if t.kind == "integer":
            enforce("digits", len(t.text), "the number of digits of a number")
            return self._function(ZZ(t.text.lstrip("0") or "0"))
        if t.kind == "unknown":
            enforce("order", t.order, "the order of a derivative")
            return Value([self.zero] * t.order + [self.one], Kind.TERM)
        if t.kind == "theta" and not self.in_theta:
            if self.products == "commutative":
                raise self.source.error(t.position, "theta and D cannot both commute with the variable")
            return Value([self.zero, self.x], Kind.OPERATOR)
        if t.kind != "name":
            return Value([self.zero, self.one], Kind.OPERATOR)
        if t.text in self.known:
            return self._function(self.known[t.text])
        square = -1 if t.text == "I" else ZZ(t.text[4:].replace("m", "-"), 10)
        return self._root(self._function(square), QQ((1, 2)), t)

    def _add(self, a: Value, b: Value, t: Token) -> Value:
        if (a.kind is Kind.TERM) != (b.kind is Kind.TERM) and any((b if a.kind is Kind.TERM else a).coefficients):
            raise self.source.error(t.position, "the equation is inhomogeneous: a term lacks the unknown function")
        if t.kind == "=" and Kind.TERM not in (a.kind, b.kind) and any(a.coefficients) and any(b.coefficients):
            raise self.source.error(t.position, "an operator can only be set equal to 0")
        pairs = list(zip_longest(a.coefficients, b.coefficients, fillvalue=self.zero))
        for u, v in pairs:
            if u and v and not (u.parent() is v.parent() is self.ring) and _parts(u)[1] != _parts(v)[1]:
                Size.of([u]).times(Size.of([v])).enforce()
        kind = a.kind if a.kind.value > b.kind.value else b.kind
        return Value([u + v if t.kind == "+" else u - v for u, v in pairs], kind)

    def _derivative(self, c: Fraction) -> Fraction:
        return c.derivative(self.x) * self.x if self.in_theta else c.derivative(self.x)

    def _step(self, coefficients: list[Fraction], composes: bool) -> list[Fraction]:
        """The derivation times an operator."""
        if not composes:
            return [self.zero, *coefficients]
        derived = [self._derivative(c) if c else c for c in coefficients]
        result = [u + v for u, v in zip([*derived, self.zero], [self.zero, *coefficients], strict=True)]
        if any(derived):
            Size.of(result).enforce()
        return result

    def _multiply(self, a: Value, b: Value, t: Token) -> Value:
        if a.kind is Kind.TERM:
            if b.kind is not Kind.FUNCTION:
                raise self.source.error(t.position, "the equation is not linear in the unknown function")
            a, b = b, a
        if (
            a.kind is Kind.OPERATOR
            and b.kind is Kind.FUNCTION
            and not self.products
            and self._derivative(b.coefficients[0])
        ):
            raise self.source.error(t.position, AMBIGUOUS.format(self.reading.variable))
        Size.of(a.coefficients).times(Size.of(b.coefficients)).enforce()
        composes = self.products != "commutative" or b.kind is Kind.TERM
        result, power = [self.zero] * (len(a.coefficients) + len(b.coefficients) - 1), b.coefficients
        for i, c in enumerate(a.coefficients):
            power = self._step(power, composes) if i else power
            if c:
                for j, e in enumerate(power):
                    result[j] += c * e
        return Value(result, a.kind if b.kind is Kind.FUNCTION else b.kind)

    def _inverse(self, a: Value, t: Token) -> Value:
        if a.kind is not Kind.FUNCTION:
            reason = "the equation is not linear" if a.kind is Kind.TERM else "a derivation cannot be inverted"
            raise self.source.error(t.position, reason)
        top, bottom = _parts(a.coefficients[0])
        if not top:
            raise self.source.error(t.position, "this divides by zero")
        return Value([bottom * ~top.constant_coefficient() if top.is_constant() else bottom / top], a.kind)

    def _divide(self, a: Value, b: Value, t: Token) -> Value:
        return self._multiply(a, self._inverse(b, t), t)

    def _number(self, a: Value) -> Scalar | None:
        top, bottom = _parts(a.coefficients[0])
        if a.kind is Kind.FUNCTION and top.is_constant() and bottom.is_constant():
            return top.constant_coefficient() / bottom.constant_coefficient()
        return None

    def _power(self, a: Value, b: Value, t: Token) -> Value:
        n = self._number(b)
        if n is None or n not in QQ:
            raise self.source.error(t.position, "an exponent must be an integer")
        if n not in ZZ:
            return self._root(a, QQ(n), t)
        n = ZZ(n)
        if a.kind is Kind.TERM and n != 1:
            raise self.source.error(t.position, "the equation is not linear in the unknown function")
        if n < 0:
            a, n = self._inverse(a, t), -n
        if len(a.coefficients) == 1 and a.coefficients[0] in (0, 1, -1):
            n = min(n, 2 + n % 2)
        Size.of(a.coefficients).power(int(n)).enforce()
        if len(a.coefficients) == 1:
            return Value([a.coefficients[0] ** n], a.kind)
        if a.coefficients == [0, 1]:
            return Value([self.zero] * n + [self.one], a.kind)
        result = Value([self.one], a.kind)
        for _ in range(n):
            result = self._multiply(a, result, t)
        return result

    def _root(self, a: Value, exponent: Scalar, t: Token) -> Value:
        """The principal value of a fractional power of a number."""
        c, degree = self._number(a), exponent.denominator()
        if c is None:
            raise self.source.error(t.position, "coefficients must be rational functions, so only a number has roots")
        enforce("field_degree", degree, "the degree of a root")
        if c:
            z, multiple = numbers.value(c).nth_root(degree), PolynomialRing(self.bottom, "z").gen() ** degree - c
            f = numbers.minimal_polynomial_over(self.bottom, QQbar(z), multiple)
            if f.degree() > 1:
                raise MissingNumber(z, f)
            c = -f[0]
        return self._power(self._function(c), self._function(exponent.numerator()), t)

    def _differentiate(self, a: Value, t: Token) -> Value:
        if a.kind is Kind.OPERATOR:
            raise self.source.error(t.position, "an operator cannot be differentiated")
        enforce("order", len(a.coefficients) - 1 + t.order, "the order of a derivative")
        coefficients = a.coefficients
        for _ in range(t.order):
            coefficients = self._step(coefficients, True)[: None if a.kind is Kind.TERM else 1]
        return Value(coefficients, a.kind)


def _parts(c: Fraction) -> tuple[Polynomial, Polynomial]:
    return (c.numerator(), c.denominator()) if isinstance(c.parent(), FractionField_generic) else (c, c.parent().one())

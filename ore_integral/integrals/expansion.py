"""The one-sided expansion of an expression at a point of the real line or at infinity.

It takes a ``Term`` and an ``End`` and gives a ``Series``. A call is expanded by the table at its singular arguments and
at infinity. Elsewhere it is its value plus the integral of its derivative, which gains a term with each round.

EXAMPLES::

    sage: from ore_integral import equation_of_integral
    sage: equation_of_integral("sin(t*x)/x", ("x", 0, "oo"), "t")
    (Dt, 0)
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from .._sage import QQ, Fraction, Polynomial
from ..functions.calls import THETA, Functions
from ..functions.dfinite import X
from ..functions.expressions import Atom, Call, Exponential, NotInvertibleError, Power
from ..functions.special import SPECIAL
from ..functions.terms import Term
from .series import Scale, Series, UndecidedError
from .signs import sign

T = TypeVar("T")
DEPTHS = (1, 2, 4, 8)  # tried in turn; where the last leaves a term open, it is left open


class End(NamedTuple):
    """x = ``point`` + ``side`` h. Where the point is ``None``, x = -``side``/h: the path lies on that side of it."""

    point: Term | None
    side: int


class Expansion:
    """The series at one end, to one depth."""

    def __init__(self, functions: Functions, end: End, depth: int) -> None:
        self.scale = scale = Scale(functions, depth)
        self.algebra, self.functions = functions.algebra, functions
        self.x = scale.piece(-end.side, -1) if end.point is None else scale.h * end.side + end.point
        self.dx = scale.piece(end.side, -2 if end.point is None else 0)
        self._atoms: dict[tuple[Atom, int], Series] = {}

    def _polynomial(self, p: Polynomial) -> Series:
        z, total = self.algebra.variables[X], self.scale.of(0)
        for k in range(p.degree(z), -1, -1):
            total = total * self.x + p.coefficient({z: k})
        if len(total.pieces) > self.scale.depth:
            total = total + self.scale.piece(None, min(piece.order for piece in total.pieces) + self.scale.depth)
        return total

    def _fraction(self, c: Fraction) -> Series:
        return self._polynomial(c.numerator()) / self._polynomial(c.denominator())

    def of(self, u: Term, rounds: int | None = None) -> Series:
        """The series of an expression."""
        rounds, total = self.scale.depth - 1 if rounds is None else rounds, self.scale.of(0)
        for monomial, c in u.terms.items():
            product, exponent = self._fraction(c), self.functions.number(0)
            for atom, k in monomial:
                if isinstance(atom, Exponential):
                    exponent = exponent + Term(self.algebra, {atom.factor: k})
                elif isinstance(atom, Power):
                    product = product * self.of(Term(self.algebra, atom.base)) ** k
                elif atom.call and self.algebra.is_free_of(atom.call.argument, X):
                    product = product * Term(self.algebra, self.algebra.monomial({atom: k}))
                else:
                    product = product * self._atom(atom, rounds) ** k
            total = total + (product * self.scale.exp(self.of(exponent)) if exponent else product)
        return total

    def _atom(self, atom: Atom, rounds: int) -> Series:
        """The series of a call. Each of the ``rounds`` integrates that of its derivative once more."""
        if (atom, rounds) not in self._atoms:
            assert atom.call is not None
            series, value = self._call(atom.call, self.of(Term(self.algebra, atom.call.argument)))
            if value is not None and rounds:
                with suppress(UndecidedError):
                    series = (self.of(Term(self.algebra, atom.derivative(X)), rounds - 1) * self.dx).integral() + value
            self._atoms[atom, rounds] = series
        return self._atoms[atom, rounds]

    def _call(self, call: Call, u: Series) -> tuple[Series, Term | None]:
        """The first terms, and the limit if the function is continuous there."""
        scale, name = self.scale, call.name
        if name == "log":
            return scale.log(u), None
        polar, point, small = scale.parts(u)
        if name == THETA:
            if polar or point == 1:
                raise UndecidedError
            value = self.functions.hypergeometric(call.indices[1], call.indices[2], point, call.indices[0])
            return scale.O(small) + value, value if point else None
        special, number = SPECIAL[name], point.number()
        direction = sign(u.leading().coefficient) if polar else -1 if (number or 0) < 0 else 1
        if direction == -1 and special.parity and (polar or -number in special.near):
            return self._call(call, -u)[0] * special.parity, None
        if polar:
            if special.at_infinity is None or (direction != 1 and not special.either_sign):
                raise UndecidedError
            return scale.of(special.at_infinity(scale, *call.indices, u)), None
        if number in special.near:
            return scale.of(special.near[number](scale, *call.indices, u)), None
        is_singular = number in special.singular
        if is_singular and number not in special.values and not (special.parity and -number in special.values):
            raise UndecidedError
        value = self.functions.call(name, *call.indices, point)
        order = min(piece.order for piece in small.all()) * (QQ((1, 2)) if is_singular else 1)
        return scale.piece(None, order) + value, value


def decided(functions: Functions, u: Term, end: End, question: Callable[[Series], T]) -> T:
    """The answer to a question on the series of ``u``, from the first depth that has one."""
    for depth in DEPTHS:
        with suppress(UndecidedError, NotInvertibleError, ZeroDivisionError):
            return question(Expansion(functions, end, depth).of(u))
    raise UndecidedError


def arguments(u: Term) -> Iterator[tuple[Any, Term]]:
    """Each atom that depends on x, the inner ones too, with its argument, its base or the factor of its exponent."""
    algebra = u.algebra
    for atom, k in dict.fromkeys(pair for monomial in u.terms for pair in monomial):
        if isinstance(atom, Exponential):
            inner = Term(algebra, {atom.factor: k})
        elif isinstance(atom, Power):
            inner = Term(algebra, atom.base)
        elif atom.call:
            inner = Term(algebra, atom.call.argument)
        else:
            raise NotImplementedError("a RootOf does not say which branch is integrated; use telescoper or radicals")
        if inner.derivative():
            yield atom, inner
            yield from arguments(inner)

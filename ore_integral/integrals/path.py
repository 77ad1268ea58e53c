"""The path of an integral, cut into pieces on which the function is analytic.

It takes a function and two ends, and gives the ends of the pieces. It refuses a path on which the integral plainly
diverges, and one of which it cannot decide what lies on it. The parameters and t are positive.

EXAMPLES::

    sage: from ore_integral import equation_of_integral
    sage: equation_of_integral("exp(t*x)/x", ("x", -1, 1), "t")
    Traceback (most recent call last):
    ...
    ValueError: the integral diverges at x = 0
"""

from collections.abc import Callable, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

from .._sage import AA, QQ, Polynomial, PolynomialRing
from ..functions.calls import THETA, Functions
from ..functions.dfinite import T, X, places_of
from ..functions.expressions import Exponential, Power
from ..functions.special import SPECIAL
from ..functions.terms import Term, polynomial_at
from .expansion import End, Expansion, arguments, decided
from .series import Series, UndecidedError
from .signs import has_real_coefficients, sign


def _has_cut(atom: Any) -> bool:
    if isinstance(atom, (Exponential, Power)):
        return isinstance(atom, Power)
    is_whole_bessel = atom.call.name in ("bessel_J", "bessel_I") and atom.call.indices[0].integer() is not None
    return atom.call.name == THETA or not (is_whole_bessel or SPECIAL[atom.call.name].is_entire)


def _singular_arguments(atom: Any) -> Sequence[int]:
    if atom.call is None:
        return [0] if isinstance(atom, Power) else []
    return [1] if atom.call.name == THETA else SPECIAL[atom.call.name].singular


def _is_off_the_real_line(root: Term) -> bool:
    """Whether it is evident that a polynomial in the parameters is not real: its irrational numbers are imaginary."""
    c = root.rational()
    if c is None or c.denominator() != 1:
        return False
    irrational = [a for a in c.numerator().coefficients() if a not in QQ]
    return bool(irrational) and all(a * a in QQ and QQ(a * a) < 0 for a in irrational)


def _compare(u: Term, v: Term) -> int:
    if (order := sign(u - v)) is None:
        raise NotImplementedError("the order of two singular places on the path depends on the parameters")
    return order


def _places(f: Term) -> list[Polynomial]:
    """The irreducible polynomials at whose roots f may be singular or jump."""
    fractions = list(f.terms.values())
    for atom, u in arguments(f):
        fractions += u.terms.values()
        for value in _singular_arguments(atom):
            try:
                fractions += (1 / (u - value)).terms.values()
            except (ValueError, ZeroDivisionError):
                raise NotImplementedError("the singular places of an argument could not be found") from None
    return places_of(c.denominator() for c in fractions)


def _is_integrable(series: Series) -> bool:
    """Of f dx/dh at h = 0. It is taken to be so where that is a condition on the parameters."""
    for piece in series.pieces:
        if not piece.growth and not piece.phase and sign(piece.exponent + 1) in (-1, 0):
            return False
        grows = piece.growth and sign(piece.growth) == 1
        if grows and all(
            other.growth == piece.growth or sign(piece.growth - other.growth) == 1 for other in series.all()
        ):
            return False
    if any(error.order is not None and error.order <= -1 for error in series.errors):
        raise UndecidedError
    return True


class Path:
    """From the end ``a`` up to the end ``b``. ``show`` names a point for a message."""

    def __init__(self, functions: Functions, a: End, b: End, show: Callable[[End], str]) -> None:
        self.functions, self.a, self.b, self.show = functions, a, b, show
        self.z = functions.algebra.variables[X]

    def _is_inside(self, point: Term) -> bool | None:
        """Whether the point lies strictly between the ends, if that is evident."""
        signs = [1 if end.point is None else sign((point - end.point) * end.side) for end in (self.a, self.b)]
        if 0 in signs or -1 in signs:
            return False
        return None if None in signs else True

    def _keeps_its_sign(self, c: list[Term]) -> bool:
        """By Descartes' rule: where the path is made the positive axis, all the coefficients have one sign."""
        a, b, x = self.a.point, self.b.point, self.functions.number(self.z)

        def has_one_sign(top: Term, below: Any = 1) -> bool:  # for the substitution of top/below
            return bool(sign(sum((u * top**k * below ** (len(c) - 1 - k) for k, u in enumerate(c)), x * 0)))

        if a is not None:
            return has_one_sign(a + x) if b is None else has_one_sign(a + b * x, 1 + x)
        return has_one_sign(b - x) if b is not None else bool(c[0]) and has_one_sign(x) and has_one_sign(-x)

    def _changes_its_sign(self, c: list[Term]) -> bool:
        """Whether it evidently has one sign near one end, and the other near the other."""
        p = polynomial_at(c, self.functions.number(self.z))
        near_ends = [Expansion(self.functions, end, 1).of(p) for end in (self.a, self.b)]
        return {sign(series.leading().coefficient) for series in near_ends} == {1, -1}

    def _has_root(self, c: list[Term]) -> bool | None:
        """Whether the polynomial with these coefficients has a root inside the path, if that is evident."""
        a, b = self.a.point, self.b.point
        if len(c) == 2:
            return False if _is_off_the_real_line(-c[0] / c[1]) else self._is_inside(-c[0] / c[1])
        if not all(map(has_real_coefficients, c)):
            return None
        if len(c) == 3 and sign(c[1] ** 2 - 4 * c[0] * c[2]) == -1:
            return False
        if all(u is None or u.number() is not None for u in [*c, a, b]):
            roots = PolynomialRing(QQ, "x")([u.number() for u in c]).roots(AA, multiplicities=False)
            return any((a is None or r > a.number()) and (b is None or r < b.number()) for r in roots)
        if self._keeps_its_sign(c):
            return False
        return True if self._changes_its_sign(c) else None

    def _cuts(self, f: Term) -> list[Term]:
        """The fixed singular places inside the path, in ascending order."""
        found = []
        for p in _places(f):
            c = self.functions.coefficients(p)
            if not all(map(has_real_coefficients, c)):  # it may be a complex multiple of a real polynomial
                c = [u / c[-1] for u in c]
            is_inside = self._has_root(c)
            if p.degree(f.algebra.variables[T]) > 0:  # the equation is claimed only where this place is not inside
                if is_inside:
                    t = f.algebra.names[T]
                    raise ValueError(f"for every positive {t}, a singular place that moves with it lies on the path")
            elif is_inside and len(c) == 2:
                found.append(-c[0] / c[1])
            elif is_inside is not False:
                how = "lies on the path, and is not rational" if is_inside else "may lie on the path"
                advice = "split the integral there, or give the parameters values"
                raise NotImplementedError(f"a singular place {how}; {advice}")
        return sorted(found, key=cmp_to_key(_compare))

    def _require_no_crossing(self, f: Term, ends: list[End]) -> None:
        """A real argument meets a branch cut only at a singular place, but a complex one may cross it anywhere."""
        for atom, u in arguments(f):
            if _has_cut(atom) and not self._is_real(u, ends):
                raise NotImplementedError("an argument that may be complex could cross a branch cut on the path")

    def _is_real(self, u: Term, ends: list[End]) -> bool:
        """On one piece. The base of a power has no root there, so its sign near one of the ``ends`` is its sign."""
        for atom in {atom for monomial in u.terms for atom, _ in monomial if isinstance(atom, Power)}:
            base, signs = Term(u.algebra, atom.base), set()
            for end in ends:
                try:
                    signs.add(decided(self.functions, base, end, lambda series: sign(series.leading().coefficient)))
                except UndecidedError:
                    continue
            if 1 not in signs or not self._is_real(base, ends):
                return False
        return has_real_coefficients(u)

    def _require_convergence(self, f: Term, end: End, is_inner: bool) -> None:
        def question(series: Series) -> bool:
            return _is_integrable(series * series.scale.piece(1, -2 if end.point is None else 0))

        try:
            if not decided(self.functions, f, end, question):
                raise ValueError(f"the integral diverges at {self.show(end)}")
        except UndecidedError:
            if is_inner:
                raise NotImplementedError(f"it is open whether the integral converges at {self.show(end)}") from None

    def ends(self, f: Term) -> list[End]:
        """The lower and the upper end of each piece, in turn."""
        inner = [End(point, side) for point in self._cuts(f) for side in (-1, 1)]
        ends = [self.a, *inner, self.b]
        for piece in list(pairwise(ends))[::2]:
            self._require_no_crossing(f, list(piece))
        for k, end in enumerate(ends):
            self._require_convergence(f, end, is_inner=0 < k <= len(inner))
        return ends

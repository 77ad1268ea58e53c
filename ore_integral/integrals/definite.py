"""The differential equation T I = R of a definite integral I(t).

It takes a text with its two ends. A change of variable makes the ends constant and the function D-finite. Then
T f = g', and R is the sum of the constant terms of g at the ends of the pieces of the path. A constant term that the
expansions do not decide stays in R as a limit.

EXAMPLES::

    sage: from ore_integral import equation_of_integral
    sage: equation_of_integral("cos(t*sin(x))", ("x", 0, "pi"), "t")
    (t*Dt^2 + Dt + t, 0)
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._sage import Polynomial
from ..fields import constants
from ..functions.calls import Functions
from ..functions.dfinite import T, X
from ..functions.formulas import Formula, formula
from ..functions.terms import Term
from ..reduction.dependence import least_telescoper
from ..text.arithmetic.functions import NotDFiniteError
from .expansion import End, decided
from .indefinite import forms_of, in_terms
from .path import Path
from .series import Series, UndecidedError
from .signs import is_real, sign

Limit = Term | int  # an end of an integral; -1 and 1 stand for -oo and oo


class Substituted(NamedTuple):
    """The integral is that of ``f`` along the ``paths``. The old variable is ``x`` in terms of the new one."""

    f: Term
    paths: list[tuple[Limit, Limit]]
    x: Term


def _linear(value: Callable[[Term], Term], u: Term, a: Limit, b: Limit) -> Substituted:
    """Make the ends constant. That also orders them, where the parameters leave that open."""
    finite = [end for end in (a, b) if isinstance(end, Term)]
    if all(end.is_constant() for end in finite) and (len(finite) < 2 or sign(finite[1] - finite[0]) is not None):
        return Substituted(value(u), [(a, b)], u)
    if len(finite) == 2:
        x = finite[0] + (b - a) * u
        return Substituted(value(x) * (b - a), [(u * 0, u**0)], x)
    return Substituted(value(finite[0] + u), [(u * 0, b) if isinstance(a, Term) else (a, u * 0)], finite[0] + u)


def _circular(value: Callable[[Term], Term], f: Functions, u: Term, a: Limit, b: Limit) -> Substituted | None:
    """x = 2 pi k + 2 arctan(u), on each period that the path meets."""
    first, last = ((2 * end / f.pi).integer() if isinstance(end, Term) else None for end in (a, b))
    if first is None or last is None or abs(last - first) > 400:
        return None
    low, high = sorted([first, last])  # in quarter turns; tan(x/2) is infinite after two
    tangents: dict[int, Limit] = {-2: -1, -1: -(u**0), 0: u * 0, 1: u**0, 2: 1}
    paths, values = [], []
    for k in range((low + 2) // 4, (high + 1) // 4 + 1):
        ends = tangents[max(low - 4 * k, -2)], tangents[min(high - 4 * k, 2)]
        paths.append(ends if first < last else ends[::-1])
        values.append(value(2 * k * f.pi + 2 * f.arctan(u)) * 2 / (1 + u**2))
    is_periodic = bool(values) and all(other == values[0] for other in values)
    return Substituted(values[0], paths, 2 * f.arctan(u)) if is_periodic else None


def _exponential(value: Callable[[Term], Term], f: Functions, u: Term, a: Limit, b: Limit) -> Substituted | None:
    """x = log(u)."""
    if any(isinstance(end, Term) and not end.is_constant() for end in (a, b)):
        return None
    first, last = (f.exp(end) if isinstance(end, Term) else 1 if end > 0 else u * 0 for end in (a, b))
    return Substituted(value(f.log(u)) / u, [(first, last)], f.log(u))


def substituted(value: Callable[[Term], Term], functions: Functions, a: Limit, b: Limit) -> Substituted:
    """``value`` gives the function at any expression for x."""
    u = functions.number(functions.algebra.variables[X])
    for end in (a, b):
        if isinstance(end, Term) and (end.derivative() or not is_real(end)):
            raise ValueError("an end must be evidently real, and free of the variable of integration")
    try:
        return _linear(value, u, a, b)
    except NotDFiniteError as error:
        for change in (_circular, _exponential):
            try:
                if found := change(value, functions, u, a, b):
                    return found
            except NotDFiniteError:
                continue
        raise error from None


def _telescoped(f: Term) -> tuple[list[Polynomial], Term]:
    """The coefficients of T, and g with T f = g'."""
    forms, basis = forms_of(f)
    coefficients = least_telescoper(forms)
    scale = constants.integer_scale(c for polynomial in coefficients for c in polynomial.coefficients())
    coefficients = [c * scale for c in coefficients]
    g = in_terms(f, forms.integral(forms.apply(coefficients)), basis)
    rest, ring = g.derivative(), f.algebra.field.ring()
    for c in coefficients:
        rest, f = rest - f * c(*ring.gens()[:-1]), f.derivative(T)
    if rest:
        raise ArithmeticError("the certificate does not fit the telescoper; please report this as a bug")
    return coefficients, g


def _point(end: End) -> Formula:
    return formula(end.point) if end.point is not None else "oo" if end.side < 0 else ("-", "oo")


def _direction(a: Limit, b: Limit) -> int | None:
    """The sign of b - a, if that is evident."""
    if isinstance(a, Term) and isinstance(b, Term):
        return sign(b - a)
    return (b if isinstance(b, int) else 0) - (a if isinstance(a, int) else 0)


def _signed_ends(
    integral: Substituted, functions: Functions, write: Callable[[Formula], str]
) -> Sequence[tuple[End, int]]:
    """The ends of all pieces, each with the sign of its term in R."""
    name, found = functions.algebra.names[X], []
    is_changed = integral.x != functions.algebra.variables[X]

    def show(end: End) -> str:
        place = f"{name} = {write(_point(end))}"
        return f"{place}, after the substitution of {write(formula(integral.x))} for {name}" if is_changed else place

    for a, b in integral.paths:
        direction = _direction(a, b)
        if direction is None:
            raise NotImplementedError("which end is the lower one depends on the parameters")
        if direction:
            low, high = (end if isinstance(end, Term) else None for end in ((a, b) if direction > 0 else (b, a)))
            ends = Path(functions, End(low, 1), End(high, -1), show).ends(integral.f)
            found += [(end, -end.side if direction > 0 else end.side) for end in ends]
    return found


def equation(
    integral: Substituted, functions: Functions, write: Callable[[Formula], str]
) -> tuple[list[Polynomial], Formula]:
    """The coefficients of T, and R. ``write`` gives the text of a formula, for a message."""
    ends = _signed_ends(integral, functions, write)
    coefficients, g = _telescoped(integral.f)
    R, limits = g * 0, []
    for end, weight in ends:
        try:
            R = R + decided(functions, g, end, Series.constant_term) * weight
        except UndecidedError:
            side = [] if end.point is None else ["plus" if end.side > 0 else "minus"]
            limit = ("limit", formula(g), functions.algebra.names[X], _point(end), *side)
            limits.append(limit if weight > 0 else ("-", limit))
    parts = [formula(R), *limits] if R or not limits else limits
    return coefficients, parts[0] if len(parts) == 1 else ("+", *parts)

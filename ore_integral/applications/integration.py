"""Hermite reduction (Chen, van Hoeij, Kauers and Koutschan, arXiv 1611.07421), and antiderivatives."""

from typing import Any

from .._sage import ZZ, Fraction, Polynomial
from ..fields import linear, polynomials
from ..fields.division import divide_modulo
from ..local.exponents import as_rational
from ..local.places import Place
from ..operators.algebra import Algebra
from ..operators.conversion import read_element
from ..operators.modules import read_differential_module
from ..quotient.frame import Frame
from ..quotient.operator import Element, Operator, Row, differentiate
from ..runtime.limit import enforce


def _solve_at_pole(right: list[Polynomial], residue: list[list[Polynomial]], k: int, p: Polynomial) -> list[Polynomial]:
    """The b with b (p M - k p') = ``right`` modulo ``p``, where ``residue`` is p M modulo ``p``."""
    place = Place.of(p)

    def at_root(f: Polynomial) -> Any:
        return place.to_field(next(place.taylor(f)))

    # Invertible, because no eigenvalue of a residue in the "deligne" basis is a positive integer.
    system = [
        [at_root(c - k * p.derivative() * int(i == j)) for j, c in enumerate(row)] for i, row in enumerate(residue)
    ]
    solution = linear.solve_left(system, list(map(at_root, right)), place.field.zero()) or []
    return [place.ring(place.from_field(c)) for c in solution]


def _hermite(frame: Frame, f: Element) -> tuple[Element, Element]:
    """The coordinates of g and h, from those of f."""
    ring, r = frame.operator.ring, frame.operator.order
    field = ring.fraction_field()
    N, e = frame.cleared_connection()  # e is squarefree
    g, (h, denominator) = [field.zero()] * r, Row.of(f, ring)
    repeated = polynomials.gcd(denominator, denominator.derivative())
    # Over u p^m, with u a multiple of e's other factors, each step needs only polynomials.
    missing = e // polynomials.gcd(e, denominator)
    h, denominator = [c * missing for c in h], denominator * missing
    for p, excess in polynomials.factor(repeated):
        u, slope, is_singular = denominator // p ** (excess + 1), p.derivative(), not e % p
        cofactor = u * p // e
        residue = [divide_modulo(row, e // p, p) for row in N] if is_singular else []
        total = [ring.zero()] * r
        for k in range(excess, 0, -1):
            if is_singular:
                b = _solve_at_pole(divide_modulo(h, u, p), residue, k, p)
            else:
                b = divide_modulo(h, -k * slope * u, p)
            # u p^(k+1) (b/p^k)' = u (p b' - k p' b) + (u p/e) b N
            moved = [sum((b[i] * N[i][j] for i in range(r)), ring.zero()) for j in range(r)]
            h = [
                (c - u * (p * a.derivative() - k * slope * a) - cofactor * m) // p
                for c, a, m in zip(h, b, moved, strict=True)
            ]
            scale = p ** (excess - k)
            total = [t + a * scale for t, a in zip(total, b, strict=True)]
        denominator = u * p
        g = [c + polynomials.fraction(t, p**excess) for c, t in zip(g, total, strict=True)]
    return g, Row(h, denominator).element()


def _reduced(L: Any, f: Any) -> tuple[Algebra, Frame, Element, Element]:
    module, algebra = read_differential_module(L, "deligne")
    row = read_element(f, module.operator)
    frame = module.frame(row.denominator.base_ring())
    g, h = _hermite(frame, frame.coordinates(frame.element(row)))
    return algebra.over(frame.operator.constants), frame, frame.combination(g), frame.combination(h)


def hermite_reduce(L: Any, f: Any) -> tuple[Any, Any]:
    """
    Return ``(g, h)`` with f = D g + h modulo ``L``, where h has at most simple poles.

    The poles are those of the coordinates in the integral basis for ``iota="deligne"``.

    EXAMPLES::

        sage: from ore_integral import differential_operators, hermite_reduce
        sage: _, x, Dx = differential_operators()
        sage: hermite_reduce(Dx - 1, 1/x^3)
        ((-1/2*x - 1/2)/x^2, 1/2/x)
    """
    algebra, _, g, h = _reduced(L, f)
    return algebra.write(g), algebra.write(h)


def _left_quotient(element: Element) -> tuple[Element, Fraction]:
    """Q and the function rho with element = D Q + rho."""
    quotient = [element[-1]]
    for c in reversed(element[:-1]):
        quotient.append(c - quotient[-1].derivative())
    return quotient[-2::-1], quotient[-1]


def _adjoint_times(operator: Operator, u: Fraction) -> Element:
    """The adjoint of u L: the operator that sends v to the remainder rho of v u L."""
    result: Element = []
    for c in reversed(operator.coefficients):
        result = [-a for a in differentiate(result)] if result else [u.parent().zero()]
        result[0] += u * c
    return result


def _degree_bound(T: list[Polynomial], right: Polynomial) -> int:
    """A bound for the degree of the polynomials v with T v = ``right``; infinity may be irregular."""
    ring = right.parent()
    rise = max(c.degree() - i for i, c in enumerate(T) if c)
    indicial, falling = ring.zero(), ring.one()  # T x^n = indicial(n) x^(n + rise) + ...
    for i, c in enumerate(T):
        if i + rise >= 0:
            indicial += c[i + rise] * falling
        falling *= ring.gen() - i
    roots = (as_rational(-p[0]) for p, _ in polynomials.factor(indicial) if p.degree() == 1)
    largest = max((int(n) for n in roots if n is not None and n in ZZ), default=-1)
    enforce("exponent", largest, "the size of an exponent at infinity")
    return max(largest, int(right.degree() - rise))


def _polynomial_solution(T: list[Polynomial], right: Polynomial) -> Polynomial | None:
    ring = right.parent()
    pivots: dict[int, tuple[Polynomial, Polynomial]] = {}  # by degree: T v, and v

    def reduce(image: Polynomial, v: Polynomial) -> tuple[Polynomial, Polynomial]:
        while image.degree() in pivots:
            other, w = pivots[image.degree()]
            factor = image.leading_coefficient() / other.leading_coefficient()
            image, v = image - factor * other, v - factor * w
        return image, v

    for n in range(_degree_bound(T, right) + 1):
        terms = (c * (ZZ(n).binomial(i) * ZZ(i).factorial()) << (n - i) for i, c in enumerate(T[: n + 1]))
        image, v = reduce(sum(terms, ring.zero()), ring.one() << n)
        if image:
            pivots[image.degree()] = image, v
    rest, v = reduce(-right, ring.zero())
    return None if rest else v


def antiderivative(L: Any, f: Any) -> Any:
    """
    Return g with D g = f modulo ``L``, or ``None`` if there is no such g in C(x)[D]/<L>.

    The finite places of ``L`` must be regular; infinity need not be. Where g is not unique, one is chosen.

    EXAMPLES::

        sage: from ore_integral import antiderivative, differential_operators
        sage: _, x, Dx = differential_operators()
        sage: antiderivative(Dx^2 - x, x)  # x Ai(x) is the derivative of Ai'(x)
        Dx
        sage: antiderivative(Dx^2 - x, 1) is None
        True
    """
    algebra, frame, g, h = _reduced(L, f)
    operator = frame.operator
    if any(h):
        # If h = D G + u L, then G has no poles in the "deligne" basis: a pole would give h a double one. So
        # u is a polynomial times ``unit``. And u exists exactly if h - u L has no remainder on division by D.
        unit = frame.basis[-1][-1] / operator.leading
        *T, right = Row.of([*_adjoint_times(operator, unit), _left_quotient(h)[1]], operator.ring).numerators
        v = _polynomial_solution(T, right)
        if v is None:
            return None
        exact = [c - v * unit * a for c, a in zip([*h, 0], operator.coefficients, strict=True)]
        g = [a + b for a, b in zip(g, _left_quotient(exact)[0], strict=True)]
    return algebra.write(g)

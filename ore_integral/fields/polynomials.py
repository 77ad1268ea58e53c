"""Polynomials in one variable over a field of constants, by the quickest route that Sage offers.

Gcds and factors are monic, over QQ, over a number field and with parameters alike.

EXAMPLES::

    sage: from ore_integral.fields.polynomials import factor, multiplicity
    sage: R.<x> = QQ[]
    sage: factor(2*x^4 - 4*x^2), multiplicity(x^4 - 2*x^2, x)
    ([(x, 2), (x^2 - 2, 1)], 2)
"""

from collections.abc import Iterable, Sequence

from .._sage import QQ, ZZ, pari
from ..protocols import Cleared, Fraction, Polynomial, Ring, Scalar
from .cleared import count_terms
from .representations import clear, flatten, has_parameters, is_cleared, restore, unflatten


def _monic_of(f: Polynomial, like: Polynomial) -> Polynomial:
    """The monic multiple of the flat ``f``, cleared or nested as the other polynomial is."""
    monic = unflatten(f, like.parent()).monic()
    return monic if is_cleared(like) else restore(monic)


def parameter_denominator(f: Polynomial) -> Scalar:
    """The constant that clears the parameters from the denominators of ``f``."""
    return f.base_ring()(clear(f).bottom if has_parameters(f) else 1)


def gcd(f: Polynomial, g: Polynomial) -> Polynomial:
    """The monic greatest common divisor of two polynomials that are not both zero."""
    if f.base_ring() is QQ:
        return f.gcd(g)
    if not f or not g:
        return (f or g).monic()
    if f.is_constant() or g.is_constant():
        return f.parent().one()
    if has_parameters(f):
        return _monic_of(flatten(f).gcd(flatten(g)), f)
    return f.gcd(g).monic()


def are_proportional_modulo(u: Sequence[Polynomial], v: Sequence[Polynomial], p: Polynomial) -> bool:
    """Whether u_i v_n = u_n v_i modulo ``p`` for all i, where n is the last index."""
    if not is_cleared(p) or count_terms(v[-1].top) < 100:
        return not any((a * v[-1] - u[-1] * b) % p for a, b in zip(u[:-1], v, strict=False))
    # One product of flat polynomials is several times as fast as one for each pair of coefficients. The flat p is
    # primitive, so by Gauss's lemma the parameters need no denominators.
    modulus = flatten(p.monic())
    tops = [[flatten(c) for c in w] for w in (u, v)]
    bottoms = [[flatten(p.ring.constant(c.bottom)) for c in w] for w in (u, v)]
    for i in range(len(u) - 1):
        left, right = bottoms[0][-1] * bottoms[1][i], bottoms[0][i] * bottoms[1][-1]
        common = left.gcd(right)
        difference = tops[0][i] * (tops[1][-1] * (left // common)) - tops[1][i] * (tops[0][-1] * (right // common))
        if difference // modulus * modulus != difference:
            return False
    return True


def content(fs: Iterable[Polynomial]) -> Polynomial:
    """The monic greatest common divisor of polynomials that are not all zero."""
    common, *others = sorted((f for f in fs if f), key=lambda f: f.degree())
    for f in others:
        if common.is_constant():
            break
        common = gcd(common, f)
    return common.monic()


def lcm(fs: Iterable[Polynomial], ring: Ring) -> Polynomial:
    """The monic least common multiple."""
    common = ring.one()
    for f in fs:
        if not f.is_constant() and f != common:
            common *= f // gcd(common, f)
    return common.monic()


def product(fs: Sequence[Polynomial], ring: Ring) -> Polynomial:
    """The product, by halves."""
    if len(fs) < 2:
        return fs[0] if fs else ring.one()
    half = len(fs) // 2
    return product(fs[:half], ring) * product(fs[half:], ring)


def lagrange_weight(a: Scalar | int, points: Iterable[Scalar | int], ring: Ring) -> Polynomial:
    """The polynomial of least degree that is 1 at a, and 0 at the other ``points``."""
    x = ring.gen()
    return product([(x - b) / (a - b) for b in points if b != a], ring)


def reversal(f: Polynomial, degree: int) -> Polynomial:
    """x^degree f(1/x), for a ``degree`` that is at least that of ``f``."""
    if not f:
        return f
    if is_cleared(f):
        return f.ring.quotient(f.top.list()[::-1], f.bottom, is_reduced=True) << (degree - f.degree())
    return f.reverse(degree)


def squarefree_parts(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """Coprime monic squarefree factors with their multiplicities, by Yun's algorithm; x stands alone."""
    if is_cleared(cleared := clear(f)) and cleared is not f:
        return [(restore(part), power) for part, power in squarefree_parts(cleared)]
    low = int(f.valuation())
    parts, f = [(f.parent().gen(), low)] if low else [], (f >> low).monic()
    derivative = f.derivative()
    common, power = gcd(f, derivative), 0
    while True:
        f, derivative = f // common, derivative // common
        if f.is_constant():
            return parts
        derivative, power = derivative - f.derivative(), power + 1
        common = gcd(f, derivative)
        if not common.is_constant():
            parts.append((common, power))


def irreducible_factors(f: Polynomial) -> list[Polynomial]:
    """The monic irreducible factors of a monic squarefree polynomial."""
    ring, K = f.parent(), f.base_ring()
    if f.degree() == 1:
        return [f]
    if has_parameters(f):
        return [_monic_of(g, f) for g, _ in flatten(f).factor() if list(g.degrees())[-1]]
    if K is not QQ:
        # Sage's own method first tries for the maximal order of the field, which can take far longer.
        found = K.pari_polynomial("y").nffactor(pari([c.__pari__("y") for c in f.list()]).Polrev())[0]
        return [ring([K(c) for c in g.Vecrev()]).monic() for g in found]
    if f.degree() == 2:
        middle = f[1] / 2
        square = middle * middle - f[0]
        return [ring([middle + sign * square.sqrt(), 1]) for sign in (1, -1)] if square.is_square() else [f]
    found = pari((f * f.denominator()).list()).Polrev().factor()[0]
    return [ring([ZZ(c) for c in g.Vecrev()]).monic() for g in found] if len(found) > 1 else [f]


def factor(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """The monic irreducible factors of a nonzero polynomial with their multiplicities, by increasing degree."""
    factors = [(p, m) for part, m in squarefree_parts(f) for p in irreducible_factors(part)]
    return sorted(factors, key=lambda pair: pair[0].degree())


def over_factor(f: Cleared, p: Cleared) -> Cleared | None:
    """The quotient by the monic ``p``, if it has no remainder."""
    if is_cleared(f):
        return f.over_factor(p)
    quotient, remainder = f.quo_rem(p)
    return None if remainder else quotient


def multiplicity(f: Polynomial, p: Polynomial) -> int:
    """How often ``p`` divides the nonzero ``f``."""
    f, p = clear(f), clear(p)
    quotient, remainder = f.quo_rem(p)
    if remainder:
        return 0
    # Squaring keeps a high power from costing one division for each factor.
    pairs = multiplicity(quotient, p * p)
    return 1 + 2 * pairs + (0 if (quotient // p ** (2 * pairs)) % p else 1)


def fraction(numerator: Polynomial, denominator: Polynomial) -> Fraction:
    """The quotient by a monic ``denominator``, in lowest terms."""
    if not numerator:
        return coprime_fraction(numerator, numerator.parent().one())
    if not denominator.is_one():
        top, bottom = clear(numerator), clear(denominator)
        if not (common := gcd(top, bottom)).is_one():
            numerator, denominator = restore(top // common), restore(bottom // common)
    return coprime_fraction(numerator, denominator)


def coprime_fraction(numerator: Polynomial, denominator: Polynomial) -> Fraction:
    """The quotient of two polynomials that are already in lowest terms."""
    field = numerator.parent().fraction_field()
    return field._element_class(field, numerator, denominator, False, False)

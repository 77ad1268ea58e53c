"""Polynomials in one variable over a field of constants, by the quickest route that Sage offers."""

from collections.abc import Iterable, Sequence

from .._sage import QQ, ZZ, Fraction, FractionField_generic, Polynomial, PolynomialRing, Ring, Scalar, pari


def flatten(f: Polynomial) -> Polynomial:
    """A constant multiple of ``f`` as a polynomial in the parameters and the variable, for Singular."""
    inner = f.base_ring().ring()
    denominator = inner.one()
    for c in f.coefficients():
        denominator = denominator.lcm(c.denominator())
    terms = {}
    for k, c in f.dict().items():
        for powers, number in (c.numerator() * (denominator // c.denominator())).dict().items():
            terms[(*powers, k) if hasattr(powers, "__iter__") else (powers, k)] = number
    return PolynomialRing(inner.base_ring(), inner.ngens() + 1, "v")(terms)


def _unflatten(f: Polynomial, ring: Ring) -> Polynomial:
    """The monic polynomial of ``ring`` that is a constant multiple of ``f``."""
    inner = ring.base_ring().ring()
    terms: list[dict[object, object]] = [{} for _ in range(list(f.degrees())[-1] + 1)]
    for (*powers, k), number in f.dict().items():
        terms[k][tuple(powers) if len(powers) > 1 else powers[0]] = number
    leading = inner(terms[-1])
    return ring([ring.base_ring()(inner(t), leading) for t in terms])


def nested(f: Polynomial, ring: Ring) -> Polynomial:
    """A polynomial in the parameters and then the variable, as one of ``ring``."""
    K = ring.base_ring()
    inner = K.ring()
    terms: dict[int, dict[object, Scalar]] = {}
    for (*powers, k), number in f.dict().items():
        terms.setdefault(k, {})[tuple(powers) if len(powers) > 1 else powers[0]] = number
    return ring({k: K(inner(t)) for k, t in terms.items()})


def parameter_denominator(f: Polynomial) -> Scalar:
    """The constant that clears the parameters from the denominators of ``f``."""
    K = f.base_ring()
    if not _has_parameters(f):
        return K.one()
    common = K.ring().one()
    for c in f.coefficients():
        common = common.lcm(c.denominator())
    return K(common)


def _has_parameters(f: Polynomial) -> bool:
    return isinstance(f.base_ring(), FractionField_generic)


def gcd(f: Polynomial, g: Polynomial) -> Polynomial:
    """The monic greatest common divisor of two polynomials that are not both zero."""
    if f.base_ring() is QQ:
        return f.gcd(g)
    if not f or not g:
        return (f or g).monic()
    if f.is_constant() or g.is_constant():
        return f.parent().one()
    if _has_parameters(f):
        return _unflatten(flatten(f).gcd(flatten(g)), f.parent())
    return f.gcd(g).monic()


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


def squarefree_parts(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """Coprime monic squarefree factors with their multiplicities, by Yun's algorithm; x stands alone."""
    low = int(f.valuation())
    parts, f = [(f.parent().gen(), low)] if low else [], (f >> low).monic()
    slope = f.derivative()
    common, power = gcd(f, slope), 0
    while True:
        f, slope = f // common, slope // common
        if f.is_constant():
            return parts
        slope, power = slope - f.derivative(), power + 1
        common = gcd(f, slope)
        if not common.is_constant():
            parts.append((common, power))


def irreducible_factors(f: Polynomial) -> list[Polynomial]:
    """The monic irreducible factors of a monic squarefree polynomial."""
    ring, K = f.parent(), f.base_ring()
    if f.degree() == 1:
        return [f]
    if _has_parameters(f):
        return [_unflatten(g, ring) for g, _ in flatten(f).factor() if list(g.degrees())[-1]]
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


def multiplicity(f: Polynomial, p: Polynomial) -> int:
    """How often ``p`` divides the nonzero ``f``."""
    quotient, remainder = f.quo_rem(p)
    if remainder:
        return 0
    # Squaring keeps a high power from costing one division for each factor.
    pairs = multiplicity(quotient, p * p)
    return 1 + 2 * pairs + (not (quotient // p ** (2 * pairs)) % p)


def fraction(numerator: Polynomial, denominator: Polynomial) -> Fraction:
    """The quotient by a monic ``denominator``, in lowest terms."""
    if not denominator.is_one():
        common = gcd(numerator, denominator)
        if not common.is_one():
            numerator, denominator = numerator // common, denominator // common
    return coprime_fraction(numerator, denominator)


def coprime_fraction(numerator: Polynomial, denominator: Polynomial) -> Fraction:
    """The quotient of two polynomials that are already in lowest terms."""
    field = numerator.parent().fraction_field()
    return field._element_class(field, numerator, denominator, False, False)

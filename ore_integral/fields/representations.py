"""The three ways to hold a polynomial in x and some parameters, and the conversions between them.

- A *nested* polynomial is Sage's polynomial in x over the rational functions of the parameters. Users see these.
- A *cleared* one has polynomials in the parameters for its coefficients, and one denominator; see ``cleared``. Long
  calculations in x use these. Without parameters, it is the same as the nested one.
- A *flat* one has x and the parameters as variables of one ring. Singular factors these, and differentiates them by any
  variable.

EXAMPLES::

    sage: from ore_integral.fields.representations import clear, flatten, restore, unflatten
    sage: K.<a> = FractionField(QQ["a"]); R.<x> = K[]
    sage: f = clear(x/a + 1); f.top, f.bottom
    (x + a, a)
    sage: restore(f*f) == (x/a + 1)^2
    True
    sage: flatten(f).degrees(), restore(unflatten(flatten(f), R))
    ((1, 1), x + a)
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, cast

from .._sage import FractionField_generic, MPolynomialRing_base, PolynomialRing
from ..protocols import Cleared, Field, Flat, Fraction, Nested, Ring, Scalar
from .cleared import ClearedPolynomial, ClearedRing

LAST = -1  # the usual position of x among the variables of a flat polynomial

_cleared_ring = lru_cache(maxsize=64)(ClearedRing)


def has_parameters(f: Nested | Cleared) -> bool:
    """Whether the constants of a polynomial in x have any."""
    return isinstance(f.base_ring(), FractionField_generic)


def cleared_ring(ring: Ring) -> Ring:
    """The ring into which :func:`clear` sends the polynomials of ``ring``."""
    is_its_own = isinstance(ring, ClearedRing) or not isinstance(ring.base_ring(), FractionField_generic)
    return ring if is_its_own else cast(Ring, _cleared_ring(ring))


def is_cleared(f: Nested | Cleared) -> bool:
    """Whether it is a cleared polynomial with parameters, and so has a ``top`` and a ``bottom``."""
    return isinstance(f, ClearedPolynomial)


def clear(f: Nested | Cleared) -> Cleared:
    """The polynomial over one denominator in the parameters, if it has any."""
    return cleared_ring(f.parent())(f) if isinstance(f.base_ring(), FractionField_generic) else f  # type: ignore[return-value]


def restore(f: Nested | Cleared) -> Nested:
    """The nested polynomial that a cleared one stands for."""
    return f.nested() if isinstance(f, ClearedPolynomial) else f  # type: ignore[return-value]


def _sum_by_halves(parts: list[Flat]) -> Flat:
    while len(parts) > 1:
        parts = [sum(parts[k + 1 : k + 2], parts[k]) for k in range(0, len(parts), 2)]
    return parts[0]


def from_terms(terms: Mapping[Any, Scalar], ring: Ring) -> Flat:
    """The polynomial with these terms. Singular would add them one by one, in quadratic time."""
    if ring.ngens() == 1 or len(terms) < 64:
        return ring(terms)
    items = list(terms.items())
    parts = [ring(dict(items[k : k + 32])) for k in range(0, len(items), 32)]
    return _sum_by_halves(parts)


def coefficients_in(f: Flat, positions: Sequence[int]) -> dict[tuple[int, ...], Flat]:
    """Those of f as a polynomial in the variables at these positions, by the powers of these variables."""
    parts: dict[tuple[int, ...], dict[tuple[int, ...], Scalar]] = {}
    for key, c in f.dict().items():
        rest = tuple(0 if k in positions else power for k, power in enumerate(key))
        parts.setdefault(tuple(key[k] for k in positions), {})[rest] = c
    return {powers: from_terms(terms, f.parent()) for powers, terms in parts.items()}


def by_names(f: Flat, ring: Ring) -> Flat:
    """The polynomial in a ring that has all the names that it holds. Sage's own way fails at a name such as lambda."""
    if f.parent() is ring:
        return f
    if f.is_constant():
        return ring(f.constant_coefficient())
    old = f.parent().variable_names()
    places = [old.index(name) if name in old else len(old) for name in ring.variable_names()]
    terms = {}
    for key, c in f.dict().items():
        powers = (*key, 0) if isinstance(f.parent(), MPolynomialRing_base) else (key, 0)
        terms[tuple(powers[k] for k in places) if isinstance(ring, MPolynomialRing_base) else powers[places[0]]] = c
    return from_terms(terms, ring)


def in_field_of_names(c: Scalar, field: Field) -> Fraction:
    """A fraction in lowest terms, in another field that has the same numbers and all the names that it holds."""
    top, below = (by_names(f, field.ring()) for f in (c.numerator(), c.denominator()))
    return field._element_class(field, top, below, False, not isinstance(field.ring(), MPolynomialRing_base))


def flat_from(coefficients: Sequence[Flat], ring: Ring, position: int = LAST) -> Flat:
    """The polynomial of the flat ``ring`` with these coefficients of the powers of the variable at this position."""
    count = ring.ngens()
    at = position % count
    if count == 1:  # the coefficients are numbers
        return ring({(k,): c for k, c in enumerate(coefficients) if c})
    if count == 2:
        terms = (((i,), k, a) for k, c in enumerate(coefficients) for i, a in enumerate(c.list()) if a)
    else:
        terms = ((tuple(key), k, a) for k, c in enumerate(coefficients) for key, a in c.dict().items())
    return from_terms({(*key[:at], k, *key[at:]): a for key, k, a in terms}, ring)


def flatten(f: Nested | Cleared) -> Flat:
    """A multiple of ``f`` without denominators, as a flat polynomial whose last variable stands for x."""
    top = clear(f).top
    inner = top.base_ring()
    names = inner.variable_names()
    flat = PolynomialRing(inner.base_ring(), (*names, "_".join([*names, "variable"])))
    if inner.ngens() == 1:
        return flat_from(top.list(), flat)
    x = flat.gens()[LAST]  # Singular itself moves the coefficients, which is quicker than by their terms
    return _sum_by_halves([flat.zero(), *(flat(c) * x**k for k, c in enumerate(top.list()))])


def flat_fraction(top: Cleared, below: Cleared, ring: Ring, position: int = LAST) -> tuple[Flat, Flat]:
    """The numerator and the denominator of a quotient of cleared polynomials, in the flat ``ring``."""
    if not is_cleared(top):
        return flat_from(top.list(), ring, position), flat_from(below.list(), ring, position)
    top = top * top.ring.constant(below.bottom)
    return flat_from(top.top.list(), ring, position), flat_from((below.top * top.bottom).list(), ring, position)


def unflatten(f: Flat, ring: Ring, position: int = LAST) -> Cleared:
    """A flat polynomial as a cleared one of ``ring``, in the variable at this position."""
    cleared = cleared_ring(ring)
    if not isinstance(ring.base_ring(), FractionField_generic):
        has_tuples = isinstance(f.parent(), MPolynomialRing_base)  # for its exponents, even in one variable
        return ring({key[0]: c for key, c in f.dict().items()} if has_tuples else f.list())
    inner = cleared.inner
    has_one_parameter, at = inner.ngens() == 1, position % (inner.ngens() + 1)
    terms: dict[int, dict[Any, Scalar]] = {}
    for key, c in f.dict().items():
        others = key[1 - at] if has_one_parameter else tuple(key)[:at] + tuple(key)[at + 1 :]
        terms.setdefault(key[at], {})[others] = c
    if has_one_parameter:  # FLINT takes a list sooner than a dictionary
        parts = {k: inner([part.get(i, 0) for i in range(max(part) + 1)]) for k, part in terms.items()}
    else:
        parts = {k: from_terms(part, inner) for k, part in terms.items()}
    zero = inner.zero()
    return cleared.quotient([parts.get(k, zero) for k in range(max(parts, default=-1) + 1)], cleared.unit)


def nested(f: Flat, ring: Ring) -> Nested:
    """A flat polynomial whose last variable stands for x, as one of ``ring``."""
    return restore(unflatten(f, ring))

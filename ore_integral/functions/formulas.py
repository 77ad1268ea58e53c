"""An expression as a formula: a tree of sums, products, powers and calls, arranged as a table of integrals prints it.

A formula is an integer, a name, or a tuple of a sign or a function's name and its operands.

EXAMPLES::

    sage: from ore_integral.functions.expressions import Expressions
    sage: from ore_integral.functions.formulas import formula
    sage: from ore_integral.functions.terms import Term
    sage: t, x = QQ["t", "x"].fraction_field().gens()
    sage: formula(Term.of(Expressions(x.parent()), x)**(3/2))
    ('^', 'x', ('/', 3, 2))
"""

from collections.abc import Iterable
from typing import Any

from .._sage import QQ, Fraction, Polynomial
from ..fields.constants import integer_scale
from .calls import THETA, looks_negative
from .expressions import Atom, Call, Exponential, Monomial, Power, Root
from .terms import Term

Formula = Any

LONG = 100  # terms, from which on a polynomial takes longer to factor than to find


def _sum(terms: Iterable[Formula]) -> Formula:
    parts = list(terms)
    if first := next((k for k, part in enumerate(parts) if not is_negated(part)), 0):  # spare a leading minus
        parts.insert(0, parts.pop(first))
    return 0 if not parts else parts[0] if len(parts) == 1 else ("+", *parts)


def is_negated(f: Formula) -> bool:
    """Whether the formula begins with a minus sign."""
    return isinstance(f, tuple) and f[0] == "-"


def _product(factors: Iterable[Formula]) -> Formula:
    parts = [f for f in factors if f != 1]
    return 1 if not parts else parts[0] if len(parts) == 1 else ("*", *parts)


def _power(base: Formula, exponent: Formula) -> Formula:
    return base if exponent == 1 else ("sqrt", base) if exponent == ("/", 1, 2) else ("^", base, exponent)


def _fraction(c: Any, top: list[Formula], below: list[Formula]) -> Formula:
    """The rational number ``c`` times a quotient of products."""
    above, under = _product([abs(int(c.numerator())), *top]), _product([int(c.denominator()), *below])
    quotient = above if under == 1 else ("/", above, under)
    return ("-", quotient) if c < 0 else quotient


def _multiple(c: Any, top: list[Formula], below: list[Formula]) -> Formula:
    """The same for a ``c`` in a number field."""
    if c in QQ:
        return _fraction(QQ(c), top, below)
    name = c.parent().variable_name()
    parts = [(a, [_power(name, k)] if k else []) for k, a in enumerate(c.list()) if a]
    if len(parts) == 1:
        return _fraction(parts[0][0], [*parts[0][1], *top], below)
    return _fraction(QQ.one(), [_sum(_fraction(a, power, []) for a, power in parts), *top], below)


def _polynomial(p: Polynomial, names: list[str]) -> Formula:
    terms = sorted(p.dict().items(), key=lambda term: tuple(term[0])[::-1], reverse=True)
    return _sum(
        _multiple(c, [_power(name, int(k)) for name, k in zip(names, powers, strict=True) if k], [])
        for powers, c in terms
    )


def _split(p: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors. A long polynomial that has no repeated one only loses its monomial, which is quick."""
    if len(p.dict()) <= LONG:
        return list(p.factor())
    lowest = [min(powers) for powers in zip(*map(tuple, p.dict()), strict=True)]
    rest = p // p.parent().monomial(*lowest)
    if not rest.gcd(rest.derivative(rest.variables()[-1])).is_constant():
        return list(p.factor())
    return [(rest, 1), *((z, k) for z, k in zip(p.parent().gens(), lowest, strict=True) if k)]


def _factors(p: Polynomial, names: list[str]) -> tuple[Any, list[Formula]]:
    """A number and factors whose product is ``p``: the irreducible ones, unless it is shorter multiplied out."""
    if p.is_constant():
        return p.lc(), []
    found = [(q * integer_scale(q.coefficients()), k) for q, k in _split(p)]
    found = [(-q if q.lc() in QQ and QQ(q.lc()) < 0 else q, k) for q, k in found]
    long = [(q, k) for q, k in found if len(q.dict()) > 1]
    if sum(len(q.dict()) for q, _ in long) > len(p.dict()):
        whole = p.parent().prod(q**k for q, k in long)
        found = [pair for pair in found if pair not in long] + [(whole, 1)]
    unit = p.lc() / p.base_ring().prod(q.lc() ** k for q, k in found)
    return unit, [
        _power(_polynomial(q, names), int(k))
        for q, k in sorted(found, key=lambda pair: (len(pair[0].dict()), str(pair[0])))
    ]


def _argument(u: Term) -> Formula:
    """A polynomial is not factored inside a call."""
    c = u.rational()
    return (
        _polynomial(c.numerator() / c.denominator().lc(), u.algebra.names)
        if c and c.denominator().is_constant()
        else formula(u)
    )


def _theta_power(call: Call, u: Term) -> Formula:
    """theta^k pFq, as a sum of the u^j times the j-th derivative, which has shifted indices (DLMF 16.3.1)."""
    k, upper, lower = call.indices
    counts = [1]  # Stirling's numbers of the second kind
    for _ in range(k):
        counts = [j * c + below for j, (c, below) in enumerate(zip([*counts, 0], [0, *counts], strict=True))]
    terms, factor = [], Term.of(u.algebra, 1)
    for j, count in enumerate(counts):
        lists = [("list", *(_argument(a + j) for a in indices)) for indices in (upper, lower)]
        if count:
            terms.append(_product([formula(factor * count), ("hypergeometric", *lists, _argument(u))]))
        for a in upper if j < k else ():
            factor = factor * (a + j)
        for b in lower if j < k else ():
            factor = factor / (b + j)
        factor = factor * u
    return _sum(terms)


def _atom(atom: Atom, zero: Term) -> Formula:
    if atom.call is None:
        assert isinstance(atom, Root)
        return atom.name
    u = Term(zero.algebra, atom.call.argument)
    if atom.call.name == THETA:
        return _theta_power(atom.call, u)
    if atom.call.name in ("pi", "euler_gamma"):
        return atom.call.name
    return (atom.call.name, *map(_argument, [*atom.call.indices, u]))


def _absorbed(c: Fraction, base: Fraction | None) -> int:
    """The exponent of a polynomial ``base`` in c, so that x sqrt(x) is printed as one power."""
    if base is None or not base.denominator().is_constant() or base.numerator().is_constant():
        return 0
    n, p = 0, base.numerator()
    for part, sign in ((c.numerator(), 1), (c.denominator(), -1)):
        while not part % p:
            n, part = n + sign, part // p
    return n


def _term(monomial: Monomial, c: Fraction, zero: Term) -> Formula:
    """One monomial with its coefficient: the exponentials as one, and negative powers below the line."""
    algebra, exponent, powers = zero.algebra, zero, []
    for atom, k in monomial:
        if isinstance(atom, Exponential):
            exponent = exponent + Term(algebra, {atom.factor: k})
        elif isinstance(atom, Power):
            base = Term(algebra, atom.base)
            if n := _absorbed(c, base.rational()):
                c = c / base.rational() ** n  # type: ignore[operator]
            powers.append((False, _argument(base), zero + k + n))
        else:
            powers.append((True, _atom(atom, zero), zero + k))
    (a, top), (b, below) = _factors(c.numerator(), algebra.names), _factors(c.denominator(), algebra.names)
    for _, base, k in sorted(powers, key=lambda power: (power[0], str(power[1]))):
        is_below = k.number() is not None and looks_negative(k)
        (below if is_below else top).append(_power(base, _argument(-k if is_below else k)))
    return _multiple(a / b, [*top, ("exp", _argument(exponent))] if exponent else top, below)


def formula(u: Term) -> Formula:
    """One term for each monomial, with its coefficient in factors."""
    terms = [_term(monomial, c, u * 0) for monomial, c in u.terms.items()]
    return _sum(sorted(terms, key=lambda term: (-len(str(term)), str(term))))

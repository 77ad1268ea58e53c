"""The factorials and denominators of a product, paired to binomials as far as they go.

A binomial is a residue of a rational function, and often needs no integration at all. Any other factor needs a series
of its own, and an integration for that. Factors in n alone cost nothing: they stay outside the sum.

EXAMPLES::

    sage: from ore_integral import equation_of_sum
    sage: f = "factorial(n)/(factorial(j)*factorial(k)*factorial(n - j - k))"
    sage: equation_of_sum(f, [("j", 0, "n"), ("k", 0, "n")], "n")
    (Sn - 3, 0)
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product

from ...fields.cleared import with_remainder
from ...fields.fractions import factors_of
from ...protocols import Flat
from .polyhedra import Form, N, Polyhedron
from .products import Binomial, Product, Rising, Variables

Pairing = tuple[list[tuple[Form | None, Sequence[Form]]], list[Form], list[Form]]


def inner_denominators(p: Product, variables: Variables) -> list[tuple[Flat, int]]:
    """The factors that hold a variable of a sum."""
    return [(q, k) for q, k in factors_of(p.rational.denominator()) if set(variables.held_by(q)) - {N}]


def directions_of(p: Product, variables: Variables) -> list[Form]:
    """Those of the forms in which it has a factor that needs a series."""
    found = [r.length.direction() for r in p.risings if not r.length.is_outer()]
    found += filter(None, (variables.direction_of(q) for q, _ in inner_denominators(p, variables)))
    return list(dict.fromkeys(found))


def _dissolved(p: Product, region: Polyhedron, whole_ones: bool) -> Product:
    """With factorials for the binomials in n alone or with a rest in one form, and perhaps the ``whole_ones``."""
    kept, risings = [], list(p.risings)
    for binomial in p.binomials:
        a, b, rest = binomial
        is_outer = a.is_outer() and b.is_outer()
        is_wanted = is_outer or (a.is_constant() or (a - b).is_constant() if rest else whole_ones)
        if is_wanted and (rest or region.where(b - a - 1).is_empty()):
            risings += [Rising(b, -1), Rising(a - b, -1, rest + 1), Rising(a, 1, rest + 1)]
        else:
            kept.append(binomial)
    return p._replace(binomials=tuple(kept), risings=tuple(risings))


def _cancelled(p: Product, variables: Variables) -> Product:
    """No two factorials differ by a rational function, and each has taken up the denominators next to it."""
    rational, risings = p.rational, list[Rising]()
    for r in p.risings:
        twin = next(
            (s for s in risings if (s.length - r.length).is_constant() and s == (s.length, -r.exponent, r.start)), None
        )
        if twin is None and not r.length.is_constant():
            risings.append(r)
            continue
        base = r.length * 0 if twin is None else risings.pop(risings.index(twin)).length
        rational *= variables.rising(variables.polynomial(base) + r.start, (r.length - base)[0]) ** r.exponent
    for j, (length, exponent, start) in enumerate(risings):
        while start == 1 and not length.is_outer():
            neighbour = variables.polynomial(length if exponent > 0 else length + 1)
            if with_remainder(rational.denominator(), neighbour)[1]:
                break
            rational, length = rational * neighbour, length - exponent
        risings[j] = Rising(length, exponent, start)
    return p._replace(rational=rational, risings=tuple(risings))


def _pairings(tops: Sequence[Form], bottoms: list[Form], may_divide: bool) -> Iterator[Pairing]:
    """Groups of bottoms that add up to a top, or to a form in n alone; and the tops and the bottoms that are left."""
    top, others = (tops[0], tops[1:]) if tops else (None, ())
    groups = (group for size in range(1, len(bottoms) + 1) for group in dict.fromkeys(combinations(bottoms, size)))
    for group in groups if len(bottoms) <= 12 else ():
        total = sum(group[1:], group[0])
        excess = -total if top is None else top - total
        if excess.is_outer() and (top is None or excess[N] > 0 or (not excess[N] and (may_divide or excess[0] >= 0))):
            for found, left, below in _pairings(
                others, list((Counter(bottoms) - Counter(group)).elements()), may_divide
            ):
                yield [(top, group), *found], left, below
    if top is None:
        yield [], [], bottoms
    else:
        yield from ((found, [top, *left], below) for found, left, below in _pairings(others, bottoms, may_divide))


def _paired(p: Product, variables: Variables, may_divide: bool) -> Product:
    """A top over bottoms that add up to it is a multinomial, and so a product of binomials."""
    whole = [r for r in p.risings if r.start == 1 and not r.length.is_outer()]
    tops, bottoms = (sorted(r.length for r in whole if r.exponent == sign) for sign in (1, -1))
    some = (pairing for pairing, _ in zip(_pairings(tops, bottoms, may_divide), range(200), strict=False))
    groups, tops, bottoms = min(some, key=lambda pairing: len({form.direction() for form in pairing[1] + pairing[2]}))
    risings = [
        *(r for r in p.risings if r not in whole),
        *(Rising(a, 1) for a in tops),
        *(Rising(b, -1) for b in bottoms),
    ]
    rational, binomials = p.rational, list(p.binomials)
    for top, (total, *others) in groups:
        for form in others:
            binomials.append(Binomial(total := total + form, form))
        if top is None:
            risings.append(Rising(total, -1))
        elif (top - total).is_constant():
            rational *= variables.rising(variables.polynomial(total + 1), (top - total)[0])
        else:
            binomials.append(Binomial(top, total))
            risings.append(Rising(top - total, 1))
    return _cancelled(p._replace(rational=rational, binomials=tuple(binomials), risings=tuple(risings)), variables)


def with_few_series(p: Product, region: Polyhedron, variables: Variables) -> Product:
    """A product with the same values on the region, for large n. No factorial has a negative argument there."""
    if not p.risings and not directions_of(p, variables):
        return _cancelled(_dissolved(p, region, False), variables)
    ways = product((False, True), repeat=2)
    found = (_paired(_cancelled(_dissolved(p, region, a), variables), variables, b) for a, b in ways)
    return min(found, key=lambda q: (len(directions_of(q, variables)), len(q.binomials)))

"""Residues that need no integration, because they are rational again (Bostan, Lairez and Salvy, arXiv 1510.07487).

A rational function is expanded as an iterated Laurent series: t is far smaller than the last x, that is far smaller
than the one before it, and so on. Its residue in x is the coefficient of 1/x. If the largest term of a factor of the
denominator has the full degree in x, all its roots are smaller than x, and their residues count. If that term has the
degree 0, none counts. So where each factor is of one of these two kinds, the residue is a sum of rational functions.

EXAMPLES::

    sage: from ore_integral.periods.residues import Factored, Residue, simplified
    sage: x, t = QQ["x", "t"].gens()
    sage: simplified(Residue(Factored.of(x^0, [(x - t, 1), (1 - x, 1)]), ("x",)))
    [Residue(f=Factored(top=-1, bottom={t - 1: 1}), variables=())]
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from math import prod
from operator import or_
from typing import NamedTuple

from ..fields.cleared import with_remainder
from ..fields.constants import indeterminate, terms_of
from ..fields.fractions import factors_of
from ..fields.representations import from_terms
from ..protocols import Flat
from ..runtime.limit import enforce
from .cones import Monomial, half_space


class Factored(NamedTuple):
    """A rational function: the ``top`` over powers of monic irreducible polynomials. The last variable is t."""

    top: Flat
    bottom: dict[Flat, int]

    @classmethod
    def of(cls, top: Flat, powers: Iterable[tuple[Flat, int]]) -> Factored:
        """In lowest terms, from any polynomials for the denominator. Their exponents may be negative."""
        bottom: Counter[Flat] = Counter()
        for q, k in powers:
            if k and top:
                top *= q.lc() ** -k
                for p, multiplicity in factors_of(q):
                    bottom[p * ~p.lc()] += int(multiplicity) * k
        top *= prod(p**-k for p, k in bottom.items() if k < 0)
        for p in bottom:
            while bottom[p] > 0 and not (divided := with_remainder(top, p))[1]:
                top, bottom[p] = divided[0], bottom[p] - 1
        enforce("size", 100 * top.number_of_terms(), "the size of a numerator")
        return cls(top, dict(+bottom))

    def denominator(self) -> Flat:
        """Multiplied out."""
        return prod((p**k for p, k in self.bottom.items()), start=self.top.parent().one())

    @classmethod
    def total(cls, terms: Sequence[Factored]) -> Factored:
        """The sum of one or more."""
        common = reduce(or_, (Counter(f.bottom) for f in terms))
        tops = [f.top * prod(p ** (k - f.bottom.get(p, 0)) for p, k in common.items()) for f in terms]
        return cls.of(sum(tops[1:], tops[0]), common.items())

    def derivative(self, x: Flat) -> Factored:
        """By one of its variables. It may not be in lowest terms."""
        moving = [p for p in self.bottom if p.degree(x) > 0]
        radical = prod(moving, start=x**0)
        logarithmic = sum(p.derivative(x) * (radical // p) * self.bottom[p] for p in moving)
        top = self.top.derivative(x) * radical - self.top * logarithmic
        return Factored(top, {p: k + 1 if p in moving else k for p, k in self.bottom.items()})

    def at(self, x: Flat, a: Flat, b: Flat) -> Factored:
        """With a/b for x."""

        def homogeneous(p: Flat) -> Flat:
            if not a:
                return p.coefficient({x: 0}) * b ** p.degree(x)
            total, power = x * 0, x**0
            for j in range(p.degree(x), -1, -1):
                total, power = total * a + p.coefficient({x: j}) * power, power * b
            return total

        excess = self.top.degree(x) - sum(k * p.degree(x) for p, k in self.bottom.items())
        return Factored.of(homogeneous(self.top), [(b, excess), *((homogeneous(p), k) for p, k in self.bottom.items())])


class Residue(NamedTuple):
    """That of f in these ``variables``. It is a Laurent series in t."""

    f: Factored
    variables: tuple[str, ...]

    def indeterminates(self) -> list[Flat]:
        """Those of the variables."""
        return [indeterminate(self.f.top.parent(), name) for name in self.variables]

    def largest_term(self, p: Flat) -> Flat:
        """That of a polynomial in the expansion, without its coefficient."""
        monomial = p.parent().one()
        for z in [p.parent().gens()[-1], *self.indeterminates()[::-1]]:
            position = p.parent().gens().index(z)
            least = min(powers[position] for powers in p.exponents())
            p, monomial = p.coefficient({z: least}), monomial * z**least
        return monomial


def at_root(f: Factored, x: Flat, p: Flat) -> Factored:
    """The residue at the root of a factor of degree 1."""
    order, slope = f.bottom[p], p.coefficient({x: 1})
    enforce("order", order, "the order of a pole")
    rest = Factored(f.top, {q: k for q, k in f.bottom.items() if q != p})
    for j in range(1, order):
        top = sum(rest.top.coefficient({x: i}) * x**i for i in range(order - j + 1)) if p == x else rest.top
        rest = rest._replace(top=top * ~x.base_ring()(j)).derivative(x)
    top, bottom = rest.at(x, slope * x - p, slope)
    return Factored.of(top, [*bottom.items(), (slope, order)])


def _without(residue: Residue, x: Flat) -> list[Factored] | None:
    """The terms of the residue in x, if it is rational. The residues at all roots and at infinity add up to 0."""
    f = residue.f
    places = {p: residue.largest_term(p).degree(x) for p in f.bottom if p.degree(x) > 0}
    small, large = [p for p in places if places[p] == p.degree(x)], [p for p in places if not places[p]]
    if len(small) + len(large) < len(places):
        return None
    is_singular_at_infinity = f.top.degree(x) + 1 >= sum(k * p.degree(x) for p, k in f.bottom.items())
    are_linear = [all(p.degree(x) == 1 for p in side) for side in (small, large)]
    if are_linear[0] and (not are_linear[1] or len(small) <= len(large) + (1 if is_singular_at_infinity else 0)):
        return [at_root(f, x, p) for p in small]
    if not are_linear[1]:
        return None
    terms = [at_root(f._replace(top=-f.top), x, p) for p in large]
    if is_singular_at_infinity:
        top, bottom = f.at(x, x**0, x)
        terms.append(at_root(Factored.of(top, [*bottom.items(), (x, 2)]), x, x))
    return terms


def _on_face(residue: Residue) -> Residue | None:
    """
    If the expansion lies in a half space, only its terms on the boundary count, and those need one variable less.

    Give each x its weight in that linear form, as a power of one of them. Then only the pole at 0 is a small one.
    """
    f, xs = residue.f, residue.indeterminates()
    ring, steps = f.top.parent(), set[Monomial]()
    positions = [ring.gens().index(x) for x in xs]
    for p in f.bottom:
        (largest,) = residue.largest_term(p).exponents()
        steps |= {tuple(int(powers[j] - largest[j]) for j in positions) for powers in p.exponents()}
    if not xs or (weights := half_space(sorted(steps) or [(0,) * len(xs)])) is None:
        return None
    # The first is the largest of the variables with a weight, so the others alone decide which term is the largest.
    x, position = next((x, j) for x, j, weight in zip(xs, positions, weights, strict=True) if weight)

    def weighted(p: Flat) -> tuple[Flat, int]:
        terms = [(list(a), sum(w * a[j] for w, j in zip(weights, positions, strict=True)), c) for a, c in terms_of(p)]
        lowest = min(weight for _, weight, _ in terms)
        return from_terms(
            {(*a[:position], weight - lowest, *a[position + 1 :]): c for a, weight, c in terms}, ring
        ), lowest

    (top, power), bottom = weighted(f.top), [(*weighted(p), k) for p, k in f.bottom.items()]
    order = sum(lowest * k for _, lowest, k in bottom) - power - sum(weights) + 1
    g = Factored.of(top, [(x, order), *((p, k) for p, _, k in bottom)])
    return Residue(
        at_root(g, x, x) if x in g.bottom else Factored(x * 0, {}), tuple(z for z in residue.variables if z != str(x))
    )


def _size(terms: Sequence[Factored]) -> tuple[int, int]:
    return len(terms), sum(p.number_of_terms() for f in terms for p in f.bottom)


def simplified(residue: Residue, kept: Collection[str] = ()) -> list[Residue]:
    """Residues in as few variables as this finds, whose sum is the given one. Some variables must be ``kept``."""
    if not residue.f.top:
        return []
    pairs = zip(residue.variables, residue.indeterminates(), strict=True)
    choices = {name: terms for name, x in pairs if name not in kept and (terms := _without(residue, x)) is not None}
    if not choices:
        return simplified(face) if not kept and (face := _on_face(residue)) else [residue]
    name = min(choices, key=lambda name: _size(choices[name]))
    others = tuple(other for other in residue.variables if other != name)
    return [part for f in choices[name] for part in simplified(Residue(f, others), kept)]

"""The paper's section "Bounds": how many terms are enough, and how large a denominator can be."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ._sage import ZZ, Polynomial
from .fields.constants import parameters
from .fields.polynomials import product
from .local.branches import Branch, branches, difference, exponents_for_callable
from .local.exponents import enforce_size
from .local.frobenius import Frobenius, frobenius_bases
from .local.iota import Iota, make_iota
from .operators.conversion import read_operator, read_place

__all__ = ["denominator_bound", "truncation_orders"]


def cut(bases: Sequence[Frobenius], offsets: Sequence[Sequence[int]]) -> int:
    """
    How far the greatest exponent lies above its threshold. Terms that far above theirs do not matter.

    This is the paper's theorem for a Frobenius basis, where m = 0: no integral element has a pole of higher
    order than this when it is written in the t^i D^i, so it sends those terms to integral ones.
    """
    for basis, own in zip(bases, offsets, strict=True):
        enforce_size(max(basis.exponents.gap - own[0], own[0], key=abs))
        enforce_size(own[-1] - 1)
    return max(basis.exponents.gap - own[0] for basis, own in zip(bases, offsets, strict=True))


def orders_of_branches(solutions: Sequence[Branch], iota: Iota) -> list[int]:
    """The paper's N_i, with m = 0."""
    if not solutions:
        return []
    K, r = solutions[0].basis.expansion.place.constants, len(solutions)
    orders = [
        max(iota.extreme_offsets(difference(b, c), K, b.log_degree + r)[1][-1] for c in solutions) for b in solutions
    ]
    if parameters(K):
        # The convention for parameters can break condition 2 of Definition 1, which the cut does not need.
        bases = [b.basis for b in solutions]
        low, high = zip(*(iota.extreme_offsets(b.exponents.least, K, b.logs) for b in bases), strict=True)
        level = cut(bases, low)
        needed = [level + own[-1] - b.basis.starts[b.solution][0] for b, own in zip(solutions, high, strict=True)]
        orders = list(map(max, orders, needed))
    return orders


def truncation_orders(L: Any, place: Any, *, iota: Any = "bounded") -> list[int]:
    """
    Return the orders N_i at which the :func:`local_solutions` may be cut without changing what is integral.

    The terms t^(exponent + k) with k <= N_i are kept. Where the roots of a polynomial place need different
    orders, the largest is returned.

    EXAMPLES::

        sage: from ore_integral import parse_operator, truncation_orders
        sage: truncation_orders(parse_operator("x*Dx^2 - 3*Dx + 1"), 0)
        [5, 1]
    """
    operator = read_operator(L)[0]
    thresholds = make_iota(iota, operator.constants)
    bases = frobenius_bases(*read_place(place, operator))
    thresholds.check(lambda: exponents_for_callable(bases))
    return [ZZ(n) for n in orders_of_branches(branches(bases), thresholds)]


def denominator_bound(L: Any, *, iota: Any = "bounded") -> Polynomial:
    """
    Return a monic polynomial that clears the denominators of every integral element of order below r.

    The paper's algorithm starts from the B_d = s^d D^d B_0. Each division by a place lowers the valuation
    of their generalized Wronskian there, and that stays integral. This bounds the number of divisions.

    EXAMPLES::

        sage: from ore_integral import bounds, parse_operator
        sage: bounds.denominator_bound(parse_operator("(x - 1) + Dx - x*Dx^2"))
        x^2
    """
    operator, algebra = read_operator(L)
    thresholds, K = make_iota(iota, operator.constants), operator.constants
    powers = []
    for p, _ in operator.factors:
        bases = frobenius_bases(operator, p)
        thresholds.check(partial(exponents_for_callable, bases))
        extremes = [thresholds.extreme_offsets(b.exponents.least, K, b.logs) for b in bases]
        cut(bases, [low for low, _ in extremes])
        e = max(_order_of_b0(b, high) for b, (_, high) in zip(bases, extremes, strict=True))
        divisions = operator.order * e + sum(
            (n - low[0]) * len(b.components(b.scalars.zero))
            for b, (low, _) in zip(bases, extremes, strict=True)
            for n, _ in b.starts
        )
        powers.append(p ** max(divisions - e, 0))
    return algebra.polynomial(product(powers, operator.ring))


def _order_of_b0(basis: Frobenius, offsets: Sequence[int]) -> int:
    """The least e such that t^e times each solution of the class is integral."""
    terms = basis.terms(basis.exponents.gap + 1)
    return max(offsets[len(term) - 1] - n for n in basis.exponents.multiplicities for term in terms[n] if term)

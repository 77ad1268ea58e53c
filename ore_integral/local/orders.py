"""The paper's section "Bounds": the orders at which the lazy series are cut. ``bounds`` is its public face."""

from collections.abc import Sequence

from ..fields.constants import parameters
from .branches import Branch, difference
from .exponents import enforce_size
from .frobenius import Frobenius
from .iota import Iota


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

"""The paper's section "Bounds": the orders at which the lazy series are cut. ``bounds`` is its public face."""

from collections.abc import Sequence
from typing import NamedTuple

from .._sage import QQ
from ..fields.constants import parameters
from .branches import Branch, difference
from .exponents import enforce_size
from .formal import ExponentialPart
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


class Thresholds(NamedTuple):
    """At an irregular place: the offsets by power of the logarithm, for the terms n, n + s, ... of a class."""

    part: ExponentialPart
    basis: Frobenius
    offsets: Sequence[Sequence[int]]

    def starts(self, j: int) -> list[int]:
        """The first integral term with log^j in each class of exponents."""
        return [n + len(self.offsets) * own[j] for n, own in enumerate(self.offsets)]


def irregular_cut(classes: Sequence[Thresholds]) -> tuple[int, int]:
    """
    A kappa such that t^(kappa + 1) D keeps an element integral, and the :func:`cut` for the powers of that.

    Each such step may hide kappa more of the Wronskian's valuation; ``doc/contributing.rst`` has the proof.
    """
    kappa, above = 0, []
    for own in classes:
        s, starts = len(own.offsets), [own.starts(j) for j in range(own.basis.logs)]
        uneven = max(max(row) - min(row) for row in starts) - (s - 1)  # 0 for the named iotas
        kappa = max(kappa, int((own.part.slope + QQ((uneven, s))).ceil()))
        above.append((own.basis.exponents.gap - min(starts[0])) // s)
        enforce_size(max(above[-1], max(starts[-1]) // s, key=abs))
    cut = max(above) + (classes[0].basis.expansion.operator.order - 1) * kappa
    enforce_size(cut)
    return kappa, cut

"""The solution of an epsilon form, order by order: one constant matrix for each word in its poles.

It takes the residues A(a) on each leg of a path. On one leg, the coefficient of eps^k is the sum of A(a_1) ... A(a_k)
times G([a_1, ..., a_k], x) over all words. A later leg stands to the left of an earlier one. A word whose matrix is 0
ends there.

EXAMPLES::

    sage: from ore_integral.gauge.expansion import words_by_order
    sage: list(words_by_order([[[{}, {0: 1}], [{0: 2}, {}]]], 2, 2, 1))[2]  # one leg with two poles
    {((0, 1),): [{}, {0: 2}], ((1, 1),): [{0: 4}, {}]}
"""

from collections.abc import Callable, Iterator, Sequence

from ..protocols import Scalar
from ..runtime.limit import enforce
from ..runtime.progress import progress
from .sparse import SparseMatrix, mapped, product

Words = tuple[tuple[int, ...], ...]  # for each leg, the numbers of some of its poles
SURE = 20_000  # terms in one order, from which on their growth is carried forward


def _enforce_terms(counts: Sequence[int], order: int) -> None:
    """The ``counts`` are those of the orders so far."""
    growth = counts[-1] / counts[-2] if counts[-1] >= SURE else 0
    estimate = sum(counts) + sum(counts[-1] * min(growth, 10) ** k for k in range(1, order + 2 - len(counts)))
    enforce("terms", estimate, "an estimate of the terms in this expansion" if growth else "the number of terms so far")


def words_by_order(
    legs: Sequence[Sequence[SparseMatrix]],
    size: int,
    order: int,
    one: Scalar,
    reduced: Callable[[Scalar], Scalar] | None = None,
) -> Iterator[dict[Words, SparseMatrix]]:
    """For each power of eps up to the ``order``, the matrices that are not 0. Each new entry is ``reduced``."""
    enforce("order", order, "the order of the expansion")
    found: dict[Words, SparseMatrix] = {((),) * len(legs): [{i: one} for i in range(size)]}
    counts = [size]
    yield found
    for _ in progress(range(order), "order", order):
        longer: dict[Words, SparseMatrix] = {}
        for words, B in found.items():
            last = max((leg for leg, word in enumerate(words) if word), default=0)
            for leg in range(last, len(legs)):
                for pole, A in enumerate(legs[leg]):
                    if any(C := mapped(product(A, B), reduced) if reduced else product(A, B)):
                        longer[(*words[:leg], (pole, *words[leg]), *words[leg + 1 :])] = C
        found = dict(sorted(longer.items()))
        counts.append(sum(len(row) for A in found.values() for row in A))
        _enforce_terms(counts, order)
        yield found

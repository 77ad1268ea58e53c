"""Sparse matrices over any field, as one dictionary for each row, and sparse linear equations.

Sage's sparse matrices over rational functions are generic and slow, and the systems of physics are mostly zeros.

EXAMPLES::

    sage: from ore_integral.gauge.sparse import Equations, product
    sage: product([{1: 2}, {}], [{}, {0: 3}])
    [{0: 6}, {}]
    sage: equations = Equations()
    sage: equations.add({0: QQ(4), 1: QQ(-2)}), equations.solved  # so unknown 1 is twice unknown 0
    (True, {1: {0: 2}})
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..protocols import Operand, Scalar

SparseRow = dict[int, Any]  # no entry is 0
SparseMatrix = list[SparseRow]


def add_multiple(target: SparseRow, factor: Any, row: SparseRow) -> None:
    """Add ``factor`` times ``row`` to ``target``, in place."""
    for j, c in row.items():
        if j not in target:
            target[j] = factor * c
        elif total := target[j] + factor * c:
            target[j] = total
        else:
            del target[j]


def row_times(row: SparseRow, matrix: Sequence[SparseRow] | dict[int, SparseRow]) -> SparseRow:
    """A vector times a matrix."""
    total: SparseRow = {}
    for k, c in row.items():
        add_multiple(total, c, matrix[k])
    return total


def product(A: Sequence[SparseRow], B: Sequence[SparseRow] | dict[int, SparseRow]) -> SparseMatrix:
    """The product of two matrices."""
    return [row_times(row, B) for row in A]


def difference(A: Sequence[SparseRow], B: Sequence[SparseRow]) -> SparseMatrix:
    """A - B."""
    result = [dict(row) for row in A]
    for target, row in zip(result, B, strict=True):
        add_multiple(target, -1, row)
    return result


def commutator(A: Sequence[SparseRow], B: Sequence[SparseRow]) -> SparseMatrix:
    """A B - B A."""
    return difference(product(A, B), product(B, A))


def mapped_row(row: SparseRow, function: Callable[[Any], Any]) -> SparseRow:
    """The function of each entry; it must send 0 to 0."""
    return {j: image for j, c in row.items() if (image := function(c))}


def mapped(A: Sequence[SparseRow], function: Callable[[Any], Any]) -> SparseMatrix:
    """The same for a matrix."""
    return [mapped_row(row, function) for row in A]


def sylvester(
    R: Sequence[SparseRow] | Mapping[int, SparseRow],
    k: int,
    unit: tuple[int, int],
    entry: tuple[int, int],
    zero: Scalar,
) -> Scalar:
    """This entry of k d + R d - d R, for the matrix d whose only entry is a 1 at the position ``unit``."""
    (i, j), (s, t) = unit, entry
    left = R[s].get(i, zero) if t == j else zero
    right = R[j].get(t, zero) if s == i else zero
    return left - right + k if unit == entry else left - right


class Equations:
    """Homogeneous linear equations. Each is ``solved`` for its last unknown, in terms of unknowns that are free."""

    def __init__(self) -> None:
        self.solved: dict[int, SparseRow] = {}
        self._users: dict[int, set[int]] = {}  # for each free unknown, the solved ones that may hold it

    def add(self, equation: SparseRow) -> bool:
        """Take in an equation, and say whether it is new."""
        rest = {j: c for j, c in equation.items() if j not in self.solved}
        for j, c in equation.items():
            if j in self.solved:
                add_multiple(rest, c, self.solved[j])
        if not rest:
            return False
        last = max(rest)
        scale = -~rest.pop(last)
        self.solved[last] = value = {j: c * scale for j, c in rest.items()}
        users = {user for user in self._users.pop(last, ()) if last in self.solved[user]}
        for user in users:
            add_multiple(self.solved[user], self.solved[user].pop(last), value)
        for j in value:
            self._users.setdefault(j, set()).update(users, [last])
        return True

    def value(self, unknown: int, free: SparseRow) -> Operand:
        """The value of an unknown, where the ``free`` ones have these values and the others are 0."""
        if unknown not in self.solved:
            return free.get(unknown, 0)
        return sum(c * free[j] for j, c in self.solved[unknown].items() if j in free)


def divide_left(T: Sequence[SparseRow], B: Sequence[SparseRow]) -> SparseMatrix | None:
    """T^-1 B, or ``None`` if T is singular. The rows of T^-1 B are the unknowns, and the columns of B come before."""
    equations, width = Equations(), max((j + 1 for row in B for j in row), default=0)
    unknowns = range(width, width + len(T))
    for row, right in sorted(zip(T, B, strict=True), key=lambda pair: len(pair[0])):  # top down, if T is triangular
        equations.add({unknowns[i]: c for i, c in row.items()} | {j: -c for j, c in right.items()})
    return [equations.solved[i] for i in unknowns] if all(i in equations.solved for i in unknowns) else None

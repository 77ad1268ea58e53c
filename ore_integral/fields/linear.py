"""Linear algebra on lists, over any field.

Sage's matrices cost more to set up than a small system takes to solve, and over a cyclotomic field they need
libraries that the wheels lack.
"""

from collections.abc import Sequence

from .._sage import Scalar

Rows = Sequence[Sequence[Scalar]]


class Span:
    """Vectors in echelon form. Entries past ``width`` are carried along, and are never pivots."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.pivots: list[tuple[int, list[Scalar]]] = []

    def reduce(self, v: Sequence[Scalar]) -> list[Scalar]:
        v = list(v)
        for column, pivot in self.pivots:
            if factor := v[column]:
                v = [a - factor * b if b else a for a, b in zip(v, pivot, strict=True)]
        return v

    def add(self, v: Sequence[Scalar]) -> bool:
        """Add the vector, and say whether it is independent of the others."""
        v = self.reduce(v)
        column = next((k for k in range(self.width) if v[k]), None)
        if column is not None:
            inverse = ~v[column]
            self.pivots.append((column, [a * inverse if a else a for a in v]))
        return column is not None


def independent(rows: Rows) -> list[int]:
    """The indices of the rows that are no combination of earlier ones."""
    span = Span(len(rows[0]) if rows else 0)
    return [k for k, row in enumerate(rows) if span.add(row)]


def solve_left(rows: Rows, right: Sequence[Scalar], zero: Scalar) -> list[Scalar] | None:
    """Coefficients that combine the ``rows`` to ``right``, if there are any."""
    span, n = Span(len(right)), len(rows)
    for k, row in enumerate(rows):
        span.add([*row, *(zero - int(j == k) for j in range(n))])
    rest = span.reduce([*right, *[zero] * n])
    return None if any(rest[: span.width]) else rest[span.width :]

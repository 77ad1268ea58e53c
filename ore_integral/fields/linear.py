"""Linear algebra on lists, over any field, and without fractions over polynomials.

Sage's matrices cost more to set up than a small system takes to solve, and over a cyclotomic field they need
libraries that the wheels lack.

A matrix is a list of rows, and vectors multiply it from the left.

EXAMPLES::

    sage: from ore_integral.fields.linear import left_kernel, solve_left
    sage: rows = [[QQ(1), QQ(2)], [QQ(2), QQ(4)]]
    sage: left_kernel(rows, QQ(0)), solve_left(rows, [QQ(3), QQ(6)], QQ(0))
    ([[-2, 1]], [3, 0])
"""

from collections.abc import Callable, Sequence
from typing import Generic

from .._sage import QQ, matrix
from ..protocols import Entry, Field, Polynomial, Scalar, Vector
from . import towers
from .matrices import unit_vector

Rows = Sequence[Sequence[Scalar]]
LARGE = 6  # rows of rational numbers, from which on it pays to hand them to FLINT


def _is_for_flint(A: Sequence[Sequence[Entry]], zero: Entry) -> bool:
    return len(A) >= LARGE and len(A[0]) > 0 and zero.parent() is QQ


class Span(Generic[Entry]):
    """Vectors in echelon form. Entries past ``width`` are carried along, and are never pivots."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.pivots: list[tuple[int, list[Entry]]] = []

    def reduce(self, v: Sequence[Entry]) -> list[Entry]:
        """The vector minus those multiples of the pivots that clear their columns."""
        v = list(v)
        for column, pivot in self.pivots:
            if factor := v[column]:
                v = [a - factor * b if b else a for a, b in zip(v, pivot, strict=True)]
        return v

    def add(self, v: Sequence[Entry]) -> bool:
        """Add the vector, and say whether it is independent of the others."""
        v = self.reduce(v)
        column = next((k for k in range(self.width) if v[k]), None)
        if column is not None:
            inverse = ~v[column]
            self.pivots.append((column, [a * inverse if a else a for a in v]))
        return column is not None


def independent(rows: Rows) -> list[int]:
    """The indices of the rows that are no combination of earlier ones."""
    span = Span[Scalar](len(rows[0]) if rows else 0)
    return [k for k, row in enumerate(rows) if span.add(row)]


def echelon_from_the_right(vectors: Rows) -> dict[int, list[Scalar]]:
    """The reduced basis of their span, by the place of each row's last entry, which is 1."""
    span = Span[Scalar](len(vectors[0]) if vectors else 0)
    for v in vectors:
        span.add(v[::-1])
    later = Span[Scalar](span.width)
    for column, pivot in reversed(span.pivots):
        later.pivots.append((column, later.reduce(pivot)))
    return {span.width - 1 - column: pivot[::-1] for column, pivot in later.pivots}


def left_solver(rows: Sequence[Sequence[Entry]], zero: Entry) -> Callable[[Sequence[Entry]], list[Entry] | None]:
    """:func:`solve_left` for one right side after another, with one elimination."""
    span, n = Span[Entry](len(rows[0]) if rows else 0), len(rows)
    for k, row in enumerate(rows):
        span.add([*row, *unit_vector(zero - 1, k, n)])

    def solve(right: Sequence[Entry]) -> list[Entry] | None:
        rest = span.reduce([*right, *[zero] * n])
        return None if any(rest[: len(right)]) else rest[len(right) :]

    return solve


def solve_left(rows: Sequence[Sequence[Entry]], right: Sequence[Entry], zero: Entry) -> list[Entry] | None:
    """Coefficients that combine the ``rows`` to ``right``, if there are any."""
    return left_solver(rows, zero)(right)


def left_kernel(rows: Sequence[Sequence[Entry]], zero: Entry) -> list[list[Entry]]:
    """A basis of the combinations of the ``rows`` that vanish."""
    span, n, found = Span[Entry](len(rows[0]) if rows else 0), len(rows), []
    for k, row in enumerate(rows):
        rest = span.reduce([*row, *unit_vector(zero + 1, k, n)])
        if not span.add(rest):
            found.append(rest[span.width :])
    return found


def combine(factors: Sequence[Entry], rows: Sequence[Sequence[Entry]], zero: Entry) -> list[Entry]:
    """The vector times the matrix."""
    total = [zero] * len(rows[0])
    for c, row in zip(factors, rows, strict=True):
        if c:
            total = [a + c * b if b else a for a, b in zip(total, row, strict=True)]
    return total


def cramer(rows: Sequence[Vector], rights: Sequence[Vector]) -> tuple[list[Vector], Polynomial] | None:
    """
    The coordinates of the ``rights`` in the square matrix's ``rows``, over its determinant up to sign.

    ``None`` says that the rows are dependent. This is Bareiss's elimination: every division is exact.
    """
    r, system = len(rows), [list(row) for row in zip(*rows, *rights, strict=True)]
    previous, width = rows[0][0].parent().one(), r + len(rights)
    for k in range(r):
        usable = [i for i in range(k, r) if system[i][k]]
        if not usable:
            return None
        best = min(usable, key=lambda i: system[i][k].degree())
        system[k], system[best] = system[best], system[k]
        pivot = system[k]
        for row in system[k + 1 :]:
            row[k + 1 :] = [(pivot[k] * row[j] - row[k] * pivot[j]) // previous for j in range(k + 1, width)]
        previous = pivot[k]
    result = []
    for j in range(r, width):
        solution = [system[-1][j]]
        for k in reversed(range(r - 1)):
            known = sum(a * c for a, c in zip(system[k][k + 1 : r], solution, strict=True))
            solution.insert(0, (system[k][j] * previous - known) // system[k][k])
        result.append(solution)
    return result, previous


def coordinates_in(basis: Sequence[Vector], rights: Sequence[Vector]) -> tuple[list[Vector], Polynomial]:
    """:func:`cramer` for rows that are known to be independent."""
    if (found := cramer(basis, rights)) is None:
        raise ArithmeticError("a basis has dependent elements; please report this as a bug")
    return found


def minus_scalar(A: Sequence[Sequence[Entry]], e: Scalar | int) -> list[list[Entry]]:
    """The square matrix A - e."""
    return [[c - e if i == j else c for j, c in enumerate(row)] for i, row in enumerate(A)]


def value_at_matrix(f: Polynomial, A: Rows, zero: Scalar) -> list[list[Scalar]]:
    """f(A), for a monic f, by Horner's rule."""
    *lower, second, _ = f.list()
    result = minus_scalar(A, -second)
    for c in reversed(lower):
        result = minus_scalar([combine(row, A, zero) for row in result], -c)
    return result


def characteristic_factors(A: Rows, field: Field) -> dict[Polynomial, int]:
    """The irreducible factors of the characteristic polynomial with their multiplicities, from chains v, vA, ..."""
    if len(A) == 1:
        return {towers.polynomials_over(field)([-A[0][0], 1]): 1}
    if _is_for_flint(A, field.zero()):
        return dict(towers.factor(towers.polynomials_over(QQ)(matrix(QQ, A).charpoly(algorithm="flint").list())))
    factors: dict[Polynomial, int] = {}
    r, zero, ring = len(A), field.zero(), towers.polynomials_over(field)
    span = Span[Scalar](r)
    for k in range(r):
        v, start = unit_vector(field.one(), k, r), len(span.pivots)
        # Behind v stands the polynomial in A that gives it, modulo the earlier chains.
        v = span.reduce([*v, *[zero] * (r + 1)])[:r] + [field.one()] + [zero] * r
        while span.add(v):
            v = span.pivots[-1][1]
            v = span.reduce([*combine(v[:r], A, zero), zero, *v[r:-1]])
        if len(span.pivots) > start:
            for f, m in towers.factor(ring(v[r:])):
                factors[f] = factors.get(f, 0) + m
        span.pivots = [(column, pivot[:r] + [zero] * (r + 1)) for column, pivot in span.pivots]
    return factors


def generalized_eigenvectors(A: Rows, field: Field) -> list[list[Scalar]]:
    """A basis from the left kernels of f(A), f(A)^2, ... for each irreducible factor f; simple eigenvalues first."""
    found, zero = [], field.zero()
    for f, m in sorted(characteristic_factors(A, field).items(), key=lambda factor: factor[0].degree() * factor[1]):
        power = nilpotent = value_at_matrix(f, A, zero)
        for k in range(m):
            power = [combine(row, nilpotent, zero) for row in power] if k else power
            found += left_kernel(power, zero)
    return found if len(found) == len(A) else [found[k] for k in independent(found)]


def transposed(A: Sequence[Sequence[Entry]]) -> list[list[Entry]]:
    """The columns as rows."""
    return [list(column) for column in zip(*A, strict=True)]


def divide_right(
    rights: Sequence[Sequence[Entry]], A: Sequence[Sequence[Entry]], zero: Entry
) -> list[list[Entry]] | None:
    """The ``rights`` times the inverse of the square matrix ``A``; ``None`` if that is singular."""
    if _is_for_flint(A, zero):
        try:
            return [row.list() for row in matrix(QQ, len(rights), len(A), rights) * ~matrix(QQ, A)]
        except ZeroDivisionError:
            return None
    span, n = Span[Entry](len(A)), len(A)
    if not all(span.add([*row, *unit_vector(zero - 1, k, n)]) for k, row in enumerate(A)):
        return None
    return [span.reduce([*row, *[zero] * n])[n:] for row in rights]

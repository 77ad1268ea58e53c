"""Taking eps out of the residues, by a change of basis that is free of x.

It takes the matrices R(eps) that span the residues over eps. It gives a number mu and an invertible C with R(eps) C = C
R(mu) for all of them (Lee, arXiv 1411.0911). These are linear equations in the entries of C. They are first solved with
numbers for eps and the parameters, and modulo a prime, which shows the few entries and equations that matter. Only
those are solved exactly, and then all the equations are checked.

A failure at a few values of mu proves nothing. The following criterion is a proof: C exists exactly if one X solves
dR/deps = X R - R X for all R.

EXAMPLES::

    sage: from ore_integral.gauge.constant import constant_form
    sage: eps = QQ["eps"].fraction_field().gen()
    sage: constant_form([[{}, {0: eps}]], eps)
    (1, [{0: 1}, {1: eps}])
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from .._sage import GF, QQ, ZZ
from ..fields.points import PRIME, points
from ..protocols import Field, Scalar
from .blocks import joint_pattern, reachable
from .functions import at_integer, derivative
from .sparse import Equations, SparseMatrix, SparseRow, divide_left, mapped, product

Pair = tuple[SparseMatrix, SparseMatrix]  # R(eps) and R(mu)
TRIES = 3  # values of mu, before the existence of C is decided
RIGHT_SIDE = -1  # the unknown whose value is 1


def _equations(R: SparseMatrix, A: SparseMatrix, unknowns: Sequence[SparseRow], i: int) -> dict[int, SparseRow]:
    """Row i of R C - C A, by column, where ``unknowns[i][j]`` is the number of an entry of C that may not be 0."""
    row: dict[int, SparseRow] = {}
    for k, c in R[i].items():
        for j, unknown in unknowns[k].items():
            row.setdefault(j, {})[unknown] = c
    for k, unknown in unknowns[i].items():
        for j, c in A[k].items():
            equation = row.setdefault(j, {})
            if value := equation.pop(unknown) - c if unknown in equation else -c:
                equation[unknown] = value
    return row


def _numbered(pattern: Sequence[set[int]], order: Sequence[int]) -> SparseMatrix:
    """Numbers for the entries. The diagonal comes first, so that its entries are the ones that stay free."""
    rank = {i: position for position, i in enumerate(order)}
    unknowns, numbers = [{i: rank[i]} for i in range(len(order))], count(len(order))
    for i in order:
        unknowns[i] |= {j: next(numbers) for j in sorted(pattern[i] - {i}, key=rank.__getitem__, reverse=True)}
    return unknowns


def _solutions(pairs: Sequence[Pair], unknowns: SparseMatrix, order: Sequence[int]) -> Equations:
    equations = Equations()
    for i in order:
        rows = [equation for R, A in pairs for equation in _equations(R, A, unknowns, i).values()]
        for equation in sorted(rows, key=len):
            equations.add(equation)
    return equations


def _matrix_of(equations: Equations, unknowns: SparseMatrix, free: SparseRow, field: Field) -> SparseMatrix:
    return mapped(unknowns, lambda unknown: field(equations.value(unknown, free)))


def _dependencies(matrices: Sequence[SparseMatrix]) -> tuple[list[set[int]], list[int]]:
    """The rows on which each row depends, and an order of the rows from the top of the triangle down."""
    needs = reachable(joint_pattern(matrices))
    return needs, sorted(range(len(needs)), key=lambda i: len(needs[i]))


def _choices(equations: Equations, unknowns: SparseMatrix) -> Iterator[SparseRow]:
    """Values for the free unknowns: as in the identity, and then ever more general."""
    free = [unknown for row in unknowns for unknown in row.values() if unknown not in equations.solved]
    yield {unknown: 1 for unknown in free if unknown < len(unknowns)}
    for size in (2, 10, 1000):
        yield dict(zip(free, map(int, next(points(QQ, len(free), size))), strict=True))


def _at_point(
    numeric: Sequence[Pair], pattern: Sequence[set[int]], order: Sequence[int], numbers: Field
) -> tuple[SparseMatrix, SparseRow] | None:
    """The unknowns that are not 0 in an invertible solution within the ``pattern``, and the free values."""
    unknowns = _numbered(pattern, order)
    equations = _solutions(numeric, unknowns, order)
    for free in _choices(equations, unknowns):
        C = _matrix_of(equations, unknowns, free, numbers)
        if _is_invertible(C):
            return [{j: row[j] for j in values} for row, values in zip(unknowns, C, strict=True)], free
    return None


def _is_invertible(C: SparseMatrix) -> bool:
    return divide_left(C, [{}] * len(C)) is not None


def _exact_equations(
    pairs: Sequence[Pair], numeric: Sequence[Pair], support: SparseMatrix, order: Sequence[int]
) -> Equations:
    """The equations for C, but only those that were independent of the earlier ones when numbers were put in."""
    at_point, exact = Equations(), Equations()
    for i in order:
        rows = [
            (equation, k, j) for k, pair in enumerate(numeric) for j, equation in _equations(*pair, support, i).items()
        ]
        needed = [(k, j) for equation, k, j in sorted(rows, key=lambda row: len(row[0])) if at_point.add(equation)]
        by_matrix = {k: _equations(*pairs[k], support, i) for k in {k for k, _ in needed}}
        for k, j in needed:
            exact.add(by_matrix[k][j])
    return exact


def _patterns(pairs: Sequence[Pair], triangular: list[set[int]]) -> Iterator[list[set[int]]]:
    """Where C may have entries, from few to all. In a block that is free of eps, a multiple of 1 often does."""
    blocks = [{j for j in row if i in triangular[j]} for i, row in enumerate(triangular)]
    varying = {i for R, A in pairs for i, block in enumerate(blocks) for j in block if R[i].get(j) != A[i].get(j)}
    fewest = [
        row if block & varying else row - block | {i}
        for i, (row, block) in enumerate(zip(triangular, blocks, strict=True))
    ]
    yield from [fewest] if fewest != triangular else []
    yield triangular
    yield [set(range(len(triangular)))] * len(triangular)


def _attempt(matrices: Sequence[SparseMatrix], eps: Scalar, mu: int) -> SparseMatrix | None:
    """An invertible C, if one is found. It is exact, and as triangular as they are where that is possible."""
    K = eps.parent()
    numbers = GF(ZZ(PRIME - 1000 * abs(mu)).previous_prime()) if K.base_ring() is QQ else K.base_ring()
    triangular, order = _dependencies(matrices)
    point = next(points(K.base_ring(), K.ngens(), 1000 * abs(mu), seed=mu))

    def number(c: Scalar) -> Scalar:
        return numbers(c.numerator()(*point)) / numbers(c.denominator()(*point))

    try:
        pairs = [(R, mapped(R, lambda c: at_integer(c, eps, mu))) for R in matrices]
        numeric = [(mapped(R, number), mapped(A, number)) for R, A in pairs]
        solutions = (_at_point(numeric, pattern, order, numbers) for pattern in _patterns(numeric, triangular))
        if not (found := next(filter(None, solutions), None)):
            return None
        support, values = found
        C = _matrix_of(_exact_equations(pairs, numeric, support, order), support, values, K)
        is_invertible = _is_invertible(mapped(C, number))
    except ZeroDivisionError:  # the point is unlucky
        return None
    return C if is_invertible and all(product(R, C) == product(C, A) for R, A in pairs) else None


def first_obstacle(matrices: Sequence[SparseMatrix], eps: Scalar) -> tuple[int, int] | None:
    """The matrix and the row at which dR/deps = X R - R X turns out to have no solution; ``None`` if it has one."""
    size, order = len(matrices[0]), _dependencies(matrices)[1]
    unknowns, equations = _numbered([set(order)] * size, order), Equations()
    for i in order:
        for k, R in enumerate(matrices):
            row = _equations(R, R, unknowns, i)
            for j, c in mapped([R[i]], lambda c: derivative(c, eps))[0].items():
                row.setdefault(j, {})[RIGHT_SIDE] = c
            for equation in sorted(row.values(), key=len):
                equations.add(equation)
            if RIGHT_SIDE in equations.solved:
                return k, i
    return None


class NotConstantError(Exception):
    """No C exists; ``args`` are the matrix and the row that show it."""


def _plain_values(matrices: Sequence[SparseMatrix], eps: Scalar) -> Iterator[int]:
    """The small integers at which no entry has a pole or a zero; nearly all unlucky values are among the others."""
    parts = [f for R in matrices for row in R for c in row.values() for f in (c.numerator(), c.denominator())]
    parts = [f for f in parts if not f.is_constant()]
    for mu in (sign * n for n in count(1) for sign in (1, -1)):
        value = eps.parent().base_ring()(mu)
        if all(f(value) if f.parent().ngens() == 1 else f.subs({eps.numerator(): value}) for f in parts):
            yield mu


def constant_form(matrices: Sequence[SparseMatrix], eps: Scalar) -> tuple[int, SparseMatrix]:
    """mu and C for at least one matrix; or a ``NotConstantError``, which is a proof."""
    for tried, mu in enumerate(_plain_values(matrices, eps), 1):
        if C := _attempt(matrices, eps, mu):
            return mu, C
        if tried == TRIES and (obstacle := first_obstacle(matrices, eps)):
            raise NotConstantError(*obstacle)
    raise AssertionError

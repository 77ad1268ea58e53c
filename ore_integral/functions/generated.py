"""The smallest module that holds all the derivatives of a function, which is where a telescoper is sought.

It takes a ``DFiniteFunction``, and gives that module, or an element of it as an operator applied to the function.
Values at a random point show which derivatives are independent. They can only miss some, and each result is checked.

EXAMPLES::

    sage: from ore_integral.functions.generated import generated, in_derivatives
    sage: from ore_integral.operators.integrands import read_function
    sage: f = read_function("sin(t*x)^2 - cos(t*x)^2", "x", "t")
    sage: f.rank, generated(f).rank
    (3, 2)
    sage: in_derivatives(f, f.derivative(2, 0))
    {(0, 0): -4*t^2}
"""

import random
from collections.abc import Iterator, Sequence
from itertools import count

from .._sage import GF, QQ, Fraction, PolynomialRing, Scalar, Vector
from ..fields.linear import Span, coordinates_in, transposed
from ..fields.matrices import plus, scaled, times
from ..quotient.annihilator import PRIME
from .dfinite import DFiniteFunction, Fractions, T, X

Step = tuple[int, int]  # the i and j of Dx^i Dt^j f


def _point(function: DFiniteFunction, seed: int) -> list[Scalar]:
    choices = random.Random(seed)
    return [function.field.base_ring()(QQ(choices.randrange(100, 1000 << seed))) for _ in function.field.gens()]


def _staircase(function: DFiniteFunction, point: Sequence[Scalar], span: Span) -> Iterator[Step]:
    """Low derivatives that are independent at the ``point``. Their values are added to the ``span``."""
    queue = [(0, 0)]
    for i, j in queue:
        if len(span.pivots) < function.rank and span.add([c(*point) for c in function.derivative(i, j).rows[0]]):
            yield i, j
            queue += [step for step in ((i + 1, j), (i, j + 1)) if step not in queue]


def least_rank(function: DFiniteFunction) -> int:
    """A quick lower bound for the rank of the module: that of the derivatives by x, at a point and modulo a prime."""
    (N, e), (*values, point), K = function.connections[X], _point(function, 0), function.field.base_ring()
    exact = PolynomialRing(K, "x")
    rows = [[exact(c(*values, exact.gen())) if c else exact.zero() for c in row] for row in [*N, *function.f.rows, [e]]]
    if K is QQ and all(c.denominator() % PRIME for row in rows for c in row):
        K = GF(PRIME)
        ring = PolynomialRing(K, "x")
        rows = [[ring(c.list()) for c in row] for row in rows]
    *N, v, (e,) = rows
    span, point = Span(function.rank), K(point)
    # e D spans what D spans, and needs no denominator.
    while e and len(span.pivots) < function.rank and span.add([c(point) for c in v]):
        (v,) = plus([[c.derivative() * e for c in v]], times([v], N))
    return len(span.pivots)


def _restricted(function: DFiniteFunction, rows: Sequence[Vector], columns: Sequence[int]) -> DFiniteFunction | None:
    """The span of ``rows``, in the basis that is the identity in the ``columns``, if it is a module with f."""
    by_column = transposed(rows)
    solved, determinant = coordinates_in([by_column[j] for j in columns], by_column)
    basis = Fractions(transposed(solved), determinant).reduced()
    parts = [function.differentiate(basis, X), function.differentiate(basis, T), function.f]
    if any(times(v.columns(columns).rows, basis.rows) != scaled(v.rows, basis.denominator) for v in parts):
        return None
    return DFiniteFunction(function.field, *(v.columns(columns).reduced() for v in parts))


def generated(function: DFiniteFunction) -> DFiniteFunction:
    """The module that f generates. For 0 that has no basis, so any module stands in."""
    if not any(function.f.rows[0]) or (function.rank > 4 and least_rank(function) == function.rank):
        return function
    for seed in count():
        span = Span(function.rank)
        rows = [function.derivative(*step).rows[0] for step in _staircase(function, _point(function, seed), span)]
        if len(rows) == function.rank:
            return function
        if rows and (submodule := _restricted(function, rows, [column for column, _ in span.pivots])):
            return submodule
    raise AssertionError


def in_derivatives(function: DFiniteFunction, g: Fractions, seed: int = 0) -> dict[Step, Fraction] | None:
    """The operator G with g = G f, from as few derivatives as will do. ``None`` if this ``seed`` finds none."""
    if not any(g.rows[0]):
        return {}
    point, span, steps = _point(function, seed), Span(function.rank), []
    value = [c(*point) for c in g.rows[0]]
    for step in _staircase(function, point, span):
        steps.append(step)
        if any(span.reduce(value)):
            continue
        basis, columns = [function.derivative(*step).reduced() for step in steps], [j for j, _ in span.pivots]
        (solved,), determinant = coordinates_in([v.columns(columns).rows[0] for v in basis], g.columns(columns).rows)
        if len(steps) == function.rank or times([solved], [v.rows[0] for v in basis]) == scaled(g.rows, determinant):
            bottom = determinant * g.denominator
            return {step: c * v.denominator / bottom for step, c, v in zip(steps, solved, basis, strict=True) if c}
    return None

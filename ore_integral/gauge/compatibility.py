"""Whether the matrices of a system in several variables fit together: d/dy M_x + M_x M_y is symmetric in x and y.

To multiply that out takes longer than to find the epsilon form. But a mismatch shows at one point. And a gauge
transformation keeps the property, so it is proved at the end, for the short matrices of the epsilon form.

EXAMPLES::

    sage: from ore_integral import epsilon_form
    sage: epsilon_form(["{{eps/(x + y)}}", "{{eps/y}}"], ["x", "y"], "eps")
    Traceback (most recent call last):
    ...
    ValueError: the matrices for x and y are not compatible: the mixed derivatives differ in row 1, column 1
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from math import prod

from ..fields.constants import indeterminate
from ..fields.points import points
from ..protocols import Field, Flat, Fraction, Scalar
from .functions import derivative
from .letters import NotDlogError, dlog_terms
from .sparse import Equations, SparseMatrix, SparseRow, commutator, difference, mapped
from .terms import Term, by_monomials


def derivative_by(field: Field, A: SparseMatrix, name: str) -> SparseMatrix:
    """The derivative of a matrix by the named variable."""
    return mapped(A, partial(derivative, name=indeterminate(field, name)))


def _mismatch(
    values: Sequence[SparseMatrix], variables: Sequence[str], derivative_of: Callable[[int, str], SparseMatrix]
) -> str | None:
    for (k, x), (n, y) in combinations(enumerate(variables), 2):
        derivatives = difference(derivative_of(n, x), derivative_of(k, y))
        for i, row in enumerate(difference(commutator(values[k], values[n]), derivatives)):
            if row:
                where = f"row {i + 1}, column {min(row) + 1}"
                return f"the matrices for {x} and {y} are not compatible: the mixed derivatives differ in {where}"
    return None


def mismatch(field: Field, matrices: Sequence[SparseMatrix], variables: Sequence[str]) -> str | None:
    """Where the mixed derivatives differ, as a message."""
    return _mismatch(matrices, variables, lambda k, x: derivative_by(field, matrices[k], x))


def mismatch_at_a_point(field: Field, matrices: Sequence[SparseMatrix], variables: Sequence[str]) -> str | None:
    """The same at one point. A message is a proof, and ``None`` is not."""
    denominators = {c.denominator() for M in matrices for row in M for c in row.values()}
    candidates = points(field.base_ring(), field.ngens(), 10**6)
    point = next(point for point in candidates if all(f(*point) for f in denominators))

    def value(c: Fraction) -> Scalar:
        return c.numerator()(*point) / c.denominator()(*point)

    def slope(c: Fraction, z: Flat) -> Scalar:
        top, below = c.numerator(), c.denominator()
        return (top.derivative(z)(*point) - value(c) * below.derivative(z)(*point)) / below(*point)

    return _mismatch(
        [mapped(M, value) for M in matrices],
        variables,
        lambda k, x: mapped(matrices[k], partial(slope, z=indeterminate(field.ring(), x))),
    )


def _vanishes(relation: SparseRow, pairs: Sequence[tuple[Term, Term]], field: Field) -> bool:
    """Whether the sum of ``relation[k]`` times the exterior product of the two one-forms of ``pairs[k]`` is 0."""
    letters = {term.below for k in relation for term in pairs[k]}
    for u, v in combinations(range(len(pairs[0][0].tops)), 2):
        total = field.zero()
        for k, c in relation.items():
            f, g = pairs[k]
            wedge = f.tops[u] * g.tops[v] - f.tops[v] * g.tops[u]
            total += field(c.numerator() * prod(letters - {f.below, g.below}, start=wedge), c.denominator())
        if total:
            return False
    return True


def _commutators_cancel(field: Field, terms: Sequence[Term]) -> bool:
    """
    Whether a sum of constant matrices A_f times dlog f is compatible.

    Each dlog f is closed. So the condition is that the [A_f, A_g] dlog f ^ dlog g add up to 0, over all pairs of
    letters. Each entry asks for one linear relation among these exterior products. In echelon form the relations are
    few, and each has few letters.
    """
    pairs, entries = list(combinations(terms, 2)), dict[tuple[int, int], SparseRow]()
    for k, (f, g) in enumerate(pairs):
        for i, row in enumerate(commutator(f.A, g.A)):
            for j, c in row.items():
                entries.setdefault((i, j), {})[k] = c
    relations = Equations()
    for entry in sorted(entries.values(), key=len):
        relations.add(entry)
    return all(_vanishes(others | {k: -field.one()}, pairs, field) for k, others in relations.solved.items())


def compatible_terms(field: Field, forms: Sequence[SparseMatrix], variables: Sequence[str]) -> list[Term] | None:
    """Fuchsian forms as one sum, if it is proved that they are compatible; ``None`` proves that they are not."""
    with suppress(NotDlogError):
        terms = dlog_terms(field, forms, variables)
        return terms if _commutators_cancel(field, terms) else None
    return None if mismatch(field, forms, variables) else by_monomials(field, forms, variables)

"""The square roots that would cure all the half-integer exponents of a system.

It takes the matrices, and gives one radicand for each diagonal block with such exponents: the product of their places,
in all the variables. Its root is branched at each of them.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: from ore_integral.gauge.radicands import radicands
    sage: matrices, field, *_ = read_system("{{1/(2*x) + 1/(2*x - 1), 0}, {eps, x/(x^2 + 1)}}", "x", "eps")
    sage: radicands(field, matrices, ["x"], "eps")
    [[x, 2*x - 1], [x^2 + 1]]
"""

from collections.abc import Mapping, Sequence

from ..errors import NoEpsilonFormError
from ..fields.constants import indeterminate
from ..fields.fractions import with_coprime_integers
from ..protocols import Field, Flat
from .blocks import diagonal_blocks, joint_pattern
from .covers import letter_of
from .letters import simplest_first
from .normalising import check_exponents_of_matrix
from .obstacles import HalfIntegersError, Points
from .sparse import SparseMatrix


def _in_one_variable(points: Points, x: Flat, field: Field) -> list[set[Flat]]:
    """The letters of each radicand. One of even degree is not branched at infinity, so it may have to be split."""
    letters = [with_coprime_integers(letter_of(p, field)) for p in points if p is not None]
    if None not in points or sum(f.degree(x) for f in letters) % 2:
        return [set(letters)]
    odd = next((f for f in letters if f.degree(x) % 2), x)
    return [set(letters) - {odd}, {odd}]


def _half_integers(field: Field, M: SparseMatrix, x: str, eps: str) -> Mapping[tuple[int, ...], Points]:
    """The points with half-integer exponents, by the rows of their block; none beside a fault that no root cures."""
    try:
        check_exponents_of_matrix(field, M, x, eps)
    except NoEpsilonFormError as error:
        return error.points if isinstance(error, HalfIntegersError) else {}
    return {}


def radicands(
    field: Field,
    matrices: Sequence[SparseMatrix],
    variables: Sequence[str],
    eps: str,
    known: HalfIntegersError | None = None,
) -> list[list[Flat]]:
    """The factors of each radicand. The exponents of one variable may be ``known``."""
    block_of = {i: rows[0] for rows in diagonal_blocks(joint_pattern(matrices)) for i in rows}
    found: dict[int, list[set[Flat]]] = {}
    for k, (M, name) in enumerate(zip(matrices, variables, strict=True)):
        x = indeterminate(field.ring(), name)
        of_blocks = (
            known.points if known and known.line.ring.variable_name() == name else _half_integers(field, M, name, eps)
        )
        for rows, points in of_blocks.items():
            products = found.setdefault(block_of[rows[0]], [])
            for new in _in_one_variable(points, x, field):
                _merge(products, new, x, variables[:k])
    products = [product for rows in sorted(found) for product in found[rows] if product]
    ordered = [sorted(product, key=simplest_first) for product in products]
    return [product for k, product in enumerate(ordered) if product not in ordered[:k]]


def _merge(products: list[set[Flat]], new: set[Flat], x: Flat, earlier: Sequence[str]) -> None:
    """A product from an earlier variable lacks the letters that are free of that variable, and gets them now."""
    free = {f for f in new if not any(f.degree(indeterminate(f.parent(), name)) for name in earlier)}
    for product in products if earlier else ():
        if {f for f in product if f.degree(x)} == new - free:
            product |= free
            return
    products.append(new)

"""The product of two matrices of cleared polynomials with one parameter, by Kronecker's substitution.

With a high power of the parameter for x, FLINT multiplies two entries in one call, and not coefficient by coefficient.

EXAMPLES::

    sage: from ore_integral.fields.representations import clear, restore
    sage: from ore_integral.gauge.products import product_of_cleared
    sage: K.<eps> = FractionField(QQ["eps"]); R.<x> = K[]
    sage: A = [{j: clear(x - i*j/(3*eps)) for j in range(6)} for i in range(6)]
    sage: restore(product_of_cleared(A, dict(enumerate(A)))[1][1]) == sum((x - k/(3*eps))^2 for k in range(6))
    True
"""

from collections.abc import Mapping, Sequence

from .._sage import QQ
from ..fields.cleared import common_bottom
from ..fields.representations import is_cleared
from ..protocols import Cleared, Flat, Nested
from .sparse import SparseMatrix, SparseRow, mapped, mapped_row, product

DENSE = 2  # products for each entry of the two matrices, from which on it pays to pack them


def _degree_in_parameter(entries: Sequence[Cleared], bottom: Flat) -> int:
    """That of their numerators over this ``bottom``."""
    return bottom.degree() + max(a.degree() - c.bottom.degree() for c in entries for a in c.top.list())


def _packed(c: Cleared, bottom: Flat, width: int) -> Flat:
    total = bottom.parent().zero()
    for a in reversed(c.top.list()):
        total = (total << width) + a
    return total if bottom == c.bottom else total * (bottom // c.bottom)


def product_of_cleared(A: SparseMatrix, B: Mapping[int, SparseRow]) -> SparseMatrix:
    """A B. Where the substitution would not pay, it is the plain product."""
    B = {k: B[k] for row in A for k in row}
    of_A, of_B = ([c for row in rows for c in row.values()] for rows in (A, B.values()))
    if sum(len(B[k]) for row in A for k in row) <= DENSE * (len(of_A) + len(of_B)) or not is_cleared(of_A[0]):
        return product(A, B)
    ring = of_A[0].ring
    if ring.inner.ngens() > 1 or ring.inner.base_ring() is not QQ:
        return product(A, B)
    left, right = common_bottom(of_A), common_bottom(of_B)
    width, bottom = _degree_in_parameter(of_A, left) + _degree_in_parameter(of_B, right) + 1, left * right

    def unpacked(f: Nested) -> Cleared:
        return ring.quotient([(f >> k).truncate(width) for k in range(0, f.degree() + 1, width)], bottom)

    packed = {k: mapped_row(row, lambda c: _packed(c, right, width)) for k, row in B.items()}
    return mapped(product(mapped(A, lambda c: _packed(c, left, width)), packed), unpacked)

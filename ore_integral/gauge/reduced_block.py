"""A basis in which the constant matrices of one diagonal block have small entries.

It takes square matrices over QQ. Their denominators go away in a basis of a lattice that they keep. Their size is
bounded in a quadratic form Q in which the sum of the Q(A v) is a fixed multiple of Q(v); that is Perron's eigenvector
of the map from Q to the sum of the A^t Q A, and powers of the map tend to it. LLL then gives a basis of the lattice
that is nearly orthogonal in that form. Any basis is right, so no step needs a proof.

EXAMPLES::

    sage: from ore_integral.gauge.reduced_block import short_basis
    sage: W = matrix(QQ, [[1009, 7/13], [12345, 2]])
    sage: matrices = [~W * matrix(A) * W for A in ([[1, 0], [0, -1]], [[0, 1], [1, 1]])]
    sage: B = short_basis(matrices)
    sage: max(A.height() for A in matrices) > 10^9, max((~B * A * B).height() for A in matrices) <= 2
    (True, True)
"""

from collections.abc import Iterable, Sequence
from typing import Any

from .._sage import QQ, ZZ, lcm, matrix, pari
from ..protocols import Scalar

Dense = Any  # a matrix of numbers, of Sage or of PARI
STEPS = 6  # of the map, between two calls of LLL


def length_of(numbers: Iterable[Scalar]) -> int:
    """How long these rational numbers look. A few long ones count for more than many short ones."""
    return sum((c.numerator() * c.denominator()).nbits() ** 2 for c in numbers if c)


def _length(matrices: Sequence[Dense]) -> int:
    return length_of(c for A in matrices for c in A.list())


def _as_sage(A: Dense) -> Dense:
    return matrix(QQ, [[QQ(c) for c in column] for column in A]).transpose()


def _kept_lattice(matrices: Sequence[Dense]) -> Dense:
    """Columns that span a lattice which small multiples of the matrices keep."""
    size = matrices[0].nrows()
    scale = lcm([A.charpoly(algorithm="flint").denominator().radical() for A in matrices])
    for _ in range(size + 2):
        basis, moved = matrix.identity(QQ, size), [A * scale for A in matrices]
        for _ in range(2 * size):
            if (denominator := lcm([A.denominator() for A in moved])) == 1:
                return basis
            images = pari.matconcat([pari(A * denominator) for A in moved])
            step = _as_sage(images.mathnfmodid(denominator)) / denominator
            basis, moved = basis * step, [~step * A * step for A in moved]
        scale *= denominator  # the trace of some product has these primes below
    return basis


def _nearly_orthogonal(matrices: Sequence[Dense]) -> Dense:
    """A unimodular matrix."""
    form, scale = matrix.identity(ZZ, matrices[0].nrows()), lcm([A.denominator() for A in matrices])
    integral = [(A * scale).change_ring(ZZ) for A in matrices]
    for _ in range(STEPS):
        form += sum(A.transpose() * form * A for A in integral)
    return _as_sage(pari(form).qflllgram())


def short_basis(matrices: Sequence[Dense]) -> Dense:
    """The B for which the B^-1 A B are the shortest that are found."""
    best, least = matrix.identity(QQ, matrices[0].nrows()), _length(matrices)
    basis, before = _kept_lattice(matrices), None
    while True:
        basis *= _nearly_orthogonal([~basis * A * basis for A in matrices])
        length = _length([~basis * A * basis for A in matrices])
        if length < least:
            best, least = basis, length
        if before is not None and length >= before:
            return best
        before = length

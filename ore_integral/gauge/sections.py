"""The epsilon form of a diagonal block over QQ, in which eps is a number, by linear algebra modulo primes.

It takes a block with its lattices. A column t of T is a *section*: at each place, its product with any element of the
lattice has no pole. The lattices bound the denominator and the degree of t, so these are linear conditions on a few
coefficients. Any basis of their solutions has long numbers, but one has short ones: an eigenvector of a residue that is
alone in its eigenspace, with its images under the residues over eps. Only that one is brought back from the primes.

What it gives is a guess, which ``sampling`` proves.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: from ore_integral.gauge.diagonal import Block
    sage: from ore_integral.gauge.line import Line
    sage: from ore_integral.gauge.sampling import NEAR_ZERO
    sage: from ore_integral.gauge.sections import guessed_form
    sage: (M,), field, *_ = read_system("{{(2 + 3/10^20)/x}}", "x")
    sage: block = Block.of(Line(field, "x"), M, [0])
    sage: block.iota = NEAR_ZERO
    sage: T, S = guessed_form(block, 1/10^20, 80)
    sage: T.rows, S.rows  # S is 3 eps/x
    ([{0: x^2}], [{0: 3}])
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from .._sage import QQ, ZZ, matrix, pari
from ..fields.division import reconstruct
from ..fields.polynomials import lagrange_weight
from ..lattices.lattice import LocalLattice
from ..protocols import Nested, Operand, Scalar, Vector
from .diagonal import Block
from .line import Vectors
from .reduced_block import Dense

DEGREE = 100  # of T in eps, up to which it is sought


def _conditions(lattice: LocalLattice, pole: int, degree: int) -> Iterator[list[list[Scalar]]]:
    """
    The linear conditions at the place p for a section whose entries are polynomials of this ``degree`` over p^``pole``.

    In a condition, item [k][j] is the factor of the coefficient of x^k in entry j.
    """
    p, size = lattice.polynomial, len(lattice.valuations)
    for k, row in map(lattice.row, range(size)):
        if pole > k:
            modulus, remainders = p ** (pole - k), []
            row = [*row, *[p.parent().zero()] * (size - len(row))]
            for _ in range(degree + 1):
                remainders.append([c % modulus for c in row])
                row = [c << 1 for c in remainders[-1]]
            yield from ([[c[n] for c in part] for part in remainders] for n in range(modulus.degree()))


def _matrix(rows: Sequence[Sequence[Operand]]) -> Dense:
    return pari(matrix(QQ, rows))


def _value_at(coefficients: Sequence[Dense], a: Scalar) -> Dense:
    return sum(A * a**k for k, A in enumerate(coefficients))


def _images(v: Dense, generators: Sequence[Dense]) -> Dense:
    """Columns that are a basis of the least subspace that holds the column v and that the generators keep."""
    basis, done = v, 0
    while done < len(basis) < v.nrows():
        new = pari.matconcat([basis, *(A * basis[k] for k in range(done, len(basis)) for A in generators)])
        basis, done = new.vecextract(new.matindexrank()[1]), len(basis)
    return basis


class _Sections:
    """The conditions on the columns of T, which have this ``degree`` over the places to these ``powers``."""

    def __init__(self, block: Block, eps: Scalar) -> None:
        self.block, self.eps, self.size, line = block, eps, block.size, block.line
        self.powers = +Counter({i: found.lattice.conductors[-1] for i, found in block.lattices.items()})
        self.singular = Counter(i for i, found in block.lattices.items() if found.is_singular)
        self.q, self.e = line.product(self.powers), line.product(self.singular)
        self.degree = self.q.degree() + (pole := block.at_infinity.lattice.conductors[-1])
        conditions = [part[::-1] for part in _conditions(block.at_infinity.lattice, pole, self.degree)]
        for i, found in block.lattices.items():
            conditions += _conditions(found.lattice, self.powers[i], self.degree)
        rows = [[c for part in condition for c in part] for condition in conditions]
        self.conditions = _matrix(rows or [[0] * self._width])
        N, e = block.connection
        self._values = {  # of M + q'/q, which acts on the numerator of T
            a: _matrix([[c(a) for c in row] for row in N]) / e(a) + self.q.derivative()(a) / self.q(a)
            for a in map(QQ, islice(block.ordinary_points(), self.e.degree()))
        }

    @property
    def _width(self) -> int:
        return max(self.degree + 1, 0) * self.size

    @cached_property
    def _weights(self) -> dict[Scalar, Nested]:
        """By Lagrange's formula, the numerator of S/eps over e is the sum of these times the S(a)."""
        return {a: lagrange_weight(a, self._values, self.e.parent()) * (self.e(a) / self.eps) for a in self._values}

    def _numerator_of_form(self, T: Sequence[Dense], one: Scalar) -> list[Dense]:
        """The coefficients of the numerator of S/eps, from those of T."""
        total = [0 * T[0]] * self.e.degree()
        for a, M in self._values.items():
            value = _value_at(T, a)
            derivative = _value_at([A * k for k, A in enumerate(T) if k] or [0 * T[0]], a)
            S = pari.matsolve(value, M * one * value - derivative)
            total = [A + S * c for A, c in zip(total, self._weights[a].list(), strict=True)]
        return total

    def _constant_basis(self, S: Sequence[Dense]) -> Dense | None:
        """A basis that an eigenvector spans; or the dual of one that an eigenvector of the transposes spans."""
        block, starts = self.block, [(-S[-1], self.block.at_infinity.exponents)]
        for i in (i for i in self.singular if block.line.places[i].degree == 1):
            root = -block.line.moduli[i][0]
            residue = _value_at(S, root) / self.e.derivative()(root)
            starts.append((residue, block.lattices[i].exponents))
        eigenvalues = [
            (m, -f[0], k) for k, (_, found) in enumerate(starts) for f, m in found.items() if f.degree() == 1
        ]
        for _, value, k in sorted(eigenvalues):
            singular = starts[k][0] - value / self.eps
            if len(v := singular.matker()) == 1:
                if len(W := _images(v, S)) == self.size:
                    return W
                if len(W := _images(singular.mattranspose().matker(), [A.mattranspose() for A in S])) == self.size:
                    return W.mattranspose() ** -1
        return None

    def modulo(self, prime: Scalar) -> tuple[Dense, Dense] | None:
        """The coefficients of the numerators of T and of S/eps, side by side. The first entry of T is 1."""
        one, size = pari(1).Mod(prime), self.size
        if len(kernel := (self.conditions * one).matker()) != size:
            return None
        everything = pari(list(range(1, size + 1)))
        T = [kernel.vecextract(everything + pari([k] * size), everything) * one for k in range(0, self._width, size)]
        if any(_value_at(T, a).matrank() < size for a in self._values):
            return None  # the splitting type is not 0
        S = self._numerator_of_form(T, one)
        if not S or (W := self._constant_basis(S)) is None:
            return None
        inverse, T = W**-1, pari.matconcat([A * W for A in T])
        return T / next(c for column in T for c in column if c), pari.matconcat([inverse * A * W for A in S])

    def lifted(self, image: Dense, q: Scalar) -> list[Vector] | None:
        """A matrix of polynomials with these coefficients modulo q, if they look small."""
        if (found := reconstruct([ZZ(c) for column in image.lift() for c in column], q)) is None:
            return None
        (entries, denominator), size, ring = found, self.size, self.e.parent()
        return [[ring(entries[j * size + i :: size * size]) / denominator for j in range(size)] for i in range(size)]


def guessed_form(block: Block, eps: Scalar, bits: int) -> tuple[Vectors, Vectors] | None:
    """T, up to a factor, and S/eps; if there is an eigenvector to start from, and S/eps has at most so many bits."""
    sections, prime, q = _Sections(block, eps), ZZ(2) ** 62, ZZ.one()
    images: Sequence[Dense] = ()  # of T and of S, modulo q
    S = None
    while q.nbits() < 2 * (DEGREE if S else 2) * bits + 128:
        prime = prime.next_prime(proof=False)
        if (found := sections.modulo(prime)) is None:
            return None
        images = [old.chinese(new) for old, new in zip(images, found, strict=True)] if images else found
        of_T, of_S = images
        q *= prime
        S = S or sections.lifted(of_S, q)
        if S and (T := sections.lifted(of_T, q)):
            return block.vectors(T, sections.powers), block.vectors(S, sections.singular)
    return None

"""A constant change of basis after which the residues of an epsilon form have small numbers.

It takes the residues, or their ``rational_parts``, and keeps their block triangular form. There are three steps.

1. Each diagonal block gets the basis of ``reduced_block``.
2. Adding E times an earlier block of unknowns to a later one changes the part b of the residues that couples them by
   A E - E A', for their diagonal blocks A and A'. LLL finds the shortest vector of integers among the multiples of all
   these new b.
3. Each block, and then each unknown, is scaled by the power of each prime that makes its rows and columns shortest.

EXAMPLES::

    sage: from ore_integral import epsilon_form
    sage: epsilon_form("{{eps/x, 0}, {eps*(1234567/x + 1001/(3*x + 3)), 0}}", "x", "eps")[0]
    [      eps/x           0]
    [eps/(x + 1)           0]
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .._sage import QQ, lcm, matrix, pari
from ..fields.constants import integer_scale, rationals, terms_of
from ..fields.linear import combine
from ..protocols import Field, Matrix, Scalar
from .blocks import diagonal_blocks, joint_pattern
from .reduced_block import length_of, short_basis
from .sparse import SparseMatrix, add_multiple, divide_left, mapped, product, row_times, sylvester

SMALL = 12  # the height up to which numbers are left as they are
WIDEST = 50  # entries of a coupling, past which LLL would take longer than the epsilon form
MANY = 100  # rational parts of residues with parameters, past which they are left too


def height_of(matrices: Sequence[SparseMatrix]) -> int:
    """The largest numerator or denominator in matrices of rational numbers."""
    return max((int(c.height()) for A in matrices for row in A for c in row.values()), default=0)


def as_rational(matrices: Sequence[SparseMatrix]) -> list[SparseMatrix]:
    """Matrices of rational functions as matrices over QQ; or none at all, if an entry is no rational number."""
    parts = [f for A in matrices for row in A for c in row.values() for f in (c.numerator(), c.denominator())]
    if not all(f.is_constant() and (f.base_ring() is QQ or f.constant_coefficient() in QQ) for f in parts):
        return []
    return [
        mapped(A, lambda c: QQ(c.numerator().constant_coefficient() / c.denominator().constant_coefficient()))
        for A in matrices
    ]


def rational_parts(matrices: Sequence[SparseMatrix]) -> list[SparseMatrix]:
    """
    The matrices split into matrices over QQ; or none, if these would be too many.

    Each is put over one denominator. It has a part for each monomial in the parameters and the algebraic numbers.
    """
    if rational := as_rational(matrices):
        return rational
    parts: dict[object, SparseMatrix] = {}
    for number, A in enumerate(matrices):
        entries = [(i, j, c) for i, row in enumerate(A) for j, c in row.items()]
        common = lcm([c.denominator() for *_, c in entries])
        for i, j, c in entries:
            for powers, a in terms_of(c.numerator() * (common // c.denominator())):
                for k, q in ((k, q) for k, q in enumerate(rationals(a)) if q):
                    parts.setdefault((number, powers, k), [{} for _ in A])[i][j] = q
    return list(parts.values()) if len(parts) <= MANY else []


def _part(A: SparseMatrix, rows: Sequence[int], columns: Sequence[int]) -> list[list[Scalar]]:
    return [[A[i].get(j, QQ.zero()) for j in columns] for i in rows]


def _sparse(A: Matrix, columns: Sequence[int]) -> SparseMatrix:
    return [{j: c for j, c in zip(columns, row, strict=True) if c} for row in A.rows()]


def _projective_length(v: Sequence[Scalar]) -> int:
    scale = integer_scale(v) if any(v) else 1
    return length_of(c * scale for c in v)


def _shortening(b: Sequence[Scalar], changes: Sequence[Sequence[Scalar]]) -> list[Scalar] | None:
    """The factors of the ``changes`` that make the vector b shortest, up to its scale; if they shorten it."""
    G = pari.matrix(len(changes) + 1, len(b), [c for v in [*changes, b] for c in v]).mattranspose()
    used = [int(k) - 1 for k in G.matindexrank()[1]]
    if used == [len(changes)]:
        return None
    if len(changes) not in used:
        used, combination = [*used, len(changes)], G.vecextract([k + 1 for k in used] + [len(G)]).matker()[0]
    else:
        G = G.vecextract([k + 1 for k in used])
        lattice = G.matrixqz(-2)
        combinations = G.matsolve(lattice)
        multiples = combinations.mattranspose()[len(used) - 1].mattranspose()
        # With a great weight on the multiple of b, the last vector has the least multiple that is not 0.
        weight = 2 ** len(used) * lattice.norml2() / multiples.content()
        combination = (combinations * pari.matconcat(pari([lattice, multiples * weight]).Col()).qflll())[len(used) - 1]
    factors = [QQ.zero()] * (len(changes) + 1)
    for k, c in zip(used, combination / combination[len(used) - 1], strict=True):
        factors[k] = QQ(c)
    new = combine(factors, [*changes, b], QQ.zero())
    return factors[:-1] if _projective_length(new) < _projective_length(b) else None


class _Basis:
    """The columns ``B`` of the new basis, and the ``residues`` in it. The rows are done from the top down."""

    def __init__(self, residues: Sequence[SparseMatrix]) -> None:
        self.blocks = diagonal_blocks(joint_pattern(residues))
        self.residues = [[dict(row) for row in A] for A in residues]
        self.B: SparseMatrix = [{} for _ in residues[0]]
        for k, rows in enumerate(self.blocks):
            self._shorten_block(rows)
            for columns in reversed(self.blocks[:k]):
                is_coupled = any(j in A[i] for A in self.residues for i in rows for j in columns)
                if is_coupled and len(rows) * len(columns) <= WIDEST:
                    self._shorten_coupling(rows, columns)

    def _shorten_block(self, rows: Sequence[int]) -> None:
        W, block = matrix.identity(QQ, len(rows)), [matrix(QQ, _part(A, rows, rows)) for A in self.residues]
        if len(rows) > 1 and max(A.height() for A in block) > (SMALL if len(rows) > 3 else 1):
            W = short_basis(block)
        for i, row in zip(rows, _sparse(W, rows), strict=True):
            self.B[i] = row
        inverse = _sparse(~W, range(len(rows)))
        for A in self.residues:
            for i, row in zip(rows, product(inverse, [row_times(A[i], self.B) for i in rows]), strict=True):
                A[i] = row

    def _shorten_coupling(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        units, zero = [(i, j) for i in rows for j in columns], QQ.zero()
        b = [A[i].get(j, zero) for A in self.residues for i, j in units]
        changes = [[sylvester(A, 0, unit, entry, zero) for A in self.residues for entry in units] for unit in units]
        for (i, j), c in zip(units, _shortening(b, changes) or (), strict=False):
            if c:  # column j of B gets c times column i; the later rows are still in the old basis
                for row in (A[k] for A in [*self.residues, self.B] for k in rows if i in A[k]):
                    add_multiple(row, c, {j: row[i]})
                for A in self.residues:
                    add_multiple(A[i], -c, A[j])

    def _entries_at(self, rows: Sequence[int]) -> tuple[list[Scalar], list[Scalar]]:
        """The entries that a factor in these columns of B multiplies, and those that it divides."""
        inside = set(rows)
        others = [i for i in range(len(self.B)) if i not in inside]
        multiplied = [A[i][j] for A in self.residues for i in others for j in inside.intersection(A[i])]
        return multiplied, [c for A in self.residues for i in rows for j, c in A[i].items() if j not in inside]

    def _scale(self, factors: dict[int, Scalar]) -> None:
        for A in [*self.residues, self.B]:
            for i, row in enumerate(A):
                for j in row.keys() & factors.keys():
                    row[j] *= factors[j]
                if i in factors and A is not self.B:
                    A[i] = {j: c / factors[i] for j, c in row.items()}

    def scale_along_a_tree(self) -> None:
        """Make the couplings coprime integers, as far as they form no cycle. The shortest come first."""
        number = {i: k for k, rows in enumerate(self.blocks) for i in rows}
        couplings: dict[tuple[int, int], list[Scalar]] = {}
        for A in self.residues:
            for i, row in enumerate(A):
                for j, c in row.items():
                    couplings.setdefault((number[i], number[j]), []).append(c)
        factors, tree_of = [QQ.one()] * len(self.blocks), [{k} for k in range(len(self.blocks))]
        for (later, earlier), entries in sorted(couplings.items(), key=lambda item: _projective_length(item[1])):
            if tree_of[later] is not tree_of[earlier]:
                factor = factors[earlier] / factors[later] / integer_scale(entries)
                for k in tree_of[later]:
                    factors[k], tree_of[k] = factors[k] * factor, tree_of[earlier]
                    tree_of[earlier].add(k)
        self._scale({i: factors[k] for i, k in number.items()})

    def scale_by_primes(self, rows: Sequence[int]) -> bool:
        """Scale these unknowns alike, and say whether that has shortened the residues."""
        multiplied, divided = self._entries_at(rows)
        entries, factor = Counter([*map(abs, multiplied), *(abs(~c) for c in divided)]), QQ.one()

        def length(scale: Scalar) -> int:
            return sum(count * length_of([c * scale]) for c, count in entries.items())

        least = length(factor)
        shares = Counter[Scalar]()
        for c, count in entries.items():
            shares.update({p: count for p, _ in (c.numerator() * c.denominator()).factor(limit=1000)})
        for p in sorted(p for p, count in shares.items() if 5 * count > entries.total()):  # a rare prime cannot help
            for step in (QQ(p), ~QQ(p)):
                while (shorter := length(factor * step)) < least:
                    factor, least = factor * step, shorter
        if factor != 1:
            self._scale(dict.fromkeys(rows, factor))
        return factor != 1


def with_small_numbers(
    residues: list[SparseMatrix], C: SparseMatrix, K: Field
) -> tuple[list[SparseMatrix], SparseMatrix]:
    """The B^-1 A B for the ``residues`` A, and C B. All are over the constants ``K``."""
    if not (rational := rational_parts(residues)) or height_of(rational) <= SMALL:
        return residues, C
    basis = _Basis(rational)
    basis.scale_along_a_tree()
    groups = [*basis.blocks, *([i] for rows in basis.blocks if len(rows) > 1 for i in rows)]
    while sum(map(basis.scale_by_primes, groups)):
        pass
    if height_of(basis.residues) >= height_of(rational):
        return residues, C
    B = mapped(basis.B, K)
    if as_rational(residues):
        return [mapped(A, K) for A in basis.residues], product(C, B)
    return [divide_left(B, product(A, B)) or [] for A in residues], product(C, B)

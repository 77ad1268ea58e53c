"""A Fuchsian form of a block triangular system, one block of rows after the other.

It takes the diagonal blocks with simple poles. Let the earlier rows be done, with the connection S. In its new basis,
the next block has Z' = S_i Z + B Z_earlier. Putting Z + D Z_earlier for Z changes B by S_i D - D S - D'. So a term
b/p^(k+1) of B goes away with D = d/p^k, where k d + R_i d - d R = -b/p' modulo p, for the residues R. No two exponents
differ by an integer, so this equation has exactly one solution; it is found block by block, the nearest first. A
polynomial part of B goes in the same way, with D = d x^k.

EXAMPLES::

    sage: from ore_integral import fuchsian_form
    sage: fuchsian_form("{{0, 0}, {1/x^2 + 1/x, 0}}", "x")
    (
    [  0   0]  [   1    0]
    [1/x   0], [-1/x    1]
    )
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from ..fields import linear
from ..local.places import Place
from ..protocols import Cleared, Scalar
from ..runtime.progress import progress
from .diagonal import Block, Reduced
from .line import Line, Powers, Vectors, common_powers
from .products import product_of_cleared
from .sparse import SparseMatrix, SparseRow, add_multiple, mapped, mapped_row, product, sylvester

ByRow = dict[int, Vectors]  # a matrix whose rows are single vectors, each over a denominator of its own
Residues = dict[int, SparseRow]  # the residue of a matrix at one place, by row


class ResonanceError(ArithmeticError):
    """Two exponents at infinity differ by an integer, and a pole cannot be removed."""


class FuchsianForm:
    """
    The rows of ``S`` and ``T``. Rows and columns keep the numbers that they have in the system.

    ``residues`` has those of S by the number of each place, and ``coefficient_of_1_over_x`` is minus that at infinity.
    """

    def __init__(self, line: Line, M: SparseMatrix, blocks: Sequence[Block], reduced: Sequence[Reduced]) -> None:
        self.line, self.size = line, len(M)
        self.S: ByRow = {}
        self.T: ByRow = {}
        self._flat_rows: dict[int, SparseRow] = {}
        self.residues: dict[int, Residues] = {}
        self.coefficient_of_1_over_x: Residues = {}
        self._solvers: dict[object, Callable[[Sequence[Scalar]], list[Scalar] | None]] = {}
        self._blocks: list[Sequence[int]] = []
        self._needs: dict[int, set[int]] = {}  # for each row, all those on which it depends
        for block, diagonal in progress(list(zip(blocks, reduced, strict=True)), "block", len(blocks)):
            self._add_block(block.rows, diagonal, [M[i] for i in block.rows])

    def _times(self, vectors: Vectors, matrix: ByRow) -> Vectors:
        """The product, over the least common denominator of the rows that it uses."""
        used = {k for row in vectors.rows for k in row}
        powers = common_powers(matrix[k].powers for k in used)
        missing = {k: self.line.product(powers - matrix[k].powers) for k in used}
        rows = [{k: c * missing[k] for k, c in row.items()} for row in vectors.rows]
        return Vectors(product_of_cleared(rows, {k: matrix[k].rows[0] for k in used}), vectors.powers + powers)

    def _store(self, matrix: ByRow, rows: Sequence[int], vectors: Vectors) -> None:
        """Keep the vectors as these rows, each in lowest terms."""
        matrix |= {i: self.line.cancelled(row) for i, row in _by_row(rows, vectors).items()}

    def _store_connection(self, rows: Sequence[int], vectors: Vectors) -> None:
        """Keep these rows of S, and their residues."""
        self._store(self.S, rows, vectors)
        for i in rows:
            numerators, powers = self.S[i]
            e = self.line.product(powers)
            for number in powers:
                place = self.line.places[number]
                (residue,) = _values_at(place, numerators, ~place.residue(e.derivative()))
                self.residues.setdefault(number, {})[i] = residue
            (self.coefficient_of_1_over_x[i],) = _leading_terms(numerators, e.degree() - 1)

    def _add_block(self, rows: Sequence[int], diagonal: Reduced, M: SparseMatrix) -> None:
        """Do the next block of ``rows``, which are ``M`` in the system."""
        line = self.line
        below = [{j: c for j, c in row.items() if j not in rows} for row in M]
        earlier = set().union(*(self._needs[j] for row in below for j in row))
        self._needs |= dict.fromkeys(rows, earlier | set(rows))
        self._store_connection(rows, diagonal.S)
        S, T = diagonal.S, diagonal.T
        if earlier and diagonal.P:
            # Much cancels in this product, so it is taken entry by entry, and not over one denominator.
            coupling = line.split(product(below, {j: self.flat_row_of_T(j) for row in below for j in row}))
            B, D = self._remove_higher_poles(rows, earlier, self._times(diagonal.P, _by_row(rows, coupling)))
            S = _sum(line, [B, S], len(rows))
            T = _sum(line, [self._times(T, _by_row(rows, D)), T], len(rows))
            self._store_connection(rows, S)
        self._store(self.T, rows, T)
        self._blocks.append(rows)

    def flat_row_of_T(self, i: int) -> SparseRow:
        """A row of T that is done, as flat fractions."""
        if i not in self._flat_rows:
            (self._flat_rows[i],) = self.line.flat(self.T[i])
        return self._flat_rows[i]

    def _change(self, rows: Sequence[int], d: SparseMatrix, places: Powers) -> SparseMatrix:
        """The numerators of S_i d - d S - d' over the product of the ``places``."""
        line, scale = self.line, -self.line.product(places)
        total = line.over(self._times(Vectors(mapped(d, lambda c: -c), Counter()), self.S), places)
        diagonal = [line.over(self.S[i], places)[0] for i in rows]
        from_left = product_of_cleared(diagonal, dict(zip(rows, d, strict=True)))
        for target, first, row in zip(total, from_left, d, strict=True):
            add_multiple(target, 1, first)
            add_multiple(target, scale, mapped_row(row, lambda c: c.derivative()))
        return total

    def _lower_pole(self, rows: Sequence[int], number: int, B: Vectors, places: Powers) -> tuple[Vectors, Vectors]:
        """The new B, whose pole of order k + 1 at the place p is one of order k, and the D = d/p^k that gives it."""
        line, (numerators, powers) = self.line, B
        place, p, k = line.places[number], line.moduli[number], powers[number] - 1
        others = powers - Counter({number: k + 1})
        scale = -~(place.residue(line.product(others)) * place.residue(p.derivative()))
        if number in self.residues:
            right = _values_at(place, numerators, scale)
            d = mapped(self._solve(rows, self.residues[number], k, right, place.field.zero()), place.representative)
        else:  # k d = b
            factor = place.representative(scale / k)
            d = mapped(numerators, lambda c: c % p * factor % p)
        if any(d):
            # Beside d', the derivative of d/p^k has the term -k p'/p d.
            logarithmic = line.product(places - Counter([number])) * p.derivative() * k
            for numerator, change, row in zip(numerators, self._change(rows, d, places), d, strict=True):
                add_multiple(change, logarithmic, row)
                add_multiple(numerator, line.product(others - places), change)
        lowered = line.divided(numerators, number)
        assert lowered is not None  # that is how d was chosen
        return Vectors(lowered, powers - Counter([number])), Vectors(d, Counter({number: k}))

    def _lower_degree(self, rows: Sequence[int], B: Vectors, degree: int) -> Vectors:
        """Remove the terms of this degree from the numerators of B, in place. The result is D = d x^k."""
        line, (numerators, places) = self.line, B
        k = degree - line.product(places).degree() + 1
        right = mapped(_leading_terms(numerators, degree), lambda c: -c)
        solution = self._solve(rows, self.coefficient_of_1_over_x, -k, right, line.constants.zero())
        d = mapped(solution, lambda c: line.cleared(c) << k)
        for numerator, change in zip(numerators, self._change(rows, d, places), strict=True):
            add_multiple(numerator, 1, change)
        return Vectors(d, Counter())

    def _remove_higher_poles(self, rows: Sequence[int], earlier: set[int], B: Vectors) -> tuple[Vectors, Vectors]:
        """The new B, which has simple poles and no polynomial part, and the D that gives it."""
        line, parts = self.line, []
        singular = set().union(*(self.S[j].powers for j in [*earlier, *rows]))
        places = Counter(singular.union(B.powers))
        B = Vectors(line.over(B, B.powers | places), B.powers | places)
        for number in sorted(places, key=lambda number: line.moduli[number].degree()):
            while B.powers[number] > 1:
                B, D = self._lower_pole(rows, number, B, places)
                parts += [D] if any(D.rows) else []
            if number not in singular and (numerators := line.divided(B.rows, number)) is not None:  # it was apparent
                B, places = Vectors(numerators, B.powers - Counter([number])), places - Counter([number])
        while (degree := _degree(B.rows)) >= line.product(places).degree():
            parts.append(self._lower_degree(rows, B, degree))
        return B, _sum(line, parts, len(rows))

    def _solve(self, rows: Sequence[int], R: Residues, k: int, b: SparseMatrix, zero: Scalar) -> SparseMatrix:
        """The d with k d + R_i d - d R = b, for the residues R at one place."""
        d: SparseMatrix = [{} for _ in rows]
        for columns in reversed(self._blocks):
            if not any(j in row for row in b for j in columns):
                continue
            unknowns = [(i, j) for i in rows for j in columns]
            on_diagonal = {i: R.get(i, {}) for i in [*rows, *columns]}
            images = [[sylvester(on_diagonal, k, unknown, entry, zero) for entry in unknowns] for unknown in unknowns]
            key = zero.parent(), tuple(map(tuple, images))
            if key not in self._solvers:  # most blocks have the residues of some other
                self._solvers[key] = linear.left_solver(images, zero)
            solution = self._solvers[key]([row.get(j, zero) for row in b for j in columns])
            if solution is None:
                raise ResonanceError
            for (i, j), c in zip(unknowns, solution, strict=True):
                if c:  # the rest of its product with R goes to the right side of the earlier blocks
                    d[rows.index(i)][j] = c
                    add_multiple(b[rows.index(i)], c, {t: a for t, a in R.get(j, {}).items() if t not in columns})
        return d

    def matrix(self, rows: ByRow, right: SparseMatrix | None = None) -> SparseMatrix:
        """S or T as flat fractions; times the matrix ``right`` of constants, if that is given."""
        entries = [rows[i].rows[0] for i in range(self.size)]
        if right:
            entries = product_of_cleared(entries, dict(enumerate(mapped(right, self.line.cleared))))
        return [self.line.flat(Vectors([row], rows[i].powers))[0] for i, row in enumerate(entries)]


def _values_at(place: Place, A: SparseMatrix, factor: Scalar) -> SparseMatrix:
    """A matrix of polynomials at a root of the place, times the factor."""
    return mapped(A, lambda c: place.residue(c) * factor)


def _degree(A: Sequence[Mapping[int, Cleared]]) -> int:
    return max((c.degree() for row in A for c in row.values()), default=-1)


def _leading_terms(A: SparseMatrix, degree: int) -> SparseMatrix:
    """The coefficients of x^degree in a matrix of polynomials that has no higher terms."""
    return [{j: c.leading_coefficient() for j, c in row.items() if c.degree() == degree} for row in A]


def _sum(line: Line, parts: Sequence[Vectors], count: int) -> Vectors:
    """The sum of matrices with ``count`` rows."""
    powers = common_powers(part.powers for part in parts)
    total: SparseMatrix = [{} for _ in range(count)]
    for part in parts:
        for target, row in zip(total, part.rows, strict=True):
            add_multiple(target, line.product(powers - part.powers), row)
    return Vectors(total, powers)


def _by_row(rows: Sequence[int], vectors: Vectors) -> ByRow:
    return {i: Vectors([row], vectors.powers) for i, row in zip(rows, vectors.rows, strict=True)}


def fuchsian_form(line: Line, M: SparseMatrix, blocks: Sequence[Block]) -> FuchsianForm:
    """A Fuchsian form of any regular system. It has apparent places only if a block's splitting type asks for them."""
    try:  # The exponents at infinity can take up the part of tau that all rows of a block share.
        return FuchsianForm(line, M, blocks, [block.reduced(min(block.splitting_type)) for block in blocks])
    except ResonanceError:
        return FuchsianForm(line, M, blocks, [block.reduced() for block in blocks])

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
from collections.abc import Sequence
from typing import NamedTuple

from ..fields import linear
from ..runtime.progress import progress
from .diagonal import Block, Reduced
from .line import Line, Powers, Vectors, common_powers
from .sparse import SparseMatrix, SparseRow, add_multiple, mapped, mapped_row, row_times

INFINITY = -1  # among the numbers of the places


class ResonanceError(ArithmeticError):
    """Two exponents at infinity differ by an integer, and a pole cannot be removed."""


class _Row(NamedTuple):
    """One row of a matrix, over the places to their ``powers``."""

    entries: SparseRow
    powers: Powers


class FuchsianForm:
    """The rows of ``S`` and ``T``, and the ``residues`` of S by place and row. Rows and columns keep their numbers."""

    def __init__(self, line: Line, M: SparseMatrix, blocks: Sequence[Block], reduced: Sequence[Reduced]) -> None:
        self.line, self.size = line, len(M)
        self.S: dict[int, _Row] = {}
        self.T: dict[int, _Row] = {}
        self.residues: dict[int, dict[int, SparseRow]] = {}
        self._blocks: list[Sequence[int]] = []
        self._needs: dict[int, set[int]] = {}  # for each row, all those on which it depends
        for block, diagonal in progress(list(zip(blocks, reduced, strict=True)), "block", len(blocks)):
            self._add_block(block.rows, diagonal, [M[i] for i in block.rows])

    def _times(self, vectors: Vectors, matrix: dict[int, _Row]) -> Vectors:
        """The product with a matrix whose rows have denominators of their own."""
        used = {k for row in vectors.rows for k in row}
        powers = common_powers(matrix[k].powers for k in used)
        missing = {k: self.line.product(powers - matrix[k].powers) for k in used}
        entries = {k: matrix[k].entries for k in used}
        rows = [row_times({k: c * missing[k] for k, c in row.items()}, entries) for row in vectors.rows]
        return Vectors(rows, vectors.powers + powers)

    def _store(self, matrix: dict[int, _Row], rows: Sequence[int], vectors: Vectors) -> None:
        for i, row in zip(rows, vectors.rows, strict=True):
            (entries,), powers = self.line.cancelled(Vectors([row], vectors.powers))
            matrix[i] = _Row(entries, powers)

    def _store_connection(self, rows: Sequence[int], vectors: Vectors) -> None:
        """Keep these rows of S, and their residues."""
        self._store(self.S, rows, vectors)
        for i in rows:
            entries, powers = self.S[i]
            e = self.line.product(powers)
            for number in powers:
                place = self.line.places[number]
                scale = ~place.residue(e.derivative())
                residue = mapped_row(entries, lambda c, place=place, scale=scale: place.residue(c) * scale)  # type: ignore[misc]
                self.residues.setdefault(number, {})[i] = residue
            # The coefficient of 1/x, which is minus the residue at infinity.
            top = {j: c.leading_coefficient() for j, c in entries.items() if c.degree() == e.degree() - 1}
            self.residues.setdefault(INFINITY, {})[i] = top

    def _add_block(self, rows: Sequence[int], diagonal: Reduced, M: SparseMatrix) -> None:
        """Do the next block of ``rows``, which are ``M`` in the system."""
        line = self.line
        below = [{j: c for j, c in row.items() if j not in rows} for row in M]
        earlier = set().union(*(self._needs[j] for row in below for j in row))
        self._needs |= dict.fromkeys(rows, earlier | set(rows))
        self._store_connection(rows, diagonal.S)
        S, T = diagonal.S, diagonal.T
        if earlier:
            coupling = line.cancelled(self._times(diagonal.P, _by_row(rows, line.split(below))))
            B, D = self._remove_higher_poles(rows, earlier, self._times(coupling, self.T))
            S = _sum(line, [B, S], len(rows))
            T = _sum(line, [self._times(T, _by_row(rows, D)), T], len(rows))
            self._store_connection(rows, S)
        self._store(self.T, rows, T)
        self._blocks.append(rows)

    def _commutator(self, rows: Sequence[int], d: SparseMatrix, places: Powers) -> SparseMatrix:
        """The numerators of S_i d - d S over the product of the ``places``."""
        line, by_row = self.line, dict(zip(rows, d, strict=True))
        total = line.over(self._times(Vectors(mapped(d, lambda c: -c), Counter()), self.S), places)
        for i, target in zip(rows, total, strict=True):
            scale = line.product(places - self.S[i].powers)
            for j, c in self.S[i].entries.items():
                add_multiple(target, c * scale, by_row[j])
        return total

    def _remove_higher_poles(self, rows: Sequence[int], earlier: set[int], B: Vectors) -> tuple[Vectors, Vectors]:
        """The new B, which has simple poles, and the D that gives it."""
        line = self.line
        places = Counter(set(B.powers).union(*(self.S[j].powers for j in [*earlier, *rows])))
        powers, e = B.powers | places, line.product(places)
        numerators, parts = line.over(B, powers), []
        for number in places:
            place, p = line.places[number], line.moduli[number]
            while (k := powers[number] - 1) > 0:
                others = powers - Counter({number: k + 1})
                scale = -~(place.residue(line.product(others)) * place.residue(p.derivative()))
                b = mapped(numerators, lambda c, place=place, scale=scale: place.residue(c) * scale)  # type: ignore[misc]
                if any(b):
                    d = mapped(self._solve(rows, number, k, b), place.representative)
                    change = self._commutator(rows, d, places)
                    logarithmic = line.product(places - Counter([number])) * p.derivative() * k
                    for target, row, numerator in zip(change, d, numerators, strict=True):
                        add_multiple(target, logarithmic, row)  # -(d/p^k)' is (k p'/p d - d')/p^k
                        add_multiple(target, -e, mapped_row(row, lambda c: c.derivative()))
                        add_multiple(numerator, line.product(others - places), target)
                    parts.append(Vectors(d, Counter({number: k})))
                numerators = mapped(numerators, lambda c, p=p: c // p)  # type: ignore[misc]
                powers = powers - Counter([number])
        while (top := max((c.degree() for row in numerators for c in row.values()), default=-1)) >= e.degree():
            k = top - e.degree() + 1
            b = [{j: -c.leading_coefficient() for j, c in row.items() if c.degree() == top} for row in numerators]
            d = mapped(self._solve(rows, INFINITY, -k, b), lambda c, k=k: line.cleared(c) << k)  # type: ignore[misc]
            for numerator, target, row in zip(numerators, self._commutator(rows, d, places), d, strict=True):
                add_multiple(numerator, 1, target)
                add_multiple(numerator, -e, mapped_row(row, lambda c: c.derivative()))
            parts.append(Vectors(d, Counter()))
        return Vectors(numerators, places), _sum(line, parts, len(rows))

    def _solve(self, rows: Sequence[int], number: int, k: int, b: SparseMatrix) -> SparseMatrix:
        """The d with k d + R_i d - d R = b, for the residues at one place."""
        residues = self.residues.get(number, {})
        zero = (self.line.constants if number == INFINITY else self.line.places[number].field).zero()
        d: SparseMatrix = [{} for _ in rows]
        for columns in reversed(self._blocks):
            if not any(j in row for row in b for j in columns):
                continue
            unknowns = [(i, j) for i in rows for j in columns]
            images = [
                [
                    (residues.get(s, {}).get(i, zero) if t == j else zero)
                    - (residues.get(j, {}).get(t, zero) if s == i else zero)
                    + (k if (s, t) == (i, j) else 0)
                    for s, t in unknowns
                ]
                for i, j in unknowns
            ]
            solution = linear.solve_left(images, [row.get(j, zero) for row in b for j in columns], zero)
            if solution is None:
                raise ResonanceError
            for position, c in enumerate(solution):
                i, j = position // len(columns), columns[position % len(columns)]
                if c:
                    d[i][j] = c
                    add_multiple(b[i], c, {t: a for t, a in residues.get(j, {}).items() if t not in columns})
        return d

    def matrix(self, rows: dict[int, _Row], right: SparseMatrix | None = None) -> SparseMatrix:
        """S or T as flat fractions; times the matrix ``right`` of constants, if that is given."""
        factor = None if right is None else mapped(right, self.line.cleared)
        result = []
        for entries, powers in (rows[i] for i in range(self.size)):
            result += self.line.flat(Vectors([row_times(entries, factor) if factor else entries], powers))
        return result


def _sum(line: Line, parts: Sequence[Vectors], count: int) -> Vectors:
    """The sum of matrices with ``count`` rows."""
    powers = common_powers(part.powers for part in parts)
    total: SparseMatrix = [{} for _ in range(count)]
    for part in parts:
        for target, row in zip(total, part.rows, strict=True):
            add_multiple(target, line.product(powers - part.powers), row)
    return Vectors(total, powers)


def _by_row(rows: Sequence[int], vectors: Vectors) -> dict[int, _Row]:
    return {i: _Row(row, vectors.powers) for i, row in zip(rows, vectors.rows, strict=True)}


def fuchsian_form(line: Line, M: SparseMatrix, blocks: Sequence[Block]) -> FuchsianForm:
    """A Fuchsian form of any regular system. It has apparent places only if a block's splitting type asks for them."""
    try:  # The exponents at infinity can take up the part of tau that all rows of a block share.
        return FuchsianForm(line, M, blocks, [block.reduced(min(block.splitting_type)) for block in blocks])
    except ResonanceError:
        return FuchsianForm(line, M, blocks, [block.reduced() for block in blocks])

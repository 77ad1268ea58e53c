"""A matrix whose entries are still tokens. All of a text's ``Piece``s are read together, and then put in their places.

EXAMPLES::

    sage: from ore_integral import parse_matrix
    sage: parse_matrix("eps*({{1, 0}, {0, 0}}/x + {{0, 0}, {2, 1}}/(x - 1))")
    [        eps/x             0]
    [2*eps/(x - 1)   eps/(x - 1)]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from ..source import Source
from ..tokens import Token
from ..tree import Node
from .entries import Trees, entry_name
from .linear import NotLinearError, linear_parts, number_of, plus, times
from .literals import Entries


class Piece(NamedTuple):
    """The ``tokens`` of one expression, and its ``name`` for a message."""

    tokens: list[Token]
    name: str


class Written(Protocol):
    """A matrix in one of the ways to write it."""

    def pieces(self) -> list[Piece]:
        """Its expressions."""

    def trees(self, source: Source, of_pieces: Iterator[Node]) -> Trees:
        """The trees of its entries. It takes one tree for each of its pieces."""


class Literal:
    """A matrix with all its ``entries``."""

    def __init__(self, entries: Entries) -> None:
        self.size = len(entries)
        self._entries = {
            (i, j): entry
            for i, row in enumerate(entries)
            for j, entry in enumerate(row)
            if len(entry) != 1 or entry[0].text != "0"
        }
        for i, j in (position for position, entry in self._entries.items() if not entry):
            raise ValueError(f"the entry in {entry_name(i, j)} is empty")

    def pieces(self) -> list[Piece]:
        return [Piece(entry, entry_name(*position)) for position, entry in self._entries.items()]

    def trees(self, source: Source, of_pieces: Iterator[Node]) -> Trees:
        return Trees(self.size, dict(zip(self._entries, of_pieces, strict=False)))


class Combination(NamedTuple):
    """A sum of multiples of ``matrices``. In its ``tokens`` each of them has a stand-in."""

    tokens: list[Token]
    matrices: Sequence[Written]

    def pieces(self) -> list[Piece]:
        return [Piece(self.tokens, "the sum of matrices"), *(piece for M in self.matrices for piece in M.pieces())]

    def trees(self, source: Source, of_pieces: Iterator[Node]) -> Trees:
        position = self.tokens[0].position
        try:
            factors = linear_parts(next(of_pieces), number_of)
        except NotLinearError:
            raise source.error(position, "expected a matrix, or a sum of multiples; write any product out") from None
        if None in factors:  # Mathematica would add it to each entry, and Maple to the diagonal
            raise source.error(factors[None].position, "a term of a sum of matrices is no matrix")
        parts = [M.trees(source, of_pieces) for M in self.matrices]
        if len({part.size for part in parts}) > 1:
            raise source.error(position, "the matrices of a sum have different sizes")
        total: dict[tuple[int, int], Node] = {}
        for k, part in enumerate(parts):
            for place, c in part.entries.items():
                total[place] = plus(total.get(place), times(factors[k], c))
        return Trees(parts[0].size, total)

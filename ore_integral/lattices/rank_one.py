"""A simple pole of a system whose residue has rank one, without any inverse modulo the place.

It takes the connection N/e, and a place p that divides e once. Such a residue has one exponent that may not be 0, which
is its trace. Integration by parts leaves many such places with the exponent 1 or -1, and without a logarithm. They are
apparent, and their degree is high, so that an inverse modulo p would be many times as long as the whole system.

With the exponent 1, each row v of N is an eigenvector modulo p, and v/p is the one new element of the lattice. With the
exponent -1, the lattice has the rows that vanish, modulo p, on a column of N.

EXAMPLES::

    sage: from ore_integral.lattices.rank_one import RankOne
    sage: from ore_integral.local.places import Place
    sage: from ore_integral.quotient.connection import Connection
    sage: R.<x> = QQ[]
    sage: connection = Connection([[R(0), R(0)], [-2*x, 2*x]], x^2 + 1)  # of Y = (1, 1) and (0, x^2 + 1)
    sage: pole = RankOne.of(connection, Place.of(x^2 + 1))
    sage: pole.exponent, pole.apparent_lattice().valuations
    (1, [0, -1])
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from ..fields.linear import transposed
from ..fields.matrices import Rows, dot, unit_vector
from ..fields.representations import clear, restore
from ..local.places import Place
from ..protocols import Polynomial, Scalar, Vector
from ..quotient.connection import Connection, derivatives_times_e
from .lattice import LocalLattice, lattice_of, stepping_by_powers


def _are_multiples(rows: Iterable[Vector], v: Vector, p: Polynomial) -> bool:
    """Whether the rows are multiples of v modulo p. There, v is not 0."""
    j = next(j for j, c in enumerate(v) if c and c % p)
    return not any((a * v[j] - row[j] * b) % p for row in rows if row is not v for a, b in zip(row, v, strict=True))


def _row_with_pole(N: Rows, p: Polynomial) -> Vector | None:
    return next((row for row in N if any(c % p for c in row if c)), None)


class RankOne:
    """A simple pole of the ``connection`` at a ``place`` at which N has rank one."""

    def __init__(self, connection: Connection, place: Place) -> None:
        self.connection, self.place, self.p = connection, place, clear(place.polynomial)

    @classmethod
    def of(cls, connection: Connection, place: Place) -> RankOne | None:
        """``None`` if the rank is another."""
        p = clear(place.polynomial)
        v = _row_with_pole(connection.N, p)
        return cls(connection, place) if v and _are_multiples(connection.N, v, p) else None

    @cached_property
    def exponent(self) -> Scalar:
        """The trace of the residue N/e'. It is nearly always a constant, which needs no inverse."""
        (N, e), place = self.connection, self.place
        top, below = dot([1] * len(N), (row[i] for i, row in enumerate(N))) % self.p, e.derivative() % self.p
        ratio = top[below.degree()] / below.leading_coefficient()
        if top == below * ratio:
            return place.to_field(place.ring([ratio]))
        return place.residue(top) / place.residue(below)

    def _has_logarithm(self, N: Rows, v: Vector) -> bool:
        """With the exponent 1: whether the derivative of v/p has a pole that is no multiple of v/p."""
        e, p = self.connection.e, self.p
        (moved,), shift = derivatives_times_e([v], N, e), e // p * p.derivative()
        return not _are_multiples([[(a - shift * b) // p for a, b in zip(moved, v, strict=True)]], v, p)

    def apparent_lattice(self) -> LocalLattice | None:
        """The elements without a pole, if the exponent is 1 or -1 and no solution has a logarithm."""
        if self.exponent not in (1, -1):
            return None
        is_zero_of_solutions, p = self.exponent == 1, self.p
        # The dual system has the opposite exponent.
        N = self.connection.N if is_zero_of_solutions else [[-c for c in row] for row in transposed(self.connection.N)]
        v = _row_with_pole(N, p) or []
        if self._has_logarithm(N, v):
            return None
        units = [j for j, c in enumerate(v) if c and c % p]
        rows = [(0, unit_vector(p.parent().one(), d, d + 1)) for d in range(len(v))]
        if is_zero_of_solutions:
            rows[units[-1]] = -1, v[: units[-1] + 1]
        else:
            first = units[0]
            rows[first] = 1, rows[first][1]
            for d in units[1:]:
                rows[d][1][first], rows[d][1][d] = -v[d], v[first]
        return stepping_by_powers(lattice_of(p, rows, conductor=0 if is_zero_of_solutions else 1)).mapped(restore)

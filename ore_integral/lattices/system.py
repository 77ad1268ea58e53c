"""The lattice of a system Y' = M Y at one place p, from the matrix alone.

It takes a ``Connection`` and an iota, and gives a ``LocalLattice`` with the exponents of the connection in its basis.
All the work is done modulo p, so no root of p is needed. There are three stages.

1. While the pole is not simple, the rows of its leading coefficient, over p, are added to the lattice. Every lattice
   with a simple pole that holds the old one holds them too. Gérard and Levelt proved that a regular place has such a
   lattice with poles of order at most (r - 1)(q - 1), if the connection's pole has the order q. Past that bound the
   place is irregular.
2. With a simple pole, the exponents are the eigenvalues of the residue. Dividing an invariant subspace by p lowers its
   exponents by 1, keeps the others, and keeps the pole simple. Such shears bring each exponent to its threshold.
3. Now no two exponents differ by an integer, so the solutions are an invertible power series times t^A. An element
   whose value at the place is not an eigenvector of A meets a logarithm. Where iota asks for it, it is multiplied by p.

EXAMPLES::

    sage: from ore_integral.lattices.system import SystemAtPlace
    sage: from ore_integral.local.iota import make_iota
    sage: from ore_integral.quotient.connection import Connection
    sage: R.<x> = QQ[]
    sage: connection = Connection([[R(0), x], [R(-1), R(3)]], x)  # of x y'' - 3 y' + y = 0
    sage: SystemAtPlace(connection, x, make_iota("bounded", QQ)).lattice.valuations
    [0, -2]
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from statistics import median_low
from typing import Protocol

from .._sage import QQ
from ..errors import IrregularSingularityError
from ..fields import linear, towers
from ..fields.linear import Rows
from ..fields.matrices import scalar_matrix, times
from ..fields.polynomials import multiplicity
from ..fields.representations import clear, restore
from ..fields.sizes import digits_in
from ..local.exponents import as_rational, enforce_size
from ..local.iota import Iota, Offsets
from ..local.places import Place
from ..protocols import Field, Polynomial, Scalar
from ..quotient.connection import Connection
from ..quotient.recurrence import shifted
from ..runtime.forecast import Forecast
from .lattice import LocalLattice, lattice_of, stepping_by_powers
from .rank_one import RankOne

# The factors of the characteristic polynomial of a residue, with their multiplicities.
Exponents = dict[Polynomial, int]


class Shearable(Protocol):
    """A basis whose connection has a simple pole at one place p. A subspace is given by coordinates modulo p."""

    @property
    def zero(self) -> Scalar:
        """Of the residue field."""

    @property
    def rows(self) -> Rows:
        """The elements, up to a common factor."""

    def residue(self) -> list[list[Scalar]]:
        """Of the connection."""

    def multiply(self, k: int) -> None:
        """Multiply all elements by p^k."""

    def divide(self, subspace: Rows) -> None:
        """Add the elements of the subspace, over p."""


def _multiply_all_but(basis: Shearable, subspace: Rows) -> None:
    """Keep the elements with these coordinates, and the multiples of p."""
    basis.divide(subspace)
    basis.multiply(1)


class _Basis:
    """The basis p^``power`` ``rows`` Y, with triangular ``rows``. Its lattice holds p^``conductor`` Y."""

    def __init__(self, connection: Connection, p: Polynomial) -> None:
        self.place, self.p = Place.of(p), clear(p)
        self.connection, self.zero = connection.with_pole_at(self.p), self.place.field.zero()
        self.rows, self.power, self.conductor = scalar_matrix(self.p.parent().one(), connection.rank), 0, 0

    def pole_order(self) -> int:
        """The order of the connection's pole at p."""
        return multiplicity(self.connection.e, self.p)

    def leading_coefficient(self) -> list[list[Scalar]]:
        """Up to a unit."""
        return [list(map(self.place.residue, row)) for row in self.connection.N]

    def residue(self) -> list[list[Scalar]]:
        """At a simple pole of N/e it is N/e'."""
        scale = ~self.place.residue(self.connection.e.derivative())
        return [[c * scale if c else c for c in row] for row in self.leading_coefficient()]

    def multiply(self, k: int) -> None:
        """By p^k, which adds k p'/p to the connection."""
        N, e = self.connection
        shift = e // self.p * self.p.derivative() * k
        N = [[c + shift if i == j else c for j, c in enumerate(row)] for i, row in enumerate(N)]
        self.connection, self.power, self.conductor = Connection(N, e), self.power + k, self.conductor + k

    def divide(self, subspace: Rows) -> None:
        """Add the elements with these coordinates, over p."""
        T = scalar_matrix(self.p, len(self.rows))
        for d, v in linear.echelon_from_the_right(subspace).items():
            T[d] = list(map(self.place.representative, v))
        self.connection = self.connection.enlarged(T, self.p)[0].with_pole_at(self.p)
        self.rows, self.power = times(T, self.rows), self.power - 1

    def cancel(self) -> None:
        """Move the power of p that all rows share into ``power``."""
        while not any(c % self.p for row in self.rows for c in row if c):
            self.rows, self.power = [[c // self.p for c in row] for row in self.rows], self.power + 1

    def lattice(self) -> LocalLattice:
        rows = [(self.power, row[: d + 1]) for d, row in enumerate(self.rows)]
        return stepping_by_powers(lattice_of(self.p, rows, conductor=self.conductor)).mapped(restore)


def _make_pole_simple(basis: _Basis) -> None:
    """The first stage."""
    bound = (len(basis.rows) - 1) * (basis.pole_order() - 1)
    while basis.pole_order() > 1:
        leading = basis.leading_coefficient()
        basis.cancel()
        # At a regular place the leading coefficient of a higher pole is nilpotent.
        if -basis.power > bound or sum(row[i] for i, row in enumerate(leading)) != 0:
            raise IrregularSingularityError(basis.place.polynomial)
        basis.divide(leading)


def _exponent(f: Polynomial) -> Scalar:
    """A root of the irreducible ``f``, in the form that an iota takes."""
    if f.degree() > 1:
        return towers.extension(f, towers.fresh_name("nu", f.parent())).gen()
    rational = as_rational(f[0])
    return -f[0] if rational is None else -rational


def _shear(basis: Shearable, exponents: Exponents, shifts: dict[Polynomial, int]) -> Exponents:
    """Add ``shifts[f]`` to the roots of each f among the ``exponents``, and return the new exponents."""
    common = median_low(shift for f, shift in shifts.items() for _ in range(exponents[f]))
    basis.multiply(common)
    waiting = {(shifted(f, -common), shifts[f] - common): m for f, m in exponents.items()}  # by what is left to add
    forecast = Forecast(
        max(0, *(left for _, left in waiting)) - min(0, *(left for _, left in waiting)), "the work on this basis"
    )
    while any(left for _, left in waiting):
        step = -1 if any(left < 0 for _, left in waiting) else 1
        A = basis.residue()
        # Left eigenvectors span a subspace that can be lowered, and right ones cut out a quotient that can be raised.
        A = A if step < 0 else linear.transposed(A)
        eigenvectors, after = [], dict.fromkeys(waiting, 0)
        for (f, left), m in waiting.items():
            found = linear.left_kernel(linear.value_at_matrix(f, A, basis.zero), basis.zero) if left * step > 0 else []
            count, key = len(found) // f.degree(), (shifted(f, -step), left - step)
            eigenvectors += found
            after[f, left] += m - count
            after[key] = after.get(key, 0) + count
        waiting = {key: m for key, m in after.items() if m}
        if step < 0:
            basis.divide(eigenvectors)
        else:
            _multiply_all_but(basis, linear.left_kernel(linear.transposed(eigenvectors), basis.zero))
        forecast.step(lambda: digits_in(basis.rows))
    return {f: m for (f, _), m in waiting.items()}


def _power(A: Rows, n: int, zero: Scalar) -> list[list[Scalar]]:
    result = [list(row) for row in A]
    for _ in range(n - 1):
        result = [linear.combine(row, A, zero) for row in result]
    return result


def _make_up_for_logarithms(basis: Shearable, f: Polynomial, offsets: Offsets) -> None:
    """Give the elements that meet log^j in the class of ``f`` the further power ``offsets[j]`` of p."""
    for level in range(offsets[-1]):
        nilpotent = linear.value_at_matrix(shifted(f, -level), basis.residue(), basis.zero)
        # The other classes stay, and so do the elements whose highest logarithm has its threshold at this level.
        others = _power(nilpotent, len(offsets), basis.zero)
        count = offsets.count(level)
        kept = linear.left_kernel(_power(nilpotent, count, basis.zero), basis.zero) if count else []
        if len(linear.independent([*others, *kept])) == len(others):
            return
        _multiply_all_but(basis, [*others, *kept])


def _shifts(exponents: Exponents, iota: Iota, K: Field) -> dict[Polynomial, int]:
    """What iota adds to the roots of each factor."""
    roots = {f: _exponent(f) for f in exponents}
    iota.check(lambda: [nu for f, nu in roots.items() if nu.parent() is QQ for _ in range(exponents[f])])
    return {f: iota.offsets(nu, K, 1)[0] for f, nu in roots.items()}


def move_exponents(basis: Shearable, iota: Iota, K: Field, exponents: Exponents | None = None) -> Rows:
    """The second and third stage, over the constants ``K``. Return the residue between the two."""
    exponents = exponents or linear.characteristic_factors(basis.residue(), basis.zero.parent())
    shifts = _shifts(exponents, iota, K)
    enforce_size(max(shifts.values(), key=abs))
    exponents = _shear(basis, exponents, shifts)
    residue = basis.residue()
    for f in [f for f, m in exponents.items() if m > 1 and iota.tells_logarithms_apart]:
        logarithms = _logarithms(residue, f, exponents[f], basis.zero)
        _make_up_for_logarithms(basis, f, iota.offsets(_exponent(f), K, logarithms))
    return residue


class SystemAtPlace:
    """
    A cleared connection at the irreducible ``p``; or an ``IrregularSingularityError``.

    The ``exponents`` need only the first stage. The later stages cost far more, and wait until the lattice is needed.
    """

    def __init__(self, connection: Connection, p: Polynomial, iota: Iota) -> None:
        self._basis, self._iota, self._K = _Basis(connection, p), iota, p.base_ring()
        was_simple, place = self._basis.pole_order() == 1, self._basis.place
        _make_pole_simple(self._basis)
        self._rank_one = RankOne.of(self._basis.connection, place) if was_simple and place.degree > 1 else None

    @cached_property
    def _first_exponents(self) -> Exponents:
        """Those before any shear."""
        field = self._basis.place.field
        if self._rank_one is None:
            return linear.characteristic_factors(self._basis.residue(), field)
        roots = [field.zero()] * (len(self._basis.rows) - 1) + [self._rank_one.exponent]
        return Counter(towers.polynomials_over(field)([-nu, 1]) for nu in roots)

    @cached_property
    def exponents(self) -> Exponents:
        """Those that the second stage leaves."""
        moved = Counter[Polynomial]()
        for f, shift in _shifts(self._first_exponents, self._iota, self._K).items():
            moved[shifted(f, -shift)] += self._first_exponents[f]
        return moved

    @property
    def exponents_are_zero(self) -> bool:
        """Whether all the ``exponents`` are 0."""
        return all(f.degree() == 1 and not f[0] for f in self.exponents)

    @cached_property
    def _lattice_and_singularity(self) -> tuple[LocalLattice, bool]:
        if self._rank_one and self.exponents_are_zero and (lattice := self._rank_one.apparent_lattice()):
            return lattice, False
        residue = move_exponents(self._basis, self._iota, self._K, self._first_exponents)
        return self._basis.lattice(), any(map(any, residue))

    @property
    def lattice(self) -> LocalLattice:
        """The elements that are integral here."""
        return self._lattice_and_singularity[0]

    @property
    def is_singular(self) -> bool:
        """Whether the residue that the second stage leaves is not 0."""
        return self._lattice_and_singularity[1]


def _logarithms(A: Rows, f: Polynomial, multiplicity: int, zero: Scalar) -> int:
    """The size of the largest Jordan block for ``f``, which is how many powers of the logarithm occur."""
    nilpotent = power = linear.value_at_matrix(f, A, zero)
    for size in range(1, multiplicity):
        if len(A) - len(linear.independent(power)) == multiplicity * f.degree():
            return size
        power = [linear.combine(row, nilpotent, zero) for row in power]
    return multiplicity

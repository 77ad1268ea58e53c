"""One diagonal block of a system, in a basis in which it has only simple poles.

It takes the block, and finds Deligne's lattice at each place and at infinity: all exponents have their constant term in
[0, 1). Gluing these and making the basis normal at infinity gives the splitting type tau. If tau is 0, that basis has
simple poles everywhere, and it is unique up to a matrix free of x. Otherwise no basis has these exponents (Lee and
Pomeransky, arXiv 1707.07856), and apparent places must make up for tau.

The new basis is Z = P Y. Neither the new connection nor T = P^-1 is found by an elimination on polynomials. Their
denominators and degrees are known from the lattices, so both are interpolated from their values at a few integers.

EXAMPLES::

    sage: from ore_integral import fuchsian_form
    sage: fuchsian_form("{{5/2/x}}", "x")
    ([1/2/x], [x^2])
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count, islice
from typing import Any, NamedTuple, cast

from .._sage import QQ, infinity
from ..engine.gluing import glue, next_power
from ..engine.normal import normalise
from ..errors import IrregularSingularityError
from ..fields import linear, polynomials, towers
from ..fields.linear import Rows
from ..fields.matrices import scaled, times
from ..fields.representations import clear
from ..lattices.system import SystemAtPlace
from ..local.iota import DELIGNE, Window
from ..protocols import Polynomial, Scalar, Vector
from ..quotient.connection import Connection
from .line import Line, Powers, Vectors
from .sparse import SparseMatrix, SparseRow


class Reduced(NamedTuple):
    """A block in the basis Z = ``P`` Y, with Y = ``T`` Z and Z' = ``S`` Z. Columns are numbered as in the system."""

    P: Vectors | None  # a block that is not coupled may leave it out
    T: Vectors
    S: Vectors


class Block:
    """
    The ``rows`` of a system that form a diagonal block, with their ``connection`` and the numbers of its ``poles``.

    If it ``is_coupled``, its rows have entries in earlier blocks.
    """

    def __init__(
        self,
        line: Line,
        rows: Sequence[int],
        connection: Connection,
        poles: Sequence[int],
        is_coupled: bool,
        iota: Window = DELIGNE,
    ) -> None:
        self.line, self.rows, self.size, self.iota = line, rows, len(rows), iota
        self.connection, self.poles, self.is_coupled = connection, poles, is_coupled

    @classmethod
    def of(cls, line: Line, M: SparseMatrix | dict[int, SparseRow], rows: Sequence[int]) -> Block:
        """The block of these rows in a matrix of flat fractions."""
        entries, powers = line.split([{j: M[i][j] for j in rows if j in M[i]} for i in rows])
        zero = line.cleared.zero()
        connection = Connection([[row.get(j, zero) for j in rows] for row in entries], line.product(powers))
        return cls(line, rows, connection, sorted(powers), any(j not in rows for i in rows for j in M[i]))

    @cached_property
    def lattices(self) -> dict[int, SystemAtPlace]:
        """At the finite places."""
        return {i: SystemAtPlace(self.connection, self.line.places[i].polynomial, self.iota) for i in self.poles}

    @cached_property
    def at_infinity(self) -> SystemAtPlace:
        """The lattice at the place x of the variable 1/x."""
        try:
            return SystemAtPlace(self.connection.inverted(), self.line.ring.gen(), self.iota)
        except IrregularSingularityError:
            raise IrregularSingularityError(infinity) from None

    @cached_property
    def _normal(self) -> tuple[list[Vector], Polynomial, list[int]]:
        """The numerators and the denominator of a basis that is normal at infinity, and tau."""
        ring = self.line.ring
        finite = glue([found.lattice for found in self.lattices.values()], ring, self.size, next_power)
        local = [row.reversed() for row in glue([self.at_infinity.lattice], ring, self.size, next_power)]
        rows, tau = normalise(finite, local)
        return [list(map(clear, row.numerators)) for row in rows], clear(rows[0].denominator), tau

    @property
    def splitting_type(self) -> list[int]:
        """The tau, such that the x^tau[i] times the rows of a normal basis are a basis at infinity."""
        return self._normal[2]

    def ordinary_points(self) -> Iterator[int]:
        """Small integers that are no place of the whole system."""
        candidates = (sign * n for n in count() for sign in ((1, -1) if n else (1,)))
        return (a for a in candidates if all(p(QQ(a)) for p in self.line.moduli))

    def _interpolated(self, points: Sequence[int], values: Sequence[Rows]) -> list[Vector]:
        """The matrix of polynomials of least degree that has these values, by Lagrange's formula."""
        line = self.line
        total = [[line.cleared.zero()] * self.size for _ in range(self.size)]
        for a, value in zip(points, values, strict=True):
            weight = line.cleared(line.ring(polynomials.lagrange_weight(a, points, QQ["x"]).list()))
            for row, entries in zip(total, value, strict=True):
                row[:] = [f + weight * c if c else f for f, c in zip(row, entries, strict=True)]
        return total

    def _connection_in(self, P: list[Vector], q: Polynomial, e: Polynomial) -> list[Vector]:
        """The numerators over e of (B' + B M) B^-1 for B = P/q, which is known to have simple poles at e alone."""
        zero = self.line.constants.zero()
        points = list(islice(self.ordinary_points(), e.degree()))
        values = []
        P_prime = [[c.derivative() for c in row] for row in P]
        for a in map(QQ, points):
            there, derivative, N = (_at(A, a, zero) for A in (P, P_prime, self.connection.N))
            scale, e_there = ~self.connection.e(a), e(a)
            moved = [
                [u + scale * v for u, v in zip(row_prime, linear.combine(row, N, zero), strict=True)]
                for row, row_prime in zip(there, derivative, strict=True)
            ]
            S = linear.minus_scalar(linear.divide_right(moved, there, zero) or [], q.derivative()(a) / q(a))
            values.append([[c * e_there for c in row] for row in S])
        return self._interpolated(points, values)

    def inverse(self, P: list[Vector], q: Polynomial, powers: Powers, degree: int) -> list[Vector]:
        """The numerators of (P/q)^-1 over the places to these ``powers``, if its own degree is at most ``degree``."""
        zero, denominator = self.line.constants.zero(), self.line.product(powers)
        points, values = list(islice(self.ordinary_points(), denominator.degree() + degree + 1)), []
        for a in map(QQ, points):
            scalar = linear.minus_scalar([[zero] * self.size] * self.size, -denominator(a) * q(a))
            values.append(linear.divide_right(scalar, _at(P, a, zero), zero) or [])
        return self._interpolated(points, values)

    def vectors(self, rows: Sequence[Vector], powers: Powers) -> Vectors:
        """A matrix of the block over these places, in lowest terms, with the numbers of the system's columns."""
        sparse = [{j: c for j, c in zip(self.rows, row, strict=True) if c} for row in rows]
        return self.line.cancelled(Vectors(sparse, powers))

    def _with_apparent_places(self, shift: int) -> tuple[list[Vector], Powers, Powers]:
        """
        Row i of the normal basis gets tau[i] - ``shift`` linear factors. Their powers in P's and T's denominators.
        """
        line, (P, _, tau) = self.line, self._normal
        above, below = max(max(tau) - shift, 0), max(shift - min(tau), 0)
        fresh = [line.place_number(line.ring.gen() - a) for a in list(islice(self.ordinary_points(), above + below))]
        zeros, poles = fresh[:above], fresh[above:]
        factors = [Counter(zeros[: max(t - shift, 0)] + poles[max(shift - t, 0) :]) for t in tau]
        P = [scaled([row], line.product(factor))[0] for row, factor in zip(P, factors, strict=True)]
        return P, Counter(poles), Counter(zeros)

    def reduced(self, shift: int = 0, eps: Scalar | None = None) -> Reduced:
        """
        The block with simple poles, and with ``shift`` added to its exponents at infinity.

        Given ``eps``, the basis is one in which the connection is eps times a constant, if that is easy to find.
        """
        line = self.line
        P, new_poles, new_zeros = self._with_apparent_places(shift)
        q = self._normal[1] * line.product(new_poles)
        singular = Counter(i for i, found in self.lattices.items() if found.is_singular)
        singular += new_poles + new_zeros
        N = self._connection_in(P, q, line.product(singular))
        if eps is not None and self.size > 1 and (found := self._constant_basis(N, singular, eps)):
            P, N = times(found[0], P), found[1]
        poles_of_P = Counter({i: polynomials.multiplicity(q, line.moduli[i]) for i in self.poles}) + new_poles
        poles_of_T = Counter({i: found.lattice.conductors[-1] for i, found in self.lattices.items()}) + new_zeros
        T = self.inverse(P, q, poles_of_T, self.at_infinity.lattice.conductors[-1] + shift)
        return Reduced(self.vectors(P, poles_of_P), self.vectors(T, poles_of_T), self.vectors(N, singular))

    def _constant_basis(
        self, N: list[Vector], places: Powers, eps: Scalar
    ) -> tuple[list[list[Any]], list[Vector]] | None:
        """
        A constant change of basis W that makes the residues eps times numbers, and the new numerators.

        An eigenvector that is alone in its eigenspace is unique up to a factor. So are its images under the residues
        over eps. If those span everything, the residues over eps act on them as they do in any epsilon form.
        """
        line, zero = self.line, self.line.constants.zero()
        e, generators, starts = line.product(places), [], []
        for i in places:
            place = line.places[i]
            scale = ~(place.residue(e.derivative()) * towers.embed(eps, place.field))
            entries = [[towers.coordinates_over(place.residue(c) * scale, line.constants) for c in row] for row in N]
            generators += [[[c[k] for c in row] for row in entries] for k in range(place.degree)]
            starts += [(generators[-1], self.lattices[i].exponents)] if place.degree == 1 else []
        at_infinity = [[-c[e.degree() - 1] / eps if c.degree() == e.degree() - 1 else zero for c in row] for row in N]
        starts.append((at_infinity, self.at_infinity.exponents))
        eigenvalues = sorted(
            (m, k, str(f), -f[0] / eps)
            for k, (_, found) in enumerate(starts)
            for f, m in found.items()
            if f.degree() == 1
        )
        for _, k, _, value in eigenvalues:
            kernel = linear.left_kernel(linear.minus_scalar(starts[k][0], value), zero)
            if len(kernel) == 1 and len(W := _images(kernel[0], generators, zero)) == self.size:
                inverse = linear.divide_right(linear.minus_scalar([[zero] * self.size] * self.size, -1), W, zero) or []
                W, inverse = ([list(map(line.cleared, row)) for row in A] for A in (W, inverse))
                return W, times(times(cast(list[Vector], W), N), cast(list[Vector], inverse))
        return None


def _at(A: Sequence[Vector], a: Scalar, zero: Scalar) -> list[list[Scalar]]:
    return [[c(a) if c else zero for c in row] for row in A]


def _images(v: list[Scalar], generators: Sequence[Rows], zero: Scalar) -> list[list[Scalar]]:
    """A basis of the least subspace that holds v and that the generators keep: v and some of its images."""
    span, basis = linear.Span[Scalar](len(v)), [v]
    span.add(v)
    for u in basis:
        for A in generators:
            if len(basis) < len(v) and span.add(image := linear.combine(u, A, zero)):
                basis.append(image)
    return basis

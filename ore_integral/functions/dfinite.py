"""A function of x and t, given by a basis of a module that holds it and the derivatives of that basis.

It takes the two connections and the function's coordinates. It gives any derivative of the function, and the smallest
module that holds them all, which is where a telescoper of least order is sought.

EXAMPLES::

    sage: from ore_integral.operators.integrands import read_function
    sage: f = read_function("sin(t*x)", "x", "t")  # in the basis sin(t x), cos(t x)
    sage: f.rank, f.derivative(2, 0).entries()
    (2, [[-t^2, 0]])
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import count
from typing import NamedTuple

from .._sage import QQ, Field, Fraction, Polynomial, PolynomialRing, Vector
from ..fields import constants
from ..fields.linear import Span, coordinates_in
from ..fields.matrices import Rows, plus, scalar_matrix, scaled, times
from ..quotient.connection import Connection

X, T = -1, -2  # their places among the variables, after the parameters
HIGH = 24  # from this exponent on, a power costs less in the connection than multiplied out


class Fractions(NamedTuple):
    """
    Vectors over one denominator.

    Unlike those of a ``Row``, these polynomials are flat: the parameters, t and x are all variables of one ring, so
    that either derivation is one call to Singular.
    """

    rows: Rows
    denominator: Polynomial

    @classmethod
    def of(cls, rows: Sequence[Sequence[Fraction]], field: Field) -> Fractions:
        """These rows of rational functions, over their least common denominator."""
        common = _lcm({c.denominator() for row in rows for c in row if c}, field.ring().one())
        zero = field.ring().zero()
        return cls([[c.numerator() * (common // c.denominator()) if c else zero for c in row] for row in rows], common)

    def entries(self) -> list[list[Fraction]]:
        """The rows as rational functions."""
        return [[c / self.denominator for c in row] for row in self.rows]

    def reduced(self) -> Fractions:
        """The same vectors in lowest terms."""
        common = self.denominator
        for c in sorted((c for row in self.rows for c in row if c), key=lambda c: c.degree()):
            if (common := common.gcd(c)).is_constant():
                return self
        return Fractions([[c // common for c in row] for row in self.rows], self.denominator // common)

    def columns(self, indices: Sequence[int]) -> Fractions:
        """The vectors with only these entries."""
        return Fractions([[row[j] for j in indices] for row in self.rows], self.denominator)


def _lcm(fs: Iterable[Polynomial], common: Polynomial) -> Polynomial:
    for f in fs:
        common *= f // common.gcd(f)
    return common


def places_of(denominators: Iterable[Polynomial]) -> list[Polynomial]:
    """The irreducible factors of flat polynomials that hold x, each once."""
    factors = (p for d in dict.fromkeys(denominators) if d.degree(d.parent().gens()[X]) > 0 for p, _ in d.factor())
    return list({p * ~p.lc(): p for p in factors if p.degree(p.parent().gens()[X]) > 0}.values())


def combination(terms: Sequence[tuple[Fraction, Fractions]]) -> Fractions:
    """The sum of the rational functions times the vectors."""
    bottoms = [c.denominator() * v.denominator for c, v in terms]
    common = _lcm(bottoms[1:], bottoms[0])
    total, *others = (scaled(v.rows, c.numerator() * (common // d)) for (c, v), d in zip(terms, bottoms, strict=True))
    for rows in others:
        total = plus(total, rows)
    return Fractions(total, common)


class DFiniteFunction:
    """The vector ``f`` in a basis B with dB/dx = ``by_x`` B and dB/dt = ``by_t`` B, over ``field``."""

    def __init__(self, field: Field, by_x: Fractions, by_t: Fractions, f: Fractions) -> None:
        self.field, self.f = field, f
        self.connections = {
            X: Connection(list(by_x.rows), by_x.denominator),
            T: Connection(list(by_t.rows), by_t.denominator),
        }
        self.rank, self._derivatives = len(f.rows[0]), {(0, 0): f}

    def parts(self) -> tuple[Fractions, Fractions, Fractions]:
        """The derivatives of the basis by x and by t, and f: all that defines the function, as vectors."""
        return Fractions(*self.connections[X]), Fractions(*self.connections[T]), self.f

    def over(self, field: Field) -> DFiniteFunction:
        """The same function over a larger field."""
        if field is self.field:
            return self
        parts = self.parts()
        return DFiniteFunction(
            field,
            *(Fractions.of([[constants.convert(c, field) for c in row] for row in v.entries()], field) for v in parts),
        )

    def renamed(self, field: Field) -> DFiniteFunction:
        """Over a field that differs only in the names of its variables."""
        ring = field.ring()

        def moved(f: Polynomial) -> Polynomial:
            return ring(f.dict()) if f else ring.zero()

        parts = self.parts()
        return DFiniteFunction(
            field, *(Fractions([list(map(moved, row)) for row in v.rows], moved(v.denominator)) for v in parts)
        )

    def without_variable(self, k: int) -> DFiniteFunction | None:
        """The same function without the k-th variable of its field, or ``None`` if it depends on that."""
        parts, old = self.parts(), self.field.ring()
        if any(c.degree(old.gen(k)) > 0 for v in parts for row in [*v.rows, [v.denominator]] for c in row):
            return None
        names = [name for j, name in enumerate(old.variable_names()) if j != k]
        field = constants.working_field(old.base_ring(), names)
        gens = field.ring().gens()
        images = [*gens[:k], field.ring().zero(), *gens[k:]]
        moved = (Fractions([[c(*images) for c in row] for row in v.rows], v.denominator(*images)) for v in parts)
        return DFiniteFunction(field, *moved)

    def differentiate(self, v: Fractions, variable: int) -> Fractions:
        """The derivatives of the vectors by ``X`` or ``T``: v' + v N/e, without any gcd of the large entries."""
        z, (M, d) = self.field.ring().gens()[variable], self.connections[variable]
        derivative = v.denominator.derivative(z)
        repeated = v.denominator.gcd(derivative)
        radical = v.denominator // repeated
        m = _lcm([d], radical)
        of_coordinates = plus(
            scaled([[c.derivative(z) for c in row] for row in v.rows], m),
            scaled(v.rows, -(derivative // repeated) * (m // radical)),
        )
        return Fractions(plus(of_coordinates, scaled(times(v.rows, M), m // d)), v.denominator * m)

    def derivative(self, i: int, j: int) -> Fractions:
        """Dx^i Dt^j f."""
        for a, b in [*((0, b) for b in range(1, j + 1)), *((a, j) for a in range(1, i + 1))]:
            if (a, b) not in self._derivatives:
                lower, variable = ((a - 1, b), X) if a else ((a, b - 1), T)
                self._derivatives[a, b] = self.differentiate(self._derivatives[lower], variable)
        return self._derivatives[i, j]

    def is_compatible(self) -> bool:
        """Whether the two derivations commute."""
        one = self.field.one()
        crossed = [self.differentiate(Fractions(*self.connections[a]), b) for a, b in ((X, T), (T, X))]
        return not any(map(any, combination([(one, crossed[0]), (-one, crossed[1])]).rows))

    def _independent(self, seed: int) -> tuple[list[tuple[int, int]], list[int]]:
        """Low derivatives of f that are independent at a random point, and columns that show it."""
        rng = random.Random(seed)
        point = [self.field.base_ring()(QQ(rng.randrange(100, 1000 << seed))) for _ in self.field.gens()]
        span, queue = Span(self.rank), [(0, 0)]
        found: list[tuple[int, int]] = []
        for i, j in queue:
            if len(found) < self.rank and span.add([c(*point) for c in self.derivative(i, j).rows[0]]):
                found.append((i, j))
                queue += [step for step in ((i + 1, j), (i, j + 1)) if step not in queue]
        return found, [column for column, _ in span.pivots]

    @cached_property
    def staircase(self) -> list[tuple[int, int]]:
        """In a function that f generates, the (i, j) for which the Dx^i Dt^j f are a basis."""
        return next(found for found, _ in map(self._independent, count()) if len(found) == self.rank)

    def _is_cyclic_in_x(self) -> bool:
        """
        A quick proof that f generates the module: its derivatives by x do, at some values of t and the parameters.
        """
        rng, ring = random.Random(0), PolynomialRing(self.field.base_ring(), "x")
        *values, point = (ring.base_ring()(QQ(rng.randrange(100, 1000))) for _ in self.field.gens())
        N, e = self.connections[X]
        *N, v, (e,) = (
            [ring(c(*values, ring.gen())) if c else ring.zero() for c in row] for row in [*N, *self.f.rows, [e]]
        )
        span = Span(self.rank)
        for _ in range(self.rank):  # e D spans what D spans, and needs no denominator
            if not e or not span.add([c(point) for c in v]):
                return False
            (v,) = plus([[c.derivative() * e for c in v]], times([v], N))
        return True

    def balanced(self) -> DFiniteFunction:
        """The same function, with the high powers that all its coordinates share moved into the basis."""
        (row,), bottom = self.f
        x, e = self.field.ring().gens()[X], self.connections[X].e
        top = reduce(lambda a, b: a.gcd(b), filter(None, row)) if any(row) else bottom
        powers = [
            (p, sign * k)
            for part, sign in ((top, 1), (bottom, -1))
            for p, k in (part.factor() if part.degree(x) >= HIGH and any(row) else ())
            if k >= HIGH and p.degree(x) and (sign < 0 or not e % p)
        ]
        if not powers:
            return self
        matrices, identity = [], scalar_matrix(bottom.parent().one(), self.rank)
        for variable, connection in zip((X, T), self.parts(), strict=False):
            z = self.field.ring().gens()[variable]
            terms = [(self.field(k * p.derivative(z)), Fractions(identity, p)) for p, k in powers]
            matrices.append(combination([(self.field.one(), connection), *terms]).reduced())
        for p, k in powers:
            row, bottom = ([c // p**k for c in row], bottom) if k > 0 else (row, bottom // p**-k)
        return DFiniteFunction(self.field, matrices[0], matrices[1], Fractions([row], bottom))

    def generated(self) -> DFiniteFunction:
        """The module that f generates. For 0 that has no basis, so any module stands in."""
        if not any(self.f.rows[0]) or (self.rank > 4 and self._is_cyclic_in_x()):
            return self
        for found, columns in map(self._independent, count()):
            if len(found) == self.rank:
                self.staircase = found
                return self
            if found and (submodule := self._restricted([self.derivative(*step).rows[0] for step in found], columns)):
                return submodule
        raise AssertionError

    def _restricted(self, rows: Sequence[Vector], columns: Sequence[int]) -> DFiniteFunction | None:
        """The span of ``rows``, in the basis that is the identity in the ``columns``, if it is a module with f."""
        transposed = [list(column) for column in zip(*rows, strict=True)]
        solved, determinant = coordinates_in([transposed[j] for j in columns], transposed)
        basis = Fractions([list(row) for row in zip(*solved, strict=True)], determinant).reduced()
        parts = [self.differentiate(basis, X), self.differentiate(basis, T), self.f]
        if any(times(v.columns(columns).rows, basis.rows) != scaled(v.rows, basis.denominator) for v in parts):
            return None
        return DFiniteFunction(self.field, *(v.columns(columns).reduced() for v in parts))

    def in_derivatives(self, g: Fractions) -> dict[tuple[int, int], Fraction]:
        """The operator G with g = G f."""
        if not any(g.rows[0]):
            return {}
        basis = [self.derivative(*step).reduced() for step in self.staircase]
        (solved,), determinant = coordinates_in([v.rows[0] for v in basis], g.rows)
        bottom = determinant * g.denominator
        return {step: c * v.denominator / bottom for step, c, v in zip(self.staircase, solved, basis, strict=True) if c}

"""A function of x and t, given by a basis of a module that holds it and the derivatives of that basis.

It takes the two connections and the function's coordinates. It gives any derivative of the function.

EXAMPLES::

    sage: from ore_integral.operators.integrands import read_function
    sage: f = read_function("sin(t*x)", "x", "t")  # in the basis sin(t x), cos(t x)
    sage: f.rank, f.derivative(2, 0).entries()
    (2, [[-t^2, 0]])
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from .._sage import Field, Fraction, Polynomial
from ..fields import constants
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
    """
    The least common multiple of ``common`` and the ``fs``, scaled to have coprime integers for its coefficients.

    Without that scaling, each derivative of a vector would square the constant factor in its denominator.
    """
    for f in fs:
        common *= f // common.gcd(f)
    common *= ~common.lc()
    return common * constants.integer_scale(common.coefficients())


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
    """
    The vector ``f`` in a basis B with dB/dx = ``by_x`` B and dB/dt = ``by_t`` B, over ``field``.

    Whoever builds it may know two more things. It ``is_semisimple`` if each submodule has a complement. And if a
    change of the variable x turns f dx into g dx for a rational function g, then ``on_line`` is g; see ``line``.
    """

    def __init__(self, field: Field, by_x: Fractions, by_t: Fractions, f: Fractions) -> None:
        self.field, self.f = field, f
        self.is_semisimple = False
        self.on_line: DFiniteFunction | None = None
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

    def _mapped(self, field: Field, move: Callable[[Polynomial], Polynomial]) -> DFiniteFunction:
        """The same function, with each polynomial moved to the ring of another ``field``."""
        parts = (Fractions([list(map(move, row)) for row in v.rows], move(v.denominator)) for v in self.parts())
        function = DFiniteFunction(field, *parts)
        function.is_semisimple = self.is_semisimple
        function.on_line = self.on_line and self.on_line._mapped(field, move)
        return function

    def renamed(self, field: Field) -> DFiniteFunction:
        """Over a field that differs only in the names of its variables."""
        ring = field.ring()
        return self._mapped(field, lambda f: ring(f.dict()) if f else ring.zero())

    def without_variable(self, k: int) -> DFiniteFunction | None:
        """The same function without the k-th variable of its field, or ``None`` if it depends on that."""
        parts, old = self.parts(), self.field.ring()
        if any(c.degree(old.gen(k)) > 0 for v in parts for row in [*v.rows, [v.denominator]] for c in row):
            return None
        names = [name for j, name in enumerate(old.variable_names()) if j != k]
        field = constants.working_field(old.base_ring(), names)
        gens = field.ring().gens()
        return self._mapped(field, lambda f: f(*gens[:k], field.ring().zero(), *gens[k:]))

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

    def times_powers(self, powers: Sequence[tuple[Fraction, int]]) -> DFiniteFunction:
        """The product with these powers of rational functions. They join the basis, and are never multiplied out."""
        matrices, identity = [], scalar_matrix(self.field.ring().one(), self.rank)
        for variable, connection in zip((X, T), self.parts(), strict=False):
            z = self.field.ring().gens()[variable]
            factors = [(p, sign * k) for c, k in powers for p, sign in ((c.numerator(), 1), (c.denominator(), -1))]
            terms = [(self.field(k * p.derivative(z)), Fractions(identity, p)) for p, k in factors]
            matrices.append(combination([(self.field.one(), connection), *terms]).reduced())
        function = DFiniteFunction(self.field, matrices[0], matrices[1], self.f)
        function.is_semisimple = self.is_semisimple
        return function

    def balanced(self) -> DFiniteFunction:
        """The same function, with the high powers that all its coordinates share moved into the basis."""
        (row,), bottom = self.f
        if not any(row):
            return self
        top, e = reduce(lambda a, b: a.gcd(b), filter(None, row)), self.connections[X].e
        powers = [(p, k) for p, k in _high_powers(top) if not e % p] + [(p, -k) for p, k in _high_powers(bottom)]
        if not powers:
            return self
        for p, k in powers:
            row, bottom = ([c // p**k for c in row], bottom) if k > 0 else (row, bottom // p**-k)
        by_x, by_t, _ = self.times_powers([(self.field(p), k) for p, k in powers]).parts()
        function = DFiniteFunction(self.field, by_x, by_t, Fractions([row], bottom))
        function.is_semisimple, function.on_line = self.is_semisimple, self.on_line
        return function


def _high_powers(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors that hold x and have a high multiplicity. Gcds spare the others their factorisation."""
    x = f.parent().gens()[X]
    repeated = f.gcd(f.derivative(x)) if f.degree(x) >= HIGH else f.parent().one()
    factors = repeated.factor() if repeated.degree(x) >= HIGH - 1 else ()
    return [(p, k + 1) for p, k in factors if k + 1 >= HIGH and p.degree(x)]

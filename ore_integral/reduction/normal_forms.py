"""Normal forms modulo derivatives by x, and the derivation by t that acts on them.

After Hermite reduction a function is a combination of the x^j W_i. A form maps the key j r + i to a polynomial in t and
the parameters, and -1 to the denominator.

The degree of an antiderivative is bounded at infinity. So finitely many derivatives are enough, and what is left of a
function modulo their echelon form is 0 exactly if the function is a derivative.

EXAMPLES::

    sage: from ore_integral.operators.integrands import read_function
    sage: from ore_integral.reduction.normal_forms import Forms
    sage: forms = Forms(read_function("x*exp(-t*x^2)", "x", "t"))
    sage: list(forms.normal(forms.f)[0])  # nothing but a denominator is left
    [-1]
"""

from collections.abc import Sequence
from functools import cached_property

from .._sage import Polynomial, PolynomialRing, Vector
from ..fields import constants, polynomials
from ..fields.cleared import clear, common_bottom
from ..fields.echelon import Echelon, Sparse, dense, primitive, sparse
from ..fields.matrices import Rows, plus, scaled, times
from ..functions.dfinite import DFiniteFunction, Fractions, X, places_of
from ..quotient.connection import Connection
from ..runtime.limit import enforce
from .adaptation import basis_for_reduction, growth_at_infinity
from .hermite import Pencil, Poles

DENOMINATOR = -1


class Forms:
    """The normal forms of the module of one function."""

    def __init__(self, function: DFiniteFunction) -> None:
        self.function, self.r = function, function.rank
        *names, x = function.field.variable_names()
        self.plain = PolynomialRing(constants.working_field(function.field.base_ring(), names), x)
        self.ring = clear(self.plain.one()).parent()
        self.t = self.ring.inner.gens()[-1]
        by_x, by_t, f = function.parts()
        self.places = self._places([v.denominator for v in (by_x, by_t, f)])
        self.basis = basis_for_reduction(Pencil.including(Connection(*self._over_monic(by_x)), self.places))
        self.pencil = self.basis.pencil
        self.growth = growth_at_infinity(self.pencil.connection)
        self.by_t, self.f = self._as_poles(by_t), self._as_poles(f)
        self._images, self._count = Echelon(), 0

    def _nested(self, f: Polynomial) -> Polynomial:
        """A flat polynomial as a cleared one in x."""
        return clear(polynomials.nested(f, self.plain)) if f else self.ring.zero()

    def _places(self, denominators: Sequence[Polynomial]) -> list[Polynomial]:
        """The monic places of the function, unless they are past a limit."""
        x = self.function.field.ring().gens()[X]
        by_x = Fractions(*self.function.connections[X])
        found = places_of(denominators)
        at_infinity = max(max(c.degree(x) for row in by_x.rows for c in row) - by_x.denominator.degree(x) + 1, 0)
        poles = sum(p.degree(x) for p in found if by_x.denominator % p) + by_x.denominator.degree(x)
        enforce("forms", self.r * (poles + at_infinity), "the dimension of the module times the number of its poles")
        places = [self._nested(p).monic() for p in found]
        for p in places:  # the roots of a binomial move as one
            if sum(map(bool, p.top.list())) > 2 and self._derivative_by_t(p):
                enforce(
                    "telescoper",
                    p.degree(),
                    "the degree of a pole that moves, and so the likely order of the telescoper,",
                )
        return places

    def _as_poles(self, v: Fractions) -> Poles:
        """The vectors over powers of the places. Singular finds a high power sooner than division does."""
        x = self.function.field.ring().gens()[X]
        factors = [(self._nested(p).monic(), k) for p, k in v.denominator.factor() if p.degree(x) > 0]
        powers = [next((int(k) for q, k in factors if q == p), 0) for p in self.places]
        return Poles(self._over_monic(v)[0], powers)

    def _over_monic(self, v: Fractions) -> tuple[list[Vector], Polynomial]:
        d = self._nested(v.denominator)
        scale = self.ring(~d.leading_coefficient())
        return scaled([list(map(self._nested, row)) for row in v.rows], scale), d * scale

    def _derivative_by_t(self, c: Polynomial) -> Polynomial:
        """The derivative by t."""
        if not c:
            return c
        top = self.ring.tops([a.derivative(self.t) for a in c.top.list()])
        bottom_prime = c.bottom.derivative(self.t)
        return (
            self.ring.quotient(top * c.bottom - c.top * bottom_prime, c.bottom**2)
            if bottom_prime
            else self.ring.quotient(top, c.bottom)
        )

    def differentiate(self, v: Poles) -> Poles:
        """By t, in the function's basis."""
        moving = [int(k > 0 and bool(self._derivative_by_t(p))) for p, k in zip(self.places, v.powers, strict=True)]
        rise = list(map(max, moving, self.by_t.powers))
        m, logarithmic = self.pencil.power(rise), self.ring.zero()
        for p, k, moves in zip(self.places, v.powers, moving, strict=True):
            if moves:
                logarithmic -= m // p * self._derivative_by_t(p) * k
        of_coordinates = plus(
            scaled([list(map(self._derivative_by_t, row)) for row in v.rows], m), scaled(v.rows, logarithmic)
        )
        moved = scaled(times(v.rows, self.by_t.rows), m // self.pencil.power(self.by_t.powers))
        return Poles(plus(of_coordinates, moved), [a + b for a, b in zip(v.powers, rise, strict=True)])

    @cached_property
    def _sparse_rows(self) -> list[tuple[Sparse, Sparse, Polynomial]]:
        """Each row of N and of e E, times the denominator that they have in common, and that denominator."""
        found = []
        for N, eE in zip(self.pencil.N, self.pencil.eE, strict=True):
            scale = common_bottom(N + eE)
            N, eE = scaled([N, eE], self.ring.constant(scale))
            found.append((sparse(N), sparse(eE), scale))
        return found

    def _extend(self, images: Echelon, done: int, h: Rows, is_tracked: bool) -> int:
        """Add the derivatives of all the x^j B_i from j = ``done`` that can matter for ``h``; return the next j."""
        pencil, growth = self.pencil, self.growth
        degree = _degree(h) + _degree(pencil.Q) - pencil.connection.e.degree()
        end = max(degree + 1, growth.exponent) + growth.excess + 1
        enforce("degree", end, "the degree of an antiderivative")
        for j in range(done, end):
            for i, (N, eE, scale) in enumerate(self._sparse_rows):  # (x^j B_i)' is x^j N + j x^(j-1) e E
                image = {key + j * self.r: c for key, c in N.items()}
                for key, c in eE.items() if j else ():
                    image[key + (j - 1) * self.r] = image.get(key + (j - 1) * self.r, 0) + c * j
                carried = {-2 - j * self.r - i: scale} if is_tracked else {}
                images.add({key: c for key, c in image.items() if c} | carried)
        return max(done, end)

    def _hermite(self, v: Poles) -> tuple[Poles, list[Vector]]:
        """Hermite reduction of vectors that are given in the function's basis."""
        return self.pencil.reduce(Poles(times(v.rows, self.basis.into), v.powers))

    def normal(self, v: Poles) -> list[Sparse]:
        """Zero exactly for the derivatives. Later images have higher last keys, so a form stays normal."""
        h = self._hermite(v)[1]
        self._count = self._extend(self._images, self._count, h, is_tracked=False)
        return [primitive(self._images.reduce(sparse(row, DENOMINATOR))) for row in h]

    def derivatives(self, keys: Sequence[int]) -> list[Sparse]:
        """The normal forms of the derivatives by t of these x^j W_i."""
        out, pencil = self.basis.out, self.pencil
        W = times(pencil.Q, out.rows)
        rows = [[c << (key // self.r) for c in W[key % self.r]] for key in keys]
        return self.normal(
            self.differentiate(Poles(rows, [a + b for a, b in zip(out.powers, pencil.powers, strict=True)]))
        )

    def apply(self, operator: Sequence[Polynomial]) -> Poles:
        """The operator in Dt with these coefficients, applied to f."""
        v = self.f
        total = scaled(v.rows, self.ring.quotient([operator[0]], self.ring.unit))
        for c in operator[1:]:
            v, before = self.differentiate(v), v.powers
            rise = self.pencil.power([a - b for a, b in zip(v.powers, before, strict=True)])
            total = plus(scaled(total, rise), scaled(v.rows, self.ring.constant(c)))
        return Poles(total, v.powers)

    def integral(self, v: Poles, may_leave_remainder: bool = False) -> Fractions:
        """An antiderivative of one vector that has one; or else of the vector minus its normal form."""
        (g, h), images = self._hermite(v), Echelon()
        self._extend(images, 0, h, is_tracked=True)
        rest = images.reduce(sparse(h[0], DENOMINATOR))
        if max(rest) >= 0 and not may_leave_remainder:
            raise ArithmeticError("the telescoper leaves a remainder; please report this as a bug")
        denominator = rest.pop(DENOMINATOR)
        b = [dense({-2 - key: -c for key, c in rest.items() if key < 0}, self.r, self.ring, denominator)]
        out = self.basis.out
        total = times(plus(g.rows, scaled(b, self.pencil.power(g.powers))), out.rows)
        return self._flat(total[0], self.pencil.power([a + b for a, b in zip(g.powers, out.powers, strict=True)]))

    def _flat(self, v: Vector, denominator: Polynomial) -> Fractions:
        """A vector of cleared polynomials over a denominator, in the function's flat ring."""
        ring, is_plain = self.function.field.ring(), self.ring.inner.ngens() == 1
        terms: list[dict[tuple[int, ...], Polynomial]] = [{} for _ in range(self.r + 1)]
        common = sparse(v, DENOMINATOR)
        scale = common.pop(DENOMINATOR)
        entries = [(*divmod(key, self.r), c * denominator.bottom) for key, c in common.items()]
        entries += [(j, self.r, c * scale) for j, c in enumerate(denominator.top.list())]
        for j, i, c in entries:
            terms[i] |= {(*([k] if is_plain else k), j): a for k, a in c.dict().items()}
        *row, bottom = (polynomials.from_terms(entry, ring) for entry in terms)
        return Fractions([row], bottom)


def _degree(rows: Rows) -> int:
    return int(max(c.degree() for row in rows for c in row))

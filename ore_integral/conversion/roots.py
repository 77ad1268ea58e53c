"""The roots in a matrix, once a substitution has made them rational.

It takes the matrices with a name for each root, and the radicands after the substitution. Each root has its principal
value where all names are small and positive: the first variable far smaller than the next, and the parameters last.
There each irreducible factor of a radicand has the sign of its lowest term. A factor that is no power keeps a root of
its own, and those must cancel in each entry, as they do in sqrt(x) sqrt(x - 4) for x = (1 + y)^2/y.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: read_system("{{1/(Sqrt[x]*Sqrt[x - 4])}}", "y", substitution="x = (1 + y)^2/y").matrices
    [[{0: (-1)/y}]]
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from .._sage import QQ, PolynomialRing, QQbar
from ..fields import constants, numbers, towers
from ..fields.fractions import factors_of
from ..fields.parameters import flat_field
from ..fields.representations import coefficients_in
from ..gauge.functions import value_at
from ..protocols import Field, Flat, Fraction, Scalar
from ..text.matrices.entries import Matrices, Root, entry_name, over_least_field
from .matrices import in_field


def _lowest_coefficient(f: Flat, variables: Sequence[str]) -> Scalar:
    """That of the term which is largest where the names are small."""
    names = f.parent().variable_names()
    order = [*map(names.index, variables), *sorted(range(len(names)), key=names.__getitem__)]
    return min(f.dict().items(), key=lambda term: [term[0][k] for k in order])[1]


class _Radicals:
    """The values of roots, over a growing ``field`` with a name for the root of this ``degree`` of some factors."""

    def __init__(self, field: Field, variables: Sequence[str], degree: int) -> None:
        self.field, self.variables, self.degree = field, variables, degree
        self.images: dict[str, Fraction] = {}
        self.factors: dict[str, Fraction] = {}

    def _enlarge(self, bottom: Field, more_names: Sequence[str] = ()) -> None:
        names = [*self.field.variable_names(), *more_names]
        self.field = flat_field(constants.apart_from(bottom, names), names)
        self.images, self.factors = (
            {name: in_field(c, self.field) for name, c in values.items()} for values in (self.images, self.factors)
        )

    def _root_of_factor(self, p: Fraction) -> Fraction:
        name = next((name for name, other in self.factors.items() if other == in_field(p, self.field)), None)
        if name is None:
            self.factors[name := constants.new_name("radical", self.field.variable_names())] = p
            self._enlarge(self.field.base_ring(), [name])
        return constants.indeterminate(self.field, name)

    def _is_below_the_axis(self, radicand: Fraction) -> bool:
        """Whether its imaginary part is negative where the names are small."""
        if self.field.base_ring() is QQ:
            return False
        ring = PolynomialRing(QQbar, self.field.ngens(), self.field.variable_names())
        top, below = (
            {key: numbers.value(c) for key, c in f.dict().items()}
            for f in (radicand.numerator(), radicand.denominator())
        )
        product = ring(top) * ring({key: c.conjugate() for key, c in below.items()})
        imaginary = ring({key: c.imag() for key, c in product.dict().items() if c.imag()})
        return bool(imaginary) and _lowest_coefficient(imaginary, self.variables).real() < 0

    def _root_of_number(self, c: Scalar, degree: int, is_below_the_axis: bool) -> Fraction:
        """The principal one; but a negative number may be the limit from below."""
        z = numbers.value(c).nth_root(degree)
        z = z.conjugate() if is_below_the_axis and z.imag() > 0 else z
        multiple = towers.polynomials_over(bottom := self.field.base_ring()).gen() ** degree - c
        self._enlarge(larger := numbers.adjoin(bottom, z, multiple))
        multiple = constants.change_constants(multiple, towers.polynomials_over(larger))
        return constants.convert(numbers.express(z, larger, multiple), self.field)

    def add(self, name: str, root: Root) -> None:
        """Find the value of the next root."""
        radicand = self.rational(root.radicand)
        if radicand is None:
            raise ValueError(f"the substitution does not remove {root.text}")
        if not radicand:
            self.images[name] = radicand
            return
        top, below = radicand.numerator(), radicand.denominator()
        number = _lowest_coefficient(top, self.variables) / _lowest_coefficient(below, self.variables)
        parts = [self._root_of_number(number, root.degree, self._is_below_the_axis(radicand))]
        for f, k in [*factors_of(top), *((f, -k) for f, k in factors_of(below))]:
            p = radicand.parent()(f / _lowest_coefficient(f, self.variables))
            whole, rest = divmod(int(k), root.degree)
            parts += [p**whole, *([self._root_of_factor(p) ** (rest * self.degree // root.degree)] if rest else [])]
        self.images[name] = self.field.prod(in_field(c, self.field) for c in parts)

    def _coordinates(self, f: Flat) -> dict[tuple[int, ...], Fraction]:
        """The nonzero coordinates of f in the products of low powers of the radicals, which are independent."""
        positions = [self.field.variable_names().index(name) for name in self.factors]
        total: dict[tuple[int, ...], Fraction] = {}
        for powers, part in coefficients_in(f, positions).items():
            whole = self.field.prod(p ** (n // self.degree) for p, n in zip(self.factors.values(), powers, strict=True))
            key = tuple(n % self.degree for n in powers)
            total[key] = total.get(key, 0) + whole * part
        return {key: c for key, c in total.items() if c}

    def rational(self, c: Fraction) -> Fraction | None:
        """The value of a function of the roots; ``None`` if that is not rational."""
        c = in_field(c, self.field)
        if not constants.names_in(c) & self.images.keys():
            return c
        c = value_at(c, self.images)
        top, below = self._coordinates(c.numerator()), self._coordinates(c.denominator())
        if not below:
            raise ValueError("the substitution makes a denominator 0")
        ratios = {top.get(key, 0) / a for key, a in below.items()}
        return ratios.pop() if len(ratios) == 1 and top.keys() <= below.keys() else None


def without_roots(found: Matrices, variables: Sequence[str]) -> Matrices:
    """The matrices with the value of each root; or a ``ValueError`` if one of them is left."""
    if not found.roots:
        return found
    radicals = _Radicals(found.field, variables, lcm(*(root.degree for root in found.roots.values())))
    for name, root in found.roots.items():
        radicals.add(name, root)
    matrices = [[{j: radicals.rational(c) for j, c in row.items()} for row in M] for M in found.matrices]
    for M, old in zip(matrices, found.matrices, strict=True):
        for i, j in ((i, j) for i, row in enumerate(M) for j, c in row.items() if c is None):
            names = constants.names_in(old[i][j]) & radicals.images.keys()
            left = (name for name in names if constants.names_in(radicals.images[name]) & radicals.factors.keys())
            texts = " and ".join(sorted(found.roots[name].text for name in left))
            raise ValueError(
                f"in {entry_name(i, j)}: the substitution does not remove {texts}, so the entry is not rational"
            )
    return over_least_field(Matrices(matrices, radicals.field))

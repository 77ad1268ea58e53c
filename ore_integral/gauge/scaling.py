"""The scale of a gauge transformation, which is free to choose and should be easy to read.

It takes S and T. A function of eps and the parameters may multiply all the columns of T that S connects, and a number
may multiply any one column. It gives the pair in which these entries of T share no such function, and in which each
column has coprime integer coefficients. Where that would spoil the small numbers of S, the columns share one number
too.

EXAMPLES::

    sage: from ore_integral.fields.parameters import parameter_field
    sage: from ore_integral.gauge.scaling import Gauge, well_scaled
    sage: eps, x = parameter_field(QQ["eps", "x"]).gens()
    sage: well_scaled(x.parent(), Gauge([[{0: eps/x}]], [{0: 6*(eps + 1)*x}]), ["x"]).T
    [{0: x}]
"""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from ..fields import constants
from ..protocols import Field, Flat, Fraction, Scalar
from .blocks import connected_parts, joint_pattern
from .small import SMALL, height_of
from .sparse import SparseMatrix


class Gauge(NamedTuple):
    """The new matrix for each variable, and the transformation. ``residues`` are the rational parts of S/eps."""

    S: list[SparseMatrix]
    T: SparseMatrix
    residues: Sequence[SparseMatrix] = ()


def _common_factor(polynomials: Sequence[Flat], variables: Sequence[Flat]) -> Flat:
    """The part of their gcd that is free of the variables."""
    smallest, *others = sorted(polynomials, key=lambda f: f.number_of_terms())
    factors = [] if smallest.is_constant() else smallest.factor()
    common = prod((f**k for f, k in factors if not any(map(f.degree, variables))), start=smallest.parent().one())
    for f in others:
        common = common if common.is_constant() else common.gcd(f)
    return common


def well_scaled(field: Field, gauge: Gauge, variables: Sequence[str]) -> Gauge:
    """T without a factor that all its entries share, and with coprime integers in each column."""
    size, flat = len(gauge.T), [constants.indeterminate(field.ring(), x) for x in variables]
    columns: list[list[Fraction]] = [[] for _ in range(size)]
    for row in gauge.T:
        for j, c in row.items():
            columns[j].append(c)
    functions = [field.one()] * size
    parts = connected_parts(joint_pattern(gauge.S))  # S does not see a factor in all the columns of one
    for part in parts:
        entries = [c for j in part for c in columns[j]]
        top = _common_factor([c.numerator() for c in entries], flat)
        below = _common_factor([c.denominator() for c in entries], flat)
        for j in part:
            functions[j] = field(below, top)
    T = [{j: c if functions[j] == 1 else c * functions[j] for j, c in row.items()} for row in gauge.T]
    contents: list[list[Scalar]] = [[] for _ in range(size)]
    for row in T:
        for j, c in row.items():
            of_top, of_below = (constants.integer_scale(f.coefficients()) for f in (c.numerator(), c.denominator()))
            contents[j].append(of_below / of_top)
    numbers = [constants.integer_scale(column) for column in contents]
    scaled = [
        [{j: c * numbers[j] / numbers[i] for j, c in row.items()} for i, row in enumerate(A)] for A in gauge.residues
    ]
    if height_of(scaled) > max(SMALL, height_of(gauge.residues)):
        for part in parts:
            shared = constants.integer_scale(c for j in part for c in contents[j])
            for j in part:
                numbers[j] = shared

    def times(c: Fraction, number: Scalar) -> Fraction:
        return field._element_class(field, c.numerator() * number, c.denominator(), False, False)

    forms = [
        [{j: times(c, numbers[j] / numbers[i]) for j, c in row.items()} for i, row in enumerate(S)] for S in gauge.S
    ]
    return Gauge(forms, [{j: times(c, numbers[j]) for j, c in row.items()} for row in T])

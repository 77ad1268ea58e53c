"""Local solutions as Sage's lazy series."""

from typing import Any, NamedTuple

from .._sage import QQ, ZZ, LazyLaurentSeriesRing, NumberFieldBase, PolynomialQuotientRing_field, Scalar
from ..fields import towers
from ..operators.conversion import read_operator, read_place
from .branches import Branch, branches
from .frobenius import frobenius_bases


class LocalSeries(NamedTuple):
    """
    The series t^exponent (series[0] + series[1] log(t) + ...), where t is x - alpha or 1/x.

    EXAMPLES::

        sage: from ore_integral import local_solutions, parse_operator
        sage: y, = local_solutions(parse_operator("2*x*Dx - 1 - 2*x"), 0)
        sage: y.exponent, [y.series[0][n] for n in range(4)]
        (1/2, [1, 1, 1/2, 1/6])
    """

    exponent: Scalar
    series: list[Any]


def lazy_series(branch: Branch) -> LocalSeries:
    """The solution, scaled so that it starts with 1 times a power of t and of log(t)."""
    basis, s = branch.basis, branch.solution
    expansion, (start, power) = basis.expansion, basis.starts[s]
    place = expansion.place
    is_origin = place.polynomial == place.ring.gen() and not expansion.operator.is_inverted
    name = place.ring.variable_name() if is_origin else towers.fresh_name("t", place.ring)
    ring = LazyLaurentSeriesRing(branch.field, name)

    def of_log(j: int) -> Any:
        scale = ZZ(power).factorial() / ZZ(j).factorial()

        def coefficient(n: int) -> Scalar:
            term = basis.terms(start + n + 1)[start + n][s]
            return branch.embed(basis.scalars.to_field(term[j][0])) * scale if j < len(term) else branch.field.zero()

        return ring(coefficient, valuation=0)

    return LocalSeries(branch.exponent, [of_log(j) for j in range(branch.log_degree + 1)])


def presented(branch: Branch) -> Branch:
    """The branch over a ``NumberField``, where its field is a quotient ring that stands in for one."""
    field = branch.field
    if not (isinstance(field, PolynomialQuotientRing_field) and isinstance(field.base_ring(), NumberFieldBase)):
        return branch
    relative = field.base_ring().extension(field.modulus(), field.variable_name())

    def convert(c: Scalar) -> Scalar:
        return c if c.parent() is QQ else relative(towers.coordinates(c))

    return branch._replace(exponent=convert(branch.exponent), field=relative, embed=lambda c: convert(branch.embed(c)))


def local_solutions(L: Any, place: Any) -> list[LocalSeries]:
    """
    Return the Frobenius basis of ``L`` at ``place``, by exponent and then by power of the logarithm.

    Each solution is a record with an ``exponent`` and a list ``series`` of lazy series in t = x - alpha (or
    1/x), and stands for t^exponent (series[0] + series[1] log(t) + ...). It starts with t^exponent log(t)^j,
    and has none of the terms with which the others start.

    For a polynomial place the coefficients lie in its residue field, whose generator is alpha. Where that
    field lacks an exponent they lie in ``QQbar``, for the first complex root alpha of the place; or, with
    parameters or without an embedding, in a splitting field.

    EXAMPLES::

        sage: from ore_integral import differential_operators, local_solutions
        sage: _, x, Dx = differential_operators()
        sage: [y.exponent for y in local_solutions(x^2*Dx^2 + x*Dx + x^2 - 1/9, 0)]
        [-1/3, 1/3]
        sage: J0, Y0 = local_solutions(x*Dx^2 + Dx + x, 0)
        sage: [[s[n] for n in range(5)] for s in Y0.series]
        [[0, 0, 1/4, 0, -3/128], [1, 0, -1/4, 0, 1/64]]
    """
    operator, p = read_place(place, read_operator(L)[0])
    return [lazy_series(presented(branch)) for branch in branches(frobenius_bases(operator, p))]

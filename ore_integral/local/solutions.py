"""Local solutions as Sage's lazy series."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .._sage import QQ, ZZ, LazyLaurentSeriesRing, NumberFieldBase, PolynomialQuotientRing_field, Scalar
from ..fields import towers
from .branches import Branch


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


class Recipe(NamedTuple):
    """How a saved series gets its further terms: ``build(*arguments)[solution]`` is the solution again."""

    build: Callable[..., list[Any]]
    arguments: tuple[Any, ...]
    solution: int = 0


class _Rebuilt(list[Any]):
    """Lazy series, which Sage cannot pickle, with their recipe."""

    recipe: Recipe | None

    def __reduce__(self) -> tuple[Any, ...]:
        return load_series, tuple(self.recipe or ())


def load_series(build: Callable[..., list[Any]], arguments: tuple[Any, ...], solution: int) -> list[Any]:
    """Saved series name this function, so it must stay here."""
    return build(*arguments)[solution].series


def lazy_series(branch: Branch, recipe: Recipe | None = None) -> LocalSeries:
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

    series = _Rebuilt(of_log(j) for j in range(branch.log_degree + 1))
    series.recipe = recipe
    return LocalSeries(branch.exponent, series)


def presented(branch: Branch) -> Branch:
    """The branch over a ``NumberField``, where its field is a quotient ring that stands in for one."""
    field = branch.field
    if not (isinstance(field, PolynomialQuotientRing_field) and isinstance(field.base_ring(), NumberFieldBase)):
        return branch
    relative = field.base_ring().extension(field.modulus(), field.variable_name())

    def convert(c: Scalar) -> Scalar:
        return c if c.parent() is QQ else relative(towers.coordinates(c))

    return branch._replace(exponent=convert(branch.exponent), field=relative, embed=lambda c: convert(branch.embed(c)))

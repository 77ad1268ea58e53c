"""The solutions at a place, as lazy series."""

from typing import Any

from ._sage import Polynomial
from .local.branches import branches
from .local.frobenius import frobenius_bases
from .local.solutions import LocalSeries, Recipe, lazy_series, presented
from .operators.conversion import read_operator, read_place
from .quotient.operator import Operator


def solutions_at(coefficients: list[Polynomial], is_inverted: bool, p: Polynomial) -> list[LocalSeries]:
    """Saved series name this function and its arguments, so they must stay as they are."""
    recipe = Recipe(solutions_at, (coefficients, is_inverted, p))
    found = branches(frobenius_bases(Operator(coefficients, is_inverted), p))
    return [lazy_series(presented(branch), recipe._replace(solution=k)) for k, branch in enumerate(found)]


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
    return solutions_at(operator.coefficients, operator.is_inverted, p)

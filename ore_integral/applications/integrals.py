"""Integrals as people write them: antiderivatives of expressions, and the equations of definite integrals.

It takes what the user gave, and gives results of the same kind. ``integrals`` does the work.

EXAMPLES::

    sage: from ore_integral import antiderivative
    sage: antiderivative("x*bessel_J(0, x)", "x")
    x*bessel_J(1, x)
"""

import re
from typing import Any

from ..functions.formulas import formula
from ..integrals import definite, indefinite
from ..operators.expressions import Given, infinite
from ..operators.integrands import read_variables
from ..operators.results import Function
from ..runtime.interrupts import alarm_safe
from ..text.arithmetic.functions import FunctionEvaluator
from ..text.integrand import NO_VARIABLE
from .telescoping import operator_in_t


def antiderivative_of_function(given: Given) -> Any:
    """See ``antiderivative``."""

    def work(evaluator: FunctionEvaluator, shift: int) -> Any:
        given.over(evaluator.bottom)
        evaluator.algebra.first_shift = shift
        F = indefinite.antiderivative_of(given.text.value(evaluator), evaluator.functions)
        return None if F is None else formula(F)

    found = given.text.evaluated(lambda evaluator: work(evaluator, 0))
    # A family may be held by the user's index and the next one, or the one before. The shorter answer is kept.
    if found is not None and re.search(r"\w\([^()]*,", str(Function(found))):
        other = given.text.evaluated(lambda evaluator: work(evaluator, -1))
        found = min([found, other or found], key=lambda F: len(str(Function(F))))
    return None if found is None else given.result(found)


def is_antiderivative(F: Function, given: Given) -> bool:
    """Whether the text of F, read anew, has the function for its derivative. No reduction takes part."""
    both = Given(given.f, given.text.names[-1], beside=[Function(F.formula)]).text
    return both.evaluated(lambda e: both.value(e, steps=both.beside[0]).derivative() == both.value(e))


def reduce_function(given: Given) -> tuple[Any, ...]:
    """See ``hermite_reduce``."""

    def work(evaluator: FunctionEvaluator) -> tuple[Any, ...]:
        given.over(evaluator.bottom)
        return tuple(given.result(formula(u)) for u in indefinite.reduced(given.text.value(evaluator)))

    return given.text.evaluated(work)


@alarm_safe
def equation_of_integral(f: Any, path: Any, t: Any, *, parameters: Any = None) -> tuple[Any, Any]:
    """
    Return ``(T, R)`` with T I = R, where I(t) is the integral of ``f`` along ``path``, which is ``(x, a, b)``.

    T is an operator in Dt, and where it is 1, R is the value of the integral. ``f`` is text, or an expression of Sage
    or SymPy, and R is of the same kind. An end is a constant, ``oo``, ``-oo`` or a function of t. Between multiples of
    pi/2, ``f`` may hold ``sin(x)`` and ``cos(x)`` inside other functions; between constant ends, ``exp(x)``.

    The equation holds for generic positive t and parameters for which the integral converges, and no singular place
    that moves relative to the ends lies inside the path. All functions have their principal values. A boundary term
    that is not decided stays in R as a ``limit``. An integral that plainly diverges is a ``ValueError``.

    EXAMPLES::

        sage: from ore_integral import equation_of_integral
        sage: equation_of_integral("exp(-x^2)*sin(t*x)", ("x", 0, "oo"), "t")
        (2*Dt + t, 1)
        sage: equation_of_integral("x*bessel_J(0, t*x)*bessel_K(0, x)", ("x", 0, "oo"), "t")
        (1, 1/(t^2 + 1))
        sage: equation_of_integral("bessel_J(0, x)*bessel_J(0, t - x)", ("x", 0, "t"), "t")
        (Dt^2 + 1, 0)
    """
    if not isinstance(path, (tuple, list)) or len(path) != 3:
        raise TypeError(f"the path must be (x, a, b), not {path!r}")
    x, t = read_variables(path[0], t)
    return equation_for(Given(f, x, t, [end for end in path[1:] if not infinite(end)], parameters), path)


def equation_for(given: Given, path: Any) -> tuple[Any, Any]:
    """``equation_of_integral`` for a function that has been read, with the finite ends of the ``path``."""
    text = given.text
    names = [name if name != NO_VARIABLE else "no_t" for name in text.names[:-1]]  # a ring takes no underscore first

    def work(evaluator: FunctionEvaluator) -> tuple[Any, Any]:
        given.over(evaluator.bottom)
        finite = iter([text.value(evaluator, steps=steps) for steps in text.beside])
        a, b = (infinite(end) or next(finite) for end in path[1:])
        integral = definite.substituted(lambda u: text.value(evaluator, u), evaluator.functions, a, b)
        coefficients, R = definite.equation(integral, evaluator.functions, lambda F: str(Function(F)))
        return operator_in_t(names, evaluator.bottom, coefficients, unless_absent=("pi", "e", "E")), given.result(R)

    return text.evaluated(work)

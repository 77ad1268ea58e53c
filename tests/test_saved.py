"""What earlier releases saved still opens."""

import sys
from pathlib import Path

import pytest
from numerical import is_antiderivative
from sage.misc.persist import load

from ore_integral import (
    IrregularSingularityError,
    LimitExceededError,
    antiderivative,
    differential_operators,
    integral_closure,
    parse_matrix,
    parse_operator,
    verify_telescoper,
)
from ore_integral._sage import QQbar, QuadraticField

FILES = ["format-1-sagemath-9.5.sobj"] + ["format-1-wheels.sobj"] * ("passagemath_singular" in sys.modules)


def shifted(constants, root):
    _, x, Dx = differential_operators(constants)
    return (x - root) * Dx + 1


OPERATORS = {
    "rational": lambda: parse_operator("x*Dx^2 - 3*Dx + 1"),
    "extended": lambda: parse_operator("x^2*Dx^2 + x*Dx - 2"),
    "one parameter": lambda: parse_operator("(x - a)*Dx + 1"),
    "parameters": lambda: parse_operator("x*(1-x)*Dx^2 + (c-(a+b+1)*x)*Dx - a*b"),
    "number field": lambda: shifted(QuadraticField(5, "w"), QuadraticField(5, "w").gen()),
    "cubic field": lambda: parse_operator("(x - 2^(1/3))*Dx + 1"),
    "QQbar": lambda: shifted(QQbar, QQbar(2).sqrt()),
}


@pytest.fixture(params=FILES, scope="module")
def saved(request):
    return load(str(Path(__file__).parent / "saved" / request.param))


@pytest.mark.parametrize("kind", OPERATORS)
def test_results(saved, kind):
    own, L = saved[kind], OPERATORS[kind]()
    assert own["closure"] == integral_closure(L) and own["fresh"] == integral_closure(L, iota="trace")
    assert own["closure"].basis() == own["basis"] == L.integral_basis() and own["basis"][0] in own["closure"]
    assert own["fresh"].basis() == L.integral_basis(iota="trace")
    assert own["right"] and not own["wrong"] and own["wrong"].reason in repr(own["wrong"])
    assert isinstance(own["error"], IrregularSingularityError) and str(own["error"].place) in str(own["error"])


def test_errors(saved):
    assert isinstance(saved["limit"], LimitExceededError) and saved["limit"].limit in str(saved["limit"])
    assert isinstance(saved["text"], ValueError) and "not exact" in str(saved["inexact"])


@pytest.mark.parametrize("name", [name.replace("format-1", "format-2") for name in FILES])
def test_recurrences_telescopers_and_formal_solutions(name):
    saved = load(str(Path(__file__).parent / "saved" / name))
    assert saved["recurrence"] == integral_closure("n*Sn + 1", right_bound=2)
    assert str(saved["recurrence"].basis()) == "[n^2 - 3*n + 2]"
    assert saved["irregular"] == integral_closure("x^3*Dx^2 - 1", irregular=True)
    T, G = saved["telescoper"]
    assert parse_operator("(t^2 + 1)*Dt + t") == T and T.order() == 1 and saved["verdict"]
    assert verify_telescoper("bessel_J(0, x)*exp(-x*t)", "x", "t", T, G)
    (y,) = saved["formal"]  # x^3 exp(1/x + x)
    assert (str(y.exponential_part), y.exponent, y.series[0][6] * 720) == ("x^-1", 3, 1)
    assert saved["local"][0].series[0][5] * 120 == 1


@pytest.mark.parametrize("name", [name.replace("format-1", "expressions-1") for name in FILES])
def test_expressions_gauge_verdicts_and_errors_of_systems(name):
    saved = load(str(Path(__file__).parent / "saved" / name))
    f = "x^2*erf(x) + pi*I*exp(x + 1)"
    assert is_antiderivative(saved["antiderivative"], f) and saved["antiderivative"] == antiderivative(f, "x")
    assert is_antiderivative(antiderivative(saved["antiderivative"], "x"), saved["antiderivative"])
    assert str(saved["root"]) == "3*x*y/4 where y = RootOf(y^3-x)" and "y" in saved["root"]._latex_()
    assert str(antiderivative(saved["root"], "x")).startswith("9*x^2*y/28 where")
    assert str(saved["equation"]) == "(2*t*Dt + 1, exp(-t))"
    assert saved["verdict"] and saved["verdict"].is_epsilon_form
    assert saved["no form"].substitution == "x = y^2" and "half-integers" in str(saved["no form"])
    assert saved["no form"].rows == [] and saved["no form"].block is None
    assert isinstance(saved["not D-finite"], ValueError) and "D-finite" in str(saved["not D-finite"])


@pytest.mark.parametrize("name", [name.replace("format-1", "integrals-1") for name in FILES])
def test_values_and_equations_with_conditions(name):
    saved = load(str(Path(__file__).parent / "saved" / name))
    assert str(saved["equation"]) == "((t^2 - 1)*Dt + t, 0) for t > 1" and saved["equation"].converges
    assert list(map(str, saved["equation"].conditions)) == ["t - 1"]
    assert str(saved["value"]) == "1/(a - 1) for a > 1" and str(saved["value"].conditions[0]) == "a - 1"
    assert saved["open"].converges is None and str(saved["open"]).endswith("if it converges")
    assert str(saved["remainder"]).endswith("integrate(bessel_J(0, x), x)")
    assert saved["verdict"] and "quadrature" in saved["verdict"].checked


@pytest.mark.parametrize("name", [name.replace("format-1", "sums-1") for name in FILES])
def test_equations_and_closed_forms_of_sums(name):
    saved = load(str(Path(__file__).parent / "saved" / name))
    equation, closed = saved["equation"], saved["closed form"]
    assert (str(equation), equation.first, equation.terms(4)) == ("(Sn - 2, 0) for n >= 1", 1, [1, 1, 2, 4])
    assert (str(closed), closed.first) == ("2^n/2 for n >= 1", 1) and closed == equation.closed_form()
    assert str(saved["series"]) == "((x - 1)*Sn + 1, 0) for abs(x) < 1" and saved["series"].converges
    assert str(saved["moments"]) == "(1, 0) for n >= 1" and saved["moments"].first == 1
    assert verify_telescoper("binomial(n, k)", "k", "n", *saved["telescoper"])


@pytest.mark.parametrize("name", [name.replace("format-1", "expansions-1") for name in FILES])
def test_expansions_and_errors_with_their_block(name):
    saved = load(str(Path(__file__).parent / "saved" / name))
    assert str(saved["expansion"][1]) == "[[1/4*sqrt(2)*G([sqrt(2)], x) - 1/4*sqrt(2)*G([-sqrt(2)], x)]]"
    assert saved["no form"].rows == [1] and saved["no form"].block == parse_matrix("{{(1/3 + eps)/x}}")

"""Texts as people post and save them: each is read as its writer meant it, or refused."""

import pytest
from examples import Dx, x

from ore_integral import (
    algebraic_integral_basis,
    antiderivative,
    integral_basis,
    is_integral,
    local_integral_basis,
    parse_operator,
    verify_integral_basis,
)
from ore_integral._sage import ZZ
from ore_integral.operators.algebra import typeset

L = x * Dx**2 - 3 * Dx + 1


@pytest.mark.parametrize(
    "text",
    [
        "x*Derivative(y(x), (x, 2)) - 3*Derivative(y(x), x) + y(x)",
        "x*f(x).diff(x, 2) - 3*f(x).diff(x) + f(x)",
        "Eq(x*Derivative(y(x), x, x) + y(x), 3*Derivative(y(x), x))",
        "x*((D@@2)(y))(x) - 3*(D(y))(x) + y(x)",
        "x*D(D(y))(x) - 3*D(y)(x) + y(x)",
        "x*diff(y(x),`$`(x,2)) - 3*diff(y(x),x) + y(x)",
        "{x*diff(y(x),x,x) - 3*diff(y(x),x) + y(x), y(0) = 0}",
        "{y(0) = 0, (D@@4)(y)(0) = 1/2, x*diff(y(x),x,x) - 3*diff(y(x),x) + y(x)}",
        "{x y''[x] - 3 y'[x] + y[x] == 0, y[1] == Pi, y'[1] == 0.5}",
        r"x\frac{d^2y}{dx^2} - 3\frac{dy}{dx} + y = 0",
        r"$x\,\partial_x^{2} - 3\partial_x + 1$",
        r"x y^{(2)} - 3y^{\prime} + y = 0",
        "xψ'' − 3ψ' + ψ = 0",
        "x d^2y/dx^2 - 3 dy/dx + y = 0",
        "(x y')' - 4 y' + y = 0",
        "[x y'' + y] - 3[y'] = 0.",
        "y''(1 + x) - y'' - 3*y' + y",
    ],
)
def test_one_operator_in_many_notations(text):
    assert parse_operator(text) == L


def test_other_names_for_derivations():
    assert parse_operator(r"\theta\left(\theta-4\right) + x") == x * L
    assert parse_operator("x*d^2 - 3*d + 1", derivation="d") == L
    assert parse_operator("t*(t - 4) + x", euler="t") == x * L


def test_maples_brackets_are_no_factors():
    operator = parse_operator("x*diff(y(x),x,x) + (D(y))(x) + y(x)")
    assert operator == x * Dx**2 + Dx + 1 and integral_basis(operator) == [x, x * Dx]
    assert parse_operator("D(D(y))(x) + y(x)") == Dx**2 + 1


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("y'(x) = y(2*x)", "another argument"),
        ("y'(x) = y(x - 1)", "another argument"),
        ("x*y'(x) + y(x) = y(0)", "another argument"),
        ("x*y' + y = y(0)", "another argument"),
        ("θ2 - x", "power sign"),
        ("x*∂2 + ∂ + 1", "power sign"),
        ("x*∂x2 + 1", "power sign"),
        ("x*y^(2) + y^(1) + y = 0", r"y\^\{\(2\)\}"),
        ("y'' + y = 3*x^2", r"the term 3\*x\^2 lacks"),
        ("y'' + D*y' + y = 0", "may be a parameter"),
        ("y'(x) + y", "bare"),
        (r"\frac{d^2y}{dx} + y", "orders"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(ValueError, match=reason):
        parse_operator(text)


def test_text_stands_for_operators_elements_places_and_curves():
    assert integral_basis("x*y'' + y' = 0") == [x, x * Dx] == local_integral_basis("x*Dx^2 + Dx", "x")
    assert is_integral("x*Dx^2 + Dx", "x*Dx") and verify_integral_basis("x*Dx^2 + Dx", "[x, x*Dx]")
    assert antiderivative("Dx - 1", "x") == x - 1
    assert str(algebraic_integral_basis("y^3 - x^2")) == "[1, y, 1/x*y^2]"
    with pytest.raises(ValueError, match="no derivation"):
        integral_basis("y^3 - x^2")


def test_sympy_objects():
    sympy = pytest.importorskip("sympy", reason="SymPy is not installed")
    t, f = sympy.Symbol("x"), sympy.Function("f")
    equation = sympy.Eq(t * f(t).diff(t, 2) + f(t), 3 * f(t).diff(t))
    assert integral_basis(equation) == integral_basis(equation.lhs - equation.rhs) == integral_basis(L)
    a, b, c = sympy.symbols("lambda_ a11 DD")
    assert str(integral_basis((t - a - b - c) * f(t).diff(t) + f(t))) == "[x - DD - a11 - lambda_]"
    assert integral_basis((t - 10**5000) * f(t).diff(t) + f(t)) == [x - ZZ(10) ** 5000]
    with pytest.raises(ValueError, match="another argument"):
        integral_basis(t * f(t).diff(t) + f(t) - f(0))


def test_places_are_typeset_as_factors():
    quintic = integral_basis("theta^4 - 5*z*(5*theta+1)*(5*theta+2)*(5*theta+3)*(5*theta+4)")
    assert r"z^{3} \left(3125 z - 1\right)" in typeset(quintic[2])


@pytest.mark.parametrize(
    "text",
    ["(x - a)^2*Dx^2/3 + alpha*m1/(x^2 + b)*Dx - 1/(a + 1)", "sqrt(2)*z*Dz - 1", "Dtau^2 - lambda_*tau/(tau - DD)"],
)
def test_latex_reads_back(text):
    operator = parse_operator(text)
    assert parse_operator(typeset(operator)) == operator

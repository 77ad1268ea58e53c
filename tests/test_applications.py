"""Normal bases, integration, simplification, pseudoconstants and algebraic functions."""

import random

import pytest
from examples import (
    CURVES,
    Dx,
    field,
    function_field,
    gauge_transform,
    generated_operator,
    hypergeometric,
    random_element,
    remainder,
    ring,
    x,
)

from ore_integral import (
    IrregularSingularityError,
    algebraic_integral_basis,
    antiderivative,
    hermite_reduce,
    integral_closure,
    is_integral,
    normal_integral_basis,
    parse_operator,
    pseudoconstants,
    simplify_operator,
    verify_integral_basis,
)
from ore_integral._sage import QQ, QQbar, QuadraticField, infinity, matrix
from ore_integral.operators.conversion import read_operator

OTHER_CONSTANTS = [
    "theta^2 - 2 - x*(theta^2 - 3)",
    "(x^2 - 2)*Dx + 1",
    "x*(x - I)*Dx^2 + (1 + sqrt(2)*x)*Dx + 3",
    "x*(1-x)*Dx^2 + (c-(a+b+1)*x)*Dx - a*b",
]
IRREGULAR_AT_INFINITY = [
    "Dx - 1",
    "Dx^2 - x",
    "x^2*Dx^2 + x*Dx + x^2 - 1/4",
    "x*Dx^2 + Dx + x",
    "Dx^2 + 2*x*Dx",
    "Dx^3 - Dx",
]


@pytest.fixture(autouse=True, scope="module")
def close_singular():
    """Sage's maximal_order() starts Singular. Closing it forks, which can hang once other tests have threads."""
    yield
    from sage.interfaces.quit import expect_quitall

    expect_quitall()


def operator(source):
    return generated_operator(source) if isinstance(source, int) else parse_operator(source)


@pytest.mark.parametrize("source", [*range(500, 516), *OTHER_CONSTANTS])
def test_normal_basis(source):
    L = operator(source)
    for iota in ("bounded", "deligne"):
        basis, tau = normal_integral_basis(L, iota=iota)
        t = basis[0].base_ring().gen()
        assert verify_integral_basis(L, basis, iota=iota) and tau == sorted(tau, reverse=True)
        assert verify_integral_basis(L, [t**k * B for k, B in zip(tau, basis, strict=True)], place=infinity, iota=iota)
        assert not verify_integral_basis(
            L, [t ** (k + 1) * B for k, B in zip(tau, basis, strict=True)], place=infinity, iota=iota
        )


@pytest.mark.parametrize("source", [*range(600, 614), *OTHER_CONSTANTS, *IRREGULAR_AT_INFINITY])
def test_integration(source):
    L, rng = operator(source), random.Random(str(source))
    closure, D, t = integral_closure(L, iota="deligne"), L.parent().gen(), L.base_ring().gen()
    denominators = [1, (t - 7) ** 2, (t**2 + 5) ** 2, *(p**3 for p in closure.places() if p.degree() < 4)]
    f = random_element(L, rng, denominators)
    g, h = hermite_reduce(L, f)
    assert remainder(D * g + h - f, L) == 0
    assert all(c.denominator().gcd(c.denominator().derivative()).degree() == 0 for c in closure.coordinate_vector(h))
    assert remainder(D * (antiderivative(L, D * f) - f), L) == 0
    assert antiderivative(L, D * f + 1 / (t - 11)) is None


def test_antiderivatives_in_closed_form():
    assert antiderivative(Dx - 1, x) == x - 1
    assert antiderivative(Dx + 2 * x, 1) is None and antiderivative(Dx + 2 * x, x) == QQ((-1, 2))  # exp(-x^2)
    assert antiderivative(x * Dx**2 + Dx + x, x) == -x * Dx and antiderivative(x * Dx**2 + Dx + x, 1) is None  # J_0
    assert antiderivative(Dx, 1 / x) is None and antiderivative(Dx, 0) == 0
    assert Dx * antiderivative(Dx, x**3) - x**3 == antiderivative(Dx, x**3) * Dx
    # Here the degree of the integral comes from an exponent at infinity, not from the integrand.
    L = (x**2 + 1) * Dx + 9 * x  # (x^2 + 1)^(-9/2)
    assert remainder(Dx * antiderivative(L, 1) - 1, L) == 0


def test_pseudoconstants():
    L = parse_operator("(x^2-x)*Dx^2 + (31/24*x-5/6)*Dx + 1/48")
    (P,) = pseudoconstants(L)
    assert is_integral(L, P) and is_integral(L, P, place=infinity) and remainder(Dx * P, L) != 0
    assert pseudoconstants(parse_operator("(x^2-x)*Dx^2 + (49/6*x-7/3)*Dx + 12")) == []
    assert pseudoconstants(Dx**2) == [] and pseudoconstants(9 * x**2 * Dx**3 + 9 * x * Dx**2 - Dx) == []  # algebraic
    assert len(pseudoconstants(L * Dx)) >= 1 and pseudoconstants(parse_operator("x*Dx - I")) == [1]
    for function in (pseudoconstants, normal_integral_basis, simplify_operator):
        with pytest.raises(IrregularSingularityError, match="infinity"):
            function(Dx - 1)


def degree(L):
    return read_operator(L)[0].leading.degree()


def assert_equivalent(L, L2, G):
    r, D = L.degree(), L.parent().gen()
    assert L2.degree() == r and remainder(L2 * G, L) == 0
    assert matrix([remainder(D**k * G, L).padded_list(r) for k in range(r)]).determinant() != 0


@pytest.mark.parametrize(
    "original",
    [
        hypergeometric([QQ((k, 5)) for k in (1, 2, 3, 4)], [1, 1, 1, 1], 3125 * x),
        hypergeometric([QQ((1, 2))] * 3, [1, 1, 1], 64 * x),
        parse_operator("theta^2 - x*(11*theta^2 + 11*theta + 3) - x^2*(theta + 1)^2"),
        hypergeometric([QQ((1, 7)), QQ((2, 7))], [1, QQ((1, 3))], x**2 + 1),
    ],
)
def test_simplification_undoes_a_gauge_transform(original):
    L = ring(gauge_transform(original, random_element(original, random.Random(0), [1])))
    L2, G = simplify_operator(L)
    assert_equivalent(L, L2, G)
    assert degree(L2) <= degree(original) < degree(L)


@pytest.mark.parametrize("source", [*range(700, 708), *OTHER_CONSTANTS, "Dx^3"])
def test_simplification_never_loses(source):
    L = operator(source)
    L2, G = simplify_operator(L)
    assert_equivalent(L, L2, G)
    assert degree(L2) <= degree(L) and L2.parent() is L.parent()


@pytest.mark.parametrize("text", CURVES)
def test_algebraic_basis_agrees_with_sage(text):
    M = QQ["x", "y"](text)
    basis, F = algebraic_integral_basis(M), function_field(M)
    theirs = [[c.element() for c in b.list()] for b in F.maximal_order().basis()]
    change = matrix(field, [b.padded_list(len(basis)) for b in basis]) * ~matrix(field, theirs)
    assert all(c.denominator() == 1 for c in change.list()) and change.determinant() in QQ
    for d, b in enumerate(basis):
        assert b.degree() == d and b[d].numerator().is_monic()
        assert all((q := b[j] / basis[j][j]).numerator().degree() < q.denominator().degree() for j in range(d))
    assert [str(b) for b in algebraic_integral_basis(F)] == [str(b) for b in basis]


def test_algebraic_forms_of_input():
    u, v = QQ["u", "v"].gens()
    assert str(algebraic_integral_basis(v**2 - u**3)) == "[1, 1/u*v]"
    assert str(algebraic_integral_basis(u * v - 1)) == "[1]"
    assert str(algebraic_integral_basis(u**5 * (v**2 - 2 * u**2))) == "[1, 1/u*v]"  # the constants grow
    y = field["y"].gen()
    assert algebraic_integral_basis(y**2 - 1 / x**3) == [1, x**2 * y]
    for K in (QuadraticField(-1, "i"), QQ["a"].fraction_field(), QQbar):
        t = K["t"].gen()
        w = K["t"]["w"].gen()
        assert [b.list() for b in algebraic_integral_basis(w**2 - (t - K.gen()) ** 3)] == [[1], [0, 1 / (t - K.gen())]]
    for reducible in (v**2 - u**2, (v - u) ** 2, QQbar["u", "v"](v**2 - 2 * u**2)):
        with pytest.raises(ValueError, match="reducible"):
            algebraic_integral_basis(reducible)
    with pytest.raises(ValueError, match="degree"):
        algebraic_integral_basis(u + 1)
    for bad in (x, QQ["y"].gen(), QQ["a", "b", "c"].gen(), 3):
        with pytest.raises(TypeError):
            algebraic_integral_basis(bad)

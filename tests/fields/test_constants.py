"""Irrational exponents, number fields and parameters."""

import pytest
from examples import Dx, x

from ore_integral import (
    LimitExceededError,
    differential_operators,
    integral_basis,
    integral_closure,
    is_integral,
    limits,
    local_integral_basis,
    local_solutions,
    parse_operator,
    verify_integral_basis,
)
from ore_integral._sage import AA, QQ, ZZ, NumberField, QQbar, QuadraticField
from ore_integral.fields import separation

z = QQ["z"].gen()
theta = x * Dx


def constants_of(basis):
    return basis[0].parent().base_ring().base_ring()


def euler(f):
    """The operator whose exponents at 0 are the roots of f."""
    return sum(c * theta**k for k, c in enumerate(f.list()))


IRRATIONAL = {
    "(x^3 - 2)*Dx + 1": 3,
    "(x^2 + 1)*Dx + 1": 1,  # exponents +-I/2
    "(x^2 + 1)^2*Dx^2 + x*(x^2 + 1)*Dx + x - 3": 1,
    "(x^2 - 2)^2*Dx^2 + 9*x + 1": 4,
    "(theta^2 - 2)^2 + x": 2,
    "(theta^2 - 2)*((theta - 2)^2 - 2) + x*(theta + 3)": 2,
    "(theta^2 + 1)^2 + x*theta": 1,
    "(theta^2 - 2*theta + 5)*(theta^2 + 4) + x": 1,
    "theta^3 - 2 + x": 3,
    "(theta^2 - 2)*(theta^2 - 3) + x": 4,
    "(x^2 - 2)*(x^2 - 3)*Dx^2 + 5*Dx + x": 4,
    "x*(x^2 - 3)*Dx^2 + sqrt(2)*Dx + I": 4,
    "theta^2 - 2*sqrt(3) + x": 4,
}


@pytest.mark.parametrize("text", IRRATIONAL)
def test_irrational_exponents(text):
    L = parse_operator(text)
    for iota in ("bounded", "trace", "deligne"):
        basis = integral_basis(L, iota=iota)
        assert verify_integral_basis(L, basis, iota=iota)
        assert not verify_integral_basis(L, [B.parent()(B.base_ring().gen()) * B for B in basis], iota=iota)
        assert all(is_integral(L, B, iota=iota) for B in basis)
        if iota == "bounded":
            assert constants_of(basis).degree() == IRRATIONAL[text]
        else:
            assert basis[0].parent() is L.parent()
        if iota != "deligne":
            assert basis == integral_basis(L, iota=iota, algorithm="van_hoeij")


def test_real_part_that_is_exactly_an_integer():
    # The roots of z^4 + 3 z^2 + 1 are imaginary; moved by 10^-40 to either side they are not.
    f, tiny = z**4 + 3 * z**2 + 1, QQ(10) ** -40
    assert [integral_basis(euler(f(z - shift)))[0] for shift in (-tiny, 0, tiny, 1 - tiny, 1)] == [x, 1, 1, 1, 1 / x]
    assert [integral_basis(euler(f(z - shift) ** 2))[0] for shift in (0, tiny)] == [x, 1]


def test_conjugates_part_only_over_logarithms_that_occur():
    f = z**4 + 3 * z**2 - QQ(1) / 4  # two imaginary roots, and +-0.28
    g = (z - 1) ** 4 + 3 * (z - 1) ** 2 + QQ(1) / 4  # real parts all 1
    assert constants_of(integral_basis(euler(f))).degree() == 4
    assert constants_of(integral_basis(euler(g**2))) is QQ


@pytest.mark.parametrize("resolvent_degree", [300, 0])
def test_the_field_holds_no_more_than_what_separates(resolvent_degree, monkeypatch):
    monkeypatch.setattr(separation, "RESOLVENT_DEGREE", resolvent_degree)
    # The roots are +-sqrt(2)/2 +- sqrt(3)/10, and their floors depend on the first sign alone.
    basis = integral_basis(euler((AA(2).sqrt() / 2 + AA(3).sqrt() / 10).minpoly()))
    assert constants_of(basis) is QuadraticField(2, "sqrt2")
    # Two conjugate pairs on either side of 0, with the group S_4: there are 6 ways to choose a pair.
    assert constants_of(integral_basis(euler(z**4 + z + 1))).degree() == 6


def test_field_limit():
    p = x**24 - x - 1
    L = p * Dx - (2 * x + 1) * p.derivative()
    with pytest.raises(LimitExceededError, match=r'iota="trace".*limits\(field_degree'):
        integral_basis(L)
    assert verify_integral_basis(L, integral_basis(L, iota="trace"), iota="trace")
    assert not is_integral(L) and is_integral(L, p**2)  # these need no larger field
    with limits(field_degree=2), pytest.raises(LimitExceededError):
        integral_basis((x**3 - 2) * Dx + 1)


def test_embedding_decides():
    for root, expected in ((1, -1), (-1, 2)):
        K = NumberField(z**2 - 2, "a", embedding=QQ(root).n())
        _, t, Dt = differential_operators(K, "t")
        assert integral_basis(t * Dt - K.gen()) == [t**expected]


def test_field_without_embedding():
    K = NumberField(z**2 - 2, "a")
    a = K.gen()
    _, t, Dt = differential_operators(K, "t")
    assert integral_basis((t - a) * Dt + 1) == [t - a]
    assert integral_basis(t * Dt + QQ(1) / 2 + a / 10) == [t]
    assert integral_basis(t * Dt - a, iota="trace") == [1]
    for question in (integral_basis, is_integral, lambda L: verify_integral_basis(L, [1 / t])):
        with pytest.raises(ValueError, match="embedding"):
            question(t * Dt - a)


def test_relative_field_and_order():
    K = NumberField([z**2 - 2, z**2 - 3], "a,b")
    a, b = K.gens()
    ring, t, Dt = differential_operators(K, "t")
    L = (t - a - b) * (t - a) * Dt + 2 * t - 2 * a - b
    basis = integral_basis(L)
    assert basis == [(t - a - b) * (t - a)] and basis[0].parent() is ring
    assert local_integral_basis(L, a) == [t - a] and verify_integral_basis(L, basis)
    order = QuadraticField(-1, "i").ring_of_integers()
    u = order["u"].gen()
    assert str(integral_basis([2, u - order.gen(1)])) == "[u^2 - 2*i*u - 1]"


@pytest.mark.parametrize("constants", [AA, QQbar])
def test_algebraic_numbers(constants):
    ring, t, Dt = differential_operators(constants, "t")
    root = constants(2).sqrt()
    L = (t**2 - 3) * (t - root) * Dt + (t**2 - 3) * root + (t - root)
    expected = (t - root) ** 2 * (t - constants(3).sqrt())
    assert L.integral_basis() == [expected] and L.integral_basis()[0].parent() is ring
    assert integral_basis([c.numerator() for c in L.list()]) == [expected]
    assert verify_integral_basis(L, [expected]) and len(integral_closure(L).places()) == 3
    assert integral_closure(L).valuation(1, constants(3).sqrt()) == -1


def test_one_root_alone():
    L, root = (x**2 - 2) * Dx + 1, AA(2).sqrt()
    assert local_integral_basis(L, root) == parse_operator("[x - sqrt(2)]")
    assert local_integral_basis(L, -root) == [1]
    assert (is_integral(L, place=root), is_integral(L, place=-root), is_integral(L, place=x**2 - 2)) == (
        False,
        True,
        False,
    )
    assert [QQbar(e) for e in integral_closure(L).exponents(root)] == [-1 / (2 * root)]
    assert verify_integral_basis(L, [1], place=-root) and not verify_integral_basis(L, [1], place=root)
    assert parse_operator("x - sqrt(2)") in integral_closure(L) and parse_operator(
        "x + sqrt(2)"
    ) not in integral_closure(L)
    assert integral_closure(L).coordinate_vector(parse_operator("sqrt(3)*(x - sqrt(2))"))[0] ** 2 == 3


def test_place_that_splits_over_the_constants_of_the_basis():
    L, p = (x**2 - 2) * Dx + 1, x**2 - 2
    (B,) = local_integral_basis(L, p)
    assert verify_integral_basis(L, [B], place=p) and is_integral(L, B, place=p)
    assert integral_closure(L).valuation(B * B, p) == 0
    assert not verify_integral_basis(L, [B * B], place=p)


def test_solutions_with_irrational_exponents():
    root = QQbar(2).sqrt()
    solutions = local_solutions(theta**2 - 2 - x, 0)
    assert [(y.exponent, y.series[0][1]) for y in solutions] == [(nu, 1 / (2 * nu + 1)) for nu in (-root, root)]
    K = QuadraticField(3, "s")
    _, t, Dt = differential_operators(K, "t")
    (y,) = local_solutions((t**2 - K.gen()) * Dt - 2 * t, t**2 - K.gen())  # t^2 - s itself
    F = y.series[0][0].parent()
    assert F.absolute_degree() == 4 and (y.exponent, y.series[0][1]) == (1, 1 / (2 * F.gen()))


def test_callable_with_irrational_exponents():
    def bounded(nu, j):
        real = nu.real() if hasattr(nu, "real") else nu
        return nu - (real.ceil() - 1 if j else real.floor())

    for L in (theta**2 - 2, (theta**2 + 1) ** 2 + x, (x**2 - 2) * Dx + 1):
        assert integral_basis(L, iota=bounded) == integral_basis(L)


PARAMETRIC = {
    "x*(1-x)*Dx^2 + (c-(a+b+1)*x)*Dx - a*b": "[1, (x - 1)*Dx]",
    "x*(x-1)*(x-t)*Dx^2 + (c*(x-1)*(x-t) + d*x*(x-t) + (a+b+1-c-d)*x*(x-1))*Dx + a*b*x - q": None,
    "x*Dx - (a^2 + 3*a)/(a + 1)": "[1/x^2]",
    "x*Dx - (a + 3*b)/(a + b)": "[1/x]",
    "theta^2 - a + x": "[1, x*Dx]",
    "theta^2 - 2 + a*x": None,
    "(x^3 + a*x + b)*Dx^2 - 2*(3*x^2 + a)*Dx + x + c": None,
    "(x^2 - a)^2*Dx^2 + x + b": None,
    "(x^2 - a)*Dx^2 - 4*x*Dx + b": None,
    "(theta - a)*(theta - a - 2) + x*(theta + b)": None,
    "x*Dx - a - sqrt(2)": "[1/x]",
    "(theta - a)*(theta^2 - 18) + x": None,
}


@pytest.mark.parametrize("text", PARAMETRIC)
def test_parameters(text):
    L = parse_operator(text, variable="x")
    basis = integral_basis(L)
    assert PARAMETRIC[text] in (None, str(basis))
    assert verify_integral_basis(L, basis) and basis == integral_basis(L, algorithm="van_hoeij")
    assert not verify_integral_basis(L, [basis[0].base_ring().gen() * B for B in basis])


def test_specialisation():
    C = QQ["a", "b"].fraction_field()
    a, b = C.gens()
    _, t, Dt = differential_operators(C)
    generic = integral_basis(t * (t - a) * Dt**2 + (3 * a - b * t) * Dt + 1)
    values = {a.numerator(): QQ(5), b.numerator(): QQ((1, 7))}

    def specialised(c):
        top, bottom = (QQ["x"]([QQ(e.subs(values)) for e in f.list()]) for f in (c.numerator(), c.denominator()))
        return top / bottom

    assert [[specialised(c) for c in B.list()] for B in generic] == [
        B.list() for B in integral_basis(x * (x - 5) * Dx**2 + (15 - x / 7) * Dx + 1)
    ]


@pytest.mark.parametrize("constants", [ZZ["a", "b"], QQ["a"]["b"], QQ["a"].fraction_field()["b"].fraction_field()])
def test_rings_of_parameters(constants):
    ring, t, Dt = differential_operators(constants)
    a, b = (
        ring.base_ring()(g)
        for g in (constants.gens() if constants.ngens() > 1 else (constants.base_ring().gen(), constants.gen()))
    )
    basis = integral_basis((t - b) * Dt + 2 + a)
    assert basis == [(t - b) ** 2] and basis[0].parent() is ring


def test_cyclotomic_constants_need_no_further_module():
    from sage.rings.number_field.number_field import CyclotomicField

    K = CyclotomicField(5)
    _, t, D = differential_operators(K)
    L = (t - K.gen()) ** 2 * D**2 + (t - K.gen()) * D - 4  # solved by the powers 2 and -2 of t - zeta
    basis = integral_basis(L)
    assert basis == [(t - K.gen()) ** 2, 1 / (t - K.gen()) * D + 2 / (t - K.gen()) ** 2]
    assert verify_integral_basis(L, basis) and integral_basis(L, algorithm="van_hoeij") == basis
    assert L.antiderivative(D) == 1 and L.hermite_reduce(D)[1] == 0 and L.pseudoconstants() == []

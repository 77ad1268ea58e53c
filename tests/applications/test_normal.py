"""Bases that are normal at infinity."""

import pytest
from examples import OTHER_CONSTANTS, operator
from hypothesis import given, settings
from hypothesis import strategies as st

from ore_integral import (
    normal_integral_basis,
    parse_operator,
    verify_integral_basis,
)
from ore_integral._sage import infinity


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


def hypergeometric(lower, upper, power=1):
    product = "*".join
    return (
        f"theta*{product(f'(theta + ({b}))' for b in lower)} - x^{power}*{product(f'(theta + ({a}))' for a in upper)}"
    )


SHIFTED = st.builds("{} + ({})".format, st.sampled_from(["a", "b", "a", "0", "1/2"]), st.integers(-2, 2))


@settings(max_examples=25)
@given(
    st.lists(SHIFTED, min_size=2, max_size=4), st.sampled_from([1, 1, 2, 3]), st.sampled_from(["bounded", "deligne"])
)
def test_contiguous_relations_give_a_normal_basis(exponents, power, iota):
    half = len(exponents) // 2
    L = parse_operator(hypergeometric(exponents[:half], ["a", *exponents[-half:]], power))
    basis, tau = normal_integral_basis(L, iota=iota)
    x = basis[0].base_ring().gen()
    assert verify_integral_basis(L, basis, iota=iota) and tau == sorted(tau, reverse=True)
    assert verify_integral_basis(L, [x**k * B for k, B in zip(tau, basis, strict=True)], place=infinity, iota=iota)


@pytest.mark.parametrize(
    "L",
    [
        "(x^2 + x + t)*Dx^2 + ((a + 5)*x + 1)*Dx + b*(a + 4 - b)",  # two conjugate places
        "(a*x - 1)*(x - 2)*Dx^2 + (7*a*x + 1)*Dx + a*b*(6 - b)",
        "theta*(theta + b + 2) - x*(theta^2 + a*theta + 4*theta + 1)",  # conjugate exponents
        "theta*(theta + a) - x*(theta^2 - 2)",  # conjugates that iota tells apart
        "theta^3 - x*(theta + a + 1)*(theta + b - 2)*(theta + 1/2)",  # logarithms
        "x*(x - 1)*(x - a)*Dx^2 + (2*x^2 - 3*a*x - x + 2*a)*Dx - 2*x + a",
    ],
)
def test_other_operators_with_three_singular_points(L):
    basis, tau = normal_integral_basis(L)
    x = basis[0].base_ring().gen()
    assert verify_integral_basis(L, basis)
    assert verify_integral_basis(L, [x**k * B for k, B in zip(tau, basis, strict=True)], place=infinity)

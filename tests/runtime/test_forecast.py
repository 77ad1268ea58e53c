"""A huge answer is refused after a few steps, and a small one with the same exponents is not."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ore_integral import (
    LimitExceededError,
    algebraic_integral_basis,
    antiderivative,
    fuchsian_form,
    integral_basis,
    limits,
    normal_integral_basis,
    telescoper,
)
from ore_integral.runtime.forecast import Forecast

HUGE = {
    "series": lambda: integral_basis("x*Dx^2 + (1 - 9000 - x)*Dx - 1/3"),
    "series whose quotient needs 4 GB": lambda: integral_basis("x*Dx^2 + (1 - 6000 - x)*Dx - 1/3"),
    "series with a parameter": lambda: integral_basis("x*Dx^2 + (1 - 3000 - x)*Dx - a"),
    "series with long numbers": lambda: integral_basis("x*Dx^2 + (1 - 1000 - x)*Dx - 10^1000"),
    "an irregular place": lambda: integral_basis("x^2*Dx^2 + (1 + 9000*x)*Dx + a", irregular=True),
    "a simple root": lambda: integral_basis("(x^3 - x - 2)*Dx^2 - 18001/2*(3*x^2 - 1)*Dx + 1"),
    "a power of a place": lambda: integral_basis("(x - a - b - c)*Dx - 1000"),
    "a walk": lambda: integral_basis("(n + 3)*Sn^2 + n*Sn + n", right_bound=5000),
    "contiguous relations": lambda: normal_integral_basis("theta*(theta + a - 3000) - x*(theta + b)*(theta + c)"),
    "shears": lambda: fuchsian_form("{{(3000 + eps)/x, eps/(x - 1)}, {eps/(x - 1), eps/(x - 1)}}", "x", "eps"),
    "a polynomial part": lambda: antiderivative("x^9000*exp(a*x + b*x)", "x"),
    "a pole": lambda: antiderivative("exp((a + b + c)*x)/(x - 1)^3000", "x"),
    "an index": lambda: telescoper("jacobi_P(5000, a, b, x)*exp(t*x)/x", "x", "t"),
    "a discriminant": lambda: algebraic_integral_basis("y^200 + (x + 2)^50*x^5000*y^7 + (x + 1)^60"),
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_answer_is_refused(name):
    with pytest.raises(LimitExceededError) as caught:
        HUGE[name]()
    assert caught.value.limit == "answer"


def test_large_exponents_alone_are_not_refused():
    assert str(integral_basis("theta*(theta - 9000)")) == "[1, 1/x^8999*Dx]"
    assert str(telescoper("1/(x^2 + t)^3000", "x", "t")) == "2*t*Dt + 5999"  # x has the weight of t^(1/2)


def test_the_estimate_is_near_the_length_of_the_answer():
    L = "x*Dx^2 + (1 - 300 - x)*Dx - 1/3"
    length = len(str(integral_basis(L)))
    with limits(answer=5 * length):
        integral_basis(L)
    with limits(answer=length // 5), pytest.raises(LimitExceededError):
        integral_basis(L)


@given(st.integers(1, 5), st.integers(100, 10**4), st.integers(10**4, 10**6))
def test_a_power_law_is_foreseen(power, total, scale):
    def run(bound):
        forecast = Forecast(total, "it")
        with limits(answer=bound):
            for n in range(1, 40):
                forecast.step(lambda n=n: scale * n**power)

    run(2 * scale * total**power)
    with pytest.raises(LimitExceededError):
        run(scale * total**power // 2)


def test_the_message_says_whether_the_work_or_the_result_is_too_large():
    with pytest.raises(LimitExceededError, match="intermediate results"):
        HUGE["series"]()
    with pytest.raises(LimitExceededError, match=r"this basis is \d+, past the limit answer=\d+\. To lift"):
        HUGE["a power of a place"]()

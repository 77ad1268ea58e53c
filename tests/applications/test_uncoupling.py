"""The operator of one function of a system."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from systems import eps, field, random_gauge, transformed, x

from ore_integral import parse_operator, uncouple
from ore_integral._sage import matrix, vector


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_a_hidden_operator_is_found_again(seed):
    """Beside an irreducible Bessel equation stands a function that the row must not see."""
    companion = matrix(field, [[0, 1, 0], [(eps**2 - x**2) / x**2, -1 / x, 0], [1, x, eps / x]])
    T = random_gauge(random.Random(seed), [3], [x, x + 1, eps + 2])
    row = (~T)[0]  # of Y = T Z, this gives the first entry of Z
    expected = parse_operator("x^2*Dx^2 + x*Dx + x^2 - eps^2", parameters="eps")
    assert uncouple(transformed(companion, T), "x", row) == expected


def test_the_ways_to_give_a_row():
    for row in ([0, "1/x"], (0, 1 / x), vector(field, [0, 1 / x]), matrix([[0, 1 / x]]), "{0, 1/x}", "[0, 1/x]"):
        assert str(uncouple("{{0, 0}, {0, 2/x}}", "x", row)) == "x*Dx - 1"
    assert uncouple("{{1/x}}", "x", [0]) == 1
    assert str(uncouple("{f'[t] == g[t], g'[t] == -k f[t]}", "t", [1, 0])) == "Dt^2 + k"


def test_refusals():
    with pytest.raises(TypeError, match=r"such as \[1, 0\]"):
        uncouple("{{0, 1}, {x, 0}}", "x", 1)
    for arguments, reason in [(("x", [1]), "1 entries"), (("t", [1, 0]), "t does not occur"), (("x", [0.5, 0]), "row")]:
        with pytest.raises(ValueError, match=reason):
            uncouple("{{0, 1}, {x, 0}}", *arguments)

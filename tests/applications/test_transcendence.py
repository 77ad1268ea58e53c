"""Pseudoconstants."""

import pytest
from examples import (
    Dx,
    remainder,
    x,
)

from ore_integral import (
    IrregularSingularityError,
    is_integral,
    normal_integral_basis,
    parse_operator,
    pseudoconstants,
)
from ore_integral._sage import infinity


def test_pseudoconstants():
    L = parse_operator("(x^2-x)*Dx^2 + (31/24*x-5/6)*Dx + 1/48")
    (P,) = pseudoconstants(L)
    assert is_integral(L, P) and is_integral(L, P, place=infinity) and remainder(Dx * P, L) != 0
    assert pseudoconstants(parse_operator("(x^2-x)*Dx^2 + (49/6*x-7/3)*Dx + 12")) == []
    assert pseudoconstants(Dx**2) == [] and pseudoconstants(9 * x**2 * Dx**3 + 9 * x * Dx**2 - Dx) == []  # algebraic
    assert len(pseudoconstants(L * Dx)) >= 1 and pseudoconstants(parse_operator("x*Dx - I")) == [1]
    for function in (pseudoconstants, normal_integral_basis):
        with pytest.raises(IrregularSingularityError, match="infinity"):
            function(Dx - 1)

"""Bases that are normal at infinity."""

import pytest
from examples import OTHER_CONSTANTS, operator

from ore_integral import (
    normal_integral_basis,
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

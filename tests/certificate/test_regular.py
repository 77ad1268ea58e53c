"""The certificate."""

import random

import pytest
from examples import (
    IOTAS,
    R,
    field,
    generated_operator,
    x,
)

from ore_integral import (
    integral_closure,
    verify_integral_basis,
)


@pytest.mark.parametrize("seed", range(100, 130))
def test_certificate_accepts_the_basis_and_rejects_its_neighbours(seed):
    L, iota, rng = generated_operator(seed), IOTAS[seed % 3], random.Random(seed)
    closure = integral_closure(L, iota=iota)
    basis = closure.basis()
    assert verify_integral_basis(L, basis, iota=iota)
    mixed = [basis[0] + x * basis[-1], *basis[1:]][::-1] if len(basis) > 1 else [3 * basis[0]]
    assert verify_integral_basis(L, mixed, iota=iota)
    for p in [*closure.places(), R(x - 7)]:
        d = rng.randrange(len(basis))
        assert closure.valuation(basis[d], p) == 0
        for power in (1, -1):
            changed = [field(p) ** power * B if k == d else B for k, B in enumerate(basis)]
            verdict = verify_integral_basis(L, changed, iota=iota)
            assert not verdict and verdict.place == p
            assert ("not maximal" if power > 0 else "not integral") in verdict.reason
            assert (changed[d] in closure) == (power > 0)

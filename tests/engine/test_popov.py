"""Popov forms."""

import random

import pytest
from examples import (
    R,
)

from ore_integral._sage import QQ
from ore_integral.engine import popov


@pytest.mark.parametrize("seed", range(4))
def test_popov_form_by_primes(seed):
    rng = random.Random(seed)
    rows = [
        [
            R([QQ((rng.randint(1, 99), 7)) for _ in range(9 if j < i else 1 if i else 12)]) if j <= i else R(0)
            for j in range(3)
        ]
        for i in range(3)
    ]
    assert popov.popov_by_primes(rows) == popov.popov_by_elimination(rows)

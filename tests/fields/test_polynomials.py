"""Polynomials."""

import random

import pytest
from examples import (
    R,
)

from ore_integral.fields import polynomials


@pytest.mark.parametrize("seed", range(10))
def test_factoring_agrees_with_sage(seed):
    rng = random.Random(seed)
    f = R.prod(R([rng.randint(-3, 3) for _ in range(rng.randint(1, 3))] + [2]) ** rng.randint(1, 3) for _ in range(5))
    assert sorted(polynomials.factor(f)) == sorted((g.monic(), m) for g, m in f.factor())

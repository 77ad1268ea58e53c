"""The tuned path against the paper's algorithm and the certificate, on generated operators."""

import random

import pytest
from examples import Dx, field, gauge_transform, generated_operator, ring, x

from ore_integral import (
    integral_basis,
    integral_closure,
    is_integral,
    local_integral_basis,
    local_solutions,
    verify_integral_basis,
)
from ore_integral._sage import QQ, ZZ, infinity
from ore_integral.engine import gluing, popov
from ore_integral.engine.solver import Solver
from ore_integral.fields import division, polynomials
from ore_integral.local import simple
from ore_integral.local.iota import make_iota
from ore_integral.operators.conversion import read_operator

R = field.ring()
IOTAS = ["bounded", "trace", "deligne"]


def steep(nu, j):
    """Each logarithm costs one more power."""
    return nu - nu.floor() + j


def is_canonical(basis):
    rows = [B.list() for B in basis]
    return all(
        len(row) == d + 1
        and row[d].numerator().is_monic()
        and row[d].denominator().is_monic()
        and all((q := row[j] / rows[j][j]).numerator().degree() < q.denominator().degree() for j in range(d))
        for d, row in enumerate(rows)
    )


@pytest.mark.parametrize("seed", range(45))
def test_two_algorithms_one_answer(seed):
    L, iota = generated_operator(seed), ["bounded", "deligne", steep][seed % 3]
    basis = integral_basis(L, iota=iota)
    assert is_canonical(basis)
    assert basis == integral_basis(L, iota=iota, algorithm="van_hoeij")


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


@pytest.mark.parametrize("seed", range(200, 212))
def test_local_bases(seed):
    L, iota = generated_operator(seed), IOTAS[seed % 3]
    for place in [*integral_closure(L).places(), 5, infinity]:
        basis = local_integral_basis(L, place, iota=iota)
        assert verify_integral_basis(L, basis, place=place, iota=iota)
        assert all(is_integral(L, B, place=place, iota=iota) for B in basis)


@pytest.mark.parametrize("seed", range(300, 308))
def test_local_solutions_solve_the_equation(seed):
    L, count = generated_operator(seed), 12
    operator = read_operator(L)[0]
    for p in integral_closure(L).places():
        for y in local_solutions(L, p):
            F = y.series[0][0].parent()
            t = F["t"].gen()
            alpha = F.gen() if p.degree() > 1 else -p[0]
            f = [F["t"]([s[n] for n in range(count)]) for s in y.series]
            total = [0] * len(f)
            for i, c in enumerate(operator.coefficients):  # f holds t^i D^i y
                total = [a + c(alpha + t) * t ** (operator.order - i) * g for a, g in zip(total, f, strict=True)]
                f = [t * g.derivative() + (y.exponent - i) * g + (j + 1) * [*f, 0][j + 1] for j, g in enumerate(f)]
            assert all(a.valuation() >= count + polynomials.multiplicity(operator.leading, p) for a in total)


@pytest.mark.parametrize("iota", ["bounded", "deligne", steep])
@pytest.mark.parametrize("r", [1, 2, 3, 4])
def test_closed_forms_agree_with_series(r, iota):
    rng, p, seen = random.Random(r), R(x**2 + x + 2), set()
    for twice in range(-4, 2 * r + 5):
        lower = [R([rng.randint(1, 5) for _ in range(3)]) for _ in range(r - 1)]
        L = [*lower, (r - 1 - QQ((twice, 2))) * p.derivative() + p, p]
        for coefficients in (L, gauge_transform(Dx**r - x, [x, p, 1][:r]) if twice == 0 else None):
            operator = read_operator(coefficients)[0] if coefficients else None
            for q, multiplicity in operator.factors if operator else []:
                solver = Solver(operator, make_iota(iota, QQ))
                k = solver._closed_form_order(q, multiplicity)
                if k is not None:
                    seen.add(k)
                    closed, general = (
                        simple.lattice_at_simple_roots(operator, q, k),
                        solver.series_lattice(q, solver.iota),
                    )
                    assert gluing.glue([closed], r, R) == gluing.glue([general], r, R)
    assert seen == set(range(-1, r + 1))


@pytest.mark.parametrize("seed", range(6))
def test_large_places_alone_or_together(seed, monkeypatch):
    L = generated_operator(400 + seed)
    together = integral_basis(L)
    monkeypatch.setattr(gluing, "ALONE", 1)
    assert integral_basis(L) == together


@pytest.mark.parametrize("seed", range(8))
def test_three_ways_to_divide(seed, monkeypatch):
    rng = random.Random(seed)

    def polynomial(degree, bits):
        return R([QQ((rng.getrandbits(bits) + 1, rng.randint(1, 9))) for _ in range(degree + 1)])

    modulus, denominator = polynomial(7, 30).monic(), polynomial(rng.choice([3, 20]), 40)
    if seed == 0:  # the first prime is unlucky
        denominator = modulus + (ZZ(2) ** 60).next_prime()
    quotients = [polynomial(6, bits) / rng.getrandbits(bits) for bits in (900, 10, 300, 2000, 50)] + [R(0)]
    numerators = [a * denominator + modulus * polynomial(9, 20) for a in quotients]
    assert division.divide_by_lifting(numerators, denominator, modulus) == quotients
    monkeypatch.setattr(division, "SMALL", 10**30)
    for bits in (0, 10**30):  # Euclid's inverse, and FLINT's
        monkeypatch.setattr(division, "LONG", bits)
        assert division.divide_modulo(numerators, denominator, modulus) == quotients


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


@pytest.mark.parametrize("seed", range(10))
def test_factoring_agrees_with_sage(seed):
    rng = random.Random(seed)
    f = R.prod(R([rng.randint(-3, 3) for _ in range(rng.randint(1, 3))] + [2]) ** rng.randint(1, 3) for _ in range(5))
    assert sorted(polynomials.factor(f)) == sorted((g.monic(), m) for g, m in f.factor())


@pytest.mark.parametrize("iota", ["bounded", "deligne", steep])
@pytest.mark.parametrize("r", [1, 2, 3, 4])
def test_unipotent_closed_form_agrees_with_series(r, iota, monkeypatch):
    t = x - 2
    operators = [(t * Dx - QQ((k, 2))) ** r + t * (t * Dx + 3) ** r + t**2 for k in range(-3, 6)]
    closed = [local_integral_basis(L, 2, iota=iota) for L in operators]
    monkeypatch.setattr("ore_integral.engine.solver.is_unipotent", lambda *_: False)
    assert closed == [local_integral_basis(L, 2, iota=iota) for L in operators]


def test_simple_roots_that_only_look_alike():
    """Both roots have the exponents 0 and 2, but only 0 is apparent."""
    L = x * (x - 1) * Dx**2 + (1 - 2 * x) * Dx + x**2
    assert [len(local_solutions(L, alpha)[0].series) for alpha in (0, 1)] == [1, 2]
    assert integral_basis(L) == integral_basis(L, algorithm="van_hoeij")


def test_large_gap():
    L = x * Dx**2 + (1 - 150 - x) * Dx - QQ((1, 3))
    basis = integral_basis(L)
    assert basis[1].list()[1] == 1 / x**148 and verify_integral_basis(L, basis)


def test_lower_coefficients_with_higher_poles():
    """Exponents 0, 1, 3, 4 without logarithms."""
    theta = x * Dx
    L = ring(gauge_transform(theta * (theta - 1) * (theta - 3) * (theta - 4), [1 + x**5]))
    assert integral_basis(L) == integral_basis(L, algorithm="van_hoeij")

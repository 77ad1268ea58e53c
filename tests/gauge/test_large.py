"""The short cuts for large systems, the size of the residues, and the block that is at fault."""

import pickle
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from systems import eps, field, form_in, random_form, random_gauge, transformed, x

from ore_integral import (
    NoEpsilonFormError,
    dlog_form,
    epsilon_form,
    integral_basis,
    parse_matrix,
    uncouple,
    verify_gauge,
    verify_integral_basis,
)
from ore_integral._sage import QQ, matrix
from ore_integral.gauge import epsilon, normalising

seeds = st.integers(0, 10**6)
SUNRISE = "{{0, 1}, {-(1 + 2*eps)*(x - 3*m + eps*(x + m))/(x*(x - m)*(x - 9*m)), (eps - 1)/x - (1 + 2*eps)/(x - m) - (1 + 2*eps)/(x - 9*m)}}"  # noqa: E501


def height(S):
    return max(c.height() for A in dlog_form(S, "x", "eps").values() for c in A.list())


def constant_gauge(rng, size, largest):
    while True:
        W = matrix(field, size, size, lambda i, j: QQ((rng.randint(-largest, largest), rng.randint(1, largest))))
        if W.rank() == size:
            return W


@settings(max_examples=20)
@given(seeds, st.sampled_from([1, -1]), st.booleans(), st.sampled_from(["x^2 + 1", "x^3 - 2", "x^2 - eps*x + 3"]))
def test_a_residue_of_rank_one(seed, exponent, has_logarithm, place):
    """The solutions are known, so the place is apparent exactly if no logarithm is put in."""
    rng, p = random.Random(seed), field(place)
    S = form_in(random_form(rng, [3], [x]))
    S[0, 0] += eps / (x + 1)
    i, j = (0, 1) if exponent == 1 else (1, 0)
    S[i, j] += has_logarithm * eps / p
    M = transformed(S, random_gauge(rng, [3], [x, x + 1]) * matrix.diagonal(field, [p**exponent, 1, 1]))
    assert verify_integral_basis(M, integral_basis(M, variable="x"), variable="x")
    if has_logarithm and "eps" in place:
        with pytest.raises(NoEpsilonFormError, match="depends on eps"):
            epsilon_form(M, x, eps)
    else:
        form, T = epsilon_form(M, x, eps)
        assert transformed(form, T) == M
        assert any(p.numerator().divides(c.denominator()) for c in form.list()) == has_logarithm


@pytest.mark.parametrize("sizes", [[6], [1, 6]])
@pytest.mark.parametrize("exponent", [1, -1])
def test_a_large_block_with_a_place_that_moves(monkeypatch, sizes, exponent):
    rng, found, size = random.Random(2), [], sum(sizes)
    terms = random_form(rng, sizes, [x, x + 1])
    terms[0] = (x, matrix.diagonal(field, [1, 1, 0, 1, -2, -2, 3][-size:]))
    moving = matrix.diagonal(field, [1] * (size - 1) + [(x**3 + eps * x - eps**2 + 2) ** exponent])
    M = transformed(form_in(terms), moving * random_gauge(rng, sizes, [x, eps + 2]))
    sample = normalising.reduced_at_a_number
    monkeypatch.setattr(normalising, "reduced_at_a_number", lambda block: found.append(sample(block)) or found[-1])
    S, T = epsilon_form(M, x, eps)
    assert verify_gauge(M, S, T, x, eps).is_epsilon_form and verify_gauge(M, S, T, x, eps)
    assert len(found) == 1 and found[0] is not None and height(S) < 100


def test_a_huge_exponent_in_a_sample_is_no_limit():
    M = matrix(field, 6, 6, lambda i, j: int(j == (i + 1) % 6) / (x + 1))
    M[0, 0] = 1 / (eps * x)
    with pytest.raises(NoEpsilonFormError, match="exponent 1/eps"):
        epsilon_form(M, x, eps)


@settings(max_examples=15)
@given(seeds, st.sampled_from([[3], [1, 1, 1], [2, 2], [1, 3]]))
def test_large_numbers_are_taken_out_again(seed, sizes):
    rng = random.Random(seed)
    hidden = form_in(random_form(rng, sizes, [x, x + 1, x - 1])) + eps / (x + 2)
    block_of = [k for k, size in enumerate(sizes) for _ in range(size)]
    W = constant_gauge(rng, sum(sizes), 1000)
    W = matrix([[c * (block_of[i] >= block_of[j]) for j, c in enumerate(row)] for i, row in enumerate(W.rows())])
    M = W * hidden * ~W
    S, T = epsilon_form(M, x, eps)
    assert transformed(S, T) == M and height(S) <= max(1000, height(M) ** 0.4)


def test_a_failure_at_special_values_is_no_proof():
    """At m = 28, the number that is tried first, two places meet and the transformation has a pole."""
    ring = QQ["eps", "m", "x"].fraction_field()
    e, m, z = ring.gens()
    S = e * (matrix(ring, [[1, 0], [0, 0]]) / z + matrix(ring, [[0, 1 / (m - 28)], [m - 28, 0]]) / (z - m + 28))
    for T in ([[1, 1 / e], [z, z + m - 28]], [[z / (m - 28), 1], [1, e * z]], [[1 / e**2, z], [1, 1]]):
        M = transformed(S, matrix(ring, T), z)
        assert verify_gauge(M, *epsilon_form(M, "x", "eps"), "x", "eps")


def test_an_elliptic_sector_with_a_parameter():
    M = parse_matrix(SUNRISE)
    scale = matrix.diagonal(M.base_ring(), [1, M.base_ring()("eps^2")])  # this brings a pole at eps = 0
    whole = matrix(M.base_ring(), 3, 3, {(2, 0): 1}).dense_matrix()
    whole[1:, 1:] = scale * M * ~scale
    with pytest.raises(
        NoEpsilonFormError, match=r"rows 2, 3 has the splitting type \(-1, 1\).*eps = 0, m = "
    ) as caught:
        epsilon_form(whole, "x", "eps")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.rows == [1, 2] and error.block == whole[1:, 1:]
    L = uncouple(M, "x", [1, 0], substitution=["eps = 0", "m = 1"])
    assert str(L) == "(x^3 - 10*x^2 + 9*x)*Dx^2 + (3*x^2 - 20*x + 9)*Dx + x - 3"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("{{eps/x, 0, 1}, {0, 0, 0}, {0, 1, eps/x^2}}", [2]),
        ("{{0, 0}, {1/(x - eps), eps/x}}", [0, 1]),
        ("{{eps/x, 0}, {eps/(x - 1) + eps^2/(x + 1), 0}}", [0, 1]),
        ("{{0, 0, 0}, {1/x, 0, eps/x}, {0, eps^2/(x - 1) + eps/(x + 1) - eps*(1 + eps)/(x - 2), 0}}", [1, 2]),
    ],
)
def test_the_block_at_fault(text, rows):
    with pytest.raises(NoEpsilonFormError) as caught:
        epsilon_form(text, "x", "eps")
    assert caught.value.rows == rows and caught.value.block == parse_matrix(text)[rows, rows]


def test_the_block_comes_after_the_substitution_and_for_each_variable():
    with pytest.raises(NoEpsilonFormError) as caught:
        epsilon_form(["{{0, 0}, {0, d/x}}", "{{0, 0}, {0, 1/(3*y)}}"], ["x", "y"], "eps", substitution="d = 4 - 2*eps")
    assert caught.value.rows == [1] and caught.value.block == parse_matrix("{{{(4 - 2*eps)/x}}, {{1/(3*y)}}}")


def test_all_the_roots_are_listed():
    text = "{{Log[x (x - 1)]/2, 0}, {eps Log[x], Log[(x - 2) (x^2 + 1)]/2}}"
    with pytest.raises(NoEpsilonFormError, match=r"roots sqrt\(x\*\(x - 1\)\), sqrt\(\(x - 2\)\*\(x\^2 \+ 1\)\)$"):
        epsilon_form(text, "x", "eps")
    with pytest.raises(
        NoEpsilonFormError, match=r"root sqrt\(x\*\(x - 2\)\*\(x - y\)\*\(y - 1\)\*\(x\^2 \+ y\^2 \+ 1\)\)$"
    ):
        epsilon_form("{{(1/2 + eps) Log[x (x - 2) (x - y) (y - 1) (x^2 + y^2 + 1)]}}", ["x", "y"], "eps")


@pytest.mark.parametrize(
    "matrices", [["{{0, eps/x}, {0, 0}}", "{{0, 0}, {eps/y, 0}}"], ["{{eps/(x + y)}}", "{{eps/y}}"]]
)
def test_a_mismatch_that_the_point_misses_is_found_at_the_end(monkeypatch, matrices):
    monkeypatch.setattr(epsilon, "mismatch_at_a_point", lambda *arguments: None)
    with pytest.raises(ValueError, match="not compatible"):
        epsilon_form(matrices, ["x", "y"], "eps")


def test_several_variables_without_polynomial_letters():
    M = ["{{(1 + eps)/x + eps*y/(x^2 + y^2)}}", "{{-eps*x/(x^2 + y^2)}}"]
    verdict = verify_gauge(M, *epsilon_form(M, ["x", "y"], "eps"), ["x", "y"], "eps")
    assert verdict and verdict.is_epsilon_form


def test_a_cure_says_if_another_variable_needs_a_root_too():
    with pytest.raises(NoEpsilonFormError, match=r"other variables.*sqrt\(x\*y\)"):
        epsilon_form(["{{(eps + 1/2)/x}}", "{{1/(2 y)}}"], ["x", "y"], "eps")


def test_residues_with_a_parameter_get_small_numbers_too():
    ring = QQ["a", "eps", "x"].fraction_field()
    a, e, z = ring.gens()
    hidden = e * (matrix(ring, [[a, 1], [0, 2]]) / z + matrix(ring, [[0, 1], [a, -1]]) / (z + 1))
    W = matrix(ring, [[1009, 77], [QQ((5, 313)), 12]])
    S, T = epsilon_form(W * hidden * ~W, "x", "eps")
    assert transformed(S, T, z) == W * hidden * ~W
    assert max(q.height() for c in S.list() for q in c.numerator().coefficients()) < 20

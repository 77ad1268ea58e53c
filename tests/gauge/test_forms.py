"""Fuchsian forms and epsilon forms."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from systems import eps, field, form_in, random_form, random_gauge, transformed, x

from ore_integral import (
    IrregularSingularityError,
    NoEpsilonFormError,
    dlog_form,
    epsilon_form,
    fuchsian_form,
    parse_matrix,
    verify_gauge,
)
from ore_integral._sage import QQ, matrix
from ore_integral.gauge import normalising as steps

seeds = st.integers(0, 10**6)
FACTORS = [x, x + 1, eps + 2, x - eps, x**2 + 1, 2 * x - 3]


def assert_is_epsilon_form(M, S, T):
    """By Sage's own arithmetic, and then by the certificate."""
    assert transformed(S, T) == M and all(not (c / eps).derivative(eps) for c in S.list())
    verdict = verify_gauge(M, S, T, "x", "eps")
    assert verdict and verdict.is_fuchsian and verdict.is_epsilon_form


@settings(max_examples=25)
@given(seeds, st.sampled_from([[1], [2], [3], [1, 1, 1], [2, 1], [1, 2, 1], [2, 2]]), st.booleans())
def test_a_hidden_epsilon_form_is_found_again(seed, sizes, is_quadratic):
    rng = random.Random(seed)
    terms = random_form(rng, sizes, [x, x + 1, x**2 + 1 if is_quadratic else x - 2])
    terms[0][1][0, 0] = 3  # so that eps and x occur
    order = rng.sample(range(sum(sizes)), sum(sizes))
    M = transformed(form_in(terms), random_gauge(rng, sizes, FACTORS))[order, order]
    S, T = epsilon_form(M, x, eps)
    assert_is_epsilon_form(M, S, T)
    found = {field(letter): A.charpoly() for letter, A in dlog_form(S, x, eps).items()}
    assert found == {letter: A.change_ring(QQ).charpoly() for letter, A in terms if A}
    S, T = fuchsian_form(M, x, eps)
    poles = {p for c in S.list() for p, _ in c.denominator().factor() if p.degree(x.numerator())}
    assert transformed(S, T) == M and poles <= {letter.numerator() for letter, _ in terms}


def test_a_large_block_is_read_off_a_sample(monkeypatch):
    rng, found = random.Random(1), []
    terms = random_form(rng, [6], [x, x + 1])
    terms[0] = (x, matrix.diagonal(field, [0, 1, 1, -2, -2, 3]))
    M = transformed(form_in(terms), random_gauge(rng, [6], FACTORS[:4]))
    sample = steps.reduced_at_a_number
    monkeypatch.setattr(steps, "reduced_at_a_number", lambda block: found.append(sample(block)) or found[-1])
    assert_is_epsilon_form(M, *epsilon_form(M, x, eps))
    assert len(found) == 1 and found[0] is not None


@settings(max_examples=6)
@given(seeds, st.sampled_from([[2], [1, 1, 1], [1, 2]]))
def test_several_variables(seed, sizes):
    rng, larger = random.Random(seed), QQ["eps", "x", "y"].fraction_field()
    e, u, v = larger.gens()
    A = random_form(rng, sizes, [u])[0][1]
    A[0, 0] = 3
    terms = [(u, A), (u + v, A**2 + 1), (v - 1, A + 2), (u * v - 1, 2 * A)]  # they commute, so the form is flat
    gauge = random_gauge(rng, sizes, [u, u + v, v, e + 1, v - e])
    M = [transformed(form_in(terms, z), gauge, z) for z in (u, v)]
    S, T = epsilon_form({"y": M[1], "x": M[0]}, ["x", "y"], "eps")
    assert [transformed(form, T, z) for form, z in zip(S, (u, v), strict=True)] == M
    assert verify_gauge(M, S, T, ["x", "y"], "eps").is_epsilon_form
    assert {str(letter) for letter in dlog_form(S, ["x", "y"], "eps")} <= {"x", "x + y", "y - 1", "x*y - 1"}


def test_parameters_and_number_fields():
    for text in ("{{(1 + z*eps)/(x - z), 0}, {1/(x - z)^3/eps, eps/(z*x - 1)}}", "{{eps/(x - I), 0}, {1/x^2, 2/x}}"):
        verdict = verify_gauge(text, *epsilon_form(text, "x", "eps"), "x", "eps")
        assert verdict and verdict.is_epsilon_form


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{{0, 0}, {1, eps/x^2}}", "row 2 is irregular at the place x"),
        ("{{eps + 1/x}}", "irregular at infinity"),
        ("{{eps^2/x}}", "exponent eps.2 at the place x"),
        ("{{(eps + 1/3)/x}}", "exponent"),
        ("{{0, 1/x}, {eps/x, 0}}", "roots of"),
        ("{{eps/(x - eps)}}", "singular at the place x - eps"),
        ("{{0, 0}, {1/(x - eps), eps/x}}", "row 2 keeps a pole"),
        ("{{eps/x, 0}, {eps/(x - 1) + eps^2/(x + 1), 0}}", "takes eps out.*row 2"),
    ],
)
def test_each_cause_is_named(text, cause):
    with pytest.raises(NoEpsilonFormError, match=cause) as error:
        epsilon_form(text, "x", "eps")
    assert error.value.substitution is None


def test_a_splitting_type_that_is_not_zero():
    """The periods of an elliptic surface with four fibres, all unipotent, cannot be constants at eps = 0."""
    scaled = "{{eps/x, 1}, {(3 - x)/(x*(x - 1)*(x - 9)), eps/x - 1/x - 1/(x - 1) - 1/(x - 9)}}"  # times x^eps
    with pytest.raises(NoEpsilonFormError, match=r"rows 1, 2 has the splitting type \(-1, 1\)"):
        epsilon_form(scaled, "x", "eps")
    assert verify_gauge(scaled, *fuchsian_form(scaled, "x"), "x").is_fuchsian


def test_only_the_whole_system_counts_in_the_last_step():
    M = parse_matrix("{{eps/x, 0, 0}, {eps/(x-1) + eps^2/(x+1), 0, 0}, {eps/(x+1), 0, 0}}")
    assert_is_epsilon_form(M, *epsilon_form(M, "x", "eps"))


@pytest.mark.parametrize(
    "radicand", ["x", "x*(x - 4)", "(x - 1)*(x + 3)", "x*(x - 1)", "x^2 + 1", "x*(x - 1)*(x - 3)", "(x^2 - 2)*(x - 5)"]
)
@pytest.mark.parametrize("at_infinity", [False, True])
def test_half_integers_are_cured_at_up_to_three_points(radicand, at_infinity):
    f = field(radicand)
    root = min((p for p, _ in f.numerator().factor()), key=lambda p: p.degree())
    diagonal = [f.derivative(x) / (2 * f) + eps / (x + 7)] + [1 / (2 * field(root))] * (
        at_infinity and root.degree() == 1
    )
    M, points = matrix.diagonal(field, diagonal), f.numerator().degree()
    points += points % 2 or len(diagonal) > 1  # infinity
    with pytest.raises(NoEpsilonFormError, match="exponent") as error:
        epsilon_form(M, "x", "eps")
    cure = error.value.substitution
    assert (cure is None) == (points > 3)
    if cure:
        verdict = verify_gauge(M, *epsilon_form(M, "y", "eps", substitution=cure), "y", "eps", substitution=cure)
        assert verdict and verdict.is_epsilon_form


def test_substitution_follows_the_chain_rule():
    S, T = epsilon_form("{{(d - 4)/x}}", "y", "eps", substitution=["x = y^3", "d = 4 - 2*eps"])
    assert str(S) == "[(-6*eps)/y]" and T == 1
    S, _ = epsilon_form("<|s -> {{eps/s}}, t -> {{2*eps/t}}|>", ["u", "t"], "eps", substitution="s = u*t")
    assert str(S) == "[[eps/u], [3*eps/t]]"
    for variable, substitution in [("y", "w = y"), ("y", "x = "), ("y", ["x = y", "x = y^2"]), ("x", "a = x")]:
        with pytest.raises(ValueError):
            epsilon_form("{{a*eps/x}}", variable, "eps", substitution=substitution)


@settings(max_examples=15)
@given(seeds, st.sampled_from([[2], [1, 1], [1, 2]]))
def test_every_regular_system_has_a_fuchsian_form(seed, sizes):
    rng = random.Random(seed)
    S = form_in(random_form(rng, sizes, [x, x - 1, x**2 + 2])) / eps / rng.choice([1, 2, 3]) + 1 / (5 * x)
    M = transformed(S, random_gauge(rng, sizes, [x, x - 1, x + 3]))
    S, T = fuchsian_form(M, x)
    assert transformed(S, T) == M and verify_gauge(M, S, T, x).is_fuchsian


def test_irregular_systems_have_none():
    for text, place in [("{{0, 1}, {1/x^3, 0}}", "x"), ("{{0, 1}, {x, 0}}", "+Infinity")]:
        with pytest.raises(IrregularSingularityError) as error:
            fuchsian_form(text, "x")
        assert str(error.value.place) == place


def test_the_certificate_rejects():
    M, S, T = "{{(1 + eps)/x, 0}, {0, 0}}", "{{eps/x, 0}, {0, 0}}", "{{x, 0}, {0, 1}}"
    assert verify_gauge(M, S, T, "x", "eps") == True  # noqa: E712
    assert "not invertible" in verify_gauge(M, S, "{{x, 0}, {0, 0}}", "x").reason
    assert "row 1, column 2" in verify_gauge(M, S, "{{x, 1}, {0, 1}}", "x").reason
    for form, is_fuchsian in [("eps/x^2", False), ("eps*x", False), ("eps/(x - eps)", True), ("eps^2/x", True)]:
        verdict = verify_gauge([[form]], [[form]], [[1]], "x", "eps")
        assert verdict and not verdict.is_epsilon_form and verdict.is_fuchsian == is_fuchsian


def test_bad_input():
    with pytest.raises(ValueError, match="not compatible"):
        epsilon_form(["{{eps/(x + y)}}", "{{eps/y}}"], ["x", "y"], "eps")
    for name, arguments in [("t", ("t", "eps")), ("ep", ("x", "ep"))]:
        with pytest.raises(ValueError, match=f"{name} does not occur"):
            epsilon_form("{{eps/x}}", *arguments)
    with pytest.raises(ValueError, match="2 matrices"):
        epsilon_form("{{{eps/x}}, {{eps/y}}}", "x", "eps")
    with pytest.raises(ValueError, match="row 1, column 1"):
        epsilon_form(matrix([[0.5]]), "x", "eps")

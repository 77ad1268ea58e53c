"""Solutions of epsilon forms, judged by power series for the polylogarithms."""

import random
import re
from functools import cache
from itertools import pairwise

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from systems import field, form_in, random_form, random_gauge, transformed, x

from ore_integral import LimitExceededError, epsilon_expansion, epsilon_form, limits
from ore_integral._sage import QQ, latex, matrix
from ore_integral.certificate.expansion import fault_of_expansion
from ore_integral.conversion.results import Function

TERMS = 36  # the argument is at most a fifth of each letter that is not 0
seeds = st.integers(0, 10**6)


@pytest.fixture(autouse=True, scope="module")
def precision():
    with mpmath.workdps(30):
        yield


@cache
def series_of(word):
    """The coefficient of u^n log(u)^m in G(word, u), by (n, m)."""
    if not word:
        return {(0, 0): mpmath.mpf(1)}
    a, inner, result = word[0], series_of(word[1:]), {}
    integrand = {(n - 1, m): c for (n, m), c in inner.items()} if a == 0 else {}
    for m in range(len(word) if a != 0 else 0):
        for n in range(TERMS):
            integrand[n, m] = (integrand.get((n - 1, m), 0) - inner.get((n, m), 0)) / a
    for (n, m), c in integrand.items():
        if n == -1:
            result[0, m + 1] = c / (m + 1)
        for k in range(m, -1, -1) if n >= 0 and c else ():
            c /= n + 1
            result[n + 1, k] = result.get((n + 1, k), 0) + c
            c *= -k
    return result


def G(word, u):
    assert all(a == 0 or abs(a) >= 5 * abs(u) for a in word)
    logarithm = mpmath.log(u)
    return sum(c * u**n * logarithm**m for (n, m), c in series_of(tuple(word)).items())


def value(f, point):
    """That of the printed text."""
    text, _, clause = str(f).partition(" where ")
    names = {"G": G, "sqrt": mpmath.sqrt, "I": mpmath.j, "mpf": mpmath.mpf, **point}
    for name, polynomial, near in re.findall(r"(\w+) = RootOf\((.*?), (.*?)\)", clause):
        f = eval(f"lambda {name}: {polynomial.replace('^', '**')}")
        names[name] = mpmath.findroot(f, eval(near, {"I": 1j}))
    return eval(re.sub(r"(?<![\w^])([0-9]+)", r"mpf(\1)", text).replace("^", "**"), names)


def values(A, point):
    return mpmath.matrix([[value(c, point) for c in row] for row in A])


def assert_solves(forms, variables, U, point):
    """Each order, by a central difference."""
    point, step = {name: mpmath.mpmathify(c) for name, c in point.items()}, mpmath.mpf(10) ** -12
    assert values(U[0], point) == mpmath.eye(len(U[0]))
    for S, name in zip(forms, variables, strict=True):
        A = values(S.rows(), point | {"eps": 1})
        for earlier, later in pairwise(U):
            above, below = (values(later, point | {name: point[name] + h}) for h in (step, -step))
            expected = A * values(earlier, point)
            assert mpmath.norm((above - below) / (2 * step) - expected) <= 1e-12 * (1 + mpmath.norm(expected))
    assert fault_of_expansion(list(forms), U, variables, "eps") is None


@settings(max_examples=12)
@given(seeds, st.sampled_from([0, 1, QQ((-1, 2))]), st.sampled_from([x - 2, x**2 + 1, x**2 + x + 3, x**3 - 5]))
def test_each_order_in_one_variable(seed, base, letter):
    rng = random.Random(seed)
    S = form_in(random_form(rng, [1, 1], [x, x - 1, letter]))
    S += form_in(random_form(rng, [1, 1], [letter])) / letter.derivative(x)  # its residues differ at the roots
    U = epsilon_expansion(S, "x", "eps", 3 if letter.numerator().degree() < 3 else 2, base)
    assert_solves([S], ["x"], U, {"x": float(base) + 0.05})


def random_flat_form(rng, e, u, v, w):
    """Knizhnik and Zamolodchikov's, for the points 0, 1, u and v; and some abelian letters."""
    ring = e.parent()

    def swap(i, j):
        order = [j if k == i else i if k == j else k for k in range(4)]
        return matrix(ring, 4, 4, lambda a, b: int(order[a] == b))

    points = [ring(0), ring(1), u, v]
    terms = [(points[j] - points[i], swap(i, j)) for i in range(4) for j in range(max(i + 1, 2), 4)]
    terms += [(letter, rng.randint(1, 3) * swap(0, 0)) for letter in rng.sample([u * v + w, w, u + v + w, w**2 + u], 2)]
    W = matrix(ring, 4, 4, lambda a, b: rng.randint(-1, 1) if a > b else int(a == b))
    return [W * form_in(terms, z) * ~W for z in (u, v, w)]


@settings(max_examples=4)
@given(seeds)
def test_each_order_in_several_variables(seed):
    forms = random_flat_form(random.Random(seed), *QQ["eps", "x", "y", "z"].fraction_field().gens())
    U = epsilon_expansion(forms, ["x", "y", "z"], "eps", 2)
    assert_solves(forms, ["x", "y", "z"], U, {"x": 0.15, "y": 0.025, "z": 0.0006})


def test_against_a_numerical_solution():
    rng = random.Random(3)
    hidden = form_in(random_form(rng, [2], [x, x + 1, x**2 + 2]))
    M = transformed(hidden, random_gauge(rng, [2], [x, x + 1, field("eps + 2")]))
    S, T = epsilon_form(M, "x", "eps")
    U, small = epsilon_expansion(S, "x", "eps", 4), mpmath.mpf(1) / 1000

    def solution(u):
        point = {"x": mpmath.mpf(u), "eps": small}
        return values(T.rows(), point) * sum((small**k * values(A, point) for k, A in enumerate(U)), mpmath.zeros(2))

    entries = [compile(str(c).replace("^", "**").replace("/", "*one/"), "", "eval") for c in M.list()]

    def slope(u, Y):
        a, b, c, d = (eval(entry, {"x": u, "eps": small, "one": mpmath.mpf(1)}) for entry in entries)
        return [a * Y[0] + b * Y[1], c * Y[0] + d * Y[1]]

    start, end = solution(0.125), solution(0.1875)
    with mpmath.workdps(16):
        numerical = mpmath.odefun(slope, 0.125, [start[0, 0], start[1, 0]])(0.1875)
    assert all(abs(numerical[i] - end[i, 0]) < 1e-10 * mpmath.norm(end) for i in range(2))


def test_known_expansions():
    assert str(epsilon_expansion("{{eps/x}}", "x", "eps", 2)) == "[[[1]], [[G([0], x)]], [[G([0, 0], x)]]]"
    assert str(epsilon_expansion("{{eps/(x - m)}}", "x", "eps", 1, "m")[1]) == "[[G([0], -m + x)]]"
    assert str(epsilon_expansion("{{0}}", "x", "eps", 1)) == "[[[1]], [[0]]]"
    # On the axis of x the letter is x y, and log(x y + z) is log(x) + log(y) + log(1 + z/(x y)).
    (_, ((first,),)) = epsilon_expansion("{{eps*Log[x y + z]}}", ["x", "y", "z"], "eps", 1)
    assert set(str(first).split(" + ")) == {"G([0], x)", "G([0], y)", "G([-x*y], z)"}
    S = matrix([[field("eps/(x^2 - 3)")]]) * QQ["eps", "m", "x"].gen(1)
    assert_solves([S], ["x"], epsilon_expansion(S, "x", "eps", 2), {"x": 0.1, "m": 7})


def test_an_entry_typesets_and_converts():
    sympy = pytest.importorskip("sympy", reason="SymPy is not installed")
    f = epsilon_expansion("{{eps/x, 0}, {eps/(2*x + 1), 0}}", "x", "eps", 2)[2][1][0]
    assert latex(f) == r"\frac{1}{2} \, G\left(-\frac{1}{2}, 0; x\right)"
    assert sympy.sympify(f) == sympy.Function("G")((-sympy.Rational(1, 2), 0), sympy.Symbol("x")) / 2


def test_the_second_check_rejects():
    S = "eps*{{Log[x], 0}, {Log[x + y], Log[x]}}"
    U = epsilon_expansion(S, ["x", "y"], "eps", 2)
    assert fault_of_expansion(S, U, ["x", "y"], "eps") is None
    U[2][1][0] = Function(U[2][1][0].formula[:-1])
    assert "U_2 by x is wrong in row 2, column 1" in fault_of_expansion(S, U, ["x", "y"], "eps")


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("{{(1 + eps)/x}}", "x", "eps", 1), "not eps times"),
        (("{{eps/x^2}}", "x", "eps", 1), "higher pole"),
        (("{{eps}}", "x", "eps", 1), "higher pole"),
        ((["{{eps/(x + y)}}", "{{eps/y}}"], ["x", "y"], "eps", 1), "not compatible"),
        ((["{{0, eps/x}, {0, 0}}", "{{0, 0}, {eps/y, 0}}"], ["x", "y"], "eps", 1), "not compatible"),
        (("{{eps/x}}", "x", "eps", -1), "negative"),
        (("{{eps/x}}", "x", "eps", 1, "x + 1"), "base must be free"),
        (("{{eps/x}}", "x", "eps", 1, 0.5), "the base"),
        (("{{eps/x}}", "x", "eps", 1, [0, 1]), "2 coordinates"),
    ],
)
def test_refusals(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        epsilon_expansion(*arguments)


def test_what_is_not_computed():
    with pytest.raises(NotImplementedError, match="degree 3 in x"):
        epsilon_expansion("{{eps*Log[x^3 - m]}}", "x", "eps", 1)
    with pytest.raises(LimitExceededError, match="terms"):
        epsilon_expansion("{{eps*Log[x (x - 1) (x + 1) (x - 2)]}}", "x", "eps", 30)
    with limits(terms=6), pytest.raises(LimitExceededError, match="terms"):
        epsilon_expansion("{{eps*Log[x (x - 1)]}}", "x", "eps", 2)

"""The parser."""

import subprocess
import sys

import pytest
from examples import Dx, field, ring, x
from hypothesis import given
from hypothesis import strategies as st

from ore_integral import differential_operators, integral_basis, is_integral, limits, parse_operator
from ore_integral._sage import QQ, ZZ, QQbar
from ore_integral.text.printing import declaration

BESSEL = x**2 * Dx**2 + x * Dx + x**2 - 4


@pytest.mark.parametrize(
    "text",
    [
        "x^2*Dx^2 + x*Dx + x^2 - 4",
        "x**2*Dx**2 + x*Dx + (x**2 - 4)",
        "L := x^2*Dx^2+x*Dx+x^2-4:",
        "L = x^2 D^2 + x D + x^2 - 2^2;",
        "x^2D^2+xD+(x-2)(x+2)",
        "x²∂² + x·∂ + x² − 4",
        "x^{2} ∂_x^{2} + x D_{x} + x^2 - 4 = 0",
        "theta^2 + x^2 - 4",
        "θ^2 + x^2 - 4",
        "Tx^2 + x^2 - 8/2  # Bessel",
        "(x*Dx - 2)*(x*Dx + 2) + x^2",
        "x^2*y'' + x*y' + (x^2 - 4)*y = 0",
        "x^2y''+xy'+x^2y = 4y",
        "x^2*y″(x) + x*y′(x) + (x^2 - 4)*y(x)",
        "ode := x^2*diff(y(x),x$2) + x*diff(y(x),x) + (x^2-4)*y(x) = 0;",
        "x*diff(x*diff(y(x),x),x) + (x^2-4)*y(x)",
        "x^2*diff(f(x), x, x) + x*diff(f(x), x, 1) + (x^2 - 4)*f(x) == 0",
        "x^2*diff(y, x, 2) + x*diff(y, x) + (x^2 - 4)*y == 0",
        "x^2*(D@@2)(y)(x) + x*D(y)(x) + (x^2-4)*y(x)",
        "x^2 y''[x] + x y'[x] + x^2 y[x] == 4 y[x]",
        "(-4 + x^2)*y[x] + x*Derivative[1][y][x] + x^2*Derivative[2][y][x] == 0 (* Bessel *)",
        "x^2 D[y[x], {x, 2}] + x D[y[x], x] + (x^2 - 4) y[x] == 0",
        "\ufeffx^2*Dx^2 + x*Dx\r\n + x^2 - 4\\\r\n00/1\\\n00",
        "x^2*Dx^2 - -x*Dx + x^-1*x^3 - 004",
    ],
)
def test_notations(text):
    assert parse_operator(text) == BESSEL and parse_operator(text).parent() is ring


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("theta^4 - 5*z*(5*theta+1)*(5*theta+2)", "z"),
        ("theta^2 - 1", "x"),
        ("Dt + a*x", "t"),
        ("Tq + 1", "q"),
        ("s*D + 1", "s"),
        ("x*(1-x)*y'' + (c-(a+b+1)*x)*y' - a*b*y = 0", "x"),
        ("y'[w] == x y[w]", "w"),
        ("Dtau + Delta", "tau"),
    ],
)
def test_variable(text, variable):
    assert parse_operator(text).base_ring().variable_name() == variable


def test_unclear_variable():
    for text in ("x*t*D + 1", "a*D + b", "y'' + k^2*y = 0"):
        with pytest.raises(ValueError, match="variable="):
            parse_operator(text)
    assert str(parse_operator("x*t*D + 1", variable="t")) == "x*t*Dt + 1"


def test_products():
    for text, composed, commuted in [
        ("Dx*x", x * Dx + 1, x * Dx),
        ("Dx^2*(x-1)", (x - 1) * Dx**2 + 2 * Dx, (x - 1) * Dx**2),
        ("Dx/x", 1 / x * Dx - 1 / x**2, 1 / x * Dx),
        ("theta^2*x", x * (x * Dx + 1) ** 2, x * (x * Dx) ** 2),
        ("(Dx + 1)x", x * Dx + x + 1, x * Dx + x),
    ]:
        with pytest.raises(ValueError, match="products="):
            parse_operator(text)
        assert parse_operator(text, products="composition") == composed
        assert parse_operator(text, products="commutative") == commuted
    assert parse_operator("(x*Dx - 1)^3") == (x * Dx - 1) ** 3 and parse_operator("Dx*2/3") == QQ((2, 3)) * Dx


def test_constants():
    ring, _, D = differential_operators(QQ["alpha", "gamma", "lambda_"])
    alpha, gamma, lambda_ = ring.base_ring().base_ring().gens()
    assert parse_operator("γ*Dx*lambda_ + \\[Alpha]") == gamma * lambda_ * D + alpha
    c = parse_operator("(I + Sqrt[2] + sqrt(1 + sqrt(2)) + 2^(1/2) + sqrt(4))*Dx")[1].numerator()[0]
    root = QQbar(2).sqrt()
    assert QQbar(c) == QQbar.gen() + 2 * root + (1 + root).sqrt() + 2
    assert parse_operator("1" + "0" * 20000 + "*Dx") == ZZ(10) ** 20000 * Dx


@pytest.mark.parametrize(
    "text",
    [
        "theta^2 - 2",
        "theta^2 + 3 + I",
        "theta^3 - 2",
        "(x^3 - 2)*Dx + 1",
        "(x - a)^2*Dx^2 + (x - a)*Dx - 2",
        "theta - 2^(1/3)*sqrt(-3) - 7 + x",
    ],
)
def test_printed_bases_read_back(text):
    basis = integral_basis(parse_operator(text))
    constant = declaration(basis[0].base_ring())
    again = parse_operator(f"{basis} where {constant.text()}")
    assert str(again) == str(basis) and declaration(again[0].base_ring()) == constant


@pytest.mark.parametrize(
    ("text", "reason", "position"),
    [
        ("y'' + y^2 = 0", "not linear", 8),
        ("y*y' = 0", "not linear", 2),
        ("y' + y = x", "inhomogeneous", 8),
        ("y' + 1", "inhomogeneous", 4),
        ("Dx + 0.5", "not exact", 6),
        ("Dx + 1e3", "not exact", 6),
        ("Dx + sin(x)", "rational", 6),
        ("Dx + Pi", "rational", 6),
        ("Dx + sqrt(x)", "rational", 6),
        ("Dx + Gamma(x+1)", "function", 6),
        ("f(x)*y' + y", "two unknown", 6),
        ("Dx + x^a", "integer", 7),
        ("Dx + 1/(x - x)", "zero", 7),
        ("1/Dx", "inverted", 2),
        ("Dx + Dt", "several variables", 6),
        ("x*(Dx + 1", "never closed", 3),
        ("Dx + 1)", "closes nothing", 7),
        ("Dx +", "missing", 5),
        (")) Dx", "expected a term", 1),
        ("Dx + 2 3", "two numbers", 8),
        ("Dx + ax", "ambiguous", 6),
        ("x*Dx2 + Dx", "ambiguous", 3),
        ("theta4 - x*theta", "ambiguous", 1),
        ("Dx = 1", "equal to 0", 4),
        ("x = Dx^2", "equal to 0", 3),
        ("", "no operator", 1),
        ("__import__('os')", "no meaning", 1),
        ("Dx + a where a = RootOf(a^2 - 2, 0.1)", "single out", 14),
    ],
)
def test_refusals(text, reason, position):
    with pytest.raises(ValueError, match=rf"{reason}.*at position {position}\n"):
        parse_operator(text)


def test_position_counts_lines_and_continuations():
    with pytest.raises(ValueError, match="line 2, column 5"):
        parse_operator("x*Dx + 12\\\n3 + ?")


def test_limits_act_before_memory_is_spent():
    program = """
import resource
from ore_integral import integral_basis, LimitExceededError, integral_basis, parse_operator
integral_basis(parse_operator("x*Dx + 1"))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, used + 2**28))
for text in ["x*Dx - 1000000000", "Dx^100000000", "9^9^9^9*Dx + 1", "(" * 20000 + "Dx" + ")" * 20000, "x^999999999*Dx",
             "(a + b + c + d + e + x)^2000*Dx", "(10^99*x + 1)^9000*Dx", "diff(y(x), x$999999999999)", "2^(1/99999)*Dx",
             "(1 + sqrt(2))^(10^12)*Dx", "(x*Dx + 1)^(10^400)", "(10^999999*10^999999)*Dx"]:
    try:
        integral_basis(parse_operator(text))
    except LimitExceededError as error:
        print(error.limit)
"""
    if not sys.platform.startswith("linux"):
        pytest.skip("the memory cap needs Linux")
    output = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True).stdout
    assert output.split() == [
        "exponent",
        "order",
        "digits",
        "nesting",
        "degree",
        "size",
        "size",
        "order",
        "field_degree",
        "digits",
        "order",
        "digits",
    ]


def test_limits_can_be_lifted():
    with limits(nesting=20000):
        assert parse_operator("(" * 20000 + "Dx" + ")" * 20000) == Dx
    assert parse_operator("-" * 5001 + "Dx + (-1)^(10^100)") == 1 - Dx


def test_symbolic_equations():
    symbolic = pytest.importorskip("sage.symbolic.ring", reason="this Sage has no symbolic ring")
    from sage.symbolic.function_factory import function

    t, a = symbolic.SR.var("x a")
    y = function("y")(t)
    assert integral_basis(t * y.diff(t, 2) + y.diff(t) == 0) == [x, x * Dx]
    assert str(integral_basis((t - a) * y.diff(t) + y)) == "[x - a]"
    assert integral_basis([0, 1, t]) == [x, x * Dx] and is_integral([0, 1, t], t, place=t)
    assert not is_integral((x**2 - 2) * Dx + 1, place=symbolic.SR(2).sqrt())
    for bad in (t + 1, 0.5 * y.diff(t) + y, symbolic.SR(1).exp() * y.diff(t) + y, [t.sin(), 1]):
        with pytest.raises(TypeError):
            integral_basis(bad)
    with pytest.raises(ValueError, match="linear"):
        integral_basis(y.diff(t) == y**2)


polynomials = st.lists(
    st.fractions(max_denominator=20).map(lambda q: QQ(q.as_integer_ratio())), min_size=1, max_size=4
).map(field.ring())
functions = st.builds(lambda f, g: f / (g or 1), polynomials, polynomials).map(field)
operators = st.lists(functions, min_size=2, max_size=5).filter(lambda coefficients: coefficients[-1])

NOTATIONS = {
    "sage": (lambda c, i: f"({c})*Dx^{i}", "{}"),
    "python": (lambda c, i: f"({c})*Dx**{i}".replace("^", "**"), "{}"),
    "maple": (lambda c, i: f"Dx^{i}*({c})", "L := {}:"),
    "paper": (lambda c, i: f"({c})∂^{{{i}}}".replace("*", "").replace("-", "−"), "{}"),
    "primes": (lambda c, i: f"({c})*y" + "'" * i, "{} = 0"),
    "diff": (lambda c, i: f"({c})*" + (f"diff(y(x),x${i})" if i else "y(x)"), "{};"),
    "mathematica": (lambda c, i: f"({c}) y".replace("*", " ") + "'" * i + "[x]", "{} == 0"),
}


@pytest.mark.parametrize("notation", NOTATIONS)
@given(coefficients=operators)
def test_printed_operators_read_back(notation, coefficients):
    term, whole = NOTATIONS[notation]
    text = whole.format(" + ".join(term(c, i) for i, c in enumerate(coefficients)))
    assert parse_operator(text, products="commutative" if notation == "maple" else None) == ring(coefficients)


@given(coefficients=operators, name=st.sampled_from(["theta", "θ", "Tx"]))
def test_printed_euler_operators_read_back(coefficients, name):
    text = " + ".join(f"({c})*{name}^{i}" for i, c in enumerate(coefficients))
    assert parse_operator(text) == sum(c * (x * Dx) ** i for i, c in enumerate(coefficients))
    assert parse_operator(str(ring(coefficients))) == ring(coefficients)


def test_a_symbolic_value_of_the_unknown_is_refused():
    function = pytest.importorskip("sage.symbolic.function_factory", reason="this Sage has no symbolic ring").function
    from sage.symbolic.ring import SR

    t, y = SR.var("x"), function("y")
    with pytest.raises(ValueError, match="another argument"):
        parse_operator(str(t * y(t).diff(t) + y(t) == y(0)))
    with pytest.raises(ValueError, match="another argument"):
        integral_basis(t * y(t).diff(t) + y(t) == y(0))

"""Random operators in every notation read back; damaged texts are refused, or read as what they now spell."""

import random
import re

import pytest
from examples import field, ring, x

from ore_integral import parse_operator
from ore_integral._sage import QQ
from ore_integral.cli.files import entries
from ore_integral.operators.algebra import typeset

sympy = pytest.importorskip("sympy", reason="SymPy is not installed")
X, Y = sympy.Symbol("x"), sympy.Function("y")

# The i-th derivative as tokens, between any two of which a text may be wrapped.
DERIVATIVES = {
    "operator": lambda i: f"Dx ^ {i}",
    "python": lambda i: f"Dx ** {i}",
    "partial": lambda i: f"∂_x ^ {i}",
    "bare": lambda i: "y" + "'" * i,
    "greek": lambda i: "ψ" + "′" * i,
    "primes": lambda i: "y" + "'" * i + " ( x )",
    "braces": lambda i: f"y^{{({i})}}" if i else "y",
    "leibniz": lambda i: f"d^{i}y/dx^{i}" if i else "y",
    "diff": lambda i: f"diff ( y ( x ) {', x ' * i})" if i else "y ( x )",
    "dollar": lambda i: f"diff ( y ( x ) , `$` ( x , {i} ) )" if i else "y ( x )",
    "functional": lambda i: f"( ( D @@ {i} ) ( y ) ) ( x )" if i else "y ( x )",
    "nested": lambda i: "D ( " * i + "y" + " )" * i + " ( x )",
    "mathematica": lambda i: f"Derivative [ {i} ] [ y ] [ x ]" if i else "y [ x ]",
    "method": lambda i: f"y ( x ) . diff ( x , {i} )" if i else "y ( x )",
}


def random_operator(rng):
    def polynomial():
        return field.ring()([QQ((rng.randint(-30, 30), rng.choice([1, 1, 7]))) for _ in range(rng.randint(1, 3))])

    return ring(
        [field(polynomial()) / ((rng.random() < 0.3 and polynomial()) or 1) for _ in range(rng.randint(1, 4))] + [x]
    )


def tokens_of(L, notation, rng):
    terms = []
    for i, c in enumerate(L.list()):
        factors = ["( " + " ".join(re.findall(r"\w+|\S", str(c))) + " )", DERIVATIVES[notation](i)]
        if rng.random() < 0.3:
            factors[1] = f"( {factors[1]} )"
        if notation not in ("operator", "python", "partial") and rng.random() < 0.3:
            factors.reverse()
        term = " * ".join(factors)
        terms.append(rng.choice(["{}", "{}", "( {} )", "- ( - {} )"]).format(term))
    rng.shuffle(terms)
    return " + ".join(terms).split()


def in_sympy(L):
    return sum(sympy.sympify(str(c).replace("^", "**")) * Y(X).diff(X, i) for i, c in enumerate(L.list()))


@pytest.mark.parametrize("notation", DERIVATIVES)
def test_every_notation_reads_back(notation):
    for seed in range(25):
        rng = random.Random(seed)
        L = random_operator(rng)
        tokens = tokens_of(L, notation, rng)
        assert parse_operator("".join(t + rng.choice(["", "", " ", "\t", "\n"]) for t in tokens)) == L
        saved = "L := " + "".join(t + rng.choice([""] * 8 + ["\n"]) for t in tokens) + rng.choice(";:") + "\nDx + 1"
        first, second = entries(saved.split("\n"))
        assert (first.name, parse_operator(first.text), second.text) == ("L", L, "Dx + 1")


@pytest.mark.parametrize("printer", [str, sympy.latex, sympy.mathematica_code, None])
def test_other_printers_read_back(printer):
    for seed in range(20):
        L = random_operator(random.Random(seed))
        assert parse_operator(printer(in_sympy(L)) if printer else typeset(L)) == L


def spelled_by(text):
    """What SymPy makes of the text: the coefficients, or None if it is no homogeneous linear differential equation."""
    try:
        expression = sympy.sympify(text, locals={"y": Y}).doit()
    except (sympy.SympifyError, TypeError, ValueError, AttributeError):
        return None
    marker, coefficients = sympy.Symbol("marker"), []
    for i in range(6, -1, -1):
        expression = expression.subs(Y(X).diff(X, i), marker)
        coefficients.append(expression.diff(marker))
        expression = expression.subs(marker, 0)
    if sympy.cancel(expression) != 0 or not all(not c.has(Y) for c in coefficients):
        return None
    return coefficients[::-1]


def damaged(text, rng):
    kind = rng.choice(["argument", "power", "line"])
    pattern = {"argument": r"(?<=y\()x", "power": r"\*\*", "line": r"(?<= )[-+] [^ ]+ "}[kind]
    if not (spots := list(re.finditer(pattern, text))):
        return text
    start, end = rng.choice(spots).span()
    return (
        text[:start] + (rng.choice(["2*x", "0", "x + 1", "x**2", "-x", "1"]) if kind == "argument" else "") + text[end:]
    )


@pytest.mark.parametrize("seed", range(10))
def test_damaged_texts_are_refused_or_read_as_they_stand(seed):
    rng, refused = random.Random(seed), 0
    whole = str(in_sympy(random_operator(rng)))
    for _ in range(12):
        text = damaged(whole, rng)
        try:
            found = parse_operator(text)
        except ValueError:
            refused += 1
        else:
            read = [sympy.sympify(str(c).replace("^", "**")) for c in found.padded_list(7)]
            assert all(sympy.cancel(a - b) == 0 for a, b in zip(read, spelled_by(text), strict=True)), text
    assert refused


@pytest.mark.parametrize("derivation", ["Dx", "θ", "∂", "∂_x", "theta", "Tx", "D"])
def test_a_lost_power_sign_is_refused(derivation):
    for text in (f"x*{derivation}2 + {derivation} + 1", f"{derivation}3 - x", f"x*({derivation} + 1)2 + 1"):
        with pytest.raises(ValueError):
            parse_operator(text)

"""Matrices as their authors save them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from systems import eps, field, x

from ore_integral import LimitExceededError, ReadingWarning, epsilon_form, parse_matrix
from ore_integral._sage import QQ, matrix
from ore_integral.text.printing import matrix_latex

M = matrix(field, [[eps / x, -1], [0, (x + 1) / (2 * x - eps)]])


@pytest.mark.parametrize(
    "text",
    [
        "{{eps/x, -1}, {0, (x + 1)/(2*x - eps)}}",
        "(* a (* nested *) 2*x comment *)\r\nm = {{{eps/x, -1}, {0, (x + 1)/(2 x - e\\\nps)}}};",
        'Print["{x -> M}"];\nMatrixForm[{{eps/x, -1}, {0, (1 + x)/(-eps + 2*x)}}]',
        "{{eps/x, I^2}, {Sqrt[2]/(x - I) - 2^(1/2)/(x - I), (x + 1)/(2*x - eps)}}",
        "{{((-3*eps)/2 + 5/2*eps - (-2*x)/4 - 1/2*x)/x, (1/2 - 3/2)}, {0, (x + 1)/(-1/2*eps*x^0/1 + 2*x - eps/2)}}",
        "M := Matrix(2, 2, [[eps/x, -1], [0, (x+1)/(2*x-eps)]]):",
        "Matrix(2, 2, {(1, 1) = eps/x, (1, 2) = -1, (2, 2) = (x+1)/(2*x-eps)})",
        "Matrix(2,2,{(1,1) = eps/x, (1,2) = -1, (2,2) = (x+1)/(2*x-eps)},datatype = anything,shape = [])",
        "A = [eps./x -1;... the first row\n 0 (x + 1)./(2*x - eps);];  % a comment",
        "[eps/x, -1]\n[0, (x + 1)/(2*x - eps)]",
        "a = Root[#^2 - 4 # + 1 &, 1]; {{eps/x, a^2 - 4 a}, {0, (x + 1)/(2 x - eps)}}",
        "<<eps/x | -1>, <0 | (x+1)/(2*x-eps)>>",
        "<<eps/x, 0> | <-1, (x+1)/(2*x-eps)>>",
        "Matrix([\n[eps*x**(-1), -1],\n[0, (x + 1)/(-eps + 2*x)]])",
        "matrix(SR, 2, 2, [eps/x, -1, 0, (x+1)/(2*x-eps)])",
        "matrix([eps/x, -1], [0, (x+1)/(2*x-eps)])$",
        "[eps/x, -1; 0, (x+1)/(2*x-eps)]",
        "%%MatrixMarket matrix array Maple[symbolic] general\n% by columns\n2 2\neps/x\n0\n-1\n(x+1)/(2*x-eps)\n",
        "%%MatrixMarket matrix coordinate Maple[symbolic] general\n2 2 3\n1 1 eps/x\n1 2 -1\n2 2 (x+1)/(2*x-eps)",
    ],
)
def test_layouts(text):
    assert parse_matrix(text) == M and parse_matrix(text).base_ring() is field


def test_lists_and_dictionaries():
    assert [str(A) for A in parse_matrix("{{{x}}, {{y}}}")] == ["[x]", "[y]"]
    assert str(parse_matrix("Mx = {{x}}\n\nMy = {{y}}")) == "{'Mx': [x], 'My': [y]}"
    assert str(parse_matrix("{x -> {{1}}, y -> {{y}}}")) == "{'x': [1], 'y': [y]}"
    assert str(parse_matrix("S = {{{x}}, {{y}}}; T = {{2}};")) == "{'S': [[x], [y]], 'T': [2]}"


numbers = st.fractions(max_denominator=9, min_value=-99, max_value=99).map(lambda q: QQ(q.as_integer_ratio()))
polynomials = st.dictionaries(st.tuples(st.integers(0, 3), st.integers(0, 3)), numbers, max_size=4).map(field.ring())
entries = st.builds(lambda f, g: field(f) / (g or 1), polynomials, polynomials)


@given(st.integers(2, 3).flatmap(lambda n: st.lists(entries, min_size=n * n, max_size=n * n)))
def test_printed_matrices_read_back(values):
    size = 2 if len(values) == 4 else 3
    A = matrix(field, size, size, values) + eps * x**9
    rows = [list(row) for row in A.rows()]
    braces = str(rows).replace("[", "{").replace("]", "}")
    for text in (str(A), str(rows), braces, braces.replace("*", " "), matrix_latex(A)):
        assert parse_matrix(text) == A


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("{{1, 2}, {3}}", "ragged: row 2"),
        ("{{1, 2}}", "not square"),
        ("{}", "empty"),
        ("{{}}", "empty"),
        ("", "no matrix"),
        ("{{1, }, {0, 1}}", "row 1, column 2"),
        ("{{1, 0}, {0.5, x}}", "row 2, column 1: 0.5 is not exact"),
        ("{{1, Log[x]}, {0, 1}}", "row 1, column 2.*Log"),
        ("{{1, f[x]}, {0, 1}}", "row 1, column 2.*function"),
        ("{{Sqrt[x]}}", "rational"),
        ("{{1/(x - x)}}", "zero"),
        ("2*x", "expected a matrix"),
        ("Transpose[{{1, x}, {0, 1}}]", "expected a matrix"),
        ("d = 4 - 2*eps; m = {{d/x}};", "expected a matrix"),
        ("Matrix([[1, x], [0, 1]], scan = columns)", "options"),
        ("Matrix(2, 2, shape = symmetric, {(1, 2) = x})", "options"),
        ("{{1, Indeterminate}, {0, x}}", "no number"),
        ("Matrix(3, 3, [[1, x], [0, 1]])", "size"),
        (r"Y' = \begin{pmatrix} 1 \end{pmatrix} Y", "alone"),
        ("%%MatrixMarket matrix array real symmetric\n1 1\n1", "general"),
        ("%%MatrixMarket matrix array real general\n2 2\n1", "entries"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(ValueError, match=reason):
        parse_matrix(text)


def test_the_rules_and_limits_of_the_reader_hold():
    with pytest.warns(ReadingWarning, match="mkx"):
        parse_matrix("[[(1 + mkx)]]")
    with pytest.raises(ValueError, match="b is not among"):
        parse_matrix("{{(a + b)/x}}", parameters="a")
    for text in (
        "{{(x + 1)^100000}}",
        "{{(1 + x^9999*x^9999)}}",
        "%%MatrixMarket matrix coordinate real general\n9999 9999 0",
    ):
        with pytest.raises(LimitExceededError):
            parse_matrix(text)


def test_symbolic_matrices():
    sympy = pytest.importorskip("sympy", reason="SymPy is not installed")
    e, t = sympy.symbols("eps x")
    assert str(epsilon_form(sympy.Matrix([[(1 + e) / t]]), t, e)) == "([eps/x], [x])"
    with pytest.raises(ValueError, match="row 1, column 1"):
        epsilon_form(sympy.Matrix([[sympy.sin(t) * e]]), t, e)
    ring = pytest.importorskip("sage.symbolic.ring", reason="this Sage has no symbolic ring").SR
    e, t = ring.var("eps x")
    S, T = epsilon_form(matrix(ring, [[(1 + e) / t]]), t, e)
    assert S.base_ring() is ring and (str(S), str(T)) == ("[eps/x]", "[x]")

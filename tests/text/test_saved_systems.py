"""Systems as other programs save them: tables, equations, sums, sparse arrays, logarithms and roots."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from systems import eps, field, x

from ore_integral import ReadingWarning, epsilon_form, integral_basis, parse_matrix, verify_gauge
from ore_integral._sage import QQ, matrix
from ore_integral.conversion.systems import read_system
from ore_integral.text.printing import matrix_latex

polynomials = st.dictionaries(st.tuples(st.integers(0, 2), st.integers(0, 2)), st.integers(-9, 9), max_size=3)
entries = st.builds(lambda f, g: field(f) / (g or 1), polynomials.map(field.ring()), polynomials.map(field.ring()))
matrices = st.integers(2, 3).flatmap(
    lambda n: st.lists(entries, min_size=n * n, max_size=n * n).map(
        lambda values: matrix(field, n, n, values) + matrix(field, n, n, {(0, 0): eps * x**7})
    )
)


def braces(rows):
    return str([list(row) for row in rows]).replace("[", "{").replace("]", "}")


def equations(A, unknown, left, equals, times="*"):
    def right(row):
        return " + ".join(f"({c}){times}{unknown.format(j + 1)}" for j, c in enumerate(row) if c) or "0"

    return [f"{left.format(i + 1)} {equals} {right(row)}" for i, row in enumerate(A.rows())]


def layouts(A):
    size, cells = A.nrows(), [(i + 1, j + 1, c) for i, row in enumerate(A.rows()) for j, c in enumerate(row) if c]
    rules = ", ".join(f"{{{i}, {j}}} -> {c}" for i, j, c in cells)
    starts = [sum(i <= k for i, _, _ in cells) for k in range(size + 1)]
    data = f"{braces([starts])[1:-1]}, {braces([[j] for _, j, _ in cells])}"
    yield "\n".join("\t".join(map(str, row)) for row in A.rows()) + "\n"
    yield "\r\n".join(",".join(f'"{c}"' for c in row) for row in A.rows())
    yield "{" + ", ".join(equations(A, "f{}[x]", "f{}'[x]", "==", " ")) + "}"
    yield "eqs = {" + ",\n".join(equations(A, "j[1, {}][x]", "D[j[1, {}][x], x]", "==")) + "};"
    yield " && ".join(equations(A, "Subscript[f, {}][x]", "Derivative[1][Subscript[f, {}]][x]", "=="))
    yield "sys := [" + ", ".join(equations(A, "y{}(x)", "diff(y{}(x), x)", "=")) + "]:"
    yield "\n".join(equations(A, "y[{}](x)", "D(y[{}])(x)", "="))
    yield f"SparseArray[{{{rules}}}, {{{size}, {size}}}]"
    yield f"SparseArray[Automatic, {{{size}, {size}}}, 0, {{1, {{{data}}}, {braces([[c for *_, c in cells]])[1:-1]}}}]"
    yield f'<|"name" -> "a box", "basis" -> {{j[1, 0], j[0, 1]}}, "matrix" -> {braces(A)}, "rules" -> {{m -> 1.5}}|>'
    yield f"x ({braces(A / x - 2)} + 2 IdentityMatrix[{size}])"
    yield f"A0 = {braces(A * 0 + eps)}; A1 = {braces(A * (x - 1) - eps)}; M = (A0 + A1)/(x - 1);"
    yield f"Matrix({[list(row) for row in A + 1]})*2 - Matrix({[list(row) for row in A + 2]})"
    yield rf"M = x \left( \frac{{1}}{{x}} {matrix_latex(A - x)} + {matrix_latex(A * 0 + 1)} \right)."


@settings(max_examples=25)
@given(matrices)
def test_every_layout_reads_back(A):
    for text in layouts(A):
        assert parse_matrix(text, parameters="eps") == A, text


def test_the_unknowns_have_the_order_of_their_equations():
    assert parse_matrix("{g'[x] == f[x]/x, f'[x] == 2 f[x]}") == parse_matrix("{{0, 1/x}, {0, 2}}")
    texts = ["{D[f[x, y], x] == eps g[x, y], D[g[x, y], x] == 0}", "{D[g[x, y], y] == 0, D[f[x, y], y] == 2 g[x, y]}"]
    assert str(read_system(texts, ["y", "x"], "eps").matrices) == "[[{1: 2}, {}], [{1: eps}, {}]]"
    assert str(read_system(["f'[x] == eps g[x]", "g'[x] == f[x]"], "x", "eps").matrices) == "[[{1: eps}, {0: 1}]]"
    found = parse_matrix("[Eq(Derivative(f(s, t), t), f(s, t)/t), Eq(f(s, t).diff(s), 2*f(s, t))]")
    assert str(found) == "{'t': [1/t], 's': [2]}"


def test_a_list_of_matrices_goes_by_the_variables_beside_it():
    assert str(parse_matrix('{"Variables" -> {t, s}, "DiffEq" -> {{{1/t}}, {{2/s}}}}')) == "{'t': [1/t], 's': [2/s]}"


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(-5, 5), entries.filter(bool)), min_size=1, max_size=3))
def test_a_matrix_of_logarithms_is_differentiated(terms):
    terms = [(c, field(f.numerator().subs(eps=101) or 1)) for c, f in terms] + [(1, x - 77)]
    expected = matrix([[eps * sum(c * f.derivative(x) / f for c, f in terms)]])
    assert parse_matrix("eps {{" + " + ".join(f"({c}) Log[{f}]" for c, f in terms) + "}}") == expected
    assert parse_matrix(" + ".join(f"eps*{{{{{c}}}}}*dlog[{f}]" for c, f in terms)) == expected
    assert parse_matrix("Matrix([[" + " + ".join(f"({c})*eps*ln({f})" for c, f in terms) + "]])") == expected


def test_logarithms_in_several_variables_and_in_print():
    assert str(parse_matrix("{{Log[x - y]}}")) == "{'x': [1/(x - y)], 'y': [(-1)/(x - y)]}"
    assert str(integral_basis("{{-Log[x - m]}}", variable="x")) == "[x - m]"
    assert str(parse_matrix(r"\begin{pmatrix} 2 \end{pmatrix} \mathrm{d}\log x")) == "[2/x]"
    with pytest.warns(ReadingWarning, match="differential"):
        assert str(parse_matrix(r"\begin{pmatrix} 2 \end{pmatrix} d\log(x)")) == "[2/x]"
    with pytest.raises(ValueError, match="T must be a matrix of rational functions"):
        verify_gauge("{{-1/x}}", "{{0}}", "{{Log[x]}}", "x")


@pytest.mark.parametrize(
    "entry",
    [
        "1/Sqrt[x (x - 4)]",
        "1/(Sqrt[x] Sqrt[x - 4])",
        "Sqrt[x]/Sqrt[x - 4] + 1/x",
        "(x - 4)^(-3/2) x^(1/2)",
        "Sqrt[4 - x] Sqrt[-x]",
        "1/(1 + Sqrt[1 - 4/x])",
        "Sqrt[x/2 - 1 + Sqrt[x (x - 4)]/2] Sqrt[x]",
    ],
)
@pytest.mark.parametrize("value", ["(1 + y)^2/y", "-(1 - y)^2/y", "(1 + 2*y^2)^2/(2*y^2)"])
def test_a_root_has_its_principal_value_near_0(entry, value):
    def number(text, **names):
        text = text.replace("Sqrt[", "sqrt(").replace("]", ")").replace("^", "**").replace(") s", ")*s")
        return eval(text.replace("x (", "x*(").replace(") x", ")*x"), {"sqrt": lambda z: (z + 0j) ** 0.5, **names})

    ((row,),) = read_system(f"{{{{{entry}}}}}", "y", substitution=f"x = {value}").matrices
    point, step = QQ((1, 16)), 1e-6
    slope = (number(value, y=1 / 16 + step) - number(value, y=1 / 16 - step)) / (2 * step)
    found = complex(row[0].numerator()(point) / row[0].denominator()(point))
    assert found == pytest.approx(number(entry, x=number(value, y=1 / 16)) * slope, rel=1e-6)


def test_roots_in_logarithms_and_roots_that_stay():
    S, _ = epsilon_form("{{eps Log[(Sqrt[x] - 1)/(Sqrt[x] + 1)]}}", "y", "eps", substitution="x = y^2")
    assert parse_matrix("{{2 eps/(y^2 - 1)}}") == S
    with pytest.raises(ValueError, match=r"row 1, column 1: the substitution does not remove sqrt\(x - 1\),"):
        epsilon_form("{{eps/Sqrt[x]/Sqrt[x - 1]}}", "y", "eps", substitution="x = y^2")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("{f'[x] == f[x], g'[x] == f[x] g[x]}", r"equation 2 \(g'\[x\] == f\[x\] g\[x\]\) is not linear"),
        ("{f'[x] == 1/f[x]}", "equation 1 .* not linear"),
        ("{f'[x] == f[x] + x}", "equation 1 .* homogeneous"),
        ("{f'[x] == g[x]}", "equation 1 .* g has no equation"),
        ("[diff(f(x), x) = a(x)*f(x)]", "equation 1 .* a has no equation"),
        ("{f'[x] == f[2 x]}", "equation 1 .* other arguments"),
        ("{f''[x] == f[x]}", "equation 1 .* first order"),
        ("[diff(f(x), x$2) = f(x)]", "equation 1 .* first order"),
        ("[diff(diff(f(x), x), x) = f(x)]", "equation 1 .* first order"),
        ("{D[f[x], {x, 2}] == f[x]}", "equation 1 .* first order"),
        ("{x f'[x] == f[x]}", "equation 1 .* not solved"),
        ("{f'[x] == g'[x], g'[x] == f[x]}", "equation 1 .* not solved"),
        ("{f'[x] == f[x], f'[x] == 0}", "equation 2 .* second one"),
        ("{f'[x] == 0.5 f[x]}", "equation 1 .* not exact"),
        ("{D[f[x, y], x] == 0, D[g[x, y], y] == 0}", "no equation for the derivative of g by x"),
        ("{{1, 0}, {0, x}} + 1", "no matrix"),
        ("{{1, 0}, {0, x}} {{1, 0}, {0, x}}", "product"),
        ("{{1, 0}, {0, x}}^2", "product"),
        ("{{1, 0}, {0, x}} + {{1}}", "sizes"),
        ("{a, b} {{1, 0}, {0, x}}", "not expected"),
        ("Inverse[{{1, 0}, {0, x}}]", "Inverse"),
        (r"\begin{pmatrix} 1 & 0 \\ 1 & x \end{pmatrix}^T", "product"),
        ("SparseArray[{{i_, i_} -> x}, {2, 2}]", "expected SparseArray"),
        ("SparseArray[{{3, 1} -> x}, {2, 2}]", "within that size"),
        ('<|"first" -> {{1/x, 0}, {1}}, "second" -> {{1}}|>', "ragged"),
        ('<|"first" -> {{1/x, 0}}, "second" -> {{1}}|>', "not square"),
        ("1\t2\n3", "ragged"),
        ("{{x Log[x]}}", "needs a variable"),
        ("{{Log[m]/x}}", "x may stand only in the logarithms"),
        ("A := Matrix([[1/x, 0], [0, 0]]):\nA[2, 1] := 1/(x + 1):", "a part of A"),
        ("A = Matrix([[0, 0], [0, 0]])\nA[0] = [7, 8]", "a part of A"),
        ("A = {{1/x}}; M = A[1/x^2]", "no index or argument"),
        ("A := Matrix([[x]]); M := A(1);", "no index or argument"),
        ("M := eps (A0/x + A1/(x - 1)); A0 = {{1}}; A1 = {{2}};", "A0 is used before"),
        (r"\begin{pmatrix} 1 \end{pmatrix} \frac{d x}{x}", "differential"),
        (r"\epsilon \, d \begin{pmatrix} \log x \end{pmatrix}", "differential"),
        ("{{Log[x]^2}}", "row 1, column 1: Log"),
        ("{{Log[x] + 1/x}}", "another term"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(ValueError, match=reason):
        parse_matrix(text)


def test_files(tmp_path):
    paths = [tmp_path / name for name in ("s.txt", "t.txt", "large.txt", "broken.txt")]
    for path, text in zip(paths, ["{{(1 + eps)/s}}", "{{eps/t}}", "1\t0\n0\t1", "1\t+\n0\t1"], strict=True):
        path.write_text(text)
    assert str(epsilon_form(paths[:2], ["s", "t"], "eps")) == "([[eps/s], [eps/t]], [s])"
    with pytest.raises(ValueError, match=paths[0].name):
        epsilon_form(paths[:1], ["s", "t"], "eps")
    for other in paths[2:]:
        with pytest.raises(ValueError, match=other.name):
            epsilon_form([paths[0], other], ["s", "t"], "eps")


def test_names_that_are_skipped_leave_no_trace():
    assert parse_matrix("{note -> (a + b), matrix -> {{1/(x + 1)}}}").base_ring().variable_names() == ("x",)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{align} f'(x) &= g(x) \\ g'(x) &= \frac{f(x)}{x} \\ &\quad + 2 g(x). \end{align}",
        r"\frac{d}{d x} f{\left(x \right)} = g{\left(x \right)}, \frac{d}{d x} g{\left(x \right)} = "
        r"\frac{f{\left(x \right)}}{x} + 2 g{\left(x \right)}",
        r"\frac{\partial}{\partial x} f = g, \quad \partial_x g = \frac{1}{x} f + 2 g.",
        "A: matrix([0, 1], [1/x, 2])$",
    ],
)
def test_more_habits(text):
    assert parse_matrix(text) == parse_matrix("{{0, 1}, {1/x, 2}}")


def test_a_d_before_the_variable_is_doubted():
    with pytest.warns(ReadingWarning, match="may be a differential"):
        parse_matrix(r"\begin{pmatrix} \frac{1}{x} \, dx & 0 \\ \frac{dx}{1 - x} & 0 \end{pmatrix}")
    with pytest.warns(ReadingWarning, match="may be a differential"):
        parse_matrix(r"\epsilon \begin{pmatrix} \frac{dx}{x(1 - x)} \end{pmatrix}")
    assert str(parse_matrix(r"\begin{pmatrix} \frac{d x}{d - 4} \end{pmatrix}")) == "[d*x/(d - 4)]"


@pytest.mark.parametrize("sign", "+-")
def test_a_radicand_beside_the_negative_axis(sign):
    found = read_system("{{1/(x Sqrt[x])}}", "y", substitution=f"x = (y {sign} I)^2").matrices
    assert found == read_system(f"{{{{2/(y {sign} I)^2}}}}", "y").matrices


def test_equations_of_sympy():
    sympy = pytest.importorskip("sympy", reason="SymPy is not installed")
    (t, e), f = sympy.symbols("t gamma"), sympy.Function("f")
    assert str(epsilon_form([sympy.Eq(f(t).diff(t), (1 + e) * f(t) / t)], t, e)) == "([gamma/t], [t])"
    with pytest.raises(ValueError, match="symbol E needs"):
        epsilon_form([sympy.Eq(f(t).diff(t), e * sympy.Symbol("E") * f(t) / t)], t, e)

"""Systems on the command line."""

import json
import re

import pytest
from numerical import evaluator

from ore_integral import parse_matrix, verify_gauge
from ore_integral.cli.main import main

SYSTEM = r"{{\[Epsilon]/x, 0}, {1/x^2, \[Epsilon]/(x + 1)}}"


def run(capsys, *arguments):
    status = main([str(word) for word in arguments])
    return status, *capsys.readouterr()


def test_what_is_written_reads_back(capsys, tmp_path):
    path = tmp_path / "system.m"
    path.write_text(f"(* a comment *)\nm = {SYSTEM};\n", encoding="utf-16")
    status, out, err = run(capsys, "--epsilon-form", "x,epsilon", "--verify", path)
    assert (status, err) == (0, "") and r"\[Epsilon]" in out and "epsilon" not in out and "dlog[x + 1]" in out
    found = parse_matrix(out)
    assert verify_gauge(SYSTEM, found["S"], found["T"], "x", "epsilon").is_epsilon_form
    record = json.loads(run(capsys, "--epsilon-form", "x,ε", "--json", path)[1])
    assert parse_matrix(record["operator"]) == parse_matrix(SYSTEM) and parse_matrix(record["text"]) == found
    assert (record["kind"], record["letters"]["x"][0], record["T"][0][1]) == ("epsilon_form", ["1", "0"], "0")
    formula = run(capsys, "--epsilon-form", "x,epsilon", "--latex", path)[1]
    assert parse_matrix(formula.split(r",\quad")[0]) == found["S"]


def test_a_basis_needs_no_flag(capsys, tmp_path):
    path = tmp_path / "system.m"
    path.write_text("{{0, 1},\n {-1/x, 3/x}}")
    expected = "(* verified *)\nB = {{1, 0}, {(-1/18*x - 1/3)/x^2, 1/x^2}};\n"
    assert run(capsys, "--verify", path) == run(capsys, "--system", "--verify", path.read_text()) == (0, expected, "")
    assert json.loads(run(capsys, "--json", "--irregular", "{{1/x^2 - 1/x}}")[1])["coefficients"] == [["x"]]


def test_many_systems_and_a_cure(capsys, tmp_path):
    first, second = tmp_path / "a.m", tmp_path / "b.m"
    first.write_text("A = {{(1 + eps)/x}}; B = {{(1/2 + eps)/x}};")
    second.write_text("{{eps/x}")
    status, out, err = run(capsys, "--epsilon-form", "x,eps", "--json", "--jobs", "2", first, second)
    good, bad, broken = map(json.loads, out.splitlines())
    assert (status, good["T"], bad["substitution"], broken["name"]) == (1, [["x"]], "x = y^2", str(second))
    assert '--substitution "x = y^2"' in err
    out = run(capsys, "--epsilon-form", "y,eps", "--substitution", "x = y^2", "{{(1/2 + eps)/x}}")[1]
    assert out.startswith("S = {{2*eps/y}};\nT = {{y}};")
    assert run(capsys, "--fuchsian-form", "x", "--verify", "{{0, 1/x^2}, {0, 0}}")[0] == 0
    assert run(capsys, "--epsilon-form", "x", "{{eps/x}}")[0] == 2


def at_point(M):
    """The one entry where x is 3 and every other name is 2, as a complex number."""
    c = M[0, 0]
    point = [3 if name == "x" else 2 for name in c.parent().variable_names()]
    return complex(c.numerator()(*point) / c.denominator()(*point))


@pytest.mark.parametrize("name", ["m_1", "m_a", "E", "N", "S", "alpha", "pi", "I", "sqrt2", "lambda"])
def test_any_name_is_written_and_read_back(capsys, name):
    system = f"[[eps*{name}/x + eps*5^(1/3)/(x - 1) + eps/(x^2 + 1)]]"
    status, out, _ = run(capsys, "--epsilon-form", "x,eps", "--parameters", name, system)
    S = parse_matrix(out)["S"]
    assert status == 0 and set(S.base_ring().variable_names()) == {name, "x", "eps"}
    assert abs(at_point(S) - (4 / 3 + 5 ** (1 / 3) + 1 / 5)) < 1e-12
    assert not re.search(r"_|\b[EN]\b", re.sub(r"\(\*.*?\*\)", "", out))


@pytest.mark.parametrize("entry", ["1/(x^2 + x + 1) + 3^(1/3)/x", "alpha/(x^2 + 2) + 1/(x^2 - 3)", "1/(x^3 - x - 1)"])
def test_the_letters_add_up_to_the_form(capsys, entry):
    out = run(capsys, "--epsilon-form", "x,eps", f"{{{{eps*({entry})}}}}")[1]
    roots = " ".join(re.findall(r"\w+ = Root.*?;", out))
    total = 0
    for residue, letter in re.findall(r"(\{\{.*?\}\})\*dlog\[(.*?)\](?= \+ \{|\) \*\))", out):
        f = parse_matrix(f"{roots} {{{{{letter}}}}}")
        total += 2 * at_point(parse_matrix(f"{roots} {residue}")) * at_point(f.derivative() / f[0, 0])
    assert abs(total - 2 * complex(evaluator(entry)(x=3, alpha=2))) < 1e-10
    record = json.loads(run(capsys, "--epsilon-form", "x,eps", "--json", f"{{{{eps*({entry})}}}}")[1])
    used = set(re.findall(r"[a-zA-Z]\w*", json.dumps([record["S"], record["letters"]])))
    declared = [constant["name"] for constant in record["constants"]]
    assert used - {"x", "eps", *record["parameters"]} == set(declared) and len(set(declared)) == len(declared)


def test_no_letters_is_said(capsys):
    assert "has no letters" in run(capsys, "--epsilon-form", "x,eps", "{{eps/(x^2 - m)}}")[1]
    record = json.loads(run(capsys, "--epsilon-form", "x,eps", "--json", "{{eps/(x^2 - m)}}")[1])
    assert record["letters"] is None and "x^2 - m" in record["why_no_letters"]


def test_several_systems_read_back(capsys, tmp_path):
    first, second = tmp_path / "a *) b (* c.m", tmp_path / "d.m"
    first.write_text("{{(1 + eps*2^(1/3))/x}}")
    second.write_text("{{eps*3^(1/3)/x + eps/x[1]^0/(x - x[1])}}")
    found = parse_matrix(run(capsys, "--epsilon-form", "x,eps", first, second)[1])
    assert list(found) == ["S_1", "T_1", "S_2", "T_2"]
    assert abs(at_point(found["S_1"]) - 2 ** (4 / 3) / 3) + abs(at_point(found["S_2"]) - 2 / 3 ** (2 / 3) - 2) < 1e-12


def test_latex_has_one_subscript_at_a_time(capsys):
    system = "[[[eps*m_a_1/x_1]], [[eps*m_1/x_b2]]]"
    out = run(capsys, "--epsilon-form", "x_1,x_b2,eps", "--latex", system)[1]
    assert not re.search(r"(?<!\\)_(?:\w|\{[^{}]*\})(?<!\\)_|(?<!\\)_\w\w", out)
    assert list(parse_matrix(out).values())[:2] == parse_matrix(system)


@pytest.mark.parametrize("flags", [[], ["--latex"]])
def test_parameters_that_are_spelt_as_the_results(capsys, flags):
    system = "{{eps*S/x + eps/(x - T[1])}}"
    out = run(capsys, "--epsilon-form", "x,eps", *flags, system)[1]
    assert "T[1]" not in out and next(iter(parse_matrix(out).values())) == parse_matrix(system)


def saved(tmp_path, **texts):
    for name, text in texts.items():
        (tmp_path / f"{name}.txt").write_text(text)
    return [tmp_path / f"{name}.txt" for name in texts]


BY_S, BY_T = "(d-4)/(2*s)\t0\n1/(s+t)^2\t(d-5)/(s+t)\n", "0\t0\n-s/(t*(s+t)^2)\t(d-5)/(s+t)-(d-4)/(2*t)\n"


@pytest.mark.parametrize("job", ["epsilon-form", "--epsilon-form"])
def test_one_file_for_each_variable(capsys, tmp_path, job):
    words = [job, "s,t,eps", "--substitution", "d = 4 - 2*eps", "--inverse", "--verify"]
    status, out, err = run(capsys, *words, *saved(tmp_path, s=BY_S, t=BY_T))
    found = parse_matrix(out)
    assert (status, err) == (0, "") and found["T"] * found["Tinv"] == 1
    verdict = verify_gauge([BY_S, BY_T], found["S"], found["T"], ["s", "t"], "eps", substitution="d = 4 - 2*eps")
    assert verdict and verdict.is_epsilon_form


def test_files_that_do_not_match_are_named(capsys, tmp_path):
    s, t, small, names = saved(tmp_path, s=BY_S, t=BY_T, small="{{d/t}}", names="s\nt\n")
    (three,) = saved(tmp_path, three="{{{d/s}}, {{d/t}}, {{0}}}")
    for files, culprit in [([s], s), ([three], three), ([s, t, t], t), ([s, small], small), ([s, t, names], names)]:
        status, out, err = run(capsys, "epsilon-form", "s,t,d", *files)
        assert (status, out) == (1, "") and str(culprit) in err


def test_the_solution_as_polylogtools_reads_it(capsys, tmp_path):
    status, out, _ = run(capsys, "epsilon-form", "x,eps", "--order", 2, "--verify", "{{(1 + eps)/(x + 1)}}")
    assert status == 0 and out.endswith("U[0] = {{1}};\nU[1] = {{G[-1, x]}};\nU[2] = {{G[-1, -1, x]}};\n")
    (form,) = saved(tmp_path, form=run(capsys, "epsilon-form", "x,y,eps", "--order", 1, "{{(1 + eps) Log[x + y]}}")[1])
    out = run(capsys, "epsilon-expansion", "x,y,eps", "--order", 1, "--base", "1,0", "--verify", form)[1]
    assert out.endswith("U[1] = {{G[-x, y] + G[-1, x - 1]}};\n")
    record = json.loads(run(capsys, "epsilon-expansion", "x,eps", "--order", 1, "--json", "{{eps/(x - G)}}")[1])
    assert record["U"] == [[["1"]], [["G([G], x)"]]] and "G[GG, x]" in record["text"]
    out = run(capsys, "epsilon-expansion", "x,eps", "--order", 1, "--latex", "{{eps/x}}")[1]
    assert r"U_{1} = \begin{pmatrix} G\left(0; x\right) \end{pmatrix}" in out
    assert run(capsys, "epsilon-expansion", "x,eps", "{{eps/x}}")[0] == 2
    assert run(capsys, "epsilon-expansion", "x,eps", "--order", 1, "{{1/x + eps/x}}")[0] == 1


def test_the_block_at_fault_stands_beside_the_error(capsys):
    record = json.loads(run(capsys, "epsilon-form", "x,eps", "--json", "{{eps/x, 0}, {1, 1/x^2}}")[1])
    assert (record["rows"], record["block"]) == ([1], [["1/x^2"]])

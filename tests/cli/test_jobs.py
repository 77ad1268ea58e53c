"""Subcommands, the short form beside them, and which options apply to which job."""

import json
import shlex
import subprocess
import sys

import pytest

from ore_integral.cli.jobs import JOBS
from ore_integral.cli.main import main
from ore_integral.cli.options import OPTIONS, flag

VALUES = {
    "order": "2",
    "base": "1",
    "discrete": "n",
    "continuous": "t",
    "iota": "trace",
    "right_bound": "3",
    "variable": "x",
    "products": "commutative",
    "derivation": "P",
}
VALUES |= {"euler": "Q", "substitution": "x = y^2"}


def run(capsys, *words):
    status = main([str(word) for word in words])
    return status, *capsys.readouterr()


@pytest.mark.parametrize(
    ("line", "short", "expected"),
    [
        ("basis 'x*Dx + 1'", "'x*Dx + 1'", "[x]"),
        ("basis -x*Dx-1 --verify", "--verify -x*Dx-1", "[x]  # verified"),
        ("--iota deligne basis 'x*Dx^2 + Dx'", "--iota deligne 'x*Dx^2 + Dx'", "[1, x*Dx]"),
        ("basis '{{-1/x}}'", "'{{-1/x}}'", "B = {{x}};"),
        ("basis --system '{{-1/x}}'", "--system '{{-1/x}}'", "B = {{x}};"),
        ("curve 'y^2 - x^3'", "--curve 'y^2 - x^3'", "[1, 1/x*y]"),
        ("integrate 'integrate(1/(1+x^2), x, 0, 1)'", "'integrate(1/(1+x^2), x, 0, 1)'", "pi/4"),
        ("integrate 'cos(u)'", "'integrate(cos(u), u)'", "sin(u)"),
        ("integrate --variable u 'x*cos(u)'", "'integrate(x*cos(u), u)'", "x*sin(u)"),
        ("telescope 'exp(-t*x^2)'", "--telescope x,t 'exp(-t*x^2)'", "2*t*Dt + 1"),
        ("telescope u,s 'exp(-s*u^2)'", "--telescope u,s 'exp(-s*u^2)'", "2*s*Ds + 1"),
        ("epsilon-form x,eps --verify '{{eps/x}}'", "--epsilon-form x,eps --verify '{{eps/x}}'", "T = {{1}};"),
        ("fuchsian-form x '{{0, 0}, {1/x^2, 0}}'", "--fuchsian-form x '{{0, 0}, {1/x^2, 0}}'", "S = {{0, 0}, {0, 0}};"),
    ],
)
def test_a_subcommand_does_what_the_short_form_does(capsys, line, short, expected):
    status, out, err = run(capsys, *shlex.split(line))
    assert (status, err) == (0, "") and expected in out.splitlines()
    assert run(capsys, *shlex.split(short)) == (status, out, err)


@pytest.mark.parametrize("name", JOBS)
def test_each_job_has_its_own_options(capsys, name):
    job, example = JOBS[name], shlex.split(JOBS[name].example)
    assert run(capsys, name, *example)[::2] == (0, "")
    with pytest.raises(SystemExit):
        main([name, "--help"])
    shown = capsys.readouterr().out.split()
    for option in OPTIONS:
        assert (flag(option) in shown) == job.takes(option)
        if not job.takes(option):
            value = [VALUES[option]] if option in VALUES else []
            status, out, err = run(capsys, name, *example, flag(option), *value)
            assert (status, out) == (2, "") and f"{flag(option)} does not apply" in err


@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("--system '{{-1/x}}'", "--right-bound 3"),
        ("--curve --json 'y^2 - x^3'", "--iota deligne"),
        ("--curve 'y^2 - x^3'", "--right-bound 2"),
        ("--telescope x,t 'exp(-t*x^2)'", "--products commutative"),
        ("'integrate(x, x)'", "--irregular"),
    ],
)
def test_the_short_form_warns_of_an_option_that_it_ignores(capsys, line, option):
    status, out, err = run(capsys, *shlex.split(line), *option.split())
    assert (status, out) == run(capsys, *shlex.split(line))[:2]
    assert status == 0 and f"warning: {option.split()[0]} does not apply" in err


def test_a_lone_argument_that_names_a_file_is_that_file(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"curve": "x*Dx + 2", "basis": "{{eps/x}}", "system": "{{(1 + eps)/x}}"}.items():
        (tmp_path / name).write_text(text)
    assert run(capsys, "curve")[1] == "[x^2]\n"
    assert json.loads(run(capsys, "curve", "--json")[1])["basis"] == ["x^2"]
    assert run(capsys, "--verify", "curve")[1] == "[x^2]  # verified\n"
    assert run(capsys, "curve", "y^2 - x^3")[1] == "[1, 1/x*y]\n"
    assert "T[2] = {{x}};" in run(capsys, "basis", "system", "--epsilon-form", "x,eps")[1]
    assert run(capsys, "basis", "x*Dx + 1")[1] == "[x]\n"


def test_a_minus_sign_stands_before_its_fraction(capsys):
    assert "{{x, -1/x}, {0, 2}}" in run(capsys, "fuchsian-form", "x", "{{1/x, 1/x^2}, {0, 0}}")[1]


def test_a_subcommand_does_only_its_job(capsys):
    status, out, err = run(capsys, "basis", "integrate(x, x)")
    assert (status, out) == (1, "") and "subcommand integrate" in err
    assert "subcommand curve" in run(capsys, "basis", "y^3 - x^2")[2]
    assert run(capsys, "basis", "--right-bound", "3", "{{1/x}}")[0] == 2
    assert run(capsys, "curve", "y^3 - x^2", "--io", "bounded")[:2] == (2, "")  # shortened, and with its default
    assert run(capsys, "epsilon-form", "{{1/x}}")[0] == run(capsys, "fuchsian-form")[0] == 2


def test_a_message_names_only_options_that_the_job_has(capsys):
    assert "--limit exponent=" in (err := run(capsys, "basis", "x*Dx + 20000")[2]) and "limits(" not in err
    assert "--irregular allows" in run(capsys, "basis", "x^2*Dx + 1")[2]
    assert "--products composition or --products commutative" in run(capsys, "basis", "Dx*x")[2]
    assert '--substitution "x = y^2"' in run(capsys, "epsilon-form", "x,eps", "{{(1/2 + eps)/x}}")[2]


@pytest.mark.parametrize(("closed", "status", "shown"), [(">&-", 2, "standard output is closed"), ("2>&-", 0, "[x]")])
def test_a_closed_stream(closed, status, shown):
    line = f"{shlex.quote(sys.executable)} -m ore_integral 'x*Dx + 1' {closed}"
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert done.returncode == status and shown in done.stdout + done.stderr and "Traceback" not in done.stderr


def test_an_abbreviation_keeps_its_meaning(capsys):
    assert run(capsys, "--d", "Q", "x*Q + 1") == run(capsys, "--d=Q", "x*Q + 1") == (0, "[x]\n", "")
    assert run(capsys, "--co", "q0 := 1; q1 := x;") == run(capsys, "--coefficients", "q0 := 1; q1 := x;")

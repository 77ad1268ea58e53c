"""epsilon.py FUCHSIA FOLDER [NAME ...]: epsilon_form against `reduce` of fuchsia.cpp, on each system of the folder.

A system is a file *.m, or a folder with the files 0.txt, 1.txt, ... for the variables in its vars.txt. Our time
includes reading the text, and is the better of two runs in a warm process. fuchsia.cpp gets the same matrices in the
plain form that it reads, after any substitution for d; it is stopped at 120 s, which then count as its time. The height
is that of the largest number in our residues.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import peak_mib, timed

from ore_integral import NoEpsilonFormError, dlog_form, epsilon_form, parse_matrix, verify_gauge
from ore_integral.conversion.matrices import written_matrix
from ore_integral.conversion.systems import read_system
from ore_integral.fields.constants import rationals

PATIENCE = 120
DIMENSION = "d = 4 - 2*eps"


def arguments_for(path):
    """The text, the variables, eps and the substitution, from the names in the files."""
    if path.is_dir():
        variables = Path(path, "vars.txt").read_text().split()
        return [Path(path, f"{k}.txt").read_text() for k in range(len(variables))], variables, "eps", DIMENSION
    found = parse_matrix(text := path.read_text())
    matrices = list(found.values()) if isinstance(found, dict) else found if isinstance(found, list) else [found]
    names = matrices[0].base_ring().variable_names()
    eps = next((name for name in names if name.startswith("ep")), None)
    return text, [name for name in "xyz" if name in names][: len(matrices)], eps or "eps", None if eps else DIMENSION


def ours(text, variables, eps, substitution):
    try:
        return epsilon_form(text, variables, eps, substitution=substitution)
    except NoEpsilonFormError:
        return None


def height(S, variables, eps):
    entries = [c for A in dlog_form(S, variables, eps).values() for c in A.list()]
    return max(q.height() for c in entries for q in rationals(c))


def theirs(program, matrices, variables, eps):
    """Seconds, and whether it found a form."""
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "reduce", "-e", eps, "-t", "t.m"]
        for M, x in zip(matrices, variables, strict=True):
            rows = str([list(row) for row in M.rows()])
            Path(folder, f"{x}.m").write_text(rows.replace("[", "{").replace("]", "}"))
            command += ["-x", x, "-m", f"{x}.out", f"{x}.m"]
        start = time.perf_counter()
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            return PATIENCE, "stopped"
        return time.perf_counter() - start, "failed" if done.returncode else "reduced"


def compare(program, folder, names):
    epsilon_form("{{eps/x, 0}, {1/x^2, (eps - 1)/(x + 1)}}", "x", "eps")
    systems = sorted(path for path in Path(folder).iterdir() if path.suffix == ".m" or path.is_dir())
    for path in (path for path in systems if path.stem in names or not names):
        text, variables, eps, substitution = arguments_for(path)
        seconds, form = timed(ours, text, variables, eps, substitution)
        if seconds < 5:
            seconds = min(seconds, timed(ours, text, variables, eps, substitution)[0])
        check = form and verify_gauge(text, *form, variables, eps, substitution=substitution)
        outcome = "no form" if form is None else "verified" if check and check.is_epsilon_form else "WRONG"
        largest = height(form[0], variables, eps) if form else 0
        system = read_system(text, variables, eps, substitution)
        matrices = [written_matrix(M, system.field) for M in system.matrices]
        other, result = theirs(str(Path(program).resolve()), matrices, variables, eps)
        print(
            f"{path.name:16} {seconds:6.2f} s {outcome:9} height {largest:<6} {peak_mib():4.0f} MiB   "
            f"fuchsia.cpp {other:6.2f} s {result:9} ratio {other / seconds:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    compare(*sys.argv[1:3], sys.argv[3:])

"""curves.py FILE: algebraic_integral_basis against Singular's integralBasis, on lines "name: polynomial"."""

import re
import subprocess
import sys
from pathlib import Path

from common import QQ, summary, timed

from ore_integral import algebraic_integral_basis

PATIENCE = 100  # seconds, which are counted where Singular takes longer
SCRIPT = """LIB "integralbasis.lib"; system("--ticks-per-sec", 1000000); ring r = 0, (x, y), dp;
list l = integralBasis(y^3 - x^2*y + x^5, 2); poly f = %s;
int t = rtimer; l = integralBasis(f, 2); t = rtimer - t; "took", t, size(l[1]); quit;"""


def singular(M):
    """The time of one call after a warm-up, by Singular's own clock; None if it fails."""
    from sage.features.singular import Singular

    program = Singular().absolute_filename()
    try:
        run = subprocess.run([program, "-q"], input=SCRIPT % M, capture_output=True, text=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return PATIENCE
    found = re.search(r"took (\d+) (\d+)", run.stdout)
    return int(found[1]) / 1e6 if found and int(found[2]) == M.degrees()[1] and "?" not in run.stdout else None


def compare(path):
    ring, ratios = QQ["x", "y"], []
    algebraic_integral_basis(ring("y^3 - (x^2 + 2)^2*y + x^5*(x^2 + 2)^3"))
    for name, text in re.findall(r"^([^#:\n]+):(.*)", Path(path).read_text(), re.MULTILINE):
        M = ring(text.strip())
        ours, theirs = timed(algebraic_integral_basis, M)[0], singular(M)
        ratios += [theirs / ours] if theirs else []
        print(f"{1000 * ours:8.1f} ms", f"{theirs:8.3f} s {theirs / ours:8.1f}" if theirs else "     fails", name)
    summary(ratios)


if __name__ == "__main__":
    compare(sys.argv[1])

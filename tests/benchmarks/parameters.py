"""Time what lies beside the main job: parameters, certificates, large fields and the applications.

Arguments: files with a ``name: operator`` on each line, or of JSON lines, whose bases are timed and verified.
Without any, the cases below are timed. PATIENCE in the environment is the number of seconds for each.
"""

import os
import sys
from pathlib import Path

from common import load, timed, within

from ore_integral import (
    antiderivative,
    integral_basis,
    normal_integral_basis,
    parse_operator,
    simplify_operator,
    verify_integral_basis,
)

PATIENCE = float(os.environ.get("PATIENCE", "60"))
THIRD = "theta*(theta+d+2)*(theta+e-3) - x*(theta+a+2)*(theta+b)*(theta+c-1)"
FOURTH = "theta*(theta+e+2)*(theta+f-1)*(theta+g) - x*(theta+a+2)*(theta+b)*(theta+c-1)*(theta+d)"
COMPOSITION = "Dx*(x*(x-(a+b)^2)*(x-(a-b)^2)*(x-c^2)/(x^2+a*x+b*c))*Dx"
LARGE_FIELD = "(x^2+1)^3*Dx^3 + (2*x-5/2)*(x^2+1)^2*Dx^2 + (x/2+1)*(x^2+1)*Dx - x/2 - 1"
CASES = {
    "a composition with three parameters": (integral_basis, COMPOSITION),
    "normal basis, five parameters": (normal_integral_basis, THIRD),
    "basis and certificate, seven parameters": (lambda L: verify_integral_basis(L, integral_basis(L)), FOURTH),
    "simplify_operator, seven parameters": (simplify_operator, FOURTH),
    "antiderivative, a gap of 300": (
        lambda L: antiderivative(L, "1/(x-2)"),
        "theta*(theta-1/3) - x*(theta+300)*(theta+1/2)",
    ),
    "a field of degree 36": (integral_basis, LARGE_FIELD),
}


def basis_and_certificate(L, iota):
    seconds, basis = timed(lambda: integral_basis(L, iota=iota))
    print(f"{seconds:8.2f} s {len(str(basis)) / 1000:9.0f} kB", end="", flush=True)
    checking, verdict = timed(lambda: verify_integral_basis(L, basis, iota=iota))
    return f" {checking:8.2f} s  {verdict}{'' if checking <= 3 * seconds + 0.1 else ', slowly'}"


def main(paths):
    verify_integral_basis("(x - a)*Dx^2 + b", integral_basis("(x - a)*Dx^2 + b"))  # to warm up
    for name, (function, text) in () if paths else CASES.items():
        L = parse_operator(text, products="composition")
        seconds = within(PATIENCE, lambda function=function, L=L: timed(function, L)[0])
        print(f"{seconds:8.2f} s" if seconds else "   no end ", name, flush=True)
    for path in map(Path, paths):
        if path.suffix == ".jsonl":
            operators, iota = load([path], "irrational exponents"), "trace"
        else:
            lines = (line.split(":", 1) for line in path.read_text().splitlines() if line and line[0] != "#")
            operators, iota = {name: parse_operator(text, products="commutative") for name, text in lines}, "bounded"
        for name, L in operators.items():
            print(f"{name:32}", end="", flush=True)
            print(within(PATIENCE, basis_and_certificate, L, iota) or "  no end", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

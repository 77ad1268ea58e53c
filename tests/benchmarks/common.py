"""What the benchmarks share. Every figure is a ratio of two times from one run; see doc/performance.rst.

A FILE has one JSON object on each line, with a "name" and "coefficients": the integer coefficients[i][k]
belongs to x^k D^i. Objects with a "kind" are hard operators, which are read only when that kind is asked for.
A file of names, one on each line, selects from the *.jsonl files beside it.
"""

import gc
import json
import multiprocessing
import resource
import statistics
import sys
import time
from pathlib import Path

from ore_integral._sage import QQ

sys.path.append(str(Path(__file__).parents[1]))  # for examples.py

R = QQ["x"]
x = R.gen()


def load(paths, kind=None):
    """The operators by name, as lists of polynomials."""
    operators = {}
    for path in map(Path, paths):
        lines = path.read_text().splitlines()
        if lines[0].startswith("{"):
            records = (json.loads(line) for line in lines if line)
            operators |= {r["name"]: [R(c) for c in r["coefficients"]] for r in records if r.get("kind") == kind}
        else:
            beside = load(sorted(path.parent.glob("*.jsonl")))
            operators |= {name: beside[name] for name in lines if name}
    return operators


def timed(function, *arguments):
    gc.collect()  # so that neither side pays for the other's garbage
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def peak_mib():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def ore_algebra_operator(coefficients):
    from ore_algebra import OreAlgebra

    return OreAlgebra(R, "Dx")(coefficients)


def warm_up():
    L = [3 * x + 1, x * (5 * x**2 - 1), x**2 * (x**2 + x + 7)]
    ore_algebra_operator([x - 1, 1, -x]).global_integral_basis()
    ore_algebra_operator(L).integral_basis(iota="trace")


def within(seconds, function, *arguments):
    """What a function that times something returns in a forked process; None if it fails or takes too long."""
    receiver, sender = multiprocessing.Pipe(False)

    def work():
        try:
            sender.send(function(*arguments))
        except Exception as error:
            print(f"  {type(error).__name__}: {str(error)[:100]}", flush=True)
            sender.send(None)

    process = multiprocessing.get_context("fork").Process(target=work)
    process.start()
    result = receiver.recv() if receiver.poll(seconds) else None
    process.kill()
    process.join()
    return result


def summary(ratios):
    print(f"geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}, of {len(ratios)}")

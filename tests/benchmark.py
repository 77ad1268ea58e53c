"""The benchmark: every figure is a ratio of two times from one run. See doc/performance.rst.

    python tests/benchmark.py compare FILE... [--plot FILE]
    python tests/benchmark.py largest FILE... --reference NAME
    python tests/benchmark.py normal FILE...
    python tests/benchmark.py workers FILE...
    python tests/benchmark.py growth
    python tests/benchmark.py algebraic

A FILE has one JSON object on each line, with a "name" and "coefficients": the integer coefficients[i][k]
belongs to x^k D^i. Objects with a "kind" are operators that are known to be refused or hard, and are skipped.
A file of names, one on each line, selects from the *.jsonl files beside it. `compare` and `largest` need
ore_algebra.
"""

import argparse
import gc
import json
import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from examples import CURVES, function_field, gauge_transform

import ore_integral
from ore_integral._sage import QQ, ZZ

R = QQ["x"]
x = R.gen()


def load(paths):
    """The operators by name, as lists of polynomials."""
    operators = {}
    for path in map(Path, paths):
        lines = path.read_text().splitlines()
        if lines[0].startswith("{"):
            records = (json.loads(line) for line in lines if line)
            operators |= {r["name"]: [R(c) for c in r["coefficients"]] for r in records if "kind" not in r}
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


def compare(arguments):
    operators = load(arguments.files)
    warm_up()
    times = []
    for name, coefficients in operators.items():
        L = ore_algebra_operator(coefficients)
        ours, theirs = timed(L.integral_basis)[0], timed(L.global_integral_basis)[0]
        times.append((theirs, ours))
        print(f"{1000 * ours:8.2f} ms {theirs:8.2f} s {theirs / ours:8.0f}  {name}", flush=True)
    ratios = [theirs / ours for theirs, ours in times]
    print(f"geometric mean {statistics.geometric_mean(ratios):.0f}, least {min(ratios):.0f}, of {len(ratios)}")
    if arguments.plot:
        plot(times, arguments.plot)


def plot(times, path):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6, 4), layout="constrained")
    ends = [min(times)[0] / 1.5, max(times)[0] * 1.5]
    for ratio, style in ((30, ":"), (300, "--"), (3000, "-.")):
        axes.loglog(ends, [t / ratio for t in ends], style, color="grey", label=f"{ratio} times as fast")
    axes.loglog(*zip(*times, strict=True), "o", label="one operator")
    axes.set(xlabel="ore_algebra's global_integral_basis (s)", ylabel="integral_basis (s)")
    axes.legend()
    figure.savefig(path, dpi=110)


def largest(arguments):
    operators = load(arguments.files)
    ore_integral.integral_basis([x - 1, 1, -x])
    times = []
    for name, L in operators.items():
        start = time.perf_counter()
        ore_integral.integral_basis(L)
        times.append((time.perf_counter() - start, name))
    print(f"{len(times)} operators in {sum(t for t, _ in times):.1f} s, peak memory {peak_mib():.0f} MiB")
    warm_up()
    reference = timed(ore_algebra_operator(operators[arguments.reference]).global_integral_basis)[0]
    print(f"ore_algebra takes {reference:.2f} s for {arguments.reference}")
    for seconds, name in sorted(times, reverse=True)[:5]:
        print(f"{seconds:8.3f} s {seconds / reference:8.3f} of that  {name}")


def normal(arguments):
    ore_integral.normal_integral_basis([1, 2 * x, x**2 - 1], iota="trace")
    ratios = []
    gc.freeze()
    for name, L in load(arguments.files).items():
        try:
            seconds = timed(ore_integral.normal_integral_basis, L)[0]
        except ValueError as error:
            print(f"{name}: {error}")
            continue
        ratios.append((seconds / timed(ore_integral.integral_basis, L)[0], name))
    print(f"median {statistics.median(r for r, _ in ratios):.1f}, worst {max(ratios)[0]:.1f} ({max(ratios)[1]})")


def workers(arguments):
    operators = list(load(arguments.files).values())
    times = []
    for count in (1, 2):
        with ProcessPoolExecutor(count) as pool:
            seconds, results = timed(list, ore_integral.integral_bases(operators, executor=pool))
        assert not any(isinstance(result, Exception) for result in results)
        times.append(seconds)
        print(f"{count} workers: {seconds:.1f} s")
    print(f"speed-up {times[0] / times[1]:.2f}")


def kummer(n):
    return [R(-1) / 3, 1 - n - x, x]


def places(n):
    """A gauge transform of an operator with n rational places, each with the exponents 0 and 1/2."""
    p = R.prod(x - k for k in range(1, n + 1))
    return gauge_transform([R(1), p.derivative() / 2, p], [R(1), R(1)])


def place_degree(n):
    """The same with one place of degree n; it is irreducible by Eisenstein's criterion."""
    p = x**n + R([2 * (k * k % 7) + 2 for k in range(n)])
    return gauge_transform([R(1), p.derivative() / 2, p], [R(1), R(1)])


def digits(n):
    """The same with two places, whose coefficients have about n digits."""
    p = (x**3 + ZZ(3) ** (2 * n) * x + ZZ(7) ** n) * (x - ZZ(11) ** n)
    return gauge_transform([R(1), p.derivative() / 2, p], [x, R(1)])


def _measure(family, n):
    L = family(n)
    ore_integral.integral_basis(family(3))
    before = peak_mib()
    seconds = min(timed(ore_integral.integral_basis, L)[0] for _ in range(3))
    parts = [f for B in ore_integral.integral_basis(L) for c in B.list() for f in (c.numerator(), c.denominator())]
    bits = sum(a.numerator().nbits() + a.denominator().nbits() for f in parts for a in f.coefficients())
    return seconds, bits, peak_mib() - before


def growth(_):
    for family, n in ((kummer, 200), (places, 10), (place_degree, 20), (digits, 300)):
        measures = []
        for size in (n, 10 * n):
            with multiprocessing.Pool(1) as fresh:  # for its own peak of memory
                measures.append(fresh.apply(_measure, (family, size)))
        (t, bits, memory), (t10, bits10, memory10) = measures
        print(
            f"{family.__name__} {n} to {10 * n}: time x{t10 / t:.0f} ({t:.4f} to {t10:.3f} s), "
            f"answer x{bits10 / bits:.0f}, extra memory {memory:.0f} to {memory10:.0f} MiB"
        )


def algebraic(_):
    ring = QQ["x", "y"]
    ratios = []
    for text in ["y^2 - x^5 - x^4", *CURVES]:  # the first one warms both up
        M = ring(text)
        field = function_field(M)
        ours = timed(ore_integral.algebraic_integral_basis, M)[0]
        theirs = timed(lambda F: F.maximal_order().basis(), field)[0]
        ratios.append(theirs / ours)
        print(f"{1000 * ours:8.1f} ms {1000 * theirs:8.1f} ms  {text}")
    print(f"Sage over ours: geometric mean {statistics.geometric_mean(ratios[1:]):.1f}, least {min(ratios[1:]):.1f}")


def main():
    commands = {f.__name__: f for f in (compare, largest, normal, workers, growth, algebraic)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=commands)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--plot", help="where `compare` saves its plot")
    parser.add_argument("--reference", default="fcc/5", help="the operator on which `largest` times ore_algebra")
    words = sys.argv[1:]
    arguments = parser.parse_args(["compare", *words] if words and Path(words[0]).is_file() else words)
    commands[arguments.command](arguments)
    print(f"peak memory of this process {peak_mib():.0f} MiB")


if __name__ == "__main__":
    main()

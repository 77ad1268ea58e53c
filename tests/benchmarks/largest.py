"""largest.py FILE...: the slowest operators, against ore_algebra's time for fcc/5."""

import sys
import time

from common import load, ore_algebra_operator, peak_mib, timed, warm_up, x

import ore_integral


def largest(files):
    operators = load(files)
    ore_integral.integral_basis([x - 1, 1, -x])
    times = []
    for name, L in operators.items():
        start = time.perf_counter()
        ore_integral.integral_basis(L)
        times.append((time.perf_counter() - start, name))
    print(f"{len(times)} operators in {sum(t for t, _ in times):.1f} s, peak memory {peak_mib():.0f} MiB")
    warm_up()
    reference = timed(ore_algebra_operator(operators["fcc/5"]).global_integral_basis)[0]
    print(f"ore_algebra takes {reference:.2f} s for fcc/5")
    for seconds, name in sorted(times, reverse=True)[:5]:
        print(f"{seconds:8.3f} s {seconds / reference:8.3f} of that  {name}")


if __name__ == "__main__":
    largest(sys.argv[1:])

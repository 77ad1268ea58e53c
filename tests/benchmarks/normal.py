"""normal.py FILE...: normal_integral_basis against integral_basis."""

import gc
import statistics
import sys

from common import load, timed, x

import ore_integral


def normal(files):
    ore_integral.normal_integral_basis([1, 2 * x, x**2 - 1], iota="trace")
    ratios = []
    gc.freeze()
    for name, L in load(files).items():
        try:
            seconds = timed(ore_integral.normal_integral_basis, L)[0]
        except ValueError as error:
            print(f"{name}: {error}")
            continue
        ratios.append((seconds / timed(ore_integral.integral_basis, L)[0], name))
    print(f"median {statistics.median(r for r, _ in ratios):.1f}, worst {max(ratios)[0]:.1f} ({max(ratios)[1]})")


if __name__ == "__main__":
    normal(sys.argv[1:])

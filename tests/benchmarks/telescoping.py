"""Time telescoper against ore_algebra's ct, which works at its commit e823595. All runs are warm.

ct gets the ideal of the function with its Groebner basis already known, and computes no certificate. We get the text.
"""

import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from common import summary, timed, within
from integrands import LEGENDRE, QUICK, SLOW, as_pair, shape

from ore_integral import telescoper, verify_telescoper

PATIENCE = 100


def ideal_of(f):
    from ore_algebra import OreAlgebra

    from ore_integral._sage import QQ

    algebra = OreAlgebra(QQ["x", "t"].fraction_field(), "Dx", "Dt")
    (Dx, Dt), field = algebra.gens(), algebra.base_ring()
    L, U = (sum(field(str(c)) * Dx**k for k, c in enumerate(P.list())) for P in as_pair(f))
    ideal = algebra.ideal([L, Dt - U])
    ideal.groebner_basis()
    return ideal, Dx


def time_ct(f):
    def once():
        ideal, Dx = ideal_of(f)
        seconds, (T,) = timed(lambda: ideal.ct(Dx, certificates=False))
        return seconds, T.order()

    first = once()
    return min(first, once(), once()) if first[0] < 5 else first


def time_ours(f, certificate):
    runs = [timed(lambda: telescoper(f, "x", "t", certificate=certificate))]
    while len(runs) < 3 and runs[0][0] < 3:
        runs.append(timed(lambda: telescoper(f, "x", "t", certificate=certificate)))
    return min(seconds for seconds, _ in runs), runs[0][1]


def main():
    time_ct(LEGENDRE), telescoper(LEGENDRE, "x", "t")
    unit, ratios = statistics.median(time_ct(LEGENDRE)[0] for _ in range(3)), []
    print(f"one unit, a warm ct on Legendre's family, is {unit:.3f} s")
    print(f"{'order':>5} {'degree':>6} {'ours/s':>8} {'ct/s':>7} {'ratio':>6} {'units':>6} {'with G':>7}")
    for f, _ in QUICK + SLOW:
        (seconds, T), (longer, (_, G)) = time_ours(f, False), time_ours(f, True)
        assert verify_telescoper(f, "x", "t", T, G)
        waited, found = timed(within, PATIENCE + 10, time_ct, f)
        order, degree = shape(T)
        if found is None and waited < PATIENCE:
            print(f"{order:5} {degree:6} {seconds:8.4f}   fails {'':6} {seconds / unit:6.2f} {longer / unit:7.2f}  {f}")
            continue
        assert found is None or found[1] == order
        theirs = min(found[0], PATIENCE) if found else PATIENCE
        ratios.append(theirs / seconds)
        figures = f"{seconds:8.4f} {theirs:7.2f} {ratios[-1]:6.0f} {seconds / unit:6.2f} {longer / unit:7.2f}"
        print(f"{order:5} {degree:6} {figures}  {f}", flush=True)
    summary(ratios)


if __name__ == "__main__":
    main()

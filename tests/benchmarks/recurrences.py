"""Time the bases of recurrences against ore_algebra's, and their growth with the distance between two roots.

The arguments are files of JSON lines. The recurrences of their operators' Taylor coefficients at 0 are all verified,
and 20 of them join the generated ones in the comparison.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from common import load, summary, timed, within
from examples import generated_recurrence

from ore_integral import integral_basis, recurrence_operators, verify_integral_basis
from ore_integral._sage import QQ

ring, n, S = recurrence_operators()
R = QQ["n"]


def of_coefficients(coefficients):
    """x^k D^i sends the coefficients a(n) to (n - k + 1) ... (n - k + i) a(n - k + i)."""
    terms = {}
    for i, c in enumerate(coefficients):
        for k, a in c.dict().items():
            for j in range(1, i + 1):
                a *= R.gen() - k + j
            terms[i - k] = terms.get(i - k, R.zero()) + a
    low, high = min(terms), max(terms)
    return ring([terms.get(k, R.zero())(R.gen() - low) for k in range(low, high + 1)])


def theirs(L):
    from ore_algebra import OreAlgebra

    return timed(OreAlgebra(R, "Sn")([R(c) for c in L.list()]).global_integral_basis)[0]


def bits(basis):
    parts = (f for B in basis for c in B.list() for f in (c.numerator(), c.denominator()))
    return sum(a.numerator().nbits() + a.denominator().nbits() for f in parts for a in f.list())


def main(paths):
    published, times = {name: of_coefficients(L) for name, L in load(paths).items()}, []
    for name, L in published.items():
        seconds, basis = timed(integral_basis, L)
        checking, verdict = timed(verify_integral_basis, L, basis)
        assert verdict, name
        times.append((seconds, checking, name, L.degree()))
    if times:
        print(
            f"{len(times)} verified: {sum(t[0] for t in times):.1f} s, and {sum(t[1] for t in times):.1f} s to verify"
        )
        print("the slowest takes {:.2f} s, and {:.2f} s to verify: {}, of order {}".format(*max(times)), flush=True)
    chosen = dict(list(published.items())[:: max(len(published) // 20, 1)][:20])
    theirs((n + 2) * S**2 + S + n**2 + 1)
    ratios = []
    for name, L in (chosen | {f"seed {k}": generated_recurrence(k) for k in range(12)}).items():
        ours, other = timed(integral_basis, L)[0], within(30, theirs, L)
        ratios += [other / ours] if other else []
        print(
            f"{name:10} order {L.degree():2} {ours:8.4f} s",
            f"{other:7.2f} s {ratios[-1]:7.0f}" if other else "no answer",
            flush=True,
        )
    summary(ratios)
    for family in (
        lambda d: (n - d) * S - n,
        lambda d: (n - d) * S**2 + S + n,
        lambda d: n * S**3 + n * S + (n - d) ** 2,
    ):
        (short, small), (long, large) = (timed(integral_basis, family(d)) for d in (30, 300))
        print(f"distance 30 to 300: time x {long / short:.0f}, answer x {bits(large) / bits(small):.0f}: {family(300)}")


if __name__ == "__main__":
    main(sys.argv[1:])

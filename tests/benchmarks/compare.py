"""compare.py FILE... [PLOT.png]: integral_basis against ore_algebra's global_integral_basis."""

import sys

from common import load, ore_algebra_operator, summary, timed, warm_up


def compare(files):
    operators = load(files)
    warm_up()
    times = []
    for name, coefficients in operators.items():
        L = ore_algebra_operator(coefficients)
        ours, theirs = timed(L.integral_basis)[0], timed(L.global_integral_basis)[0]
        times.append((theirs, ours))
        print(f"{1000 * ours:8.2f} ms {theirs:8.2f} s {theirs / ours:8.0f}  {name}", flush=True)
    summary([theirs / ours for theirs, ours in times])
    return times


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


if __name__ == "__main__":
    found = compare([name for name in sys.argv[1:] if not name.endswith(".png")])
    if sys.argv[-1].endswith(".png"):
        plot(found, sys.argv[-1])

"""workers.py FILE...: two processes against one."""

import sys
from concurrent.futures import ProcessPoolExecutor

from common import load, timed

import ore_integral


def workers(files):
    operators = list(load(files).values())
    times = []
    for count in (1, 2):
        with ProcessPoolExecutor(count) as pool:
            seconds, results = timed(list, ore_integral.integral_bases(operators, executor=pool))
        assert not any(isinstance(result, Exception) for result in results)
        times.append(seconds)
        print(f"{count} workers: {seconds:.1f} s")
    print(f"speed-up {times[0] / times[1]:.2f}")


if __name__ == "__main__":
    workers(sys.argv[1:])

"""The high powers among the factors of an integrand, which need not be multiplied out.

It takes the steps of a function, and gives those of the rest, with each base and its whole exponent. Only factors of
the whole function are taken, since a term of a sum has to be compared with the others.

EXAMPLES::

    sage: from ore_integral.operators.integrands import read_function
    sage: f = read_function("x/(x^2 + t*x + 1)^5000", "x", "t")
    sage: f.f.entries()  # the power has gone into the module
    [[x]]
"""

from collections.abc import Callable, Sequence

from .._sage import Fraction
from ..functions.dfinite import HIGH, X
from ..functions.expressions import whole_part
from ..functions.terms import Term
from .arithmetic.evaluation import BINARY
from .tokens import Token

OPERANDS = dict.fromkeys(BINARY, 2) | dict.fromkeys(["negate", "root", "prime"], 1)


def _starts(steps: Sequence[Token]) -> list[int]:
    """For each step, the first one of the expression that it ends."""
    starts: list[int] = []
    for end, step in enumerate(steps):
        start = end
        for _ in range(step.order if step.kind in ("call", "list") else OPERANDS.get(step.kind, 0)):
            start = starts[start - 1]
        starts.append(start)
    return starts


def without_high_powers(
    steps: Sequence[Token], value: Callable[[Sequence[Token]], Term]
) -> tuple[list[Token], list[tuple[Fraction, int]]]:
    """
    The steps without the high powers, and each base with the whole exponent that was taken out of it.

    ``value`` evaluates a run of steps. A power that is a polynomial stays, since the reduction would multiply it out.
    """
    starts, rest, powers = _starts(steps), list(steps), []
    factors = [(len(steps) - 1, 1)]  # the last step of each, and -1 for a denominator; the rightmost comes out first
    while factors:
        end, sign = factors.pop()
        last = steps[end]
        if last.kind == "negate":
            factors.append((end - 1, sign))
        elif last.kind in ("*", "/", r"\over"):
            factors += [(starts[end - 1] - 1, sign), (end - 1, sign if last.kind == "*" else -sign)]
        elif last.kind == "^":
            exponent = value(steps[starts[end - 1] : end])
            k = whole_part(exponent.rational()) if exponent.rational() is not None and exponent.is_constant() else 0
            if abs(k) >= HIGH and (sign * k < 0 or exponent != k):
                base = value(steps[starts[end] : starts[end - 1]])
                if base.rational() is not None and base.derivative(X):
                    powers.append((base.rational(), sign * k))
                    number = Token("integer", str(abs(k)), last.position)
                    rest[end:end] = [number, Token("-" if k > 0 else "+", "", last.position)]
    return rest, powers

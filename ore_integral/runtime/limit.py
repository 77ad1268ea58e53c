"""The limits that stop a mistyped operator from filling the memory.

EXAMPLES::

    sage: from ore_integral.runtime.limit import enforce
    sage: enforce("order", 500, "the order of this operator")
    Traceback (most recent call last):
    ...
    LimitExceededError: the order of this operator is 500, past the limit order=200. ...
"""

import operator
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import cast

from ..advice import how_to_lift
from ..errors import LimitExceededError
from .clock import Forgetting, time_limit

DEFAULTS: dict[str, float | None] = {
    "order": 200,
    "degree": 10_000,
    "digits": 1_000_000,
    "size": 100_000_000,
    "nesting": 1_000,
    "exponent": 10_000,
    "field_degree": 48,
    "irregularity": 200,
    "ramification": 24,
    "distance": 10_000,
    "shift": 500,
    "module": 60,
    "forms": 400,
    "telescoper": 40,
    "rows": 2_000,
    "terms": 1_000_000,
    "choices": 1_000_000,
    "pullback": 120,
    "answer": 300_000_000,
    "seconds": None,
}

in_force: ContextVar[dict[str, float | None]] = ContextVar("limits", default=DEFAULTS)


def limits(**values: float | None) -> AbstractContextManager[None]:
    """
    Return a context manager inside which the named limits have the given values.

    The manual's page on limits lists the names. A value of ``None`` or ``infinity`` removes the limit.
    ``seconds`` bounds the time of the whole block, except that each item of a batch has that time to itself.
    An inner block cannot extend the time of an outer one.

    EXAMPLES::

        sage: from ore_integral import differential_operators, integral_basis, limits
        sage: _, x, Dx = differential_operators()
        sage: integral_basis(x*Dx + 20000)
        Traceback (most recent call last):
        ...
        LimitExceededError: the size of an exponent is 20000, past the limit exponent=10000...
        sage: with limits(exponent=20000):
        ....:     integral_basis(x*Dx + 20000)
        [x^20000]
    """
    checked = {name: _checked(name, value) for name, value in values.items()}
    return Forgetting(lambda: _timed(checked))


def _checked(name: str, value: float | None) -> float | None:
    if name not in DEFAULTS:
        raise TypeError(f"there is no limit {name!r}; the limits are {', '.join(DEFAULTS)}")
    if value is None or str(value) in ("inf", "+Infinity"):
        return None
    try:
        bound = min(float(value + 0), 1e9) if name == "seconds" else operator.index(cast(int, value))
    except TypeError:
        kind = "a number" if name == "seconds" else "an integer"
        raise TypeError(f"the limit {name} must be {kind} or None, not {value!r}") from None
    if not bound > 0:
        raise ValueError(f"the limit {name} must be positive, not {bound}")
    return bound


@contextmanager
def _timed(values: dict[str, float | None]) -> Iterator[None]:
    with applied(values), time_limit(values["seconds"]) if "seconds" in values else nullcontext():
        yield


@contextmanager
def applied(values: dict[str, float | None]) -> Iterator[None]:
    """Put the limits in force without starting the clock, which a batch does for each item."""
    token = in_force.set(in_force.get() | values)
    try:
        yield
    finally:
        in_force.reset(token)


def enforce(name: str, value: float, what: str, advice: str = "") -> None:
    """Raise unless ``value``, which measures ``what``, is within the limit ``name``."""
    bound = in_force.get()[name]
    if bound is not None and value > bound:
        shown = int(value) if value < 10**18 else "more than 10^18"
        raise LimitExceededError(
            name,
            f"{what} is {shown}, past the limit {name}={bound}. {advice}{how_to_lift(name)}",
        )

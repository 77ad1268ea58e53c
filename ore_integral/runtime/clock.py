"""A limit on the time, kept by the timer of Sage's ``alarm``.

Inside the block the interruption is an ``AlarmInterrupt``, which no handler of errors swallows. It becomes a
``LimitExceededError`` at the end of the block. An alarm that the user has set goes on, and the earlier one rings.

EXAMPLES::

    sage: from ore_integral.runtime.clock import time_limit
    sage: with time_limit(0.05):
    ....:     while True: pass
    Traceback (most recent call last):
    ...
    LimitExceededError: the time is up, at the limit seconds=0.05. ...
"""

import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ContextDecorator, contextmanager
from typing import Any

from ..errors import LimitExceededError

SOON = 1e-4  # a timer that is set to 0 does not ring
_others: list[float | None] = []  # while our timer runs, its one entry is the time of the user's alarm


def _set(seconds: float) -> float:
    return signal.setitimer(signal.ITIMER_REAL, float(seconds))[0]


def _take_timer(seconds: float) -> None:
    remaining = _set(0)
    _others.append(time.monotonic() + remaining if remaining else None)
    _set(max(seconds, SOON))


def _return_timer() -> float:
    """Give it back to the user's alarm, and return what was left of our time."""
    remaining, other = _set(0), _others.pop()
    if other is not None:
        _set(max(other - time.monotonic(), SOON))
    return remaining


def _is_main() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def paused() -> Iterator[None]:
    """Time that does not count against the limit."""
    remaining = _return_timer() if _others and _is_main() else None
    try:
        yield
    finally:
        if remaining is not None:
            _take_timer(remaining)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """It takes the place of any outer one."""
    with paused():
        if seconds is None or not _is_main() or 0 < signal.getitimer(signal.ITIMER_REAL)[0] <= seconds:
            yield
            return
        from .._sage import AlarmInterrupt  # which also installs the handler; the command line starts without Sage

        end, remaining = time.monotonic() + seconds, 0.0
        try:
            try:
                _take_timer(seconds)
                yield
            finally:
                remaining = _return_timer()
        except AlarmInterrupt:
            if remaining or time.monotonic() < end:
                raise
            raise LimitExceededError(
                "seconds",
                f"the time is up, at the limit seconds={float(seconds):g}. "
                "To lift the limit, use `with limits(seconds=...):`, or --limit seconds=... on the command line",
            ) from None
        finally:
            if _others:  # the timer rang just as the block ended
                _return_timer()


class Forgetting(ContextDecorator, AbstractContextManager[None]):
    """
    A block with a time limit, from ``make``, whose error does not keep the interruption alive.

    Sage takes an interruption for unhandled while anything refers to it. Until then some versions collect all garbage
    each time they free an integer, and the memory of the work is not freed. The prompt and a batch keep their errors.
    """

    def __init__(self, make: Callable[[], AbstractContextManager[None]]) -> None:
        self.make, self.block = make, make()

    def _recreate_cm(self) -> "Forgetting":
        """As a decorator, it needs a new block for each call."""
        return Forgetting(self.make)

    def __enter__(self) -> None:
        self.block.__enter__()

    def __exit__(self, *interruption: Any) -> bool | None:
        try:
            return self.block.__exit__(*interruption)
        except LimitExceededError as error:
            del interruption
            error.__context__ = None
            traceback.clear_frames(error.__traceback__)
            raise

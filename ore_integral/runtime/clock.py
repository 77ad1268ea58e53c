"""A limit on the time, kept by the timer of Sage's ``alarm``, which here rings between two calls of compiled code.

Sage stops compiled code by jumping out of it, and a jump out of Singular, PARI or ``malloc`` often crashes Sage later.
So a second timer looks at the clock many times a second, from Python, and rings when the time is up. Sage's own timer
is put off a little, and jumps only out of a call that does not end by then.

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
from types import FrameType
from typing import Any

from ..errors import LimitExceededError

SOON = 1e-4  # a timer that is set to 0 does not ring
TICK = 0.01  # seconds of work between two looks at the clock
GRACE = 1.0  # seconds, and a tenth of the time itself, that a call of compiled code has to end by itself
PACKAGE = __name__.split(".")[0]


def _interruption() -> type[BaseException]:
    from .._sage import AlarmInterrupt  # which also installs the handler; the command line starts without Sage

    return AlarmInterrupt


class _Watch:
    """The two timers. While they run, ``end`` is the time at which they are to ring."""

    def __init__(self) -> None:
        self.end: float | None = None
        self.next_ring, self.has_rung = 0.0, False
        self.handler: Any = None  # the one that the second timer had before

    def start(self, seconds: float) -> None:
        self.handler = signal.signal(signal.SIGVTALRM, self._look)
        signal.setitimer(signal.ITIMER_REAL, seconds * 1.1 + GRACE)
        signal.setitimer(signal.ITIMER_VIRTUAL, TICK, TICK)
        self.end = self.next_ring = time.monotonic() + seconds
        self.has_rung = False

    def stop(self) -> float | None:
        """Stop whichever timers run, and return the time at which they would have rung."""
        end, self.end = self.end, None
        remaining = signal.setitimer(signal.ITIMER_REAL, 0)[0]
        if end is None:
            return time.monotonic() + remaining if remaining else None
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if callable(self.handler):  # the default would end the process, if a last tick were still on its way
            signal.signal(signal.SIGVTALRM, self.handler)
        self.has_rung = self.has_rung or not remaining
        return end

    def _look(self, _: int, frame: FrameType | None) -> None:
        """At each tick: raise the interruption if the time is up and the code in the ``frame`` can bear it."""
        if self.end is None or (now := time.monotonic()) < self.next_ring:
            return
        modules = [f.f_globals.get("__name__", "") for f, _ in traceback.walk_stack(frame)] if frame else []
        ours = next((name for name in modules if name.startswith(PACKAGE)), None)
        # A library that we have called may be filling a cache or importing a module, so it has a moment to finish.
        is_busy = ours is not None and ours != modules[0] and now < self.end + GRACE / 2
        is_freeing = "warnings" in modules  # PARI warns halfway through freeing an object, and must get to the end
        is_setting_timers = ours in (__name__, f"{__package__}.limit")
        if not (is_busy or is_freeing or is_setting_timers):
            # A destructor swallows exceptions, so we ring again a little later.
            self.next_ring, self.has_rung = now + GRACE / 2, True
            raise _interruption()


_watch = _Watch()
_others: list[float | None] = []  # while our limit runs, its one entry is the time of the user's alarm


def _set_alarm(end: float | None) -> None:
    if end is not None:
        signal.setitimer(signal.ITIMER_REAL, max(end - time.monotonic(), SOON))


def _take_timer(seconds: float) -> None:
    _others.append(_watch.stop())
    _watch.start(seconds)


def _return_timer() -> float:
    """Give it back to the user's alarm, and return what was left of our time."""
    end = _watch.stop()
    _set_alarm(_others.pop())
    return max((end or 0) - time.monotonic(), 0)


def is_main_thread() -> bool:
    """Only there can Python handle a signal, and Sage use PARI."""
    return threading.current_thread() is threading.main_thread()


def under_alarm(work: Callable[[], Any]) -> Any:
    """The result of the ``work``, during which an alarm of the user's rings between two calls."""
    seconds, interval = signal.getitimer(signal.ITIMER_REAL)
    # Python does not see the handler that Sage has set for the alarm, and takes it for the default.
    is_sages = not interval and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    if not seconds or not is_sages or _watch.end or not is_main_thread():
        return work()
    try:
        _watch.start(seconds)
        return work()
    finally:
        end = _watch.stop()
        if end is not None and not _watch.has_rung:
            if end <= time.monotonic():
                raise _interruption()
            _set_alarm(end)


@contextmanager
def paused() -> Iterator[None]:
    """Time that does not count against the limit."""
    remaining = _return_timer() if _others and is_main_thread() else None
    try:
        yield
    finally:
        if remaining is not None:
            _take_timer(remaining)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """It takes the place of any outer one."""
    with paused():
        if seconds is None or not is_main_thread() or 0 < signal.getitimer(signal.ITIMER_REAL)[0] <= seconds:
            yield
            return
        interruption = _interruption()
        end = time.monotonic() + seconds
        try:
            try:
                _take_timer(float(seconds))
                yield
            finally:
                remaining = _return_timer()
            if not remaining and not _watch.has_rung:
                raise interruption
        except interruption:
            if time.monotonic() < end:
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

    The prompt and a batch keep their errors, and an error refers to the interruption that caused it. As long as
    anything does, Sage takes the interruption for unhandled. Then the memory of the work is not freed, and some
    versions of Sage collect all garbage each time they free an integer.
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

"""Ctrl-C and ``alarm`` between two calls of compiled code instead of inside one.

Sage stops compiled code by jumping out of it. A jump out of FLINT's ``malloc`` corrupts the heap, and a loop of short
calls spends much of its time there. An alarm is known beforehand, so ``clock`` can guard all our work against it.
Ctrl-C is not, and so it is put off only where every call is short.
"""

import signal
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, TypeVar, cast

from .._sage import QQ, Field, changesignal, python_check_interrupt, sage_wraps
from .clock import is_main_thread, under_alarm

Function = TypeVar("Function", bound=Callable[..., Any])

SHORT = 500  # terms in a series, up to which no single call takes long


def alarm_safe(function: Function) -> Function:
    """The decorator of each public function that computes."""

    def guarded(*arguments: Any, **keywords: Any) -> Any:
        return under_alarm(partial(function, *arguments, **keywords))

    return cast(Function, sage_wraps(function)(guarded))


def _interrupt(number: int, frame: Any) -> None:
    python_check_interrupt(number, frame)  # Sage reports each signal that it has caught as a SIGINT
    raise KeyboardInterrupt


def between_calls(constants: Field, terms: int) -> AbstractContextManager[Any]:
    """A context for work over ``constants`` on series or poles of this length."""
    is_sages = signal.getsignal(signal.SIGINT) is python_check_interrupt
    if constants is QQ and terms <= SHORT and is_sages and is_main_thread():
        return cast(AbstractContextManager[Any], changesignal(signal.SIGINT, _interrupt))
    return nullcontext()

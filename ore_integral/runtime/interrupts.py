"""Ctrl-C between two calls of FLINT instead of inside one.

Sage stops compiled code by jumping out of it. A jump out of FLINT's ``malloc`` corrupts the heap, and a loop
of short calls spends much of its time there. A long call does not, and is left to Sage.
"""

import signal
import threading
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from .._sage import QQ, Field, changesignal, python_check_interrupt

SHORT = 500  # terms in a series, up to which no single call takes long


def _interrupt(number: int, frame: Any) -> None:
    python_check_interrupt(number, frame)  # Sage reports each signal that it has caught as a SIGINT
    raise KeyboardInterrupt


def between_calls(constants: Field, terms: int) -> AbstractContextManager[Any]:
    """A context for work over ``constants`` on series or poles of this length."""
    is_sages = signal.getsignal(signal.SIGINT) is python_check_interrupt
    if constants is QQ and terms <= SHORT and is_sages and threading.current_thread() is threading.main_thread():
        return changesignal(signal.SIGINT, _interrupt)
    return nullcontext()

"""The options of the command, each described once. ``jobs`` says which job has which.

EXAMPLES::

    sage: from ore_integral.cli.options import OPTIONS, flag
    sage: flag("right_bound"), OPTIONS["right_bound"].read("3/2")
    ('--right-bound', Fraction(3, 2))
"""

import codecs
import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..runtime.limit import DEFAULTS
from ..text.notations.choice import NOTATIONS


def _limit(text: str) -> tuple[str, float | None]:
    name, _, value = text.partition("=")
    if name == "seconds" and re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,6})?", value) and float(value):
        return name, float(value)
    if name not in DEFAULTS or not re.fullmatch(r"[1-9][0-9]{0,30}|none", value):
        raise ArgumentTypeError(f"expected NAME=NUMBER or NAME=none, with a NAME among {', '.join(DEFAULTS)}")
    return name, None if value == "none" else min(int(value), 10**9) if name == "seconds" else int(value)


def _jobs(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,3}", text):
        raise ArgumentTypeError("expected a number from 1 to 9999")
    return int(text)


def _order(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise ArgumentTypeError("expected a natural number")
    return int(text)


def _encoding(name: str) -> str:
    try:
        "".encode(name)
        return codecs.lookup(name).name
    except (LookupError, UnicodeError):
        raise ArgumentTypeError(f"{name} is not a known encoding") from None


def _rational(text: str) -> Fraction:
    try:
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise ArgumentTypeError(f"{text!r} is not a rational number") from None


class Option(NamedTuple):
    """One with neither a ``placeholder`` nor ``choices`` is a switch. Those of one ``group`` exclude each other."""

    help: str
    placeholder: str | None = None
    read: Callable[[str], object] = str
    choices: Sequence[str] | None = None
    default: object = None
    may_repeat: bool = False
    group: str | None = None


OPTIONS = {
    "iota": Option("what counts as integral", choices=["bounded", "trace", "deligne"], default="bounded"),
    "irregular": Option("allow irregular places, where the factors exp(q) are ignored", default=False),
    "right_bound": Option("for a recurrence, the last point that counts", "N", _rational),
    "variable": Option(
        "the variable, where the text leaves it open; for an integral, a sum or a series, that of its equation", "NAME"
    ),
    "discrete": Option("variables that are whole, so that they get recurrences", "n"),
    "continuous": Option("variables that are not, so that they get differential equations", "t"),
    "products": Option("whether Dx*x is x*Dx + 1 or x*Dx", choices=["composition", "commutative"]),
    "derivation": Option("a further name for D", "NAME"),
    "euler": Option("a further name for theta = x*D", "NAME"),
    "coefficients": Option("read one operator from q0 := ...; q1 := ...;", default=False, group="job"),
    "substitution": Option('as in "x = y^2"; may be repeated', "TEXT", default=[], may_repeat=True),
    "inverse": Option("write the inverse of T too, which gives the new basis", default=False),
    "order": Option("the power of eps up to which the system is solved in polylogarithms", "N", _order),
    "base": Option("the point from which those are integrated (default: 0)", "a[,b]"),
    "file": Option("read this file; - is standard input", "FILE"),
    "encoding": Option("of the file (default: UTF-8, UTF-16 or Windows-1252, as found)", "NAME", _encoding),
    "parameters": Option("all the parameters; then any other name is refused", "a,b"),
    "notation": Option("that of the input, where its own signs are not to decide", choices=sorted(NOTATIONS)),
    "limit": Option(f"set one of: {', '.join(DEFAULTS)}", "NAME=VALUE", _limit, default=[], may_repeat=True),
    "verify": Option("check each result by an independent route", default=False),
    "latex": Option("write LaTeX", default=False, group="output"),
    "json": Option("write one JSON object a line", default=False, group="output"),
    "jobs": Option("work in N processes", "N", _jobs, default=1, group="workers"),
    "scheduler": Option("work on the Dask cluster with this scheduler", "ADDRESS", group="workers"),
}
COMMON = ("file", "encoding", "parameters", "notation", "limit", "verify", "latex", "json", "jobs", "scheduler")


def flag(name: str) -> str:
    """An option as it is typed."""
    return "--" + name.replace("_", "-")

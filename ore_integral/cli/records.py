"""What the command line asks of each entry, and what comes back.

EXAMPLES::

    sage: from ore_integral.cli.entry import Entry
    sage: from ore_integral.cli.records import json_line
    sage: json_line(Entry(int(3), "L", "Dx +"), error="a term is missing")
    '{"format": 1, "name": "L", "line": 3, "error": "a term is missing"}'
"""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from .._sage import QQ
from ..advice import Caller
from ..errors import NoEpsilonFormError, ReadingWarning
from ..fields.declarations import declaration
from ..protocols import Field
from ..text.names.known import Known, options
from ..text.printing import declaration_latex
from .arguments import Request
from .entry import Entry
from .jobs import JOBS
from .options import OPTIONS

JSON_FORMAT = 1
READING = ("variable", "products", "derivation", "euler", "parameters", "notation", "discrete", "continuous")


class Settings(NamedTuple):
    """What the command line has asked for, the same for every entry. The first four are as in a ``Request``."""

    job: str
    variables: tuple[str, ...]
    has_subcommand: bool
    given: list[str]
    reading: dict[str, str | None]  # the keywords of ``parse_operator``
    iota: str
    irregular: bool
    right_bound: Fraction | None
    substitution: tuple[str, ...]
    inverse: bool
    order: int | None
    base: str | None
    verify: bool
    output: str  # "text", "latex" or "json"
    echoes: bool  # whether a person is shown what was read

    @classmethod
    def of(cls, request: Request, echoes: bool = False) -> Settings:
        """The part of a request that a worker needs."""
        values = request.values
        return cls(
            request.job,
            request.variables,
            request.has_subcommand,
            request.given,
            {name: getattr(values, name) for name in READING},
            values.iota,
            values.irregular,
            values.right_bound,
            tuple(values.substitution),
            values.inverse,
            values.order,
            values.base,
            values.verify,
            "json" if values.json else "latex" if values.latex else "text",
            echoes,
        )

    def known(self, text: str = "") -> Known:
        """What the options say of the names. That depends on the text, since one with two phis spells them anew."""
        return options(**self.reading, text=text)

    def caller(self) -> Caller:
        """How messages are to name options and functions."""
        way = "the subcommand {}" if self.has_subcommand else "--{}"
        functions = {job.function: way.format(name) for name, job in JOBS.items() if job.function}
        return Caller([name for name in OPTIONS if JOBS[self.job].takes(name)], True, functions)


class Outcome(NamedTuple):
    """What one entry gave: the ``readings`` of its text, the ``doubts`` about them, and ``lines`` or an ``error``."""

    readings: list[str]
    doubts: list[str]
    lines: list[str]
    error: Exception | None = None


def declared(text: str, field: Field) -> str:
    """A text with the declaration of its numbers, so that it reads back."""
    constant = declaration(field)
    return text + (f" where {constant.text()}" if constant else "")


def json_line(entry: Entry, **fields: object) -> str:
    """One record of the JSON output."""
    return json.dumps({"format": JSON_FORMAT, "name": entry.name, "line": entry.line, **fields})


def as_lists(M: Any) -> Any:
    """A matrix, or a list of them, with a string for each entry."""
    return [as_lists(A) for A in M] if isinstance(M, list) else [[str(c) for c in row] for row in M.rows()]


def error_record(error: Exception) -> dict[str, object]:
    """The keys that stand beside the message of an error."""
    if not isinstance(error, NoEpsilonFormError):
        return {}
    return {"substitution": error.substitution, "rows": error.rows, "block": as_lists(error.block)}


@contextmanager
def noting_doubts() -> Iterator[list[str]]:
    """At the end of the block, the list gets the text of each ``ReadingWarning`` in it, once."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ReadingWarning)
        yield doubts
    doubts += dict.fromkeys(str(warning.message) for warning in caught if warning.category is ReadingWarning)


def constants_record(field: Field) -> list[dict[str, str]]:
    """The generator of the number field, for JSON."""
    constant = declaration(field)
    return [{key: str(value) for key, value in constant._asdict().items()}] if constant else []


def _name(entry: Entry) -> str:
    return " ".join((entry.name or "").split())


def notes_of(entry: Entry, settings: Settings) -> str:
    """What a comment beside a result says: its name, and whether it was checked."""
    return ", ".join(filter(None, [_name(entry), "verified" if settings.verify else ""]))


def text_line(entry: Entry, settings: Settings, text: str) -> str:
    """A result after its name, in the form in which a file of input has it."""
    return (f"{_name(entry)}: " if _name(entry) else "") + text + ("  # verified" if settings.verify else "")


def latex_line(entry: Entry, settings: Settings, formula: str, field: Field = QQ) -> str:
    """A formula with the equation of the numbers in its ``field``, and its notes as a comment."""
    notes = notes_of(entry, settings)
    if equation := declaration_latex(field):
        formula += rf",\quad {equation}"
    return f"{formula}  % {notes}" if notes else formula

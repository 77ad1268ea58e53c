"""From the words of a command line to a ``Request``: one job, with its options and its input.

A line names its job by a subcommand. Or else it has the short form, in which a flag or the input itself decides.

EXAMPLES::

    sage: from ore_integral.cli.arguments import read_words
    sage: request = read_words(["epsilon-form", "x,eps", "--verify", "a.m", "b.m"])
    sage: request.job, request.variables, request.inputs, request.values.verify
    ('epsilon-form', ('x', 'eps'), ['a.m', 'b.m'], True)
    sage: read_words(["--curve", "--iota", "trace", "y^3 - x^2"]).ignored
    ['iota']
"""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, NoReturn

from .._version import __version__
from .inputs import UsageError, starts_with_matrix
from .jobs import FLAGGED, JOBS, OF_VARIABLES, Job
from .options import OPTIONS, flag

NAME = "ore-integral"
STATUS = "The exit status is 0 if all the input was done, 1 if some was not, and 2 if none was tried."
FILES = """A file has one item on each line, after an optional "name:". It runs on inside brackets, beside a sign or
after a backslash, and # starts a comment."""


class Request(NamedTuple):
    """
    The ``inputs`` are texts or the names of files, and ``values`` has every option.

    In the short form, ``given`` are the options that apply to the job and ``ignored`` the others.
    """

    job: str
    variables: tuple[str, ...]
    inputs: list[str]
    values: argparse.Namespace
    has_subcommand: bool
    given: list[str]
    ignored: list[str]


# A command line may use these, although they no longer begin only one option.
_ABBREVIATIONS = {"--d": "--derivation", "--co": "--coefficients"}


class _Parser(argparse.ArgumentParser):
    """An error is raised as a ``UsageError`` while it ``is_trying``, and otherwise shows the usage and exits."""

    is_trying = False

    def error(self, message: str) -> NoReturn:
        if self.is_trying:
            raise UsageError(message)
        super().error(message)


def _parser(name: str, description: str, epilog: str, job: Job | None, flags: Sequence[str] = ()) -> _Parser:
    """Its help shows the options of the job. It knows the others too, to say that they do not apply."""
    parser = _Parser(name, description=description, epilog=epilog, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help="a text or a file (default: standard input)")
    groups = {group: parser.add_mutually_exclusive_group() for group in ("output", "workers")}
    if flags:
        groups["job"] = parser.add_mutually_exclusive_group()
    for key, option in OPTIONS.items():
        add = groups.get(option.group or "", parser).add_argument
        applies = job is None or job.takes(key)
        help_text, default = (option.help, option.default) if applies else (argparse.SUPPRESS, argparse.SUPPRESS)
        if option.placeholder or option.choices:
            action = "append" if option.may_repeat else "store"
            add(
                flag(key),
                action=action,
                type=option.read,
                choices=option.choices,
                metavar=option.placeholder,
                default=default,
                help=help_text,
            )
        else:
            add(flag(key), action="store_true", default=default, help=help_text)
    for key in flags:
        add, variables = groups["job"].add_argument, JOBS[key].variables
        if variables:
            add(f"--{key}", dest=key, metavar=variables.placeholder, help=f"as the subcommand {key}")
        else:
            add(f"--{key}", dest=key, action="store_const", const="", help=f"as the subcommand {key}")
    return parser


def _short_parser() -> _Parser:
    jobs = "\n".join(f"  {name:19}{job.summary}" for name, job in JOBS.items())
    description = (
        f"Integral bases of D-finite functions, and what they are good for.\n\n"
        f"subcommands, each with its own --help:\n{jobs}\n\n"
        "Without a subcommand, an operator or a matrix gets its basis, and an integral or a sum its equation."
    )
    examples = "\n".join(f"  {NAME} {name} {job.example}" for name, job in JOBS.items())
    parser = _parser(NAME, description, f"examples:\n{examples}\n\n{FILES}\n{STATUS}", None, FLAGGED)
    parser.usage = "%(prog)s [SUBCOMMAND] [OPTION ...] [INPUT ...]"
    parser.add_argument("--version", action="version", version=f"{NAME} {__version__}")
    return parser


def _subcommand_parser(name: str) -> _Parser:
    job = JOBS[name]
    epilog = f"example:\n  {NAME} {name} {job.example}\n\n" + ("" if job.reads_matrices else f"{FILES}\n") + STATUS
    parser = _parser(f"{NAME} {name}", f"Compute {job.summary}.", epilog, job)
    variables = job.variables and (
        f"[{job.variables.placeholder}] " if job.variables.default else f"{job.variables.placeholder} "
    )
    parser.usage = f"%(prog)s {variables or ''}[OPTION ...] [INPUT{' ...' if job.reads_matrices else ''}]"
    if name == "basis":
        parser.add_argument("--system", action="store_const", const="", help="the input is a matrix; needed on a pipe")
    return parser


def _variables(job: Job, text: str) -> tuple[str, ...]:
    try:
        return job.variables.read(text) if job.variables else ()
    except argparse.ArgumentTypeError as error:
        raise UsageError(str(error)) from None


def _is_on_matrices(values: argparse.Namespace) -> bool:
    """Whether a request for a basis is that of a system. It needs no flag where the input shows it."""
    first = values.inputs[0] if values.inputs else values.file
    return values.system is not None or (not values.coefficients and starts_with_matrix(first, values.encoding))


def _request(name: str, variables: tuple[str, ...], values: argparse.Namespace, has_subcommand: bool) -> Request:
    if values.inputs and values.file is not None:
        raise UsageError("give either --file or the input itself")
    job, given = JOBS[name], [key for key, option in OPTIONS.items() if getattr(values, key) != option.default]
    # Without a subcommand, any entry may be an integral or a sum.
    applying = [key for key in given if job.takes(key) or (key in OF_VARIABLES and not has_subcommand)]
    ignored = [key for key in given if key not in applying]
    for key in ignored:
        if has_subcommand or key in job.refuses:
            raise UsageError(f"{flag(key)} does not apply to the job {name}")
        setattr(values, key, OPTIONS[key].default)
    if values.order is None and (name == "epsilon-expansion" or values.base is not None):
        raise UsageError("say up to which power of eps the system is to be solved, as in --order 2")
    return Request(name, variables, values.inputs, values, has_subcommand, applying, ignored)


def _job_of_short_form(values: argparse.Namespace) -> str:
    flagged = next((name for name in FLAGGED if getattr(values, name) is not None), None)
    return flagged or ("system" if _is_on_matrices(values) else "basis")


def _with_subcommand(name: str, words: Sequence[str]) -> Request:
    values, wanted = _subcommand_parser(name).parse_intermixed_args(words), JOBS[name].variables
    variables: tuple[str, ...] = ()
    if wanted and wanted.default:
        variables = wanted.default
        with suppress(IndexError, *([] if values.inputs[1:] else [UsageError])):  # a lone word may be the input
            variables = _variables(JOBS[name], values.inputs[0])
            del values.inputs[0]
    elif wanted and not values.inputs:
        raise UsageError(f"name the variables, as in: {NAME} {name} {JOBS[name].example}")
    elif wanted:
        variables = _variables(JOBS[name], values.inputs.pop(0))
    for key, option in OPTIONS.items():
        if not hasattr(values, key):  # it does not apply, and was not typed
            setattr(values, key, option.default)
        elif not JOBS[name].takes(key):
            raise UsageError(f"{flag(key)} does not apply to the job {name}")
    return _request("system" if name == "basis" and _is_on_matrices(values) else name, variables, values, True)


def _subcommand_in(words: Sequence[str]) -> str | None:
    """The first argument if it names a job, unless it names a file and the line has the short form."""
    first, parser = words[0] if words else "", _short_parser()
    parser.is_trying = True
    if first in JOBS and (not os.path.isfile(first) or {"-h", "--help"} & set(words)):
        return first
    try:
        values = parser.parse_intermixed_args(words)
    except UsageError:
        return first if first in JOBS else None
    if not values.inputs or values.inputs[0] not in JOBS:
        return None
    is_file = os.path.isfile(values.inputs[0]) and values.file is None
    if is_file and (
        len(values.inputs) == 1
        or (JOBS[_job_of_short_form(values)].reads_matrices and all(map(os.path.isfile, values.inputs)))
    ):
        return None
    return str(values.inputs[0])


def read_words(words: Sequence[str]) -> Request:
    """What the line asks for. ``--help``, ``--version`` and a misspelt option end the process."""
    # An operator may start with a minus sign; after a space, argparse does not take it for an option.
    words = [" " + word if re.match(r"-(?!-|h$|$)", word) else word for word in words]
    words = [re.sub(r"^--(?:d|co)(?==|$)", lambda match: _ABBREVIATIONS[match[0]], word) for word in words]
    if any(word in JOBS for word in words) and (name := _subcommand_in(words)):
        words.remove(name)
        return _with_subcommand(name, words)
    values = _short_parser().parse_intermixed_args(words)
    name = _job_of_short_form(values)
    return _request(name, _variables(JOBS[name], getattr(values, name, "")), values, False)

"""The command ``ore-integral``: it reads the entries of its input, has a job done on each, and writes the results.

EXAMPLES::

    sage: from ore_integral.cli.main import main
    sage: main(["x*Dx + 1"])
    [x]
    0
    sage: main(["telescope", "x,t", "exp(-t*x^2)"])
    2*t*Dt + 1
    0
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from typing import TYPE_CHECKING

from ..advice import calling
from ..runtime.limit import applied
from ..runtime.progress import progress, write
from ..runtime.workers import ordered, stop_helpers
from .arguments import NAME, Request, read_words
from .entry import Entry, split_name
from .files import entries, from_coefficients
from .inputs import UsageError, lines_of, names_a_file
from .jobs import JOBS
from .lines import BREAK, UNUSUAL_BREAK
from .options import flag

if TYPE_CHECKING:  # these start Sage, which a fault in the arguments need not wait for
    from .records import Outcome, Settings

Task = tuple[Entry, "tuple[Entry, Settings] | Exception"]  # an entry, and the argument of its work or its error


def _say(*parts: str) -> None:
    write(": ".join([NAME, *parts]), sys.stderr)


def _systems(request: Request, settings: Settings, stack: ExitStack) -> Iterator[Task]:
    """The tasks for all files. A file is one text, which is read here so that its systems can be shared out."""
    from .system_files import File, read_files

    files, numbers = [], count(1)
    for argument in request.inputs or [request.values.file]:
        is_file = not request.inputs or names_a_file(argument)
        lines = lines_of(argument, request.values.encoding, stack) if is_file else [argument]
        files.append(File(argument if is_file else None, "\n".join(line for line in lines if line is not None)))
    for name, found, outcome, is_numbered in read_files(files, settings):
        whole = Entry(None, name, "")
        _report(whole, outcome._replace(error=None), settings)
        if outcome.error:
            yield whole, outcome.error
        for entry in found:
            entry = entry._replace(number=next(numbers)) if is_numbered or len(found) > 1 else entry
            yield entry, (entry, settings)


def _entries(request: Request, stack: ExitStack) -> Iterable[Entry]:
    """The entries of the one text or file."""
    values, text = request.values, request.inputs[0] if request.inputs else None
    if len(request.inputs) > 1:
        raise UsageError("give one operator or one file; put quotes round an operator that has spaces")
    lines: Iterable[str | None]
    if text is None or names_a_file(text):
        lines = lines_of(text or values.file, values.encoding, stack)
    elif values.coefficients or UNUSUAL_BREAK.search(text.strip()):
        lines = BREAK.split(text)
    else:
        return [split_name(None, text.strip())]
    if not values.coefficients:
        return entries(lines)
    operator, skipped = from_coefficients(lines)
    if operator is None:
        raise UsageError("the input holds no coefficients, such as q0 := ...; q1 := ...;")
    for entry in skipped:
        _say(f"line {entry.line}", f"skipped {entry.name or 'a statement'}, which is no coefficient")
    return [operator]


def _executor(scheduler: str | None, jobs: int, stack: ExitStack) -> Executor | None:
    if scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise UsageError('--scheduler needs Dask: pip install "dask[distributed]"') from None
        try:
            client = stack.enter_context(Client(scheduler, timeout=10))
        except Exception as error:
            raise UsageError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        return client.get_executor()
    if jobs == 1:
        return None
    # Each thread has a process of its own, so one that dies takes only its operator with it.
    pool = ThreadPoolExecutor(jobs)
    stack.callback(stop_helpers)
    stack.callback(pool.shutdown, wait=False, cancel_futures=True)
    return pool


def _report(entry: Entry, outcome: Outcome, settings: Settings) -> None:
    """Say on standard error what was read and what is wrong or in doubt, and write the results."""
    from .records import error_record, json_line

    where = [part for part in (entry.line and f"line {entry.line}", " ".join((entry.name or "").split())) if part]
    typed = "".join(entry.text.split())
    notes = [f"read as {text}" for text in outcome.readings if settings.echoes and "".join(text.split()) != typed]
    notes += [f"warning: {doubt.splitlines()[0]}" for doubt in outcome.doubts]
    lines, error = outcome.lines, outcome.error
    if error is not None:
        notes.append((str(error) or type(error).__name__).splitlines()[0])
        lines = [json_line(entry, error=notes[-1], **error_record(error))] if settings.output == "json" else []
    for note in notes:
        _say(*where, note)
    for line in lines:
        write(line, sys.stdout)


def _run(request: Request, stack: ExitStack) -> int:
    values, reads_matrices = request.values, JOBS[request.job].reads_matrices
    for option in request.ignored:
        _say("warning", f"{flag(option)} does not apply to the job {request.job}, and is ignored")
    found = [] if reads_matrices else _entries(request, stack)
    try:
        from .records import Outcome, Settings
        from .work import run
    except ImportError as error:
        raise UsageError(str(error)) from None
    settings = Settings.of(request, echoes=sys.stderr.isatty())
    stack.enter_context(applied(dict(values.limit)))
    stack.enter_context(calling(settings.caller()))
    tasks: Iterable[Task] = ((entry, (entry, settings)) for entry in found)
    if reads_matrices:
        try:
            settings.known()
        except ValueError as error:
            raise UsageError(str(error)) from None
        tasks = _systems(request, settings, stack)
    results, statuses = ordered(run, tasks, _executor(values.scheduler, values.jobs, stack)), set[int]()
    for entry, result in progress(results, "system" if reads_matrices else "operator"):
        outcome = Outcome([], [], [], result) if isinstance(result, Exception) else result
        statuses.add(0 if outcome.error is None else 1)
        _report(entry, outcome, settings)
    if not statuses:
        raise UsageError("the input holds no operator")
    return max(statuses)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if sys.stderr is None:  # it was closed, so nobody wants the messages
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    try:
        if sys.stdout is None:
            raise UsageError("standard output is closed, so the results have nowhere to go")
        request = read_words(sys.argv[1:] if argv is None else argv)
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="backslashreplace")
        with ExitStack() as stack:
            return _run(request, stack)
    except BrokenPipeError:
        _silence_output()
        return 141
    except (UsageError, OSError, UnicodeError) as error:
        print(f"{NAME}: {error}", file=sys.stderr)
        if isinstance(error, OSError):
            _silence_output()
        return 2
    except KeyboardInterrupt:
        print(f"{NAME}: interrupted", file=sys.stderr)
        return 130


def _silence_output() -> None:
    """Drop what standard output could not take, or Python complains on its way out."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

"""From the files of a command to its systems: several in one file, or one in a file for each variable.

EXAMPLES::

    sage: from ore_integral.cli.main import main
    sage: main(["epsilon-form", "x,y,eps", "{{(1 + eps)/x}}", "{{eps/y}}"])
    S = {{{eps/x}}, {{eps/y}}};
    T = {{x}};
    (* S = eps*({{1}}*dlog[x] + {{1}}*dlog[y]) *)
    0
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..conversion.matrices import as_one_system, read_together
from ..conversion.systems import known_for
from ..text.matrices.entries import Matrices
from ..text.matrices.reading import parse_matrices
from ..text.names.known import Known
from .entry import Entry
from .records import Outcome, Settings, noting_doubts


class File(NamedTuple):
    """The ``text`` of one argument, and the ``path`` if it is a file."""

    path: str | None
    text: str


class Read(NamedTuple):
    """The ``entries`` that a file has given, with the doubts about it. Or the one entry of its error."""

    name: str | None
    entries: list[Entry]
    outcome: Outcome
    is_one_of_several: bool = False


def variables_and_eps(names: Sequence[str]) -> tuple[list[str], str | None]:
    """The last of several names is that of eps."""
    return (list(names[:-1]), names[-1]) if len(names) > 1 else (list(names), None)


def _known(text: str, settings: Settings) -> Known:
    known, (variables, eps) = settings.known(text), variables_and_eps(settings.variables)
    return (
        known_for(text, variables, eps, settings.substitution, known.parameters, known.notation) if variables else known
    )


def _form_alone(found: Matrices) -> Matrices:
    """S, where the text is our own output with T beside it."""
    if not (found.keys and found.counts and found.keys[:2] == ["S", "T"]):
        return found
    return found._replace(matrices=found.matrices[: found.counts[0] or 1], keys=None, counts=None)


def _entries(name: str | None, found: Matrices, known: Known, settings: Settings) -> list[Entry]:
    """The systems among some matrices. Where one variable is asked for, each matrix of a list is a system."""
    found = _form_alone(found) if settings.job == "epsilon-expansion" else found
    entry = Entry(None, name, "", matrices=found, names=tuple(known.variables or filter(None, [known.variable])))
    is_association = found.keys and found.counts is None
    if len(settings.variables) > 2 or len(found.matrices) == 1 or is_association:
        return [entry]
    labels = found.keys if found.keys and not any(found.counts or ()) else range(1, len(found.matrices) + 1)
    return [
        entry._replace(
            name=f"{name}/{label}" if name else str(label),
            matrices=found._replace(matrices=[M], keys=None, counts=None),
        )
        for label, M in zip(labels, found.matrices, strict=True)
    ]


def _read(file: File, is_one_of_several: bool, settings: Settings) -> Read:
    name = file.path if is_one_of_several else None
    with noting_doubts() as doubts:
        try:
            known = _known(file.text, settings)
            found, variables = parse_matrices(file.text, known), settings.variables[:-1]
            if file.path and variables[1:] and not found.keys and len(found.matrices) not in (1, len(variables)):
                count = len(found.matrices)
                raise ValueError(
                    f"there are {count} matrices in {file.path}, but the variables are {', '.join(variables)}"
                )
            entries = _entries(name, found, known, settings)
        except Exception as error:
            return Read(name, [], Outcome([], doubts, [], error))
    return Read(name, entries, Outcome([], doubts, []), is_one_of_several)


def _is_a_part(read: Read) -> bool:
    """Whether the file has just one matrix, so that a system in several variables needs more files."""
    return all(entry.matrices and len(entry.matrices.matrices) == 1 for entry in read.entries)


def _one_system(files: Sequence[File], reads: Sequence[Read], settings: Settings) -> Read:
    """From one file for each variable."""
    labels, variables = [file.path or f"matrix {k}" for k, file in enumerate(files, 1)], settings.variables[:-1]
    try:
        if len(files) != len(variables):
            given = f"there {'are' if files[1:] else 'is'} {len(files)}: {', '.join(labels)}"
            raise ValueError(f"each of the variables {', '.join(variables)} needs one matrix, but {given}")
        texts = [file.text for file in files]
        known, parts = _known(" ".join(texts), settings), [read.entries[0].matrices for read in reads]
        if not all(text.isascii() and "\\" not in text for text in texts):  # a Greek letter must be spelt alike in all
            with noting_doubts():
                parts = list(read_together(texts, known))
        found = as_one_system([part for part in parts if part], labels)
        return Read(None, _entries(None, found, known, settings), Outcome([], [], []))
    except ValueError as error:
        return Read(None, [], Outcome([], [], [], error))


def read_files(files: Sequence[File], settings: Settings) -> Iterator[Read]:
    """What each file gives. A file is named in messages if there are several."""
    reads: Iterable[Read] = (_read(file, len(files) > 1, settings) for file in files)
    if len(settings.variables) <= 2:
        yield from reads
        return
    reads = list(reads)
    if not all(map(_is_a_part, reads)):
        yield from reads
        return
    yield from (read._replace(entries=[]) for read in reads)
    if not any(read.outcome.error for read in reads):
        yield _one_system(files, reads, settings)

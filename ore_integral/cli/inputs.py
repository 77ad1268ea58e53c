"""Where the input comes from: an argument that is the text itself, a file, or standard input.

EXAMPLES::

    sage: from ore_integral.cli.inputs import names_a_file, starts_with_matrix
    sage: names_a_file("operators.txt"), names_a_file("x*Dx + 1"), starts_with_matrix("{{1/x}}", None)
    (True, False, True)
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice

from ..text.matrices.layouts import is_matrix
from .lines import decode

_LIKE_A_PATH = re.compile(r"[\w./~-]*\.[A-Za-z]\w*|/.*")  # so that a misspelt file is not read as an operator


class UsageError(Exception):
    """Something that stops the whole run."""


def names_a_file(argument: str | None) -> bool:
    """Standard input counts as one; it is meant by ``-``, or by no argument."""
    return argument is None or argument == "-" or bool(_LIKE_A_PATH.fullmatch(argument)) or os.path.exists(argument)


def lines_of(path: str | None, encoding: str | None, stack: ExitStack) -> Iterator[str | None]:
    """Those of a file as they come, and ``None`` whenever its writer pauses. The ``stack`` closes the file."""
    if path is None or path == "-":
        if sys.stdin is None or (path is None and sys.stdin.isatty()):
            raise UsageError("give an operator or a file, as in: ore-integral 'x*Dx^2 + Dx'")
        return decode(sys.stdin.buffer, encoding)
    try:
        return decode(stack.enter_context(open(path, "rb")), encoding)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None


def starts_with_matrix(argument: str | None, encoding: str | None) -> bool:
    """For a text or a regular file. A pipe cannot be looked into."""
    if argument and os.path.isfile(argument):
        with ExitStack() as stack:
            argument = "\n".join(filter(None, islice(lines_of(argument, encoding, stack), 2000)))
    return bool(argument) and is_matrix(argument or "")

"""From a file, as people save it, to its named operators."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..text.tokens import LABEL


class Entry(NamedTuple):
    line: int | None
    name: str | None
    text: str


def _legacy(error: UnicodeError) -> tuple[str, int]:
    # A wrong guess of the code page can garble a name or a comment, but an operator with such a byte in it
    # is refused unless that byte is one of the signs that the Windows code pages share.
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("ore_integral.legacy", _legacy)

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(stream: Any, encoding: str | None) -> Iterable[str]:
    """The lines of a buffered binary stream, read as they come."""
    start = stream.peek(256)[:256]
    encoding = encoding or next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if encoding is None and 4 * start.count(0) > len(start):  # UTF-16 without a mark
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return io.TextIOWrapper(stream, encoding or "utf-8", "replace" if encoding else "ore_integral.legacy")


# "name: operator", "name := operator", or a word and a tab; a last colon is Maple's closing mark.
_NAMED = re.compile(
    r"(?P<name>[^:]+?)\s*:=?\s*(?P<text>[^\s:].*)|(?P<word>[^\W\d][\w./-]*\w)\t\s*(?P<rest>[^\s*/^+=].*)", re.S
)
_NAME_ALONE = re.compile(r"(?P<name>[^:]+?)\s*:=|(?P<word>(?![DT]_?[a-z]?\s*:|theta\s*:)\w[\w./-]*)\s*:")
_ASSIGNED = re.compile(rf"(?P<name>{LABEL})\s*=(?!=)\s*(?P<text>.*)", re.S)


def split_name(line: int | None, text: str) -> Entry:
    if match := _NAMED.fullmatch(text):
        return Entry(line, match["name"] or match["word"], match["text"] or match["rest"])
    match = _ASSIGNED.fullmatch(text)
    if match and match["text"].strip("0;: ") and not re.search(rf"(?<![A-Za-z_]){match['name']}\b|'", match["text"]):
        return Entry(line, match["name"], match["text"])
    return Entry(line, None, text)


def _statements(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The lines that say something, without comments, joined where they end in a backslash."""
    parts: list[str] = []
    first = 0
    for number, line in enumerate(lines, 1):
        line = line.replace("\ufeff", "").split("#")[0].strip().rstrip("\x1a")
        if line.startswith(("//", "%")) or re.fullmatch(r"\(\*.*\*\)", line):
            continue
        first = first if parts else number
        parts.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            yield first, "".join(parts).strip()
            parts = []
    if parts:
        yield first, "".join(parts) + "\\"  # the parser refuses it: the file was cut short


def entries(lines: Iterable[str]) -> Iterator[Entry]:
    """The operators, one on each line. A name may also stand on the line before."""
    label: Entry | None = None
    for number, text in _statements(lines):
        if not text:
            continue
        alone, entry = _NAME_ALONE.fullmatch(text), split_name(number, text)
        if label and (alone or entry.name):
            yield label
        if alone:
            label = Entry(number, alone["name"] or alone["word"], "")
            continue
        yield entry._replace(name=label.name) if label and not entry.name else entry
        label = None
    if label:
        yield label

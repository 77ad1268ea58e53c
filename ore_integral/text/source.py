"""A pasted text, and errors that point into it."""

from __future__ import annotations

import re


class ParseError(ValueError):
    """A text that spells no operator. The first line says why; the others point at the position."""


class InexactError(ParseError):
    """A text with a floating-point number."""


_INVISIBLE = re.compile(r"(?<!\\)\\[ \t]*(?:\r\n|\n|\r)[ \t]*|[\ufeff\u200b\u2060\u00ad]")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00b7\u00d7\u22c5\u2217\u2062", "*")
    | dict.fromkeys("\u2032\u2019\u02b9", "'")
    | {"\u03d1": "\u03b8", "\u0398": "\u03b8", "\u2044": "/", "\u00b5": "\u03bc", "\u03f5": "\u03b5"}
    | {"\u03d5": "\u03c6", "\u2146": "d", "\U0001d715": "\u2202"}
)


class Source:
    """A text without its byte-order mark and line continuations."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._removed = [m.span() for m in _INVISIBLE.finditer(original)]
        self.text = _INVISIBLE.sub("", original).translate(_LOOKALIKES)
        bare = re.sub(r"#.*", "", self.text)
        self.is_latex = bool(re.search(r"\\[A-Za-z]{2}|^\s*(?:\$|\\\(|\\\[(?![A-Z][A-Za-z]+\]))", bare))

    def error(self, position: int, reason: str, kind: type[ParseError] = ParseError) -> ParseError:
        for start, end in self._removed:
            if start <= position:
                position += end - start
        before = self.original[:position]
        line, column = before.count("\n") + 1, position - before.rfind("\n")
        left = before[-min(column - 1, 40) :] if column > 1 else ""
        shown = "".join(c if c.isprintable() else " " for c in left + self.original[position:][:40].split("\n")[0])
        where = f"line {line}, column {column}" if "\n" in self.original.strip() else f"position {column}"
        return kind(f"{reason}, at {where}\n    {shown}\n    {' ' * len(left)}^")

    def excerpt(self, start: int, end: int) -> str:
        """A part of the text, short enough for a message."""
        part = " ".join(self.text[start:end].split())
        return part if len(part) <= 60 else part[:57] + "..."

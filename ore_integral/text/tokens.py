"""From pasted text to tokens that remember where they stood."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple


class ParseError(ValueError):
    """A text that spells no operator. The first line says why; the others point at the position."""


class InexactError(ParseError):
    """A text with a floating-point number."""


class Source:
    """A text without its byte-order mark and line continuations."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._removed = [m.span() for m in _INVISIBLE.finditer(original)]
        self.text = _INVISIBLE.sub("", original).translate(_LOOKALIKES)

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


class Token(NamedTuple):
    """
    ``kind`` is ``integer``, ``float``, ``name``, ``unknown``, or the symbol itself.

    An ``unknown`` is the ``order``-th derivative of the function ``text``, at ``argument`` if one is written.
    """

    kind: str
    text: str
    position: int
    order: int = 0
    argument: str | None = None


# What may stand before "=" as the name of an operator. "Dx = 1" and "x = Dx^2" are equations instead.
LABEL = r"(?!(?:[a-z]|[DT]_?[a-z]?|[tT]heta(?:_[a-z])?)\b)[A-Za-z]\w*"

_INVISIBLE = re.compile(r"\\[ \t]*(?:\r\n|\n|\r)[ \t]*|[\ufeff\u200b\u2060\u00ad]")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00b7\u00d7\u22c5\u2217\u2062", "*")
    | dict.fromkeys("\u2032\u2019\u02b9", "'")
    | {"\u03d1": "\u03b8", "\u0398": "\u03b8", "\u2044": "/", "\u00b5": "\u03bc"}
)
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_PRIMES = {"'": 1, "\u2033": 2, "\u2034": 3, "\u2057": 4}
_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_AT = rf"(?:\(\s*(?P<round>{_NAME})\s*\)|\[\s*(?P<square>{_NAME})\s*\])"

# Ways to write a derivative of the unknown function that are not built from smaller expressions.
_UNKNOWNS = [
    re.compile(pattern)
    for pattern in (
        rf"Derivative\[\s*(?P<count>[0-9]{{1,18}})\s*\]\[\s*(?P<name>{_NAME})\s*\]{_AT}",
        rf"(?:\(D@@(?P<count>[0-9]{{1,18}})\)|D)\((?P<name>{_NAME})\){_AT}",
        rf"(?P<name>{_NAME})(?P<primes>[{''.join(_PRIMES)}]+){_AT}?",
    )
]
_TOKEN = re.compile(
    rf"""(?P<space>\s+|\#[^\r\n]*|\(\*(?!\*)[^*]*\*\))
    |(?P<float>(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)
    |(?P<integer>[0-9]+)
    |(?P<superscript>[{_SUPERSCRIPTS}]+)
    |(?P<derivation>[\u2202\u03b8](?:_(?:{_NAME}|\{{{_NAME}\}})|(?<=\u2202)[A-Za-z](?![A-Za-z0-9]))?)
    |(?P<greek>[\u03b1-\u03c9]|\\\[[A-Z][a-z]+\])
    |(?P<name>D_\{{{_NAME}\}}|{_NAME})
    |(?P<symbol>\*\*|:=|==|[-+*/^()\[\]{{}},$=;:])""",
    re.VERBOSE,
)


def _unknown(text: str, position: int) -> tuple[Token, int] | None:
    for pattern in _UNKNOWNS:
        if match := pattern.match(text, position):
            parts = match.groupdict()
            order = sum(_PRIMES[c] for c in parts["primes"]) if "primes" in parts else int(parts["count"] or 1)
            return Token("unknown", match["name"], position, order, match["round"] or match["square"]), match.end()
    return None


def tokenize(source: Source) -> Iterator[Token]:
    text, position = source.text, 0
    while position < len(text):
        if (text[position].isalpha() or text.startswith("(D@", position)) and (found := _unknown(text, position)):
            token, position = found
            yield token
            continue
        match = _TOKEN.match(text, position)
        if match is None:
            raise source.error(position, f"the character {text[position]!r} has no meaning here")
        kind, word = str(match.lastgroup), match[0]
        if kind == "superscript":
            yield Token("^", "^", position)
            yield Token("integer", "".join(str(_SUPERSCRIPTS.index(c)) for c in word), position)
        elif kind == "symbol":
            symbol = {"**": "^", "==": "="}.get(word, word)
            yield Token(symbol, word, position)
        elif kind == "derivation":
            suffix = word[1:].strip("_{}")
            yield Token("name", ("D" if word[0] == "\u2202" else "theta") + (f"_{suffix}" if suffix else ""), position)
        elif kind == "greek":
            name = word[2:-1] if len(word) > 1 else unicodedata.name(word).split()[-1]
            yield Token("name", name.lower().replace("lamda", "lambda"), position)
        elif kind != "space":
            yield Token(kind, word.replace("{", "").replace("}", ""), position)
        position = match.end()

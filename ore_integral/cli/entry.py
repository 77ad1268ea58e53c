"""One item of the input, and the name that may stand before it.

EXAMPLES::

    sage: from ore_integral.cli.entry import split_name
    sage: split_name(None, "first: x*Dx + 1")[1:3], split_name(None, "a(n) := n*a(n-1)").name
    (('first', 'x*Dx + 1'), None)
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from ..text.pasted.labels import QUOTED_LABEL, Label, label_of

if TYPE_CHECKING:  # this starts Sage
    from ..text.matrices.entries import Matrices


class Entry(NamedTuple):
    """``fault`` says why the text must not be read. With ``coefficients`` or ``matrices``, those are the input."""

    line: int | None
    name: str | None
    text: str
    fault: str | None = None
    coefficients: tuple[str, ...] = ()
    matrices: Matrices | None = None
    names: tuple[str, ...] = ()  # for matrices, the variables and eps as their text spells them
    number: int | None = None  # of a system, where there are several


_AFTER_COLON = re.compile(
    r"""(?P<name> [^:]* [^:\s\\] ) \s* :
        (?P<is_assignment> = | (?!=) (?<!gfun:) )  # the colon of Maple's gfun:- follows no name
        \s* (?P<text> [^\s:] .* )""",
    re.S | re.X,
)
_AFTER_TAB = re.compile(
    r"""(?P<name> [^\W\d] [\w./-]* \w | [\w.]+ (?= \t \s* [\w(\\] ) )
        \t \s* (?P<text> [^\s*/^+=] .* )  # a sign after the tab would make the word a term""",
    re.S | re.X,
)
_AFTER_A_NUMBER = re.compile(r"(?:%[A-Za-z] )?(?P<name>A[0-9]{6})\s+(?P<text>[^\s*/^=:].*)", re.S)  # of the OEIS
_NAME_ALONE = re.compile(
    r"""(?P<assigned> [^:]* [^:\s] ) \s* :=
      | (?! [DTS]_?[a-z]? \s* : | theta \s* : )  # an operator with Maple's closing mark
        (?P<label> \w [\w./-]* ) \s* :""",
    re.X,
)
_CONDITION = re.compile(r"^(?i:for|if|when)\s|\bmod(?:ulo)?\s|\bassuming\s")  # says when an equation holds
_UNKNOWNS = ("X", "Y", "E", "H")  # before an equals sign, these begin an equation and are no labels


def name_alone(text: str) -> str | None:
    """The name, if the text is only that, with ``:`` or ``:=``."""
    match = _NAME_ALONE.fullmatch(text)
    return match and (match["assigned"] or match["label"])


def _is_assigned_name(left: str, label: Label | None) -> bool:
    """Whether what stands before ``:=`` is a name, and not the left side of an equation such as a(n) := n*a(n-1)."""
    if re.fullmatch(r"[\w./-]+[0-9]", left):
        return True
    return not label.doubt if label else not re.search(r"[-+*'(\[]|_[A-Za-z{]", left)


def split_name(line: int | None, text: str) -> Entry:
    """The entry with the name that stands before it. A doubtful label stays, so that the parser warns of it."""
    if (quoted := QUOTED_LABEL.match(text)) and quoted.end() < len(text):
        return Entry(line, quoted["single"] or quoted["double"], text[quoted.end() :])
    if match := _AFTER_A_NUMBER.fullmatch(text):
        return Entry(line, match["name"], match["text"])
    label = label_of(text)
    if match := _AFTER_COLON.fullmatch(text):
        if match["is_assignment"] and not _is_assigned_name(match["name"], label):
            return Entry(line, None, text)
        if match["is_assignment"] or not _CONDITION.search(match["name"]):
            return Entry(line, match["name"], match["text"])
    elif match := _AFTER_TAB.fullmatch(text):
        return Entry(line, match["name"], match["text"])
    if label is None or label.doubt or label.name in _UNKNOWNS or "'" in text or not text[label.end :].strip("0;:. "):
        return Entry(line, None, text)
    is_singulars = text.startswith(("poly ", "ideal "))  # the parser needs that sign of the notation
    return Entry(line, label.name, text if is_singulars else text[label.end :].lstrip())

"""The tokens into which every notation cuts a text, and their brackets.

A ``Token`` remembers where it stood. No name has a meaning yet. A ``Group`` is a pair of brackets with what they hold,
so that a rule can treat it as one item.

EXAMPLES::

    sage: from ore_integral.text.notations.choice import tokenize
    sage: from ore_integral.text.source import Source
    sage: [token.kind for token in tokenize(Source("x²y″"))]
    ['name', '^', 'integer', 'name', 'prime']
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from .source import InexactError, ParseError

__all__ = ["InexactError", "ParseError"]  # saved errors name this module


class Token(NamedTuple):
    """
    ``kind`` is a symbol itself, or one of these:

    - ``integer``, ``float``, ``name``; ``word``, a name that LaTeX or Greek has marked as one whole;
    - ``constant`` and ``call``, with the name of the number or of the function;
    - ``prime``, the ``order``-th derivative of what stands before it, by ``text`` if that is not empty;
    - ``leibniz``, the ``order``-th power of d/d``text``; ``differential``, an upright d;
    - ``integral`` and ``sum``, the signs; ``_``, before the bracket of a subscript;
    - ``error``, where ``text`` is the reason. It counts only if this part of the text is used.

    The bracket that a LaTeX fraction opens has the ``order`` 1. The module ``roles`` replaces the names by further
    kinds. There, a ``word`` becomes a ``name`` of ``order`` 1.
    """

    kind: str
    text: str
    position: int
    order: int = 0


BRACKETS = {"(": ")", "[": "]", "{": "}"}
CLOSING = frozenset(BRACKETS.values())
DEPTH = dict.fromkeys(BRACKETS, 1) | dict.fromkeys(CLOSING, -1)  # how each token changes the depth of brackets
BRACES = {"{": 1, "}": -1}  # and how a character changes that of braces
NAMES = ("name", "word")
LOST_POWER = "a number touches what stands before it, so a power sign may be lost; write ^ or *"


class Group(NamedTuple):
    """The ``items`` between two brackets. Its ``kind`` is ``()``, ``[]`` or ``{}``."""

    opening: Token
    items: list[Item]
    closing: Token

    @property
    def kind(self) -> str:
        return self.opening.kind + self.closing.kind

    @property
    def text(self) -> str:
        return self.kind

    @property
    def position(self) -> int:
        return self.opening.position


Item = Token | Group
AnyItem = TypeVar("AnyItem", bound=Item)


def sign(kind: str, position: int) -> Token:
    """A sign that a rule puts in."""
    return Token(kind, kind, position)


def bracketed(items: Iterable[Item], position: int) -> Group:
    """The items in round brackets that a rule puts in."""
    return Group(sign("(", position), list(items), sign(")", position))


def called(name: str, arguments: Sequence[Sequence[Item]], position: int) -> list[Item]:
    """The call of a function that a rule puts in."""
    return [Token("call", name, position), bracketed(joined(arguments), position)]


def flat(items: Sequence[Item]) -> Iterator[Token]:
    """The tokens of the items, in their order."""
    waiting = [iter(items)]
    while waiting:
        for item in waiting[-1]:
            if isinstance(item, Group):
                yield item.opening
                waiting += [iter([item.closing]), iter(item.items)]
                break
            yield item
        else:
            waiting.pop()


def grouped(tokens: Sequence[Token], rule: Callable[[list[Item]], list[Item]] = list) -> list[Item]:
    """The items of a text. The rule is applied to those in each bracket, the innermost first, and then to these."""
    partner = partners(tokens)
    levels: list[list[Item]] = [[]]
    for k, token in enumerate(tokens):
        if k not in partner:
            levels[-1].append(token)
        elif partner[k] > k:
            levels.append([])
        else:
            inside = rule(levels.pop())
            levels[-1].append(Group(tokens[partner[k]], inside, token))
    return rule(levels[0])


def regrouped(tokens: Sequence[Token], rule: Callable[[list[Item]], list[Item]]) -> list[Token]:
    """The tokens after the rule has been applied in that way."""
    return list(flat(grouped(tokens, rule)))


def first_of_each(tokens: Sequence[Token], kinds: Container[str] = NAMES) -> dict[str, Token]:
    """For each name, the token in which it first occurs. Only tokens of these ``kinds`` count."""
    return {token.text: token for token in reversed(tokens) if token.kind in kinds}


def partners(tokens: Sequence[Token]) -> dict[int, int]:
    """For each bracket that has one, the index of the other."""
    result, opened = {}, []
    for k, t in enumerate(tokens):
        if t.kind in BRACKETS:
            opened.append(k)
        elif t.kind in CLOSING and opened and BRACKETS[tokens[opened[-1]].kind] == t.kind:
            result[k] = opened.pop()
            result[result[k]] = k
    return result


def split(items: Sequence[AnyItem], separators: Container[str] = (",",)) -> list[list[AnyItem]]:
    """The parts between the commas, or other ``separators``, outside all brackets."""
    parts, start, depth = [], 0, 0
    for k, item in enumerate(items):
        kind = item.kind
        depth += DEPTH.get(kind, 0)
        if depth == 0 and kind in separators:
            parts.append(list(items[start:k]))
            start = k + 1
    return [*parts, list(items[start:])]


def between_commas(text: str) -> list[str]:
    """The parts of a text. A comma in square brackets separates nothing, so Subscript[x, 1] is one part."""
    return re.split(r",(?![^\[\]]*\])", text)


def joined(parts: Sequence[Sequence[AnyItem]]) -> list[AnyItem | Token]:
    """The parts with commas between them."""
    items: list[AnyItem | Token] = []
    for part in parts:
        items.append(sign(",", part[0].position if part else 0))
        items += part
    return items[1:]

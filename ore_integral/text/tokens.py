"""From pasted text to tokens that remember where they stood. No name has a meaning yet.

It takes a ``Source``, and gives a list of ``Token``. Fractions, roots and Leibniz's derivatives come out as brackets.

EXAMPLES::

    sage: from ore_integral.text.source import Source
    sage: from ore_integral.text.tokens import tokenize
    sage: [token.kind for token in tokenize(Source("x²y″"))]
    ['name', '^', 'integer', 'name', 'prime']
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from .letters import (
    FONT,
    GREEK_LETTER,
    LETTER,
    ON_THE_LINE,
    POWER,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    exponent_in,
    spelled,
    subscripted,
)
from .pasted import leibniz
from .source import InexactError, ParseError, Source

__all__ = ["InexactError", "ParseError"]  # saved errors name this module


class Token(NamedTuple):
    """
    ``kind`` is a symbol itself, or one of these:

    - ``integer``, ``float``, ``name``; ``word``, a name that LaTeX or Greek has marked as one whole;
    - ``prime``, the ``order``-th derivative of what stands before it, by ``text`` if that is not empty;
    - ``leibniz``, the ``order``-th power of d/d``text``;
    - ``root``, of this ``order``, of the bracket after it; ``_``, before the bracket of a subscript;
    - ``error``, where ``text`` is the reason. It counts only if this part of the text is used.

    The module ``roles`` replaces the names by further kinds. There, a ``word`` becomes a ``name`` of ``order`` 1.
    """

    kind: str
    text: str
    position: int
    order: int = 0


BRACKETS = {"(": ")", "[": "]", "{": "}"}
CLOSING = frozenset(BRACKETS.values())
NAMES = ("name", "word")
LOST_POWER = "a number touches what stands before it, so a power sign may be lost; write ^ or *"

_PRIMES = {"'": 1, '"': 2, "\u2033": 2, "\u2034": 3, "\u2057": 4}
_SUBSCRIPT = (
    rf"_\{{\s*(?:[A-Za-z0-9]+|{GREEK_LETTER})\s*\}}|_(?:[A-Za-z0-9]+|{GREEK_LETTER})|(?<=_)\{{\s*(?:[A-Za-z0-9]+|{GREEK_LETTER})\s*\}}"
    rf"|(?<=_)(?:{GREEK_LETTER})|[{SUBSCRIPTS}]+"
)
_SKIPPED_LATEX = (
    r"%[^\r\n]*|[$&~]|\\\\(?:\[[0-9.]+(?:pt|mm|ex|em)\])?|\\[,;!: ()\]*]|\\\[(?![A-Z][A-Za-z]+\])|\{\}"
    r"|\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\.?|\\(?:q?quad|mathop|rm|sf|displaystyle|textstyle|nonumber|notag)(?![A-Za-z])"
    r"|\\(?:begin|end|label|tag|hspace)\s*\{[^{}]*\}"
)
_TOKENS = rf"""(?P<float>(?:[0-9]+\.(?![A-Za-z]{{4}})[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)
    |(?P<integer>[0-9]+)
    |(?P<derivation>(?:[\u2202\u03b8]|\\(?:partial|(?:var)?[tT]heta)(?![A-Za-z])|D(?={POWER}_))
        (?:(?P<early>{POWER})?(?P<by>_{LETTER}|{_SUBSCRIPT})(?<![0-9])|(?<=\u2202)(?P<touching>[A-Za-z])(?![A-Za-z]))?)
    |(?P<name>(?P<stem>NAME)(?P<index>{_SUBSCRIPT})?)
    |(?P<word>(?P<whole>{GREEK_LETTER}|\\\[[A-Z][A-Za-z]+\]|{FONT}\s*(?:\{{\s*[A-Za-z](?:[A-Za-z0-9]|\\_)*\s*\}}|[A-Za-z]))
        (?P<mark>{_SUBSCRIPT})?)
    |(?P<prime>[{"".join(_PRIMES)}]+|\^\s*\{{(?:\s*\\prime)+\s*\}}|\^\\prime
        |\^\s*\{{\s*(?:\\left)?\(\s*(?P<count>[0-9]{{1,18}})\s*(?:\\right)?\)\s*\}}
        |\u207d(?P<raised>[{SUPERSCRIPTS}]{{1,18}})\u207e)
    |(?P<symbol>\*\*|:=|==|@@|>=|`\$`|\\[{{}}]|\\(?:cdot|times|ast|over|approx|geq?)(?![A-Za-z])
        |[-+*/^()\[\]{{}},$=;:._>\u2265])
    |(?P<superscript>\u207b?[{SUPERSCRIPTS}]+)
    |(?P<dotted>\\(?P<dots>d{{1,4}})ot\s*(?:\{{\s*(?P<braced>{LETTER})\s*\}}|(?P<under>{LETTER})))
    |(?P<command>\\(?:[cdit]?frac|sqrt(?:\s*\[\s*(?P<degree>[0-9]{{1,18}})\s*\])?)(?![A-Za-z])|\u221a)
    |(?P<other>\\[A-Za-z]+|[\s\S])"""
_SKIPPED = r"\s+|\#[^\r\n]*|\(\*(?!\*)[^*]*\*\)"
_PLAIN_TOKEN = re.compile(rf"(?P<space>{_SKIPPED})|" + _TOKENS.replace("NAME", "[A-Za-z][A-Za-z0-9_]*"), re.X)
# In LaTeX a digit is no part of a name, and a subscript without braces is one character.
_LATEX_TOKEN = re.compile(
    rf"(?P<space>{_SKIPPED}|{_SKIPPED_LATEX})|"
    + _TOKENS.replace("NAME", "[A-Za-z]+").replace("|_(?:[A-Za-z0-9]+|", "|_(?:[0-9]+|[A-Za-z]|"),
    re.X,
)
_ONE_CHARACTER = re.compile(rf"\s*([0-9]|{LETTER})")
_RADICAND = re.compile(rf"\s*([0-9]+(?![.0-9])|{LETTER}(?![A-Za-z0-9_]))")
_SYMBOLS = {"**": "^", "==": "=", "`$`": "$", r"\{": "{", r"\}": "}", r"\cdot": "*", r"\times": "*"}
_SYMBOLS |= dict.fromkeys([">=", r"\ge", r"\geq", "\u2265"], ">")
_SYMBOLS |= {r"\ast": "*"}
_ENDS_OPERAND = CLOSING | {"name", "word", "prime", "leibniz", "integer"}


def _fraction_as_primes(source: Source, found: leibniz.Derivative, start: int) -> list[Token]:
    """d/dx is one token, and dy/dx is (y) with a prime."""
    if found.fault:
        return [Token("error", found.fault, start)]
    if not found.function:
        return [Token("leibniz", found.variable, start, found.order)]
    function, last = Source(found.function), found.end - 1
    function.is_latex |= source.is_latex or len(found.function) <= 3
    inner = [token._replace(position=start) for token in tokenize(function)]
    return [Token("(", "(", start), *inner, Token(")", ")", last), Token("prime", found.variable, last, found.order)]


def _simple(match: re.Match[str]) -> list[Token]:
    """The tokens of a match that does not depend on its neighbours."""
    kind, word, at = str(match.lastgroup), match[0], match.start()
    if kind == "word" and re.fullmatch(r"\\mathrm\s*\{\s*[de]\s*\}", word):
        meaning = "a derivative that cannot be read" if "d" in word else "Euler's number, which is no parameter"
        return [Token("error", f"{word} stands for {meaning}", at)]
    if kind == "word" and re.fullmatch(r"\\mathrm\s*\{\s*i\s*\}", word):
        return [Token("word", "I", at)]
    if kind == "word":
        return [Token("word", subscripted(spelled(match["whole"]), match["mark"]), at)]
    if kind == "derivation":
        by = match["by"] or match["touching"]
        name = subscripted("theta" if re.match(r"\u03b8|\\(?:var)?[tT]heta", word) else "D", by)
        order = exponent_in(match["early"])
        if re.fullmatch(r"D_([a-z])\1+", name) and not match["early"] and not word.startswith("D"):  # as in d_{xx}
            name, order = name[:3], len(name) - 2
        power = [Token("^", "^", at), Token("integer", str(order), at)] if match["early"] or order > 1 else []
        return [Token("word", name, at), *power]
    if kind == "prime":
        count = match["count"] or match["raised"]
        return [Token("prime", "", at, exponent_in(count) if count else sum(_PRIMES.get(c, c == "\\") for c in word))]
    if kind == "superscript":
        sign = [Token("-", "-", at)] if word[0] == "\u207b" else []
        return [Token("^", "^", at), *sign, Token("integer", word.lstrip("\u207b").translate(ON_THE_LINE), at)]
    if kind == "dotted":
        name = spelled(match["braced"] or match["under"])
        return [Token("word", name, at), Token("prime", ".", at, len(match["dots"]))]
    if kind == "other" and len(word) > 1:
        if word[1:] in ("sin", "cos", "tan", "exp", "log", "ln"):
            return [Token("word", word[1:], at)]
        return [Token("error", f"the command {word} has no meaning here", at)]
    if kind == "other":
        return [Token("error", f"the character {word!r} has no meaning here", at)]
    return [Token(kind, word, at)]


def tokenize(source: Source) -> list[Token]:
    """The tokens of a text, in time linear in its length."""
    text, position = source.text, 0
    next_match = (_LATEX_TOKEN if source.is_latex else _PLAIN_TOKEN).match
    has_leibniz = bool(leibniz.MAY_OCCUR.search(text))
    tokens: list[Token] = []
    operand_end, depth = -1, 0
    commands: list[list[int]] = []  # the open \frac and \sqrt: the depth of braces, and how many arguments are left

    def close_argument() -> None:
        commands[-1][1] -= 1
        tokens.append(Token("/", "/", position - 1) if commands[-1][1] else Token(")", ")", position - 1))
        if not commands[-1][1]:
            commands.pop()

    while position < len(text):
        if commands and commands[-1][0] == depth and (short := _ONE_CHARACTER.match(text, position)):
            kind = "integer" if short[1].isdigit() else "word"
            tokens.append(Token(kind, spelled(short[1]), short.start(1)))
            position = short.end()
            close_argument()
            operand_end = position if tokens[-1].kind == ")" else -1
            continue
        may_be_fraction = has_leibniz and leibniz.MAY_START.match(text, position)
        if may_be_fraction and (found := leibniz.derivative_at(text, position)):
            tokens += _fraction_as_primes(source, found, position)
            position = operand_end = found.end
            if commands and commands[-1][0] == depth:  # it was {dy \over dx}, as the argument of a command
                close_argument()
            continue
        match = next_match(text, position)
        assert match is not None  # the last alternative takes any character
        start = position
        position = match.end()
        kind = str(match.lastgroup)
        word = match[0]
        if kind == "space":
            continue
        if commands and commands[-1][0] == depth and word != "{":
            tokens.append(Token("error", "expected the argument of a LaTeX command, in braces", start))
            commands.pop()
        if kind == "symbol":
            is_stray = word == "_" and start != operand_end and not (source.is_latex and tokens)
            tokens.append(
                Token("error", "the character '_' has no meaning here", start)
                if is_stray
                else Token(_SYMBOLS.get(word, word), word, start)
            )
            depth += (word == "{") - (word == "}")
            if word == "}" and commands and commands[-1][0] == depth:
                close_argument()
        elif kind == "name":
            if word.endswith("_") and text.startswith(("{", "("), position):  # a_{n+1} or a_(n+1)
                tokens += [Token("name", word[:-1], start), Token("_", "_", position - 1)]
            else:
                tokens.append(Token("name", subscripted(match["stem"], match["index"]), start))
        elif kind == "integer":
            tokens.append(Token("error", LOST_POWER, start) if start == operand_end else Token(kind, word, start))
        elif word == "\u221a":  # unlike LaTeX's \sqrt, this sign covers a whole number
            tokens.append(Token("root", word, start, 2))
            if radicand := _RADICAND.match(text, position):
                position = radicand.end()
                inner = Token("integer" if radicand[1].isdigit() else "word", spelled(radicand[1]), radicand.start(1))
                tokens += [Token("(", "(", start), inner, Token(")", ")", position - 1)]
                if text[position : position + 1].isalpha():
                    source.doubt(position, "the root is taken to end before this factor; write brackets")
            elif not text[position : position + 20].lstrip().startswith(("(", "{")):
                tokens.append(Token("error", "expected a number, a letter or a bracket after the root", start))
        elif kind == "command":
            is_root = "frac" not in word
            tokens += [Token("root", word, start, int(match["degree"] or 2))] * is_root + [Token("(", "(", start)]
            commands.append([depth, 1 if is_root else 2])
        else:
            tokens += _simple(match)
        operand_end = position if tokens[-1].kind in _ENDS_OPERAND else -1
    return tokens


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


def split(tokens: Sequence[Token]) -> list[list[Token]]:
    """The parts between the commas outside all brackets."""
    parts, start, depth = [], 0, 0
    for k, t in enumerate(tokens):
        depth += (t.kind in BRACKETS) - (t.kind in CLOSING)
        if t.kind == "," and depth == 0:
            parts.append(list(tokens[start:k]))
            start = k + 1
    return [*parts, list(tokens[start:])]

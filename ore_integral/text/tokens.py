"""From pasted text to tokens that remember where they stood. No name has a meaning yet."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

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

    The module ``roles`` replaces the names by further kinds.
    """

    kind: str
    text: str
    position: int
    order: int = 0


BRACKETS = {"(": ")", "[": "]", "{": "}"}
CLOSING = frozenset(BRACKETS.values())
GREEK = frozenset(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon "  # noqa: SIM905
    "phi chi psi omega".split()
)
LOST_POWER = "a number touches what stands before it, so a power sign may be lost; write ^ or *"

_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_SUBSCRIPTS = "\u2080\u2081\u2082\u2083\u2084\u2085\u2086\u2087\u2088\u2089\u2093\u209c\u2099"
_PLAIN = str.maketrans(_SUPERSCRIPTS + _SUBSCRIPTS, "0123456789" * 2 + "xtn")
_PRIMES = {"'": 1, '"': 2, "\u2033": 2, "\u2034": 3, "\u2057": 4}

_LETTERS = "|".join(sorted({*GREEK, *(name.capitalize() for name in GREEK), "ell", "hbar"}))
_GREEK = rf"[\u0391-\u03a9\u03b1-\u03c9]|\\(?:var)?(?:{_LETTERS})(?![A-Za-z])"
_FONT = r"\\(?:math(?:rm|it|cal|bf|sf|scr|frak)|operatorname|text(?:rm|it)?)"
_SPACE = r"(?:\s|\\[,;!: ])*"
_LETTER = rf"(?:[A-Za-z]|{_GREEK})"
_SUBSCRIPT = (
    rf"_\{{\s*(?:[A-Za-z0-9]+|{_GREEK})\s*\}}|_(?:[A-Za-z0-9]+|{_GREEK})|(?<=_)\{{\s*(?:[A-Za-z0-9]+|{_GREEK})\s*\}}"
    rf"|(?<=_)(?:{_GREEK})|[{_SUBSCRIPTS}]+"
)
_POWER = rf"(?:(?:\^|\*\*)\s*(?:[0-9]{{1,18}}|\{{\s*[0-9]{{1,18}}\s*\}})|[{_SUPERSCRIPTS}]{{1,18}})"
_D = rf"(?:d|\u2202|\\partial(?![A-Za-z])|\\dd(?![A-Za-z])|{_FONT}\s*(?:\{{d\}}|d)|\{{\\rm\s+d\}})"
_INDEXED = rf"{_LETTER}(?:_?[0-9]|_\{{[0-9]\}})?"
_TOP = (
    rf"{_D}(?P<top>{_POWER})?{_SPACE}(?:(?P<function>{_INDEXED})"
    rf"(?:\s*(?:\\left\s*)?\(\s*(?P<argument>{_LETTER})\s*(?:\\right\s*)?\))?)?"
)
_BOTTOM = rf"{_D}{_SPACE}(?P<variable>{_LETTER})(?P<bottom>{_POWER})?"
_LEIBNIZ = [
    re.compile(pattern)
    for pattern in (
        rf"\\[dt]?frac\s*\{{\s*{_TOP}\s*\}}\s*\{{\s*{_BOTTOM}\s*\}}",
        rf"\{{\s*{_TOP}\s*\\over\s*{_BOTTOM}\s*\}}",
        rf"\(\s*{_TOP}\s*\)\s*/\s*\(\s*{_BOTTOM}\s*\)",
        rf"{_TOP}\s*/\s*\(\s*{_BOTTOM}\s*\)",
        rf"{_TOP}\s*/\s*{_BOTTOM}(?(bottom)|(?![A-Za-z0-9_]))(?![0-9])(?!\s*(?:\^|\*\*))",
    )
]
_MAY_BE_LEIBNIZ = re.compile(r"[({]?\s*[d\u2202\\{]")

_SKIPPED_LATEX = (
    r"%[^\r\n]*|[$&~]|\\\\(?:\[[0-9.]+(?:pt|mm|ex|em)\])?|\\[,;!: ()\]]|\\\[(?![A-Z][A-Za-z]+\])|\{\}"
    r"|\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\.?|\\(?:q?quad|displaystyle|textstyle|nonumber|notag)(?![A-Za-z])"
    r"|\\(?:begin|end|label|tag|hspace)\s*\{[^{}]*\}"
)
_TOKENS = rf"""(?P<float>(?:[0-9]+\.(?![A-Za-z]{{4}})[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)
    |(?P<integer>[0-9]+)
    |(?P<derivation>(?:[\u2202\u03b8]|\\(?:partial|(?:var)?[tT]heta)(?![A-Za-z])|D(?={_POWER}_))
        (?:(?P<early>{_POWER})?(?P<by>_{_LETTER}|{_SUBSCRIPT})(?<![0-9])|(?<=\u2202)(?P<touching>[A-Za-z])(?![A-Za-z]))?)
    |(?P<name>(?P<stem>NAME)(?P<index>{_SUBSCRIPT})?)
    |(?P<word>(?P<whole>{_GREEK}|\\\[[A-Z][A-Za-z]+\]|{_FONT}\s*(?:\{{\s*[A-Za-z](?:[A-Za-z0-9]|\\_)*\s*\}}|[A-Za-z]))
        (?P<mark>{_SUBSCRIPT})?)
    |(?P<prime>[{"".join(_PRIMES)}]+|\^\s*\{{(?:\s*\\prime)+\s*\}}|\^\\prime
        |\^\s*\{{\s*(?:\\left)?\(\s*(?P<count>[0-9]{{1,18}})\s*(?:\\right)?\)\s*\}}
        |\u207d(?P<raised>[{_SUPERSCRIPTS}]{{1,18}})\u207e)
    |(?P<symbol>\*\*|:=|==|@@|>=|`\$`|\\[{{}}]|\\(?:cdot|times|over|approx|geq?)(?![A-Za-z])
        |[-+*/^()\[\]{{}},$=;:._>\u2265])
    |(?P<superscript>\u207b?[{_SUPERSCRIPTS}]+)
    |(?P<dotted>\\(?P<dots>d{{1,4}})ot\s*(?:\{{\s*(?P<braced>{_LETTER})\s*\}}|(?P<under>{_LETTER})))
    |(?P<command>\\(?:[dt]?frac|sqrt(?:\s*\[\s*(?P<degree>[0-9]{{1,18}})\s*\])?)(?![A-Za-z])|\u221a)
    |(?P<other>\\[A-Za-z]+|[\s\S])"""
_SKIPPED = r"\s+|\#[^\r\n]*|\(\*(?!\*)[^*]*\*\)"
_PLAIN_TOKEN = re.compile(rf"(?P<space>{_SKIPPED})|" + _TOKENS.replace("NAME", "[A-Za-z][A-Za-z0-9_]*"), re.X)
# In LaTeX a digit is no part of a name, and a subscript without braces is one character.
_LATEX_TOKEN = re.compile(
    rf"(?P<space>{_SKIPPED}|{_SKIPPED_LATEX})|"
    + _TOKENS.replace("NAME", "[A-Za-z]+").replace("|_(?:[A-Za-z0-9]+|", "|_(?:[0-9]+|[A-Za-z]|"),
    re.X,
)
_ONE_CHARACTER = re.compile(rf"\s*([0-9]|{_LETTER})")
_SYMBOLS = {"**": "^", "==": "=", "`$`": "$", r"\{": "{", r"\}": "}", r"\cdot": "*", r"\times": "*"}
_SYMBOLS |= dict.fromkeys([">=", r"\ge", r"\geq", "\u2265"], ">")
_ENDS_OPERAND = CLOSING | {"name", "word", "prime", "leibniz", "integer"}


def spelled(word: str) -> str:
    """The ASCII name of a letter, as Greek, LaTeX or Mathematica writes it."""
    if len(word) == 1 and not word.isascii():
        *_, case, _, name = unicodedata.name(word, "no such name").replace("FINAL ", "").split()
        name = name.lower().replace("lamda", "lambda")
        return name.capitalize() if case == "CAPITAL" else name
    if word.startswith("\\["):
        name = word[2:-1].removeprefix("Formal").removeprefix("Curly")
        return name.removeprefix("Capital") if name.startswith("Capital") else name.lower()
    return re.sub(rf"{_FONT}|\\(?:var)?|[{{}}\s]", "", word)


def _count(power: str | None) -> int:
    return int(re.sub(r"\D", "", power.translate(_PLAIN))) if power else 1


def _subscripted(stem: str, index: str | None) -> str:
    """``m_{1}`` is ``m1``, which is what Sage typesets so."""
    index = spelled(index.translate(_PLAIN).strip("_{} ")) if index else ""
    return stem.rstrip("_") + ("" if index.isdigit() else "_") + index if index else stem


def _leibniz(match: re.Match[str]) -> list[Token]:
    start, order, variable = match.start(), _count(match["top"]), spelled(match["variable"])
    if order != _count(match["bottom"]):
        return [Token("error", "the orders above and below differ in this derivative", start)]
    if not match["function"]:
        return [Token("leibniz", variable, start, order)]
    letter, index = re.fullmatch(r"(.*?)(_?\{?[0-9]\}?)?", match["function"]).groups()  # type: ignore[union-attr]
    inner = [Token("word", _subscripted(spelled(letter), index), match.start("function"))]
    if match["argument"]:
        at = match.start("argument")
        inner += [Token("(", "(", at), Token("word", spelled(match["argument"]), at), Token(")", ")", at)]
    end = match.end() - 1
    return [Token("(", "(", start), *inner, Token(")", ")", end), Token("prime", variable, end, order)]


def _simple(match: re.Match[str]) -> list[Token]:
    """The tokens of a match that does not depend on its neighbours."""
    kind, word, at = str(match.lastgroup), match[0], match.start()
    if kind == "word":
        return [Token("word", _subscripted(spelled(match["whole"]), match["mark"]), at)]
    if kind == "derivation":
        by = match["by"] or match["touching"]
        name = _subscripted("theta" if re.match(r"\u03b8|\\(?:var)?[tT]heta", word) else "D", by)
        power = [Token("^", "^", at), Token("integer", str(_count(match["early"])), at)] if match["early"] else []
        return [Token("word", name, at), *power]
    if kind == "prime":
        count = match["count"] or match["raised"]
        return [Token("prime", "", at, _count(count) if count else sum(_PRIMES.get(c, c == "\\") for c in word))]
    if kind == "superscript":
        sign = [Token("-", "-", at)] if word[0] == "\u207b" else []
        return [Token("^", "^", at), *sign, Token("integer", word.lstrip("\u207b").translate(_PLAIN), at)]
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
    text, position = source.text, 0
    next_match = (_LATEX_TOKEN if source.is_latex else _PLAIN_TOKEN).match
    has_leibniz = bool(re.search(r"(?:/\s*\(?|\}\s*\{|\\over)\s*[d\u2202\\{]", text))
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
            continue
        if has_leibniz and _MAY_BE_LEIBNIZ.match(text, position):
            found = next(filter(None, (pattern.match(text, position) for pattern in _LEIBNIZ)), None)
            if found:
                tokens += _leibniz(found)
                position = operand_end = found.end()
                continue
        match = next_match(text, position)
        assert match is not None  # the last alternative takes any character
        start, position, kind, word = position, match.end(), str(match.lastgroup), match[0]
        if kind == "space":
            continue
        if commands and commands[-1][0] == depth and word != "{":
            tokens.append(Token("error", "expected the argument of a LaTeX command, in braces", start))
            commands.pop()
        if kind == "symbol":
            is_stray = word == "_" and start != operand_end
            tokens.append(
                Token("error", "the character '_' has no meaning here", start)
                if is_stray
                else Token(_SYMBOLS.get(word, word), word, start)
            )
            depth += (word == "{") - (word == "}")
            if word == "}" and commands and commands[-1][0] == depth:
                close_argument()
        elif kind == "name":
            if word.endswith("_") and text.startswith("{", position):  # a_{n+1}
                tokens += [Token("name", word[:-1], start), Token("_", "_", position - 1)]
            else:
                tokens.append(Token("name", _subscripted(match["stem"], match["index"]), start))
        elif kind == "integer":
            tokens.append(Token("error", LOST_POWER, start) if start == operand_end else Token(kind, word, start))
        elif kind == "command":
            is_root = "frac" not in word
            tokens += [Token("root", word, start, int(match["degree"] or 2))] * is_root
            if word != "\u221a" or not text.startswith("(", position):
                tokens.append(Token("(", "(", start))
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

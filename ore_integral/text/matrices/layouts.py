r"""The layouts of a matrix that are not nested lists, rewritten as those.

It takes a ``Source``, and gives one in which the matrix is a list of rows with commas. Comments and Mathematica's
``Print`` become spaces, so that positions in messages stay right wherever the layout allows it.

EXAMPLES::

    sage: from ore_integral.text.matrices.layouts import with_plain_layout
    sage: from ore_integral.text.source import Source
    sage: with_plain_layout(Source("[x + 1    -1]\n[    0   1/x]"))[0].text
    '[[x + 1, -1], [0, 1/x]]'
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...runtime.limit import enforce
from ..notations.choice import notation_of
from ..pasted.scanning import LINE_BREAK
from ..source import Source
from ..tokens import between_commas

_STRING = r'"(?:[^"\\]|\\.)*"'
_IGNORED = re.compile(rf"\bPrint\[\s*{_STRING}\s*\];?|//\s*(?:MatrixForm|InputForm)|\b(?:Out|In)\[[0-9]+\]:?=", re.S)
_LATEX_MATRIX = re.compile(
    r"(?P<opening>(?:\\left|\\[bB]igg?l?)?\s*[(\[]\s*)?"
    r"\\begin\s*\{(?:[pbB]?(?:small)?matrix\*?\}(?:\[[lcr|]+\])?|array\}(?:\[[tcb]\])?\s*\{(?:[^{}]|\{[^{}]*\})*\})"
    r"(?P<body>(?:(?!\\begin|\\end).)*)\\end\s*\{[\w*]+\}"
    r"(?(opening)\s*(?:\\right|\\[bB]igg?r?)?\s*[)\]])",  # a lone bracket belongs to a sum round the matrix
    re.S,
)
_LATEX_SPACING = r"\\(?:[\[\](),;:! \\]|q?quad|displaystyle|(?:begin|end|label|tag)\{[^{}]*\})|[$&]"
_BETWEEN_LATEX_MATRICES = re.compile(rf"{_LATEX_SPACING}|[.,;]")
_LATEX_LEFT_SIDE = re.compile(  # such as M =, \hat{A}_{x} = or A(x, \epsilon) =
    r"(?:(?P<name>(?:[A-Za-z][A-Za-z0-9]*|\\[A-Za-z]+(?:\s*\{\\?\w+\})?)(?:_(?:\\?\w+|\{[\w\\{}]+\}))?)"
    r"\s*(?:(?:\\left)?\([\w\s\\]+\))?\s*:?=)?"
)
_ROW_DECORATION = re.compile(r"\\(?:hline|hdashline|noalign\s*\{[^{}]*\})|(?<!\\)%[^\n]*")
_MATLAB = re.compile(
    r"\s*(?:syms\b[^;\n]*[;\n]\s*)?(?:\w+\s*:?=\s*)?(?:sym\s*\(\s*)?\[([^\[\]]*)\](?:\s*\))?\s*[;:]?\s*"
)
_ALIAS = re.compile(r"\(\* (\w+) stands for (\w+) \*\)")
_STARTS_AS_MATRIX = re.compile(
    r"\s*(?:%%MatrixMarket|Print\[|(?:\w+(?:\[[0-9]+\])?\s*:?=\s*)?(?:Root\[|\{\s*\{|\[\s*\[|<\s*[|<]|\{\s*\w+\s*->|\[[^\[\]]*;[^\[\]]*\]\W*$"
    r"|\[?(?:\w+\.)?\w*(?:[Mm]atrix(?:Form)?|SparseArray)\s*[(\[]))"
)
_HAS_DERIVATION = re.compile(r"['\u2032\u2202\u03b8]|\b(?:[DS]_?[a-z]|D|theta|diff|Derivative)\b|_\{|\\frac|\\partial")
_DERIVATIVE = re.compile(
    r"'\s*[\[(=]|\b(?:D|[dD]iff|[dD]erivative)\s*[\[(]|\\partial|\\frac\s*\{\s*(?:d|\\mathrm\{d)[^{}]*\}*[^{}]*\}\s*\{\s*(?:d|\\mathrm\{d)|\bD@@"
)
_QUOTED_ENTRY = re.compile(r'([\[{,]\s*)"((?:[\w()^*/+-]| ?[-+] )+)"(?=\s*[,\]}])')  # as JSON has it
_ANGLE_BRACKETS = re.compile(r"<\s*<[^<>]*>(?:\s*[,|]\s*<[^<>]*>)*\s*>|<([^<>|]*;[^<>|]*)>")
_MATLAB_BRACKETS = re.compile(r"\[[^\[\]]*;[^\[\]]*\]")


def _blank(match: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", match[0])


def _without_comments(text: str) -> str:
    """Mathematica's comments nest, and may hold stars."""
    pieces, depth, done = [], 0, 0
    for mark in re.finditer(r"\(\*|\*\)", text):
        if mark[0] == "(*" and not depth:
            pieces.append(text[done : mark.start()])
            done = mark.start()
        elif mark[0] == "*)" and depth == 1:
            pieces.append(" " * (mark.end() - done))
            done = mark.end()
        depth = max(depth + (1 if mark[0] == "(*" else -1), 0)
    return "".join(pieces) + text[done:]


def is_matrix(text: str) -> bool:
    """Whether a text that may be an operator or a system is meant as a system."""
    text = re.sub(r"(?m)^#.*", "", _without_comments(text.lstrip("\ufeff")))
    if _LATEX_MATRIX.search(text) or _is_printed_by_sage(text):
        return not re.search(r"\bD_?[a-z]\b|\\int|F_", text)
    rows = _table(text, "\t") or []
    is_square = len(rows) > 1 and {len(rows)} == set(map(len, rows))
    is_table = is_square and not all(row[0].isidentifier() for row in rows)  # or these are labels of operators
    return (is_table or bool(_STARTS_AS_MATRIX.match(text))) and not _HAS_DERIVATION.search(re.sub(_STRING, "", text))


def _are_equations(text: str) -> bool:
    """Whether the text of a system has equations with derivatives, and is no association or matrix."""
    if not re.search(r"=|->|\bEq\(", text) or re.search(r'<\||->\s*[{"]|\\begin\s*\{\w*(?:matrix|array)', text):
        return False
    return bool(_DERIVATIVE.search(text))


def is_one_equation(text: str) -> bool:
    """Whether the text is one of the equations of a system, and no list of them."""
    return _are_equations(text) and len(re.findall(r"=+|\bEq\(", text)) == 1 and not re.match(r"\s*[{\[]", text)


def _nested(rows: Sequence[Sequence[str]]) -> str:
    return "[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]"


def _from_matrix_market(text: str) -> str:
    """An array lists its entries by columns; a coordinate file gives the row and the column of each."""
    header, *lines = (line.strip() for line in text.strip().splitlines())
    words, lines = header.lower().split(), [line for line in lines if line and not line.startswith("%")]
    sizes = lines[0].split() if lines else []
    is_array = words[2:3] == ["array"]
    if words[1:3] not in (["matrix", "array"], ["matrix", "coordinate"]) or words[4:] != ["general"]:
        raise ValueError("a MatrixMarket file must hold a general matrix, as an array or by coordinates")
    if len(sizes) != (2 if is_array else 3) or not all(size.isdigit() for size in sizes):
        raise ValueError("the MatrixMarket file does not state the size of its matrix")
    height, width = int(sizes[0]), int(sizes[1])
    enforce("rows", max(height, width), "the number of rows of the matrix")
    if len(lines) - 1 != (expected := height * width if is_array else int(sizes[2])):
        raise ValueError(f"the MatrixMarket file has {len(lines) - 1} entries, but states {expected}")
    rows = [["0"] * width for _ in range(height)]
    for k, line in enumerate(lines[1:]):
        match = re.fullmatch(r"([0-9]{1,9})\s+([0-9]{1,9})\s+(.+)", line)
        i, j = (k % height, k // height) if is_array else (int(match[1]) - 1, int(match[2]) - 1) if match else (-1, -1)
        if not (0 <= i < height and 0 <= j < width) or rows[i][j] != "0":
            raise ValueError(f"entry {k + 1} of the MatrixMarket file has no position of its own in the matrix")
        rows[i][j] = line if is_array or not match else match[3]
        if re.search(r"[\w)]\s+[\w(]|\s[-+]\S", rows[i][j]) and words[3] == "complex":
            raise ValueError("write a complex entry of a MatrixMarket file as a + b*I")
    return _nested(rows)


def _is_printed_by_sage(text: str) -> bool:
    lines = text.strip().splitlines()
    return len(lines) > 1 and all(re.fullmatch(r"\s*\[[^\[\],]*\]\s*", line) for line in lines)


def _entries_between_spaces(row: str) -> list[str]:
    """In Sage and MATLAB a space separates entries as a comma does, unless it is beside a sign with spaces."""
    entries, depth, done = [], 0, 0
    row = row.strip()
    for mark in re.finditer(r"[(),]|(?<=[\w)])\s+(?=[\w(]|[-+][\w(])", row):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        if not depth and mark[0] not in "()":
            entries.append(row[done : mark.start()])
            done = mark.end()
    return [*entries, row[done:]]


def _table(text: str, separator: str) -> list[list[str]] | None:
    """The cells of lines that have no brackets round them. A cell may stand in quotes."""
    if separator not in text or re.search(r"[{}=;<]|^\s*\[", text):
        return None
    lines = [line.rstrip(" \t\r") for line in text.split("\n") if line.strip() and not line.startswith("#")]
    cells = (line.split("\t") if separator == "\t" else between_commas(line) for line in lines)
    rows = [[cell.strip().strip('"') for cell in row] for row in cells]
    return rows if separator == "\t" or (len(rows) > 1 and len(rows[0]) > 1) else None


def _from_angle_brackets(body: str) -> str | None:
    """Maple's <<a | b>, <c | d>> is a column of rows, and its <<a, c> | <b, d>> a row of columns."""
    inner = re.findall(r"<([^<>]*)>", body[1:-1])
    between = set(re.sub(r"<[^<>]*>|\s", "", body[1:-1]))
    if inner and between <= {","} and not any("," in part for part in inner):
        return _nested([part.split("|") for part in inner])
    columns = [part.split(",") for part in inner]
    if inner and between <= {"|"} and len(set(map(len, columns))) == 1:
        return _nested(list(zip(*columns, strict=True)))
    return None


def _latex_rows(body: str) -> str:
    rows = re.split(rf"{LINE_BREAK}|\\cr(?![a-z])", _ROW_DECORATION.sub(" ", body))
    return _nested([row.split("&") for row in rows if row.strip()])


def _from_latex_sum(source: Source, around: Sequence[str], bodies: Sequence[str]) -> str:
    """A sum of multiples of matrices, with at most a name before it."""
    start, *others = (re.sub(_LATEX_SPACING, " ", part) for part in around)
    left, equals, first = start.rpartition("=")
    if not _LATEX_LEFT_SIDE.fullmatch(re.sub("[,;]", " ", left + equals).strip()) or any(
        "=" in part for part in others
    ):
        raise source.error(0, "expected a matrix alone or a sum of multiples, with at most a name before it")
    rest = (f" {_latex_rows(body)} {after}" for body, after in zip(bodies, others, strict=True))
    return (first + "".join(rest)).rstrip().rstrip(".,;")


def _from_latex(source: Source) -> str:
    """Each matrix with at most its name before it, and the equation of a number; or one sum of matrices."""
    parts = _LATEX_MATRIX.split(re.sub(r"(?m)\s%.*$", "", source.text))
    around, bodies, statements = parts[::3], parts[2::3], []
    *before, last = (_BETWEEN_LATEX_MATRICES.sub(" ", part).strip() for part in around)
    lefts = list(map(_LATEX_LEFT_SIDE.fullmatch, before))
    if not all(lefts) or (last and "approx" not in last):
        return _from_latex_sum(source, around, bodies)
    for left, body in zip(lefts, bodies, strict=True):
        name = re.sub(r"\\(?:math|text|bold)[a-z]+|[\\{}\s]", "", (left and left["name"]) or "")
        statements.append((r"\mathit{" + name.replace("_", r"\_") + "} = " if name else "") + _latex_rows(body))
    return "; ".join(statements) + (around[-1] if last else "")


def _from_matlab(text: str, is_stated: bool) -> str | None:
    """Rows between semicolons or on lines of their own, in one bracket; or as MATLAB shows them, each in a bracket."""
    text = re.sub(r"\.\.\.[^\n]*\n", " ", re.sub(r"%(?![a-z]).*", "", text))
    if re.fullmatch(r"(?:\s*\[[^\[\]]*\]){2,}\s*", text):
        text = re.sub(r"\]\s*\[", ";", text)
    match = _MATLAB.fullmatch(text)
    if not match:
        return f"[[{text}]]" if is_stated and "[" not in text else None
    rows = [row for row in re.split(";" if ";" in match[1] and not is_stated else "[;\n]", match[1]) if row.strip()]
    # Where commas separate the entries, a space is a product, unless MATLAB is known to have written the text.
    entries = [_entries_between_spaces(row.strip(", ")) for row in rows]
    if not is_stated and any(len(found) != len(rows) for found in entries):
        entries = [row.split(",") if "," in row else found for row, found in zip(rows, entries, strict=True)]
    return _nested(entries) if len(rows) > 1 or is_stated else None


def _from_brackets(match: re.Match[str]) -> str:
    """One matrix of Maple or MATLAB within a longer text."""
    if match[0][0] == "[":
        return _from_matlab(match[0], False) or match[0]
    if match[1]:  # Maple's <a, b; c, d>
        return _nested([[row] for row in match[1].split(";")])
    return _from_angle_brackets(match[0]) or match[0]


def _as_nested_lists(source: Source, text: str) -> str | None:
    if text.lstrip().startswith("%%MatrixMarket"):
        return _from_matrix_market(text)
    if r"\begin" in text and _LATEX_MATRIX.search(text):
        return _from_latex(source)
    if "<" in text and "<|" not in text and _ANGLE_BRACKETS.search(text):
        return _ANGLE_BRACKETS.sub(_from_brackets, text)
    if re.search(r"\{|\[\s*\[", text):
        return None
    if nested := _from_matlab(text, source.stated == "matlab"):
        return nested
    if rows := _table(text, "\t") or _table(text, ","):
        return _nested(rows)
    return _MATLAB_BRACKETS.sub(_from_brackets, text) if _MATLAB_BRACKETS.search(text) else None


def _with_commas(text: str) -> str:
    """Equations on lines of their own, with a comma for each line break between two of them."""
    if "\\" in text:  # LaTeX's lines, its alignment, and the full stop of the sentence
        text = re.sub(r"\\\\(?=(?:(?!\\\\).)*=)", ", ", text, flags=re.S)
        text = re.sub(r"\\(?:begin|end)\{[a-z]+\*?\}|\\\\|\\nonumber|(?<!&)&(?!&)", _blank, text)
        text = re.sub(r"\.(?=[\s$]*$)", " ", text)
    return re.sub(r"(?<=[^\s,;:$&=({\[*/^+-])([ \t\r]*)\n(?=\s*[^-+*/\s][^\n]*=)", r"\1,", text)


class Layout(NamedTuple):
    """The ``source`` to read, the name for each alias, and by position the ``strings``, for which a 0 stands."""

    source: Source
    aliases: dict[str, str]
    strings: dict[int, str]
    has_equations: bool


def with_plain_layout(source: Source) -> Layout:
    """The same matrices as nested lists, with their notation decided."""
    aliases, strings = dict(_ALIAS.findall(source.text)), dict[int, str]()
    text = _IGNORED.sub(_blank, _without_comments(source.text))
    if "G[" in text and re.search(r"(?m)^T(?:\[[0-9]+\])? = ", text):  # our own output, with the solution after S and T
        text = re.sub(r"(?m)^U\[[0-9, ]+\] = \{\{.*\}\};$", _blank, text)
    if has_equations := _are_equations(text):
        source.text, result = _with_commas(text), source
    elif (nested := _as_nested_lists(source, text)) is None:
        text = _QUOTED_ENTRY.sub(r"\1 \2 ", text) if '"' in text else text
        strings = {match.start(): match[0][1:-1] for match in re.finditer(_STRING, text)}
        text = re.sub(_STRING, lambda match: "0" + _blank(match)[1:], text) if strings else text
        source.text = text.replace("<|", "{ ").replace("|>", " }").replace("->", " =").replace(":>", " =")
        result = source
    else:
        result = Source(nested, source.stated, source.names)
        result.second_forms = source.second_forms
    result.is_latex = source.is_latex and bool(re.search(r"\\[a-zA-Z]", text))  # and not in a comment alone
    result.notation = notation_of(result, text)
    return Layout(result, aliases, strings, has_equations)

"""One matrix that is written out: as a list of rows, or as a call such as ``Matrix`` or ``SparseArray``.

It takes tokens, and gives those of each entry.

EXAMPLES::

    sage: from ore_integral import parse_matrix
    sage: parse_matrix("SparseArray[{{1, 1} -> 1/x, {2, 1} -> a}, {2, 2}]")
    [1/x   0]
    [  a   0]
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from ...errors import LimitExceededError
from ...runtime.limit import enforce
from ..source import Source
from ..tokens import BRACKETS, DEPTH, Token, joined, partners, sign, split

# These options of Maple say only how a matrix is stored.
_STORAGE = re.compile(
    r"datatype=(?:anything|algebraic)|storage=(?:rectangular|sparse)|order=(?:Fortran|C)_order|shape=\[\]"
)
Entries = list[list[list[Token]]]  # the tokens of each entry, row by row
_IDENTITIES = ("IdentityMatrix", "identity_matrix")
ZERO = [Token("integer", "0", 0)]


def is_list(tokens: Sequence[Token]) -> bool:
    """Whether the tokens are one pair of square brackets or braces, with what they hold."""
    if len(tokens) < 2 or tokens[0].kind not in "[{" or tokens[-1].kind != BRACKETS[tokens[0].kind]:
        return False
    depth = 0
    for token in tokens[:-1]:
        depth += DEPTH.get(token.kind, 0)
        if not depth:
            return False
    return True


def unwrapped(source: Source, tokens: list[Token]) -> list[Token]:
    """The list of rows in a call such as ``Matrix(2, 2, [[a, b], [c, d]])`` or Maxima's ``matrix([a, b], [c, d])``."""
    if not (len(tokens) > 2 and tokens[0].text in WRAPPERS and partners(tokens).get(1) == len(tokens) - 1):
        return tokens
    if tokens[0].text in _BUILDERS:
        return _nested(_BUILDERS[tokens[0].text](source, tokens[0], split(tokens[2:-1])), tokens[0].position)
    if tokens[0].text in ("Normal", "MatrixForm"):
        return unwrapped(source, tokens[2:-1])
    arguments = [part for part in split(tokens[2:-1]) if not _STORAGE.fullmatch("".join(t.text for t in part[:5]))]
    lists = [argument for argument in arguments if is_list(argument)]
    sizes = [int(part[0].text[:9]) for part in arguments if len(part) == 1 and part[0].kind == "integer"]
    opening, closing = tokens[1]._replace(kind="[", text="["), tokens[-1]._replace(kind="]", text="]")
    if lists and len(lists) == len(arguments) and not is_list(split(lists[0][1:-1])[0]):
        return [opening, *tokens[2:-1], closing]
    has_option = any(token.kind == "=" for part in arguments[:-1] for token in part)
    if len(lists) != 1 or lists[0] is not arguments[-1] or has_option:  # such as shape = symmetric
        raise source.error(tokens[0].position, f"expected {tokens[0].text}([[...], [...]]), without options")
    items = split(lists[0][1:-1])
    if sizes:
        enforce("rows", max(sizes), "the number of rows of the matrix")
    if sizes and lists[0][0].kind == "{" and [token.kind for token in items[0][:1]] in ([], ["("]):
        items = _from_positions(source, list(filter(None, items)), sizes[0], sizes[-1])
    if sizes and not is_list(items[0]) and len(items) == sizes[0] * sizes[-1]:  # the entries, row after row
        rows = [[opening, *joined(items[k : k + sizes[-1]]), closing] for k in range(0, len(items), sizes[-1])]
        return [opening, *joined(rows), closing]
    if sizes and (len(items), len(split(items[0][1:-1]))) != (sizes[0], sizes[-1]):
        raise source.error(tokens[0].position, "the matrix does not have the size that is stated")
    return lists[0]


def _from_positions(source: Source, items: Sequence[list[Token]], height: int, width: int) -> list[list[Token]]:
    """All the entries, from Maple's ``(i, j) = entry``."""
    entries = [ZERO] * (height * width)
    for item in items:
        is_entry = [token.kind for token in item[:6]] == ["(", "integer", ",", "integer", ")", "="]
        i, j = (int(token.text[:9]) for token in item[1:4:2]) if is_entry else (0, 0)
        if not (0 < i <= height and 0 < j <= width):
            raise source.error(item[0].position, "expected (row, column) = entry, within the matrix")
        entries[(i - 1) * width + j - 1] = item[6:]
    return entries


def entries_of(source: Source, rows: Sequence[list[Token]], position: int) -> Entries:
    """The tokens of each entry of a square matrix."""
    enforce("rows", len(rows), "the number of rows of the matrix")
    entries = []
    for i, row in enumerate(rows, 1):
        if not is_list(row):
            raise source.error(row[0].position if row else position, f"row {i} of the matrix is not a list of entries")
        entries.append(split(row[1:-1]) if len(row) > 2 else [])
        if len(entries[-1]) != len(entries[0]):
            reason = f"the matrix is ragged: row {i} has {len(entries[-1])} entries, and row 1 has {len(entries[0])}"
            raise source.error(row[0].position, reason)
    if not entries[0]:
        raise source.error(position, "the matrix is empty")
    if len(entries[0]) != len(entries):
        raise source.error(position, f"the matrix is not square: it has {len(entries)} rows of {len(entries[0])}")
    return entries


def _nested(entries: Entries, position: int) -> list[Token]:
    opening, closing = sign("[", position), sign("]", position)
    return [opening, *joined([[opening, *joined(row), closing] for row in entries]), closing]


def _items(tokens: Sequence[Token]) -> list[list[Token]]:
    """Those of a list; or a ``ValueError``."""
    if not is_list(tokens):
        raise ValueError
    return split(tokens[1:-1]) if len(tokens) > 2 else []


def _integer(tokens: Sequence[Token]) -> int:
    (token,) = tokens
    return int(token.text[:12])


def _integers(tokens: Sequence[Token]) -> tuple[int, ...]:
    return tuple(map(_integer, _items(tokens)))


def _filled(
    values: Sequence[tuple[tuple[int, ...], list[Token]]], sizes: Sequence[int], default: list[Token]
) -> Entries:
    """As in Mathematica, the first value for a position counts."""
    height, width = sizes
    enforce("rows", max(sizes), "the number of rows of the matrix")
    entries = [[default] * width for _ in range(height)]
    for (i, j), value in reversed(values):
        if not (0 < i <= height and 0 < j <= width):
            raise ValueError
        entries[i - 1][j - 1] = value
    return entries


def _compressed_rows(arguments: Sequence[list[Token]]) -> Entries:
    """What Mathematica saves: where each row starts, the column of each value, and the values."""
    _, sizes, default, data = arguments
    _, positions, values = _items(data)
    starts, columns = (_items(part) for part in _items(positions))
    rows = [i for i, (a, b) in enumerate(pairwise(map(_integer, starts)), 1) for _ in range(min(b - a, len(columns)))]
    pairs = zip(rows, columns, _items(values), strict=True)
    return _filled([((i, *_integers(j)), c) for i, j, c in pairs], _integers(sizes), default)


def _from_rules(arguments: Sequence[list[Token]]) -> Entries:
    """``{i, j} -> value``, or a list of positions and a list of values."""
    rules, *others = arguments
    values: list[tuple[tuple[int, ...], list[Token]]] = []
    for rule in _items(rules) if is_list(rules) else [rules]:
        left, right = split(rule, ["="])
        if is_list(_items(left)[0]):
            positions = _items(left)
            values += zip(
                map(_integers, positions), _items(right) if is_list(right) else [right] * len(positions), strict=True
            )
        else:
            values.append((_integers(left), right))
    if len(others) > 2:
        raise ValueError
    is_stated = others and others[0][0].text != "Automatic"
    sizes = _integers(others[0]) if is_stated else [max(position[k] for position, _ in values) for k in (0, 1)]
    return _filled(values, sizes, others[1] if others[1:] else ZERO)


def _sparse_array(source: Source, head: Token, arguments: Sequence[list[Token]]) -> Entries:
    try:
        if [token.text for token in arguments[0]] == ["Automatic"]:
            return _compressed_rows(arguments)
        if len(arguments) == 1 and all(token.kind != "=" for token in arguments[0]):
            return list(map(_items, _items(arguments[0])))
        return _from_rules(arguments)
    except LimitExceededError:
        raise
    except (ValueError, IndexError):
        reason = "expected SparseArray[{{row, column} -> entry, ...}, {size, size}], with numbers within that size"
        raise source.error(head.position, reason) from None


def _diagonal(source: Source, head: Token, arguments: Sequence[list[Token]]) -> Entries:
    """The identity of a size, or the matrix with a list on its diagonal."""
    is_identity, (argument, *others) = head.text in _IDENTITIES, arguments
    if others or not ([token.kind for token in argument] == ["integer"] if is_identity else is_list(argument)):
        raise source.error(head.position, f"{head.text} takes {'one number' if is_identity else 'one list'}")
    size = _integer(argument) if is_identity else len(_items(argument))
    enforce("rows", size, "the number of rows of the matrix")
    values = [[Token("integer", "1", head.position)]] * size if is_identity else _items(argument)
    return _filled([((k, k), c) for k, c in enumerate(values, 1)], (size, size), ZERO)


_BUILDERS: dict[str, Callable[[Source, Token, Sequence[list[Token]]], Entries]] = {"SparseArray": _sparse_array}
_BUILDERS |= dict.fromkeys([*_IDENTITIES, "DiagonalMatrix", "diagonal_matrix"], _diagonal)
WRAPPERS = {"Matrix", "matrix", "ImmutableMatrix", "ImmutableDenseMatrix", "MutableDenseMatrix", "array"}
WRAPPERS |= {"MatrixForm", "Normal", *_BUILDERS}

"""A system that is written as equations, each solved for the first derivative of one unknown function.

It takes tokens, and gives one matrix for each variable. The unknowns have the order of their equations.

EXAMPLES::

    sage: from ore_integral import parse_matrix
    sage: parse_matrix("{f1'[x] == eps/x*f1[x], f2'[x] == f1[x]/(1 + x)}")
    [    eps/x         0]
    [1/(x + 1)         0]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...runtime.limit import enforce
from ..names.functions import is_function
from ..source import Source
from ..tokens import NAMES, Group, Item, Token, flat, grouped, partners, split
from ..tree import Node
from .entries import Trees
from .linear import NotLinearError, linear_parts, number_of, stand_in
from .statements import Found
from .written import Piece

Texts = tuple[str, ...]
_DIFFERENTIATING = ("D", "diff", "Diff", "Derivative", "derivative")


class _Derivative(NamedTuple):
    """The derivative of this ``order`` of the ``unknown`` with these ``arguments``. The ``variable`` may be unsaid."""

    unknown: Texts
    arguments: Texts
    variable: str | None
    order: int


def _texts(items: Sequence[Item]) -> Texts:
    return tuple(token.text for token in flat(items))


def _names(item: Item) -> Texts:
    """The names in a bracket that holds nothing else."""
    parts = split(item.items) if isinstance(item, Group) else [[]]
    return (
        tuple(part[0].text for part in parts) if all(len(part) == 1 and part[0].kind in NAMES for part in parts) else ()
    )


def _call(items: Sequence[Item], order: int, variable: str | None = None) -> _Derivative | None:
    """The derivative of a name with its indices and, if it has any, its arguments."""
    if len(items) == 1 and isinstance(items[0], Group) and items[0].kind == "()":
        return _call(items[0].items, order, variable)
    if inner := _derivative(items):
        return inner._replace(order=inner.order + order)
    if not items or items[0].kind not in NAMES or not all(isinstance(item, Group) for item in items[1:]):
        return None
    arguments = _names(items[-1])
    variable = variable or (arguments[0] if len(arguments) == 1 else None)
    if arguments and variable not in arguments:
        return None
    return _Derivative(_texts(items[:-1] if arguments else items), arguments, variable, order)


def _by_variables(function: Sequence[Item], parts: Sequence[Sequence[Item]]) -> _Derivative | None:
    """From what follows the function in a call: ``x``, ``x, x``, ``x, 2``, ``x$2``, ``{x, 2}`` or ``(x, 2)``."""
    tokens = [token for part in parts for token in flat(part) if token.kind not in ",$(){}[]"]
    if not tokens or tokens[0].kind not in NAMES or any(token.kind not in (*NAMES, "integer") for token in tokens):
        return None
    order = sum(int(token.text[:9]) - 1 if token.kind == "integer" else 1 for token in tokens)
    return _call(function, order, tokens[0].text)


def _by_slots(orders: Sequence[int], function: Item, bracket: Item) -> _Derivative | None:
    """From the order for each argument."""
    arguments = _names(bracket)
    if not isinstance(function, Group) or len(arguments) < len(orders) or not any(orders):
        return None
    return _call([*function.items, bracket], sum(orders), arguments[next(k for k, n in enumerate(orders) if n)])


def _derivative(items: Sequence[Item]) -> _Derivative | None:
    """What one side of an equation is, if it is one derivative."""
    head, kinds = items[0].text if items else "", [item.kind for item in items]
    groups = [item for item in items[1:] if isinstance(item, Group)]
    if "prime" in kinds:
        k = kinds.index("prime")
        prime = next(flat(items[k:]))
        return _call([*items[:k], *items[k + 1 :]], prime.order, prime.text or None) if len(items) <= k + 2 else None
    if kinds[:1] == ["leibniz"]:
        return _call(items[1:], next(flat(items)).order, head)
    if _texts(items[-3:-1]) == (".", "diff") and groups:
        return _by_variables(items[:-3], split(groups[-1].items))
    if head.startswith("D_") and kinds[0] == "word":
        return _call(items[1:], 1, head[2:])
    if len(items) == 3 and _texts(items[:1])[1:3] == ("D", "@@"):
        return _by_slots([2], items[1], items[2])
    if head not in _DIFFERENTIATING or not groups or len(groups) < len(items) - 1:
        return None
    if len(groups) == 1:
        function, *others = split(groups[0].items)
        return _by_variables(function, others)
    if len(groups) == 2:
        return _by_slots([1], *groups)
    numbers = [int(text[:9]) for text in _texts(groups[0].items) if text.isdigit()]
    if head == "D":  # Maple lists the arguments by which it differentiates
        numbers = [numbers.count(k) for k in range(1, len(_names(groups[-1])) + 1)]
    return _by_slots(numbers, groups[1], groups[2]) if len(groups) == 3 else None


def _has_derivative(tokens: Sequence[Token]) -> bool:
    return any(
        a.kind in ("prime", "leibniz")
        or (a.kind == "word" and a.text.startswith("D_"))
        or (a.text in _DIFFERENTIATING and b.kind in ("(", "["))
        for a, b in zip(tokens, [*tokens[1:], *tokens[:1]], strict=True)
    )


def _equations(items: list[Item]) -> Iterator[list[Item]]:
    """The items of each equation, from lists, statements, and the names that are given to those."""
    for part in filter(None, split(items, (",", ";", ":", "&", "$"))):
        is_assigned = len(part) == 3 and part[0].kind in NAMES and part[1].kind in ("=", ":=")
        if isinstance(last := part[-1], Group) and (
            len(part) == 1 or (is_assigned and "=" in (t.kind for t in flat([last])))
        ):
            yield from _equations(last.items)
        else:
            yield part[2:] if part[1:] and part[1].kind == ":=" else part


class _Equation:
    """One equation, with the ``derivative`` on one side, and the tokens of the ``other``."""

    def __init__(self, source: Source, items: list[Item], number: int) -> None:
        tokens = list(flat(items))
        self.source, self.position = source, tokens[0].position
        self.name = f"equation {number} ({source.excerpt(self.position, tokens[-1].position + len(tokens[-1].text))})"
        is_call = len(items) == 2 and items[0].text == "Eq"
        sides = split(items[1].items) if is_call and isinstance(items[1], Group) else split(items, ["="])
        if len(sides) != 2 or not all(sides):
            raise self.error("does not have two sides")
        found = [_derivative(side) for side in sides]
        if any(derivative and derivative.order != 1 for derivative in found) or any(
            t.kind == "prime" and t.order > 1 for t in tokens
        ):
            raise self.error("is not of first order")
        self.other = list(flat(sides[1 if found[0] else 0]))
        if not (derivative := found[0] or found[1]) or _has_derivative(self.other):
            raise self.error("is not solved for the first derivative of one unknown")
        self.derivative = derivative

    def error(self, reason: str) -> ValueError:
        """The error that names this equation."""
        return self.source.error(self.position, f"{self.name} {reason}")

    def with_stand_ins(self, unknowns: Sequence[Texts], arguments: Texts) -> list[Token]:
        """The other side, with one token for each of the ``unknowns`` and its ``arguments``."""
        tokens, partner, result, k = self.other, partners(self.other), [], 0
        numbers, lengths = {unknown: n for n, unknown in enumerate(unknowns)}, sorted(set(map(len, unknowns)))[::-1]

        def has_arguments(start: int) -> bool:
            return partner.get(start, 0) > start and _texts(tokens[start + 1 : partner[start] : 2]) == arguments

        while k < len(tokens):
            token = tokens[k]
            texts = (tuple(t.text for t in tokens[k : k + length]) for length in lengths if token.kind in NAMES)
            if unknown := next((text for text in texts if text in numbers), None):
                k += len(unknown)
                if has_arguments(k):
                    k = partner[k] + 1
                elif partner.get(k, 0) > k and (self.derivative.arguments or tokens[k].kind == "["):
                    raise self.error(f"has {''.join(unknown)} with other arguments than {', '.join(arguments)}")
                result.append(stand_in(numbers[unknown], token.position))
                continue
            is_call = token.kind in NAMES and self.derivative.arguments and has_arguments(k + 1)
            if is_call and not is_function(token.text):
                raise self.error(f"is not linear in the unknowns alone: the function {token.text} has no equation")
            result.append(token)
            k += 1
        return result


class _Equations(NamedTuple):
    """Those for one variable, in the order of the unknowns, with the tokens of their right ``sides``."""

    equations: Sequence[_Equation]
    sides: Sequence[list[Token]]

    def pieces(self) -> list[Piece]:
        return [Piece(side, equation.name) for equation, side in zip(self.equations, self.sides, strict=True)]

    def trees(self, source: Source, of_pieces: Iterator[Node]) -> Trees:
        entries: dict[tuple[int, int], Node] = {}
        for i, equation in enumerate(self.equations):
            try:
                parts = linear_parts(next(of_pieces), number_of)
            except NotLinearError:
                raise equation.error("is not linear") from None
            if None in parts:
                raise equation.error("is not linear and homogeneous: a term lacks the unknowns")
            entries |= {(i, j): c for j, c in parts.items() if j is not None}
        return Trees(len(self.equations), entries, [equation.name for equation in self.equations])


def matrices_of_equations(source: Source, tokens: list[Token], x: str) -> tuple[Found, list[str]]:
    """The matrices, by their variables if the equations name those; and the unknowns. A bare prime is by ``x``."""
    equations = [_Equation(source, items, k) for k, items in enumerate(_equations(grouped(tokens)), 1)]
    if not equations:
        raise source.error(0, "there is no equation")
    unknowns = list(dict.fromkeys(equation.derivative.unknown for equation in equations))
    enforce("rows", len(unknowns), "the number of unknowns")
    named = list(dict.fromkeys(filter(None, (equation.derivative.variable for equation in equations))))
    by_variable: dict[str, dict[Texts, _Equation]] = {}
    arguments = max((equation.derivative.arguments for equation in equations), key=len)
    for equation in equations:
        unknown, own, variable, _ = equation.derivative
        if (own and own != arguments) or (not variable and len(named) > 1):
            raise equation.error("does not have the variables of the others")
        if by_variable.setdefault(variable or [*named, x][0], {}).setdefault(unknown, equation) is not equation:
            raise equation.error(f"is a second one for {''.join(unknown)}")
    matrices = []
    for variable, found in by_variable.items():
        for unknown in (unknown for unknown in unknowns if unknown not in found):
            raise source.error(0, f"there is no equation for the derivative of {''.join(unknown)} by {variable}")
        rows = [found[unknown] for unknown in unknowns]
        matrices.append(
            _Equations(rows, [row.with_stand_ins(unknowns, arguments or tuple(by_variable)) for row in rows])
        )
    return Found(list(matrices), list(by_variable) if named else None), list(map("".join, unknowns))

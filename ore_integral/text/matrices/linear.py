"""A tree as a linear combination of some of its parts: of matrices, of unknown functions, or of logarithms.

EXAMPLES::

    sage: from ore_integral.text.formulas import tree_of
    sage: from ore_integral.text.matrices.linear import linear_parts
    sage: from ore_integral.text.writing.plain import written
    sage: tree = tree_of(("/", ("+", "f", ("*", "a", "g")), "x"))
    sage: parts = linear_parts(tree, lambda node: node.text if node.text in ("f", "g") else None)
    sage: {key: written(c) for key, c in parts.items()}
    {'f': '1/x', 'g': 'a/x'}
"""

from collections.abc import Callable, Hashable
from typing import TypeVar

from ..formulas import ONE
from ..tokens import Token
from ..tree import Node, fold

Key = TypeVar("Key", bound=Hashable)
Parts = dict[Key | None, Node]  # the coefficient of each part; that of ``None`` is the rest


class NotLinearError(ValueError):
    """A part stands in a product with another, in a denominator, in a power or in a call."""


def stand_in(number: int, position: int) -> Token:
    """A token for a matrix or an unknown, to which no rule for names applies."""
    return Token("polynomial", f"@{number}", position)


def is_stand_in(item: Token | Node) -> bool:
    """Whether it is a :func:`stand_in`, or the node of one."""
    return item.kind == "polynomial" and item.text.startswith("@")


def number_of(node: Node) -> int | None:
    """That of a :func:`stand_in`."""
    return int(node.text[1:]) if is_stand_in(node) else None


def times(a: Node, b: Node) -> Node:
    """The product, without a factor 1."""
    return b if a == ONE else a if b == ONE else Node("*", "", a.position, 0, (a, b))


def plus(a: Node | None, b: Node) -> Node:
    """The sum, where ``None`` stands for 0."""
    return b if a is None else Node("+", "", b.position, 0, (a, b))


def _negated(parts: Parts[Key]) -> Parts[Key]:
    return {key: Node("negate", "", c.position, 0, (c,)) for key, c in parts.items()}


def linear_parts(tree: Node, key_of: Callable[[Node], Key | None]) -> Parts[Key]:
    """The coefficients of the nodes that have a key, and the rest unless that is the number 0."""

    def combine(node: Node, operands: list[Parts[Key]]) -> Parts[Key]:
        if (key := key_of(node)) is not None:
            return {key: ONE}
        are_plain = [parts.keys() <= {None} for parts in operands]
        if all(are_plain):
            return {} if (node.kind, node.text) == ("integer", "0") else {None: node}
        if node.kind == "negate":
            return _negated(operands[0])
        if node.kind in ("+", "-"):
            total, other = operands
            for key, c in (other if node.kind == "+" else _negated(other)).items():
                total[key] = plus(total.get(key), c)
            return total
        if node.kind == "*" and any(are_plain):
            k = are_plain.index(True)
            return {key: times(node.operands[k], c) for key, c in operands[1 - k].items()}
        if node.kind == "/" and are_plain[1]:
            return {key: node._replace(operands=(c, node.operands[1])) for key, c in operands[0].items()}
        raise NotLinearError

    return fold(tree, lambda node: node.operands if key_of(node) is None else (), combine)

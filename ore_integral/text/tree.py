"""The one tree that the text of every notation becomes, and every expression of Sage or SymPy too.

In a tree nothing is left open: each name has its role, and each function and constant has Sage's name and convention.
Nothing here recurses, so neither a long sum nor deep brackets can exhaust the stack.

EXAMPLES::

    sage: from ore_integral.text.tree import Node, postorder
    sage: tree = Node("call", "sin", operands=(Node("name", "x"),))
    sage: [node.text for node in postorder(tree)]
    ['x', 'sin']
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeVar

Kind = Literal[
    "integer",  # the text is its digits
    "name",  # a variable, a parameter, or a declared algebraic number
    "constant",  # I, pi, e, euler_gamma, catalan or oo
    "polynomial",  # the text of an expanded one, in a long matrix; or a stand-in of ``matrices/linear``
    "+",
    "-",
    "*",
    "/",
    "^",
    "=",
    "negate",
    "call",  # of the function that the text names; integrate(f, x, a, b) and sum(f, k, a, b) are calls too
    "list",  # of the indices of pFq
    "unknown",  # the order counts its derivatives, or is its shift
    "prime",  # the derivative of this order of its operand
    "D",
    "theta",
    "S",
    "leibniz",  # the power of D of this order
]


class Node(NamedTuple):
    """A node with its ``operands``, and its ``position`` in the text if it came from one."""

    kind: Kind
    text: str = ""
    position: int = 0
    order: int = 0
    operands: tuple[Node, ...] = ()


Branch = TypeVar("Branch")
Value = TypeVar("Value")


def postorder(tree: Node) -> list[Node]:
    """All the nodes, each after its operands."""
    nodes, waiting = [], [tree]
    while waiting:
        node = waiting.pop()
        nodes.append(node)
        waiting += node.operands
    return nodes[::-1]


def fold(
    root: Branch, operands: Callable[[Branch], Sequence[Branch]], combine: Callable[[Branch, list[Value]], Value]
) -> Value:
    """The value of a tree of any type, where ``combine`` gives that of a branch from those of its ``operands``."""
    branches, waiting = [], [root]
    while waiting:
        below = operands(branch := waiting.pop())
        branches.append((branch, len(below)))
        waiting += below
    values: list[Value] = []
    for branch, count in reversed(branches):
        first = len(values) - count
        values[first:] = [combine(branch, values[first:])]
    return values[0]


def folded(tree: Node, combine: Callable[[Node, list[Value]], Value]) -> Value:
    """The same for a tree of ours."""
    return fold(tree, lambda node: node.operands, combine)


def rewritten(tree: Node, rule: Callable[[Node], Node]) -> Node:
    """The tree with the rule applied to each node, after its operands."""
    return folded(tree, lambda node, operands: rule(node._replace(operands=tuple(operands)) if operands else node))


def texts_of(kind: Kind, *trees: Node) -> set[str]:
    """The texts of all the nodes of one kind, such as the names."""
    return {node.text for tree in trees for node in postorder(tree) if node.kind == kind}


def is_constant(node: Node, name: str) -> bool:
    """Whether the node is this constant."""
    return node.kind == "constant" and node.text == name

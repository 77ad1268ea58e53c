"""Between the tree and the ``Formula`` of nested tuples, in which results are saved and short rules are written.

EXAMPLES::

    sage: from ore_integral.text.formulas import formula_of, tree_of
    sage: tree = tree_of(("+", "x", ("-", "pi")))
    sage: tree.kind, [node.kind for node in tree.operands]
    ('-', ['name', 'constant'])
    sage: formula_of(tree)
    ('+', 'x', ('-', 'pi'))
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache, reduce
from typing import Any

from .._sage import AA, QQ, ZZ, QQbar
from ..fields import constants
from ..fields.declarations import square_of
from ..protocols import Field, Formula, Scalar
from .tree import Kind, Node, fold, is_constant, rewritten, texts_of

CONSTANTS = ("I", "pi", "euler_gamma", "catalan", "oo")  # in a formula, these names are constants
_SIGNS: dict[str, Kind] = {"*": "*", "/": "/", "^": "^", "=": "="}
ONE = Node("integer", "1")


def _plus(left: Node, right: Node) -> Node:
    if right.kind == "negate":
        return Node("-", "", right.position, 0, (left, *right.operands))
    return Node("+", "", right.position, 0, (left, right))


def tree_of(formula: Formula, position: int = 0, names: Collection[str] = ()) -> Node:
    """The tree of a formula, whose leaves may be trees too. The ``names`` are no constants."""

    def combine(f: Formula, operands: list[Node]) -> Node:
        if isinstance(f, Node):
            return f
        if isinstance(f, str):
            return Node("constant" if f in CONSTANTS and f not in names else "name", f, position)
        if not isinstance(f, tuple):
            number = Node("integer", str(ZZ(abs(f))), position)  # Python refuses to print a long integer
            return number if f >= 0 else Node("negate", "", position, 0, (number,))
        head = f[0]
        if head == "+":
            return reduce(_plus, operands)
        if head in _SIGNS:
            return reduce(lambda a, b: Node(_SIGNS[head], "", position, 0, (a, b)), operands)
        kind: Kind = "negate" if head == "-" else "list" if head == "list" else "call"
        return Node(kind, str(head) if kind == "call" else "", position, 0, tuple(operands))

    return fold(formula, lambda f: f[1:] if isinstance(f, tuple) and not isinstance(f, Node) else (), combine)


def terms_or_factors(node: Node) -> Sequence[Node]:
    """The operands of a node; for a sum or a product, all those of its chain."""
    chain = {"+": ("+", "-"), "-": ("+", "-"), "*": ("*",)}.get(node.kind)
    if chain is None:
        return node.operands
    parts = []
    while node.kind in chain:
        left, right = node.operands
        parts.append(Node("negate", "", node.position, 0, (right,)) if node.kind == "-" else right)
        node = left
    return [node, *reversed(parts)]


def formula_of(tree: Node, taken: Collection[str] = ()) -> Formula:
    """The formula of a tree without operators. A constant whose name it holds, or is ``taken``, is spelt otherwise."""
    names = {*texts_of("name", tree), *taken}
    others: dict[str, Formula] = {"I": ("sqrt", ("-", 1)), "pi": ("arccos", ("-", 1))}

    def combine(node: Node, operands: list[Formula]) -> Formula:
        if node.kind == "constant" and node.text in names and node.text not in ("e", *others):
            raise ValueError(f"the name {node.text} needs another spelling, beside the constant {node.text}")
        if node.kind == "constant":
            return ("exp", 1) if node.text == "e" else others[node.text] if node.text in names else node.text
        if node.kind == "^" and is_constant(node.operands[0], "e"):
            return "exp", operands[1]
        if node.kind in ("name", "integer"):
            return node.text if node.kind == "name" else int(ZZ(node.text.lstrip("0") or "0"))
        return ({"-": "+", "negate": "-", "call": node.text}.get(node.kind, node.kind), *operands)

    return fold(tree, terms_or_factors, combine)


def _monomial(c: Node, powers: Sequence[Formula]) -> Formula:
    """A coefficient times powers, with its sign in front."""
    if c.kind == "negate":
        return ("-", _monomial(c.operands[0], powers))
    return ("*", *powers) if c == ONE and powers else ("*", c, *powers)


@lru_cache(maxsize=64)
def _as_square_root(K: Field) -> Node | None:
    square = square_of(K)
    if square is None:
        return None
    return tree_of("I" if square == -1 else ("sqrt", _rational(square)))


def _rational(q: Scalar) -> Node:
    top, below = abs(q.numerator()), q.denominator()
    size = top if below == 1 else ("/", top, below)
    return tree_of(("-", size) if q < 0 else size)


def tree_of_element(c: Any, generator: Callable[[Scalar], Node]) -> Node:
    """The tree of a number or a rational function of Sage. ``generator`` names a number that is no square root."""
    ring = c.parent()
    if ring is ZZ or ring is QQ or not c:
        return _rational(c or QQ.zero())
    if not constants.describe(ring)[1]:
        if c in QQ:
            return _rational(QQ(c))
        if ring is AA or ring is QQbar:
            return generator(c)
        letters, terms = (
            [_as_square_root(ring) or generator(ring.gen())],
            [(a, [k]) for k, a in enumerate(c.list())][::-1],
        )
    elif ring.is_field():
        top, below = (tree_of_element(f, generator) for f in (c.numerator(), c.denominator()))
        return top if below == ONE else Node("/", operands=(top, below))
    else:
        letters = [Node("name", name) for name in ring.variable_names()]
        exponents = [k if hasattr(k, "__iter__") else [k] for k in c.exponents()]
        terms = list(zip(c.coefficients(), exponents, strict=True))
        terms = terms if hasattr(c.exponents()[0], "__iter__") else terms[::-1]
    monomials = (
        _monomial(
            tree_of_element(a, generator),
            [letter if k == 1 else ("^", letter, k) for letter, k in zip(letters, powers, strict=True) if k],
        )
        for a, powers in terms
        if a
    )
    *first, last = map(tree_of, monomials)
    return tree_of(("+", *first, *(terms_or_factors(last) if last.kind in ("+", "-") else [last])))


def tree_of_quotient(c: Any, generator: Callable[[Scalar], Node], scale: Scalar | int = 1) -> Node:
    """The tree of a rational function, with its sign in front: -1/x. Both its parts get the factor ``scale``."""
    top, below = (tree_of_element(f * scale, generator) for f in (c.numerator(), c.denominator()))
    if below == ONE:
        return top
    return tree_of(("-", ("/", *top.operands, below)) if top.kind == "negate" else ("/", top, below))


def renamed(tree: Node, names: Collection[str], leaf: Node) -> Node:
    """The tree with one leaf for these names."""

    def rule(node: Node) -> Node:
        return leaf._replace(position=node.position) if node.kind == "name" and node.text in names else node

    return rewritten(tree, rule) if names else tree

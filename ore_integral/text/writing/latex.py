r"""A tree in LaTeX.

EXAMPLES::

    sage: from ore_integral.text.formulas import tree_of
    sage: from ore_integral.text.writing.latex import in_latex
    sage: print(in_latex(tree_of(("/", ("bessel_J", "nu", "x1"), 2))))
    \frac{J_{\nu}\left(x_{1}\right)}{2}
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..letters import GREEK
from ..tree import Node, texts_of
from .plain import ATOM, PRODUCT, Layout, Writer

# LaTeX has no commands for the other capitals. In an operator, theta and pi would be read as Euler's and as the number.
_COMMANDS = GREEK - {"theta", "omicron", "pi"} | {"Gamma", "Delta", "Lambda", "Xi", "Sigma", "Phi", "Psi", "Omega"}
_COMMANDS |= {"varepsilon", "varphi", "varrho", "varsigma", "varpi", "ell", "hbar"}
_LETTERED = re.compile(r"(?:bessel|legendre|chebyshev)_([A-Z])")
_FUNCTIONS = {name: "\\" + name for name in "sin cos tan cot sec csc sinh cosh tanh coth exp log zeta".split()}  # noqa: SIM905
_FUNCTIONS |= {"arcsin": r"\arcsin", "arccos": r"\arccos", "arctan": r"\arctan", "gamma": r"\Gamma"}
_BRACKETS = {"abs": ("|", "|"), "floor": (r"\lfloor ", r"\rfloor "), "ceil": (r"\lceil ", r"\rceil ")}


def _letters(name: str, commands: frozenset[str]) -> str:
    return "\\" + name if name in commands else name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}"


def name_latex(name: str, commands: frozenset[str] = _COMMANDS) -> str:
    """A name with at most one subscript, in a form that the parser reads back as the same name."""
    match = re.fullmatch(r"([A-Za-z]+)(?:([0-9]+)|_([A-Za-z0-9]+))", name)
    if not match:
        return rf"\mathit{{{name}}}" if name in ("I", "i") else _letters(name, commands)
    stem, digits, index = match.groups()
    if index:
        is_one_letter = index in commands or (len(index) == 1 and index.isalpha())
        index = _letters(index, commands) if is_one_letter else rf"\mathrm{{{index}}}"
    return f"{_letters(stem, commands)}_{{{digits or index}}}"


class _LatexWriter(Writer):
    opening, closing, times = r"\left(", r"\right)", r" \, "

    def __init__(self, tree: Node) -> None:
        self.names = texts_of("name", tree)

    def layout(self, node: Node) -> Layout:
        if node.kind == "*" and _starts_with_digit(node.operands[1]):
            return [*self.bound(node.operands[0], PRODUCT), r" \cdot ", *self.bound(node.operands[1], PRODUCT)]
        return super().layout(node)

    def quotient(self, top: Node, below: Node) -> Layout:
        return [r"\frac{", top, "}{", below, "}"]

    def power(self, base: Node, exponent: Node) -> Layout:
        return ["{", *self.bound(base, ATOM), "}^{", exponent, "}"]

    def list_of(self, entries: Sequence[Node]) -> Layout:
        return [r"\left[", *self.separated(entries), r"\right]"]

    def call(self, name: str, arguments: Sequence[Node]) -> Layout:
        if name == "sqrt":
            return [r"\sqrt{", arguments[0], "}"]
        if name == "G":
            return ["G", self.opening, *self.separated(arguments[0].operands), "; ", arguments[1], self.closing]
        if name == "binomial":
            return [r"\binom{", arguments[0], "}{", arguments[1], "}"]
        if name in _BRACKETS:
            return [r"\left" + _BRACKETS[name][0], arguments[0], r"\right" + _BRACKETS[name][1]]
        if name == "factorial":
            return ["{", *self.bound(arguments[0], ATOM), "!}"]
        if name in ("integrate", "sum", "limit"):
            return [self.opening, *self._with_sign(name, *arguments), self.closing]
        if letter := _LETTERED.fullmatch(name):
            return [letter[1] + "_{", arguments[0], "}", self.opening, arguments[1], self.closing]
        head = _FUNCTIONS.get(name) or r"\operatorname{" + name.replace("_", r"\_") + "}"
        return [head, self.opening, *self.separated(arguments), self.closing]

    def _with_sign(self, name: str, f: Node, x: Node, *others: Node) -> Layout:
        body = self.bound(f, PRODUCT)
        if name == "limit":
            side = ["^" + {"plus": "+", "minus": "-"}[side.text] for side in others[1:]]
            return [r"\lim_{", x, r" \to {", others[0], "}", *side, "} ", *body]
        if name == "sum" and not others:
            return [r"\sum_{", x, "} ", *body]
        if name == "sum":
            return [r"\sum_{", x, " = ", others[0], "}^{", others[1], "} ", *body]
        ends: Layout = ["_{", others[0], "}^{", others[1], "}"] if others else []
        return [r"\int", *ends, " ", *body, r" \, \mathrm{d}", x]

    def name(self, name: str) -> str:
        return name_latex(name, _COMMANDS | {"theta"})

    def constant(self, name: str) -> str:
        if name == "I":
            return r"\mathrm{i}" if "i" in self.names else "i"
        if name == "euler_gamma":
            return r"\mathit{euler\_gamma}" if "gamma" in self.names else r"\gamma"
        return {"e": r"\mathrm{e}", "pi": r"\pi", "oo": r"\infty"}.get(name) or name_latex(name)


def _starts_with_digit(node: Node) -> bool:
    while node.kind in ("*", "^", "/"):
        node = node.operands[0]
    return node.kind == "integer"


def in_latex(tree: Node) -> str:
    """The tree in LaTeX."""
    return _LatexWriter(tree).write(tree)

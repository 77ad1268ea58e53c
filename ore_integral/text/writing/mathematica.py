r"""Rational functions and their matrices in Mathematica's notation.

A name that Mathematica has taken gets an alias, which a comment explains. An algebraic number is a square root, or is
declared as a ``Root``. ``parse_matrix`` reads both back.

EXAMPLES::

    sage: from ore_integral.text.writing.mathematica import MathematicaWriter
    sage: E, m_1 = QQ["E", "m_1"].gens()
    sage: writer = MathematicaWriter(["E", "m_1"])
    sage: writer.value([[E/m_1]]), writer.preamble()
    ('{{EE/Subscript[m, 1]}}', ['(* EE stands for E *)'])
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..._sage import QQ, PolynomialRing
from ...fields import numbers
from ...fields.constants import describe, integer_scale, new_name, parameters
from ...fields.declarations import declaration, numbered_roots
from ...protocols import Field, Scalar
from ..formulas import tree_of_element, tree_of_quotient
from ..letters import CAPITAL_GREEK
from ..names.known import CONSTANT
from ..names.reserved import NO_NUMBER
from ..tree import Node, rewritten
from .plain import Layout, Writer

# Mathematica's own names are words with capitals. These are the ones of up to two letters, and the Greek ones.
_SHORT_BUILT_INS = {
    *"CDEIKNO",
    "Do",
    "Dt",
    "If",
    "Im",
    "In",
    "On",
    "Or",
    "Pi",
    "Re",
    "Tr",
    "Up",
    "Gamma",
    "Beta",
    "Zeta",
}


def _is_taken(name: str) -> bool:
    """By Mathematica, or by our reader, which must read the result back."""
    if CONSTANT.fullmatch(name) or NO_NUMBER.fullmatch(name) or name in ("pi", "where"):
        return True
    is_word = re.fullmatch(r"(?:[A-Z][a-z]+)+[A-Z]*", name) and len(name) > 2 and name not in CAPITAL_GREEK
    return bool(is_word) or name in _SHORT_BUILT_INS


def comment(text: str) -> str:
    """A comment that the text cannot end or open again."""
    return "(* " + re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", text).replace(" stands for ", " stands  for ") + " *)"


class MathematicaWriter(Writer):
    """
    The writer of one result, which holds the ``names``.

    ``spellings`` are the user's own, where the input was Mathematica's. The ``assigned`` names are those of the
    result's statements. ``suffix`` keeps the numbers of several results apart.
    """

    def __init__(
        self,
        names: Collection[str],
        spellings: Mapping[str, str] | None = None,
        assigned: Collection[str] = (),
        suffix: str = "",
    ) -> None:
        self._taken, self._assigned, self._suffix = {*names, *assigned}, assigned, suffix
        self._spellings = {
            name: typed for name, typed in (spellings or {}).items() if name.split("_")[0] not in assigned
        }
        self._statements: list[str] = []
        self._generators: dict[Field, Node] = {}

    def _new_name(self, wanted: str) -> str:
        self._taken.add(name := new_name(wanted, self._taken))
        return name

    def _spelling(self, name: str) -> str:
        stem, *indices = name.split("_")
        is_free = not _is_taken(stem) and stem not in self._assigned
        if is_free and not indices:
            return name
        if is_free and all(re.fullmatch("0|[1-9][0-9]*", index) for index in indices):
            return f"Subscript[{stem}, {', '.join(indices)}]"
        alias = self._new_name(name * 2 if len(name) == 1 else name.replace("_", "") + ("" if is_free else "0"))
        self._statements.append(f"(* {alias} stands for {name} *)")
        return alias

    def _generator(self, z: Scalar) -> Node:
        """The name of the generator of a number field, whose statement is noted the first time."""
        K = z.parent()
        if K not in self._generators:
            name = self._new_name(K.variable_name().replace("_", "") + self._suffix)
            self._spellings |= {name: name, "slot_": "#1"}
            f, declared = K.polynomial().monic(), declaration(K)
            roots = numbered_roots(f)
            root = numbers.identify(numbers.value(z), roots)
            k = next(k for k, other in enumerate(roots, 1) if other is root)
            polynomial = self.value(PolynomialRing(QQ, "slot_")(f.list()) * f.denominator())
            near = comment(f"near {declared.approximation}") if declared else ""
            self._statements.append(f"{name} = Root[{polynomial} &, {k}]; {near}")
            self._generators[K] = Node("name", name)
        return self._generators[K]

    def value(self, value: Any) -> str:
        """A rational function, a matrix, or a list of them."""
        if isinstance(value, list) or hasattr(value, "rows"):
            items = value if isinstance(value, list) else [list(row) for row in value.rows()]
            return "{" + ", ".join(map(self.value, items)) + "}"
        if not value:
            return "0"
        if not (value.parent().is_field() and describe(value.parent())[1]):
            return self.write(tree_of_element(value, self._generator))
        below = value.denominator()  # 1/(2*x + 1), and not 1/2/(x + 1/2)
        scale = 1 if below.is_constant() or parameters(below.base_ring()) else integer_scale(below.coefficients())
        return self.write(tree_of_quotient(value, self._generator, scale))

    def function(self, tree: Node, numbers: Mapping[str, Scalar]) -> str:
        """A formula in which some names stand for the generators of number fields."""
        leaves = {name: self._generator(z) for name, z in numbers.items()}
        return self.write(
            rewritten(tree, lambda node: leaves.get(node.text, node) if node.kind == "name" else node)
            if leaves
            else tree
        )

    def preamble(self) -> list[str]:
        """The comments and the statements that the values so far need."""
        return self._statements[:]

    def name(self, name: str) -> str:
        if name not in self._spellings:
            self._spellings[name] = self._spelling(name)
        return self._spellings[name]

    def call(self, name: str, arguments: Sequence[Node]) -> Layout:
        if name == "G":  # as PolyLogTools has it
            arguments = [*arguments[0].operands, arguments[1]]
        return [name.capitalize(), "[", *self.separated(arguments), "]"]

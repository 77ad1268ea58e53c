"""The values of many trees that are rational functions, over the least field that they need.

EXAMPLES::

    sage: from ore_integral.text.formulas import tree_of
    sage: from ore_integral.text.matrices.values import FractionReader
    sage: from ore_integral.text.source import Source
    sage: reader = FractionReader(Source(""), ["x"], {})
    sage: reader.sums([reader.parts(tree_of(("/", ("*", "I", "I"), "x")))])[0]
    [(-1)/x]
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial, reduce
from itertools import islice
from operator import add
from typing import Any

from ..._sage import QQ
from ...fields import constants
from ...fields.parameters import flat_field
from ...protocols import Field, Fraction, Scalar
from ..arithmetic.evaluation import MissingNumber
from ..arithmetic.fractions import FractionEvaluator
from ..formulas import terms_or_factors, tree_of
from ..names.roles import Roles
from ..parser import over_enough_numbers
from ..source import Source
from ..tree import Node, postorder


def _with_roots_apart(tree: Node, names: Sequence[str]) -> list[Node]:
    """A sum as the sum of its plainly rational terms and that of the others; arithmetic with roots is slow."""

    def is_irrational(node: Node) -> bool:
        is_fractional_power = node.kind == "^" and node.operands[1].kind != "integer"
        return (
            is_fractional_power or node.kind in ("constant", "call") or (node.kind == "name" and node.text not in names)
        )

    sums: tuple[list[Node], list[Node]] = [], []
    for term in terms_or_factors(tree) if tree.kind in ("+", "-") else [tree]:
        sums[1 if any(map(is_irrational, postorder(term))) else 0].append(term)
    return [tree_of(("+", *terms)) for terms in sums if terms]


class FractionReader:
    """The values of trees that are rational functions of the ``names``, each over the numbers that it needs."""

    def __init__(self, source: Source, names: Sequence[str], declared: Mapping[str, Scalar]) -> None:
        self.source, self.names, self.declared = source, names, declared
        self._evaluators: dict[Field, FractionEvaluator] = {}
        self._plain = constants.numbers_of(declared.values())
        self._last: Field | None = None  # the last larger field, which is tried first

    def _over(self, tree: Node, bottom: Field) -> Fraction:
        if bottom not in self._evaluators:
            roles = Roles(self.names[-1], list(self.names[:-1]))
            self._evaluators[bottom] = FractionEvaluator(self.source, roles, bottom, self.declared)
        return self._evaluators[bottom].fraction(tree)

    def parts(self, tree: Node) -> list[Fraction]:
        """Rational functions whose sum is the value. Most terms are rational, and those get no number field."""
        try:
            return [self._over(tree, self._plain)]
        except MissingNumber:
            return [self._over_enough_numbers(part) for part in _with_roots_apart(tree, self.names)]

    def _over_enough_numbers(self, tree: Node) -> Fraction:
        try:
            return self._over(tree, self._plain)
        except MissingNumber:
            value = over_enough_numbers(self.declared, partial(self._over, tree), self._last)
            self._last = value.parent().base_ring()
            return value

    def sums(self, entries: Sequence[Sequence[Fraction]]) -> tuple[list[Fraction], Field]:
        """The value of each entry from its ``parts``, all over the least field that they need."""
        values = iter(flat_fractions([part for parts in entries for part in parts], self.names)[0])
        return flat_fractions([reduce(add, islice(values, len(parts))) for parts in entries], self.names)


def flat_fractions(values: Sequence[Fraction], names: Sequence[str]) -> tuple[list[Fraction], Field]:
    """Rational functions in these names in one field; roots that cancel are left out of it."""
    irrational = [
        c for c in values if c.parent().base_ring() is not QQ and any(z not in QQ for z in constants.leaves(c))
    ]
    bottom = constants.apart_from(constants.numbers_of(irrational), names)
    field = flat_field(bottom, names)
    ring = field.ring()

    def moved(f: Any) -> Any:
        if f.base_ring() is bottom:
            return f if f.parent() is ring else ring(f.dict())
        return ring({key: bottom(QQ(c)) if c in QQ else constants.convert(c, bottom) for key, c in f.dict().items()})

    def in_field(c: Fraction) -> Fraction:
        return field._element_class(field, moved(c.numerator()), moved(c.denominator()), False, False)

    return [c if c.parent() is field else in_field(c) for c in values], field

"""Sage's symbolic expressions, which a Sage without its symbolic ring lacks.

EXAMPLES::

    sage: from ore_integral.text.objects.of_sage import Sage
    sage: Sage.notation.title
    'Sage'
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import cast

from ..._sage import AA, QQ, ZZ, InfinityElement, NumberFieldBase, QQbar, py_scalar_to_element
from ...fields import numbers
from ...protocols import Ring, Scalar, Symbolic
from ..formulas import tree_of, tree_of_element
from ..notations.sagemath import SAGE
from ..source import InexactError, ParseError
from ..syntax import constant_named
from ..tree import Node
from .system import System, power, product

# Sage simplifies these wrongly at some negative numbers.
_HELD = ("arccosh", "arcsech", "bessel_J", "bessel_Y", "bessel_I", "struve_H", "struve_L")
_DOMAINS = ("real", "complex", "integer", "rational", "positive", "noninteger", "irrational", "constant")


def _is_negative_number(u: Symbolic) -> bool:
    """By a float, since it only decides whether a call is simplified."""
    with suppress(TypeError, ValueError):
        return not u.variables() and complex(u).real < 0
    return False


def _has_integral(u: Symbolic) -> bool:
    """Sage would ask Maxima whether such an argument is 0."""
    head = u.operator()
    return (hasattr(head, "name") and head.name() == "integrate") or any(map(_has_integral, u.operands()))


class Sage(System):
    """The symbolic ring."""

    notation = SAGE

    @property
    def ring(self) -> Ring:
        import_module("sage.symbolic.constants")  # the ring alone fails on a quotient, where Sage is not whole
        return import_module("sage.symbolic.ring").SR

    def operands(self, expression: Symbolic) -> Sequence[Symbolic]:
        return expression.operands()

    def _number(self, c: Scalar, leaf: Callable[[Symbolic, Scalar | None], Node]) -> Node:
        if isinstance(c, InfinityElement) and str(c)[0] in "+-":
            return tree_of("oo" if c > 0 else ("-", "oo"))
        if hasattr(c, "name") and c.name() in SAGE.constants:
            return constant_named(SAGE.constants[c.name()])
        ring = getattr(c, "parent", lambda: None)()
        if ring in (ZZ, QQ, AA, QQbar) or (isinstance(ring, NumberFieldBase) and numbers.is_embedded(ring)):
            return tree_of_element(c, lambda z: leaf(self.ring._force_pyobject(z), numbers.value(z)))
        if ring is not None and not ring.is_exact():
            raise InexactError(f"{c} is not exact; write it as a fraction")
        raise ParseError(f"{c} is no number that is known here")

    def node(self, expression: Symbolic, operands: list[Node], leaf: Callable[[Symbolic, Scalar | None], Node]) -> Node:
        head = expression.operator()
        if head is None and expression.is_symbol():
            return leaf(expression, None)
        if head is None:
            return self._number(py_scalar_to_element(expression.pyobject()), leaf)
        name = head.name() if hasattr(head, "name") else getattr(head, "__name__", "")
        if hasattr(head, "parameter_set"):  # a derivative of an unknown function
            return Node("unknown", head.function().name(), 0, len(head.parameter_set()), tuple(operands))
        if isinstance(head, import_module("sage.symbolic.function").SymbolicFunction):
            return Node("unknown", name, 0, 0, tuple(operands))
        if head is operator.pow:
            return power(*operands)
        if name == "mul_vararg":  # Sage has the number last
            return product([operands[-1], *operands[:-1]] if expression.operands()[-1].is_numeric() else operands)
        signs = {"add_vararg": "+", "eq": "=", "tuple": "list"}
        return tree_of((signs[name], *operands)) if name in signs else self.called(name, operands)

    def check_assumptions(self, symbols: Sequence[Symbolic]) -> None:
        module = sys.modules.get("sage.symbolic.assumptions")
        for assumed in module.assumptions(*symbols) if module and symbols else ():
            if hasattr(assumed, "operator"):
                left, right = assumed.operands()
                left, right = (right, left) if assumed.operator() in (operator.lt, operator.le) else (left, right)
                is_ours = assumed.operator() is not operator.eq and left.is_symbol() and right.is_trivial_zero()
            else:
                is_ours = str(assumed).split()[-1] in _DOMAINS
            if not is_ours:
                raise ValueError(
                    f"the assumption {assumed} cannot be used: symbols are taken to be positive and generic"
                )

    def atom(self, node: Node) -> Symbolic:
        if node.kind != "constant":
            return (
                self.ring(ZZ(node.text.lstrip("0") or "0")) if node.kind == "integer" else self.ring.symbol(node.text)
            )
        return self.ring(
            getattr(import_module("sage.symbolic.constants"), {"oo": "infinity"}.get(node.text, node.text))
        )

    def algebraic_number(self, z: Scalar) -> Symbolic:
        f = z.minpoly()
        if f.number_of_terms() == 2 and z in AA and z > 0:
            return self.ring(-f[0]) ** QQ((1, f.degree()))
        return self.ring._force_pyobject(z)

    def sum(self, terms: list[Symbolic]) -> Symbolic:
        return terms[0].add(*terms[1:])

    def call(self, name: str, arguments: list[Symbolic]) -> Symbolic:
        if name == "limit" or (name == "sum" and len(arguments) == 2):  # formal ones; Sage's own would call Maxima
            return import_module("sage.symbolic.function_factory").function(name)(*arguments)
        if name == "G":  # Goncharov's, which Sage does not have
            word = self.ring._force_pyobject(tuple(map(self.ring, cast(list[Symbolic], arguments[0]))))
            return import_module("sage.symbolic.function_factory").function(name)(word, arguments[1])
        if name == "integrate":
            return arguments[0].integrate(*arguments[1:], hold=True)
        if name == "sum" and len(arguments) == 4:
            return import_module("sage.functions.other").symbolic_sum(*arguments)
        if name == "abs":
            return arguments[0].abs()
        if name == "rising_factorial":  # Sage's own is a quotient of gamma functions, which has poles
            a, n = arguments
            return self.call("binomial", [a + n - 1, n]) * self.call("factorial", [n])
        if name == "fibonacci":  # Sage's own takes only integers
            root = self.ring(5).sqrt()
            return (((1 + root) / 2) ** arguments[0] - ((1 - root) / 2) ** arguments[0]) / root
        if name == "gamma_inc" and arguments[0].is_trivial_zero():  # Sage would make it -Ei(-u)
            name, arguments = "exp_integral_e", [self.ring(1), arguments[1]]
        is_held = (name in _HELD and _is_negative_number(arguments[-1])) or _has_integral(arguments[-1])
        options = {"hold": True} if is_held else {}
        return self.ring(getattr(import_module("sage.functions.all"), name)(*arguments, **options))

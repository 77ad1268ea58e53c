"""SymPy's expressions. SymPy is imported only when one of them is met or asked for.

EXAMPLES::

    sage: from ore_integral.text.objects.of_sympy import SymPy
    sage: SymPy.notation.title
    'Python'
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from itertools import count
from typing import cast

from ..._sage import AA, QQ, ZZ, PolynomialRing
from ...fields import numbers
from ...functions.special import SEQUENCES, SPECIAL
from ...protocols import Scalar, Symbolic
from ..formulas import tree_of
from ..notations.python import PYTHON
from ..source import InexactError, ParseError
from ..syntax import constant_named
from ..tree import Node
from .system import System, power, product

# SymPy's name for each constant of the tree, and the classes of its constants.
_CONSTANTS = {ours: name for name, ours in PYTHON.constants.items()} | {"oo": "oo"}
_CLASSES = {"Exp1": "e", "Pi": "pi", "ImaginaryUnit": "I", "Infinity": "oo"} | dict(PYTHON.constants)
_SPELLINGS = {"rising_factorial": "RisingFactorial", "ceil": "ceiling", "abs": "Abs"}


class SymPy(System):
    """SymPy."""

    notation = PYTHON

    @property
    def sympy(self) -> Symbolic:
        return import_module("sympy")

    def operands(self, expression: Symbolic) -> Sequence[Symbolic]:
        if expression.is_Derivative:
            return [expression.expr, *(x for x, _ in expression.variable_count)]
        if expression.is_Poly or expression.is_AlgebraicNumber:
            return [expression.as_expr()]
        return () if isinstance(expression, self.sympy.CRootOf) else expression.args

    def _value_of(self, root: Symbolic) -> Scalar:
        """A ``CRootOf`` in ``QQbar``. SymPy bounds the error of its approximation, which is refined as needed."""
        f = PolynomialRing(QQ, "x")([QQ((c.p, c.q)) for c in reversed(root.poly.all_coeffs())])
        roots = numbers.complex_roots(f.monic())
        for digits in count(20, 20):
            error = self.sympy.Rational(1, 10**digits)
            real, imaginary = (QQ((c.p, c.q)) for c in root.eval_rational(error, error).as_real_imag())
            near = [z for z in roots if max(abs(z.real() - real), abs(z.imag() - imaginary)) <= QQ((1, 10**digits))]
            if len(near) == 1:
                return near[0]
        raise AssertionError

    def node(self, expression: Symbolic, operands: list[Node], leaf: Callable[[Symbolic, Scalar | None], Node]) -> Node:
        name, sympy = type(expression).__name__, self.sympy
        if expression.is_Symbol:
            return leaf(expression, None)
        if expression.is_Rational:
            size = abs(expression.p) if expression.q == 1 else ("/", abs(expression.p), expression.q)
            return tree_of(("-", size) if expression.p < 0 else size)
        if expression.is_Add or expression.is_Equality or isinstance(expression, sympy.Tuple):
            return tree_of(("+" if expression.is_Add else "=" if expression.is_Equality else "list", *operands))
        if expression.is_Mul or expression.is_Pow:
            return product(operands) if expression.is_Mul else power(*operands)
        if isinstance(expression, sympy.core.function.AppliedUndef):
            return Node("unknown", name, 0, 0, tuple(operands))
        if expression.is_Derivative:
            tree, *variables = operands
            for x, (_, order) in zip(variables, expression.variable_count, strict=True):
                if x.kind != "name" or not order.is_Integer:
                    raise ParseError("a derivative must be by a symbol, and of a whole order")
                tree = Node("prime", x.text, 0, int(order), (tree,))
            return tree
        if expression.is_Poly or expression.is_AlgebraicNumber or name == "UnevaluatedExpr":
            return operands[0]
        if isinstance(expression, sympy.CRootOf):
            return leaf(expression, self._value_of(expression))
        if name in ("Integral", "Sum") and len(operands) == 2 and len(operands[1].operands) != 2:
            return tree_of(("integrate" if name == "Integral" else "sum", operands[0], *operands[1].operands))
        if expression.is_Float:
            raise InexactError(f"{expression} is not exact; write it as a fraction")
        if name in _CLASSES or name == "NegativeInfinity":
            return constant_named(_CLASSES[name]) if name in _CLASSES else tree_of(("-", "oo"))
        if name == "Subs":
            raise ParseError(f"in {expression} the unknown has another argument than its variable")
        if not expression.is_Function:
            raise ParseError(f"{expression} is no number or function that is known here")
        return self.called(name, operands)

    def check_assumptions(self, symbols: Sequence[Symbolic]) -> None:
        for symbol in symbols:
            if symbol.is_positive is False or symbol.is_commutative is False:
                raise ValueError(f"{symbol} is declared not to be positive, but symbols are taken to be positive")

    def atom(self, node: Node) -> Symbolic:
        if node.kind == "integer":
            return self.sympy.Integer(int(ZZ(node.text.lstrip("0") or "0")))
        return self.sympy.Symbol(node.text) if node.kind == "name" else getattr(self.sympy, _CONSTANTS[node.text])

    def algebraic_number(self, z: Scalar) -> Symbolic:
        f, sympy = z.minpoly(), self.sympy
        if f.number_of_terms() == 2 and z in AA and z > 0:
            return self.element(-f[0]) ** sympy.Rational(1, int(f.degree()))
        polynomial = sympy.Poly([self.element(c) for c in reversed(f.list())], sympy.Dummy("z"))
        roots = (sympy.CRootOf(polynomial, k) for k in range(f.degree()))
        return next(root for root in roots if self._value_of(root) == z)

    def sum(self, terms: list[Symbolic]) -> Symbolic:
        return self.sympy.Add(*terms)

    def misreads(self, name: str, arguments: list[Symbolic]) -> bool:
        """At -x it takes out (-1)^n."""
        return getattr(self.call(name, arguments), "args", None) != tuple(arguments)

    def call(self, name: str, arguments: list[Symbolic]) -> Symbolic:
        sympy = self.sympy
        if name == "limit":
            return sympy.Limit(*arguments[:3], *("+" if str(side) == "plus" else "-" for side in arguments[3:]))
        if name == "sum" and len(arguments) == 2:
            raise NotImplementedError("SymPy has no sum without ends")
        if name in ("integrate", "sum"):
            return (sympy.Integral if name == "integrate" else sympy.Sum)(arguments[0], tuple(arguments[1:]))
        if name == "G":  # Goncharov's, which SymPy does not have
            return sympy.Function(name)(sympy.Tuple(*cast(list[Symbolic], arguments[0])), arguments[1])
        if name == "hypergeometric_M":
            return sympy.hyper(arguments[:1], arguments[1:2], arguments[2])
        if name == "hypergeometric_U":  # DLMF 13.4.17
            a, b, u = map(sympy.sympify, arguments)
            return sympy.meijerg([1 - a], [], [0, 1 - b], [], u) / (sympy.gamma(a) * sympy.gamma(a - b + 1))
        spelling = (
            entry.spellings.split()[0] if (entry := (SPECIAL | SEQUENCES).get(name)) else _SPELLINGS.get(name, name)
        )
        if not hasattr(sympy, spelling):
            raise NotImplementedError(f"SymPy has no function for {name}")
        return getattr(sympy, spelling)(*arguments)

"""A second check of an epsilon expansion: that dU_k = (S/eps) U_(k-1), from its formulas alone and at one point.

The differential of G([a_1, ..., a_k], x) is the sum, over its letters a_i, of the G without a_i times
dlog(a_(i-1) - a_i) - dlog(a_(i+1) - a_i). Here a_0 is x and a_(k+1) is 0, and dlog(0) is left out (Goncharov). So both
sides are combinations of products of polylogarithms, and their coefficients are compared, as intervals.

EXAMPLES::

    sage: from ore_integral import epsilon_expansion
    sage: from ore_integral.certificate.expansion import fault_of_expansion
    sage: U = epsilon_expansion("{{eps*Log[x + y^2]}}", ["x", "y"], "eps", 3)
    sage: fault_of_expansion("{{eps*Log[x + y^2]}}", U, ["x", "y"], "eps")
    sage: fault_of_expansion("{{eps*Log[x + y]}}", U, ["x", "y"], "eps")
    'the derivative of U_1 by x is wrong in row 1, column 1'
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple, cast

from .._sage import QQ, ComplexBallField
from ..conversion.results import Function
from ..conversion.systems import read_system
from ..fields import numbers
from ..protocols import Ball, Formula, Fraction, Names, Scalar, Several
from ..text.formulas import formula_of, tree_of_element
from ..text.tree import Node

BALLS = ComplexBallField(256)
Expansion = Sequence[Sequence[Sequence[Function]]]
Product = tuple[Formula, ...]  # of polylogarithms
Combination = dict[Product, Ball]


class _Jet(NamedTuple):
    """The ``value`` of a function at the point, and its ``slope`` in one variable."""

    value: Ball
    slope: Ball


class _Point:
    """The ``values`` of all names, and the variable ``x`` by which formulas are differentiated."""

    def __init__(self, values: dict[str, Ball], x: str) -> None:
        self.values, self.x = values, x
        self.jet, self.dlog = cache(self._jet), cache(self._dlog)

    def _jet(self, formula: Formula) -> _Jet:
        if not isinstance(formula, tuple):
            value = self.values[formula] if isinstance(formula, str) else BALLS(formula)
            return _Jet(value, BALLS(formula == self.x))
        head, (a, da), *others = formula[0], *map(self.jet, formula[1:])
        if head == "-":
            return _Jet(-a, -da)
        if head == "sqrt":
            return _Jet(a.sqrt(), da / (2 * a.sqrt()))
        if head == "^":
            n = cast(int, formula[2])
            return _Jet(a**n, da * a ** (n - 1) * n)
        for b, db in others:
            b, db = (~b, -db / b**2) if head == "/" else (b, db)
            a, da = (a + b, da + db) if head == "+" else (a * b, a * db + da * b)
        return _Jet(a, da)

    def _dlog(self, a: Formula, b: Formula) -> Ball:
        (u, du), (v, dv) = self.jet(a), self.jet(b)
        return BALLS(0) if a == b else (du - dv) / (u - v)

    def derivative(self, functions: Product) -> Iterator[tuple[Product, Ball]]:
        """That of a product of polylogarithms."""
        for k, function in enumerate(functions):
            listed, end = _operands(function, "G")
            word = _operands(listed, "list")
            letters = [end, *word, 0]
            for i in range(1, len(word) + 1):
                shorter = [("G", ("list", *word[: i - 1], *word[i:]), end)] if len(word) > 1 else []
                factor = self.dlog(letters[i - 1], letters[i]) - self.dlog(letters[i + 1], letters[i])
                yield (*functions[:k], *shorter, *functions[k + 1 :]), factor


def _operands(formula: Formula, head: str) -> tuple[Formula, ...]:
    return formula[1:] if isinstance(formula, tuple) and formula[0] == head else (formula,)


def _terms(f: Function) -> Iterator[tuple[Product, Formula]]:
    """Each product of polylogarithms with its coefficient."""
    for term in _operands(f.formula, "+") if f else ():
        (positive,) = _operands(term, "-")
        factors = _operands(positive, "*")
        functions = tuple(g for g in factors if isinstance(g, tuple) and g[0] == "G")
        yield functions, ("*", 1 if positive is term else -1, *factors[: len(factors) - len(functions)])


def declared_numbers(U: Expansion) -> Mapping[str, Scalar]:
    """The algebraic numbers that the entries declare, by their names. All that have a clause have the same."""
    return next((f._parsed().numbers for A in U for row in A for f in row if f.clause), {})


class _Values(dict[str, Ball]):
    """Each further name gets a value when it is first met."""

    def __init__(self, known: Mapping[str, Ball]) -> None:
        super().__init__(known)
        self._choices = random.Random(0)

    def __missing__(self, name: str) -> Ball:
        self[name] = BALLS(QQ((self._choices.randrange(1, 10**9), 10**9)))
        return self[name]


def fault_of_expansion(S: Several, U: Expansion, x: Names, eps: str) -> str | None:
    """Where the expansion ``U`` does not solve the epsilon form."""
    system, size = read_system(S, x, eps, may_lack_names=True), len(U[0])
    constants = {name: BALLS(numbers.value(z)) for name, z in declared_numbers(U).items()}
    constants["the generator"] = BALLS(numbers.value(system.field.base_ring().gen()))
    values = _Values(constants | ({} if "I" in U[0][0][0].names else {"I": BALLS(0, 1)}))
    if [[f.formula for f in row] for row in U[0]] != [[int(i == j) for j in range(size)] for i in range(size)]:
        return "U_0 is not 1"

    def formula(c: Fraction) -> Formula:
        tree = tree_of_element(c, lambda _: Node("name", "the generator"))
        return "/", formula_of(tree, U[0][0][0].names), str(system.eps)

    for A, variable in zip(system.matrices, system.variables, strict=True):
        point = _Point(values, variable)
        rows = [{n: point.jet(formula(c)).value for n, c in row.items()} for row in A]
        for k in range(1, len(U)):
            earlier = [
                [[(functions, point.jet(c).value) for functions, c in _terms(f)] for f in row] for row in U[k - 1]
            ]
            for i, j in ((i, j) for i in range(size) for j in range(size)):
                total: Combination = defaultdict(BALLS.zero)
                for functions, c in _terms(U[k][i][j]):
                    total[functions] += point.jet(c).slope
                    for shorter, factor in point.derivative(functions):
                        total[shorter] += point.jet(c).value * factor
                for n, a in rows[i].items():
                    for functions, b in earlier[n][j]:
                        total[functions] -= a * b
                if not all(c.contains_zero() and c.rad() < 1e-20 for c in total.values()):
                    return f"the derivative of U_{k} by {variable} is wrong in row {i + 1}, column {j + 1}"
    return None

"""A smaller operator with the same solutions up to a gauge transformation.

An element G of C(x)[D]/<L> has an annihilator with few apparent singularities when it vanishes as much as
it can at the true ones, infinity included. The best elements of a normal basis do that for one choice of
thresholds, so we search among such choices, one place at a time.

EXAMPLES::

    sage: from ore_integral import simplify_operator
    sage: simplify_operator("x*Dx - 5")  # the solution x^5 is a constant times a rational function
    (Dx, 1/x^5)
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from .._sage import QQ, ZZ, Fraction, Polynomial, Vector
from ..engine.differential import Module
from ..engine.gluing import glue
from ..engine.normal import normalise
from ..fields.constants import integer_scale, rationals
from ..lattices.lattice import LocalLattice
from ..local.iota import DELIGNE, TRACE, Window, trace_weight
from ..operators.conversion import read_operator
from ..quotient.annihilator import annihilator, least_degree
from ..quotient.connection import Connection
from ..quotient.operator import Element, Operator, Row

logger = logging.getLogger(__name__)

Size = tuple[int, int]
Gauge = tuple[Fraction, ...]


def _normalised(operator: Operator) -> tuple[Size, Operator]:
    """The size of the operator, and its multiple with coprime integer coefficients."""
    scale = ~operator.leading.leading_coefficient()
    coefficients = [c * scale for c in operator.coefficients]
    if hasattr(operator.constants, "ring"):  # clear the parameters' denominators
        scale = operator.constants.ring().one()
        for c in (a for f in coefficients for a in f.coefficients()):
            scale = scale.lcm(c.denominator())
        coefficients = [c * operator.constants(scale) for c in coefficients]
    numbers = [q for f in coefficients for c in f.coefficients() for q in rationals(c) if q]
    scale = integer_scale(numbers)
    bits = sum(int(ZZ(q * scale).nbits()) for q in numbers)
    return (operator.leading.degree(), bits), Operator([c * operator.constants(scale) for c in coefficients])


class _Candidate(NamedTuple):
    size: Size
    operator: Operator
    gauge: Element


def _combination(rows: Sequence[Row], factors: Sequence[Any]) -> Row:
    """Of rows over one denominator."""
    columns = zip(*(row.numerators for row in rows), strict=True)
    return Row([sum(f * c for f, c in zip(factors, column, strict=True)) for column in columns], rows[0].denominator)


class _Search:
    """The annihilators of the best elements of one operator's module, for any thresholds."""

    def __init__(self, operator: Operator) -> None:
        self.operator, self.module = operator, Module(operator, DELIGNE, irregular=True)
        # None stands for infinity.
        self.places: list[Polynomial | None] = [p for p, _ in operator.factors] + [None]
        self._candidates: dict[Gauge, _Candidate | None] = {}
        self._degrees: dict[Gauge, int] = {}
        self._best: dict[tuple[Window, ...], _Candidate | None] = {}
        self.frame = self.module.frame()

    def _local(self, p: Polynomial | None) -> tuple[Module, Polynomial]:
        return (self.module.at_infinity, self.operator.ring.gen()) if p is None else (self.module, p)

    def windows(self, p: Polynomial | None) -> list[Window]:
        """The different thresholds worth trying at a place."""
        module, q = self._local(p)
        if p is not None and self.frame.connection.e % p:  # apparent
            return [DELIGNE]
        site, result = module.site(q), []
        if site.is_regular:
            classes = [(basis.exponents.least, basis) for basis in site.solutions]
        else:
            classes = [
                (part.exponent(b, n), b)
                for part in site.exponential_parts
                for b in part.bases
                for n in range(part.cover.ramification)
            ]
        for exponent, basis in classes:
            weight = trace_weight(exponent, self.operator.constants)
            result += [Window(False, j, start=weight - weight.ceil()) for j in (None, *range(1, basis.logs))]
        return list(dict.fromkeys(result))

    def _lattice(self, p: Polynomial | None, window: Window) -> LocalLattice:
        module, q = self._local(p)
        return module.lattice(q, window)

    def best(self, choice: Sequence[Window]) -> _Candidate | None:
        """The smallest operator among the best elements for these thresholds, and their sums."""
        if tuple(choice) not in self._best:
            self._best[tuple(choice)] = self._find_best(choice)
        return self._best[tuple(choice)]

    def _find_best(self, choice: Sequence[Window]) -> _Candidate | None:
        ring, r = self.operator.ring, self.operator.order
        *finite, last = (self._lattice(p, window) for p, window in zip(self.places, choice, strict=True))
        rows, tau = normalise(glue(finite, ring, r), [row.inverted() for row in glue([last], ring, r)])
        top = [row for row, t in zip(rows, tau, strict=True) if t == tau[0]]
        sums = [_combination(pair, [1, sign]) for pair in combinations(top, 2) for sign in (1, -1)]
        x = ring.gen()
        # A reducible operator may have no cyclic vector among its best elements.
        return self._smallest(top + sums) or self._smallest(
            [_combination(rows, factors) for factors in ([1] * r, [x**k for k in range(r)])]
        )

    def _smallest(self, rows: Sequence[Row]) -> _Candidate | None:
        """The one of these elements with the smallest annihilator of full order."""
        gauges = [tuple(row.element()) for row in rows]
        found: list[tuple[Size, int, _Candidate]] = []
        for degree, k in sorted((self._least_degree(gauge), k) for k, gauge in enumerate(gauges)):
            if (not found or degree <= min(found)[0][0]) and (candidate := self._candidate(gauges[k])):
                found.append((candidate.size, k, candidate))
        return min(found)[2] if found else None

    def _least_degree(self, gauge: Gauge) -> int:
        """A lower bound for the first part of the size, which spares most of the exact annihilators."""
        if gauge not in self._degrees:
            self._degrees[gauge] = least_degree(*self._system(gauge)) if self.operator.constants is QQ else 0
        return self._degrees[gauge]

    def _candidate(self, gauge: Gauge) -> _Candidate | None:
        if gauge not in self._candidates:
            v, connection = self._system(gauge)
            operator = annihilator(connection.derivatives(v), connection.e)
            self._candidates[gauge] = _Candidate(*_normalised(operator), list(gauge)) if operator else None
        return self._candidates[gauge]

    def _system(self, gauge: Gauge) -> tuple[Vector, Connection]:
        """The polynomial coordinates of an element, and the connection of the basis in which it has them."""
        v, denominator = Row.of(self.frame.coordinates(list(gauge)), self.operator.ring)
        connection = self.frame.connection
        return v, connection if denominator.is_one() else connection.divided_by(denominator)

    def descend(self, bound: Size) -> _Candidate | None:
        """An operator smaller than ``bound``, if changing the thresholds place by place leads to one."""
        options = [self.windows(p) for p in self.places]
        for default in (DELIGNE, TRACE):
            choice = [DELIGNE if windows == [DELIGNE] else default for windows in options]
            current = self.best(choice)
            improved = True
            while improved:
                improved = False
                for k, windows in enumerate(options):
                    for window in windows:
                        if current is not None and current.size < bound:
                            return current
                        trial = [*choice[:k], window, *choice[k + 1 :]]
                        found = self.best(trial) if trial != choice else None
                        if found is not None and (current is None or found.size < current.size):
                            choice, current, improved = trial, found, True
        return None


def _compose(outer: Element, inner: Element, operator: Operator) -> Element:
    """The product of two operators modulo the third."""
    total = [outer[0] * c for c in inner]
    for a in outer[1:]:
        inner = operator.derivative(inner)
        total = [t + a * c for t, c in zip(total, inner, strict=True)]
    return total


def simplify_operator(L: Any) -> tuple[Any, Any]:
    """
    Return ``(L2, G)``, where G maps the solutions of ``L`` one to one onto those of ``L2``.

    ``L2`` has the same order and constants, and is never larger than ``L``. Size is the degree of the
    primitive leading coefficient, and then the total bit length. The search is a heuristic, so a still
    smaller operator may exist; the relation L2 G = 0 modulo ``L`` is exact. Any place may be irregular.

    EXAMPLES::

        sage: from ore_integral import differential_operators, simplify_operator
        sage: _, x, Dx = differential_operators()
        sage: L = (x^2 - 1)*Dx^2 - 2*x*Dx + 2
        sage: L2, G = simplify_operator(L); L2
        Dx^2
        sage: (L2*G).right_quo_rem(L)[1]
        0
    """
    original, algebra = read_operator(L)
    field = original.ring.fraction_field()
    size, operator = _normalised(original)
    gauge = original.reduce([field.one()]) or [field.one()]
    while original.order and (found := _Search(operator).descend(size)) is not None:
        size, operator = found.size, found.operator
        gauge = _compose(found.gauge, gauge, original)
        logger.info("found an operator of degree %s with %s bits", *size)
    L2, G = algebra.write_all([[field(c) for c in operator.coefficients], gauge])
    return L2, G

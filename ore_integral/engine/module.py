"""The local work on one operator, kept for later questions, and the choice of method at each place."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from functools import cached_property

from .._sage import QQ, Field, Polynomial, Ring, Scalar, Vector, infinity
from ..bounds import cut
from ..fields import constants, polynomials
from ..fields.separation import Unseparated, separating_field
from ..local import simple
from ..local.branches import exponents_for_callable
from ..local.elimination import lattice_from_series
from ..local.frobenius import Frobenius, frobenius_bases
from ..local.iota import Iota
from ..local.lattice import LocalLattice, trivial_lattice
from ..local.unipotent import is_unipotent, lattice_at_unipotent_place
from ..quotient.operator import Element, Operator, Row
from ..runtime.progress import progress
from .gluing import divide, glue
from .van_hoeij import van_hoeij

logger = logging.getLogger(__name__)

Factors = Sequence[tuple[Polynomial, int]]


class Solver:
    """An operator and an iota. Rows come back over a larger field of constants where iota needs one."""

    def __init__(self, operator: Operator, iota: Iota) -> None:
        self.operator, self.iota = operator, iota
        self._bases: dict[Polynomial, list[Frobenius]] = {}
        self._orders: dict[Polynomial, int | None] = {}
        self._lattices: dict[Polynomial, LocalLattice] = {}
        self._strictest: dict[Polynomial, LocalLattice] = {}
        self._local_rows: dict[Polynomial, tuple[Polynomial, list[Vector]]] = {}
        self._relatives: dict[tuple[Field, bool], Solver] = {(operator.constants, operator.is_inverted): self}

    def of(self, operator: Operator) -> Solver:
        """The solver for this operator when it is taken over another field, or in 1/x."""
        key = (operator.constants, operator.is_inverted)
        if key not in self._relatives:
            self._relatives[key] = Solver(operator, self.iota)
        return self._relatives[key]

    def solutions(self, p: Polynomial) -> list[Frobenius]:
        if p not in self._bases:
            self._bases[p] = frobenius_bases(self.operator, p)
        return self._bases[p]

    def _order_for(self, p: Polynomial, e: Scalar) -> int | None:
        operator = self.operator

        def exponents() -> list[Scalar]:
            if e.parent() is QQ:
                return [*map(QQ, range(operator.order - 1)), e]
            return exponents_for_callable(self.solutions(p))

        self.iota.check(exponents)
        return simple.integral_order(operator, p, e, lambda nu, count: self.iota.offsets(nu, operator.constants, count))

    def _closed_form_order(self, p: Polynomial, multiplicity: int) -> int | None:
        """The k of the closed form at ``p``, if there is one."""
        if p not in self._orders:
            self._orders[p] = self._order_for(p, simple.last_exponent(self.operator, p)) if multiplicity == 1 else None
        return self._orders[p]

    def _is_uniform(self, p: Polynomial) -> bool:
        """Whether one closed form serves all the roots of a product ``p`` of simple factors."""
        e, r = simple.constant_exponent(self.operator, p), self.operator.order
        k = self._order_for(p, e) if e is not None and e.parent() is QQ else None
        if k is None or (e == r and k != r):  # in the second case, some of the roots may still be apparent
            return False
        self._orders[p] = k
        return True

    def _places(self) -> Factors:
        """The factors of l_r, split no further than their lattices need."""
        places = []
        for part, multiplicity in polynomials.squarefree_parts(self.operator.leading):
            for f in simple.split_off_apparent(self.operator, part) if multiplicity == 1 else [part]:
                whole = multiplicity == 1 and self._is_uniform(f)
                places += [(p, multiplicity) for p in ([f] if whole else polynomials.irreducible_factors(f))]
        return places

    def series_lattice(self, p: Polynomial, iota: Iota, strictest: bool = False) -> LocalLattice:
        """The lattice at ``p`` from its series solutions."""
        bases, choose = self.solutions(p), iota.strictest_offsets if strictest else iota.offsets
        iota.check(lambda: exponents_for_callable(bases))
        offsets = [choose(b.exponents.least, self.operator.constants, b.logs) for b in bases]
        level = cut(bases, offsets)
        if is_unipotent(bases, offsets):
            return lattice_at_unipotent_place(bases[0], offsets[0])
        return lattice_from_series(bases, offsets, level)

    def lattices(self, factors: Factors) -> tuple[Ring, list[LocalLattice]]:
        """The lattices at these places, which come with their multiplicities in l_r."""
        operator = self.operator
        found: list[LocalLattice] = []
        by_order: dict[int, list[Polynomial]] = {}
        mixed: list[tuple[Polynomial, int, Unseparated]] = []
        for p, multiplicity in progress(factors, "place", len(factors)):
            logger.info("treating the place %s", "infinity" if operator.is_inverted else p)
            try:
                if multiplicity == 0:
                    found.append(trivial_lattice(p, operator.order))
                elif p in self._lattices:
                    found.append(self._lattices[p])
                elif (k := self._closed_form_order(p, multiplicity)) is not None:
                    by_order.setdefault(k, []).append(p)
                else:
                    found.append(self.series_lattice(p, self.iota))
                    self._lattices[p] = found[-1]
            except Unseparated as conjugates:
                mixed.append((p, multiplicity, conjugates))
        for k, group in by_order.items():
            found.append(simple.lattice_at_simple_roots(operator, polynomials.product(group, operator.ring), k))
        if not mixed:
            return operator.ring, found
        larger = self._separating([conjugates for _, _, conjugates in mixed])
        ring = larger.operator.ring
        split = [(q, m) for p, m, _ in mixed for q, _ in polynomials.factor(constants.change_constants(p, ring))]
        ring, more = larger.lattices(split)
        return ring, [lattice.over(ring) for lattice in found] + more

    def _separating(self, mixed: Sequence[Unseparated]) -> Solver:
        bottom, names = constants.describe(self.operator.constants)
        for conjugates in mixed:
            bottom = separating_field(bottom, conjugates.polynomial, conjugates.roots)
        logger.info("extending the constants to degree %s", bottom.degree())
        return self.of(self.operator.over(constants.working_field(bottom, names)))

    def local_basis(self, p: Polynomial) -> list[Row]:
        """The canonical basis that is right at ``p`` and has no poles elsewhere."""
        ring, lattices = self.lattices([(p, polynomials.multiplicity(self.operator.leading, p))])
        return glue(lattices, self.operator.order, ring)

    @cached_property
    def basis(self) -> list[Row]:
        """The canonical integral basis."""
        if self.operator.order == 0:
            return []
        places = self._places()
        self.operator.require_regular(places)
        ring, lattices = self.lattices(places)
        return glue(lattices, self.operator.order, ring)

    def basis_by_van_hoeij(self) -> list[Element]:
        self.operator.require_regular(self.operator.factors)
        try:
            return van_hoeij(self.operator, self.iota)
        except Unseparated as conjugates:
            larger = self._separating([conjugates])
        return larger.basis_by_van_hoeij()

    def lattice_over_constants(self, p: Polynomial) -> LocalLattice:
        """The elements over the present constants that are integral at every root of ``p``."""
        if p not in self._strictest:
            multiplicity = polynomials.multiplicity(self.operator.leading, p)
            try:
                k = self._closed_form_order(p, multiplicity)
            except Unseparated:
                k = None
            if multiplicity == 0:
                self._strictest[p] = trivial_lattice(p, self.operator.order)
            elif k is not None:
                self._strictest[p] = simple.lattice_at_simple_roots(self.operator, p, k)
            else:
                self._strictest[p] = self._lattices.get(p) or self.series_lattice(p, self.iota, strictest=True)
        return self._strictest[p]

    def valuation(self, element: Element, p: Polynomial) -> Scalar:
        """The largest k such that the reduced ``element`` over p^k is integral at ``p``."""
        lattice, ring = self.lattice_over_constants(p), self.operator.ring  # raises if p is irregular
        if not any(element):
            return infinity
        if p not in self._local_rows:
            basis = glue([lattice], len(element), ring)
            common = basis[-1].denominator
            self._local_rows[p] = common, [[c * (common // b.denominator) for c in b.numerators] for b in basis]
        common, rows = self._local_rows[p]
        # This power of p makes any operator with polynomial coefficients a combination of the rows.
        power = max(lattice.conductors[-1], 0)
        (numerators, denominator), scale = Row.of(element, ring), common * p**power
        coordinates = divide([c * scale for c in numerators], rows)
        least = min(polynomials.multiplicity(c, p) for c in coordinates if c)
        return least - power - polynomials.multiplicity(denominator, p)

    def is_integral(self, element: Element) -> bool:
        """Whether the reduced ``element`` is integral at every finite place."""
        self.operator.require_regular(self.operator.factors)
        poles = Row.of(element, self.operator.ring).denominator
        for p, _ in self.operator.factors:
            poles //= p ** polynomials.multiplicity(poles, p)
        return poles.is_constant() and all(self.valuation(element, p) >= 0 for p, _ in self.operator.factors)

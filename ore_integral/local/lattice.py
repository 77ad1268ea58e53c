"""What the gluing needs to know about a place."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._sage import Polynomial, Ring
from ..fields.constants import change_constants


class LocalLattice(NamedTuple):
    """
    The elements that are integral at the roots of the monic squarefree ``polynomial`` p.

    - ``row(d)`` is a pair (k, c) of an integer and polynomials. The elements p^k (c_0 + ... + c_d D^d),
      for d = 0, 1, ..., are a basis at p. Some c_j is not a multiple of p.
    - ``valuations[d]`` is the order at p of the leading coefficient of row d.
    - p^n D^j is integral at p for all j <= d, if n >= ``conductors[d]``.
    """

    polynomial: Polynomial
    valuations: list[int]
    conductors: list[int]
    row: Callable[[int], tuple[int, list[Polynomial]]]

    def over(self, ring: Ring) -> LocalLattice:
        """The same lattice over a larger field of constants."""

        def row(d: int) -> tuple[int, list[Polynomial]]:
            k, coefficients = self.row(d)
            return k, [change_constants(c, ring) for c in coefficients]

        return LocalLattice(change_constants(self.polynomial, ring), self.valuations, self.conductors, row)


def trivial_lattice(p: Polynomial, order: int) -> LocalLattice:
    """The lattice of an ordinary place, with the basis 1, D, ..., D^(r-1)."""
    ring = p.parent()
    return LocalLattice(p, [0] * order, [0] * order, lambda d: (0, [ring.zero()] * d + [ring.one()]))

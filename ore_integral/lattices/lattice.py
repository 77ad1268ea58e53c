"""The joint of the package: what every kind of place gives, and all that the gluing knows.

A lattice is the module of the elements that are integral at one place, held by a triangular basis.

EXAMPLES::

    sage: from ore_integral.lattices.lattice import lattice_of
    sage: from ore_integral.quotient.operator import Row
    sage: R.<x> = QQ[]
    sage: lattice = lattice_of(x, [(0, [R(1)]), (-1, [R(-1), R(1)])])  # the basis 1, (D - 1)/x
    sage: lattice.valuation(Row([R(-1), R(1)], R(1))), lattice.valuation(Row([R(0), R(1)], R(1)))
    (1, 0)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..fields.division import divide_modulo
from ..fields.polynomials import multiplicity
from ..fields.representations import clear, restore
from ..protocols import Polynomial, Vector
from ..quotient.operator import Row


class LocalLattice(NamedTuple):
    """
    The elements that are integral at the roots of the monic squarefree ``polynomial`` p. X is D, S or y.

    - ``row(d)`` is a pair (k, c) of an integer and polynomials. The elements p^k (c_0 + ... + c_d X^d),
      for d = 0, 1, ..., are a basis at p. Some c_j is not a multiple of p.
    - ``valuations[d]`` is the order at p of the leading coefficient of row d.
    - p^n X^j is integral at p for all j <= d, if n >= ``conductors[d]``.
    - The gluing's step to order d, times p^``costs[d]``, keeps an element integral.
    - The ``operator`` L is given only if the last row is (L - l_r D^r)/p, and the others are powers of D.
    """

    polynomial: Polynomial
    valuations: list[int]
    conductors: list[int]
    row: Callable[[int], tuple[int, Vector]]
    costs: list[int]
    operator: Vector | None = None

    def mapped(self, function: Callable[[Polynomial], Polynomial]) -> LocalLattice:
        """The same lattice in another ring of polynomials."""

        def row(d: int) -> tuple[int, Vector]:
            k, coefficients = self.row(d)
            return k, list(map(function, coefficients))

        operator = self.operator and list(map(function, self.operator))
        return self._replace(polynomial=function(self.polynomial), row=row, operator=operator)

    def pole_order(self) -> int:
        """The highest order of a pole at p among the coefficients of the elements."""
        return -min(self.row(d)[0] for d in range(len(self.valuations)))

    def applied_to(self, images: Sequence[Vector], e: Polynomial) -> list[tuple[int, Vector]]:
        """Pairs (k, v) such that the p^k v are the rows applied to a vector Z, where ``images[j]`` is e^j D^j Z."""
        generators = []
        for d in range(len(self.valuations)):
            k, coefficients = self.row(d)
            v = [e.parent().zero()] * len(images[0])
            for c, image in zip(coefficients, images, strict=False):
                v = [a * e + restore(c) * b for a, b in zip(v, image, strict=True)]
            generators.append((k - d * multiplicity(e, self.polynomial), v))
        return generators

    def valuation(self, element: Row) -> int:
        """The largest k such that the nonzero ``element`` over p^k lies in the lattice, for an irreducible p."""
        p = clear(self.polynomial)
        rest = list(map(clear, element.numerators))
        orders = []
        shift = -multiplicity(element.denominator, p)  # the element is p^shift times ``rest``, up to a unit
        while rest:
            if top := rest.pop():
                d = len(rest)
                k, (*lower, lead) = self.mapped(clear).row(d)
                orders.append(shift + multiplicity(top, p) - self.valuations[d])
                rest = [a * lead - top * b for a, b in zip(rest, lower, strict=True)]
                shift -= self.valuations[d] - k
        return min(orders)


def trivial_lattice(p: Polynomial, order: int) -> LocalLattice:
    """The lattice of an ordinary place, with the basis 1, X, ..., X^(r-1)."""
    ring, zeros = p.parent(), [0] * order
    return LocalLattice(p, zeros, zeros, lambda d: (0, [ring.zero()] * d + [ring.one()]), zeros)


def lattice_of(
    p: Polynomial, rows: Sequence[tuple[int, Vector]], cost: int | None = None, conductor: int | None = None
) -> LocalLattice:
    """
    The lattice with the triangular basis of the p^k c, for the pairs (k, c) in ``rows``.

    A ``cost`` or a ``conductor`` that is known for all rows saves work. Otherwise they are bounded from the rows:
    the cost so that it serves D, which raises a pole by one.
    """
    reduced: list[tuple[int, Vector]] = []
    valuations: list[int] = []
    conductors: list[int] = []
    costs: list[int] = []
    for k, row in rows:
        orders = {j: k + multiplicity(c, p) for j, c in enumerate(row) if c}
        least, top = min(orders.values()), orders.pop(len(row) - 1)
        bound = max([top, *conductors[-1:], *(conductors[j] + top - order for j, order in orders.items())])
        conductors.append(bound if conductor is None else min(bound, conductor))
        pole = max([0, *(-power for power, _ in reduced)])
        costs.append(max(conductors[-1] + pole, 0) + 1 if cost is None else cost)
        valuations.append(top)
        scale = p ** (least - k)
        reduced.append((least, [c // scale for c in row] if least > k else row))
    return LocalLattice(p, valuations, conductors, reduced.__getitem__, costs)


def triangular(generators: Sequence[Vector], p: Polynomial, n: int, order: int) -> list[Vector]:
    """A basis, with powers of the irreducible ``p`` on its diagonal, of the span of ``generators`` and the p^n X^j."""
    modulus, zero = p**n, p.parent().zero()
    pending: list[list[Vector]] = [[] for _ in range(order)]  # by the place of the last entry

    def put(v: Vector) -> None:
        v = [c % modulus if c else c for c in v]
        while v and not v[-1]:
            v.pop()
        if v:
            pending[len(v) - 1].append(v)

    for v in generators:
        put(v)
    rows = []
    for d in reversed(range(order)):
        if not pending[d]:
            rows.append([zero] * d + [modulus])
            continue
        least, _, k = min((multiplicity(v[d], p), v[d].degree(), k) for k, v in enumerate(pending[d]))
        (*lower, top), lead, rest = pending[d].pop(k), p**least, p ** (n - least)
        if lower and top != lead:
            lower = divide_modulo(lower, top // lead, modulus)
        for v in pending[d]:
            factor = v[d] // lead
            put([a - factor * b if b else a for a, b in zip(v, lower, strict=False)])
        put([c * rest for c in lower])
        rows.append([*lower, lead])
    return rows[::-1]


def span_at(rows: Sequence[Vector], p: Polynomial, n: int) -> list[Vector]:
    """A square triangular matrix whose rows span what ``rows`` and p^n do."""
    r, zero = len(rows[0]), p.parent().zero()
    return [row + [zero] * (r - len(row)) for row in triangular(rows, p, n, r)]


def stepping_by_powers(lattice: LocalLattice) -> LocalLattice:
    """The lattice with the costs of the gluing's step from b X^(d-1) + ... to b X^d, which serves for any X."""
    costs = [max(c - v, 0) for c, v in zip(lattice.conductors[1:], lattice.valuations, strict=False)]
    return lattice._replace(costs=[0, *costs])


def lattice_spanned_by(generators: Sequence[tuple[int, Vector]], p: Polynomial, conductor: int) -> LocalLattice:
    """The lattice of the p^k v for the pairs (k, v), if it is known to hold p^``conductor`` times each unit vector."""
    low, q = min(conductor, *(k for k, _ in generators)), clear(p)
    scaled = [[clear(c) * q ** (k - low) for c in v] for k, v in generators]
    rows = triangular(scaled, q, conductor - low, len(scaled[0]))
    return lattice_of(q, [(low, row) for row in rows], conductor=conductor).mapped(restore)

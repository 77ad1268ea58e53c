"""From the lattices at the places to one basis in canonical form.

Row d starts from an integral element R of order d, as in the paper's step 4. It is then replaced, for all
places at once, by (R + a_0 B_0 + ... + a_(d-1) B_(d-1))/q. The a_j are read off the local rows.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ._sage import Polynomial, Ring
from .division import divide_modulo
from .fields.polynomials import product
from .local.lattice import LocalLattice
from .operators.operator import Row, differentiate
from .progress import progress

Vector = list[Polynomial]


class Step(NamedTuple):
    """
    How an integral element gives one of the next order.

    ``apply(row, s)`` returns the numerators of that element over the denominator of ``row``. Its leading
    coefficient is s times that of ``row``, where s holds each place ``cost`` times if it has a pole there.
    """

    apply: Callable[[Row, Polynomial], Vector]
    cost: int


def _times_s_d(row: Row, s: Polynomial) -> Vector:
    result = [s * c for c in differentiate(row.numerators)]
    if not row.denominator.is_one():
        logarithmic = s * row.denominator.derivative() // row.denominator
        for j, c in enumerate(row.numerators):
            result[j] -= logarithmic * c
    return result


DERIVATION = Step(_times_s_d, 1)


def _add_multiple(target: Vector, factor: Polynomial, row: Vector) -> None:
    if factor:
        for j, c in enumerate(row):
            if c:
                target[j] += factor * c


def divide(vector: Vector, rows: Sequence[Vector]) -> Vector:
    """Reduce ``vector`` in place by the triangular ``rows``, and return the quotients."""
    quotients = []
    for j in reversed(range(len(rows))):
        quotient, vector[j] = vector[j].quo_rem(rows[j][j])
        _add_multiple(vector, -quotient, rows[j][:j])
        quotients.append(quotient)
    return quotients[::-1]


def _sum_of_fractions(parts: Sequence[tuple[Vector, Polynomial]]) -> tuple[Vector, Polynomial]:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    (u, a), (v, b) = _sum_of_fractions(parts[:half]), _sum_of_fractions(parts[half:])
    return [c * b + e * a for c, e in zip(u, v, strict=True)], a * b


def glue(lattices: Sequence[LocalLattice], order: int, ring: Ring, step: Step = DERIVATION) -> list[Row]:
    """The canonical basis of the module that has these lattices, and is spanned by 1, D, ... elsewhere."""

    def power_product(exponents: Sequence[int]) -> Polynomial:
        return product([lattice.polynomial**n for lattice, n in zip(lattices, exponents, strict=True) if n > 0], ring)

    if order == 0:
        return []
    first = [lattice.valuations[0] for lattice in lattices]
    poles = [max(-e, 0) for e in first]
    denominator = power_product(poles)
    rows = [[power_product(first)]]  # the basis so far, over ``denominator``
    basis = [Row(rows[0], denominator)]
    for d in progress(range(1, order), "row", order - 1):
        costs = [step.cost * (n > 0 or lattice.conductors[d] > 0) for lattice, n in zip(lattices, poles, strict=True)]
        start = step.apply(Row(rows[-1], denominator), power_product(costs))
        divide(start, rows)
        gains = [lattice.valuations[d - 1] + c - lattice.valuations[d] for lattice, c in zip(lattices, costs, strict=True)]
        growth = [0] * len(lattices)
        if any(gains):
            # One integral element w that is as good as the local row wherever R is not; ``target`` is q*w.
            parts, elsewhere = [], [0] * len(lattices)
            for i, lattice in enumerate(lattices):
                if not gains[i]:
                    elsewhere[i] = max(lattice.conductors[d], 0) + poles[i]
                    continue
                p, (k, local) = lattice.polynomial, lattice.row(d)
                if own := gains[i] + poles[i] + k:
                    scale = p**own
                    local = [c * scale for c in local]
                parts.append((local, p ** (gains[i] + poles[i] + max(lattice.conductors[d], lattice.valuations[d] + 1, 0))))
                growth[i] = max(-k - poles[i], 0)
            scale = power_product(elsewhere)
            target = [c * scale for c in _sum_of_fractions(parts)[0]]
            *lower, top = divide(target, [*rows, start])
            if any(target):
                raise ArithmeticError("a local row is not integral; please report this operator")
            # As R is reduced and the a_j have lower degree than q, the result is reduced too.
            for a, row in zip(divide_modulo(lower, top, power_product(gains)), rows, strict=True):
                _add_multiple(start, a, row)
            cancelled = power_product([m - g for m, g in zip(gains, growth, strict=True)])
            start = [c // cancelled for c in start]
        if any(growth):
            scale = power_product(growth)
            denominator *= scale
            poles = [n + g for n, g in zip(poles, growth, strict=True)]
            rows = [[c * scale for c in row] for row in rows] if d + 1 < order else rows
        rows.append(start)
        basis.append(Row(start, denominator))
    return basis

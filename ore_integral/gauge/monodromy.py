"""A proof that a block has no epsilon form, from numbers for eps and the parameters.

It takes a block in which the symbolic lattices would swell. In general a splitting type at special values proves
nothing, since the transformation may have a pole there. The value eps = 0 is an exception. The monodromy of an epsilon
form tends to 1 with eps. So if the block has one, all eigenvalues of its monodromy are 1 at eps = 0. They are
continuous in the parameters, so that holds at any values at which the matrix is defined. Then the monodromy is
triangular (Kolchin), and the splitting type of a regular system is 0. That of an elliptic sector is not.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: from ore_integral.gauge.monodromy import splitting_type_at_zero
    sage: gauss = "{{0, 1}, {(1/2 + eps)^2/(x*(m^2 - x)), (m^2 - 2*x)/(x*(x - m^2))}}"
    sage: (M,), field, *_ = read_system(gauss, "y", substitution="x = y^2*(3*m - 2*y)/m")
    sage: splitting_type_at_zero(field, M, [0, 1], "y", "eps") is None  # it has half-integers at infinity
    True
    sage: (M,), field, *_ = read_system(gauss, "y", substitution="x = y^2")
    sage: sorted(splitting_type_at_zero(field, M, [0, 1], "y", "eps")[0])
    [-1, 1]
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from ..errors import IrregularSingularityError, LimitExceededError
from ..fields.constants import indeterminate
from ..fields.parameters import flat_field
from ..fields.points import points
from ..protocols import Field, Flat, Fraction, Scalar
from .diagonal import Block
from .line import Line
from .sparse import SparseMatrix, mapped_row


def _lowest_term(f: Flat, eps: Flat) -> tuple[int, Flat]:
    """The least power of eps in f, and its coefficient."""
    power = next(k for k in range(f.degree(eps) + 1) if f.coefficient({eps: k}))
    return power, f.coefficient({eps: power})


def _at_zero(M: SparseMatrix, rows: Sequence[int], eps: Flat) -> dict[int, dict[int, tuple[Flat, Flat]]] | None:
    """
    The numerators and denominators of the block at eps = 0; or ``None`` if it has a pole there.

    Each unknown is first multiplied by a power of eps. Those that remove the poles are lengths of shortest paths.
    """
    entries = {}
    for i, j in ((i, j) for i in rows for j in rows if j in M[i]):
        (above, top), (below, bottom) = (_lowest_term(f, eps) for f in (M[i][j].numerator(), M[i][j].denominator()))
        entries[i, j] = above - below, (top, bottom)
    powers = dict.fromkeys(rows, 0)
    for _ in rows:
        for (i, j), (order, _) in entries.items():
            powers[i] = min(powers[i], powers[j] + order)
    result: dict[int, dict[int, tuple[Flat, Flat]]] = {i: {} for i in rows}
    for (i, j), (order, parts) in entries.items():
        if powers[j] + order < powers[i]:
            return None
        if powers[j] + order == powers[i]:
            result[i][j] = parts
    return result


def _at_values(parts: tuple[Flat, Flat], values: Mapping[str, Scalar], line: Line) -> Fraction:
    """The quotient of two polynomials, as a function of x alone."""
    ring = line.field.ring()
    point = [ring(values[name]) if name in values else ring.gen() for name in parts[0].parent().variable_names()]
    return line.field(parts[0](*point)) / parts[1](*point)


def splitting_type_at_zero(
    field: Field, M: SparseMatrix, rows: Sequence[int], x: str, eps: str
) -> tuple[list[int], dict[str, Scalar]] | None:
    """The splitting type of a block, with the values at which it holds; if all its exponents there are integers."""
    if (entries := _at_zero(M, rows, indeterminate(field.ring(), eps))) is None:
        return None
    held = {str(z) for row in entries.values() for parts in row.values() for f in parts for z in f.variables()}
    numbers, names = field.base_ring(), sorted(held - {x})
    line = Line(flat_field(numbers, [x]), x)
    for point in points(numbers, len(names), 30):
        values = {eps: numbers.zero(), **dict(zip(names, point, strict=True))}
        try:
            value = partial(_at_values, values=values, line=line)
            block = Block.of(line, {i: mapped_row(row, value) for i, row in entries.items()}, rows)
            break
        except ZeroDivisionError:
            continue
    try:
        local = [*block.lattices.values(), block.at_infinity]
        are_integers = all(found.exponents_are_zero for found in local)
        return (block.splitting_type, values) if are_integers else None
    except (IrregularSingularityError, LimitExceededError):  # an exponent may be a parameter
        return None

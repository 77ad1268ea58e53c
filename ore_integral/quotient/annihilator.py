"""The operator of least order that annihilates a vector of a differential module."""

from collections.abc import Sequence

from .._sage import Polynomial, Vector
from ..fields.polynomials import content, lcm
from .operator import Operator


def derivatives(v: Vector, N: Sequence[Vector], e: Polynomial) -> list[Vector]:
    """The e^k D^k v for k = 0, ..., r, in a basis B with B' = (N/e) B."""
    result, slope = [v], e.derivative()
    for k in range(len(v)):
        u = result[-1]
        moved = [e * c.derivative() - k * slope * c for c in u]
        for c, row in zip(u, N, strict=True):
            if c:
                moved = [a + c * b if b else a for a, b in zip(moved, row, strict=True)]
        result.append(moved)
    return result


def relation(vectors: Sequence[Vector]) -> Vector | None:
    """
    The linear relation among r + 1 vectors of length r, or ``None`` if the first r are dependent.

    Its last entry is their determinant, up to sign. This is Bareiss's elimination: every division is exact.
    """
    r = len(vectors) - 1
    rows = [list(row) for row in zip(*vectors, strict=True)]
    previous = rows[0][0].parent().one()
    for k in range(r):
        usable = [i for i in range(k, r) if rows[i][k]]
        if not usable:
            return None
        best = min(usable, key=lambda i: rows[i][k].degree())
        rows[k], rows[best] = rows[best], rows[k]
        pivot = rows[k]
        for row in rows[k + 1 :]:
            row[k + 1 :] = [(pivot[k] * row[j] - row[k] * pivot[j]) // previous for j in range(k + 1, r + 1)]
        previous = pivot[k]
    result = [previous]
    for k in reversed(range(r)):
        result.insert(0, -sum(a * c for a, c in zip(rows[k][k + 1 :], result, strict=True)) // rows[k][k])
    return result


def annihilator(vectors: Sequence[Vector], e: Polynomial) -> Operator | None:
    """The operator that the :func:`derivatives` of a vector give, or ``None`` if its order is below r."""
    ring = e.parent()
    contents = [content(v) if any(v) else ring.one() for v in vectors]
    found = relation([[a // c for a in v] for v, c in zip(vectors, contents, strict=True)])
    if found is None:
        return None
    common = lcm(contents, ring)
    return Operator([c * (common // scale) * e**k for k, (c, scale) in enumerate(zip(found, contents, strict=True))])

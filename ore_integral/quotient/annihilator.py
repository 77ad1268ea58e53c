"""The operator of least order that annihilates a vector of a differential module."""

from collections.abc import Sequence

from .._sage import GF, QQ, Polynomial, PolynomialRing, Vector
from ..fields.echelon import Echelon
from ..fields.linear import cramer
from ..fields.polynomials import content, lcm
from .operator import Operator

PRIME = 2**31 - 1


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
    """The relation among r + 1 vectors of length r, which ends in the determinant of the others unless that is 0."""
    found = cramer(vectors[:-1], vectors[-1:])
    return None if found is None else [*(-c for c in found[0][0]), found[1]]


def _primitive_relation(vectors: Sequence[Vector]) -> Vector | None:
    """A multiple of :func:`relation`. The minors have high powers of the places, which FLINT's gcd takes out early."""
    ring, rows = vectors[0][0].parent(), Echelon()
    for k, v in enumerate(vectors):
        found = rows.add({j: c for j, c in enumerate(v) if c} | {-1 - k: ring.one()})
        if found is not None:
            return [found.get(-1 - j, ring.zero()) for j in range(k + 1)] if k == len(v) else None
    return None


def annihilator(vectors: Sequence[Vector], e: Polynomial) -> Operator | None:
    """The operator that the :func:`derivatives` of a vector give, or ``None`` if its order is below r."""
    ring = e.parent()
    contents = [content(v) if any(v) else ring.one() for v in vectors]
    solve = _primitive_relation if ring.base_ring() is QQ else relation
    found = solve([[a // c for a in v] for v, c in zip(vectors, contents, strict=True)])
    if found is None:
        return None
    common = lcm(contents, ring)
    return Operator([c * (common // scale) * e**k for k, (c, scale) in enumerate(zip(found, contents, strict=True))])


def least_degree(v: Vector, N: Sequence[Vector], e: Polynomial) -> int:
    """Over QQ, a quick lower bound for the degree of the annihilator's leading coefficient: that modulo a prime."""
    ring = PolynomialRing(GF(PRIME), "x")
    rows = [[e], v, *N]
    if any(c.denominator() % PRIME == 0 for row in rows for c in row):
        return 0
    (e,), v, *N = ([ring(c.numerator().list()) * ~ring.base_ring()(c.denominator()) for c in row] for row in rows)
    found = relation(derivatives(v, N, e))
    if found is None:
        return 0
    return int(found[-1].degree() + len(v) * e.degree() - content(c * e**k for k, c in enumerate(found)).degree())

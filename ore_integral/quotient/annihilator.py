"""The operator of least order that annihilates a vector of a differential module.

It takes the derivatives of a vector under a ``Connection``, and gives the linear relation among them as an operator.

EXAMPLES::

    sage: from ore_integral.quotient.annihilator import annihilator
    sage: from ore_integral.quotient.connection import Connection
    sage: R.<x> = QQ[]
    sage: circle = Connection([[R(0), R(1)], [R(-1), R(0)]], R(1))  # B = (sin, cos)
    sage: annihilator(circle.derivatives([R(1), R(0)]), circle.e).coefficients
    [1, 0, 1]
"""

import random
from collections.abc import Sequence
from itertools import chain, count

from .._sage import GF, QQ, Polynomial, PolynomialRing, Vector
from ..fields import constants
from ..fields.cleared import Cleared, clear, common_bottom
from ..fields.echelon import Echelon
from ..fields.linear import cramer
from ..fields.polynomials import content, flatten, lcm, nested
from .connection import Connection
from .operator import Operator

PRIME = 2**31 - 61  # of no fame, so that no operator has it as a coefficient


def relation(vectors: Sequence[Vector]) -> Vector | None:
    """The relation among r + 1 vectors of length r, which ends in the determinant of the others unless that is 0."""
    found = cramer(vectors[:-1], vectors[-1:])
    return None if found is None else [*(-c for c in found[0][0]), found[1]]


def _primitive_relation(vectors: Sequence[Vector], scales: Vector) -> Vector | None:
    """
    A multiple of :func:`relation`, for the ``vectors`` over their ``scales``.

    The minors have high powers of the places and factors in the parameters, which a gcd for each row takes out early.
    """
    zero, rows = scales[0].parent().zero(), Echelon()
    for k, (v, scale) in enumerate(zip(vectors, scales, strict=True)):
        found = rows.add({j: c for j, c in enumerate(v) if c} | {-1 - k: scale})
        if found is not None:
            return [found.get(-1 - j, zero) for j in range(k + 1)] if k == len(v) else None
    return None


def _relation_with_parameters(vectors: Sequence[Vector]) -> Vector | None:
    """The same for cleared polynomials, by way of flat ones."""
    ring = vectors[0][0].parent()
    scales = [ring.constant(common_bottom(v)) for v in vectors]
    flat = [[flatten(c * scale) for c in v] for v, scale in zip(vectors, scales, strict=True)]
    found = _primitive_relation(flat, list(map(flatten, scales)))
    return found and [clear(nested(c, ring.plain)) for c in found]


def annihilator(vectors: Sequence[Vector], e: Polynomial) -> Operator | None:
    """The operator that the ``Connection.derivatives`` of a vector give, or ``None`` if its order is below r."""
    e, vectors = clear(e), [list(map(clear, v)) for v in vectors]
    ring = e.parent()
    contents = [content(v) if any(v) else ring.one() for v in vectors]
    vectors = [[a // c for a in v] for v, c in zip(vectors, contents, strict=True)]
    if ring.base_ring() is QQ:
        found = _primitive_relation(vectors, [ring.one()] * len(vectors))
    else:
        found = _relation_with_parameters(vectors) if isinstance(e, Cleared) else relation(vectors)
    if found is None:
        return None
    common = lcm(contents, ring)
    return Operator([c * (common // scale) * e**k for k, (c, scale) in enumerate(zip(found, contents, strict=True))])


def cyclic_vector(connection: Connection, first: Sequence[Vector] = ()) -> tuple[Operator, list[Vector]]:
    """
    The annihilator and the ``derivatives`` of a vector whose derivatives span the module.

    After the ``first`` vectors, ever more general ones are tried, the same on every run.
    """
    ring, choices = connection.e.parent(), random.Random(0)
    general = (
        [ring([choices.randint(-size, size) for _ in range(size // 2 + 1)]) for _ in range(connection.rank)]
        for size in count(2)
    )
    for v in chain(first, general):
        images = connection.derivatives(v)
        if operator := annihilator(images, connection.e):
            return operator, images
    raise AssertionError


def least_degree(v: Vector, connection: Connection) -> int | None:
    """
    The degree of the annihilator's leading coefficient modulo a prime, with numbers for the parameters.

    That is a lower bound, and nearly always the true degree. ``None`` says that it could not be found in this way.
    """
    K, ring, choices = connection.e.base_ring(), PolynomialRing(GF(PRIME), "x"), random.Random(0)
    if constants.number_field(K) is not QQ:
        return None
    point = [QQ(choices.randrange(PRIME)) for _ in constants.parameters(K)]

    def image(f: Polynomial) -> Polynomial:
        if not point:
            return ring(f.numerator().list()) * ~ring.base_ring()(f.denominator())
        f = clear(f)
        return ring([c(*point) for c in f.top.list()]) * ~ring.base_ring()(f.bottom(*point))

    try:
        (e,), v, *N = (list(map(image, row)) for row in [[connection.e], v, *connection.N])
    except ZeroDivisionError:
        return None
    found = relation(Connection(N, e).derivatives(v))
    if found is None:
        return None
    return int(found[-1].degree() + len(v) * e.degree() - content(c * e**k for k, c in enumerate(found)).degree())

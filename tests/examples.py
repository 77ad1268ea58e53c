"""Operators and curves for the tests and the benchmark, built with Sage's own arithmetic."""

import random

import ore_integral
from ore_integral._sage import QQ, PolynomialRing, matrix

ring, x, Dx = ore_integral.differential_operators()
field = ring.base_ring()

CURVES = [
    "y^3 - x^2",
    "y^2 - x^3",
    "y^4 - 2*x^3*y^2 - 4*x^5*y + x^6 - x^7",
    "(y^2 - x^3)^2 - x^7*y",
    "y^2 - (x^2 - 2)^3*(x + 1)",
    "y^3 - (x^2 + 1)^2*(x^3 - 2)^4",
    "y^3 + (x^2 + x + 1)^2*y + (x^2 + x + 1)^3*x",
    "x*y^3 - x^2*y + (x - 1)^2",
    "(x^2 + 1)*y^4 + x^2*y^2 - x^5",
    "x^3*y + y^3 + x",
    "(x^2 + y^2)^3 - 4*x^2*y^2",
    "y^5 - x^3*(x - 1)^2",
    "y^5 + 2*x*y^2 + 2*x*y^3 + x^2*y - 4*x^3*y + 2*x^5",
    "y^7 - x^4*y^2 - x^9",
]


def function_field(M):
    from sage.rings.function_field.constructor import FunctionField

    K = FunctionField(M.base_ring(), "x")
    y = K["y"].gen()
    return K.extension(sum(c * K.gen() ** i * y**j for (i, j), c in M.dict().items()).monic(), "y")


def remainder(P, L):
    return L.parent()(P).right_quo_rem(L)[1]


def gauge_transform(L, G):
    """The primitive operator whose solutions are those of L under G, or None if it has a lower order."""
    L, P = ring(L), ring(G)
    r, rows = L.degree(), []
    for _ in range(r + 1):
        P = remainder(P, L)
        rows.append(P.padded_list(r))
        P = Dx * P
    system = matrix(field, rows[:r])
    if not system.determinant():
        return None
    coefficients = [*system.solve_left(-matrix(field, rows[r:]))[0], field.one()]
    common = PolynomialRing(QQ, "x").one()
    for c in coefficients:
        common = common.lcm(c.denominator())
    return [(c * common).numerator() for c in coefficients]


def hypergeometric(upper, lower, at=x):
    """The operator of pFq(upper; lower; at), where the first of ``lower`` is usually 1."""
    theta = (at / at.derivative()) * Dx
    return ring.prod(theta + b - 1 for b in lower) - at * ring.prod(theta + a for a in upper)


def generated_operator(seed):
    """A pullback and gauge transform of a hypergeometric operator, often with integer differences."""
    rng = random.Random(seed)
    r = rng.choice([1, 2, 2, 2, 3, 3])
    denominator = rng.choice([1, 1, 2, 2, 3])
    upper, lower = ([QQ((rng.randint(-3, 5), denominator)) for _ in range(r)] for _ in range(2))
    at = rng.choice([x, x, x**2, x**2 + 1, x**3 - x, 1 / (x**2 - 2), (x - 1) ** 2 / x, x**2 * (2 * x + 3)])
    L = hypergeometric(upper, lower, at)
    if rng.random() < 0.6:
        G = [
            field(field.ring()([rng.randint(-2, 2) for _ in range(2)])) / rng.choice([1, 1, x, x**2 + 1])
            for _ in range(min(r, 2))
        ]
        L = ring(gauge_transform(L, G) or L)
    return L


def random_element(L, rng, denominators):
    t = L.base_ring().gen()
    numerators = [sum(rng.randint(1, 5) * rng.choice([1, -1]) * t**k for k in range(3)) for _ in range(L.degree())]
    return L.parent()([n / rng.choice(denominators) for n in numerators])


OTHER_CONSTANTS = [
    "theta^2 - 2 - x*(theta^2 - 3)",
    "(x^2 - 2)*Dx + 1",
    "x*(x - I)*Dx^2 + (1 + sqrt(2)*x)*Dx + 3",
    "x*(1-x)*Dx^2 + (c-(a+b+1)*x)*Dx - a*b",
]


IRREGULAR_AT_INFINITY = [
    "Dx - 1",
    "Dx^2 - x",
    "x^2*Dx^2 + x*Dx + x^2 - 1/4",
    "x*Dx^2 + Dx + x",
    "Dx^2 + 2*x*Dx",
    "Dx^3 - Dx",
]


def operator(source):
    return generated_operator(source) if isinstance(source, int) else ore_integral.parse_operator(source)


R = field.ring()


IOTAS = ["bounded", "trace", "deligne"]


def steep(nu, j):
    """Each logarithm costs one more power."""
    return nu - nu.floor() + j


def is_canonical(basis):
    rows = [B.list() for B in basis]
    return all(
        len(row) == d + 1
        and row[d].numerator().is_monic()
        and row[d].denominator().is_monic()
        and all((q := row[j] / rows[j][j]).numerator().degree() < q.denominator().degree() for j in range(d))
        for d, row in enumerate(rows)
    )

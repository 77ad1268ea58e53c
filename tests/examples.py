"""Operators and curves for the tests and the benchmark, built with Sage's own arithmetic."""

import random

import ore_integral
from ore_integral._sage import QQ, PolynomialRing, matrix, vector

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


def direct_image(rate, phi):
    """The connection of the u^j B along x = phi(u), where dB/du = rate(u) B. If B is integral they are a basis."""
    from sage.matrix.special import companion_matrix

    U = companion_matrix((phi(field["u"].gen()) - x).monic(), format="bottom")

    def at(f):
        return field(f).numerator()(U) * ~(U**0 * field(f).denominator()(U))

    return matrix([at((x**j * rate + (x**j).derivative()) / phi.derivative())[0] for j in range(phi.degree())])


def hidden_lattice(M, rng):
    """The operator of a random element of the module with B' = M B, and the B as operators."""
    r = M.nrows()
    while True:
        rows = [vector(field, [rng.randint(-3, 3) + rng.randint(-1, 1) * x for _ in range(r)])]
        for _ in range(r):
            rows.append(vector(field, [c.derivative() for c in rows[-1]]) + rows[-1] * M)
        T = matrix(rows[:-1])
        if T.det():
            return Dx**r - ring(list(rows[-1] * ~T)), [ring(list(row)) for row in ~T]


def irregular_example(seed):
    """An operator of order 2 to 4 with an irregular place, and an integral basis that is known by construction."""
    rng = random.Random(seed)
    from sage.matrix.special import block_diagonal_matrix

    r, blocks = 2 + seed % 3, []
    while size := r - sum(block.nrows() for block in blocks):
        place = rng.choice([x, x, x - 1, x**2 + 1])
        q = (
            rng.choice([-2, -1, 1, 3]) / place ** rng.randint(1, 3 - R(place).degree())
            if not blocks or rng.random() < 0.7
            else 0
        )
        rate = field(q).derivative() + QQ((rng.randint(1, 4), 5)) * place.derivative() / place
        if size > 1 and rng.random() < 0.25:  # a logarithm
            blocks.append(matrix(field, [[rate, place.derivative() / place], [0, rate]]))
        else:
            s = rng.randint(1, size)
            blocks.append(direct_image(rate, R(x**s + (s > 2 and place == x) * rng.randint(0, 1) * x ** (s - 1))))
    return hidden_lattice(block_diagonal_matrix(blocks), rng)


def same_lattice(basis, other):
    r = len(basis)
    first, second = (matrix(field, [(B.list() + [0] * r)[:r] for B in own]) for own in (basis, other))
    T = first * ~second
    return all(c.denominator().degree() == 0 for c in T.list()) and T.det().numerator().degree() == 0


def generated_recurrence(seed):
    ring, n, _ = ore_integral.recurrence_operators()
    rng = random.Random(seed)
    places = [n, 2 * n + 1, n**2 + 1]

    def end():
        result = ring.base_ring()(rng.randint(1, 3))
        for _ in range(rng.randint(1, 3)):
            result *= rng.choice(places)(n + rng.randint(-2, 2)) ** rng.choice([1, 1, 2])
        return result

    return ring([end(), *(rng.randint(-3, 3) + rng.randint(-2, 2) * n for _ in range(seed % 4)), end()])

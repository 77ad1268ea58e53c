"""Division modulo a polynomial.

Over QQ the inverse of the denominator is often many times larger than the quotients. Then they are found
modulo a growing power of a prime, and proved by one multiplication each.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ._sage import QQ, ZZ, Polynomial, pari

SMALL = 200_000  # estimated work of the extended gcd, below which it wins
MARGIN = 32  # bits that a guessed number must leave unused before it is worth a proof


def divide_modulo(numerators: Sequence[Polynomial], denominator: Polynomial, modulus: Polynomial) -> list[Polynomial]:
    """The quotients of the ``numerators`` by a ``denominator`` that is a unit modulo ``modulus``."""
    if denominator.is_constant():
        scale = ~denominator[0]
        return [n % modulus * scale for n in numerators]
    if modulus.base_ring() is QQ and min(modulus.degree(), denominator.degree()) > 4:
        m, d = modulus.degree(), denominator.degree()
        if (m * bit_length(denominator.numerator().list()) + d * bit_length(modulus.numerator().list())) * m * min(m, d) > SMALL:
            return divide_by_lifting(numerators, denominator, modulus)
    return divide_by_inverse(numerators, denominator, modulus)


def divide_by_inverse(numerators: Sequence[Polynomial], denominator: Polynomial, modulus: Polynomial) -> list[Polynomial]:
    common, inverse, _ = (denominator % modulus).xgcd(modulus)
    if not common.is_constant():
        raise ZeroDivisionError("the denominator is not a unit")
    inverse *= ~common[0]
    return [n % modulus * inverse % modulus for n in numerators]


def bit_length(integers: Sequence[Any]) -> int:
    """The number of bits in the largest."""
    return int(max((c.nbits() for c in integers), default=0))


class _Residues:
    """Arithmetic in (ZZ/q)[x]/(m) on FLINT's integer polynomials, which multiply huge numbers fastest."""

    def __init__(self, m: Polynomial, q: Any, reciprocal: Polynomial, length: int) -> None:
        self.m, self.q, self.length = m, q, length
        self.reciprocal = self.cut(reciprocal)  # 1/reverse(m), to ``length`` terms

    def cut(self, f: Polynomial) -> Polynomial:
        q = self.q
        return f.parent()([c % q for c in f.list()])

    def reduce(self, f: Polynomial) -> Polynomial:
        """Barrett's reduction."""
        degree = self.m.degree()
        while (count := min(f.degree() - degree + 1, self.length)) > 0:
            low = f.degree() - degree + 1 - count
            top = self.cut(f >> (low + degree)).reverse(count - 1)
            quotient = self.cut(top._mul_trunc_(self.reciprocal, count)).reverse(count - 1)
            f = (f - (quotient * self.m << low)).truncate(low + degree)
        return self.cut(f)

    def squared(self) -> _Residues:
        """The same modulo q^2, by a step of Newton's iteration."""
        g, n = self.reciprocal, self.length
        error = self.cut((1 - self.m.reverse()._mul_trunc_(g, n)) // self.q)
        return _Residues(self.m, self.q**2, g + self.q * g._mul_trunc_(error, n), n)


def _first_inverse(d: Polynomial, m: Polynomial) -> tuple[_Residues, Polynomial]:
    """A prime modulo which ``d`` is a unit and ``m`` keeps its degree, and the inverse there."""
    ring, prime = m.parent(), ZZ(2) ** 60
    while True:
        prime = prime.next_prime(proof=False)
        one = pari(1).Mod(prime)
        d_image, m_image = (pari(f.list()).Polrev() * one for f in (d, m))
        if m.leading_coefficient() % prime and d_image.gcd(m_image).poldegree() == 0:
            break
    reciprocal = (1 / (pari(m.list()).Pol() * one).Ser(precision=m.degree())).truncate()
    inverse, reciprocal = (ring([ZZ(c) for c in f.liftall().Vecrev()]) for f in (1 / d_image.Mod(m_image), reciprocal))
    return _Residues(m, prime, reciprocal, m.degree()), inverse


def reconstruct(residues: list[Any], q: Any) -> tuple[list[Any], Any] | None:
    """Small integers and their small common denominator, with these residues modulo ``q``."""
    bound, denominator, result = q >> MARGIN, ZZ.one(), []
    for c in residues:
        c = c * denominator % q
        if min(c, q - c) > bound:
            guess = pari(c).Mod(q).bestappr()
            if guess.type() == "t_VEC":
                return None
            c, more = ZZ(guess.numerator()), ZZ(guess.denominator())
            if abs(c) * more > bound:
                return None
            denominator, result = denominator * more, [a * more for a in result]
        result.append(c if c <= bound else c - q)
    return result, denominator


def divide_by_lifting(numerators: Sequence[Polynomial], denominator: Polynomial, modulus: Polynomial) -> list[Polynomial]:
    ring, d, m = modulus.parent(), denominator.numerator(), modulus.numerator()
    residues, inverse = _first_inverse(d, m)
    pending, quotients = list(numerators), []
    scale = ZZ.one()  # the quotients share most of their denominator, which halves the precision they need
    levels: list[tuple[_Residues, Polynomial]] = []
    level = 0
    while pending:
        if level == len(levels):
            q, finer = residues.q, residues.squared()
            error = (1 - finer.reduce(inverse * d)) // q
            residues, inverse = finer, inverse + q * residues.reduce(inverse * residues.cut(error))
            levels.append((residues, inverse))
        at, n = levels[level][0], pending[-1].numerator()
        guess = reconstruct([c * scale for c in at.reduce(n * levels[level][1]).list()], at.q)
        if guess is not None:
            a, extra = m.parent()(guess[0]), guess[1]
            error = a * d - n * (scale * extra)
            if error // m * m == error:
                scale *= extra
                quotients.append(ring(a) * (denominator.denominator() / (scale * pending.pop().denominator())))
                while level and levels[level - 1][0].q.nbits() > bit_length(guess[0]) + 2 * MARGIN:
                    level -= 1
                continue
        level += 1
    return quotients[::-1]

"""The epsilon form of a large diagonal block, read off one calculation with a number for eps.

It takes a block over QQ(eps), in which the steps of ``diagonal`` would swell far beyond the size of their result. With
eps = 1/N for a huge N they run over QQ, where they are quick. The basis that ``sections`` finds is unique up to a
factor, so its coefficients are the values of polynomials in N, which can be read off as the digits to the base N. That
is only a guess. It is accepted if T' = M T - T S holds exactly and T is invertible; otherwise the block is left to
``diagonal``.

EXAMPLES::

    sage: from ore_integral.gauge.diagonal import Block
    sage: from ore_integral.gauge.line import Line
    sage: from ore_integral.gauge.sampling import reduced_at_a_number
    sage: from ore_integral.conversion.systems import read_system
    sage: (M,), field, *_ = read_system("{{0, 1}, {eps^2/(x^2 - x), 1/(1 - x) - 1/x + (1 - eps)/(x - 1)}}", "x")
    sage: line = Line(field, "x")
    sage: S = line.flat(reduced_at_a_number(Block.of(line, M, [0, 1])).S)
    sage: S[0].get(0, 0) + S[1].get(1, 0)  # the trace
    (-eps)/(x - 1)
"""

from __future__ import annotations

from collections import Counter

from .._sage import QQ, ZZ, matrix
from ..errors import IrregularSingularityError
from ..fields import numbers
from ..fields.parameters import flat_field
from ..fields.substitution import as_integers, digits
from ..local.iota import Offsets, Window, trace_weight
from ..protocols import Field, Polynomial, Scalar
from .diagonal import Block, Reduced
from .line import Line, Vectors
from .obstacles import moves_with
from .products import product_of_cleared
from .reduced_block import short_basis
from .sections import guessed_form
from .sparse import SparseMatrix, add_multiple, difference, mapped

LARGE = 6  # a block with so many rows is tried at a number
MOVING = 3  # so is a smaller block with so many poles that depend on eps
BITS = (72, 144, 288)  # of N; it must be well above the coefficients of the result
SLACK = 20  # bits of a common factor that the values may have by chance
FAR = 1000  # the size of an exponent from which on it is more likely to hold N than to be an integer


class _UnlikelyError(Exception):
    """The sample is of no use: places meet or split there, or an exponent is far from an integer."""


class _NearZero(Window):
    """Exponents are moved into [-1/2, 1/2), so that the multiples of 1/N stay as they are."""

    def offsets(self, nu: Scalar | numbers.Root, K: Field, count: int) -> Offsets:
        weight = trace_weight(nu, K)  # type: ignore[arg-type]
        if abs(weight) > FAR or abs(weight - (weight + QQ((1, 2))).floor()) > QQ((1, FAR**3)):
            raise _UnlikelyError
        return super().offsets(nu, K, count)


NEAR_ZERO = _NearZero(real_part=False, strict_from=None, start=QQ((-1, 2)))


def is_worth_sampling(block: Block) -> bool:
    """Whether eps is the only parameter, and the block is large or has poles that move with eps."""
    K, places = block.line.constants, [block.line.places[i].polynomial for i in block.poles]
    if K.ngens() > 1 or K.base_ring() is not QQ or block.size == 1:
        return False
    return block.size >= LARGE or sum(p.degree() for p in places if moves_with(p, K.gen())) >= MOVING


class _Sample:
    """A block at eps = 1/``N``. Its places have the numbers that they have in the ``original``."""

    def __init__(self, original: Block, N: Scalar) -> None:
        self.original, self.N = original, N
        field = flat_field(QQ, [original.line.ring.variable_name()])
        self.line = Line(field, field.variable_name())
        places = list(map(self.value, original.line.moduli))
        if len(set(places)) < len(places) or not all(places[i].is_irreducible() for i in original.poles):
            raise _UnlikelyError
        for p in places:
            self.line.place_number(p)
        connection = original.connection.mapped(self.value)
        self.block = Block(self.line, original.rows, connection, original.poles, original.is_coupled, NEAR_ZERO)

    def value(self, f: Polynomial) -> Polynomial:
        """A cleared polynomial at this eps."""
        return self.line.ring([c(1 / self.N) for c in f.top.list()]) * ~f.bottom(1 / self.N)

    def guess(self, vectors: Vectors) -> Vectors | None:
        """Vectors over QQ(eps) of which these are the values, up to one factor."""
        cleared = self.original.line.cleared
        entries = [(i, j, c) for i, row in enumerate(vectors.rows) for j, c in row.items()]
        scale = ~entries[0][2].leading_coefficient()
        values = as_integers([c * scale for _, _, c in entries])
        degree = max(c.nbits() for c in values.values()) // (self.N.nbits() - 1) + 1
        found = digits(values, self.N, SLACK, degree)
        if found is None:
            return None
        top = max(key[0] for key in found)
        terms: dict[int, dict[int, dict[int, Scalar]]] = {}
        for (power, index, k), c in found.items():
            terms.setdefault(index, {}).setdefault(k, {})[top - power] = c  # N^power is eps^-power
        rows: SparseMatrix = [{} for _ in vectors.rows]
        for index, (i, j, _) in enumerate(entries):
            rows[i][j] = cleared.quotient(
                cleared.tops({k: cleared.inner(part) for k, part in terms[index].items()}), cleared.unit
            )
        return Vectors(rows, vectors.powers)

    def times_eps(self, vectors: Vectors) -> Vectors:
        """eps times vectors that are free of it."""
        line = self.original.line
        eps = line.cleared(line.constants.gen())
        return Vectors(mapped(vectors.rows, lambda c: line.cleared(line.ring(c.list())) * eps), vectors.powers)

    def inverse(self, T: Vectors) -> Vectors:
        """P, whose rows lie in the lattices; that bounds its poles and its degree."""
        block, zero = self.block, self.line.ring.zero()
        poles = +Counter({i: found.lattice.pole_order() for i, found in block.lattices.items()})
        numerators = [[row.get(j, zero) for j in block.rows] for row in T.rows]
        degree = block.at_infinity.lattice.pole_order()
        return block.vectors(block.inverse(numerators, self.line.product(T.powers), poles, degree), poles)


def _shortened(block: Block, T: Vectors, S: Vectors) -> tuple[Vectors, Vectors]:
    """The same in a basis in which S has small numbers. Then those of T are small too, as its digits must be."""
    ring = block.line.ring
    T_dense, S_dense = (matrix(ring, [[row.get(j, 0) for j in block.rows] for row in A.rows]) for A in (T, S))
    degree = block.line.product(S.powers).degree()
    B = short_basis([matrix(QQ, block.size, [c[k] for c in S_dense.list()]) for k in range(degree)])
    return block.vectors((T_dense * B).rows(), T.powers), block.vectors((~B * S_dense * B).rows(), S.powers)


def _solves(block: Block, T: Vectors, S: Vectors) -> bool:
    """Whether T' = M T - T S."""
    line, (N, e), rows = block.line, block.connection, block.rows
    T_rows, S_rows = (dict(zip(rows, A.rows, strict=True)) for A in (T, S))
    q, s = line.product(T.powers), line.product(S.powers)
    M = [{j: c for j, c in zip(rows, row, strict=True) if c} for row in N]
    # With T = A/q, S = B/s and M = N/e, the equation is ((A' q - A q') s + A B q) e = N A s q.
    left = mapped(T.rows, lambda c: (c.derivative() * q - c * q.derivative()) * s)
    for target, row in zip(left, product_of_cleared(T.rows, S_rows), strict=True):
        add_multiple(target, q, row)
    return not any(
        difference(mapped(left, lambda c: c * e), mapped(product_of_cleared(M, T_rows), lambda c: c * (s * q)))
    )


def _is_invertible(sample: _Sample, T: Vectors) -> bool:
    """A matrix is invertible if one of its values is."""
    a, rows = QQ(next(sample.block.ordinary_points())), sample.block.rows
    value = matrix(QQ, [[sample.value(row[j])(a) if j in row else 0 for j in rows] for row in T.rows])
    return value.rank() == len(rows)


def _with_inverse(block: Block, P: Vectors, T: Vectors, S: Vectors) -> Reduced | None:
    """The guess with T scaled to be the inverse of P, if that is possible."""
    line, rows = block.line, block.rows
    identity = product_of_cleared(P.rows, dict(zip(rows, T.rows, strict=True)))
    if not (c := identity[0].get(rows[0])) or c.monic() != line.product(P.powers + T.powers):
        return None
    if any(difference(identity, [{i: c} for i in rows])):
        return None
    scale = line.cleared(~c.leading_coefficient())
    return Reduced(P, Vectors(mapped(T.rows, lambda a: a * scale), T.powers), S)


def _proved(sample: _Sample, T_there: Vectors, S_there: Vectors) -> Reduced | None:
    T_there, S_there = _shortened(sample.block, T_there, S_there)
    block, S = sample.original, sample.times_eps(S_there)
    if not (T := sample.guess(T_there)) or not _solves(block, T, S):
        return None
    if not block.is_coupled:
        return Reduced(None, T, S) if _is_invertible(sample, T) else None
    P = sample.guess(sample.inverse(T_there))
    return P and _with_inverse(block, P, T, S)


def reduced_at_a_number(block: Block) -> Reduced | None:
    """The block in epsilon form, proved; or ``None``, which proves nothing."""
    line = block.line
    for bits in BITS:
        try:
            sample = _Sample(block, (ZZ.one() << bits).next_prime(proof=False))
            found = guessed_form(sample.block, 1 / sample.N, bits)
        except (IrregularSingularityError, _UnlikelyError):
            return None
        if not found or any(moves_with(line.places[i].polynomial, line.constants.gen()) for i in found[1].powers):
            return None
        if reduced := _proved(sample, *found):
            return reduced
    return None

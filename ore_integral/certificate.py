"""A check of an integral basis that uses no series and no step of the solver.

Write B' = M B. A basis is integral and maximal at a place exactly if M has at most a simple pole there and
its residue A and constant term M0 pass the tests of :func:`_fault_at_simple_pole`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

from ._sage import Field, Matrix, Polynomial, Scalar, infinity, matrix
from .fields import constants, numbers, polynomials, towers
from .local.iota import Window, make_iota
from .operators.conversion import read_at_place, read_elements, read_operator
from .quotient.operator import Operator, Row


@dataclass(frozen=True)
class Verdict:
    """
    The result of :func:`verify_integral_basis`: truthy, or else with the ``place`` and the ``reason``.

    EXAMPLES::

        sage: from ore_integral import parse_operator, verify_integral_basis
        sage: verdict = verify_integral_basis(parse_operator("x*Dx + 1"), [1])
        sage: bool(verdict), verdict.place, verdict.reason
        (False, x, 'not integral: the residue has the eigenvalue -1')
    """

    reason: str | None = None
    place: Any = None

    def __bool__(self) -> bool:
        return self.reason is None

    def __repr__(self) -> str:
        if self.reason is None:
            return "the basis is right"
        where = (
            "" if self.place is None else " at infinity" if self.place is infinity else f" at the place {self.place}"
        )
        return f"the basis is wrong{where}: {self.reason}"


def _connection(operator: Operator, rows: list[Row]) -> Matrix | None:
    """M with B' = M B, or ``None`` if the rows are dependent."""
    r = operator.order
    B = [operator.reduce(row.element()) for row in rows]
    system = matrix(operator.ring.fraction_field(), B + [operator.derivative(b) for b in B]).transpose()
    system.echelonize(algorithm="classical")
    return system[:, r:].transpose() if system[:, :r].is_one() else None


def _laurent_coefficients(M: Matrix, p: Polynomial) -> tuple[Matrix, Matrix]:
    """A and M0 in M = A/(x - alpha) + M0 + ..., over the field of a root alpha of ``p``."""
    field = p.base_ring() if p.degree() == 1 else towers.extension(p, towers.fresh_name("alpha", p.parent()))

    def at_root(f: Polynomial) -> Scalar:
        return (f % p)[0] if p.degree() == 1 else field((f % p).padded_list(p.degree()))

    @cache
    def inverse_at_root(f: Polynomial) -> Scalar:
        return ~at_root(f)

    residues, terms = [], []
    for c in M.list():
        top, bottom = c.numerator(), c.denominator()
        if at_root(bottom):
            residues.append(field.zero())
            terms.append(at_root(top) * inverse_at_root(bottom))
        else:
            slope = bottom.derivative()
            inverse = inverse_at_root(slope)
            residues.append(at_root(top) * inverse)
            terms.append((at_root(top.derivative()) - residues[-1] * at_root(slope.derivative()) / 2) * inverse)
    return matrix(field, M.nrows(), residues), matrix(field, M.nrows(), terms)


def _over(A: Matrix, field: Field) -> Matrix:
    return matrix(field, A.nrows(), [towers.embed(c, field) for c in A.list()])


def _kernel(A: Matrix) -> list[list[Scalar]]:
    echelon = A.echelon_form()
    pivots, n = echelon.pivots(), A.ncols()
    return [
        [-echelon[pivots.index(j), free] if j in pivots else int(j == free) for j in range(n)]
        for free in range(n)
        if free not in pivots
    ]


def _eigenvalue_faults(
    A: Matrix, M0: Matrix, characteristic: Polynomial, f: Polynomial, multiplicity: int, K: Field, iota: Window
) -> list[str]:
    """What is wrong with the eigenvalues that are roots of the irreducible ``f``."""
    r, field = A.nrows(), A.base_ring()
    if f.degree() > 1:
        field = towers.extension(f, towers.fresh_name("e", f.parent()))
    e = field.gen() if f.degree() > 1 else -f[0]

    def fault(name: Any, floor: int, is_integer: bool) -> str | None:
        if floor < 0:
            return f"not integral: the residue has the eigenvalue {name}"
        on_edge = is_integer and iota.strict_from is not None
        if floor > on_edge:
            return f"not maximal: the residue has the eigenvalue {name}"
        if not on_edge:
            return None
        shifted = _over(A, field) - e
        if floor == 0:
            semisimple = shifted.rank() == r - multiplicity
            return None if semisimple else f"not integral: the eigenvalue {name} of the residue brings a logarithm"
        # im(A - e) holds the other generalized eigenspaces. Projecting them away leaves a small rank to find.
        others = towers.raised(characteristic, towers.polynomials_over(field))
        others //= (others.parent().gen() - e) ** multiplicity
        kernel = _kernel(shifted + 1)
        span = shifted.augment(_over(M0, field) * matrix(field, len(kernel), r, kernel).transpose())
        if (others(shifted + e) * span).rank() == multiplicity:
            return None
        return f"not maximal: no logarithm needs the eigenvalue {name}"

    weights = {weight[1:]: weight[0] for weight in iota.weights(e, K)[1]}
    faults = [fault(e if z is None else z, *weight) for weight, z in weights.items()]
    if any(faults) and not all(faults):
        numbers.require_embedding(constants.number_field(K))
    return [reason for reason in faults if reason]


def _fault_at_simple_pole(M: Matrix, p: Polynomial, iota: Window) -> str | None:
    """
    Why the basis is wrong at ``p``, if it is.

    Every eigenvalue of A must have its weight in [0, 1) for ``"deligne"``, and in [0, 1] otherwise. Then A must
    be semisimple at weight 0, and at an eigenvalue e of weight 1, im(A - e) + M0 ker(A - e + 1) is everything.
    """
    A, M0 = _laurent_coefficients(M, p)
    chi, K = A.charpoly(towers.polynomials_over(A.base_ring()).variable_name()), p.base_ring()
    faults = [fault for f, m in towers.factor(chi) for fault in _eigenvalue_faults(A, M0, chi, f, m, K, iota)]
    return min(faults, default=None)  # "not integral" comes first: "not maximal" presumes an integral basis


def verify_integral_basis(L: Any, basis: Any, *, place: Any = None, iota: str = "bounded") -> Verdict:
    """
    Check that ``basis`` is an integral basis for ``L``, at ``place`` or at every finite one.

    Any basis of the module is accepted, triangular or not. The verdict is truthy when the basis is right,
    and otherwise has a ``place`` and a ``reason``. The check shares no step with the solver, and covers the
    three named iotas.

    EXAMPLES::

        sage: from ore_integral import differential_operators, verify_integral_basis
        sage: _, x, Dx = differential_operators()
        sage: L = (x - 1) + Dx - x*Dx^2
        sage: verify_integral_basis(L, [1/x*(1 - Dx), Dx])
        the basis is right
        sage: verify_integral_basis(L, [1, Dx])
        the basis is wrong at the place x: not maximal: no logarithm needs the eigenvalue 1
    """
    operator, algebra = read_operator(L)
    window = make_iota(iota, operator.constants)
    if not isinstance(window, Window):
        raise ValueError('the certificate covers iota="bounded", "trace" and "deligne", not a function')
    places: list[Polynomial] = []
    if place is None:
        operator, rows = read_elements(basis, operator)
    else:
        operator, rows, places = read_at_place(basis, place, operator)
    if operator.is_inverted:
        operator.require_regular([(operator.ring.gen(), operator.leading.valuation())])
    if len(rows) != operator.order:
        return Verdict(f"it has {len(rows)} elements, but the operator has order {operator.order}")
    if not rows:
        return Verdict()
    M = _connection(operator, rows)
    if M is None:
        return Verdict("its elements are linearly dependent")
    denominator = polynomials.lcm((c.denominator() for c in M.list()), operator.ring)
    for p in places or [p for p, _ in polynomials.factor(denominator)]:
        order = polynomials.multiplicity(denominator, p)
        if order < 2:
            reason = _fault_at_simple_pole(M, p, window) if order else None
        elif operator.is_regular_at(p, polynomials.multiplicity(operator.leading, p)):
            reason = f"not integral or not maximal: the connection matrix has a pole of order {order}"
        else:
            reason = "the operator is irregular there, so it has no integral basis"
        if reason:
            return Verdict(reason, infinity if operator.is_inverted else algebra.over(operator.constants).polynomial(p))
    return Verdict()

"""The check of a gauge transformation, which shares only the reading of the matrices with the solver.

It takes M, S and T, and multiplies out M T - T' - T S. Each denominator is factored once, so a sum of fractions needs
no gcd, and each entry is compared with 0 exactly. T is invertible if its value at one point is; where none of a few
points shows that, T is eliminated exactly.

EXAMPLES::

    sage: from ore_integral import verify_gauge
    sage: verify_gauge("{{(1 + eps)/x}}", "{{eps/x}}", "{{x}}", "x", "eps")
    the transformation is right
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import ClassVar, NamedTuple

from ..conversion.matrices import for_variables, read_matrices, read_rational_matrix, together
from ..conversion.systems import read_system
from ..fields.constants import indeterminate
from ..fields.linear import independent
from ..fields.points import points
from ..protocols import Field, Fraction, Name, Names, Polynomial, Scalar, Several, Substitutions
from ..runtime.interrupts import public_call
from ..text.matrices.entries import Matrices
from ..text.names.known import Known
from ..text.notations.choice import check_name
from . import Verdict

Matrix = Sequence[dict[int, Fraction]]


@dataclass(frozen=True, eq=False, repr=False)
class GaugeVerdict(Verdict):
    """
    The result of :func:`verify_gauge`: a verdict, with what holds for S itself.

    EXAMPLES::

        sage: from ore_integral import verify_gauge
        sage: verdict = verify_gauge("{{(1 + eps)/x}}", "{{(1 + eps)/x}}", "{{1}}", "x", "eps")
        sage: bool(verdict), verdict.is_fuchsian, verdict.is_epsilon_form
        (True, True, False)
    """

    is_fuchsian: bool = False
    is_epsilon_form: bool = False
    subject: ClassVar[str] = "transformation"


class _Term(NamedTuple):
    top: Polynomial
    factors: Counter[Polynomial]  # of the denominator


class _Sums:
    """Sums of products of the entries of matrices over one field."""

    def __init__(self, field: Field) -> None:
        self.ring = field.ring()
        self.factored, self.expanded = cache(self._factored), cache(self._expanded)

    def _factored(self, below: Polynomial) -> tuple[Scalar, Counter[Polynomial]]:
        factors = Counter({f * ~f.lc(): int(k) for f, k in below.factor()} if not below.is_constant() else {})
        return ~below.lc(), factors

    def _expanded(self, factors: frozenset[tuple[Polynomial, int]]) -> Polynomial:
        total = self.ring.one()
        for f, k in factors:
            total *= f**k
        return total

    def terms(self, A: Matrix) -> list[dict[int, _Term]]:
        """Each entry with its denominator in factors."""

        def term(c: Fraction) -> _Term:
            scale, factors = self.factored(c.denominator())
            return _Term(c.numerator() * scale, factors)

        return [{j: term(c) for j, c in row.items()} for row in A]

    def is_zero(self, terms: Sequence[_Term]) -> bool:
        """Whether the sum is 0."""
        total, common = self.ring.zero(), Counter[Polynomial]()
        for top, factors in sorted(terms, key=lambda term: term.factors.total()):
            total *= self.expanded(frozenset((factors - common).items()))
            common |= factors
            total += top * self.expanded(frozenset((common - factors).items()))
        return not total


def _first_wrong_entry(field: Field, M: Matrix, S: Matrix, T: Matrix, x: Polynomial) -> tuple[int, int] | None:
    """Where M T - T' - T S is not 0."""
    sums = _Sums(field)
    M_terms, S_terms, T_terms = map(sums.terms, (M, S, T))
    for i in range(len(M)):
        row: dict[int, list[_Term]] = {}
        for left, right, sign in ((M_terms, T_terms, 1), (T_terms, S_terms, -1)):
            for k, a in left[i].items():
                for j, b in right[k].items():
                    row.setdefault(j, []).append(_Term(sign * a.top * b.top, a.factors + b.factors))
        for j, (top, factors) in T_terms[i].items():  # (a/b)' is a'/b minus a/b times the k f'/f of the factors
            row.setdefault(j, []).append(_Term(-top.derivative(x), factors))
            row[j] += [_Term(top * f.derivative(x) * k, factors + Counter([f])) for f, k in factors.items()]
        for j in sorted(row):
            if not sums.is_zero([term for term in row[j] if term.top]):
                return i, j
    return None


def _is_invertible(field: Field, T: Matrix) -> bool:
    numbers, size = field.base_ring(), len(T)
    for point in islice(points(numbers, field.ngens(), 10**4), 3):
        if all(c.denominator()(*point) for row in T for c in row.values()):
            there = [{j: c.numerator()(*point) / c.denominator()(*point) for j, c in row.items()} for row in T]
            if len(independent([[row.get(j, numbers.zero()) for j in range(size)] for row in there])) == size:
                return True
    return len(independent([[row.get(j, field.zero()) for j in range(size)] for row in T])) == size


def has_simple_poles(S: Matrix, x: Polynomial) -> bool:
    """Whether S is Fuchsian in x, infinity included."""
    entries = [c for row in S for c in row.values()]
    denominators = {c.denominator() for c in entries}
    vanishes_at_infinity = all(c.numerator().degree(x) < c.denominator().degree(x) for c in entries)
    return vanishes_at_infinity and all(below.gcd(below.derivative(x)).degree(x) == 0 for below in denominators)


def _is_multiple_of(S: Matrix, eps: Polynomial) -> bool:
    """Whether S/eps is free of eps; the entries are in lowest terms."""
    entries = (c for row in S for c in row.values())
    return all(
        c.numerator().derivative(eps) * eps == c.numerator() and not c.denominator().degree(eps) for c in entries
    )


@public_call
def verify_gauge(
    M: Several,
    S: Several,
    T: Several,
    x: Names,
    eps: Name | None = None,
    *,
    substitution: Substitutions | None = None,
    parameters: Names | None = None,
    notation: str | None = None,
) -> GaugeVerdict:
    """
    Check that ``T`` is invertible and that S = T^-1 (M T - T'), exactly.

    The matrices may come from any source, in any form that :func:`epsilon_form` takes; so may ``x``, ``eps`` and the
    keywords, which apply to ``M``. The verdict also has the attributes ``is_fuchsian`` and ``is_epsilon_form``, which
    describe ``S``. The latter is false if ``eps`` is not given.

    EXAMPLES::

        sage: from ore_integral import verify_gauge
        sage: verify_gauge("{{(1 + eps)/x}}", "{{eps/x}}", "{{x}}", "x", "eps").is_epsilon_form
        True
        sage: verify_gauge("{{(1 + eps)/x}}", "{{eps/x}}", "{{1/x}}", "x", "eps")
        the transformation is wrong: M T - T' and T S differ in row 1, column 1, for the variable x
    """
    system = read_system(M, x, eps, substitution, parameters, notation)
    known = Known(system.variables[0], symbols=system.field.variable_names(), notation=check_name(notation))
    forms, gauge = read_matrices(S, known), read_rational_matrix(T, known, "T")
    forms = Matrices(for_variables(forms, system.variables), forms.field)
    (matrices, new_matrices, transformations), field = together([Matrices(system.matrices, system.field), forms, gauge])
    if len(transformations) != 1 or len({len(A) for A in (*matrices, *new_matrices, *transformations)}) > 1:
        raise ValueError("T must be one matrix, and M, S and T must have the same size")
    variables = [indeterminate(field.ring(), name) for name in system.variables]
    is_fuchsian = all(map(has_simple_poles, new_matrices, variables))
    epsilon = None if system.eps is None else indeterminate(field.ring(), system.eps)
    is_epsilon_form = is_fuchsian and epsilon is not None and all(_is_multiple_of(A, epsilon) for A in new_matrices)
    reason = None if _is_invertible(field, transformations[0]) else "T is not invertible"
    for A, form, variable in zip(matrices, new_matrices, variables, strict=True):
        if not reason and (entry := _first_wrong_entry(field, A, form, transformations[0], variable)):
            reason = (
                f"M T - T' and T S differ in row {entry[0] + 1}, column {entry[1] + 1}, for the variable {variable}"
            )
    return GaugeVerdict(reason, None, is_fuchsian, is_epsilon_form)

"""The matrices of a Fuchsian system as one sum of constant matrices times rational one-forms.

A constant change of basis acts on the few constant matrices alone, which are far shorter than the entries of the sum.

EXAMPLES::

    sage: from ore_integral.fields.parameters import parameter_field
    sage: from ore_integral.gauge.terms import Term, summed
    sage: field = parameter_field(QQ["x", "y"]); x, y = field.ring().gens()
    sage: summed(field, [Term([1], x, [{0: field(2)}]), Term([1], x + 1, [{0: field(-2)}])], 0, 1)
    [{0: 2/(x^2 + x)}]
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import NoEpsilonFormError
from ..fields import constants
from ..fields.fractions import places_of
from ..fields.representations import coefficients_in
from ..protocols import Field, Flat, Fraction
from .sparse import SparseMatrix, mapped


class Term(NamedTuple):
    """``A`` times a one-form, which has one of the ``tops`` over ``below`` for each variable."""

    tops: Sequence[Flat]
    below: Flat
    A: SparseMatrix  # free of the variables


def _sum(field: Field, parts: Sequence[tuple[Fraction, Flat, Flat]]) -> Fraction:
    """The sum of c top/below over the ``parts``, with one gcd. Parts with the same ``below`` must be neighbours."""
    ring = field.ring()
    common = ring.one()
    for d in {c.denominator() for c, _, _ in parts}:
        common = common if d.is_one() else common.lcm(d)
    total, before, denominator, last = ring.zero(), ring.one(), ring.one(), None
    for c, top, below in parts:
        if below is not last:
            total, before, denominator, last = total * below, denominator, denominator * below, below
        total += before * (top * c.numerator() * (common // c.denominator()))
    return field(total, denominator * common)


def summed(field: Field, terms: Sequence[Term], k: int, size: int) -> SparseMatrix:
    """The matrix for the variable with the number ``k``."""
    parts: SparseMatrix = [{} for _ in range(size)]
    for tops, below, A in terms:
        for target, row in zip(parts, A if tops[k] else (), strict=False):
            for j, c in row.items():
                target.setdefault(j, []).append((c, tops[k], below))
    return mapped(parts, lambda entry: _sum(field, entry))


def by_monomials(field: Field, forms: Sequence[SparseMatrix], variables: Sequence[str]) -> list[Term]:
    """The forms as a sum over the monomials of their numerators, for those that are no sum over their letters."""
    ring, terms = field.ring(), []
    flat = [constants.indeterminate(ring, name) for name in variables]
    positions = [ring.gens().index(x) for x in flat]
    for number, S in enumerate(forms):
        entries = [(i, j, c) for i, row in enumerate(S) for j, c in row.items()]
        common = ring.prod({f * ~f.lc() for x in flat for f in places_of((c.denominator() for *_, c in entries), x)})
        matrices: dict[tuple[int, ...], SparseMatrix] = {}
        for i, j, c in entries:
            c *= common
            if any(map(c.denominator().degree, flat)):
                raise NoEpsilonFormError(f"row {i + 1} keeps the pole {c.denominator()}, in all variables at once")
            for powers, part in coefficients_in(c.numerator(), positions).items():
                matrices.setdefault(powers, [{} for _ in S])[i][j] = field(part, c.denominator())
        for powers, A in matrices.items():
            monomial = ring.prod(x**power for x, power in zip(flat, powers, strict=True))
            terms.append(Term([monomial if x is flat[number] else ring.zero() for x in flat], common, A))
    return terms

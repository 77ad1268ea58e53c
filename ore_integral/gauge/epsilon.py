"""The epsilon form of a system in one variable or in several.

It takes one sparse matrix of flat fractions for each variable, and gives the new matrices and T. ``normalising`` leaves
a sum of ``terms`` whose constant matrices still hold eps. One change of basis takes eps out of them all, and another
makes their numbers ``small``.

EXAMPLES::

    sage: from ore_integral import epsilon_form
    sage: S, T = epsilon_form(["{{(1 + eps)/(x - y)}}", "{{(1 + eps)/(y - x) + 2/y}}"], ["x", "y"], "eps")
    sage: S, T
    ([[eps/(x - y)], [(-eps)/(x - y)]], [x*y^2 - y^3])
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from ..errors import NoEpsilonFormError
from ..fields import constants, towers
from ..fields.fractions import with_coprime_integers
from ..fields.representations import in_field_of_names
from ..protocols import Field, Scalar
from .blocks import block_name, diagonal_blocks, joint_pattern, submatrix
from .compatibility import compatible_terms, mismatch, mismatch_at_a_point
from .constant import NotConstantError, constant_form, first_obstacle
from .fuchsian import FuchsianForm, fuchsian_form
from .functions import at_integer
from .normalising import blocks_of, normalised_form, normalising_transformation, transformed
from .scaling import Gauge, well_scaled
from .small import rational_parts, with_small_numbers
from .sparse import SparseMatrix, mapped, product
from .terms import Term, summed


def to_fuchsian_form(field: Field, M: SparseMatrix, x: str) -> Gauge:
    """A form with only simple poles; or an ``IrregularSingularityError``."""
    line, blocks = blocks_of(field, M, x)
    form = fuchsian_form(line, M, blocks)
    return well_scaled(field, Gauge([form.matrix(form.S)], form.matrix(form.T)), [x])


def _not_constant(
    error: NotConstantError, terms: Sequence[Term], eps: Scalar, matrices: Sequence[SparseMatrix]
) -> NoEpsilonFormError:
    """The error for the user. A diagonal block is at fault if it has no C by itself."""
    (k, row), blocks = error.args, diagonal_blocks(joint_pattern(matrices))
    where, rows = next(block for block in blocks if row in block), []
    for block in sorted(blocks, key=len):
        if obstacle := first_obstacle([submatrix(term.A, block) for term in terms], eps):
            k, where, rows = obstacle[0], block, block
            break
    cause = f"that shows in {block_name(where)}, at the place {terms[k].below}"
    return NoEpsilonFormError(f"no change of basis takes {eps} out of the residues; {cause}", rows=rows)


def _made_constant(field: Field, terms: Sequence[Term], eps: Scalar, matrices: Sequence[SparseMatrix]) -> Gauge:
    """The epsilon form, with C for its T, from eps times the ``terms``, whose matrices still hold eps."""
    size = len(matrices[0])
    try:
        mu, C = constant_form([term.A for term in terms] or [[{} for _ in range(size)]], eps)
    except NotConstantError as error:
        raise _not_constant(error, terms, eps, matrices) from None
    residues = [mapped(term.A, partial(at_integer, name=eps, value=mu)) for term in terms]
    residues, C = with_small_numbers(residues, C, eps.parent())
    epsilon = constants.indeterminate(field.ring(), str(eps))
    terms = [
        Term([top * epsilon for top in tops], below, mapped(A, partial(in_field_of_names, field=field)))
        for (tops, below, _), A in zip(terms, residues, strict=True)
    ]
    return Gauge([summed(field, terms, k, size) for k in range(len(matrices))], C, rational_parts(residues))


def _terms_at(form: FuchsianForm, number: int, eps: Scalar) -> Iterator[Term]:
    """The part of S/eps at one place p. Term k has the k-th power of a root of p for its residue at that root."""
    line, p = form.line, form.line.moduli[number]
    below = with_coprime_integers(line.fraction(p, Counter()).numerator())
    residue = [form.residues[number].get(i, {}) for i in range(form.size)]
    coordinates = mapped(residue, lambda c: towers.coordinates_over(c, line.constants))
    for k in range(p.degree()):
        top = line.fraction((p.derivative() << k) % p, Counter([number])) * below
        scale = in_field_of_names(line.field(top.denominator()), line.constants) * eps
        yield Term([top.numerator()], below, [{j: c[k] / scale for j, c in row.items() if c[k]} for row in coordinates])


def _in_one_variable(field: Field, M: SparseMatrix, x: str, eps: str) -> Gauge:
    """Step by step: the Fuchsian form, and then one C for all its residues."""
    form = normalised_form(field, M, x, eps)
    epsilon = constants.indeterminate(form.line.constants, eps)
    terms = [term for number in form.residues for term in _terms_at(form, number, epsilon)]
    gauge = _made_constant(field, terms, epsilon, [M])
    return gauge._replace(T=form.matrix(form.T, gauge.T))


def _in_several_variables(field: Field, matrices: Sequence[SparseMatrix], variables: Sequence[str], eps: str) -> Gauge:
    """The same, with the residues at the letters of all the new matrices."""
    if fault := mismatch_at_a_point(field, matrices, variables):
        raise ValueError(fault)
    T = normalising_transformation(field, matrices, variables, eps)
    forms = [transformed(field, M, T, x) for M, x in zip(matrices, variables, strict=True)]
    if (terms := compatible_terms(field, forms, variables)) is None:
        raise ValueError(mismatch(field, matrices, variables))
    for term in terms:
        if term.below.degree(constants.indeterminate(field.ring(), eps)):
            raise NoEpsilonFormError(f"the system keeps the pole {term.below}, in all variables at once")
    K = constants.working_field(field.base_ring(), [name for name in field.variable_names() if name not in variables])
    epsilon = constants.indeterminate(K, eps)
    terms = [term._replace(A=mapped(term.A, lambda c: in_field_of_names(c, K) / epsilon)) for term in terms]
    gauge = _made_constant(field, terms, epsilon, matrices)
    return gauge._replace(T=product(T, mapped(gauge.T, partial(in_field_of_names, field=field))))


def to_epsilon_form(field: Field, matrices: Sequence[SparseMatrix], variables: Sequence[str], eps: str) -> Gauge:
    """The epsilon form of compatible matrices; or a ``NoEpsilonFormError``, with ``rows`` if a block is at fault."""
    if len(variables) == 1:
        return well_scaled(field, _in_one_variable(field, matrices[0], variables[0], eps), variables)
    return well_scaled(field, _in_several_variables(field, matrices, variables, eps), variables)

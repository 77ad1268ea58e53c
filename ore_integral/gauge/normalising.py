"""The Fuchsian form whose exponents are multiples of eps, in one variable or in several.

It takes one sparse matrix of flat fractions for each variable. In each variable that form is unique up to a matrix that
is free of that variable. So whatever is wrong with it is wrong with every form, and each failure is a proof.

With several variables, the first is done with the others as parameters. What is left to find is free of the first
variable, so it can be found with a number in its place.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: from ore_integral.gauge.normalising import normalising_transformation
    sage: matrices, field, *_ = read_system(["{{(1 + eps)/x}}", "{{-2/y}}"], ["x", "y"], "eps")
    sage: normalising_transformation(field, matrices, ["x", "y"], "eps")
    [{0: x/y^2}]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import count

from ..errors import NoEpsilonFormError
from ..fields import constants
from ..protocols import Field
from ..runtime.progress import progress
from . import obstacles
from .blocks import block_name, diagonal_blocks
from .compatibility import derivative_by
from .diagonal import Block, Reduced
from .fuchsian import FuchsianForm
from .functions import at_integer
from .line import Line
from .monodromy import splitting_type_at_zero
from .sampling import LARGE, is_worth_sampling, reduced_at_a_number
from .sparse import SparseMatrix, difference, divide_left, mapped, product


def blocks_of(field: Field, M: SparseMatrix, x: str) -> tuple[Line, list[Block]]:
    """The diagonal blocks of the matrix, over the line of x."""
    line = Line(field, x)
    line.meet(M)
    return line, [Block.of(line, M, rows) for rows in diagonal_blocks(M)]


def check_exponents_of_matrix(field: Field, M: SparseMatrix, x: str, eps: str) -> None:
    """Raise if the exponents in this variable prove that there is no epsilon form."""
    line, blocks = blocks_of(field, M, x)
    obstacles.check_exponents(line, blocks, constants.indeterminate(line.constants, eps))


def _reduced_blocks(line: Line, M: SparseMatrix, blocks: Sequence[Block], eps: str) -> list[Reduced]:
    """The diagonal blocks, with simple poles and with multiples of eps for their exponents."""
    epsilon, x = constants.indeterminate(line.constants, eps), line.ring.variable_name()
    large = list(filter(is_worth_sampling, blocks))
    sampled = {block: reduced_at_a_number(block) for block in progress(large, "block", len(large))}
    waiting = sorted((block for block in blocks if not sampled.get(block)), key=lambda block: block.size)
    costly = [block for block in waiting if block.size >= (LARGE if line.constants.ngens() == 1 else 2)]
    at_zero = {block: splitting_type_at_zero(line.field, M, block.rows, x, eps) for block in costly}
    elliptic = {block: found for block, found in at_zero.items() if found and any(found[0])}
    obstacles.check_exponents(line, [block for block in waiting if block not in elliptic], epsilon)
    for block, (tau, values) in elliptic.items():
        obstacles.check_splitting_type(block.rows, tau, values)
    for block in progress(waiting, "block", len(waiting)):
        obstacles.check_splitting_type(block.rows, block.splitting_type)
    return [sampled.get(block) or block.reduced(eps=epsilon) for block in blocks]


def normalised_form(field: Field, M: SparseMatrix, x: str, eps: str) -> FuchsianForm:
    """The Fuchsian form in which all exponents are multiples of eps, and no pole depends on eps."""
    line, blocks = blocks_of(field, M, x)
    form = FuchsianForm(line, M, blocks, _reduced_blocks(line, M, blocks, eps))
    for number, rows in form.residues.items():
        if obstacles.moves_with(p := line.places[number].polynomial, constants.indeterminate(line.constants, eps)):
            block = next(block for block in blocks if any(i in rows for i in block.rows))
            cause = f"{block_name(block.rows)} keeps a pole below the diagonal at the place {p}, which depends on {eps}"
            raise NoEpsilonFormError(cause)
    return form


def transformed(field: Field, M: SparseMatrix, T: SparseMatrix, x: str) -> SparseMatrix:
    """T^-1 (M T - T')."""
    return divide_left(T, difference(product(M, T), derivative_by(field, T, x))) or []


def normalising_transformation(
    field: Field, matrices: Sequence[SparseMatrix], variables: Sequence[str], eps: str
) -> SparseMatrix:
    """The T that gives a Fuchsian form with exponents that are multiples of eps in every variable."""
    form = normalised_form(field, matrices[0], variables[0], eps)
    T, x = list(map(form.flat_row_of_T, range(form.size))), constants.indeterminate(field, variables[0])
    if len(variables) == 1:
        return T
    for a in (a for a in count(2) if all(p(form.line.constants(a)) for p in form.line.moduli)):
        there = partial(at_integer, name=x, value=a)
        try:
            T_there, others = mapped(T, there), [mapped(M, there) for M in matrices[1:]]
        except ZeroDivisionError:
            continue
        others = [transformed(field, M, T_there, name) for M, name in zip(others, variables[1:], strict=True)]
        try:
            return product(T, normalising_transformation(field, others, variables[1:], eps))
        except NoEpsilonFormError as error:
            if isinstance(error, obstacles.HalfIntegersError):  # a cure needs their places off this line too
                k = variables.index(error.line.ring.variable_name())
                check_exponents_of_matrix(field, matrices[k], variables[k], eps)
            raise NoEpsilonFormError(f"on the line {x} = {a}, {error.args[0]}", rows=error.rows) from None
    raise AssertionError

"""From a first-order system to the differential equation of one of its functions.

EXAMPLES::

    sage: from ore_integral import uncouple
    sage: uncouple("{{0, 1}, {x, 0}}", "x", [1, 0])
    Dx^2 - x
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

from ..conversion.matrices import in_field, occurring, read_rational_matrix, together
from ..conversion.systems import known_for, read_system
from ..fields.fractions import Fractions
from ..fields.parameters import flat_field
from ..gauge.sparse import SparseMatrix
from ..modules.module import DFiniteModule, annihilator
from ..protocols import Field, Matrix, Name, Names, Several, Substitutions, UsersOperator
from ..runtime.interrupts import public_call
from ..text.matrices.entries import Matrices, naming
from ..text.names.known import Known
from ..text.tokens import between_commas
from .telescoping import operator_in_t


def _read_row(row: object, size: int, known: Known) -> Matrices:
    """The row, as the first of a square matrix."""
    entries: Sequence[object]
    if isinstance(row, str):
        entries = between_commas(re.sub(r"^\s*[\[{<](.*)[\]}>]\s*$", r"\1", row, flags=re.S))
    elif hasattr(row, "nrows") or hasattr(row, "dot_product"):  # a matrix or a vector of Sage
        entries = cast(Matrix, row).list()
    elif isinstance(row, (list, tuple)) or hasattr(row, "tolist"):
        entries = list(cast(Iterable[object], row))
    else:
        raise TypeError(
            f"the row must be a list of {size} entries, such as {[1] + [0] * (size - 1)} for the first unknown"
        )
    if len(entries) != size:
        raise ValueError(f"the row has {len(entries)} entries, but the system has {size} unknowns")
    with naming("the row"):
        return read_rational_matrix([entries, *[[0] * size] * (size - 1)], known, "the row")


def _dense(A: SparseMatrix, width: int, field: Field) -> Fractions:
    return Fractions.of(
        [[in_field(row[j], field) if j in row else field.zero() for j in range(width)] for row in A], field
    )


@public_call
def uncouple(
    M: Several,
    x: Name,
    row: object,
    *,
    substitution: Substitutions | None = None,
    parameters: Names | None = None,
    notation: str | None = None,
) -> UsersOperator:
    """
    Return the operator of least order that sends ``row`` times Y to 0, for all solutions of Y' = M Y.

    ``row`` is a list or a vector of rational functions, or its text. The other arguments are as for
    :func:`epsilon_form`, with one variable; ``row`` has the names after any substitution.

    EXAMPLES::

        sage: from ore_integral import uncouple
        sage: uncouple("{{0, 1}, {-1, eps/x}}", "x", [1, 0], substitution="eps = -1")
        x*Dx^2 + Dx + x
        sage: uncouple("{{a/x, 0}, {1, 0}}", "x", ["1/x", 0])
        x*Dx - a + 1
    """
    system = read_system(M, x, None, substitution, parameters, notation, may_lack_names=True)
    if len(system.variables) > 1:
        raise ValueError("uncouple takes one variable")
    (name,), size, present = system.variables, len(system.matrices[0]), occurring(system.matrices)
    known = replace(known_for(M, x, None, None, parameters, notation), symbols=system.field.variable_names())
    ((A,), (v,)), whole = together([Matrices(system.matrices, system.field), _read_row(row, size, known)])
    with_row = occurring([A, v])
    if present - {*(known.parameters or ())} and not system.stated and name not in with_row:
        raise ValueError(f"{name} does not occur in the matrix, whose names are: {', '.join(sorted(present))}")
    others = sorted(with_row - {name}) or [f"{name}_unused"]  # flat polynomials have two names or more
    names = [*others, name]
    field = flat_field(whole.base_ring(), names)
    module = DFiniteModule.with_derivations(field, {name: _dense(A, size, field)})
    coefficients = annihilator(module, _dense(v[:1], size, field), name)
    return operator_in_t(names, field.base_ring(), coefficients, unless_absent=others)

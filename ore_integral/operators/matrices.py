"""The matrix of a system, from the forms in which users give it, and the way back.

It takes text, a Sage or SymPy matrix, or a list of rows, and gives sparse matrices over one field of flat fractions. A
substitution is applied here, with the chain rule.

EXAMPLES::

    sage: from ore_integral.operators.matrices import read_system
    sage: read_system("{{1/x}}", "y", substitution="x = y^2").matrices
    [[{0: 2/y}]]
"""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._sage import AA, QQ, Field, Fraction, PolynomialRing, QQbar, Ring, SageElement, SageMatrix, matrix
from ..fields import constants
from ..fields.cleared import restore
from ..fields.parameters import flat_field
from ..gauge.constant import derivative
from ..gauge.line import Line
from ..gauge.sparse import SparseMatrix, add_multiple, mapped
from ..quotient.connection import Connection
from ..quotient.operator import Row
from ..runtime.interrupts import alarm_safe
from ..runtime.limit import enforce
from ..text.layouts import is_matrix
from ..text.letters import one_spelling
from ..text.matrix import Matrices, parse_matrices
from ..text.names.known import USUAL_VARIABLES, Known, name_of, names_of, options
from .conversion import scalars
from .symbolic import as_text, is_symbolic


class System(NamedTuple):
    """One sparse matrix over ``field`` for each of the ``variables``."""

    matrices: list[SparseMatrix]
    field: Field
    variables: list[str]


def _is_sympy_matrix(M: Any) -> bool:
    return "sympy" in sys.modules and isinstance(M, sys.modules["sympy"].MatrixBase)


def is_system(M: Any) -> bool:
    """Whether the argument of a function for operators is the matrix of a system."""
    if isinstance(M, Matrices):
        return True
    if isinstance(M, (list, tuple)):
        return bool(M) and all(isinstance(row, (list, tuple)) for row in M)
    return is_matrix(M) if isinstance(M, str) else isinstance(M, SageMatrix) or _is_sympy_matrix(M)


def _occurring(matrices: Sequence[SparseMatrix]) -> set[str]:
    entries = (c for M in matrices for row in M for c in row.values())
    return {str(name) for c in entries for f in (c.numerator(), c.denominator()) for name in f.variables()}


def in_field(c: Any, field: Field) -> Fraction:
    """A rational function from any ring, in a field of flat fractions that has its names and its numbers."""
    parent, ring = c.parent(), field.ring()
    if parent is field:
        return c
    if parent.is_field() and hasattr(parent, "ring") and parent.base_ring() is field.base_ring():  # no gcd is needed
        images = [ring(name) if name in ring.variable_names() else ring.zero() for name in parent.variable_names()]
        top, below = (ring(f) if parent.ring() is ring else ring(f(*images)) for f in (c.numerator(), c.denominator()))
        return field._element_class(field, top, below, False, False)
    return constants.convert(c, field)


def _from_rows(rows: Sequence[Sequence[Any]], known: Known) -> Matrices:
    enforce("rows", len(rows), "the number of rows of the matrix")
    if not rows or not rows[0]:
        raise ValueError("the matrix is empty")
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise ValueError(
                f"the matrix is not square: row {i} has {len(row)} entries, and there are {len(rows)} rows"
            )
    if any(isinstance(c, str) or is_symbolic(c) for row in rows for c in row):
        parts = [[as_text(c) if is_symbolic(c) else (str(c), set()) for c in row] for row in rows]
        text = "[" + ",\n".join("[" + ", ".join(text for text, _ in row) + "]" for row in parts) + "]"
        if any(isinstance(c, str) for row in rows for c in row):
            return parse_matrices(text, known)
        symbols = {name for row in parts for _, names in row for name in names}
        symbols |= {
            name
            for row in rows
            for c in row
            if isinstance(c, SageElement) and not is_symbolic(c)
            for name in constants.describe(c.parent())[1]
        }
        found = parse_matrices(text, Known(symbols=symbols, is_printed=True))
        if unknown := _occurring(found.matrices) - symbols:
            raise ValueError(f"{min(unknown)} is not an algebraic number or a parameter")
        return found
    entries = {}
    for i, row in enumerate(rows):
        for j, c in enumerate(row):
            try:
                (entries[i, j],) = scalars([c], None)
                constants.describe(entries[i, j].parent())
            except TypeError as error:
                raise ValueError(f"in row {i + 1}, column {j + 1}: {error}") from None
    names = dict.fromkeys(
        name for parent in dict.fromkeys(c.parent() for c in entries.values()) for name in constants.describe(parent)[1]
    )
    field = flat_field(constants.numbers_of(c for c in entries.values() if c), list(names) or ["x"])
    M = [{j: in_field(entries[i, j], field) for j in range(len(rows)) if entries[i, j]} for i in range(len(rows))]
    return Matrices([M], field)


def together(parts: Sequence[Matrices], more_names: Sequence[str] = ()) -> tuple[list[list[SparseMatrix]], Field]:
    """The matrices of each part over one field."""
    names = dict.fromkeys([*(name for part in parts for name in part.field.variable_names()), *more_names])
    bottom = QQ
    for part in parts:
        bottom = constants.common_number_field(bottom, part.field.base_ring())
    field = flat_field(bottom, list(names))
    return [[mapped(M, lambda c: in_field(c, field)) for M in part.matrices] for part in parts], field


def read_matrices(M: Any, known: Known | None = None) -> Matrices:
    """A matrix, or a list or a dictionary of them."""
    known = known or Known()
    if isinstance(M, Matrices):
        return M
    if isinstance(M, str):
        return parse_matrices(M, known)
    if isinstance(M, SageMatrix):
        enforce("rows", M.nrows(), "the number of rows of the matrix")
        return _from_rows([list(row) for row in M.rows()], known)
    if _is_sympy_matrix(M):
        return _from_rows(M.tolist(), known)
    if not isinstance(M, (list, tuple, Mapping)):
        raise TypeError(f"expected a matrix of Sage or SymPy, a list of rows or text, not {type(M).__name__}")
    items = list(M.values() if isinstance(M, Mapping) else M)
    if not items or (not isinstance(M, Mapping) and is_system(items) and not any(map(is_system, items))):
        return _from_rows(items, known)
    groups, field = together([read_matrices(item, known) for item in items])
    keys = [name_of(key, "a variable") for key in M] if isinstance(M, Mapping) else None
    return Matrices([A for group in groups for A in group], field, keys)


def _spelt_as_in(name: str, names: Sequence[str]) -> str:
    return (
        name if name in names else next((other for other in names if one_spelling(other) == one_spelling(name)), name)
    )


def for_variables(found: Matrices, variables: Sequence[str]) -> list[SparseMatrix]:
    """One matrix for each variable: by its key where the keys are variables, and else by position."""
    matrices = found.matrices
    if found.keys and set(variables) <= set(found.keys) and not any(found.counts or ()):
        matrices = [matrices[found.keys.index(x)] for x in variables]
    elif found.keys and (found.counts is None or set(found.keys) & set(variables)):
        raise ValueError(f"the matrices are for {', '.join(found.keys)}, not for {', '.join(variables)}")
    if len(matrices) != len(variables):
        raise ValueError(f"there are {len(matrices)} matrices, but the variables are {', '.join(variables)}")
    if len(set(map(len, matrices))) > 1:
        raise ValueError("the matrices have different sizes")
    return matrices


def _substituted(found: Matrices, variables: list[str], substitution: Any) -> System:
    """The system in the new ``variables``. All the texts are put in at once."""
    texts = [substitution] if isinstance(substitution, str) else list(substitution)
    sides = [re.split(r"==?|->", text) if isinstance(text, str) else [] for text in texts]
    if any(len(pair) != 2 for pair in sides):
        raise ValueError(f'a substitution is a text such as "x = y^2", or a list of them; not {substitution!r}')
    present = _occurring(found.matrices)
    replaced = [_spelt_as_in(name_of(left, "a variable"), sorted(present)) for left, _ in sides]
    for name in replaced:
        if name not in present or replaced.count(name) > 1:
            raise ValueError(f"the substitution replaces {name}, which must occur in the matrix and be replaced once")
    values = [parse_matrices("[[" + right + "]]", Known(symbols=present)) for _, right in sides]
    (matrices, *images), field = together([found, *values])
    image_of = {name: image[0][0].get(0, field.zero()) for name, image in zip(replaced, images, strict=True)}
    # The old variables: those of the new ones that stay, and the replaced names that depend on a new variable.
    moving = [name for name in replaced if _occurring([[{0: image_of[name]}]]) & set(variables)]
    brought = [x for x in variables if x not in present]
    others = iter(name for name in moving if name not in variables)
    old = [next(others, x) if x in brought else x for x in variables]
    if name := next(others, ""):
        raise ValueError(f"{name} would depend on a variable, but there is no matrix for {name}; use a new name")
    matrices = for_variables(found._replace(matrices=matrices), old)
    point = [image_of.get(name, field(name)) for name in field.variable_names()]

    def value(c: Fraction) -> Fraction:
        if not (below := field(c.denominator()(*point))):
            raise ValueError("the substitution makes a denominator 0")
        return field(c.numerator()(*point)) / below

    matrices, result = [mapped(M, value) for M in matrices], []
    for x in variables:
        total: SparseMatrix = [{} for _ in matrices[0]]
        for name, M in zip(old, matrices, strict=True):
            if name in field.variable_names() and x in field.variable_names():
                factor = derivative(image_of.get(name, field(name)), field(x))
                for target, row in zip(total, M if factor else (), strict=False):
                    add_multiple(target, factor, row)
        result.append(total)
    smaller = flat_field(field.base_ring(), sorted(_occurring(result)) or ["x"])
    return System([mapped(M, lambda c: in_field(c, smaller)) for M in result], smaller, variables)


def known_for(variables: Sequence[str], eps: Any, substitution: Any, parameters: Any) -> Known:
    """What these arguments say of the names in a matrix."""
    listed = options(parameters=parameters).parameters
    replaced = re.findall(r"\w+(?=\s*=)", str(substitution))
    symbols = [*variables, *replaced, *([] if eps is None else [name_of(eps, "a variable")])]
    return Known(variables[0], symbols=symbols, parameters=listed)


def read_system(
    M: Any, x: Any, eps: Any = None, substitution: Any = None, parameters: Any = None, may_lack_names: bool = False
) -> System:
    """The matrices for the variable ``x`` or for a list of variables. Each name that is given must occur."""
    variables = list(names_of(x, "a variable"))
    given = [*variables, *([] if eps is None else [name_of(eps, "a variable")])]
    if not variables or len(set(given)) < len(given):
        raise ValueError("the variables and eps must be different names")
    found = read_matrices(M, known_for(variables, eps, substitution, parameters))
    if substitution is None:
        system = System(for_variables(found, variables), found.field, variables)
    else:
        system = _substituted(found, variables, substitution)
    if may_lack_names:  # as an epsilon form that is 0 does
        (matrices,), field = together([Matrices(system.matrices, system.field)], given)
        return System(matrices, field, variables)
    present = _occurring(system.matrices)
    for name in given:
        if name not in present:
            raise ValueError(
                f"{name} does not occur in the matrix, whose names are: {', '.join(sorted(present)) or 'none'}"
            )
    return system


def read_connection(M: Any, known: Known, basis: Any = None) -> tuple[Connection, list[Row]]:
    """The connection of one matrix, and the rows of a ``basis`` over the same constants."""
    found = read_matrices(M, known)
    if len(found.matrices) != 1:
        raise ValueError(f"expected one matrix, but there are {len(found.matrices)}")
    names, x = _occurring(found.matrices), known.variable or (found.keys[0] if found.keys else None)
    if x is None:
        nested = constants.describe(M.base_ring())[1] if isinstance(M, SageMatrix) and not is_symbolic(M[0, 0]) else ()
        is_tower = nested and M.base_ring().ngens() == 1  # as QQ(a)(x), whose variable is the outer one
        likely = {nested[-1]} if is_tower else names - set(known.parameters or ())
        likely = likely if len(likely) < 2 else likely & USUAL_VARIABLES
        if len(likely) != 1 and names - set(known.parameters or ()):
            raise ValueError(
                f"it is unclear what the variable is ({', '.join(sorted(names))}?); say it with variable=..."
            )
        x = min(likely, default="x")
    elif names and x not in names and not (isinstance(M, SageMatrix) and x in found.field.variable_names()):
        raise ValueError(f"{x} does not occur in the matrix, whose names are: {', '.join(sorted(names))}")
    parts = [found] if basis is None else [found, read_matrices(basis, Known(x, symbols=names))]
    groups, whole = together(parts, [x])
    used = _occurring([A for group in groups for A in group]) | {x}
    field = flat_field(whole.base_ring(), [name for name in whole.variable_names() if name in used])
    line = Line(field, x)

    def dense(rows: SparseMatrix, width: int) -> Row:
        entries, powers = line.split(mapped(rows, lambda c: in_field(c, field)))
        numerators = [restore(row[j]) if j in row else line.ring.zero() for row in entries for j in range(width)]
        return Row(numerators, restore(line.product(powers)))

    r = len(groups[0][0])
    entries, e = dense(groups[0][0], r)
    rows = [dense([row], len(groups[1][0])) for row in groups[1][0]] if basis is not None else []
    return Connection([entries[i * r : (i + 1) * r] for i in range(r)], e), rows


def _ring_for_results(field: Field) -> Ring:
    return PolynomialRing(field.base_ring(), field.variable_names()).fraction_field()


def written_matrix(M: SparseMatrix, field: Field, like: Any = None) -> Any:
    """A Sage matrix over the ring of the matrix ``like``, where that is one that holds the entries."""
    ring = _ring_for_results(field)

    def entry(c: Fraction) -> Fraction:
        top, below = (
            f if f.parent() is ring.ring() else ring.ring()(f(ring.ring().gen()))
            for f in (c.numerator(), c.denominator())
        )
        return ring._element_class(ring, top, below, False, False)

    zero = ring.zero()
    result = matrix(ring, len(M), len(M), [entry(row[j]) if j in row else zero for row in M for j in range(len(M))])
    while isinstance(like, (list, tuple, Mapping)) and like and not isinstance(like, Matrices):
        like = next(iter(like.values() if isinstance(like, Mapping) else like))
    if not isinstance(like, SageMatrix) or like.base_ring() is ring:
        return result
    if is_symbolic(like[0, 0]):
        return result.apply_map(lambda c: like.base_ring()(c.numerator()) / like.base_ring()(c.denominator()))
    users = like.base_ring().fraction_field()
    bottom, names = constants.describe(users)
    if set(field.variable_names()) <= set(names) and (bottom in (AA, QQbar) or field.base_ring() in (QQ, bottom)):
        return matrix(users, len(M), len(M), [constants.convert(c, users) for c in result.list()])
    return result


@alarm_safe
def parse_matrix(text: str, *, parameters: Any = None) -> Any:
    r"""
    Return the square matrix that ``text`` spells, over the rational functions of its names in alphabetical order.

    The text is a matrix as Mathematica, Maple, Sage, SymPy, Maxima or LaTeX writes it, or a MatrixMarket file. A list
    of several matrices gives a list. An association, or several assignments, give a dictionary. The rules for names and
    ``parameters`` are those of :func:`parse_operator`; list the variables among the parameters too, unless that is x.

    EXAMPLES::

        sage: from ore_integral import parse_matrix
        sage: parse_matrix(r"m = {{\[Epsilon]/x, 0}, {1, 2 x}};")
        [epsilon/x         0]
        [        1       2*x]
        sage: parse_matrix("<|x -> {{1/x}}, y -> {{2/y}}|>")
        {'x': [1/x], 'y': [2/y]}
    """
    if not isinstance(text, str):
        raise TypeError(f"the text of a matrix must be a string, not {type(text).__name__}")
    found = parse_matrices(text, options(parameters=parameters))
    matrices = [written_matrix(M, found.field) for M in found.matrices]
    if not found.keys:
        return matrices if len(matrices) > 1 else matrices[0]
    counts = found.counts or [0] * len(matrices)
    groups = ([matrices.pop(0) for _ in range(count)] if count else matrices.pop(0) for count in counts)
    return dict(zip(found.keys, groups, strict=True))

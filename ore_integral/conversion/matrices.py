"""The matrix of a system, from the forms in which users give it, and the way back.

It takes text, a Sage or SymPy matrix, or a list of rows, and gives sparse matrices over one field of flat fractions.

EXAMPLES::

    sage: from ore_integral.conversion.matrices import read_matrices
    sage: read_matrices([[0, "1/x"], [2, 0]]).matrices
    [[{1: 1/x}, {0: 2}]]
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import zip_longest
from os import PathLike
from pathlib import Path
from typing import Any

from .._sage import AA, QQ, PolynomialRing, QQbar, SageMatrix, matrix
from ..advice import option
from ..fields import constants
from ..fields.parameters import flat_field
from ..fields.representations import in_field_of_names, restore
from ..gauge.blocks import submatrix
from ..gauge.line import Line
from ..gauge.sparse import SparseMatrix, mapped
from ..operators.reading import scalars
from ..protocols import Field, Fraction, Matrix, Names, Ring
from ..quotient.connection import Connection
from ..quotient.operator import Row
from ..runtime.interrupts import public_call
from ..runtime.limit import enforce
from ..text.matrices.entries import Matrices, Trees, entry_name, evaluated, naming
from ..text.matrices.layouts import is_matrix, is_one_equation
from ..text.matrices.reading import parse_matrices
from ..text.names.known import USUAL_VARIABLES, Known, name_of, options
from ..text.notations.choice import NOTATIONS
from ..text.objects.of_sage import Sage
from ..text.objects.walking import Walker, is_symbolic
from ..text.source import Source
from ..text.tree import postorder, texts_of


def _is_sympy_matrix(M: object) -> bool:
    return "sympy" in sys.modules and isinstance(M, sys.modules["sympy"].MatrixBase)


def is_system(M: object) -> bool:
    """Whether the argument of a function for operators is the matrix of a system."""
    if isinstance(M, (Matrices, PathLike)):
        return True
    if isinstance(M, (list, tuple)):
        return bool(M) and all(isinstance(row, (list, tuple)) for row in M)
    return is_matrix(M) if isinstance(M, str) else isinstance(M, SageMatrix) or _is_sympy_matrix(M)


def occurring(matrices: Sequence[SparseMatrix]) -> set[str]:
    """The names that the entries really hold."""
    entries = (c for M in matrices for row in M for c in row.values())
    return {str(name) for c in entries for f in (c.numerator(), c.denominator()) for name in f.variables()}


def in_field(c: Any, field: Field) -> Fraction:
    """A rational function from any ring, in a field of flat fractions that has its names and its numbers."""
    parent = c.parent()
    if parent is field:
        return c
    if parent.is_field() and hasattr(parent, "ring") and parent.base_ring() is field.base_ring():  # no gcd is needed
        return in_field_of_names(c, field)
    return constants.convert(c, field)


def _with_text(rows: Sequence[Sequence[object]], known: Known) -> Matrices:
    """The entries that are text are read together, and the others keep their names."""
    others = _from_rows([[0 if isinstance(c, str) else c for c in row] for row in rows], known)
    text = ",\n".join("[" + ", ".join(c if isinstance(c, str) else "0" for c in row) + "]" for row in rows)
    read = parse_matrices(f"[{text}]", replace(known, symbols={*known.symbols, *occurring(others.matrices)}))
    if not any(others.matrices[0]):
        return read
    if read.are_derivatives or others.are_derivatives:
        raise ValueError("a matrix with Log must be all text, or have none")
    ((A,), (B,)), field = together([read, others])
    return in_names(Matrices([[a | b for a, b in zip(A, B, strict=True)]], field, roots={**read.roots, **others.roots}))


def _from_expressions(rows: Sequence[Sequence[object]], known: Known) -> Matrices:
    walker, trees = Walker(c for row in rows for c in row), {}
    for i, row in enumerate(rows):
        for j, c in enumerate(row):
            with naming(entry_name(i, j)):
                trees[i, j] = walker.tree(c if is_symbolic(c) else scalars([c], None)[0])
                if any(node.kind in ("unknown", "prime", "=") for node in postorder(trees[i, j])):
                    raise ValueError("an entry of a matrix must be a rational function")
    names = sorted(texts_of("name", *trees.values()) - walker.numbers.keys()) or ["x"]
    return evaluated(Source(""), [Trees(len(rows), trees)], names, walker.numbers, True, known.roots)


def _from_rows(rows: Sequence[Sequence[object]], known: Known) -> Matrices:
    enforce("rows", len(rows), "the number of rows of the matrix")
    if not rows or not rows[0]:
        raise ValueError("the matrix is empty")
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise ValueError(
                f"the matrix is not square: row {i} has {len(row)} entries, and there are {len(rows)} rows"
            )
    if any(isinstance(c, str) for row in rows for c in row):
        return _with_text(rows, known)
    if any(is_symbolic(c) for row in rows for c in row):
        return _from_expressions(rows, known)
    entries = {}
    for i, row in enumerate(rows):
        for j, c in enumerate(row):
            with naming(entry_name(i, j)):
                (entries[i, j],) = scalars([c], None)
                constants.describe(entries[i, j].parent())
    names = dict.fromkeys(
        name for parent in dict.fromkeys(c.parent() for c in entries.values()) for name in constants.describe(parent)[1]
    )
    bottom = constants.numbers_of(c for c in entries.values() if c)
    field = flat_field(constants.apart_from(bottom, names), list(names) or ["x"])
    M = [{j: in_field(entries[i, j], field) for j in range(len(rows)) if entries[i, j]} for i in range(len(rows))]
    return Matrices([M], field)


def together(parts: Sequence[Matrices], more_names: Sequence[str] = ()) -> tuple[list[list[SparseMatrix]], Field]:
    """The matrices of each part over one field."""
    names = dict.fromkeys([*(name for part in parts for name in part.field.variable_names()), *more_names])
    bottom = QQ
    for part in parts:
        bottom = constants.common_number_field(bottom, part.field.base_ring())
    field = flat_field(constants.apart_from(bottom, names), list(names))
    return [[mapped(M, lambda c: in_field(c, field)) for M in part.matrices] for part in parts], field


def in_names(found: Matrices, more_names: Iterable[str] = ()) -> Matrices:
    """The matrices over the field of the names that they hold, and of some more, in alphabetical order."""
    names = sorted({*occurring(found.matrices), *more_names}) or ["x"]
    field = flat_field(constants.apart_from(found.field.base_ring(), names), names)
    return found._replace(matrices=[mapped(M, lambda c: in_field(c, field)) for M in found.matrices], field=field)


def read_matrices(M: Any, known: Known | None = None) -> Matrices:
    """A matrix, or a list or a dictionary of them."""
    known = known or Known()
    if isinstance(M, Matrices):
        return M
    if isinstance(M, str):
        return parse_matrices(M, known)
    if isinstance(M, PathLike):
        return _read_part(_text_of(M), known, str(M))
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
    if not isinstance(M, Mapping) and all(map(_is_equation, items)):
        return _from_equations(items, known)
    if not isinstance(M, Mapping) and all(isinstance(item, str) and is_one_equation(item) for item in items):
        return parse_matrices(",\n".join(items), known)
    labels = [str(item) if isinstance(item, PathLike) else None for item in items]
    parts = read_together([_text_of(item) if isinstance(item, PathLike) else item for item in items], known, labels)
    found = as_one_system(parts, [label or f"matrix {k}" for k, label in enumerate(labels, 1)])
    if isinstance(M, Mapping):
        keys = [name_of(key, "a variable", found.field.variable_names()) for key in M]
        if len(keys) != len(found.matrices) or (found.keys and found.keys != keys):
            raise ValueError(f"each of {', '.join(keys)} must have one matrix, which is for that variable")
        return found._replace(keys=keys)
    return found


def _is_equation(item: Any) -> bool:
    return is_symbolic(item) and bool(item.is_relational() if hasattr(item, "is_relational") else item.is_Equality)


def _from_equations(equations: Sequence[Any], known: Known) -> Matrices:
    """Those of Sage or SymPy, by way of their text. That is safe unless a symbol is printed as something else is."""
    notation = "sage" if hasattr(equations[0], "is_relational") else "python"
    names = {str(z) for item in equations for z in (item.variables() if notation == "sage" else item.free_symbols)}
    for name in (name for name in names if not name.isidentifier() or name in NOTATIONS[notation].constants):
        raise ValueError(f"in equations, the symbol {name} needs another name")
    return parse_matrices(str(list(equations)), replace(known, notation=notation, symbols={*known.symbols, *names}))


def _text_of(path: PathLike[str]) -> str:
    return Path(path).read_text(encoding="utf-8-sig")


def _read_part(item: object, known: Known, label: str | None) -> Matrices:
    with naming(label) if label else nullcontext():
        return read_matrices(item, known)


def read_together(items: Sequence[object], known: Known, labels: Sequence[str | None] = ()) -> list[Matrices]:
    """The matrices of each item, with their names spelt alike. An error names the item if it has a label."""
    known = known.for_all(items)
    parts = [_read_part(item, known, label) for item, label in zip_longest(items, labels)]
    # Where one text has told a Greek letter from its name in ASCII, the others must do so too.
    if apart := {name for part in parts for name in part.spellings if name.endswith("_")}:
        parts = [read_matrices(item, replace(known, symbols={*known.symbols, *apart})) for item in items]
    return parts


def as_one_system(parts: Sequence[Matrices], labels: Sequence[str]) -> Matrices:
    """The matrices of several texts, which have these ``labels`` in messages, as those of one system."""
    first, *_ = parts
    for part, label in zip(parts, labels, strict=True):
        if (size := len(part.matrices[0])) != len(first.matrices[0]):
            sizes = f"{label} has {size} rows, and {labels[0]} has {len(first.matrices[0])}"
            raise ValueError(f"the matrices have different sizes: {sizes}")
        if set(part.unknowns) != set(first.unknowns):
            raise ValueError(f"{label} does not have the unknowns of {labels[0]}")
    groups, field = together(parts)
    orders = [[list(part.unknowns).index(unknown) for unknown in first.unknowns] for part in parts]
    matrices = [submatrix(A, order) if order else A for group, order in zip(groups, orders, strict=True) for A in group]
    has_keys = [bool(part.keys) and part.counts is None for part in parts]
    keys = [key for part in parts for key in part.keys or ()] if all(has_keys) else None
    if (any(has_keys) and not keys) or (keys and len(set(keys)) < len(keys)):
        raise ValueError(f"{', '.join(labels)} must each name other variables, or none of them any")
    spellings = {name: typed for part in parts for name, typed in part.spellings.items()}
    roots = {name: root for part in parts for name, root in part.roots.items()}
    return Matrices(
        matrices, field, keys, None, spellings, roots, first.unknowns, any(part.are_derivatives for part in parts)
    )


def read_rational_matrix(M: object, known: Known, what: str) -> Matrices:
    """A matrix that is no system, such as a transformation. So it is not differentiated if it has logarithms."""
    found = read_matrices(M, known)
    if found.are_derivatives or found.unknowns:
        raise ValueError(f"{what} must be a matrix of rational functions")
    return found


def has_keys_for(found: Matrices, variables: Collection[str]) -> bool:
    """Whether the matrices are named after these variables."""
    return bool(found.keys) and set(variables) <= set(found.keys or ()) and not any(found.counts or ())


def for_variables(found: Matrices, variables: Sequence[str]) -> list[SparseMatrix]:
    """One matrix for each variable: by its key where the keys are variables, and else by position."""
    matrices = found.matrices
    if found.keys and has_keys_for(found, variables):
        matrices = [matrices[found.keys.index(x)] for x in variables]
    elif found.keys and (found.counts is None or set(found.keys) & set(variables)):
        raise ValueError(f"the matrices are for {', '.join(found.keys)}, not for {', '.join(variables)}")
    if len(matrices) != len(variables):
        raise ValueError(f"there are {len(matrices)} matrices, but the variables are {', '.join(variables)}")
    if len(set(map(len, matrices))) > 1:
        raise ValueError("the matrices have different sizes")
    return matrices


def read_connection(M: Any, known: Known, basis: object = None) -> tuple[Connection, list[Row]]:
    """The connection of one matrix, and the rows of a ``basis`` over the same constants."""
    found = read_matrices(M, known)
    if found.keys and found.counts is None and known.variable:
        found = Matrices(for_variables(found, [known.variable]), found.field)
    if len(found.matrices) != 1:
        raise ValueError(f"expected one matrix, but there are {len(found.matrices)}")
    names, x = occurring(found.matrices), known.variable or (found.keys[0] if found.keys else None)
    if x is None:
        nested = constants.describe(M.base_ring())[1] if isinstance(M, SageMatrix) and not is_symbolic(M[0, 0]) else ()
        is_tower = nested and M.base_ring().ngens() == 1  # as QQ(a)(x), whose variable is the outer one
        likely = {nested[-1]} if is_tower else names - set(known.parameters or ())
        likely = likely if len(likely) < 2 else likely & USUAL_VARIABLES
        if len(likely) != 1 and names - set(known.parameters or ()):
            raise ValueError(
                f"it is unclear what the variable is ({', '.join(sorted(names))}?); "
                f"say it with {option('variable', taken_by='integral_basis')}"
            )
        x = min(likely, default="x")
    elif (
        names
        and x not in names
        and not found.unknowns
        and not (isinstance(M, SageMatrix) and x in found.field.variable_names())
    ):
        raise ValueError(f"{x} does not occur in the matrix, whose names are: {', '.join(sorted(names))}")
    parts = (
        [found]
        if basis is None
        else [found, read_rational_matrix(basis, Known(x, symbols=names, notation=known.notation), "the basis")]
    )
    groups, whole = together(parts, [x])
    used = occurring([A for group in groups for A in group]) | {x}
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


def written_matrix(M: SparseMatrix, field: Field, like: object = None) -> Matrix:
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
        system = Sage(Walker(like.list()).leaves)
        return matrix(like.base_ring(), len(M), len(M), list(map(system.element, result.list())))
    users = like.base_ring().fraction_field()
    bottom, names = constants.describe(users)
    if set(field.variable_names()) <= set(names) and (bottom in (AA, QQbar) or field.base_ring() in (QQ, bottom)):
        return matrix(users, len(M), len(M), [constants.convert(c, users) for c in result.list()])
    return result


@public_call
def parse_matrix(text: str, *, parameters: Names | None = None, notation: str | None = None) -> Any:
    r"""
    Return the square matrix that ``text`` spells, over the rational functions of its names in alphabetical order.

    The text is a matrix as Mathematica, Maple, Sage, SymPy, Maxima, MATLAB or LaTeX writes it, a table with tabs, a
    MatrixMarket file, a sum of multiples of matrices, a list of equations, or a matrix of logarithms, whose derivative
    is meant. A list of several matrices gives a list. An association, or several assignments, give a dictionary. So do
    equations and logarithms in several variables. The keywords are those of :func:`parse_operator`; list the variables
    among the parameters too, unless the one variable is x.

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
    found = parse_matrices(text, options(parameters=parameters, notation=notation, text=text))
    matrices = [written_matrix(M, found.field) for M in found.matrices]
    if not found.keys or (len(matrices) == 1 and (found.unknowns or found.are_derivatives)):
        return matrices if len(matrices) > 1 else matrices[0]
    counts = found.counts or [0] * len(matrices)
    groups = ([matrices.pop(0) for _ in range(count)] if count else matrices.pop(0) for count in counts)
    return dict(zip(found.keys, groups, strict=True))

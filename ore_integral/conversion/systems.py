"""A system with its variables: which matrix belongs to which, and a substitution with the chain rule.

It takes matrices in any form and the user's arguments, and gives one sparse matrix for each variable.

EXAMPLES::

    sage: from ore_integral.conversion.systems import read_system
    sage: read_system("{{1/x}}", "y", substitution="x = y^2").matrices
    [[{0: 2/y}]]
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from os import PathLike
from typing import NamedTuple, cast

from ..fields.constants import indeterminate, names_in
from ..gauge.compatibility import mismatch_at_a_point
from ..gauge.functions import derivative, value_at
from ..gauge.sparse import SparseMatrix, add_multiple, mapped
from ..protocols import Field, Fraction, Names, Substitutions
from ..text.letters import spelt_as_in, with_letters_of
from ..text.matrices.entries import Matrices
from ..text.names.known import Known, name_of, names_of, options
from ..text.source import ParseError
from .matrices import (
    for_variables,
    has_keys_for,
    in_field,
    in_names,
    occurring,
    read_matrices,
    read_rational_matrix,
    together,
)
from .roots import without_roots


class System(NamedTuple):
    """One sparse matrix over ``field`` for each of the ``variables``. A substitution took ``replaced`` names out."""

    matrices: list[SparseMatrix]
    field: Field
    variables: list[str]
    eps: str | None = None
    replaced: Collection[str] = ()
    stated: Collection[str] = ()  # variables that equations or a substitution name; the matrices may lack these


def _sides(substitution: object, spelling: object) -> list[tuple[str, str]]:
    """Each name that is replaced, with the text of its value."""
    is_list = isinstance(substitution, Collection) and not isinstance(substitution, str)
    texts = list(cast(Sequence[object], substitution)) if is_list else [] if substitution is None else [substitution]
    sides = [re.split(r":?==?|->", text, maxsplit=1) if isinstance(text, str) else [] for text in texts]
    if any(len(pair) != 2 for pair in sides):
        raise ValueError(f'a substitution is a text such as "x = y^2", or a list of them; not {substitution!r}')
    return [(name_of(left, "a variable", spelling), right) for left, right in sides]


def _value(text: str, known: Known) -> Matrices:
    """One rational function, as a matrix. A substitution that we have offered is read under any stated notation."""
    value, where, clause = text.partition(" where ")
    try:
        return read_rational_matrix(f"[[{value}]]{where}{clause}", known, "the value in a substitution")
    except ParseError:
        if known.notation is None:
            raise
    return _value(text, replace(known, notation=None))


def _composed(images: dict[str, Fraction], present: Collection[str]) -> dict[str, Fraction]:
    """A name that the matrices lack is replaced in the other values, so that x = u + 1 and u = y^2 give x = y^2 + 1."""
    waiting = [name for name in images if name not in present]
    while waiting:
        used = {name for other in images.keys() - set(waiting) for name in names_in(images[other])}
        name = next((name for name in waiting if name in used), None)
        if name is None:
            raise ValueError(f"the substitution replaces {waiting[0]}, which must occur in the matrix")
        waiting.remove(name)
        value = {name: images.pop(name)}
        images = {other: c if other in waiting else value_at(c, value) for other, c in images.items()}
    return images


def _old_variables(
    found: Matrices, variables: list[str], images: Mapping[str, Fraction], present: set[str]
) -> list[str]:
    """
    The old variable of each matrix, in their order. The order of the substitution never counts.

    A variable that stays keeps its position. The replaced ones share the other positions so that the mixed derivatives
    agree. Where that leaves a choice, each goes to the position of a new variable that its value holds.
    """
    moving = sorted(name for name, c in images.items() if names_in(c) & set(variables) and name not in variables)
    brought = [x for x in variables if x not in present and any(x in names_in(c) for c in images.values())]
    if len(moving) > len(brought):
        raise ValueError(f"{moving[-1]} would depend on a variable, but there is no matrix for it; use a new name")
    choices = [dict(zip(places, moving, strict=True)) for places in permutations(brought, len(moving))]
    orders = [[old.get(x, x) for x in variables] for old in choices]
    if len(orders) == 1 or has_keys_for(found, moving):
        return next((order for order in orders if has_keys_for(found, order)), orders[0])
    possible = [
        k for k, order in enumerate(orders) if not mismatch_at_a_point(found.field, for_variables(found, order), order)
    ]
    plain = [k for k in possible if all(x in names_in(images[name]) for x, name in choices[k].items())]
    for candidates in (possible, plain):
        systems = [dict(zip(orders[k], found.matrices, strict=True)) for k in candidates]
        if systems and all(system == systems[0] for system in systems):
            return orders[candidates[0]]
    names = " and ".join(moving)
    if not possible:
        raise ValueError(f"the matrices for {names} are not compatible in any order: the mixed derivatives differ")
    raise ValueError(f"it is open which matrix is for which of {names}; give the matrices by name, in a dictionary")


def _substituted(found: Matrices, variables: list[str], sides: list[tuple[str, str]], known: Known) -> Matrices:
    """One matrix for each of the new ``variables``. All the values are put in at once."""
    radicands = [root.radicand for root in found.roots.values()]
    present = occurring([*found.matrices, [dict(enumerate(radicands))]])
    if found.counts is None:  # the keys are variables
        present.update(found.keys or ())
    replaced = [spelt_as_in(name, present) for name, _ in sides]
    if len(set(replaced)) < len(replaced):
        raise ValueError(f"the substitution replaces {max(replaced, key=replaced.count)} twice")
    known = Known(symbols={*present, *known.given, *variables, *replaced}, notation=known.notation)
    # The numbers in the radicands may have cancelled in the matrices, but the common field needs them.
    numbers = [Matrices([], K) for K in dict.fromkeys(c.parent() for c in radicands)]
    (matrices, *values), field = together(
        [found, *(_value(text, known) for _, text in sides), *numbers], [*variables, *sorted(present)]
    )
    images = {name: value[0][0].get(0, field.zero()) for name, value in zip(replaced, values, strict=False)}
    images, found = _composed(images, present), found._replace(matrices=matrices, field=field)
    roots = {
        name: root._replace(radicand=value_at(in_field(root.radicand, field), images))
        for name, root in found.roots.items()
    }
    old = _old_variables(found, variables, images, present)
    matrices, result = [mapped(M, lambda c: value_at(c, images)) for M in for_variables(found, old)], []
    for x in variables:
        total: SparseMatrix = [{} for _ in matrices[0]]
        for name, M in zip(old, matrices, strict=True):
            factor = derivative(images.get(name, indeterminate(field, name)), indeterminate(field, x))
            for target, row in zip(total, M if factor else (), strict=False):
                add_multiple(target, factor, row)
        result.append(total)
    return in_names(without_roots(Matrices(result, field, roots=roots), variables))


def _spelling(M: object, substitution: object) -> object:
    """What shows how the arguments are to be spelt."""
    if isinstance(M, Matrices):
        return M.field.variable_names()
    return with_letters_of(M, [str(substitution)])


def known_for(
    M: object, x: object, eps: object, substitution: object, parameters: Names | None, notation: str | None
) -> Known:
    """What these arguments say of the names in a matrix. Its ``variables`` are the system's, and then eps if given."""
    spelling = _spelling(M, substitution)
    known = options(parameters=parameters, notation=notation, text=spelling)
    names = [*names_of(x, "a variable", spelling), *([] if eps is None else [name_of(eps, "a variable", spelling)])]
    if len(names) == (eps is not None) or len(set(names)) < len(names):
        raise ValueError("the variables and eps must be different names")
    replaced = [name for name, _ in _sides(substitution, spelling)]
    return replace(known, variable=names[0], variables=names, symbols=replaced, roots=bool(replaced)).for_all(
        [spelling] if replaced else []
    )


def read_system(
    M: object,
    x: object,
    eps: object = None,
    substitution: Substitutions | None = None,
    parameters: Names | None = None,
    notation: str | None = None,
    may_lack_names: bool = False,
) -> System:
    """The matrices for the variable ``x`` or for a list of variables. A name that does not occur may be a slip."""
    known = known_for(M, x, eps, substitution, parameters, notation)
    found, names = read_matrices(M, known), list(known.variables)
    if not isinstance(M, str):  # a text is spelt as the caller spells
        names = [spelt_as_in(name, found.field.variable_names()) for name in names]
    variables, epsilon = (names, None) if eps is None else (names[:-1], names[-1])
    files = [str(item) for item in (M if isinstance(M, (list, tuple)) else [M]) if isinstance(item, PathLike)]
    if files and not found.keys and len(found.matrices) != len(variables):
        given = f"there are {len(found.matrices)} in {', '.join(files)}"
        raise ValueError(f"each of the variables {', '.join(variables)} needs one matrix, but {given}")
    stated = set(found.keys or ()) if found.unknowns else set()
    if sides := _sides(substitution, _spelling(M, substitution)):
        found = _substituted(found, variables, sides, known)
        stated |= {name for _, value in sides for name in re.findall(r"\w+", value)}
        stated &= {*variables}
    else:
        found = Matrices(for_variables(found, variables), found.field)
    present = occurring(found.matrices) | stated
    # Of several variables, one may have the matrix 0. An epsilon form that is 0 lacks all its names.
    idle = {x for x, A in zip(variables, found.matrices, strict=True) if not any(A) and len(variables) > 1}
    for name in () if may_lack_names else (name for name in names if name not in present | idle):
        raise ValueError(
            f"{name} does not occur in the matrix, whose names are: {', '.join(sorted(present)) or 'none'}"
        )
    if not set(names) <= set(found.field.variable_names()):
        (matrices,), field = together([found], names)
        found = Matrices(matrices, field)
    return System(found.matrices, found.field, variables, epsilon, [name for name, _ in sides], stated)

"""The solution of a system in epsilon form, in Goncharov's polylogarithms.

It takes S, and gives the coefficient of each power of eps. ``gauge/path`` finds the letters, ``gauge/expansion`` the
matrix of each word, and here they become formulas.

EXAMPLES::

    sage: from ore_integral import epsilon_expansion
    sage: epsilon_expansion("{{2*eps/(x - 1)}}", "x", "eps", 2)
    [[[1]], [[2*G([1], x)]], [[4*G([1, 1], x)]]]
"""

import operator
from collections.abc import Iterable, Sequence
from functools import cache

from .._sage import QQ
from ..certificate.gauge import has_simple_poles
from ..conversion.matrices import in_field, read_rational_matrix, together
from ..conversion.results import Function
from ..conversion.systems import System, read_system
from ..fields import constants
from ..fields.declarations import declaration, square_of
from ..gauge.compatibility import compatible_terms, mismatch
from ..gauge.expansion import Words, words_by_order
from ..gauge.letters import over_eps
from ..gauge.path import PathAlongAxes
from ..gauge.small import as_rational
from ..gauge.sparse import SparseMatrix
from ..protocols import Formula, Fraction, Name, Names, Scalar, Several
from ..runtime.interrupts import public_call
from ..text.formulas import CONSTANTS, formula_of, tree_of, tree_of_element, tree_of_quotient
from ..text.matrices.entries import Matrices, naming
from ..text.names.known import Known
from ..text.tree import Node, rewritten


class _Writer:
    """The formulas for one ``path``. A coefficient or a polylogarithm is built once, and shared by all its terms."""

    def __init__(self, path: PathAlongAxes, variables: Sequence[str], base: Sequence[Fraction]) -> None:
        self.path, field = path, path.field
        self.names = tuple(name for name in field.variable_names() if name in CONSTANTS)
        numbers = [field.base_ring()] if field.base_ring() is not QQ and square_of(field.base_ring()) is None else []
        declared = filter(None, map(declaration, [*numbers, *(z.parent() for z in path.numbers.values())]))
        texts = ", ".join(constant.text() for constant in declared)
        self.clause = texts and f" where {texts}"
        self.formula, self.polylogarithms = cache(self._formula), cache(self._polylogarithms)
        self.ends = [
            self.formula(constants.indeterminate(field, x) - in_field(a, field))
            for x, a in zip(variables, base, strict=True)
        ]

    def _tree(self, c: Scalar) -> Node:
        def generator(z: Scalar) -> Node:
            return Node("name", str(z))

        if c.parent() is not self.path.field or c.denominator().is_constant():
            return tree_of_element(c, generator)
        return tree_of_quotient(
            c, generator, constants.integer_scale([*c.numerator().coefficients(), *c.denominator().coefficients()])
        )

    def _with_root(self, node: Node) -> Node:
        if node.kind != "name" or node.text not in self.path.radicands:
            return node
        radicand = self.path.radicands[node.text]
        return tree_of("I" if radicand == -1 else ("sqrt", self._tree(radicand)))

    def _formula(self, c: Scalar) -> Formula:
        return formula_of(rewritten(self._tree(c), self._with_root), self.names)

    def _polylogarithms(self, words: Words) -> tuple[Formula, ...]:
        return tuple(
            ("G", ("list", *(self.formula(poles[k].position) for k in word)), end)
            for word, poles, end in zip(words, self.path.legs, self.ends, strict=True)
            if word
        )

    def _term(self, c: Scalar, words: Words) -> Formula:
        factor, functions = self.formula(c), self.polylogarithms(words)
        if is_negative := isinstance(factor, tuple) and factor[0] == "-":
            factor = factor[1]
        factors = functions if factor == 1 and functions else (factor, *functions)
        term = ("*", *factors) if len(factors) > 1 else factors[0]
        return ("-", term) if is_negative else term

    def matrix(self, size: int, matrices: Iterable[tuple[Words, SparseMatrix]]) -> list[list[Function]]:
        """The sum of the matrices times the polylogarithms of their words."""
        sums: list[list[list[Formula]]] = [[[] for _ in range(size)] for _ in range(size)]
        for words, A in matrices:
            for target, row in zip(sums, A, strict=True):
                for j, c in row.items():
                    target[j].append(self._term(c, words))
        return [list(map(self._function, row)) for row in sums]

    def _function(self, terms: Sequence[Formula]) -> Function:
        formula = ("+", *terms) if len(terms) > 1 else terms[0] if terms else 0
        return Function(formula, self.clause if isinstance(formula, tuple) else "", self.names)


def _with_base(system: System, base: object, notation: str | None) -> tuple[System, list[Fraction]]:
    """The system over a field that holds the base point too, and the coordinates of that."""
    variables = system.variables
    coordinates = list(base) if isinstance(base, (list, tuple)) else [base] * len(variables)
    if len(coordinates) != len(variables):
        raise ValueError(f"the base has {len(coordinates)} coordinates, but the variables are {', '.join(variables)}")
    known = Known(variables[0], symbols=system.field.variable_names(), notation=notation)
    with naming("the base"):
        parts = [read_rational_matrix([[a]], known, "a coordinate") for a in coordinates]
    (matrices, *groups), field = together([Matrices(system.matrices, system.field), *parts])
    point = [A[0].get(0, field.zero()) for (A,) in groups]
    if any(constants.names_in(a) & {*variables, system.eps} for a in point):
        raise ValueError(f"the base must be free of {', '.join(variables)} and {system.eps}")
    return system._replace(matrices=matrices, field=field), point


def _without_eps(system: System) -> list[SparseMatrix]:
    """The matrices over eps; or a ``ValueError`` if the system is no epsilon form."""
    field, variables = system.field, system.variables
    matrices = over_eps(field, system.matrices, str(system.eps))
    for A, x in zip(matrices, variables, strict=True):
        if not has_simple_poles(A, constants.indeterminate(field.ring(), x)):
            raise ValueError(f"the matrix is no epsilon form: it has a higher pole in {x}, perhaps at infinity")
    if len(variables) > 1 and compatible_terms(field, matrices, variables) is None:
        raise ValueError(mismatch(field, matrices, variables))
    return matrices


@public_call
def epsilon_expansion(
    S: Several,
    x: Names,
    eps: Name,
    order: int,
    base: object = 0,
    *,
    parameters: Names | None = None,
    notation: str | None = None,
) -> list[list[list[Function]]]:
    """
    Return the matrices U_0 = 1, ..., U_order, such that every solution of Z' = S Z is the sum of the eps^k U_k c.

    Each is a list of rows. An entry is a combination of Goncharov's ``G([a_1, ..., a_k], x)``, which is the integral
    from 0 to x of ``G([a_2, ..., a_k], u)/(u - a_1)``; a word of k zeros gives log(x)^k/k!. The vector c is free of x.

    INPUT:

    - ``S`` -- an epsilon form, in any form that :func:`epsilon_form` takes; so are ``x``, ``eps`` and the keywords
    - ``order`` -- the last power of eps
    - ``base`` -- where the integration starts: a number or a function of the parameters, by which x and the letters are
      shifted. With several variables it is a list, and the path runs along their axes, in their order

    EXAMPLES::

        sage: from ore_integral import epsilon_expansion
        sage: U = epsilon_expansion("{{eps/x, 0}, {eps/(x + 1), 0}}", "x", "eps", 2)
        sage: U[1], U[2][1][0]
        ([[G([0], x), 0], [G([-1], x), 0]], G([-1, 0], x))
        sage: epsilon_expansion("{{eps*Log[x + y]}}", ["x", "y"], "eps", 1, [1, 0])[1]
        [[G([-x], y) + G([-1], x - 1)]]
    """
    if eps is None:
        raise TypeError("eps must be a variable or its name")
    if (order := operator.index(order)) < 0:
        raise ValueError(f"the order must not be negative, but is {order}")
    system, point = _with_base(read_system(S, x, eps, None, parameters, notation, may_lack_names=True), base, notation)
    path, size = PathAlongAxes(system.field, _without_eps(system), system.variables, point), len(system.matrices[0])
    residues = [[pole.residue for pole in leg] for leg in path.legs]
    rational = [as_rational(leg) for leg in residues]
    if list(map(len, rational)) == list(map(len, residues)):
        orders = words_by_order(rational, size, order, QQ.one())
    else:
        orders = words_by_order(residues, size, order, path.field.one(), path.reduced)
    writer = _Writer(path, system.variables, point)
    return [writer.matrix(size, found.items()) for found in orders]

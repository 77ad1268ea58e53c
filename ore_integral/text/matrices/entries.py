"""From the trees of the entries to sparse matrices of flat fractions.

An entry is a rational function. Or all entries are sums of logarithms, and then the matrices are their derivatives.
Before a substitution, an entry may also hold roots of the variables; each gets a name, which the substitution must
remove.

EXAMPLES::

    sage: from ore_integral import parse_matrix
    sage: parse_matrix("{{Log[x], 0}, {2*Log[1 - x] - Log[x], 0}}")
    [              1/x                 0]
    [(x + 1)/(x^2 - x)                 0]
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from hashlib import sha256
from typing import NamedTuple

from ..._sage import QQ, ZZ
from ...errors import LimitExceededError
from ...fields.constants import indeterminate, names_in
from ...gauge.functions import derivative
from ...gauge.sparse import SparseMatrix
from ...protocols import Field, Fraction, Scalar
from ...runtime.limit import enforce
from ..formulas import tree_of
from ..source import ParseError, Source
from ..tree import Node, folded, postorder, rewritten, texts_of
from ..writing.plain import excerpt, written
from .linear import NotLinearError, linear_parts
from .values import FractionReader, flat_fractions


class Root(NamedTuple):
    """The root of this ``degree`` of the ``radicand``, with its ``text`` for a message."""

    radicand: Fraction
    degree: int
    text: str


class Matrices(NamedTuple):
    """Sparse matrices over a ``field`` of flat fractions. ``keys`` are their names, if they have any."""

    matrices: list[SparseMatrix]
    field: Field
    keys: list[str] | None = None
    counts: list[int] | None = None  # for each key, how many matrices it has; 0 stands for one that is no list
    spellings: Mapping[str, str] = {}  # how a text in Mathematica's notation has the names
    roots: Mapping[str, Root] = {}  # by the names that they have in the field; an inner root comes first
    unknowns: Sequence[str] = ()  # of a list of equations
    are_derivatives: bool = False  # of a matrix of logarithms


class Trees(NamedTuple):
    """The ``entries`` of a matrix of this ``size``, by row and column. Its rows may have ``row_names``."""

    size: int
    entries: dict[tuple[int, int], Node]
    row_names: Sequence[str] = ()


def entry_name(i: int, j: int) -> str:
    """For a message."""
    return f"row {i + 1}, column {j + 1}"


@contextmanager
def naming(part: str) -> Iterator[None]:
    """Name the part of the input in an error about it."""
    try:
        yield
    except LimitExceededError:
        raise
    except (TypeError, ValueError) as error:
        kind = type(error) if isinstance(error, ParseError) else ValueError
        raise kind(f"in {part}: {error}") from None


def _rational(tree: Node) -> Scalar | None:
    """The value of an exponent such as -3/2."""

    def combine(node: Node, values: list[Scalar | None]) -> Scalar | None:
        if node.kind == "integer":
            return QQ(ZZ(node.text.lstrip("0") or "0"))
        a, b = [*values, None, None][:2]
        if a is None or node.kind == "negate":
            return a and -a
        return a / b if node.kind == "/" and b else None

    return folded(tree, combine)


class _Roots:
    """The roots of those radicands that hold one of the ``names``, as they are met."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names, self.found = set(names), dict[str, tuple[Node, int]]()

    def named(self, node: Node) -> Node:
        """A fractional power as a whole power of a name, which is the same in every text."""
        is_square_root = (node.kind, node.text) == ("call", "sqrt")
        exponent = QQ((1, 2)) if is_square_root else _rational(node.operands[1]) if node.kind == "^" else None
        if exponent is None or exponent in ZZ or not self._has_name(radicand := node.operands[0]):
            return node
        degree = int(exponent.denominator())
        enforce("field_degree", degree, "the degree of a root")
        name = "root" + sha256(f"{degree} {written(radicand)}".encode()).hexdigest()[:24]
        self.found[name] = radicand, degree
        root, power = Node("name", name, node.position), int(exponent.numerator())
        return root if power == 1 else tree_of(("^", root, power), node.position)

    def _has_name(self, tree: Node) -> bool:
        return bool(texts_of("polynomial", tree) or texts_of("name", tree) & {*self.names, *self.found})

    def text(self, name: str) -> str:
        """The root as it was typed."""
        return excerpt(self._tree(Node("name", name)))

    def _tree(self, node: Node) -> Node:
        if node.kind != "name" or node.text not in self.found:
            return node
        radicand, degree = self.found[node.text]
        radicand = rewritten(radicand, self._tree)
        return tree_of(("sqrt", radicand) if degree == 2 else ("^", radicand, ("/", 1, degree)))


def _logarithm(node: Node) -> Node | None:
    return node.operands[0] if (node.kind, node.text) == ("call", "log") else None


def _sums_of_logarithms(M: Trees) -> list[tuple[tuple[int, int], Node, Node]]:
    """The position, the coefficient and the argument of each logarithm."""
    terms, others = [], []
    for position, tree in M.entries.items():
        try:
            parts = linear_parts(tree, _logarithm)
        except NotLinearError:
            raise ValueError(f"in {entry_name(*position)}: Log stands only in a sum, times a constant") from None
        terms += [(position, c, argument) for argument, c in parts.items() if argument]
        others += [position] if None in parts else []
    if others:
        where = f"in {entry_name(*terms[0][0])}: " if terms else ""
        raise ValueError(
            f"{where}Log stands only in a matrix of logarithms, and {entry_name(*others[0])} has another term"
        )
    return terms


def _total_derivative(c: Fraction, name: str, roots: Mapping[str, Root]) -> Fraction:
    field = c.parent()
    total = derivative(c, indeterminate(field, name))
    for other in names_in(c) & roots.keys():
        (radicand, degree, _), root = roots[other], indeterminate(field, other)
        total += derivative(c, root) * root * _total_derivative(radicand, name, roots) / (degree * radicand)
    return total


def _names_below_roots(values: Sequence[Fraction], roots: Mapping[str, Root]) -> set[str]:
    """The names in the values, with those of its radicand for each root."""
    names = set().union(*map(names_in, values))
    inner = [roots[name].radicand for name in names & roots.keys()]
    return names - roots.keys() | (_names_below_roots(inner, roots) if inner else set())


def _derivatives(
    size: int, positions: Sequence[tuple[int, int]], values: Sequence[Fraction], roots: Mapping[str, Root]
) -> Matrices:
    """Those of a matrix of logarithms, by each name that they hold and that their coefficients lack."""
    coefficients, arguments = values[::2], values[1::2]
    if not all(arguments):
        raise ValueError(f"in {entry_name(*positions[arguments.index(0)])}: 0 has no logarithm")
    keys = sorted(_names_below_roots(arguments, roots) - _names_below_roots(coefficients, roots))
    if not keys:
        raise ValueError("a matrix with Log needs a variable that only the arguments of its logarithms hold")
    field, matrices = arguments[0].parent(), []
    for name in keys:
        dlog = {f: _total_derivative(f, name, roots) / f for f in set(arguments)}
        matrices.append(M := [dict[int, Fraction]() for _ in range(size)])
        for (i, j), c, f in zip(positions, coefficients, arguments, strict=True):
            M[i][j] = M[i].get(j, 0) + c * dlog[f]
    return Matrices(matrices, field, keys, roots=roots, are_derivatives=True)


def over_least_field(found: Matrices) -> Matrices:
    """The matrices without the entries that are 0, and without the algebraic numbers that have cancelled."""
    entries = [c for M in found.matrices for row in M for c in row.values() if c]
    values, field = flat_fractions(entries, found.field.variable_names())
    moved = iter(values)
    return found._replace(
        matrices=[[{j: next(moved) for j, c in row.items() if c} for row in M] for M in found.matrices], field=field
    )


def evaluated(
    source: Source,
    matrices: Sequence[Trees],
    names: Sequence[str],
    declared: Mapping[str, Scalar],
    may_have_logarithms: bool,
    may_have_roots: bool,
) -> Matrices:
    """The values of the matrices, which hold these ``names`` and the ``declared`` numbers."""
    roots = _Roots(names)
    if may_have_roots:
        matrices = [
            M._replace(entries={key: rewritten(c, roots.named) for key, c in M.entries.items()}) for M in matrices
        ]
    has_logarithms = may_have_logarithms and any(
        _logarithm(node) for M in matrices for c in M.entries.values() for node in postorder(c)
    )
    if has_logarithms and len(matrices) > 1:
        raise ValueError("a matrix with Log stands alone: its derivatives are the matrices for all the variables")
    terms = _sums_of_logarithms(matrices[0]) if has_logarithms else []
    trees = [(entry_name(*position), tree) for position, *pair in terms for tree in pair]
    for M in () if has_logarithms else matrices:
        trees += [(M.row_names[i] if M.row_names else entry_name(i, j), c) for (i, j), c in M.entries.items()]
    reader, parts = FractionReader(source, [*roots.found, *names], declared), []
    for part, tree in [*((roots.text(name), radicand) for name, (radicand, _) in roots.found.items()), *trees]:
        with naming(part):
            parts.append(reader.parts(tree))
    values, field = reader.sums(parts)
    named = {
        name: Root(c, degree, roots.text(name))
        for (name, (_, degree)), c in zip(roots.found.items(), values, strict=False)
    }
    values = values[len(named) :]
    if has_logarithms:
        return over_least_field(_derivatives(matrices[0].size, [position for position, *_ in terms], values, named))
    result: list[SparseMatrix] = [[{} for _ in range(M.size)] for M in matrices]
    for (row, j), c in zip(
        ((A[i], j) for A, M in zip(result, matrices, strict=True) for i, j in M.entries), values, strict=True
    ):
        if c:
            row[j] = c
    return Matrices(result, field, roots=named)

"""The matrices of a text: in its statements, its lists and its associations, and in sums.

It takes tokens, and gives each matrix as it is ``written``. What is plainly no matrix, such as the list of the master
integrals beside one, is left out.

EXAMPLES::

    sage: from ore_integral import parse_matrix
    sage: parse_matrix('<|"masters" -> {j[1, 0], j[1, 1]}, "matrix" -> {{1/x, 0}, {1, 0}}|>')
    [1/x   0]
    [  1   0]
    sage: parse_matrix("A = {{2}}; B = {{3}}; M = A/x + B/(x - 1);")
    [(5*x - 2)/(x^2 - x)]
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ..source import Source
from ..tokens import DEPTH, NAMES, Token, partners, split
from .linear import is_stand_in, stand_in
from .literals import WRAPPERS, entries_of, is_list, unwrapped
from .written import Combination, Literal, Written

EXPECTED = "expected a matrix, such as {{0, 1}, {1/x, 0}}"


class Found(NamedTuple):
    """
    The ``matrices`` with their ``keys`` and ``counts``, as in ``Matrices``.

    A ``label`` is a key that may be a mere title. ``defined`` has the place of each name that a statement gives a
    value.
    """

    matrices: list[Written]
    keys: list[str] | None = None
    counts: list[int] | None = None
    label: str | None = None
    defined: Mapping[str, int] = {}


class _Finder:
    """Finds the matrices in statements. It keeps those that earlier ones have ``named``, and which are ``used``."""

    def __init__(self, source: Source) -> None:
        self.source, self.named, self.used = source, dict[str, Written](), set[str]()

    def _starts_matrix(self, tokens: Sequence[Token], k: int) -> bool:
        if k + 1 == len(tokens):
            return False
        kinds = tokens[k].kind + tokens[k + 1].kind
        is_index = k > 0 and tokens[k - 1].kind in (*NAMES, "]", "}", ")") and self.source.touches(tokens[k].position)
        is_nested = (kinds == "[[" and not is_index) or (kinds == "{{" and not self.source.is_latex)
        return is_nested or (tokens[k].text in WRAPPERS and tokens[k + 1].kind in ("(", "["))

    def holds_matrix(self, tokens: Sequence[Token]) -> bool:
        """Whether a list of lists, or the name of a matrix, occurs in the tokens."""
        return any(self._starts_matrix(tokens, k) or token.text in self.named for k, token in enumerate(tokens))

    def _combination(self, tokens: list[Token]) -> Combination:
        partner, outer, matrices, k = partners(tokens), [], list[Written](), 0
        while k < len(tokens):
            token, end = tokens[k], partner.get(k if tokens[k].kind in DEPTH else k + 1, 0)
            if token.kind in NAMES and token.text in self.named:
                self.used.add(token.text)
                matrices.append(self.named[token.text])
                token = stand_in(len(matrices) - 1, token.position)
            elif end > k and self._starts_matrix(tokens, k):
                matrices.append(self._one(tokens[k : end + 1]))
                token, k = stand_in(len(matrices) - 1, token.position), end
            elif end > k and token.kind in NAMES:
                self._check_is_no_call(token, tokens[k + 1 : end + 1])
            if is_stand_in(token):
                self._check_is_not_indexed(tokens[k + 1 : k + 2])
            outer.append(token)
            k += 1
        if not matrices:
            raise self.source.error(tokens[0].position if tokens else 0, EXPECTED)
        return Combination(outer, matrices)

    def _check_is_not_indexed(self, after: Sequence[Token]) -> None:
        """A bracket directly after a matrix picks a part of it, except for Mathematica's round one."""
        brackets = "[" if self.source.notation.title == "Mathematica" else "[("
        for token in (t for t in after if t.kind in brackets and self.source.notation.is_program):
            raise self.source.error(token.position, "a matrix has no index or argument here; for a product, write *")

    def _check_is_no_call(self, name: Token, bracket: Sequence[Token]) -> None:
        """A function such as Transpose must not be taken for a factor."""
        if (
            name.text[1:]
            and name.text[0].isupper()
            and self.source.touches(bracket[0].position)
            and self.holds_matrix(bracket[1:-1])
        ):
            raise self.source.error(name.position, f"expected a matrix, and {name.text} is not applied to one")

    def _one(self, tokens: list[Token]) -> Written:
        found = self.matrices(tokens)
        if found.keys or len(found.matrices) != 1:
            raise self.source.error(tokens[0].position, "expected one matrix here")
        return found.matrices[0]

    def _may_be_matrix(self, value: list[Token]) -> bool:
        """Beside a matrix there may be tables of indices or rules. One counts if it is square, or was meant to be."""
        rows = split(value[1:-1]) if is_list(value) else []
        if not (rows and all(map(is_list, rows))) or any(self._starts_matrix(row, 0) for row in rows):
            return self.holds_matrix(value)
        lengths, kinds = {len(split(row[1:-1])) for row in rows}, {token.kind for token in value}
        is_misshapen = "/" in kinds or (len(lengths) > 1 and bool(kinds & {"*", "+", "polynomial"}))
        return "=" not in kinds and (lengths == {len(rows)} or is_misshapen)

    def _association(self, items: Sequence[list[Token]]) -> Found:
        """A key of one letter may be a variable, so its table always counts."""
        values = [(item[0], item[2:]) for item in items]
        kept = [
            (key, value)
            for key, value in values
            if self._may_be_matrix(value) or (len(key.text) == 1 and self.holds_matrix(value))
        ]
        has_title = len(kept) == 1 and (len(values) > 1 or kept[0][0].kind == "string" or len(kept[0][0].text) > 3)
        if not has_title:
            return Found([self._one(value) for _, value in kept or values], [key.text for key, _ in kept or values])
        ((key, value),) = kept
        found = self.matrices(value)
        lists = (value for key, value in values if "var" in key.text.lower() and is_list(value))
        names = [name[0].text for value in lists for name in split(value[1:-1]) if len(name) == 1]
        if not found.keys and len(found.matrices) == len(names) > 1:
            return found._replace(keys=names)
        return found._replace(label=key.text if not found.keys and len(found.matrices) == 1 else None)

    def matrices(self, tokens: list[Token]) -> Found:
        """One matrix, a list of them, or an association with its keys."""
        source, position = self.source, tokens[0].position if tokens else 0
        if len(tokens) > 2 and tokens[0].text == "Association" and is_list(tokens[1:]):
            tokens = tokens[1:]
        if not is_list(tokens := unwrapped(source, tokens)):
            return Found([self._combination(tokens)])
        if len(tokens) == 2:
            raise source.error(position, "the matrix is empty")
        items = split(tokens[1:-1])
        if all(len(item) > 2 and item[0].kind in (*NAMES, "string") and item[1].kind in "=:" for item in items):
            return self._association(items)
        first = items[0]
        is_nested = is_list(first) and self._starts_matrix(first, 0) and not source.is_latex
        if is_nested or (not is_list(first) and self.holds_matrix(first)):
            return Found(list(map(self._one, items)))
        return Found([Literal(entries_of(source, items, position))])


def statements_in(tokens: list[Token]) -> list[tuple[str | None, list[Token]]]:
    """The statements with the names that they assign to. One ends at a closing mark, or where the next name starts."""
    statements: list[list[Token]] = [[]]
    depth = 0
    for k, token in enumerate(tokens):
        if token.kind == ":" and len(statements[-1]) == 1 and [t.text for t in tokens[k + 1 : k + 2]] == ["matrix"]:
            token = token._replace(kind="=")  # Maxima assigns with a colon
        starts_next = not depth and token.kind in NAMES and k + 1 < len(tokens) and tokens[k + 1].kind in ("=", ":=")
        if not depth and (token.kind in (";", ":", "$", ".") or starts_next):
            statements.append([token] if starts_next else [])
        else:
            statements[-1].append(token)
        depth += DEPTH.get(token.kind, 0)
    named = ((len(part) > 1 and part[1].kind in ("=", ":="), part) for part in statements if part)
    return [(part[0].text, part[2:]) if is_named else (None, part) for is_named, part in named]


def _check_is_whole(source: Source, name: str, value: Sequence[Token], assigned: Collection[str]) -> None:
    """A statement such as A[2, 1] = x must not be skipped."""
    stem, bracket, _ = source.spellings.get(name, "").partition("[")
    if bracket and name.startswith(stem) and stem in assigned:
        raise source.error(value[0].position, f"a part of {stem} is assigned on its own; write the matrix out")


def matrices_in(source: Source, tokens: list[Token]) -> Found:
    """Those of all the statements. A matrix that a later statement uses is only a part of that one."""
    statements, finder = statements_in(tokens), _Finder(source)
    if not statements:
        raise source.error(0, "there is no matrix")
    if len(statements) == 1:
        return finder.matrices(statements[0][1])
    groups, defined = dict[str, Found](), dict[str, int]()
    assigned, skipped = {name for name, _ in statements if name}, list[Token]()
    for name, part in statements:
        if not (name and part):
            position = part[0].position if part else 0
            raise source.error(position, "where there are several statements, each must give a matrix its name")
        if name in defined:
            raise source.error(0, "a name is given to two matrices")
        defined[name] = part[0].position
        _check_is_whole(source, name, part, assigned)
        if not finder.holds_matrix(part):
            skipped += part
        else:
            groups[name] = found = finder.matrices(part)
            finder.named |= {name: found.matrices[0]} if len(found.matrices) == 1 and not found.keys else {}
    for token in (token for token in skipped if token.kind in NAMES and token.text in groups):
        raise source.error(token.position, f"the matrix {token.text} is used before it is defined")
    groups = {name: found for name, found in groups.items() if name not in finder.used}
    if not groups:
        raise source.error(min(defined.values()), EXPECTED)
    if len(groups) == 1:
        return next(iter(groups.values()))._replace(defined=defined)
    counts = [len(found.matrices) if len(found.matrices) > 1 else 0 for found in groups.values()]
    return Found([M for found in groups.values() for M in found.matrices], list(groups), counts, None, defined)

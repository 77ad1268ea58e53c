"""Reading matrices, as Mathematica, Maple, Sage, SymPy, Maxima, LaTeX and MatrixMarket write them.

It takes a text, and finds the matrices in it and the tokens of each entry. The entries are then read together, by the
rules for any other text. It gives one sparse matrix, or a list or a dictionary of them, over one field.

EXAMPLES::

    sage: from ore_integral.text.matrices.reading import parse_matrices
    sage: from ore_integral.text.names.known import Known
    sage: found = parse_matrices("m = {{0, 1}, {-1/x, 3 eps/x}}; (* Kummer *)", Known())
    sage: found.matrices, found.keys
    ([[{1: 1}, {0: (-1)/x, 1: 3*eps/x}]], None)
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from ...protocols import Scalar
from .. import declarations
from ..arithmetic.expanded import tokens_with_polynomials
from ..names.indices import with_indexed_names
from ..names.known import Known
from ..names.roles import interpret
from ..names.spelling import normal_form, without_idle_braces
from ..notations.choice import tokenize
from ..parser import declared_constants
from ..source import ParseError, Source
from ..syntax import tree_of_tokens
from ..tokens import BRACKETS, CLOSING, NAMES, Token, joined, sign, split
from ..tree import Node
from .entries import Matrices, evaluated, naming
from .equations import matrices_of_equations
from .layouts import with_plain_layout
from .linear import is_stand_in
from .statements import Found, matrices_in, statements_in
from .written import Piece

_LOGARITHM = re.compile(r"[dD]?[lL]og|ln")
_MAY_HAVE_ROOT = re.compile(r"[sS]qrt|\u221a|Power|(?:\^|\*\*)\s*[({]")


def _with_logarithms(source: Source, tokens: list[Token]) -> list[Token]:
    """A logarithm becomes a call. Its d is left out, since a matrix of logarithms is differentiated in any case."""
    result: list[Token] = []
    waiting = tokens[::-1]
    while waiting:
        token, kinds = waiting.pop(), [t.kind for t in waiting[:-3:-1]]
        if token.kind in (*NAMES, "call") and _LOGARITHM.fullmatch(token.text) and kinds:
            if source.is_latex and kinds[0] in NAMES and set(kinds[1:]) <= {*"+-,[", *CLOSING}:  # \log x
                waiting[-1:] = [sign(")", token.position), waiting[-1], sign("(", token.position)]
            if waiting[-1].kind in BRACKETS:
                token = token._replace(kind="call", text="log")
                _take_off_differential(source, result)
                result += (
                    [sign("*", token.position)] if result and result[-1].kind in (*NAMES, "integer", *CLOSING) else []
                )
        result.append(token)
    return result


def _take_off_differential(source: Source, tokens: list[Token]) -> None:
    if (
        tokens
        and tokens[-1].text == "d"
        and not source.notation.is_program
        and (d := tokens.pop()).kind != "differential"
    ):
        source.doubt(d.position, "this d is taken for a differential; as a factor it needs a *")


def _check_differentials(source: Source, parts: Sequence[Sequence[Token]], known: Known) -> None:
    """In print, d is the dimension or a differential. It looks like the second if it never stands alone."""
    variables = {*(known.variables or "xyzst")}
    has_logarithm = any((t.kind, t.text) == ("call", "log") for part in parts for t in part)

    def may_be_differential(after: Sequence[Token]) -> bool:
        return any(t.text in variables or (has_logarithm and t.kind in ("polynomial", *BRACKETS)) for t in after)

    found = [[k for k, t in enumerate(part) if (t.kind, t.text) == ("name", "d")] for part in parts]
    if not all(may_be_differential(part[k + 1 : k + 2]) for part, ks in zip(parts, found, strict=True) for k in ks):
        return
    for part, ks in zip(parts, found, strict=True):
        if ks and (has_logarithm or any(map(is_stand_in, part))):
            reason = "this d looks like a differential; leave that out, or write * after a factor d"
            raise source.error(part[ks[0]].position, reason)
    entries = [(part, ks) for part, ks in zip(parts, found, strict=True) if not any(map(is_stand_in, part))]
    if entries and all(ks for _, ks in entries):
        source.doubt(entries[0][0][entries[0][1][0]].position, "d is taken for a factor, but may be a differential")


def _with_strings(tokens: list[Token], strings: Mapping[int, str]) -> list[Token]:
    """``layouts`` has left a 0 where a string stood."""
    return [Token("string", strings[t.position], t.position) if t.position in strings else t for t in tokens]


def _tokens_of_long_text(source: Source) -> tuple[list[Token], list[Token]] | None:
    """The short cut for printed polynomials, unless one of those holds the name of a statement."""
    found = tokens_with_polynomials(source)
    if found and source.text.count("=") > 1:
        assigned = {name for name, _ in statements_in(found[0])}
        return None if any(name.text in assigned for name in found[1]) else found
    return found


def _trees(
    source: Source, pieces: Sequence[Piece], hidden: list[Token], known: Known, declared: Mapping[str, Scalar]
) -> tuple[Iterator[Node], list[str]]:
    """The tree of each piece, and the names in them all. The ``hidden`` names occur within their tokens."""
    if not pieces:
        return iter(()), ["x"]
    known = replace(known, variable=known.variable or "x", formula=True, constants=declared)
    tokens = joined([*(piece.tokens for piece in pieces), *([name] for name in hidden)])
    try:
        tokens, roles = interpret(source, tokens if hidden else normal_form(source, tokens, known), known)
        if culprit := next((token for token in tokens if token.kind in ("=", "prime", "leibniz")), None):
            raise source.error(culprit.position, "an entry of a matrix must be a rational function")
        parts = split(tokens)[: len(pieces)]
        if not source.notation.is_program:
            _check_differentials(source, parts, known)
        trees = [tree_of_tokens(source, entry) for entry in parts]
    except ParseError as error:
        before = (piece for piece in pieces if piece.tokens[0].position <= error.position)
        if piece := max(before, key=lambda piece: piece.tokens[0].position, default=None):
            with naming(piece.name):
                raise
        raise
    has_variable = any(token.text == roles.variable for token in tokens)
    return iter(trees), sorted(
        [*roles.parameters, roles.variable] if has_variable or not roles.parameters else roles.parameters
    )


def _with_keys(source: Source, result: Matrices, found: Found, aliased: Collection[str]) -> Matrices:
    """The matrices with the names that the text gives them."""
    names = set(result.field.variable_names())
    if used := sorted(names.intersection(found.defined) - {*aliased}):
        reason = f"{used[0]} is defined by another statement, and is not put in; write it out"
        raise source.error(found.defined[used[0]], f"expected a matrix alone: {reason}")
    keys = [found.label] if found.label in names else found.keys
    if keys and len(set(keys)) < len(keys):
        raise source.error(0, "a name is given to two matrices")
    return result if result.are_derivatives else result._replace(keys=keys, counts=found.counts)


def parse_matrices(text: str, known: Known) -> Matrices:
    """All the matrices in a text."""
    source, aliases, strings, has_equations = with_plain_layout(known.source(text))
    is_plain = not (aliases or strings or has_equations)
    tokens, hidden = (is_plain and _tokens_of_long_text(source)) or (tokenize(source), [])
    tokens, declared = declarations.take(source, _with_strings(tokens, strings) if strings else tokens, known.given)
    if "Root[" in source.text:
        tokens, roots = declarations.take_roots(source, tokens)
        declared += roots
    if may_have_logarithms := not has_equations and bool(re.search(r"[lL]og|\bln\b", source.text)):
        tokens = _with_logarithms(source, tokens)
    if aliases:
        tokens = [t._replace(kind="word", text=aliases[t.text]) if t.text in aliases else t for t in tokens]
    if has_equations:
        found, unknowns = matrices_of_equations(
            source, without_idle_braces(tokens) if source.is_latex else tokens, known.variable or "x"
        )
        known = replace(known, symbols={*known.symbols, *(found.keys or ())})
    else:  # an index may be a part of the name of a matrix too
        found, unknowns = matrices_in(source, tokens if hidden else with_indexed_names(source, tokens)), []
    numbers, pieces = declared_constants(source, declared), [piece for M in found.matrices for piece in M.pieces()]
    if hidden and source.text.count("=") > 1:  # some of the names may stand only in what has been skipped
        polynomials = " ".join(token.text for piece in pieces for token in piece.tokens if token.kind == "polynomial")
        hidden = [name for name in hidden if re.search(rf"\b{name.text}\b", polynomials)]
    trees, names = _trees(source, pieces, hidden, known, numbers)
    may_have_roots = known.roots and bool(_MAY_HAVE_ROOT.search(source.text))
    matrices = [M.trees(source, trees) for M in found.matrices]
    result = evaluated(source, matrices, names, numbers, may_have_logarithms, may_have_roots)
    if result.are_derivatives and (x := known.variable or "x") in names and x not in (result.keys or ()):
        raise ValueError(f"in a matrix with Log, the variable {x} may stand only in the logarithms")
    result = _with_keys(source, result, found, aliases.values())
    source.warn(lambda: f"a matrix in {', '.join(names)}")
    if source.notation.title == "Mathematica":
        result = result._replace(
            spellings={name: name for name in names if name not in aliases.values()} | source.spellings
        )
    return result._replace(unknowns=unknowns)

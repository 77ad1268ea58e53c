r"""One spelling for each thing that the notations write differently.

It takes tokens as they were typed, and gives tokens with one name each, no braces round a single name, an open
subscript on every term of a sequence, and primes for all derivatives. No name has a role yet.

EXAMPLES::

    sage: from ore_integral.text.names.known import Known
    sage: from ore_integral.text.names.spelling import normal_form
    sage: from ore_integral.text.source import Source
    sage: from ore_integral.text.notations.choice import tokenize
    sage: source = Source(r"{{a}_{n+1}} = \mu na_n")
    sage: " ".join(token.text for token in normal_form(source, tokenize(source), Known()))
    'a _ { n + 1 } = mu n a _ { n }'
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from ..letters import is_letter, one_spelling, subscripted
from ..pasted.calls import with_bracketed_arguments
from ..pasted.runs import split_runs
from ..pasted.signs import check_no_differential, with_calls_for_signs, with_differentials_apart
from ..source import Source
from ..tokens import NAMES, Item, Token, partners, regrouped
from .derivatives import DERIVATIVES, action_of, as_primes
from .functions import is_function
from .indices import with_indexed_names
from .known import CONSTANT, USUAL_VARIABLES, Known
from .unknown import with_a_reserved_name


def without_idle_braces(tokens: list[Token]) -> list[Token]:
    """Drop the braces round one name with its scripts, round other braces, and round an argument as in y{(x)}."""
    if all(token.kind != "{" for token in tokens):
        return tokens
    partner, dropped = partners(tokens), set()

    def is_one_name(start: int, end: int) -> bool:
        while start in dropped:
            start += 1
        k = start + 1
        while k < end and (k in dropped or tokens[k].kind in ("prime", "_")):
            k = max(partner.get(k + 1, 0), k + 1) + 1 if tokens[k].kind == "_" else k + 1
        if start >= end or k < end or tokens[start].kind not in (*NAMES, "leibniz", "constant", "differential"):
            return False
        # The braces of a run of letters stay, since it may be a product.
        return tokens[start].kind != "name" or is_letter(tokens[start].text) or is_function(tokens[start].text)

    for end, token in enumerate(tokens):  # inner braces close first
        if token.kind == "}" and (start := partner.get(end)) is not None:
            before = tokens[start - 1].kind if start else ""
            holds_a_group = partner.get(start + 1) == end - 1
            if before == "{" and partner[start] + 1 == partner.get(start - 1):
                dropped |= {start, end}
            elif before in ("_", "^", "call") or (before in NAMES and is_function(tokens[start - 1].text)):
                continue
            elif is_one_name(start + 1, end) or (holds_a_group and before in (*NAMES, "prime", "}")):
                dropped |= {start, end}
    return [token for k, token in enumerate(tokens) if k not in dropped]


def _with_subscripts_first(items: list[Item]) -> list[Item]:
    """a^2_0 is a_0^2."""
    for k in range(len(items) - 4):
        if items[k].kind in NAMES and (items[k + 1].kind, items[k + 3].kind) == ("^", "_"):
            is_subscript_of_exponent = items[k + 2].kind in NAMES  # as in e^x_0
            if not is_subscript_of_exponent and items[k + 4].kind in (*NAMES, "integer", "{}"):
                items[k + 1 : k + 5] = [*items[k + 3 : k + 5], *items[k + 1 : k + 3]]
    return items


def _with_short_subscripts_joined(tokens: list[Token]) -> list[Token]:
    """Make one name of a name and a short subscript that braces or spaces had kept apart."""
    result: list[Token] = []
    k = 0
    while k < len(tokens):
        kinds = [token.kind for token in tokens[k : k + 4]] if tokens[k].kind == "_" else []
        is_braced = kinds[1:2] == ["{"] and kinds[3:] == ["}"]
        if kinds[1:] and result and result[-1].kind in NAMES and kinds[2 if is_braced else 1] in (*NAMES, "integer"):
            index = tokens[k + 2 if is_braced else k + 1]
            is_run = index.kind == "name" and not is_braced  # without braces, only the first letter is the subscript
            first, rest = (index.text[0], index.text[1:]) if is_run else (index.text, "")
            result[-1] = result[-1]._replace(text=subscripted(result[-1].text, first))
            result += [index._replace(text=rest, position=index.position + 1)] if rest else []
            k += 4 if is_braced else 2
        else:
            result.append(tokens[k])
            k += 1
    return result


def _with_open_subscripts(tokens: list[Token]) -> list[Token]:
    """Where ``a_{n+1}`` occurs, ``a_n`` and ``a_0`` are terms of the same sequence."""
    stems = {a.text for a, b in itertools.pairwise(tokens) if b.kind == "_"}
    if not stems:
        return tokens
    result = []
    for token in tokens:
        match = re.fullmatch(r"([A-Za-z]+?)(?:_(\w+)|([0-9]+))", token.text) if token.kind in NAMES else None
        if match and match[1] in stems:
            index, at = match[2] or match[3], token.position + len(token.text) - 1
            inner = Token("integer" if index.isdigit() else "name", index, at)
            subscript = [Token("_", "_", at), Token("{", "{", at), inner, Token("}", "}", at)]
            result += [token._replace(text=match[1]), *subscript]
        else:
            result.append(token)
    return result


def _as_the_caller_spells(tokens: list[Token], known: Known) -> list[Token]:
    """A caller who says ``t_0`` means the ``t_{0}`` of the text, and with ``t = "λ"`` a ``Dλ`` is one name."""
    given = {*known.given, *filter(None, [known.variable])}
    if not given:
        return tokens
    names = {token.text for token in tokens if token.kind in (*NAMES, "prime", "leibniz")}
    spelling = {one_spelling(name): name for name in given - names}
    renamed = {name: spelling[one_spelling(name)] for name in names - given if one_spelling(name) in spelling}
    result: list[Token] = []
    for token in tokens:
        token = token._replace(text=renamed[token.text]) if token.text in renamed else token
        touches_d = result and result[-1].text == "D" and result[-1].position + 1 == token.position
        if touches_d and token.kind == "word" and token.text in (known.variable, *known.variables):
            result[-1] = result[-1]._replace(text="D" + token.text)
        else:
            result.append(token)
    return result


def _counters(tokens: list[Token]) -> list[str]:
    """The variable under each sign of summation."""
    signs = (k for k, token in enumerate(tokens) if token.kind == "sum")
    return [token.text for k in signs for token in tokens[k + 3 : k + 4]]


def _typed_by_hand(source: Source, tokens: list[Token], known: Known) -> list[Token]:
    """The steps for a text that no program wrote."""
    tokens = without_idle_braces(tokens)
    if any(token.kind == "_" for token in tokens):
        tokens = _with_short_subscripts_joined(regrouped(tokens, _with_subscripts_first))
    tokens, has_integral = _as_the_caller_spells(tokens, known), any(token.kind == "integral" for token in tokens)
    if has_integral:
        tokens, variables = with_differentials_apart(tokens, known.given)
        known = replace(known, variables={*known.variables, *variables})
    tokens = split_runs(source, tokens, known)
    if known.functions:
        if not has_integral:
            check_no_differential(source, tokens, known.variables)
        counters = {*known.discrete, *_counters(tokens)}
        tokens = with_calls_for_signs(source, tokens)
        tokens = with_bracketed_arguments(source, tokens, known.given, known.variables, counters and {*counters, "n"})
    return _with_open_subscripts(_as_the_caller_spells(tokens, known))


def normal_form(source: Source, tokens: Sequence[Token], known: Known) -> list[Token]:
    """The tokens in the one spelling that :func:`~ore_integral.text.names.roles.interpret` takes."""
    tokens = with_indexed_names(source, source.notation.rewrite(source, list(tokens)), known.formula)
    is_program = source.notation.is_program
    tokens = _as_the_caller_spells(tokens, known) if is_program else _typed_by_hand(source, tokens, known)
    words = [token.text for token in tokens]
    if not ({"D", "S", "Der", "Euler", *DERIVATIVES} & set(words) or any(token.kind == "prime" for token in tokens)):
        return tokens
    names = {token.text for token in tokens if token.kind in NAMES}
    no_functions = {name for name in names if action_of(name, names, known) or CONSTANT.fullmatch(name)}
    no_functions |= {*known.given, *filter(None, [known.variable])}
    # D(x) is a product, unless an argument follows it as in D(x)(t).
    called = {word for k, word in enumerate(words) if word in USUAL_VARIABLES and words[k + 1 : k + 3] == [")", "("]}
    is_sequence = "D" in names and "=" in words and with_a_reserved_name(tokens) == "D"
    symbols = known.given | ({"D"} if is_sequence or (known.formula and not is_program) else set())
    return as_primes(source, tokens, symbols, no_functions | (USUAL_VARIABLES - called))

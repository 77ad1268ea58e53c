"""What the names in a text stand for: the variable, a derivation, the unknown function, or a constant."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .tokens import Source, Token

CALLS = {"sqrt": "sqrt", "Sqrt": "sqrt", "diff": "diff", "Diff": "diff", "Derivative": "diff"}
TRANSCENDENTAL = re.compile(
    r"(?i:(?:arc|a)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln|abs|erf|pi|infinity|nan|rootof)|oo|euler_gamma"
)
CONSTANT = re.compile(r"I|sqrtm?[0-9]+")  # as Sage prints the generators of the fields that we build
USUAL_VARIABLES, RARE_VARIABLES = {"x", "z", "t"}, {"s", "u", "q"}
GREEK_PAIRS = {"xi", "mu", "nu"}
GREEK_VARIABLES = {"tau", "lambda", "phi", "psi", "rho", "xi", "zeta", "eta", "omega"}  # so that Dtau is a derivation
_CLOSING = {"(": ")", "[": "]"}


class Reading(NamedTuple):
    """Tokens in which a ``name`` is the variable or a constant; others became ``D``, ``theta``, or a call."""

    tokens: list[Token]
    variable: str
    parameters: list[str]


def _derivation(name: str, names: Collection[str]) -> tuple[str, str | None] | None:
    """The kind of derivation that ``name`` is, and the variable that it names."""
    if name in ("D", "theta", "Theta"):
        return ("D" if name == "D" else "theta"), None
    match = re.fullmatch(r"(theta_|D_?|T_?)([A-Za-z]\w*)", name)
    if match and (len(match[2]) == 1 or match[2] in names or match[1].endswith("_") or match[2] in GREEK_VARIABLES):
        return ("D" if name[0] == "D" else "theta"), match[2]
    return None


def _split_juxtaposed(tokens: Sequence[Token], letters: Collection[str]) -> list[Token]:
    """Split ``xD`` and ``xy''``, as copied from a paper, after the variable."""
    functions = {t.text[-1] for t in tokens if t.kind == "unknown" and len(t.text) <= 2}
    result = []
    for t in tokens:
        head, tail = t.text[:1], t.text[1:]
        if (
            t.kind in ("name", "unknown")
            and head in letters
            and tail in {"D", "D" + head, "T" + head, "theta", *functions}
        ):
            result += [Token("name", head, t.position), t._replace(text=tail, position=t.position + 1)]
        else:
            result.append(t)
    return result


def _mark_calls(source: Source, tokens: Sequence[Token], symbols: Collection[str]) -> list[Token]:
    """Turn ``y(x)`` into an unknown, and the names of ``sqrt(`` and ``diff(`` into calls."""
    names = {t.text for t in tokens if t.kind == "name"}
    result, k = [], 0
    while k < len(tokens):
        t, after = tokens[k], [u.kind for u in tokens[k + 1 : k + 4]]
        k += 1
        if t.kind == "name" and t.text not in symbols:
            opening = after[0] if after and after[0] in _CLOSING else None
            if opening and (t.text in CALLS or (t.text, opening) == ("D", "[")):
                t = t._replace(kind=CALLS.get(t.text, "diff"))
            elif TRANSCENDENTAL.fullmatch(t.text) or t.text in CALLS:
                raise source.error(t.position, f"coefficients must be rational functions, so {t.text} cannot be used")
            elif opening and not _derivation(t.text, names) and not CONSTANT.fullmatch(t.text):
                if after[1:] == ["name", _CLOSING[opening]] and not _derivation(tokens[k + 1].text, names):
                    t, k = Token("unknown", t.text, t.position, 0, tokens[k + 1].text), k + 3
                elif opening == "[" or (len(t.text) > 1 and source.text.startswith(t.text + "(", t.position)):
                    raise source.error(
                        t.position, f"{t.text} is not a known function; for a product, write {t.text}*(...)"
                    )
        result.append(t)
    return result


def _mark_unknown(source: Source, tokens: list[Token]) -> list[Token]:
    """Find the one unknown function, also where it is written without its argument."""
    found = [t for t in tokens if t.kind == "unknown"]
    for call, function, comma in zip(tokens, tokens[2:], tokens[3:], strict=False):
        if (call.kind, function.kind, comma.kind) == ("diff", "name", ",") and not found:
            found.append(function)
    for t in found:
        if t.text != found[0].text:
            raise source.error(t.position, f"there are two unknown functions, {found[0].text} and {t.text}")
    return [t._replace(kind="unknown") if found and t.kind == "name" and t.text == found[0].text else t for t in tokens]


def _choose_variable(source: Source, named: Sequence[tuple[str, int]], others: Sequence[Token]) -> str:
    for name, position in named:
        if name != named[0][0]:
            raise source.error(position, f"there are several variables, {named[0][0]} and {name}")
    if named:
        return named[0][0]
    names = {t.text for t in others}
    likely = names & USUAL_VARIABLES or (names & RARE_VARIABLES if len(names) == 1 else set())
    if len(likely) == 1 or not names:
        return likely.pop() if likely else "x"
    choices = ", ".join(sorted(likely or names)[:8])
    raise source.error(others[0].position, f"it is unclear what the variable is ({choices}?); say it with variable=...")


def interpret(
    source: Source,
    tokens: Sequence[Token],
    variable: str | None,
    declared: Collection[str],
    symbols: Collection[str] = (),
) -> Reading:
    """``declared`` are algebraic constants, and ``symbols`` are names known to have no special meaning."""
    plain = {*symbols, *declared}
    if not symbols:
        tokens = _split_juxtaposed(tokens, {variable} if variable else USUAL_VARIABLES)
    tokens = _mark_unknown(source, _mark_calls(source, tokens, plain))
    names = {t.text for t in tokens if t.kind == "name"} | {variable or "x"}
    named = [(variable, 0)] if variable else []
    depth, open_calls = 0, [(-len(tokens) - 1, False)]
    for k, t in enumerate(tokens):
        depth += (t.kind in ("(", "[")) - (t.kind in (")", "]"))
        if t.kind == "diff":
            open_calls.append((depth + 1, False))
        elif depth < open_calls[-1][0]:
            open_calls.pop()
        elif t.kind == "," and depth == open_calls[-1][0]:
            open_calls[-1] = (depth, True)
        elif t.kind == "name" and open_calls[-1][1]:  # diff(..., x)
            named.append((t.text, t.position))
        elif t.kind == "unknown" and t.argument:
            named.append((t.argument, t.position))
        elif t.kind == "name" and t.text not in plain and t.text != variable and (found := _derivation(t.text, names)):
            tokens[k] = t._replace(kind=found[0])
            named += [(found[1], t.position)] if found[1] else []
    others = [t for t in tokens if t.kind == "name" and t.text not in declared]
    others = [t for t in others if t.text in symbols or not CONSTANT.fullmatch(t.text)]
    variable = _choose_variable(source, named, others)
    if variable in declared or any(t.kind == "unknown" and t.text == variable for t in tokens):
        raise source.error(0, f"{variable} is the variable, so it cannot be a function or a constant too")
    for t in others:
        if t.text in symbols or t.text == variable:
            continue
        if t.text == "i":
            raise source.error(t.position, "i is ambiguous: write I for the imaginary unit, or rename the parameter")
        if len(t.text) == 2 and t.text.isalpha() and variable in t.text and t.text not in GREEK_PAIRS:
            raise source.error(t.position, f"{t.text} is ambiguous: write {'*'.join(t.text)}, or rename the parameter")
        if re.search(rf"D{variable}|{variable}D|^(D|theta|T{variable})[0-9]", t.text):
            raise source.error(t.position, f"{t.text} is ambiguous: write * and ^ in full, or rename the parameter")
    return Reading(tokens, variable, sorted({t.text for t in others} - {variable}))

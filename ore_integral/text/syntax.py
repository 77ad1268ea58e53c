"""From tokens to postfix order. Nothing recurses, so deep brackets cannot exhaust the stack."""

from collections.abc import Sequence

from ..runtime.limit import enforce
from .tokens import InexactError, Source, Token

OPERANDS = ("integer", "name", "unknown", "D", "theta")
BRACKETS = {"(": ")", "[": "]", "{": "}"}
PRECEDENCE = {"=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "negate": 3, "^": 4}


def _derivative_order(source: Source, tokens: Sequence[Token], start: int) -> tuple[int, int]:
    """Read ``x, x``, ``x$2``, ``x, 2`` or ``{x, 2}``; return the order and the index of the closing bracket."""
    end = next((k for k in range(start, len(tokens)) if tokens[k].kind in (")", "]")), len(tokens))
    kinds = [t.kind for t in tokens[start:end]]
    if kinds in (["name", "$", "integer"], ["name", ",", "integer"], ["{", "name", ",", "integer", "}"]):
        digits = tokens[start + kinds.index("integer")].text.lstrip("0") or "0"
        return int(digits[:20]), end
    if kinds == ["name", *[",", "name"] * (len(kinds) // 2)]:
        return len(kinds) // 2 + 1, end
    raise source.error(tokens[start - 1].position, "expected the variable and the order of the derivative")


def postfix(source: Source, tokens: Sequence[Token], end: int) -> list[Token]:
    """Dijkstra's shunting yard, with products by juxtaposition. ``end`` is the position after the tokens."""
    output: list[Token] = []
    waiting: list[Token] = []
    depth, k, expects_operand, has_equals = 0, 0, True, False

    def unwind(precedence: int) -> None:
        while waiting and PRECEDENCE.get(waiting[-1].kind, -1) >= precedence:
            output.append(waiting.pop())

    while k < len(tokens):
        t = tokens[k]
        k += 1
        if t.kind == "float":
            raise source.error(t.position, f"{t.text[:20]} is not exact; write it as a fraction", InexactError)
        if not expects_operand and (t.kind in (*OPERANDS, "(", "{", "sqrt", "diff")):
            if t.kind == "integer" and tokens[k - 2].kind == "integer":
                raise source.error(t.position, "two numbers follow each other")
            unwind(PRECEDENCE["*"])
            waiting.append(Token("*", "", t.position))
            expects_operand = True
        if expects_operand:
            if t.kind in OPERANDS:
                output.append(t)
                expects_operand = False
            elif t.kind in ("sqrt", "diff"):
                waiting.append(t)
            elif t.kind in BRACKETS and (t.kind != "[" or (k > 1 and tokens[k - 2].kind in ("sqrt", "diff"))):
                depth += 1
                enforce("nesting", depth, "the depth of the brackets")
                waiting.append(t)
            elif t.kind == "-":
                waiting.append(t._replace(kind="negate"))
            elif t.kind != "+":
                raise source.error(t.position, f"expected a term, not {t.text!r}")
        elif t.kind in PRECEDENCE:
            if t.kind == "=" and (depth or has_equals):
                raise source.error(t.position, "an equation has one equals sign, outside all brackets")
            has_equals |= t.kind == "="
            unwind(PRECEDENCE[t.kind] + (t.kind == "^"))
            waiting.append(t)
            expects_operand = True
        elif t.kind in BRACKETS.values():
            unwind(0)
            if not waiting or BRACKETS[waiting.pop().kind] != t.kind:
                raise source.error(t.position, f"{t.text!r} closes nothing")
            depth -= 1
            if waiting and waiting[-1].kind in ("sqrt", "diff"):
                if waiting[-1].kind == "diff" and waiting[-1].argument is None:
                    raise source.error(t.position, "a derivative needs its variable")
                output.append(waiting.pop())
        else:
            unwind(0)
            if t.kind != "," or len(waiting) < 2 or waiting[-2].kind != "diff":
                raise source.error(t.position, f"{t.text!r} is not expected here")
            order, k = _derivative_order(source, tokens, k)
            waiting[-2] = waiting[-2]._replace(order=order, argument="given")
    if expects_operand:
        raise source.error(end, "a term is missing" if tokens else "there is no operator")
    unwind(0)
    if waiting:
        raise source.error(waiting[-1].position, f"{waiting[-1].text!r} is never closed")
    return output

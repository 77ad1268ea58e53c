"""Sage's and SymPy's symbolic expressions, read from the way they print.

It takes an expression, and gives its text with the names in it that are plain symbols.

EXAMPLES::

    sage: from ore_integral.operators.symbolic import is_symbolic
    sage: is_symbolic(QQ["x"].gen())
    False
"""

import re
import sys
from typing import Any

from .._sage import ZZ, Expression
from ..text.names.known import Known
from ..text.parser import Parsed, parse
from ..text.source import InexactError, ParseError


def is_symbolic(value: Any) -> bool:
    """Whether the value is an expression of Sage or of SymPy."""
    sympy = sys.modules.get("sympy")
    return isinstance(value, Expression) or (sympy is not None and isinstance(value, sympy.Basic))


def is_infinity(value: Any) -> bool:
    """Whether the value is one of their symbols for infinity."""
    return is_symbolic(value) and str(value) in ("+Infinity", "-Infinity", "Infinity", "oo", "-oo", "zoo")


def _sympy_text(expression: Any) -> str:
    printer = sys.modules["sympy"].StrPrinter({"order": "none"})
    # Python refuses to print an integer of more than 4300 digits.
    printer._print_Integer = printer._print_Rational = lambda q: str(ZZ(q.p) / ZZ(q.q))
    return str(printer.doprint(expression))


def as_text(expression: Any) -> tuple[str, set[str]]:
    """The text, and the names in it that are symbols and so have no special meaning."""
    is_sages = isinstance(expression, Expression)
    names = [str(v) for v in (expression.variables() if is_sages else expression.free_symbols)]
    for name in names:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or name in ("I", "where") or names.count(name) > 1:
            raise TypeError(f"the symbol {name} needs another name: letters and digits that nothing else prints as")
    text = repr(expression) if is_sages else _sympy_text(expression)
    # Euler's number prints as a name. It is no parameter, and beside a symbol of that name it would pass for one.
    euler = "e" if is_sages else "E"
    has_euler = (
        expression.has(expression.parent()(1).exp()) or expression.has(expression.parent().wild(0).exp())
        if is_sages
        else expression.has(sys.modules["sympy"].E)
    )
    if has_euler and euler in names:
        raise TypeError(f"the symbol {euler} needs another name, beside Euler's number")
    return text, set(names)


def read_symbolic(expression: Any, variable: str | None, is_equation: bool) -> Parsed:
    """A linear homogeneous equation, or else a rational function."""
    text, symbols = as_text(expression)
    wrong_kind = TypeError(f"expected a {'differential equation' if is_equation else 'rational function'}, not {text}")
    if is_equation and not re.search(r"[\w\]]\(", text):
        raise wrong_kind
    try:
        parsed = parse(text, Known(variable, symbols=symbols, is_printed=True))
    except ParseError as error:
        if not is_equation or isinstance(error, InexactError):
            raise TypeError(str(error)) from None
        raise
    if is_equation != bool(parsed.unknown):
        raise wrong_kind
    if unknown := set(parsed.parameters) - symbols:
        raise TypeError(f"{min(unknown)} is not an algebraic number or a parameter")
    return parsed

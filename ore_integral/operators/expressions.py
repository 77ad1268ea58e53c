"""A function as a user gives it, and results of the same kind.

It takes a text, an expression of Sage or SymPy, or an earlier result. It gives the text to be evaluated, and turns
formulas back into what was given. It also tells a function from an operator, where a call takes both.

EXAMPLES::

    sage: from ore_integral.operators.expressions import Given
    sage: given = Given("a x^2", "x")
    sage: given.text.as_read, given.result(("/", "a", 2))
    ('a*x^2', a/2)
"""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .._sage import QQ, Expression, Field, SageElement
from ..errors import ReadingWarning
from ..functions.formulas import Formula
from ..text.integrand import NO_VARIABLE, FunctionText
from ..text.names.known import Known, name_of, options
from ..text.source import warn
from ..text.spellings import is_function
from .algebra import is_operator
from .conversion import read_operator
from .results import Function
from .symbolic import as_text, is_symbolic

_DERIVATION = re.compile(r"D\d*|[DST]_?[a-z]|D_?[a-z]\w*|theta_\w+|[Tt]heta|partial\w*")
_INFINITY = re.compile(r"\s*([+-]?)\s*(?:oo|m?inf|Inf|[iI]nfinity|\\infty|\\\[Infinity\]|\u221e)\s*")


def infinite(end: Any) -> int:
    """1 or -1 for an end that is oo or -oo, and otherwise 0."""
    found = _INFINITY.fullmatch(str(end))
    return 0 if not found else (-1) ** ((found[1] == "-") + ("minf" in found[0]))


def _text(value: Any) -> tuple[str, set[str]]:
    if is_symbolic(value):
        return as_text(value)
    if isinstance(value, (str, Function)):
        return str(value), set()
    is_rational = isinstance(value, SageElement) and not is_operator(value) and value.parent().is_exact()
    if not is_rational and (isinstance(value, bool) or not isinstance(value, int)):
        raise TypeError(f"expected an exact function, as text or an expression, not {type(value).__name__}")
    names: set[str] = set()
    ring = getattr(value, "parent", lambda: QQ)()
    while ring is not ring.base_ring():
        if hasattr(ring, "number_field") or hasattr(ring, "defining_polynomial") or ring.characteristic():
            raise TypeError(f"give a function over {ring} as text")
        names, ring = names | set(ring.variable_names()), ring.base_ring()
    if ring.characteristic() or not QQ.has_coerce_map_from(ring):
        raise TypeError(f"give a function over {ring} as text")
    return str(value), names


def _renamed(f: Formula, names: dict[str, Formula]) -> Formula:
    return (f[0], *(_renamed(g, names) for g in f[1:])) if isinstance(f, tuple) else names.get(f, f)


class Given:
    """The function ``f`` of x and t, with what is read ``beside`` it: the finite ends of its integral, or an answer."""

    def __init__(
        self, f: Any, x: str, t: str = NO_VARIABLE, beside: Sequence[Any] = (), parameters: Any = None
    ) -> None:
        self.f, self.parts = f, [f, *beside]
        (text, *others), groups = zip(*map(_text, self.parts), strict=True)
        symbols = set().union(*groups)
        if "pi" in {*symbols, x, t}:
            raise TypeError("the symbol pi needs another name")
        known = options(parameters=parameters) if isinstance(f, str) else Known(is_printed=True)
        known = replace(known, symbols=[*known.symbols, *symbols])
        self.text = FunctionText(text, x, t, known, beside=others, is_exact=True)
        free = set(self.text.names[:-2]) - known.given - {"pi"}
        is_printed = not any(isinstance(part, str) for part in self.parts)
        self._constants: dict[str, Formula] = {
            name: ("exp", 1)
            for name in free & {"e", "E"}
            if is_symbolic(f) or re.search(rf"\b{name}\s*(\^|\*\*)", text)
        }
        self._constants |= {"EulerGamma": "euler_gamma"} if "EulerGamma" in free else {}
        self.parameters = sorted(set(self.text.names[:-2]) - {*self._constants, "pi", "euler_gamma"})
        for name in free:
            if re.fullmatch(r"(?i)z?oo|m?inf|\w*infinity|infty|nan|undefined|indeterminate", name):
                raise ValueError(f"{name} is no number; an infinite end must be oo or -oo")
        if is_printed and is_symbolic(f) and (unknown := free - {*self._constants, "euler_gamma"}):
            raise TypeError(f"{min(unknown)} is not a symbol or a known constant")

    def over(self, numbers: Field) -> None:
        """Learn how the generator of the number field is written."""
        name = "I" if numbers is QQ else numbers.variable_name()
        if re.fullmatch(r"sqrtm\d+", name):
            self._constants[name] = ("sqrt", ("-", int(name[5:])))
        elif name != "I" and f" {name} = RootOf" not in self.text.clause:
            raise NotImplementedError("a result with several algebraic numbers cannot be written; declare one RootOf")

    def result(self, formula: Formula) -> Any:
        """The formula as a ``Function``, or as an expression if the function was one."""
        function = Function(_renamed(formula, self._constants), self.text.clause)
        if isinstance(self.f, Expression):
            return self.f.parent()(function)
        if is_symbolic(self.f):
            return function._sympy_(*(s for part in self.parts for s in getattr(part, "free_symbols", ())))
        return function


def _reads_as_operator(L: Any) -> bool:
    """Whether it reads as one. A known function, such as Si(x), is no unknown of an equation without derivatives."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ReadingWarning)
            operator = read_operator(L)[0]
    except (TypeError, ValueError):
        return False
    return operator.order > 0 or not any(map(is_function, re.findall(r"([A-Za-z]\w*)\s*[(\[]", str(L))))


def given_function(L: Any, x: Any) -> Given | None:
    """The first argument as a function of the second, unless it is an operator or an equation."""
    if is_operator(L) or isinstance(L, (list, tuple, dict)) or not re.fullmatch(r"\s*\\?[^\W\d]\w*\s*", str(x)):
        return None
    name = name_of(x, "the variable")
    if isinstance(L, Function):
        return Given(L, name)
    if _reads_as_operator(L):
        if isinstance(L, str) and _DERIVATION.fullmatch(name):
            warn(f"{name} is taken for a derivation; to integrate a function, give its variable another name", L)
        return None
    # An operator with a fault must not pass for a function with a parameter Dx.
    words = set(re.findall(r"[A-Za-z]\w*", L)) - {name, "Si"} if isinstance(L, str) else set()
    equation = r"['=\u2202]|\b(?:diff|Derivative|D)\b"
    if any(map(_DERIVATION.fullmatch, words - {"theta"})) or re.search(equation, re.split(r"\bwhere\b", str(L))[0]):
        return None
    if not (isinstance(L, (str, int)) or is_symbolic(L) or hasattr(L, "numerator")):
        return None
    given = Given(L, name)
    if isinstance(L, str) and "theta" in given.parameters:
        warn("theta is taken for a parameter of a function, but may be a derivation", given.text.as_read)
    return given

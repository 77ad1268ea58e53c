"""A whole text: its label, its closing mark, its list brackets and its declared constants."""

import re
from collections.abc import Collection, Sequence
from fractions import Fraction as ExactDecimal
from typing import Any

from .._sage import QQ, Field, Scalar
from ..fields import constants, numbers, polynomials
from ..quotient.operator import Row
from ..runtime.limit import enforce
from .evaluation import Evaluator, MissingNumber
from .roles import interpret
from .syntax import BRACKETS, postfix
from .tokens import LABEL, InexactError, ParseError, Source, Token, tokenize

_DECIMAL = r"(?:[0-9]{1,2000}\.?[0-9]{0,2000}|\.[0-9]{1,2000})(?:[eE][-+]?[0-9]{1,4})?"
_COMPLEX = re.compile(rf"(?:(?P<real>[-+]?{_DECIMAL})(?=[-+]|$))?(?:(?P<imag>[-+]?{_DECIMAL})\*?I)?")


def _split(tokens: Sequence[Token]) -> list[Sequence[Token]]:
    """The parts between the commas outside all brackets."""
    parts, start, depth = [], 0, 0
    for k, t in enumerate(tokens):
        depth += (t.kind in BRACKETS) - (t.kind in BRACKETS.values())
        if t.kind == "," and depth == 0:
            parts.append(tokens[start:k])
            start = k + 1
    return [*parts, tokens[start:]]


def _end(source: Source, tokens: Sequence[Token]) -> int:
    return tokens[-1].position + len(tokens[-1].text) if tokens else len(source.text.rstrip())


def _declared_constant(source: Source, tokens: Sequence[Token], position: int) -> tuple[str, Scalar]:
    """Read ``a = RootOf(a^2 - 2, 1.414)``."""
    head, arguments = [t.text for t in tokens[1:4]], _split(tokens[4:-1])
    if head != ["=", "RootOf", "("] or tokens[0].kind != "name" or tokens[-1].kind != ")" or len(arguments) != 2:
        raise source.error(position, "a constant is declared as a = RootOf(polynomial in a, approximate root)")
    name, position = tokens[0].text, tokens[0].position
    (row,) = _evaluate(source, arguments[0], False, name, None, {}, [name])
    f = row.numerators[0]
    if len(row.numerators) > 1 or f.base_ring() is not QQ or not row.denominator.is_one() or f.degree() < 2:
        raise source.error(position, f"expected a polynomial in {name} over QQ, of degree 2 or more")
    enforce("field_degree", f.degree(), "the degree of a declared constant")
    if [m for _, m in polynomials.factor(f)] != [1]:
        raise source.error(position, f"the polynomial of {name} is not irreducible")
    match = _COMPLEX.fullmatch("".join(t.text for t in arguments[1]))
    if not match or not match[0]:
        raise source.error(position, f"expected an approximate value of {name}, such as 1.41 or 0.5 - 0.87*I")
    real, imaginary = (QQ(ExactDecimal(match[part] or 0).as_integer_ratio()) for part in ("real", "imag"))
    root = numbers.root_near(numbers.complex_roots(f.monic()), real, imaginary)
    if root is None:
        raise source.error(position, f"the value of {name} does not single out one root; give more digits")
    return name, numbers.embedded_field(f.monic(), root, name).gen()


def _evaluate(
    source: Source,
    tokens: Sequence[Token],
    is_list: bool,
    variable: str | None,
    products: str | None,
    declared: dict[str, Scalar],
    symbols: Collection[str] = (),
) -> list[Row]:
    reading = interpret(source, tokens, variable, declared, symbols)
    parts = _split(reading.tokens) if is_list else [reading.tokens]
    programs = [postfix(source, part, _end(source, part)) for part in parts]
    bottom: Field = constants.numbers_of(declared.values())
    while True:
        try:
            evaluator = Evaluator(source, reading, bottom, declared, products)
            return [evaluator.evaluate(program) for program in programs]
        except MissingNumber as missing:
            bottom = numbers.adjoin(bottom, *missing.args)


def parse(text: str, variable: str | None, products: str | None) -> tuple[list[Row], bool]:
    """The operators in ``text``, and whether they stand in a list."""
    if not isinstance(text, str):
        raise TypeError(f"the text of an operator must be a string, not {type(text).__name__}")
    if products not in (None, "composition", "commutative"):
        raise ValueError(f'products must be "composition" or "commutative", not {products!r}')
    variable = None if variable is None else str(variable)
    if variable is not None and not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", variable):
        raise ValueError(f"{variable!r} cannot be the name of a variable")
    source = Source(text)
    tokens = list(tokenize(source))
    if tokens and tokens[-1].kind in (";", ":"):
        tokens.pop()
    if len(tokens) > 2 and tokens[0].kind == "name":
        label, sign, *rest = tokens
        if sign.kind == ":=" or (
            sign.text == "=" and re.fullmatch(LABEL, label.text) and all(t.text != label.text for t in rest)
        ):
            tokens = rest
    declared = {}
    where = next((k for k, t in enumerate(tokens) if t.text == "where"), None)
    if where is not None:
        declared = dict(
            _declared_constant(source, part, tokens[where].position) for part in _split(tokens[where + 1 :])
        )
        tokens = tokens[:where]
    is_list = len(tokens) > 1 and (tokens[0].kind, tokens[-1].kind) == ("[", "]")
    if is_list and len(tokens) == 2:
        return [], True
    return _evaluate(source, tokens[1:-1] if is_list else tokens, is_list, variable, products, declared), is_list


def parse_symbolic(expression: Any, variable: str | None, function: bool) -> Row:
    """Read one of Sage's symbolic equations, or a symbolic rational ``function``, from the way it prints."""
    source, symbols = Source(repr(expression)), {str(v) for v in expression.variables()}
    try:
        tokens = list(tokenize(source))
        reading = interpret(source, tokens, variable, (), symbols | {""})
        if function == any(t.kind == "unknown" for t in reading.tokens):
            raise TypeError(
                f"expected a {'rational function' if function else 'differential equation'}, not {expression}"
            )
        for name in set(reading.parameters) - symbols:
            raise TypeError(f"{name} is not an algebraic number or a parameter")
        return _evaluate(source, tokens, False, variable, None, {}, symbols | {""})[0]
    except ParseError as error:
        if function or isinstance(error, InexactError):
            raise TypeError(str(error)) from None
        raise

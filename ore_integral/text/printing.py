"""Operators as LaTeX, and algebraic constants in a form that the parser reads back."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._sage import QQ, ComplexIntervalField, Field, Fraction, Polynomial, latex, lcm
from ..fields import constants, numbers


class Declaration(NamedTuple):
    """The generator of a number field."""

    name: str
    minimal_polynomial: Polynomial
    approximation: str

    def text(self) -> str:
        return f"{self.name} = RootOf({self.minimal_polynomial}, {self.approximation})"

    def latex(self) -> str:
        value = re.sub(r"e([-+]?[0-9]+)", r" \\cdot 10^{\1}", self.approximation).replace("*I", r"\,i")
        return (
            rf"{latex(self.minimal_polynomial)} = 0,\ {latex(self.minimal_polynomial.parent().gen())} \approx {value}"
        )


def declaration(ring: Field) -> Declaration | None:
    """The embedded number field at the bottom of ``ring``, with enough digits to single out its generator."""
    K = constants.number_field(ring)
    if K is QQ:
        return None
    z, minimal = numbers.value(K.gen()), K.polynomial().monic().change_variable_name(K.variable_name())
    roots, digits = numbers.complex_roots(minimal), 7
    own = numbers.identify(z, roots)
    while True:
        box = own.interval(ComplexIntervalField(4 * digits + 16))
        real, imaginary = (part.center() * (not part.contains_zero()) for part in (box.real(), box.imag()))
        # Half a unit in the last digit is far less than the distance that the parser accepts.
        if numbers.root_near(roots, *(part.n(digits=digits - 3).exact_rational() for part in (real, imaginary))) is own:
            break
        digits *= 2
    text = real.str(digits=digits) if real else ""
    if imaginary:
        sign = ("-" if imaginary < 0 else "") if not text else (" - " if imaginary < 0 else " + ")
        text += f"{sign}{abs(imaginary).str(digits=digits)}*I"
    return Declaration(K.variable_name(), minimal, text)


def _signed_latex(c: Fraction, is_factor: bool) -> tuple[str, str]:
    top, bottom = c.numerator(), c.denominator()
    if top.parent().base_ring() is QQ and hasattr(top, "list"):
        scale = lcm(top.denominator(), bottom.denominator())
        top, bottom = top * scale, bottom * scale
    sign = "-" if latex(top).startswith("-") else "+"
    text = str(latex(-top if sign == "-" else top))
    if bottom != 1:
        return sign, rf"\frac{{{text}}}{{{latex(bottom)}}}"
    if (is_factor or sign == "-") and re.search(r".[-+]", text):
        return sign, rf"\left({text}\right)"
    return sign, "" if is_factor and text == "1" else text


def operator_latex(coefficients: Sequence[Fraction], euler: bool = False) -> str:
    """The operator with these coefficients of the powers of D, or of theta."""
    result = ""
    for i, c in reversed(list(enumerate(coefficients))):
        if c:
            sign, text = _signed_latex(c, i > 0)
            derivation = r"\theta" if euler else "D"
            power = f"{derivation}_{{{latex(c.parent().gen())}}}" + (f"^{{{i}}}" if i > 1 else "")
            result += f" {sign} {text} {power}" if i else f" {sign} {text}"
    return " ".join(result.removeprefix(" +").split()) or "0"


def list_latex(items: Sequence[str]) -> str:
    return r"\left[" + r",\ ".join(items) + r"\right]"

"""Integrals on the command line: from the text of one to its line of output.

EXAMPLES::

    sage: from ore_integral.cli.main import main
    sage: main(["Integrate[Exp[-t x^2], {x, 0, 1}]"])
    (2*t*Dt + 1)(integral) = exp(-t)
    0
"""

from typing import Any

from ..applications.integrals import antiderivative_of_function, equation_for, is_antiderivative
from ..operators.algebra import typeset
from ..operators.expressions import Given, infinite
from ..text.integral import Integral, parse_integral
from ..text.integrand import NO_VARIABLE
from ..text.names.known import name_of
from .files import Entry
from .records import Options, json_line, latex_line, text_line

Result = tuple[str, str, dict[str, Any]]  # the text, the LaTeX, and the keys for JSON


def _antiderivative(given: Given, options: Options) -> Result:
    F = antiderivative_of_function(given)
    if F is None:
        raise ValueError("there is no antiderivative in these functions")
    if options.verify and not is_antiderivative(F, given):
        raise ArithmeticError(f"the derivative of {F} could not be brought back to the function")
    return str(F), F._latex_(), {"kind": "antiderivative", "antiderivative": str(F)}


def _equation(integral: Integral, ends: list[str], given: Given, options: Options) -> Result:
    """The text is read again here, since only its parameters can tell which name is t."""
    x, names = given.text.names[-1], given.parameters
    t = options.known.variable or ("t" if "t" in names else names[0] if len(names) == 1 else None)
    path, parameters = (x, *integral.ends), options.known.parameters
    T, R = equation_for(Given(integral.function, x, t or NO_VARIABLE, ends, parameters), path)
    if t is None and T != 1:
        advice = f"choose one of {', '.join(names)} with variable=NAME" if names else "put one into it"
        raise ValueError(f"the equation of an integral is in one of its parameters; {advice}")
    record = {"kind": "integral", "variable": t, "ends": integral.ends, "telescoper": str(T), "right_side": str(R)}
    record |= {"coefficients": tuple(map(str, T.list()))}
    if T == 1:
        return str(R), R._latex_(), record
    return f"({T})(integral) = {R}", rf"\left({typeset(T)}\right) I = {R._latex_()}", record


def line_for_integral(entry: Entry, options: Options, readings: list[str]) -> str:
    """The output for one integral. What was read is added to ``readings``."""
    integral = parse_integral(entry.text)
    x = name_of(integral.variable, "the variable")
    ends = [end for end in integral.ends if not infinite(end)]
    given = Given(integral.function, x, beside=ends, parameters=options.known.parameters)
    readings.append(f"integrate({', '.join([given.text.as_read, x, *integral.ends])})")
    text, latex, record = (
        _equation(integral, ends, given, options) if integral.ends else _antiderivative(given, options)
    )
    if options.output == "json":
        record |= {"operator": given.text.as_read, "integration_variable": x}
        return json_line(entry, **record, text=text, verified=options.verify)
    return latex_line(entry, options, latex) if options.output == "latex" else text_line(entry, options, text)

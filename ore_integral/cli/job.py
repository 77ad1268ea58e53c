"""The work on one entry of the input, from its text to the lines to print."""

import json
from typing import Any, NamedTuple

from ..basis import integral_basis
from ..certificate import verify_integral_basis
from ..fields.constants import describe
from ..operators.algebra import typeset
from ..operators.conversion import parse_operator
from ..text.printing import declaration, list_latex
from .files import Entry

JSON_FORMAT = 1


class Job(NamedTuple):
    entry: Entry
    iota: str
    variable: str | None
    products: str | None
    verify: bool
    output: str


def json_line(entry: Entry, **fields: Any) -> str:
    return json.dumps({"format": JSON_FORMAT, "name": entry.name, "line": entry.line, **fields})


def _line(job: Job, L: Any) -> str:
    basis = integral_basis(L, iota=job.iota)
    if job.verify and not (verdict := verify_integral_basis(L, basis, iota=job.iota)):
        raise ArithmeticError(f"the certificate says that {verdict}; please report this operator")
    field = (basis[0] if basis else L).parent().base_ring()
    constant, name = declaration(field) if basis else None, job.entry.name
    if job.output == "latex":
        text = list_latex([typeset(B) for B in basis]) + (rf",\quad {constant.latex()}" if constant else "")
        notes = [note for note in (name, job.verify and "verified") if note]
        return f"{text}  % {', '.join(notes)}" if notes else text
    text = str(basis) + (f" where {constant.text()}" if constant else "")
    if job.output == "text":
        return (f"{name}: " if name else "") + text + ("  # verified" if job.verify else "")
    *parameters, variable = describe(field)[1]
    return json_line(
        job.entry,
        iota=job.iota,
        variable=variable,
        parameters=parameters,
        constants=[{key: str(value) for key, value in constant._asdict().items()}] if constant else [],
        basis=[str(B) for B in basis],
        coefficients=[[str(c) for c in B.list()] for B in basis],
        text=text,
        verified=job.verify,
    )


def run(job: Job) -> list[str]:
    """One line for the operator, or for each operator of a list."""
    if job.entry.line is not None and job.entry.text.startswith("+"):
        raise ValueError("a line starts with +; to continue an operator, end the line before with a backslash")
    parsed = parse_operator(job.entry.text, variable=job.variable, products=job.products)
    operators = parsed if isinstance(parsed, list) else [parsed]
    if len(operators) > 1 and all(L.degree() < 1 for L in operators):
        raise ValueError("this looks like a list of coefficients; write the operator as l_0 + l_1*Dx + ...")
    return [_line(job, L) for L in operators]

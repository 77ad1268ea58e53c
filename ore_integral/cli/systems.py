r"""Systems on the command line: from the text of a file to its entries, and from an entry to its output.

Results are written in Mathematica's notation, with the user's own spelling of Greek letters, and read back.

EXAMPLES::

    sage: from ore_integral.cli.main import main
    sage: main(["--epsilon-form", r"x,\[Epsilon]", r"{{(1 + \[Epsilon])/x}}"])
    S = {{\[Epsilon]/x}};
    T = {{x}};
    (* S = \[Epsilon]*({{1}}*dlog[x]) *)
    0
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..applications.gauge import dlog_form, epsilon_form, fuchsian_form
from ..basis import integral_basis
from ..certificate import verify_integral_basis
from ..certificate.gauge import verify_gauge
from ..fields.constants import describe
from ..operators.matrices import known_for, read_system, written_matrix
from ..text.letters import spelled
from ..text.matrix import Matrices, parse_matrices
from ..text.names.known import CONSTANT, name_of
from ..text.printing import declaration, matrix_latex
from .files import Entry
from .records import Options, constants_record, json_line, latex_line, notes_of

_GREEK_IN_MATHEMATICA = re.compile(r"\\\[[A-Z][A-Za-z]+\]")


def _variables_and_eps(options: Options) -> tuple[list[str], str | None]:
    names = [name_of(name, "a variable") for name in options.names]
    return (names[:-1], names[-1]) if len(names) > 1 else (names, None)


def entries_of(name: str | None, text: str, options: Options) -> list[Entry]:
    """The systems in one text. Where one variable is asked for, each matrix of a list is a system."""
    variables, eps = _variables_and_eps(options)
    known = known_for(variables, eps, options.substitution, options.known.parameters) if variables else options.known
    found = parse_matrices(text, known)
    spellings = " ".join(sorted(set(_GREEK_IN_MATHEMATICA.findall(text + " ".join(options.names)))))
    is_association = found.keys and found.counts is None
    if len(variables) > 1 or len(found.matrices) == 1 or is_association:
        return [Entry(None, name, spellings, matrices=found)]
    labels = found.keys if found.keys and not any(found.counts or ()) else range(1, len(found.matrices) + 1)
    return [
        Entry(None, f"{name}/{label}" if name else str(label), spellings, matrices=Matrices([M], found.field))
        for label, M in zip(labels, found.matrices, strict=True)
    ]


def _in_mathematica(value: Any, spellings: str) -> str:
    """A rational function, a matrix, or a list of matrices."""
    if isinstance(value, list) or hasattr(value, "rows"):
        items = value if isinstance(value, list) else [list(row) for row in value.rows()]
        return "{" + ", ".join(_in_mathematica(item, spellings) for item in items) + "}"
    greek = {spelled(word): word for word in spellings.split()}

    def name(match: re.Match[str]) -> str:
        is_root = match[0] != "I" and CONSTANT.fullmatch(match[0])
        return f"Sqrt[{match[0][4:].replace('m', '-')}]" if is_root else greek.get(match[0], match[0])

    return re.sub(r"[A-Za-z]\w*", name, str(value))


def _as_lists(M: Any) -> Any:
    return [_as_lists(A) for A in M] if isinstance(M, list) else [[str(c) for c in row] for row in M.rows()]


def _results(entry: Entry, options: Options) -> tuple[dict[str, Any], dict[Any, Any] | None]:
    """The matrices by their names, checked if that is asked for; and the letters of an epsilon form."""
    if options.system == "basis":
        keywords: dict[str, Any] = {
            "iota": options.iota,
            "irregular": options.irregular,
            "variable": options.known.variable,
        }
        basis = integral_basis(entry.matrices, **keywords)
        if options.verify and not (verdict := verify_integral_basis(entry.matrices, basis, **keywords)):
            raise ArithmeticError(f"the certificate says that {verdict}; please report this system")
        return {"B": basis}, None
    variables, eps = _variables_and_eps(options)
    x, substitution = variables if len(variables) > 1 else variables[0], list(options.substitution) or None
    is_epsilon = options.system == "epsilon_form"
    S, T = (epsilon_form if is_epsilon else fuchsian_form)(entry.matrices, x, eps, substitution=substitution)
    if options.verify:
        check = verify_gauge(entry.matrices, S, T, x, eps, substitution=substitution)
        if not (check and (check.is_epsilon_form if is_epsilon else check.is_fuchsian)):
            raise ArithmeticError(f"the certificate rejects the form ({check}); please report this system")
    with suppress(ValueError):  # some epsilon forms have no letters that are polynomials
        return {"S": S, "T": T}, dlog_form(S, x, eps) if is_epsilon else None
    return {"S": S, "T": T}, None


def _record(entry: Entry, options: Options, results: dict[str, Any], field: Any) -> dict[str, Any]:
    """The keys of the JSON record that say what was read and found."""
    variables, eps = _variables_and_eps(options)
    if options.system == "basis":
        *parameters, variable = describe(field)[1]
        record = {"kind": "system", "variable": variable, "iota": options.iota, "irregular": options.irregular}
        matrices, as_read = {"coefficients": results["B"]}, entry.matrices
    else:
        parameters = [name for name in describe(field)[1] if name not in (*variables, eps)]
        record = {"kind": options.system, "variables": variables, "eps": eps}
        matrices, as_read = results, read_system(entry.matrices, variables, eps, list(options.substitution) or None)
    read = [written_matrix(M, as_read.field) for M in as_read.matrices]
    record["operator"] = _declared(_in_mathematica(read if len(read) > 1 else read[0], entry.text), as_read.field)
    record |= {"parameters": parameters, "constants": constants_record(field)}
    return record | {name: _as_lists(M) for name, M in matrices.items()}


def _declared(text: str, field: Any) -> str:
    """Mathematica has a way to write a square root; other numbers are declared, as for an operator."""
    constant = declaration(field)
    return text + (f" where {constant.text()}" if constant and not CONSTANT.fullmatch(constant.name) else "")


def _latex(results: dict[str, Any], variables: Sequence[str]) -> str:
    named = [
        (f"{name}_{{{x}}}", A) if isinstance(M, list) else (name, M)
        for name, M in results.items()
        for x, A in (zip(variables, M, strict=True) if isinstance(M, list) else [("", M)])
    ]
    return r",\quad ".join(f"{name} = {matrix_latex(M)}" for name, M in named)


def line_for_system(entry: Entry, options: Options, readings: list[str]) -> str:
    """The output for one system. What was read is added to ``readings``."""
    found, (variables, eps) = entry.matrices, _variables_and_eps(options)
    size, names = len(found.matrices[0]), ", ".join(found.field.variable_names())
    readings.append(
        f"{len(found.matrices)} matri{'ces' if len(found.matrices) > 1 else 'x'} of size {size}, in {names}"
    )
    results, letters = _results(entry, options)
    field = results["B" if options.system == "basis" else "T"].base_ring()
    if options.output == "latex":
        return latex_line(entry, options, _latex(results, variables), field)
    text = _declared("\n".join(f"{name} = {_in_mathematica(M, entry.text)};" for name, M in results.items()), field)
    if options.output == "json":
        record = _record(entry, options, results, field)
        if options.system == "epsilon_form":
            record["letters"] = letters and {str(letter): _as_lists(A) for letter, A in letters.items()}
        return json_line(entry, **record, text=text, verified=options.verify)
    terms = [
        f"{_in_mathematica(A, entry.text)}*dlog[{_in_mathematica(f, entry.text)}]" for f, A in (letters or {}).items()
    ]
    notes = notes_of(entry, options)
    before = [f"(* {notes} *)"] if notes else []
    after = [f"(* S = {_in_mathematica(eps, entry.text)}*({' + '.join(terms)}) *)"] if terms else []
    return "\n".join([*before, text, *after])

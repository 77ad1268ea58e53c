r"""Systems on the command line: from an entry to its output.

Results are written in Mathematica's notation, with the user's own spelling of Greek letters, and read back.

EXAMPLES::

    sage: from ore_integral.cli.main import main
    sage: main(["--epsilon-form", r"x,\[Epsilon]", r"{{(1 + \[Epsilon])/x}}"])
    S = {{\[Epsilon]/x}};
    T = {{x}};
    (* S = \[Epsilon]*({{1}}*dlog[x]) *)
    0
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

from ..applications.expansion import epsilon_expansion
from ..applications.gauge import dlog_form, epsilon_form, fuchsian_form
from ..basis import integral_basis
from ..certificate import verify_integral_basis
from ..certificate.expansion import Expansion, declared_numbers, fault_of_expansion
from ..certificate.gauge import verify_gauge
from ..conversion.matrices import read_matrices, written_matrix
from ..conversion.results import Function
from ..conversion.systems import System, read_system
from ..fields.constants import describe, number_field
from ..gauge.sparse import divide_left
from ..protocols import Field, Flat, Matrix, Several
from ..text.letters import stem_of
from ..text.matrices.entries import Matrices
from ..text.printing import declaration_latex, matrix_latex
from ..text.tokens import between_commas
from ..text.writing.latex import in_latex, name_latex
from ..text.writing.mathematica import MathematicaWriter, comment
from .entry import Entry
from .records import Settings, as_lists, constants_record, json_line, latex_line, notes_of
from .system_files import variables_and_eps


class Results(NamedTuple):
    """
    The ``matrices`` by their names. An epsilon form has its ``letters``, or else the reason ``why_no_letters``.

    It may have an ``expansion`` too.
    """

    matrices: dict[str, Any]
    letters: dict[Flat, Matrix] | None = None
    why_no_letters: str | None = None
    expansion: Expansion = ()


def _matrices_of(entry: Entry) -> Matrices:
    assert entry.matrices is not None  # ``entries_of`` has read them
    return entry.matrices


def _as_input(entry: Entry) -> Several:
    """The public functions take matrices that have been read as they take their text."""
    return cast(Several, _matrices_of(entry))


def _basis(entry: Entry, settings: Settings) -> Results:
    """It is checked, if that is asked for; and so are the forms."""
    variable, iota, irregular = entry.names[0] if entry.names else None, settings.iota, settings.irregular
    M = _as_input(entry)
    basis = integral_basis(M, variable=variable, iota=iota, irregular=irregular)
    if settings.verify:
        verdict = verify_integral_basis(M, basis, variable=variable, iota=iota, irregular=irregular)
        if not verdict:
            raise ArithmeticError(f"the certificate says that {verdict}; please report this system")
    return Results({"B": basis})


def _form(entry: Entry, settings: Settings, is_epsilon: bool) -> Results:
    variables, eps = variables_and_eps(entry.names)
    x, substitution, notation = (
        variables if len(variables) > 1 else variables[0],
        settings.substitution,
        settings.reading["notation"],
    )
    if is_epsilon and eps:
        S, T = epsilon_form(_as_input(entry), x, eps, substitution=substitution, notation=notation)
    else:
        S, T = fuchsian_form(_as_input(entry), x, eps, substitution=substitution, notation=notation)
    if settings.verify:
        check = verify_gauge(_as_input(entry), S, T, x, eps, substitution=substitution, notation=notation)
        if not (check and (check.is_epsilon_form if is_epsilon else check.is_fuchsian)):
            raise ArithmeticError(f"the certificate rejects the form ({check}); please report this system")
    results = Results({"S": S, "T": T} | ({"Tinv": _inverse(T)} if settings.inverse else {}))
    if not (is_epsilon and eps):
        return results
    results = results._replace(expansion=_expansion(S, entry, settings))
    try:
        return results._replace(letters=None if settings.output == "latex" else dlog_form(S, x, eps))
    except ValueError as error:
        return results._replace(why_no_letters=str(error))


def _inverse(T: Matrix) -> Matrix:
    (rows,), field, *_ = read_matrices(T)
    return written_matrix(divide_left(rows, [{i: field.one()} for i in range(len(rows))]) or [], field)


def _expansion(S: Several, entry: Entry, settings: Settings) -> list[list[list[Function]]]:
    """That of the epsilon form S, if one is asked for."""
    if settings.order is None:
        return []
    *variables, eps = entry.names
    base = between_commas(settings.base or "0")
    U = epsilon_expansion(
        S, variables, eps, settings.order, base if base[1:] else base[0], notation=settings.reading["notation"]
    )
    if settings.verify and (fault := fault_of_expansion(S, U, variables, eps)):
        raise ArithmeticError(f"the certificate says that {fault}; please report this system")
    return U


def _expansion_alone(entry: Entry, settings: Settings) -> Results:
    return Results({}, expansion=_expansion(_as_input(entry), entry, settings))


def _record(entry: Entry, settings: Settings, results: Results, field: Field) -> dict[str, object]:
    """The keys of the JSON record that say what was read and found."""
    variables, eps = variables_and_eps(entry.names)
    if "B" in results.matrices:
        *parameters, variable = describe(field)[1]
        record = {"kind": "system", "variable": variable, "iota": settings.iota, "irregular": settings.irregular}
        matrices = {"coefficients": results.matrices["B"]}
        as_read: Matrices | System = _matrices_of(entry)
    else:
        parameters = [name for name in describe(field)[1] if name not in (*variables, eps)]
        record = {"kind": settings.job.replace("-", "_"), "variables": variables, "eps": eps}
        as_read = read_system(
            entry.matrices,
            variables,
            eps,
            settings.substitution,
            notation=settings.reading["notation"],
            may_lack_names=True,
        )
        matrices = results.matrices
    read = [written_matrix(M, as_read.field) for M in as_read.matrices]
    writer = MathematicaWriter(as_read.field.variable_names(), _matrices_of(entry).spellings)
    text = writer.value(read if len(read) > 1 else read[0])
    fields = dict.fromkeys(map(number_field, [field, *(letter.parent() for letter in results.letters or ())]))
    record["operator"] = " ".join([*writer.preamble(), text])
    record |= {"parameters": parameters, "constants": [one for K in fields for one in constants_record(K)]}
    record |= {name: as_lists(M) for name, M in matrices.items()}
    if results.expansion:
        record |= {"base": settings.base or "0", "U": [[list(map(str, row)) for row in A] for A in results.expansion]}
    if settings.job == "epsilon-form":
        record["letters"] = results.letters and {str(letter): as_lists(A) for letter, A in results.letters.items()}
    return record | ({"why_no_letters": results.why_no_letters} if results.why_no_letters else {})


def _latex(results: Results, variables: Sequence[str], names: Sequence[str]) -> str:
    stems = set(map(stem_of, names))

    def letter(name: str) -> str:
        return letter("T") + "^{-1}" if name == "Tinv" else rf"\tilde{{{name}}}" if name in stems else name

    matrices = {letter(name): M for name, M in results.matrices.items()}
    named = [
        (f"{name}_{{{name_latex(x)}}}", A) if isinstance(M, list) else (name, M)
        for name, M in matrices.items()
        for x, A in (zip(variables, M, strict=True) if isinstance(M, list) else [("", M)])
    ]
    formulas = [f"{name} = {matrix_latex(M)}" for name, M in named]
    for k, A in enumerate(results.expansion):
        rows = r" \\ ".join(" & ".join(in_latex(f._tree()) for f in row) for row in A)
        formulas.append(rf"{letter('U')}_{{{k}}} = \begin{{pmatrix}} {rows} \end{{pmatrix}}")
    formulas += [
        declaration_latex(z.parent(), is_named=True) or "" for z in declared_numbers(results.expansion).values()
    ]
    return r",\quad ".join(formulas)


def _in_mathematica(entry: Entry, results: Results, field: Field) -> list[str]:
    """The statements for the matrices, after those for their numbers; and a comment with the letters."""
    number = "" if entry.number is None else str(entry.number)
    assigned = [*results.matrices, *(["U", "G"] if results.expansion else [])]
    writer = MathematicaWriter(describe(field)[1], _matrices_of(entry).spellings, assigned, number)
    index = f"[{number}]" if number else ""
    lines = [f"{name}{index} = {writer.value(M)};" for name, M in results.matrices.items()]
    if results.letters:
        terms = " + ".join(f"{writer.value(A)}*dlog[{writer.value(f)}]" for f, A in results.letters.items())
        lines.append(comment(f"S{index} = {writer.name(entry.names[-1])}*({terms})"))
    elif results.why_no_letters:
        lines.append(comment(f"S{index} has no letters: {results.why_no_letters}"))
    numbers = declared_numbers(results.expansion)
    for k, A in enumerate(results.expansion):
        rows = (", ".join(writer.function(f._tree(), numbers) for f in row) for row in A)
        lines.append(f"U[{number and number + ', '}{k}] = " + "{{" + "}, {".join(rows) + "}};")
    return [*writer.preamble(), *lines]


def _lines(
    solve: Callable[[Entry, Settings], Results], entry: Entry, settings: Settings, readings: list[str]
) -> list[str]:
    """The output for one system. What was read is added to ``readings``."""
    found = _matrices_of(entry)
    size, names = (
        len(found.matrices[0]),
        ", ".join(name for name in found.field.variable_names() if name not in found.roots),
    )
    readings.append(
        f"{len(found.matrices)} matri{'ces' if len(found.matrices) > 1 else 'x'} of size {size}, in {names}"
    )
    results = solve(entry, settings)
    field = results.matrices["B" if "B" in results.matrices else "T"].base_ring() if results.matrices else found.field
    if settings.output == "latex":
        formula = _latex(results, variables_and_eps(entry.names)[0], describe(field)[1])
        return [latex_line(entry, settings, formula, field)]
    if settings.output == "json":
        text = "\n".join(
            _in_mathematica(entry._replace(number=None), Results(results.matrices, expansion=results.expansion), field)
        )
        return [json_line(entry, **_record(entry, settings, results, field), text=text, verified=settings.verify)]
    notes = notes_of(entry, settings)
    return ([comment(notes)] if notes else []) + _in_mathematica(entry, results, field)


basis_lines = partial(_lines, _basis)
epsilon_form_lines = partial(_lines, partial(_form, is_epsilon=True))
fuchsian_form_lines = partial(_lines, partial(_form, is_epsilon=False))
expansion_lines = partial(_lines, _expansion_alone)

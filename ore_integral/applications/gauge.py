"""Fuchsian forms and epsilon forms of first-order systems.

It takes the matrix of Y' = M Y, and gives S and T such that Y = T Z has Z' = S Z. ``gauge`` does the work.

EXAMPLES::

    sage: from ore_integral import epsilon_form
    sage: epsilon_form("{{(1 + eps)/x}}", "x", "eps")
    ([eps/x], [x])
"""

from collections.abc import Sequence

from ..conversion.matrices import written_matrix
from ..conversion.systems import System, read_system
from ..errors import NoEpsilonFormError
from ..fields.constants import indeterminate
from ..gauge.blocks import diagonal_blocks, joint_pattern, submatrix
from ..gauge.covers import cover
from ..gauge.epsilon import to_epsilon_form, to_fuchsian_form
from ..gauge.letters import by_letters
from ..gauge.obstacles import HalfIntegersError
from ..gauge.radicands import radicands
from ..gauge.sparse import SparseMatrix
from ..protocols import Flat, Matrix, Name, Names, Several, Substitutions
from ..runtime.interrupts import public_call
from ..text.printing import fraction_text


@public_call
def fuchsian_form(
    M: Several,
    x: Names,
    eps: Name | None = None,
    *,
    substitution: Substitutions | None = None,
    parameters: Names | None = None,
    notation: str | None = None,
) -> tuple[Matrix | list[Matrix], Matrix]:
    """
    Return ``(S, T)``, where S = T^-1 (M T - T') has only simple poles, infinity included.

    An irregular place is an :class:`IrregularSingularityError`. S may have apparent places that M lacks, but it has
    none if the system has an epsilon form. The other arguments are as for :func:`epsilon_form`, with one variable.

    EXAMPLES::

        sage: from ore_integral import fuchsian_form
        sage: S, T = fuchsian_form("{{0, 1/x^2}, {0, a/x}}", "x"); S
        [  0   0]
        [  0 a/x]
    """
    system = read_system(M, x, eps, substitution, parameters, notation)
    if len(system.variables) > 1:
        raise ValueError("fuchsian_form takes one variable")
    (S,), T, _ = to_fuchsian_form(system.field, system.matrices[0], system.variables[0])
    return written_matrix(S, system.field, M), written_matrix(T, system.field, M)


def _cure(error: HalfIntegersError, system: System) -> str | None:
    """The substitution that cures the half-integers, as a text that reads back."""
    points = list(dict.fromkeys(p for points in error.points.values() for p in points))
    found = cover(error.line, points, system.variables, system.replaced)
    return found and f"{found[0]} = {fraction_text(found[1])}"


def _needed_roots(error: HalfIntegersError, system: System, is_cured: bool) -> str:
    """The clause that lists them; unless the substitution that is offered leaves none in any variable."""
    products, roots = radicands(system.field, system.matrices, system.variables, str(system.eps), error), []
    x = indeterminate(system.field.ring(), error.line.ring.variable_name())
    if is_cured and all(f.degree(x) for factors in products for f in factors):
        return ""
    for factors in products:
        texts = (f"({f})" if len(factors) > 1 and f.number_of_terms() > 1 else str(f) for f in factors)
        roots.append(f"sqrt({'*'.join(texts)})")
    subject = "with those of the other variables, the half-integers" if is_cured else "the half-integers"
    return f"; {subject} would need the root{'s' * (len(roots) > 1)} {', '.join(roots)}"


def _with_block(error: NoEpsilonFormError, system: System, M: Several, x: Names) -> NoEpsilonFormError:
    """The error as the user gets it: with the block that is at fault, and with any cure."""
    cause, cure = error.args[0], None
    if isinstance(error, HalfIntegersError):
        cure = _cure(error, system)
        cause += _needed_roots(error, system, bool(cure))
    blocks = diagonal_blocks(joint_pattern(system.matrices))
    rows = next((rows for rows in blocks if error.rows and error.rows[0] in rows), range(len(system.matrices[0])))
    return NoEpsilonFormError(cause, cure, rows, _written([submatrix(A, rows) for A in system.matrices], system, M, x))


def _written(matrices: Sequence[SparseMatrix], system: System, M: Several, x: Names) -> Matrix | list[Matrix]:
    """One matrix for each variable, in a list if the variables were."""
    written = [written_matrix(A, system.field, M) for A in matrices]
    return written if isinstance(x, (list, tuple)) or len(written) > 1 else written[0]


@public_call
def epsilon_form(
    M: Several,
    x: Names,
    eps: Name,
    *,
    substitution: Substitutions | None = None,
    parameters: Names | None = None,
    notation: str | None = None,
) -> tuple[Matrix | list[Matrix], Matrix]:
    """
    Return ``(S, T)``, where S = T^-1 (M T - T') is eps times a Fuchsian matrix that is free of eps.

    If there is no such rational T, a :class:`NoEpsilonFormError` proves it and says why.

    INPUT:

    - ``M`` -- a matrix of Sage or SymPy, a list of rows, text for :func:`parse_matrix`, or the ``Path`` of a file; with
      several variables, a list or a dictionary with one matrix for each, and then S is a list
    - ``x`` -- the variable or its name, or a list of them
    - ``eps`` -- the regulator or its name; all other names are parameters
    - ``substitution`` -- a text such as ``"x = y^2"`` or ``"d = 4 - 2*eps"``, or a list of them. It is applied first,
      with the chain rule, and ``x`` and ``eps`` are the names after it
    - ``parameters``, ``notation`` -- for a text, as in :func:`parse_operator`

    EXAMPLES::

        sage: from ore_integral import epsilon_form
        sage: S, T = epsilon_form("{{eps/x, 0}, {1/(x + 1), 0}}", "x", "eps"); S
        [      eps/x           0]
        [eps/(x + 1)           0]
        sage: T.diagonal()
        [1, 1/eps]
        sage: epsilon_form("{{(d - 3)/(2*x)}}", "y", "eps", substitution=["x = y^2", "d = 4 - 2*eps"])
        ([(-2*eps)/y], [y])
    """
    if eps is None:
        raise TypeError("eps must be a variable or its name")
    system = read_system(M, x, eps, substitution, parameters, notation)
    try:
        gauge = to_epsilon_form(system.field, system.matrices, system.variables, str(system.eps))
    except NoEpsilonFormError as error:
        raise _with_block(error, system, M, x) from None
    return _written(gauge.S, system, M, x), written_matrix(gauge.T, system.field, M)


@public_call
def dlog_form(
    S: Several, x: Names, eps: Name, *, parameters: Names | None = None, notation: str | None = None
) -> dict[Flat, Matrix]:
    """
    Return the dictionary from each letter to its constant matrix A, where S is eps times the sum of the A dlog(letter).

    ``S`` is an epsilon form, and the other arguments are as for :func:`epsilon_form`. The letters are irreducible
    polynomials. A place is split over a number field if the residues at its roots differ. Where it does not split, as
    x^2 - m does not, there are no such letters, and that is a ``ValueError``.

    EXAMPLES::

        sage: from ore_integral import dlog_form
        sage: dlog_form("{{eps*(3*x + 1)/(2*x^2 + x)}}", "x", "eps")
        {x: [1], 2*x + 1: [1/2]}
    """
    if eps is None:
        raise TypeError("eps must be a variable or its name")
    system = read_system(S, x, eps, None, parameters, notation, may_lack_names=True)
    taken = [str(system.field.base_ring().gen())]
    field, letters = by_letters(system.field, system.matrices, system.variables, str(system.eps), taken)
    result = {}
    for letter, A in letters:
        written = written_matrix(A, field)
        if all(c.numerator().is_constant() and c.denominator().is_constant() for c in written.list()):
            written = written.apply_map(lambda c: field.base_ring()(c.numerator()) / field.base_ring()(c.denominator()))
        result[written_matrix([{0: field(letter)}], field)[0, 0].numerator()] = written
    return result

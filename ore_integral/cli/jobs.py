"""The table of what the command can do. A new job is one entry, and the function that its ``work`` names.

This module must not import Sage, since ``--help`` reads it.

EXAMPLES::

    sage: from ore_integral.cli.jobs import JOBS
    sage: JOBS["telescope"].variables.read("u, s"), JOBS["curve"].takes("iota")
    (('u', 's'), False)
"""

import re
from argparse import ArgumentTypeError
from typing import NamedTuple

from ..text.tokens import between_commas
from .options import COMMON

MANY = 10**6
_NAME = re.compile(r"(?![\d{\[])[^-+*/^=()]+")  # in any notation; the reader of the input judges it further


class Variables(NamedTuple):
    """The names that a job needs before its input. They may be left out if there is a ``default``."""

    placeholder: str
    least: int
    most: int
    default: tuple[str, ...] = ()

    def split(self, text: str) -> tuple[str, ...]:
        """The parts of the text; Subscript[x, 1] is one."""
        return tuple(name.strip() for name in between_commas(text))

    def read(self, text: str) -> tuple[str, ...]:
        """The names, if the text is the right number of them."""
        names = self.split(text)
        are_names = all(_NAME.fullmatch(name) for name in names)
        if not (are_names and self.least <= len(set(names)) == len(names) <= self.most):
            raise ArgumentTypeError(
                f"{text.strip()!r} is not a list of different variables, such as {self.placeholder}"
            )
        return names


class Job(NamedTuple):
    """
    - ``work`` is the module of this folder and the function there that turns an entry into its lines of output.
    - ``options`` are those that it has beside the common ones.
    - ``function`` is the public function that does the same, if messages name that.
    - If it ``reads_matrices``, each file is one text, and there may be several files.
    - Without a subcommand, an option that it lacks is ignored with a warning, unless it ``refuses`` that.
    """

    summary: str
    example: str
    work: str
    options: tuple[str, ...] = ()
    variables: Variables | None = None
    function: str | None = None
    reads_matrices: bool = False
    refuses: tuple[str, ...] = ("substitution",)

    def takes(self, option: str) -> bool:
        """Whether the option applies to it."""
        return option in self.options or option in COMMON


_OF_BASES = ("iota", "irregular", "right_bound")
OF_VARIABLES = ("discrete", "continuous")

JOBS = {
    "basis": Job(
        "the integral basis of a differential operator, a recurrence or a system",
        "'x^3*Dx^3 + x*Dx - 1'",
        "operators.basis_lines",
        (*_OF_BASES, "variable", "products", "derivation", "euler", "coefficients"),
    ),
    "system": Job(
        "the integral basis of Y' = M Y, from the matrix M",
        "'{{0, 1}, {-1/x, 3/x}}'",
        "systems.basis_lines",
        ("iota", "irregular", "variable"),
        reads_matrices=True,
    ),
    "curve": Job(
        "the integral basis of a plane curve",
        "'y^3 - x^2'",
        "operators.curve_lines",
        ("variable",),
        function="algebraic_integral_basis",
    ),
    "solve": Job(
        "the solutions of a differential equation or a recurrence in closed form",
        "'x*Dx^2 + Dx + x'",
        "solve.solution_lines",
        ("variable", "products", "derivation", "euler", "coefficients"),
    ),
    "integrate": Job(
        "an antiderivative, or the value or the equation of an integral",
        "'integrate(exp(-t*x)*bessel_J(0, x), x, 0, oo)'",
        "integrate.integral_lines",
        ("variable", *OF_VARIABLES),
    ),
    "sum": Job(
        "the recurrence and the closed form of a sum, or an indefinite sum",
        "'Sum_{k=0..n} binomial(n,k)^2'",
        "sums.sum_lines",
        ("variable", *OF_VARIABLES),
    ),
    "diagonal": Job(
        "the differential equation of the diagonal of a rational function",
        "'1/(1 - x - y - z - x*y - y*z)'",
        "periods.diagonal_lines",
        ("variable",),
        function="equation_of_diagonal",
    ),
    "constant-terms": Job(
        "the differential equation of the constant terms of the powers of a Laurent polynomial",
        "'x + y + z + 1/x + 1/y + 1/z'",
        "periods.constant_terms_lines",
        ("variable",),
        function="equation_of_constant_terms",
    ),
    "telescope": Job(
        "the operator in t for the integral or the sum of a function over x, or over several variables",
        "x,t 'exp(-x^4 + t*x^2 + x)'",
        "operators.telescoper_lines",
        OF_VARIABLES,
        variables=Variables("x[,y],t", 2, MANY, default=("x", "t")),
        refuses=("substitution", *_OF_BASES),
    ),
    "epsilon-form": Job(
        "S and T for a system, with S in epsilon form",
        "x,eps '{{(1 + eps)/x}}'",
        "systems.epsilon_form_lines",
        ("substitution", "inverse", "order", "base"),
        Variables("x[,y],eps", 2, MANY),
        reads_matrices=True,
        refuses=_OF_BASES,
    ),
    "epsilon-expansion": Job(
        "the solution of an epsilon form in polylogarithms",
        "x,eps --order 2 '{{eps/x, 0}, {eps/(x + 1), 0}}'",
        "systems.expansion_lines",
        ("order", "base"),
        Variables("x[,y],eps", 2, MANY),
        function="epsilon_expansion",
        reads_matrices=True,
    ),
    "fuchsian-form": Job(
        "S and T for a system, with S Fuchsian",
        "x '{{0, 0}, {1/x^2, 0}}'",
        "systems.fuchsian_form_lines",
        ("substitution", "inverse"),
        Variables("x[,eps]", 1, 2),
        reads_matrices=True,
        refuses=_OF_BASES,
    ),
}
# Without a subcommand, these jobs are chosen by a flag with their name.
FLAGGED = ("curve", "telescope", "system", "fuchsian-form", "epsilon-form")

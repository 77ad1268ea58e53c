"""The public names. Importing this starts Sage and gives the operators their methods."""

from collections.abc import Callable

from . import bounds, display
from .applications.algebraic import algebraic_integral_basis
from .applications.annihilators import annihilator
from .applications.antiderivatives import antiderivative, hermite_reduce
from .applications.closed_forms import closed_form_solutions
from .applications.definite import definite_integral, equation_of_integral
from .applications.expansion import epsilon_expansion
from .applications.gauge import dlog_form, epsilon_form, fuchsian_form
from .applications.indefinite import indefinite_integral
from .applications.normal import normal_integral_basis
from .applications.periods import equation_of_constant_terms, equation_of_diagonal
from .applications.simplification import simplify_operator
from .applications.sums import equation_of_sum, indefinite_sum
from .applications.telescoping import telescoper
from .applications.transcendence import pseudoconstants
from .applications.uncoupling import uncouple
from .basis import integral_basis, is_integral, is_regular, local_integral_basis
from .batch import integral_bases
from .bounds import truncation_orders
from .certificate import verify_integral_basis
from .certificate.equation import verify_equation
from .certificate.gauge import verify_gauge
from .certificate.telescoper import verify_telescoper
from .closure import integral_closure
from .conversion.expressions import parse_expression
from .conversion.matrices import parse_matrix
from .errors import IrregularSingularityError, LimitExceededError, NoEpsilonFormError, ReadingWarning
from .operators import methods
from .operators.reading import parse_operator
from .operators.rings import differential_operators, recurrence_operators
from .runtime.limit import limits
from .series import formal_solutions, local_solutions
from .wronskian import generalized_wronskian

__all__ = [
    "IrregularSingularityError",
    "LimitExceededError",
    "NoEpsilonFormError",
    "ReadingWarning",
    "algebraic_integral_basis",
    "annihilator",
    "antiderivative",
    "bounds",
    "closed_form_solutions",
    "definite_integral",
    "differential_operators",
    "dlog_form",
    "epsilon_expansion",
    "epsilon_form",
    "equation_of_constant_terms",
    "equation_of_diagonal",
    "equation_of_integral",
    "equation_of_sum",
    "formal_solutions",
    "fuchsian_form",
    "generalized_wronskian",
    "hermite_reduce",
    "indefinite_integral",
    "indefinite_sum",
    "integral_bases",
    "integral_basis",
    "integral_closure",
    "is_integral",
    "is_regular",
    "limits",
    "local_integral_basis",
    "local_solutions",
    "normal_integral_basis",
    "parse_expression",
    "parse_matrix",
    "parse_operator",
    "pseudoconstants",
    "recurrence_operators",
    "simplify_operator",
    "telescoper",
    "truncation_orders",
    "uncouple",
    "verify_equation",
    "verify_gauge",
    "verify_integral_basis",
    "verify_telescoper",
]

_METHODS: list[Callable[..., object]] = [
    antiderivative,
    closed_form_solutions,
    formal_solutions,
    generalized_wronskian,
    hermite_reduce,
    integral_basis,
    integral_closure,
    is_integral,
    is_regular,
    local_integral_basis,
    local_solutions,
    normal_integral_basis,
    pseudoconstants,
    simplify_operator,
    truncation_orders,
    verify_integral_basis,
]

methods.add_to_sage_operators(_METHODS)
methods.add_to_ore_algebra(_METHODS)
display.typeset_in_notebook()

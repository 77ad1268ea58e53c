from . import bounds
from .basis import *
from .closure import integral_closure
from .certificate import verify_integral_basis
from .operators.rings import differential_operators
from .operators.conversion import parse_operator
from .local.solutions import local_solutions
from .bounds import truncation_orders
from .wronskian import generalized_wronskian
from .limit import limits
from .operators.methods import install
install([integral_basis])
from .normal import normal_integral_basis
from .transcendence import pseudoconstants
from .integration import hermite_reduce, antiderivative
from .simplification import simplify_operator
from .algebraic import algebraic_integral_basis
from .errors import *

"""The integral basis of a system Y' = M Y.

It takes a ``Connection``, finds a lattice at each pole, and glues them as it does for an operator. A column stands for
each power of D.

EXAMPLES::

    sage: from ore_integral.engine.system import basis_of_system
    sage: from ore_integral.local.iota import make_iota
    sage: from ore_integral.quotient.connection import Connection
    sage: R.<x> = QQ[]
    sage: [row.element() for row in basis_of_system(Connection([[R(-2)]], x), make_iota("bounded", QQ), False)]
    [[x^2]]
"""

from .._sage import PolynomialRing
from ..errors import IrregularSingularityError
from ..fields import constants, polynomials
from ..fields.linear import coordinates_in
from ..fields.matrices import scalar_matrix
from ..fields.representations import clear
from ..fields.separation import Unseparated
from ..lattices.lattice import LocalLattice, lattice_spanned_by, stepping_by_powers
from ..lattices.site import Site
from ..lattices.system import SystemAtPlace
from ..local.iota import Iota
from ..protocols import Polynomial
from ..quotient.connection import Connection
from ..quotient.cyclic import cyclic_vector
from ..quotient.operator import Row
from ..runtime.progress import progress
from .differential import constants_that_separate
from .dispatch import lattice_at
from .gluing import glue, next_power


def _lattice_at_irregular_place(connection: Connection, p: Polynomial, iota: Iota) -> LocalLattice:
    """
    The formal solutions come from the operator of one vector. Only its lattice at p is used, so no place is added.
    """
    ring, r = p.parent(), connection.rank
    operator, images = cyclic_vector(connection, scalar_matrix(ring.one(), r))
    generators = lattice_at(Site(operator, p), iota).applied_to(images, connection.e)
    determinant = coordinates_in([v for _, v in generators], [])[1]
    conductor = max(k for k, _ in generators) + polynomials.multiplicity(determinant, p)  # by Cramer's rule
    return stepping_by_powers(lattice_spanned_by(generators, p, conductor))


def basis_of_system(connection: Connection, iota: Iota, irregular: bool) -> list[Row]:
    """The canonical integral basis, over a larger field of constants where iota needs one."""
    ring, cleared = connection.e.parent(), connection.mapped(clear)
    places = [p for p, _ in polynomials.factor(connection.e)]
    lattices, failures = [], []
    for p in progress(places, "place", len(places)):
        try:
            try:
                lattices.append(SystemAtPlace(cleared, p, iota).lattice)
            except IrregularSingularityError:
                if not irregular:
                    raise
                lattices.append(_lattice_at_irregular_place(connection, p, iota))
        except Unseparated as failure:
            failures.append(failure)
    if failures:
        larger = PolynomialRing(constants_that_separate(ring.base_ring(), failures), ring.variable_name())
        return basis_of_system(connection.mapped(lambda f: constants.change_constants(f, larger)), iota, irregular)
    return glue(lattices, ring, connection.rank, next_power)

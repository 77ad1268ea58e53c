"""An epsilon form as eps times a sum of constant matrices times dlog of its letters.

It takes the matrices of an epsilon form. The letters are the irreducible factors of their denominators. The matrix of a
letter is its residue, and the sum is compared with the form at the end.

EXAMPLES::

    sage: from ore_integral import dlog_form
    sage: dlog_form("{{2*eps/(x^2 + 1)}}", "x", "eps")  # twice the derivative of arctan(x)
    {x + (-I): [-I], x + I: [I]}
"""

from collections.abc import Sequence

from .._sage import Field, Polynomial
from ..fields import constants, numbers, towers
from ..fields.parameters import flat_field
from .constant import derivative
from .obstacles import depends_on
from .sparse import SparseMatrix, add_multiple, mapped


def _residue(S: SparseMatrix, letter: Polynomial, x: Polynomial) -> SparseMatrix:
    """The A such that S - A letter'/letter has no pole at the letter, if there is one that is free of x."""

    def residue(c: Polynomial) -> Polynomial:
        field, (others, remainder) = c.parent(), c.denominator().quo_rem(letter)
        if remainder:
            return field.zero()
        top, below = c.numerator(), others * letter.derivative(x)
        degree, lead = letter.degree(x), letter.coefficient({x: letter.degree(x)})
        while (high := max(top.degree(x), below.degree(x))) >= degree:  # pseudo-remainders, both by one factor
            top, below = (f * lead - f.coefficient({x: high}) * x ** (high - degree) * letter for f in (top, below))
        return field(top, below) if below else field.zero()

    return mapped(S, residue)


def by_letters(
    field: Field, forms: Sequence[SparseMatrix], variables: Sequence[str], eps: str
) -> tuple[Field, list[tuple[Polynomial, SparseMatrix]]]:
    """The field in which the letters lie, and each letter with its matrix."""
    ring, epsilon = field.ring(), field(eps)
    rest, generators = [mapped(S, lambda c: c / epsilon) for S in forms], [field(x) for x in variables]
    if any(depends_on(c, epsilon) for S in rest for row in S for c in row.values()):
        raise ValueError(f"the matrix is not {eps} times one that is free of {eps}")
    denominators = {c.denominator() for S in rest for row in S for c in row.values()}
    factors = {f * ~f.lc() for below in denominators if not below.is_constant() for f, _ in below.factor()}
    letters = [
        f * constants.integer_scale(f.coefficients()) for f in factors if any(f.degree(ring(x)) for x in variables)
    ]
    result = []
    for letter in sorted(letters, key=lambda f: (f.degree(), f.number_of_terms(), str(f))):
        k = next(k for k, x in enumerate(variables) if letter.degree(ring(x)))
        A = _residue(rest[k], letter, ring(variables[k]))
        if any(depends_on(c, x) for row in A for c in row.values() for x in generators):
            return _over_roots_of(letter, field, forms, variables, eps)
        result.append((letter, A))
        for S, x in zip(rest, generators, strict=True):
            if factor := -derivative(field(letter), x) / letter:
                for target, row in zip(S, A, strict=True):
                    add_multiple(target, factor, row)
    if any(map(any, rest)):
        raise ValueError("the matrix is no sum of constant matrices times dlog: it is not Fuchsian, or not compatible")
    return field, result


def _over_roots_of(
    letter: Polynomial, field: Field, forms: Sequence[SparseMatrix], variables: Sequence[str], eps: str
) -> tuple[Field, list[tuple[Polynomial, SparseMatrix]]]:
    """Start again over a field that holds a root of the letter."""
    if len(letter.variables()) > 1 or letter.degree() == 1:
        raise ValueError(f"the residue at {letter} is not constant, so there is no sum with polynomial letters")
    bottom = field.base_ring()
    f = towers.polynomials_over(bottom)(letter.univariate_polynomial().list()).monic()
    rational = f if bottom.degree() == 1 else towers.norm(f).radical()
    larger = flat_field(
        numbers.adjoin(bottom, numbers.roots_among(f, numbers.complex_roots(rational))[0]), field.variable_names()
    )
    return by_letters(larger, [mapped(S, lambda c: constants.convert(c, larger)) for S in forms], variables, eps)

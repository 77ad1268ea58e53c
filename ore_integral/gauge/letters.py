"""An epsilon form as eps times a sum of constant matrices times dlog of its letters.

It takes the matrices of an epsilon form. The letters are the irreducible factors of their denominators. The matrix of a
letter is its residue, and the sum is compared with the form at the end.

EXAMPLES::

    sage: from ore_integral import dlog_form
    sage: dlog_form("{{2*eps/(x^2 + 1)}}", "x", "eps")  # twice the derivative of arctan(x)
    {x + (-I): [-I], x + I: [I]}
"""

from collections.abc import Collection, Sequence
from functools import cache, partial
from math import prod

from .._sage import QQ
from ..fields import constants, numbers, towers
from ..fields.cleared import with_remainder
from ..fields.fractions import factors_of
from ..fields.parameters import flat_field
from ..fields.points import points
from ..protocols import Field, Flat, Fraction, Nested, Scalar
from .obstacles import depends_on
from .sparse import SparseMatrix, mapped
from .terms import Term, summed


def simplest_first(letter: Flat) -> tuple[int, int, str]:
    """The key by which letters are sorted."""
    return letter.degree(), letter.number_of_terms(), str(letter)


def _residue(S: SparseMatrix, letter: Flat, x: Flat) -> SparseMatrix:
    """The A such that S - A letter'/letter has no pole at the letter, if there is one that is free of x."""
    degree, lead = letter.degree(x), letter.coefficient({x: letter.degree(x)})

    @cache
    def cofactor(denominator: Flat) -> Flat:
        others, remainder = with_remainder(denominator, letter)
        return denominator.parent().zero() if remainder else others * letter.derivative(x)

    def residue(c: Fraction) -> Fraction:
        top, below = c.numerator(), cofactor(c.denominator())
        while below and (high := max(top.degree(x), below.degree(x))) >= degree:  # pseudo-remainders, by one factor
            top, below = (f * lead - f.coefficient({x: high}) * x ** (high - degree) * letter for f in (top, below))
        return c.parent()(top, below) if below else c.parent().zero()

    return mapped(S, residue)


def _scaled(f: Flat, variables: Sequence[Flat]) -> Flat:
    """The letter with coprime integers in it, and with a rational number before the variable: x + I m, not m - I x."""
    x = next(x for x in variables if f.degree(x))
    lead = f.coefficient({x: f.degree(x)}).lc()
    f = f if lead in QQ else f * ~lead
    return f * constants.integer_scale(f.coefficients())


class NotDlogError(ValueError):
    """The matrices are no sum over their letters. ``args`` has a letter and its variable, if its residue varies."""


def _on_a_line(letters: Sequence[Flat], x: Flat, others: Sequence[Flat]) -> dict[Flat, Scalar]:
    """Numbers for the ``others``, at which the letters keep their degrees in x and have no root in common."""
    for point in points(x.base_ring(), len(others), 10):
        values = dict(zip(others, point, strict=True))
        f = prod((letter.subs(values) for letter in letters), start=x.parent().one())
        if f and f.degree(x) == sum(g.degree(x) for g in letters) and f.gcd(f.derivative(x)).degree(x) == 0:
            return values
    raise AssertionError


def dlog_terms(field: Field, forms: Sequence[SparseMatrix], variables: Sequence[str]) -> list[Term]:
    """
    The forms as a sum of matrices that are free of the variables, times dlog of the letters; or a ``NotDlogError``.

    Such a residue is the same all along its letter, so it is taken where that meets one line.
    """
    flat, size = [constants.indeterminate(field.ring(), name) for name in variables], len(forms[0])
    denominators = {c.denominator() for S in forms for row in S for c in row.values()}
    factors = {f * ~f.lc() for below in denominators for f, _ in factors_of(below)}
    letters = [_scaled(f, flat) for f in factors if any(map(f.degree, flat))]
    letters.sort(key=simplest_first)
    residues: dict[Flat, SparseMatrix] = {}
    for S, x in zip(forms, flat, strict=True):
        values = _on_a_line(letters, x, [z for z in flat if z != x])
        there = mapped(S, partial(_at_values, values=values))
        for letter in (f for f in letters if f.degree(x) and f not in residues):
            residues[letter] = A = _residue(there, letter.subs(values), x)
            if any(depends_on(c, field(x)) for row in A for c in row.values()):
                raise NotDlogError(letter, x)
    terms = [Term([letter.derivative(x) for x in flat], letter, residues[letter]) for letter in letters]
    if any(summed(field, terms, k, size) != S for k, S in enumerate(forms)):
        raise NotDlogError
    return terms


def _at_values(c: Fraction, values: dict[Flat, Scalar]) -> Fraction:
    """The fraction with these numbers in it. Nothing is cancelled."""
    field = c.parent()
    return field._element_class(field, c.numerator().subs(values), c.denominator().subs(values), False, False)


def over_eps(field: Field, forms: Sequence[SparseMatrix], eps: str) -> list[SparseMatrix]:
    """The forms without their factor eps, which must be all that they have of it."""
    epsilon = constants.indeterminate(field, eps)
    rest = [mapped(S, lambda c: c / epsilon) for S in forms]
    if any(depends_on(c, epsilon) for S in rest for row in S for c in row.values()):
        raise ValueError(f"the matrix is not {eps} times one that is free of {eps}")
    return rest


def by_letters(
    field: Field, forms: Sequence[SparseMatrix], variables: Sequence[str], eps: str, taken: Collection[str] = ()
) -> tuple[Field, list[tuple[Flat, SparseMatrix]]]:
    """The field in which the letters lie, and each letter with its matrix. A new number gets no ``taken`` name."""
    rest = over_eps(field, forms, eps)
    try:
        return field, [(term.below, term.A) for term in dlog_terms(field, rest, variables)]
    except NotDlogError as error:
        place = error.args
    if not place:
        raise ValueError("the matrix is no sum of constant matrices times dlog: it is not Fuchsian, or not compatible")
    taken = {*field.variable_names(), *taken}
    larger = flat_field(constants.apart_from(_splitting_numbers(*place), taken), field.variable_names())
    forms = [mapped(S, partial(constants.convert, target=larger)) for S in forms]
    return by_letters(larger, forms, variables, eps, taken)


def _splitting_numbers(letter: Flat, x: Flat) -> Field:
    """
    Numbers over which the letter factors; or a ``ValueError`` if it factors over none.

    A smooth point lies on only one of the components of the letter's zeros. So that component is defined over the
    coordinates of the point, and if the letter does not factor over those, it does not factor at all.
    """
    ring, bottom = letter.parent(), letter.base_ring()
    z = towers.polynomials_over(bottom).gen()
    for point in points(bottom, ring.ngens(), 1):  # small numbers keep the field small
        f = letter(*(z if name == x else z.parent()(c) for name, c in zip(ring.gens(), point, strict=True)))
        if f.degree() == letter.degree(x) and f.is_squarefree():
            break
    f = min((g for g, _ in towers.factor(f)), key=lambda g: g.degree()).monic()
    larger = numbers.adjoin(bottom, numbers.complex_roots(f)[0] if bottom is QQ else _root_of(f))
    if larger is not bottom and len(letter.variables()) == 1:
        return larger
    private = flat_field(larger, [f"v{k}" for k in range(ring.ngens())]).ring()
    factors = private({key: constants.convert(c, larger) for key, c in letter.dict().items()}).factor()
    if len(factors) == 1:
        raise ValueError(f"the residue at {letter} is not constant, so there is no sum with polynomial letters")
    component = factors[0][0] * ~factors[0][0].lc()
    return constants.numbers_of(map(numbers.value, component.coefficients()), bottom)


def _root_of(f: Nested) -> Scalar:
    return numbers.roots_among(f, numbers.complex_roots(towers.norm(f).radical()))[0]

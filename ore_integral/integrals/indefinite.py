"""The antiderivative of an expression, in its own functions.

It takes a ``Term`` f and gives a ``Term`` F with F' = f. The reduction decides whether a module holds such an F. It is
asked for the module of f first, then with the ``candidates``, and then with one more power of each integral in f. Each
answer is differentiated before it is returned.

EXAMPLES::

    sage: from ore_integral import antiderivative
    sage: antiderivative("log(x)/x", "x")
    log(x)^2/2
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from ..fields import constants
from ..functions.calls import Functions
from ..functions.dfinite import Fractions, X, places_of
from ..functions.expressions import ONE, Constant, Monomial
from ..functions.special import SPECIAL
from ..functions.terms import Term
from ..reduction.normal_forms import Forms
from .candidates import Candidates


def _without_constant(g: Term) -> Term:
    """The same antiderivative, without its constant of integration."""
    algebra, x = g.algebra, g.algebra.variables[X]
    for monomial, c in g.terms.items():
        if algebra.is_free_of(algebra.of(1, monomial), X) and c.denominator().degree(x) <= 0:
            g = g - Term(algebra, algebra.of(c.numerator().coefficient({x: 0}) / c.denominator(), monomial))
    return g


def forms_of(f: Term, more: Iterable[Monomial] = ()) -> tuple[Forms, list[Monomial]]:
    """The normal forms of the module that holds f and ``more``, and the basis of that module."""
    function, basis = f.algebra.module(f.terms, more)
    field = constants.working_field(function.field.base_ring(), function.field.variable_names())
    return Forms(function.renamed(field)), basis


def in_terms(f: Term, v: Fractions, basis: Sequence[Monomial]) -> Term:
    """A vector of that module as an expression."""
    ring = f.algebra.field.ring()
    denominator = f.algebra.field(ring(v.denominator.dict()))
    return Term(f.algebra, {m: ring(c.dict()) / denominator for m, c in zip(basis, v.rows[0], strict=True) if c})


def reduced(f: Term, more: Iterable[Monomial] = ()) -> tuple[Term, Term]:
    """(g, h) with f = g' + h, where h is 0 exactly if f is a derivative in the module that also holds ``more``."""
    forms, basis = forms_of(f, more)
    g = _without_constant(in_terms(f, forms.integral(forms.f, may_leave_remainder=True), basis))
    return g, f - g.derivative()


def _with_one_more_power(f: Term, basis: Sequence[Monomial]) -> Iterator[Monomial]:
    """Each integral times the members of the basis, and times their quotients by the terms of its derivative."""
    algebra = f.algebra
    for atom in dict.fromkeys(a for m in basis for a, _ in m if not isinstance(a, Constant)):
        if atom.call and atom.call.name in SPECIAL and SPECIAL[atom.call.name].is_integral:
            for b, m in product(basis, [ONE, *atom.derivative(X)]):
                yield from algebra.product(algebra.quotient(b, m), algebra.atom(atom))


def antiderivative_of(f: Term, functions: Functions) -> Term | None:
    """``None`` if there is none, and ``NotImplementedError`` if that is open."""
    g, h = reduced(f)
    if not h:
        return g
    function, basis = f.algebra.module(f.terms)
    candidates = Candidates(functions, places_of([function.f.denominator, function.connections[X].e]))
    powers = list(_with_one_more_power(f, basis))
    for extension in [[], powers] if powers else [[]]:
        if more := extension + candidates.monomials(f.algebra.module(f.terms, extension)[1]):
            g, h = reduced(f, more)
            if not h:
                return candidates.written_out(g)
    if candidates.gap:
        raise NotImplementedError(f"no antiderivative was found, but there may be one with {candidates.gap}")
    return None

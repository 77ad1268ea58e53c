"""Sage's own rings of differential operators, with our functions as methods of their elements."""

from functools import lru_cache
from typing import Any

from .._sage import (
    AA,
    QQ,
    ZZ,
    Category,
    Field,
    Fraction,
    Module,
    Modules,
    OrePolynomialRing,
    PolynomialRing,
    QQbar,
    Ring,
    RingDerivationModule,
    RingDerivationWithoutTwist,
    Rings,
    SageElement,
    latex,
)
from ..fields.constants import current, describe
from .release import forget_categories_over


class DifferentialOperatorRings(Category):
    """A category is Sage's way to give methods to compiled elements; the module ``methods`` fills it."""

    def super_categories(self) -> list[Any]:
        return [Rings()]

    class ElementMethods:
        pass


class _Derivative(RingDerivationWithoutTwist):
    """A multiple of d/dx."""

    def __init__(self, parent: Any, factor: Fraction = 0) -> None:
        super().__init__(parent)
        self._factor = parent.domain()(factor)

    def _call_(self, f: Fraction) -> Fraction:
        return self._factor * f.derivative()

    def list(self) -> Any:
        return [self._factor]


class _Derivatives(RingDerivationModule):
    """The derivations of AA(x) or QQbar(x), which Sage does not implement."""

    Element = _Derivative

    def __init__(self, field: Field) -> None:
        self._domain = self._codomain = field
        self._defining_morphism = field.coerce_map_from(field)
        self._twist = self._base_derivation = None
        self._constants = (ZZ, False)
        Module.__init__(self, field, category=Modules(field))
        self._gens = self._basis = [self.element_class(self, 1)]
        self._dual_basis = [field.gen()]

    def _element_constructor_(self, factor: Fraction) -> Any:
        return self.element_class(self, factor)


@lru_cache(maxsize=64)
def plain_ring(field: Field, name: str, euler: bool) -> Ring:
    """The ring of operators in d/dx, or in x d/dx, over the rational functions ``field``, as a user builds it."""
    factor, (bottom, names) = field.gen() if euler else field.one(), describe(field)
    if bottom in (AA, QQbar):
        derivation = _Derivatives(field)(factor)
    else:
        derivation = field.derivation(field.gen())
        derivation = factor * derivation if euler else derivation
    ring = OrePolynomialRing(field, derivation, name)
    if len(names) > 1:  # Sage cannot pickle a derivation over parameters
        ring.__reduce_ex__ = lambda _: (operator_ring, (field, name, euler))
    if bottom is not QQ:
        forget_categories_over(field)
    return ring


@lru_cache(maxsize=64)
def own_ring(field: Field, name: str, euler: bool) -> Ring:
    """The same with our methods, which a loaded ring has too."""
    ring = plain_ring(field, name, euler)
    ring._latex_names = [(r"\theta" if euler else "D") + f"_{{{latex(field.gen())}}}"]
    ring._refine_category_(DifferentialOperatorRings())
    ring.__reduce_ex__ = lambda _: (operator_ring, (field, name, euler))
    return ring


def operator_ring(field: Field, name: str, euler: bool = False) -> Ring:
    """Rebuild a saved ring. Saved files name this function and its arguments, so they must stay as they are."""
    return own_ring(current(field), name, euler)


def is_own_operator(value: Any) -> bool:
    """Whether ``value`` belongs to one of these rings."""
    return isinstance(value, SageElement) and value.parent() in DifferentialOperatorRings()


def differential_operators(constants: Ring = QQ, name: str = "x") -> tuple[Ring, Fraction, Any]:
    """
    Return ``(ring, x, Dx)``, where ``ring`` is C(x)[Dx] as a Sage ``OrePolynomialRing``.

    Each function of this package whose first argument is an operator is a method of its elements.

    INPUT:

    - ``constants`` -- ``ZZ``, ``QQ``, a number field, ``AA``, ``QQbar``, or polynomials or rational
      functions in parameters over one of them; C is its fraction field
    - ``name`` -- the name of the variable

    EXAMPLES::

        sage: from ore_integral import differential_operators
        sage: ring, t, Dt = differential_operators(name="t")
        sage: Dt*t
        t*Dt + 1
        sage: (t*Dt + 1).integral_basis()
        [t]
    """
    if not isinstance(name, str):
        raise TypeError(f"the name of the variable must be a string, not {name!r}")
    if constants not in Rings():
        raise TypeError(f"the constants must be a ring, such as QQ, not {constants!r}")
    describe(constants)
    field = PolynomialRing(constants.fraction_field(), name).fraction_field()
    describe(field)
    ring = own_ring(field, "D" + name, False)
    return ring, field.gen(), ring.gen()

"""Values and derivatives of flat fractions, with fewer gcds than Sage's own take.

EXAMPLES::

    sage: from ore_integral.fields.parameters import parameter_field
    sage: from ore_integral.gauge.functions import derivative, value_at
    sage: x, y = parameter_field(QQ["x", "y"]).gens()
    sage: derivative(x/y, y), value_at(x/y, {"x": y, "y": x})
    ((-x)/y^2, y/x)
"""

from collections.abc import Mapping

from .._sage import QQ
from ..protocols import Fraction, Scalar


def at_integer(c: Scalar, name: Scalar, value: int) -> Scalar:
    """The rational function with an integer for one of its field's generators, in the same field."""
    if c.numerator().is_constant() and c.denominator().is_constant():
        return c
    if c.parent().ngens() == 1:
        return c.parent()(c.numerator()(QQ(value)) / c.denominator()(QQ(value)))
    images = {name.numerator(): c.parent().base_ring()(value)}
    return c.parent()(c.numerator().subs(images)) / c.denominator().subs(images)


def derivative(c: Scalar, name: Scalar) -> Fraction:
    """The derivative of a rational function by one of its field's generators."""
    top, below, z = c.numerator(), c.denominator(), name.numerator()
    below_prime = below.derivative(z)
    if not below_prime:
        return c.parent()(top.derivative(z), below)
    return c.parent()(top.derivative(z) * below - top * below_prime, below**2)


def value_at(c: Fraction, images: Mapping[str, Fraction]) -> Fraction:
    """The rational function with these values for some of its names, all at once."""
    field = c.parent()
    point = [images.get(name, generator) for name, generator in zip(field.variable_names(), field.gens(), strict=True)]
    if not (below := field(c.denominator()(*point))):
        raise ValueError("the substitution makes a denominator 0")
    return field(c.numerator()(*point)) / below

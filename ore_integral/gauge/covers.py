"""The change of variable that cures half-integer exponents.

A half-integer at a point becomes an integer on a cover that is branched there. A cover by a line can be branched over
two points, as y^2 is, or over three, as ((y^2 + 1)/(2 y))^2 is. Four points would need an elliptic curve.

It takes the points, and gives a variable with its value. Of two covers, the one with more real letters is chosen.

EXAMPLES::

    sage: from ore_integral import NoEpsilonFormError, epsilon_form
    sage: try:
    ....:     epsilon_form("{{eps/x + (1/2 + eps)/(x - 1/4)}}", "x", "eps")
    ....: except NoEpsilonFormError as error:
    ....:     print(error.substitution)
    x = (1 - y^2)/4
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from .._sage import QQ
from ..fields import constants
from ..fields.parameters import flat_field
from ..protocols import Field, Fraction, Polynomial
from .line import Line

Linear = tuple[Fraction, Fraction]  # a and b for the point a x + b = 0; infinity is 0 x + 1


def letter_of(p: Polynomial, field: Field) -> Polynomial:
    """A place as a polynomial in all the names, with coprime integers in it."""
    f = constants.convert(p, field).numerator()
    return f * constants.integer_scale(f.coefficients())


def _coefficients(letter: Polynomial, x: Polynomial, field: Field) -> list[Fraction]:
    """Those of the powers of x, from the highest."""
    return [field(letter.coefficient({x: k})) for k in range(letter.degree(x), -1, -1)]


def _ratio_at(point: Linear, top: Linear, below: Linear) -> Fraction:
    a, b = point
    return (top[1] * a - top[0] * b) / (below[1] * a - below[0] * b)


def _solved(top: Linear, below: Linear, value: Fraction) -> Fraction:
    """The x at which top/below has this value."""
    return (below[1] * value - top[1]) / (top[0] - below[0] * value)


def _sign(c: Fraction) -> int:
    """1 or -1 if that is the sign of c for all positive values of its names, and otherwise 0."""
    numbers = (c.numerator() * c.denominator()).coefficients()
    signs = {QQ(a).sign() if a in QQ else 0 for a in numbers}
    return int(signs.pop()) if len(signs) == 1 else 0


def _over_rational_points(points: Sequence[Linear], others: Sequence[Linear], y: Fraction) -> Fraction:
    if len(points) == 3:
        top, middle, below = points
        return _solved(top, below, _ratio_at(middle, top, below) * ((y**2 + 1) / (2 * y)) ** 2)
    top, below = points
    # Over another point, y^2 is the ratio there. So its letters are real if that is positive.
    sign = -1 if sum(_sign(_ratio_at(point, top, below)) for point in others) < 0 else 1
    return _solved(top, below, sign * y**2)


def _over_conjugate_points(q: Sequence[Fraction], root: Fraction | None, w: Fraction) -> Fraction:
    """u = (w + square/w)/2 is branched where u^2 = square. x = root + 1/u brings a third point to infinity."""
    a, b, c = q if root is None else (q[0] * root**2 + q[1] * root + q[2], 2 * q[0] * root + q[1], q[0])
    u = (w + (b**2 / (4 * a**2) - c / a) / w) / 2 - b / (2 * a)
    return u if root is None else root + 1 / u


def _brings_a_root(letters: Sequence[Polynomial], x: str, image: Fraction, variables: Collection[str], y: str) -> bool:
    """Whether, at this value of x, a letter has a factor in the other variables whose root is not rational."""
    field = image.parent()
    point = [
        image if name == x else generator for name, generator in zip(field.variable_names(), field.gens(), strict=True)
    ]
    for value in (field(letter(*point)) for letter in letters):
        for f, k in (value.numerator() * value.denominator()).factor():
            names = set(map(str, f.variables()))
            if k % 2 and y not in names and names.intersection(variables):
                return True
    return False


def cover(
    line: Line, points: Sequence[Polynomial | None], variables: Sequence[str], taken: Collection[str]
) -> tuple[str, Fraction] | None:
    """One of the ``variables`` and its value, over which each of the points has only double preimages."""
    finite = sorted((p for p in points if p is not None), key=lambda p: (p.degree(), p[0] != 0))
    count, name = sum(1 if p is None else p.degree() for p in points), line.ring.variable_name()
    taken = {*taken, *line.field.variable_names(), str(line.field.base_ring().gen())}
    new = next((letter for letter in "yzuv" if letter not in taken), constants.new_name("y", taken))
    field = flat_field(line.field.base_ring(), [*line.field.variable_names(), new])
    x, y = constants.indeterminate(field.ring(), name), field.gens()[-1]
    letters, infinity = [letter_of(p, field) for p in finite], (field.zero(), field.one())

    def linear(letter: Polynomial, z: Polynomial = x) -> Linear:
        a, b = _coefficients(letter, z, field)
        return a, b

    found = []
    if count <= 3 and finite and finite[-1].degree() == 2:
        root = _solved(linear(letters[0]), infinity, field.zero()) if len(finite) > 1 else None
        found.append((name, _over_conjugate_points(_coefficients(letters[-1], x, field), root, y ** (count - 1))))
    elif count <= 3 and all(p.degree() == 1 for p in finite):
        branched = [*map(linear, letters), *[infinity] * (None in points or count == 1)]
        branched += [] if finite else [(field.one(), field.zero())]
        others = [linear(letter_of(place.polynomial, field)) for place in line.places if place.polynomial.degree() == 1]
        found.append((name, _over_rational_points(branched, [p for p in [*others, infinity] if p not in branched], y)))
    for other in variables if len(letters) == 1 and (None in points) == finite[0].degree() % 2 else ():
        if letters[0].degree(z := constants.indeterminate(field.ring(), other)) == 1:  # the one root becomes y
            found.append((other, _solved(linear(letters[0], z), infinity, y**2)))
    return next((pair for pair in found if not _brings_a_root(letters, *pair, variables, new)), None)

"""Sparse linear algebra over rational functions, on rows of polynomials that are kept primitive.

A row is a dictionary from columns to polynomials, and matters only up to a factor. So it needs no denominator, and one
gcd for each row keeps it small. That is why this type stands beside ``Row``, which is dense and exact. It takes rows
one by one, and gives the first relation among them.

EXAMPLES::

    sage: from ore_integral.fields.echelon import Echelon
    sage: R.<t> = QQ[]
    sage: rows = Echelon()
    sage: rows.add({0: t, -1: R(1)})  # a negative column records which row this is
    sage: sorted(rows.add({0: t^2, -2: R(1)}).items())  # t times the first row is the second
    [(-2, -1), (-1, t)]
"""

from functools import partial

from .._sage import Polynomial, Ring, Vector
from ..runtime.forecast import Forecast
from .cleared import common_bottom, floor_divide
from .sizes import digits_in

Sparse = dict[int, Polynomial]


def _divided(f: Polynomial, g: Polynomial) -> tuple[Polynomial, Polynomial]:
    if f.parent().ngens() == 1:
        return f.quo_rem(g)
    quotient = floor_divide(f, g)  # several times as fast as Singular's division with remainder
    return quotient, f - quotient * g


def primitive(v: Sparse) -> Sparse:
    """The one multiple of ``v`` without a common factor whose last entry has the leading coefficient 1."""
    if not v:
        return v
    common, *others = sorted(v.values(), key=lambda c: c.degree())
    quotients = None
    if others and not common.is_constant():
        # One gcd nearly always finds it, and a division is cheaper than a gcd.
        common = common.gcd(sum(c * (k + 1) for k, c in enumerate(others)))
    while quotients is None and not common.is_constant():
        divided = {key: _divided(c, common) for key, c in v.items()}
        if rest := next((rest for _, rest in divided.values() if rest), None):
            common = common.gcd(rest)
        else:
            quotients = {key: c for key, (c, _) in divided.items()}
    v = quotients or v
    last = v[max(v)]
    scale = ~(last.leading_coefficient() if last.parent().ngens() == 1 else last.lc())
    return v if scale == 1 else {key: c * scale for key, c in v.items()}


def eliminated(v: Sparse, pivot: Sparse, key: int) -> Sparse:
    """The primitive combination of the two without the entry ``key``."""
    common = pivot[key].gcd(v[key])
    a, b = floor_divide(pivot[key], common), floor_divide(-v[key], common)
    result = {k: c * a for k, c in v.items() if k != key}
    for k, c in pivot.items():
        if k != key:
            result[k] = result[k] + b * c if k in result else b * c
    return primitive({k: c for k, c in result.items() if c})


def sparse(v: Vector, carried: int | None = None) -> Sparse:
    """Cleared polynomials with x^j in entry i under the key j r + i, and their denominator under ``carried``."""
    common = common_bottom(v)
    result = {} if carried is None else {carried: common}
    for i, c in enumerate(v):
        scale = common // c.bottom
        result |= {j * len(v) + i: a * scale for j, a in enumerate(c.top.list()) if a}
    return result


def dense(v: Sparse, r: int, ring: Ring, denominator: Polynomial) -> Vector:
    """The other way, into the cleared ``ring``."""
    terms: list[Sparse] = [{} for _ in range(r)]
    for key, c in v.items():
        terms[key % r][key // r] = c
    return [ring.quotient(ring.tops(entry), denominator) for entry in terms]


class Echelon:
    """Rows up to factors, by their last key. The entries with negative keys are carried along, and are never pivots."""

    def __init__(self) -> None:
        self.pivots: dict[int, Sparse] = {}

    def reduce(self, v: Sparse) -> Sparse:
        """A multiple of ``v`` plus rows, without any of their last keys."""
        v, top = dict(v), max(v, default=-1)
        forecast = Forecast(sum(k <= top for k in self.pivots), "this reduction")
        while (key := max(v.keys() & self.pivots.keys(), default=-1)) >= 0:
            pivot = self.pivots[key]
            if pivot[key].is_constant():  # the other entries need no factor, and so no gcd
                factor = v[key] * ~pivot[key].constant_coefficient()
                for k, c in pivot.items():
                    if rest := v.pop(k, 0) - factor * c:
                        v[k] = rest
            else:
                v = eliminated(v, pivot, key)
            forecast.step(partial(digits_in, v))
        return v

    def add(self, v: Sparse) -> Sparse | None:
        """Take in ``v``; or, if it depends on the rows, return what is carried in that relation."""
        while (key := max(v, default=-1)) in self.pivots:
            v = eliminated(v, self.pivots[key], key)
        if key < 0:
            return v
        self.pivots[key] = v
        return None

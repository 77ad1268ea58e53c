"""The first dependence among the derivatives by t of a normal form.

It takes the normal forms of a function f. A form is 0 exactly if its function is a derivative by x. So the first linear
relation among the forms of f, Dt f, Dt^2 f, and so on is a telescoper, and no telescoper has a lower order.

EXAMPLES::

    sage: from ore_integral.operators.integrands import read_function
    sage: from ore_integral.reduction.dependence import least_telescoper
    sage: from ore_integral.reduction.normal_forms import Forms
    sage: least_telescoper(Forms(read_function("exp(-t*x^2)", "x", "t")))  # 2 t Dt + 1, up to a number
    [1/2, t]
"""

from itertools import count

from .._sage import Polynomial
from ..fields.echelon import Echelon, Sparse, primitive
from ..runtime.limit import enforce
from ..runtime.progress import progress
from .normal_forms import DENOMINATOR, Forms


def _connection(forms: Forms, start: Sparse) -> tuple[dict[int, Sparse], Polynomial]:
    """The Gauss-Manin connection on the keys that ``start`` leads to, over one denominator."""
    rows: dict[int, Sparse] = {}
    while keys := sorted({key for v in (start, *rows.values()) for key in v} - {DENOMINATOR, *rows}):
        enforce("telescoper", len(rows) + len(keys), "the bound for the order of the telescoper")
        rows |= zip(keys, forms.derivatives(keys), strict=True)
    e = forms.ring.unit
    for v in rows.values():
        e *= v[DENOMINATOR] // e.gcd(v[DENOMINATOR])
    scales = {key: e // v.pop(DENOMINATOR) for key, v in rows.items()}
    return {key: {k: c * scales[key] for k, c in v.items()} for key, v in rows.items()}, e


def _derivative(v: Sparse, rows: dict[int, Sparse], e: Polynomial, t: Polynomial) -> Sparse:
    """The form of the derivative by t, which is v' + v ``rows``/e, in lowest terms."""
    d = v[DENOMINATOR]
    repeated = d.gcd(d_prime := d.derivative(t))
    radical = d // repeated
    shared = radical.gcd(e)
    extra, result = radical // shared, {DENOMINATOR: d * e * (radical // shared)}
    m, logarithmic = e * extra, d_prime // repeated * (e // shared)
    for key, c in v.items():
        if key != DENOMINATOR:
            result[key] = result.get(key, 0) + c.derivative(t) * m - c * logarithmic
            scaled = c * extra
            for k, entry in rows[key].items():
                result[k] = result.get(k, 0) + scaled * entry
    return primitive({key: c for key, c in result.items() if c})


def least_telescoper(forms: Forms) -> list[Polynomial]:
    """Its coefficients, which are polynomials in the parameters and t without a common factor."""
    (v,) = forms.normal(forms.f)
    (rows, e), found = _connection(forms, v), Echelon()
    for order in progress(count(), "order"):
        relation = found.add({(-1 - order if key == DENOMINATOR else key): c for key, c in v.items()})
        if relation is not None:
            by_order = primitive({-1 - key: c for key, c in relation.items()})
            return [by_order.get(k, e.parent().zero()) for k in range(order + 1)]
        v = _derivative(v, rows, e, forms.t)
    raise AssertionError

"""Series at a place of higher degree, against Sage's series over the number field."""

from random import Random

from hypothesis import given
from hypothesis import strategies as st

from ore_integral._sage import QQ
from ore_integral.local.places import LONG, Place

R = QQ["x"]
x = R.gen()


@given(st.integers(2, 4), st.integers(1, 3 * LONG), st.integers(1, 3 * LONG), st.integers(0, 999))
def test_products_and_inverses_of_short_and_long_series(degree, length, n, seed):
    random = Random(seed)
    place = Place.of(x**degree - 2 * x + QQ(2) / 3)
    over_field = place.field["t"]

    def scalar():
        return R([QQ(random.randint(-3, 3)) / random.randint(1, 2) for _ in range(random.randint(0, degree))])

    def value(series):
        return over_field([place.to_field(a) for a in series.terms])

    f = place.series([x + 1] + [scalar() for _ in range(length + LONG // 2)])
    g = place.series([scalar() for _ in range(length)])
    for precision in (n, n + 2 * LONG):
        assert value(f._mul_trunc_(g, precision)) == (value(f) * value(g)).truncate(precision)
        assert (value(f.inverse_series_trunc(precision)) * value(f)).truncate(precision) == 1

"""What we do to Sage's rings, and what we must not."""

import gc
import weakref

from sage.misc.persist import dumps, loads

from ore_integral import integral_basis, integral_closure
from ore_integral._sage import QQ, ZZ, OrePolynomialRing, latex


def test_a_ring_of_the_user_stays_as_it_is():
    field = QQ["v"].fraction_field()
    ring = OrePolynomialRing(field, field.derivation(), "d")
    L, before = field.gen() * ring.gen() + 1, str(latex(ring.gen()))
    assert integral_basis(L)[0].parent() is loads(dumps(integral_closure(L))).basis()[0].parent() is ring
    assert str(latex(ring.gen())) == before and b"ore_integral" not in dumps(L, compress=False)


def test_number_fields_of_a_batch_are_freed():
    x, fields, prime = QQ["x"].gen(), [], ZZ(1000)
    for _ in range(330):
        prime = prime.next_prime()
        basis = integral_basis([-prime / 1000, x, x**2])
        fields.append(weakref.ref(basis[0].base_ring().base_ring()))
    for _ in range(30):  # each of Sage's weak caches lets go one collection after the one before it
        gc.collect()
        if sum(field() is None for field in fields) > 30:
            break
    assert sum(field() is None for field in fields) > 30

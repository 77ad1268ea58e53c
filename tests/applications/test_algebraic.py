"""Curves."""

import pytest
from examples import (
    CURVES,
    field,
    function_field,
    x,
)

from ore_integral import (
    algebraic_integral_basis,
)
from ore_integral._sage import QQ, QQbar, QuadraticField, matrix


@pytest.fixture(autouse=True, scope="module")
def close_singular():
    """Sage's maximal_order() starts Singular. Closing it forks, which can hang once other tests have threads."""
    yield
    from sage.interfaces.quit import expect_quitall

    expect_quitall()


@pytest.mark.parametrize("text", CURVES)
def test_algebraic_basis_agrees_with_sage(text):
    M = QQ["x", "y"](text)
    basis, F = algebraic_integral_basis(M), function_field(M)
    theirs = [[c.element() for c in b.list()] for b in F.maximal_order().basis()]
    change = matrix(field, [b.padded_list(len(basis)) for b in basis]) * ~matrix(field, theirs)
    assert all(c.denominator() == 1 for c in change.list()) and change.determinant() in QQ
    for d, b in enumerate(basis):
        assert b.degree() == d and b[d].numerator().is_monic()
        assert all((q := b[j] / basis[j][j]).numerator().degree() < q.denominator().degree() for j in range(d))
    assert [str(b) for b in algebraic_integral_basis(F)] == [str(b) for b in basis]


def test_algebraic_forms_of_input():
    u, v = QQ["u", "v"].gens()
    assert str(algebraic_integral_basis(v**2 - u**3)) == "[1, 1/u*v]"
    assert str(algebraic_integral_basis(u * v - 1)) == "[1]"
    assert str(algebraic_integral_basis(u**5 * (v**2 - 2 * u**2))) == "[1, 1/u*v]"  # the constants grow
    y = field["y"].gen()
    assert algebraic_integral_basis(y**2 - 1 / x**3) == [1, x**2 * y]
    for K in (QuadraticField(-1, "i"), QQ["a"].fraction_field(), QQbar):
        t = K["t"].gen()
        w = K["t"]["w"].gen()
        assert [b.list() for b in algebraic_integral_basis(w**2 - (t - K.gen()) ** 3)] == [[1], [0, 1 / (t - K.gen())]]
    for reducible in (v**2 - u**2, (v - u) ** 2, QQbar["u", "v"](v**2 - 2 * u**2)):
        with pytest.raises(ValueError, match="reducible"):
            algebraic_integral_basis(reducible)
    with pytest.raises(ValueError, match="degree"):
        algebraic_integral_basis(u + 1)
    for bad in (x, QQ["y"].gen(), QQ["a", "b", "c"].gen(), 3):
        with pytest.raises(TypeError):
            algebraic_integral_basis(bad)

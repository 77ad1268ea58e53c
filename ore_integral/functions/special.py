"""The table of the special functions. A new one is one entry.

Each formula is a function of ``f``, of the indices and of the argument u. ``f`` has all the functions by their names,
with ``f.sqrt``, ``f.pi`` and ``f.half``. So the same formula is evaluated on expressions, on series, and in the tests
on numbers. In an expansion, ``f.O(h)`` is anything of the size of h, up to logarithms, and ``f.wave(v)`` is a
combination of exp(i v) and exp(-i v). The numbers are those of the formulas in DLMF, the NIST Digital Library of
Mathematical Functions.

EXAMPLES::

    sage: from ore_integral.functions.special import SPECIAL
    sage: SPECIAL["bessel_J"].recurrence(None, 3, QQ["u"].gen())  # u J_4 - 6 J_3 + u J_2 = 0
    (u, -6, u, 0)
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .._sage import QQ

Formula = Callable[..., Any]
HALF = QQ((1, 2))


class Special(NamedTuple):
    """
    One function F, under Sage's name.

    - ``spellings`` are the other systems' names, in lower case and without underscores; the first is SymPy's own.
    - ``derivative`` is dF/du. With the ``recurrence``, it is the function's differential equation.
    - ``recurrence`` gives (A, B, C, R) with A F(n + 1) + B F(n) + C F(n - 1) = R, for the first index n.
    - ``elementary`` has F at one or two first indices, from which the recurrence gives the other elementary cases.
    - ``values`` has F at some arguments. F is analytic on the real line but at those in ``singular``.
    - ``near`` has expansions at singular arguments, and ``at_infinity`` that for u -> +oo. At a singular argument with
      a value and no expansion, F is continuous. With ``parity`` 1 or -1, F is even or odd.
    - An ``is_entire`` function has no branch cut. With ``either_sign``, ``at_infinity`` holds for u -> -oo too.
    - An ``is_integral`` function may have one more power in an antiderivative.
    """

    spellings: str
    dlmf: str
    derivative: Formula
    indices: int = 0
    recurrence: Formula | None = None
    elementary: Mapping[Any, Any] = {}
    values: Mapping[Any, Any] = {}
    singular: Sequence[int] = ()
    near: Mapping[int, Any] = {}
    at_infinity: Formula | None = None
    parity: int = 0
    is_integral: bool = False
    is_entire: bool = False
    either_sign: bool = False


def _zero(*_: Any) -> int:
    return 0


def _one(*_: Any) -> int:
    return 1


def _integral(spellings: str, dlmf: str, derivative: Formula, **more: Any) -> Special:
    return Special(spellings, dlmf, derivative, is_integral=True, **more)


def _odd_integral(spellings: str, dlmf: str, derivative: Formula, **more: Any) -> Special:
    return _integral(spellings, dlmf, derivative, **({"values": {0: _zero}} | more), parity=-1)


def _cylinder(name: str, spellings: str, **more: Any) -> Special:
    """J, Y and Hankel's functions."""
    return Special(
        spellings,
        "10.6.1, 10.6.2, 10.7.3, 10.7.4, 10.16.1, 10.17.3",
        lambda f, n, u: n / u * getattr(f, name)(n, u) - getattr(f, name)(n + 1, u),
        indices=1,
        recurrence=lambda f, n, u: (u, -2 * n, u, 0),
        singular=[0],
        at_infinity=lambda f, n, u: f.wave(u) * f.O(u**-f.half),
        **more,
    )


def _spherical(name: str, spellings: str, first: Formula, second: Formula) -> Special:
    return Special(
        spellings,
        "10.49.3, 10.49.5, 10.51.1, 10.51.2",
        lambda f, n, u: n / u * getattr(f, name)(n, u) - getattr(f, name)(n + 1, u),
        indices=1,
        recurrence=lambda f, n, u: (u, -2 * n - 1, u, 0),
        elementary={-1: first, 0: second},
        singular=[0],
        at_infinity=lambda f, n, u: f.wave(u) * f.O(1 / u),
    )


def _regular_bessel_at_0(f: Any, n: Any, u: Any) -> Any:
    return (u / 2) ** n * (1 + f.O(u**2)) / f.gamma(n + 1)


def _singular_bessel_at_0(f: Any, n: Any, u: Any, factor: Any) -> Any:
    """K_n, and Y_n times -pi/2, for a natural n. For another n, only the sizes of the two parts."""
    if not f.is_natural(n):
        return f.O(u**n) + f.O(u**-n)
    if n == 0:
        return (-f.log(u / 2) - f.euler_gamma + f.O(u**2)) * factor
    return f.gamma(n) / 2 * (u / 2) ** -n * (1 + f.O(u**2)) * factor


def _struve(name: str, spellings: str, sign: int) -> Special:
    return Special(
        spellings,
        "11.2.1, 11.2.2, 11.4.23, 11.4.25, 11.4.27, 11.4.29",
        lambda f, n, u: getattr(f, name)(n - 1, u) - n / u * getattr(f, name)(n, u),
        indices=1,
        recurrence=lambda f, n, u: (sign * u, -2 * n, u, u * (u / 2) ** n / f.sqrt(f.pi) * f.rgamma(n + 3 * f.half)),
        singular=[0],
        near={0: lambda f, n, u: (u / 2) ** (n + 1) * (1 + f.O(u**2)) * 2 / f.sqrt(f.pi) / f.gamma(n + 3 * f.half)},
    )


def _legendre(name: str, spellings: str, **more: Any) -> Special:
    return Special(
        spellings,
        "14.10.3, 14.10.4",
        lambda f, n, u: (n + 1) * (u * getattr(f, name)(n, u) - getattr(f, name)(n + 1, u)) / (1 - u**2),
        indices=1,
        recurrence=lambda f, n, u: (n + 1, -(2 * n + 1) * u, n, 0),
        singular=[-1, 1],
        **more,
    )


def _jacobi_recurrence(f: Any, n: Any, a: Any, b: Any, u: Any) -> tuple[Any, ...]:
    s = 2 * n + a + b
    middle = (s + 1) * (s * (s + 2) * u + a**2 - b**2)
    return 2 * (n + 1) * (n + a + b + 1) * s, -middle, 2 * (n + a) * (n + b) * (s + 2), 0


def _jacobi_derivative(f: Any, n: Any, a: Any, b: Any, u: Any) -> Any:
    s = 2 * n + a + b + 2
    bracket = (a - b + s * u) * f.jacobi_P(n, a, b, u) - 2 * (n + 1) * f.jacobi_P(n + 1, a, b, u)
    return (n + a + b + 1) * bracket / (s * (1 - u**2))


def _bessel_half(factor: Formula) -> Formula:
    return lambda f, u: f.sqrt(2 / f.pi) / f.sqrt(u) * factor(f, u)


SPECIAL: dict[str, Special] = {
    "sin": Special(
        "sin",
        "4.20.1",
        lambda f, u: f.cos(u),
        values={0: _zero},
        parity=-1,
        at_infinity=lambda f, u: f.wave(u),
        is_entire=True,
        either_sign=True,
    ),
    "cos": Special(
        "cos",
        "4.20.2",
        lambda f, u: -f.sin(u),
        values={0: _one},
        parity=1,
        at_infinity=lambda f, u: f.wave(u),
        is_entire=True,
        either_sign=True,
    ),
    "sinh": Special(
        "sinh",
        "4.28.1, 4.34.1",
        lambda f, u: f.cosh(u),
        values={0: _zero},
        parity=-1,
        at_infinity=lambda f, u: (f.exp(u) - f.exp(-u)) / 2,
        is_entire=True,
        either_sign=True,
    ),
    "cosh": Special(
        "cosh",
        "4.28.2, 4.34.2",
        lambda f, u: f.sinh(u),
        values={0: _one},
        parity=1,
        at_infinity=lambda f, u: (f.exp(u) + f.exp(-u)) / 2,
        is_entire=True,
        either_sign=True,
    ),
    "log": _integral("log ln", "4.7.1", lambda f, u: 1 / u, values={1: _zero}, singular=[0]),
    "arcsin": _odd_integral(
        "asin",
        "4.24.7",
        lambda f, u: 1 / f.sqrt(1 - u**2),
        values={0: _zero, HALF: lambda f: f.pi / 6, 1: lambda f: f.pi / 2},
        singular=[-1, 1],
    ),
    "arccos": _integral(
        "acos",
        "4.24.8",
        lambda f, u: -1 / f.sqrt(1 - u**2),
        values={-1: lambda f: f.pi, 0: lambda f: f.pi / 2, 1: _zero},
        singular=[-1, 1],
    ),
    "arctan": _odd_integral(
        "atan",
        "4.24.4, 4.24.9",
        lambda f, u: 1 / (1 + u**2),
        values={0: _zero, 1: lambda f: f.pi / 4},
        at_infinity=lambda f, u: f.pi / 2 - 1 / u + f.O(u**-3),
    ),
    # Maple's arccot is pi more than the others' at a negative argument, so only what holds for both is used.
    "arccot": _integral(
        "acot",
        "4.24.12",
        lambda f, u: -1 / (1 + u**2),
        values={1: lambda f: f.pi / 4},
        singular=[0],
        at_infinity=lambda f, u: 1 / u + f.O(u**-3),
    ),
    "arcsec": _integral(
        "asec",
        "4.23.5",
        lambda f, u: 1 / (u**2 * f.sqrt(1 - u**-2)),
        values={1: _zero},
        singular=[-1, 0, 1],
        at_infinity=lambda f, u: f.pi / 2 - 1 / u + f.O(u**-3),
    ),
    "arccsc": _integral(
        "acsc",
        "4.23.4",
        lambda f, u: -1 / (u**2 * f.sqrt(1 - u**-2)),
        values={1: lambda f: f.pi / 2},
        singular=[-1, 0, 1],
        at_infinity=lambda f, u: 1 / u + f.O(u**-3),
    ),
    "arcsinh": _odd_integral(
        "asinh", "4.38.2, 4.38.9", lambda f, u: 1 / f.sqrt(1 + u**2), at_infinity=lambda f, u: f.log(2 * u) + f.O(u**-2)
    ),
    "arccosh": _integral(
        "acosh",
        "4.38.3, 4.38.10",
        lambda f, u: 1 / (f.sqrt(u - 1) * f.sqrt(u + 1)),
        values={1: _zero},
        singular=[-1, 1],
        at_infinity=lambda f, u: f.log(2 * u) + f.O(u**-2),
    ),
    "arctanh": _odd_integral(
        "atanh",
        "4.37.24, 4.38.11",
        lambda f, u: 1 / (1 - u**2),
        singular=[-1, 1],
        near={1: lambda f, u: (f.log(1 + u) - f.log(f.positive(1 - u))) / 2},
    ),
    "arccoth": _integral(
        "acoth",
        "4.38.14",
        lambda f, u: 1 / (1 - u**2),
        singular=[-1, 0, 1],
        at_infinity=lambda f, u: 1 / u + f.O(u**-3),
    ),
    "arcsech": _integral(
        "asech",
        "4.37.8",
        lambda f, u: -1 / (u**2 * f.sqrt(1 / u - 1) * f.sqrt(1 / u + 1)),
        values={1: _zero},
        singular=[-1, 0, 1],
    ),
    "arccsch": _integral(
        "acsch",
        "4.37.7",
        lambda f, u: -1 / (u**2 * f.sqrt(1 + u**-2)),
        singular=[0],
        at_infinity=lambda f, u: 1 / u + f.O(u**-3),
    ),
    "erf": _odd_integral(
        "erf",
        "7.2.1, 7.12.1",
        lambda f, u: 2 / f.sqrt(f.pi) * f.exp(-(u**2)),
        at_infinity=lambda f, u: 1 + f.exp(-(u**2)) * f.O(1 / u),
        is_entire=True,
    ),
    "erfc": _integral(
        "erfc",
        "7.2.2, 7.12.1",
        lambda f, u: -2 / f.sqrt(f.pi) * f.exp(-(u**2)),
        values={0: _one},
        at_infinity=lambda f, u: f.exp(-(u**2)) * (1 / u + f.O(u**-3)) / f.sqrt(f.pi),
        is_entire=True,
    ),
    "erfi": _odd_integral(
        "erfi",
        "7.2.5, 7.5.1",
        lambda f, u: 2 / f.sqrt(f.pi) * f.exp(u**2),
        at_infinity=lambda f, u: f.exp(u**2) * (1 / u + f.O(u**-3)) / f.sqrt(f.pi),
        is_entire=True,
    ),
    "fresnel_sin": _odd_integral(
        "fresnels",
        "7.2.8, 7.5.4",
        lambda f, u: f.sin(f.pi * u**2 / 2),
        at_infinity=lambda f, u: f.half + f.wave(f.pi * u**2 / 2) * f.O(1 / u),
        is_entire=True,
    ),
    "fresnel_cos": _odd_integral(
        "fresnelc",
        "7.2.7, 7.5.3",
        lambda f, u: f.cos(f.pi * u**2 / 2),
        at_infinity=lambda f, u: f.half + f.wave(f.pi * u**2 / 2) * f.O(1 / u),
        is_entire=True,
    ),
    "Ei": _integral(
        "Ei expintegralei",
        "6.2.5, 6.6.1, 6.12.2",
        lambda f, u: f.exp(u) / u,
        singular=[0],
        near={0: lambda f, u: f.euler_gamma + f.log(u**2) / 2 + u + f.O(u**2)},
        at_infinity=lambda f, u: f.exp(u) * (1 / u + f.O(u**-2)),
        either_sign=True,
    ),
    "sin_integral": _odd_integral(
        "Si",
        "6.2.9, 6.2.19",
        lambda f, u: f.sin(u) / u,
        at_infinity=lambda f, u: f.pi / 2 + f.wave(u) * f.O(1 / u),
        is_entire=True,
    ),
    "cos_integral": _integral(
        "Ci",
        "6.2.11, 6.2.20, 6.6.6",
        lambda f, u: f.cos(u) / u,
        singular=[0],
        near={0: lambda f, u: f.euler_gamma + f.log(u) + f.O(u**2)},
        at_infinity=lambda f, u: f.wave(u) * f.O(1 / u),
    ),
    "sinh_integral": _odd_integral("Shi", "6.2.15", lambda f, u: f.sinh(u) / u, is_entire=True),
    "cosh_integral": _integral(
        "Chi",
        "6.2.16",
        lambda f, u: f.cosh(u) / u,
        singular=[0],
        near={0: lambda f, u: f.euler_gamma + f.log(u) + f.O(u**2)},
    ),
    "exp_integral_e": _integral(
        "expint",
        "6.6.2, 8.19.5, 8.19.12, 8.19.13, 8.20.2",
        lambda f, n, u: -f.exp_integral_e(n - 1, u),
        indices=1,
        recurrence=lambda f, n, u: (n, u, 0, f.exp(-u)),
        elementary={0: lambda f, u: f.exp(-u) / u},
        singular=[0],
        near={
            0: lambda f, n, u: (
                -f.euler_gamma - f.log(u) + u + f.O(u**2) if n == 1 else 1 / (n - 1) + f.O(u) + f.O(u ** (n - 1))
            )
        },
        at_infinity=lambda f, n, u: f.exp(-u) * (1 / u + f.O(u**-2)),
    ),
    "gamma_inc": Special(
        "uppergamma",
        "8.4.5, 8.7.3, 8.8.2, 8.8.13, 8.11.2",
        lambda f, a, u: -(u ** (a - 1)) * f.exp(-u),
        indices=1,
        recurrence=lambda f, a, u: (1, -a, 0, u**a * f.exp(-u)),
        elementary={1: lambda f, u: f.exp(-u)},
        singular=[0],
        near={
            0: lambda f, a, u: -f.euler_gamma - f.log(u) + f.O(u) if a == 0 else f.gamma(a) - u**a * (1 / a + f.O(u))
        },
        at_infinity=lambda f, a, u: f.exp(-u) * u ** (a - 1) * (1 + f.O(1 / u)),
    ),
    "gamma_inc_lower": Special(
        "lowergamma",
        "8.2.3, 8.7.1, 8.8.1, 8.8.13",
        lambda f, a, u: u ** (a - 1) * f.exp(-u),
        indices=1,
        recurrence=lambda f, a, u: (1, -a, 0, -(u**a) * f.exp(-u)),
        elementary={1: lambda f, u: 1 - f.exp(-u)},
        singular=[0],
        near={0: lambda f, a, u: u**a * (1 / a + f.O(u))},
        at_infinity=lambda f, a, u: f.gamma(a) + f.exp(-u) * f.O(u ** (a - 1)),
    ),
    "polylog": Special(
        "polylog",
        "25.12.10",
        lambda f, n, u: f.polylog(n - 1, u) / u,
        indices=1,
        singular=[1],
        values={0: _zero, 1: lambda f, n: f.zeta(n), -1: lambda f, n: (2 / f.number(2) ** n - 1) * f.zeta(n)},
    ),
    "legendre_P": _legendre(
        "legendre_P", "legendre", elementary={0: _one, 1: lambda f, u: u}, near={1: lambda f, n, u: 1 + f.O(u - 1)}
    ),
    "legendre_Q": _legendre("legendre_Q", "legendreq"),
    "chebyshev_T": Special(
        "chebyshevt",
        "18.5.1, 18.9.1",
        lambda f, n, u: n * (u * f.chebyshev_T(n, u) - f.chebyshev_T(n + 1, u)) / (1 - u**2),
        indices=1,
        recurrence=lambda f, n, u: (1, -2 * u, 1, 0),
        elementary={0: _one, 1: lambda f, u: u},
        singular=[-1, 1],
        near={1: lambda f, n, u: 1 + f.O(u - 1)},
    ),
    "chebyshev_U": Special(
        "chebyshevu",
        "18.5.2, 18.9.1",
        lambda f, n, u: ((n + 2) * u * f.chebyshev_U(n, u) - (n + 1) * f.chebyshev_U(n + 1, u)) / (1 - u**2),
        indices=1,
        recurrence=lambda f, n, u: (1, -2 * u, 1, 0),
        elementary={0: _one, 1: lambda f, u: 2 * u},
        singular=[-1, 1],
        near={1: lambda f, n, u: n + 1 + f.O(u - 1)},
    ),
    "gegenbauer": Special(
        "gegenbauer gegenbauerc ultraspherical",
        "18.9.1, 18.9.8, 18.9.19",
        lambda f, n, a, u: ((n + 2 * a) * u * f.gegenbauer(n, a, u) - (n + 1) * f.gegenbauer(n + 1, a, u)) / (1 - u**2),
        indices=2,
        recurrence=lambda f, n, a, u: (n + 1, -2 * (n + a) * u, n + 2 * a - 1, 0),
        elementary={0: _one, 1: lambda f, a, u: 2 * a * u},
        singular=[-1, 1],
    ),
    "jacobi_P": Special(
        "jacobi",
        "18.9.2, 18.9.18",
        _jacobi_derivative,
        indices=3,
        recurrence=_jacobi_recurrence,
        elementary={0: _one, 1: lambda f, a, b, u: (a - b + (a + b + 2) * u) / 2},
        singular=[-1, 1],
    ),
    "gen_laguerre": Special(
        "assoc_laguerre laguerrel laguerre",
        "18.9.1, 18.9.14, 18.9.23",
        lambda f, n, a, u: ((n + 1) * f.gen_laguerre(n + 1, a, u) - (n + a + 1 - u) * f.gen_laguerre(n, a, u)) / u,
        indices=2,
        recurrence=lambda f, n, a, u: (n + 1, u - 2 * n - a - 1, n + a, 0),
        elementary={0: _one, 1: lambda f, a, u: 1 + a - u},
        singular=[0],
        near={0: lambda f, n, a, u: f.gamma(n + a + 1) / f.gamma(n + 1) / f.gamma(a + 1) + f.O(u)},
    ),
    "hermite": Special(
        "hermite hermiteh",
        "18.9.1, 18.9.26",
        lambda f, n, u: 2 * u * f.hermite(n, u) - f.hermite(n + 1, u),
        indices=1,
        recurrence=lambda f, n, u: (1, -2 * u, 2 * n, 0),
        elementary={0: _one, 1: lambda f, u: 2 * u},
        at_infinity=lambda f, n, u: f.O(u**n),
    ),
    # The argument is the parameter m, which is the square of DLMF's modulus k.
    "elliptic_kc": Special(
        "elliptic_k",
        "19.4.1, 19.6.1, 19.12.1",
        lambda f, u: (f.elliptic_ec(u) - (1 - u) * f.elliptic_kc(u)) / (2 * u * (1 - u)),
        singular=[0, 1],
        values={0: lambda f: f.pi / 2},
        near={
            0: lambda f, u: f.pi / 2 * (1 + u / 4) + f.O(u**2),
            1: lambda f, u: f.log(16 / f.positive(1 - u)) / 2 + f.O(1 - u),
        },
    ),
    "elliptic_ec": Special(
        "elliptic_e",
        "19.4.2, 19.6.1, 19.12.2",
        lambda f, u: (f.elliptic_ec(u) - f.elliptic_kc(u)) / (2 * u),
        singular=[0, 1],
        values={0: lambda f: f.pi / 2, 1: _one},
        near={0: lambda f, u: f.pi / 2 * (1 - u / 4) + f.O(u**2), 1: lambda f, u: 1 + f.O(1 - u)},
    ),
    "airy_ai": Special(
        "airyai",
        "9.2.3, 9.7.5",
        lambda f, u: f.airy_ai_prime(u),
        at_infinity=lambda f, u: f.exp(-2 * u * f.sqrt(u) / 3) * f.O(u ** (-f.half / 2)),
        is_entire=True,
    ),
    "airy_bi": Special(
        "airybi",
        "9.2.5, 9.7.7",
        lambda f, u: f.airy_bi_prime(u),
        at_infinity=lambda f, u: f.exp(2 * u * f.sqrt(u) / 3) * f.O(u ** (-f.half / 2)),
        is_entire=True,
    ),
    "airy_ai_prime": Special(
        "airyaiprime",
        "9.2.1, 9.7.6",
        lambda f, u: u * f.airy_ai(u),
        at_infinity=lambda f, u: f.exp(-2 * u * f.sqrt(u) / 3) * f.O(u ** (f.half / 2)),
        is_entire=True,
    ),
    "airy_bi_prime": Special(
        "airybiprime",
        "9.2.1, 9.7.8",
        lambda f, u: u * f.airy_bi(u),
        at_infinity=lambda f, u: f.exp(2 * u * f.sqrt(u) / 3) * f.O(u ** (f.half / 2)),
        is_entire=True,
    ),
    "bessel_J": _cylinder(
        "bessel_J",
        "besselj",
        elementary={-HALF: _bessel_half(lambda f, u: f.cos(u)), HALF: _bessel_half(lambda f, u: f.sin(u))},
        near={0: _regular_bessel_at_0},
    ),
    "bessel_Y": _cylinder(
        "bessel_Y",
        "bessely",
        elementary={-HALF: _bessel_half(lambda f, u: f.sin(u)), HALF: _bessel_half(lambda f, u: -f.cos(u))},
        near={0: lambda f, n, u: _singular_bessel_at_0(f, n, u, -2 / f.pi)},
    ),
    "hankel1": _cylinder("hankel1", "hankel1 hankelh1", near={0: lambda f, n, u: f.O(u**n) + f.O(u**-n)}),
    "hankel2": _cylinder("hankel2", "hankel2 hankelh2", near={0: lambda f, n, u: f.O(u**n) + f.O(u**-n)}),
    "bessel_I": Special(
        "besseli",
        "10.29.1, 10.29.2, 10.30.1, 10.39.1, 10.40.1",
        lambda f, n, u: n / u * f.bessel_I(n, u) + f.bessel_I(n + 1, u),
        indices=1,
        recurrence=lambda f, n, u: (u, 2 * n, -u, 0),
        elementary={-HALF: _bessel_half(lambda f, u: f.cosh(u)), HALF: _bessel_half(lambda f, u: f.sinh(u))},
        singular=[0],
        near={0: _regular_bessel_at_0},
        at_infinity=lambda f, n, u: f.exp(u) / f.sqrt(2 * f.pi * u) * (1 + f.O(1 / u)),
    ),
    "bessel_K": Special(
        "besselk",
        "10.29.1, 10.29.2, 10.30.2, 10.31.2, 10.39.2, 10.40.2",
        lambda f, n, u: n / u * f.bessel_K(n, u) - f.bessel_K(n + 1, u),
        indices=1,
        recurrence=lambda f, n, u: (u, -2 * n, -u, 0),
        elementary=dict.fromkeys([-HALF, HALF], _bessel_half(lambda f, u: f.pi / 2 * f.exp(-u))),
        singular=[0],
        near={0: lambda f, n, u: _singular_bessel_at_0(f, n, u, 1)},
        at_infinity=lambda f, n, u: f.exp(-u) * f.sqrt(f.pi / (2 * u)) * (1 + f.O(1 / u)),
    ),
    "spherical_bessel_J": _spherical("spherical_bessel_J", "jn", lambda f, u: f.cos(u) / u, lambda f, u: f.sin(u) / u),
    "spherical_bessel_Y": _spherical("spherical_bessel_Y", "yn", lambda f, u: f.sin(u) / u, lambda f, u: -f.cos(u) / u),
    "struve_H": _struve("struve_H", "struveh", 1),
    "struve_L": _struve("struve_L", "struvel", -1),
    "hypergeometric_M": Special(
        "kummerm",
        "13.2.2, 13.3.1, 13.3.17",
        lambda f, a, b, u: a * (f.hypergeometric_M(a + 1, b, u) - f.hypergeometric_M(a, b, u)) / u,
        indices=2,
        recurrence=lambda f, a, b, u: (-a, 2 * a - b + u, b - a, 0),
        elementary={-1: lambda f, b, u: 1 - u / b, 0: _one},
        singular=[0],
        near={0: lambda f, a, b, u: 1 + a / b * u + f.O(u**2)},
        at_infinity=lambda f, a, b, u: f.exp(u) * f.O(u ** (a - b)) + f.O(u**-a),
    ),
    "hypergeometric_U": Special(
        "kummeru",
        "13.2.6, 13.2.42, 13.3.7, 13.3.23",
        lambda f, a, b, u: a * ((a - b + 1) * f.hypergeometric_U(a + 1, b, u) - f.hypergeometric_U(a, b, u)) / u,
        indices=2,
        recurrence=lambda f, a, b, u: (a * (a - b + 1), b - 2 * a - u, 1, 0),
        elementary={-1: lambda f, b, u: u - b, 0: _one},
        singular=[0],
        near={0: lambda f, a, b, u: f.O(u**0) + f.O(u ** (1 - b))},
        at_infinity=lambda f, a, b, u: u**-a * (1 + f.O(1 / u)),
    ),
    "whittaker_M": Special(
        "whittakerm",
        "13.14.14, 13.15.1, 13.15.20",
        lambda f, k, m, u: ((u / 2 - k) * f.whittaker_M(k, m, u) + (f.half + m + k) * f.whittaker_M(k + 1, m, u)) / u,
        indices=2,
        recurrence=lambda f, k, m, u: (k + m + f.half, u - 2 * k, k - m - f.half, 0),
        singular=[0],
        near={0: lambda f, k, m, u: u ** (m + f.half) * (1 + f.O(u))},
        at_infinity=lambda f, k, m, u: f.exp(u / 2) * f.O(u**-k) + f.exp(-u / 2) * f.O(u**k),
    ),
    "whittaker_W": Special(
        "whittakerw",
        "13.14.21, 13.14.33, 13.15.11, 13.15.26",
        lambda f, k, m, u: ((u / 2 - k) * f.whittaker_W(k, m, u) - f.whittaker_W(k + 1, m, u)) / u,
        indices=2,
        recurrence=lambda f, k, m, u: (1, 2 * k - u, (k - m - f.half) * (k + m - f.half), 0),
        singular=[0],
        near={0: lambda f, k, m, u: f.O(u ** (f.half + m)) + f.O(u ** (f.half - m))},
        at_infinity=lambda f, k, m, u: f.exp(-u / 2) * u**k * (1 + f.O(1 / u)),
    ),
}


def _from_roots(shifts: Sequence[Any], length: int) -> list[Any]:
    """The coefficients of the product of the theta + shift."""
    result: list[Any] = [1] + [0] * length
    for a in shifts:
        result = [a * c + lower for c, lower in zip(result, [0, *result], strict=False)]
    return result


def hypergeometric_equation(upper: Sequence[Any], lower: Sequence[Any], u: Any) -> list[Any]:
    """The coefficients of theta^r F in the lower theta^k F, for theta = u d/du and F = pFq (DLMF 16.8.3)."""
    r = max(len(upper), len(lower) + 1)
    left, right = _from_roots([0, *(b - 1 for b in lower)], r), _from_roots(upper, r)
    *rest, leading = (-u * b + a for a, b in zip(left, right, strict=True))
    return [-c / leading for c in rest]

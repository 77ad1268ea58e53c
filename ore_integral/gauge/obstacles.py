"""What the exponents of the diagonal blocks say against an epsilon form.

In an epsilon form every exponent is a multiple of eps, and there is no pole at a place that depends on eps. A rational
transformation changes exponents only by integers. So it takes the blocks with their lattices, and raises a
``NoEpsilonFormError`` unless every exponent is such a multiple plus an integer.

EXAMPLES::

    sage: from ore_integral import epsilon_form
    sage: epsilon_form("{{(eps + 1/3)/x}}", "x", "eps")
    Traceback (most recent call last):
    ...
    NoEpsilonFormError: there is no epsilon form: the block of row 1 has the exponent eps + 1/3 at the place x, ...
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._sage import QQ
from ..errors import IrregularSingularityError, NoEpsilonFormError
from ..fields import towers
from ..protocols import Polynomial, Scalar
from ..runtime.progress import progress
from .blocks import block_name
from .diagonal import Block
from .line import Line

Points = list["Polynomial | None"]  # places; None is infinity


class HalfIntegersError(NoEpsilonFormError):
    """All the wrong exponents are half-integers. ``covers`` may cure them, from the ``points`` of each block's rows."""

    def __init__(self, cause: str, line: Line, points: dict[tuple[int, ...], Points]) -> None:
        super().__init__(cause, rows=next(iter(points)))
        self.line, self.points = line, points


def depends_on(c: Scalar, eps: Scalar) -> bool:
    """Whether a rational function in lowest terms holds the generator ``eps`` of its field."""
    parts = (c.numerator(), c.denominator())
    return any((f.degree() if f.parent().ngens() == 1 else f.degree(eps.numerator())) > 0 for f in parts)


def moves_with(p: Polynomial, eps: Scalar) -> bool:
    """Whether the monic polynomial depends on eps."""
    return any(depends_on(c, eps) for c in p.list())


def place_name(p: Polynomial | None) -> str:
    """A place, for a message; ``None`` is infinity."""
    return "infinity" if p is None else f"the place {p}"


def _has_multiples_of_eps(f: Polynomial, eps: Scalar) -> bool:
    """Whether each root of the monic ``f`` is eps times something that is free of eps."""
    coefficients = enumerate(reversed(f.list()))
    return not any(
        depends_on(a / eps**k, eps) for k, c in coefficients for a in towers.coordinates_over(c, eps.parent())
    )


def check_exponents(line: Line, blocks: Sequence[Block], eps: Scalar) -> None:
    """Raise if the exponents of a block prove that there is no epsilon form. Small blocks are judged first."""
    cause, half_integers = None, dict[tuple[int, ...], Points]()
    for block in progress(sorted(blocks, key=lambda block: block.size), "block", len(blocks)):
        name, rows = block_name(block.rows), block.rows
        try:
            finite = [(line.places[i].polynomial, found) for i, found in block.lattices.items()]
            local = [*finite, (None, block.at_infinity)]
        except IrregularSingularityError as error:
            where = place_name(error.place if hasattr(error.place, "degree") else None)
            raise NoEpsilonFormError(f"{name} is irregular at {where}", rows=rows) from None
        for p, found in local:
            if p is not None and moves_with(p, eps) and found.is_singular:
                raise NoEpsilonFormError(f"{name} is singular at {place_name(p)}, which depends on {eps}", rows=rows)
            for f in (f for f in found.exponents if not _has_multiples_of_eps(f, eps)):
                exponent = f"the exponent {-f[0]}" if f.degree() == 1 else f"exponents that are the roots of {f}"
                here = f"{name} has {exponent} at {place_name(p)}, which is no integer plus a multiple of {eps}"
                if not _has_multiples_of_eps(f(f.parent()([QQ((1, 2)), 1])), eps):
                    raise NoEpsilonFormError(here, rows=rows)
                cause, points = cause or here, half_integers.setdefault(tuple(rows), [])
                points += [] if p in points else [p]
    if cause:
        raise HalfIntegersError(cause, line, half_integers)


def check_splitting_type(rows: Sequence[int], tau: Sequence[int], values: Mapping[str, Scalar] | None = None) -> None:
    """Raise unless tau is 0. It is that of a block, or of the block at the ``values`` that ``monodromy`` has chosen."""
    if any(tau):
        cause = f"{block_name(rows)} has the splitting type {tuple(sorted(tau))} at infinity, which is not 0"
        if values:
            where = ", ".join(f"{name} = {c}" for name, c in values.items())
            cause += f", at {where}; an epsilon form for general values would make it 0 there"
        raise NoEpsilonFormError(cause, rows=rows)

"""The errors about the mathematics."""

from typing import Any


class IrregularSingularityError(ValueError):
    """
    The operator has an irregular singularity at ``place``, a monic polynomial or ``infinity``.

    EXAMPLES::

        sage: from ore_integral import differential_operators, integral_basis
        sage: _, x, Dx = differential_operators()
        sage: integral_basis((x - 1)^2*Dx + 1)
        Traceback (most recent call last):
        ...
        IrregularSingularityError: the operator has an irregular singularity at the place x - 1; irregular=True...
    """

    def __init__(self, place: Any) -> None:
        super().__init__(place)
        self.place = place

    def __str__(self) -> str:
        where = f"the place {self.place}" if hasattr(self.place, "degree") else "infinity"
        return f"the operator has an irregular singularity at {where}; irregular=True allows it in a basis"


class LimitExceededError(ValueError):
    """
    The work would pass the limit whose name is ``limit``; see :func:`limits`.

    EXAMPLES::

        sage: from ore_integral import LimitExceededError, parse_operator
        sage: try:
        ....:     parse_operator("Dx^100000000")
        ....: except LimitExceededError as error:
        ....:     print(error.limit)
        order
    """

    def __init__(self, limit: str, message: str) -> None:
        super().__init__(limit, message)
        self.limit = limit

    def __str__(self) -> str:
        return str(self.args[1])

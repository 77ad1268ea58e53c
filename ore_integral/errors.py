"""The errors about the mathematics."""

from collections.abc import Sequence
from typing import Any

from .advice import suggestion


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
        self.place, self._advice = place, suggestion("; {} allows it in a basis", "irregular", True)

    def __str__(self) -> str:
        where = f"the place {self.place}" if hasattr(self.place, "degree") else "infinity"
        return f"the operator has an irregular singularity at {where}{self._advice}"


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


class ReadingWarning(UserWarning):
    """
    A text was read, but its writer may have meant something else. The message names the doubt and shows the reading.

    ``warnings.simplefilter("error", ReadingWarning)`` turns every doubt into a refusal.

    EXAMPLES::

        sage: import warnings
        sage: from ore_integral import ReadingWarning, parse_operator
        sage: with warnings.catch_warnings():
        ....:     warnings.simplefilter("error", ReadingWarning)
        ....:     parse_operator("(4) x*Dx - 2")
        Traceback (most recent call last):
        ...
        ReadingWarning: (4) is taken for a factor, but may be the number of the equation, at position 1. ...
    """


class NoEpsilonFormError(ValueError):
    """
    It is proved that no rational transformation brings the system into epsilon form.

    The message names the block, the place and the cause. If the cause is half-integer exponents and a change of
    variable cures them, ``substitution`` is one, as text. Otherwise it is ``None``.

    ``rows`` is the list of the rows of the diagonal block that is at fault, or of all rows if no block is by itself.
    They are counted from 0, as Sage does; the message counts from 1. ``block`` is that part of the matrix, after any
    substitution. With a list of variables it is a list of matrices.

    EXAMPLES::

        sage: from ore_integral import NoEpsilonFormError, epsilon_form
        sage: try:
        ....:     epsilon_form("{{eps/x, 0}, {1, (1/2 + eps)/x}}", "x", "eps")
        ....: except NoEpsilonFormError as error:
        ....:     print(error.substitution, error.rows, error.block)
        x = y^2 [1] [(eps + 1/2)/x]
    """

    def __init__(
        self, cause: str, substitution: str | None = None, rows: Sequence[int] = (), block: Any = None
    ) -> None:
        super().__init__(cause, substitution)
        self.substitution, self.rows, self.block = substitution, list(rows), block
        self._advice = suggestion("; {} cures the half-integers", "substitution", substitution) if substitution else ""

    def __str__(self) -> str:
        return f"there is no epsilon form: {self.args[0]}{self._advice}"

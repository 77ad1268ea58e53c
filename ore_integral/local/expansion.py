"""An operator expanded at a regular place."""

from functools import cached_property
from itertools import islice

from .._sage import Scalar
from ..quotient.operator import Operator
from .places import Place


class Expansion:
    """
    The operator as a unit times the sum of c[k][i] t^k (t^i D^i), with t = x - alpha and c[0][r] = 1.

    The c[k] are computed when they are first needed; from k = ``length`` on they are zero.
    """

    def __init__(self, operator: Operator, place: Place, multiplicity: int) -> None:
        self.operator, self.place = operator, place
        # c[k][i] is the Taylor coefficient of l_i at k + starts[i].
        self._starts = [i + multiplicity - operator.order for i in range(operator.order + 1)]
        self.length = max(c.degree() - s for c, s in zip(operator.coefficients, self._starts, strict=True) if c) + 1
        self._known: list[list[Scalar]] = []

    def coefficients(self, count: int) -> list[list[Scalar]]:
        """c[0], c[1], ...: at least ``count`` of them, or all."""
        if len(self._known) < min(count, self.length):
            self._known = self._compute(min(max(count, 2 * len(self._known)), self.length))
        return self._known

    def _compute(self, count: int) -> list[list[Scalar]]:
        place = self.place
        columns = [
            ([place.zero] * -start + list(islice(place.taylor(c), max(start, 0), max(start + count, 0))))[:count]
            for c, start in zip(self.operator.coefficients, self._starts, strict=True)
        ]
        scale = place.inverse(columns[-1][0])
        return [[place.reduce(a * scale) for a in row] for row in zip(*columns, strict=True)]

    @cached_property
    def indicial(self) -> list[Scalar]:
        """The coefficients of the monic indicial polynomial."""
        result: list[Scalar] = []
        for i, c in reversed(list(enumerate(self.coefficients(1)[0]))):
            result = [lower - i * same for lower, same in zip([c, *result], [*result, self.place.zero], strict=True)]
        return result

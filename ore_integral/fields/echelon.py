"""Sparse linear algebra over rational functions, on rows of polynomials that are kept primitive."""

from .._sage import Polynomial

Sparse = dict[int, Polynomial]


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
        divided = {key: c.quo_rem(common) for key, c in v.items()}
        if rest := next((rest for _, rest in divided.values() if rest), None):
            common = common.gcd(rest)
        else:
            quotients = {key: c for key, (c, _) in divided.items()}
    v = quotients or v
    last = v[max(v)]
    scale = ~(last.leading_coefficient() if last.parent().ngens() == 1 else last.lc())
    return v if scale == 1 else {key: c * scale for key, c in v.items()}


class Echelon:
    """Rows up to factors, by their last key. The entries with negative keys are carried along, and are never pivots."""

    def __init__(self) -> None:
        self.pivots: dict[int, Sparse] = {}

    def _eliminate(self, v: Sparse, key: int) -> Sparse:
        pivot = self.pivots[key]
        common = pivot[key].gcd(v[key])
        a, b = pivot[key] // common, -v[key] // common
        result = {k: c * a for k, c in v.items() if k != key}
        for k, c in pivot.items():
            if k != key:
                result[k] = result[k] + b * c if k in result else b * c
        return primitive({k: c for k, c in result.items() if c})

    def reduce(self, v: Sparse) -> Sparse:
        """A multiple of ``v`` plus rows, without any of their last keys."""
        while (key := max((k for k in v if k in self.pivots), default=-1)) >= 0:
            v = self._eliminate(v, key)
        return v

    def add(self, v: Sparse) -> Sparse | None:
        """Take in ``v``; or, if it depends on the rows, return what is carried in that relation."""
        while (key := max(v, default=-1)) in self.pivots:
            v = self._eliminate(v, key)
        if key < 0:
            return v
        self.pivots[key] = v
        return None

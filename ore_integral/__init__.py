"""
Integral bases of D-finite functions, after Kauers and Koutschan (ISSAC 2015).

EXAMPLES::

    sage: from ore_integral import differential_operators
    sage: _, x, Dx = differential_operators()
    sage: (x^3*Dx^3 + x*Dx - 1).integral_basis()
    [1, x*Dx, x*Dx^2 - Dx + 1/x]
"""

from . import _startup
from ._version import __version__ as __version__

if _startup.may_start_sage():
    from ._api import *  # noqa: F403
    from ._api import __all__ as __all__
else:
    __getattr__ = _startup.public_name

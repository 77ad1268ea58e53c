"""The user's objects in and out. Nothing below knows ore_algebra, ``OrePolynomial``, SymPy or ``SR``.

It asks ``text`` to read strings, and gives an ``Operator`` with the ``Algebra`` into which results go.
"""

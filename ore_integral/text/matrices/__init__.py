"""Matrices as their authors save them. ``reading`` leads the steps.

``layouts`` rewrites the text as nested lists. ``statements`` finds the matrices in its tokens: each is one of the
``literals``, a sum of their multiples, or a list of ``equations``. ``linear`` takes such sums apart, and ``written``
holds the result. ``entries`` then gives each entry its value, with ``values`` for the rational functions.
"""

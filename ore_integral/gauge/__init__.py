"""Gauge transformations of a system Y' = M Y: Y = T Z gives Z' = S Z, with S = T^-1 (M T - T').

``blocks`` makes M block triangular. ``diagonal`` gives each diagonal block a normal basis, or ``sampling`` a large one,
and ``fuchsian`` removes the higher poles below the diagonal; ``normalising`` leads these steps, for one variable or
several. ``constant`` then takes eps out of the residues, and ``small`` shortens their numbers; ``epsilon`` leads those.
``obstacles`` and ``monodromy`` say why there is no epsilon form, and ``expansion`` solves one. Matrices are held as
``sparse`` has them.
"""

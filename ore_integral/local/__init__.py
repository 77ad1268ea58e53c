"""The work at one place: exponents, series, the thresholds of iota, and the lattice of integral elements.

Each method ends in a ``LocalLattice``. It asks ``quotient`` for the operator and ``fields`` for residue fields.
"""

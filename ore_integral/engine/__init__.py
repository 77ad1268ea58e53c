"""From an operator to its lattices and their basis.

It asks ``local`` for one ``LocalLattice`` at each place, and glues them without knowing how they were found.
"""

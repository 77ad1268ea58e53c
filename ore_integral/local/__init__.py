"""The work at one place: exponents, series solutions, and the lattice of integral elements."""

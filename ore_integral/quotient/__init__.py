"""Arithmetic in C(x)[D]/<L> and C(x)[S]/<L>, on lists of coefficients. It asks ``fields`` for gcds and factors."""

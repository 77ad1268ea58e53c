"""Exact fields of constants, and the algebra over them that Sage lacks or does slowly. It knows no operator."""

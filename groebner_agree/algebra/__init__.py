"""Exact algebra: cycle families, the eigenvector equations, Hurwitz conditions, Gröbner bases."""

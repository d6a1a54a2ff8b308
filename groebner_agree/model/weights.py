"""Exact weights."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_mat

from .errors import InputError
from .matrices import to_sympy
from .tables import as_table

if TYPE_CHECKING:
    import sympy


def exact_matrix(X: Any, what: str = "the matrix") -> fmpq_mat:
    """Any matrix, exactly."""
    return as_table(X, what).exact()


def exact_projection(W: Any, n: int) -> fmpq_mat:
    """W as an exact n × n projection."""
    X = exact_matrix(W)
    if X.nrows() != n or X.ncols() != n or X * X != X:
        raise InputError("W is not a projection of the right size.")
    return X


def average(n: int) -> sympy.ImmutableMatrix:
    """The weights of average consensus."""
    return to_sympy(fmpq_mat(n, n, [fmpq(1, n)] * (n * n)))


def projection(M: Any, N: Any = None) -> sympy.ImmutableMatrix:
    """M (NᵀM)⁻¹ Nᵀ."""
    right = exact_matrix(M)
    left = (right if N is None else exact_matrix(N)).transpose()
    return to_sympy(right * (left * right).inv() * left)

"""Exact linear algebra."""

from typing import Any

from flint import fmpq, fmpq_mat

from .errors import require
from .reading import lower_triangular


def matrix(entries: dict[tuple[int, int], fmpq], rows: int, columns: int) -> fmpq_mat:
    """The matrix with these entries and zeros elsewhere."""
    result = fmpq_mat(rows, columns)
    for place, x in entries.items():
        result[place] = x
    return result


def identity(n: int) -> fmpq_mat:
    """The n × n identity."""
    return matrix({(i, i): fmpq(1) for i in range(n)}, n, n)


def is_zero(X: fmpq_mat) -> bool:
    """Whether every entry is zero."""
    return bool(fmpq_mat(X.nrows(), X.ncols()) == X)


def pivots(X: fmpq_mat) -> list[int]:
    """The columns that are not combinations of the columns before them."""
    reduced, rank = X.rref()
    found: list[int] = []
    for j in range(X.ncols()):
        if len(found) < rank and reduced[len(found), j] != 0:
            found.append(j)
    return found


def column_basis(X: fmpq_mat) -> fmpq_mat:
    """Independent columns of X that span its image."""
    chosen = pivots(X)
    return fmpq_mat(X.nrows(), len(chosen), [X[i, j] for i in range(X.nrows()) for j in chosen])


def require_definite(S: fmpq_mat, hint: Any, what: str) -> None:
    """Refuse unless the symmetric matrix S is positive definite.

    The hint is a rounded Cholesky factor C. If S − CCᵀ is strictly diagonally dominant with a positive
    diagonal it is definite, and adding CCᵀ keeps it so.
    """
    require(S.transpose() == S, f"{what} is not symmetric")
    C = lower_triangular(hint, f"the Cholesky factor of {what}", S.nrows())
    remainder, _ = (S - C * C.transpose()).numer_denom()  # the denominator is positive
    for i, row in enumerate(remainder.tolist()):
        require(2 * row[i] > sum(map(abs, row)), f"{what} is not shown to be positive definite (row {i})")

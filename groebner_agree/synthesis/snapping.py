"""Making exact a matrix of floats that is singular only to within rounding.

The row sums of a Laplacian in floats are about 1e-17, so digit for digit it is another kind of matrix.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from ..algebra.space import ProtocolSpace
from ..model.instance import Instance
from ..model.matrices import image_basis, to_numpy
from ..model.numbers import from_float, simplest
from ..numeric.space import Array

MOVE = 1e-9  # the largest change of an entry, as a share of the largest entry in its row and column


def seeming_nullity(A: fmpq_mat) -> int:
    """The number of singular values that rounding to doubles could have made of zeros."""
    values = np.linalg.svd(to_numpy(A), compute_uv=False)
    return int((values <= 1e-13 * values[0]).sum())


def snapped_to_own_kernels(A: fmpq_mat, k: int) -> fmpq_mat | None:
    """A matrix next to A, with the same zeros, whose rank is n − k. Kernels of simple fractions are kept."""
    left, _, right = np.linalg.svd(to_numpy(A))
    M, N, none = _rational(right[-k:]), _rational(left[:, -k:].T), fmpz_mat(A.nrows(), k)
    simple = [max(map(abs, basis.entries())) < 10**5 for basis in (M, N)]
    choices = [(M, N)] * all(simple) + (
        [(M, none), (none, N)] if simple[0] >= simple[1] else [(none, N), (M, none)]
    )
    return next((near for pair in choices if (near := snapped(A, *pair)) is not None), None)


def _rational(rows: Array) -> fmpz_mat:
    """An integer basis, as columns, of a subspace next to the span of the rows."""
    from scipy.linalg import qr

    echelon = np.linalg.solve(rows[:, qr(rows, mode="r", pivoting=True)[1][: len(rows)]], rows)
    near = [[simplest(from_float(x), fmpq(1, 10**11)) for x in row] for row in echelon.tolist()]
    return image_basis(fmpq_mat(near).transpose())


def snapped(A: fmpq_mat, M: fmpz_mat, N: fmpz_mat) -> fmpq_mat | None:
    """A matrix next to A, with the same zeros, for which AM = 0 and NᵀA = 0. The diagonal moves first."""
    from scipy.linalg import qr

    n = A.nrows()
    entries = tuple((i, j) for i in range(n) for j in range(n) if A[i, j])
    space = ProtocolSpace(Instance(("",) * n, entries, fmpq_mat(n, n), M, N))
    if not (rank := len(entries) - space.dimension):
        return A
    equations = to_numpy(space.equations)
    if not np.isfinite(equations).all():
        return None
    equations /= np.maximum(np.abs(equations).max(axis=1, keepdims=True), 1)
    order = qr(equations * [1 + (i == j) for i, j in entries], mode="r", pivoting=True)[1]
    values = space.completion(sorted(order[:rank].tolist()))([A[entry] for entry in entries])
    if values is None:
        return None
    near, sizes = space.instance.matrix(values), np.abs(to_numpy(A))
    allowed = MOVE * np.maximum(sizes.max(axis=1, keepdims=True), sizes.max(axis=0))
    return near if (np.abs(to_numpy(near - A)) <= allowed).all() else None

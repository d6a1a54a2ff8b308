"""A primal-dual interior-point method for linear matrix inequalities in a member of the protocol space.

It follows the HKM direction with Mehrotra's corrector. An entry of A enters an inequality as a matrix of
rank two, so the Newton matrix is a sum of entrywise products of n × n matrices. Every iterate satisfies
the inequalities strictly; only the dual iterates are infeasible on the way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from .space import Array, FloatSpace

_ITERATIONS = 80
_STRIP = 128  # rows of the Newton matrix built at a time, which keeps the temporaries in the cache
NOISE = 1e-12  # a rate below this cannot be told from zero in floats


@dataclass(frozen=True)
class Inequality:
    """C − slope·t·I + (UᵀAV + VᵀAᵀU)/2 ⪰ 0."""

    C: Array
    slope: float
    U: Array
    V: Array


@dataclass(frozen=True)
class Iterate:
    """A member x that satisfies the inequalities with t = `value`, and a `bound` on every such t ≥ 0."""

    x: Array
    value: float
    bound: float


def contracting_member(space: FloatSpace) -> Array | None:
    """A member whose numerical abscissa on ker W is clearly negative, or None if there seems to be none.

    It stops at a tenth of the best rate. The work is about 15 Cholesky factorisations of the space's
    dimension, and the memory a few squares of the number of entries.
    """
    if space.dimension == 0 or not space.Q.size:
        return None
    best = None
    for best in iterates(space, rate_inequalities(space), 1.0):
        if best.value > max(best.bound / 10, NOISE) or best.bound < NOISE:
            break
    return best.x if best is not None and best.value > NOISE else None


def rate_inequalities(space: FloatSpace, symmetric: bool = False) -> list[Inequality]:
    """(B + Bᵀ)/2 ⪯ −t·I and ‖A‖₂ ≤ 1. `symmetric` promises that every member is."""
    Q, m = space.Q, space.Q.shape[1]
    decay = Inequality(np.zeros((m, m)), 1.0, -Q, Q)
    if symmetric:
        return [decay, Inequality(np.eye(m), 0.0, Q, Q)]
    rows = np.linalg.qr(space.M, mode="complete")[0][:, space.M.shape[1] :]  # the rows of A lie here
    return [decay, Inequality(np.eye(2 * m), 0.0, np.hstack([2 * Q, 0 * Q]), np.hstack([0 * Q, rows]))]


def factor_inequalities(space: FloatSpace, symmetric: bool = False) -> list[Inequality]:
    """‖I + B‖₂ ≤ 1 − t."""
    Q, I = space.Q, np.eye(space.Q.shape[1])
    if symmetric:
        return [Inequality(0 * I, 1.0, -Q, Q), Inequality(2 * I, 1.0, Q, Q)]
    return [Inequality(np.block([[I, I], [I, I]]), 1.0, np.hstack([2 * Q, 0 * Q]), np.hstack([0 * Q, Q]))]


def iterates(space: FloatSpace, inequalities: Sequence[Inequality], reach: float) -> Iterator[Iterate]:
    """Ever better members and bounds for the largest t, until floats can do no more.

    A = 0 with t = −1 must satisfy the inequalities strictly, and they must imply ‖A‖₂ ≤ `reach` for t ≥ 0.
    """
    program = _Program(space, inequalities)
    y = np.append(np.zeros(len(program.free)), -1.0)
    total = sum(each.slope * len(each.C) for each in inequalities)
    X = [np.eye(len(each.C)) / total for each in inequalities]
    best, idle = Iterate(program.member(y), -1.0, reach), 0
    for _ in range(_ITERATIONS):
        try:
            y, X = program.step(y, X)
        except np.linalg.LinAlgError:
            return
        # Weak duality, with what the dual equations still miss charged at the largest possible A.
        missed = program.adjoint(X) + program.goal
        bound = sum(np.vdot(each.C, x) for each, x in zip(inequalities, X, strict=True))
        bound += np.linalg.norm(missed[:-1]) * reach * np.sqrt(space.Q.shape[1]) + abs(missed[-1]) * reach
        gap = best.bound - best.value
        x, value = (program.member(y), float(y[-1])) if y[-1] > best.value else (best.x, best.value)
        best = Iterate(x, value, min(best.bound, float(bound)))
        yield best
        idle = idle + 1 if best.bound - best.value > 0.98 * gap else 0
        if idle == (4 if gap < 1e-6 else 20):
            return


class _Program:
    """The inequalities as affine maps of y, which lists the free entries and then t."""

    def __init__(self, space: FloatSpace, inequalities: Sequence[Inequality]) -> None:
        self.space, self.inequalities = space, inequalities
        self.solved = np.array(space.solved, dtype=np.intp)
        self.free = np.delete(np.arange(len(space.rows)), self.solved)
        self.T = -np.linalg.solve(space.normals[:, self.solved], space.normals[:, self.free])
        self.goal = np.append(np.zeros(len(self.free)), 1.0)
        order = np.concatenate([self.free, self.solved])
        self.i, self.j = space.rows[order], space.columns[order]
        # In a space of symmetric matrices one value may stand for two entries.
        ones = np.ones(len(order))
        mirrored = np.count_nonzero(space.matrix(ones)) > len(order)
        self.copies = ones + (self.i != self.j) * mirrored

    def member(self, y: Array) -> Array:
        x = np.empty(len(self.i))
        x[self.free], x[self.solved] = y[:-1], self.T @ y[:-1]
        return x

    def linear(self, y: Array) -> list[Array]:
        A = self.space.matrix(self.member(y))
        return [
            _symmetrised(each.U.T @ A @ each.V) - each.slope * y[-1] * np.eye(len(each.C))
            for each in self.inequalities
        ]

    def adjoint(self, X: Sequence[Array]) -> Array:
        pairs = list(zip(self.inequalities, X, strict=True))
        G = np.sum([each.U @ x @ each.V.T for each, x in pairs], axis=0)
        trace = sum(each.slope * np.trace(x) for each, x in pairs)
        return np.append(self._reduced(G[self.i, self.j] * self.copies), -trace)

    def _reduced(self, H: Array) -> Array:
        """From the entries to the free entries, along the first axis."""
        return H[: len(self.free)] + self.T.T @ H[len(self.free) :]

    def newton_matrix(self, X: Sequence[Array], Z: Sequence[Array]) -> Array:
        i, j, size = self.i, self.j, len(self.i)
        H = np.zeros((size, size))
        for each, x, z in zip(self.inequalities, X, Z, strict=True):
            xU, xV, zU, zV = x @ each.U.T, x @ each.V.T, z @ each.U.T, z @ each.V.T
            # Half of the matrix: adding the transpose gives the rest.
            uu, vv = (each.U @ xU)[:, i], (each.V @ zV)[:, j]
            vv_x, uu_z = (each.V @ xV)[:, j], (each.U @ zU)[:, i]
            uv, vu = 2 * (each.U @ xV)[:, j], (each.V @ zU)[:, i]
            for start in range(0, size, _STRIP):
                a, b = i[start : start + _STRIP], j[start : start + _STRIP]
                H[start : start + _STRIP] += uu[a] * vv[b] + vv_x[b] * uu_z[a] + uv[a] * vu[b]
        H *= self.copies / 8
        H *= self.copies[:, None]
        H = self._reduced(self._reduced(H).T)
        whole = np.empty((len(H) + 1, len(H) + 1))
        np.add(H, H.T, out=whole[:-1, :-1])
        products = [
            -each.slope * _symmetrised(x @ z) for each, x, z in zip(self.inequalities, X, Z, strict=True)
        ]
        whole[-1] = whole[:, -1] = self.adjoint(products)
        return whole

    def step(self, y: Array, X: list[Array]) -> tuple[Array, list[Array]]:
        S = [each.C + part for each, part in zip(self.inequalities, self.linear(y), strict=True)]
        S_roots, X_roots = [_inverse_root(s) for s in S], [_inverse_root(x) for x in X]
        Z = [root.T @ root for root in S_roots]
        factor = _factored(self.newton_matrix(X, Z))

        def direction(aims: list[Array]) -> tuple[Array, list[Array], list[Array], float, float]:
            dy = linalg.cho_solve(factor, self.goal + self.adjoint(aims), check_finite=False)
            dS = self.linear(dy)
            dX = [aim - x - _symmetrised(x @ ds @ z) for aim, x, ds, z in zip(aims, X, dS, Z, strict=True)]
            return dy, dS, dX, _longest_step(S_roots, dS), _longest_step(X_roots, dX)

        gap = sum(np.vdot(x, s) for x, s in zip(X, S, strict=True))
        _, dS, dX, a, b = direction([0 * x for x in X])
        a, b = min(a, 1.0), min(b, 1.0)
        left = sum(np.vdot(x + b * dx, s + a * ds) for x, dx, s, ds in zip(X, dX, S, dS, strict=True))
        mu = gap / sum(map(len, X)) * min(1.0, max(left / gap, 0.0) ** max(1.0, 3 * min(a, b) ** 2))
        caution = 0.9 + 0.09 * min(a, b)
        dy, _, dX, a, b = direction(
            [mu * z - _symmetrised(dx @ ds @ z) for dx, ds, z in zip(dX, dS, Z, strict=True)]
        )
        a, b = min(1.0, caution * a), min(1.0, caution * b)
        return y + a * dy, [x + b * dx for x, dx in zip(X, dX, strict=True)]


def _symmetrised(X: Array) -> Array:
    return (X + X.T) / 2


def _inverse_root(S: Array) -> Array:
    """The inverse of the Cholesky factor."""
    inverse: Array = linalg.lapack.dtrtri(np.linalg.cholesky(S), lower=1)[0]
    return inverse


def _factored(H: Array) -> tuple[Array, bool]:
    """The Cholesky factor. Near a degenerate optimum the diagonal needs a little help."""
    diagonal = H.diagonal().copy()
    for help_ in (0.0, 1e-14, 1e-12, 1e-10):
        np.fill_diagonal(H, diagonal * (1 + help_))
        factor, failed = linalg.lapack.dpotrf(H.T, lower=1)
        if not failed:
            return factor, True
    raise np.linalg.LinAlgError("the Newton matrix is singular")


def _longest_step(roots: Sequence[Array], changes: Sequence[Array]) -> float:
    """The largest multiple of the changes that keeps every matrix semidefinite."""
    lowest = -1e-3
    for root, change in zip(roots, changes, strict=True):
        scaled = root @ change @ root.T
        if not np.isfinite(scaled).all():
            raise np.linalg.LinAlgError("the step is not finite")
        lowest = min(lowest, linalg.eigvalsh(scaled, subset_by_index=(0, 0), check_finite=False)[0])
    return -1 / lowest

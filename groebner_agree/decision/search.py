"""The search for a protocol in floats. Whatever it finds is rounded and proved exactly."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..algebra.space import ProtocolSpace
from ..model.matrices import to_numpy
from ..numeric.bfgs import minimize
from ..numeric.space import Array, FloatSpace
from .finding import Finding
from .witness import rounded_witness

_LARGEST_BFGS = 4000  # dimensions; it stores their square


class Search:
    """The ways of searching one protocol space. They share its floats and one stream of random numbers."""

    def __init__(self, space: ProtocolSpace, seed: int) -> None:
        self.space, self.rng = space, np.random.default_rng(seed)

    @cached_property
    def floats(self) -> FloatSpace:
        """The space after the diagonal similarity, by powers of two, that brings W nearest to symmetric."""
        instance = self.space.instance
        W = to_numpy(instance.W)
        scales = np.ones(instance.n)
        for _ in range(4):
            scaled = W * scales / scales[:, None]
            rows, columns = np.linalg.norm(scaled, axis=1), np.linalg.norm(scaled, axis=0)
            scales *= np.sqrt(np.where(rows * columns > 0, rows / columns, 1.0))
        scales = 2.0 ** np.rint(np.log2(scales / np.median(scales)))
        return FloatSpace(instance, self.space.dimension, scales=scales)

    def attempt(self, way: Callable[[], Finding | None]) -> Finding | None:
        """Run one way. Numbers that floats cannot hold end it quietly."""
        if self.space.dimension == 0:
            return None
        with np.errstate(all="ignore"):
            try:
                return way()
            except (np.linalg.LinAlgError, OverflowError):
                return None

    @cached_property
    def _centre(self) -> Array:
        floats = self.floats
        return floats.project((floats.W - np.eye(len(floats.W)))[floats.rows, floats.columns])

    def projected(self) -> Finding | None:
        """The member nearest to W − I; then the same with an oscillation on the two-way links added."""
        floats = self.floats
        if found := rounded_witness(self.space, floats, self._centre):
            return found
        used = floats.matrix(np.ones(len(floats.rows)))
        skew = np.triu(used * used.T, 1)
        return rounded_witness(
            self.space, floats, self._centre + floats.project((skew - skew.T)[floats.rows, floats.columns])
        )

    def descent(self, starts: int, evaluations: int) -> Finding | None:
        """Minimise the spectral abscissa of A / ‖A‖ from several starts."""
        floats = self.floats
        if floats.dimension > _LARGEST_BFGS:
            return None
        basis = floats.basis

        def objective(z: Array) -> tuple[float, Array]:
            size = float(np.linalg.norm(z))
            value, gradient = floats.abscissa_and_gradient(basis @ z)
            return value / size, basis.T @ gradient / size - value * z / size**3

        for start in range(starts):
            z = self.rng.standard_normal(floats.dimension) / np.sqrt(floats.dimension)
            z += basis.T @ self._centre / (np.linalg.norm(self._centre) or 1.0) * (1.0, 3.0, 0.0)[start % 3]
            z, value = minimize(objective, z, evaluations, target=-0.1 / len(floats.W) ** 2)
            if value < 0 and (found := rounded_witness(self.space, floats, basis @ z)):
                return found
        return None

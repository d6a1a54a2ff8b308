"""The stages that decide over the reals, `sign` then `cells`, rationed so that the search gets its turns."""

import random
from collections.abc import Iterator
from functools import cached_property

from ..algebra.space import ProtocolSpace
from ..algebra.spectrum import Spectrum, expansion_cost
from .cells import Budget, OverBudget, cells_stage
from .coordinates import chart
from .finding import Finding
from .sign import sign_stage
from .worker import report

Block = tuple[int, ...] | None  # the agents of a strong component, or None for the whole matrix


class RealStages:
    """Each call of `round` may spend more. With no end to the rounds, the procedure is complete."""

    def __init__(self, space: ProtocolSpace, seed: int) -> None:
        self.space, self.rng = space, random.Random(seed)
        self._spectra: dict[Block, Spectrum] = {}
        self._can_be_stable: set[Block] = set()

    @cached_property
    def blocks(self) -> list[Block]:
        """The strong components of the entries that are not forced to zero, smallest first; then the whole."""
        instance = self.space.instance
        successors = [1 << i for i in range(instance.n)]
        for e, (i, j) in enumerate(instance.entries):
            if any(B[e] for B in self.space.basis):
                successors[i] |= 1 << j
        for via in range(instance.n):
            successors = [s | successors[via] if s >> via & 1 else s for s in successors]
        components: dict[int, list[int]] = {}
        for i, reached in enumerate(successors):  # agents reach the same set just when they reach each other
            components.setdefault(reached, []).append(i)
        proper = [tuple(c) for c in components.values() if len(c) < instance.n]
        return [*sorted(proper, key=len), None]

    def round(self, effort: float, charts: int) -> Iterator[Finding | None]:
        """Try each block with `charts` choices of coordinates, each of which may cost `effort`."""
        instance = self.space.instance
        equations = len(instance.entries) - self.space.dimension
        if equations**2 * self.space.dimension + self.space.dimension**3 > 100 * effort:
            return
        for block in self.blocks:
            if block in self._can_be_stable:
                continue
            if block not in self._spectra:
                agents = None if block is None else list(block)
                if expansion_cost(instance, self.space.basis, agents) > 10 * effort:
                    continue
                report("expanding the characteristic polynomial")
                self._spectra[block] = Spectrum.of(instance, self.space.basis, agents)
            yield from self._decide(block, effort, charts)

    def _decide(self, block: Block, effort: float, charts: int) -> Iterator[Finding | None]:
        spectrum = self._spectra[block]
        if not spectrum.factors:
            return
        report("looking for a sign identity")
        yield sign_stage(spectrum, int(effort))
        if sum(len(c) for p in spectrum.factors for c in p) * len(spectrum.basis) ** 2 > 10 * effort:
            return
        for attempt in range(charts):
            chosen = chart(spectrum, self.rng, noise=1 + attempt % 4 / 2)
            report(f"covering {chosen.free} dimensions with cells")
            try:
                yield cells_stage(chosen, Budget(effort), self.rng)
            except OverBudget:
                continue
            self._can_be_stable.add(block)
            return

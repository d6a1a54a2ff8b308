"""Projections that are likely to have no protocol, simplest first.

Infeasible weights often form a thin set: zeros in the bases, or sums that cancel. Bases with a few small
whole numbers fall in it far more often than generic ones do.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations

from flint import fmpq_mat

from ..model.instance import Entry
from .sampling import from_bases, random_projection

_MOST_STRUCTURED = 40


def candidates(n: int, entries: Sequence[Entry], k: int, rng: random.Random) -> Iterator[fmpq_mat]:
    """Projections of rank k, for 0 < k < n, without end. They may repeat."""
    loopless = sorted(set(range(n)) - {i for i, j in entries if i == j})
    if loopless:
        order = loopless + sorted(set(range(n)) - set(loopless))
        for moving in islice(combinations(order, n - k), _MOST_STRUCTURED):
            yield diagonal(n, set(range(n)) - set(moving))
    yield from _handovers(n, entries, k)
    yield from (W.transpose() for W in _handovers(n, [(j, i) for i, j in entries], k))
    while True:
        for share in (0.2, 0.4, 0.6, 0.8, 1.0):
            for rank in (1, rng.randint(1, k), k):
                if (W := _small(n, k, rank, share, rng)) is not None:
                    yield W
        if n <= 12:
            yield random_projection(n, k, rng, orthogonal=False)


def diagonal(n: int, kept: set[int]) -> fmpq_mat:
    """The weights by which the agents in `kept` keep their start, and the others end at 0."""
    return fmpq_mat(n, n, [int(i == j and i in kept) for i in range(n) for j in range(n)])


def _handovers(n: int, entries: Sequence[Entry], k: int) -> Iterator[fmpq_mat]:
    """Agent i ends at xᵢ + xⱼ, k − 1 others keep their start, and the rest end at 0.

    Then row j of A is minus row i, and zero in the columns of the k agents that keep a value. It is zero
    altogether if those include every agent that both hear.
    """
    heard: list[set[int]] = [set() for _ in range(n)]
    for i, j in entries:
        heard[i].add(j)
    for i, j in permutations(range(n), 2):
        kept = (heard[i] & heard[j]) | {i}
        if len(kept) <= k and j not in kept:
            kept.update([v for v in range(n) if v not in kept and v != j][: k - len(kept)])
            W = diagonal(n, kept)
            W[i, j] = 1
            yield W


def _small(n: int, k: int, rank: int, share: float, rng: random.Random) -> fmpq_mat | None:
    """k − rank agents keep their start. On the others, that share of the bases is small and not zero."""
    chosen = rng.sample(range(n), k)
    others = sorted(set(range(n)) - set(chosen[rank:]))
    M, N = fmpq_mat(n, k), fmpq_mat(n, k)
    for X in (M, N):
        for c, agent in enumerate(chosen):
            X[agent, c] = 1
            for i in others if c < rank else ():
                if i not in chosen and rng.random() < share:
                    X[i, c] = rng.choice((1, 1, -1, -1, 2))
    return from_bases(M, N)

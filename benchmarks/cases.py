"""The case files of tests/cases, and fresh problems of the same kinds."""

import json
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import sympy

import groebner_agree as ga

FOLDER = Path(__file__).parent.parent / "tests" / "cases"


@dataclass(frozen=True)
class Case:
    """A problem, with its known verdict or None."""

    name: str
    problem: ga.Problem
    expect: str | None = None


def load(name: str, folder: Path = FOLDER) -> Iterator[Case]:
    """The cases of one file."""
    for line in (folder / f"{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        n = len(case["pattern"])
        W = case.get("W") or (ga.projection(case["M"], case["N"]) if case["M"][0] else sympy.zeros(n))
        yield Case(case["id"], ga.Problem.from_pattern(case["pattern"], W), case["expect"])


def random_weights(
    rng: random.Random, n: int, k: int, size: int = 9, orthogonal: bool = False
) -> sympy.Matrix:
    """A projection from bases of non-zero integers up to `size`."""

    def basis() -> sympy.Matrix:
        return sympy.Matrix(n, k, lambda *_: rng.choice((-1, 1)) * rng.randint(1, size))

    while k:
        M = basis()
        N = M if orthogonal else basis()
        if (N.T * M).det() != 0:
            return ga.projection(M, N)
    return sympy.zeros(n)


def random_problem(rng: random.Random, n: int) -> ga.Problem:
    """A problem of rank 0 to 2 on a pattern with few entries to spare, where verdicts are hardest."""
    k = rng.randint(0, min(2, n - 1))
    order = rng.sample(range(n), n)
    entries = {(order[i], order[i - 1]) for i in range(n)}
    entries |= {(i, i) for i in range(n) if rng.random() < (0.9 if k else 0.25)}
    wanted = min(n * n, max(2 * k * (n - k), n + 1) + rng.randint(1, n))
    while len(entries) < wanted:
        entries.add((rng.randrange(n), rng.randrange(n)))
    pattern = [[int((i, j) in entries) for j in range(n)] for i in range(n)]
    return ga.Problem.from_pattern(pattern, random_weights(rng, n, k, orthogonal=rng.random() < 0.3))

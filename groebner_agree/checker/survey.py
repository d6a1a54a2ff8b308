"""Questions about a graph, as specified in docs/certificates-survey.md."""

from collections.abc import Callable
from typing import Any

from .agreement import check_proof, kind_of
from .errors import require
from .reading import fields, index, shown
from .system import Entry, read_pattern, read_system


def _read(problem: Any) -> tuple[int, list[Entry], int]:
    _, agents, pattern, k = fields(problem, "the problem", "question", "agents", "pattern", "k")
    n, entries = read_pattern(agents, pattern)
    return n, entries, index(k, "k", n + 1)


def _check_instance(problem: Any, k: int, proof: Any) -> str:
    """The verdict of the agreement proof that `proof` holds, for its own W of rank k."""
    _, W, inner = fields(proof, "the proof", "kind", "W", "proof")
    system = read_system(problem["agents"], problem["pattern"], W)
    require(system.k == k, f"W has rank {system.k}, not {k}")
    return check_proof(system, inner)


def check_arbitrary(problem: Any, proof: Any) -> tuple[str, str]:
    """Is every projection of rank k feasible?"""
    n, entries, k = _read(problem)
    kind = kind_of(proof)
    if kind == "counterexample":
        require(_check_instance(problem, k, proof) == "infeasible", "the counterexample is feasible")
        return "infeasible", f"some projection W of rank {k} has no protocol on this pattern"
    if kind == "example":
        require(k in (0, n), "one example covers every W only when k is 0 or n")
        require(_check_instance(problem, k, proof) == "feasible", "the example is infeasible")
    else:
        require(kind == "one-line", f"unknown kind of proof {shown(kind)}")
        fields(proof, "the proof", "kind")
        require(misses_one_line(n, entries, k), "the missing entries are too many, or not in one line")
    return "feasible", f"every projection W of rank {k} has a protocol on this pattern"


def misses_one_line(n: int, entries: list[Entry], k: int) -> bool:
    """Whether fewer than n − k entries are missing, all in one row or all in one column."""
    missing = {(i, j) for i in range(n) for j in range(n)} - set(entries)
    return len(missing) < n - k and min(len({i for i, _ in missing}), len({j for _, j in missing})) <= 1


QUESTIONS: dict[str, Callable[[Any, Any], tuple[str, str]]] = {"arbitrary-weights": check_arbitrary}

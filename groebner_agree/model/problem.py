"""A communication graph with its weights."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from .errors import InputError
from .instance import Entry, Instance
from .matrices import to_sympy
from .weights import exact_matrix, exact_projection

if TYPE_CHECKING:
    import networkx as nx
    import sympy


class Problem:
    """Can agents on the graph G run ẋ = Ax and end at W x(0)?"""

    def __init__(
        self,
        G: nx.Graph,
        W: Any,
        nodelist: Iterable[Hashable] | None = None,
        self_loops: Literal["all", "listed"] = "all",
    ) -> None:
        self._set(*graph_entries(G, nodelist, self_loops), W)

    @classmethod
    def from_pattern(cls, pattern: Any, W: Any) -> Problem:
        """The problem in which A[i, j] may be non-zero where pattern[i][j] is, diagonal included."""
        P = exact_matrix([list(row) if isinstance(row, str) else row for row in pattern] if isinstance(pattern, list) else pattern)
        problem = cls.__new__(cls)
        n = P.nrows()
        problem._set(tuple(range(n)), [(i, j) for i in range(n) for j in range(n) if P[i, j]], W)
        return problem

    def _set(self, agents: tuple[Hashable, ...], entries: list[Entry], W: Any) -> None:
        self._agents = agents
        self._instance = Instance.of(map(str, agents), entries, exact_projection(W, len(agents)))

    @property
    def agents(self) -> tuple[Hashable, ...]:
        """The agents, in the order of the rows of W and A."""
        return self._agents

    @property
    def n(self) -> int:
        """The number of agents."""
        return self._instance.n

    @property
    def k(self) -> int:
        """The rank of W."""
        return self._instance.k

    @property
    def W(self) -> sympy.ImmutableMatrix:
        """The weights, exactly."""
        return to_sympy(self._instance.W)

    @property
    def pattern(self) -> sympy.ImmutableMatrix:
        """1 where A may be non-zero, 0 elsewhere."""
        return to_sympy(self._instance.matrix([1] * len(self._instance.entries)))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to make the weights exact, if anything."""
        return ()


def graph_entries(
    G: nx.Graph, nodelist: Iterable[Hashable] | None = None, self_loops: str = "all"
) -> tuple[tuple[Hashable, ...], list[Entry]]:
    """The agents in order, and the entries of A that the graph allows: u → v gives (v, u)."""
    agents = tuple(G if nodelist is None else nodelist)
    position = {agent: i for i, agent in enumerate(agents)}
    entries = {(position[v], position[u]) for u in agents for v in G.adj[u]}
    if self_loops == "all":
        entries |= {(i, i) for i in range(len(agents))}
    return agents, sorted(entries)


def instance_of(problem: Problem) -> Instance:
    """The inner form of a problem."""
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not a {type(problem).__name__}. Build one with Problem(G, W).")
    return problem._instance


def with_entries(problem: Problem, entries: Iterable[Entry]) -> Problem:
    """The same agents and weights on another pattern."""
    other = Problem.__new__(Problem)
    other.__dict__.update(problem.__dict__)
    other._instance = problem._instance.with_entries(entries)
    return other


def rounding_doubt(problem: Problem) -> str | None:
    """Why a proof of infeasibility for the rounded W says nothing of the W that was meant, or None."""
    return None

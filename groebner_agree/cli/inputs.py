"""The arguments that name a graph and its weights, for every command that takes them."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import click

if TYPE_CHECKING:
    import networkx as nx

    from ..model.problem import Problem


@dataclass(frozen=True)
class GraphInput:
    """A graph with its nodes in the agents' order. `reading` says how it was read; `summary` is for --json."""

    graph: nx.Graph
    self_loops: Literal["all", "listed"]
    reading: str
    summary: dict[str, Any]


@dataclass(frozen=True)
class ProblemInput:
    """A problem. `reading` says how it was read; `summary` says the same for --json."""

    problem: Problem
    directed: bool
    reading: str
    summary: dict[str, Any]


def _graph(path: str) -> GraphInput:
    import networkx as nx

    G = nx.cycle_graph(int(path[5:])) if path.startswith("ring:") else nx.read_edgelist(path)
    return GraphInput(G, "all", f"{len(G)} agents", {"agents": len(G)})


def graph_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add GRAPH and its options. The command receives a GraphInput as its first argument."""

    @click.argument("graph")
    @functools.wraps(command)
    def wrapper(graph: str, **others: Any) -> None:
        command(_graph(graph), **others)

    return wrapper


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add GRAPH, the weights and their options. The command receives a ProblemInput first."""

    @graph_options
    @click.option("--average", is_flag=True)
    @functools.wraps(command)
    def wrapper(given: GraphInput, average: bool, **others: Any) -> None:
        from ..model import weights
        from ..model.problem import Problem

        problem = Problem(given.graph, weights.average(len(given.graph)))
        command(ProblemInput(problem, given.graph.is_directed(), given.reading, given.summary), **others)

    return wrapper

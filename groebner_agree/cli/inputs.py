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


def _graph(path: str, directed: bool) -> GraphInput:
    import networkx as nx

    from ..files.families import family, is_family

    if is_family(path):
        G = family(path, directed)
    else:
        links = [line.replace(",", " ").split()[:2] for line in open(path) if line.strip() and line[0] != "#"]
        if all(u.isdigit() and v.isdigit() for u, v in links):
            links = [(int(u), int(v)) for u, v in links]
        G = nx.DiGraph() if directed else nx.Graph()
        G.add_nodes_from(sorted({u for link in links for u in link}))
        G.add_edges_from(links)
    return GraphInput(G, "all", f"{len(G)} agents", {"agents": len(G)})


def _matrix(path: str, n: int) -> Any:
    if path.startswith("1,i"):
        return [[i**p for p in range(path.count(",") + 1)] for i in range(n)]
    return [line.replace(",", " ").split() for line in open(path) if line.strip()]


def graph_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add GRAPH and its options. The command receives a GraphInput as its first argument."""

    @click.argument("graph")
    @click.option("--directed", is_flag=True)
    @functools.wraps(command)
    def wrapper(graph: str, directed: bool, **others: Any) -> None:
        command(_graph(graph, directed), **others)

    return wrapper


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add GRAPH, the weights and their options. The command receives a ProblemInput first."""

    @graph_options
    @click.option("--average", is_flag=True)
    @click.option("--hurwitz", is_flag=True)
    @click.option("--weights", "W")
    @click.option("--span")
    @click.option("--left")
    @functools.wraps(command)
    def wrapper(given: GraphInput, average: bool, hurwitz: bool, W: Any, span: Any, left: Any, **others: Any) -> None:
        from ..model import weights
        from ..model.problem import Problem

        n = len(given.graph)
        if span:
            W = weights.projection(_matrix(span, n), left and _matrix(left, n))
        else:
            W = _matrix(W, n) if W else [[0] * n] * n if hurwitz else weights.average(n)
        problem = Problem(given.graph, W)
        command(ProblemInput(problem, given.graph.is_directed(), given.reading, given.summary), **others)

    return wrapper

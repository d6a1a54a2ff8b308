"""Arbitrary weights on every small strongly connected digraph, and the repair of a sensor network.

    python -m benchmarks.survey [--agents N] [--motes FOLDER]

FOLDER holds mote_locs.txt, the positions of the Intel Berkeley Research Lab's sensors.
"""

import argparse
import time
from collections import Counter
from itertools import permutations
from pathlib import Path

import networkx as nx

import groebner_agree as ga


def digraphs(n: int) -> list[nx.DiGraph]:
    """The strongly connected digraphs on n agents, up to isomorphism, by removing one arc at a time."""
    orders = list(permutations(range(n)))
    level, found = {tuple(permutations(range(n), 2))}, []
    while level:
        strong = [G for G in map(nx.DiGraph, sorted(level)) if len(G) == n and nx.is_strongly_connected(G)]
        found += strong
        level = {
            min(tuple(sorted((p[u], p[v]) for u, v in G.edges if (u, v) != arc)) for p in orders)
            for G in strong
            for arc in G.edges
        }
    return found


def table(most: int) -> None:
    """Print a row for each n and k. Every certificate is verified again."""
    print("| n | k | digraphs | counterexample | staircase | chains | unknown |")
    for n in range(3, most + 1):
        graphs = digraphs(n)
        for k in range(1, n):
            kinds: Counter[str] = Counter()
            for G in graphs:
                answer = ga.survey(G, k, samples=0).arbitrary
                if answer.certificate is not None and ga.verify(answer.certificate) != answer.verdict:
                    raise AssertionError(f"the certificate for {G.edges} proves another verdict")
                kinds[answer.certificate.kind if answer.certificate else "unknown"] += 1
            counts = [kinds[kind] for kind in ("counterexample", "staircase", "chains", "unknown")]
            print("|", " | ".join(map(str, [n, k, len(graphs), *counts])), "|", flush=True)


def motes(folder: Path) -> None:
    """Repair the sensors within 8 m for W onto [1, x, y], from all links and from those within 9 m."""
    G, wider = (ga.read_graph(folder / "mote_locs.txt", radius=radius) for radius in (8, 9))
    problem = ga.Problem(G, ga.projection([[1, *G.nodes[u]["pos"]] for u in G]))
    for name, candidates in (("any length", None), ("at most 9 m", wider)):
        start = time.perf_counter()
        found = ga.repair(problem, candidates=candidates, timeout=600)
        seconds = time.perf_counter() - start
        print(f"{name}: {ga.verify(found.certificate)}, {found.links}, {found.optimality}, {seconds:.0f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--agents", type=int, default=4, help="the largest n of the table (default 4)")
    parser.add_argument("--motes", type=Path, metavar="FOLDER", help="repair the sensor network instead")
    arguments = parser.parse_args()
    if arguments.motes:
        motes(arguments.motes)
    else:
        table(arguments.agents)

"""Certify the paper's regression example, then see a problem that has no protocol."""

import tempfile
from pathlib import Path

import networkx as nx

import groebner_agree as ga

n = 50
W = ga.projection([[1, i] for i in range(n)])  # the least-squares line through the agents' readings

print(f"{n} agents fit a line. Each hears its 4 nearest on a ring.")
problem = ga.Problem(nx.circulant_graph(n, [1, 2]), W)
result = ga.check(problem)
print(f"  {result}")

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "regression.json"
    result.certificate.save(path)
    print(f"  The checker reads the saved {result.certificate.kind}, and finds: {ga.verify(path, problem)}.")

print("\nThe same agents on a path.")
result = ga.check(ga.Problem(nx.path_graph(n), W))
print(f"  {result}")
print(f"  The checker reads the {result.certificate.kind} proof, and finds: {ga.verify(result.certificate)}.")

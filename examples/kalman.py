"""Constrained Kalman filtering: flow meters correct their estimates so that every junction balances.

The estimates x of an unconstrained filter break the constraints Dx = 0. With a diagonal covariance S, the
most likely flows that obey them are (I − SDᵀ(DSDᵀ)⁻¹D)x, an oblique projection. Meters talk only to the
meters that share a junction with them.
"""

import networkx as nx
import numpy as np
import sympy

import groebner_agree as ga

pipes = ["in-a", "a-b", "a-c", "b-c", "b-d", "c-d", "d-out"]
true_flows = np.array([10, 6, 4, 1, 5, 5, 10])
variances = [1, 4, 4, 1, 2, 2, 1]

D = sympy.Matrix([[int(p.endswith(f"-{j}")) - int(p.startswith(f"{j}-")) for p in pipes] for j in "abcd"])
S = sympy.diag(*variances)
W = sympy.eye(len(pipes)) - S * D.T * (D * S * D.T).inv() * D

G = nx.empty_graph(pipes)
G.add_edges_from((p, q) for p in pipes for q in pipes if set(p.split("-")) & set(q.split("-")))
fastest = ga.design(ga.Problem(G, W))
print(fastest)

estimates = true_flows + np.random.default_rng(0).normal(0, np.sqrt(variances))
run = ga.simulate(fastest, estimates, until=20 / fastest.rate)
for name, flows in (("before", estimates), ("after", run.states[-1])):
    imbalance = np.abs(np.array(D, dtype=float) @ flows).max()
    print(f"{name:>6}: flows {flows.round(2)}, largest imbalance at a junction {imbalance:.6f}")

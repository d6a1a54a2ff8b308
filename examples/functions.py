"""Several linear functions at once: each of 12 agents learns the mean of its own group, with one state each.

The groups are interleaved along a ring, and each agent hears the three nearest on either side. The example
then counts the messages against three parallel runs of consensus, here and for a line fit on sparser graphs.
"""

import networkx as nx
import numpy as np

import groebner_agree as ga

n, groups = 12, 3
membership = [[int(i % groups == g) for g in range(groups)] for i in range(n)]
problem = ga.Problem(nx.circulant_graph(n, [1, 2, 3]), ga.projection(membership))

values = np.arange(n) ** 2
fastest = ga.design_discrete(problem)
print(fastest)
print("the agents end at", ga.simulate(fastest, values, until=40).states[-1].round(6))
print("the group means are", [float(values[g::groups].mean()) for g in range(groups)])
print(ga.compare_cost(problem))

print("\nA line fit by 20 agents on a path, to 1e-6: messages per step × steps")
line = ga.projection([[1, i] for i in range(20)])
for reach in (1, 2, 4, 8, 16):
    costs = ga.compare_cost(ga.Problem(nx.power(nx.path_graph(20), reach), line))
    if costs.protocol is None:
        print(f"reach {reach:2}: {costs.verdict}, so nothing is counted")
    else:
        one, two = (f"{c.messages_per_step:3} × {c.steps:5}" for c in (costs.protocol, costs.consensus))
        print(f"reach {reach:2}: one protocol {one}, two consensus runs {two}")

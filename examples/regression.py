"""Distributed regression: 50 sensors, each talking to its four nearest, fit a line to their readings.

Usage: python regression.py [FOLDER]   (the two figures go there)
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import groebner_agree as ga

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
n = 50
H = np.array([[1, i] for i in range(n)])
truth = H @ [1, 0.1]
readings = truth + np.random.default_rng(0).normal(0, 0.8, n)

fastest = ga.design(ga.Problem(nx.circulant_graph(n, [1, 2]), ga.projection(H)))
run = ga.simulate(fastest, readings)
print(fastest)
print(run)
fit = H @ np.linalg.lstsq(H, readings)[0]
print(f"largest distance of an agent from the least-squares line: {np.abs(run.states[-1] - fit).max():.1e}")

ax = run.plot_profile()
ax.plot(truth, ":", color="black", label="true line")
ax.set(xlabel="sensor", title="Each sensor ends on the least-squares line")
ax.legend()
plt.savefig(folder / "regression-fit.png", dpi=110)

run.plot().set_title("The states settle, and not on one value")
plt.savefig(folder / "regression-states.png", dpi=110)

"""Decide, prove and design k-dimensional agreement protocols.

>>> import networkx as nx
>>> import groebner_agree as ga
>>> result = ga.check(ga.Problem(nx.path_graph(3), ga.average(3)))
>>> print(ga.verify(result.certificate))
feasible
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that `groebner-agree --help` and the checker import nothing heavy.
_HOMES = {
    "model.certificate": ["Certificate"],
    "model.errors": ["Error", "InputError", "InvalidCertificate", "VerificationIncomplete"],
    "model.problem": ["Problem"],
    "model.results": ["Result", "Verdict"],
    "model.weights": ["average", "consensus", "null_projection", "projection"],
    "algebra.symbolic": [
        "coefficients",
        "cycle_families",
        "eigenvector_equations",
        "groebner_basis",
        "hurwitz_conditions",
        "ideal",
        "protocol_space",
        "symbolic_matrix",
    ],
    "decision.checking": ["check"],
    "decision.verifying": ["verify"],
    "synthesis.continuous": ["design"],
    "synthesis.designs": ["Design", "DiscreteDesign"],
    "synthesis.discrete": ["SafeStep", "design_discrete", "safe_step"],
    "synthesis.construction": ["complete_protocol"],
    "synthesis.analysis": ["Analysis", "analyze"],
    "synthesis.simulation": ["Trajectory", "simulate"],
    "synthesis.cost": ["Cost", "CostComparison", "compare_cost"],
    "synthesis.placement": ["Placement", "place"],
    "synthesis.relations": ["SpectralRelations", "spectral_relations"],
    "topology.surveying": ["survey"],
    "topology.repairing": ["repair"],
    "topology.pruning": ["prune"],
    "topology.atlases.building": ["atlas"],
    "topology.atlases.families": ["all_graphs", "random_graphs"],
    "topology.atlases.results": ["Atlas", "AtlasRow", "open_atlas"],
    "files.graphs": ["read_graph"],
    "files.matrices": ["read_matrix"],
    "files.writers": ["write_matrix"],
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = sorted(_MODULE_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

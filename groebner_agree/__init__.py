"""Decide, prove and design k-dimensional agreement protocols.

>>> import networkx as nx
>>> import groebner_agree as ga
>>> result = ga.check(ga.Problem(nx.path_graph(3), ga.average(3)))
>>> print(ga.verify(result.certificate))
feasible
"""

import functools as _functools
import importlib as _importlib
import os as _os

__version__ = "0.1.0"


@_functools.cache
def _homes() -> dict[str, str]:
    """The module of each public name, from the lines "from MODULE import NAME as NAME" of the type stub.

    Names load on first use, so that `groebner-agree --help` and the checker import nothing heavy.
    """
    import ast

    with open(_os.path.join(_os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as stub:
        imports = [node for node in ast.parse(stub.read()).body if isinstance(node, ast.ImportFrom)]
    return {alias.name: f".{node.module}" for node in imports for alias in node.names}


def __getattr__(name: str) -> object:
    if name == "__all__":
        return sorted(_homes())
    if name not in _homes():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_importlib.import_module(_homes()[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return [*_homes(), "__version__"]

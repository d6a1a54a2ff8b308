"""Headers, counters and labels that pandas and networkx write, and that also read as data."""

import json

import networkx as nx
import numpy as np
import pytest

import groebner_agree as ga

RING = {("source", "pump"), ("pump", "tank"), ("tank", "source")}
ARCS = {(0, 1), (0, 2), (1, 2), (2, 3), (3, 0)}


def arcs(path, **options):
    return set(ga.read_graph(path, directed=True, **options).edges)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (json.dumps([{"target": v, "source": u} for u, v in sorted(RING)]), RING),
        (",source,target\n0,source,pump\n1,pump,tank\n2,tank,source\n", RING),
        ("source,target,weight\nsource,pump,1\npump,tank,2\ntank,source,3\n", RING),
        ('[{"source": "source", "target": "target"}, {"source": "target", "target": "a"}]',
         {("source", "target"), ("target", "a")}),
        ("0,1\nsource,pump\npump,tank\ntank,source\n", RING),
        ("rx,tx\npump,source\ntank,pump\nsource,tank\n", RING),
        ("0,NA,b,0.5\n2,b,c,1\n5,c,NA,2\n", {("NA", "b"), ("b", "c"), ("c", "NA")}),
        (",0,1\n0,0,1\n1,0,2\n2,1,2\n3,2,3\n4,3,0\n", ARCS),
        ("0,1\n0,2\n1,2\n2,3\n3,0\n", ARCS),
        ("0,1\n1,2\n2,3\n", {(0, 1), (1, 2), (2, 3)}),
        ("0 1 3\n1 2 1\n2 3 2\n3 4 1\n", {(0, 1), (1, 2), (2, 3), (3, 4)}),
        ("0,1,2,3\n0,.5,2,0\n0,0,3,0\n0,0,0,4\n7,0,0,0\n", ARCS),
        ("7,3\n0.0,0.5\n0.0,0.0\n", {(7, 3)}),
        ("source,a,b,sink\n0,2,0,0\n0,0,3,0\n0,0,0,4\n0,0,0,0\n",
         {("source", "a"), ("a", "b"), ("b", "sink")}),
    ],
)  # fmt: skip
def test_clear_files(save, text, expected):
    assert arcs(save(text)) == expected


@pytest.mark.parametrize(
    ("text", "links", "first"),
    [
        ("source,target\nsource,pump\npump,tank\ntank,source\n", RING, ("source", "target")),
        ("source sink\nsource a\na sink\n", {("source", "a"), ("a", "sink")}, ("source", "sink")),
        ("0,1\n1,2\n2,3\n3,1\n", {(1, 2), (2, 3), (3, 1)}, (0, 1)),
        ("0,1,2\n0,2,5\n2,1,5\n1,0,7\n2,0,7\n", {(0, 2), (2, 1), (1, 0), (2, 0)}, (0, 1)),
    ],
)
def test_a_flag_settles_a_first_row(save, text, links, first):
    with pytest.raises(ga.InputError, match="--header to skip it, or --no-header"):
        arcs(save(text))
    assert arcs(save(text), header=True) == links
    assert arcs(save(text), header=False) == links | {first}


def test_a_counter_beside_numbered_agents(save):
    text = "0,0,1\n1,0,2\n2,1,2\n3,2,3\n4,3,0\n"
    with pytest.raises(ga.InputError, match="only count the rows"):
        arcs(save(text))
    assert arcs(save("id,source,target\n" + text)) == ARCS


def test_numbers_above_a_matrix_with_loops(save):
    path = save("5,3,9,8\n2,0,1,0\n0,1,1,0\n0,0,1,0\n4,0,0,0\n")
    with pytest.raises(ga.InputError, match="pass --header"):
        arcs(path)
    assert arcs(path, header=True) == {(5, 5), (5, 9), (3, 3), (3, 9), (9, 9), (8, 5)}


def test_a_zero_weight_still_stops_the_reading(save):
    with pytest.raises(ga.InputError, match='"weight" is 0'):
        arcs(save("source,target,weight\nsource,pump,0\npump,source,1\n"))


@pytest.mark.parametrize("names", [range(5), ["New York", "b #4", "c, d", "7", "alone"]])
def test_multiline_adjacency_lists(tmp_path, names):
    G = nx.empty_graph(names, nx.DiGraph)
    G.add_edges_from((names[u], names[v], {"weight": 0.5} if u else {}) for u, v in ARCS)
    nx.write_multiline_adjlist(G, path := tmp_path / "g.adjlist")
    assert nx.to_dict_of_lists(ga.read_graph(path, directed=True)) == nx.to_dict_of_lists(G)
    path.write_bytes(b"\n".join(path.read_bytes().splitlines()[:-2]))
    with pytest.raises(ga.InputError):
        ga.read_graph(path)


@pytest.mark.parametrize(("graph", "top"), [("0 1\n1 2\n", "0,1,2"), ("3 7\n7 10\n", "10,3,7")])
def test_a_first_row_of_a_kernel(run, save, tmp_path, graph, top):
    arguments = "check", save(graph), "--kernel", save(f"{top}\n1,-1,0\n", "D.csv")
    status, printed = run(*arguments)
    assert (status, "--kernel-header" in printed) == (2, True)
    assert "k = 1" in run(*arguments, "--no-kernel-header")[1]
    run(*arguments, "--kernel-header", "--certificate", str(proof := tmp_path / "proof.json"))
    expected = ["1/2", "1/2", "0"] if top == "0,1,2" else ["1/2", "0", "1/2"]
    assert json.loads(proof.read_text())["problem"]["W"][0] == expected
    assert "k = 1" in run(*arguments[:3], f"[{top}; 1,-1,0]")[1]


def test_a_first_row_of_a_kernel_in_python(save):
    path = save("0,1,2\n1,-1,0\n")
    with pytest.raises(ga.InputError, match="header=True"):
        ga.null_projection(ga.read_matrix(path))
    assert ga.null_projection(ga.read_matrix(path, header=True)) == ga.null_projection([[1, -1, 0]])
    assert ga.null_projection(ga.read_matrix(path, header=False)).trace() == 1


class RangeIndex(list):
    pass


class Pandas:
    """A Series or a DataFrame with the default index."""

    iloc = None

    def __init__(self, values):
        self.to_numpy, self.shape = lambda: np.array(values), np.shape(values)
        self.index = RangeIndex(range(len(values)))
        self.columns = RangeIndex(range(self.shape[1]) if self.shape[1:] else ())


def test_a_default_index_names_agents_if_it_can():
    G, weights = nx.Graph([(2, 0), (0, 1)]), Pandas([1, 2, 5])
    expected = ga.consensus([5, 1, 2])
    assert expected == ga.Problem(G, ga.consensus(weights)).W
    assert expected == ga.Problem(G, Pandas([[1 / 8, 2 / 8, 5 / 8]] * 3)).W
    assert ga.consensus([1, 2, 5]) == ga.Problem(nx.path_graph("cab"), ga.consensus(weights)).W
    assert ga.consensus({"a": 1, "b": 2, "c": 5}, scale=Pandas([1, 1, 1])) == ga.consensus([1, 2, 5])
    assert ga.Problem.from_pattern(Pandas([[1, 1], [1, 1]]), ga.average(2)).agents == (0, 1)
    assert ga.simulate(ga.design(ga.Problem(G, ga.average(3))), weights).states[0].tolist() == [5, 1, 2]


def test_four_decimals_give_back_a_basis_of_small_numbers():
    W = ga.projection([[6, 7], [0, 2], [0, 4], [-2, 1], [6, 0], [4, 2]])
    problem = ga.Problem(nx.complete_graph(6), np.array(W, float).round(4))
    assert problem.W == W
    assert "may differ for the W that was meant" in problem.notes[0]


def test_advice_on_a_matrix_that_is_no_projection():
    with pytest.raises(ga.InputError, match=r"more digits, or fractions.* use projection\(M\)"):
        ga.Problem(nx.path_graph(2), [[0.61, 0.43], [0.43, 0.52]])


def test_advice_in_commands(run, tmp_path):
    assert "'[1,2,3,4]'" in run("check", "ring:4", "--span", "1,2,3,4")[1]
    simulate = "simulate", "path:2", "--average", "--protocol"
    A, P = "[-1 1; 1 -1]/2", "[1 1; 1 1]/2"
    assert "pass --discrete" in run(*simulate, P)[1]
    assert "drop --discrete" in run(*simulate, A, "--discrete")[1]
    assert "looks like" not in run(*simulate, A)[1] + run(*simulate, P, "--discrete")[1]
    ga.write_matrix(tmp_path / "A.graphml", ga.read_matrix(A))
    assert "Use CSV" in run(*simulate, str(tmp_path / "A.graphml"))[1]

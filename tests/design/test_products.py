"""Files, plots, HTML, commands and examples."""

import csv
import json
import runpy
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
from matplotlib import pyplot

import groebner_agree as ga
from groebner_agree.plotting.figures import panels, rendered

NAMES = ["=1+1", r"$\bad{$", "<b>&_é"]
PROBLEM = ga.Problem(nx.DiGraph([NAMES[:2], NAMES[1:], NAMES[::-2], NAMES[::2]]), ga.consensus([2, 3, 4]))


@pytest.fixture(scope="module")
def design():
    return ga.design(PROBLEM)


def test_other_programs_read_each_format(design, tmp_path):
    A = np.array(design.A, dtype=float)
    for extension in ("csv", "json", "mtx", "npy", "mat", "tex", "graphml"):
        ga.write_matrix(tmp_path / f"A.{extension}", design)
    header, *rows = csv.reader((tmp_path / "A.csv").read_text("utf-8").splitlines())
    assert header == ["", "'=1+1", *NAMES[1:]]
    stored, matlab = json.loads((tmp_path / "A.json").read_bytes()), scipy.io.loadmat(tmp_path / "A.mat")
    G = nx.read_graphml(tmp_path / "A.graphml")
    assert stored["agents"] == list(G) == [cell.item() for cell in matlab["agents"][:, 0]] == NAMES
    for X in (
        np.array([row[1:] for row in rows], dtype=float),
        stored["A"],
        scipy.io.mmread(tmp_path / "A.mtx").toarray(),
        np.load(tmp_path / "A.npy"),
        matlab["A"],
        nx.to_numpy_array(G).T,
    ):
        assert np.array_equal(X, A)
    assert r"\mbox{\$\textbackslash{}bad\{\$}" in (tmp_path / "A.tex").read_text("utf-8")


@pytest.mark.parametrize("extension", ["csv", "json", "mtx", "npy", "mat"])
def test_a_written_design_is_read_back_as_the_same_protocol(design, tmp_path, extension):
    path, exact = tmp_path / f"A.{extension}", extension in ("csv", "json")
    ga.write_matrix(path, design, exact=exact)
    found = ga.analyze(ga.read_matrix(path), PROBLEM)
    assert found.rate >= design.rate * (1 - 1e-5)
    assert not exact or found.matrix == design.A


def test_writing_refuses_and_leaves_nothing(tmp_path):
    for name, A, options in (
        ("A.xyz", [[1]], {}),
        ("A.npy", [[1]], {"exact": True}),
        ("A.csv", [[1]], {"agents": "ab"}),
        ("A.csv", [[10**400]], {}),
        ("A.graphml", [[1, 2]], {}),
        ("A.csv", ga.check(ga.Problem.from_pattern([[0]], [[0]])), {}),
    ):
        with pytest.raises(ga.InputError):
            ga.write_matrix(tmp_path / name, A, **options)
    assert not list(tmp_path.iterdir())


def test_every_plot_draws_with_names_as_text(design):
    trajectory, unstable = ga.simulate(design), ga.analyze([[50, 1], [0, 1]])
    blocked = ga.check(ga.Problem(nx.path_graph(NAMES), ga.projection([[1, 0], [1, 1], [1, 2]])))
    drawings = [
        design.plot,
        design.plot_spectrum,
        trajectory.plot,
        trajectory.plot_error,
        trajectory.plot_profile,
    ]
    drawings += [
        blocked.plot,
        unstable.plot,
        ga.simulate(unstable, until=99).plot,
        ga.compare_cost(PROBLEM).plot,
    ]
    figure, axes = panels(len(drawings))
    assert [draw(ax) for draw, ax in zip(drawings, axes, strict=True)] == axes
    assert rendered(figure, "svg").startswith(b"<?xml")
    assert np.array_equal(axes[3].lines[1].get_ydata(), trajectory.bound)
    assert len(axes[5].collections[-1].get_offsets()) == len(blocked.blocking) > 0
    with pytest.raises(ga.InputError, match="positions"):
        design.plot(axes[0], positions={})


def test_an_arrow_points_to_the_agent_that_hears():
    result = ga.check(ga.Problem(nx.DiGraph(["uv"]), [[1, 0], [1, 0]]))
    (arrow,) = result.plot(panels()[1][0], positions={"u": (0, 0), "v": (5, 0)}).patches
    start, *_ = arrow.get_path().vertices
    assert start[0] < 1


def test_html_escapes_names(design):
    for result in (design, ga.check(PROBLEM), ga.design_discrete(PROBLEM), ga.analyze(design.A, PROBLEM)):
        assert "&lt;b&gt;&amp;_é" in result._repr_html_()
        assert "<b>" not in result._repr_html_()


def test_design_then_verify_then_simulate(run):
    status, out, _ = run("design path:4 --average --gain 2 -o A.csv --certificate c.json --plot p.pdf --json")
    assert status == 0
    assert json.loads(out)["rate"] == pytest.approx(2 * np.tan(np.pi / 8) ** 2, rel=1e-6)
    assert Path("p.pdf").read_bytes().startswith(b"%PDF")
    assert "‖A‖₂ ≤ 2" in run("verify c.json")[1]
    Path("x.csv").write_text("8\n0\n0\n0\n")
    status, out, _ = run("simulate path:4 --average --protocol A.csv --initial x.csv -o s.csv --plot s.png")
    assert status == 0
    assert np.allclose(np.loadtxt("s.csv", delimiter=",", skiprows=1)[-1, 1:], 2, atol=0.01)
    assert run("simulate ring:4 --hurwitz --protocol A.csv --json")[0] == 1
    status, out, _ = run("simulate complete:3 --average --discrete --until 1 --json")
    assert json.loads(out)["run"]["end"] == pytest.approx(json.loads(out)["run"]["limit"])


@pytest.mark.parametrize("command", ["check", "design", "simulate"])
def test_without_a_protocol_only_the_plot_is_written(run, command):
    status, out, _ = run(f"{command} path:4 --span 1,i -o A.csv --plot p.svg")
    assert (status, Path("A.csv").exists(), Path("p.svg").exists()) == (1, False, True)
    assert "infeasible" in out


@pytest.mark.parametrize(
    "line",
    [
        "check --plot p.xyz",
        "check --exact",
        "design -o missing/A.csv",
        "design -o A.json --certificate A.json",
        "design --gain 0",
        "design --discrete --gain 2",
        "design --objective norm",
        "simulate --until -1",
        "simulate -o s.npy",
        "simulate --initial [1;2]",
    ],
)
def test_bad_options_get_one_message(run, line):
    status, _, err = run(f"{line} path:3 --average")
    assert (status, err.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("regression", "exp(-0.015715"),
        ("kalman", "junction 0.000000"),
        ("functions", "end at [31.5 41.5 53.5 31.5"),
    ],
)
def test_examples(name, expected, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / f"{name}.py"))
    pyplot.close("all")
    assert expected in capsys.readouterr().out
    assert len(list(tmp_path.glob("*.png"))) == 2 * (name == "regression")

"""The notebooks run, and what is stored in them is fit to publish."""

import re
from pathlib import Path

import nbformat
import pytest

import groebner_agree as ga
from tests.notebook_runner import execute

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LOCAL_PATH = re.compile(r"(?<![\w./])/(home|Users|root|tmp|var|opt|usr|work)/|\b[A-Z]:\\\w|site-packages")

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def complaints(notebook):
    return [out for out in outputs(notebook) if out.output_type == "error" or out.get("name") == "stderr"]


def plots(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def test_the_series_is_whole():
    assert [path.name[0] for path in NOTEBOOKS] == list("123456")


@each_notebook
def test_runs_without_complaint(path):
    fresh = execute(path)
    assert complaints(fresh) == []
    assert plots(fresh) == plots(nbformat.read(path, as_version=4))


@each_notebook
def test_is_stored_after_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert outputs(notebook)
    assert complaints(notebook) == []
    assert plots(notebook) == sum(cell.source.count("plt.show()") for cell in cells)
    assert path.stat().st_size < 250_000


@each_notebook
def test_holds_no_local_path(path):
    notebook = nbformat.read(path, as_version=4)
    for output in outputs(notebook):
        output.get("data", {}).pop("image/png", None)
    assert not LOCAL_PATH.search(nbformat.writes(notebook).replace("\\\\", "\\").replace("\\n", "\n"))


@each_notebook
def test_uses_public_names_and_live_links(path):
    text = "\n".join(cell.source for cell in nbformat.read(path, as_version=4).cells)
    assert set(re.findall(r"\bga\.(\w+)", text)) <= set(ga.__all__)
    assert not re.search(r"groebner_agree\.(?!testing)|from groebner_agree ", text)
    for target in re.findall(r"\]\(([\w./-]+)\)", text):
        assert (path.parent / target).exists(), target


def test_the_table_of_the_paper_names_public_functions():
    names = set(re.findall(r"`ga\.(\w+)", (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")))
    assert names
    assert names <= set(ga.__all__)

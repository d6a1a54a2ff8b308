"""Executes notebooks. As a script, it also stores their output: `make notebooks`."""

import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def execute(path):
    """The notebook, run from the top in an empty folder. A cell that raises stops it."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=300, record_timing=False, coalesce_streams=True).execute(cwd=folder)
    return notebook


if __name__ == "__main__":
    for name in sys.argv[1:]:
        Path(name).write_text(nbformat.writes(execute(name)) + "\n", encoding="utf-8")

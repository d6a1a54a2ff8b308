import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[1] / "samples" / "atlas"


@pytest.fixture
def sql():
    """Run a statement on a file, as any SQLite client would."""

    def run(path, statement):
        with closing(sqlite3.connect(path)) as db, db:
            return db.execute(statement).fetchall()

    return run


@pytest.fixture
def dump(sql):
    """Every row of an atlas, with every column."""
    return lambda path: sql(path, "SELECT * FROM problems LEFT JOIN answers USING (number) ORDER BY number")


@pytest.fixture
def sample(tmp_path):
    """A copy of a stored atlas."""
    return lambda name: shutil.copyfile(SAMPLES / f"{name}.sqlite", tmp_path / f"{name}.sqlite")

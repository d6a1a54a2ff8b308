import os
import shlex

import pytest
from hypothesis import HealthCheck, settings

from groebner_agree.cli.main import main

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test processes already fill the cores
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command, as one line or as arguments, in an empty folder. Gives status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main(shlex.split(arguments[0]) if len(arguments) == 1 else list(arguments))
        return end.value.code, *capsys.readouterr()

    return run

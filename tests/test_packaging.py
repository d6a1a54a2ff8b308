"""The built wheel works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_the_wheel_runs_the_demo(tmp_path):
    def python(*arguments, **environment):
        command = [sys.executable, *map(str, arguments)]
        environment = {**os.environ, **environment}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        ).stdout

    python("-m", "build", "--no-isolation", "--wheel", "--outdir", tmp_path, ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "groebner_agree/py.typed" in wheel.namelist()
        wheel.extractall(tmp_path / "site")
    site = {"PYTHONPATH": str(tmp_path / "site")}
    assert python("-c", "import groebner_agree; print(groebner_agree.__file__)", **site).startswith(
        str(tmp_path)
    )
    output = python(ROOT / "examples" / "demo.py", **site)
    assert "finds: feasible" in output
    assert "finds: infeasible" in output

import os
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def todays_library(checkout, monkeypatch):
    """Commands and kernels import this checkout, whichever one is installed."""
    monkeypatch.setenv("PYTHONPATH", str(checkout))
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")


@pytest.fixture
def released_python(released, tmp_path):
    """Runs Python on the released library, in the test's folder."""

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(released)}
        return subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )

    assert run("-c", "import thermo_core; print(thermo_core.__file__)").stdout.startswith(str(released))
    return run

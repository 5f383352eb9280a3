import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Keep every test away from the user's catalog."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CUTFAIR_DB", raising=False)


@pytest.fixture
def cli(capsys):
    """Run the command in this process; the result has returncode, stdout and stderr."""
    from cutfair.cli.main import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return subprocess.CompletedProcess(arguments, stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def cli_process():
    """Run the command as a process of its own; keywords go to `subprocess.run`."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "cutfair", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)

    return run

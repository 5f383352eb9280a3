import signal
import subprocess
import sys
from types import ModuleType, SimpleNamespace
from unittest.mock import patch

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

# A shell starts a background job with SIGINT ignored, and every child would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    """gzip writes the time into its output, which may be a parameter and so part of an id."""
    with patch("gzip.time", SimpleNamespace(time=lambda: 0)):
        return (yield)


@pytest.fixture
def no_test_modules(monkeypatch):
    """A function that calls `globals()` would otherwise count the whole suite among its inputs."""
    from cutfair.model.own.imports import users_modules

    for name in users_modules():
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))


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

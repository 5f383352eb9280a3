"""The suite and the core work however they were started or built."""

import gzip
import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]

# A gzip header with a time in it, or an object's address.
UNSTABLE = re.compile(r"x1f\\+x8b\\+x08\\+x0[08](?!\\+x00)| at 0x[0-9a-f]{6}")


def test_no_id_differs_between_processes(request):
    """pytest-xdist refuses to run if its workers collect different ids."""
    assert UNSTABLE.search(repr(gzip.compress(b"", mtime=1)))
    assert UNSTABLE.search(repr(object()))
    assert not UNSTABLE.search(repr(gzip.compress(b"", mtime=0)))
    assert [item.nodeid for item in request.session.items if UNSTABLE.search(item.nodeid)] == []


def test_ctrl_c_reaches_the_children_of_a_suite_that_started_in_the_background():
    child = "import signal; print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)"
    suite = f"import conftest, os, sys; os.execv(sys.executable, [sys.executable, '-c', {child!r}])"
    done = subprocess.run(
        [sys.executable, "-c", suite],
        cwd=Path(__file__).parent,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr) == ("True\n", "")


def run_without(build, has_avx2, *words):
    script = (
        f"import sys; sys.modules['cutfair.search._core_{build}'] = None\n"
        "from cutfair.search import _processor\n"
        f"_processor.has_avx2 = lambda: {has_avx2}\n"
        "from cutfair.cli.main import main; sys.exit(main())"
    )
    return subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)


def test_the_portable_core_stands_in_for_a_missing_avx2_build():
    done = run_without("avx2", True, "decide", "DFw", "-n", "3", "-g", "EF1")
    assert (done.returncode, done.stderr) == (0, "")


def test_an_install_that_was_carried_to_an_older_processor_says_what_to_do():
    done = run_without("portable", False, "decide", "DFw", "-n", "3", "-g", "EF1")
    assert done.returncode != 0
    assert "pip wheel" in done.stderr
    assert "Traceback" not in done.stderr


AVX2 = "flags : sse2 popcnt bmi1 avx2 bmi2"
BOTH = ["portable", "avx2"]


@pytest.mark.parametrize(
    ("command", "flags", "builds"),
    [
        ("python -m pip install .", AVX2, ["avx2"]),
        ("python /venv/bin/pip3 install -q --no-deps native/..[pictures]", AVX2, ["avx2"]),
        ("python -m pip install .", "flags : sse2 popcnt avx", ["portable"]),
        ("python -m pip wheel .", AVX2, BOTH),
        ("python -m pip wheel install .", AVX2, BOTH),
        ("python -m build .", AVX2, BOTH),
        ("uv build", AVX2, BOTH),
        ("python -m pip install --target=bundle .", AVX2, BOTH),
        ("python -m pip install --editable .", AVX2, BOTH),
        # pip keeps these wheels in its cache, which other machines may share.
        ("python -m pip install cutfair", AVX2, BOTH),
        ("python -m pip install git+https://example.org/cutfair", AVX2, BOTH),
    ],
)
def test_only_a_plain_install_from_source_leaves_a_build_out(tmp_path, command, flags, builds):
    choose_builds = runpy.run_path(str(PROJECT / "native/choose_builds.py"))["choose_builds"]
    assert choose_builds(PROJECT, tmp_path) == BOTH
    chain = {"self": ("cmake", 8), "8": ("python hooks.py build_wheel x", 7), "7": (command, 0)}
    for process, (words, parent) in chain.items():
        (tmp_path / process).mkdir()
        (tmp_path / process / "cmdline").write_text(words.replace(" ", "\0") + "\0")
        (tmp_path / process / "status").write_text(f"Name:\tx\nPPid:\t{parent}\n")
        (tmp_path / process / "cwd").symlink_to(PROJECT)
    (tmp_path / "cpuinfo").write_text(flags)
    assert choose_builds(PROJECT, tmp_path) == builds

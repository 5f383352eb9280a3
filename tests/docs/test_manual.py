import doctest
import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from docs.reference import DOCS, costs, pages

import cutfair

ROOT = DOCS.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))]


def console_steps(page):
    """Each `$ command` of the page's console blocks, with the output shown under it."""
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            yield shlex.split(command), shown


@pytest.mark.parametrize(
    "name", ["README.md", "docs/tutorial.md", "docs/results.md", "docs/browsing.md", "docs/own.md"]
)
def test_the_examples_print_what_the_manual_shows(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "80")
    steps = list(console_steps(ROOT / name))
    assert steps
    for words, shown in steps:
        if words[0] == "cat":
            Path(words[1]).write_text(shown)
            continue
        run = cli(*words[1:])
        assert run.returncode == 0, words
        assert doctest.OutputChecker().check_output(shown, run.stdout, doctest.ELLIPSIS), words


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_the_python_examples_run(name):
    text = (ROOT / name).read_text(encoding="utf-8").replace("```\n", "\n")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    )
    assert (result.failed, result.attempted > 0) == (0, True)


def test_the_reference_pages_are_those_of_the_code():
    for name, text in pages().items():
        assert (DOCS / name).read_text(encoding="utf-8") == text, "run tests/docs/reference.py"


def test_the_api_describes_each_class_once():
    classes = re.findall(r"^\*\*(\w+)\*\* has ", pages()["api.md"], re.MULTILINE)
    assert "Cell" in classes
    assert len(classes) == len(set(classes))


def test_the_costs_add_up_each_commands_runs_and_admit_a_killed_run(tmp_path):
    runs = tmp_path / "runs.tsv"
    runs.write_text(
        "command\tcpu_seconds\n"
        "cutfair search -m 9 --keep 1000\t1000.5\n"
        "cutfair search -m 10\t10.5\n"
        "# left open, given 60 s: minimality\t\\N\n"
        "cutfair prove -m 9\t\\N\n"
        "cutfair prove -m 9\t2\n"
    )
    assert costs(runs).splitlines()[2:] == [
        "| `search` | 1,011 |",
        "| `prove` | at least 2 |",
        "| **total** | at least 1,013 |",
    ]


def test_the_manual_is_short():
    references = {"api.md", "commands.md"}
    manual = [ROOT / "README.md", *(p for p in DOCS.glob("*.md") if p.name not in references)]
    words = {page.name: len(page.read_text(encoding="utf-8").split()) for page in manual}
    assert sum(words.values()) <= 20_000, words


def test_every_command_has_an_example():
    assert all("Example: cutfair" in page for page in pages()["commands.md"].split("\n## ")[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_help_loads_neither_networkx_nor_a_solver():
    command = [sys.executable, "-X", "importtime", "-m", "cutfair", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "cutfair.cli.main" in run.stderr
    assert not re.search(r"networkx|pysat|dratify|sqlite_utils|_core_", run.stderr)


@pytest.mark.parametrize("name", [name for name in cutfair.__all__ if name.islower()])
def test_a_public_function_explains_itself(name):
    function = getattr(cutfair, name)
    explained = re.findall(r"^    (\w+): ", inspect.getdoc(function), re.MULTILINE)
    assert explained == list(inspect.signature(function).parameters)
    assert all(part in function.__doc__ for part in ("Returns: ", "Raises: ", ">>> "))

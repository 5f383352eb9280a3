"""The help groups the commands by what a user wants, and gives each a whole line."""

import re
import subprocess
import sys

import click
import pytest

from cutfair.cli.main import cutfair as root

GROUPS = {(): root, ("catalog",): root.get_command(None, "catalog")}


def sections(page):
    """The lines under each heading, apart from the options."""
    found = dict(re.findall(r"^(\S.*):\n((?:  .*\n)+)", page, re.MULTILINE))
    return {heading: body.splitlines() for heading, body in found.items() if heading != "Options"}


def test_the_commands_are_grouped_by_what_a_user_wants(cli):
    first = {
        heading: lines[0].split()[0] for heading, lines in sections(cli("--help").stdout).items()
    }
    assert first == {
        "All graphs": "search",
        "One graph": "decide",
        "The paper": "confirm",
        "Your own questions": "refute",
        "Results": "catalog",
    }


@pytest.mark.parametrize("columns", [80, 120])
@pytest.mark.parametrize("words", GROUPS)
def test_each_command_has_one_whole_line_of_its_own(cli, monkeypatch, words, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    lines = [line for body in sections(cli(*words, "--help").stdout).values() for line in body]
    names, summaries = zip(*(line.split(maxsplit=1) for line in lines), strict=True)
    assert list(names) == GROUPS[words].list_commands(None)
    assert all(re.fullmatch(r"[A-Z].*\w\.", summary) for summary in summaries)
    assert len(set(summaries)) == len(summaries)
    assert max(map(len, lines)) <= 80


def test_every_command_that_is_written_is_in_the_help():
    listed = {
        group.get_command(None, name)
        for group in GROUPS.values()
        for name in group.list_commands(None)
    }
    modules = {sys.modules[command.callback.__module__] for command in listed if command.callback}
    written = {
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, click.Command)
    }
    assert {command.callback for command in written} == {command.callback for command in listed}


def test_short_help_works_whichever_context_saw_a_command_first():
    program = """
import click
from cutfair.cli.main import cutfair, main
command = cutfair.get_command(None, "decide")
command.get_params(click.Context(command))
main(["decide", "-h"])
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "-h, --help" in run.stdout

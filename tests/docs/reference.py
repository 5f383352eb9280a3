"""Writes the references and the tables of notions and of costs; a test keeps them current."""

import csv
import dataclasses
import inspect
import re
import typing
from pathlib import Path

import click

import cutfair
from cutfair.cli.main import cutfair as root
from cutfair.model.notions import NOTIONS

DOCS = Path(__file__).parents[2] / "docs"
RUNS = DOCS.parent / "src" / "cutfair" / "published" / "runs.tsv"

COMMANDS = """# Command reference

Results go to standard output; notices and progress go to standard error. `--json` prints one object
a line. Flags and JSON keys are kept in later releases. A range that is given twice adds up, so
`-n 3 -n 5` is `-n 3,5`. An option that takes one value is refused if it gets two.

Tables fit `$COLUMNS`, else the terminal, else 120 columns. A graph6 string or a command is never
broken, and a long one has a line of its own. For one line to a row, use `--json` or CSV.

| exit status | means |
| --- | --- |
| 0 | Answered. `none` is an answer. |
| 1 | A check failed. |
| 2 | Bad input or usage. |
| 3 | Unknown or incomplete. |
"""
API = """# Python API

Everything that the command does is a typed function of `cutfair`. [Definitions](definitions.md) has
the terms. These names are kept in later releases; the subpackages are internal.

- A graph is a networkx graph, a path, a graph6 string, a name, or
  [edges, a matrix or a result](input.md#graphs-in-python).
- A range is a number, an iterable or text such as `"4-9"`. numpy's numbers count as numbers.
- A result is a dataclass. Each is described once, under the first function that returns it.

| error, a subclass of `CutfairError` | means |
| --- | --- |
| `InputError` | An argument is wrong, in value or in type, or is past a limit. |
| `CheckError` | A check failed: engines disagree, or an allocation or a proof is wrong. |
| `IncompleteError` | The work stopped before it had an answer. |
| `FunctionError` | A [function of your own](own.md#what-stops-a-run) failed. |
"""


def _help_pages(command, parent=None):
    context = click.Context(
        command, parent, command.name, terminal_width=96, **command.context_settings
    )
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from _help_pages(command.get_command(context, name), context)
    else:
        yield f"\n## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"


def _entry(name, described):
    """`described` maps each class that is already printed to the function that it stands under."""
    function = getattr(cutfair, name)
    signature = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()
    ]
    call = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    call = re.sub(r"<function (\w+) at \w+>", "...", call)
    prose = inspect.getdoc(function).partition("\n\n>>>")[0]
    prose = re.sub(r"\n {8}|\n {4}(?!\w+: )", " ", prose).replace("Args:\n", "")
    prose = re.sub(r"^ {4}(\w+):", r"- `\1`:", prose, flags=re.MULTILINE)
    text = f"\n## {name}\n\n`{name}{call}`\n\n{prose}\n"
    returned = signature.return_annotation
    for kind in filter(dataclasses.is_dataclass, (returned, *typing.get_args(returned))):
        if (first := described.setdefault(kind, name)) != name:
            text += f"\n**{kind.__name__}** is described under [{first}](#{first}).\n"
            continue
        fields = ", ".join(f"`{field.name}`" for field in dataclasses.fields(kind))
        text += f"\n**{kind.__name__}** has {fields}.\n"
        if not kind.__doc__.startswith(f"{kind.__name__}(") and kind.__name__ != "Graph":
            text += f"{inspect.getdoc(kind)}\n"
    return text


def _notions():
    rows = "".join(
        f"| {notion} | {notion.definition} | {', '.join(map(str, notion.weaker))} "
        f"| {notion.source} |\n"
        for notion in NOTIONS
    )
    return f"| notion | holds when | implies | source |\n| --- | --- | --- | --- |\n{rows}"


def costs(runs):
    """A row for each command, over all its runs. A killed run records no cost, hence "at least"."""
    commands = {}
    with runs.open(encoding="utf-8", newline="") as lines:
        for run in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            if run["command"].startswith("cutfair "):
                name = run["command"].split()[1]
                commands.setdefault(f"`{name}`", []).append(run["cpu_seconds"])
    commands["**total**"] = [cost for spent in commands.values() for cost in spent]
    table = "| command | CPU seconds |\n| --- | --- |\n"
    for command, spent in commands.items():
        known = [float(cost) for cost in spent if cost != r"\N"]
        bound = "at least " if len(known) < len(spent) else ""
        table += f"| {command} | {bound}{sum(known):,.0f} |\n"
    return table


def _with_table(name, marker, table):
    text = (DOCS / name).read_text(encoding="utf-8")
    before, start, rest = text.partition(f"<!-- {marker} -->\n")
    return before + start + table + rest[rest.index("<!-- end -->") :]


def pages():
    functions = [name for name in cutfair.__all__ if name.islower()]
    described = {}
    return {
        "commands.md": COMMANDS + "".join(_help_pages(root)),
        "definitions.md": _with_table("definitions.md", "notions", _notions()),
        "results.md": _with_table("results.md", "costs", costs(RUNS)),
        "api.md": API + "".join(_entry(name, described) for name in functions),
    }


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8")

"""The `cutfair` command: finds the subcommand, and turns errors into one line and a status."""

import copy
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

import click

from cutfair.api import load_catalog_without_pandas, run_command
from cutfair.cli.output import discard_output
from cutfair.model import VERSION
from cutfair.model.errors import CutfairError, FunctionError, IncompleteError, closest, did_you_mean

# Garbage is collected less often than by default: imports and rows make many objects, few cycles.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_OUT_OF_MEMORY = "out of memory; the result is incomplete"
_OUT_OF_MEMORY_LINE = f"cutfair: {_OUT_OF_MEMORY}\n".encode()
# Where a context keeps the words that were typed for a command.
_TYPED = "cutfair.typed"


class Section:
    """A heading of the help, with a line for each of its commands.

    The command NAME is the function `NAME_command` in the module `cutfair.cli.<module>`.
    """

    def __init__(self, heading: str, module: str, /, **summaries: str) -> None:
        self.heading, self.module, self.summaries = heading, module, summaries


class Group(click.Group):
    """Commands in sections. A section's module is imported only when one of its commands runs."""

    def __init__(self, name: str, *sections: Section, **settings: Any) -> None:
        super().__init__(name, **settings)
        self.sections = sections
        self._modules = {name: section.module for section in sections for name in section.summaries}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules:
            return None
        module = importlib.import_module(f"cutfair.cli.{self._modules[cmd_name]}")
        command = getattr(module, f"{cmd_name}_command")
        # A command whose options need the catalog is a function, which makes it only now.
        if isinstance(command, click.Command):
            return command
        made: click.Command = command(ctx.meta.get(_TYPED) if ctx else None)
        return made

    def get_help_option_names(self, ctx: click.Context) -> list[str]:
        return ["-h", "--help"]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self._modules))
        for section in self.sections:
            rows = [(name.ljust(width), line) for name, line in section.summaries.items()]
            with formatter.section(section.heading):
                formatter.write_dl(rows)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if not (args[0] in self._modules or args[0].startswith("-") or ctx.resilient_parsing):
            raise click.UsageError(
                f"no such command {args[0]!r}{did_you_mean(self._meant(ctx, args[0]))}: "
                f"give one of {', '.join(self._modules)}"
            )
        ctx.meta[_TYPED] = args
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            _refuse_conflicts(command, arguments)
            if any(parameter.name in ("db", "into") for parameter in command.params):
                load_catalog_without_pandas()
        return name, command, arguments

    def _meant(self, ctx: click.Context, word: str) -> str | None:
        """The command that a wrong word may stand for, such as `catalog census` for `census`."""
        paths = {name: name for name in self._modules}
        if "catalog" in paths and isinstance(group := self.get_command(ctx, "catalog"), Group):
            paths = {name: f"catalog {name}" for name in group.list_commands(ctx)} | paths
        return paths.get(closest(word, paths) or "")

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # click would exit with 1, which here means that a check failed.
            discard_output()
            ctx.exit(IncompleteError.exit_status)


_SECTIONS = (
    Section(
        "All graphs",
        "all_graphs",
        search="Decide every small graph, and store those with no allocation.",
        prove="Find all such graphs of a size by SAT, and certify the count.",
        hunt="Look for larger ones by local search, which may miss some.",
        graphs="Only list the graphs of a size and class, as graph6.",
    ),
    Section(
        "One graph",
        "one_graph",
        decide="Say whether any allocation of a graph meets a goal.",
        check="Say which notions an allocation that you give meets.",
        allocations="List all allocations that meet a goal, or the best of them.",
        allocate="Build one allocation by an algorithm of the paper.",
    ),
    Section(
        "The paper",
        "paper",
        confirm="Test the paper's theorems, lemmas and examples, one by one.",
        verify="Run the paper's algorithms, or yours, on every small graph.",
        cite="Print BibTeX for this software and for the paper.",
    ),
    Section(
        "Your own questions",
        "own_questions",
        refute="Find the smallest graph on which a claim of yours is false.",
        maximise="Find the graphs on which a quantity of yours is greatest.",
    ),
    Section(
        "Results",
        "catalogs",
        catalog="List, show, export, audit and merge the stored results.",
        report="Write the stored results as a web site that opens from disk.",
    ),
)
cutfair = click.version_option(VERSION, prog_name="cutfair")(
    Group(
        "cutfair",
        *_SECTIONS,
        help="Search for graphs that cannot be shared out fairly and efficiently.",
        epilog="Example: cutfair decide K2,3 -n 3 -g EF1+TS",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
)


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"cutfair: {' '.join(message.splitlines())}", err=True)
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command. A subcommand sets a status other than 0 with `ctx.exit`."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    command = partial(cutfair.main, arguments, prog_name="cutfair", standalone_mode=False)
    try:
        status: int | None = run_command(command, on_abort=_exit_out_of_memory)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        sys.exit(error.exit_code)
    except click.ClickException as error:
        _fail(error.format_message(), 2)
    except FunctionError as error:
        click.echo(f"cutfair: {error}", err=True)
        sys.exit(error.exit_status)
    except CutfairError as error:
        _fail(str(error), error.exit_status)
    except (click.Abort, KeyboardInterrupt):
        _fail("interrupted; the result is incomplete", IncompleteError.exit_status)
    except MemoryError:
        _fail(_OUT_OF_MEMORY, IncompleteError.exit_status)
    except OSError as error:
        discard_output()
        _fail(f"{error}; the result is incomplete", IncompleteError.exit_status)
    sys.exit(status or 0)


def _exit_out_of_memory() -> NoReturn:
    """Leave without cleaning up. The catalog keeps what was committed, and the workers end."""
    try:
        os.write(2, _OUT_OF_MEMORY_LINE)
        sys.stdout.flush()
    finally:
        os._exit(IncompleteError.exit_status)


def _refuse_conflicts(command: click.Command, arguments: Sequence[str]) -> None:
    """Refuse two values for an option that takes one, of which click would keep the last.

    To see them all, the arguments are parsed by a copy of the command whose options may repeat.
    """
    single = {
        option.name: option
        for option in map(copy.copy, command.params)
        if isinstance(option, click.Option) and not (option.multiple or option.count)
    }
    for option in single.values():
        option.multiple = True
    others = [parameter for parameter in command.params if parameter.name not in single]
    collector = click.Command(command.name, params=[*single.values(), *others])
    # Other faults of usage are left for the command to report.
    context = click.Context(collector, resilient_parsing=True, ignore_unknown_options=True)
    given, _, _ = collector.make_parser(context).parse_args(list(arguments))
    for name, option in single.items():
        texts = given.get(str(name))
        if isinstance(texts, list) and len({option.type(text, option) for text in texts}) > 1:
            if option.secondary_opts:
                raise click.UsageError(f"give {option.opts[-1]} or {option.secondary_opts[-1]}")
            raise click.UsageError(
                f"{command.name} takes one {'/'.join(option.opts)}, "
                f"but got {' and '.join(map(repr, texts))}"
            )

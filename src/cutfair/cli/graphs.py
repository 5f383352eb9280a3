"""`cutfair graphs`."""

import sys
from collections.abc import Iterator
from itertools import islice

import click

from cutfair.cli import options
from cutfair.cli.output import discard_output

_LINES_AT_A_TIME = 2048

enumerator_option = click.option(
    "--enumerator",
    type=click.Choice(["builtin", "geng"], case_sensitive=False),
    default="builtin",
    show_default=True,
    help="What lists the graphs; geng needs nauty on PATH.",
)
shard_option = click.option(
    "--shard", metavar="I/K", help="Take only part I of K, counting from 0."
)


@click.command("graphs", epilog="Example: cutfair graphs -m 7 --class connected --class planar")
@options.vertices_option()
@options.classes_option
@options.define_option
@enumerator_option
@shard_option
@click.option("--count", is_flag=True, help="Print only how many graphs were listed.")
def command(
    vertices: str | None, classes: tuple[str, ...], enumerator: str, shard: str | None, count: bool
) -> None:
    """List each graph without isolated vertices once, as graph6."""
    from cutfair.api.graphs import graphs

    if vertices is None:
        raise click.UsageError("give the number of vertices, as in -m 7")
    listed = graphs(vertices, classes=classes, enumerator=enumerator, shard=shard)
    if count:
        click.echo(sum(map(len, _blocks(listed))))
        return
    try:
        for block in _blocks(listed):
            sys.stdout.write("\n".join(block) + "\n")
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        discard_output()


def _blocks(lines: Iterator[str]) -> Iterator[list[str]]:
    return iter(lambda: list(islice(lines, _LINES_AT_A_TIME)), [])

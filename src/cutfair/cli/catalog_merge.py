"""`cutfair catalog merge`."""

from pathlib import Path

import click

from cutfair.cli import options
from cutfair.cli.census_table import print_census, print_census_json
from cutfair.cli.output import notice


@click.command("merge", epilog="Example: cutfair catalog merge all.db part-0.db part-1.db")
@click.argument("into", type=click.Path(path_type=Path))
@click.argument(
    "sources", metavar="FROM...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@options.define_option
@options.jobs_option
@options.json_option
def command(into: Path, sources: tuple[Path, ...], jobs: int | None, as_json: bool) -> None:
    """Add other catalogs to INTO, and print its census.

    INTO is made if it does not exist. Merging a catalog twice changes nothing.
    """
    from cutfair.api.catalogs import merge_catalogs

    cells = merge_catalogs(into, sources, jobs=jobs, notify=notice)
    (print_census_json if as_json else print_census)(cells)
    if lacking := [cell for cell in cells if cell.shards_done < cell.shard_count]:
        missing = sum(cell.shard_count - cell.shards_done for cell in lacking)
        notice(f"incomplete cells: {len(lacking)}; shards still missing from them: {missing:,}")

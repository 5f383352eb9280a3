"""One typed function for each command, and all else that the command line needs from below.

This module is imported whichever command runs, so what is heavy waits inside its functions.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from cutfair.model.own.functions import counting_interrupts
from cutfair.search.workers.memory import instead_of_aborting, is_out_of_memory

if TYPE_CHECKING:
    # The results that the commands print.
    from cutfair.catalog.cells import Cell as Cell
    from cutfair.catalog.dossier import Dossier as Dossier
    from cutfair.catalog.kinds import Listing
    from cutfair.catalog.sweep_checkpoint import FirstWitness as FirstWitness
    from cutfair.claims.outcomes import ClaimResult as ClaimResult
    from cutfair.claims.outcomes import Verification as Verification
    from cutfair.jobs.hunt import Find as Find
    from cutfair.jobs.hunt import HuntResult as HuntResult
    from cutfair.jobs.maximise import Extreme as Extreme
    from cutfair.jobs.own_functions import Refutation as Refutation
    from cutfair.jobs.sweep import SearchResult as SearchResult

Status = TypeVar("Status")


def run_command(command: Callable[[], Status], on_abort: Callable[[], NoReturn]) -> Status:
    """Run it so that no interrupt is lost, and every lack of memory raises `MemoryError`.

    Where C++ runs out of memory and cannot return to Python, `on_abort` must end the process.
    """
    with instead_of_aborting(on_abort), counting_interrupts():
        try:
            return command()
        except Exception as error:
            if not is_out_of_memory(error):
                raise
        # Out here the first error is gone, and with it the frames that held the memory.
        raise MemoryError


def load_catalog_without_pandas() -> None:
    """sqlite-utils imports pandas and numpy if it can: half a second, of no use to a command."""
    modules: dict[str, Any] = sys.modules
    hidden = [name for name in ("pandas", "numpy") if name not in modules]
    # Python refuses to import a module whose entry is None.
    modules.update(dict.fromkeys(hidden))
    try:
        import cutfair.catalog.database  # noqa: F401
    finally:
        for name in hidden:
            del modules[name]


def listings() -> dict[str, "Listing"]:
    """What `catalog list` can show instead of witnesses, by the flag that asks for each."""
    from cutfair.catalog import contents

    return contents.listings()


@contextmanager
def streaming_witnesses(
    notify: Callable[[str], None], as_graph6: bool, db: Path | None, published: bool, **filters: Any
) -> Iterator[tuple[list[str], Iterator[Any]]]:
    """The names of a witness's fields, and what `list_witnesses` gives, row by row.

    With `as_graph6` the rows are only the graphs. This is not in `queries`, because a plain list
    should not wait for the graph readers, which that module imports.
    """
    from cutfair.catalog.coverage import with_notes
    from cutfair.catalog.published import opening
    from cutfair.catalog.selection import Selection
    from cutfair.catalog.witness_queries import StoredWitness, read_graph6, read_witnesses

    selection = Selection.parse(**filters)
    names = [field.name for field in fields(StoredWitness)]
    with opening(db, published=published) as catalog:
        if as_graph6:
            yield names, with_notes(read_graph6, catalog, selection, notify)
        else:
            yield names, with_notes(read_witnesses, catalog, selection, notify)

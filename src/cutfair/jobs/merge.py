"""Joining the catalogs of separate runs, and completing what only the whole can settle."""

from pathlib import Path

from cutfair.catalog.contents import merge_into, row_counts
from cutfair.catalog.database import catalog_path, reading, transaction, writing
from cutfair.catalog.kinds.proofs import read_proofs
from cutfair.catalog.kinds.user_functions import record_inputs
from cutfair.catalog.witness_queries import stored_questions
from cutfair.jobs.prove import certify_counts
from cutfair.jobs.run import Settings, command_line, running
from cutfair.jobs.witnesses import complete_witnesses
from cutfair.model.errors import CheckError


def merge(settings: Settings, sources: list[Path]) -> None:
    """Add all of the sources to the catalog of the settings, or none."""
    target = catalog_path(settings.db)
    for path in sources:
        with reading(path):
            pass
    with writing(target) as db:
        before = row_counts(db)
        with transaction(db):
            # A pattern such as *.db names the target too, the second time round.
            for path in (path for path in sources if not path.samefile(target)):
                try:
                    with reading(path) as source:
                        merge_into(db, source)
                except CheckError as error:
                    raise CheckError(f"{path}: {error}; nothing was merged") from None
        defined = [own for asked in stored_questions(db) for own in asked.goal.functions]
        command = command_line(["catalog", "merge", target, *sources], defined=defined)
        has_grown = row_counts(db) != before
    with running(settings, command if has_grown else None) as run:
        certify_counts(run, [row["id"] for row in read_proofs(run.catalog)])
        # Read again, since certifying a count may have stored witnesses.
        questions = stored_questions(run.catalog)
        record_inputs(run.catalog, [own for asked in questions for own in asked.goal.functions])
        complete_witnesses(run, questions)

"""`cutfair catalog audit`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from cutfair.cli import options
from cutfair.cli.output import print_json, print_text
from cutfair.cli.tables import print_wrapped
from cutfair.model.errors import CheckError, IncompleteError


@click.command("audit", epilog="Example: cutfair catalog audit --published --sample 20")
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
@options.db_option
@options.published_option
@click.option("--certify", is_flag=True, help="Make the certificates that are missing or bad.")
@click.option("--sample", type=int, metavar="N", help="Check only N witnesses, drawn at random.")
@click.option("--seed", default=0, show_default=True, help="Fixes the witnesses and shards drawn.")
@click.option(
    "--sweep-seconds",
    type=float,
    metavar="S",
    help="Sweep again for about S CPU seconds; inf does all.  [default: 30, or 2 with --sample]",
)
@click.option(
    "--proof-seconds",
    type=float,
    metavar="S",
    help="Prove certified counts again for S seconds; inf does all.  "
    "[default: 30, or 1 with --sample]",
)
@options.define_option
@options.timeout_option
@options.jobs_option
@options.json_option
def command(folder: Path | None, as_json: bool, **request: Any) -> None:
    """Re-check certificates, or a whole catalog.

    DIR is a certificate's folder or zip file, or a folder of those. Each formula is rebuilt from
    its graph, and each proof checked against it. In a catalog, or a DIR of published results,
    the rows are checked against each other, the witnesses decided again, and the sweeps repeated:
    cheap ones whole, and a sample of the others. The counts from `prove` are proved again, the
    shortest first. What was left out is listed as skipped.
    """
    from cutfair.api.catalogs import audit
    from cutfair.catalog.published import holds_published

    result = audit(folder, **request)
    if as_json:
        print_json({**asdict(result), "passed": result.passed})
    else:
        sections = {"ok": result.proved, "FAILED": result.failures, "unchecked": result.unchecked}
        sections["skipped"] = result.skipped
        for label, lines in sections.items():
            for line in lines:
                print_text(f"{label}: {line}")  # one line each, for grep
        rows = f"Sweeps repeated whole: {result.sweeps:,}. "
        if result.proofs:
            rows += f"Counts proved again: {result.proofs:,} ({result.by_lemma:,} by lemma; "
            rows += f"SAT proofs: {result.sat_proofs:,}). "
        rows += f"Witnesses decided again: {result.witnesses:,}. "
        if folder is not None and not holds_published(folder):
            rows = ""
        stored = f" Newly stored: {result.stored:,}." if request["certify"] else ""
        stored += f" Bad ones replaced: {result.replaced:,}." if result.replaced else ""
        print_wrapped(f"{rows}Certificates accepted: {result.certificates:,}.{stored}")
    if result.failures:
        raise CheckError(f"the audit failed (faults: {len(result.failures)})")
    if result.unchecked:
        raise IncompleteError(f"the audit is incomplete (unchecked: {len(result.unchecked)})")

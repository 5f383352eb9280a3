"""`cutfair cite`."""

import click


@click.command("cite", epilog="Example: cutfair cite >> references.bib")
def command() -> None:
    """Print BibTeX for this software and for the paper."""
    from cutfair.api.paper import cite

    click.echo(cite())

"""One witness's page and files. Workers make these, so they need nothing but the job."""

import shlex
from dataclasses import dataclass

from markupsafe import Markup

from cutfair.catalog import drawing
from cutfair.catalog.argument import explain
from cutfair.catalog.argument_words import CASES_SHOWN
from cutfair.catalog.drawing.svg import to_svg
from cutfair.catalog.figures import nearest_miss, witness_stem, witness_title
from cutfair.catalog.queries import StoredWitness
from cutfair.catalog.report.rendering import render_page
from cutfair.encodings.certificates import certify
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph6 import from_graph6

FOLDER = "witnesses"


@dataclass(frozen=True)
class PageJob:
    """`archive` is the stored certificate; without one, SAT gets `timeout` seconds to make it."""

    witness: StoredWitness
    archive: bytes | None
    timeout: float


def _certificate(job: PageJob) -> bytes | None:
    witness = job.witness
    if job.archive is not None or not job.timeout:
        return job.archive
    graph, goal = from_graph6(witness.graph6), Goal.parse(witness.goal)
    try:
        certificate = certify(graph, witness.agents, goal, Deadline.after(job.timeout))
    except (OutOfTimeError, InputError):  # the latter for a formula too large to build
        return None
    if certificate is None:
        raise CheckError(
            f"{witness.graph6} is no witness for {goal} and {witness.agents} agents: "
            "SAT finds an allocation"
        )
    return certificate.to_bytes()


def witness_files(job: PageJob) -> dict[str, bytes]:
    """The files by their endings; there is a "zip" only if there is a certificate."""
    witness = job.witness
    graph, title = from_graph6(witness.graph6), witness_title(witness)
    argument = explain(graph, witness.agents, Goal.parse(witness.goal))
    allocation = nearest_miss(witness)
    files = {
        "svg": to_svg(graph, allocation, title, legend=False).encode(),
        "tikz": drawing.render(graph, allocation, "tikz", title).encode(),
        "graphml": drawing.render(graph, allocation, "graphml", title).encode(),
    }
    if archive := _certificate(job):
        files["zip"] = archive
    # to_svg escapes all text, so its output is safe to embed as it is.
    cases = [
        (case, Markup(to_svg(graph, case.allocation, f"Case {number}", legend=False)))
        for number, case in enumerate(argument.cases[:CASES_SHOWN] if argument else (), start=1)
    ]
    decide = ["cutfair", "decide", witness.graph6, "-n", str(witness.agents), "-g", witness.goal]
    files["html"] = render_page(
        "witness.html",
        witness=witness,
        stem=witness_stem(witness),
        picture=Markup(to_svg(graph, allocation, title)),
        is_coloured=allocation is not None,
        argument=argument,
        cases=cases,
        archive_bytes=len(archive or b""),
        decide=shlex.join([*decide, "--certificate", "proof"]),
    )
    return files

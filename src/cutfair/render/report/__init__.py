"""A static site about a catalog, which opens from disk and uses no network."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from cutfair.catalog.gallery import Gallery, GalleryGraph, Highlight, NoWitness, Vanishing
from cutfair.catalog.kinds.claims import VERIFICATION_LISTING
from cutfair.catalog.witness_queries import AnyWitness
from cutfair.formats.files import make_folder, require_own_folder, write_bytes
from cutfair.model import VERSION
from cutfair.model.allocation import Allocation
from cutfair.model.escaping import printable
from cutfair.model.goals import Goal
from cutfair.model.notions import EF1, EFX00, EFXPM, NOTIONS, PO, Notion
from cutfair.render import drawing, wording
from cutfair.render.census import Grid
from cutfair.render.drawing.subject import Subject
from cutfair.render.drawing.svg import svg_of
from cutfair.render.wording import graph_stem, witness_stem, witness_title
from cutfair.search.argument import Argument

FOLDER = "witnesses"
_MARKER = ".cutfair-report"
_SIGNATURE = "This folder is a cutfair report, and `cutfair report` may write it again."
_STEM = r"m\d+-e\d+-[0-9a-f]{10}"


_SIGNS = {">=": "≥", "<=": "≤", "=>": "⇒"}
_MATHEMATICS = re.compile(
    r"(?P<command>(?<=\()cutfair [^()]*(?=\)))"
    r"|(?<![A-Za-z_])(?P<family>[KCP])(?:(?P<order>\d+)(?!\w)|\((?P<parts>[\da-z,+]+)\))"
    r"|(?P<alpha>\ba(?=-EF1)|(?<=best )a\b|(?<=least )a(?= [io]))"
    r"|(?P<variable>(?<!\S)[dkmn](?= [=<>]))"
    r"|(?P<sign>(?<= )(?:[<>]=|=>)(?= ))"
    r"|(?P<dash>(?<=\d)-(?=\d+(?:,[\d,-]+)? (?:vertices|agents)))",
    re.ASCII,
)
HOME = Path(__file__).parent
_OUR_FILE = re.compile(rf"{_STEM}\.html|[\w@-]+-n\d+-{_STEM}\.(html|svg|tikz|graphml|zip)")


@dataclass(frozen=True)
class Proof:
    """Why a graph is a witness for one question. `allocation` is the one that comes nearest."""

    witness: AnyWitness
    argument: Argument | None
    allocation: Allocation | None
    archive: bytes | None

    @property
    def goal(self) -> Goal:
        return Goal.recorded(self.witness.goal)

    @property
    def command(self) -> str:
        """The one that decides it again."""
        return _decide_command(self.witness, self.goal)

    def picture(self, allocation: Allocation | None, *, legend: bool = False) -> Markup:
        # svg_of escapes all text, so its output is safe to embed as it is.
        return Markup(svg_of(self._subject(allocation), legend=legend))

    def _subject(self, allocation: Allocation | None) -> Subject:
        return Subject(self.witness.key.graph, allocation, witness_title(self.witness), self.goal)

    def files(self) -> dict[str, bytes]:
        """There is a zip only if there is a certificate."""
        subject = self._subject(self.allocation)
        files = {ending: drawing.file_content(subject, ending) for ending in ("tikz", "graphml")}
        files["svg"] = svg_of(subject, legend=False).encode()
        if self.archive:
            files["zip"] = self.archive
        stem = witness_stem(self.witness)
        return {f"{stem}.{ending}": content for ending, content in files.items()}


@dataclass(frozen=True)
class AlphaProof:
    """Why a witness's a is the best: it fails `goal`, which has the next factor that can occur."""

    witness: AnyWitness
    goal: Goal
    archive: bytes | None

    @property
    def command(self) -> str:
        return _decide_command(self.witness, self.goal)

    @property
    def file_name(self) -> str:
        return f"alpha-{witness_stem(self.witness)}.zip"


def _decide_command(witness: AnyWitness, goal: Goal) -> str:
    words = ["cutfair", "decide", str(witness.key), "-n", str(witness.agents)]
    words += ["-g", re.sub(r"@\w+", "", str(goal))]
    if goal.functions:
        words += ["--define", "FILE.py"]
    if goal.has_encoding:
        words += ["--certificate", "proof"]
    return shlex.join(words)


@dataclass(frozen=True)
class Page:
    """A graph's `files` by name. Of its `witnesses`, no certificate covers the `uncertified`."""

    files: dict[str, bytes]
    witnesses: int
    uncertified: int


def graph_page(
    gallery_graph: GalleryGraph,
    proofs: Sequence[Proof],
    family: Vanishing | None,
    alpha_proof: AlphaProof | None,
) -> Page:
    files = {name: content for proof in proofs for name, content in proof.files().items()}
    if alpha_proof and alpha_proof.archive:
        files[alpha_proof.file_name] = alpha_proof.archive
    goals = [answer.goal for answer in (*gallery_graph.witnesses, *gallery_graph.implied)]
    files[f"{graph_stem(gallery_graph.main_witness)}.html"] = _render(
        "graph.html",
        gallery_graph=gallery_graph,
        proofs=proofs,
        family=family,
        alpha_proof=alpha_proof,
        terms=_notions_of(goals),
    )
    certified = {proof.witness for proof in proofs if proof.archive}
    uncertified = sum(by not in certified for by in gallery_graph.proved_by.values())
    return Page(files, len(gallery_graph.witnesses), uncertified)


def front_page(
    highlights: Sequence[Highlight],
    populations: Mapping[str, Sequence[Grid]],
    gallery: Gallery,
    **context: object,
) -> bytes:
    grids = [grid for some in populations.values() for grid in some]
    squares = [square for grid in grids for row in grid.rows.values() for square in row]
    first = _notions_of(
        fact.goal if isinstance(fact, NoWitness) else fact.witness.goal for fact in highlights
    )
    goals = [*(grid.goal for grid in grids), *(witness.goal for witness in gallery.witnesses)]
    pictured = {
        (answer.goal, answer.agents, gallery_graph.main_witness.vertices)
        for gallery_graph in gallery.graphs
        for answer in (*gallery_graph.witnesses, *gallery_graph.implied)
        if not gallery_graph.main_witness.key.weights
    }
    return _render(
        "index.html",
        highlights=highlights,
        first_terms=first,
        is_about_po=any(map(_is_about_po, set(goals))),
        other_terms=[notion for notion in _notions_of(goals) if notion not in first],
        populations={
            name: [grid.trimmed() for grid in sorted(some, key=_is_aside)]
            for name, some in populations.items()
        },
        squares=squares,
        gallery=gallery,
        pictured=pictured,
        **context,
    )


def _is_about_po(text: str) -> bool:
    """Whether the theorems on EF1+PO bear on the goal."""
    goal = Goal.recorded(text)
    return goal.implies(Goal(EF1, PO)) or (goal.is_ef1 and goal.efficiency == PO)


def _is_aside(grid: Grid) -> bool:
    """The map opens with the paper's question: EF1 with an efficiency notion."""
    goal = Goal.recorded(grid.goal)
    return not (goal.is_ef1 and goal.alpha == 1 and goal.efficiency)


def _notions_of(goals: Iterable[str]) -> list[Notion]:
    """Those that the goals name, after any that their definitions name. EF1 is always needed."""
    named = [notion for goal in dict.fromkeys(goals) for notion in Goal.recorded(goal).notions]
    words = {word for notion in named for word in re.findall(r"\w+", notion.definition)}
    words.update(notion.name for notion in named)
    known = [notion for notion in NOTIONS if notion.name in words]
    known.sort(key=lambda notion: notion.kind != "fairness")
    unscaled = (notion for notion in named if not notion.takes_factor)
    return list(dict.fromkeys([EF1, *known, *unscaled]))


def typeset(text: object) -> Markup:
    """Everything else is escaped, so it may be a user's text.

    >>> print(typeset("2K3+K(2,3) <b>, n >= 3"))
    2<var>K</var><sub>3</sub>+<var>K</var><sub>2,3</sub> &lt;b&gt;, <var>n</var> ≥ 3
    """
    plain = "\n".join(map(printable, str(text).split("\n")))
    pieces, end = [], 0
    for match in _MATHEMATICS.finditer(plain):
        pieces += [plain[end : match.start()], _set(match)]
        end = match.end()
    return Markup().join([*pieces, plain[end:]])


def _set(match: re.Match[str]) -> str:
    if match["command"]:
        return Markup("<code>{}</code>").format(match[0])
    if match["family"]:
        index = match["order"] or match["parts"]
        return Markup("<var>{}</var><sub>{}</sub>").format(match["family"], index)
    if match["alpha"] or match["variable"]:
        return Markup("<var>{}</var>").format(match["variable"] or "\N{GREEK SMALL LETTER ALPHA}")
    return _SIGNS.get(match[0], "\N{EN DASH}")


def _anchor(witness: AnyWitness) -> str:
    return witness_stem(witness).removesuffix(f"-{graph_stem(witness)}")


def _compact(count: int, exact_below: int = 10_000) -> str:
    """A count that fits a square of the map, rounded down.

    >>> _compact(9999), _compact(25_999), _compact(3_456_789)
    ('9999', '25k', '3.4M')
    """
    if count < exact_below:
        return str(count)
    if count < 10**6:
        return f"{count // 1000}k"
    return f"{count // 10**5 / 10}M" if count < 10**7 else f"{count // 10**6}M"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(HOME / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": "{:,}".format,
        "compact": _compact,
        "printable": printable,
        "typeset": typeset,
        "goal": Goal.recorded,
        "key": attrgetter("key"),
        "graph_stem": graph_stem,
        "anchor": _anchor,
        "stem": witness_stem,
    }
    environment.globals |= {
        "version": VERSION,
        "words": wording,
        "verification_listing": VERIFICATION_LISTING,
        "notions_with_chores": (EFX00, EFXPM),
    }
    return environment


def _render(template: str, **context: object) -> bytes:
    return _environment().get_template(template).render(context).encode()


@dataclass(frozen=True)
class Report:
    """`index` is the page to open. Of the `witnesses` with a page, `uncertified` lack a proof."""

    index: Path
    witnesses: int
    uncertified: int


def require_report_folder(folder: Path) -> None:
    require_own_folder(folder, _MARKER, _SIGNATURE, "a report")


def write_site(folder: Path, front_page: bytes, pages: Iterable[Page]) -> Report:
    """The front page goes last, so that a run that stops leaves none with dead links."""
    make_folder(folder)
    write_bytes(folder / _MARKER, f"{_SIGNATURE}\n".encode())
    make_folder(folder / FOLDER)
    written: set[str] = set()
    witnesses = uncertified = 0
    for page in pages:
        for name, content in page.files.items():
            write_bytes(folder / FOLDER / name, content)
        written.update(page.files)
        witnesses += page.witnesses
        uncertified += page.uncertified
    for name in ("report.css", "gallery.js"):
        write_bytes(folder / name, (HOME / "static" / name).read_bytes())
    write_bytes(folder / "index.html", front_page)
    for path in (folder / FOLDER).iterdir():
        if path.name not in written and _OUR_FILE.fullmatch(path.name):
            path.unlink()
    return Report(folder / "index.html", witnesses, uncertified)

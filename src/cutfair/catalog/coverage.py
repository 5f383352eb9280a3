"""What an answer does not show: ranges not searched, and witnesses not kept or lost.

A lost witness is one that a sweep lists among its findings, but that has no row. A merge by
cutfair 0.1.0 could lose them. Searching the same cell again brings them back.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from shlex import join
from typing import TypeVar

from cutfair.catalog.cells import Cell, Implications, Place, read_cells, read_sweeps
from cutfair.catalog.database import Database
from cutfair.catalog.kinds import HarmlessNotice
from cutfair.catalog.published import read_omissions
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import count_unrecorded, count_unsettled
from cutfair.model.arguments import format_numbers
from cutfair.search.sources.classes import ALL, GraphClass

_MOST_LINES = 5
_MOST_AGENTS = 64  # no search reaches further


Notify = Callable[[str], None] | None
Entry = TypeVar("Entry")
_LOST = """
SELECT shard, count(*) FROM sweeps CROSS JOIN findings ON sweep = id
WHERE id = ? AND NOT EXISTS (
    SELECT 1 FROM witnesses WHERE (goal, agents, vertices, edges, graph6)
        = (sweeps.goal, sweeps.agents, sweeps.vertices, findings.edges, findings.graph6)
) GROUP BY shard"""
# Looking up every finding would slow each query, and a merge loses only what two sweeps share.
_MAY_HAVE_LOSSES = """
SELECT id, goal, agents, vertices FROM sweeps
WHERE EXISTS (SELECT 1 FROM findings WHERE sweep = sweeps.id) AND (
    EXISTS (SELECT 1 FROM sweeps AS other WHERE other.id != sweeps.id
        AND (vertices, agents, goal) = (sweeps.vertices, sweeps.agents, sweeps.goal))
    OR (SELECT count(*) FROM findings WHERE sweep = sweeps.id) > (SELECT count(*) FROM witnesses
        WHERE (goal, agents, vertices) = (sweeps.goal, sweeps.agents, sweeps.vertices))
)"""

_REACHED_CAP = """
SELECT 1 FROM sweeps JOIN shards ON sweep = id
WHERE (vertices, agents, goal, class, source, engine)
    = (:vertices, :agents, :goal, :graph_class, :source, :engine)
AND shards.non_minimal AND shards.keep <= (
    SELECT count(*) FROM findings WHERE sweep = sweeps.id AND findings.non_minimal
)"""

_NEXT_GROUP = """
SELECT goal, agents, vertices FROM witnesses WHERE (goal, agents, vertices) >= (?, ?, ? + 1)
ORDER BY goal, agents, vertices LIMIT 1"""


@dataclass(frozen=True)
class _SearchedRange:
    """How far a question was searched. A gap is what the reader may wrongly take as settled."""

    text: str
    has_gap: bool
    has_implied: bool = False


def with_notes(
    read: Callable[[Database, Selection], Iterable[Entry]],
    catalog: Database,
    selection: Selection,
    notify: Notify,
) -> Iterator[Entry]:
    """Stream the selected rows, then tell what they leave out."""
    found, selection = False, selection.within(catalog)
    for row in read(catalog, selection):
        found = True
        yield row
    if notify:
        for note in selection.caveats(catalog) + _notes_on_witnesses(
            catalog, selection, found=found
        ):
            notify(note)


def select_cells(db: Database, selection: Selection, notify: Notify) -> list[Cell]:
    """The selected cells: those of the selection's class if it names one, else of every class."""
    selection = selection.within(db)
    cells = read_cells(db, agents=selection.agents)
    chosen = [
        cell
        for cell in cells
        if selection.asks(cell.goal, cell.agents, cell.vertices)
        and (not selection.names_a_class or cell.graph_class == str(selection.graph_class))
    ]
    losses = read_losses(db, selection)
    if notify:
        notes = _notes_on_cells(cells, selection, found=bool(chosen)) + loss_notes(losses)
        for note in selection.caveats(db) + notes:
            notify(note)
    return [replace(cell, stored=cell.stored - losses.get(cell, 0)) for cell in chosen]


def _notes_on_witnesses(db: Database, selection: Selection, *, found: bool) -> list[str]:
    """The caveats to a list of witnesses. For an empty list they always give the range."""
    cells = read_cells(db, agents=selection.agents)
    notes: list[str] = [] if found else [HarmlessNotice("no stored witness matches")]
    is_one_question = len(selection.goals or ()) == len(selection.agents or ()) == 1
    # A smallest witness is the smallest of all graphs, whatever else was searched.
    if not (found and selection.minimal == "smallest" and is_one_question):
        notes += _range_notes(cells, selection, lambda searched: searched.has_gap or not found)
    if unsettled := count_unsettled(db, selection):
        notes.append(
            f"left out: {unsettled:,} for which this minimality is not settled; "
            "list them without --minimal"
        )
    if unrecorded := count_unrecorded(db, selection):
        notes.append(
            f"left out: {unrecorded:,} for which the a or minimality in --where is not recorded; "
            "list them without it"
        )
    notes += _cap_notes(db, cells, selection) + _weaker_notes(db, cells, selection)
    return notes + loss_notes(read_losses(db, selection))


def _notes_on_cells(cells: Sequence[Cell], selection: Selection, *, found: bool) -> list[str]:
    """What was asked for by name and has no cell, and so no place in a table."""
    if not found:
        return ["no cell matches", *_range_notes(cells, selection, lambda _: True)]
    own = [cell for cell in cells if selection.asks(cell.goal, cell.agents)]
    absent_goals = set(selection.goals or ()) - {cell.goal for cell in own}
    absent_agents = set(selection.agents or ()) - {cell.agents for cell in own}
    if selection.vertices or absent_goals or absent_agents:
        return _range_notes(
            cells, selection, lambda searched: searched.has_gap or searched.has_implied
        )
    if not selection.goals:
        return []
    return list(
        map(HarmlessNotice, _range_notes(cells, selection, lambda searched: searched.has_implied))
    )


def capped_cells(db: Database, cells: Sequence[Cell]) -> list[Cell]:
    """Those that may have a witness which the catalog does not hold."""
    short = [cell for cell in cells if cell.stored < cell.witnesses]
    whole = [cell for cell in read_cells(db) if cell.stored == cell.witnesses] if short else []

    def is_held_by_another(cell: Cell) -> bool:
        return any(
            Place.of(other)[:3] == Place.of(cell)[:3]
            and _covers(other, GraphClass.parse(cell.graph_class))
            for other in whole
        )

    def only_repeats_graphs(cell: Cell) -> bool:
        """A stream counts a witness as often as it comes, and stores it once."""
        if not cell.from_stream or read_omissions(db) is not None:
            return False
        return not db.execute(_REACHED_CAP, asdict(cell)).fetchone()

    return [cell for cell in short if not (is_held_by_another(cell) or only_repeats_graphs(cell))]


def _cap_notes(db: Database, cells: Sequence[Cell], selection: Selection) -> list[str]:
    omissions = read_omissions(db)
    if selection.minimal in ("smallest", "subgraph"):
        return []
    if selection.minimal == "induced":
        hit = {key: count for key, count in (omissions or {}).items() if selection.asks(*key)}
        text = (
            f"the published results leave out {sum(hit.values()):,} witnesses that are or may be "
            f"induced-minimal, on {format_numbers(size for _, _, size in hit)} vertices; "
            "`cutfair search` finds them all"
        )
        return [text] if hit else []
    asked = [cell for cell in cells if selection.asks(cell.goal, cell.agents, cell.vertices)]
    sizes = format_numbers(cell.vertices for cell in capped_cells(db, asked))
    cause = "the cap was hit" if omissions is None else "only some witnesses are published"
    text = (
        f"{cause} on {sizes} vertices, so a graph that is not listed may still be a witness; "
        "`cutfair catalog census` has the full counts"
    )
    return [text] if sizes else []


def _weaker_notes(db: Database, cells: Sequence[Cell], selection: Selection) -> list[str]:
    """Where the rows of a weaker goal may hold witnesses that the list lacks."""
    if selection.minimal or not selection.goals:
        return []
    implications = Implications(cells)
    listed = {
        Place.of(cell)[:3]
        for cell in cells
        if cell.stored == cell.witnesses and _covers(cell, selection.graph_class)
    }
    sizes: dict[str, set[int]] = {}
    for weaker, agents, vertices in _stored_groups(db):
        if not implications.is_disputed(weaker, agents, vertices) and any(
            selection.asks(goal, agents, vertices)
            and (goal, agents, vertices) not in listed
            and implications.implies(goal, weaker)
            for goal in selection.goals
            if weaker not in selection.goals
        ):
            sizes.setdefault(weaker, set()).add(vertices)
    text = (
        "a witness for a weaker goal is one here too, and some that may not be listed are stored "
        f"for {', '.join(sizes)}, on {format_numbers(set().union(*sizes.values()))} vertices"
    )
    return [text] if sizes else []


def _stored_groups(db: Database) -> Iterator[tuple[str, int, int]]:
    """Each goal, number of agents and size that has a row, without a pass over all the rows."""
    group = ("", 0, 0)
    while group := db.execute(_NEXT_GROUP, group).fetchone():
        yield group


def _range_notes(
    cells: Sequence[Cell], selection: Selection, is_worth_a_note: Callable[[_SearchedRange], bool]
) -> list[str]:
    """How far each selected question was searched; questions with one range share a line."""
    by_question: dict[tuple[str, int], list[Cell]] = {}
    for cell in cells:
        if selection.asks(cell.goal, cell.agents):
            by_question.setdefault((cell.goal, cell.agents), []).append(cell)
    goals = selection.goals or list(dict.fromkeys(goal for goal, _ in by_question))
    implied = _implied_zeros(Implications(cells), goals, selection)
    if not (by_question or implied):
        return ["not searched: no exhaustive search has these goals and numbers of agents"]
    questions_by_text: dict[str, list[tuple[str, int]]] = {}
    is_whole = selection.vertices is not None
    for goal in goals:
        known = sorted({agents for other, agents in (*by_question, *implied) if other == goal})
        for agents in (selection.agents or known or [0])[:_MOST_AGENTS]:
            asked = goal, agents
            searched = _searched_range(
                by_question.get(asked, []), implied.get(asked, {}), agents, selection
            )
            is_whole &= not searched.has_gap
            if is_worth_a_note(searched):
                questions_by_text.setdefault(searched.text, []).append(asked)
    lines = [
        f"{questions}: {text}"
        for text, asked in questions_by_text.items()
        for questions in name_questions(asked)
    ]
    if len(lines) > _MOST_LINES:
        rest = len(lines) - _MOST_LINES + 1
        lines[_MOST_LINES - 1 :] = [f"and {rest} more such ranges; choose with -g and -n"]
    return [HarmlessNotice(line) if is_whole else line for line in lines]


def _implied_zeros(
    implications: Implications, goals: Iterable[str], selection: Selection
) -> dict[tuple[str, int], dict[int, str]]:
    """For each question, the sizes at which a stronger goal has no witness, and that in words."""
    zeros: dict[tuple[str, int], dict[int, str]] = {}
    for place in implications.zeros(goals, selection):
        if (by := implications.bounds(place).upper) and by.place.goal != place.goal:
            evidence = ", by lemma" if by.by_lemma else ", certified" if by.certified else ""
            label = f"no witness (implied by {by.place.goal}{evidence})"
            zeros.setdefault(place[:2], {})[place.vertices] = label
    return zeros


def name_questions(questions: Iterable[tuple[str, int]]) -> list[str]:
    """(goal, agents) pairs in few words; 0 agents stands for any number.

    >>> name_questions([("EF1", 2), ("EF1", 3), ("EF1+SO", 2), ("EF1+SO", 3), ("EF", 4)])
    ['EF1, EF1+SO with 2-3 agents', 'EF with 4 agents']
    """
    agents_by_goal: dict[str, list[int]] = {}
    for goal, number in questions:
        agents_by_goal.setdefault(goal, []).append(number)
    goals_by_agents: dict[str, list[str]] = {}
    for goal, agents in agents_by_goal.items():
        among = f"{format_numbers(agents)} agents" if any(agents) else "any number of agents"
        goals_by_agents.setdefault(among, []).append(goal)
    return [f"{', '.join(goals)} with {among}" for among, goals in goals_by_agents.items()]


def _covers(cell: Cell, graph_class: GraphClass) -> bool:
    return cell.complete and GraphClass.parse(cell.graph_class).includes(graph_class)


def _searched_range(
    cells: list[Cell], implied: dict[int, str], agents: int, selection: Selection
) -> _SearchedRange:
    cells = [cell for cell in cells if selection.asks(cell.goal, agents, cell.vertices)]
    asked = {size for size in selection.vertices or () if size > agents}
    if selection.vertices and not asked:
        return _SearchedRange("a witness has more vertices than agents", False)
    if not (cells or implied):
        sizes = f" on {format_numbers(asked)} vertices" if asked else ""
        return _SearchedRange(f"not searched{sizes}", True)
    full = {cell.vertices for cell in cells if _covers(cell, selection.graph_class)}
    follows: dict[str, set[int]] = {}
    for size in sorted(implied.keys() - full):
        follows.setdefault(implied[size], set()).add(size)
    lesser: dict[str, set[int]] = {}
    for cell in cells:
        if cell.vertices not in full and cell.vertices not in implied:
            label = (
                f"only class {cell.graph_class} searched" if cell.complete else "partly searched"
            )
            lesser.setdefault(label, set()).add(cell.vertices)
    of_class = "" if selection.graph_class == ALL else f" of class {selection.graph_class}"
    known = {*implied, *(cell.vertices for cell in cells)}
    missing = (asked or set(range(agents + 1, max(known)))) - known
    parts = [(f"all graphs{of_class} searched", full), *follows.items(), *lesser.items()]
    parts.append(("not searched", missing))

    def span(sizes: set[int]) -> str:
        # Written so, the range is the same for every number of agents, and they share a line.
        is_whole = len(sizes) > 1 and len(sizes) == max(sizes) - agents
        return f"up to {max(sizes)}" if is_whole else f"on {format_numbers(sizes)}"

    text = "; ".join(f"{label} {span(sizes)} vertices" for label, sizes in parts if sizes)
    text += "" if asked else "; larger graphs not searched"
    return _SearchedRange(text, bool(lesser or missing), bool(follows))


def lost_by_shard(db: Database, sweep: int) -> dict[int, int]:
    return dict(db.execute(_LOST, [sweep]).fetchall())


def read_losses(db: Database, selection: Selection) -> dict[Cell, int]:
    """The selected sweeps that have lost witnesses, and how many."""
    counts = {
        sweep: count
        for sweep, *asked in db.execute(_MAY_HAVE_LOSSES).fetchall()
        if selection.asks(*asked) and (count := sum(lost_by_shard(db, sweep).values()))
    }
    cells = read_sweeps(db) if counts else {}
    return {cells[sweep]: count for sweep, count in counts.items()}


def loss_notes(losses: dict[Cell, int]) -> list[str]:
    return [
        f"the catalog has lost {count:,} of the witnesses that it kept; {remedy(cell)}"
        for cell, count in losses.items()
    ]


def remedy(cell: Cell) -> str:
    words = ["cutfair", "search", "-m", cell.vertices, "-n", cell.agents, "-g", cell.goal]
    if cell.graph_class != "all":
        words += ["--class", cell.graph_class]
    if cell.engine != "native":
        words += ["--engine", cell.engine]
    if cell.source != "builtin":
        words += ["--from", "STREAM"] if cell.from_stream else ["--enumerator", cell.source]
    return f"`{join(map(str, words))}` on this catalog mends it"

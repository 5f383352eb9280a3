"""Taking graphs, pictures and tables out of cutfair: into files, or into a notebook."""

import os
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

from cutfair.api.queries import notices
from cutfair.catalog import witness_queries
from cutfair.catalog.cells import Implications
from cutfair.catalog.contents import publish
from cutfair.catalog.coverage import Notify, select_cells, with_notes
from cutfair.catalog.database import CatalogPath, Database
from cutfair.catalog.published import opening
from cutfair.catalog.selection import Filters, Selection
from cutfair.catalog.witness_queries import NOTHING_STORED, AnyWitness, read_weighted
from cutfair.formats.bundles import to_allocation
from cutfair.formats.files import make_folder, require_file_target, write_bytes
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.allocation import Allocation
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.results import Result, Results, bundles_of, graph_of, has_graph
from cutfair.render import drawing, notebook
from cutfair.render.census import build_grids, to_latex
from cutfair.render.drawing import CONVERTED, converter, require_size
from cutfair.render.drawing.subject import Subject
from cutfair.render.wording import graph_stem, graph_title, witness_stem, witness_title
from cutfair.search.argument import nearest_miss
from cutfair.search.sources.classes import ALL


def subject_of(graph: Graph, given: Any) -> Subject:
    """The graph with a result's own allocation, or for a witness with the nearest."""
    if not isinstance(given, Result):
        return Subject(graph)
    result: Any = given
    if bundles := getattr(result, "allocation", None):
        return Subject(graph, to_allocation(graph, bundles))
    if nearest := getattr(result, "nearest", None):
        return Subject(graph, to_allocation(graph, nearest[0]), missed=Goal.recorded(result.goal))
    if getattr(result, "is_witness", False):
        goal = Goal.recorded(result.goal)
        return Subject(graph, nearest_miss(graph, result.agents, goal), missed=goal)
    return Subject(graph)


def html_of(shown: object) -> str | None:
    """None leaves the notebook to print the repr."""
    if isinstance(shown, Results):
        return (
            notebook.listing(shown) if all(isinstance(entry, Result) for entry in shown) else None
        )
    if isinstance(shown, Result):
        return (_picture(graph_of(shown), shown) if has_graph(shown) else "") + notebook.card(shown)
    return _picture(shown, None) or None if isinstance(shown, Graph) else None


def _picture(graph: Graph, result: Result | None) -> str:
    try:
        require_size(graph)
    except InputError:
        return ""
    return notebook.figure(subject_of(graph, result))


FORMATS = (*drawing.FORMATS, "graph6", "latex", "published")
MOST_PICTURES = 2000
_BY_ENDING = {
    **{f".{name}": name for name in (*drawing.FORMATS, "graph6")},
    ".g6": "graph6",
    ".gv": "dot",
}


def draw(
    graph: GraphLike,
    path: str | os.PathLike[str],
    *,
    allocation: Iterable[Iterable[Hashable]] | Result | None = None,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
) -> None:
    """Draw any graph into a file.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3"; or a result,
            which is drawn with its allocation, and a witness with the nearest.
        path: Ends in .svg, .tikz, .dot or .graphml; or with the extra `pictures`, .pdf or .png.
        allocation: Bundles of the graph's own vertex names, or a result that has them; other
            vertices are drawn plain.
        weight: The edge attribute or column of the weights, which are then written on the edges.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.

    Returns: Nothing.
    Raises: InputError if the file cannot be written, or a vertex is unknown.

    >>> draw("K2,3", "k23.svg", allocation=[[0], [1], [2, 3, 4]])
    """
    given = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    drawing.require_drawable(Path(path), given)
    if allocation is None:
        subject = subject_of(given, graph)
    else:
        subject = Subject(given, _by_number(given, bundles_of(allocation)))
    drawing.save_drawing(given, subject.allocation, Path(path), missed=subject.missed)


def _by_number(graph: Graph, bundles: Iterable[Iterable[Hashable]]) -> Allocation:
    """Vertices in no bundle are allowed, and are drawn plain."""
    unused = {name: vertex for vertex, name in enumerate(graph.names)}
    try:
        return tuple(frozenset(unused.pop(name) for name in bundle) for bundle in bundles)
    except KeyError as error:
        problem = "is given twice" if error.args[0] in graph.names else "is not in the graph"
        raise InputError(f"vertex {error} {problem}") from None
    except TypeError:
        raise InputError("an allocation is a list of bundles, each a list of vertices") from None


def export(
    target: str | os.PathLike[str],
    *,
    format: str | None = None,
    allocation: bool = False,
    db: CatalogPath = None,
    published: bool = False,
    notify: Notify = None,
    add: bool = False,
    weighted: bool = False,
    **filters: Unpack[Filters],
) -> list[Path]:
    """Write the witnesses that `list_witnesses` would give, or the census.

    Args:
        target: A file; for pictures also a folder, which gets one for each graph.
        format: "svg", "pdf", "png", "tikz", "dot", "graphml", "graph6", "latex" (the census) or
            "published" (what `published=True` reads). By default the ending tells.
        allocation: Colour each witness by the efficient allocation that comes nearest to EF1.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.
        add: Add to the published results in `target`, rather than replace them.
        weighted: Draw the weighted witnesses instead.
        **filters: The keys of `Filters`.

    Returns: The files written.
    Raises: InputError if the format and filters do not fit, or a file cannot be written.

    >>> export("k.tikz", goals="EF1+TS", agents=3, minimal="smallest", published=True)[0].name
    'k.tikz'
    """
    path, selection = Path(target), Selection.parse(**filters)
    with notices(notify) as tell:
        request = Export(format_of(path, format), selection, allocation, tell, add, weighted)
        with opening(db, published=published) as catalog:
            return request.write(catalog, path)


def export_as_text(
    format_name: str | None,
    *,
    allocation: bool,
    db: CatalogPath,
    published: bool,
    notify: Callable[[str], None],
    add: bool,
    weighted: bool,
    **filters: Unpack[Filters],
) -> str:
    """What `export` would write into one file."""
    chosen, selection = format_of(Path(), format_name), Selection.parse(**filters)
    request = Export(chosen, selection, allocation, notify, add, weighted)
    with opening(db, published=published) as catalog:
        return request.text(catalog)


def format_of(target: Path, format_name: str | None) -> str:
    chosen = format_name or _BY_ENDING.get(target.suffix.lower())
    if chosen not in FORMATS:
        problem = f"unknown format {chosen!r}" if chosen else "cannot tell the format"
        raise InputError(f"{problem}: give --format {', '.join(FORMATS)}")
    return chosen


@dataclass(frozen=True)
class Export:
    """One format and selection, checked against each other."""

    format: str
    selection: Selection
    coloured: bool
    notify: Callable[[str], None]
    add: bool
    weighted: bool = False

    def __post_init__(self) -> None:
        of_cells = replace(self.selection, goals=None, agents=None, vertices=None, graph_class=ALL)
        if self.add and self.format != "published":
            raise InputError("--add is for --format published")
        if self.format == "published" and self.selection != Selection():
            raise InputError("published results are the whole catalog: give no filter")
        if self.format == "latex" and of_cells != Selection():
            raise InputError("the census is filtered by goal, agents, vertices and class only")
        if self.weighted and self.format not in drawing.FORMATS:
            raise InputError(f"--weighted is for {', '.join(drawing.FORMATS)}")
        if self.coloured and self.format not in drawing.FORMATS:
            raise InputError(f"{self.format} cannot show an allocation")
        if self.format in CONVERTED:
            converter()

    def write(self, catalog: Database, target: Path) -> list[Path]:
        if self.format == "published":
            return publish(catalog, target, add=self.add, notify=self.notify)
        is_file = target.suffix.lower() in (*_BY_ENDING, ".tex") and not target.is_dir()
        if is_file or self.format not in drawing.FORMATS:
            require_file_target(target)
            if content := self._content(catalog):
                write_bytes(target, content)
            return [target] if content else []
        paths = []
        for stem, witness in self._figures(catalog).items():
            make_folder(target)
            paths.append(target / f"{stem}.{self.format}")
            write_bytes(paths[-1], self._picture(witness))
        return paths

    def text(self, catalog: Database) -> str:
        """The export as one text; empty if nothing matches."""
        if self.format == "published":
            raise InputError("published results need a folder to go into")
        if self.format in CONVERTED:
            raise InputError(f"{self.format} is no text: name a file or a folder for it")
        return self._content(catalog).decode()

    def _content(self, catalog: Database) -> bytes:
        if self.format == "latex":
            return self._census(catalog).encode()
        if self.format == "graph6":
            graphs = with_notes(witness_queries.read_graph6, catalog, self.selection, self.notify)
            return "".join(f"{graph6}\n" for graph6 in graphs).encode()
        figures = self._figures(catalog)
        if len(figures) > 1:
            raise InputError(
                f"{len(figures)} pictures match, and a file holds one: "
                "name a folder, or narrow the choice, for example with --limit 1"
            )
        return b"".join(map(self._picture, figures.values()))

    def _census(self, catalog: Database) -> str:
        cells = select_cells(catalog, self.selection, self.notify)
        grids = build_grids(cells, Implications.read(catalog), self.selection.within(catalog))
        return to_latex(grids) if grids else ""

    def _figures(self, catalog: Database) -> dict[str, AnyWitness]:
        figures: dict[str, AnyWitness] = {}
        for witness in self._witnesses(catalog):
            figures.setdefault((witness_stem if self.coloured else graph_stem)(witness), witness)
            if len(figures) > MOST_PICTURES and self.selection.limit is None:
                raise InputError(
                    f"more than {MOST_PICTURES:,} pictures match: "
                    "narrow the choice, or say how many with --limit"
                )
        return figures

    def _witnesses(self, catalog: Database) -> Iterable[AnyWitness]:
        if not self.weighted:
            return with_notes(witness_queries.read_witnesses, catalog, self.selection, self.notify)
        if not (found := read_weighted(catalog, self.selection)):
            self.notify(NOTHING_STORED)
        return found

    def _picture(self, witness: AnyWitness) -> bytes:
        graph = graph_of(witness)
        subject = Subject(graph, title=graph_title(witness))
        if self.coloured:
            subject = replace(subject_of(graph, witness), title=witness_title(witness))
            if subject.allocation is None:
                self.notify(f"{witness.graph6} is drawn plain: finding an allocation took too long")
        return drawing.file_content(subject, self.format)

"""Reading a GRAPH argument: a file, standard input, a graph6 string, a name or a Python value."""

import csv
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeAlias

from cutfair.formats.arrays import array_graph, is_array
from cutfair.formats.builder import USUAL, Notify, Request, ignore
from cutfair.formats.detection import detect_formats, settled
from cutfair.formats.edge_list import read_edge_list, read_indexed
from cutfair.formats.files import decode, read_bounded
from cutfair.formats.from_networkx import (
    from_networkx,
    networkx_graph,
    networkx_name,
    no_such_graph,
    read_leda,
    read_multiline,
)
from cutfair.formats.gml import read_gml
from cutfair.formats.lists import read_adjacency_list, read_dashes, read_showg, read_sif, read_tgf
from cutfair.formats.literals import TWO_GROUPS, is_literal
from cutfair.formats.matrix import read_matrix
from cutfair.formats.nauty import read_nauty
from cutfair.formats.nested import read_nested
from cutfair.formats.numbered import (
    read_dimacs,
    read_konect,
    read_matrix_market,
    read_maxcut,
    read_metis,
)
from cutfair.formats.pajek import read_pajek
from cutfair.formats.xml_graphs import read_gexf, read_graphml
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import split_weights, weighted
from cutfair.model.names import named_graph
from cutfair.model.results import Result, graph_of

# A networkx graph, a `Graph`, a result, edges, a matrix, graph6 bytes, a path, or text as the
# command takes it. networkx has no types.
GraphLike: TypeAlias = Any
ColumnNames: TypeAlias = str | Iterable[str | int] | None

_READERS: dict[str, Callable[[str, Notify], Iterable[Graph]]] = {
    "graph6": read_nauty,
    "sparse6": read_nauty,
    "edgelist": read_edge_list,
    "dimacs": read_dimacs,
    "gml": read_gml,
    "graphml": read_graphml,
    "pajek": read_pajek,
    "mtx": read_matrix_market,
    "json": read_nested,
    "python": read_nested,
    "indexed": read_indexed,
    "dashes": read_dashes,
    "maxcut": read_maxcut,
    "metis": read_metis,
    "pace": read_dimacs,
    "konect": read_konect,
    "adjlist": read_adjacency_list,
    "matrix": read_matrix,
    "showg": read_showg,
    "sif": read_sif,
    "tgf": read_tgf,
    "gexf": read_gexf,
    "leda": read_leda,
    "multiline": read_multiline,
}
_WITHOUT_BANNER = ("graph6", "indexed", "dashes", "maxcut", "metis", "adjlist", "matrix", "sif")
_NAUTY, _TABLES = ("graph6", "sparse6"), ("edgelist", "indexed")
_WITH_ATTRIBUTES = ("gml", "graphml", "gexf", "pajek", "json", "python", "multiline", "leda")
FORMATS = tuple(_READERS)


def _warn(message: str) -> None:
    import warnings

    warnings.warn(message, stacklevel=2)


def read_graphs(
    source: str | os.PathLike[str],
    format: str | None = None,
    *,
    encoding: str | None = None,
    header: bool | None = None,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    notify: Notify = _warn,
) -> Iterator[Graph]:
    """Read graphs. All of the input is checked before the first is given.

    Args:
        source: A file, "-" for standard input, a graph6 string or a name.
        format: A name as in `--format`; by default the content tells.
        encoding: The file's text encoding, where it is not evident.
        header: Whether a table starts with a header; by default the content tells.
        weight: The column or attribute that holds the weights, where "weight" also stands for the
            format's own. By default every edge counts 1.
        columns: A table's columns for the two ends and perhaps the weight, by title or by number
            from 1, such as "u,v,weight" or [2, 3].
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        notify: Told what was guessed, and each kind of thing left out; by default a warning.

    Returns: The graphs, in order, with their own vertex names.
    Raises: InputError if the input is damaged, too large, or could be more than one graph.

    >>> [graph.order for text in ("K2,3", "DFw") for graph in read_graphs(text)]
    [5, 5]
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown format {format!r}: give one of {', '.join(FORMATS)}")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a name, not {type(source).__name__}")
    # The cache gives each notice once.
    request = _request(cache(notify), weight, columns, repeats)
    request = replace(request, header=header, is_format_given=format is not None)
    if isinstance(source, str) and not is_file_or_stdin(source):
        return iter([_as_asked(_from_text(source, format, request), request, repr(source[:80]))])
    try:
        text = read_text(source, encoding, request)
        chosen, graphs = (format, _read(text, format, request)) if format else _guess(text, request)
        if isinstance(graphs, list):
            graphs = _with_originals(graphs, text, chosen, request)
        first = next(rest := iter(graphs), None)
        if first is None:
            raise InputError("there is no graph in it")
        _as_asked(first, replace(request, columns=None), "this format")
    except InputError as error:
        raise InputError(f"{'standard input' if source == '-' else source}: {error}") from None
    # A warning for every plain file would only teach a program's author to silence them.
    is_guessed = format is None and notify is not _warn
    if isinstance(graphs, list) and (request.findings or is_guessed):
        request(_summary(chosen, graphs, request.findings))
    return chain([first], rest)


def _request(
    notify: Notify, weight: str | None, columns: ColumnNames, repeats: str | None
) -> Request:
    ends = None
    if columns is not None:
        if isinstance(columns, str):
            columns = next(csv.reader([columns.replace("\n", " ").replace("\r", " ")]), [])
        names = [str(name).strip() for name in columns]
        if len(names) not in (2, 3) or not all(names):
            raise InputError(
                "--columns takes the two ends and perhaps the weight, such as u,v,weight"
            )
        if names[2:] and weight not in (None, USUAL, names[2]):
            raise InputError(
                f"--columns names {names[2]!r} as the weights, and --weight {weight!r}"
            )
        ends, weight = (names[0], names[1]), names[2] if names[2:] else weight
    if repeats not in (None, "sum", "max"):
        raise InputError(f"--repeats takes sum or max, not {repeats!r}")
    if repeats and weight is None:
        raise InputError(
            '--repeats is about weights: give --weighted, or weight="weight" in Python'
        )
    return Request(notify, weight, repeats, ends)


def _as_asked(graph: Graph, request: Request, what: str) -> Graph:
    _require_no_columns(request, what)
    if request.weight is not None and not graph.is_weighted:
        raise InputError(f"weights are asked for, and {what} has none")
    return graph


def _require_no_columns(request: Request, what: str) -> None:
    if request.columns:
        raise InputError(f"--columns is for a table in a file, and {what} is none")


def _read(text: str, format: str, request: Request) -> Iterable[Graph]:
    if format not in (*_TABLES, "json", "python"):
        _require_no_columns(request, f"the format {format}")
    opening = text[:1000].lstrip()
    is_nested = is_literal(opening) and not TWO_GROUPS.match(opening)
    if is_nested and format in ("edgelist", "adjlist", "matrix"):
        return read_nested(text, request, shape=format)
    return _READERS[format](text, request)


def _guess(text: str, request: Request) -> tuple[str, Iterable[Graph]]:
    formats = detect_formats(text, request)
    if len(formats) > 1:  # Each is tried as if it were named, and all must give the same graph.
        request = replace(request, is_format_given=True)
    format = settled(formats, lambda name: _read(text, name, request.silent()))
    try:
        return format, _read(text, format, request)
    except InputError as error:
        if format not in _WITHOUT_BANNER or "limit" in str(error):
            raise
        raise InputError(f"{error} (read as {format}; --format names another format)") from None


def _summary(format: str, graphs: list[Graph], findings: list[str]) -> str:
    graph = graphs[0]
    weight = f"total weight {graph.in_words(graph.total_weight)}"
    size = f"vertices {graph.order:,}, edges {len(graph.edges):,}, "
    size += weight if graph.is_weighted else "unweighted"
    if len(graphs) > 1:
        size = f"{len(graphs):,} graphs, the first with {size}"
    details = f", with {' and '.join(findings)}" if findings else ""
    return f"read as {'json or python' if format == 'python' else format}{details}: {size}"


@dataclass
class _SecondReading:
    """Reads a text again for its attributes, if a user's function ever asks for the graph."""

    text: str
    format: str
    request: Request

    @cached_property
    def _graphs(self) -> list[Graph]:
        return list(_read(self.text, self.format, self.request))

    def original(self, place: int) -> Any:
        return self._graphs[place].as_given()


def _with_originals(graphs: list[Graph], text: str, format: str, request: Request) -> list[Graph]:
    if format not in _WITH_ATTRIBUTES and not (request.findings or "{" in text):
        return graphs
    keeping = replace(request.silent(), keeps_attributes=True, is_format_given=True)
    again = _SecondReading(text, format, keeping)
    return [replace(graph, original=partial(again.original, at)) for at, graph in enumerate(graphs)]


def is_file_or_stdin(source: str) -> bool:
    return source == "-" or os.path.exists(source)  # noqa: PTH110 (Path.exists raises on long text)


def read_text(source: str | os.PathLike[str], encoding: str | None, notify: Notify) -> str:
    try:
        if source == "-":
            data = read_bounded(sys.stdin.buffer)
        else:
            with Path(source).open("rb") as file:
                data = read_bounded(file)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    return decode(data, encoding, notify)


def _from_text(text: str, format: str | None, request: Request) -> Graph:
    plain, weights = split_weights(text)
    if weights is not None:
        return weighted(_from_text(plain, format, Request(ignore)), weights)
    generator = networkx_name(text)
    if format is None and (graph := named_graph(text)):
        return graph
    is_name = bool(generator or (format and named_graph(text)))
    try:
        graph = _only(read_nauty(f"{text}\n", request.notify))
    except InputError as error:
        if not is_name:
            raise no_such_graph(text, str(error).removeprefix("line 1: ")) from None
        if format or not generator:
            raise InputError(
                f"{text[:80]!r} is a graph's name, not {format}: leave out --format"
            ) from None
        return from_networkx(networkx_graph(generator), request)
    if format not in (None, *_NAUTY):
        raise InputError(
            f"there is no file {text[:80]!r} to read as {format}: for graph6, leave out --format"
        )
    if generator and format is None:
        request(f"{text} is read as graph6; networkx's graph of that name is {generator}_graph")
    return graph


def _from_bytes(data: bytes | bytearray, notify: Notify) -> Graph:
    """As networkx writes graph6 and sparse6; never a name or a path."""
    try:
        return _only(read_nauty(f"{data.decode('latin-1').strip()}\n", notify))
    except InputError as error:
        raise InputError(f"bytes are read as graph6 or sparse6: {error}") from None


def _only(graphs: Iterable[Graph]) -> Graph:
    first_two = list(islice(graphs, 2))
    if len(first_two) != 1:
        raise InputError(f"one graph is needed, and there are {'several' if first_two else 'none'}")
    return first_two[0]


def as_graph(
    graph: GraphLike,
    notify: Notify = _warn,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
) -> Graph:
    """Exactly one graph, from anything that the API accepts. A `Graph` keeps any weights."""
    if isinstance(graph, str | os.PathLike):
        return _only(
            read_graphs(graph, weight=weight, columns=columns, repeats=repeats, notify=notify)
        )
    request = _request(notify, weight, columns, repeats)
    _require_no_columns(request, f"this {type(graph).__name__}")
    if isinstance(graph, Graph | Result):
        held = graph if isinstance(graph, Graph) else graph_of(graph)
        return _as_asked(held, request, "the graph")
    if isinstance(graph, bytes | bytearray):
        return _as_asked(_from_bytes(graph, notify), request, "graph6")
    methods = ("nodes", "edges", "is_directed")
    if not isinstance(graph, type) and all(hasattr(graph, method) for method in methods):
        return from_networkx(graph, request)
    if is_array(graph):
        return array_graph(graph, request)
    raise InputError(
        f"expected a networkx graph, edges, a matrix, a path or a name, not {type(graph).__name__}"
    )

"""Graphs as Python's own values: edges, or an adjacency matrix, also from numpy or scipy."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import islice
from numbers import Number
from typing import Any

from cutfair.formats.builder import USUAL, Builder, Notify, request_of
from cutfair.formats.from_networkx import networkx_builder
from cutfair.formats.matrix import entries, matrix_graph
from cutfair.formats.nested import are_neighbours
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import MAX_EDGES, require_within

Rows = list[Sequence[Any]]

_EDGES = "a list of edges (give networkx.from_edgelist of it)"
_MATRIX = "an adjacency matrix (give networkx.from_numpy_array of it)"
_NEIGHBOURS = "each vertex's neighbours (give networkx.from_dict_of_lists of them)"


def is_array(given: object) -> bool:
    """A dictionary or a data frame would give only its keys."""
    has_keys = isinstance(given, Mapping) and not isinstance(given, Set)
    is_rows = isinstance(given, Iterable) and not has_keys and not hasattr(given, "columns")
    return is_rows or hasattr(given, "tocoo")


def array_graph(given: Any, notify: Notify) -> Graph:
    if hasattr(given, "tocoo"):
        return _from_sparse(given, notify)
    if type(given).__module__ == "networkx.classes.reportviews" and "Edge" in type(given).__name__:
        return _from_edges(_viewed_edges(given), notify)
    rows = _rows(given)
    is_square = all(len(row) == len(rows) for row in rows)
    are_numbers = all(isinstance(cell, Number) for row in rows for cell in row)
    if is_square and are_numbers and _is_surely_a_matrix(rows):
        cells = ((None, list(map(str, row))) for row in rows)
        return matrix_graph(cells, range(len(rows)), notify)
    if not all(len(row) in (2, 3) for row in rows):
        raise InputError("expected edges, each a pair or a pair and a weight, or a square matrix")
    if are_numbers and (other := _other_reading(rows, is_numpy=hasattr(given, "ndim"))):
        raise InputError(f"this may be {_EDGES} or {other}")
    if request_of(notify).weight is not None and _end_in_keys(rows):
        raise InputError(
            "the third part of these edges may be a multigraph's keys, not weights: "
            "give the graph itself, or its edges(data=True)"
        )
    return _from_edges(rows, notify)


def _viewed_edges(view: Any) -> Rows:
    """`G.edges` hides its data until it is called, and a multigraph's keys are no weights."""
    edges = view(data=True) if callable(view) else view
    has_keys = getattr(edges, "keys", False) is True
    rows: Rows = [(*edge[:2], *edge[3 if has_keys else 2 :]) for edge in edges]
    if not rows:
        raise InputError("there is no edge: give the graph itself, which has its vertices")
    return [row[:2] if row[-1] is None else row for row in rows]


def _end_in_keys(rows: Rows) -> bool:
    """Whether each edge's third part counts how often it was listed before."""
    seen: Counter[str] = Counter()
    for row in rows:
        if len(row) < 3 or type(row[2]) is not int or row[2] != seen[ends := repr(row[:2])]:
            return False
        seen[ends] += 1
    return True


def _from_sparse(matrix: Any, notify: Notify) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a graph needs a square matrix, not one of the shape {matrix.shape}")
    builder = Builder(notify)
    builder.declare_numbered(matrix.shape[0], first=0)
    cells = matrix.tocoo(copy=True)
    cells.sum_duplicates()  # as scipy defines an entry that is stored twice
    rows, columns = cells.row.tolist(), cells.col.tolist()
    for place, weight in entries(list(map(str, cells.data.tolist()))):
        builder.edge(rows[place], columns[place], weight)
    builder.is_directed = builder.repeats < builder.distinct_edges
    return builder.finish_both_ways()


def _rows(given: Any) -> Rows:
    if getattr(given, "ndim", 2) != 2:
        raise InputError(f"an array must have 2 dimensions to be a graph, not {given.ndim}")
    rows = list(map(_plain, islice(_plain(given), MAX_EDGES + 1)))
    require_within(len(rows), MAX_EDGES, "edges")
    if not rows or not all(isinstance(row, list | tuple) for row in rows):
        kind = type(given).__name__
        raise InputError(f"expected edges or the rows of a matrix, which this {kind} does not hold")
    rows = [(list if isinstance(row, list) else tuple)(map(_plain, row)) for row in rows]
    return sorted(rows, key=repr) if isinstance(given, set | frozenset) else rows


def _plain(value: Any) -> Any:
    """Python's own value for one of numpy's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _is_binary(rows: Rows) -> bool:
    return all(cell in (0, 1) for row in rows for cell in row)


def _is_symmetric(rows: Rows) -> bool:
    return list(map(tuple, rows)) == list(zip(*rows, strict=False))


def _is_hollow(rows: Rows) -> bool:
    return not any(row[at] for at, row in enumerate(rows))


def _is_surely_a_matrix(rows: Rows) -> bool:
    """Of a square of numbers. Two or three edges are one too."""
    if len(rows) not in (2, 3):
        return True
    return _is_hollow(rows) and (_is_binary(rows) or (len(rows) == 3 and _is_symmetric(rows)))


def _other_reading(rows: Rows, *, is_numpy: bool) -> str | None:
    """What else these numbers may be, if that is another graph."""
    widths, are_tuples = set(map(len, rows)), all(isinstance(row, tuple) for row in rows)
    if len(rows) > 1 and _is_binary(rows):
        return _MATRIX
    if widths == {len(rows)}:
        is_like_one = _is_hollow(rows) and (len(rows) == 3 or _is_symmetric(rows))
        if is_like_one or is_numpy or (len(rows) == 3 and not are_tuples):
            return _MATRIX
    if is_numpy and len(rows) == 2:
        return "one with an edge in each column (give its transpose)"
    are_whole = all(isinstance(cell, int) for row in rows for cell in row)
    is_triangle = widths == {2} and len(rows) == 3  # the same graph either way
    return _NEIGHBOURS if are_whole and not is_triangle and are_neighbours(rows) else None


def _from_edges(rows: Rows, notify: Notify) -> Graph:
    import networkx as nx

    graph = nx.MultiGraph()
    for source, target, *rest in rows:
        if rest and not isinstance(rest[0], Mapping | Number):
            raise InputError(f"an edge's third part must be a weight, not {rest[0]!r:.40}")
        data = {USUAL: rest[0]} if rest and isinstance(rest[0], Number) else dict(*rest)
        graph.add_edges_from([(_vertex(source), _vertex(target), data)])
    has_data = any(data for *_, data in graph.edges(data=True))
    request = replace(request_of(notify), keeps_attributes=has_data)
    return networkx_builder(graph, request).finish(names=list(graph.nodes))


def _vertex(name: Any) -> Any:
    """An array with fractional weights holds its vertices as floats too."""
    if isinstance(name, float) and name.is_integer():
        return int(name)
    try:
        hash(name)
    except TypeError:
        name = None
    if name is None or isinstance(name, float):
        raise InputError("an edge's ends must be names of vertices, such as whole numbers or text")
    return name

"""What all readers share: the user's request, and a builder of a simple graph within the limits."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import countOf
from typing import Any

from cutfair.formats.lines import LineError, at_line, exact_weight, is_number, real_number
from cutfair.model.errors import InputError
from cutfair.model.graph import Amount, Graph, amount_text
from cutfair.model.limits import MAX_EDGES, MAX_VERTICES, require_readable, require_within

Notify = Callable[[str], None]

# This name stands for whatever the format takes to be the weight.
USUAL = "weight"
_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_ONE = re.compile(r"\+?1([.,]0*)?([eE][-+]?0+)?")
_UNWEIGHED = (
    "weights and other edge data are ignored: every edge counts 1; "
    '--weighted, or weight="weight" in Python, uses the weights'
)


def ignore(_: str) -> None:
    """The `Notify` of a trial reading."""


@dataclass(frozen=True)
class Request:
    """A `Notify` that also carries to each reader how the user asked for the input to be read.

    A reader adds to `findings` whatever it chose by itself, for the line that says what was read.
    """

    notify: Notify
    weight: str | None = None
    repeats: str | None = None
    columns: tuple[str, str] | None = None
    header: bool | None = None
    is_format_given: bool = False
    keeps_attributes: bool = False
    findings: list[str] = field(default_factory=list)

    def __call__(self, message: str) -> None:
        self.notify(message)

    def silent(self) -> "Request":
        """The same request, for a trial reading."""
        return replace(self, notify=ignore, findings=[])


def request_of(notify: Notify) -> Request:
    return notify if isinstance(notify, Request) else Request(notify)


def weight_key(names: Iterable[str], wanted: str) -> str:
    """The attribute of that name, or else the only one that differs from it in letter case."""
    alike = [name for name in names if name.casefold() == wanted.casefold()]
    return alike[0] if len(set(alike)) == 1 else wanted


class Builder:
    """Vertices are keyed by whatever the file uses to refer to them.

    Each edge comes with its weight as the file spells it, and with its line, where there is one.
    `weight_name` is None unless weights are asked for. A reader that `has_named_data` looks for
    them under that name, and `default_weight` is what the format gives an edge that has none.

    Attributes are collected only in a second reading, when a user's function asks for the graph.
    """

    def __init__(
        self,
        notify: Notify,
        is_directed: bool = False,
        *,
        has_named_data: bool = False,
        default_weight: str | None = None,
    ) -> None:
        self.notify = request = request_of(notify)
        self.weight_name, self.default_weight = request.weight, default_weight
        self.keeps_attributes = request.keeps_attributes
        self.graph_attributes: dict[str, Any] = {}
        self.vertex_attributes: dict[Hashable, dict[str, Any]] = defaultdict(dict)
        self._edge_attributes: list[tuple[Hashable, Hashable, Mapping[str, Any]]] = []
        # For "." and ",": a weight in which it must be a decimal mark, and one in which it may not.
        self._decimal_marks: set[str] = set()
        self._doubtful_marks: dict[str, tuple[str, int | None]] = {}
        if self.weight_name not in (None, USUAL) and not has_named_data:
            raise InputError(
                f"nothing is named {self.weight_name!r} in this format: give --weighted alone"
            )
        self._weights: dict[int, Amount] = {}
        self.index: dict[Hashable, int] = {}
        self.labels: dict[Hashable, str] = {}
        self.listed_edges = self.loops = 0
        self.is_directed = is_directed
        self.has_edge_data = self.has_vertex_weights = False
        # One number for each edge takes half the memory of a pair, and sorts faster.
        self._edges: set[int] = set()
        self._early: list[tuple[Hashable, Hashable, str | None, int | None]] = []

    @property
    def distinct_edges(self) -> int:
        return len(self._edges)

    @property
    def repeats(self) -> int:
        return self.listed_edges - self.loops - len(self._edges)

    def vertex(self, key: Hashable) -> int:
        vertex = self.index.setdefault(key, len(self.index))
        if vertex >= MAX_VERTICES:
            raise InputError(f"the vertices are past the limit of {MAX_VERTICES:,}")
        return vertex

    def declare(self, key: Hashable) -> None:
        if key in self.index:
            raise InputError(f"vertex {key!r} is declared twice")
        self.vertex(key)

    def declare_numbered(self, count: int, first: int = 1) -> None:
        require_readable(count)
        self.index = {first + vertex: vertex for vertex in range(count)}

    def edge(
        self, source: Hashable, target: Hashable, weight: str | None = None, line: int | None = None
    ) -> None:
        u, v = self.index.get(source), self.index.get(target)
        if u is None or v is None:
            u, v = self.vertex(source), self.vertex(target)
        self.listed_edges += 1
        if u == v:
            self.loops += 1
        else:
            self._edges.add(u * MAX_VERTICES + v if u < v else v * MAX_VERTICES + u)
        if self.listed_edges > MAX_EDGES:
            require_within(len(self._edges), MAX_EDGES, "edges")
            require_within(self.listed_edges, 2 * MAX_EDGES, "edges, with repeats,")
        if self.weight_name is not None:
            try:
                self._weigh(min(u, v) * MAX_VERTICES + max(u, v), weight, line, is_loop=u == v)
            except InputError as error:
                ends = "-".join(str(self.labels.get(end, end))[:40] for end in (source, target))
                raise LineError.at(line, f"the edge {ends} has {error}") from None
        elif weight is not None and not self.has_edge_data:
            self.has_edge_data = weight != "1" and not _ONE.fullmatch(weight)

    def _weigh(self, edge: int, text: str | None, line: int | None, *, is_loop: bool) -> None:
        if not (text := (text or "").strip()):
            if self.weight_name != USUAL:
                raise InputError(f"no weight named {self.weight_name!r}")
            if self.default_weight is None:
                raise InputError("no weight: give it one, or name the weights with --weight")
            text = self.default_weight
            self.notify(f"an edge without a weight weighs {text}, as the format has it")
        weight = exact_weight(text)
        if mark := "," if "," in text else "." if "." in text else None:
            if _THOUSANDS.fullmatch(text):
                self._doubtful_marks.setdefault(mark, (text, line))
            else:
                self._decimal_marks.add(mark)
        if is_loop:
            return
        if (before := self._weights.get(edge)) is None:
            self._weights[edge] = weight
        elif self.notify.repeats:
            is_summed = self.notify.repeats == "sum"
            self._weights[edge] = before + weight if is_summed else max(before, weight)
        elif before != weight:
            raise InputError(
                f"the weight {text}, but was listed before with {amount_text(before)}: "
                "give --repeats sum or --repeats max"
            )

    def _require_decimal_marks(self) -> None:
        """`1,200` is 1.2 only beside a weight such as `2,5`, and `1.200` is not beside one."""
        sure, doubtful = self._decimal_marks, self._doubtful_marks
        if "," not in sure and "," not in doubtful:
            return
        if doubtful and ("," not in sure or "." in sure or "." in doubtful):
            text, line = doubtful.get(".", doubtful.get(",")) or ("", None)
            raise LineError.at(
                line,
                f"the weight {text} may hold a decimal mark or a mark of thousands: write all "
                f"weights as in {text[:-4]}{text[-3:]} or {text[:-4]}.{text[-3:]}, with no comma",
            )
        self.notify("a comma in a weight is read as a decimal mark")

    def describe_edge(self, source: Hashable, target: Hashable, data: Mapping[str, Any]) -> None:
        if self.keeps_attributes:
            self._edge_attributes.append((source, target, data))

    def declared_edge(
        self, source: Hashable, target: Hashable, weight: str | None = None, line: int | None = None
    ) -> None:
        for end in (source, target):
            if end not in self.index:
                raise InputError(f"an edge ends at {end!r}, which is not a declared vertex")
        self.edge(source, target, weight, line)

    def early_edge(self, source: Hashable, target: Hashable, weight: str | None, line: int) -> None:
        """An edge whose ends may be declared further on."""
        if source in self.index and target in self.index:
            self.edge(source, target, weight, line)
        else:
            self._early.append((source, target, weight, line))
            require_within(len(self._early), MAX_EDGES, "edges")

    def require_count(self, declared: int) -> None:
        """Hold the edges against the number that the file declares."""
        if declared not in (self.listed_edges, self.distinct_edges):
            mismatch = f"the header declares {declared} edges, and {self.listed_edges} are listed"
            if self.listed_edges < declared:
                raise InputError(f"{mismatch}: the file may be cut off")
            self.notify(mismatch)

    def finish_both_ways(self) -> Graph:
        """For formats that list an edge at both its ends, where that deserves no notice."""
        self.is_directed |= 0 < self.repeats < self.distinct_edges
        self.listed_edges -= self.repeats
        return self.finish()

    def finish(self, names: Sequence[Hashable] | None = None) -> Graph:
        for edge in self._early:
            with at_line(edge[3]):
                self.declared_edge(*edge)
        self._require_decimal_marks()
        repeated = {None: "count once", "sum": "add up", "max": "weigh their most"}
        is_weighted, zeros = self.weight_name is not None, countOf(self._weights.values(), 0)
        for is_lost, notice in (
            (
                self.repeats,
                f"edges listed twice or both ways {repeated[self.notify.repeats]} "
                f"(repeats: {self.repeats})",
            ),
            (self.loops, f"loops are dropped (loops: {self.loops})"),
            (self.has_edge_data and not is_weighted, _UNWEIGHED),
            (self.has_edge_data and is_weighted, "edge data besides the weights is ignored"),
            (zeros, f"a weight of zero is no edge (such weights: {zeros})"),
            (self.has_vertex_weights, "vertex weights are ignored"),
            (self.is_directed and self._edges, "directions are dropped: every arc is an edge"),
        ):
            if is_lost:
                self.notify(notice)
        graph = self._graph(names)
        return self._with_attributes(graph) if self.keeps_attributes else graph

    def _with_attributes(self, graph: Graph) -> Graph:
        import networkx as nx

        described = nx.empty_graph(graph.names)
        described.add_edges_from((graph.names[u], graph.names[v]) for u, v in graph.edges)
        described.graph.update(self.graph_attributes)
        name_of = dict(zip(self.index, graph.names, strict=True))
        for key, data in self.vertex_attributes.items():
            described.nodes[name_of[key]].update(data)
        for source, target, attributes in self._edge_attributes:
            if described.has_edge(*(ends := (name_of[source], name_of[target]))):
                described.edges[ends].update(attributes)
                if self.weight_name == USUAL:  # `as_given` puts the exact weight in its place.
                    described.edges[ends].pop(USUAL, None)
        return replace(graph, original=described.copy)

    def _graph(self, names: Sequence[Hashable] | None) -> Graph:
        if self.weight_name is not None:
            weighted = ((*divmod(e, MAX_VERTICES), weight) for e, weight in self._weights.items())
            return Graph.from_weighted_edges(len(self.index), weighted, names or self._names())
        numbers = list(self.index.values())  # so that the edges share their ends' objects
        edges = [
            (numbers[e // MAX_VERTICES], numbers[e % MAX_VERTICES]) for e in sorted(self._edges)
        ]
        return Graph(len(numbers), tuple(edges), tuple(names or self._names()))

    def _names(self) -> Sequence[Hashable]:
        names = [self.labels.get(key, key) for key in self.index]
        texts = list(map(str, names))
        if len(set(texts)) < len(names):
            self.notify("some vertices share a label, so all are named by their ids")
            return list(self.index)
        if all(map(_WHOLE_NUMBER.fullmatch, texts)):
            return list(map(int, texts))
        self._warn_of_look_alikes(texts)
        return names

    def _warn_of_look_alikes(self, names: list[str]) -> None:
        seen: dict[float | str, str] = {}
        for name in names:
            is_amount = len(name) < 16 and is_number(name)
            key = real_number(name) if is_amount else " ".join(name.casefold().split())
            if seen.setdefault(key, name) != name:
                self.notify(f"{seen[key]!r} and {name!r} are read as two vertices")
                return


def held_together(graphs: Iterable[Graph]) -> list[Graph]:
    """A few bytes can declare millions of vertices, so a file's graphs also share a limit."""
    held, vertices = [], 0
    for graph in graphs:
        held.append(graph)
        require_within(vertices := vertices + graph.order, 5 * MAX_VERTICES, "vertices in all")
    return held

"""What all readers share: collecting a simple graph, and saying what was left out."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager

from cutfair.model.errors import InputError
from cutfair.model.graph import Edge, Graph
from cutfair.model.limits import require_readable

Notify = Callable[[str], None]
Line = tuple[int, str]

_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")


class Builder:
    """Vertices are keyed by whatever the file uses to refer to them."""

    def __init__(self, notify: Notify) -> None:
        self.notify = notify
        self.index: dict[Hashable, int] = {}
        self.labels: dict[Hashable, str] = {}
        self.listed_edges = 0
        self.has_weights = False
        self._edges: set[Edge] = set()
        self._loops = 0

    @property
    def distinct_edges(self) -> int:
        return len(self._edges)

    def vertex(self, key: Hashable) -> int:
        return self.index.setdefault(key, len(self.index))

    def declare(self, key: Hashable) -> None:
        if key in self.index:
            raise InputError(f"vertex {key!r} is declared twice")
        self.vertex(key)

    def declare_numbered(self, count: int, first: int = 1) -> None:
        require_readable(count)
        self.index = {first + vertex: vertex for vertex in range(count)}

    def edge(self, one: Hashable, other: Hashable) -> None:
        u, v = self.vertex(one), self.vertex(other)
        self.listed_edges += 1
        if u == v:
            self._loops += 1
        else:
            self._edges.add((u, v) if u < v else (v, u))

    def declared_edge(self, one: Hashable, other: Hashable) -> None:
        for end in (one, other):
            if end not in self.index:
                raise InputError(f"an edge ends at {end!r}, which is not a declared vertex")
        self.edge(one, other)

    def finish(self, names: Sequence[Hashable] | None = None) -> Graph:
        require_readable(len(self.index), len(self._edges))
        if repeats := self.listed_edges - self._loops - len(self._edges):
            self.notify(f"edges listed twice or both ways count once (repeats: {repeats})")
        if self._loops:
            self.notify(f"loops are dropped (loops: {self._loops})")
        if self.has_weights:
            self.notify("weights and other edge data are ignored: every edge counts 1")
        return Graph.from_edges(len(self.index), self._edges, names or self._names())

    def _names(self) -> Sequence[Hashable]:
        names = [self.labels.get(key, key) for key in self.index]
        if len(set(map(str, names))) < len(names):
            self.notify("some vertices share a label, so all are named by their ids")
            return list(self.index)
        if all(_WHOLE_NUMBER.fullmatch(str(name)) for name in names):
            return [int(str(name)) for name in names]
        return names


def numbered_lines(text: str) -> Iterator[Line]:
    """The lines that are not blank, stripped. `splitlines` would also split inside names."""
    for number, line in enumerate(text.split("\n"), start=1):
        if stripped := line.strip():
            yield number, stripped


@contextmanager
def at_line(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None


def whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", text):
        raise InputError(f"{text[:40]!r} is not a whole number")
    return int(text)


def real_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{text[:40]!r} is not a number") from None

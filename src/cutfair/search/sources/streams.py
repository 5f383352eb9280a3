"""A user's own graph6 or sparse6 stream, or iterable of graphs, as a source.

The stream is checked to its end and sorted by size into temporary files before the search
starts. So a bad stream changes nothing, and a good one is known again by its digest.
"""

import codecs
import gzip
import hashlib
import io
import os
import re
import sys
import tempfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import IO, Any, BinaryIO

from cutfair.formats.from_networkx import networkx_builder
from cutfair.formats.nauty import from_sparse6
from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import (
    checked_graph6,
    digits_of,
    from_graph6,
    order_of,
    split_order,
    to_graph6,
)
from cutfair.search.plans import SearchPlan
from cutfair.search.sources import Batch, Source
from cutfair.search.sources.classes import ALL, GraphClass, to_core

Stream = str | os.PathLike[str] | BinaryIO | Iterable[Any]

_BLOCK_CHARACTERS = 1 << 18
_LONGEST_LINE = 1 << 20
_LONGEST_NAME = 80
_FEWEST_SHARDS = 16
_MOST_GRAPHS_IN_A_SHARD = 50_000
_HEADER = re.compile(r">>(?:graph6|sparse6)<<")
_ISOLATED = "with an isolated vertex"


@contextmanager
def streamed_sources(
    stream: Stream,
    plan: SearchPlan,
    sizes: Collection[int] | None,
    graph_class: GraphClass,
    notify: Callable[[str], None],
    census_name: str | None = None,
) -> Iterator[list[Source]]:
    """One source for each size that the stream holds; `-` is standard input."""
    label = _label(census_name)
    is_path = isinstance(stream, str | os.PathLike)
    name = str(stream) if is_path else "the stream"
    name = "standard input" if name == "-" and isinstance(stream, str) else name
    if _is_iterable_of_graphs(stream):
        unit, blocks = "graph", _lines(stream, notify)
    elif is_path or (hasattr(stream, "read") and not isinstance(stream, io.TextIOBase)):
        unit, blocks = "line", _blocks(stream, name)
    else:
        raise InputError(
            "stream must be a path or a binary file, or an iterable of graphs, "
            f"not {type(stream).__name__}"
        )
    with ExitStack() as files:
        spool = _Spool(files, plan, sizes, graph_class)
        try:
            for block in blocks:
                spool.add(block)
        except _BadLineError as error:
            raise InputError(f"{name}, {unit} {spool.lines + 1}: {error}") from None
        reasons = ", ".join(f"{count:,} {why}" for why, count in spool.left_out.items() if count)
        sources = spool.sources(label)
        if not sources:
            raise InputError(f"{name} holds no graph to search" + (reasons and f": {reasons}"))
        if reasons:
            notify(f"left out {spool.left_out.total():,} of the graphs in {name}: {reasons}")
        yield sources


class _BadLineError(Exception):
    pass


def _label(name: str | None) -> str:
    if name is None:
        return ""
    if not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise InputError(
            f"a stream's name must be one line of 1 to {_LONGEST_NAME} characters, not {name!r:.99}"
        )
    return f":{name.strip()}"


def _is_iterable_of_graphs(stream: object) -> bool:
    is_other = isinstance(stream, str | bytes) or hasattr(stream, "read") or _is_networkx(stream)
    return isinstance(stream, Iterable) and not is_other


def _is_networkx(thing: object) -> bool:
    return hasattr(thing, "is_directed") and hasattr(thing, "nodes")


def _lines(graphs: Any, notify: Callable[[str], None]) -> Iterator[str]:
    """A line for each networkx graph, graph6 or sparse6. Each kind of notice is given once."""
    notify_once = cache(notify)
    for number, graph in enumerate(_to_the_end(graphs), start=1):
        if _is_networkx(graph):
            try:
                graph = to_graph6(networkx_builder(graph, notify_once).finish())
            except InputError as error:
                raise _BadLineError(error) from None
        elif not isinstance(graph, str):
            kind = type(graph).__name__
            raise InputError(f"stream item {number} must be a networkx graph or graph6, not {kind}")
        yield f"{graph.strip()}\n"


def _to_the_end(graphs: Iterable[Any]) -> Iterator[Any]:
    try:
        yield from graphs
    except (Exception, SystemExit) as error:
        raise IncompleteError(
            f"the stream raised {error!r} before its end, so nothing was searched"
        ) from error


def _blocks(stream: Stream, name: str) -> Iterator[str]:
    """Whole lines, many at a time. Only the last block can lack a final newline."""
    try:
        with ExitStack() as files:
            text = _as_text(_opened(stream, files))
            # The wrapper would close a file that is the caller's.
            files.callback(text.detach)
            while block := text.read(_BLOCK_CHARACTERS):
                rest = text.readline(_LONGEST_LINE)
                if len(rest) == _LONGEST_LINE:
                    raise InputError(f"{name} has a line too long for graph6 or sparse6")
                yield block + rest
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name}: {cause}") from None


def _opened(stream: Stream, files: ExitStack) -> Any:
    if stream == "-":
        stream = sys.stdin.buffer
    elif isinstance(stream, str | os.PathLike):
        return files.enter_context(Path(stream).open("rb"))
    if hasattr(stream, "peek"):
        return stream
    raw: Any = stream
    buffered = io.BufferedReader(raw)
    files.callback(buffered.detach)
    return buffered


def _as_text(binary: Any) -> io.TextIOWrapper:
    if binary.peek(1)[:1] == b"\x1f":
        binary = gzip.GzipFile(fileobj=binary)
    is_wide = binary.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    return io.TextIOWrapper(binary, "utf-16" if is_wide else "utf-8-sig", errors="replace")


@cache
def _width(vertices: int) -> int:
    return len(to_graph6(Graph.from_edges(vertices, ()))) + 1


@cache
def _plain_block(vertices: int) -> re.Pattern[str]:
    """Matches lines that are all well-formed graph6 of this size."""
    spare_bits = -(vertices * (vertices - 1) // 2) % 6
    last = re.escape("".join(chr(63 + digit) for digit in range(0, 64, 1 << spare_bits)))
    return re.compile(
        rf"(?:{re.escape(chr(63 + vertices))}[?-~]{{{_width(vertices) - 3}}}[{last}]\n)++"
    )


class _Spool:
    """The graphs to search, as one file of equally long lines for each size."""

    def __init__(
        self,
        files: ExitStack,
        plan: SearchPlan,
        sizes: Collection[int] | None,
        graph_class: GraphClass,
    ) -> None:
        self.lines = 0
        self.left_out: Counter[str] = Counter()
        self._files, self._plan, self._sizes, self._class = files, plan, sizes, graph_class
        self._by_size: dict[int, IO[bytes]] = {}
        self._digest = hashlib.sha256()

    def add(self, block: str) -> None:
        vertices = ord(block[0]) - 63
        if 2 <= vertices < 63 and _plain_block(vertices).fullmatch(block):
            graphs = block.split()
            self._digest.update(block.encode())
            if self._wants(vertices, len(graphs)):
                self._store(vertices, graphs)
            self.lines += len(graphs)
            return
        if block.isspace():
            self.lines += block.count("\n")
            return
        for line in io.StringIO(block):
            if text := _HEADER.sub("", line.lstrip("\ufeff"), count=1).strip():
                self._digest.update(f"{text}\n".encode())
                try:
                    self._add_one(text, is_ended=line.endswith("\n"))
                except InputError as error:
                    raise _BadLineError(error) from None
            self.lines += 1

    def _add_one(self, text: str, is_ended: bool) -> None:
        if text.startswith(":"):
            # Unlike graph6, the start of a sparse6 line reads as some other graph.
            if not is_ended:
                raise InputError("the sparse6 line has no newline, so it may be cut off")
            vertices, _ = split_order(digits_of(text[1:], "sparse6"), "sparse6")
            if self._wants(vertices, 1):
                self._store(vertices, [to_graph6(from_sparse6(text))])
            return
        try:
            vertices = order_of(text)
            if not (2 <= vertices < 63 and _plain_block(vertices).fullmatch(f"{text}\n")):
                checked_graph6(text)
        except InputError as error:
            raise error if is_ended else InputError(f"cut off in mid-line: {error}") from None
        if self._wants(vertices, 1):
            self._store(vertices, [text if vertices == ord(text[0]) - 63 < 63 else _shortest(text)])

    def _wants(self, vertices: int, count: int) -> bool:
        if self._sizes is not None and vertices not in self._sizes:
            self.left_out["outside the range of vertices"] += count
        elif vertices <= self._plan.fewest_agents:
            self.left_out["with no more vertices than agents"] += count
        else:
            self._plan.require_decidable(vertices)
            return True
        return False

    def _store(self, vertices: int, graphs: list[str]) -> None:
        in_domain = wanted = list(filter(to_core(ALL).admits, graphs))
        if self._class != ALL:
            wanted = list(self._class.members(wanted))
        self.left_out[_ISOLATED] += len(graphs) - len(in_domain)
        self.left_out["outside the class"] += len(in_domain) - len(wanted)
        if wanted:
            if vertices not in self._by_size:
                self._by_size[vertices] = self._files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            self._by_size[vertices].write(("\n".join(wanted) + "\n").encode())

    def sources(self, label: str) -> list[Source]:
        source = f"stream:{self._digest.hexdigest()[:16]}{label}"
        sources = []
        for vertices, file in sorted(self._by_size.items()):
            file.flush()
            count = file.tell() // _width(vertices)
            per_shard = min(_MOST_GRAPHS_IN_A_SHARD, -(-count // _FEWEST_SHARDS))
            read = partial(_read_batch, file, per_shard * _width(vertices))
            shards = -(-count // per_shard)
            sources.append(Source(vertices, self._class, source, shards, count, count, read))
        return sources


def _shortest(graph6: str) -> str:
    """The same graph, with its vertex count in the shortest of the three forms."""
    return to_graph6(from_graph6(graph6))


def _read_batch(file: IO[bytes], length: int, number: int) -> Batch:
    file.seek(number * length)
    return Batch(tuple(file.read(length).decode().split()))

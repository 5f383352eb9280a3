"""nauty's geng as a second, independent enumerator.

A shard is one number of edges. geng's own `res/mod` parts change between its releases, so
shards made with them on different machines might not add up to the class.
"""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from cutfair.model.errors import IncompleteError, InputError
from cutfair.search.sources.classes import GraphClass


def find_geng() -> str:
    path = shutil.which("geng") or shutil.which("nauty-geng")
    if path is None:
        raise InputError("neither geng nor nauty-geng is on PATH: install nauty")
    return path


def shard_count(vertices: int, graph_class: GraphClass) -> int:
    return max(1, len(_edge_counts(vertices, graph_class)))


def list_graphs(vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]:
    for edges in _edge_counts(vertices, graph_class)[shard : shard + 1]:
        flags = _flags(vertices, _with_edges(vertices, graph_class, edges))
        command = [find_geng(), *flags, str(vertices), f"{edges}:{edges}"]
        # geng cannot ask for every class, such as the planar graphs, so its output is filtered.
        yield from graph_class.members(_run(command, vertices))


def _with_edges(vertices: int, graph_class: GraphClass, edges: int) -> GraphClass:
    """The edges of a regular graph fix its degree."""
    if not graph_class.regular:
        return graph_class
    degree = 2 * edges // vertices
    return replace(graph_class, min_degree=degree, max_degree=degree)


def _max_degree(vertices: int, graph_class: GraphClass) -> int:
    return min(vertices - 1, graph_class.max_degree or vertices)


def _edge_counts(vertices: int, graph_class: GraphClass) -> Sequence[int]:
    """The possible numbers of edges; geng fails when asked for an impossible one."""
    fewest = [graph_class.min_edges, (vertices * graph_class.min_degree + 1) // 2]
    most = [vertices * _max_degree(vertices, graph_class) // 2]
    if graph_class.connected:
        fewest.append(vertices - 1)
    if graph_class.max_edges is not None:
        most.append(graph_class.max_edges)
    if graph_class.triangle_free:
        most.append(vertices * vertices // 4)
    if graph_class.planar:
        most.append(max(1, 3 * vertices - 6))
    if graph_class.forest:
        most.append(vertices - 1)
    if graph_class.outerplanar:
        most.append(3 * (vertices - 1) // 2 if graph_class.cactus else 2 * vertices - 3)
    counts = range(max(fewest), min(most) + 1)
    return [edges for edges in counts if not graph_class.regular or 2 * edges % vertices == 0]


def _flags(vertices: int, graph_class: GraphClass) -> list[str]:
    switches = {
        "-c": graph_class.connected,
        "-b": graph_class.bipartite,
        "-t": graph_class.triangle_free and not graph_class.bipartite,
        "-f": graph_class.forest or graph_class.girth > 4,
    }
    # geng refuses these beside its switches for short cycles.
    if graph_class.chordal and not graph_class.triangle_free:
        switch = "-S" if graph_class.split else "-T"
        switches[switch] = _offers(find_geng(), switch)
    degrees = [f"-d{graph_class.min_degree}", f"-D{_max_degree(vertices, graph_class)}"]
    return [*(switch for switch, wanted in switches.items() if wanted), *degrees]


@cache
def _offers(geng: str, switch: str) -> bool:
    """Older releases of nauty lack some switches."""
    usage = subprocess.run([geng, "-help"], capture_output=True, text=True, check=False).stdout
    return bool(re.search(rf"^\s*{switch}\s*:", usage, re.MULTILINE))


def _run(command: list[str], vertices: int) -> Iterator[str]:
    """geng's lines; an error unless it ends well and its own count matches them."""
    body_length = (vertices * (vertices - 1) // 2 + 5) // 6
    whole_line = re.compile(re.escape(bytes([63 + vertices])) + rb"[?-~]{%d}\n" % body_length)
    lines = 0
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        try:
            for line in process.stdout or ():
                if not whole_line.fullmatch(line):
                    raise IncompleteError(f"geng's output is cut off or damaged: {line[:40]!r}")
                lines += 1
                yield line[:-1].decode("ascii")
            status = process.wait()
        finally:
            process.kill()
        log.seek(0)
        report = log.read().decode(errors="replace").strip()
    if status != 0:
        last_words = report.rpartition("\n")[2]
        raise IncompleteError(f"geng died with status {status} after {lines} graphs: {last_words}")
    if not re.search(rf"^>Z {lines} graphs generated", report, re.MULTILINE):
        raise IncompleteError(f"geng did not confirm that its {lines} graphs are all")

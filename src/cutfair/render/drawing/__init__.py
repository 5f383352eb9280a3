"""Pictures of a graph and an allocation: deterministic, and fit for a paper."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cutfair.formats.files import require_file_target, write_bytes
from cutfair.model.allocation import Allocation
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.render.drawing.exchange import dot_of, graphml_of
from cutfair.render.drawing.subject import Subject
from cutfair.render.drawing.svg import svg_of
from cutfair.render.drawing.tikz import tikz_of

CONVERTED = ("pdf", "png")
_ZOOM = 3.0
_MOST_PIXELS_ACROSS = 6000
MAX_VERTICES = 200
MAX_EDGES = 2500
WRITERS: dict[str, Callable[[Subject], str]] = {
    "svg": svg_of,
    "tikz": tikz_of,
    "dot": dot_of,
    "graphml": graphml_of,
}
FORMATS = (*WRITERS, *CONVERTED)
_ALIASES = {"tex": "tikz", "gv": "dot"}


def drawing_format(path: Path | str) -> str:
    """The format that a file's ending asks for."""
    ending = Path(path).suffix.lower().removeprefix(".")
    ending = _ALIASES.get(ending, ending)
    if ending not in FORMATS:
        raise InputError(
            f"cannot tell what to draw from the name {path}: "
            "end it in .svg, .pdf, .png, .tikz, .tex, .dot, .gv or .graphml"
        )
    return ending


def require_size(graph: Graph) -> None:
    if not graph.order:
        raise InputError("a graph without vertices cannot be drawn")
    if graph.order > MAX_VERTICES or len(graph.edges) > MAX_EDGES:
        raise InputError(
            f"a drawing takes at most {MAX_VERTICES} vertices and {MAX_EDGES:,} edges, "
            f"not {graph.order:,} and {len(graph.edges):,}"
        )


def require_drawable(path: Path | str, graph: Graph | None = None) -> None:
    """Refuse at once what `save_drawing` would refuse only after the work is done."""
    if drawing_format(path) in CONVERTED:
        converter()
    require_file_target(Path(path))
    if graph is not None:
        require_size(graph)


def file_content(subject: Subject, format_name: str) -> bytes:
    """The content of a file, in any of the `FORMATS`."""
    require_size(subject.graph)
    if format_name in CONVERTED:
        return convert(svg_of(subject), format_name)
    return WRITERS[format_name](subject).encode()


def save_drawing(
    graph: Graph, allocation: Allocation | None, path: Path | str, *, missed: Goal | None = None
) -> None:
    """Write a drawing in the format of the file's ending."""
    require_drawable(path, graph)
    subject = Subject(graph, allocation, missed=missed)
    write_bytes(Path(path), file_content(subject, drawing_format(path)))


def converter() -> Any:
    try:
        import vl_convert
    except ImportError:
        raise InputError(
            "PDF and PNG need the extra `pictures`: pip install vl-convert-python"
        ) from None
    return vl_convert


def convert(svg: str, format_name: str) -> bytes:
    if format_name == "pdf":
        return bytes(converter().svg_to_pdf(svg))
    longest = max(map(int, re.findall(r'(?:width|height)="(\d+)"', svg)[:2]))
    return bytes(converter().svg_to_png(svg, scale=min(_ZOOM, _MOST_PIXELS_ACROSS / longest)))

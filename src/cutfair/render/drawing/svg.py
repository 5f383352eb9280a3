"""SVG, as a file or inside a page."""

from cutfair.model.escaping import for_xml
from cutfair.render.drawing.picture import build_scene
from cutfair.render.drawing.scene import (
    FONT_SIZE,
    INK,
    PENS,
    RADIUS,
    Line,
    Mark,
    Patch,
    Pen,
    Point,
    Text,
    decimal,
)
from cutfair.render.drawing.subject import Subject

_PIXELS = 56
_PIXELS_IN_A_POINT = 2
_RIM = 0.04 + 0.04j


def _xy(point: Point) -> tuple[int, int]:
    return round(point.real * _PIXELS), round(point.imag * _PIXELS)


def _pair(point: Point) -> str:
    return "{} {}".format(*_xy(point))


def _paint(pen: Pen) -> str:
    fill = f"#{pen.fill}" if pen.fill else "none"
    width = decimal(pen.width * _PIXELS_IN_A_POINT)
    dashes = ' stroke-dasharray="8 5"' if pen.dashed else ""
    return f'class="{pen.name}" fill="{fill}" stroke="#{pen.ink}" stroke-width="{width}"{dashes}'


def _line(line: Line) -> str:
    way = "L" if line.control is None else f"Q{_pair(line.control)} "
    return f"M{_pair(line.start)}{way}{_pair(line.end)}"


def _patch(patch: Patch) -> str:
    (x, y), (across, down) = _xy(patch.at), _xy(patch.half_size)
    return (
        f'<rect x="{x - across}" y="{y - down}" width="{2 * across}" height="{2 * down}" '
        f'rx="{round(patch.rounding * _PIXELS)}" {_paint(patch.pen)}/>'
    )


def _mark(mark: Mark) -> str:
    (x, y), style = _xy(mark.at), mark.style
    if style.corners:
        corners = " ".join(f"{x + right} {y + down}" for right, down in map(_xy, style.corners))
        return f'<polygon points="{corners}" fill="#{style.fill}"/>'
    return f'<circle cx="{x}" cy="{y}" r="{decimal(RADIUS * _PIXELS)}" fill="#{style.fill}"/>'


def _text(text: Text) -> str:
    x, y = _xy(text.at + 0.35j * FONT_SIZE)
    anchor = "" if text.centred else ' text-anchor="start"'
    return f'<text x="{x}" y="{y}" fill="#{text.ink}"{anchor}>{for_xml(text.text)}</text>'


def _backing(text: Text) -> str:
    low, high = text.box()
    (x, y), (width, height) = _xy(low - _RIM), _xy(high - low + 2 * _RIM)
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="5" fill="#fff"/>'


def svg_of(subject: Subject, *, legend: bool = True) -> str:
    graph, scene = subject.graph, build_scene(subject, legend=legend)
    low, high = scene.box()
    (left, top), (width, height) = _xy(low), _xy(high - low)
    title = subject.title or f"A graph with {graph.order} vertices and {len(graph.edges)} edges"
    paths = {pen: "".join(_line(line) for line in scene.lines if line.pen == pen) for pen in PENS}
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{left} {top} {width} {height}" role="img">',
        f"<title>{for_xml(title)}</title>",
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>',
        *map(_patch, scene.halos),
        *(f'<path d="{path}" {_paint(pen)}/>' for pen, path in paths.items() if path),
        *(_backing(text) for text in scene.texts if text.backed),
        *map(_patch, scene.patches),
        f'<g stroke="#{INK}" stroke-width="1.2" stroke-linejoin="round">',
        *map(_mark, scene.marks),
        '</g><g font-family="Helvetica, Arial, Liberation Sans, sans-serif" text-anchor="middle" '
        f'font-size="{decimal(FONT_SIZE * _PIXELS)}">',
        *map(_text, scene.texts),
        "</g></svg>\n",
    ]
    return "\n".join(lines)

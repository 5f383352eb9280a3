"""A subject's scene: its vertices or classes of twins, the lines between them, and its legend."""

import cmath
import math
from collections import Counter
from itertools import product

from cutfair.model.allocation import gain
from cutfair.model.errors import counted
from cutfair.model.notions.chores import MixedEnvy
from cutfair.model.notions.envy import LastingEnvy
from cutfair.render.drawing.blowups import Blowup, blowup_of
from cutfair.render.drawing.layout import Layout, layout_of
from cutfair.render.drawing.scene import (
    EDGE,
    ENVIED,
    FONT_SIZE,
    REMOVED,
    TWINS,
    UNCUT,
    Line,
    Mark,
    Patch,
    Pen,
    Point,
    Scene,
    Style,
    Text,
    least_gap,
    style_of,
    text_width,
)
from cutfair.render.drawing.subject import Subject

_MOST_GROWTH = 1.55
_LEAST_DIAGONAL = 4.8
_POINTS_ON_A_LINE = 40


Entry = tuple[Style | Pen, str]

_ROW_HEIGHT = 0.66
_INDENT = 0.85
_MOST_ROWS = 10
_WIDEST_WITH_LEGEND_BESIDE = 7.2


def spaced_layout(subject: Subject) -> Layout:
    """The layout of all vertices, opened up to make room for names and weights."""
    graph = subject.graph
    layout = layout_of(graph.unweighted())
    typical = sorted(map(text_width, subject.captions))[graph.order * 3 // 4]
    scale = min(2.0, max(1.0, (typical + FONT_SIZE) / least_gap(layout.points)))
    low, high = layout.box()
    for_a_small_graph = min(_MOST_GROWTH, _LEAST_DIAGONAL / (abs(high - low) or 1))
    return layout.scaled(max(scale, _MOST_GROWTH if graph.is_weighted else for_a_small_graph))


def build_scene(subject: Subject, *, legend: bool = True) -> Scene:
    blowup = blowup_of(subject)
    scene = _of_classes(subject, blowup) if blowup else _of_vertices(subject)
    if legend:
        add_legend(scene, subject, has_classes=blowup is not None)
    return scene


def _of_vertices(subject: Subject) -> Scene:
    graph, layout = subject.graph, spaced_layout(subject)
    scene = Scene(extent=list(layout.box()))
    scene.lines = [_line(layout, u, v, subject.is_uncut(u, v)) for u, v in graph.edges]
    for vertex, at in enumerate(layout.points):
        _add_vertex(scene, scene.halos, subject, vertex, at)
        _add_name(scene, subject, vertex, at, [layout.points[v] for v in graph.neighbours[vertex]])
    if graph.weights:
        _label_lines(scene, list(map(graph.in_words, graph.weights)))
    return scene


def _of_classes(subject: Subject, blowup: Blowup) -> Scene:
    layout, outline = blowup.layout, blowup.outline
    scene = Scene(extent=list(layout.box()))
    joins = [blowup.join(*edge) for edge in outline.edges]
    for edge, (is_uncut, _) in zip(outline.edges, joins, strict=True):
        scene.lines.append(_line(layout, *edge, is_uncut))
    for index, (box, at) in enumerate(zip(blowup.boxes, layout.points, strict=True)):
        if box.frame:
            scene.patches.append(Patch(at, box.frame, box.half_size))
        scene.texts += [Text(at + offset, text) for offset, text in box.texts]
        around = [layout.points[other] for other in outline.neighbours[index]]
        for offset, vertex in box.marks:
            _add_vertex(
                scene, scene.patches if box.frame else scene.halos, subject, vertex, at + offset
            )
            if box.is_named:
                _add_name(scene, subject, vertex, at + offset, around)
    _label_lines(scene, [label for _, label in joins])
    return scene


def _line(layout: Layout, u: int, v: int, is_uncut: bool) -> Line:
    pen = UNCUT if is_uncut else EDGE
    return Line(layout.points[u], layout.bends.get((u, v)), layout.points[v], pen)


def _add_vertex(scene: Scene, layer: list[Patch], subject: Subject, vertex: int, at: Point) -> None:
    scene.marks.append(Mark(at, style_of(subject.owners[vertex])))
    if subject.is_envied(vertex) or subject.is_removed(vertex):
        layer.append(Patch(at, REMOVED if subject.is_removed(vertex) else ENVIED))


def _add_name(scene: Scene, subject: Subject, vertex: int, at: Point, around: list[Point]) -> None:
    """Inside the vertex; or else above or below it, on the side further from its edges."""
    caption = subject.captions[vertex]
    if subject.captions_fit_inside:
        scene.texts.append(Text(at, caption, style_of(subject.owners[vertex]).ink))
        return

    def freedom(side: Point) -> float:
        return min((abs(cmath.phase((other - at) / side)) for other in around), default=math.pi)

    away = 0.62 if subject.is_envied(vertex) or subject.is_removed(vertex) else 0.5
    scene.texts.append(Text(at + away * max((1j, -1j), key=freedom), caption, backed=True))


def _label_lines(scene: Scene, labels: list[str]) -> None:
    """Each near the middle of its line, where the fewest others pass and nothing stands yet."""

    def cell(point: Point) -> tuple[int, int]:
        return round(point.real / FONT_SIZE), round(point.imag / FONT_SIZE)

    def occupy(at: Point, half_size: Point) -> None:
        (left, top), (right, bottom) = cell(at - half_size), cell(at + half_size)
        for place in product(range(left - 1, right + 2), range(top - 1, bottom + 2)):
            crowding[place] += len(curves)

    curves = [_in_view(scene, line) for line in scene.lines]
    crowding = Counter(place for curve in curves for place in set(map(cell, curve)))
    for curve, label in zip(curves, labels, strict=True):
        if label:
            middle = len(curve) // 2
            leeway = middle // (2 + len(label) // 4)  # a long label has little room to slide
            steps = range(middle - leeway, middle + leeway + 1)
            step = min(steps, key=lambda at: (crowding[cell(curve[at])], abs(at - middle)))
            scene.texts.append(Text(curve[step], label, backed=True))
            occupy(curve[step], text_width(label) / 2 - FONT_SIZE / 4)


def _in_view(scene: Scene, line: Line) -> list[Point]:
    """Points along the part of a line that the boxes at its ends leave uncovered."""
    boxes = [patch for patch in scene.patches if patch.at in (line.start, line.end)]
    points = line.points(_POINTS_ON_A_LINE)
    return [point for point in points if not any(box.covers(point) for box in boxes)] or points


def heading_of(subject: Subject) -> str:
    if subject.missed is None or not subject.allocation:
        return ""
    # The allocation was chosen by its distance from EF1.
    shown = "The nearest" if subject.is_about_ef1 else "For example"
    return f"No allocation is {subject.missed}. {shown}:"


def agent_entries(subject: Subject) -> list[Entry]:
    return [
        (style_of(agent), f"agent {agent + 1}: value {subject.graph.in_words(worth)}")
        for agent, worth in enumerate(subject.values)
    ]


def envy_entries(subject: Subject) -> list[Entry]:
    if (envy := subject.marked_envy) is None:
        return []
    envied = f"envied by agent {envy.envious + 1}"
    if isinstance(envy, LastingEnvy):
        return [(ENVIED, f"{envied} after any {envy.removals} removals")]
    if envy.vertex is None:
        return [(ENVIED, envied)]
    if isinstance(envy, MixedEnvy):
        return [(ENVIED, envied), (REMOVED, _good_or_chore(subject, envy, envy.vertex))]
    low, in_words = min(subject.values), subject.graph.in_words
    sign = ">" if envy.remainder > low else "≤"
    removal = "best removal" if envy.is_best else "this removal"
    return [
        (ENVIED, envied),
        (REMOVED, f"{removal} leaves {in_words(envy.remainder)} {sign} {in_words(low)}"),
    ]


def _good_or_chore(subject: Subject, envy: MixedEnvy, vertex: int) -> str:
    bundle = next(bundle for bundle in subject.allocation or () if vertex in bundle)
    change, in_words = gain(subject.graph, bundle, vertex), subject.graph.in_words
    less, more = subject.values[envy.envious], subject.values[envy.envied]
    if change > 0:
        return f"removing this good leaves {in_words(more - change)} > {in_words(less)}"
    if change < 0:
        return f"removing this chore gives {in_words(less - change)} < {in_words(more)}"
    return "gain zero: removal changes nothing"


def _edge_entries(subject: Subject) -> list[Entry]:
    edges, owners = subject.graph.edges, subject.owners
    cut = sum(owners[u] != owners[v] for u, v in edges)
    uncut = sum(subject.is_uncut(*edge) for edge in edges)
    if edges and cut == len(edges):
        return [(EDGE, "every edge is cut")]
    # An edge between two vertices that nobody holds is neither, and looks like a cut one.
    counts = [(EDGE, cut if cut + uncut == len(edges) else 0, "cut"), (UNCUT, uncut, "uncut")]
    return [(pen, counted(count, f"{kind} edge")) for pen, count, kind in counts if count]


def add_legend(scene: Scene, subject: Subject, *, has_classes: bool) -> None:
    """Beside a narrow picture, and in columns under a wide one."""
    agents, heading = agent_entries(subject), heading_of(subject)
    keys = envy_entries(subject) + _edge_entries(subject)
    if has_classes:
        keys.append((TWINS, "twins: each has the box's edges"))
    low, high = scene.box()
    entries = agents + keys
    if agents and (high - low).real <= _WIDEST_WITH_LEGEND_BESIDE and len(entries) <= _MOST_ROWS:
        columns = [entries]
        height = _ROW_HEIGHT * (len(entries) - 1 + bool(heading))
        corner = complex(high.real + 0.5, ((low + high).imag - height) / 2)
    else:
        columns = [agents[at : at + _MOST_ROWS] for at in range(0, len(agents), _MOST_ROWS)]
        columns += [keys] if keys else []
        width = max(sum(map(_width, columns)) - 0.5, text_width(heading))
        corner = complex(((low + high).real - width) / 2, high.imag + 0.45)
    if heading:
        scene.texts.append(Text(corner, heading, centred=False))
        corner += _ROW_HEIGHT * 1j
    for column in columns:
        for row, (key, words) in enumerate(column):
            _add_key(scene, corner + complex(0.3, row * _ROW_HEIGHT), key)
            scene.texts.append(
                Text(corner + complex(_INDENT, row * _ROW_HEIGHT), words, centred=False)
            )
        corner += _width(column)


def _width(column: list[Entry]) -> float:
    return _INDENT + max(text_width(words) for _, words in column) + 0.5


def _add_key(scene: Scene, at: Point, key: Style | Pen) -> None:
    if isinstance(key, Style):
        scene.marks.append(Mark(at, key))
    elif key == TWINS:
        scene.patches.append(Patch(at, key, 0.32 + 0.2j))
    elif key.fill:  # round a blank vertex, or in grey it would pass for an agent's circle
        scene.patches += [Patch(at, key, 0.27 + 0.27j), Patch(at, TWINS, 0.13 + 0.13j)]
    else:
        scene.lines.append(Line(at - 0.32, None, at + 0.32, key))

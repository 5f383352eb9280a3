"""Pictures for other programs: Graphviz's DOT with pinned vertices, and GraphML with data."""

from collections.abc import Mapping

from cutfair.model.escaping import for_dot, for_xml
from cutfair.model.graph import Graph
from cutfair.render.drawing.layout import layout_of
from cutfair.render.drawing.picture import agent_entries, envy_entries, heading_of, spaced_layout
from cutfair.render.drawing.scene import EDGE, ENVIED, REMOVED, UNCUT, Pen, decimal, style_of
from cutfair.render.drawing.subject import Subject

_INCHES = 0.8
_POINTS = 56


_OUTLINES = {ENVIED: "double outline", REMOVED: "heavy outline"}
_NODE_KEYS = {
    "label": "string",
    "x": "double",
    "y": "double",
    "twin_class": "int",
    "agent": "int",
    "color": "string",
    "shape": "string",
    "envied": "boolean",
    "removed": "boolean",
}


def _dot_legend(subject: Subject) -> str:
    entries = agent_entries(subject) + envy_entries(subject)
    lines = [heading_of(subject)]
    lines += [
        f"{_OUTLINES[key] if isinstance(key, Pen) else key.shape}, {words}"
        for key, words in entries
    ]
    return '"' + "".join(rf"{for_dot(line)[1:-1]}\l" for line in lines if line) + '"'


def _dot_vertex(subject: Subject, vertex: int) -> list[str]:
    owner, caption = subject.owners[vertex], for_dot(subject.captions[vertex])
    style = style_of(owner)
    settings = [
        f'label={caption}, fontcolor="#{style.ink}"'
        if subject.captions_fit_inside
        else f'label="", xlabel={caption}',
        f'shape={style.shape}, fillcolor="#{style.fill}"',
    ]
    if owner is not None:
        settings.append(f"agent={owner + 1}")
    if subject.is_envied(vertex):
        settings.append(f'peripheries=2, color="#{REMOVED.ink}"')
    return [*settings, "penwidth=3"] if subject.is_removed(vertex) else settings


def dot_of(subject: Subject) -> str:
    graph, layout = subject.graph, spaced_layout(subject)
    lines = [
        f"graph {for_dot(subject.title or 'cutfair')} {{",
        f"  graph [layout=neato, splines={'true' if layout.bends else 'line'}, "
        f'fontname="Helvetica", fontsize=11, label={_dot_legend(subject)}];',
        '  node [style=filled, fixedsize=shape, width=0.38, height=0.38, fontname="Helvetica", '
        "fontsize=11];",
        f'  edge [color="#{EDGE.ink}"];',
    ]
    for vertex, point in enumerate(layout.points):
        place = f'pos="{decimal(point.real * _INCHES)},{decimal(-point.imag * _INCHES)}!"'
        lines.append(f"  {vertex} [{', '.join([place, *_dot_vertex(subject, vertex)])}];")
    for u, v, weight in graph.weighted_edges:
        settings = [f'label="{graph.in_words(weight)}"'] if graph.is_weighted else []
        if subject.is_uncut(u, v):
            settings.append(f'style=dashed, penwidth=2, color="#{UNCUT.ink}"')
        lines.append(f"  {u} -- {v}" + (f" [{', '.join(settings)}];" if settings else ";"))
    return "\n".join([*lines, "}\n"])


def _edge_keys(graph: Graph) -> dict[str, str]:
    """GraphML has no type for a fraction such as 1/3, which must stay exact."""
    kind = "string" if "/" in graph.in_words(1) else "double"
    return {"uncut": "boolean"} | ({"weight": kind} if graph.is_weighted else {})


def _data(data: Mapping[str, object]) -> str:
    flags = {key: str(value).lower() for key, value in data.items() if isinstance(value, bool)}
    return "".join(f'<data key="{key}">{text}</data>' for key, text in {**data, **flags}.items())


def _share(subject: Subject, vertex: int) -> dict[str, object]:
    if (owner := subject.owners[vertex]) is None:
        return {}
    style = style_of(owner)
    return {
        "agent": owner + 1,
        "color": f"#{style.fill}",
        "shape": style.shape,
        "envied": subject.is_envied(vertex),
        "removed": subject.is_removed(vertex),
    }


def graphml_of(subject: Subject) -> str:
    graph, title = subject.graph, subject.title
    names = [for_xml(name) for name in graph.names]
    # Readers take the ids as the names, so use the names wherever they tell the vertices apart.
    usable = len(set(names)) == graph.order and all(names)
    ids = names if usable else [f"n{vertex}" for vertex in graph.vertices]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        '  <key id="name" for="graph" attr.name="name" attr.type="string"/>',
        *(
            f'  <key id="{key}" for="{part}" attr.name="{key}" attr.type="{kind}"/>'
            for part, keys in (("node", _NODE_KEYS), ("edge", _edge_keys(graph)))
            for key, kind in keys.items()
        ),
        '  <graph edgedefault="undirected">',
        *([f'    <data key="name">{for_xml(title)}</data>'] if title else []),
    ]
    class_of = {v: number for number, twins in enumerate(graph.twin_classes, 1) for v in twins}
    for vertex, point in enumerate(layout_of(graph.unweighted()).scaled(_POINTS).points):
        place = {"x": decimal(point.real), "y": decimal(point.imag)}
        data = {"label": names[vertex], **place, "twin_class": class_of[vertex]}
        lines.append(f'    <node id="{ids[vertex]}">{_data(data | _share(subject, vertex))}</node>')
    for u, v, weight in graph.weighted_edges:
        data = {"weight": graph.in_words(weight)} if graph.is_weighted else {}
        data |= {"uncut": subject.is_uncut(u, v)} if subject.allocation else {}
        lines.append(f'    <edge source="{ids[u]}" target="{ids[v]}">{_data(data)}</edge>')
    return "\n".join([*lines, "  </graph>", "</graphml>\n"])

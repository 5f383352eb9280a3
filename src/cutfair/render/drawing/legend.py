"""The key to a picture: each agent's value, and what the lines and rings mean."""

from cutfair.model.allocation import gain
from cutfair.model.notions.chores import MixedEnvy
from cutfair.model.notions.removals import LastingEnvy
from cutfair.render.drawing.geometry import Point
from cutfair.render.drawing.scene import (
    EDGE,
    ENVIED,
    REMOVED,
    TWINS,
    UNCUT,
    Line,
    Mark,
    Patch,
    Pen,
    Scene,
    Style,
    Text,
    style_of,
    text_width,
)
from cutfair.render.drawing.subject import Subject

Entry = tuple[Style | Pen, str]

_STEP = 0.66
_INDENT = 0.85
_MOST_ROWS = 10
_WIDEST_WITH_LEGEND_BESIDE = 7.2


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
    counts = [(EDGE, cut * (cut + uncut == len(edges)), "cut"), (UNCUT, uncut, "uncut")]
    return [(pen, f"{n} {kind} edge{'s' * (n > 1)}") for pen, n, kind in counts if n]


def add_legend(scene: Scene, subject: Subject, *, has_classes: bool) -> None:
    """Beside a narrow picture, and in columns under a wide one."""
    agents, heading = agent_entries(subject), heading_of(subject)
    keys = envy_entries(subject) + _edge_entries(subject)
    keys += [(TWINS, "twins: each has the box's edges")] * has_classes
    low, high = scene.box()
    entries = agents + keys
    if agents and (high - low).real <= _WIDEST_WITH_LEGEND_BESIDE and len(entries) <= _MOST_ROWS:
        columns = [entries]
        height = _STEP * (len(entries) - 1 + bool(heading))
        corner = complex(high.real + 0.5, ((low + high).imag - height) / 2)
    else:
        columns = [agents[at : at + _MOST_ROWS] for at in range(0, len(agents), _MOST_ROWS)]
        columns += [keys] if keys else []
        width = max(sum(map(_width, columns)) - 0.5, text_width(heading))
        corner = complex(((low + high).real - width) / 2, high.imag + 0.45)
    if heading:
        scene.texts.append(Text(corner, heading, centred=False))
        corner += _STEP * 1j
    for column in columns:
        for row, (key, words) in enumerate(column):
            _add_key(scene, corner + complex(0.3, row * _STEP), key)
            scene.texts.append(Text(corner + complex(_INDENT, row * _STEP), words, centred=False))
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

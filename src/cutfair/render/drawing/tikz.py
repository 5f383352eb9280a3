r"""A TikZ picture for `\input`. It needs no TikZ library."""

from cutfair.model.escaping import for_tex, printable
from cutfair.render.drawing.picture import build_scene
from cutfair.render.drawing.scene import (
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

_WIDEST_CM = 200  # TeX has no length past 575 cm


def _at(point: Point) -> str:
    return f"({decimal(point.real)},{decimal(-point.imag)})"


def _style(pen: Pen) -> str:
    fill = f", fill=cutfair{pen.fill}" if pen.fill else ""
    dashes = ", dash pattern=on 4pt off 2.5pt" if pen.dashed else ""
    return f"  {pen.name}/.style={{draw=cutfair{pen.ink}, line width={pen.width}pt{fill}{dashes}}},"


def _line(line: Line) -> str:
    way = "--"
    if line.control is not None:
        first, second = (line.start + 2 * line.control) / 3, (line.end + 2 * line.control) / 3
        way = f".. controls {_at(first)} and {_at(second)} .."
    return rf"\draw[{line.pen.name}] {_at(line.start)} {way} {_at(line.end)};"


def _patch(patch: Patch, unit: float) -> str:
    if patch.half_size == patch.rounding * (1 + 1j):
        return rf"\draw[{patch.pen.name}] {_at(patch.at)} circle[radius={patch.rounding}];"
    options = f"{patch.pen.name}, rounded corners={decimal(patch.rounding * unit)}cm"
    low, high = patch.at - patch.half_size, patch.at + patch.half_size
    return rf"\draw[{options}] {_at(low)} rectangle {_at(high)};"


def _mark(mark: Mark) -> str:
    at, style = mark.at, mark.style
    outline = f"{_at(at)} circle[radius={RADIUS}]"
    if style.corners:
        outline = " -- ".join([*(_at(at + corner) for corner in style.corners), "cycle"])
    return rf"\draw[vertex, fill=cutfair{style.fill}] {outline};"


def _text(text: Text) -> str:
    anchor = "" if text.centred else ", anchor=west"
    options = f"caption, text=cutfair{text.ink}{anchor}{', fill=white' if text.backed else ''}"
    return rf"\node[{options}] at {_at(text.at)} {{{for_tex(text.text)}}};"


def tikz_of(subject: Subject) -> str:
    scene, title = build_scene(subject), subject.title
    low, high = scene.box()
    unit = min(1.0, _WIDEST_CM / abs(high - low))
    colours = {INK, *(code for pen in PENS for code in (pen.ink, pen.fill) if code)}
    colours |= {mark.style.fill for mark in scene.marks} | {text.ink for text in scene.texts}
    lines = [
        *([f"% {ascii(printable(title))[1:-1].replace('^', ' ')}"] if title else []),
        r"% Needs \usepackage{tikz}.",
        rf"\begin{{tikzpicture}}[x={decimal(unit)}cm, y={decimal(unit)}cm,",
        *map(_style, PENS),
        f"  vertex/.style={{draw=cutfair{INK}, semithick, line join=round}},",
        r"  caption/.style={font=\footnotesize, inner sep=1pt}]",
        *(rf"\definecolor{{cutfair{code}}}{{HTML}}{{{code}}}" for code in sorted(colours)),
        *(_patch(halo, unit) for halo in scene.halos),
        *map(_line, sorted(scene.lines, key=lambda line: line.pen.dashed)),
        *(_patch(patch, unit) for patch in scene.patches),
        *map(_mark, scene.marks),
        *map(_text, scene.texts),
        "\\end{tikzpicture}\n",
    ]
    return "\n".join(lines)

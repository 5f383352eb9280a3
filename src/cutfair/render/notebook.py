"""Results as HTML for a notebook: a picture, the facts of one result, or a table of several."""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence

from cutfair.catalog.cells import Cell, Implications
from cutfair.catalog.selection import Selection
from cutfair.model.escaping import for_xml
from cutfair.model.results import Result, facts_of
from cutfair.render.census import Grid, Square, State, build_grids
from cutfair.render.drawing.subject import Subject
from cutfair.render.drawing.svg import svg_of

_MOST_ROWS = 15
_MOST_GRIDS = 6
_MOST_ITEMS = 16
_LONGEST_TEXT = 400
_LEFT = ' style="text-align:left"'
_MARKS = {State.PARTIAL: "?", State.DISPUTED: "disputed", State.NONE: "0"}
_KEY = "≥: at least so many; ?: partly searched, and none so far; blank: not in this list"


def figure(subject: Subject) -> str:
    """An image, since notebooks strip inline SVG from outputs that they do not yet trust."""
    source = "data:image/svg+xml;base64," + b64encode(svg_of(subject).encode()).decode()
    words = f"A graph with {subject.graph.order} vertices"
    return f'<div><img src="{source}" alt="{words}" style="max-width:100%"></div>'


def card(result: Result) -> str:
    rows = (
        f"<tr><th{_LEFT}>{name}</th><td{_LEFT}>{_html(fact)}</td></tr>"
        for name, fact in facts_of(result).items()
    )
    return f"<table>{''.join(rows)}</table>"


def listing(results: Sequence[Result]) -> str:
    """A row for each result; but many cells of the census make grids."""
    cells = [result for result in results if isinstance(result, Cell)]
    if len(cells) == len(results) > _MOST_ROWS:
        return _census(cells)
    rows = [facts_of(result) for result in results[:_MOST_ROWS]]
    names = dict.fromkeys(name for result in results[:_MOST_ROWS] for name in result.brief.split())
    header = [name for name in names if any(name in row for row in rows)]
    body = ([_html(row.get(name, ""), is_nested=True) for name in header] for row in rows)
    return _table(header, body) + _rest(len(results), _MOST_ROWS, "rows")


def _census(cells: Sequence[Cell]) -> str:
    populations = build_grids(cells, Implications(()), Selection())
    grids = [(among, grid) for among, grids in populations.items() for grid in grids]
    shown = "".join(_grid(*entry) for entry in grids[:_MOST_GRIDS])
    return f"{shown}<p>{_KEY}</p>{_rest(len(grids), _MOST_GRIDS, 'tables')}"


def _grid(among: str, grid: Grid) -> str:
    rows = ([f"<b>{agents}</b>", *map(_count, row)] for agents, row in grid.rows.items())
    title = f"<p><b>Witnesses for {for_xml(grid.goal)}</b> among {for_xml(among)}</p>"
    return title + _table(["agents \\ vertices", *map(str, grid.sizes)], rows)


def _count(square: Square) -> str:
    if square.state in (State.WITNESSES, State.AT_LEAST):
        return ("≥&nbsp;" if square.state == State.AT_LEAST else "") + f"{square.witnesses:,}"
    return _MARKS.get(square.state, "")


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = "".join(f"<th>{name}</th>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _rest(count: int, most: int, things: str) -> str:
    return f"<p>The first {most} of {count:,} {things}.</p>" if count > most else ""


def _html(fact: object, *, is_nested: bool = False) -> str:
    """All of a user's text passes through here, or through the escaping of a picture."""
    if isinstance(fact, Result):
        return card(fact)
    if isinstance(fact, Mapping):
        lines = (f"{key}: {'unknown' if item is None else item}" for key, item in fact.items())
        return "<br>".join(map(_text, lines))
    if isinstance(fact, tuple) and isinstance(fact[0], Result):
        return str(len(fact)) if is_nested else listing(fact)
    if isinstance(fact, tuple) and isinstance(fact[0], str):
        return "<br>".join(map(_text, fact))
    return _text(_plain(fact))


def _plain(fact: object, depth: int = 0) -> str:
    if not isinstance(fact, list | tuple):
        return f"{fact:,}" if type(fact) is int and not depth else str(fact)
    items = [_plain(item, depth + 1) for item in fact[:_MOST_ITEMS]]
    if len(fact) > _MOST_ITEMS:
        items.append(f"... {len(fact) - _MOST_ITEMS:,} more")
    opening, closing = ("{", "}") if isinstance(fact, list) else ("(", ")")
    return f"{opening}{', '.join(items)}{closing}" if depth else ", ".join(items)


def _text(text: str) -> str:
    """A notebook would set what stands between two dollar signs as TeX, but not across tags."""
    cut = f"{text[:_LONGEST_TEXT]}..." if len(text) > _LONGEST_TEXT else text
    return for_xml(cut).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")

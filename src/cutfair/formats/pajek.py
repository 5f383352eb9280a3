"""Pajek networks. networkx's reader loses the vertices that are counted but not listed."""

import re
from itertools import takewhile

from cutfair.formats.builder import USUAL, Builder, Notify
from cutfair.formats.lines import at_line, data_lines, is_number, typed, whole_number
from cutfair.formats.matrix import entries
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

_VERTEX = re.compile(r'(\S+)\s*(?:"((?:[^"\\]|\\.)*+)"|(\S+))?')
_EDGE_OPTION = re.compile(r"[cpsw]|l[cpr]?|a[p12]?|[hk][12]")
_SECTIONS = ("*network", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(text: str, notify: Notify) -> list[Graph]:
    builder = Builder(notify, default_weight="1")
    section, row, first_mode = "", 0, 0

    def end_section() -> None:
        if section == "*matrix" and row != (rows := first_mode or len(builder.index)):
            raise InputError(f"the matrix has {row} rows, not {rows}")

    for number, line in data_lines(text):
        with at_line(number):
            if not line.startswith("*"):
                row += 1
                _read_line(builder, section, (row, first_mode), number, line)
                continue
            end_section()
            (section, *fields), row = line.lower().split(), 0
            if section == "*vertices" and fields and not builder.index:
                builder.declare_numbered(whole_number(fields[0]))
                first_mode = whole_number(fields[1]) if fields[1:] and fields[1].isdigit() else 0
            elif section == "*vertices" and not fields:
                raise InputError("write the number of vertices after *Vertices")
            elif section not in _SECTIONS:
                raise InputError(f"unexpected Pajek section {line[:40]!r}")
    end_section()
    if not builder.listed_edges:
        notify("the file lists no edge; it may be cut off")
    return [builder.finish()]


def _read_line(
    builder: Builder, section: str, place: tuple[int, int], number: int, line: str
) -> None:
    """`place` is the row in its section, and the vertices that a two-mode matrix's rows take up."""
    first, *rest = line.split()
    row, first_mode = place
    builder.is_directed |= section.startswith("*arcs")
    if section == "*vertices" and (match := _VERTEX.match(line)):
        vertex = whole_number(first)
        if vertex not in builder.index:
            raise InputError(f"vertex {vertex} is not among the {len(builder.index)} declared")
        builder.labels[vertex] = (match[2] or match[3] or first).replace('\\"', '"')
        if builder.keeps_attributes:
            builder.vertex_attributes[vertex] = _vertex_attributes(_fields(line[match.end() :]))
    elif section == "*matrix" and len(rest) + 1 == len(builder.index) - first_mode:
        for column, weight in entries([first, *rest]):
            builder.declared_edge(row, first_mode + column + 1, weight, number)
    elif section.endswith("list"):
        for other in rest:
            builder.declared_edge(whole_number(first), whole_number(other), None, number)
    elif section in ("*edges", "*arcs") and rest:
        ends = whole_number(first), whole_number(rest[0])
        given = rest[1] if rest[1:] and not _EDGE_OPTION.fullmatch(rest[1]) else None
        builder.declared_edge(*ends, given, number)
        builder.has_edge_data |= len(rest) > 2
        if builder.keeps_attributes:
            options = _fields(line)[2:]
            builder.describe_edge(*ends, _attributes([USUAL, *options] if given else options))
    elif section:
        raise InputError(f"{line[:40]!r} does not fit the section {section}")
    else:
        raise InputError("a Pajek file starts with *Vertices")


def _fields(text: str) -> list[str]:
    return [field.strip('"') for field in re.findall(r'"[^"]*"|\S+', text)]


def _attributes(fields: list[str]) -> dict[str, object]:
    """Each name is followed by its value."""
    return {name: typed(value) for name, value in zip(fields[::2], fields[1::2], strict=False)}


def _vertex_attributes(fields: list[str]) -> dict[str, object]:
    """Coordinates, perhaps a shape, and then named values."""
    place = [typed(field) for field in takewhile(is_number, fields[:3])]
    rest = fields[len(place) :]
    named = _attributes(["shape", *rest] if len(rest) % 2 else rest)
    return dict(zip("xyz", place, strict=False), **named)

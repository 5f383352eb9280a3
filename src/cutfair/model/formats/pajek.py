"""Pajek networks. networkx's reader loses the vertices that are counted but not listed."""

import re

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import (
    Builder,
    Line,
    Notify,
    at_line,
    numbered_lines,
    real_number,
    whole_number,
)
from cutfair.model.graph import Graph

_VERTEX = re.compile(r'(\S+)\s*(?:"((?:[^"\\]|\\.)*)"|(\S+))?')


def read_pajek(text: str, notify: Notify) -> list[Graph]:
    builder = Builder(notify)
    for (number, heading), lines in _sections(text):
        name, *fields = heading.lower().split()
        with at_line(number):
            if name == "*vertices" and fields and not builder.index:
                builder.declare_numbered(whole_number(fields[0]))
            elif name not in ("*network", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"):
                raise InputError(f"unexpected Pajek section {heading[:40]!r}")
            if name == "*matrix" and len(lines) != len(builder.index):
                raise InputError(f"the matrix has {len(lines)} rows, not {len(builder.index)}")
        for row, (number, line) in enumerate(lines, start=1):
            with at_line(number):
                _read_line(builder, name, row, line)
    if not builder.listed_edges:
        notify("the file lists no edge; it may be cut off")
    return [builder.finish()]


def _sections(text: str) -> list[tuple[Line, list[Line]]]:
    sections: list[tuple[Line, list[Line]]] = []
    for number, line in numbered_lines(text):
        if line.startswith("*"):
            sections.append(((number, line), []))
        elif line[0] not in "%#":
            if not sections:
                raise InputError(f"line {number}: a Pajek file starts with *Vertices")
            sections[-1][1].append((number, line))
    return sections


def _read_line(builder: Builder, section: str, row: int, line: str) -> None:
    first, *rest = line.split()
    if section == "*vertices" and (match := _VERTEX.match(line)):
        vertex = whole_number(first)
        if vertex not in builder.index:
            raise InputError(f"vertex {vertex} is not among the {len(builder.index)} declared")
        builder.labels[vertex] = (match[2] or match[3] or first).replace('\\"', '"')
    elif section == "*matrix" and len(rest) + 1 == len(builder.index):
        for column, amount in enumerate(map(real_number, line.split()), start=1):
            if amount:
                builder.edge(row, column)
                builder.has_weights |= amount != 1
    elif section.endswith("list"):
        for other in rest:
            builder.declared_edge(whole_number(first), whole_number(other))
    elif section in ("*edges", "*arcs") and rest:
        builder.declared_edge(whole_number(first), whole_number(rest[0]))
        builder.has_weights |= len(rest) > 1
    else:
        raise InputError(f"{line[:40]!r} does not fit the section {section}")

"""Edges as people type them: `0-1, 1-2`, `a--b`, `a -> b -> c`."""

import re
from itertools import pairwise

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import data_lines
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

ARROW = r"<->|-->|->|--|[↔→\u2013—]"
_LINK = re.compile(rf" *(?:{ARROW}) *| +- +|-")
_ITEM = re.compile(rf"\w++(?:(?:{_LINK.pattern})\w++)*+")
LINE = re.compile(rf"(?:{_ITEM.pattern}[\s,;]*+)++\.?")


def items(line: str) -> list[list[str]]:
    """The walks on a line. One name alone is a vertex."""
    return [_LINK.split(item) for item in _ITEM.findall(line)]


def read_dashes(text: str, notify: Notify) -> list[Graph]:
    builder = Builder(notify, is_directed=re.search(r"(?<!<)->|→", text) is not None)
    for number, line in data_lines(text):
        line = line.partition(" #")[0].rstrip()
        if not LINE.fullmatch(line):
            raise InputError(f"line {number} is not a list of edges such as 0-1, 1-2")
        for item in _ITEM.finditer(line):
            walk = _LINK.split(item[0])
            builder.vertex(walk[0])
            for source, target in pairwise(walk):
                builder.edge(source, target, None, number)
    return [builder.finish()]

"""The Trivial Graph Format: lines `ID [LABEL]`, a line `#`, then lines `ID ID [LABEL]`."""

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import at_line, numbered_lines
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph


def read_tgf(text: str, notify: Notify) -> list[Graph]:
    builder = Builder(notify)
    lines = numbered_lines(text)
    for number, line in lines:
        if line == "#":
            break
        key, *name = line.split(maxsplit=1)
        with at_line(number):
            builder.declare(key)
        builder.labels[key] = "".join(name) or key
    for number, line in lines:
        source, target, label, *_ = (*line.split(maxsplit=2), "", "")
        with at_line(number):
            if not target:
                raise InputError("a vertex is missing")
            builder.declared_edge(source, target, label or None, number)
    return [builder.finish()]

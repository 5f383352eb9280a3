"""Telling a file's format from its content."""

import re
from itertools import islice

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import numbered_lines
from cutfair.model.graph6 import from_graph6

_LINES_LOOKED_AT = 200
_COMMENT = re.compile(r"[#%]|//")
_OPENINGS = {
    "graph6": r">>(graph|sparse)6<<",
    "graphml": r"<(\?xml|!--|!doctype|(\w+:)?graphml\b)",
    "json": r"\{\s*\"|\[\s*(\{\s*\"|\[\s*[\"\d])",
    "pajek": r"\*(vertices|network)\b",
}
_DIMACS_LINE = re.compile(r"p\s+[a-z]+\s+\d+\s+\d+|e\s+\d+\s+\d+")


def detect_format(text: str) -> str:
    lines = [line for _, line in islice(numbered_lines(text), _LINES_LOOKED_AT)]
    if lines and lines[0].lower().startswith("%%matrixmarket"):
        return "mtx"
    body = [line for line in lines if not _COMMENT.match(line)]
    opening = "\n".join(line[:200] for line in body)
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return name
    if re.search(r"^(\w+ \S.* )?graph\s*\[", opening, re.MULTILINE):
        return "gml"
    if re.match(r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{", opening):
        raise InputError("DOT files are not read: save the graph as GML or as an edge list")
    if re.match(r'"?sep=', opening):
        return "edgelist"
    if _is_dimacs(text):
        return "dimacs"
    return "graph6" if _is_graph6(body) else "edgelist"


def _is_dimacs(text: str) -> bool:
    lines = (line for _, line in numbered_lines(text))
    body = list(islice((line for line in lines if not re.match(r"c(\s|$)|[#%]", line)), 3))
    if body and body[0].startswith("p") and _DIMACS_LINE.match(body[0]):
        return True
    return len(body) > 1 and all(map(_DIMACS_LINE.fullmatch, body))


def _is_graph6(lines: list[str]) -> bool:
    """Damaged graph6 counts too, so that it is refused rather than read as vertex names."""
    words = [line for line in lines if not re.search(r"[\s,]|.;|^\d+-\d+$", line)]
    if 2 * len(words) < len(lines):
        return False
    if len(words) == len(lines):
        return bool(lines)
    return any(len(word) > 2 and (word.startswith(":") or _is_valid(word)) for word in words)


def _is_valid(graph6: str) -> bool:
    try:
        from_graph6(graph6)
    except InputError:
        return False
    return True

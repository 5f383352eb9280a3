"""networkx's named graphs, and what a GRAPH argument that is no graph may have meant."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from cutfair.model.errors import InputError
from cutfair.model.names import named_graph
from cutfair.model.suggestions import closest, did_you_mean

# networkx makes each with NAME_graph().
_GENERATORS = (
    *("karate_club", "les_miserables", "florentine_families", "davis_southern_women"),
    *("bull", "chvatal", "cubical", "desargues", "diamond", "dodecahedral", "frucht", "heawood"),
    *("hoffman_singleton", "house", "house_x", "icosahedral", "krackhardt_kite", "moebius_kantor"),
    *("octahedral", "pappus", "petersen", "sedgewick_maze", "tetrahedral", "truncated_cube"),
    *("truncated_tetrahedron", "tutte"),
)
NETWORKX_NAMES = {name: name for name in _GENERATORS} | {
    "karate": "karate_club",
    "lesmis": "les_miserables",
    "florentine": "florentine_families",
    "davis": "davis_southern_women",
}
_FAMILIES = {"k": "K", "complete": "K", "p": "P", "path": "P", "c": "C", "cycle": "C"}
# graph6 has no dot and no slash.
_PATH = re.compile(r"/|\.[A-Za-z]\w*$")


def networkx_name(text: str) -> str | None:
    """The generator that `karate`, `Karate club` or `karate_club_graph` means."""
    return NETWORKX_NAMES.get(re.sub(r"[\s-]", "_", text.lower()).removesuffix("_graph"))


def networkx_graph(name: str) -> Any:
    import networkx as nx

    return getattr(nx, f"{name}_graph")()


def no_such_graph(text: str, graph6_fault: str) -> InputError:
    if _PATH.search(text):
        return no_such_file(text)
    if suggestion := _family_name(text) or closest(text, NETWORKX_NAMES):
        return InputError(
            f"{text[:80]!r} is no file, graph name or graph6{did_you_mean(suggestion)}"
        )
    return InputError(f"{text[:80]!r} is no file, graph name or graph6: {graph6_fault}")


def no_such_file(text: str) -> InputError:
    folder, name = os.path.split(text)
    near = None
    with suppress(OSError, ValueError):
        near = closest(name, (entry.name for entry in Path(folder).iterdir()))
    suggestion = near and repr(str(Path(folder, near)))
    return InputError(f"there is no file {text[:200]!r}{did_you_mean(suggestion)}")


def _family_name(text: str) -> str | None:
    """K2,3 for K2.3 or K2x3, and P5 for path5."""
    match = re.fullmatch(r"([a-z]+?)(?:_graph)?[\W_]*(\d[\d\Wx_]*)", text.lower(), re.ASCII)
    if match is None or match[1] not in _FAMILIES:
        return None
    name = _FAMILIES[match[1]] + ",".join(re.findall(r"\d+", match[2]))
    with suppress(InputError):
        return name if named_graph(name) else None
    return None

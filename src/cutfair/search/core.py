"""The C++ core, in the fastest build that this processor can run."""

import importlib.util
import os
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import TYPE_CHECKING, TypeAlias

from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.search._processor import has_avx2

__all__ = ["MAX_VERTICES", "Encoded", "core", "encode", "encode_with_weights", "limit_as_time_out"]

MAX_VERTICES = 64

# graph6, or the order and the edges with their weights
Encoded: TypeAlias = str | tuple[int, list[tuple[int, int, int]]]


def _load_core() -> ModuleType:
    """`pip install .` compiles only the build that its machine runs. Both give the same answers."""
    runnable = ["avx2", "portable"] if has_avx2() else ["portable"]
    for build in reversed(runnable) if os.environ.get("CUTFAIR_PORTABLE") else runnable:
        if importlib.util.find_spec(name := f"cutfair.search._core_{build}"):
            return importlib.import_module(name)
    raise InputError(
        "cutfair was compiled for a processor with AVX2, which this one lacks: "
        "run `pip wheel .` on its source and install that wheel, which runs anywhere"
    )


if TYPE_CHECKING:
    from cutfair.search import _core_portable as core
else:
    core = _load_core()


def _require_small(graph: Graph) -> None:
    if graph.order > MAX_VERTICES:
        raise InputError(
            f"the native core takes at most {MAX_VERTICES} vertices, not {graph.order}"
        )


def encode(graph: Graph) -> str:
    """The graph in the form that the core takes. One with weights is refused."""
    _require_small(graph)
    return to_graph6(graph)


def encode_with_weights(graph: Graph) -> Encoded:
    """Any graph, for those functions of the core that know weights."""
    _require_small(graph)
    return (graph.order, graph.weighted_edges) if graph.is_weighted else to_graph6(graph)


@contextmanager
def limit_as_time_out() -> Iterator[None]:
    try:
        yield
    except core.LimitReachedError as error:
        raise OutOfTimeError(str(error)) from None

from collections.abc import Callable, Sequence
from typing import TypeAlias

_Weighted: TypeAlias = tuple[int, Sequence[tuple[int, int, int]]]  # order, edges with weights
_Grade: TypeAlias = tuple[int, int]
_Question: TypeAlias = tuple[int, int, _Grade]  # agents, level of efficiency, grade of fairness
_Witness: TypeAlias = tuple[str, int, bool | None, _Grade]  # graph6, edges, induced-minimal, best
# graphs, witnesses, unknown, kept, least fair, the graphs handed over
_Tally: TypeAlias = tuple[int, int, int, list[_Witness], _Witness | None, list[str]]
# keep, the most edges of a capped witness for each question, seconds, whether to hand over
_Limits: TypeAlias = tuple[int | None, Sequence[int], float, bool]
# agents, level of efficiency, grade, the k of EFk, the least gain of a good, the merits to maximise
_Demands: TypeAlias = tuple[int, int, _Grade, int | None, int | None, Sequence[str], _Grade, _Grade]

class LimitReachedError(Exception): ...

class GraphClass:
    connected: bool
    bipartite: bool
    forest: bool
    triangle_free: bool
    planar: bool
    regular: bool
    chordal: bool
    split: bool
    outerplanar: bool
    cactus: bool
    girth: int
    min_degree: int
    max_degree: int
    min_edges: int
    max_edges: int
    def prune_unless(self, test: Callable[[str], bool], /) -> None: ...
    def admits(self, graph6: str, /) -> bool: ...

class Enumerator:
    def __init__(self, order: int, graph_class: GraphClass, /) -> None: ...
    @property
    def shard_count(self) -> int: ...
    def estimate_count(self, descents: int, /) -> float: ...

class Walk:
    def __init__(self, enumerator: Enumerator, shard: int, /) -> None: ...
    def next_graphs(self) -> list[str]: ...

class Listing:
    def __init__(
        self,
        graph6: str,
        demands: _Demands,
        merges_twins: bool,
        bar: tuple[str, Sequence[int], bool] | None,
        seconds: float,
        steps: float,
        /,
    ) -> None: ...
    def next_page(self, most: int, /) -> list[list[list[int]]]: ...

class WeightedListing:
    def __init__(
        self,
        graph: _Weighted,
        demands: _Demands,
        merges_twins: bool,
        bar: tuple[str, Sequence[int], bool] | None,
        seconds: float,
        steps: float,
        /,
    ) -> None: ...
    def next_page(self, most: int, /) -> list[list[list[int]]]: ...

def canonical_graph6(graph6: str, /) -> str: ...
def edges(graph6: str, /) -> list[tuple[int, int]]: ...
def canonical_order(graph6: str, /) -> list[int]: ...
def blow_up(pattern: str, cliques: int, sizes: Sequence[int], /) -> str: ...
def structure(graph6: str, /) -> tuple[list[int], int, int, bool, bool]: ...
def chromatic_number(graph6: str, /) -> int: ...
def has_any_subgraph(graph6: str, patterns: Sequence[str], steps: float, /) -> bool: ...
def fairest_allocation(
    graph: str | _Weighted,
    question: _Question,
    seconds: float,
    steps: float,
    /,
    or_best: bool = True,
) -> tuple[_Grade, list[int]]: ...
def social_optimum(graph: str | _Weighted, agents: int, seconds: float, /) -> list[int]: ...
def find_dominating(
    graph: str | _Weighted, bundles: Sequence[int], seconds: float, /
) -> list[int] | None: ...
def optimum_by_elimination(
    graph: _Weighted, agents: int, seconds: float, /
) -> list[int] | None: ...
def induced_minimal(graph6: str, question: _Question, /) -> bool | None: ...
def sweep_shard(
    enumerator: Enumerator, shard: int, questions: Sequence[_Question], limits: _Limits, /
) -> list[_Tally]: ...
def sweep_graphs(
    graphs: Sequence[str], questions: Sequence[_Question], limits: _Limits, /
) -> list[_Tally]: ...
def nearest_rival(
    graph6: str, bundles: Sequence[int], ground: str, order: str, distance: int, seconds: float, /
) -> list[int] | None: ...
def nearest_wanted(
    graph6: str,
    bundles: Sequence[int],
    demands: _Demands,
    least_value: int,
    most_inside: int,
    least_sorted: Sequence[int],
    shapes: Sequence[Sequence[int]],
    accepts: Callable[[list[int]], bool] | None,
    distance: int,
    seconds: float,
    /,
) -> list[int] | None: ...

"""What a picture is about, in any format: who holds what, what is uncut, and who is envied."""

from dataclasses import dataclass
from functools import cached_property

from cutfair.model.allocation import Allocation, gain, values
from cutfair.model.escaping import printable
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.notions import EF, EF1, EFX, EFX00, EFXPM
from cutfair.model.notions.chores import MixedEnvy
from cutfair.model.notions.envy import Envy, LastingEnvy, efx_violation
from cutfair.render.drawing.scene import DISTINCT_SHAPES

_LONGEST_NAME_INSIDE = 2


@dataclass(frozen=True)
class Subject:
    """`missed` is a goal that the graph cannot meet, to which `allocation` comes nearest."""

    graph: Graph
    allocation: Allocation | None = None
    title: str = ""
    missed: Goal | None = None

    @cached_property
    def owners(self) -> list[int | None]:
        bundles = enumerate(self.allocation or ())
        owners = {vertex: agent for agent, bundle in bundles for vertex in bundle}
        return [owners.get(vertex) for vertex in self.graph.vertices]

    @cached_property
    def values(self) -> list[int]:
        return values(self.graph, self.allocation or ())

    def is_uncut(self, u: int, v: int) -> bool:
        return self.owners[u] is not None and self.owners[u] == self.owners[v]

    def with_agent(self, text: str, vertex: int) -> str:
        """Followed by the number of the vertex's agent, where shapes alone no longer tell."""
        owner = self.owners[vertex]
        is_plain = owner is None or len(self.values) <= DISTINCT_SHAPES
        return text if is_plain else f"{text} ({(owner or 0) + 1})"

    @cached_property
    def captions(self) -> list[str]:
        return [self.with_agent(printable(name), at) for at, name in enumerate(self.graph.names)]

    @cached_property
    def captions_fit_inside(self) -> bool:
        return max(map(len, self.captions)) <= _LONGEST_NAME_INSIDE

    @cached_property
    def envy(self) -> Envy | None:
        """The envied bundle that its best removal leaves richest, or else what misses EFX."""
        if not self.allocation or (low := min(self.values)) == max(self.values):
            return None
        envies = []
        for agent, (bundle, worth) in enumerate(zip(self.allocation, self.values, strict=True)):
            if worth > low:
                left, vertex = min((worth - gain(self.graph, bundle, v), v) for v in bundle)
                envies.append(Envy(self.values.index(low), agent, vertex, left))
        worst = max(envies, key=lambda envy: (envy.remainder, self.values[envy.envied]))
        for notion in self.missed.notions if self.missed else ():
            if notion.name == EFX and notion.factor * worst.remainder <= low:
                return efx_violation(self.graph, self.allocation, notion.factor) or worst
        return worst

    @cached_property
    def is_about_ef1(self) -> bool:
        """Whether EF1's removal bears on the goal. EFX includes EF1."""
        return not self.missed or any(notion.name in (EF1, EFX) for notion in self.missed.notions)

    @cached_property
    def marked_envy(self) -> Envy | MixedEnvy | LastingEnvy | None:
        """The envy by which the allocation misses the goal's own notion of fairness."""
        for notion in self.missed.notions if self.missed else ():
            if self.allocation and (notion in (EF, EFX00, EFXPM) or notion.removals > 1):
                violation = notion.violation(self.graph, self.allocation)
                if isinstance(violation, Envy | MixedEnvy | LastingEnvy):
                    return violation
        return self.envy if self.is_about_ef1 else None

    def is_envied(self, vertex: int) -> bool:
        return self.marked_envy is not None and self.owners[vertex] == self.marked_envy.envied

    def is_removed(self, vertex: int) -> bool:
        return isinstance(self.marked_envy, Envy | MixedEnvy) and vertex == self.marked_envy.vertex

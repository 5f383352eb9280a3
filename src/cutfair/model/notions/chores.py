"""The literature's two kinds of EFX, which also look at the chores of the envious agent.

The literature allows empty bundles, and both then always exist. Here no bundle is empty.
"""

from dataclasses import dataclass
from functools import partial
from itertools import permutations

from cutfair.model.allocation import Allocation, Bundle, bundle_text, gain, values
from cutfair.model.graph import Graph
from cutfair.model.notions.notion import Condition, Notion, Terms, all_of, excesses, goods_reach

# The least gain of a good, and loss of a chore: a vertex of gain zero is both, or neither.
_BOTH, _NEITHER = 0, 1


@dataclass(frozen=True)
class MixedEnvy:
    """Envy that outlasts the removal of `vertex`: a good of `envied`, or a chore of `envious`.

    `vertex` is None if there is neither a good nor a chore to remove.
    """

    envious: int
    envied: int
    vertex: int | None

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        own, other = allocation[self.envious], allocation[self.envied]
        less, more = values(graph, (own, other))
        text = (
            f"agent {self.envious + 1}'s {bundle_text(graph, own)} is worth "
            f"{graph.in_words(less)}, and agent {self.envied + 1}'s {bundle_text(graph, other)} "
            f"is worth {graph.in_words(more)}"
        )
        if self.vertex is None:
            return f"{text}; the first has no chore to remove, and the second no good"
        name = graph.names[self.vertex]
        if not gain(graph, own if self.vertex in own else other, self.vertex):
            bundle = "first" if self.vertex in own else "second"
            return (
                f"{text}; {name} has gain zero in the {bundle}, so it counts as both a good and a "
                "chore, and removing it changes nothing"
            )
        if self.vertex in own:
            rest = graph.in_words(less - gain(graph, own, self.vertex))
            return f"{text}; without its chore {name} the first is worth only {rest}"
        rest = graph.in_words(more - gain(graph, other, self.vertex))
        return f"{text}; without its good {name} the second is still worth {rest}"


def _mixed_envy(graph: Graph, allocation: Allocation, least: int) -> MixedEnvy | None:
    """A good has a gain of `least` or more, and a chore a loss of `least` or more."""
    worth = values(graph, allocation)
    gains = [[(gain(graph, bundle, v), v) for v in bundle] for bundle in allocation]
    # If the slightest good and the slightest chore end the envy, so do all the others.
    goods = [sorted((up, v) for up, v in row if up >= least)[:1] for row in gains]
    chores = [sorted((-up, v) for up, v in row if -up >= least)[:1] for row in gains]
    for envious, envied in permutations(range(len(worth)), 2):
        if (envy := worth[envied] - worth[envious]) > 0:
            change, vertex = min([*goods[envied], *chores[envious]], default=(0, None))
            if change < envy:
                return MixedEnvy(envious, envied, vertex)
    return None


def efx00_violation(graph: Graph, allocation: Allocation) -> MixedEnvy | None:
    """EFX00: whenever one agent envies another, there is a good (gain >= 0) in the envied bundle
    or a chore (gain <= 0) in the envious one, and removing any one of them ends the envy.

    Source: second-hand: Bilò, Loebl and Vinci, arXiv 2503.05695, section 2.
    """
    return _mixed_envy(graph, allocation, least=_BOTH)


def efxpm_violation(graph: Graph, allocation: Allocation) -> MixedEnvy | None:
    """EFXpm: the same as EFX00, but a vertex of zero gain is neither a good nor a chore.

    Source: second-hand: Bérczi and others, arXiv 2006.04428.
    """
    return _mixed_envy(graph, allocation, least=_NEITHER)


def _mixed_reason(terms: Terms, slack: int, least: int) -> Condition:
    """`slack` bounds the values above the base. Chores need that bound; goods, `excesses`."""
    bundles = terms.bundles
    conditions = []
    for bundle in bundles:
        conditions.append(_goods_serve(terms, bundle, least, slack))
        conditions.append(_chores_serve(terms, bundle, least, slack))
    for envied in bundles:
        has_good = terms.any_of(terms.gain_at_least(envied, v, least) for v in sorted(envied))
        others = (bundle for bundle in bundles if bundle != envied)
        if slack == 0:
            otherwise = terms.value_at_most(envied)
        else:
            otherwise = all_of(
                _has_chore_or_no_envy(terms, envious, envied, least, slack) for envious in others
            )
        conditions.append(terms.any_of([has_good, otherwise]))
    return all_of(conditions)


def _goods_serve(terms: Terms, bundle: Bundle, least: int, slack: int) -> Condition:
    """It is not envied, or without any one good it is worth no more than the base."""
    by_excess = (
        all_of([terms.value_at_most(bundle, excess), goods_reach(terms, bundle, least, excess)])
        for excess in excesses(slack)
    )
    return terms.any_of([terms.value_at_most(bundle), *by_excess])


def _chores_serve(terms: Terms, bundle: Bundle, least: int, slack: int) -> Condition:
    """It has no chore; or without any one chore it is worth as much as any bundle."""
    is_no_chore = {v: terms.gain_at_least(bundle, v, 1 - least) for v in sorted(bundle)}

    def reaches_bound(excess: int) -> Condition:
        for_each = (
            terms.any_of([harmless, terms.gain_at_most(bundle, vertex, excess - slack)])
            for vertex, harmless in is_no_chore.items()
        )
        return all_of([terms.value_at_least(bundle, excess), *for_each])

    is_bounded = all_of(terms.value_at_most(other, slack) for other in terms.bundles)
    with_chores = all_of([is_bounded, terms.any_of(map(reaches_bound, range(slack + 1)))])
    return terms.any_of([all_of(is_no_chore.values()), with_chores])


def _has_chore_or_no_envy(
    terms: Terms, envious: Bundle, envied: Bundle, least: int, slack: int
) -> Condition:
    chores = [terms.gain_at_most(envious, vertex, -least) for vertex in sorted(envious)]
    no_envy = [
        all_of([terms.value_at_most(envied, extra), terms.value_at_least(envious, extra)])
        for extra in range(slack + 1)
    ]
    return terms.any_of([*chores, *no_envy])


EFXPM = Notion("EFXpm", efxpm_violation, reason=partial(_mixed_reason, least=_NEITHER))
# A vertex of zero gain never ends envy, so where EFX00 holds, those that it finds are strict.
EFX00 = Notion(
    "EFX00", efx00_violation, weaker=(EFXPM,), reason=partial(_mixed_reason, least=_BOTH)
)
LEAST_GAIN_OF_A_GOOD = {EFX00: _BOTH, EFXPM: _NEITHER}

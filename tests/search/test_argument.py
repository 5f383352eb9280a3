import networkx as nx
import pytest
from support import atlas, multipartite

from cutfair.model.allocation import gain, partitions, values
from cutfair.model.errors import CheckError
from cutfair.model.goals import CHAIN_GOALS, Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER
from cutfair.render import wording as words
from cutfair.search.argument import explain, is_witness
from cutfair.search.engines import brute


def orbit(graph, allocation):
    same = graph.to_networkx()
    return {
        frozenset(frozenset(image[vertex] for vertex in bundle) for bundle in allocation)
        for image in nx.vf2pp_all_isomorphisms(same, same)
    }


FURTHER = ["EFX00", "EFXpm+SO", "EFX+MMS", "EF1+LEXIMIN", "EF1+MNW", "MMS+SO"]


@pytest.mark.parametrize("goal", [*CHAIN_GOALS, *map(Goal.parse, FURTHER)], ids=str)
def test_the_cases_are_exactly_the_efficient_allocations_up_to_symmetry(goal):
    for graph in [*atlas(5), multipartite(1, 2, 3), *atlas(6)[::15]]:
        for agents in (3, 4):
            found = brute.find_allocation(graph, agents, goal)
            assert goal.fits_chains or is_witness(graph, agents, goal, NEVER) == (found is None)
            if found is not None:
                with pytest.raises(CheckError, match="is no witness"):
                    explain(graph, agents, goal)
                continue
            cases = explain(graph, agents, goal).cases
            efficient = {
                frozenset(allocation)
                for allocation in partitions(graph.order, agents)
                if Goal(goal.premise).violation(graph, allocation) is None
            }
            orbits = [orbit(graph, case.allocation) for case in cases]
            assert [len(one) for one in orbits] == [case.count for case in cases]
            assert set().union(*orbits) == efficient
            assert sum(map(len, orbits)) == len(efficient)
            assert all(list(case.values) == values(graph, case.allocation) for case in cases)


def test_the_words_use_the_given_names():
    graph = Graph.from_networkx(nx.complete_bipartite_graph("ab", "xyz"))
    argument = explain(graph, 3, Goal.parse("EF1+TS"))
    assert words.envy_text(argument, argument.cases[0]) == (
        "{a} is worth 3 and envies {x, y, z}, worth 6; "
        "whichever vertex is removed, at least 4 remains."
    )
    assert "4 allocations, 2 up to symmetry" in words.opening(argument)


def test_the_words_for_a_further_notion():
    argument = explain(multipartite(2, 3), 3, Goal.parse("EFX00+LEXIMIN"))
    assert words.opening(argument).endswith("1 allocation, 1 up to symmetry. None is EFX00.")
    assert words.envy_text(argument, argument.cases[0]).endswith(
        "without its good 2 the second is still worth 4."
    )


def test_a_vertex_of_gain_zero_is_not_called_a_good_or_a_chore_without_saying_so():
    argument = explain(multipartite(2, 3), 3, Goal.parse("EFX00"))
    texts = [words.envy_text(argument, case) for case in argument.cases]
    for case, text in zip(argument.cases, texts, strict=True):
        bundle = next(bundle for bundle in case.allocation if case.envy.vertex in bundle)
        assert ("gain zero" in text) == (gain(argument.graph, bundle, case.envy.vertex) == 0)
    assert any("gain zero" in text for text in texts)


def test_twins_keep_a_large_argument_short():
    argument = explain(multipartite(2, 21), 3, Goal.parse("EF1+TS"))
    assert len(argument.cases) == 11
    assert sum(case.count for case in argument.cases) == 2**20


def test_an_argument_that_is_too_long_is_not_given():
    assert explain(Graph.from_networkx(nx.path_graph(30)), 4, Goal.parse("EF")) is None

"""Each step of results.md's account of the smallest witness for EF1+PO and 4 agents."""

import re
from functools import cache
from itertools import product

from docs.reference import DOCS
from proof_support import FIFTEEN

from cutfair.model.allocation import is_allocation, partitions, value, values
from cutfair.model.graph import Graph
from cutfair.model.notions import EF1
from cutfair.model.notions.optimality import dominates
from cutfair.search.canonical import canonical_graph6

PAGE = (DOCS / "results.md").read_text(encoding="utf-8")
LETTERS = "aaaaaabbbccwxyz"
NEIGHBOURS = {"a": "wxyz", "b": "cyz", "c": "wx", "z": "xy"}
GRAPH = Graph.from_edges(
    15,
    [
        (u, v)
        for (u, one), (v, other) in product(enumerate(LETTERS), repeat=2)
        if other in NEIGHBOURS.get(one, "")
    ],
)


def allocation_of(text):
    left = {kind: [v for v, letter in enumerate(LETTERS) if letter == kind] for kind in LETTERS}
    bundles = tuple(frozenset(left[kind].pop() for kind in word) for word in text.split())
    assert is_allocation(GRAPH, bundles, 4)
    return bundles


def numbers(text):
    return [int(word) for word in text.split()]


@cache
def worth(hubs, *counts):
    """A bundle's value, and its least value without one vertex."""
    twins = (range(start, start + count) for start, count in zip((0, 6, 9), counts, strict=True))
    bundle = frozenset(11 + hub for hub in hubs).union(*twins)
    return value(GRAPH, bundle), min((value(GRAPH, bundle - {v}) for v in bundle), default=0)


def ef1_values():
    splits = [[s for s in product(range(k + 1), repeat=4) if sum(s) == k] for k in (6, 3, 2)]
    for hubs, *counts in product(partitions(4, 4, allow_empty=True), *splits):
        wholes, rests = zip(*map(worth, hubs, *counts), strict=True)
        if max(rests) <= min(wholes):
            yield tuple(sorted(wholes))


def test_the_graph_is_the_one_described():
    assert canonical_graph6(GRAPH) == FIFTEEN
    assert FIFTEEN in PAGE
    assert [GRAPH.degree(LETTERS.index(kind)) for kind in "abcwxyz"] == [4, 4, 5, 8, 9, 10, 11]


def test_the_best_allocation_misses_by_one_and_each_repair_is_dominated():
    best = allocation_of("xy wbbb zcc aaaaaa")
    assert (values(GRAPH, best), 2 * len(GRAPH.edges)) == ([19, 20, 21, 24], 84)
    assert value(GRAPH, best[3] - {0}) == 20
    assert EF1.violation(GRAPH, best)
    assert values(GRAPH, allocation_of("xya wbbb zcc aaaaa")) == [19, 20, 21, 20]
    for text, expected in [
        ("xy wbbba zcc aaaaa", [19, 22, 21, 20]),
        ("xy wbbb zcca aaaaa", [19, 20, 23, 20]),
    ]:
        assert values(GRAPH, repaired := allocation_of(text)) == expected
        assert EF1.violation(GRAPH, repaired) is None
        assert dominates(values(GRAPH, best), sorted(expected))


def test_the_table_dominates_every_ef1_allocation():
    rows = re.findall(r"^\| ([\d ;]+) \| `([a-z ]+)` \| ([\d ]+) \|$", PAGE, re.MULTILINE)
    listed = []
    for beaten, bundles, better in rows:
        assert values(GRAPH, allocation_of(bundles)) == numbers(better)
        listed += map(numbers, beaten.split(";"))
        assert all(dominates(numbers(better), numbers(one)) for one in beaten.split(";"))
    fair = set(ef1_values())
    best = [list(one) for one in fair if not any(dominates(other, one) for other in fair)]
    assert sorted(best) == sorted(listed)
    assert (len(rows), len(listed), max(map(sum, fair))) == (7, 11, 82)

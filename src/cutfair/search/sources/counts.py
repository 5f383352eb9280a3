"""How many graphs a class has, computed without listing any: the check on the enumerators."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations
from math import comb, factorial, gcd, lcm

from cutfair.search.sources.classes import ALL, GraphClass


def expected_count(vertices: int, graph_class: GraphClass) -> int | None:
    """The number of graphs without isolated vertices, or None where we have no formula.

    >>> expected_count(11, ALL), expected_count(10, GraphClass.parse("tree"))
    (1006992696, 106)
    """
    if vertices < 2:
        return 0
    if graph_class == ALL:
        return _graphs(vertices) - _graphs(vertices - 1)
    if replace(graph_class, min_edges=0, max_edges=None) == ALL:
        fewest, most = graph_class.min_edges, graph_class.max_edges
        # The graphs with an isolated vertex are those on one vertex fewer, with one added.
        return _graphs_within(vertices, fewest, most) - _graphs_within(vertices - 1, fewest, most)
    match str(graph_class):
        case "connected":
            return _connected_graphs(vertices)
        case "tree":
            return _trees(vertices)
        case "forest":
            return _multisets([0, 0, *map(_trees, range(2, vertices + 1))])
        case "multipartite":
            return _multisets([0] + [1] * vertices) - 1
    return None


def integer_partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as a descending sum of parts up to `largest`."""
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        for rest in integer_partitions(total - first, first):
            yield first, *rest


def _pair_cycles(cycles: tuple[int, ...]) -> Iterator[int]:
    """The cycle lengths of a permutation of the vertices, as it acts on their pairs."""
    for length in cycles:
        yield from [length] * ((length - 1) // 2)
        if length % 2 == 0:
            yield length // 2
    for first, second in combinations(cycles, 2):
        yield from [lcm(first, second)] * gcd(first, second)


@cache
def _graphs(vertices: int) -> int:
    """Burnside's lemma: a permutation fixes 2 ** (its cycles on the pairs) graphs.

    Cycle types that begin alike share their work, so that 40 vertices take no time to speak of.
    """
    permutations = factorial(vertices)

    def fixed(left: int, chosen: tuple[tuple[int, int], ...], count: int, on_pairs: int) -> int:
        """Over the `count` permutations with the `chosen` (length, times), and shorter cycles."""
        # The vertices that are left may all stay where they are.
        cycles = sum(times for _, times in chosen)
        total = count // factorial(left) << on_pairs + comb(left, 2) + left * cycles
        for length in range(2, min(left, chosen[-1][0] - 1 if chosen else left) + 1):
            across = sum(times * gcd(length, other) for other, times in chosen)
            for times in range(1, left // length + 1):
                total += fixed(
                    left - length * times,
                    (*chosen, (length, times)),
                    count // (length**times * factorial(times)),
                    on_pairs + times * (length // 2 + across) + comb(times, 2) * length,
                )
        return total

    return fixed(vertices, (), permutations, 0) // permutations


def _graphs_within(vertices: int, fewest_edges: int, most_edges: int | None) -> int:
    if most_edges is None or most_edges >= comb(vertices, 2):
        return _graphs(vertices) - _graphs_up_to(vertices, fewest_edges - 1)
    return max(0, _graphs_up_to(vertices, most_edges) - _graphs_up_to(vertices, fewest_edges - 1))


@cache
def _graphs_up_to(vertices: int, most_edges: int) -> int:
    """Polya's theorem, with the polynomial in the number of edges cut off at `most_edges`."""
    if most_edges < 0:
        return 0
    # A polynomial is held as one integer, with this many bits for each coefficient.
    pairs = comb(vertices, 2)
    terms = min(most_edges, pairs) + 1
    width = (factorial(vertices) * sum(comb(pairs, edges) for edges in range(terms))).bit_length()
    kept = (1 << width * terms) - 1
    total = 0
    for cycles in integer_partitions(vertices, vertices):
        fixed = factorial(vertices)
        for length, times in Counter(cycles).items():
            fixed //= length**times * factorial(times)
        for length in _pair_cycles(cycles):
            if length < terms:
                fixed = (fixed + (fixed << width * length)) & kept
        total += fixed
    coefficients = (total >> width * edges & (1 << width) - 1 for edges in range(terms))
    return sum(coefficients) // factorial(vertices)


def _multisets(kinds: list[int]) -> int:
    """The multisets of total size len(kinds) - 1, from `kinds[s]` kinds of each size s."""
    weights = [
        sum(size * kinds[size] for size in range(1, total + 1) if total % size == 0)
        for total in range(len(kinds))
    ]
    counts = [1]
    for total in range(1, len(kinds)):
        counts.append(sum(weights[k] * counts[total - k] for k in range(1, total + 1)) // total)
    return counts[-1]


@cache
def _connected_graphs(vertices: int) -> int:
    disconnected = _multisets([0, *map(_connected_graphs, range(1, vertices)), 0])
    return _graphs(vertices) - disconnected


@cache
def _rooted_trees(vertices: int) -> int:
    return _multisets([0, *map(_rooted_trees, range(1, vertices))])


def _trees(vertices: int) -> int:
    """Otter's formula."""
    joined = sum(_rooted_trees(k) * _rooted_trees(vertices - k) for k in range(1, vertices))
    symmetric = _rooted_trees(vertices // 2) if vertices % 2 == 0 else 0
    return _rooted_trees(vertices) - (joined - symmetric) // 2

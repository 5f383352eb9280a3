"""Roughly how long a search will take, to tell hours from years before it starts."""

from math import factorial

from cutfair.model.goals import Efficiency, Fairness
from cutfair.search.planning import Supply
from cutfair.search.tasks import EngineName, Question

WORTH_A_WARNING_SECONDS = 3600

# Rough CPU seconds for one graph and question on 10 vertices; a measured rate soon replaces them.
_NATIVE_SECONDS = {None: 2e-7, Efficiency.PO: 4e-7, Efficiency.SO: 5e-7}
_NATIVE_EF_SECONDS = 2e-5
_SAT_SECONDS = 0.02
_BRUTE_SECONDS_FOR_A_PARTITION = 2e-5
_LISTING_SECONDS = 1.5e-6
_GROWTH_FOR_A_VERTEX = 1.3
_UNITS = (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))


def seconds_for_shard(supply: Supply, question: Question, engine: EngineName) -> float:
    """The CPU seconds that one question costs on an average shard."""
    growth = _GROWTH_FOR_A_VERTEX ** (min(supply.vertices, 20) - 10)
    each: float
    if engine == "brute":
        partitions = question.agents**supply.vertices / factorial(question.agents)
        each = partitions * _BRUTE_SECONDS_FOR_A_PARTITION
    elif engine == "sat":
        each = _SAT_SECONDS * growth
    elif question.goal.fairness is Fairness.EF:
        each = _NATIVE_EF_SECONDS * growth
    else:
        each = _NATIVE_SECONDS.get(question.goal.efficiency, _NATIVE_SECONDS[None]) * growth
    if supply.source != "builtin":
        each += _LISTING_SECONDS
    return each * supply.size / supply.shard_count


def in_words(seconds: float) -> str:
    """
    >>> in_words(400_000), in_words(5000)
    ('5 days', '83 minutes')
    """
    unit, length = next((pair for pair in _UNITS if seconds >= 2 * pair[1]), ("seconds", 1))
    return f"{float(f'{seconds / length:.2g}'):,.0f} {unit}"

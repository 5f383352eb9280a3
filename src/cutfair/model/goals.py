"""Goals: sets of notions that one allocation should meet."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import permutations
from typing import Any

from cutfair.model.allocation import Allocation, has_few_partitions, is_allocation, welfare
from cutfair.model.errors import CheckError, InputError, closest, did_you_mean
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import (
    EF1,
    EFFICIENCY_CHAIN,
    EFX,
    EFX00,
    EFXPM,
    FAIRNESS_CHAIN,
    LEXIMIN,
    MMS,
    MNW,
    NOTIONS,
    SO,
    Notion,
)
from cutfair.model.notions.envy import envy_free_up_to
from cutfair.model.notions.notion import Violation
from cutfair.model.own.definitions import defined
from cutfair.model.own.functions import UserFunction
from cutfair.model.own.notions import (
    OwnNotion,
    UnmetInEveryOrder,
    defined_notion,
    require_distinct_names,
    stand_in,
)

_TERM = re.compile(r"(?:(\d{1,31}/\d{1,31}|\d{0,12}\.?\d{1,12})-)?(\w+)", re.ASCII)
_UP_TO_SEVERAL = re.compile(r"E[FQ]([2-9]|[1-9]\d{1,8})", re.ASCII)


@dataclass(frozen=True, init=False)
class Goal:
    """No notion of a goal implies another, and their order is fixed: its text is a catalog key.

    A goal *fits the chains* if it is EF, EFX or a-EF1, with at most one of `EFFICIENCY_CHAIN`.
    It *has an encoding* if it is one built-in notion of fairness, alone or with one of that chain,
    a-MMS or LEXIMIN. Only then has it a `fairness`, an `efficiency`, an `alpha` and a `share`. For
    any other they raise, so that no code answers for part of a goal.

    >>> str(Goal.parse("ts + 4/6-ef1 + po"))
    '2/3-EF1+PO'
    """

    notions: tuple[Notion, ...]

    def __init__(self, *notions: Notion | None, alpha: Fraction | None = None) -> None:
        """None stands for no notion, and `alpha` is the factor of the first."""
        given = [notion for notion in notions if notion is not None]
        if alpha is not None:
            given[0] = given[0].with_factor(alpha)
        pairs = permutations(set(given), 2)
        kept = set(given) - {weaker for stronger, weaker in pairs if stronger.implies(weaker)}
        object.__setattr__(self, "notions", tuple(sorted(kept, key=_place)))
        require_distinct_names(self.functions)

    @classmethod
    def parse(cls, goal: "GoalLike", *, stand_ins: bool = False) -> "Goal":
        """What a user gives: text, a function, or a list of these, all of which must hold.

        With `stand_ins`, a name that is neither built in nor defined is left for a catalog to know.
        """
        if isinstance(goal, Goal):
            return goal
        if callable(goal):
            return Goal(OwnNotion.of(goal))
        if isinstance(goal, str) or not isinstance(goal, Iterable):
            return _with_own(str(goal), defined_notion, *([stand_in] if stand_ins else []))
        if not (parts := [cls.parse(part, stand_ins=stand_ins) for part in goal]):
            raise InputError("a goal needs at least one notion")
        return Goal(*(notion for part in parts for notion in part.notions))

    @classmethod
    def parse_each(cls, goals: "Goals", *, stand_ins: bool = False) -> list["Goal"]:
        """Each item of a list is a goal of its own, even a function. Repeats are left out."""
        listed = [goals] if isinstance(goals, str | Goal) or callable(goals) else goals
        parsed = list(dict.fromkeys(cls.parse(goal, stand_ins=stand_ins) for goal in listed))
        require_distinct_names(function for goal in parsed for function in goal.functions)
        return parsed

    @classmethod
    def recorded(cls, text: str) -> "Goal":
        """From a catalog's text. Its own notions are stand-ins, whatever is defined just now."""
        return _with_own(str(text), stand_in)

    @cached_property
    def functions(self) -> tuple[UserFunction, ...]:
        """The user's."""
        return tuple(notion.function for notion in self.notions if isinstance(notion, OwnNotion))

    @property
    def lacks_a_function(self) -> bool:
        return any(function.code is None for function in self.functions)

    def with_own(self, change: Callable[[OwnNotion], Notion]) -> "Goal":
        return Goal(*(change(own) if isinstance(own, OwnNotion) else own for own in self.notions))

    def for_sweeps(self) -> "Goal":
        """The same goal, whose own notions are also tested on renumbered graphs."""
        return self.with_own(OwnNotion.for_sweeps)

    def __str__(self) -> str:
        return "+".join(map(str, self.notions))

    def implies(self, other: "Goal") -> bool:
        """Whether every allocation that meets this goal meets the other."""
        return all(any(own.implies(notion) for own in self.notions) for notion in other.notions)

    def violation(
        self, graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
    ) -> Violation | None:
        """Why the allocation misses the goal, or None, with the agents in the order given.

        A global notion tries every partition.
        """
        violations = (notion.violation(graph, allocation, deadline) for notion in self.notions)
        return next(filter(None, violations), None)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the order of the agents is known not to matter."""
        return all(function.symmetric for function in self.functions)

    @cached_property
    def _by_symmetry(self) -> tuple["Goal", "Goal"]:
        """The notions for which the order of the agents does not matter, and the others."""
        symmetric = [notion for notion in self.notions if Goal(notion).is_symmetric]
        others = [notion for notion in self.notions if notion not in symmetric]
        return Goal(*symmetric), Goal(*others)

    def meeting_order(
        self, graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
    ) -> Allocation | None:
        """The bundles in an order that meets the goal, the given one if it does; or None."""
        symmetric, others = self._by_symmetry
        if symmetric.violation(graph, allocation, deadline) is not None:
            return None
        for reordered in permutations(allocation):
            if others.violation(graph, reordered, deadline) is None:
                return reordered
            deadline.check()
        return None

    def meeting(
        self, graph: Graph, listed: Callable[[], Iterable[Allocation]], deadline: Deadline = NEVER
    ) -> Iterator[Allocation]:
        """Those of the listed allocations that meet the goal, each once, in an order that does.

        All are tried as listed before any is reordered, since n agents have n! orders.
        """
        for allocation in listed():
            deadline.check()
            if self.violation(graph, allocation, deadline) is None:
                yield allocation
        if self.is_symmetric:
            return
        for allocation in listed():
            deadline.check()
            reordered = self.meeting_order(graph, allocation, deadline)
            if reordered is not None and reordered != allocation:
                yield reordered

    def violation_in_every_order(self, graph: Graph, allocation: Allocation) -> Violation | None:
        """Why no order of the bundles meets the goal, or None if one does."""
        symmetric, others = self._by_symmetry
        if violation := symmetric.violation(graph, allocation):
            return violation
        if others.meeting_order(graph, allocation):
            return None
        return UnmetInEveryOrder(tuple(map(str, others.notions)))

    @cached_property
    def fits_chains(self) -> bool:
        if not self._is_pair(FAIRNESS_CHAIN, EFFICIENCY_CHAIN):
            return False
        return self.notions[0].factor == 1 or self.notions[0].name == EF1

    @cached_property
    def has_encoding(self) -> bool:
        """Whether SAT takes it, so that its verdicts can have certificates."""
        up_to_several = [notion for notion in self.notions if notion.removals > 1]
        firsts = *FAIRNESS_CHAIN, EFX00, EFXPM, *up_to_several, MMS
        return self._is_pair(firsts, (*EFFICIENCY_CHAIN, MMS, LEXIMIN))

    def _is_pair(self, firsts: tuple[Notion, ...], seconds: tuple[Notion, ...]) -> bool:
        names = [notion.name for notion in self.notions]
        return len(names) in (1, 2) and names[0] in firsts and set(names[1:]) <= set(seconds)

    def require_chains(self) -> "Goal":
        if not self.fits_chains:
            raise InputError(f"{self} is not EF, EFX or a-EF1, alone or with wTS, TS, PO or SO")
        return self

    def require_encoding(self) -> "Goal":
        if not self.has_encoding:
            raise InputError(
                f"{self} has no SAT encoding, and so no certificate or best a: "
                "the engines native and brute decide it"
            )
        return self

    @cached_property
    def premise(self) -> Notion | None:
        """The notion whose allocations an argument lists, of which every graph has some."""
        choices = (LEXIMIN, MNW, *reversed(EFFICIENCY_CHAIN), MMS)
        return next((notion for notion in choices if notion in self.notions), None)

    def without(self, notion: Notion | None) -> "Goal":
        return Goal(*(kept for kept in self.notions if kept != notion))

    @cached_property
    def fairness(self) -> Notion:
        return self.require_encoding().notions[0].with_factor(Fraction(1))

    @property
    def efficiency(self) -> Notion | None:
        """The second notion, unless that is a-MMS with a factor below 1."""
        seconds = self.require_encoding().notions[1:]
        return next((notion for notion in seconds if notion.factor == 1), None)

    @property
    def share(self) -> Fraction | None:
        """The factor of a-MMS, if the goal has that notion and it is not its `efficiency`."""
        others = self.without(self.efficiency).notions
        return next((notion.factor for notion in others if notion.name == MMS), None)

    @property
    def envy_part(self) -> "Goal":
        """What is left without its `efficiency` and its `share`; perhaps nothing."""
        return Goal() if self.fairness == MMS else Goal(self.notions[0])

    @property
    def graded(self) -> Notion | None:
        """The notion whose best factor is sought, where a goal is about a-EFX or a-MMS."""
        if not self.has_encoding:
            return None
        if self.share is None and (self.fairness != EFX or self.alpha == 1):
            return None
        return next((notion for notion in self.notions if notion.factor < 1), self.notions[0])

    @property
    def alpha(self) -> Fraction:
        return self.require_encoding().notions[0].factor

    def with_efficiency(self, efficiency: Notion | None) -> "Goal":
        return Goal(*self.without(self.efficiency).notions, efficiency)

    @cached_property
    def is_ef1(self) -> bool:
        """Whether it is a-EF1 and fits the chains, so that its witnesses have a best a."""
        return self.fits_chains and self.fairness == EF1

    @property
    def rank(self) -> tuple[object, ...]:
        """The order of tables: the paper's goals first, each from the weakest efficiency."""
        if not self.fits_chains:
            return 1, str(self)
        level = (None, *EFFICIENCY_CHAIN).index(self.efficiency)
        return -FAIRNESS_CHAIN.index(self.fairness), -self.alpha, level


# `Goal` comes first in each, so that the check of arguments does not turn one into its text.
_Part = Goal | str | Callable[..., Any]
GoalLike = _Part | Iterable[_Part]
Goals = _Part | Iterable[GoalLike]


def _place(notion: Notion) -> tuple[object, ...]:
    """A catalog may add @DIGEST to a name, which must not move it."""
    stem = notion.name.partition("@")[0].lower()
    return isinstance(notion, OwnNotion), notion.kind != "fairness", stem, notion.name


def is_built_in(name: str) -> bool:
    try:
        return bool(_parse(name, tuple(NOTIONS)))
    except InputError:
        return False


def _with_own(text: str, *lookups: Callable[[str], Notion | None]) -> Goal:
    own, rest = [], []
    for term in text.split("+"):
        if notion := next(filter(None, (look_up(term.strip()) for look_up in lookups)), None):
            own.append(notion)
        else:
            rest.append(term)
    built_in = _parse("+".join(rest), tuple(NOTIONS)) if rest else Goal()
    if built_in is None:
        raise InputError(
            f"unknown goal {text!r}{did_you_mean(goal_meant(text))}: join any of "
            f"{', '.join(map(str, NOTIONS))} by +, as in 2/3-EF1+PO; --define adds your own"
        )
    return Goal(*built_in.notions, *own) if own else built_in


def goal_meant(text: str, recorded: Iterable[str] = ()) -> str | None:
    """The goal that a mistyped text is near to. `recorded` names a catalog's own notions.

    >>> [goal_meant(text) for text in ("EF1,PO", "2/3-ef1+op", "EF1TS", "fair")]
    ['EF1+PO', '2/3-EF1+PO', 'EF1+TS', None]
    """
    names = [*map(str, NOTIONS), *(str(own.name) for own in defined("notion").values()), *recorded]
    pairs = {f"{first}{last}".lower(): f"{first}+{last}" for first in names for last in names}
    terms = []
    for factor, word in re.findall(r"(\d[\d/.]*-)?([^\W\d]\w*)", text[:200]):
        near = pairs.get(word.lower()) or closest(re.sub("(?i)^EF[il]$", "EF1", word), names)
        if _UP_TO_SEVERAL.fullmatch(word.upper()):
            near = word.upper()
        if near is None or (factor and near.partition("+")[0] not in (EF1, EFX, MMS)):
            return None
        terms.append(factor + near)
    # A number that is left over may be a factor, without which it would be another goal.
    has_all = not re.search(r"(?<![\w/.])\.?\d[\d/.]*(?![\d/.-])", text[:200])
    return "+".join(terms) if terms and has_all else None


@lru_cache(maxsize=256)
def _parse(text: str, known: tuple[Notion, ...]) -> Goal | None:
    by_name = {name.upper(): notion for notion in known for name in (notion.name, *notion.aliases)}
    notions = []
    for term in re.sub(r"\s*([-+/])\s*", r"\1", text.strip()).upper().split("+"):
        match = _TERM.fullmatch(term)
        if match and (several := _UP_TO_SEVERAL.fullmatch(match[2])):
            by_name[match[2]] = envy_free_up_to(int(several[1]))
        if match is None or match[2] not in by_name:
            return None
        try:
            notions.append(by_name[match[2]].with_factor(Fraction(match[1] or 1)))
        except ZeroDivisionError:
            raise InputError(f"the factor in goal {text!r} divides by zero") from None
    return Goal(*notions)


CHAIN_GOALS = tuple(
    Goal(fair, efficient) for fair in FAIRNESS_CHAIN for efficient in (None, *EFFICIENCY_CHAIN)
)


def require_meets(graph: Graph, allocation: Allocation, agents: int, goal: Goal) -> None:
    """Raise `CheckError` unless a solver's allocation passes the definitions.

    Where there are too many partitions to try, a global notion is checked as far as the local
    ones that it implies, and the rest is the solver's own proof of optimality.
    """
    if not is_allocation(graph, allocation, agents):
        raise CheckError(f"a solver's bundles are no allocation among {agents} agents")
    cuts_all = welfare(graph, allocation) == 2 * graph.total_weight
    notions = list(goal.notions)
    for notion in notions:
        if notion.is_global and (
            (cuts_all and SO.implies(notion)) or not has_few_partitions(graph.order, agents)
        ):
            notions += notion.weaker
        elif violation := notion.violation(graph, allocation):
            raise CheckError(f"a solver's allocation is not {goal}: {violation}")

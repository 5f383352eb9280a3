"""Which witnesses a query means, and in what order: checked, and turned into SQL."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypedDict, Unpack

from cutfair.catalog.database import Database
from cutfair.catalog.kinds.user_functions import Functions
from cutfair.model import goals as goal_types
from cutfair.model.arguments import Numbers, parse_numbers
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.own.functions import UserFunction
from cutfair.search.sources.classes import ALL, Classes, GraphClass

Goals = goal_types.Goals | None
Texts = str | Iterable[str]
Clause = tuple[str, tuple[object, ...]]

MINIMALITY = {"smallest": "smallest", "induced": "induced_minimal", "subgraph": "subgraph_minimal"}
_CLASS_FLAGS = ("connected", "bipartite", "forest", "triangle_free", "planar")
_CLASS_BOUNDS = {
    "min_degree": "g.min_degree >=",
    "max_degree": "g.max_degree <=",
    "min_edges": "w.edges >=",
    "max_edges": "w.edges <=",
    "twin_classes": "g.twin_classes <=",
}
_COUNTS = ("min_degree", "max_degree", "chromatic_number", "twin_classes")
INVARIANTS = ("name", "degrees", *_COUNTS, *_CLASS_FLAGS)
_FLAGS = (*_CLASS_FLAGS, *MINIMALITY.values())
_WHOLE_NUMBERS = ("vertices", "edges", "agents", *_COUNTS)
_COLUMNS = {
    **{name: f"w.{name}" for name in ("graph6", "goal", "agents", "vertices", "edges")},
    "alpha": "w.alpha_value",
    **{name: f"w.{name}" for name in (*MINIMALITY.values(), "origin")},
    **{name: f"g.{name}" for name in INVARIANTS},
}
_TRUTH = {"yes": 1, "true": 1, "1": 1, "no": 0, "false": 0, "0": 0}
_CONDITION = re.compile(r"\s*([\w -]+?)\s*(<=|>=|!=|==?|<|>)\s*(.+?)\s*", re.DOTALL)
_DEFAULT_ORDER = ("w.goal", "w.agents", "w.vertices", "w.edges", "w.graph6")


class Filters(TypedDict, total=False):
    """
    goals: Only these goals.
    agents: Only these numbers of agents.
    vertices: Only these numbers of vertices.
    edges: Only these numbers of edges.
    classes: Only graphs in all of these classes, such as "planar" or a function of a graph.
    minimal: Only those known to be "smallest", "subgraph" or "induced" minimal.
    where: Conditions on the fields of a witness, such as "chromatic_number>=3".
    sort: Fields to sort by, with "-" in front for descending order.
    limit: Only the first so many.
    """

    goals: Goals
    agents: Numbers | None
    vertices: Numbers | None
    edges: Numbers | None
    classes: Classes
    minimal: str | None
    where: Texts
    sort: Texts
    limit: int | None


@dataclass(frozen=True)
class Selection:
    """A filter that is None admits everything."""

    goals: tuple[str, ...] | None = None
    agents: tuple[int, ...] | None = None
    vertices: tuple[int, ...] | None = None
    edges: tuple[int, ...] | None = None
    graph_class: GraphClass = ALL
    minimal: str | None = None
    conditions: tuple[Clause, ...] = ()
    order: tuple[str, ...] = _DEFAULT_ORDER
    limit: int | None = None
    names_a_class: bool = field(default=False, compare=False)
    asked: tuple[Goal, ...] = field(default=(), compare=False)

    @classmethod
    def parse(cls, **filters: Unpack[Filters]) -> "Selection":
        goals, minimal, limit = filters.get("goals"), filters.get("minimal"), filters.get("limit")
        given = filters.get("classes", ())
        classes = [given] if isinstance(given, str) or callable(given) else list(given)
        if minimal is not None and minimal not in MINIMALITY:
            raise InputError(f"unknown minimality {minimal!r}: give smallest, induced or subgraph")
        if limit is not None and (not isinstance(limit, int) or limit < 1):
            raise InputError(f"the limit must be a whole number of at least 1, not {limit!r}")
        asked = () if goals is None else tuple(Goal.parse_each(goals, stand_ins=True))
        keys = (key for text in _listed(filters.get("sort", ())) for key in text.split(","))
        selection = cls(
            tuple(map(str, asked)) or None,
            _numbers(filters.get("agents"), "agents"),
            _numbers(filters.get("vertices"), "vertices"),
            _numbers(filters.get("edges"), "edges"),
            GraphClass.chosen(classes),
            minimal,
            tuple(map(_condition, _listed(filters.get("where", ())))),
            (*map(_sort_key, keys), *_DEFAULT_ORDER),
            limit,
            bool(classes),
            asked,
        )
        if selection.agents and selection.agents[0] < 2:
            raise InputError(f"there must be at least 2 agents, not {selection.agents[0]}")
        return selection

    @property
    def functions(self) -> list[UserFunction]:
        return [function for goal in self.asked for function in goal.functions]

    def within(self, db: Database) -> "Selection":
        """With the user's notions and classes under the names that this catalog has for them."""
        if not self.functions and not self.graph_class.own:
            return self
        known = Functions(db)
        goals = tuple(map(known.text_of, self.asked)) or self.goals
        return replace(self, goals=goals, graph_class=known.class_of(self.graph_class))

    def caveats(self, db: Database) -> list[str]:
        """Where the rows may be those of an earlier version of a function that is given."""
        classes = [replace(own.given, name=own.text) for own in self.graph_class.own if own.given]
        given = [*dict.fromkeys(self.functions), *classes]
        return list(Functions(db).caveats(given)) if given else []

    def asks(self, goal: str, agents: int, vertices: int | None = None) -> bool:
        """Whether the question, and the size if one is given, lie in the selected range."""
        return (
            (self.goals is None or goal in self.goals)
            and (self.agents is None or agents in self.agents)
            and (self.vertices is None or vertices is None or vertices in self.vertices)
        )

    @property
    def has_class_in_columns(self) -> bool:
        stored = {name: getattr(self.graph_class, name) for name in (*_CLASS_FLAGS, *_CLASS_BOUNDS)}
        return replace(ALL, **stored) == self.graph_class

    def clauses(self) -> Iterator[Clause]:
        """Conditions on `witnesses w` and `graphs g`. Users' text goes in as parameters.

        They settle the class only if `has_class_in_columns`.
        """
        if self.goals is not None:
            yield f"w.goal IN ({', '.join('?' * len(self.goals))})", self.goals
        for name in ("agents", "vertices", "edges"):
            if numbers := getattr(self, name):
                yield _one_of(_COLUMNS[name], numbers), ()
        if self.minimal:
            # Each kind implies the induced one, which has an index.
            yield f"w.induced_minimal = 1 AND w.{MINIMALITY[self.minimal]} = 1", ()
        yield from ((text, ()) for text in _class_conditions(self.graph_class))
        yield from self.conditions


def _numbers(numbers: Numbers | None, what: str) -> tuple[int, ...] | None:
    return None if numbers is None else parse_numbers(numbers, what)


def _listed(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _one_of(column: str, numbers: tuple[int, ...]) -> str:
    if 1 < len(numbers) == numbers[-1] - numbers[0] + 1:
        return f"{column} BETWEEN {numbers[0]} AND {numbers[-1]}"
    return f"{column} IN ({', '.join(map(str, numbers))})"


def _class_conditions(graph_class: GraphClass) -> Iterator[str]:
    yield from (f"g.{flag}" for flag in _CLASS_FLAGS if getattr(graph_class, flag))
    for bound, test in _CLASS_BOUNDS.items():
        if getattr(graph_class, bound) != getattr(ALL, bound):
            yield f"{test} {getattr(graph_class, bound)}"
    if graph_class.multipartite:
        yield "g.twin_classes <= g.chromatic_number"


def _field(text: str) -> str:
    name = re.sub("[- ]", "_", text.strip().lower())
    if name not in _COLUMNS:
        raise InputError(f"unknown field {text!r}: give one of {', '.join(_COLUMNS)}")
    return name


def _sort_key(key: str) -> str:
    key = key.strip()
    direction = "DESC" if key.startswith("-") else "ASC"
    return f"{_COLUMNS[_field(key.removeprefix('-'))]} {direction} NULLS LAST"


def _condition(text: str) -> Clause:
    match = _CONDITION.fullmatch(text)
    if match is None:
        raise InputError(f"cannot read the condition {text!r}: write one like 'max_degree<=3'")
    name, operator, wanted = _field(match[1]), match[2].replace("==", "="), match[3]
    if name not in (*_WHOLE_NUMBERS, "alpha") and operator not in ("=", "!="):
        raise InputError(f"{name} is no number: compare it with = or !=")
    if wanted.lower() == "unknown" and name in MINIMALITY.values():
        return f"{_COLUMNS[name]} IS {'' if operator == '=' else 'NOT '}NULL", ()
    if name == "name" and operator == "!=":
        operator = "IS NOT"  # a graph without a name differs from every name
    try:
        return f"{_COLUMNS[name]} {operator} ?", (_operand(name, wanted),)
    except (ArithmeticError, KeyError, ValueError):
        raise InputError(f"{wanted!r} is no value of {name}") from None


def _operand(name: str, text: str) -> object:
    if name in _FLAGS:
        return _TRUTH[text.lower()]
    if name in _WHOLE_NUMBERS:
        return float(int(text))  # a float, so that no number is too large for SQLite
    if name == "alpha":
        return float(Fraction(text)) if "/" in text else float(text)
    if name == "degrees":
        return str(sorted(map(int, re.split(r"[,\s]+", text.strip("[]() "))), reverse=True))
    if name == "goal":
        # Only -g tells a defined function from an earlier one of its name.
        if (goal := Goal.parse(text)).functions:
            raise ValueError
        return str(goal)
    return text.encode().decode()

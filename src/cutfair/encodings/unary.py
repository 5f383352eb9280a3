"""Whole numbers in the order encoding, and exact arithmetic on them.

python-sat's cardinality encodings are not used. They bound a count from one side only, take no
weights, raise on impossible bounds and ignore the bound on an empty list; and their clauses may
change with a release, which would void every stored certificate.

A `limit` is a constraint: the formula forbids a result above it. A `ceiling` is not: a result
above it reads as the ceiling.
"""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import inf, isqrt
from typing import NamedTuple

from cutfair.encodings.formula import FALSE, TRUE, Clause, Formula
from cutfair.model.limits import NEVER

# A sum whose table has more entries than this is added in two digits.
_LARGEST_TABLE = 400
# Small tables recur so often that their clauses are worked out once, and then only renumbered.
_LARGEST_TEMPLATE = 100
Table = tuple[tuple[int, ...], ...]


class Number(NamedTuple):
    """An unknown among the ascending `values`.

    `reaches[i]` is true when it is `values[i]` or more; the list starts with TRUE and has one
    more entry, FALSE.

    >>> number = Number([0, 2, 5], [TRUE, 7, 8, FALSE])
    >>> number.at_least(1), number.at_most(4), number.at_least(6) == FALSE
    (7, -8, True)
    """

    values: Sequence[int]
    reaches: Sequence[int]

    def at_least(self, amount: int) -> int:
        return self.reaches[bisect_left(self.values, amount)]

    def at_most(self, amount: int) -> int:
        return -self.reaches[bisect_right(self.values, amount)]

    def cases(self) -> Iterator[tuple[int, int, int]]:
        """Each value, with the literals for "less than it" and "more than it"."""
        for place, value in enumerate(self.values):
            yield value, -self.reaches[place], self.reaches[place + 1]

    def mapped(self, rising: Callable[[int], int]) -> "Number":
        """A function of the number that never falls. It needs no clause."""
        values: list[int] = []
        reaches = []
        for value, literal in zip(map(rising, self.values), self.reaches, strict=False):
            if not values or value > values[-1]:
                values.append(value)
                reaches.append(literal)
        return Number(values, [*reaches, FALSE])

    def times(self, factor: int) -> "Number":
        return self if factor == 1 else self.mapped(lambda value: value * factor)

    def subtracted_from(self, amount: int) -> "Number":
        return Number(
            [amount - value for value in reversed(self.values)],
            [-literal for literal in reversed(self.reaches)],
        )


def constant(value: int) -> Number:
    return Number([value], [TRUE, FALSE])


def indicator(literal: int) -> Number:
    """1 if the literal is true, else 0."""
    if literal in (TRUE, FALSE):
        return constant(int(literal == TRUE))
    return Number([0, 1], [TRUE, literal, FALSE])


def unknown(formula: Formula, values: Sequence[int]) -> Number:
    """A new number that takes one of the ascending values. Without any, the formula is false."""
    if not values:
        formula.add()
        return constant(0)
    literals = formula.fresh(len(values) - 1)
    formula.clauses += [(-literal, literal - 1) for literal in literals[1:]]
    return Number(values, [TRUE, *literals, FALSE])


def combine(
    formula: Formula,
    rising: Callable[[int, int], int],
    left: Number,
    right: Number,
    limit: float = inf,
) -> Number:
    """A function of two numbers that falls in neither, by its table."""
    is_small = len(left.values) * len(right.values) <= _LARGEST_TEMPLATE
    rows = []
    for first in left.values:
        if not is_small:
            formula.expect(len(right.values))
        rows.append(tuple([rising(first, second) for second in right.values]))
    inputs = [*left.reaches[1:-1], *right.reaches[1:-1]]
    if not is_small or TRUE in inputs or FALSE in inputs:
        return _by_table(formula, tuple(rows), left, right, limit)
    values, pickers = _template(tuple(rows), limit)
    outputs = formula.fresh(len(values) - 1)
    variables = [TRUE, *inputs, *outputs]
    # The template's literals are places in this, the negative ones counted from its end.
    literals = (0, *variables, *map(operator.neg, reversed(variables)))
    formula.clauses += [pick(literals) for pick in pickers]
    return Number(values, [TRUE, *outputs, FALSE])


@lru_cache(maxsize=2048)
def _template(table: Table, limit: float) -> tuple[Sequence[int], list[Callable[[Clause], Clause]]]:
    """The result's values, and a function for each clause that picks its literals."""
    scratch = Formula(NEVER)
    left, right = [unknown(scratch, range(count)) for count in (len(table), len(table[0]))]
    scratch.clauses.clear()
    result = _by_table(scratch, table, left, right, limit)
    return result.values, list(map(_picker, scratch.clauses))


def _picker(places: Clause) -> Callable[[Clause], Clause]:
    if len(places) == 1:
        return lambda literals: (literals[places[0]],)
    return operator.itemgetter(*places)


def _by_table(formula: Formula, table: Table, left: Number, right: Number, limit: float) -> Number:
    result = unknown(formula, sorted({entry for row in table for entry in row if entry <= limit}))
    bounds = {value: (-less, -more) for value, less, more in result.cases()}
    forbidden = FALSE, TRUE
    past = result.values[-1] + 1
    table = tuple(tuple([entry if entry <= limit else past for entry in row]) for row in table)
    # An entry equal to its neighbour needs no clause on that side: the neighbour's implies it.
    edge: list[int | None] = [None] * len(right.values)
    rows: list[Sequence[int | None]] = [edge, *table, edge]
    columns = [(less, more) for _, less, more in right.cases()]
    add = formula.add
    for place, (_, left_less, left_more) in enumerate(left.cases()):
        formula.expect(0)
        row = table[place]
        around = zip(rows[place], [None, *row], [*row[1:], None], rows[place + 2], strict=False)
        for entry, (less, more), (up, before, after, down) in zip(
            row, columns, around, strict=True
        ):
            at_least, at_most = bounds.get(entry, forbidden)
            if entry != up and entry != before:
                add(left_less, less, at_least)
            if entry != down and entry != after:
                add(left_more, more, at_most)
    return result


def _remainder(formula: Formula, number: Number, base: int) -> Number:
    if number.values[-1] < base:
        return number
    result = unknown(formula, sorted({value % base for value in number.values}))
    for value, less, more in number.cases():
        formula.add(less, more, result.at_least(value % base))
        formula.add(less, more, result.at_most(value % base))
    return result


def _add(formula: Formula, left: Number, right: Number, limit: int, ceiling: int) -> Number:
    if len(left.values) * len(right.values) <= _LARGEST_TABLE:
        return combine(formula, lambda a, b: min(a + b, ceiling), left, right, limit)
    # Two digits take clauses in proportion to the sum, where one table takes its square.
    base = isqrt(max(left.values[-1], right.values[-1])) + 1
    units = combine(
        formula, operator.add, _remainder(formula, left, base), _remainder(formula, right, base)
    )
    high, *others = [number.mapped(lambda value: value // base) for number in (left, right, units)]
    most = limit // base if limit < ceiling else inf
    for digit in others:
        high = combine(formula, lambda a, b: min(a + b, ceiling // base + 1), high, digit, most)
    low = _remainder(formula, units, base)
    return combine(formula, lambda a, b: min(a * base + b, ceiling), high, low, limit)


def total(
    formula: Formula, terms: Sequence[Number], limit: int | None = None, ceiling: int | None = None
) -> Number:
    """The sum of numbers that are never negative, as a balanced tree: a totalizer with weights."""
    terms = [term for term in terms if term.values[-1] > 0]
    greatest = sum(term.values[-1] for term in terms)
    most = greatest if limit is None else limit
    top = greatest if ceiling is None else ceiling

    def subtotal(part: Sequence[Number]) -> Number:
        if len(part) > 1:
            middle = len(part) // 2
            return _add(formula, subtotal(part[:middle]), subtotal(part[middle:]), most, top)
        term = part[0] if part else constant(0)
        if term.values[-1] > top:
            term = term.mapped(lambda value: min(value, top))
        return limited(formula, term, most)

    return subtotal(terms)


def limited(formula: Formula, number: Number, limit: int) -> Number:
    """Forbid the values above the limit, and leave them out."""
    if number.values[-1] <= limit:
        return number
    formula.add(number.at_most(limit))
    allowed = max((value for value in number.values if value <= limit), default=0)
    return number.mapped(lambda value: min(value, allowed))


def maximum(formula: Formula, numbers: Sequence[Number]) -> Number:
    least = max(number.values[0] for number in numbers)
    values = sorted({value for number in numbers for value in number.values if value >= least})
    result = unknown(formula, values)
    for number in numbers:
        for value, less, _ in number.cases():
            formula.add(less, result.at_least(value))
    for value, less, _ in result.cases():
        formula.expect(0)
        formula.add(less, *[number.at_least(value) for number in numbers])
    return result


def minimum(formula: Formula, numbers: Sequence[Number]) -> Number:
    return maximum(formula, [number.subtracted_from(0) for number in numbers]).subtracted_from(0)


def chosen(
    formula: Formula, choices: Sequence[int], options: Sequence[Number], limit: int
) -> Number:
    """The option whose literal in `choices` is true, given that exactly one is."""
    values = sorted({value for option in options for value in option.values if value <= limit})
    result = unknown(formula, values)
    for choice, option in zip(choices, options, strict=True):
        for value, less, more in option.cases():
            formula.add(-choice, less, result.at_least(value))
            formula.add(-choice, more, result.at_most(value))
    return result


def product(formula: Formula, left: Number, right: Number, limit: int) -> Number:
    """The product of two numbers that are never negative."""
    if len(right.values) == 1:
        return limited(formula, left.mapped(lambda value: value * right.values[0]), limit)
    return combine(formula, operator.mul, left, right, limit)

"""Whole numbers in binary, for weights too large to count in unary. Gates are defined exactly."""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import permutations, product, zip_longest
from typing import NamedTuple

from cutfair.encodings.formula import FALSE, TRUE, Formula

# A weight that counts if the literal is true.
Term = tuple[int, int]


def majority(formula: Formula, *three: int) -> int:
    for first, second, third in permutations(three):
        if abs(first) == abs(second):
            return first if first == second else third
    (result,) = formula.fresh(1)
    for place in range(3):
        formula.add(-three[place], -three[place - 1], result)
        formula.add(three[place], three[place - 1], -result)
    return result


def _parity(formula: Formula, *three: int) -> int:
    for first, second, third in permutations(three):
        if abs(first) == abs(second):
            return third if first == second else -third
    (result,) = formula.fresh(1)
    for a, b, c in product((1, -1), repeat=3):
        formula.add(a * three[0], b * three[1], c * three[2], -a * b * c * result)
    return result


def both(formula: Formula, left: int, right: int) -> int:
    return majority(formula, left, right, FALSE)


def either(formula: Formula, left: int, right: int) -> int:
    return majority(formula, left, right, TRUE)


class Bits(NamedTuple):
    """A number that is never negative, lowest digit first. Each comparison adds its clauses."""

    formula: Formula
    digits: Sequence[int]

    def terms(self, factor: int = 1) -> list[Term]:
        return [(factor << place, digit) for place, digit in enumerate(self.digits)]

    def plus(self, *terms: Term) -> "Bits":
        return added(self.formula, [*self.terms(), *terms])

    def reaches(self, other: "Bits") -> int:
        """The highest digit in which the two differ decides."""
        verdict = TRUE
        for own, theirs in zip_longest(self.digits, other.digits, fillvalue=FALSE):
            verdict = majority(self.formula, own, -theirs, verdict)
        return verdict

    def at_least(self, amount: int) -> int:
        return self.reaches(added(self.formula, [(max(amount, 0), TRUE)]))

    def at_most(self, amount: int) -> int:
        return -self.at_least(amount + 1)

    def only_if(self, condition: int) -> "Bits":
        """The number, or else 0."""
        return Bits(self.formula, [both(self.formula, condition, digit) for digit in self.digits])


def added(formula: Formula, terms: Iterable[Term]) -> Bits:
    """The sum of the weights that count. Adders reduce each column of digits to one."""
    terms = list(terms)
    certain = sum(weight for weight, literal in terms if literal == TRUE)
    terms = [(certain, TRUE), *(term for term in terms if abs(term[1]) != TRUE)]
    column: deque[int] = deque()
    digits = []
    for place in range(sum(weight for weight, _ in terms).bit_length()):
        column.extendleft(literal for weight, literal in terms if weight >> place & 1)
        carries: deque[int] = deque()
        while len(column) > 1:
            three = [column.popleft() if column else FALSE for _ in range(3)]
            column.append(_parity(formula, *three))
            carries.append(majority(formula, *three))
        digits.append(column[0] if column else FALSE)
        column = carries
    return Bits(formula, digits)


def _chosen(condition: int, left: Bits, right: Bits) -> Bits:
    first, second = left.only_if(condition), right.only_if(-condition)
    pairs = zip_longest(first.digits, second.digits, fillvalue=FALSE)
    return Bits(left.formula, [either(left.formula, *pair) for pair in pairs])


def greatest(numbers: Iterable[Bits]) -> Bits:
    return reduce(lambda left, right: _chosen(left.reaches(right), left, right), numbers)


def least(numbers: Iterable[Bits]) -> Bits:
    return reduce(lambda left, right: _chosen(left.reaches(right), right, left), numbers)

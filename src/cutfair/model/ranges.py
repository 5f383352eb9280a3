"""Ranges of vertices or agents, as users write them."""

import re
from collections.abc import Iterable

from cutfair.model.errors import InputError

Numbers = int | str | Iterable[int]

_LARGEST = 1_000_000


def parse_numbers(numbers: Numbers, what: str) -> tuple[int, ...]:
    """The distinct numbers meant, in ascending order; `what` names them in an error.

    >>> parse_numbers("3,5-7", "agents"), parse_numbers(range(2, 4), "agents")
    ((3, 5, 6, 7), (2, 3))
    """
    if isinstance(numbers, str):
        found = {number for part in numbers.split(",") for number in _parse_part(part, what)}
    else:
        found = set(numbers) if isinstance(numbers, Iterable) else {numbers}
    if not found:
        raise InputError(f"the range of {what} is empty")
    for number in found:
        if isinstance(number, bool) or not isinstance(number, int) or number < 0:
            raise InputError(f"{number!r} is no number of {what}")
    return tuple(sorted(found))


def _parse_part(part: str, what: str) -> range:
    match = re.fullmatch(r"\s*(\d{1,30})\s*(?:-\s*(\d{1,30})\s*)?", part, re.ASCII)
    if match is None:
        raise InputError(f"cannot read {part!r} as {what}: write 7, 4-9 or 3,5")
    first, last = int(match[1]), int(match[2] or match[1])
    if first > last:
        raise InputError(f"the range of {what} {first}-{last} is empty")
    if last > _LARGEST:
        raise InputError(f"{last} {what} is past every limit")
    return range(first, last + 1)


def format_numbers(numbers: Iterable[int]) -> str:
    """The shortest text that `parse_numbers` reads back.

    >>> format_numbers([3, 5, 6, 7])
    '3,5-7'
    """
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)

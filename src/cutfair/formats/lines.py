"""Lines and numbers in text. The lines of a long text are never all held at once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from cutfair.model.errors import InputError
from cutfair.model.graph import Amount
from cutfair.model.limits import MAX_VERTICES, require_within

Line = tuple[int, str]

_BLOCK = 1 << 16
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_FRACTION = re.compile(r"([-+]?\d{1,100})/(0*[1-9]\d{0,99})", re.ASCII)
_LONGEST, _GREATEST_EXPONENT = 200, 400
_MOST_SEPARATORS = 3 * MAX_VERTICES


def all_lines(text: str) -> Iterator[Line]:
    """`splitlines` would also split inside names."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        block = text[start : end if end >= 0 else None]
        if len(block) > _MOST_SEPARATORS:
            separators = sum(map(block.count, " \t\v\f,;"))
            require_within(separators, _MOST_SEPARATORS, "fields on a line")
        lines = block.split("\n")
        yield from enumerate(lines, number)
        start, number = start + len(block) + 1, number + len(lines)


def numbered_lines(text: str) -> Iterator[Line]:
    """The lines that are not blank, stripped."""
    return ((number, bare) for number, line in all_lines(text) if (bare := line.strip()))


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//"))


def data_lines(text: str) -> Iterator[Line]:
    return (line for line in numbered_lines(text) if not is_comment(line[1]))


class LineError(InputError):
    """It names its line already."""

    @classmethod
    def at(cls, number: int | None, cause: object) -> InputError:
        return cls(f"line {number}: {cause}") if number else InputError(str(cause))


@contextmanager
def at_line(number: int | None) -> Iterator[None]:
    try:
        yield
    except LineError:
        raise
    except InputError as error:
        raise LineError.at(number, error) from None


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 30


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_amount(text: str) -> bool:
    """A number, or a fraction such as 1/3."""
    return is_number(text) or _FRACTION.fullmatch(text) is not None


def is_zero(text: str) -> bool:
    """Exactly: 1e-999 is not."""
    return real_number(text) == 0 and not re.match(r"[^eE/]*[1-9]", text)


def whole_number(text: str) -> int:
    if not is_whole(text):
        raise InputError(f"{text[:40]!r} is not a whole number")
    return int(text)


def real_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        if fraction := _FRACTION.fullmatch(text):
            return int(fraction[1]) / int(fraction[2])
        raise InputError(f"{text[:40]!r} is not a number") from None


def typed(text: str) -> int | float | str:
    """An attribute's value, in a format that does not give its type."""
    if re.fullmatch(r"0|-?[1-9][0-9]{0,99}", text):
        return int(text)
    return float(text) if is_number(text) and not re.search(r",|^0\d", text) else text


def exact_weight(text: str) -> Amount:
    """A whole number, a decimal or a fraction, from 0 up.

    >>> [str(exact_weight(text)) for text in ("12", "0.1", "2.5e-1", "1/3")]
    ['12', '1/10', '1/4', '1/3']
    """
    if len(text) <= _LONGEST and text.isascii() and text.isdigit():
        return int(text)
    if not is_amount(text):
        raise InputError(f"the weight {text[:40]!r}, which is not a number")
    exponent = re.search(r"[eE](.*)", text)
    if len(text) > _LONGEST or (exponent and abs(int(exponent[1])) > _GREATEST_EXPONENT):
        raise InputError(
            f"the weight {text[:40]!r}, past the limits of {_LONGEST} characters "
            f"and of {_GREATEST_EXPONENT} for an exponent"
        )
    weight = Fraction(text.replace(",", "."))
    if weight < 0:
        raise InputError(f"the negative weight {text}")
    return weight

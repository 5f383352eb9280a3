"""Reading a public function's arguments: ranges of numbers, and the types in its annotations."""

import functools
import inspect
import numbers
import operator
import os
import re
import reprlib
import textwrap
from collections.abc import Callable, Iterable
from contextlib import suppress
from types import NoneType, UnionType
from typing import IO, Any, BinaryIO, TextIO, Union, get_args, get_origin

from cutfair.model.errors import InputError, did_you_mean
from cutfair.model.goals import Goal
from cutfair.model.results import as_results

Numbers = int | str | Iterable[int]

_LARGEST = 1_000_000
_PART = re.compile(r"\s*(\d{1,30})\s*(?:-\s*(\d{1,30})\s*)?", re.ASCII)


def parse_numbers(numbers: Numbers, what: str) -> tuple[int, ...]:
    """The distinct numbers meant, in ascending order; `what` names them in an error.

    >>> parse_numbers("3,5-7", "agents"), parse_numbers(range(2, 4), "agents")
    ((3, 5, 6, 7), (2, 3))
    """
    if isinstance(numbers, str):
        meant = _parse_text(numbers, what)
    else:
        meant = set(numbers) if isinstance(numbers, Iterable) else {numbers}
    if not meant:
        raise InputError(f"the range of {what} is empty")
    for number in meant:
        if isinstance(number, bool) or not isinstance(number, int) or number < 0:
            raise InputError(f"{number!r} is no number of {what}")
    return tuple(sorted(meant))


def _parse_text(text: str, what: str) -> set[int]:
    meant: set[int] = set()
    for part in text.split(","):
        match = _PART.fullmatch(part)
        if match is None:
            raise InputError(
                f"cannot read {text!r} as {what}{did_you_mean(_mended(text))}: write 7, 4-9 or 3,5"
            )
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            turned = did_you_mean(f"{last}-{first}")
            raise InputError(f"the range of {what} {first}-{last} is empty{turned}")
        if last > _LARGEST:
            raise InputError(f"{last} {what} is past every limit")
        meant.update(range(first, last + 1))
    return meant


def _mended(text: str) -> str | None:
    """4-9 for 4..9, 4:9 or 4 to 9, and 3,5 for 3;5 or [3 5]."""
    text = re.sub(r"\s*(?:\.{2,}|to|[-:_~\u2010-\u2015\u2212]+)\s*", "-", text.strip(" []{},="))
    text = re.sub(r"[\s;,]+", ",", text)
    return text if all(map(_PART.fullmatch, text.split(","))) else None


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


def _require(holds: bool, value: Any) -> Any:
    if not holds:
        raise TypeError
    return value


def _whole(value: Any) -> int:
    return operator.index(_require(not isinstance(value, bool), value))


def _real(value: Any) -> float:
    if isinstance(value, numbers.Integral):
        return _whole(value)
    return float(_require(isinstance(value, numbers.Number), value))


def _flag(value: Any) -> bool | None:
    if value is None:
        return None
    return bool(_require(getattr(value, "ndim", 0) == 0 and value in (True, False), value))


def _only(*kinds: type) -> Callable[[Any], Any]:
    return lambda value: _require(isinstance(value, kinds), value)


def _file(value: Any) -> Any:
    return _require(hasattr(value, "read"), value)


# Each kind in words, and what gives its plain value or raises TypeError. Graphs and allocations
# are not here: their readers know more.
_KINDS: dict[Any, tuple[str, Callable[[Any], Any]]] = {
    int: ("a whole number", _whole),
    float: ("a number", _real),
    bool: ("True or False", _flag),
    str: ("text", lambda value: str(_only(str, Goal)(value))),
    NoneType: ("None", _only(NoneType)),
    Goal: ("a goal", _only(Goal)),
    os.PathLike: ("a path", _only(os.PathLike)),
    Callable: ("a function", lambda value: _require(callable(value), value)),
    **dict.fromkeys((IO, BinaryIO, TextIO), ("an open file", _file)),
}


def _options(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _in_words(annotation: Any) -> str | None:
    """None for an annotation that is left to the function itself."""
    words = []
    for option in _options(annotation):
        kind = get_origin(option) or option
        if kind in _KINDS:
            words.append(_KINDS[kind][0])
        elif kind in (Iterable, tuple) and (item := _in_words(get_args(option)[0])):
            words.append(f"a {'tuple' if kind is tuple else 'list'} (each {item})")
        else:
            return None
    return " or ".join(words)


def _plain(value: Any, annotation: Any) -> Any:
    for option in _options(annotation):
        kind = get_origin(option) or option
        with suppress(TypeError):
            if kind in _KINDS:
                return _KINDS[kind][1](value)
            fits = isinstance(value, kind) and not isinstance(value, str | bytes)
            return tuple(_plain(item, get_args(option)[0]) for item in _require(fits, value))
    raise TypeError


def _spelt_out(function: Callable[..., Any]) -> tuple[inspect.Signature, str]:
    """The signature and docstring, with each key of a `**name: Unpack[...]` as a parameter."""
    signature, doc = inspect.signature(function), inspect.getdoc(function) or ""
    *plain, last = signature.parameters.values()
    if last.kind is not last.VAR_KEYWORD:
        return signature, doc
    [keys] = get_args(last.annotation)
    for name, kind in keys.__annotations__.items():
        empty = None if NoneType in _options(kind) else ()
        plain.append(inspect.Parameter(name, last.KEYWORD_ONLY, default=empty, annotation=kind))
    described = textwrap.indent(inspect.getdoc(keys) or "", "    ")
    return signature.replace(parameters=plain), re.sub(rf".*\*\*{last.name}:.*", described, doc)


@functools.cache
def with_checked_arguments(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function as `cutfair` exports it.

    numpy's numbers become Python's on the way in, and a list of results learns to show itself.
    """
    signature, doc = _spelt_out(function)
    parameters = signature.parameters

    def checked(name: str, value: Any) -> Any:
        wanted = _in_words(parameters[name].annotation) if name in parameters else None
        try:
            return value if wanted is None else _plain(value, parameters[name].annotation)
        except TypeError:
            given = " ".join(reprlib.repr(value).split())
            raise InputError(f"{name} must be {wanted}, not {given}") from None

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        signature.bind(*arguments, **keywords)
        named = [*map(checked, parameters, arguments)]
        keywords = {name: checked(name, value) for name, value in keywords.items()}
        return as_results(function(*named, **keywords))

    call.__dict__["__signature__"], call.__doc__ = signature, doc
    call.__module__ = "cutfair"  # where pickle will look for it
    return call

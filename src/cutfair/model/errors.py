"""The ways in which cutfair stops without an answer, and what a mistyped word may have meant."""

from collections.abc import Iterable

_LONGEST = 100


class CutfairError(Exception):
    """Base of every error that cutfair raises on purpose. A line names the cause."""

    exit_status = 1


class CheckError(CutfairError):
    """A check failed: two engines disagree, or an allocation or a proof is wrong."""

    exit_status = 1


class InputError(CutfairError, ValueError):
    """Bad input or usage, or a size past a stated limit."""

    exit_status = 2


class MissingFunctionError(InputError):
    """A catalog names a function of the user's that has not been given."""


class FunctionError(CutfairError):
    """The user's function raised, gave no answer, or depends on numbering.

    The lines after the first give its traceback, or the pair of inputs. It is no `InputError`,
    which callers may take for a size limit and go on.
    """

    exit_status = 2


class IncompleteError(CutfairError):
    """The work stopped before it had an answer: a crash, a lost worker, a full disk."""

    exit_status = 3


class OutOfTimeError(IncompleteError):
    """A deadline passed."""


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that is most like this one, if any is much like it.

    >>> closest("op", ["SO", "PO"]), closest("plnar", ["planar"]), closest("round", ["planar"])
    ('PO', 'planar', None)
    """
    from difflib import get_close_matches

    word = word.strip().lower()[:_LONGEST]
    by_lower = {one.lower(): one for one in known}
    # Short words have too few letters in common once two are swapped.
    swapped = [one for one in by_lower if sorted(one) == sorted(word)]
    begun = [one for one in by_lower if len(word) > 2 and one.startswith(word)]
    found = get_close_matches(word, swapped or begun or by_lower, 1, 0 if swapped or begun else 0.6)
    return by_lower[found[0]] if found else None


def did_you_mean(suggestion: str | None) -> str:
    """The words to put after the mistyped text; none without a suggestion."""
    return f" (did you mean {suggestion}?)" if suggestion else ""

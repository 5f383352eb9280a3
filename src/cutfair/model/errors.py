"""The ways in which cutfair stops without an answer, and wording that messages share."""

from collections.abc import Iterable

_MOST_LETTERS_COMPARED = 100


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

    word = word.strip().lower()[:_MOST_LETTERS_COMPARED]
    by_lower = {name.lower(): name for name in known}
    # Short words have too few letters in common once two are swapped.
    swapped = [name for name in by_lower if sorted(name) == sorted(word)]
    begun = [name for name in by_lower if len(word) > 2 and name.startswith(word)]
    best = get_close_matches(word, swapped or begun or by_lower, 1, 0 if swapped or begun else 0.6)
    return by_lower[best[0]] if best else None


def did_you_mean(suggestion: str | None) -> str:
    """The words to put after the mistyped text; none without a suggestion."""
    return f" (did you mean {suggestion}?)" if suggestion else ""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun, in the singular or the plural.

    >>> counted(1, "witness"), counted(1200, "witness"), counted(0, "vertex", "vertices")
    ('1 witness', '1,200 witnesses', '0 vertices')
    """
    plural = plural or noun + ("es" if noun.endswith("s") else "s")
    return f"{count:,} {noun if count == 1 else plural}"

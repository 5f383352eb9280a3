"""Splitting a table into rows of fields: its delimiter, quotes and comments."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from cutfair.formats.builder import Notify, ignore
from cutfair.formats.lines import Line, all_lines, is_comment
from cutfair.model.errors import InputError
from cutfair.model.limits import MAX_VERTICES, require_within

SPACES = " "

_QUOTED = r'"(?:[^"]|"")*+"|\'[^\']*\'|“[^”]*”'
_TUPLE = r"\([^(),]*+,[^()]*+\)|\[[^][,]*+,[^][]*+\]|\{[^{},]*+,[^{}]*+\}"
_WORD = re.compile(rf"(?:{_QUOTED}|{_TUPLE})(?!\S)|\S+")
_ATTRIBUTES = re.compile(r"[\s,;]\{(?:['\"].*)?\}$")  # as networkx writes them
_NEEDS_CARE = re.compile(r"[\"'“#%/(\[{]|-(?![\w.])")
_ARROWS = ("-", "--", "->", "<->")
_HEAD_ROWS, _HEAD_FIELDS = 500, 500_000


@dataclass(slots=True)
class Row:
    """`is_odd` marks a line that seems to use another delimiter, or is a title."""

    number: int
    text: str
    fields: list[str]
    is_odd: bool = False
    attributes: str = ""


class Table:
    """The rows that are not comments, after the line `start`. Only the first few are kept.

    Those are the `head`, and `comments` are the comments among them. `caption` is the comment
    right above the first row, split as a row is.
    """

    def __init__(self, text: str, notify: Notify) -> None:
        self.text = unicodedata.normalize("NFC", text)
        self.start, self._has_row_names = 0, False
        sample = [(n, line[:2000]) for n, line in islice(self._lines(), 4 * _HEAD_ROWS)]
        self.comments = [line for line in sample if is_comment(line[1])]
        if sample and (declared := re.fullmatch(r'"?sep=(.)"?[,;]*', sample[0][1].strip(" "))):
            self.start, self.delimiter = sample[0][0], declared[1]
        else:
            data = [line for _, line in sample if not is_comment(line)]
            self.delimiter = _delimiter(data[:_HEAD_ROWS])
        self._said: set[str] = set()
        self.notify: Notify = ignore  # A reader hears of the rows that it goes through.
        self.head: list[Row] = []
        self.is_short, fields = True, 0
        for row in self:
            if len(self.head) >= _HEAD_ROWS or fields > _HEAD_FIELDS:
                self.is_short = False
                break
            self.head.append(row)
            fields += len(row.fields)
        self.notify, self._said = notify, set()
        above = [line for line in self.comments if self.head and line[0] < self.head[0].number]
        self.caption = None
        if above:
            with suppress(InputError):
                self.caption = self._caption(*above[-1])

    def _caption(self, number: int, line: str) -> Row:
        row = _row(number, line.lstrip("#%/ \t"), self.delimiter)
        return replace(row, fields=re.split(r"[\s,;]+", row.fields[0])) if row.is_odd else row

    def drop_row_names(self) -> bool:
        """Leave out the first column, and tell whether the first row has no cell for it."""
        first = self.head[0]
        is_short_header = len(first.fields) < max(len(row.fields) for row in self.head)
        self.head = [replace(row, fields=row.fields[1:] or [""]) for row in self.head]
        if is_short_header:
            self.head[0] = first
        self._has_row_names, self.caption = True, None
        return is_short_header

    def _lines(self) -> Iterator[Line]:
        return (x for x in islice(all_lines(self.text), self.start, None) if x[1].strip(" \t,;"))

    def __iter__(self) -> Iterator[Row]:
        if not self._has_row_names:
            return self._rows()
        first = self.head[0]
        return (
            first if row.number == first.number else replace(row, fields=row.fields[1:] or [""])
            for row in self._rows()
        )

    def _rows(self) -> Iterator[Row]:
        delimiter = None if self.delimiter == SPACES else self.delimiter
        for number, text in self._lines():
            if not _NEEDS_CARE.search(text):
                fields = text.split(delimiter)
                if delimiter:
                    fields = list(map(str.strip, fields))
                if len(fields) > 1 and fields[-1]:
                    yield Row(number, text, fields)
                    continue
            if not is_comment(text) or self._is_edge_after_all(number, text):
                row = _row(number, text, self.delimiter)
                if delimiter and "#" in text:
                    self._cut_trailing_comment(row)
                if row.fields:
                    yield row

    @cached_property
    def _names(self) -> set[str]:
        names: set[str] = set()
        for number, text in self._lines():
            if not is_comment(text):
                names.update(_row(number, text, self.delimiter).fields[:2])
                require_within(len(names), MAX_VERTICES, "vertices")
        return names

    @cached_property
    def _has_marked_names(self) -> bool:
        return re.search(r"[#%](?<=[^\n#%].)\w", self.text) is not None

    def _say_once(self, number: int, notice: str) -> None:
        if notice not in self._said:
            self._said.add(notice)
            self.notify(f"line {number}{notice}")

    def _is_edge_after_all(self, number: int, text: str) -> bool:
        """A line such as `#tag other` is an edge if `#tag` is a vertex elsewhere."""
        if not re.match(r"\s*[#%]\w", text) or text.count('"') % 2:
            return False
        fields = _row(number, text, self.delimiter).fields
        if self._has_marked_names and fields[0] in self._names:
            return True
        if len(fields) in (2, 3):
            self._say_once(number, " is read as a comment; quote a name that starts with # or %")
        return False

    def _cut_trailing_comment(self, row: Row) -> None:
        """In `a,b # text` the text is a comment if b is a vertex elsewhere, or a number."""
        for place, field in enumerate(row.fields):
            if match := re.match(r"(.*?)\s#\s", f" {field} " if place >= 2 else f"{field} "):
                name = match[1].strip()
                if place >= 2 or name.isdigit() or name in self._names:
                    row.fields[place:] = [name] if name else []
                    self._say_once(row.number, ": the text from ' # ' on is read as a comment")
                else:
                    self._say_once(
                        row.number, ": ' # ' and what follows are read as part of a name"
                    )
                return


def _delimiter(lines: list[str]) -> str:
    bare = [
        re.sub(rf'"[^"]*"|{_TUPLE}', "q", _ATTRIBUTES.sub("", line.rstrip())).strip()
        for line in lines
    ]
    bare = [re.sub(r"\s#\s.*", "", line) for line in bare]
    split = [line for line in bare if re.search(r"[\s,;]", line)]
    for delimiter in "\t;,":
        using = [line for line in split if delimiter in line.strip(delimiter)]
        if not using or 2 * len(using) < len(split):
            continue
        if delimiter == "\t" and all(re.search(r"[,;]\t", line) for line in using):
            continue
        if delimiter == "\t" and not any(re.search(r"\S +\S", line) for line in using):
            if _has_empty_cells(lines):
                return delimiter
            break  # Tabs and spaces may then be mixed, as no name holds a space.
        has_decimal_commas = all(
            re.fullmatch(r"[^\s,]+\s+[^\s,]+\s+-?\d+,\d+([eE][-+]?\d+)?", x) for x in using
        )
        if not has_decimal_commas:
            return delimiter
    return SPACES


def _has_empty_cells(lines: list[str]) -> bool:
    """Whether tabs in a row stand for empty cells, rather than align the columns."""
    rows = [line.split("\t") for line in lines]
    is_regular = len(set(map(len, rows))) == 1 and any(map(all, rows))
    return is_regular and not all(map(all, rows[1:]))


def _unquoted(field: str) -> str:
    field = field.strip()
    if field.startswith(('"', "'", "“")) and re.fullmatch(_QUOTED, field):
        return field[1:-1].replace('""', '"').strip()
    return field


def _row(number: int, line: str, delimiter: str) -> Row:
    text = line.rstrip()
    attributes = _ATTRIBUTES.search(text) if text.endswith("}") else None
    if attributes:
        text = text[: attributes.start()]
    if delimiter == SPACES:
        fields = _words(text, number) if _NEEDS_CARE.search(text) else text.split()
    elif '"' not in text:
        fields = text.split(delimiter)
    else:
        fields = _quoted_fields(text, number, delimiter)
    is_odd = len(fields) == 1 and _unquoted(text) == text.strip()
    is_odd = is_odd and bool(re.search(r"[\s,;]", re.sub(_TUPLE, "", fields[0].strip())))
    fields = list(map(_unquoted, fields))
    while fields and not fields[-1]:
        fields.pop()
    return Row(number, line, fields, is_odd, attributes[0][1:] if attributes else "")


def _words(text: str, number: int) -> list[str]:
    words = _WORD.findall(text)
    for place, word in enumerate(words):
        if word in ("#", "//") or (place >= 2 and word[0] in "#%"):
            del words[place:]
            break
        if word[0] == '"' and (len(word) == 1 or word[-1] != '"'):
            raise InputError(f"line {number}: a quoted name is never closed")
    if len(words) >= 3 and words[1] in _ARROWS:
        del words[1]
    return words


def _quoted_fields(text: str, number: int, delimiter: str) -> list[str]:
    mark = re.escape(delimiter)
    text = re.sub(rf'" +(?={mark}|$)|" +#[^"]*$', '"', text)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True))
    except (csv.Error, TypeError, ValueError) as error:
        raise InputError(f"line {number}: bad quoting: {error}") from None

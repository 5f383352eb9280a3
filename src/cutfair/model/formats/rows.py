"""Splitting an edge list into rows of fields: its delimiter, quotes and comments."""

import csv
import re
import unicodedata
from dataclasses import dataclass

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import Line, Notify

SPACES = " "

_QUOTED = r'"(?:[^"]|"")*"|\'[^\']*\'|“[^”]*”'
_WORD = re.compile(rf"(?:{_QUOTED})(?!\S)|\S+")
_ATTRIBUTES = re.compile(r"[\s,;]\{(?:['\"].*)?\}$")  # as networkx writes them
_ARROWS = ("-", "--", "->", "<->")
_LINES_LOOKED_AT = 500


@dataclass
class Row:
    """`is_odd` marks a line that seems to use another delimiter, or is a title."""

    number: int
    fields: list[str]
    is_odd: bool = False
    has_attributes: bool = False


def read_rows(text: str, notify: Notify) -> tuple[list[Row], str]:
    """The rows that are not comments, and the delimiter."""
    text = unicodedata.normalize("NFC", text)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), start=1) if line.strip(" \t,;")]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "))):
        lines, delimiter = lines[1:], declared[1]
    else:
        data = (line for _, line in lines if not _comment_mark(line))
        delimiter = _delimiter(
            [line for line, _ in zip(data, range(_LINES_LOOKED_AT), strict=False)]
        )
    rows = [_row(line, delimiter) for line in lines if not _comment_mark(line[1])]
    rows = [row for row in rows if row.fields]
    if "#" in text or "%" in text:
        names = {field for row in rows for field in row.fields[:2]}
        rows += _edges_among_comments(lines, delimiter, names, notify)
        rows.sort(key=lambda row: row.number)
        if delimiter != SPACES:
            _cut_trailing_comments(rows, names, notify)
    return rows, delimiter


def _comment_mark(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//"))


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "q", _ATTRIBUTES.sub("", line.rstrip())).strip() for line in lines]
    bare = [re.sub(r"\s#\s.*", "", line) for line in bare]
    if bare and all(re.fullmatch(r"\d+-\d+", line) for line in bare):
        return "-"
    split = [line for line in bare if re.search(r"[\s,;]", line)]
    for delimiter in "\t;,":
        using = [line for line in split if delimiter in line.strip(delimiter)]
        if not using or 2 * len(using) < len(split):
            continue
        if delimiter == "\t" and all(re.search(r"[,;]\t", line) for line in using):
            continue
        if delimiter == "\t" and not any(re.search(r"\S +\S", line) for line in using):
            break  # Tabs and spaces may then be mixed, as no name holds a space.
        has_decimal_commas = all(re.fullmatch(r"[^\s,]+\s+[^\s,]+\s+-?\d+,\d+", x) for x in using)
        if not has_decimal_commas:
            return delimiter
    return SPACES


def _unquoted(field: str) -> str:
    field = field.strip()
    if field.startswith(('"', "'", "“")) and re.fullmatch(_QUOTED, field):
        return field[1:-1].replace('""', '"').strip()
    return field


def _row(line: Line, delimiter: str) -> Row:
    number, text = line[0], line[1].rstrip()
    attributes = _ATTRIBUTES.search(text) if text.endswith("}") else None
    if attributes:
        text = text[: attributes.start()]
    if delimiter == SPACES:
        fields = _words(text, number)
    elif '"' not in text:
        fields = text.split(delimiter)
    else:
        fields = _quoted_fields(text, number, delimiter)
    is_odd = len(fields) == 1 and _unquoted(text) == text.strip()
    is_odd = is_odd and bool(re.search(r"[\s,;]", fields[0].strip()))
    fields = [_unquoted(field) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return Row(number, fields, is_odd, bool(attributes and len(attributes[0]) > len(" {}")))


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


def _edges_among_comments(
    lines: list[Line], delimiter: str, names: set[str], notify: Notify
) -> list[Row]:
    """A line such as `#tag other` is an edge if `#tag` is a vertex elsewhere."""
    rows, doubtful = [], []
    for number, text in lines:
        if re.match(r"\s*[#%]\w", text) and text.count('"') % 2 == 0:
            row = _row((number, text), delimiter)
            if row.fields[0] in names:
                rows.append(row)
            elif len(row.fields) in (2, 3):
                doubtful.append(number)
    if doubtful:
        notify(
            f"line {doubtful[0]} is read as a comment (such lines: {len(doubtful)}); "
            "quote a name that starts with # or %"
        )
    return rows


def _cut_trailing_comments(rows: list[Row], names: set[str], notify: Notify) -> None:
    """In `a,b # text` the text is a comment if b is a vertex elsewhere, or a number."""
    cut, kept = [], []
    for row in rows:
        for place, field in enumerate(row.fields):
            if match := re.match(r"(.*?)\s+#\s", f" {field} " if place >= 2 else f"{field} "):
                name = match[1].strip()
                if place >= 2 or name in names or name.isdigit():
                    row.fields[place:] = [name] if name else []
                    cut.append(row.number)
                else:
                    kept.append(row.number)
                break
    if cut:
        notify(f"line {cut[0]}: the text from ' # ' on is read as a comment")
    if kept:
        notify(f"line {kept[0]}: ' # ' and what follows are read as part of a name")

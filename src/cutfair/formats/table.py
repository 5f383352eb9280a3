"""A table's rows of fields, its header, and which columns hold the ends and the weights.

A column is chosen only if it is the one candidate, by the titles and by all the rows. Otherwise
the user is asked for `--columns`.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from cutfair.formats.builder import USUAL, Notify, Request, ignore
from cutfair.formats.lines import Line, LineError, all_lines, is_amount, is_comment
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
Columns = tuple[int, int]
Cells = Sequence[Sequence[str]]
# Two titles make a pair if they differ by one of these: from_id and to_id, gene1 and gene2.
_SOURCES = ("source", "src", "origin", "from", "tail", "start")
_TARGETS = ("target", "tgt", "destination", "dest", "dst", "to", "head", "end")
_WORD_PAIRS = (
    *((source, target) for source in _SOURCES[:3] for target in _TARGETS[:5]),
    *(("from", "to"), ("start", "end"), ("tail", "head"), ("parent", "child")),
    *(("sender", "receiver"), ("sender", "recipient"), ("subject", "object")),
)
_LETTER_PAIRS = ("12", "01", "ab", "uv", "ij", "xy")
_VERTEX = re.compile(r"(node|vertex|person|end)?(id|name)?")
_WEIGHT = re.compile(r"(edge)?(weight|w|wt|value|cost|count|capacity|length|distance|score)s?")
_NO_WEIGHT = re.compile(
    r"(start|end)?(year|month|day|date|time|timestamp|timeset|datetime)|since|until"
    r"|(edge)?(type|kind|label|group|colou?r)|relation(ship)?|interaction|predicate"
)
_KEY_TITLE = re.compile(r"\w+([_ .](?i:id|name)|[a-z](Id|ID|Name))")
ROW_NAME = re.compile(r"|unnamed0|index|row|key|(edge|link)?(id|no|number)|edge")
_TIME = re.compile(
    r"(1[6-9]|20)\d\d(\.0|-\d\d)?|1\d{9}(\d{3})?|\d\d?:\d\d(:[\d.]+)?"
    r"|(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)([ T].*)?"
)
MISSING = frozenset(("", "NA", "N/A", "NaN", "nan", "None", "null", "NULL", "?", "-"))
_MOST_TITLES, _MOST_COLUMNS = 6, 50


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
        lines = islice(all_lines(self.text), self.start, None)
        return (line for line in lines if line[1].strip(" \t,;"))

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
            re.fullmatch(r"[^\s,]+\s+[^\s,]+\s+-?\d+,\d+([eE][-+]?\d+)?", line) for line in using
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
        fields = _split_at_spaces(text, number) if _NEEDS_CARE.search(text) else text.split()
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


def _split_at_spaces(text: str, number: int) -> list[str]:
    words = _WORD.findall(text)
    for place, word in enumerate(words):
        if word in ("#", "//") or (place >= 2 and word[0] in "#%"):
            del words[place:]
            break
        if word[0] == '"' and (len(word) == 1 or word[-1] != '"'):
            raise LineError.at(number, "a quoted name is never closed")
    if len(words) >= 3 and words[1] in _ARROWS:
        del words[1]
    return words


def _quoted_fields(text: str, number: int, delimiter: str) -> list[str]:
    mark = re.escape(delimiter)
    text = re.sub(rf'" +(?={mark}|$)|" +#[^"]*$', '"', text)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True))
    except (csv.Error, TypeError, ValueError) as error:
        raise LineError.at(number, f"bad quoting: {error}") from None


@dataclass(frozen=True)
class Heading:
    """What stands above the edges. A header that is not `is_sure` may be an edge after all."""

    titles: Sequence[Row] = ()
    header: Row | None = None
    is_sure: bool = True

    @property
    def is_familiar(self) -> bool:
        return self.header is not None and names_ends(self.header.fields)

    @property
    def last_line(self) -> int:
        return max((row.number for row in (*self.titles, self.header) if row), default=0)


def words(fields: Sequence[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", field.lower()) for field in fields[:_MOST_COLUMNS]]


@dataclass(frozen=True)
class Body:
    """All the rows below the titles. They are read anew for each question, as far as it needs."""

    width: int
    rows: Callable[[], Iterable[Sequence[str]]]

    def column(self, place: int) -> Iterator[str]:
        return _filled(self.rows(), place)

    def mostly(self, test: Callable[[str], object], places: Sequence[int]) -> list[int]:
        """The columns in which most cells pass the test. One odd cell must not change a choice."""
        lead = dict.fromkeys(places, 0)
        for row in self.rows() if places else ():
            for place in places:
                if place < len(row) and row[place] not in MISSING:
                    lead[place] += 1 if test(row[place]) else -1
        return [place for place in places if lead[place] > 0]


def _filled(rows: Iterable[Sequence[str]], place: int) -> Iterator[str]:
    return (row[place] for row in rows if place < len(row) and row[place] not in MISSING)


def column(rows: Cells, place: int) -> list[str]:
    return list(_filled(rows, place))


def _are_all(test: Callable[[str], object], cells: Iterable[str]) -> bool:
    """False if there are none."""
    verdicts = map(test, cells)
    return bool(next(verdicts, False)) and all(verdicts)


def are_times(cells: Iterable[str]) -> bool:
    """Years, dates or timestamps."""
    return _are_all(_TIME.fullmatch, cells)


def are_amounts(cells: Iterable[str]) -> bool:
    return _are_all(is_amount, cells)


def _is_data(word: str) -> bool:
    return bool(_WEIGHT.fullmatch(word) or _NO_WEIGHT.fullmatch(word))


def title_pairs(titles: Sequence[str]) -> dict[Columns, bool]:
    """The titles that make a pair, and whether they speak of an edge's ends."""
    plain = words(titles)
    pairs: dict[Columns, bool] = {}
    for place, word in enumerate(plain):
        marks = [(first, second) for first, second in _WORD_PAIRS if first in word]
        marks += [(pair[0], pair[1]) for pair in _LETTER_PAIRS if word.endswith(pair[0])]
        for first, second in marks:
            before, _, after = word.rpartition(first)
            rest = before + after
            is_known = bool(_VERTEX.fullmatch(rest) and (len(first) > 1 or (rest and first != "0")))
            for other, partner in enumerate(plain):
                if partner == before + second + after and not _is_data(rest):
                    pairs[place, other] = is_known
    if not any(pairs.values()):
        for place, (word, following) in enumerate(pairwise(plain)):
            if word in _SOURCES and following in _TARGETS:
                pairs[place, place + 1] = True
    return pairs


def names_ends(titles: Sequence[str]) -> bool:
    return any(title_pairs(titles).values())


def weight_title(titles: Sequence[str]) -> int | None:
    return next((at for at, word in enumerate(words(titles)) if _WEIGHT.fullmatch(word)), None)


def shown(titles: Sequence[str], places: Sequence[int]) -> str:
    """The columns as `--columns` takes them."""
    chosen = [titles[at] if at < len(titles) else "" for at in places]
    are_plain = all(re.fullmatch(r"[^\W\d][\w.-]{0,39}", title) for title in chosen)
    if are_plain and all(titles.count(title) == 1 for title in chosen):
        return ",".join(chosen)
    return ",".join(str(at + 1) for at in places)


def end_columns(titles: Sequence[str], body: Body, request: Request) -> Columns | None:
    """The columns that the user or the titles name as the ends, if any do."""
    if request.columns:
        first, second = (_find(name, titles, body, "--columns") for name in request.columns)
        if first == second:
            raise InputError("--columns names the same column for both ends")
        return first, second
    plain, pairs = words(titles), title_pairs(titles)
    free = [at for at, word in enumerate(plain) if not (_is_data(word) or ROW_NAME.fullmatch(word))]
    # `from` and `to`, or `start` and `end`, may also bound a period.
    periods = [pair for pair in pairs if plain[pair[0]] in ("from", "start")]
    starts = body.mostly(_TIME.fullmatch, [pair[0] for pair in periods]) if len(free) > 3 else []
    dated = [pair for pair in periods if pair[0] in starts]
    leading = [pair for pair in pairs if sorted(pair) == free[:2]]
    candidates = [pair for pair in pairs if (pairs[pair] or pair in leading) and pair not in dated]
    if len(candidates) > 1 and candidates[0] in leading:
        candidates[1:] = [pair for pair in candidates[1:] if pair not in periods]
    if not candidates:
        candidates = [pair for pair in pairs if pair not in dated]
        if not candidates and not any(at in pair for pair in dated for at in (0, 1)):
            _require_no_data(titles, plain)
            return None
    spare = tuple(at for at in free if not any(at in pair for pair in candidates + dated))[:2]
    if len(candidates) != 1:
        is_doubtful = not candidates or not _are_alike(candidates, titles, body)
    elif candidates[0] in periods and len(spare) == 2:
        first = candidates[0][0]
        is_usual = plain[first] == "from" and first < spare[1]
        is_doubtful = not is_usual and any(map(is_amount, body.column(first)))
    else:
        is_doubtful = not pairs[candidates[0]] and candidates[0] not in leading
    if is_doubtful:
        options = [*candidates, *dated] if len(candidates) > 1 else [*candidates, *dated, spare]
        choices = " or ".join(f"--columns {shown(titles, ends)}" for ends in options if ends[1:])
        raise InputError(f"the titles do not settle which columns hold the ends: give {choices}")
    return candidates[0]


def _require_no_data(titles: Sequence[str], plain: list[str]) -> None:
    for title, word in zip(titles[:2], plain, strict=False):
        if _is_data(word):
            raise InputError(
                f"the column {title[:40]!r} may hold no vertices: "
                "give --columns with the titles or numbers of the two ends"
            )


def _are_alike(pairs: list[Columns], titles: Sequence[str], body: Body) -> bool:
    """Whether the other pairs only give other names to the first one's vertices.

    Two vertices may share such a name if the first pair holds their ids.
    """
    last = max(map(max, pairs))
    full = (row for row in body.rows() if len(row) > last)
    vertices = {tuple(row[at] for at in side) for row in full for side in zip(*pairs, strict=True)}
    are_distinct = [len(set(names)) == len(vertices) for names in zip(*vertices, strict=True)]
    title = titles[pairs[0][0]]
    are_ids = _KEY_TITLE.fullmatch(title) and title.lower().endswith("id")
    return bool(vertices) and (are_distinct[0] if are_ids else all(are_distinct))


def _titled(name: str, titles: Sequence[str]) -> list[int]:
    exact = [at for at, title in enumerate(titles) if title == name]
    return exact or [at for at, title in enumerate(titles) if title.casefold() == name.casefold()]


def _find(name: str, titles: Sequence[str], body: Body, option: str) -> int:
    """A number counts from 1, and is a title only past the last column."""
    width = max(len(titles), body.width)
    if re.fullmatch(r"[1-9][0-9]{0,5}", name) and int(name) <= width:
        return int(name) - 1
    if len(places := _titled(name, titles)) != 1:
        known = "".join(f"{title[:40]}, " for title in titles[:20] if title)
        raise InputError(
            f"no single column is named {name!r}: give {option} with "
            f"{f'one of {known}or ' if known else ''}a number from 1 to {width}"
        )
    return places[0]


def weight_column(titles: Sequence[str], body: Body, ends: Columns, name: str) -> int:
    """The column of that title or number. The usual name takes the only one that can be meant."""
    titled = [at for at in _titled(name, titles) if at not in ends]
    if len(titled) == 1:
        return titled[0]
    if titled or name != USUAL:
        if (place := _find(name, titles, body, "--weight")) in ends:
            raise InputError(f"the column {name!r} holds an end, so it cannot hold the weights")
        return place
    width = min(max(len(titles), body.width), _MOST_COLUMNS)
    plain = words(titles) + ["?"] * width
    further = [at for at in range(width) if at not in ends]
    numeric = (len(further) > 1 and body.mostly(is_amount, further)) or further
    if not numeric:
        return width  # The first edge is then refused for having no weight.
    candidates = [
        at
        for at in numeric
        if not (_NO_WEIGHT.fullmatch(plain[at]) or ROW_NAME.fullmatch(plain[at]))
    ]
    dated = [
        at for at in candidates if not _WEIGHT.fullmatch(plain[at]) and are_times(body.column(at))
    ]
    if candidates and dated == candidates[1:]:
        return candidates[0]
    choices = " or ".join(f"--weight {shown(titles, [at])}" for at in (candidates or numeric)[:10])
    cause = "several columns may hold" if len(candidates) > 1 else "no column surely holds"
    raise InputError(f"{cause} the weights: give {choices}")


def find_heading(rows: list[Row], caption: Row | None, delimiter: str, request: Request) -> Heading:
    """`caption` is the comment right above the rows, which may be their header."""
    if request.header is False:
        return Heading()
    asked = [*(request.columns or ()), request.weight]
    wanted = [name for name in asked if name and name != USUAL and not name.isdigit()]
    distinct = {tuple(row.fields) for row in rows}  # Joined files repeat their header.
    uses = Counter(field for fields in distinct for field in set(fields[:2]))
    for place, row in enumerate(rows[:_MOST_TITLES]):
        above, below = rows[:place], [later.fields for later in rows[place + 1 :]]
        is_apart = all(uses[field] <= 1 for field in row.fields[:2] if field)
        is_wanted = bool(wanted) and all(_titled(name, row.fields) for name in wanted)
        if is_wanted or (is_apart and _names_ends_above(row.fields, below)):
            return Heading(above, row)
        is_above_header = bool(below) and _names_ends_above(below[0], below[1:])
        if not is_above_header and all(len(title.fields) != len(row.fields) for title in above):
            if is_header(row.fields, below, is_apart=is_apart):
                return Heading(above, row)
            if _heads_numbers(row.fields, below):
                return Heading(above, row, is_sure=bool(request.header))
        if not is_apart and may_be_edge(row, delimiter):
            break
    if caption and len(caption.fields) == max(len(row.fields) for row in rows):
        fields = caption.fields
        is_wanted = bool(wanted) and all(_titled(name, fields) for name in wanted)
        has_data = any(map(_is_data, words(fields[2:])))
        has_data |= len(fields) > 2 and bool(title_pairs(fields))
        if is_wanted or names_ends(fields) or has_data:
            return Heading((), caption)
    count = 0
    while count < min(_MOST_TITLES, len(rows) - 2) and _is_title(rows[count], delimiter):
        count += 1
    if request.header and not (count and len(rows[count - 1].fields) > 1):
        return Heading(rows[:count], rows[count])
    return Heading(rows[:count])


def _names_ends_above(fields: Sequence[str], below: Cells) -> bool:
    """`node1 node2` is no header above `node3 node4`."""
    if not names_ends(fields):
        return False
    first, names = words(fields)[0], (name for row in below for name in words(row[:2]))
    return first[-1:] != "1" or not any(re.fullmatch(rf"{first[:-1]}\d+", name) for name in names)


def is_header(fields: Sequence[str], below: Cells, *, is_apart: bool = True) -> bool:
    """Whether a title such as `weight`, or a pair such as `u v`, is unlike what stands below it."""
    plain = words(fields)
    if not below or len(fields) < 2:
        return False
    for at, word in enumerate(plain[2:], start=2):
        cells = column(below, at)
        is_unlike = is_apart or any(re.search(r"\d", cell) for cell in cells)
        if _is_data(word) and is_unlike and fields[at] not in cells:
            return not any(map(is_amount, fields[:2]))
    first = plain[0]
    if is_apart and all(map(_KEY_TITLE.fullmatch, fields[:2])):
        return not any(_KEY_TITLE.fullmatch(name) for row in below for name in row[:2])
    if not is_apart or (0, 1) not in title_pairs(fields[:2]) or first in ("a", "1"):
        return False
    if not re.fullmatch(r"[a-z]+[01]|[a-z]{4,}a|[uix0]|(source|src|from|start).*", first):
        return False
    alike = r"\d+" if first == "0" else r"\D" if len(first) == 1 else rf"\D+\d+|{first[:-1]}.*"
    return not any(re.fullmatch(alike, name) for row in below for name in words(row[:2]))


def _heads_numbers(fields: Sequence[str], below: Cells) -> bool:
    """Whether a row of words stands above a column of numbers or dates."""
    if len(fields) < 2 or any(map(is_amount, fields[:2])) or len(below) + len(fields) < 4:
        return False
    return any(
        not (title in MISSING or is_amount(title) or are_times([title]))
        and (are_amounts(cells := column(below, at)) or are_times(cells))
        and 2 * len(cells) >= len(below)
        for at, title in enumerate(fields[:_MOST_COLUMNS])
    )


def may_be_edge(row: Row, delimiter: str) -> bool:
    """Without a header, words after two names and a space may be parts of the names."""
    further = (field for field in row.fields[2:] if field not in MISSING)
    return not row.is_odd and (delimiter != SPACES or all(map(is_amount, further)))


def _is_title(row: Row, delimiter: str) -> bool:
    """A row of words that cannot be an edge."""
    if len(row.fields) == 1:
        return row.is_odd or (delimiter != SPACES and len(row.fields[0].split()) > 2)
    return len(row.fields) > 3 and not may_be_edge(row, delimiter)

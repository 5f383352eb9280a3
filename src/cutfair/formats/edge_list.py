"""Edge lists: two names a line, or one for a vertex that may have no edge.

Any text that is in no other format comes here, so this reader must not take what it cannot
account for. It takes the header and the width from the first rows, chooses the columns, holds every
row to them, and then holds the names against each other. `--format edgelist` waives the doubts
about whether the text is an edge list at all, and `--columns` those about its columns.
"""

import ast
import re
from collections import Counter
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from cutfair.formats.builder import USUAL, Builder, Notify, request_of
from cutfair.formats.lines import (
    LineError,
    at_line,
    is_amount,
    is_whole,
    is_zero,
    real_number,
    typed,
)
from cutfair.formats.table import (
    MISSING,
    SPACES,
    Body,
    Cells,
    Columns,
    Row,
    Table,
    are_amounts,
    are_times,
    column,
    end_columns,
    find_heading,
    may_be_edge,
    names_ends,
    shown,
    weight_column,
    weight_title,
)
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

_ATTRIBUTE_VALUE = (
    r"""['"]: *(?:Fraction\((-?\d+), (\d+)|(?:np\.\w+\(|Decimal\()?['"]?([^,})'"]*))"""
)
_PLAIN_NAME = re.compile(r"[\w.]*\w")
_BRACKETED = re.compile(r"\([^][(){}]*\)|\[[^][(){}]*\]|\{[^][(){}]*\}")
_STRAY = re.compile(
    r"""[][(){}|;\t] | ,(?![ ])       # a bracket without its partner, or a delimiter
    | ^["']\w*$ | ^<[^>]*$ | ^[^<]*>$  # a quote or an angle without its partner
    | [-=]> | <- | [↔→]                # an arrow
    | :$ | \w=[\w"']                   # a key before its value
    | ^[!-/:-@^-`~]+$                  # punctuation alone""",
    re.VERBOSE,
)
_COUNTED = re.compile(r"(?i)nodes|vertices|edges|arcs|links")
_KEYWORD = re.compile(r"(?i)\W?(nodes|vertices|edges|arcs|links|begin|end|eof|total)")
# As R, pandas, spreadsheets and databases write an empty cell.
_EMPTY_CELLS = frozenset(("NA", "<NA>", "N/A", "#N/A", "NaN", "nan", "None", "null", "NULL", r"\N"))
_HEADER_OR_NOT = "give --header if it is, or --no-header or --format edgelist if it is an edge"
_AS_IT_IS = "give --format edgelist to read it as it stands"


def read_edge_list(text: str, notify: Notify) -> list[Graph]:
    table = Table(text, notify)
    return _read(table, notify) if table.head else []


def read_indexed(text: str, notify: Notify) -> list[Graph]:
    """An edge list after a first column of row names, as R and pandas write it."""
    table, request = Table(text, notify), request_of(notify)
    if not table.head:
        return []
    first = table.head[0].fields
    has_header = table.drop_row_names() or not first[0].isdigit()
    request.findings.append("the first column as row names (--format edgelist undoes it)")
    if request.header is None:
        request = replace(request, header=has_header)
    return _read(table, request)


def _read(table: Table, notify: Notify) -> list[Graph]:
    reader = _Reader(table, notify)
    return [reader.read()] if reader.head else []


class _Reader:
    def __init__(self, table: Table, notify: Notify) -> None:
        self.table, self.request = table, request_of(notify)
        self.heading = find_heading(table.head, table.caption, table.delimiter, self.request)
        table.start = max(table.start, self.heading.last_line)
        self.head = [row for row in table.head if row.number > table.start]
        self.titles = self.heading.header.fields if self.heading.header else []
        is_directed = " -> " in table.head[-1].text
        self.builder = Builder(notify, is_directed, has_named_data=True)
        self.lone: list[Row] = []

        full = [row for row in self.head if len(row.fields) > 1]
        self.cells = [row.fields for row in full]
        widths = Counter(map(len, self.cells))
        # Of two widths that are as common, the later is the usual one: counts come first.
        self.width = max(reversed(widths), key=widths.__getitem__, default=2)
        self.model = next((row for row in full if len(row.fields) == self.width), table.head[0])
        if len(self.titles) < 2 or all(map(is_whole, self.titles)):
            self.titles = self.titles if len(self.titles) == self.width else []
        self.is_weight_optional = max(widths, default=2) == 3 and (
            are_amounts(column(self.cells, 2))
            and not all(is_whole(field) for row in self.cells for field in row)
            and {row[0].lower() for row in self.cells} not in ({"v", "e"}, {"n", "e"})  # tags
        )
        body = Body(max(widths, default=0), lambda: (row.fields for row in table if row.fields[1:]))
        with at_line((self.heading.header or self.model).number):
            named = end_columns(self.titles, body, self.request)
            self.ends: Columns = named or (0, 1)
            self.are_ends_sure = bool(self.request.columns) or names_ends(self.titles)
            self.weights = self._weight_column(body)

    def _weight_column(self, body: Body) -> int | None:
        name = self.request.weight
        if name is None:  # It is only looked at, to say that it is ignored.
            titled = weight_title(self.titles)
            return 2 if titled is None and self.ends == (0, 1) else titled
        if any(row.attributes for row in self.head) and not name.isdigit():
            return 2 if name == USUAL and self.ends == (0, 1) else None
        return weight_column(self.titles, body, self.ends, name)

    def read(self) -> Graph:
        is_doubted = not self.request.is_format_given
        is_first_doubted = is_doubted and self.request.header is None and not self.heading.header
        if is_first_doubted and self.table.is_short and self.cells:
            self._require_no_counts(len(self.cells) - 1)
        last = self._add_rows()
        self._require_no_edge_skipped()
        if is_doubted:
            self._require_plain_names()
            self._require_no_traces_of_empty_cells()
            self._require_no_vertex_in_comments()
            if self.cells and not self.are_ends_sure:
                with at_line(self.model.number):
                    self._require_evident_ends()
            self._require_lone_vertices()
            self._require_one_kind_of_name()
            self._require_no_labels(last)
            self._require_no_closing_mark(last)
        self._say_what_was_read()
        graph = self.builder.finish()
        if is_first_doubted and self.cells:
            self._require_first_edge(graph)
        return graph

    # The rows

    def _add_rows(self) -> Row:
        """Returns the last."""
        (left, right), weights, width = self.ends, self.weights, self.width
        add_edge, last = self.builder.edge, self.width - 1
        is_simple = max(left, right) < width and width == (3 if weights == 2 < width else 2)
        is_simple &= not self.titles or width == len(self.titles)
        is_simple &= not self.builder.keeps_attributes
        for row in self.table:
            fields = row.fields
            # Nearly every row of a long list is two names, perhaps with a plain weight.
            if is_simple and len(fields) == width and fields[0] and not row.attributes:
                if width == 2:
                    add_edge(fields[left], fields[right], None, row.number)
                    continue
                if fields[1] and fields[last].replace(".", "", 1).isdigit():
                    add_edge(fields[left], fields[right], fields[last], row.number)
                    continue
            if cause := self._misfit(row):
                raise InputError(f"line {row.number} {cause}")
            self._add(row)
        return row

    def _misfit(self, row: Row) -> str | None:
        """Why the row does not fit the columns, and the remedy."""
        count, request, delimiter = len(row.fields), self.request, self.table.delimiter
        if row.is_odd:
            return "does not use the other lines' delimiter; quote it if it is one name"
        if count == 1:
            return None
        if self.titles:
            return self._misfit_below_header(count)
        if not request.columns and not request.header and not may_be_edge(row, delimiter):
            return (
                "is not two names and a weight: quote names that hold a space, or give "
                "--columns 1,2, or --format adjlist, sif or indexed"
            )
        is_padded = delimiter != SPACES and (
            row.text.count(delimiter) == self.model.text.count(delimiter)
        )
        if count == self.width or is_padded or request.is_format_given:
            return None
        if (self.is_weight_optional and count <= 3) or (request.columns and not request.weight):
            return None
        return (
            f"has {count} fields, and line {self.model.number} has {self.width}: quote a field "
            "that holds the delimiter, give --format adjlist if this is an adjacency list, "
            f"or {_AS_IT_IS}"
        )

    def _misfit_below_header(self, count: int) -> str | None:
        request, titled = self.request, len(self.titles)
        if count < titled:
            # Spaces do not show which field is the missing one.
            last = max(*self.ends, (self.weights or 0) if request.weight else 0)
            if self.table.delimiter != SPACES or last < 2 or self.width < titled or count == 2:
                return None
            return f"has {count} fields below {titled} titles: write NA for the missing one"
        is_numbered = bool(request.columns) and all(map(str.isdigit, request.columns or ()))
        is_numbered |= (request.weight or "").isdigit()
        has_weights = self.width == 3 and are_amounts(column(self.cells, 2))
        has_untitled_weight = (titled, count) == (2, 3) and (self.is_weight_optional or has_weights)
        if count == titled or has_untitled_weight or (is_numbered and count == self.width):
            return None
        if request.is_format_given and request.weight is None:
            return None
        return (
            f"has {count} fields below {titled} titles: quote a field that holds the delimiter, "
            "give each column a title, or give --format indexed if the rows have names"
        )

    def _add(self, row: Row) -> None:
        fields, builder = row.fields, self.builder
        ends = [fields[at] for at in self.ends if at < len(fields) and fields[at]]
        at = self.weights
        weight = fields[at] if at is not None and at < len(fields) else None
        key = re.escape(builder.weight_name or USUAL) if row.attributes else ""
        if key and (named := re.search(f"['\"]{key}{_ATTRIBUTE_VALUE}", row.attributes)):
            weight = f"{named[1]}/{named[2]}" if named[1] else named[3]
        if len(ends) == 2:
            builder.edge(ends[0], ends[1], weight or None, row.number)
            if builder.keeps_attributes:
                builder.describe_edge(ends[0], ends[1], self._attributes(row))
        elif ends and self._may_declare_vertex(fields):
            builder.vertex(ends[0])
            if len(self.lone) < 1000:
                self.lone.append(Row(row.number, row.text, ends))
        else:
            raise InputError(
                f"line {row.number}: a vertex name is missing: add it, or drop the line"
            )
        builder.has_edge_data |= len(fields) + row.attributes.count(":") > 2 + (weight is not None)

    def _attributes(self, row: Row) -> dict[str, object]:
        titled = enumerate(zip(self.titles, row.fields, strict=False))
        data: dict[str, object] = {
            title: typed(cell)
            for at, (title, cell) in titled
            if at not in self.ends and title and cell
        }
        with suppress(ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            data.update(ast.literal_eval(row.attributes or "{}"))
        return data

    def _may_declare_vertex(self, fields: list[str]) -> bool:
        """A row with one end must have no weight, as a row of totals has."""
        further = [field for field in fields[max(self.ends) + 1 :] if field not in MISSING]
        if not self.titles:
            return not further
        return not any(is_amount(field) and not is_zero(field) for field in further)

    def _edge_rows(self) -> Iterator[tuple[Row, list[str]]]:
        """A second pass, to find the line of a name that is in doubt."""
        for row in self.table:
            yield row, [row.fields[at] for at in self.ends if at < len(row.fields)]

    # The columns

    def _require_evident_ends(self) -> None:
        """Where no title names the ends, the values must not point to other columns."""
        left, right = (column(self.cells, at) for at in self.ends)
        further = [at for at in range(min(self.width, 50)) if at not in self.ends]
        chosen = shown(self.titles, self.ends)
        remedy = f"name the ends with --columns (--columns {chosen} if they are these after all)"
        is_table = self.titles or (self.request.weight or "").isdigit()
        if further and not is_table and _are_like_a_matrix(self.cells, self.width):
            raise InputError(
                f"its {self.width} numbers may belong to an adjacency list or a matrix that is not "
                f"square: give --format adjlist, matrix, metis, konect or indexed, or {remedy}"
            )
        names = {*left, *right}
        for at in further:
            cells = column(self.cells, at)
            shared = [cell for cell in cells if cell in names and not is_amount(cell)]
            if 2 * len(shared) > len(cells) or (not self.titles and shared and len(cells) < 20):
                raise InputError(
                    f"column {at + 1} names vertices too: {remedy}, or give --format adjlist"
                )
        if set(left).isdisjoint(right):
            for at, cells, others in ((self.ends[0], left, right), (self.ends[1], right, left)):
                spare = [column(self.cells, place) for place in further]
                if _are_values(cells, others, spare):
                    raise InputError(f"column {at + 1} may hold values, not vertices: {remedy}")

    # The names

    def _require_plain_names(self) -> None:
        vertices = self.builder.index
        unusual = {name for name in map(str, vertices) if not _PLAIN_NAME.fullmatch(name)}
        doubtful = {name for name in unusual if _has_stray_marks(name, vertices)}
        phrases = {name: name.split() for name in unusual if " " in name}
        if all(any(word in vertices for word in parts) for parts in phrases.values()):
            doubtful |= {name for name in phrases if vertices.keys() >= set(phrases[name])}
        for row, ends in self._edge_rows() if doubtful else ():
            for name in filter(doubtful.__contains__, ends):
                spellings = (f'"{name}"', f"'{name}'", f"“{name}”", name.replace('"', '""') + '"')
                is_quoted = any(spelling in row.text for spelling in spellings[: 3 + ('"' in name)])
                if not is_quoted or _lists_vertices(name, vertices, all):
                    mend = "add a first line sep=|" if "|" in name else "write each edge as a,b"
                    raise InputError(
                        f"line {row.number}: {name[:40]!r} holds a bracket or a delimiter, so it "
                        f"may be no name: {mend}, or {_AS_IT_IS}"
                    )

    def _require_no_traces_of_empty_cells(self) -> None:
        """A program writes NA for one, and pandas then writes the column's 2 as 2.0."""
        names = set(map(str, self.builder.index))
        doubts = dict.fromkeys(names & _EMPTY_CELLS, "an empty cell: drop it or quote it")
        if "NA" in doubts and any(re.fullmatch("[A-Z]{2}", name) for name in names - {"NA"}):
            del doubts["NA"]  # It is one of several codes.
        for name in names:
            if name.endswith(".0") and is_whole(name[:-2]) and name[:-2] in names:
                doubts[name] = f"the vertex {name[:-2]}: write both alike"
        for row, ends in self._edge_rows() if doubts else ():
            for name in ends:
                if name in doubts and f'"{name}"' not in row.text:
                    raise LineError.at(row.number, f"{name} may be {doubts[name]}, or {_AS_IT_IS}")

    def _require_lone_vertices(self) -> None:
        """A line with one name must be like the names in the edges."""
        if not self.lone:
            return
        if not self.builder.listed_edges:
            raise InputError(f"line {self.lone[0].number}: no line holds two names: {_AS_IT_IS}")
        linked = {name for at in self.ends for name in column(self.cells, at)}
        kinds = set(map(is_whole, linked))
        leading = [row for row, first in zip(self.lone, self.head, strict=False) if row == first]
        listed = {row.fields[0] for row in leading}
        may_be_counts = len(leading) <= 3 and all(map(is_whole, listed)) and not linked <= listed
        may_be_title = len(leading) == 1 and listed.isdisjoint(linked)
        for row in self.lone:
            [name] = row.fields
            is_odd = name not in linked and (
                is_whole(name) not in kinds or _KEYWORD.fullmatch(name)
            )
            is_opening = (
                (may_be_counts or may_be_title) and leading == self.lone and not self.titles
            )
            if (is_odd and linked) or (is_opening and self.request.header is None):
                skip = "give --header, " if leading == [row] else ""
                raise InputError(
                    f"line {row.number}: {name[:40]!r} may be a title or a count, not a vertex: "
                    f"{skip}drop the line, or {_AS_IT_IS}"
                )

    def _require_no_vertex_in_comments(self) -> None:
        """Some formats write a vertex after `#`, and below it its neighbours with their weights."""
        if self.titles or self.width > 2 or not are_amounts(column(self.cells, 1)):
            return
        first = column([row.fields for row in self.head], 0)
        marked = [
            (number, match[1])
            for number, line in self.table.comments
            if (match := re.fullmatch(r"#\s*([\w.-]*\w)\s*", line))
            and is_whole(match[1]) == is_whole(first[0])
        ]
        if marked and (marked[-1][0] > self.head[0].number or len(set(first)) == len(first)):
            raise InputError(
                f"line {marked[0][0]}: {marked[0][1][:40]!r} may be a vertex above its neighbours: "
                f"write each edge with both its ends, or {_AS_IT_IS}"
            )

    def _require_one_kind_of_name(self) -> None:
        """Refuse a second header, and one line of words among numbers or of numbers among words."""
        vertices = self.builder.index
        titles = {self.titles[at] for at in self.ends if at < len(self.titles)}
        numbers = {name for name in map(str, vertices) if name.isdigit() or is_amount(name)}
        if len(titles) == 2 and titles <= vertices.keys() and names_ends(self.titles):
            odd = titles
        elif len(vertices) > 3 and 2 in (len(numbers), len(vertices) - len(numbers)):
            odd = {str(name) for name in vertices.keys() - numbers}
            odd = odd if len(odd) == 2 else numbers
        else:
            return
        rows = list(islice((pair for pair in self._edge_rows() if odd.intersection(pair[1])), 2))
        if rows and all(set(ends) == odd for _, ends in rows):
            row, is_first = rows[0][0], rows[0][0].number == self.head[0].number
            if not (is_first and self.request.header is False):
                skip = "give --header" if is_first and not self.heading.header else "drop it"
                raise InputError(
                    f"line {row.number} is unlike the others: "
                    f"{skip} if it is no edge, or {_AS_IT_IS}"
                )

    def _require_no_labels(self, last: Row) -> None:
        """In `n 3`, `3 edges` or `time 0.5` beside edges of another kind, the word is no vertex."""
        if not self.cells or self.are_ends_sure or self.request.header is False:
            return
        left, right = (column(self.cells, at) for at in self.ends)
        labels = [name for name in left if not is_amount(name)]
        are_few = are_amounts(right) and len(set(labels)) <= 3 and len(labels) < len(left)
        for row in (row for row in (*self.head, last) if len(row.fields) > max(self.ends)):
            word, other = (row.fields[at] for at in self.ends)
            is_outermost = row is self.head[0] or (row is last and labels.count(word) <= 1)
            is_label = not is_amount(word) and (is_outermost or _KEYWORD.fullmatch(word))
            if (are_few and is_label) or (is_whole(word) and _COUNTED.fullmatch(other)):
                raise _unlike_the_others(row)

    def _require_no_closing_mark(self, last: Row) -> None:
        """A last line such as `0 0`, `-1 -1` or `Total,Total,9` declares no vertex."""
        names = {last.fields[at] for at in self.ends if at < len(last.fields)} - {""}
        if len(names) == 1 and (names <= {"0", "-1"} or _KEYWORD.fullmatch(min(names))):
            first = next(row for row, ends in self._edge_rows() if names.intersection(ends))
            if first.number == last.number != self.head[0].number:
                raise _unlike_the_others(last)

    # The first lines

    def _require_no_edge_skipped(self) -> None:
        vertices, row = self.builder.index, self.heading.header
        if row and not self.heading.is_sure and not vertices.keys().isdisjoint(row.fields[:2]):
            raise InputError(
                f"line {row.number} names a vertex, but has a word that is not a number above "
                "numbers: give --header if it is a header, or --no-header if it is an edge"
            )
        if row and self.request.header is None and not self.table.is_short:
            self._require_header_beyond_head(row)
        for row in self.heading.titles:
            names = row.fields if row.fields[1:] else re.split(r"[\s,;]+", row.fields[0])
            is_like_edge = len(names) == 2 or (names[1:] and names[1] in vertices)
            if names[0] in vertices and (is_like_edge or not names[1:]):
                raise InputError(
                    f"line {row.number} names a vertex, but is unlike the edges below it: "
                    "write it as they are written, or drop it"
                )

    def _require_header_beyond_head(self, header: Row) -> None:
        """The header was told from the first rows, and a later one may have a title as an end."""
        if titles := self.builder.index.keys() & header.fields[:2]:
            table = self.table
            late = next(row for row, ends in self._edge_rows() if titles.intersection(ends))
            heading = find_heading(
                [*table.head, late], table.caption, table.delimiter, self.request
            )
            if heading.header != header:
                doubt = f"this may be an edge, as line {late.number} shows"
                raise LineError.at(header.number, f"{doubt}: give --header or --no-header")

    def _require_first_edge(self, graph: Graph) -> None:
        """Once all is read, the first line must not pass for a header or for counts."""
        first, below = self.head[0], self.cells[1:]
        if len(first.fields) < 2 or not below:
            return
        doubt = f"line {first.number} is read as an edge; if it is a header, use --header"
        if not self.table.is_short:
            self._require_no_counts(self.builder.listed_edges - 1)
        if first.text in ("0,1", "0,1,2"):  # as pandas titles its columns
            self.request(doubt)
        elif _starts_with_lone_edge(graph) and not any(map(is_amount, first.fields[:2])):
            shapes = {_shape(name) for row in below for name in row[:2]}
            is_alike = all(_shape(name) in shapes for name in first.fields[:2])
            degrees = Counter(end for edge in graph.edges for end in edge)
            is_alone = sum(degrees[u] == degrees[v] == 1 for u, v in graph.edges) == 1
            # Cells between commas or tabs mostly have a header, so there less evidence will do.
            is_odd = is_alone and len(below) > (2 if self.table.delimiter == SPACES else 1)
            has_capitals = [any(name[:1].isupper() for name in row[:2]) for row in self.cells]
            is_odd = (is_odd and not is_alike) or (has_capitals[0] and not any(has_capitals[1:]))
            if first.fields[:2] == ["u", "v"] or (is_odd and not are_amounts(first.fields[2:])):
                raise LineError.at(first.number, f"this may be a header: {_HEADER_OR_NOT}")
            if len(below) > 1 or not is_alike:
                self.request(doubt)

    def _require_no_counts(self, size: int) -> None:
        """`size` is the number of edges below the first line."""
        first, below = self.head[0], self.cells[1:]
        if len(first.fields) > 1 and all(map(is_whole, first.fields)):
            is_unlike = len(below) > 1 and len(first.fields) not in map(len, below)
            is_narrow = len(first.fields) <= 3 or len(first.fields) == self.width
            if is_narrow and (is_unlike or self._are_counts(list(map(int, first.fields)), size)):
                raise LineError.at(first.number, f"this may be a line of counts: {_HEADER_OR_NOT}")

    def _are_counts(self, numbers: list[int], size: int) -> bool:
        """Of vertices and edges in either order, or of a matrix's rows, columns and entries."""
        if size < 2 or size not in numbers[:3]:
            return False
        sides = [set[str](), set[str]()]
        for _, ends in islice(self._edge_rows(), 1, None):
            for side, name in zip(sides, ends, strict=False):
                side.add(name)
        names = sides[0] | sides[1]
        if not all(map(is_whole, names)):
            return False
        tops = [max(map(int, side), default=0) for side in sides]
        order = max(tops) + ("0" in names)
        return (
            (numbers[1] == size and (numbers[0] >= order or numbers[0] == len(names)))
            or (numbers[:2] == [size, order] and order == len(names))
            or (numbers == [*tops, size] and size > 3)
        )

    def _say_what_was_read(self) -> None:
        for row in self.heading.titles:
            text = " ".join(row.fields)[:40]
            self.request(f"line {row.number} ({text!r}) is read as a title; --no-header undoes it")
        if self.lone:
            self.request(f"line {self.lone[0].number} has one name, which declares a vertex")
        if self.heading.header:
            number = self.heading.header.number
            self.request.findings.append(f"line {number} as the header (--no-header undoes it)")
        has_weights = self.request.weight is not None and self.weights in range(self.width)
        used = [*self.ends, self.weights or 0] if has_weights else list(self.ends)
        if self.titles or len(used) < self.width:
            titles = self.titles if len(self.titles) >= self.width else []
            names = (repr(titles[at][:40]) if at < len(titles) else str(at + 1) for at in used)
            self.request.findings.append(f"the columns {', '.join(names)}")


def _unlike_the_others(row: Row) -> InputError:
    return InputError(
        f"line {row.number} is unlike the others: drop it if it is no edge, or {_AS_IT_IS}"
    )


def _starts_with_lone_edge(graph: Graph) -> bool:
    """Whether the first two names are in no other edge."""
    return len(graph.edges) > 1 and graph.edges[0] == (0, 1) and graph.edges[1][0] > 1


def _shape(name: str) -> str:
    """The same for v1 and v27, and for any two single letters."""
    return re.sub(r"\d+|^.$", "?", name)


def _is_fractional(cell: str) -> bool:
    return is_amount(cell) and not real_number(cell).is_integer()


def _are_like_a_matrix(rows: Cells, width: int) -> bool:
    cells = [cell for row in rows[:60] for cell in row[:60]]
    if not are_amounts(cells):
        return False
    if width > 3 and any(len(row) > 3 and all(map(is_whole, row)) for row in rows[:60]):
        return True
    return (width > 3 or len(rows) > 3) and all(real_number(cell) in (0, 1) for cell in cells)


def _are_values(cells: list[str], others: list[str], spare_columns: list[list[str]]) -> bool:
    """Whether a column that shares no name with the other end's is rather weights or times."""
    if not (are_amounts(cells) or are_times(cells)):
        return False
    if any(map(_is_fractional, cells)):
        return True
    if not are_amounts(others):
        has_words = any(spare and not any(map(is_amount, spare)) for spare in spare_columns)
        has_numbers = any(not set(spare).isdisjoint(cells) for spare in spare_columns)
        is_tag = len(set(others)) == 1 and has_numbers  # as in `E 1 2`
        return has_words or is_tag or are_times(cells) or len(set(others)) == len(others)
    # Among numbers, only long ones stand out, and only beside a column that could replace them.
    return min(map(len, cells)) > 2 and any(
        not set(spare).isdisjoint(others) and all(map(str.__ne__, spare, others))
        for spare in spare_columns
    )


def _has_stray_marks(name: str, vertices: Container[object]) -> bool:
    if "://" in name:
        return False
    bare, count = name, 1
    for _ in range(8):
        if count:
            bare, count = _BRACKETED.subn("x", bare)
    are_numbers = " " in name and all(map(is_whole, name.split()))
    ends_sentence = name.endswith(".") and name[:-1] in vertices
    is_list = _lists_vertices(name, vertices, any)
    return bool(are_numbers or ends_sentence or is_list or _STRAY.search(bare))


def _lists_vertices(
    name: str, vertices: Container[object], quantifier: Callable[..., bool]
) -> bool:
    """As `b, c`, `[2, 3]` and `b:0.5` do."""
    parts = [part.strip(" '\"") for part in re.split(r"[,;|:]", name.strip("[](){}"))]
    is_list = len(parts) > 1 or name.startswith(("[", "{"))
    return is_list and bool(quantifier(part in vertices for part in parts))

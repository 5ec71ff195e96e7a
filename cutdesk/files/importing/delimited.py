"""Text to rows of cells: CSV and its kin, and the tables of a web page."""

import csv
import io
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import islice

from cutdesk.files.importing.columns import is_header
from cutdesk.files.importing.limits import MAX_COLUMNS
from cutdesk.files.importing.tables import Row, Table, bounded
from cutdesk.model.errors import InputError

# The comma is last, since it also turns up in names and as a decimal mark.
SEPARATORS = "\t;|,"

_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_LINES = 100


def _lines(text: str) -> io.StringIO:
    return io.StringIO(text, newline="")


def _strict_rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    for cells in reader:
        spanning = reader.line_num > line
        if spanning and any("\n" in c and c.count(separator) > len(cells) > 1 for c in cells):
            raise csv.Error("a quote left open has swallowed the next row")
        yield Row(line, [cell.strip() for cell in cells])
        line = reader.line_num + 1


def _rows_by_line(text: str, separator: str) -> Iterator[Row]:
    """For text whose quotes do not pair up: no cell then reaches past its line."""
    for number, line in enumerate(_lines(text), 1):
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error as error:
            raise InputError(f"line {number}: has a cell that is too long") from error
        if cells and cells[-1].endswith(("\n", "\r")):
            cells = line.split(separator)
        yield Row(number, [cell.strip() for cell in cells])


def _spaced_rows(text: str) -> Iterator[Row]:
    """Columns lined up with spaces, or else single words."""
    gap = " {2,}" if re.search(r"\S {2,}\S", text) else " "
    for number, line in enumerate(_lines(text), 1):
        joined = re.sub(r"(?<=\d) [x×] (?=\d)", "x", line.strip())
        yield Row(number, re.split(gap, joined))


def _separator(text: str) -> str | None:
    sample = "".join(islice((line for line in _lines(text) if line.strip()), _SAMPLE_LINES))
    tried = {mark: [row.cells for row in _rows_by_line(sample, mark)] for mark in SEPARATORS}
    for mark, rows in tried.items():
        if any(len(cells) > 1 and is_header(cells) for cells in rows):
            return mark
    for mark, rows in tried.items():
        if 2 * sum(len(cells) > 1 for cells in rows) > len(rows):
            return mark
    return next((mark for mark in SEPARATORS if mark in sample), None)


def delimited_table(name: str, text: str) -> Table:
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    if separator is None:
        return Table(name, bounded(_spaced_rows(text)), delimited=True)
    try:
        rows = bounded(_strict_rows(text, separator))
    except csv.Error:
        rows = bounded(_rows_by_line(text, separator))
    return Table(name, rows, delimited=True)


class _PageRows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            spanned = min(int(span), MAX_COLUMNS) - 1 if re.fullmatch("[0-9]{1,2}", span) else 0
            self._cell = []
            self.rows[-1] += [self._cell, *[[]] * spanned]

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)


def page_table(name: str, text: str) -> Table:
    page = _PageRows()
    try:
        page.feed(text)
    except (AssertionError, ValueError) as error:
        raise InputError(f"line {page.getpos()[0]}: is not valid HTML") from error
    rows = (
        Row(number, [" ".join("".join(parts).split()) for parts in cells])
        for number, cells in enumerate(page.rows, 1)
    )
    return Table(name, bounded(rows, "row"), "row")

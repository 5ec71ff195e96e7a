"""A table split at its headers into runs of rows that share their columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cutdesk.files.importing import columns
from cutdesk.files.importing.columns import Columns, heading
from cutdesk.files.importing.limits import MAX_TABLES
from cutdesk.files.importing.tables import Kind, Row, Table
from cutdesk.files.importing.vocabulary import SHEET_TITLES, STOCK_TITLES, key
from cutdesk.model.errors import InputError
from cutdesk.model.sizes import WrittenUnit

_UNIT_IN_TITLE = re.compile(r"\b(?:in|en|em|units?:?) +([^\W\d]+)|[(\[]([^\W\d]+)[)\]]", re.I)


@dataclass
class Section:
    """`above` holds the titles before the header. `why_not` explains a kind of nothing."""

    table: Table
    above: list[Row]
    header: Row | None
    rows: list[Row] = field(default_factory=list)
    columns: Columns = field(default_factory=lambda: Columns([]))
    kind: Kind = "pieces"
    why_not: str = "its table is left out"

    @property
    def headings(self) -> Sequence[str]:
        return self.header.cells if self.header else ()

    @property
    def place(self) -> str:
        first = self.header if self.header and self.header.line else self.rows[0]
        return f"{self.table.place} {first.line}"

    def unit_of(self, column: int) -> WrittenUnit | None:
        """The unit that the header, or a row of units under it, states."""
        stated = heading(self.header.cell(column)).unit if self.header else None
        return stated or columns.unit_word(self.rows[0].cell(column))

    @property
    def titled_unit(self) -> WrittenUnit | None:
        titles = (" ".join(row.cells) for row in self.above[: columns.SAMPLE_ROWS])
        words = (a or b for title in titles for a, b in _UNIT_IN_TITLE.findall(title))
        return next(filter(None, map(columns.unit_word, words)), None)


def _title_of(row: Row) -> str:
    filled = [cell for cell in row.cells if cell]
    return filled[0] if len(filled) == 1 else ""


def _under_stock_title(above: Sequence[Row]) -> bool:
    return bool(above) and key(_title_of(above[-1])) in STOCK_TITLES | SHEET_TITLES


def _split(table: Table) -> Iterator[Section]:
    """The first section has no header, and holds whatever comes before one."""
    section = Section(table, [], None)
    for row in table.rows:
        found = columns.meanings(row.cells)
        another_list = section.header and len(found) > 2 and "quantity" in found
        if not columns.names_sizes(found) and not another_list:
            section.rows.append(row)
            continue
        above: list[Row] = []
        if section.header is None:
            above, section.rows = section.rows, []
        elif section.rows and _title_of(section.rows[-1]):
            above = [section.rows.pop()]
        repeated = section.header and section.header.cells == row.cells
        if repeated and not _under_stock_title(above) and not _under_stock_title(section.above):
            section.rows += [*above, row]
            continue
        yield section
        section = Section(table, above, row)
    yield section


def _without_known_header(section: Section) -> None:
    """Find where the figures start. The row before them may be a header in unknown words."""
    rows = section.rows
    first_rows = enumerate(rows[: columns.SAMPLE_ROWS])
    start = next((number for number, row in first_rows if columns.holds_sizes(row)), None)
    if start is None:
        section.kind, section.why_not = "nothing", "no row of its table has a length and a width"
        return
    section.above, section.rows = rows[:start], rows[start:]
    section.columns = columns.from_cells(section.rows)
    if start and sum(map(bool, rows[start - 1].cells)) >= sum(map(bool, rows[start].cells)):
        section.header = section.above.pop()
        shown = ", ".join(filter(None, section.headings))[:120]
        doubt = f"the header “{shown}” does not name a length and a width in words that are known"
        section.columns = Columns(section.columns.roles, doubt)


def _named_as_stock(section: Section, among_others: bool) -> bool:
    """Whether a title, the worksheet's name or the last word of the file's name says so."""
    name = section.table.name
    titles = {key(name), key(re.split(r"[\W_]+", name)[-1])}
    if section.above:
        titles.add(key(_title_of(section.above[-1])))
    roles = section.columns.roles
    # opcut calls its stock panels. Other programs call their pieces so.
    opcut = sorted(map(key, section.headings)) == ["height", "name", "quantity", "width"]
    sheets = titles & SHEET_TITLES and (among_others or opcut)
    return bool(titles & STOCK_TITLES or sheets or any(r.startswith("trim") for r in roles))


def _classify(sections: list[Section]) -> None:
    listed = [s for s in sections if s.kind != "nothing"]
    headed = [s for s in listed if s.header and columns.is_header(s.headings)]
    for section in listed:
        if section.table.kind:
            section.kind = section.table.kind
        elif headed and not any(section is other for other in headed):
            section.kind, section.why_not = "nothing", "its table names no length and width"
        elif sum(heading(text).meaning == "position" for text in section.headings) > 1:
            section.kind, section.why_not = "nothing", "its table lists positions on a sheet"
    listed = [s for s in listed if s.kind != "nothing" and not s.table.kind]
    pieces_elsewhere = any(not _named_as_stock(section, True) for section in listed)
    for section in listed:
        if _named_as_stock(section, pieces_elsewhere):
            section.kind = "stock"


def sections_of(tables: Sequence[Table]) -> list[Section]:
    sections = []
    for table in tables:
        for section in _split(table):
            if not section.rows:
                continue
            if section.header:
                section.columns = columns.from_header(section.headings, section.rows)
            else:
                _without_known_header(section)
            sections.append(section)
            if len(sections) > MAX_TABLES:
                raise InputError(f"{section.place}: there are more than {MAX_TABLES} tables")
    _classify(sections)
    return sections

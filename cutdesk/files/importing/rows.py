"""One row of a list as a piece or as stock. This is the only reader of values, for every format."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from cutdesk.files.importing import vocabulary as words
from cutdesk.files.importing.bands import EDGES, read_bands, reconciled
from cutdesk.files.importing.cells import Cells
from cutdesk.files.importing.columns import TIMES, heading, is_header, is_spread
from cutdesk.files.importing.sections import Section
from cutdesk.files.importing.spelling import Spelling
from cutdesk.files.importing.tables import Choices, Row
from cutdesk.files.importing.vocabulary import key
from cutdesk.model.errors import InputError
from cutdesk.model.job import SIDES, Band, Piece, Side, Stock, Trim
from cutdesk.model.numbers import ZERO, format_size
from cutdesk.model.sizes import stated_unit
from cutdesk.model.validation import piece_findings, stock_findings

_UNSPLIT = re.compile(r"[,;|\t] ?\d[\d.,]{0,12} ?[,;|\t] ?\d")


class Skip(Exception):
    """The row is no piece, or is switched off. The message is the reason."""


class Item(NamedTuple):
    """A row as read. Its id is the one that the list gives, which may be missing or repeated."""

    row: Piece | Stock
    thickness: str


class RowReader:
    """Reads the rows of one section. `notes` gathers what the user should know about them."""

    def __init__(self, section: Section, spelling: Spelling, choices: Choices) -> None:
        self._cells = cells = Cells(section, spelling)
        self.notes = cells.notes
        self._section, self._spelling, self._choices = section, spelling, choices
        roles, at = section.columns.roles, cells.at
        self._allowances = [column for column, role in enumerate(roles) if role == "allowance"]
        self._spread = "length" in at and is_spread(section.rows, at["length"])
        # FreeCAD's reports label neither side, and give the smaller first.
        self._unlabelled = self._spread and heading(cells.heading("length")).meaning == "size"
        types = {key(row.cell(at["type"])) for row in section.rows if "type" in at}
        self._stock_types = words.STOCK_TYPES | ({"sheet"} if types & words.PIECE_TYPES else set())

    def read(self, row: Row) -> Item:
        """Raises Skip for a row that is no piece, and InputError for one that is broken."""
        self._cells.row = row
        self._require_wanted()
        self._require_aligned()
        self._cells.flag("enabled")
        is_stock = (
            self._section.kind == "stock" or key(self._cells.text("type")) in self._stock_types
        )
        item = self._stock() if is_stock else reconciled(self._piece(), self._cells)
        named = replace(item, id=item.id or "-")
        findings = piece_findings(named) if isinstance(named, Piece) else stock_findings(named)
        for name, fault in findings:
            if fault:
                raise InputError(f"{'quantity' if name == 'demand' else name}: {fault}")
        return Item(item, self._thickness())

    def _require_wanted(self) -> None:
        cells = self._cells
        texts, kind = cells.row.cells, cells.text("type")
        if key(kind) in words.NOT_SHEET_GOODS:
            raise Skip(f"“{kind}” is not cut from sheets")
        if cells.flag("enabled", lenient=True) is False:
            raise Skip("it is switched off")
        sides = [cells.text(r) or cells.text(f"finished-{r}") for r in ("length", "width")]
        sides = TIMES.split(cells.text("size")) if "size" in cells.at else sides
        figures = sum(any(map(str.isdigit, side)) for side in sides)
        first = next(filter(None, texts))
        if key(first) in words.TOTALS or (figures < 2 and key(first.split()[0]) in words.TOTALS):
            raise Skip("it is a total")
        if self._spread and not cells.row.cell(cells.at["length"] + 1):
            raise Skip("it is a summary")
        counted = any(sides) and cells.text("quantity")[:1].isdigit()
        alone = sum(map(bool, texts)) == 1
        if alone and _UNSPLIT.search(first):
            raise InputError("its cells are not separated like those of the other rows")
        if (alone and not first[0].isdigit()) or not (figures or counted):
            raise Skip("it repeats the header" if is_header(texts) else "it has no sizes")

    def _require_aligned(self) -> None:
        texts = self._cells.row.cells
        expected = max(len(self._section.headings), len(self._section.columns.roles))
        if self._section.table.delimited and self._section.header and any(texts[expected:]):
            raise InputError(
                f"has {len(texts)} cells under {expected} headers; "
                "put quotes round a cell that holds the separator"
            )

    def _sides(self, bands: tuple[Band, ...] = ()) -> tuple[Decimal, Decimal]:
        cells = self._cells
        if "size" in cells.at:
            parts = [part.strip() for part in TIMES.split(cells.text("size"))]
            if len(parts) not in (2, 3):
                shown = cells.text("size")[:40]
                raise InputError(f"{cells.heading('size')}: “{shown}” is not like 600 x 400")
            unit = stated_unit(parts[-1]) or ""
            length, width = (part if stated_unit(part) else f"{part} {unit}" for part in parts[:2])
            return cells.size("size", length), cells.size("size", width)
        sides = self._side("length", bands, EDGES["W"]), self._side("width", bands, EDGES["L"])
        return (max(sides), min(sides)) if self._unlabelled else sides

    def _side(self, role: str, bands: tuple[Band, ...], ends: tuple[Side, Side]) -> Decimal:
        cells = self._cells
        if cells.text(role) or not cells.text(f"finished-{role}"):
            return cells.size(role)
        cells.note("Where there is only a finished size, it was taken less any known edge bands.")
        return cells.size(f"finished-{role}") - sum(b.thickness for b in bands if b.side in ends)

    def _thickness(self) -> str:
        """In one spelling for each thickness, since it tells materials apart."""
        cells = self._cells
        text = cells.text("thickness") or "".join(TIMES.split(cells.text("size"))[2:]).strip()
        if not text:
            return ""
        try:
            size = cells.size("thickness", text)
        except InputError:
            return text[:40]
        return f"{format_size(size, self._spelling.unit)} {self._spelling.unit}"

    def _rotate(self) -> bool:
        cells = self._cells
        for role, allows in (("grain", False), ("rotate", True)):
            text, flag = cells.text(role), cells.flag(role, lenient=True)
            if flag is not None and flag != allows:
                return False
            deferring = role == "rotate" and key(text) in words.AS_THE_MATERIAL
            if flag is None and key(text) and not deferring:
                if role == "rotate" or key(text) not in words.ALONG_THE_LENGTH:
                    cells.note(
                        f"Codes under “{cells.heading(role)}” other than yes and no were read as: "
                        "do not rotate, and lay the length along the sheet’s length."
                    )
                return False
        if cells.flag("rotate", lenient=True) or cells.flag("grain", lenient=True) is False:
            return True
        if not self._choices.rotate:
            cells.note("Pieces follow the grain where the list does not let them rotate.")
        return self._choices.rotate

    def _name(self) -> str:
        return self._cells.text("name" if "name" in self._cells.at else "id")

    def _piece(self) -> Piece:
        cells = self._cells
        bands = tuple(read_bands(cells))
        length, width = self._sides(bands)
        demand = cells.count("quantity") if "quantity" in cells.at else 1
        if "quantity" not in cells.at:
            cells.note("There is no quantity column, so each row is one piece.")
        elif not cells.text("quantity"):
            raise InputError(f"{cells.heading('quantity')}: is empty")
        if any(key(cells.row.cell(c)) not in {"", "0mm", *words.NO} for c in self._allowances):
            cells.note("Allowances for edging or expansion were not applied: sizes are as written.")
        return Piece(
            id=cells.text("id"),
            length=length,
            width=width,
            demand=demand,
            minimum=cells.count("minimum") or 0,
            value=cells.amount("value"),
            rotate=self._rotate(),
            material=cells.text("material"),
            name=self._name(),
            bands=bands,
        )

    def _stock(self) -> Stock:
        cells = self._cells
        length, width = self._sides()
        roles = [f"trim-{side}" if cells.text(f"trim-{side}") else "trim" for side in SIDES]
        left, right, bottom, top = (cells.size(r) if cells.text(r) else ZERO for r in roles)
        offcut = bool(cells.flag("offcut")) or key(cells.text("type")) == "offcut"
        cost = cells.amount("cost")
        return Stock(
            id=cells.text("id"),
            length=length,
            width=width,
            quantity=None if cells.text("quantity") == "-1" else cells.count("quantity"),
            cost=ZERO if offcut and cost is None else cost,
            trim=Trim(left, right, bottom, top),
            material=cells.text("material"),
            name=self._name(),
            offcut=offcut,
        )

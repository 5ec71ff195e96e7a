"""One row of a list as a piece or as stock. This is the only reader of values, for every format."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, TypeVar

from cutdesk.files.importing import vocabulary as words
from cutdesk.files.importing.columns import TIMES, count_text, heading, is_header, is_spread
from cutdesk.files.importing.sections import Section
from cutdesk.files.importing.spelling import ColumnUnits, Spelling
from cutdesk.files.importing.tables import Choices, Number, Row
from cutdesk.files.importing.vocabulary import key
from cutdesk.model.errors import InputError
from cutdesk.model.job import SIDES, Band, Piece, Side, Stock, Trim
from cutdesk.model.numbers import ZERO, format_size
from cutdesk.model.sizes import AmbiguousNumberError, Mark, parse_number, read_size, stated_unit
from cutdesk.model.validation import piece_findings, stock_findings

T = TypeVar("T")

_BAND_SIZE = re.compile(r"(.*)\((\d[^()x×]*)(?:[x×][^()]*)?\)")
_BAND_COUNTS = re.compile(r"(?:[012] ?[LW][-+, ]*){1,2}", re.IGNORECASE)
_EDGES: dict[str, tuple[Side, Side]] = {"L": ("bottom", "top"), "W": ("left", "right")}
_UNLIMITED = ("unlimited", "∞")


class Skip(Exception):
    """The row is no piece, or is switched off. The message is the reason."""


class Item(NamedTuple):
    """A row as read. Its id is the one that the list gives, which may be missing or repeated."""

    row: Piece | Stock
    thickness: str


def _plain_text(cell: str) -> str:
    """Undo what keeps a spreadsheet from taking text for a formula or a number."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


class RowReader:
    """Reads the rows of one section. `notes` gathers what the user should know about them."""

    def __init__(self, section: Section, spelling: Spelling, choices: Choices) -> None:
        self.notes: dict[str, None] = {}
        self._section, self._spelling, self._choices = section, spelling, choices
        roles = section.columns.roles
        self._at = {role: column for column, role in enumerate(roles) if role}
        self._allowances = [column for column, role in enumerate(roles) if role == "allowance"]
        self._units = ColumnUnits(section)
        self._spread = "length" in self._at and is_spread(section.rows, self._at["length"])
        self._unlabelled = self._spread and heading(self._heading("length")).meaning == "size"
        types = {key(row.cell(self._at["type"])) for row in section.rows if "type" in self._at}
        self._stock_types = words.STOCK_TYPES | ({"sheet"} if types & words.PIECE_TYPES else set())
        self._row = Row(0, ())

    def read(self, row: Row) -> Item:
        """Raises Skip for a row that is no piece, and InputError for one that is broken."""
        self._row = row
        self._require_wanted()
        is_stock = self._section.kind == "stock" or key(self._text("type")) in self._stock_types
        item = self._stock() if is_stock else self._piece()
        named = replace(item, id=item.id or "-")
        findings = piece_findings(named) if isinstance(named, Piece) else stock_findings(named)
        for name, fault in findings:
            if fault:
                raise InputError(f"{'quantity' if name == 'demand' else name}: {fault}")
        return Item(item, self._thickness())

    def _heading(self, role: str) -> str:
        header = self._section.header
        return (header.cell(self._at[role]) if header and role in self._at else "") or role

    def _text(self, role: str) -> str:
        return _plain_text(self._row.cell(self._at[role])) if role in self._at else ""

    def _note(self, text: str) -> None:
        self.notes[text] = None

    def _require_wanted(self) -> None:
        cells, kind = self._row.cells, self._text("type")
        if key(kind) in words.NOT_SHEET_GOODS:
            raise Skip(f"“{kind}” is not cut from sheets")
        if self._flag("enabled", lenient=True) is False:
            raise Skip("it is switched off")
        sides = [self._text(r) or self._text(f"finished-{r}") for r in ("length", "width")]
        sides = TIMES.split(self._text("size")) if "size" in self._at else sides
        figures = sum(any(map(str.isdigit, side)) for side in sides)
        first = next(filter(None, cells))
        if key(first) in words.TOTALS or (figures < 2 and key(first.split()[0]) in words.TOTALS):
            raise Skip("it is a total")
        if self._spread and not self._row.cell(self._at["length"] + 1):
            raise Skip("it is a summary")
        counted = any(sides) and self._text("quantity")[:1].isdigit()
        remark = sum(map(bool, cells)) == 1 and not first[0].isdigit()
        if remark or not (figures or counted):
            raise Skip("it repeats the header" if is_header(cells) else "it has no sizes")
        expected = max(len(self._section.headings), len(self._section.columns.roles))
        if self._section.table.delimited and self._section.header and any(cells[expected:]):
            raise InputError(
                f"has {len(cells)} cells under {expected} headers; "
                "put quotes round a cell that holds the separator"
            )
        self._flag("enabled")

    def _parsed(self, role: str, text: str, parse: Callable[[str, Mark | None], T]) -> T:
        try:
            return parse(text, "." if isinstance(text, Number) else self._spelling.mark)
        except InputError as error:
            raise type(error)(f"{self._heading(role)}: {error}") from None

    def _size(self, role: str, text: str | None = None) -> Decimal:
        unit = self._spelling.unit
        assumed = self._units.of(role, self._row) or self._spelling.assumed
        return self._parsed(
            role,
            self._text(role) if text is None else text,
            lambda text, mark: read_size(text, assumed, unit, mark),
        )

    def _count(self, role: str) -> int | None:
        text = self._text(role)
        if not text or text.lower() in _UNLIMITED:
            return None
        if re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", text) and not self._spelling.mark:
            text = text if isinstance(text, Number) else re.sub("[.,]", "", text)
        number = self._parsed(role, count_text(text), parse_number)
        if number != number.to_integral_value():
            raise InputError(f"{self._heading(role)}: “{text}” is not a whole number")
        return int(number)

    def _amount(self, role: str) -> Decimal | None:
        text = self._text(role)
        if not isinstance(text, Number):
            text = re.sub(r"R\$|[$€£¥]|\b(EUR|USD|GBP|CHF)\b", "", text).strip()
        return self._parsed(role, text, parse_number) if text else None

    def _flag(self, role: str, lenient: bool = False) -> bool | None:
        text = self._text(role)
        if key(text) in words.YES or text in ("✓", "✔"):
            return True
        if key(text) in words.NO:
            return False
        if key(text) and not lenient:
            raise InputError(f"{self._heading(role)}: “{text[:40]}” is neither yes nor no")
        return None

    def _sides(self, bands: tuple[Band, ...] = ()) -> tuple[Decimal, Decimal]:
        if "size" in self._at:
            parts = [part.strip() for part in TIMES.split(self._text("size"))]
            if len(parts) not in (2, 3):
                shown = self._text("size")[:40]
                raise InputError(f"{self._heading('size')}: “{shown}” is not like 600 x 400")
            unit = stated_unit(parts[-1]) or ""
            length, width = (part if stated_unit(part) else f"{part} {unit}" for part in parts[:2])
            return self._size("size", length), self._size("size", width)
        sides = self._side("length", bands, _EDGES["W"]), self._side("width", bands, _EDGES["L"])
        return (max(sides), min(sides)) if self._unlabelled else sides

    def _side(self, role: str, bands: tuple[Band, ...], ends: tuple[Side, Side]) -> Decimal:
        if self._text(role) or not self._text(f"finished-{role}"):
            return self._size(role)
        self._note("Where there is only a finished size, it was taken less any known edge bands.")
        return self._size(f"finished-{role}") - sum(b.thickness for b in bands if b.side in ends)

    def _thickness(self) -> str:
        """In one spelling for each thickness, since it tells materials apart."""
        text = self._text("thickness") or "".join(TIMES.split(self._text("size"))[2:]).strip()
        if not text:
            return ""
        try:
            size = self._size("thickness", text)
        except InputError:
            return text[:40]
        return f"{format_size(size, self._spelling.unit)} {self._spelling.unit}"

    def _rotate(self) -> bool:
        for role, allows in (("grain", False), ("rotate", True)):
            text, flag = self._text(role), self._flag(role, lenient=True)
            if flag is not None and flag != allows:
                return False
            deferring = role == "rotate" and key(text) in words.AS_THE_MATERIAL
            if flag is None and key(text) and not deferring:
                if role == "rotate" or key(text) not in words.ALONG_THE_LENGTH:
                    self._note(
                        f"Codes under “{self._heading(role)}” other than yes and no were read as: "
                        "do not rotate, and lay the length along the sheet’s length."
                    )
                return False
        if self._flag("rotate", lenient=True) or self._flag("grain", lenient=True) is False:
            return True
        if not self._choices.rotate:
            self._note("Pieces follow the grain where the list does not let them rotate.")
        return self._choices.rotate

    def _band(self, side: Side, text: str) -> Band:
        if key(text) in words.YES:
            return Band(side)
        sized = _BAND_SIZE.fullmatch(text) if len(text) < 200 else None
        try:
            if sized:
                return Band(side, sized[1].strip(), self._size("length", sized[2].strip()))
        except AmbiguousNumberError:
            raise
        except InputError:
            pass
        return Band(side, text)

    def _bands(self) -> Iterator[Band]:
        cells = {side: self._text(f"band-{side}") for side in SIDES}
        banded = {side: text for side, text in cells.items() if key(text) not in {"", *words.NO}}
        yield from (self._band(side, text) for side, text in banded.items())
        summary = "" if banded else self._text("bands")
        if _BAND_COUNTS.fullmatch(summary):
            counts = {edge: int(n) for n, edge in re.findall(r"(\d) ?([LW])", summary.upper())}
            yield from (Band(side) for edge, n in counts.items() for side in _EDGES[edge][:n])
        elif any(key(code) not in {"", *words.NO} for code in summary.split(",")):
            self._note(f"Codes under “{self._heading('bands')}” unlike 1W-2L were left out.")

    def _finished_as_cut(self) -> bool:
        """Whether the list itself says that nothing was deducted for bands."""
        return all(
            self._text(side) == self._text(f"finished-{side}") for side in ("length", "width")
        )

    def _name(self) -> str:
        return self._text("name" if "name" in self._at else "id")

    def _piece(self) -> Piece:
        bands = tuple(self._bands())
        length, width = self._sides(bands)
        demand = self._count("quantity") if "quantity" in self._at else 1
        if "quantity" not in self._at:
            self._note("There is no quantity column, so each row is one piece.")
        elif not self._text("quantity"):
            raise InputError(f"{self._heading('quantity')}: is empty")
        if any(key(self._row.cell(c)) not in {"", "0mm", *words.NO} for c in self._allowances):
            self._note("Allowances for edging or expansion were not applied: sizes are as written.")
        if self._text("length") and self._finished_as_cut():
            bands = tuple(replace(band, thickness=ZERO) for band in bands)
        return Piece(
            id=self._text("id"),
            length=length,
            width=width,
            demand=demand,
            minimum=self._count("minimum") or 0,
            value=self._amount("value"),
            rotate=self._rotate(),
            material=self._text("material"),
            name=self._name(),
            bands=bands,
        )

    def _stock(self) -> Stock:
        length, width = self._sides()
        roles = [f"trim-{side}" if self._text(f"trim-{side}") else "trim" for side in SIDES]
        left, right, bottom, top = (self._size(r) if self._text(r) else ZERO for r in roles)
        return Stock(
            id=self._text("id"),
            length=length,
            width=width,
            quantity=None if self._text("quantity") == "-1" else self._count("quantity"),
            cost=self._amount("cost"),
            trim=Trim(left, right, bottom, top),
            material=self._text("material"),
            name=self._name(),
            offcut=bool(self._flag("offcut")) or key(self._text("type")) == "offcut",
        )

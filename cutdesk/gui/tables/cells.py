"""How a field of a row reads in a cell, and what typed text does to it.

A `write` raises InputError for text that it cannot read. Whether the value is allowed is for
`model.validation` to say.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from cutdesk.model.errors import InputError
from cutdesk.model.job import SIDES, Band, Piece, Side, Stock
from cutdesk.model.numbers import ZERO, Unit, format_size, plain
from cutdesk.model.sizes import parse_number, parse_size

# A Piece or a Stock, or the Rules of the machine panel.
Row = Any

NEEDED = "needed"
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0", "")


@dataclass(frozen=True)
class Column:
    """`blank` is what an empty cell stands for. `width` is the least, in digits.

    A column with no `write` is read-only.
    """

    title: str
    tip: str
    width: int
    read: Callable[[Row, Unit], str]
    key: Callable[[Row], Any]
    write: Callable[[Row, str, Unit], Row] | None = None
    blank: str = ""
    numeric: bool = True
    tick: bool = False


def _natural(text: str) -> str:
    """A sort key that puts “Door 9” before “Door 10”."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text.casefold())


def text_column(title: str, tip: str, width: int, field: str, shown: str = "") -> Column:
    def read(row: Row, _: Unit = "mm") -> str:
        return str(getattr(row, shown or field))

    def write(row: Row, text: str, _: Unit) -> Row:
        return replace(row, **{field: text})

    return Column(title, tip, width, read, lambda row: _natural(read(row)), write, numeric=False)


def _number_column(
    column: tuple[str, str, int],
    field: str,
    blank: str,
    show: Callable[[Any, Unit], str],
    parse: Callable[[str, Unit], Any],
) -> Column:
    def read(row: Row, unit: Unit) -> str:
        value = getattr(row, field)
        return "" if value is None else show(value, unit)

    def key(row: Row) -> Any:
        value = getattr(row, field)
        return Decimal("Infinity") if value is None else value

    def write(row: Row, text: str, unit: Unit) -> Row:
        if not text and blank == NEEDED:
            raise InputError("cannot be empty")
        if not text:
            return replace(row, **{field: type(row).__dataclass_fields__[field].default})
        return replace(row, **{field: parse(text, unit)})

    return Column(*column, read, key, write, blank)


def _parse_count(text: str, _: Unit) -> int:
    number = parse_number(text)
    if number != number.to_integral_value():
        raise InputError(f"must be a whole number, not {plain(number)}")
    return int(number)


def size_column(title: str, tip: str, field: str, blank: str = NEEDED) -> Column:
    def show(size: Decimal, unit: Unit) -> str:
        # A new row's sizes are zero until they are typed.
        return format_size(size, unit) if size or blank != NEEDED else ""

    return _number_column((title, tip, 6), field, blank, show, parse_size)


def count_column(title: str, tip: str, field: str, blank: str) -> Column:
    return _number_column((title, tip, 3), field, blank, lambda n, _: str(n), _parse_count)


def amount_column(title: str, tip: str, field: str, blank: str) -> Column:
    return _number_column(
        (title, tip, 4), field, blank, lambda n, _: plain(n), lambda text, _: parse_number(text)
    )


def is_yes(text: str) -> bool:
    if text.lower() not in _YES + _NO:
        raise InputError("must be yes or no")
    return text.lower() in _YES


def tick_column(title: str, tip: str, field: str, ticked: bool = True) -> Column:
    """The box is ticked where the field equals `ticked`."""

    def key(row: Row) -> bool:
        return bool(getattr(row, field) == ticked)

    def write(row: Row, text: str, _: Unit) -> Row:
        return replace(row, **{field: is_yes(text) == ticked})

    return Column(title, tip, 6, lambda row, _: "yes" if key(row) else "no", key, write, tick=True)


def trim_column(title: str, tip: str, sides: tuple[Side, ...]) -> Column:
    """One size for all of `sides`, or one for each, parted by semicolons."""

    def key(stock: Stock) -> list[Decimal]:
        return [getattr(stock.trim, side) for side in sides]

    def read(stock: Stock, unit: Unit) -> str:
        sizes = [format_size(size, unit) for size in key(stock)]
        return sizes[0] if len(set(sizes)) == 1 else "; ".join(sizes)

    def write(stock: Stock, text: str, unit: Unit) -> Stock:
        sizes = [parse_size(part.strip() or "0", unit) for part in text.split(";")]
        if len(sizes) not in (1, len(sides)):
            raise InputError(f"must be one size, or one for each of {'; '.join(sides)}")
        trims: dict[str, Any] = dict(zip(sides, sizes * len(sides), strict=False))
        return replace(stock, trim=replace(stock.trim, **trims))

    return Column(title, tip, 4, read, key, write)


def band_on(piece: Piece, side: Side) -> Band | None:
    return next((band for band in piece.bands if band.side == side), None)


def with_band(piece: Piece, side: Side, band: Band | None) -> Piece:
    if band and (old := band_on(piece, side)):
        band = replace(band, extra=old.extra)
    bands = (band if edge == side else band_on(piece, edge) for edge in SIDES)
    return replace(piece, bands=tuple(filter(None, bands)))


def _parse_band(side: Side, text: str, unit: Unit) -> Band:
    if named := re.fullmatch(r"(.*?)\s*\(([^()]*)\)", text):
        with suppress(InputError):
            return Band(side, named[1], parse_size(named[2], unit))
    if re.match(r"[-+\d.,]", text):
        return Band(side, "", parse_size(text, unit))
    return Band(side, text)


def band_column(title: str, tip: str, side: Side) -> Column:
    """Reads “White ABS (1)”; a name alone or a thickness alone will do."""

    def read(piece: Piece, unit: Unit = "mm") -> str:
        if not (band := band_on(piece, side)):
            return ""
        thickness = format_size(band.thickness, unit)
        return f"{band.name} ({thickness})" if band.name else thickness

    def write(piece: Piece, text: str, unit: Unit) -> Piece:
        return with_band(piece, side, _parse_band(side, text, unit) if text else None)

    return Column(title, tip, 10, read, read, write, numeric=False)


def with_finished_size(piece: Piece, length: Decimal, width: Decimal) -> Piece:
    """The piece cut so that, with its bands on, it has this size."""
    now = piece.finished_size
    length, width = piece.length + length - now[0], piece.width + width - now[1]
    if min(length, width) < ZERO:
        raise InputError("is less than the thickness of the bands")
    return replace(piece, length=length, width=width)


def finished_column(title: str, tip: str, axis: int) -> Column:
    def key(piece: Piece) -> Decimal:
        return piece.finished_size[axis]

    def write(piece: Piece, text: str, unit: Unit) -> Piece:
        sizes = list(piece.finished_size)
        sizes[axis] = parse_size(text, unit) if text else sizes[axis]
        return with_finished_size(piece, *sizes)

    return Column(
        title, tip, 7, lambda p, unit: format_size(key(p), unit) if key(p) else "", key, write
    )

"""Edge bands as lists write them: `ABS (1 mm x 22 mm)` for one edge, or `1W-2L` for all."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from cutdesk.files.importing.cells import Cells
from cutdesk.files.importing.vocabulary import NO, YES, key
from cutdesk.model.errors import InputError
from cutdesk.model.job import SIDES, Band, Piece, Side
from cutdesk.model.numbers import ZERO

# The edges that run along the length, and those that run along the width.
EDGES: dict[str, tuple[Side, Side]] = {"L": ("bottom", "top"), "W": ("left", "right")}

_SIZE_IN_BRACKETS = re.compile(r"(.{,200})\((\d[^()x×]*)(?:[x×][^()]*)?\)")
_SIZE_AT_END = re.compile(r"(.{,200}?) ?((?:\d+/)?[\d.]{1,30} (?:mm|cm|m|in))")
_COUNTS = re.compile(r"(?:[012] ?[LW][-+, ]*){1,2}", re.IGNORECASE)


def _is_none(text: str) -> bool:
    return not key(text) or key(text) in NO


def _sized(band: Band, spelling: re.Pattern[str], cells: Cells) -> Band:
    if match := spelling.fullmatch(band.name):
        with suppress(InputError):
            return Band(band.side, match[1].strip(), cells.size("length", match[2].strip()))
    return band


def read_bands(cells: Cells) -> Iterator[Band]:
    texts = {side: text for side in SIDES if (text := cells.text(f"band-{side}"))}
    for side, text in texts.items():
        if key(text) in YES or text == "band":
            yield Band(side)
        elif not _is_none(text):
            yield _sized(Band(side, text), _SIZE_IN_BRACKETS, cells)
    summary = "" if texts else cells.text("bands")
    if _COUNTS.fullmatch(summary):
        counts = {edge: int(n) for n, edge in re.findall(r"(\d) ?([LW])", summary.upper())}
        yield from (Band(side) for edge, n in counts.items() for side in EDGES[edge][:n])
    elif summary and not all(map(_is_none, summary.split(","))):
        cells.note(f"Codes under “{cells.heading('bands')}” that are unlike 1W-2L were left out.")


def reconciled(piece: Piece, cells: Cells) -> Piece:
    """A list with both the cut and the finished size shows what was deducted for the bands.

    Only then is the size in `ABS 2 mm` trusted to be the band's thickness, and not its width.
    """
    if not piece.bands:
        return piece
    try:
        finished = cells.size("finished-length"), cells.size("finished-width")
    except InputError:
        return piece
    if finished == piece.size(False):
        return replace(piece, bands=tuple(replace(band, thickness=ZERO) for band in piece.bands))
    sized = replace(piece, bands=tuple(_sized(b, _SIZE_AT_END, cells) for b in piece.bands))
    return sized if sized.finished_size == finished else piece

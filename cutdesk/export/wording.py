"""How every export names pieces and writes their sizes and bands."""

import re
from string import ascii_uppercase

from cutdesk.model.job import SIDES, Band, Job, Piece, Side

# I and O would be read as cut numbers.
_LETTERS = ascii_uppercase.replace("I", "").replace("O", "")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_TURNED: dict[Side, Side] = {"bottom": "right", "right": "top", "top": "left", "left": "bottom"}


def one_line(text: str) -> str:
    """Users' text without line breaks and control characters, which no format here can hold."""
    return _UNPRINTABLE.sub(" ", text)


def _letters(index: int) -> str:
    higher, last = divmod(index, len(_LETTERS))
    return (_letters(higher - 1) if higher else "") + _LETTERS[last]


def piece_keys(job: Job) -> dict[str, str]:
    """A, B, C… for each piece's id: short enough for the smallest piece of a drawing."""
    return {piece.id: _letters(index) for index, piece in enumerate(job.pieces)}


def bands_in_order(piece: Piece) -> list[Band]:
    return sorted(piece.bands, key=lambda band: SIDES.index(band.side))


def banded_sides(piece: Piece, rotated: bool) -> list[Side]:
    """The banded sides as the piece lies. Rotating is a quarter turn anticlockwise."""
    return [_TURNED[band.side] if rotated else band.side for band in piece.bands]

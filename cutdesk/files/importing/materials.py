"""Which rows of a list are of the same material."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from cutdesk.files.importing.rows import Item
from cutdesk.files.importing.vocabulary import key
from cutdesk.model.job import Job, Piece, Stock


def in_one_spelling(items: Sequence[Item], notes: list[str]) -> list[Item]:
    """Names that differ only in letter case, spacing or a full stop take the commonest spelling."""
    usual: dict[str, str] = {}
    renamed = {}
    for name, _ in Counter(item.row.material for item in items).most_common():
        folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if usual.setdefault(folded, name) != name:
            renamed[name] = usual[folded]
            notes.append(f"The material “{name}” was taken to be “{usual[folded]}”.")
    return [
        Item(replace(item.row, material=renamed[item.row.material]), item.thickness)
        if item.row.material in renamed
        else item
        for item in items
    ]


def by_thickness(items: Sequence[Item], notes: list[str]) -> list[Piece | Stock]:
    """A material name that comes in several thicknesses gets each added to it."""
    found: dict[str, dict[str, None]] = {}
    for row, thickness in items:
        if thickness:
            found.setdefault(row.material, {})[thickness] = None
    several = {material for material, thicknesses in found.items() if len(thicknesses) > 1}
    for material in sorted(several):
        what = f"“{material}”" if material else "The list"
        notes.append(f"{what} has {len(found[material])} thicknesses: each is its own material.")
    return [
        replace(row, material=f"{row.material} {thickness}".strip())
        if row.material in several
        else row
        for row, thickness in items
    ]


def remark_on_materials(job: Job, notes: list[str]) -> None:
    materials = dict.fromkeys(piece.material for piece in job.pieces)
    first_spelling: dict[str, str] = {}
    for material in materials:
        if (first := first_spelling.setdefault(key(material), material)) != material:
            notes.append(f"“{first}” and “{material}” were kept as different materials.")
    stocked = {stock.material for stock in job.stock}
    if job.stock and (lacking := [f"“{name}”" for name in materials if name not in stocked]):
        notes.append(f"There is no stock of {', '.join(lacking[:10])}.")

"""What each column of a table means: from its header or, failing that, from its cells."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from cutdesk.files.importing.tables import Row
from cutdesk.files.importing.vocabulary import (
    COUNT_WORDS,
    HEADERLESS_LAYOUTS,
    HEADERS,
    NO,
    NOT_SHEET_GOODS,
    ROLES,
    SHEET_GOODS,
    YES,
    key,
)
from cutdesk.model.errors import InputError
from cutdesk.model.sizes import UNIT_WORDS, WrittenUnit, read_size

SAMPLE_ROWS = 200
TIMES = re.compile(r"(?<=[\d\"'″mn ])[x×X*](?= ?[\d.,])")

_BOARD_THICKNESSES = frozenset({12, 15, 16, 18, 19, 22, 25})
_LONGEST_HEADER = 120


class Heading(NamedTuple):
    meaning: str = ""
    rank: int = 0
    unit: WrittenUnit | None = None


class Columns(NamedTuple):
    """The role of each column. With a `doubt`, they are only a proposal."""

    roles: list[str]
    doubt: str | None = None
    note: str | None = None


def unit_word(text: str) -> WrittenUnit | None:
    return UNIT_WORDS.get(re.sub(r"^(in|en|em) (?=.)", "", text.lower().strip("()[]. ")))


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    if len(text) > _LONGEST_HEADER:
        return Heading()
    text, unit = " ".join(text.split()), None
    suffix = re.search(
        r"""[ _/(\[,-]+((?:(?:in|en|em) )?[^\W\d_]+|["'])[.)\]: ]*$|(mm|cm)$""", text
    )
    if suffix and (unit := unit_word(suffix[1] or suffix[2])):
        text = text[: suffix.start()]
    remarks = re.findall(r"[(\[]([^)\]]*)", text)
    unit = unit or next(filter(None, map(unit_word, remarks)), None)
    for words in (text, re.sub(r"[(\[].*", "", text)):
        if key(words) in HEADERS:
            return Heading(*HEADERS[key(words)], unit)
    return Heading(unit=unit)


def meanings(cells: Sequence[str]) -> set[str]:
    """What a row would name if it were a header. A row of figures names nothing."""
    if sum(cell[:1].isdigit() for cell in cells) > 1:
        return set()
    return {heading(cell).meaning for cell in cells} - {""}


def names_sizes(found: set[str]) -> bool:
    sides = {meaning.removeprefix("finished-") for meaning in found}
    return len(sides & {"length", "width", "height", "depth"}) > 1 or (
        "size" in found and len(found) > 1
    )


def is_header(cells: Sequence[str]) -> bool:
    return names_sizes(meanings(cells))


def has_sizes(roles: Sequence[str]) -> bool:
    sides = {role.removeprefix("finished-") for role in roles}
    return "size" in sides or {"length", "width"} <= sides


def count_text(text: str) -> str:
    """The number in `2 x`, `x2` or `2 pcs`."""
    match = re.fullmatch(r"[x×] ?(\d.*)|(.*\d) ?([^\W\d]+|×)\.?", text[:_LONGEST_HEADER])
    if match and (match[1] or match[3] == "×" or key(match[3]) in COUNT_WORDS):
        return match[1] or match[2]
    return text


def figure(text: str) -> Decimal | None:
    """The cell's number if it could be a size, whatever its unit."""
    try:
        return read_size(text, "in", "in", ".") if re.search(r"\d", text) else None
    except InputError:
        return None


def _filled(rows: Sequence[Row], column: int) -> list[str]:
    return [cell for row in rows[:SAMPLE_ROWS] if (cell := row.cell(column))]


def _mostly(flags: Sequence[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def _is_count(cell: str) -> bool:
    return re.fullmatch(r"[0-9]+([.,]0+)?", count_text(cell)) is not None


def _holds_counts(rows: Sequence[Row], column: int) -> bool:
    return _mostly([_is_count(cell) for cell in _filled(rows, column)])


def _rises(rows: Sequence[Row], column: int) -> bool:
    """Whether a column headed `No.` numbers the rows, rather than counting their pieces."""
    numbers = [figure(cell) or 0 for cell in _filled(rows, column)]
    return all(a < b for a, b in pairwise(numbers))


def _ranked(header: Sequence[str], rows: Sequence[Row]) -> dict[str, list[tuple[int, int]]]:
    """For each meaning, the rank and number of its columns, the surest first."""
    found: dict[str, list[tuple[int, int]]] = {}
    for column, (meaning, rank, _) in enumerate(map(heading, header)):
        if meaning == "count":
            # `Nombre` is a count in French and a name in Spanish.
            meaning, rank = ("quantity", 2) if _holds_counts(rows, column) else ("name", 0)
        elif meaning == "unit" and _holds_counts(rows, column):
            meaning, rank = "quantity", 2
        found.setdefault(meaning, []).append((rank, column))
    return {meaning: sorted(columns) for meaning, columns in found.items()}


def _settle_sides(at: dict[str, int], header: Sequence[str]) -> str | None:
    """Give heights and depths their roles: the two sides of the sheet first, then the thickness."""
    if not at.keys() & {"height", "depth"} or {"finished-length", "finished-width"} <= at.keys():
        return None
    given = [at.pop(side) for side in ("length", "width", "height", "depth") if side in at]
    roles = ["length", "width"] if "thickness" in at else ["length", "width", "thickness"]
    at.update(zip(roles, given, strict=False))
    taken = [f"“{header[at[role]]}” as the {role}" for role in roles[: len(given)]]
    return f"Read {', '.join(taken)}."


def is_spread(rows: Sequence[Row], column: int) -> bool:
    """Whether sizes are spread over three columns from this one, as `290`, `x`, `445`."""
    return any(row.cell(column + 1) in ("x", "×") for row in rows[:SAMPLE_ROWS])


def _doubt(header: Sequence[str], rows: Sequence[Row], roles: list[str]) -> str | None:
    if not has_sizes(roles):
        return "the header does not name both a length and a width"
    found = _ranked(header, rows)
    for meaning in ("length", "width", "quantity"):
        columns = found.get(meaning, [])
        if len(columns) > 1 and columns[0][0] == columns[1][0]:
            first, second = (header[column] for _, column in columns[:2])
            return f"both “{first}” and “{second}” could be the {meaning}"
    if "quantity" not in roles:
        numbering = [c for rank, c in found.get("id", []) if rank and not _rises(rows, c)]
        for column in numbering + [c for _, c in found.get("", []) if not roles[c]]:
            if _holds_counts(rows, column):
                return f"no header names the quantity; is it column {column + 1}?"
    return None


def from_header(header: Sequence[str], rows: Sequence[Row]) -> Columns:
    found = _ranked(header, rows)
    at = {meaning: columns[0][1] for meaning, columns in found.items()}
    for side in ("length", "width"):
        # Beside a size as cut, a plain one is the finished size.
        if len(found.get(side, [])) > 1:
            at.setdefault(f"finished-{side}", found[side][1][1])
    for _, column in found.get("name", [])[1:]:
        # Beside a name, this is the row's id.
        if key(header[column]) in ("piece", "stock"):
            at.setdefault("id", column)
    note = _settle_sides(at, header)
    if "size" in at and has_sizes(list(at.keys() - {"size"})):
        del at["size"]
    elif "size" in at and is_spread(rows, at["size"]):
        at["length"] = at.pop("size")
        at["width"] = at["length"] + 2
    roles = [""] * max(len(header), max(at.values(), default=0) + 1)
    for role, column in at.items():
        roles[column] = role if role in ROLES else ""
    for _, column in found.get("allowance", []):
        roles[column] = "allowance"
    return Columns(roles, _doubt(header, rows, roles), note)


def _is_pair(cell: str) -> bool:
    parts = TIMES.split(cell)
    return len(parts) > 1 and None not in map(figure, parts)


def holds_sizes(row: Row) -> bool:
    figures = sum(figure(cell) is not None for cell in row.cells)
    return figures > 1 or any(map(_is_pair, row.cells))


def _quantity_among(numeric: list[int], rows: Sequence[Row]) -> tuple[int, bool]:
    """The column of counts among the columns of figures, and whether that is beyond doubt."""
    typical = {
        column: median(figure(count_text(cell)) or Decimal(0) for cell in _filled(rows, column))
        for column in numeric
    }
    whole = [column for column in numeric if all(map(_is_count, _filled(rows, column)))]
    counts = [c for c in whole or numeric if typical[c] not in _BOARD_THICKNESSES]
    best = min(reversed(counts or whole or numeric), key=typical.__getitem__)
    clear = all(typical[other] > 2 * typical[best] for other in whole if other != best)
    smallest = typical[best] == min(typical.values())
    return best, best in whole and best in counts and clear and smallest


def _known_layout(row: Row) -> Columns | None:
    roles = HEADERLESS_LAYOUTS.get(len(row.cells))
    if roles and key(row.cell(roles.index("type"))) in SHEET_GOODS | NOT_SHEET_GOODS:
        return Columns(list(roles), note="There is no header; read OpenCutList’s usual columns.")
    return None


def from_cells(rows: Sequence[Row]) -> Columns:
    """Without a header: length before width, small whole numbers for counts, then the texts."""
    if known := _known_layout(rows[0]):
        return known
    roles = [""] * max(len(row.cells) for row in rows)
    rows = [row for row in rows[:SAMPLE_ROWS] if holds_sizes(row)]
    numeric, texts = [], []
    for column in range(len(roles)):
        cells = _filled(rows, column)
        if "size" not in roles and _mostly([_is_pair(cell) for cell in cells]):
            roles[column] = "size"
        elif _mostly([figure(count_text(cell)) is not None for cell in cells]):
            numeric.append(column)
        elif cells and not (column - 1 in numeric and is_spread(rows, column - 1)):
            texts.append(column)
    sides = [] if "size" in roles else ["length", "width"]
    running = [str(number) for number in range(1, len(rows) + 1)]
    if len(numeric) > len(sides) + 1 and _filled(rows, numeric[0]) == running:
        roles[numeric.pop(0)] = "id"
    sure = len(numeric) == len(sides)
    if len(numeric) > len(sides):
        quantity, sure = _quantity_among(numeric, rows)
        numeric.remove(quantity)
        roles[quantity], sure = "quantity", sure and len(numeric) == len(sides)
    flags = [c for c in texts if all(key(cell) in YES | NO for cell in _filled(rows, c))]
    texts = [column for column in texts if column not in flags]
    texts[:2] = sorted(texts[:2], key=lambda column: -len(set(_filled(rows, column))))
    for columns, names in ((numeric, [*sides, "thickness"]), (texts, ["name", "material"])):
        for column, role in zip(columns, names, strict=False):
            roles[column] = role
    if not sure or flags or len(texts) > 2:
        return Columns(roles, "there is no header, and the columns can be read in several ways")
    return Columns(roles, note=f"There is no header; read the columns as {spelled(roles)}.")


def spelled(roles: Sequence[str]) -> str:
    return ",".join(role or "-" for role in roles)

"""Short ways to write jobs and layouts in tests."""

from decimal import Decimal

from cutdesk.files.job_json import read_job
from cutdesk.files.jsontext import format_json, parse_json
from cutdesk.files.records import Record
from cutdesk.model.geometry import Rect
from cutdesk.model.plan import Pattern, Placement


def D(number):
    return Decimal(str(number))


def rect(x, y, length, width):
    return Rect(D(x), D(y), D(length), D(width))


def row(length, width, **fields):
    return {"length": length, "width": width, **fields}


def make_job(goal, stock, pieces, unit="mm", **rules):
    """Rows are dicts as in a job file. Ids default to S1, S2… and P1, P2…"""
    fields = {
        "goal": goal,
        "unit": unit,
        "rules": rules,
        "stock": [{"id": f"S{n}", **fields} for n, fields in enumerate(stock, 1)],
        "pieces": [{"id": f"P{n}", **fields} for n, fields in enumerate(pieces, 1)],
    }
    return read_job(Record(parse_json(format_json(fields))))


def layout(*spots, stock="S1", repeat=1, locks=()):
    """Each spot is (piece, x, y) or (piece, x, y, rotated)."""
    placements = tuple(Placement(piece, D(x), D(y), *turn) for piece, x, y, *turn in spots)
    return Pattern(stock, repeat, placements, tuple(locks))

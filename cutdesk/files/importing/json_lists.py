"""The JSON of opcut, of Fusion's ExportCutlist and of OR-Datasets."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from cutdesk.files.importing.tables import Kind, Number, Row, Source, Table, labelled
from cutdesk.files.job_json import JOB_FORMAT
from cutdesk.files.records import Record
from cutdesk.model.errors import InputError
from cutdesk.model.job import Job
from cutdesk.model.numbers import ZERO


def _cell(value: Any) -> str:
    if isinstance(value, Decimal):
        return Number(value)
    if isinstance(value, list):
        return ",".join(map(_cell, value))
    # Half a surrogate pair is valid JSON, and cannot be saved.
    return "" if value is None else str(value).encode(errors="replace").decode().strip()


def _objects(entries: Any, place: str) -> Iterator[dict[str, Any]]:
    """The entries of a list, or those of an object with their keys as ids."""
    if (repeated := getattr(entries, "repeated", None)) is not None:
        raise InputError(f"{place}: “{repeated[:40]}” is given twice")
    if not isinstance(entries, list | dict):
        raise InputError(f"{place}: must be a list or an object")
    pairs = entries.items() if isinstance(entries, dict) else enumerate(entries, 1)
    for number, (name, entry) in enumerate(pairs, 1):
        Record(entry, f"{place}, entry {number}")
        yield {"id": name, **entry} if isinstance(entries, dict) else entry


def _table(kind: Kind, place: str, entries: Iterable[dict[str, Any]], **fields: str) -> Table:
    """`fields` gives, for each header, the key that holds it."""
    rows = []
    for number, entry in enumerate(entries, 1):
        for side in ("length", "width"):
            if entry.get(fields[side]) is None:
                raise InputError(f"{place}, entry {number}: has no “{fields[side]}”")
        rows.append(Row(number, [_cell(entry.get(name)) for name in fields.values()]))
    return labelled(kind, f"{place}, entry", ",".join(fields), rows)


def _opcut(top: dict[str, Any]) -> Source:
    kerf = Record(top).number("cut_width") or ZERO
    items, panels = (
        [{"copies": 1, **entry} for entry in _objects(top.get(name, {}), name)]
        for name in ("items", "panels")
    )
    fields = {"id": "id", "length": "width", "width": "height", "quantity": "copies"}
    return Source(
        [
            _table("pieces", "items", items, **fields, rotate="can_rotate"),
            _table("stock", "panels", panels, **fields),
        ],
        lambda job: replace(job, rules=replace(job.rules, kerf=kerf)),
    )


def _fusion(top: list[Any]) -> Source:
    entries = [
        entry | entry["dimensions"] if isinstance(entry.get("dimensions"), dict) else entry
        for entry in _objects(top, "the list")
    ]
    same = {name: name for name in ("names", "length", "width", "count", "material", "units")}
    return Source([_table("pieces", "the list", entries, **same, thickness="height")])


def _or_datasets(top: dict[str, Any]) -> Source:
    """`Demand` is a minimum where `DemandMax` is set, and a mere placeholder in the GCUT set."""
    name, items = _cell(top.get("Name")), list(_objects(top["Items"], "Items"))
    unlimited = name.lower().startswith("gcut") and all(i.get("Demand") == 1 for i in items)
    ranged = any(item.get("DemandMax") is not None for item in items)
    for item in items:
        least, most = item.get("Demand"), item.get("DemandMax")
        item["least"] = None if most is None else least
        item["most"] = "unlimited" if unlimited else least if most is None else most

    def amend(job: Job) -> Job:
        valued = any(piece.worth not in (piece.area, 0) for piece in job.pieces)
        fill = unlimited or ranged or (valued and len(job.stock) == 1)
        return replace(job, name=name or job.name, goal="fill" if fill else "order")

    sides = {"length": "Length", "width": "Height"}
    objects = _objects(top.get("Objects", []), "Objects")
    tables = [
        _table("pieces", "Items", items, **sides, quantity="most", minimum="least", value="Value"),
        _table("stock", "Objects", objects, **sides, quantity="Stock", cost="Cost"),
    ]
    return Source(tables, amend, notes=["GCUT copies are unlimited."] if unlimited else [])


def json_source(top: Any) -> Source:
    if isinstance(top, list):
        return _fusion(top)
    Record(top)
    if top.get("format") == JOB_FORMAT or "goal" in top:
        raise InputError("is a CutDesk job already; open it instead")
    if isinstance(top.get("params"), dict):
        return _opcut(top["params"])
    if "items" in top:
        return _opcut(top)
    if "Items" in top:
        return _or_datasets(top)
    raise InputError("is JSON, but not that of opcut, Fusion ExportCutlist or OR-Datasets")

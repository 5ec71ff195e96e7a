"""The jobs of a study, from files and folders, with the reference values that lie beside them."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from itertools import count
from pathlib import Path

from cutdesk.compare.results import Reference
from cutdesk.files.jsontext import parse_json, read_bytes
from cutdesk.files.store import about, load_job
from cutdesk.model.errors import InputError
from cutdesk.model.job import Job
from cutdesk.model.validation import require_ready

REFERENCE_FILE = "reference.csv"
# The first of these that has a value for a job is used.
REFERENCE_COLUMNS = ("best", "reference", "lower_bound")
MOST_DIGITS = 60


@dataclass(frozen=True)
class Entry:
    """A job under a name of its own, or the `error` for which it cannot be used."""

    name: str
    job: Job | None
    reference: Reference | None = None
    error: str = ""


def _reference_of(row: dict[str, str], line: int) -> Reference | None:
    for column in REFERENCE_COLUMNS:
        if text := (row.get(column) or "").strip():
            try:
                value = Decimal(text)
            except InvalidOperation:
                value = Decimal("NaN")
            if not value.is_finite() or value < 0 or abs(value.adjusted()) > MOST_DIGITS:
                raise InputError(f"line {line}, {column}: “{text[:40]}” is not a usable number")
            return Reference(value, column)
    return None


def read_references(path: Path) -> dict[str, Reference]:
    """By the name of a job's file, without its suffix. A missing file holds none."""
    if not path.is_file():
        return {}
    references = {}
    with about(path):
        text = read_bytes(path).decode("utf-8-sig", "replace")
        rows = csv.DictReader(io.StringIO(text, newline=""))
        try:
            if "job" not in (rows.fieldnames or ()):
                raise InputError("line 1: there is no column “job”")
            for row in rows:
                if reference := _reference_of(row, rows.line_num):
                    references[(row["job"] or "").strip().removesuffix(".json")] = reference
        except csv.Error as error:
            raise InputError(f"line {rows.line_num}: {error}") from error
    return references


def _is_other_json(path: Path) -> bool:
    """Plans and such may share a folder with jobs. A broken file may be a job, so it counts."""
    try:
        fields = parse_json(read_bytes(path))
    except InputError:
        return False
    return not isinstance(fields, dict) or not fields.keys() & {"pieces", "stock"}


def _files(places: Sequence[str]) -> Iterator[Path]:
    for place in map(Path, places):
        if place.is_dir():
            found = [path for path in sorted(place.glob("*.json")) if not _is_other_json(path)]
            if not found:
                raise InputError(f"{place}: holds no job file")
            yield from found
        elif place.exists():
            yield place
        else:
            raise InputError(f"{place}: there is no such file or folder")


def _entry(name: str, path: Path, reference: Reference | None) -> Entry:
    try:
        job = load_job(path)
        with about(path):
            require_ready(job)
    except InputError as error:
        return Entry(name, None, error=str(error))
    return Entry(name, job, reference)


def find_jobs(places: Sequence[str]) -> list[Entry]:
    """Each file once. Files of one name in several folders become name, name-2 and so on."""
    paths = list({path.resolve(): path for path in _files(places)}.values())
    references = {f: read_references(f / REFERENCE_FILE) for f in {path.parent for path in paths}}
    entries: dict[str, Entry] = {}
    for path in paths:
        names = (f"{path.stem}-{n}" if n > 1 else path.stem for n in count(1))
        name = next(name for name in names if name.casefold() not in entries)
        entries[name.casefold()] = _entry(name, path, references[path.parent].get(path.stem))
    return list(entries.values())

"""XLSX, XLS and ODS workbooks as tables."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from cutdesk.files.importing import limits
from cutdesk.files.importing.tables import Number, Row, Table, bounded
from cutdesk.model.errors import InputError

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("workbook_worker.py")
_DAMAGED = "is damaged, or is not an XLSX, XLS or ODS workbook"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def _require_small(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
        raise InputError(_DAMAGED) from error
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB")


def _cause(complaint: bytes) -> str:
    if b"PasswordError" in complaint:
        return "is protected by a password; save a copy without one"
    if b"MemoryError" in complaint or b"memory allocation" in complaint:
        return (
            f"spans more than {limits.MAX_CELLS:,} cells, or is damaged; "
            "delete any cells far from the list"
        )
    return _DAMAGED


def _worksheets(content: bytes) -> Any:
    bounds = [str(limits.MAX_WORKBOOK_MEMORY), str(limits.MAX_CELLS)]
    try:
        worker = subprocess.run(
            [sys.executable, "-P", str(_WORKER), *bounds],
            input=content,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise InputError(f"takes more than {limits.MAX_WORKBOOK_SECONDS} s to read") from error
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from error
    if worker.returncode:
        raise InputError(_cause(worker.stderr))
    return json.loads(worker.stdout)


def _text(value: str | float | bool) -> str:
    if isinstance(value, str | bool):
        return str(value).strip()
    # One digit short of a spreadsheet's own precision, which drops the noise of its formulas.
    return Number(f"{value:.14g}")


def workbook_tables(content: bytes) -> list[Table]:
    if content.startswith(_ZIP):
        _require_small(content)
    tables = []
    for name, grid in _worksheets(content):
        place = f"worksheet “{name}”, row"
        rows = (Row(line, [_text(value) for value in row]) for line, row in enumerate(grid, 1))
        tables.append(Table(name, bounded(rows, place), place))
    return [table for table in tables if table.rows]

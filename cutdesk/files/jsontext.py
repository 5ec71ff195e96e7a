"""JSON with exact decimals, read within the limits and written for people to read."""

import json
import os
import re
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from cutdesk.model.errors import InputError
from cutdesk.model.limits import MAX_FILE_BYTES, MAX_NESTING
from cutdesk.model.numbers import plain

FilePath = str | os.PathLike[str]

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_LONGEST_NUMBER = 200


class JsonObject(dict[str, Any]):
    """An object that remembers a key given twice, so that its reader can name the place."""

    repeated: str | None = None


def read_bytes(path: FilePath) -> bytes:
    """A file's content. The message of an InputError leaves the file's name to the caller."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    return content


def _object(pairs: list[tuple[str, Any]]) -> JsonObject:
    record = JsonObject(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                record.repeated = key
            seen.add(key)
    return record


def _number(text: str) -> Decimal:
    try:
        if len(text) <= _LONGEST_NUMBER:
            return Decimal(text)
    except InvalidOperation:
        pass
    raise InputError(f"the number {text[:20]}… has too many digits")


def _require_shallow(text: str) -> None:
    depth = 0
    for bracket in re.findall(r"[][{}]", _STRING.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > MAX_NESTING:
            raise InputError(f"lists and objects are nested more than {MAX_NESTING} deep")


def parse_json(content: bytes) -> Any:
    """Parse JSON in any Unicode encoding. Every number comes back as a Decimal."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: is not UTF-8 text; save the file as UTF-8") from error
    _require_shallow(text)
    try:
        return json.loads(
            text,
            parse_float=_number,
            parse_int=_number,
            parse_constant=Decimal,
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: is not valid JSON: {error.msg}") from error


def _has_rows(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_has_rows, value.values()))
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def _text(value: Any, indent: str) -> str:
    if isinstance(value, Decimal):
        ordinary = value.is_finite() and abs(value.adjusted()) < _LONGEST_NUMBER // 4
        return plain(value) if ordinary else str(value)
    if not isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    if isinstance(value, dict):
        ends, parts = "{}", [f"{_text(k, inner)}: {_text(v, inner)}" for k, v in value.items()]
    else:
        ends, parts = "[]", [_text(item, inner) for item in value]
    if not _has_rows(value):
        return ends[0] + ", ".join(parts) + ends[1]
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{ends[1]}"


def format_json(value: Any) -> bytes:
    """UTF-8 JSON with one row of a table to a line."""
    return (_text(value, "") + "\n").encode("utf-8", "backslashreplace")

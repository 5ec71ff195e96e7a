"""Bytes to text, in whichever encoding a list was saved."""

import codecs
import json
import re
from typing import NamedTuple

from cutdesk.model.errors import InputError

# The code pages of Western Europe in Windows, old Mac OS and DOS, the likeliest first.
WESTERN = ("cp1252", "mac_roman", "cp850")
OTHER_ENCODINGS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "big5", "cp949")

_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_WESTERN_LETTERS = frozenset(_LETTERS + _LETTERS.upper())
_SIGNS = frozenset("°ºª²³×¼½¾€£§µ«»“”„–—…·®©\xa0")
_SAMPLE = 50_000


class Decoded(NamedTuple):
    """`guess` is the code page that was tried, where the bytes themselves do not settle it."""

    text: str
    guess: str | None = None
    likely: bool = True


def _oddities(text: str) -> int:
    """How many characters would be out of place in a Western European language."""
    count = len(re.findall(r"[^\W\x00-\x7f]{4}", text))
    for match in re.finditer(r"[^\x00-\x7f]", text):
        char, before = match[0], text[match.start() - 1 : match.start()]
        after = text[match.end() : match.end() + 1]
        if char in _WESTERN_LETTERS:
            count += char.isupper() and (before.islower() or (before.isalpha() and after.islower()))
        elif char in _SIGNS:
            count += before.isalpha() and after.isalpha() and char not in "\xa0×–—"
        else:
            count += char != "’"
    return count


def _legacy(content: bytes) -> Decoded:
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE]
    odd = {name: _oddities(sample.decode(name, "replace")) for name in WESTERN}
    name = min(WESTERN, key=odd.__getitem__)
    if odd[name]:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=[*WESTERN, *OTHER_ENCODINGS]).best()
        guess = best.encoding if best else name
        return Decoded(content.decode(guess, "replace"), guess, likely=False)
    return Decoded(content.decode(name, "replace"), name)


def _unicode_form(content: bytes) -> str:
    name = json.detect_encoding(content)
    if name == "utf-8" and content.count(0, 0, _SAMPLE) > len(content[:_SAMPLE]) // 4:
        low_first = content[1:_SAMPLE:2].count(0) > content[:_SAMPLE:2].count(0)
        return "utf-16-le" if low_first else "utf-16-be"
    return name


def _as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        name = codecs.lookup(encoding).name.removesuffix("-sig").upper()
        raise InputError(f"line {line}: has a byte that is not {name} text") from error
    except (LookupError, ValueError) as error:
        raise InputError(f"encoding: “{encoding}” is not a known text encoding") from error


def decode(content: bytes, encoding: str | None) -> Decoded:
    form = encoding or _unicode_form(content)
    try:
        decoded = Decoded(_as(content, form))
    except InputError:
        # Accents in UTF-8 beside the fault mean damage, not another code page.
        if (
            encoding
            or form != "utf-8"
            or re.search(rb"\xc3[\xa0-\xbc]|\xe2\x80[\x90-\xb3]", content)
        ):
            raise
        decoded = _legacy(content)
    # DOS ends a file with Ctrl-Z, and files that were joined have byte-order marks inside.
    text = decoded.text.rstrip("\x00\x1a").replace("\ufeff", "")
    if binary := re.search("[\x00\ud800-\udfff]", text):
        line = text.count("\n", 0, binary.start()) + 1
        raise InputError(f"line {line}: has a byte that is not text; save the list as CSV or XLSX")
    return decoded._replace(text=text)

"""Writing a file so that it is either whole and new, or whole and old."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cutdesk.model.errors import InputError


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise InputError now, before any long work, if `path` plainly cannot be written."""
    target = Path(os.path.realpath(path))
    try:
        if not target.parent.is_dir():
            cause = "its folder does not exist"
        elif not os.access(target.parent, os.W_OK):
            cause = "its folder is read-only"
        elif target.exists() and not target.is_file():
            cause = "it is not a regular file"
        elif target.exists() and not os.access(target, os.W_OK):
            cause = "the file is read-only"
        else:
            return
    except OSError as error:
        cause = str(error.strerror)
    raise InputError(f"{path}: cannot be written: {cause}")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file that takes the place of `path` if the block succeeds.

    Any failure of the file system becomes an InputError, and leaves `path` as it was.
    """
    # A link keeps pointing at the file.
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{secrets.token_hex(6)}.part{target.suffix[:12]}"
    try:
        require_writable(path)
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)

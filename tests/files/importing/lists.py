"""Short ways to import a list in tests."""

from pathlib import Path

from cutdesk.files.importing.reader import read_list
from cutdesk.files.importing.sources import file_source, text_source
from cutdesk.files.importing.tables import Choices

SAMPLES = Path(__file__).with_name("samples")


def attempt(given, **choices):
    """`given` is a path, or the text of a list."""
    choices = Choices(**choices)
    opener = file_source if isinstance(given, Path) else text_source
    return read_list(opener(given, choices), choices)


def job_of(given, **choices):
    imported = attempt(given, **choices)
    assert (imported.questions, imported.broken) == ([], [])
    return imported.job


def brief(rows):
    """Name, length, width and count of pieces or of stock."""
    return [
        (r.name, float(r.length), float(r.width), r.demand if hasattr(r, "demand") else r.quantity)
        for r in rows
    ]


def pieces_of(given, **choices):
    return brief(job_of(given, **choices).pieces)

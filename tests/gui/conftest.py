import pytest
from PySide6.QtCore import QSettings

from cutdesk.gui.document import Document
from cutdesk.solvers.run import first_plan
from tests.builders import make_job, row


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path, monkeypatch):
    """Settings and autosaves go to a temporary folder. Use a bare `QSettings()` in the product."""
    qapp.setOrganizationName("CutDesk")
    qapp.setApplicationName("CutDesk")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings")
    )
    monkeypatch.setenv("CUTDESK_AUTOSAVE", str(tmp_path / "autosave"))


@pytest.fixture
def sheet_job():
    return make_job(
        "fill",
        [row(1000, 600, trim=10)],
        [
            row(400, 250, demand=2, name="Door"),
            row(300, 120, demand=3, name="Shelf", rotate=True),
            row(150, 100, demand=4, name="Block"),
        ],
        kerf=4,
    )


@pytest.fixture
def document(sheet_job):
    """One sheet to fill, with no plan yet."""
    return Document(sheet_job)


@pytest.fixture
def planned(document):
    """The same document, with a plan."""
    document.adopt(first_plan(document.job), "Run")
    return document

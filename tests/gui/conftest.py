import threading

import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication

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


@pytest.fixture
def order_job():
    return make_job(
        "order",
        [row(1000, 600, cost=20, name="Board")],
        [
            row(480, 290, demand=6, name="Door"),
            row(300, 190, demand=5, name="Shelf", rotate=True),
            row(700, 100, demand=2, name="Rail"),
        ],
        kerf=4,
    )


@pytest.fixture
def ready():
    """Stands in for the compiling child process. Clear it to hold the solvers back."""
    event = threading.Event()
    event.set()
    return event


@pytest.fixture
def window(qtbot, ready):
    """The main window on an empty job, with runs that end by themselves soon."""
    from cutdesk.gui.main_window import MainWindow

    window = MainWindow()
    window.planning.runner.compiler.want = lambda *_: ready
    window.solver_bar.seconds.setValue(0.2)
    with qtbot.waitActive(window):
        window.showNormal()
        window.resize(1366, 700)
        window.activateWindow()
    yield window
    window.shut_down()
    window.hide()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

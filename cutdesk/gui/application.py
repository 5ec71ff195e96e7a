"""The Qt application around the main window."""

import gc
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from cutdesk.gui.actions import icon
from cutdesk.gui.main_window import MainWindow
from cutdesk.gui.theme import apply_saved_theme

# The main thread takes the GIL anew for every call from Qt into Python, and each time it waits this
# long for a busy thread. At Python's usual 5 ms, one repaint would take seconds.
SWITCH_SECONDS = 0.0002
# A plan is a great many small objects with no cycles, and a full collection stops every thread.
COLLECTION_THRESHOLDS = (20_000, 5, 1000)


def make_application() -> QApplication:
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    application = QApplication(sys.argv[:1])
    application.setOrganizationName("CutDesk")
    application.setApplicationName("CutDesk")
    application.setWindowIcon(icon("cutdesk"))
    application.setStyle("Fusion")
    apply_saved_theme()
    return application


def run(path: str | None) -> int:
    application = make_application()
    window = MainWindow()

    def show_fault(
        kind: type[BaseException], error: BaseException, _: TracebackType | None
    ) -> None:
        traceback.print_exception(error)
        window.document.warning.emit(f"CutDesk hit a fault of its own: {kind.__name__}: {error}")

    sys.excepthook = show_fault
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Python sees a signal only while it runs, which an idle window never makes it do.
    heartbeat = QTimer(window, interval=250)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    window.show()
    QTimer.singleShot(0, lambda: window.filing.begin(Path(path) if path else None))
    return application.exec()

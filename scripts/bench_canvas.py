"""Measure the canvas on a sheet of 2,000 pieces: time per frame, time per edit, and peak memory.

Run `python scripts/bench_canvas.py` on an idle machine. It exits with 1 if a gesture's frames
are too slow for 30 a second (95th percentile), or if memory passes 500 MB.
"""

import argparse
import math
import statistics
import sys
import time
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from cutdesk.gui.canvas.panel import PlanPanel
from cutdesk.gui.document import Document
from cutdesk.model.assembly import assemble
from cutdesk.model.job import Job, Piece, Rules, Stock, Trim
from cutdesk.model.plan import Pattern, Placement

COLUMNS, ROWS, FRAMES = 50, 40, 120
FRAME_MS, MOST_MB = 1000 / 30, 500
Button, NO_KEYS = Qt.MouseButton, Qt.KeyboardModifier.NoModifier


def crowded_document() -> Document:
    """The top fifth of the sheet is empty, so that drops there need the whole test of sawing."""
    kerf, trim = Decimal("3.2"), Decimal(10)
    pieces = tuple(
        Piece(f"Part {n + 1}", Decimal(42 + n % 20), Decimal(38), ROWS) for n in range(COLUMNS)
    )
    stock = Stock("Board", Decimal(2800), Decimal(2070), trim=Trim.all_round(trim))
    job = Job("fill", (stock,), pieces, Rules(kerf=kerf, max_stages=3))
    placements = []
    for row in range(ROWS):
        x = trim
        for piece in pieces[row:] + pieces[:row]:
            placements.append(Placement(piece.id, x, trim + row * (piece.width + kerf)))
            x += piece.length + kerf
    document = Document(job)
    document.adopt(assemble(job, [Pattern(stock.id, 1, tuple(placements))]), "Run")
    return document


def milliseconds(event: Callable[[], object]) -> float:
    """From an event until all that it causes has been painted."""
    began = time.perf_counter()
    event()
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


class Bench:
    def __init__(self, width: int, height: int) -> None:
        self.document = crowded_document()
        self.panel = PlanPanel(self.document)
        self.view = self.panel.view
        self.panel.resize(width, height)
        self.panel.show()
        QTest.qWaitForWindowExposed(self.panel)
        self.window = self.panel.windowHandle()

    def at(self, x: float, y: float) -> QPoint:
        return self.view.mapTo(
            self.panel, self.view.viewport.transform.map(QPointF(x, y)).toPoint()
        )

    def settle(self) -> None:
        self.view.cancel()
        self.view.fit()
        QTest.qWait(300)

    def drag(self, y: float, button: Qt.MouseButton = Button.LeftButton) -> list[float]:
        """From the first piece, then along a wavy line at this height."""
        self.settle()
        path = [self.at(200 + 20 * n, y + 80 * math.sin(n / 5)) for n in range(FRAMES)]
        QTest.mousePress(self.window, button, NO_KEYS, self.at(30, 30))
        frames = [milliseconds(partial(QTest.mouseMove, self.window, point)) for point in path]
        self.view.cancel()
        QTest.mouseRelease(self.window, button, NO_KEYS, path[-1])
        return frames

    def zoom(self) -> list[float]:
        self.settle()
        at = QPointF(self.view.rect().center())

        def turn(notches: int) -> None:
            rest = Button.NoButton, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
            event = QWheelEvent(at, at, QPoint(), QPoint(0, 120 * notches), *rest)
            QApplication.sendEvent(self.view, event)

        return [milliseconds(partial(turn, 1 if n % 24 < 12 else -1)) for n in range(FRAMES)]

    def gestures(self) -> dict[str, list[float]]:
        sheet, commands = self.panel.sheet, self.panel.commands
        frames = {"drag over pieces": self.drag(800), "drag over free room": self.drag(1850)}
        sheet.select(sheet.rects)
        frames["drag all 2,000"] = self.drag(200)
        sheet.select(())
        commands["lock-tool"].trigger()
        frames["drag a region"] = self.drag(1200)
        commands["select-tool"].trigger()
        return frames | {"zoom": self.zoom(), "pan": self.drag(800, Button.MiddleButton)}

    def drop(self) -> float:
        self.settle()
        end = self.at(1400, 1850)
        QTest.mousePress(self.window, Button.LeftButton, NO_KEYS, self.at(30, 30))
        QTest.mouseMove(self.window, end)
        taken = milliseconds(lambda: QTest.mouseRelease(self.window, Button.LeftButton, pos=end))
        if self.document.undo_stack.count() != 2:
            raise RuntimeError(f"the drop was refused: {self.view.refusal}")
        return taken


def peak_megabytes() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, nargs=2, default=(1366, 768), metavar=("W", "H"))
    size = parser.parse_args().size
    application = QApplication([])
    bench, fast_enough = Bench(*size), True
    print(f"Platform {application.platformName()}, {size[0]} × {size[1]} pixels\n")
    print("| Gesture | Frames a second | Median ms | 95th percentile | Worst |")
    print("|---|---|---|---|---|")
    for name, frames in bench.gestures().items():
        slow = statistics.quantiles(frames, n=20)[-1]
        fast_enough &= slow <= FRAME_MS
        figures = 1000 / statistics.mean(frames), statistics.median(frames), slow, max(frames)
        print(f"| {name} | " + " | ".join(f"{figure:.1f}" for figure in figures) + " |")
    print(f"\nA drop, checked and painted afresh: {bench.drop():.0f} ms")
    if peak := peak_megabytes():
        print(f"Peak memory: {peak:.0f} MB")
    return 0 if fast_enough and (peak or 0) <= MOST_MB else 1


if __name__ == "__main__":
    sys.exit(main())

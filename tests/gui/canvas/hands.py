"""A planner's hands: mouse and key events, sent through the window as the system sends them."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from cutdesk.gui.canvas.panel import PlanPanel
from cutdesk.gui.document import Document
from cutdesk.model.assembly import assemble

Key, Modifier, Button = Qt.Key, Qt.KeyboardModifier, Qt.MouseButton
NONE, CTRL, SHIFT = Modifier.NoModifier, Modifier.ControlModifier, Modifier.ShiftModifier


class Hands:
    """A place is (x, y) on the sheet, or a point of the window."""

    def __init__(self, qtbot, job, *layouts):
        self.document = Document(job)
        if layouts:
            self.document.adopt(assemble(job, layouts), "Run")
        self.messages = []
        self.document.message.connect(self.messages.append)
        self.document.warning.connect(self.messages.append)
        self.panel = PlanPanel(self.document)
        self.view, self.sheet = self.panel.view, self.panel.sheet
        qtbot.addWidget(self.panel)
        self.panel.resize(700, 450)
        self.panel.show()
        self.focus()
        self.window = self.panel.windowHandle()
        self._first_step = self.document.undo_stack.index()

    def focus(self):
        self.panel.activateWindow()
        assert QTest.qWaitForWindowActive(self.panel)
        self.view.setFocus()

    @property
    def steps(self):
        return self.document.undo_stack.index() - self._first_step

    @property
    def pattern(self):
        return self.document.plan.patterns[self.document.pattern_index]

    def spots(self, pattern=None):
        return {(p.piece, p.x, p.y) for p in (pattern or self.pattern).placements}

    def point(self, place):
        if not isinstance(place, tuple):
            return place
        pixel = self.view.viewport.transform.map(QPointF(*map(float, place)))
        return self.view.mapTo(self.panel, pixel.toPoint())

    def row_of(self, view, row):
        middle = view.visualRect(view.model().index(row, 0)).center()
        return self.panel.mapFromGlobal(view.viewport().mapToGlobal(middle))

    def in_tray(self, row=None):
        tray = self.panel.tray
        return (
            tray.mapTo(self.panel, tray.rect().center()) if row is None else self.row_of(tray, row)
        )

    def click(self, place, keys=NONE):
        QTest.mouseClick(self.window, Button.LeftButton, keys, self.point(place))

    def hold(self, start, end, keys=NONE, button=Button.LeftButton):
        start, end = self.point(start), self.point(end)
        QTest.mousePress(self.window, button, keys, start)
        self.move((start + end) / 2)
        self.move(end)

    def move(self, place):
        self._at = self.point(place)
        QTest.mouseMove(self.window, self._at)

    def release(self, button=Button.LeftButton):
        QTest.mouseRelease(self.window, button, NONE, self._at)

    def drag(self, start, end, keys=NONE, button=Button.LeftButton):
        self.hold(start, end, keys, button)
        self.release(button)

    def press(self, key, keys=NONE):
        QTest.keyClick(self.window, key, keys)

    @property
    def question(self):
        return next(filter(QWidget.isVisible, self.panel.findChildren(QMessageBox)), None)

    def button(self, text):
        return next(b for b in self.question.buttons() if text in b.text().replace("&", ""))

    def answer(self, text):
        QTest.mouseClick(self.button(text), Button.LeftButton)
        self.focus()

    def choose(self, text, menu=None):
        """Choose an entry of the open menu."""
        menu = menu or QApplication.activePopupWidget()
        action = next(a for a in menu.actions() if text in a.text().replace("&", ""))
        menu.setActiveAction(action)
        QTest.keyClick(menu, Key.Key_Return)

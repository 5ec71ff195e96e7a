"""Labels, tooltips and message boxes in which users' text stays text."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

ButtonRole = QMessageBox.ButtonRole


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel(wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    label.setText(text)
    return label


def bold_label(text: str = "", scale: float = 1.0) -> QLabel:
    label = plain_label(text)
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def tooltip(text: str) -> str:
    return text and "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def sentence(text: str) -> str:
    """The model's messages are clauses: give one its capital and its full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")


def _box(parent: QWidget, symbol: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(symbol, "CutDesk", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def complain(parent: QWidget, text: str, details: str = "") -> None:
    """Show a message, without holding up the caller."""
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, accept: str, destroy: str, reject: str) -> str:
    """Ask a question with three answers, and return the one chosen. Escape is `reject`."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    roles: Sequence[tuple[str, ButtonRole]] = (
        (accept, ButtonRole.AcceptRole),
        (destroy, ButtonRole.DestructiveRole),
        (reject, ButtonRole.RejectRole),
    )
    buttons = {answer: box.addButton(answer, role) for answer, role in roles}
    box.setDefaultButton(buttons[accept])
    box.setEscapeButton(buttons[reject])
    box.exec()
    chosen = next((a for a, button in buttons.items() if button is box.clickedButton()), reject)
    box.deleteLater()
    return chosen

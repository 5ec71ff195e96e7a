"""Asking whether an edit is meant for one sheet or for all that are alike."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

Answer = Callable[[], object]


def ask(parent: QWidget, question: str, answers: Mapping[str, Answer | str]) -> None:
    """Offer a button for each answer, and Cancel. A text in place of an answer says why not."""
    box = QMessageBox(QMessageBox.Icon.Question, "Which sheets?", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    lines = [question]
    for label, answer in answers.items():
        button = box.addButton(label, QMessageBox.ButtonRole.AcceptRole)
        if isinstance(answer, str):
            button.setEnabled(False)
            lines.append(f"{label.replace('&', '')}? {answer}")
        else:
            button.clicked.connect(lambda _checked=False, answer=answer: answer())
            if box.defaultButton() is None:
                box.setDefaultButton(button)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setText("\n\n".join(lines))
    box.open()

"""Edge banding for many pieces at once, deducted from their cut size if the user wishes."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QRadioButton,
)

from cutdesk.gui.messages import plain_label, sentence
from cutdesk.gui.tables.cells import band_on, with_band, with_finished_size
from cutdesk.gui.tables.columns import EDGES, PIECES
from cutdesk.gui.tables.rows import with_rows
from cutdesk.gui.tables.view import RowsView
from cutdesk.model.errors import InputError
from cutdesk.model.job import Band, Job, Side
from cutdesk.model.numbers import format_size
from cutdesk.model.sizes import parse_size
from cutdesk.model.totals import counted

Bands = dict[Side, Band | None]


def banded(job: Job, numbers: Sequence[int], bands: Bands, deduct: bool) -> Job:
    pieces = list(job.pieces)
    for number in numbers:
        piece = pieces[number]
        for side, band in bands.items():
            piece = with_band(piece, side, band)
        try:
            piece = with_finished_size(piece, *pieces[number].finished_size) if deduct else piece
            for name, fault in PIECES.findings(piece):
                if fault:
                    raise InputError(f"{name} {fault}")
        except InputError as error:
            raise InputError(f"“{piece.label}”: {error}") from error
        pieces[number] = piece
    return with_rows(PIECES, job, pieces)


class BandingDialog(QDialog):
    def __init__(self, view: RowsView) -> None:
        super().__init__(view)
        self._model, self._numbers = view.rows_model, view.chosen_rows
        self.setWindowTitle(f"Edge banding of {counted(len(self._numbers), 'row')}")
        job = self._model.document.job
        grid = QGridLayout(self)
        grid.addWidget(QLabel("Band"), 0, 1)
        grid.addWidget(QLabel(f"Thickness ({job.unit})"), 0, 2)
        self.edges: dict[Side, tuple[QCheckBox, QLineEdit, QLineEdit]] = {}
        for line, (side, title) in enumerate(EDGES.items(), 1):
            band = band_on(job.pieces[self._numbers[0]], side)
            tick = QCheckBox(f"{title} ({side})")
            tick.setChecked(band is not None)
            name = QLineEdit(band.name if band else "")
            thickness = QLineEdit(format_size(band.thickness, job.unit) if band else "")
            for field in (name, thickness):
                field.textEdited.connect(partial(self._tick, tick))
            self.edges[side] = tick, name, thickness
            for column, widget in enumerate(self.edges[side]):
                grid.addWidget(widget, line, column)
        self.deduct = QRadioButton("Keep the finished size: cut smaller by the bands")
        self.deduct.setChecked(True)
        self.keep = QRadioButton("Keep the cut size: the bands add to it")
        self.fault = plain_label(wrap=True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        for wide in (self.deduct, self.keep, self.fault, buttons):
            grid.addWidget(wide, grid.rowCount(), 0, 1, 3)

    def accept(self) -> None:
        document = self._model.document
        try:
            job = banded(document.job, self._numbers, self._bands(), self.deduct.isChecked())
        except InputError as error:
            self.fault.setText(f"⚠ {sentence(str(error))}")
            return
        document.edit_job(job, "Edge banding")
        super().accept()

    @staticmethod
    def _tick(tick: QCheckBox, _text: str) -> None:
        tick.setChecked(True)

    def _bands(self) -> Bands:
        unit = self._model.document.job.unit
        return {
            side: Band(side, name.text().strip(), parse_size(size.text().strip() or "0", unit))
            if tick.isChecked()
            else None
            for side, (tick, name, size) in self.edges.items()
        }

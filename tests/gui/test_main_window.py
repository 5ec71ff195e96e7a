from collections import Counter

import pypdfium2
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from cutdesk.bundle import ICONS
from cutdesk.gui.results.listing import Listing
from cutdesk.gui.theme import choose_theme, is_dark
from cutdesk.model.checker import check
from tests.gui.driving import (
    CTRL,
    LEFT,
    PLAIN,
    answering,
    choose,
    click_cell,
    click_tool,
    load,
    naming,
    press,
    run,
    type_text,
)

Key = Qt.Key


def in_menus(menu):
    for action in menu.actions():
        yield from in_menus(action.menu()) if action.menu() else [action]


def test_edit_run_lock_rerun_undo_save_reopen_export(window, sheet_job, qtbot, tmp_path):
    del window.planning.runner.compiler.want  # This test has the real child process.
    document, view = window.document, window.canvas.view
    load(window, sheet_job)
    click_cell(window.tables.pieces.view, 3, "Name")
    type_text("Plinth\t200\t90\t6\n")
    assert document.job.pieces[3].demand == 6

    choose(window.solver_bar.choice, "Tabu")
    run(qtbot, window)
    job, pattern = document.job, document.plan.patterns[0]
    assert document.plan.solver == "tabu" and not check(job, document.plan)

    piece = max(pattern.placements, key=lambda placement: placement.rect(job).area)
    rect = piece.rect(job)
    middle = QPointF(float(rect.x + rect.length / 2), float(rect.y + rect.width / 2))
    QTest.mouseClick(view, LEFT, PLAIN, view.viewport.transform.map(middle).toPoint())
    assert window.tables.pieces.view.chosen_rows == [job.pieces.index(job.piece_by_id[piece.piece])]
    view.setFocus()
    press(Key.Key_L)
    locked = document.plan
    assert locked.patterns[0].locks == (rect,)

    run(qtbot, window, "rerun")
    assert document.plan is not locked and not check(job, document.plan, locked)
    assert document.plan.objective >= locked.objective

    press(Key.Key_Z, CTRL)
    assert document.plan is locked

    with answering(window, naming(tmp_path / "job.json")):
        click_tool(window, "save")
    click_tool(window, "new")
    assert document.plan is None and not document.job.pieces
    with answering(window, naming(tmp_path / "job.json")):
        click_tool(window, "open")
    assert (document.job, document.plan) == (job, locked) and not document.stale

    with answering(window, lambda options: options.accept(), naming(tmp_path / "plan.pdf")):
        press(Key.Key_E, CTRL)
    pages = pypdfium2.PdfDocument(tmp_path / "plan.pdf")
    text = "".join(page.get_textpage().get_text_bounded() for page in pages)
    assert all(job.piece_by_id[p.piece].label in text for p in locked.patterns[0].placements)


def test_every_action_has_a_menu_entry_and_no_two_share_a_shortcut(window):
    listed = set(in_menus(window.menuBar()))
    declared = {a for a in window.findChildren(QAction) if a.parent() and a.objectName()}
    assert not [a.objectName() for a in declared - listed if not a.objectName().startswith("_q_")]
    keys = Counter(keys.toString() for action in listed for keys in action.shortcuts())
    assert not [name for name, count in keys.items() if count > 1]


def test_the_window_fits_a_small_screen(window, order_job):
    load(window, order_job, planned=True)
    least = window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 680


def test_the_theme_can_be_chosen(window):
    try:
        choose_theme("dark")
        QApplication.processEvents()
        assert all(is_dark(view.palette()) for view in window.findChildren(Listing))
    finally:
        choose_theme("system")
    assert not is_dark(QApplication.palette())


def test_every_icon_draws(window):
    icons = [QIcon(str(path)) for path in ICONS.glob("*.svg")]
    icons += [a.icon() for a in window.findChildren(QAction) if not a.icon().isNull()]
    assert not any(icon.pixmap(16).isNull() for icon in icons)


def test_help_lists_the_shortcuts(window):
    press(Key.Key_F1)
    (listing,) = (view for view in window.findChildren(Listing) if ("Run", "F5") in view.lines)
    assert listing.isVisible()

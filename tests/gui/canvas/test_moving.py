from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QContextMenuEvent, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QListWidget

from tests.builders import D, layout, make_job, rect, row
from tests.gui.canvas.hands import CTRL, NONE, SHIFT, Button, Key

DOOR, SHELF = (200, 130), (560, 70)
START = {("P1", 10, 10), ("P2", 414, 10)}


def test_a_dragged_piece_snaps_one_kerf_from_its_neighbour_and_is_locked(hands):
    before = hands.document.plan
    hands.hold(SHELF, (162, 330))
    assert hands.view.gesture.preview.allowed
    assert hands.view.gesture.preview.guides == (10, 264)
    hands.release()
    assert hands.spots() == {("P1", 10, 10), ("P2", 10, 264)}
    assert (hands.pattern.locks, hands.steps) == ((rect(10, 264, 300, 120),), 1)
    assert hands.pattern.cuts != before.patterns[0].cuts
    hands.document.undo_stack.undo()
    assert hands.document.plan == before


def test_a_selection_is_dragged_as_one(hands):
    hands.drag((900, 400), (300, 100))
    hands.drag(DOOR, (472, 456))
    assert (hands.spots(), hands.steps) == ({("P1", 286, 340), ("P2", 690, 340)}, 1)


#  +--+-----+
#  |  |     |
#  |  +--+--+  +--+
#  |  |  |  |  |  |
#  +--+--+  |  |  |
#  |     |  |  |  |
#  +-----+--+  +--+
@pytest.mark.parametrize(
    ("rules", "to", "reason"),
    [
        ({}, (100, 100), "Overlap"),
        ({}, (590, 200), "Off the sheet"),
        ({}, (500, 100), "Defect"),
        ({}, (50, 200), "No longer sawable"),
        ({"max_stages": 3, "first_cut": "x"}, (350, 200), None),
        ({"guillotine": False}, (50, 200), None),
    ],
)
def test_a_drag_shows_whether_the_drop_is_allowed(open_canvas, rules, to, reason):
    sheet = row(600, 300, defects=[row(10, 10, x=520, y=20)])
    job = make_job("fill", [sheet], [row(200, 100, rotate=True)], **rules)
    spots = ("P1", 0, 0), ("P1", 200, 0, True), ("P1", 100, 200), ("P1", 400, 0, True)
    hands = open_canvas(job, layout(*spots))
    hands.hold((450, 100), to)
    preview = hands.view.gesture.preview
    hands.release()
    assert (preview.allowed, hands.steps) == (reason is None, int(reason is None))
    if reason:
        assert preview.text.startswith(reason)
        assert hands.messages == [preview.text] == [hands.view.refusal]


def test_a_drag_shows_too_many_stages(open_canvas, job):
    job = replace(job, rules=replace(job.rules, max_stages=1, first_cut="x"))
    hands = open_canvas(job, layout(("P1", 10, 10), ("P2", 414, 10)))
    hands.hold(SHELF, (162, 330))
    assert hands.view.gesture.preview.text.startswith("Too many stages")
    hands.release()
    assert hands.spots() == START


def test_a_piece_turns_in_flight_unless_its_grain_forbids(hands):
    hands.hold(DOOR, (800, 300))
    hands.press(Key.Key_R)
    assert hands.view.gesture.preview.text.startswith("Grain")
    hands.press(Key.Key_Escape)
    hands.release()
    assert hands.steps == 0
    hands.hold(SHELF, (700, 300))
    hands.press(Key.Key_R)
    hands.move((928, 438))
    hands.release()
    assert (hands.pattern.locks, hands.steps) == ((rect(870, 290, 120, 300),), 1)


def test_arrow_keys_nudge_and_stop_at_a_kerf(hands):
    hands.click(SHELF)
    for key, keys, x, y in [
        (Key.Key_Right, NONE, 415, 10),
        (Key.Key_Up, SHIFT, 415, 20),
        (Key.Key_Left, SHIFT, 414, 20),
        (Key.Key_Up, CTRL, 414, 470),
    ]:
        hands.press(key, keys)
        assert ("P2", x, y) in hands.spots()
    hands.press(Key.Key_Up)
    assert (hands.steps, hands.messages[-1][:13]) == (4, "Off the sheet")


def test_a_held_key_is_one_undo_step(hands):
    hands.click(SHELF)
    QTest.keyPress(hands.window, Key.Key_Right)
    for kind in [QEvent.Type.KeyRelease, QEvent.Type.KeyPress] * 4:
        QApplication.sendEvent(hands.window, QKeyEvent(kind, Key.Key_Right, NONE, "", True))
    QTest.keyRelease(hands.window, Key.Key_Right)
    assert (("P2", 419, 10) in hands.spots(), hands.steps) == (True, 1)


def test_rotate(hands):
    hands.click(SHELF)
    hands.press(Key.Key_R)
    assert hands.pattern.locks == (rect(414, 10, 120, 300),)
    hands.click(DOOR)
    hands.press(Key.Key_R)
    assert (hands.steps, hands.messages[-1][:5]) == (1, "Grain")


def test_swap(hands):
    hands.click(DOOR)
    hands.press(Key.Key_S)
    assert "two pieces" in hands.messages[-1]
    hands.click(SHELF, CTRL)
    hands.press(Key.Key_S)
    assert (hands.spots(), hands.steps) == ({("P2", 10, 10), ("P1", 314, 10)}, 1)


def test_a_piece_goes_to_the_tray_and_back(hands):
    hands.click(SHELF)
    hands.press(Key.Key_L)
    hands.drag(SHELF, hands.in_tray())
    assert (hands.spots(), hands.pattern.locks) == ({("P1", 10, 10)}, ())
    assert [left for _, left in hands.panel.tray.rows] == [5, 6]
    hands.drag(hands.in_tray(1), (568, 73))
    assert (hands.spots(), hands.steps) == (START, 3)
    hands.press(Key.Key_Delete)
    assert hands.spots() == {("P1", 10, 10)}


def test_a_whole_layout_is_drawn_from_an_empty_sheet(open_canvas):
    pieces = [row(400, 250, demand=2), row(300, 120, demand=1)]
    hands = open_canvas(make_job("order", [row(1000, 600)], pieces, kerf=3.2))
    assert hands.document.plan is None
    hands.drag(hands.in_tray(0), (204, 128))
    hands.drag(hands.in_tray(0), (606, 122))
    QTest.mouseDClick(hands.window, Button.LeftButton, NONE, hands.in_tray(0))
    assert hands.spots() == {("P1", 0, 0), ("P1", D("403.2"), 0), ("P2", 0, D("253.2"))}
    assert (hands.document.plan.unplaced, len(hands.pattern.locks), hands.steps) == ((), 3, 3)
    assert "39.3% yield" in hands.panel.caption.text()


def test_an_empty_sheet_joins_the_plan_with_its_first_piece_and_leaves_with_its_last(hands):
    hands.press(Key.Key_T, CTRL)
    assert (hands.sheet.index, hands.steps) == (None, 0)
    hands.drag(hands.in_tray(0), (212, 137))
    assert (hands.document.plan.sheets, hands.sheet.index) == (2, 1)
    hands.press(Key.Key_Delete)
    assert (hands.document.plan.sheets, hands.sheet.index) == (1, None)


def test_the_empty_sheet_suits_the_material_of_the_piece(open_canvas):
    stock = [row(900, 600, material="Oak"), row(900, 600, material="Ash")]
    hands = open_canvas(make_job("order", stock, [row(300, 200, demand=1, material="Ash")]))
    hands.drag(hands.in_tray(0), (400, 300))
    assert hands.pattern.stock == "S2"


@pytest.mark.parametrize(
    ("answer", "repeats"), [("This sheet", [2, 1, 1]), ("All 3", [3, 1]), ("Cancel", [3, 1])]
)
def test_editing_a_repeated_pattern_asks_which_sheets(repeated, answer, repeats):
    repeated.drag(SHELF, (162, 330))
    assert repeated.steps == 0
    repeated.answer(answer)
    assert [pattern.repeat for pattern in repeated.document.plan.patterns] == repeats
    assert (("P2", 10, 264) in repeated.spots()) == (answer != "Cancel") == repeated.steps


def test_all_sheets_cannot_be_chosen_without_the_pieces_for_it(repeated):
    repeated.drag(repeated.in_tray(0), (212, 392))
    assert not repeated.button("All 3").isEnabled()
    assert "7 cut, 6 wanted" in repeated.question.text()
    repeated.answer("This sheet")
    assert len(repeated.pattern.placements) == 3


def test_a_series_of_nudges_asks_once(repeated):
    repeated.click(SHELF)
    repeated.press(Key.Key_Right)
    repeated.answer("All 3")
    repeated.press(Key.Key_Right)
    assert (repeated.question, ("P2", 416, 10) in repeated.spots()) == (None, True)


def test_a_nudge_that_makes_two_sheets_alike_does_not_go_on_to_move_both(open_canvas, job):
    hands = open_canvas(
        job, layout(("P1", 10, 10)), layout(("P1", 11, 10), locks=[rect(11, 10, 400, 250)])
    )
    hands.click(DOOR)
    hands.press(Key.Key_Right)
    hands.press(Key.Key_Right)
    hands.answer("Cancel")
    assert (hands.pattern.repeat, hands.steps) == (2, 1)


@pytest.mark.parametrize(("entry", "repeats"), [("Pattern 2", [2, 1, 1]), ("New sheet", [2, 2, 1])])
def test_the_context_menu_moves_a_piece_to_another_sheet(repeated, entry, repeats):
    point = repeated.view.mapFrom(repeated.panel, repeated.point(SHELF))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point)
    QApplication.sendEvent(repeated.view, event)
    repeated.choose("Move to")
    repeated.choose(entry, repeated.panel.move_menu)
    if repeated.question:
        repeated.answer("This sheet")
    plan = repeated.document.plan
    assert ([pattern.repeat for pattern in plan.patterns], repeated.steps) == (repeats, 1)
    assert [p.piece for p in repeated.pattern.locked_placements(repeated.document.job)] == ["P2"]


def test_a_piece_dragged_onto_a_thumbnail_moves_to_that_pattern(repeated):
    thumbnails = QListWidget()
    thumbnails.addItems(["1", "2"])
    repeated.panel.layout().addWidget(thumbnails)
    repeated.panel.take_drops_from(thumbnails)
    QApplication.processEvents()
    QApplication.processEvents()
    repeated.drag(SHELF, repeated.row_of(thumbnails, 1) + QPoint(1, 1))
    assert (repeated.spots(), len(repeated.pattern.locks), repeated.steps) == (START, 1, 1)


def test_nothing_moves_during_a_run(hands):
    hands.hold(SHELF, (162, 330))
    hands.document.set_busy(True)
    hands.release()
    hands.drag(SHELF, (162, 330))
    hands.press(Key.Key_L)
    assert (hands.steps, ["run is under way" in text for text in hands.messages]) == (0, [True] * 3)


def test_a_plan_that_is_out_of_date_is_edited_once_its_layout_is_kept(hands, job):
    hands.document.edit_job(replace(job, rules=replace(job.rules, kerf=D(5))), "Kerf")
    hands.drag(SHELF, (162, 330))
    assert (hands.steps, "Keep layout" in hands.messages[-1]) == (1, True)
    hands.panel.commands["keep-layout"].trigger()
    assert (hands.document.stale, hands.spots()) == (False, {("P1", 10, 10)})
    hands.drag(hands.in_tray(1), (568, 73))
    assert ("P2", 415, 10) in hands.spots()

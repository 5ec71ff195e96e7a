from dataclasses import replace

from cutdesk.model.checker import check
from cutdesk.model.plan import Lane, Pattern
from cutdesk.solvers.run import first_plan
from tests.builders import D, layout, make_job, rect, row
from tests.gui.canvas.hands import CTRL, Key

DOOR, SHELF = (200, 130), (560, 70)


def test_a_click_locks_and_another_unlocks(hands):
    hands.press(Key.Key_K)
    hands.click(DOOR)
    assert hands.pattern.locks == (rect(10, 10, 400, 250),)
    hands.click(DOOR)
    assert (hands.pattern.locks, hands.steps) == ((), 2)


def test_a_dragged_region_splits_no_piece(hands):
    hands.press(Key.Key_K)
    hands.hold((5, 5), (480, 200))
    assert hands.view.gesture.preview.text == "Lock 1 piece"
    hands.release()
    assert (hands.pattern.locks, hands.steps) == ((rect(10, 10, 400, 250),), 1)


def test_an_empty_region_is_reserved_and_a_rerun_keeps_it(hands):
    hands.press(Key.Key_K)
    hands.drag((5, 240), (995, 595))
    document = hands.document
    assert hands.pattern.reserved(document.job) == [rect(10, 264, 980, 326)]
    assert check(document.job, first_plan(document.job, document.plan), document.plan) == []
    hands.click((500, 400))
    assert hands.pattern.locks == ()


def test_an_offcut_that_could_not_be_sawn_out_is_refused(open_canvas):
    job = make_job("fill", [row(300, 300)], [row(200, 100, rotate=True)])
    hands = open_canvas(job, layout(("P1", 0, 0), ("P1", 200, 0, True), ("P1", 100, 200)))
    hands.press(Key.Key_K)
    hands.hold((1, 101), (99, 299))
    assert hands.view.gesture.preview.allowed is False
    hands.release()
    assert (hands.steps, hands.messages[-1][:17]) == (0, "No longer sawable")


def test_a_whole_pattern_is_locked_on_every_copy_without_a_question(repeated):
    repeated.press(Key.Key_L, CTRL)
    assert (repeated.pattern.locks, repeated.pattern.repeat) == ((rect(10, 10, 980, 580),), 3)
    repeated.click(DOOR)
    repeated.press(Key.Key_L)
    assert repeated.pattern.locks == (rect(414, 10, 300, 120),)
    repeated.panel.commands["unlock-all"].trigger()
    assert (repeated.pattern.locks, repeated.steps) == ((), 3)


def test_a_plan_that_is_out_of_date_can_be_locked(hands, job):
    hands.document.edit_job(replace(job, pieces=job.pieces[:1]), "Delete a piece")
    hands.press(Key.Key_K)
    hands.click(DOOR)
    hands.click(SHELF)
    assert (hands.document.stale, hands.pattern.locks) == (True, (rect(10, 10, 400, 250),))
    assert "no longer in the job" in hands.messages[-1]


def test_a_run_of_a_roll_is_selected_and_locked_but_not_moved(open_canvas):
    job = make_job("rolls", [{"width": 500}], [row(300, 200, demand=400), row(90, 250, demand=9)])
    run = Pattern("S1", length=D(120_000), lanes=(Lane("P1", D(0)), Lane("P2", D(200))))
    hands = open_canvas(job, run)
    assert "120000 mm long, 2 lanes" in hands.panel.caption.text()
    hands.click((300, 300))
    assert hands.document.selected_pieces == {"P2"}
    hands.drag((300, 300), (300, 100))
    assert "not edited by hand" in hands.messages[-1]
    hands.press(Key.Key_K)
    hands.click((300, 100))
    assert len(hands.pattern.locks) == 1
    hands.press(Key.Key_L)
    assert (hands.pattern.locks, hands.steps) == ((), 2)


def test_a_defect_is_drawn_on_one_sheet_and_removed(repeated):
    repeated.press(Key.Key_D)
    repeated.drag((500, 50), (560, 90))
    repeated.answer("This sheet")
    document = repeated.document
    assert [len(stock.defects) for stock in document.job.stock] == [0, 1]
    assert (repeated.pattern.stock, repeated.spots()) == ("S1-2", {("P1", 10, 10)})
    assert (document.stale, repeated.steps) == (False, 1)
    assert "1 piece lay on the defect" in repeated.messages[-1]
    repeated.click((530, 70))
    assert [stock.defects for stock in document.job.stock] == [(), ()]


def test_a_defect_is_drawn_before_there_is_a_plan(open_canvas, sheet_job):
    hands = open_canvas(sheet_job)
    hands.press(Key.Key_D)
    hands.drag((1010, 605), (900, 500))
    (defect,) = hands.document.job.stock[0].defects
    assert (defect.right, defect.top, hands.document.plan) == (1000, 600, None)

"""Every rule of the checker, fed a plan that breaks it."""

from dataclasses import replace

import pytest

from cutdesk.model.assembly import assemble, plan_of
from cutdesk.model.checker import check
from cutdesk.model.plan import Cut, Lane, Pattern, Unplaced
from tests.builders import D, layout, make_job, rect, row

#  +-----------------------+
#  | P2 |        (defect)  |     100 × 60, trim 2, kerf 1
#  | P1      | P1      |   |
#  +-----------------------+
JOB = make_job(
    "order",
    [row(100, 60, trim=2, quantity=2, defects=[row(5, 5, x=80, y=45)]), row(99, 99, material="b")],
    [row(40, 20, demand=2), row(10, 30, demand=1, rotate=True)],
    kerf=1,
)
GOOD = layout(("P1", 2, 2), ("P1", 43, 2), ("P2", 2, 23))
PLAN = assemble(JOB, [GOOD])


def kinds(job, plan, earlier=None):
    return {fault.kind for fault in check(job, plan, earlier)}


def ruled(**rules):
    return replace(JOB, rules=replace(JOB.rules, **rules))


def with_pattern(**changes):
    return replace(PLAN, patterns=(replace(PLAN.patterns[0], **changes),))


def test_a_good_plan_has_no_faults():
    assert check(JOB, PLAN) == []


@pytest.mark.parametrize(
    ("spots", "kind", "words"),
    [
        ([("P1", 1.999, 2)], "outside", "off the usable sheet"),
        ([("P1", 58.001, 2)], "outside", "off the usable sheet"),
        ([("P1", 2, 38.5)], "outside", "off the usable sheet"),
        ([("P1", 2, 2), ("P1", 41, 21)], "overlap", "overlaps"),
        ([("P1", 2, 2), ("P1", 42.9, 2)], "overlap", "less than a kerf"),
        ([("P1", 2, 22.9), ("P1", 30, 2)], "overlap", "less than a kerf"),
        ([("P1", 40.1, 30)], "defect", "covers a defect"),
        ([("P1", 2, 2, True)], "grain", "may not be rotated"),
    ],
)
def test_misplaced_pieces(spots, kind, words):
    (fault,) = check(JOB, plan_of(JOB, [layout(*spots)]))
    assert (fault.kind, words in fault.message) == (kind, True)


def test_a_piece_may_touch_a_defect():
    assert check(JOB, assemble(JOB, [layout(("P1", 40, 30))])) == []


def test_wrong_material_and_unknown_names():
    assert kinds(JOB, plan_of(JOB, [layout(("P1", 0, 0), stock="S2")])) == {"material"}
    assert kinds(JOB, with_pattern(stock="S9")) == {"unknown"}
    assert kinds(JOB, with_pattern(placements=layout(("P9", 2, 2)).placements)) == {"unknown"}


def test_cut_lists_are_replayed():
    cuts = PLAN.patterns[0].cuts
    through = Cut("x", D(20), D(2), D(58))
    short = replace(cuts[0], end=cuts[0].end - 1)
    for broken, words in [
        (cuts[:-1], "do not free"),
        ((through, *cuts), "goes through a piece"),
        ((short, *cuts[1:]), "edge to edge"),
    ]:
        (fault,) = check(JOB, with_pattern(cuts=broken))
        assert words in fault.message
    assert check(ruled(guillotine=False), with_pattern(cuts=())) == []


def test_stages_and_the_first_cut():
    rips_first = assemble(ruled(max_stages=2, first_cut="y"), [GOOD])
    assert check(ruled(max_stages=2), rips_first) == []
    assert kinds(ruled(max_stages=1), rips_first) == {"stages"}
    assert kinds(ruled(max_stages=2, first_cut="x"), rips_first) == {"stages"}


def test_counts():
    twice = assemble(JOB, [replace(GOOD, repeat=2)])
    assert kinds(JOB, twice) == {"count"}
    assert check(ruled(surplus=True), twice) == []
    assert "in stock" in str(
        check(ruled(surplus=True), assemble(JOB, [replace(GOOD, repeat=3)]))[0]
    )
    apart = assemble(JOB, [layout(("P1", 2, 2)), layout(("P2", 2, 2))])
    assert check(JOB, apart) == []
    assert "limit is 1" in str(check(ruled(max_patterns=1), apart)[0])
    assert "1 missing, 0 listed" in str(check(JOB, replace(apart, unplaced=()))[0])
    assert kinds(JOB, replace(PLAN, unplaced=(Unplaced("P1", 1),))) == {"count"}


@pytest.mark.parametrize(
    "claim",
    [
        {"objective": D(5999)},
        {"bound": D(6001)},
        {"optimal": True},
        {"bound": D(5), "optimal": True},
    ],
)
def test_false_figures(claim):
    assert kinds(JOB, replace(PLAN, **claim)) == {"figures"}


def test_locks():
    locked = with_pattern(locks=(rect(2, 2, 40, 20),))
    assert check(JOB, locked, locked) == []
    assert kinds(JOB, PLAN, locked) == {"lock"}
    assert kinds(JOB, with_pattern(locks=(rect(2, 2, 50, 20),))) == {"lock"}
    # A reserved offcut needs its kerf, and must be sawn out.
    assert kinds(JOB, with_pattern(locks=(rect(12, 30, 20, 20),))) == {"overlap"}
    assert kinds(JOB, with_pattern(locks=(rect(20, 30, 20, 20),))) == {"sawing"}


def test_lanes():
    job = make_job("rolls", [{"width": 50, "trim": 1}], [row(9, 20, demand=6)], kerf=1, max_lanes=2)

    def run(length, *ys):
        return plan_of(
            job, [Pattern("S1", length=D(length), lanes=tuple(Lane("P1", D(y)) for y in ys))]
        )

    assert (check(job, run(29, 1, 22)), run(29, 1, 22).unplaced) == ([], ())
    assert run(28.9, 1, 22).unplaced[0].count == 2
    assert kinds(job, run(29, 1, 21.5)) == {"overlap"}
    assert kinds(job, run(29, 0, 22)) == kinds(job, run(29, 1, 29.5)) == {"outside"}
    assert "lanes" in kinds(job, run(29, 1, 22, 43))

"""Small random jobs, with every rule in play."""

from dataclasses import replace

from hypothesis import strategies as st

from cutdesk.model.assembly import assemble, first_fault
from tests.builders import make_job, rect, row


@st.composite
def _rules(draw, guillotine):
    rules = {"guillotine": guillotine, "kerf": draw(st.sampled_from([0, 0, 1, 0.5]))}
    if guillotine:
        rules["max_stages"] = draw(st.sampled_from([None, None, 1, 2, 3]))
        rules["first_cut"] = draw(st.sampled_from([None, None, "x", "y"]))
    return rules


@st.composite
def _sheets(draw, side, defects):
    length, width = draw(st.integers(side // 2, side)), draw(st.integers(side // 2, side))
    flaw = st.builds(
        row,
        st.integers(1, 2),
        st.integers(1, 2),
        x=st.integers(0, length - 1),
        y=st.integers(0, width - 1),
    )
    flaws = draw(st.lists(flaw, max_size=2)) if defects else []
    return row(length, width, trim=draw(st.sampled_from([0, 0, 1])), defects=flaws)


def _pieces(side, **fields):
    size = st.integers(2, max(3, 2 * side // 3))
    return st.lists(
        st.builds(row, size, size, rotate=st.booleans(), **fields), min_size=1, max_size=4
    )


@st.composite
def fill_jobs(draw, guillotine=True, side=14, limited=True, minimums=True, defects=True):
    fields = {"value": st.none() | st.integers(0, 40)}
    if limited:
        fields["demand"] = st.none() | st.integers(1, 3)
    if minimums:
        fields["minimum"] = st.sampled_from([0, 0, 0, 1])
    pieces = draw(_pieces(side, **fields))
    return make_job("fill", [draw(_sheets(side, defects))], pieces, **draw(_rules(guillotine)))


@st.composite
def order_jobs(draw, guillotine=True, side=14, pattern_limits=True):
    stock = [
        draw(_sheets(side, True)) | {"quantity": draw(st.none() | st.integers(1, 3))}
        for _ in range(draw(st.integers(1, 2)))
    ]
    pieces = draw(_pieces(side, demand=st.integers(1, 9)))
    rules = draw(_rules(guillotine)) | {"surplus": draw(st.booleans())}
    if pattern_limits:
        rules["max_patterns"] = draw(st.none() | st.integers(1, 4))
    return make_job("order", stock, pieces, **rules)


@st.composite
def with_locks(draw, job, plan):
    """The plan with some pieces, regions and empty offcuts locked, all of which can be honoured."""
    patterns = []
    for pattern in plan.patterns:
        near = st.integers(0, int(job.stock_by_id[pattern.stock].width))
        region = st.builds(rect, near, near, st.integers(1, 9), st.integers(1, 9))
        pieces = st.sampled_from(pattern.rects(job)) if pattern.placements else st.nothing()
        for lock in draw(st.lists(pieces | region, max_size=3, unique=True)):
            locked = replace(pattern, locks=(*pattern.locks, lock))
            if first_fault(job, locked) is None:
                pattern = locked
        patterns.append(pattern)
    return assemble(job, patterns)

"""A plan to and from its JSON record. Whether it suits a job is the checker's question."""

from cutdesk.files.records import Json, Record, record, rect_records
from cutdesk.model.geometry import AXES
from cutdesk.model.limits import MAX_TOTAL_PIECES
from cutdesk.model.plan import Cut, Lane, Pattern, Placement, Plan, Unplaced

PLAN_FORMAT = "cutdesk-plan"
PLAN_VERSION = 1


def _count(row: Record, key: str, default: int | None = None) -> int:
    stated = row.whole(key)
    count = row.need(key, default if stated is None else stated)
    if not 1 <= count <= MAX_TOTAL_PIECES:
        raise row.error(key, f"must be from 1 to {MAX_TOTAL_PIECES:,}, not {count}")
    return count


def _read_cut(row: Record) -> Cut:
    axis = row.need("axis", row.choice("axis", AXES))
    return Cut(axis, row.size("at"), row.size("from"), row.size("to"), row.extra())


def _read_pattern(row: Record) -> Pattern:
    locks = row.rects("locks")
    if any(lock.length <= 0 or lock.width <= 0 for lock in locks):
        raise row.error("locks", "a lock's length and width must be more than zero")
    return Pattern(
        stock=row.name("stock"),
        repeat=_count(row, "repeat", 1),
        placements=tuple(
            Placement(p.name("piece"), p.size("x"), p.size("y"), p.flag("rotated"), p.extra())
            for p in row.children("placements")
        ),
        locks=locks,
        cuts=tuple(map(_read_cut, row.children("cuts"))),
        length=row.number("length"),
        lanes=tuple(
            Lane(lane.name("piece"), lane.size("y"), lane.flag("rotated"), lane.extra())
            for lane in row.children("lanes")
        ),
        extra=row.extra(),
    )


def read_plan(top: Record) -> Plan:
    top.require_format(PLAN_FORMAT, PLAN_VERSION)
    return Plan(
        patterns=tuple(map(_read_pattern, top.children("patterns"))),
        objective=top.number("objective") or Plan.objective,
        bound=top.number("bound"),
        optimal=top.flag("optimal"),
        unplaced=tuple(
            Unplaced(u.name("piece"), _count(u, "count"), u.text("reason") or "", u.extra())
            for u in top.children("unplaced")
        ),
        solver=top.text("solver") or "",
        seed=top.whole("seed"),
        seconds=float(top.number("seconds") or 0),
        extra=top.extra(),
    )


def _pattern_record(pattern: Pattern) -> Json:
    placements = [
        record(p.extra, piece=p.piece, x=p.x, y=p.y, rotated=p.rotated) for p in pattern.placements
    ]
    lanes = [record(n.extra, piece=n.piece, y=n.y, rotated=n.rotated) for n in pattern.lanes]
    cuts = [
        record(cut.extra, axis=cut.axis, at=cut.at, **{"from": cut.start, "to": cut.end})
        for cut in pattern.cuts
    ]
    is_run = pattern.length is not None
    return record(
        pattern.extra,
        stock=pattern.stock,
        repeat=pattern.repeat,
        length=pattern.length,
        lanes=lanes if is_run or lanes else None,
        placements=placements if placements or pattern.locks or not is_run else None,
        locks=rect_records(pattern.locks),
        cuts=cuts or None,
    )


def plan_record(plan: Plan) -> Json:
    return record(
        plan.extra,
        format=PLAN_FORMAT,
        version=PLAN_VERSION,
        solver=plan.solver,
        seed=plan.seed,
        seconds=plan.seconds,
        objective=plan.objective,
        bound=plan.bound,
        optimal=plan.optimal,
        unplaced=[
            record(u.extra, piece=u.piece, count=u.count, reason=u.reason) for u in plan.unplaced
        ],
        patterns=[_pattern_record(pattern) for pattern in plan.patterns],
    )

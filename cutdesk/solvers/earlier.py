"""What a re-run takes over from the plan that it starts from."""

from collections import Counter
from dataclasses import replace

from cutdesk.model.assembly import first_fault
from cutdesk.model.errors import InputError
from cutdesk.model.job import Job
from cutdesk.model.plan import Pattern, Plan, copies_made


def _only_locked(job: Job, pattern: Pattern) -> Pattern:
    """Drop the unlocked pieces. A piece that the job no longer has is judged by its corner."""
    known = replace(
        pattern, placements=tuple(p for p in pattern.placements if p.piece in job.piece_by_id)
    )
    lost = tuple(
        p
        for p in pattern.placements
        if p.piece not in job.piece_by_id
        and any(lock.x <= p.x < lock.right and lock.y <= p.y < lock.top for lock in pattern.locks)
    )
    touching = tuple(p for p in known.placements if any(map(p.rect(job).overlaps, pattern.locks)))
    return replace(pattern, placements=touching + lost, cuts=())


def _excess(job: Job, patterns: list[Pattern]) -> str | None:
    """How these patterns together go beyond the job, or None."""
    used: Counter[str] = Counter()
    for pattern in patterns:
        used[pattern.stock] += pattern.repeat
    for name, count in used.items():
        stock = job.stock_by_id[name]
        most = min(1, stock.quantity != 0) if job.goal == "fill" else stock.quantity
        if most is not None and count > most:
            return f"take {count} of “{stock.label}”, and {most} can be used"
    if len(patterns) > (job.rules.max_patterns or len(patterns)):
        return f"are on {len(patterns)} patterns, and the limit is {job.rules.max_patterns}"
    for name, count in copies_made(job, patterns).items():
        piece = job.piece_by_id[name]
        if not job.allows_surplus and count > (piece.demand or count):
            return f"hold {count} of “{piece.label}”, and the demand is {piece.demand}"
    return None


def inherit(job: Job, start: Plan) -> list[Pattern]:
    """The locks of `start`, with as much else of it as the job, which may have changed, allows.

    Raises InputError for a lock that cannot be honoured.
    """
    bare = {}
    for number, pattern in enumerate(start.patterns):
        if pattern.locks:
            bare[number] = _only_locked(job, pattern)
            if fault := first_fault(job, bare[number]):
                raise InputError(f"the locks of pattern {number + 1} cannot be kept: {fault}")
    if excess := _excess(job, list(bare.values())):
        raise InputError(f"the locks cannot be kept: they {excess}")
    whole = {n: p for n, p in enumerate(start.patterns) if not first_fault(job, p)}
    if _excess(job, list((bare | whole).values())):
        kept = dict(bare)
        for number, pattern in whole.items():
            if not _excess(job, list((kept | {number: pattern}).values())):
                kept[number] = pattern
    else:
        kept = bare | whole
    return [kept[number] for number in sorted(kept)]

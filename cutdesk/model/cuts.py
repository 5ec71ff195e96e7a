"""The cut sequence of a layout, derived from its placements alone."""

from decimal import Decimal

from cutdesk.model.geometry import AXES, Edges, Rect
from cutdesk.model.job import Job
from cutdesk.model.numbers import ZERO
from cutdesk.model.offcuts import min_offcut
from cutdesk.model.plan import Cut, Pattern
from cutdesk.model.sawing import replay


class NotSawableError(ValueError):
    """No sequence of edge-to-edge cuts frees these pieces within the rules."""


class TooManyStagesError(NotSawableError):
    """Edge-to-edge cuts free these pieces, but not within the stage limit."""


def strips_of(boxes: list[Edges], axis: int, kerf: Decimal) -> list[list[Edges]]:
    """Group boxes between all the edge-to-edge cuts on one axis."""
    ordered = sorted(boxes, key=lambda box: box[axis])
    strips, reach = [[ordered[0]]], ordered[0][axis + 2]
    for box in ordered[1:]:
        if box[axis] - reach >= kerf:
            strips.append([])
        strips[-1].append(box)
        reach = max(reach, box[axis + 2])
    return strips


def _sequence(
    usable: Edges, boxes: list[Edges], first_axis: int, kerf: Decimal
) -> tuple[list[Cut], int]:
    """Cuts and stages when each panel is sawn into all its strips, and then each strip in turn."""
    cuts: list[Cut] = []
    stages = 0
    pending = [(usable, boxes, first_axis, 1)]
    while pending:
        panel, held, axis, stage = pending.pop()
        if held == [panel]:
            continue
        strips = strips_of(held, axis, kerf)
        if len(held) > 1:
            stages = max(stages, stage)
            if len(strips) == 1 and stage > 1:
                raise NotSawableError(
                    f"no edge-to-edge cut separates the pieces around {Rect.between(*held[0])}"
                )
        start, end = panel[1 - axis], panel[3 - axis]
        edge, parts = panel[axis], []
        for strip in strips:
            low, high = strip[0][axis], max(box[axis + 2] for box in strip)
            if low > edge:
                cuts.append(Cut(AXES[axis], low - kerf, start, end))
            if high < panel[axis + 2]:
                cuts.append(Cut(AXES[axis], high, start, end))
            edge = high + kerf
            part = (start, low, end, high) if axis else (low, start, high, end)
            parts.append((part, strip, 1 - axis, stage + 1))
        pending.extend(reversed(parts))
    return cuts, stages


def cut_sequence(job: Job, pattern: Pattern) -> tuple[Cut, ...]:
    """The sawing order within the rules: the largest offcut, then the fewest stages and cuts.

    The pieces must lie on the usable sheet. Raises NotSawableError.
    """
    rules, usable = job.rules, job.stock_by_id[pattern.stock].usable
    solids = pattern.solids(job)
    if not solids:
        return ()
    boxes = [rect.edges for rect in solids]
    axes = [0, 1] if rules.first_cut is None else [AXES.index(rules.first_cut)]
    options = [_sequence(usable.edges, boxes, axis, rules.kerf) for axis in axes]
    allowed = [option for option in options if option[1] <= (rules.max_stages or option[1])]
    if not allowed:
        needed = min(stages for _, stages in options)
        raise TooManyStagesError(f"it takes {needed} stages, and the limit is {rules.max_stages}")

    def merit(option: tuple[list[Cut], int]) -> tuple[Decimal, int, int]:
        cuts, stages = option
        waste = replay(cuts, usable, solids, rules.kerf).waste
        offcuts = (rect.area for rect in waste if min(rect.length, rect.width) >= min_offcut(job))
        return max(offcuts, default=ZERO), -stages, -len(cuts)

    return tuple((allowed[0] if len(allowed) == 1 else max(allowed, key=merit))[0])

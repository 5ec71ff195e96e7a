"""Putting a plan's pieces on less stock, or more pieces on its stock, by ruin and recreate."""

import math
import random
from collections.abc import Sequence

import numpy as np

from cutdesk.solvers.arrays import rows_of_four
from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.problem import OrderProblem, Use
from cutdesk.solvers.orders.repack.repacker import MOST_PIECES, Repacker
from cutdesk.solvers.orders.team import Member, load_of, promise_of
from cutdesk.solvers.orders.workpiece import Workpiece, sheets_of

MOVES_PER_SLICE = 1000
PIECES_IN_GROUP = 250
SWAP_TRIALS = 12
TUNE = [20, 0.0]


def _room(order: OrderProblem, uses: Sequence[Use]) -> int:
    return sum(use.repeat * order.supplies[use.supply].sheet.area for use in uses)


def _cheaper_sheets(order: OrderProblem, uses: Sequence[Use], rng: random.Random) -> list[Use]:
    """Give up the emptiest sheet, or trade a few for others, losing as little room as may be."""
    paid = [use for use in uses if not order.supplies[use.supply].committed]
    paid.sort(key=lambda use: load_of(order, use) / order.outlay[use.supply])
    options = []
    for _ in range(SWAP_TRIALS if len(order.supplies) > 1 else 1):
        gone = {paid[int(len(paid) * rng.random() ** 3)] for _ in range(rng.randint(1, 3))}
        gone = gone if options else {paid[0]}
        kept = [use.times(use.repeat - (use in gone)) for use in uses]
        money = sum(order.outlay[use.supply] for use in gone) * (1 - 1e-9)
        while affordable := [
            row
            for row, left in enumerate(order.sheets_left(kept))
            if left and order.outlay[row] < money and len(kept) < len(uses) + 4
        ]:
            kept.append(Use(rng.choice(affordable), 1, rows_of_four()))
            money -= order.outlay[kept[-1].supply]
        options.append([use for use in kept if use.repeat])
    return max(options, key=lambda sheets: _room(order, sheets))


def pursue(packer: Repacker, slices: int, control: Control) -> bool:
    """Search until nothing is missing, or `slices` in a row bring nothing."""
    least, idle = math.inf, 0
    while idle < slices and not control.stopped:
        missing = packer.search(MOVES_PER_SLICE, control.flag)
        if not missing:
            return True
        least, idle = min(least, missing), idle + 1 if missing >= least else 0
        packer.aim.weight[packer.lacking] *= 1 + TUNE[1]
    return False


def packer_for(
    member: Member, order: OrderProblem, uses: Sequence[Use], **more: object
) -> Repacker:
    return Repacker(
        order, uses, order.demand, member.team.ways, member.rng, order.machine.guillotine, **more
    )


def one_by_one(order: OrderProblem, uses: Sequence[Use]) -> list[Use]:
    """Each copy of a pattern as a sheet of its own, unless it is committed."""
    committed = [use for use in uses if order.supplies[use.supply].committed]
    return committed + [
        Use(u.supply, 1, u.layout) for u in uses if u not in committed for _ in range(u.repeat)
    ]


def squeeze(member: Member, control: Control, outer: Control) -> None:
    """Work on groups of sheets, each copy of a pattern on its own."""
    team, rng = member.team, member.rng
    work = Workpiece(member.problem, team.lead)
    while work.uses and team.crowding < MOST_PIECES and not control.stopped:
        size = max(3, round(PIECES_IN_GROUP / team.crowding * rng.choice(SIZES)))
        group = work.draw(size, rng, work.emptiest())
        order = work.order_of(group, rng)
        sheets = old = one_by_one(order, sheets_of(group))
        if work.is_complete and order.patterns(old):
            sheets = _cheaper_sheets(order, old, rng)
            if _room(order, sheets) < order.demand.astype(np.float64) @ order.pieces.area:
                if (
                    sum(group.values()) == sum(use.repeat for use in work.uses)
                    and len(order.supplies) == 1
                ):
                    return
                continue
        if not sheets:
            return
        packer = packer_for(member, order, sheets)
        pursue(packer, TUNE[0], control)
        new = packer.best()
        if promise_of(order, new)[:2] < promise_of(order, old)[:2]:
            if not team.offer(work.after(group, new), outer):
                return
            work.exchange(group, new)


SIZES = [0.1, 0.25, 1]


def rebalance(member: Member, control: Control, outer: Control) -> None:
    """Under a pattern limit: work on whole patterns, and on how often each is cut."""
    team, rng, problem = member.team, member.rng, member.problem
    stride = 0.01
    while team.lead and team.crowding < MOST_PIECES and not control.stopped:
        work = Workpiece(problem, team.lead)
        group = {use: use.repeat for use in work.uses}
        if len(group) * team.crowding > 4 * PIECES_IN_GROUP:
            group = {u: u.repeat for u in rng.sample(work.uses, min(len(group), 30))}
        order, sheets = work.order_of(group, rng), sheets_of(group)
        open_rows = [row for row, left in enumerate(order.sheets_left(sheets)) if left]
        budget = math.inf
        if work.is_complete:
            sheets = _fewer_repeats(order, sheets, stride, rng)
            budget = promise_of(order, sheets).outlay + 1e-6
        elif open_rows and order.patterns(sheets) < order.max_patterns:
            sheets.append(Use(rng.choice(open_rows), 1, rows_of_four()))
        if not sheets:
            return
        packer = packer_for(member, order, sheets)
        packer.free_repeats(budget)
        stride = min(0.1, 1.5 * stride) if pursue(packer, TUNE[0], control) else stride / 3
        team.offer(work.after(group, packer.best()), outer)


def _fewer_repeats(
    order: OrderProblem, uses: list[Use], share: float, rng: random.Random
) -> list[Use]:
    paid = [use for use in uses if not order.supplies[use.supply].committed]
    if not paid:
        return []
    weights = [
        use.repeat * (order.supplies[use.supply].sheet.area - load_of(order, use) + 1)
        for use in paid
    ]
    chosen = rng.choices(paid, weights)[0]
    step = max(1, min(chosen.repeat - 1, int(share * sum(use.repeat for use in paid))))
    fewer = [use.times(use.repeat - step) if use is chosen else use for use in uses]
    return [use for use in fewer if use.repeat]

"""Ruin and recreate under a pattern limit: on whole patterns, and on how often each is cut."""

import math
import random

from cutdesk.solvers.arrays import rows_of_four
from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.problem import OrderProblem, Use
from cutdesk.solvers.orders.team import Member, load_of, promise_of
from cutdesk.solvers.orders.workpiece import Workpiece, sheets_of

GROUP_SIZES = (3, 6, 30)
PATIENCE = 8


def _fewer_repeats(
    order: OrderProblem, uses: list[Use], share: float, rng: random.Random
) -> list[Use]:
    """Cut one pattern, the likelier the more it wastes, less often by a share of all the sheets."""
    paid = [use for use in uses if not order.supplies[use.supply].committed]
    if not paid:
        return []
    waste = [u.repeat * (order.supplies[u.supply].sheet.area - load_of(order, u) + 1) for u in paid]
    chosen = rng.choices(paid, waste)[0]
    step = max(1, min(chosen.repeat - 1, int(share * sum(use.repeat for use in paid))))
    fewer = [use.times(use.repeat - step) if use is chosen else use for use in uses]
    return [use for use in fewer if use.repeat]


def rebalance(member: Member, control: Control) -> None:
    """First find any complete plan, whatever it costs. Then lower the budget step by step."""
    team, rng = member.team, member.rng
    stride = 0.01
    while team.lead and not control.stopped:
        work = Workpiece(member.problem, team.lead)
        size = rng.choice(GROUP_SIZES if work.is_complete else GROUP_SIZES[-1:])
        drawn = work.uses if size >= len(work.uses) else work.draw(size, rng, work.emptiest())
        group = {use: use.repeat for use in drawn}
        order, sheets, budget = work.order_of(group, rng), sheets_of(group), math.inf
        if work.is_complete:
            sheets = _fewer_repeats(order, sheets, stride, rng)
            budget = promise_of(order, sheets).outlay + 1e-6
        in_stock = [row for row, left in enumerate(order.sheets_left(sheets)) if left]
        if in_stock and order.patterns(sheets) < order.max_patterns and not work.is_complete:
            sheets.append(Use(rng.choice(in_stock), 1, rows_of_four()))
        if not sheets or not order.demand.any():
            return
        packer = member.repacker(order, sheets)
        packer.free_repeats(budget)
        stride = min(0.1, 1.5 * stride) if packer.pursue(PATIENCE, control.flag) else stride / 3
        team.offer(work.after(group, packer.best()))

"""Gathering the waste of a plan into one large offcut, by shortening its emptiest sheet."""

import numpy as np

from cutdesk.solvers.control import Control
from cutdesk.solvers.guillotine.obstacles import X1, whole_panel
from cutdesk.solvers.orders.repack.repacker import MOST_PIECES
from cutdesk.solvers.orders.squeeze import one_by_one, packer_for, pursue
from cutdesk.solvers.orders.team import Member, load_of
from cutdesk.solvers.orders.workpiece import Workpiece, sheets_of
from cutdesk.solvers.problem import EITHER_AXIS

# Failures in a row after which the offcut is taken to be as large as it gets.
PATIENCE = 24


def grow_offcut(member: Member, control: Control) -> None:
    team, rng, problem = member.team, member.rng, member.problem
    state, failures = team.state, 0
    while failures < PATIENCE and team.crowding < MOST_PIECES and not control.stopped:
        failures += 1
        best = state.best or []
        work = Workpiece(problem, best if failures % 2 else team.lead)
        last = work.emptiest() if work.uses else None
        if last is None or not problem.supplies[last.supply].sheet.is_clear:
            return
        group = work.draw(rng.choice((1, 1, 2, 3, 6)), rng, last)
        order, sheets = work.order_of(group, rng), sheets_of(group)
        sheets = one_by_one(order, sheets) if work.has_spare_patterns else sheets
        target = next(row for row, use in enumerate(sheets) if use.layout is last.layout)

        sheet = problem.supplies[last.supply].sheet
        panel = whole_panel(sheet, problem.machine)
        axis = rng.randrange(2) if panel.axis == EITHER_AXIS else panel.axis
        across = panel[X1 + 1 - axis]
        longest = (sheet.area + state.rank.lost_offcut - 1) // across
        slack = max(0, longest - load_of(problem, last) // across) + longest // 20 * (
            len(sheets) > 1
        )
        length = longest - int(slack * 0.7 * rng.random() ** 2)
        if length < 1:
            continue
        room = np.array([panel._replace(axis=axis) if problem.machine.max_stages else panel])
        room[0, X1 + axis] = length
        packer = packer_for(member, order, sheets, panels={target: room})
        if pursue(packer, 2, control) and state.offer(work.after(group, packer.best())):
            failures = 0

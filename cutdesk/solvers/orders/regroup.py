"""Planning a few sheets afresh by strips, so that waste gathers until a sheet falls away."""

from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.sequential import Sequential
from cutdesk.solvers.orders.team import Member, promise_of
from cutdesk.solvers.orders.workpiece import Workpiece, sheets_of

TUNE = [5, 0.7, 0.02, 0.1, 1]


def regroup(member: Member, control: Control, outer: Control) -> None:
    team, rng = member.team, member.rng
    work = Workpiece(member.problem, team.lead)
    area = member.problem.pieces.area.astype(float)
    while work.uses and not control.stopped:
        first = work.emptiest() if rng.random() < TUNE[1] else None
        group = work.draw(rng.randint(2, TUNE[0]), rng, first)
        order = work.order_of(group, rng)
        base = (
            team.prices
            if rng.random() < 0.5
            else area * (area / area.mean()) ** (TUNE[3] * rng.random())
        )
        value = base * (1 + TUNE[2] * rng.random() * member.noise.random(len(area)))
        pace = 0 if work.has_spare_patterns else rng.uniform(1, 2)
        new = Sequential(order, member.filler(TUNE[4], value, control), value).finish(control, pace)
        before, after = promise_of(order, sheets_of(group)), promise_of(order, new)
        if after <= before:
            work.exchange(group, new)
            if after[:2] < before[:2]:
                team.offer(work.uses, outer)
    team.offer(work.uses, outer)

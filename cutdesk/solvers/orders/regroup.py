"""Planning a few sheets afresh by strips, so that waste gathers until a sheet falls away."""

from cutdesk.solvers.arrays import Floats
from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.sequential import Sequential
from cutdesk.solvers.orders.team import Member, promise_of
from cutdesk.solvers.orders.workpiece import Workpiece, sheets_of

MOST_SHEETS = 5
WITH_EMPTIEST = 0.7
PRICE_NOISE = 0.02
EFFORT = 1


def _shaken_prices(member: Member) -> Floats:
    rng, area = member.rng, member.problem.pieces.area
    prices = member.team.prices if rng.random() < 0.5 else area ** (1 + 0.1 * rng.random())
    return prices * (1 + PRICE_NOISE * rng.random() * member.noise.random(len(area)))


def regroup(member: Member, control: Control) -> None:
    team, rng = member.team, member.rng
    work = Workpiece(member.problem, team.lead)
    while work.uses and not control.stopped:
        first = work.emptiest() if rng.random() < WITH_EMPTIEST else None
        group = work.draw(rng.randint(2, MOST_SHEETS), rng, first)
        order, value = work.order_of(group, rng), _shaken_prices(member)
        pace = 0 if work.has_spare_patterns else rng.uniform(1, 2)
        new = Sequential(order, member.filler(EFFORT, value, control), value).finish(control, pace)
        before, after = promise_of(order, sheets_of(group)), promise_of(order, new)
        if after <= before:
            work.exchange(group, new)
            if after[:2] < before[:2]:
                team.offer(work.uses)
    team.offer(work.uses)

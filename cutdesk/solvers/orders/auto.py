"""`auto` for orders: pattern methods on one thread, and repairs of the leading plan on another."""

from collections.abc import Callable
from functools import partial

from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.columns import Columns
from cutdesk.solvers.orders.correction import correction_pass
from cutdesk.solvers.orders.offcut import grow_offcut
from cutdesk.solvers.orders.regroup import regroup
from cutdesk.solvers.orders.sample import sample_order
from cutdesk.solvers.orders.sequential import shelf_plan
from cutdesk.solvers.orders.squeeze import rebalance, squeeze
from cutdesk.solvers.orders.state import OrderState
from cutdesk.solvers.orders.team import Member, Team
from cutdesk.solvers.orders.workpiece import Workpiece

# The LP of more piece types than this is too slow to pay.
MOST_LP_TYPES = 400
FIRST_ROUND_SECONDS = 0.25
OFFCUT_SHARE = 0.08
OFFCUT_SECONDS = 0.6
# With fewer pieces than this on a sheet, ruin and recreate does more than strips.
FEW_PIECES = 12

# A round's control, and that of the whole hunt for a lower cost.
Round = Callable[[Control, Control], None]


class _Patterns:
    """Value correction, then column generation and a dive."""

    def __init__(self, member: Member) -> None:
        self._member = member
        self._columns: Columns | None = None
        self._limited = False

    def __call__(self, control: Control, hunt: Control) -> None:
        member, problem, seconds = self._member, self._member.problem, control.remaining
        effort = 0 if not hunt.elapsed > 0.1 else 1 if seconds < 1 else 2
        use_lp = len(problem.pieces) <= MOST_LP_TYPES and not self._limited
        uses = self._pass(effort, hunt)
        if not use_lp or self._limited:
            while not control.stopped:
                self._pass(min(effort, 1), hunt)
            return
        if self._columns is None:
            committed = [use for use in uses if problem.supplies[use.supply].committed]
            self._columns = Columns(member, committed)
        columns = self._columns
        columns.effort = max(1, effort)
        columns.learn([*uses, *member.team.lead])
        while control.elapsed < 0.15 * seconds and not control.stopped:
            columns.learn(self._pass(columns.effort, hunt))
        with control.part(0.55 * control.remaining) as pricing:
            columns.generate(pricing)
        columns.dive(control, hunt)

    def _pass(self, effort: int, hunt: Control) -> list:
        member, problem = self._member, self._member.problem
        pace = member.rng.uniform(1, 3) if self._limited else 0
        uses = correction_pass(member, effort, hunt, pace)
        self._limited |= problem.patterns(uses) >= problem.max_patterns
        return uses


def _repair(member: Member, control: Control, hunt: Control) -> None:
    """Short spells, since each starts from the team's latest lead."""
    team = member.team
    spell = max(0.05, control.remaining / 4)
    share = SHARE[0] if team.crowding < FEW_PIECES else SHARE[1]
    while not control.stopped:
        splits = Workpiece(member.problem, team.lead).has_spare_patterns
        for method, part in ((regroup, 1 - share), (squeeze if splits else rebalance, share)):
            with control.part(2 * spell * part) as spell_control:
                method(member, spell_control, hunt)


SHARE = [0.75, 0.2]


def _work(rounds: list[Round], hunt: Control) -> None:
    """Rounds of growing length, so that a plan comes soon and a long limit is used well."""
    while not hunt.stopped:
        seconds = max(FIRST_ROUND_SECONDS, 1.5 * hunt.elapsed)
        if hunt.remaining < 1.7 * seconds:
            seconds = max(0.01, 0.95 * hunt.remaining)
        for method in rounds:
            with hunt.part(seconds / len(rounds)) as control:
                method(control, hunt)


def search(state: OrderState) -> None:
    control, team = state.control, Team(state)
    members = [Member(team, control.seed * 1000 + k) for k in range(control.threads)]
    with control.part((1 - OFFCUT_SHARE) * control.remaining) as hunt:
        team.offer(shelf_plan(state.problem, state.start), hunt)
        if state.start:
            team.offer(shelf_plan(state.problem, state.fixed), hunt)
        crews: list[list[Round]] = [
            [partial(_repair, member) if k % 2 else _Patterns(member)]
            for k, member in enumerate(members)
        ]
        if len(members) == 1:
            crews[0].append(partial(_repair, members[0]))
        hunt.side_by_side(*(partial(_work, crew, hunt) for crew in crews))
    with control.part(OFFCUT_SECONDS if state.at_bound else None) as polish:
        polish.side_by_side(*(partial(_polish, member, polish) for member in members))


def _polish(member: Member, control: Control) -> None:
    if member.team.state.at_bound and len(member.team.lead) > 1:
        with control.part(0.4 * control.remaining) as gathering:
            regroup(member, gathering, Control())
    grow_offcut(member, control)


def warm_up() -> None:
    team, control = Team(OrderState(sample_order(), Control())), Control()
    member = Member(team, 0)
    uses = correction_pass(member, 0, control)
    from cutdesk.solvers.orders.squeeze import packer_for

    packer_for(member, team.problem, uses).search(1, control.flag)

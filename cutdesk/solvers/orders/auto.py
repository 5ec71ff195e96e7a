"""`auto` for orders: pattern methods on one thread, and repairs of the leading plan on another."""

from collections.abc import Callable
from functools import partial

from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.columns import Columns
from cutdesk.solvers.orders.correction import correction_pass
from cutdesk.solvers.orders.offcut import grow_offcut
from cutdesk.solvers.orders.problem import Use
from cutdesk.solvers.orders.rebalance import rebalance
from cutdesk.solvers.orders.regroup import regroup
from cutdesk.solvers.orders.repack.loading import MOST_PIECES
from cutdesk.solvers.orders.sample import sample_order
from cutdesk.solvers.orders.sequential import shelf_plan
from cutdesk.solvers.orders.squeeze import squeeze
from cutdesk.solvers.orders.state import OrderState
from cutdesk.solvers.orders.team import Member, Team
from cutdesk.solvers.orders.workpiece import Workpiece

# The LP of more piece types than this is too slow to pay.
MOST_LP_TYPES = 400
# With fewer pieces than this on a sheet, ruin and recreate does more than strips.
FEW_PIECES = 12
# The searches spend part of their time in Python, so further threads would only queue.
MOST_THREADS = 8
FIRST_ROUND_SECONDS = 0.25
OFFCUT_SHARE = 0.08
OFFCUT_SECONDS = 0.6

Round = Callable[[Control], None]


def _repair(member: Member, control: Control) -> None:
    """Short spells, since each starts from the team's latest lead."""
    team, spell = member.team, max(0.1, control.remaining / 2)
    while not control.stopped:
        splits = Workpiece(member.problem, team.lead).has_spare_patterns
        reshuffle = 0.75 if team.crowding < FEW_PIECES else 0.2 if splits else 0.4
        turns = [(regroup, 1 - reshuffle), (squeeze if splits else rebalance, reshuffle)]
        for method, share in turns[: 1 + (team.crowding <= MOST_PIECES)]:
            with control.part(share * spell) as turn:
                method(member, turn)


class _Patterns:
    """Value correction, then column generation and a dive."""

    def __init__(self, member: Member) -> None:
        self._member = member
        self._columns: Columns | None = None
        self._at_limit = False

    def _pass(self, effort: int) -> list[Use]:
        member, problem = self._member, self._member.problem
        uses = correction_pass(member, effort, member.rng.uniform(1, 3) if self._at_limit else 0)
        self._at_limit |= problem.patterns(uses) >= problem.max_patterns
        return uses

    def __call__(self, control: Control) -> None:
        member, problem, seconds = self._member, self._member.problem, control.remaining
        effort = 2 if seconds > 1 else 1
        uses = self._pass(effort if self._columns else 0)
        if self._at_limit or len(problem.pieces) > MOST_LP_TYPES:
            while (
                control.elapsed < (0.3 if self._at_limit else 1) * seconds and not control.stopped
            ):
                self._pass(1)
            _repair(member, control)
            return
        if self._columns is None:
            self._columns = Columns(
                member, [u for u in uses if problem.supplies[u.supply].committed]
            )
        columns = self._columns
        columns.effort = effort
        columns.learn([*uses, *member.team.lead])
        while control.elapsed < 0.15 * seconds and not control.stopped:
            columns.learn(self._pass(effort))
        with control.part(0.55 * control.remaining) as pricing:
            columns.generate(pricing)
        columns.dive(control)


def _work(rounds: list[Round], hunt: Control) -> None:
    """Rounds of growing length, so that a plan comes soon and a long limit is used well."""
    while not hunt.stopped:
        seconds = max(FIRST_ROUND_SECONDS, 1.5 * hunt.elapsed)
        if hunt.remaining < 1.7 * seconds:
            seconds = max(0.01, 0.95 * hunt.remaining)
        for method in rounds:
            with hunt.part(seconds / len(rounds)) as control:
                method(control)


def _gather_waste(member: Member, control: Control) -> None:
    team = member.team
    if team.state.at_bound and sum(use.repeat for use in team.lead) > 2:
        with control.part(0.4 * control.remaining) as gathering:
            regroup(member, gathering)
    if team.crowding <= MOST_PIECES:
        grow_offcut(member, control)


def search(state: OrderState) -> None:
    control = state.control
    with control.part((1 - OFFCUT_SHARE) * control.remaining) as hunt:
        team = Team(state, hunt)
        team.offer(shelf_plan(state.problem, state.start))
        members = [
            Member(team, control.seed * 1000 + k) for k in range(min(control.threads, MOST_THREADS))
        ]
        crews: list[list[Round]] = [
            [partial(_repair, member) if k % 2 else _Patterns(member)]
            for k, member in enumerate(members)
        ]
        if len(members) == 1:
            crews[0].append(partial(_repair, members[0]))
        hunt.side_by_side(*(partial(_work, crew, hunt) for crew in crews))
    with control.part(OFFCUT_SECONDS if state.at_bound else None) as polish:
        polish.side_by_side(*(partial(_gather_waste, member, polish) for member in members))


def warm_up() -> None:
    problem = sample_order()
    member = Member(Team(OrderState(problem, Control()), Control()), 0)
    member.repacker(problem, correction_pass(member, 0)).search(1, member.team.hunt.flag)

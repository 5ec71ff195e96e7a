"""`auto` for rolls: column generation, rounding, and local search on whole pieces."""

from cutdesk.solvers.control import Control
from cutdesk.solvers.rolls.annealing import anneal
from cutdesk.solvers.rolls.building import first_runs, one_run_each
from cutdesk.solvers.rolls.master import Master
from cutdesk.solvers.rolls.pricing import Pricing
from cutdesk.solvers.rolls.problem import Knives
from cutdesk.solvers.rolls.schedule import Schedule
from cutdesk.solvers.rolls.state import RollState

ROUNDS_WITHOUT_LIMIT = 20
# The share of the time that the linear program may take.
_LP_SHARE = 0.7


def _generate_columns(state: RollState, control: Control) -> Schedule | None:
    """The rounded solution of the last program that was solved."""
    problem, schedule = state.problem, None
    master, pricing = Master(problem, control), Pricing(problem, control)
    master.add(Knives(run.roll, run.lanes) for run in one_run_each(problem))
    while master.solve():
        schedule, prices = master.rounded(), master.prices
        schedule.shorten_around(range(len(problem.demand)))
        schedule.keep()
        if not schedule.excess:
            state.offer(schedule.runs.values())
        state.prove(pricing.safe(prices))
        if not master.add(pricing.improving(prices)):
            break
    return schedule


def search(state: RollState) -> None:
    control, runs = state.control, first_runs(state.problem)
    state.offer(runs)
    timed = control.time_limit is not None
    with control.part(_LP_SHARE * control.remaining if timed else None) as part:
        schedule = _generate_columns(state, part)
    anneal(
        state, schedule or Schedule(state.problem, runs), None if timed else ROUNDS_WITHOUT_LIMIT
    )


def warm_up() -> None:
    """There are no kernels: the work is done by HiGHS and NumPy."""

"""The automatic solver for a free layout: several searches that share one layout and one bound."""

from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.free import tabu
from cutdesk.solvers.free.scales import scaled_bound, weights_of


def search(state: FillState) -> None:
    state.prove(scaled_bound(state.problem, weights_of(state.problem)))
    tabu.search(state)


def warm_up() -> None:
    tabu.warm_up()

"""What the searches of `auto` share beyond the best plan, and the tools that each has to itself."""

import random
import threading
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cutdesk.solvers.arrays import Floats, Ints
from cutdesk.solvers.control import Control
from cutdesk.solvers.orders.panels import Ways
from cutdesk.solvers.orders.problem import OrderProblem, Use, merged
from cutdesk.solvers.orders.repack.repacker import Repacker
from cutdesk.solvers.orders.sequential import Fill
from cutdesk.solvers.orders.state import OrderState
from cutdesk.solvers.orders.strips.filler import Effort, StripFiller

EFFORTS = (Effort(100, 24, 8, 100), Effort(400, 56, 12, 220), Effort(1000, 96, 14, 400))


class Promise(NamedTuple):
    """Lower is better. Among plans of one cost, that whose waste is least spread can soonest shed
    a sheet."""

    missing_area: float
    outlay: float
    spread: float


def load_of(problem: OrderProblem, use: Use) -> int:
    return int(problem.pieces.area[use.layout[:, 0]].sum())


def promise_of(problem: OrderProblem, uses: Sequence[Use]) -> Promise:
    outlay = spread = 0.0
    for use in uses:
        supply = problem.supplies[use.supply]
        if not supply.committed:
            outlay += use.repeat * problem.outlay[use.supply]
            spread -= use.repeat * float(supply.sheet.area - load_of(problem, use)) ** 2
    missing = np.maximum(problem.demand - problem.made(uses), 0).astype(np.float64)
    return Promise(float(missing @ problem.pieces.area), round(outlay, 9), spread)


class Team:
    """`lead` is the most promising plan, which need not be the best. `prices` are piece values.

    `hunt` controls the search for a lower cost, and is halted at the bound.
    """

    def __init__(self, state: OrderState, hunt: Control) -> None:
        self.state, self.problem, self.hunt = state, state.problem, hunt
        self.ways = Ways(state.problem.machine)
        self.lead: list[Use] = []
        self.promise = promise_of(state.problem, [])
        area = state.problem.pieces.area.astype(np.float64)
        self.prices: Floats = area * (area / area.mean()) ** 0.05
        self._lock = threading.Lock()

    def offer(self, uses: Sequence[Use]) -> bool:
        """Pass on a plan, unless it has too many patterns, and say whether it had not."""
        uses = merged(uses)
        if self.problem.patterns(uses) > self.problem.max_patterns:
            return False
        promise = promise_of(self.problem, uses)
        with self._lock:
            if promise <= self.promise:
                self.lead, self.promise = uses, promise
        self.state.offer(uses)
        if self.state.at_bound:
            self.hunt.halt()
        return True

    @cached_property
    def crowding(self) -> float:
        """About how many pieces a sheet takes."""
        problem = self.problem
        mean = float(np.average(problem.pieces.area, weights=problem.demand))
        return min(max(s.sheet.area for s in problem.supplies) / mean, float(problem.demand.sum()))


class Member:
    """One thread's share of a team."""

    def __init__(self, team: Team, seed: int) -> None:
        self.team, self.problem = team, team.problem
        self.rng = random.Random(seed)
        self.noise = np.random.default_rng(self.rng.getrandbits(32))
        self._fillers: dict[int, StripFiller] = {}

    def filler(self, effort: int, value: Floats, control: Control) -> Fill:
        """The strip method at one of the EFFORTS, for these piece values."""
        if effort not in self._fillers:
            self._fillers[effort] = StripFiller(
                self.problem, self.team.ways, EFFORTS[effort], self.rng
            )
        strips = self._fillers[effort]
        return lambda sheet, limit: strips.fill(sheet, value, limit, control.flag)

    def repacker(
        self, order: OrderProblem, uses: Sequence[Use], rooms: Mapping[int, Ints] | None = None
    ) -> Repacker:
        return Repacker(order, uses, self.team.ways, self.rng, rooms)

"""The heuristic half of `auto`: beams of growing width, and re-cutting parts of the best layout."""

import random
from collections.abc import Iterator

import numpy as np

from cutdesk.solvers.arrays import Layout
from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.guillotine.beam import Beam, Style
from cutdesk.solvers.guillotine.clearing import clear_some
from cutdesk.solvers.guillotine.guide import Guide
from cutdesk.solvers.guillotine.obstacles import free_panels
from cutdesk.solvers.guillotine.prices import area_prices

FIRST_POINTS, GUIDE_POINTS = 120, 500


class Improver:
    """`prices` may be replaced at any time, from any thread."""

    def __init__(self, state: FillState, stream: int) -> None:
        self.state, self.problem, self.control = state, state.problem, state.control
        self.rng = random.Random(f"{state.control.seed} {stream}")
        problem = self.problem
        panels = free_panels(problem.sheet, problem.machine, self.rng)
        room = int((panels[:, 2:4] - panels[:, :2]).prod(axis=1).sum())
        self.prices = area_prices(problem, room)

    def _beam(self, points: int) -> Beam:
        problem = self.problem
        size = problem.sheet.length, problem.sheet.width
        beam = Beam(problem, Guide(size, problem.shapes, problem.machine, points))
        beam.aim(self.prices, self.control.flag)
        return beam

    def _between(self, low: float, high: float) -> float:
        return low * (high / low) ** self.rng.random()

    def _style(self) -> Style:
        return Style(self._between(0.02, 0.6), self._between(0.004, 0.1), self._between(0.05, 20))

    def _afresh(self, beam: Beam, width: int) -> Layout:
        panels = free_panels(self.problem.sheet, self.problem.machine, self.rng)
        return beam.fill(panels, width, self.control.flag, self._style())

    def _recut(self, beam: Beam, layout: Layout) -> Layout:
        wanted = int(self._between(4, 30))
        kept, panels = clear_some(self.problem, layout, wanted, self.rng.randint(1, 3), self.rng)
        held = self.problem.pieces.counts(kept)
        width = int(self._between(4, 60))
        return np.vstack((kept, beam.fill(panels, width, self.control.flag, self._style(), held)))

    def steps(self) -> Iterator[bool]:
        state, control = self.state, self.control
        state.offer(self._afresh(self._beam(FIRST_POINTS), 1))
        yield True
        beam, aimed = self._beam(GUIDE_POINTS), self.prices
        width = 4.0
        while True:
            if aimed is not self.prices:
                aimed = self.prices
                beam.aim(aimed, control.flag)
            began = control.elapsed
            state.offer(self._afresh(beam, int(width)))
            width *= 1.3
            until = control.elapsed + 2 * (control.elapsed - began)
            yield True
            current = state.best
            while control.elapsed < until:
                layout = self._recut(beam, current)
                if self.problem.rank(layout) >= self.problem.rank(current):
                    current = layout
                    state.offer(layout)
                yield True

"""Tabu search of Álvarez-Valdés, Parajón and Tamarit (2002), §4."""

import math
from collections import deque

import numpy as np

from cutdesk.solvers.arrays import rows_of_four
from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.guillotine.cutter import Cutter, Recut, Tiling, warm_up
from cutdesk.solvers.guillotine.elite import Elite
from cutdesk.solvers.guillotine.grasp import grasp
from cutdesk.solvers.guillotine.obstacles import Panel

__all__ = ["search", "warm_up"]

# Iterations without a better layout, after which the list's length and β change.
PERIOD = 50

_LEAST_FACTOR = 0.01


def beta_after(idle: int) -> float:
    """The weight of a piece's frequency among the elite: first against it, and then for it."""
    periods = idle // PERIOD
    if periods < 2:
        return 0.0
    return -periods / 2 if periods <= 6 else (periods - 5) / 2


class _Walk:
    """One run, from one layout. The tabu list holds panels with the shapes cut in their corners."""

    def __init__(self, cutter: Cutter, current: Tiling, elite: Elite) -> None:
        self.cutter, self.current, self.elite = cutter, current, elite
        self.control = cutter.state.control
        self.tabu: deque[tuple[tuple[int, ...], int]] = deque()

    def _adapt(self, idle: int) -> None:
        cutter = self.cutter
        root = math.sqrt(len(cutter.problem.pieces))
        self.tabu = deque(self.tabu, max(1, round(cutter.random.uniform(root / 2, 3 * root / 2))))
        counts = np.sum([cutter.counts(member.tiles) for member in self.elite.members], axis=0)
        factors = 1 + beta_after(idle) * counts / max(1, counts.sum())
        cutter.weigh(np.maximum(factors, _LEAST_FACTOR))

    def _try(self, panel: Panel) -> tuple[Tiling, Recut | None]:
        cutter, box = self.cutter, panel[:4]
        cutter.state.show(rows_of_four(box))
        if panel == cutter.sheet(self.current.axis):
            rest = cutter.blank()
            panel = cutter.sheet(rest.axis)
        else:
            rest = cutter.emptied(self.current, panel)
        banned = [shape for place, shape in self.tabu if place == box]
        rounds = int(self.control.options.get("recuts", 10))
        return rest, cutter.recut(rest, panel, rounds, banned=banned)

    def _move(self) -> None:
        cutter, current = self.cutter, self.current
        tiles = len(current.tiles)
        panels = cutter.panels_around(current, cutter.random.randrange(tiles)) if tiles else []
        best: tuple[Tiling, Recut] | None = None
        for panel in panels or [cutter.sheet(current.axis)]:
            if cutter.has_waste(current, panel) and not self.control.stopped:
                rest, recut = self._try(panel)
                if recut and (best is None or recut.score > best[1].score):
                    best = rest, recut
        if best:
            self.current = cutter.adopt(*best)
            self.tabu.append((best[1].panel[:4], best[1].corner))
            self.elite.add(self.current)

    def run(self) -> None:
        best, idle = self.current.score, 0
        for _ in range(int(self.control.options.get("iterations", 500))):
            if self.control.stopped:
                break
            if idle % PERIOD == 0:
                self._adapt(idle)
            self._move()
            idle = 0 if self.current.score > best else idle + 1
            best = max(best, self.current.score)
        self.cutter.weigh(1.0)


def search(state: FillState) -> None:
    """With time to spare, runs begin in turn from a new layout of GRASP and from the best."""
    cutter = Cutter(state)
    start = cutter.start()
    for run in cutter.runs():
        elite = Elite(int(state.control.options.get("elite", 10)))
        if start:
            elite.add(start)
        else:
            grasp(cutter, elite)
        _Walk(cutter, elite.members[0], elite).run()
        start = cutter.best if run % 2 else None
    state.show()

"""A beam search over free panels, in true sizes, guided by a table of priced values."""

from typing import NamedTuple

import numpy as np

from cutdesk.solvers.arrays import Flag, Floats, Ints, Layout, rows_of_four
from cutdesk.solvers.guillotine import beam_kernels as k
from cutdesk.solvers.guillotine import obstacles
from cutdesk.solvers.guillotine.blocks import (
    COUNTS,
    LENGTH,
    WIDTH,
    block_layout,
    missing_area,
    packed_counts,
    single_blocks,
    tally_of,
)
from cutdesk.solvers.guillotine.guide import Guide, Outlook
from cutdesk.solvers.problem import FillProblem

MAX_BYTES = 200 * 2**20
# Beyond this many pieces on a sheet, grids of one shape are placed whole.
CROWDED = 120
MAX_GRIDS = 2000
MAX_LEVELS = 200
# Every piece keeps this share of the usual value for its area, so that waste always costs.
LEAST_WORTH = 0.05


class Style(NamedTuple):
    """A placed piece earns back `refund` of its price, and a `bulk` bonus for being large.

    A piece that a minimum asks for earns `urgency` times the usual value for its area.
    """

    refund: float = 0.2
    bulk: float = 0.02
    urgency: float = 1.0


USUAL_STYLE = Style()


class Beam:
    """Call `aim`, and then `fill` any number of times. A maximum may be 0."""

    def __init__(self, problem: FillProblem, guide: Guide) -> None:
        self.problem, self.guide, self.tally = problem, guide, tally_of(problem)
        area, copies = problem.pieces.area.astype(np.float64), problem.maximum.astype(np.float64)
        sheet, weights = problem.sheet, copies * area + 1e-9
        self._usual_area = float(weights.sum() / max(copies.sum(), 1e-9))
        self._density = max(float(copies @ problem.value / weights.sum()), 1 / sheet.area)
        self._deepest = int(min(copies.sum(), sheet.area // area.min()))
        singles = single_blocks(problem, self.tally)
        crowded = min(copies.sum(), sheet.area / self._usual_area) > CROWDED
        blocks = np.vstack((singles, np.zeros((MAX_GRIDS * crowded, singles.shape[1]), np.int64)))
        count = k.add_grids(blocks, len(singles), self.tally, (int(sheet.length), int(sheet.width)))
        self._blocks = blocks[:count]
        self._order = np.argsort(self._blocks[:, LENGTH], kind="stable").astype(np.int64)
        self._outlook: Outlook | None = None
        self._prices = np.zeros(len(area))

    def aim(self, prices: Floats, flag: Flag) -> None:
        """Guide later searches by the values less these prices."""
        problem = self.problem
        least = LEAST_WORTH * self._density * problem.pieces.area
        self._prices = np.maximum(prices, 0)
        worth = np.maximum(problem.value - self._prices, least)
        self._outlook = self.guide.outlook(worth * (problem.maximum > 0), flag)

    def _choice(self, style: Style) -> k.Choice:
        problem, area = self.problem, self.problem.pieces.area
        bulk = self._density * area * np.log(area / self._usual_area)
        gain = problem.value - self._prices
        least = LEAST_WORTH * self._density * area * (self._prices > 0)
        earned = np.maximum(gain, least) + style.refund * self._prices + style.bulk * bulk
        weight = np.empty(len(self._blocks))
        k.weigh_blocks(self._blocks, earned[problem.shapes.piece], weight)
        return k.Choice(self._blocks, self._order, weight, style.urgency * self._density)

    def _levels(self, area: int) -> int:
        return int(min(2 * min(area / self._usual_area, self._deepest) + 6, MAX_LEVELS))

    @property
    def widest(self) -> int:
        """The greatest width whose nodes fit in memory."""
        node = 8 * (self._blocks.shape[1] + 2 * k.PANEL_SIZE + 12)
        return max(1, MAX_BYTES // (2 * node * self._levels(self.problem.sheet.area)))

    def _front(self, panels: Ints, width: int, held: Ints) -> k.Front:
        sizes = panels[:, obstacles.X1 : obstacles.Y1 + 1] - panels[:, : obstacles.X1]
        areas = sizes.prod(axis=1)
        levels, count = self._levels(int(areas.sum())), len(panels)
        rows = 2 * width * levels + self._deepest + 2
        nodes = np.empty((rows, self._blocks.shape[1]), np.int64)
        nodes[: k.ROOT + 1] = 0
        nodes[: k.ROOT + 1, k.ROOM], nodes[k.ROOT, k.TOP] = areas.sum(), count - 1
        nodes[k.ROOT, COUNTS:] = packed_counts(held, self.tally)
        stack, order = np.empty((2 * rows + count, k.PANEL_SIZE), np.int64), np.argsort(-areas)
        stack[:count, LENGTH : WIDTH + 1] = sizes[order]
        stack[:count, k.X : k.Y + 1] = panels[order, : obstacles.X1]
        stack[:count, k.FIRST_AXIS : k.UNDER] = panels[order, obstacles.AXIS :]
        stack[:count, k.UNDER] = np.arange(count) - 1
        status = np.zeros(k.STATUS_SIZE, np.int64)
        status[k.NODES], status[k.PANELS] = k.ROOT + 1, count
        return k.Front(
            nodes,
            stack,
            np.empty((levels, width, 3)),
            np.zeros(levels, np.int64),
            np.full(8 << (width * levels).bit_length(), -np.inf),
            status,
            np.array([missing_area(nodes[k.ROOT], nodes[k.EMPTY], self.tally)]),
            self._deepest,
        )

    def fill(
        self,
        panels: Ints,
        width: int,
        flag: Flag,
        style: Style = USUAL_STYLE,
        held: Ints | None = None,
    ) -> Layout:
        """The best layout found for some clear panels, beside `held` copies of each piece."""
        if self._outlook is None:
            return rows_of_four()
        held = np.zeros_like(self.problem.maximum) if held is None else held
        front = self._front(panels, min(width, self.widest), held)
        k.run_beam(front, self._choice(style), self._outlook, self.tally, flag)
        spots = []
        node, block = front.status[[k.BEST_NODE, k.BEST_BLOCK]]
        while node != k.EMPTY:
            panel = front.panels[front.nodes[node, k.TOP]]
            spots.append((block, panel[k.X], panel[k.Y]))
            node, block = front.nodes[node, k.PARENT], front.nodes[node, k.PLACED]
        return block_layout(
            self._blocks, self.problem.shapes, np.array(spots).reshape(-1, 3).astype(np.int64)
        )

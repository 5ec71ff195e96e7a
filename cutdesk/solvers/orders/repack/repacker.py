"""Ruin and recreate as Python calls it: sheets in, sheets out."""

import math
import random
from collections.abc import Sequence

import numpy as np

from cutdesk.solvers.arrays import Flag, Floats, Ints, rows_of_four
from cutdesk.solvers.guillotine.obstacles import UNLIMITED
from cutdesk.solvers.jit import new_rng
from cutdesk.solvers.orders.panels import Ways, held_by, most_pieces
from cutdesk.solvers.orders.problem import OrderProblem, Use
from cutdesk.solvers.orders.repack import board as b
from cutdesk.solvers.orders.repack.anneal import anneal
from cutdesk.solvers.orders.repack.trees import spots_of, tree_of
from cutdesk.solvers.problem import EITHER_AXIS

# A move takes time in step with a sheet's pieces, or their square on a free layout.
MOST_PIECES = 300
TUNE = np.array([3, 4, 0.05, 0.2, 0.6, 0.1, 1.5, 0.5, 0.3])
HEAT = [0.015, 0.1, 1.1, 0.05, 0.3]


class Repacker:
    """Tries to get `wanted` copies of each piece onto the sheets of `uses`.

    The uses' layouts are where it starts. `panels` replaces the room of the sheets that it names.
    With `guillotine` false, the problem must allow free layouts.
    """

    def __init__(
        self,
        problem: OrderProblem,
        uses: Sequence[Use],
        wanted: Ints,
        ways: Ways,
        rng: random.Random,
        guillotine: bool,
        panels: dict[int, Ints] | None = None,
    ) -> None:
        self._problem, self._uses, self._guillotine = problem, uses, guillotine
        self.types = np.flatnonzero(wanted + problem.made(uses))
        pieces, self._wanted = problem.pieces.take(self.types), wanted[self.types]
        shapes = pieces.shapes(2**31, 2**31)
        self._first_shape = np.searchsorted(shapes.piece, np.arange(len(pieces) + 1))
        rooms = [(panels or {}).get(number, None) for number in range(len(uses))]
        rooms = [
            self._room(use, ways, rng) if room is None else room
            for use, room in zip(uses, rooms, strict=True)
        ]
        self._owner = [number for number, room in enumerate(rooms) for _ in room]
        self._panels = np.vstack(rooms)
        self._board = self._empty_board(shapes, wanted[self.types])
        row = 0
        for use, room in zip(uses, rooms, strict=True):
            self._load(use, room, row)
            row += len(room)
        count = self._board.count
        for table in (self._board.bins, self._board.parts):
            table[b.BEST * count :] = table[:count]
        self._board.short[b.BEST] = self._board.short[b.WORKING]
        self._work = np.zeros((2, max(count, len(pieces)) + 1), dtype=np.int64)
        self._rng = new_rng(rng.getrandbits(32))
        self.aim = self._usual_aim(pieces.area.astype(np.float64), wanted[self.types])

    def _room(self, use: Use, ways: Ways, rng: random.Random) -> Ints:
        sheet = self._problem.supplies[use.supply].sheet
        if self._guillotine:
            return ways.around(sheet, self._problem.pieces.boxes(use.layout), rng)
        return np.array([(0, 0, sheet.length, sheet.width, EITHER_AXIS, UNLIMITED)], dtype=np.int64)

    def _obstacles(self, use: Use) -> Ints:
        sheet = self._problem.supplies[use.supply].sheet
        return rows_of_four() if self._guillotine else np.vstack((sheet.solids, sheet.holes))

    def _empty_board(self, shapes: b.Shapes, wanted: Ints) -> b.Board:
        areas, count = self._problem.pieces.area[self.types], len(self._panels)
        sizes = self._panels[:, 2:4] - self._panels[:, :2]
        held = max(len(use.layout) for use in self._uses)
        most = most_pieces(areas, wanted, int(sizes.prod(axis=1).max(initial=0)))
        most = max(held, min(most, 2 * held + 40, MOST_PIECES))
        most += max(len(self._obstacles(use)) for use in self._uses)
        capacity = 2 * most + 6 if self._guillotine else most + 1
        board = b.Board(
            count=count,
            guillotine=self._guillotine,
            bins=np.zeros((3 * count, b.BIN_COLUMNS), dtype=np.int64),
            parts=np.zeros((3 * count, capacity, b.PART_COLUMNS), dtype=np.int64),
            gaps=np.zeros((3 * count, 2 * capacity + 16, b.GAP_COLUMNS), dtype=np.int64),
            short=np.tile(wanted, (3, 1)),
            scratch=np.zeros(capacity, dtype=np.int64),
            shapes=shapes,
            first_shape=self._first_shape,
            least_length=int(shapes.length.min()),
            least_width=int(shapes.width.min()),
            least_area=int(areas.min()),
        )
        board.bins[:count, b.LENGTH : b.WIDTH + 1] = sizes
        board.bins[:count, b.FIRST_AXIS : b.STAGES + 1] = self._panels[:, 4:]
        board.bins[:count, b.SPARE] = b.NONE
        return board

    def _load(self, use: Use, room: Ints, first_row: int) -> None:
        """Pieces that lie outside the panels, or beyond their stages, are wanted again."""
        board, boxes = self._board, self._problem.pieces.boxes(use.layout)
        shapes = self._first_shape[np.searchsorted(self.types, use.layout[:, 0])] + use.layout[:, 3]
        pieces, holder = np.column_stack((boxes, shapes)), held_by(room, boxes)
        fixed = len(room) > 1 or self._problem.supplies[use.supply].committed
        for number in range(len(room)):
            figures, parts = board.bins[first_row + number], board.parts[first_row + number]
            held, obstacles = pieces[holder == number], self._obstacles(use)
            top = len(obstacles) + len(held)
            if self._guillotine:
                tree = tree_of(held.tolist(), figures)
                top = len(tree)
                parts[:top] = tree
            else:
                parts[: len(obstacles), :4], parts[: len(obstacles), b.SHAPE] = obstacles, b.NONE
                parts[len(obstacles) : top, : b.SHAPE + 1] = held
            kept = parts[:top, b.SHAPE][parts[:top, b.SHAPE] != b.NONE]
            np.subtract.at(board.short[b.WORKING], board.shapes.piece[kept], use.repeat)
            figures[b.REPEAT], figures[b.SUPPLY] = use.repeat, b.NONE if fixed else use.supply
            figures[b.TOP], figures[b.OBSTACLES], figures[b.PIECES] = top, len(obstacles), len(kept)
            figures[b.USED] = board.shapes.length[kept] @ board.shapes.width[kept]

    def _usual_aim(self, area: Floats, wanted: Ints) -> b.Aim:
        """Large pieces weigh more than their area, since small ones are easier to fit in later."""
        typical = float(np.average(area, weights=wanted + 1e-9))
        repeat = float(np.mean([use.repeat for use in self._uses]))
        return b.Aim(
            weight=(area / typical) ** HEAT[2] / repeat,
            value=area,
            surplus=self._problem.surplus,
            temperature=HEAT[0],
            gathering=HEAT[1] / typical ** TUNE[6],
            repeat_share=0.0,
            budget=math.inf,
            outlay=self._problem.outlay,
            quantity=np.zeros(len(self._problem.supplies), dtype=np.int64),
            tune=TUNE,
        )

    def aim_at_value(self, value: Floats) -> None:
        """Place the most value, where far more is wanted than can fit."""
        value = value[self.types]
        held = float(self._board.bins[: self._board.count, b.PIECES].sum())
        placed = (self._wanted - self._board.short[b.WORKING]) @ value
        typical = placed / held if placed > 0 else value.mean()
        self.aim = self.aim._replace(
            weight=value / typical, value=value, gathering=0.0, temperature=HEAT[3]
        )

    def free_repeats(self, budget: float) -> None:
        """Let the search change how often patterns are cut, within an outlay and the stock."""
        quantity = np.array([supply.quantity for supply in self._problem.supplies], dtype=np.int64)
        for number, use in enumerate(self._uses):
            if self._owner.count(number) != 1:
                quantity[use.supply] -= use.repeat
                budget -= use.repeat * self._problem.outlay[use.supply]
        self.aim = self.aim._replace(repeat_share=HEAT[4], budget=float(budget), quantity=quantity)

    def search(self, moves: int, flag: Flag) -> float:
        """Carry on for some moves, and return the least value missing so far."""
        if not self._board.count:
            return float(np.maximum(self._board.short[b.BEST], 0) @ self.aim.value)
        return anneal(self._board, self.aim, self._work, moves, self._rng, flag)

    @property
    def lacking(self) -> Ints:
        """Which of `types` the working state is short of."""
        return np.flatnonzero(self._board.short[b.WORKING] > 0)

    def best(self) -> list[Use]:
        """The best state, as one use for each that was given."""
        board = self._board
        spots: list[list[tuple[int, int, int]]] = [[] for _ in self._uses]
        repeats = [use.repeat for use in self._uses]
        for row, (owner, panel) in enumerate(zip(self._owner, self._panels.tolist(), strict=True)):
            figures, parts = (
                board.bins[b.BEST * board.count + row],
                board.parts[b.BEST * board.count + row],
            )
            rows = parts[figures[b.OBSTACLES] : figures[b.TOP]].tolist()
            if self._guillotine:
                spots[owner] += spots_of(rows, int(figures[b.ROOT]), panel[0], panel[1])
            else:
                spots[owner] += [(part[b.SHAPE], part[0], part[1]) for part in rows]
            repeats[owner] = int(figures[b.REPEAT])
        piece, rotated = self.types[board.shapes.piece].tolist(), board.shapes.rotated.tolist()
        return [
            Use(
                use.supply,
                repeat,
                rows_of_four([(piece[s], x, y, rotated[s]) for s, x, y in found]),
            )
            for use, repeat, found in zip(self._uses, repeats, spots, strict=True)
        ]

"""Shelf packing in plain Python: a first layout that needs no compiled kernel."""

from collections.abc import Sequence

import numpy as np

from cutdesk.solvers.arrays import Layout, rows_of_four
from cutdesk.solvers.problem import FillProblem, Machine, Pieces, Sheet

Row = tuple[int, int, int, int]


class Shelves:
    """Lays pieces in rows across a sheet, which takes two stages, or one if a row is one piece.

    Rows keep clear of every band that holds a solid, so a layout stays sawable around locks as long
    as they themselves can be freed with the rows' cuts first.
    """

    def __init__(self, pieces: Pieces, machine: Machine, order: Sequence[int]) -> None:
        # The code lays rows along x, cut off on y; for a first cut on x it works transposed.
        self.transposed = machine.first_axis == 0
        self.machine = machine
        sizes = [pieces.length.tolist(), pieces.width.tolist()]
        self.along, self.across = reversed(sizes) if self.transposed else sizes
        self.rotate = pieces.rotate.tolist()
        self.order = list(order)

    def _turn(self, piece: int, length: int, height: int) -> int | None:
        """0 or 1 for the way that fits and stands taller, or None."""
        along, across = self.along[piece], self.across[piece]
        upright = along <= length and across <= height
        turned = self.rotate[piece] and across <= length and along <= height
        if upright and turned:
            return int(along > across)
        return 0 if upright else 1 if turned else None

    def _row(self, y: int, length: int, height: int, left: list[int]) -> tuple[list[Row], int]:
        """Fill one row, whose height its first piece sets. Takes the copies off `left`."""
        rows: list[Row] = []
        x = 0
        for piece in self.order:
            while left[piece] and (turn := self._turn(piece, length - x, height)) is not None:
                sizes = self.along[piece], self.across[piece]
                if not rows:
                    turn = self._flattest(piece, length, height)
                    height = sizes[1 - turn]
                rows.append((piece, x, y, turn))
                x += sizes[turn]
                left[piece] -= 1
                if self.machine.max_stages == 1:
                    return rows, height
        return rows, height

    def _flattest(self, piece: int, length: int, height: int) -> int:
        along, across = self.along[piece], self.across[piece]
        flat = int(self.rotate[piece] and across > along)
        sizes = along, across
        return flat if sizes[flat] <= length and sizes[1 - flat] <= height else 1 - flat

    def pack(self, sheet: Sheet, left: list[int]) -> Layout:
        """Fill a sheet from `left` copies of each piece, and take those used off that list."""
        if len(sheet.solids) > 1 and self.machine.max_stages:
            return rows_of_four()
        length, width = (
            (sheet.width, sheet.length) if self.transposed else (sheet.length, sheet.width)
        )
        edges = (0, 2) if self.transposed else (1, 3)
        bands = sorted(np.vstack((sheet.solids, sheet.holes))[:, edges].tolist())
        rows: list[Row] = []
        y = 0
        for low, high in [*bands, (width, width)]:
            while y < low:
                row, height = self._row(y, length, low - y, left)
                if not row:
                    break
                rows, y = rows + row, y + height
            y = max(y, high)
        layout = rows_of_four(rows)
        return np.ascontiguousarray(layout[:, (0, 2, 1, 3)]) if self.transposed else layout


def shelf_fill(problem: FillProblem) -> Layout:
    """Pieces with a minimum first, then the most value per area, then the largest."""
    pieces = problem.pieces
    density = np.round(problem.value / pieces.area / max(1, problem.value.max(initial=0)), 12)
    order = np.lexsort((-pieces.area, -density, problem.minimum == 0))
    shelves = Shelves(pieces, problem.machine, order.tolist())
    layouts = [shelves.pack(problem.sheet, c.tolist()) for c in (problem.maximum, problem.minimum)]
    return max(layouts, key=problem.rank)

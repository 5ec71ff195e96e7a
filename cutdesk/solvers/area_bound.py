"""The area-knapsack bound: the most value whose area fits, whatever the shapes."""

from fractions import Fraction

import numpy as np

from cutdesk.solvers.problem import FillProblem

# Table cells times items: a few hundredths of a second.
MAX_WORK = 30_000_000


def _fractional(areas: list[int], values: list[int], counts: list[int], room: int) -> int:
    total = 0
    rows = sorted(zip(areas, values, counts, strict=True), key=lambda r: -Fraction(r[1], r[0]))
    for area, value, count in rows:
        if area * count > room:
            return total + value * room // area
        total, room = total + value * count, room - area * count
    return total


def _whole(areas: list[int], values: list[int], counts: list[int], room: int) -> int:
    """The bounded knapsack. Too large a table is scaled down, with areas rounded down."""
    bundles = []
    for area, value, count in zip(areas, values, counts, strict=True):
        left, size = min(count, room // area), 1
        while left:
            size = min(size, left)
            bundles.append((area * size, value * size))
            left, size = left - size, 2 * size
    scale = 1 + room * len(bundles) // MAX_WORK
    best = np.zeros(room // scale + 1 if bundles else 1, dtype=np.int64)
    for area, value in bundles:
        cells = area // scale
        np.maximum(best[cells:], best[: len(best) - cells] + value, out=best[cells:])
    return int(best[-1])


def area_bound(problem: FillProblem) -> int:
    """No layout that meets the minimums is worth more."""
    sheet, areas, values = problem.sheet, problem.pieces.area.tolist(), problem.value.tolist()
    minimums = problem.minimum.tolist()
    room = sheet.area - sum(area * count for area, count in zip(areas, minimums, strict=True))
    if room < 0:
        return 0
    counts = (problem.maximum - problem.minimum).tolist()
    rest = min(_fractional(areas, values, counts, room), _whole(areas, values, counts, room))
    return int(problem.minimum @ problem.value) + rest

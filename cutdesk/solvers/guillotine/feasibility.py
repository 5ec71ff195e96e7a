"""The feasibility heuristic: swap blocks of surplus pieces for pieces that are still wanted."""

from typing import NamedTuple

import numpy as np

from cutdesk.solvers.arrays import Flag, Ints, Layout, rows_of_four
from cutdesk.solvers.guillotine.block_panels import halves, parts_of
from cutdesk.solvers.guillotine.blocks import AXIS, SHAPE, SINGLE
from cutdesk.solvers.guillotine.obstacles import Panel, whole_panel
from cutdesk.solvers.jit import stopped
from cutdesk.solvers.problem import FillProblem

# Both ways of cutting beside an arrangement are tried to this depth, and one below it.
BRANCHING_DEPTH = 3
MAX_DEPTH = 40

Spot = tuple[int, int, int]


class Filling(NamedTuple):
    """Rows of (shape, x, y), and their value."""

    value: int
    spots: list[Spot]


class Group(NamedTuple):
    """Adjacent copies of one piece, by their numbers, and the panel that they leave if removed."""

    piece: int
    members: frozenset[int]
    panel: Panel


def _area(panel: Panel) -> int:
    return (panel.x1 - panel.x0) * (panel.y1 - panel.y0)


def homogeneous_fill(problem: FillProblem, panel: Panel, left: Ints, depth: int = 0) -> Filling:
    """The best grid of one piece, and likewise in the two panels beside it."""
    shapes = problem.shapes
    columns, rows = (panel.x1 - panel.x0) // shapes.length, (panel.y1 - panel.y0) // shapes.width
    if panel.stages == 1:
        columns, rows = (
            (np.minimum(columns, 1), rows) if panel.axis else (columns, np.minimum(rows, 1))
        )
    copies = np.minimum(columns * rows, np.maximum(left, 0)[shapes.piece])
    values = copies * problem.value[shapes.piece]
    shape = int(values.argmax())
    if not values[shape] or not panel.stages or depth > MAX_DEPTH:
        return Filling(0, [])
    count, across = int(copies[shape]), int(min(columns[shape], copies[shape]))
    length, width = int(shapes.length[shape]), int(shapes.width[shape])
    spots = [
        (shape, panel.x0 + n % across * length, panel.y0 + n // across * width)
        for n in range(count)
    ]
    best = grid = Filling(int(values[shape]), spots)
    size = across * length, -(-count // across) * width
    for axis in (0, 1) if depth < BRANCHING_DEPTH else (max(panel.axis, 0),):
        strip, beyond = halves(panel, axis, size[axis])
        parts = [beyond] if strip.stages > (size[1 - axis] > (length, width)[1 - axis]) else []
        if strip.stages > 1 + (size[axis] > (length, width)[axis]):
            parts.append(halves(strip, 1 - axis, size[1 - axis])[1])
        filled = grid
        for part in sorted(parts, key=_area, reverse=True):
            more = homogeneous_fill(problem, part, left - _counts(problem, filled.spots), depth + 1)
            filled = Filling(filled.value + more.value, filled.spots + more.spots)
        best = max(best, filled)
    return best


def _counts(problem: FillProblem, spots: list[Spot]) -> Ints:
    pieces = problem.shapes.piece[[shape for shape, _, _ in spots]]
    return np.bincount(pieces, minlength=len(problem.value))


def _dissect(problem: FillProblem, blocks: Ints, root: int) -> tuple[list[Spot], list[Group]]:
    """The pieces of a block on the sheet, and each part of it that holds one piece only."""
    nodes = [(root, whole_panel(problem.sheet, problem.machine))]
    first_part = {}
    for number, (row, panel) in enumerate(nodes):
        if blocks[row, AXIS] != SINGLE:
            first_part[number] = len(nodes)
            nodes += parts_of(blocks, row, panel)
    spots: list[Spot] = []
    groups: dict[int, Group] = {}
    for number, (row, panel) in reversed(list(enumerate(nodes))):
        if number not in first_part:
            shape = int(blocks[row, SHAPE])
            groups[number] = Group(int(problem.shapes.piece[shape]), frozenset([len(spots)]), panel)
            spots.append((shape, panel.x0, panel.y0))
            continue
        one, other = groups.get(first_part[number]), groups.get(first_part[number] + 1)
        if one and other and one.piece == other.piece:
            groups[number] = Group(one.piece, one.members | other.members, panel)
    return spots, list(groups.values())


def _replacement(problem: FillProblem, groups: list[Group], left: Ints) -> tuple[Group, Filling]:
    """The group of one piece that is nearest its surplus in number, and what takes its place."""
    piece = groups[0].piece

    def nearest(count: int) -> tuple[Group, Filling]:
        group = min(
            groups, key=lambda group: (abs(len(group.members) - count), -_area(group.panel))
        )
        freed = left.copy()
        freed[piece] += len(group.members)
        return group, homogeneous_fill(problem, group.panel, freed)

    group, filling = nearest(-int(left[piece]))
    return nearest(2) if left[piece] == -1 and not filling.spots else (group, filling)


def make_feasible(problem: FillProblem, blocks: Ints, root: int, flag: Flag) -> Layout | None:
    """A layout within the maximums from a block that fits the sheet. None if stopped first."""
    spots, groups = _dissect(problem, blocks, root)
    left, kept = problem.maximum - _counts(problem, spots), set(range(len(spots)))
    added: list[Spot] = []
    while len(surplus := np.flatnonzero(left < 0)):
        if stopped(flag):
            return None
        choices = [
            _replacement(problem, [group for group in groups if group.piece == piece], left)
            for piece in surplus.tolist()
        ]
        group, filling = max(
            choices,
            key=lambda pair: pair[1].value - len(pair[0].members) * problem.value[pair[0].piece],
        )
        left[group.piece] += len(group.members)
        left -= _counts(problem, filling.spots)
        kept, added = kept - group.members, added + filling.spots
        groups = [other for other in groups if other.members.isdisjoint(group.members)]
    shapes = problem.shapes
    spots = [spots[number] for number in sorted(kept)] + added
    return rows_of_four(
        [(shapes.piece[shape], x, y, shapes.rotated[shape]) for shape, x, y in spots]
    )

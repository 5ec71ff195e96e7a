"""The three procedures of the iterated local search: construct, perturb, and search locally."""

from cutdesk.solvers.arrays import Ints
from cutdesk.solvers.free.blocks import (
    NONE,
    add_block,
    any_block,
    any_point,
    clear,
    copy_board,
    corner_piece,
    focus,
    slide,
)
from cutdesk.solvers.free.board import FOCUS, ROWS, SCORE, SHAPE, Board, Packer
from cutdesk.solvers.free.catalogue import LENGTH, PIECE, WIDTH
from cutdesk.solvers.free.refill import corner_distance, find_spaces, grid_for, in_corner
from cutdesk.solvers.free.spaces import X0, X1, Y0, Y1, box_at, subtract
from cutdesk.solvers.jit import below, inner, kernel, stopped, uniform

# Columns of the queue, around PIECE: its shapes, which may be one, and the copies to leave uncut.
FIRST, SECOND, KEEP = 0, 1, PIECE + 1

MOST_REMOVED = 4
TRIES_PER_BLOCK = 3
# The chance that a piece takes its whole block with it.
WHOLE_BLOCK = 0.8


@inner
def _place(packer: Packer, board: Board, count: int, entry: Ints, copies: int) -> int:
    """Algorithm 1: lay the largest block of up to `copies` as near a corner as it will go.

    Returns the new number of spaces, or NONE if no copy fits.
    """
    catalogue, shapes = packer.catalogue, packer.catalogue.shapes
    best, best_shape, box = (0, 0), NONE, (0, 0, 0, 0)
    for shape in range(entry[FIRST], entry[SECOND] + 1):
        length, width = shapes[shape, LENGTH], shapes[shape, WIDTH]
        for row in range(count):
            space = box_at(packer.spaces, row)
            along, across = space[X1] - space[X0], space[Y1] - space[Y0]
            if (length > along) | (width > across):
                continue
            for way in range(2):
                columns, rows = grid_for(along // length, across // width, copies, way == 1)
                merit = columns * rows, -corner_distance(catalogue, space)
                if merit > best:
                    best, best_shape = merit, shape
                    box = in_corner(catalogue, space, columns * length, rows * width)
    if best_shape == NONE:
        return NONE
    add_block(shapes, board, best_shape, box)
    return subtract(packer.spaces, count, box, catalogue.least)


@inner
def _construct(packer: Packer, board: Board, count: int, queue: Ints) -> None:
    """Algorithm 2, in the packer's spaces."""
    turn = 0
    while count > 0 and turn < len(queue) and not stopped(packer.flag):
        copies = board.left[queue[turn, PIECE]] - queue[turn, KEEP]
        after = _place(packer, board, count, queue[turn], copies) if copies > 0 else NONE
        turn, count = (turn + 1, count) if after == NONE else (turn, after)


@kernel
def construct(packer: Packer, board: Board, queue: Ints) -> None:
    """Fill the region by the constructive method."""
    count = find_spaces(packer, board, packer.spaces, packer.catalogue.least)
    _construct(packer, board, count, queue)


@inner
def _remove(packer: Packer, board: Board) -> int:
    """Take off a random block, or one copy of it, and return its piece or NONE."""
    shapes, row = packer.catalogue.shapes, any_block(packer.rng, board)
    if row == NONE:
        return NONE
    piece, box = shapes[board.blocks[row, SHAPE], PIECE], box_at(board.blocks, row)
    if uniform(packer.rng) >= WHOLE_BLOCK:
        box = corner_piece(packer.rng, board.blocks, row)
    clear(shapes, board, box)
    return piece


@inner
def _cut_another(packer: Packer, board: Board, queue: Ints, removed: int, tries: int) -> int:
    """Place a block of the first that fits of some random uncut pieces, like `_place`."""
    count = find_spaces(packer, board, packer.spaces, packer.catalogue.least)
    offset = below(packer.rng, len(queue))
    for step in range(len(queue)):
        entry = queue[(offset + step) % len(queue)]
        left = board.left[entry[PIECE]]
        if left and entry[PIECE] != removed:
            after, tries = (
                _place(packer, board, count, entry, 1 + below(packer.rng, left)),
                tries - 1,
            )
            if after != NONE or tries == 0:
                return after
    return NONE


@kernel
def iterate(packer: Packer, board: Board, trial: Board, queue: Ints, swaps: int) -> None:
    """Perturb a layout by some swaps (algorithm 3), and search locally from there."""
    focus(packer, board, any_point(packer))
    while swaps and not stopped(packer.flag):
        removed = _remove(packer, board)
        if _cut_another(packer, board, queue, removed, 1) != NONE or removed == NONE:
            swaps -= 1
    failures = 0
    while failures <= TRIES_PER_BLOCK * (board.tally[ROWS] - board.tally[FOCUS]):
        copy_board(board, trial)
        removed = _remove(packer, trial)
        for _ in range(below(packer.rng, MOST_REMOVED)):
            _remove(packer, trial)
        slide(packer, trial, any_point(packer))
        _construct(packer, trial, _cut_another(packer, trial, queue, removed, len(queue)), queue)
        if stopped(packer.flag):
            return
        failures = 0 if trial.tally[SCORE] > board.tally[SCORE] else failures + 1
        if trial.tally[SCORE] >= board.tally[SCORE]:
            copy_board(trial, board)

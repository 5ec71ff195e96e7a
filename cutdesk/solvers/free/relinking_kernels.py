"""One step of a path between two layouts."""

from cutdesk.solvers.arrays import Ints
from cutdesk.solvers.free.blocks import (
    NONE,
    add_block,
    block_of,
    clear,
    copies_in,
    copy_board,
    corner_piece,
    focus,
    swap_rows,
)
from cutdesk.solvers.free.board import FOCUS, ROWS, SHAPE, Board, Packer
from cutdesk.solvers.free.catalogue import PIECE
from cutdesk.solvers.free.spaces import box_at
from cutdesk.solvers.jit import kernel


@kernel
def bring_in(packer: Packer, walker: Board, trial: Board, guide: Ints, step: int) -> None:
    """Add a block of the guide to the walker, and copy that to `trial` with the block in focus.

    Pieces in its way go, and so do copies beyond the demand. Blocks brought in before are kept
    out of the walker's focus, so they stay.
    """
    shapes, shape, box = packer.catalogue.shapes, guide[step, SHAPE], box_at(guide, step)
    piece, copies = shapes[shape, PIECE], copies_in(shapes, shape, box)
    clear(shapes, walker, box)
    while walker.left[piece] < copies:
        row = block_of(shapes, walker, piece)
        if row == NONE:
            return
        clear(shapes, walker, corner_piece(packer.rng, walker.blocks, row))
    add_block(shapes, walker, shape, box)
    swap_rows(walker.blocks, walker.tally[FOCUS], walker.tally[ROWS] - 1)
    walker.tally[FOCUS] += 1
    copy_board(walker, trial)
    focus(packer, trial, box)

"""Path relinking on a free layout: the blocks of one elite layout enter another, one at a time."""

from itertools import permutations

import numpy as np

from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.free.board import FOCUS, Board, blocks_of, clone, score
from cutdesk.solvers.free.elite import Elite
from cutdesk.solvers.free.refill import fill
from cutdesk.solvers.free.relinking_kernels import bring_in
from cutdesk.solvers.free.spaces import X0, X1, Y0, Y1
from cutdesk.solvers.free.tabu import Effort, improved
from cutdesk.solvers.free.workshop import Workshop, sample_state
from cutdesk.solvers.jit import below

# The short walk that takes a new layout to a local optimum.
POLISH = Effort(moves=10, refills=3, patience=3)

MOST_STEPS = 100


def _polished(shop: Workshop, board: Board) -> Board:
    return improved(shop, board, POLISH)[0]


def _gather(shop: Workshop, elite: Elite, patience: int) -> None:
    """Add random layouts to the elite, until `patience` in a row are no better than its best."""
    failures = 0
    while failures < patience and not shop.state.control.stopped:
        board = _polished(shop, shop.filled())
        failures = failures + 1 if elite.boards and score(board) <= score(elite.boards[0]) else 0
        elite.add(board)


def relinked(shop: Workshop, start: Board, guide: Board) -> Board | None:
    """The best layout on the way from one to the other, from a random corner outwards."""
    packer, blocks = shop.packer, blocks_of(guide)
    signs = [2 * below(packer.rng, 2) - 1 for _ in range(2)]
    centres = blocks[:, [X0, Y0]] + blocks[:, [X1, Y1]]
    blocks = blocks[np.argsort(centres @ signs, kind="stable")]
    walker, trial, best = clone(start), clone(start), None
    walker.tally[FOCUS] = 0
    # The last block would lead to the guide itself.
    for step in range(min(len(blocks) - 1, MOST_STEPS)):
        if shop.state.control.stopped:
            break
        bring_in(packer, walker, trial, blocks, step)
        fill(packer, trial)
        shop.show_region()
        is_new = score(trial) not in (score(start), score(guide))
        if is_new and (best is None or score(trial) > score(best)):
            best = clone(trial)
    return best


def _round(shop: Workshop, elite: Elite, current: Board | None) -> None:
    """Relink each ordered pair of the elite, and of the plan that a re-run began from."""
    members = list(elite.boards)
    if current is not None and all(current is not member for member in members):
        members.append(current)
    for start, guide in permutations(members, 2):
        if (board := relinked(shop, start, guide)) is not None:
            elite.add(_polished(shop, board))


def search(state: FillState) -> None:
    control = state.control
    shop = Workshop(state, control.flag)
    size, patience = int(control.options.get("elite", 10)), int(control.options.get("patience", 50))
    best = shop.filled(state.start)
    current = None if state.start is None else best
    shop.offer(best)
    while not control.stopped:
        elite = Elite(size)
        _gather(shop, elite, patience)
        elite.add(best)
        record = -1
        while score(elite.boards[0]) > record and not control.stopped:
            record = score(elite.boards[0])
            _round(shop, elite, current)
        if control.time_limit is None:
            return
        best = elite.boards[0]


def warm_up() -> None:
    shop = Workshop(state := sample_state(), state.control.flag)
    board = _polished(shop, shop.filled())
    bring_in(shop.packer, shop.constructed(), clone(board), blocks_of(board), 0)

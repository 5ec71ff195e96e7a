"""The iterated local search of Khebbache, Prins and Yalaoui."""

from itertools import count

import numpy as np

from cutdesk.solvers.arrays import Ints
from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.free.board import clone, score
from cutdesk.solvers.free.catalogue import PIECE, first_shapes
from cutdesk.solvers.free.ils_kernels import construct, iterate
from cutdesk.solvers.free.workshop import Workshop, sample_state

MOST_SWAPS = 30


def queue_of(shop: Workshop) -> Ints:
    """The paper's order: the minimums by their area, then all pieces by value per area and area."""
    problem, pieces = shop.problem, shop.catalogue.shapes[:, PIECE]
    firsts = first_shapes(pieces)
    piece, seconds = pieces[firsts], np.append(firsts[1:], len(pieces)) - 1
    rest = np.column_stack((firsts, seconds, piece, np.zeros_like(piece)))
    owed = np.column_stack((firsts, seconds, piece, (problem.maximum - problem.minimum)[piece]))
    owed_area = (problem.minimum * problem.pieces.area)[piece]
    by_area = np.argsort(-owed_area, kind="stable")[: np.count_nonzero(owed_area)]
    return np.vstack((owed[by_area], rest[problem.value[piece] > 0]))


def search(state: FillState) -> None:
    control = state.control
    shop = Workshop(state, control.flag)
    packer, queue, best = shop.packer, queue_of(shop), shop.board(state.start)
    construct(packer, best, queue)
    shop.offer(best)
    iterations = int(control.options.get("iterations", 500))
    trial, swaps = clone(best), 0
    for _ in range(iterations + 1) if control.time_limit is None else count():
        if control.stopped:
            return
        board = clone(best)
        iterate(packer, board, trial, queue, swaps)
        shop.show_region()
        swaps = swaps % MOST_SWAPS + 1
        if score(board) > score(best):
            shop.offer(board)
            swaps = 1
        if score(board) >= score(best):
            best = board


def warm_up() -> None:
    search(sample_state(iterations=1))

"""The iterated local search of Khebbache, Prins and Yalaoui."""

from itertools import count

from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.free.board import clone, score
from cutdesk.solvers.free.ils_kernels import iterate
from cutdesk.solvers.free.workshop import Workshop, sample_state

MOST_SWAPS = 30


def search(state: FillState) -> None:
    control = state.control
    shop = Workshop(state, control.flag)
    best = shop.constructed(state.start)
    shop.offer(best)
    iterations = int(control.options.get("iterations", 500))
    trial, swaps = clone(best), 0
    for _ in range(iterations + 1) if control.time_limit is None else count():
        if control.stopped:
            return
        board = clone(best)
        iterate(shop.packer, board, trial, shop.queue, swaps)
        shop.show_region()
        swaps = swaps % MOST_SWAPS + 1
        if score(board) > score(best):
            shop.offer(board)
            swaps = 1
        if score(board) >= score(best):
            best = board


def warm_up() -> None:
    search(sample_state(iterations=1))

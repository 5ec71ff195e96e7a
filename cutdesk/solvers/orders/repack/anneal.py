"""The search: ruin and recreate under simulated annealing, after Gardeyn and Wauters."""

import math

from cutdesk.solvers.arrays import Flag, Floats, Ints
from cutdesk.solvers.jit import inner, kernel, stopped, uniform
from cutdesk.solvers.orders.repack.board import (
    BEST,
    LARGEST,
    LENGTH,
    SAVED,
    USED,
    WIDTH,
    WORKING,
    Aim,
    Board,
    copy_bin,
    copy_short,
)
from cutdesk.solvers.orders.repack.moves import find_gaps, recreate, ruin
from cutdesk.solvers.orders.repack.repeats import shed_surplus, shift_repeats


@inner
def _missing(short: Ints, weight: Floats) -> float:
    total = 0.0
    for piece in range(len(short)):
        total += max(short[piece], 0) * weight[piece]
    return total


@inner
def _gathered(board: Board, aim: Aim) -> float:
    """Higher the more the waste lies in few large gaps, where it can take another piece."""
    total = 0.0
    for row in range(board.count):
        figures = board.bins[row]
        free = figures[LENGTH] * figures[WIDTH] - figures[USED]
        total += (aim.tune[7] * figures[LARGEST] + (1 - aim.tune[7]) * free) ** aim.tune[6]
    return total * aim.gathering


@kernel
def anneal(board: Board, aim: Aim, work: Ints, moves: int, rng: Ints, flag: Flag) -> float:
    """Make up to `moves` moves. Returns the least value missing so far, which BEST holds.

    The first move only fills what gaps there are. `work` is two rows for the search's own use.
    """
    touched, short = work[0], board.short[WORKING]
    energy, least = math.inf, _missing(board.short[BEST], aim.value)
    gathered = 0.0
    for move in range(moves):
        copy_short(board, WORKING, SAVED)
        if move:
            if uniform(rng) < aim.repeat_share:
                shift_repeats(board, aim, touched, rng)
            ruin(board, aim, touched, rng)
            if aim.repeat_share:
                shed_surplus(board, aim, touched)
        for row in range(board.count):
            if touched[row] or not move:
                find_gaps(board, row)
        allowed = energy - aim.temperature * math.log(1 - uniform(rng))
        missing = recreate(board, aim, work, allowed + gathered + aim.tune[8], rng)
        trial = missing - _gathered(board, aim)
        accepted = missing == 0 or (
            trial <= allowed and missing <= allowed + gathered + aim.tune[8]
        )
        improved = accepted and _missing(short, aim.value) < least
        if accepted:
            energy, gathered = trial, missing - trial
        else:
            copy_short(board, SAVED, WORKING)
        if improved:
            least = _missing(short, aim.value)
            copy_short(board, WORKING, BEST)
        for row in range(board.count):
            if improved or (touched[row] and not accepted):
                copy_bin(board, row, WORKING if improved else SAVED, BEST if improved else WORKING)
            touched[row] = 0
        if least == 0 or stopped(flag):
            break
    return least

"""Rounds of GRASP on some panels: a randomised construction, and then the merging of waste."""

from typing import NamedTuple

from cutdesk.solvers.arrays import Bools, Ints
from cutdesk.solvers.guillotine.construction import Bench, Rule, construct
from cutdesk.solvers.guillotine.knapsack_bounds import Catalogue
from cutdesk.solvers.guillotine.obstacles import X0, X1, Y0, Y1
from cutdesk.solvers.guillotine.tiles import (
    SHAPE,
    TILE_COLUMNS,
    WASTE,
    Corners,
    PanelRow,
    corners_of,
    enclosing,
    joined,
    lies_in,
    panel_at,
)
from cutdesk.solvers.jit import below, inner, kernel, stopped

DELTAS = (0.99, 0.975, 0.95, 0.90)

# Scores are floats: a gain must be more than their rounding.
_GAIN = 1 + 1e-13


class Rounds(NamedTuple):
    """A `number` of rounds of GRASP; or, if `plain`, of the constructive method alone.

    A layout with a `banned` shape in its corner counts only if it scores above `aspiration`.
    """

    number: int
    refined: bool
    plain: bool
    banned: Bools
    aspiration: float


@inner
def _copy_tile(source: Ints, target: Ints) -> None:
    for column in range(TILE_COLUMNS):
        target[column] = source[column]


@inner
def _shares_side(box: Corners, tile: Ints) -> bool:
    x0, y0, x1, y1 = box
    if tile[X0] == x0 and tile[X1] == x1:
        return tile[Y0] == y1 or tile[Y1] == y0
    return tile[Y0] == y0 and tile[Y1] == y1 and (tile[X0] == x1 or tile[X1] == x0)


@inner
def _with_waste(tiles: Ints, whole: PanelRow, piece: int, waste: int) -> tuple[PanelRow, bool]:
    """A piece merged with one waste tile and then with all others that it can take, if any."""
    box, merged, found = corners_of(tiles[piece]), whole, False
    row = waste
    while row < len(tiles):
        if tiles[row, SHAPE] == WASTE and _shares_side(box, tiles[row]):
            wider = joined(box, tiles[row])
            panel = enclosing(tiles, whole, piece, wider)
            if (panel[X0], panel[Y0], panel[X1], panel[Y1]) == wider:
                box, merged, found, row = wider, panel, True, -1
        if not found:
            break
        row += 1
    return merged, found


@inner
def _cut_again(
    catalogue: Catalogue, bench: Bench, panel: PanelRow, rows: tuple[int, int, int], rule: Rule
) -> tuple[int, float]:
    """Cut a merged panel afresh, and keep that if it gains. Returns the new end and the gain."""
    start, piece, end = rows
    tiles, shape = bench.tiles, bench.tiles[piece, SHAPE]
    catalogue.left[catalogue.item[shape]] += 1
    new_end, score = construct(catalogue, bench, panel, end, rule)
    if score > catalogue.score[shape] * _GAIN:
        kept = start
        for row in range(start, new_end):
            if row >= end or not lies_in(tiles[row], panel):
                _copy_tile(tiles[row], tiles[kept])
                kept += 1
        return kept, score - catalogue.score[shape]
    for row in range(end, new_end):
        if tiles[row, SHAPE] != WASTE:
            catalogue.left[catalogue.item[tiles[row, SHAPE]]] += 1
    catalogue.left[catalogue.item[shape]] -= 1
    return end, 0.0


@inner
def _merge_waste(
    catalogue: Catalogue, bench: Bench, whole: PanelRow, rows: tuple[int, int], rule: Rule
) -> tuple[int, float]:
    """Improve the tiles of one panel, which lie in `rows`. Returns their new end and the gain."""
    start, end = rows
    tiles, total, waste = bench.tiles, 0.0, start
    while waste < end < len(tiles) and not stopped(bench.flag):
        if tiles[waste, SHAPE] == WASTE:
            box = corners_of(tiles[waste])
            for piece in range(start, end):
                if tiles[piece, SHAPE] == WASTE or not _shares_side(box, tiles[piece]):
                    continue
                panel, found = _with_waste(tiles[start:end], whole, piece - start, waste - start)
                if found:
                    end, gain = _cut_again(catalogue, bench, panel, (start, piece, end), rule)
                    if gain:
                        total, waste = total + gain, max(start, waste - 2) - 1
                        break
        waste += 1
    return end, total


@kernel
def cut_panels(
    catalogue: Catalogue, bench: Bench, panels: Ints, rounds: Rounds, best: Ints
) -> tuple[int, float, int]:
    """Put the tiles of the best round in `best`. Returns their number, score and corner shape.

    The score is -1 if no round counted.
    """
    result = (0, -1.0, WASTE)
    for _ in range(rounds.number):
        delta = 1.0 if rounds.plain else DELTAS[below(bench.rng, len(DELTAS))]
        rule = Rule(delta, rounds.refined, rounds.plain or below(bench.rng, 3) > 0)
        end, score, corner = 0, 0.0, WASTE
        for row in range(len(panels)):
            if end < len(bench.tiles):
                panel, start = panel_at(panels, row), end
                end, gain = construct(catalogue, bench, panel, start, rule)
                score += gain
                if not rounds.plain:
                    greedy = Rule(1.0, rule.refined, rule.owed_first)
                    end, gain = _merge_waste(catalogue, bench, panel, (start, end), greedy)
                    score += gain
        for row in range(end):
            tile = bench.tiles[row]
            if tile[SHAPE] != WASTE:
                catalogue.left[catalogue.item[tile[SHAPE]]] += 1
                if tile[X0] == panels[-1, X0] and tile[Y0] == panels[-1, Y0]:
                    corner = tile[SHAPE]
        barred = corner != WASTE and rounds.banned[corner] and score <= rounds.aspiration
        if score > result[1] and not barred:
            result = (end, score, corner)
            for row in range(end):
                _copy_tile(bench.tiles[row], best[row])
        if stopped(bench.flag):
            break
    return result

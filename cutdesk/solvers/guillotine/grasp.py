"""GRASP of Álvarez-Valdés, Parajón and Tamarit (2002), §3."""

from cutdesk.solvers.fill_state import FillState
from cutdesk.solvers.guillotine.constructive import BOUNDS
from cutdesk.solvers.guillotine.cutter import Cutter, warm_up
from cutdesk.solvers.guillotine.elite import Elite

__all__ = ["grasp", "search", "warm_up"]


def grasp(cutter: Cutter, elite: Elite) -> None:
    """With each bound, cut the sheet until `patience` rounds in a row bring nothing better."""
    control = cutter.state.control
    patience = int(control.options.get("patience", 50))
    for refined in BOUNDS[str(control.options.get("bound", "both"))]:
        best, idle = cutter.cut_sheet(refined, plain=True), 0
        elite.add(best)
        while idle < patience and not control.stopped:
            tiling = cutter.cut_sheet(refined)
            elite.add(tiling)
            best, idle = (tiling, 0) if tiling.score > best.score else (best, idle + 1)


def search(state: FillState) -> None:
    cutter = Cutter(state)
    for _ in cutter.runs():
        grasp(cutter, Elite(1))

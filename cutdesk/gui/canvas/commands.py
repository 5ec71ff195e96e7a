"""The canvas's actions."""

from functools import partial
from typing import TYPE_CHECKING

from cutdesk.gui.actions import Command, idle
from cutdesk.gui.canvas import tools
from cutdesk.gui.canvas.zooming import ZOOM_STEP
from cutdesk.gui.document import Document

if TYPE_CHECKING:
    from cutdesk.gui.canvas.panel import PlanPanel

TOOLS = {
    "select-tool": tools.SELECT,
    "lock-tool": tools.LOCK,
    "defect-tool": tools.DEFECT,
    "pan-tool": tools.PAN,
}
NUDGES = {"left": (0, -1), "right": (0, 1), "up": (1, 1), "down": (1, -1)}

# Shortcuts that work wherever the focus is. The others are bare keys, which tables need for typing.
WINDOW_WIDE = ("lock-pattern", "new-sheet", "zoom-in", "zoom-out", "zoom-fit")


def _has_locks(document: Document) -> bool:
    return document.plan is not None and any(p.locks for p in document.plan.patterns)


def _tool_commands(panel: "PlanPanel") -> list[Command]:
    rows = (
        ("select-tool", "&Select and move", "V", "select"),
        ("lock-tool", "&Lock pieces, regions and offcuts", "K", "region"),
        ("defect-tool", "Draw &defects", "D", "defect"),
        ("pan-tool", "&Pan", "H", "pan"),
    )
    return [
        Command(name, label, partial(panel.use, TOOLS[name]), key, icon, checkable=True)
        for name, label, key, icon in rows
    ]


def _editing_commands(panel: "PlanPanel") -> list[Command]:
    editor, sheet = panel.editor, panel.sheet
    nudges = [
        Command(f"nudge-{way}", f"&{way.title()}\t{way.title()}", partial(panel.nudge, *move))
        for way, move in NUDGES.items()
    ]
    return [
        Command(
            "select-all", "Select all on the s&heet", lambda: sheet.select(sheet.rects), "Ctrl+A"
        ),
        Command("rotate", "Rotate the select&ion", panel.rotate, "R", "rotate"),
        Command("swap", "S&wap two pieces", editor.swap, "S", "swap"),
        Command("take-off", "Take o&ff to the tray", editor.take_off, "Del; Backspace", "tray"),
        Command("place", "Place from the tra&y", panel.tray.place_current),
        Command("new-sheet", "New &empty sheet", panel.new_sheet, "Ctrl+T", "sheet-add"),
        Command("lock", "&Lock or unlock the selection", editor.toggle_lock, "L", "lock"),
        Command("lock-pattern", "Lock or unlock the &whole pattern", editor.toggle_whole, "Ctrl+L"),
        Command(
            "unlock-all",
            "Unlock ever&ything",
            editor.unlock_all,
            icon="unlock",
            when=lambda document: idle(document) and _has_locks(document),
        ),
        Command(
            "keep-layout",
            "&Keep layout",
            editor.keep_layout,
            tip="Bring the plan up to date without a run; pieces that no longer fit go to the tray",
            when=lambda document: idle(document) and document.stale,
        ),
        *nudges,
    ]


def _viewing_commands(panel: "PlanPanel") -> list[Command]:
    view, stepper = panel.view, panel.stepper
    return [
        Command("zoom-in", "Zoom &in", partial(view.zoom, ZOOM_STEP), "Ctrl++; Ctrl+=", "zoom-in"),
        Command("zoom-out", "Zoom &out", partial(view.zoom, 1 / ZOOM_STEP), "Ctrl+-", "zoom-out"),
        Command("zoom-fit", "&Fit the sheet", view.fit, "Ctrl+0", "zoom-fit"),
        Command("previous-cut", "P&revious cut", partial(stepper.advance, -1), "P", "previous"),
        Command("next-cut", "Ne&xt cut", partial(stepper.advance, 1), "N", "next"),
        Command("no-cut", "&Stop stepping through cuts", partial(stepper.setValue, 0)),
        Command("show-tray", "Tra&y of unplaced pieces", panel.show_tray, checkable=True),
    ]


def commands(panel: "PlanPanel") -> list[Command]:
    return [*_tool_commands(panel), *_editing_commands(panel), *_viewing_commands(panel)]

"""Opening the window. Qt is imported only once it is known to be able to start."""

from cutdesk.gui.system_check import report


def launch(path: str | None) -> int:
    """Show the window, with the job or piece list at `path`, and return the exit status."""
    if status := report(need_display=True):
        return status
    from cutdesk.gui.application import run

    return run(path)

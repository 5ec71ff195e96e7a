"""CutDesk plans how to cut rectangles out of sheets and rolls.

The names exported here are the public API. Every other module is internal.
"""

from cutdesk.files.store import load_job, load_plan, save_job, save_plan
from cutdesk.model.checker import check
from cutdesk.model.errors import InputError
from cutdesk.model.job import Job
from cutdesk.model.plan import Plan
from cutdesk.solvers.run import solve

__all__ = [
    "InputError",
    "Job",
    "Plan",
    "check",
    "load_job",
    "load_plan",
    "save_job",
    "save_plan",
    "solve",
]

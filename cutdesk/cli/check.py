"""`cutdesk check`."""

import argparse

from cutdesk.files.store import about, load_job, load_plan
from cutdesk.model.checker import check
from cutdesk.model.totals import counted, headline
from cutdesk.model.validation import require_ready


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("job", metavar="JOB")
    parser.add_argument("plan", metavar="PLAN")
    parser.add_argument("--from", dest="earlier", metavar="PLAN", help="whose locks must be kept")


def run(args: argparse.Namespace) -> int:
    job, plan = load_job(args.job), load_plan(args.plan)
    with about(args.job):
        require_ready(job)
    faults = check(job, plan, load_plan(args.earlier) if args.earlier else None)
    for fault in faults:
        print(f"{args.plan}: {fault}")
    if not faults:
        missing = sum(entry.count for entry in plan.unplaced)
        note = f", {counted(missing, 'piece')} unplaced" if missing else ""
        print(f"{args.plan}: valid; {headline(job, plan)}{note}")
    return 1 if faults else 0

import pytest

from cutdesk.bundle import EXAMPLES
from cutdesk.files.store import load_job
from cutdesk.model.checker import check
from cutdesk.model.conversion import convert_job, convert_plan
from cutdesk.solvers.run import first_plan


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_each_example_has_a_whole_plan_that_survives_a_change_of_unit(path):
    job = load_job(path)
    plan = first_plan(job)
    assert job.name
    assert plan.unplaced == ()
    unit = "mm" if job.unit == "in" else "in"
    assert check(convert_job(job, unit), convert_plan(plan, job, unit)) == []
    assert convert_job(convert_job(job, unit), job.unit) == job

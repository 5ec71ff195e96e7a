import os
import signal
import subprocess
import sys

import pytest

import cutdesk
from cutdesk.cli import main
from cutdesk.model.assembly import assemble
from tests.builders import layout, make_job, rect, row

JOB = make_job("fill", [row(100, 50)], [row(30, 20, rotate=True), row(17, 11, demand=2)], kerf=0.3)


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cutdesk.save_job(JOB, "job.json")


def test_a_solved_plan_passes_check_and_a_spoilt_one_does_not(tmp_path, capsys):
    assert main(["solve", "job.json", "-o", "plan.json", "--solver", "constructive"]) == 0
    assert main(["check", "job.json", "plan.json"]) == 0
    text = (tmp_path / "plan.json").read_text()
    (tmp_path / "plan.json").write_text(text.replace('"x": 0,', '"x": -1,', 1))
    assert main(["check", "job.json", "plan.json"]) == 1
    assert "off the usable sheet" in capsys.readouterr().out


def test_a_rerun_keeps_locks():
    cutdesk.save_plan(
        assemble(JOB, [layout(("P2", 41.5, 13), locks=[rect(41.5, 13, 17, 11)])]), "a.json"
    )
    words = ["--solver", "tabu", "--from", "a.json", "--option", "iterations=5"]
    assert main(["solve", "job.json", "-o", "b.json", *words]) == 0
    assert main(["check", "job.json", "b.json", "--from", "a.json"]) == 0
    assert len(cutdesk.load_plan("b.json").patterns[0].placements) > 1


def test_unplaced_pieces_are_named_and_give_status_1(capsys):
    pieces = [row(9, 9, demand=2), row(8, 8, demand=1, name="Lid")]
    cutdesk.save_job(make_job("order", [row(10, 10)], pieces), "job.json")
    words = ["--max-patterns", "1", "--time-limit", "0.05"]
    assert main(["solve", "job.json", "-o", "plan.json", *words]) == 1
    assert "1 × “Lid”: no plan was found within the pattern limit of 1" in capsys.readouterr().err
    assert cutdesk.load_plan("plan.json").sheets == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "none.json", "-o", "plan.json"], "none.json: cannot be read"),
        (["solve", "job.json", "-o", "no/plan.json"], "folder does not exist"),
        (["solve", "job.json", "-o", "job.json"], "would replace the job"),
        (["solve", "job.json", "-o", "plan.json", "--max-patterns", "0"], "max_patterns"),
        (["check", "job.json", "job.json"], "no plan saved in it"),
    ],
)
def test_bad_input_gives_status_2(words, message, capsys):
    assert main(words) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_plan():
    ours, theirs = os.openpty()
    words = ["solve", "job.json", "-o", "plan.json", "--solver", "tabu", "--time-limit", "600"]
    with subprocess.Popen([sys.executable, "-m", "cutdesk", *words], stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"yield" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
    os.close(ours)
    plan = cutdesk.load_plan("plan.json")
    assert (cutdesk.check(JOB, plan), plan.objective > 0, plan.optimal) == ([], True, False)

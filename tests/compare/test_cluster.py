"""Against a real scheduler and two worker processes, all bound to the loopback address."""

import csv
import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client

from cutdesk.cli import main
from cutdesk.compare import cluster
from cutdesk.files.store import load_plan, save_job
from cutdesk.model.checker import check
from cutdesk.solvers.run import prepare
from tests.compare.samples import open_ended_job

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE_SECONDS = 180


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def two_workers(tmp_path):
    """The scheduler's address, and each worker's process by its name."""
    with ExitStack() as stack:

        def start(program, *words):
            command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *words]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        scheduler = start("dask_scheduler", "--port", "0", "--scheduler-file", str(card))
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        alone = "--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path)
        workers = {name: start("dask_worker", address, *alone, "--name", name) for name in "ab"}
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
        for process in (scheduler, *workers.values()):
            sockets = psutil.Process(process.pid).net_connections()
            assert {connection.laddr.ip for connection in sockets} == {"127.0.0.1"}
        yield address, workers


def test_a_study_outlives_a_worker_killed_part_way(two_workers, tmp_path):
    address, workers = two_workers
    job, out = open_ended_job(), tmp_path / "out"
    save_job(job, tmp_path / "job.json")
    prepare("grasp", "guillotine")
    words = ["compare", str(tmp_path / "job.json"), "--solvers", "grasp", "--seeds", "6"]
    words += ["--time-limit", "0.5", "-o", str(out), "--scheduler", address]
    with ThreadPoolExecutor(1) as pool, Client(address, set_as_default=False) as client:
        study = pool.submit(main, words)
        wait_for(lambda: list(out.glob("plans/job.*.json")))
        names = {a: w["name"] for a, w in client.scheduler_info()["workers"].items()}
        busy = wait_for(lambda: [a for a, keys in client.processing().items() if keys])
        victim = workers[names[busy[0]]]
        searches = psutil.Process(victim.pid).children()
        victim.kill()
        assert len(list(out.glob("plans/job.*.json"))) < 6
        assert study.result(PATIENCE_SECONDS) == 0
        assert len(client.nthreads()) == 1
    rows = list(csv.DictReader((out / "results.csv").read_text().splitlines()))
    assert [(row["seed"], row["status"]) for row in rows] == [(str(n), "done") for n in range(1, 7)]
    assert not any(check(job, load_plan(path)) for path in out.glob("plans/*.json"))
    wait_for(lambda: all(not s.is_running() or s.status() == "zombie" for s in searches))


def test_an_address_with_no_scheduler_is_bad_input(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    save_job(open_ended_job(), tmp_path / "job.json")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        words = ["compare", str(tmp_path), "--solvers", "grasp", "-o", str(tmp_path / "out")]
        assert main([*words, "--scheduler", address]) == 2
    assert f"scheduler {address}: cannot be reached" in capsys.readouterr().err

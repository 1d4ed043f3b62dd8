"""Real worker processes, and a real Dask cluster on loopback."""

import contextlib
import json
import pickle
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import fem
from fem.sweeps import cluster as clusters
from fem.sweeps import jobs
from fem.sweeps.batch import JOURNAL
from fem.sweeps.pools import WorkerPool
from fem.sweeps.sweep_row import read_scalars


class At(fem.Watcher):
    """Acts when so many rows are done."""

    def __init__(self, actions):
        self.actions, self.seen = actions, []

    def progress(self, stage, number, count, fraction):
        self.seen.append(number)
        self.actions.get(number, lambda: None)()


def our_workers():
    return [child for child in psutil.Process().children() if "fem.sweeps.worker" in child.cmdline()]


def test_local_workers_have_one_thread_outlive_a_kill_and_are_gone_afterwards(wedge):
    def kill_one():
        worker = our_workers()[0]
        assert {worker.environ()[f"{name}_NUM_THREADS"] for name in ("NUMBA", "OPENBLAS", "RAYON")} == {"1"}
        worker.kill()

    heights = range(1, 21)
    result = fem.sweep(wedge, {"wall.height": heights}, workers=2, watcher=At({5: kill_one}))
    assert result.table["thrust"] == pytest.approx([3 * height**2 for height in heights])
    assert not our_workers()


def test_a_job_that_kills_every_worker_fails_alone(wedge):
    pool, packer = WorkerPool(), jobs.Packer()
    fatal, sound = (pool.run(pickle.dumps(packer.pack(fem.Job(wedge, read)))) for read in (sys.exit, read_scalars))
    pool.close_idle()
    assert fatal.status == "error" and "died twice" in fatal.message
    assert sound.values["values"]["thrust"] == pytest.approx(48)


def test_a_script_needs_no_main_guard(wedge):
    sweep = "fem.sweep(fem.load('wedge.toml'), {'wall.height': [1, 2]}, workers=1)"
    Path("script.py").write_text(f"import fem\nprint('once')\nprint(*map(round, {sweep}.table['thrust']))\n")
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True, timeout=120)
    assert done.stdout.split() == ["once", "3", "12"]


def test_a_worker_of_another_version_refuses(wedge):
    task = jobs.Packer().pack(fem.Job(wedge, read_scalars))._replace(program={"fem": ("0.0.1", "")})
    result = jobs.run_task(pickle.dumps(task))
    assert result.status == "error" and "not 0.0.1" in result.message


def test_a_plugins_own_file_travels_with_the_job():
    class Reader(fem.Model):
        analysis: str = "reader"
        files: list[fem.FilePath]

    Path("a.txt").write_text("first")
    job = fem.Job(Reader(files=["a.txt"]), read_scalars)
    task = jobs.Packer().pack(job)
    Path("a.txt").write_text("second")
    Path("far").mkdir()
    assert jobs._on_disk(Path("far"), task.keys["files"][0]).read_text() == "first"
    assert jobs.Packer().pack(job).fingerprint != task.fingerprint


@pytest.fixture
def cluster(tmp_path_factory):
    """The address, the scheduler's process and the two workers' processes."""
    distributed = pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *on_loopback]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler, deadline = start("scheduler", "--port", "0", "--scheduler-file", "at.json"), time.time() + 120
        while not ((folder / "at.json").exists() and (text := (folder / "at.json").read_text()).endswith("}")):
            assert scheduler.poll() is None and time.time() < deadline
            time.sleep(0.1)
        address = json.loads(text)["address"]
        assert address.startswith("tcp://127.0.0.1:")
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_a_cluster_that_loses_a_worker_gives_every_row_once(cluster, column, wedge):
    address, scheduler, workers = cluster
    moduli = [1000 * number for number in range(1, 31)]
    watcher = At({1: Path("column.msh").unlink, 12: workers[0].kill})  # so no worker can be reading our disk
    result = fem.sweep(column, {"materials.soil.E": moduli}, "out", plots=False, scheduler=address, watcher=watcher)
    assert workers[0].wait(30) != 0 and workers[1].poll() is None
    assert result.table["stages.0.max_displacement"] == pytest.approx([1000 / E for E in moduli])
    assert watcher.seen == list(range(31))
    assert len((Path("out") / JOURNAL).read_text().splitlines()) == 1 + 30

    heights, options = {"wall.height": range(1, 21)}, {"out": "lost", "plots": False}
    with pytest.raises(ConnectionError, match="scheduler"):
        fem.sweep(wedge, heights, scheduler=address, watcher=At({3: scheduler.kill}), **options)
    assert 3 <= fem.sweep(wedge, heights, workers=0, **options).reused < 20


def test_a_scheduler_that_is_not_there(wedge, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "_CONNECTING_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(fem.InputError, match="no Dask scheduler answers"):
            fem.sweep(wedge, {"kh": [0]}, "out", scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert not Path("out").exists()

"""Real worker processes."""

import pickle
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import fem
from fem.sweeps import jobs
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


@pytest.mark.parametrize(("version", "why"), [("0.0.1", "not 0.0.1"), (fem.__version__, "other source of fem")])
def test_a_worker_with_another_program_refuses(wedge, version, why):
    task = jobs.Packer().pack(fem.Job(wedge, read_scalars))._replace(program={"fem": (version, "edited")})
    result = jobs.run_task(pickle.dumps(task))
    assert result.status == "error" and why in result.message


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

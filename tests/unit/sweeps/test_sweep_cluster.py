"""A real Dask cluster on loopback, started by the manual's own lines."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import fem
import fem_wedge
from fem.sweeps import cluster as clusters
from fem.sweeps import program
from fem.sweeps.batch import JOURNAL

distributed = pytest.importorskip("distributed")

MANUAL = (Path(__file__).parents[3] / "docs" / "sweeps.md").read_text(encoding="utf-8")
HEIGHTS = {"wall.height": range(1, 21)}


class At(fem.Watcher):
    """Acts when so many rows are done, or at a note that starts with a certain word."""

    def __init__(self, actions):
        self.actions, self.seen = actions, []

    def progress(self, stage, number, count, fraction):
        self.seen.append(number)
        self.actions.get(number, lambda: None)()

    def note(self, text):
        self.actions.get(text.split()[0], lambda: None)()


def documented(role):
    """The options of the manual's line, with this machine's loopback for its addresses."""
    line = re.search(rf"^dask {role} (?:tcp\S+ )?([^#\n]*)", MANUAL, re.MULTILINE)[1]
    words = re.sub(r"10\.0\.0\.\d+", "127.0.0.1", line).split()
    for option in ("--host", "--dashboard-address"):  # without either, Dask listens on every interface
        assert words[words.index(option) + 1].startswith("127.0.0.1")
    return words


class Cluster(contextlib.ExitStack):
    def start(self, folder, first_on_path):
        self.folder = folder
        self.scheduler = self._dask("scheduler", first_on_path, "--port", "0", "--scheduler-file", "at.json")
        file, deadline = folder / "at.json", time.time() + 120
        while not (file.exists() and (text := file.read_text()).endswith("}")):
            assert self.scheduler.poll() is None and time.time() < deadline
            time.sleep(0.1)
        self.address = json.loads(text)["address"]
        assert self.address.startswith("tcp://127.0.0.1:")
        return self

    def add_worker(self, first_on_path=None):
        return self._dask("worker", first_on_path, self.address, "--nthreads", "1", "--no-nanny")

    def wait_for(self, count):
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)

    def _dask(self, role, first_on_path, *words):
        path = os.pathsep.join(str(entry) for entry in (first_on_path, os.environ.get("PYTHONPATH")) if entry)
        command, environment = [sys.executable, "-m", "dask", role, *documented(role), *words], {"PYTHONPATH": path}
        process = subprocess.Popen(command, cwd=self.folder, env=os.environ | environment, stderr=subprocess.DEVNULL)
        self.enter_context(process)
        self.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path_factory, no_fem):
    """Its scheduler does without fem."""
    with Cluster() as unstarted:
        yield unstarted.start(tmp_path_factory.mktemp("cluster"), no_fem)


@pytest.fixture
def no_fem(tmp_path):
    (tmp_path / "bare").mkdir()
    (tmp_path / "bare/fem.py").write_text("raise ModuleNotFoundError(\"No module named 'fem'\")")
    return tmp_path / "bare"


def test_a_cluster_that_loses_a_worker_gives_every_row_once(cluster, column, wedge):
    address, workers = cluster.address, [cluster.add_worker() for _ in range(2)]
    cluster.wait_for(2)
    for process in map(psutil.Process, (cluster.scheduler.pid, workers[0].pid)):
        sockets = [each for member in (process, *process.children()) for each in member.net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}

    moduli = [1000 * number for number in range(1, 31)]
    watcher = At({1: Path("column.msh").unlink, 12: workers[0].kill})  # so no worker can be reading our disk
    result = fem.sweep(column, {"materials.soil.E": moduli}, "out", plots=False, scheduler=address, watcher=watcher)
    assert workers[0].wait(30) != 0 and workers[1].poll() is None
    assert result.table["stages.0.max_displacement"] == pytest.approx([1000 / E for E in moduli])
    assert watcher.seen == list(range(31))
    assert len((Path("out") / JOURNAL).read_text().splitlines()) == 1 + 30

    options = {"out": "lost", "plots": False}
    with pytest.raises(ConnectionError, match="scheduler"):
        fem.sweep(wedge, HEIGHTS, scheduler=address, watcher=At({3: cluster.scheduler.kill}), **options)
    assert 3 <= fem.sweep(wedge, HEIGHTS, workers=0, **options).reused < 20


@pytest.fixture
def never_hangs(monkeypatch):
    deadline, capacity = time.time() + 120, clusters._Cluster.capacity
    monkeypatch.setattr(
        clusters._Cluster, "capacity", lambda self: capacity(self) if time.time() < deadline else pytest.fail("hangs")
    )


@pytest.mark.usefixtures("never_hangs")
def test_workers_with_other_source_or_without_fem_are_named(cluster, wedge, no_fem, tmp_path):
    copy = shutil.copytree(Path(fem_wedge.__file__).parent, tmp_path / "edited/fem_wedge")
    (copy / "_thrust.py").write_bytes((copy / "_thrust.py").read_bytes() + b"EDITED = True\n")
    workers = []
    options = {"out": "out", "plots": False, "scheduler": cluster.address}

    joins = At({"Waiting": lambda: workers.append(cluster.add_worker(copy.parent))})
    with pytest.raises(ConnectionError, match=r"worker at tcp://127\.0\.0\.1:\d+ has other source of fem_wedge"):
        fem.sweep(wedge, HEIGHTS, watcher=joins, **options)
    assert not (Path("out") / JOURNAL).exists()
    with pytest.raises(fem.InputError, match="other source"):
        fem.sweep(wedge, HEIGHTS, **options)

    workers[0].kill()
    workers[0].wait()
    with pytest.raises(ConnectionError, match=r"worker at .* cannot run fem .*No module named 'fem'.*install"):
        fem.sweep(wedge, HEIGHTS, watcher=At({0: lambda: cluster.add_worker(no_fem)}), **options)


def test_a_scheduler_that_is_not_there(wedge, monkeypatch):
    monkeypatch.setattr(clusters, "_CONNECTING_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(fem.InputError, match="no Dask scheduler answers"):
            fem.sweep(wedge, {"kh": [0]}, "out", scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert not Path("out").exists()


def test_a_checkout_with_windows_line_ends_is_the_same_program(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    hashes = []
    for text in (b"a = 1\nb = 2\n", b"a = 1\r\nb = 2\r\n", b"a = 1\nb = 3\n"):
        (tmp_path / "some_plugin.py").write_bytes(text)
        hashes.append(program._source_hash("some_plugin"))
    assert hashes[0] == hashes[1] != hashes[2]

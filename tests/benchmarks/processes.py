"""Timing whole processes, and the footing that both programs solve."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fem
from fem.hooks import registry
from fem.mesh.grids import grid
from fem.mesh.sides import Sides

HERE = Path(__file__).parent
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", time.perf_counter() - start, usage.ru_maxrss / 1024, end="")
sys.exit(os.waitstatus_to_exitcode(status))
"""
"""A small parent: a process's peak memory counts that of the one that started it."""
FEM = [sys.executable, "-c", "from fem.cli import main; main()"]


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    answer: dict


def measure(command, **environment):
    """From the start of the interpreter to its end. It prints JSON."""
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    line = [sys.executable, "-S", "-c", LAUNCHER, *command]
    done = subprocess.run(line, capture_output=True, text=True, env=variables | environment)
    if done.returncode:
        raise RuntimeError(done.stderr)
    answer, _, figures = done.stdout.rpartition("\n")
    return Measured(*map(float, figures.split()), json.loads(answer))


def run_fem(model, repeats=1, **environment):
    """`fem run --no-plots`, with its mesh read or made and its results written. The median of the repeats."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.toml"
        model.save(path)
        runs = [
            measure([*FEM, "run", path, "--json", "--no-plots", "--out", f"{folder}/{repeat}"], **environment)
            for repeat in range(repeats)
        ]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def run_opensees(x, y, nu, settlement, steps):
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder) / "problem.json"
        problem.write_text(json.dumps({"x": list(x), "y": list(y), "nu": nu, "settlement": settlement, "steps": steps}))
        return measure([sys.executable, HERE / "opensees_footing.py", problem])


def footing(mesh, nu=0.3, settlement=0.04, steps=20):
    """Half of a smooth, rigid strip 2 m wide, pushed into weightless clay of strength 100 kPa."""
    return fem.FEModel(
        mesh=mesh,
        materials={"clay": fem.Material(model="drucker-prager", E=1e5, nu=nu, gamma=0, c=100)},
        regions={"*": "clay"},
        stages=[fem.Stage(steps=steps, displace=[fem.Displacement(on="footing", uy=-settlement)])],
    )


def footing_grid(x, y, quadratic=False):
    mesh = grid(np.asarray(x), np.asarray(y), quadratic)
    edges = Sides(mesh).nodes
    along, height = np.moveaxis(mesh.nodes[edges], -1, 0)
    under = ((height == y[-1]) & (along <= 1 + 1e-9)).all(axis=1)
    return fem.Mesh(mesh.nodes, mesh.cells, [fem.Group("footing", 1, edges[under])])


def even(divisions):
    return np.linspace(0, 5, divisions + 1), np.linspace(-5, 0, divisions + 1)


def load_of(run):
    return run.answer["load"] if "load" in run.answer else -run.answer["stages"][-1]["reactions"]["footing"]["fy"]


def case_n():
    return fem.load(registry().analyses["excavation"].examples["braced-excavation"])


def best_of(repeats, job):
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - start)
    return min(seconds)

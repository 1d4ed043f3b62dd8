"""Every benchmark: python tests/benchmarks/run.py [--write] [SECTION ...]

Each section prints a table. --write puts it into docs/performance.md as well.
"""

import argparse
import collections
import importlib
import itertools
import math
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import sweep_scaling
from processes import HERE, best_of, case_n, even, footing, footing_grid, load_of, run_fem, run_opensees

import fem
from fem.staging.assembly import Assembly

sys.path.insert(0, str(HERE.parent))

from support import random_sites

ROOT = HERE.parents[1]
PRANDTL = (2 + math.pi) * 100


def opensees():
    yield "Job", "fem (s)", "OpenSeesPy (s)", "Ratio", "Load (kN/m)", "Tight run", "OpenSeesPy's", "Memory (MB)"
    script = (ROOT / "meshes" / "footing-grid.geo").read_text()
    with tempfile.TemporaryDirectory() as folder:
        models, peers = {}, {}
        for divisions in (100, 200):
            geo = Path(folder) / f"grid-{divisions}.geo"
            geo.write_text(script.replace("divisions = 100", f"divisions = {divisions}"))
            model = models[divisions] = footing(geo)
            tight = run_fem(model.changed({"solver.tolerance": 1e-9}))
            ours, peer = run_fem(model, repeats=3), run_opensees(*even(divisions), 0.3, 0.04, 20)
            peers[divisions] = peer.seconds
            times = f"{ours.seconds:.1f}", f"{peer.seconds:.1f}", f"{peer.seconds / ours.seconds:.1f}"
            loads = (f"{load_of(run):.2f}" for run in (ours, tight, peer))
            yield f"Footing, {ours.answer['unknowns']:,} unknowns", *times, *loads, f"{ours.megabytes:.0f}"
        others = {
            "The first, with no kernel cached": run_fem(models[100], NUMBA_CACHE_DIR=f"{folder}/cache"),
            "The braced excavation, against the first": run_fem(case_n(), repeats=3),
        }
    for job, run in others.items():
        yield job, f"{run.seconds:.1f}", "", f"{peers[100] / run.seconds:.1f}", "", "", "", f"{run.megabytes:.0f}"


def _graded(count, finest):
    """`count` cells each way from the footing's edge, growing from `finest`."""

    def away(length, cells):
        return np.append(0, np.geomspace(finest, length, cells))

    return np.concatenate([1 - away(1, count * 2 // 3)[:0:-1], 1 + away(4, count)]), -away(4, count)[::-1]


def prandtl():
    yield "Program", "Best of the grids tried", "Steps", "Load (kN/m)", "Error", "Time (s)"
    trials = list(itertools.product((6, 9, 12, 18, 24, 36), (0.03, 0.01), (2, 5, 10, 20, 50)))
    programs = {
        "fem, 8-node cells": lambda x, y, steps: run_fem(footing(footing_grid(x, y, True), 0.3, 0.04, steps)),
        "OpenSeesPy, bbarQuad": lambda x, y, steps: run_opensees(x, y, 0.3, 0.04, steps),
    }
    for name, solve in programs.items():
        found = []
        for count, same_size in itertools.groupby(trials, key=lambda trial: trial[0]):
            for finest, same_grid in itertools.groupby(same_size, key=lambda trial: trial[1]):
                x, y = _graded(count, finest)
                runs = ((solve(x, y, steps), steps) for _, _, steps in same_grid)
                run, steps = next(((run, steps) for run, steps in runs if load_of(run)), (None, 0))
                if run and abs(load_of(run) / PRANDTL - 1) <= 0.01:
                    found.append((run.seconds, f"{len(x) - 1} x {len(y) - 1}, from {finest} m", steps, load_of(run)))
            if found:
                break
        seconds, mesh, steps, load = min(found)
        yield name, mesh, steps, f"{load:.1f}", f"{load / PRANDTL - 1:+.2%}", f"{seconds:.2f}"


def profile():
    import skfem
    from skfem.models.elasticity import lame_parameters, linear_elasticity

    x, y = even(225)
    assembly = Assembly(footing(footing_grid(x, y)))
    once = {
        "Elements, pattern, ordering and the elastic factor, once": best_of(
            1, lambda: assembly.set_up(assembly.states[0])
        )
    }
    system, (block,) = assembly.system, assembly.soil.blocks
    increment = system.padded(system.solve_elastic(np.full(system.free, -0.1)))  # much of it yields
    system.trial(increment)
    matrices = block.tangent()
    values = system.equations.values([matrices])
    forces = np.ones(system.free)
    solve = system._linear.factor(values, symmetric=True)
    parts = {
        "Stress update and forces": best_of(9, lambda: system.trial(increment)),
        "Element matrices": best_of(9, block.tangent),
        "Adding them up": best_of(9, lambda: system.equations.values([matrices])),
    }
    solving = best_of(9, lambda: solve(forces))
    factoring = best_of(5, lambda: system._linear.factor(values, symmetric=True)(forces)) - solving
    basis = skfem.Basis(skfem.MeshQuad.init_tensor(x, y), skfem.ElementVector(skfem.ElementQuad1()), intorder=3)
    form = linear_elasticity(*lame_parameters(1e5, 0.3))
    rest = {
        "Those three together": sum(parts.values()),
        "Factorisation": factoring,
        "Solve, with its check": solving,
        "scikit-fem's assembly of the elastic matrix": best_of(3, lambda: form.assemble(basis)),
    }
    yield f"At {system.equations.count:,} unknowns", "Time (ms)", "Of one factorisation"
    for part, seconds in (parts | rest | once).items():
        yield part, f"{1000 * seconds:.0f}", f"{seconds / factoring:.2f}"


def scale():
    yield "Job", "Unknowns", "Iterations", "Time (s)", "Memory (MB)", "Against the first: unknowns, time, memory"
    block = footing(footing_grid(*even(710)), steps=1).changed({"materials.clay.model": "elastic"})
    runs = {
        "The braced excavation": run_fem(case_n(), repeats=3),
        "The same, `mesh.fineness = 3.6`": run_fem(case_n().changed({"mesh.fineness": 3.6})),
        "An elastic footing": run_fem(block),
    }
    sizes = {job: np.array([run.answer["unknowns"], run.seconds, run.megabytes]) for job, run in runs.items()}
    for number, (job, run) in enumerate(runs.items()):
        iterations = sum(stage["iterations"] for stage in run.answer["stages"])
        ratios = ", ".join(f"{ratio:.1f}" for ratio in sizes[job] / sizes["The braced excavation"]) * (number == 1)
        yield job, f"{run.answer['unknowns']:,}", iterations, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", ratios


def springs():
    yield "The braced excavation", "Time (s)", "Of the FE run"
    site = case_n()
    on_springs = site.changed({"method": "springs"})
    jobs = {
        "By finite elements": best_of(3, lambda: fem.run(site)),
        "On springs": best_of(9, lambda: fem.run(on_springs)),
        "Calibration, its FE run included": best_of(2, lambda: fem.calibrate(site)),
    }
    for job, seconds in jobs.items():
        share = seconds / jobs["By finite elements"]
        yield job, f"{seconds:.3g}", f"1/{1 / share:.0f}" if share < 0.1 else f"{share:.2f}"


def sections():
    """Each shaped job, beside the same site with level ground and no berm. Times are the solving alone."""
    yield "Job", "FE (s)", "Level, by FE (s)", "Ratio", "Springs (s)", "Of the FE run"
    for name in ("cantilever", "soldier-piles", "backfilled-quay", "basement"):
        site = fem.load(ROOT / "fem" / "excavation" / "examples" / f"{name}.toml")
        keys = site.to_keys()
        keys["ground"] = {key: value for key, value in keys["ground"].items() if key not in ("surface", "strips")}
        for stage in keys["stages"]:
            stage.pop("berm", None)
        models = site, fem.Site.from_keys(keys), site.changed({"method": "springs"})
        shaped, level, on_springs = (best_of(3, lambda model=model: fem.run(model)) for model in models)
        against = (f"{level:.2f}", f"{shaped / level:.2f}") if models[1].to_keys() != site.to_keys() else ("", "")
        yield f"`{name}`", f"{shaped:.2f}", *against, f"{on_springs:.3f}", f"1/{shaped / on_springs:.0f}"


def plugins():
    yield "Job", "Time (s)"
    for path in sorted(HERE.glob("plugin_*.py")):
        for job, solve in importlib.import_module(path.stem).cases().items():
            yield job[0].upper() + job[1:], f"{best_of(3, solve):.2g}"


def sweep():
    one, two = sweep_scaling.measure().values()
    yield "Rows", "One worker (s)", "Two workers (s)", "Ratio"
    yield sweep_scaling.ROWS, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"


def sites():
    yield "Outcome", "Sites", "Iterations: median", "most", "CPU time (s): median", "most"
    outcomes = collections.defaultdict(list, {"ok": [], "collapse": [], "not-converged": []})
    for seed in range(30):
        start = time.process_time()
        result = fem.run(random_sites.site(seed))
        outcomes[result.status].append((sum(stage.iterations for stage in result.reached), time.process_time() - start))
        print(f"site {seed}: {result.status} {result.message}", flush=True)
    for status, runs in outcomes.items():
        spread = [f"{pick(column):.0f}" for column in zip(*runs, strict=True) for pick in (np.median, max)]
        yield f"`{status}`", len(runs), *(spread or [""] * 4)


SECTIONS = {job.__name__: job for job in (opensees, prandtl, profile, scale, springs, sections, plugins, sweep, sites)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    for name in options.sections or SECTIONS:
        head, *rows = SECTIONS[name]()
        table = "".join(f"| {' | '.join(map(str, row))} |\n" for row in [head, ["---"] * len(head), *rows])
        print(f"{name}\n\n{table}", flush=True)
        if options.write:
            page = ROOT / "docs" / "performance.md"
            place = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
            page.write_text(place.sub(table, page.read_text(encoding="utf-8"), count=1), encoding="utf-8")


if __name__ == "__main__":
    main()

"""Calibrate the eleven excavations of Nakamura, Suzuki and Hirashima, and some other sites.

It prints the tables of docs/calibration.md and docs/springs.md.

    python tests/benchmarks/calibration_cases.py [CASE ...] [--keep FOLDER]

With --keep, finite-element runs are saved there and used again; those that are reused have no time.
"""

import argparse
import time
from pathlib import Path

import fem

EXAMPLES = Path(fem.__file__).parent / "excavation/examples"
CLAY = fem.load(EXAMPLES / "braced-excavation.toml").changed({f"supports.{index}.type": "spring" for index in range(6)})
_LAYER = CLAY.to_keys()["layers"][0]
_CHANGES = {
    "N": {},
    "B-1": {"pit.width": 4},
    "B-2": {"pit.width": 50},
    "R-1": {"wall.EI": 15580},
    "R-2": {"wall.EI": 1777700},
    "F-2": {"layers.0.interface.strength": 0},
    "K-1": {f"supports.{index}.stiffness": 22500 for index in range(6)},
    "K-2": {f"supports.{index}.stiffness": 2250000 for index in range(6)},
    "P-1": {"layers.0.K0": 0.7, "layers.0.nu": 0.4118},
    "S-1": {"layers.0.c.gradient": 5.2267, "layers.0.E.gradient": 2508.8},
    "S-2": {
        "layers": [
            _LAYER | {"name": "soft", "c": {"gradient": 1.96}, "E": {"gradient": 940.8}},
            _LAYER
            | {"name": "firm", "top": 20}
            | {"c": {"value": 62.72, "gradient": 3.136}, "E": {"value": 30105.6, "gradient": 1505.28}},
        ]
    },
}
SAND = fem.Site(
    pit={"width": 20},
    ground={"depth": 30},
    layers=[{"top": 0, "gamma": 18, "c": 1, "phi": 33, "psi": 3, "E": {"value": 15000, "gradient": 3000}, "nu": 0.3}],
    wall={"length": 14, "EI": 80000, "EA": 3e6},
    supports=[{"name": "A", "depth": 1.5, "stiffness": 80000}, {"name": "B", "depth": 5, "stiffness": 80000}],
    stages=[{"dig": 2.5}, {"install": ["A"], "dig": 6}, {"install": ["B"], "dig": 9}],
)
_ANCHOR = {"type": "anchor", "stiffness": 5000, "angle": 20, "free_length": 9, "bond_length": 6}
_STRIP = {"stages.2": {"strips": [{"pressure": 60, "setback": 1, "width": 3}]}}
CASES = {name: CLAY.changed(changes) for name, changes in _CHANGES.items()} | {
    "preloaded-pit": fem.load(EXAMPLES / "preloaded-pit.toml").changed({"method": "fe"}),
    "improved-ground": fem.load(EXAMPLES / "improved-ground.toml").changed({"method": "fe"}),
    "sand-struts": SAND,
    "sand-cantilever": SAND.changed({"supports": [], "stages": [{"dig": 2}, {"dig": 4}]}),
    "sand-anchors": SAND.changed(
        {"supports": [_ANCHOR | {"name": n, "depth": z, "preload": p} for n, z, p in (("A", 1.5, 120), ("B", 5, 200))]}
    ),
    "sand-strip": SAND.changed(_STRIP),
}


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def over_fe(springs, reference):
    """The greatest deflection and moment of any stage, and the design forces."""
    runs, forces = (springs, reference), reference.design_forces
    peaks = [[max(getattr(s, peak) for s in run.stages) for run in runs] for peak in ("max_deflection", "max_moment")]
    return [
        *(f"{ours / theirs:.2f}" for ours, theirs in peaks),
        span(springs.design_forces[n] / forces[n] for n in forces),
    ]


def span(ratios):
    ratios = list(ratios)
    return f"{min(ratios):.2f} to {max(ratios):.2f}" if ratios else ""


def show(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def calibrated(name, keep):
    site, folder = CASES[name], keep and keep / name
    if folder and folder.exists():
        reference, fe_time = fem.load_result(folder), float("nan")
    else:
        reference, fe_time = timed(fem.run, site)
        if folder:
            reference.save(folder, plots=False)
    spring_time = min(timed(fem.run, site.changed({"method": "springs"}))[1] for _ in range(5))
    found, fit_time = timed(fem.calibrate, site, reference)
    ratios = span(found.summary["design_force_ratios"].values())
    errors = [f"{found.error[when][peak]:.1%}" for peak in ("deflection", "moment") for when in ("before", "after")]
    cells = [name, *errors, ratios, found.spring_runs]
    cells += [f"{fe_time:.1f} s", f"{1000 * spring_time:.0f} ms (1/{fe_time / spring_time:.0f})"]
    show(*cells, f"{1 + fit_time / fe_time:.1f}")
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    fem.calibrate(CLAY.changed({"stages": [{"dig": 2}], "mesh.fineness": 0.25}))  # load all that is imported on use
    headings = ["Case", "Deflection before", "after", "Moment before", "after", "Design force / FE", "Spring runs"]
    headings += ["FE", "Springs", "Calibration / FE"]
    show(*headings)
    found = {case: calibrated(case, options.keep) for case in options.cases}
    print("\nUncalibrated springs over FE: deflection, moment, design forces")
    for case, each in found.items():
        show(case, *over_fe(each.before, each.reference))
        if case == "sand-strip":
            undoubled = fem.run(each.before.model.changed({"springs.surcharge": "boussinesq"}))
            show("the same, undoubled", *over_fe(undoubled, each.reference))

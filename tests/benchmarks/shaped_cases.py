"""Uncalibrated springs against finite elements, on slopes and berms. It prints the table of docs/springs.md.

python tests/benchmarks/shaped_cases.py [CASE ...]
"""

import sys

import fem

SAND = {"top": 0, "gamma": 18, "c": 1, "phi": 33, "psi": 3, "E": {"value": 15000, "gradient": 3000}, "nu": 0.3}
CLAY = {"top": 0, "gamma": 18, "c": 40, "E": 20000, "nu": 0.49, "K0": 0.8}
CANTILEVER = fem.Site(
    pit={"width": 30},
    ground={"depth": 20},
    layers=[SAND],
    wall={"length": 11, "EI": 80000, "EA": 3e6},
    stages=[{"dig": 4}],
    mesh={"fineness": 0.6},
)
_PROPPED = {
    "supports": [{"name": "S", "depth": 1, "stiffness": 80000}],
    "stages": [{"dig": 1.5}, {"install": ["S"], "dig": 6}],
}
_BERM = {"stages": [{"dig": 5, "berm": [[0, 2], [2, 2], [6, 0]]}]}
_FOOTING = {"ground.strips": [{"pressure": 120, "setback": 6, "width": 4, "depth": 1}]}
_CHANGES = {
    "level": {},
    "slope-1-in-3": {"ground.surface": [[0, 0], [9, 3]]},
    "slope-1-in-2": {"ground.surface": [[0, 0], [10, 5]]},
    "slope-set-back": {"ground.surface": [[0, 0], [4, 0], [14, 5]]},
    "slope-falling": {"ground.surface": [[0, 0], [1, 0], [7, -2]]},
    "slope-long": {"ground.surface": [[0, 0], [24, 13]]},
    "slope-long-set-back": {"ground.surface": [[0, 0], [3, 0], [24, 12]]},
    "slope-short-wall": {"ground.surface": [[0, 0], [10, 5]], "wall.length": 7.8},
    "slope-wet": {"ground.surface": [[0, 0], [10, 5]], "ground.water_table": 4},
    "slope-cohesive": {"ground.surface": [[0, 0], [2, 0], [8, 6]], "layers.0.c": 12, "layers.0.phi": 27},
    "slope-filled": {"stages": [{"dig": 4}, {"surface": [[0, 0], [8, 4]]}]},
    "berm": _BERM,
    "berm-short-wall": {"stages": [{"dig": 5, "berm": [[0, 2], [1, 2], [5, 0]]}], "wall.length": 7},
    "berm-narrow": {"stages": [{"dig": 5, "berm": [[0, 2.5], [0.5, 2.5], [5, 0]]}]},
    "flow": _PROPPED | {"ground.water_table": 1, "springs.water": "flow", "layers.0.gamma_sat": 20},
    "propped": _PROPPED,
    "propped-slope": _PROPPED | {"ground.surface": [[0, 0], [10, 5]]},
    "propped-berm": _PROPPED | {"stages.1.dig": 7, "stages.1.berm": [[0, 3], [2, 3], [8, 0]]},
    "footing": _FOOTING,
    "propped-footing": _PROPPED | _FOOTING,
    "clay": {"layers": [CLAY], "stages.0.dig": 5},
    "clay-slope": {"layers": [CLAY], "ground.surface": [[0, 0], [6, 2]]},
    "clay-slope-high": {"layers": [CLAY], "ground.surface": [[0, 0], [2, 0], [14, 5]]},
    "clay-filled": {"layers": [CLAY], "stages": [{"dig": 3}, {"surface": [[0, 0], [9, 3]]}]},
    "clay-berm": {"layers": [CLAY], **_BERM, "stages.0.dig": 6},
}
CASES = {name: CANTILEVER.changed(changes) for name, changes in _CHANGES.items()}

if __name__ == "__main__":
    print("| Site | Deflection | Moment | Design force | Warned |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or CASES:
        fe, springs = (fem.run(CASES[name].changed({"method": method})) for method in ("fe", "springs"))
        if fe.status != "ok" or springs.status != "ok":
            print(f"| {name} | FE: {fe.status}; springs: {springs.status} | | | |", flush=True)
            continue
        ours, theirs = springs.stages[-1], fe.stages[-1]
        ratios = [ours.max_deflection / theirs.max_deflection, ours.max_moment / theirs.max_moment]
        ratios += [springs.design_forces["S"] / fe.design_forces["S"]] if fe.design_forces else []
        cells = [*(f"{ratio:.2f}" for ratio in ratios), ""][:3]
        print(f"| {name} | {' | '.join(cells)} | {'yes' if springs.warnings else ''} |", flush=True)

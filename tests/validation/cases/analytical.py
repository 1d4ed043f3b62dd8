"""The analytical solvers"""

import numpy as np
from support.checks import Check

from fem import run
from fem.hooks import registry


def summary(analysis, **keys):
    return run(registry().analyses[analysis].model.from_keys(keys)).summary


def wedge():
    phi, delta = np.radians([35, 20])
    Ka = np.cos(phi) ** 2 / np.cos(delta) / (1 + np.sqrt(np.sin(phi + delta) * np.sin(phi) / np.cos(delta))) ** 2
    for name, heel, source, K in (("no", 0, "Coulomb", Ka), ("a long", 4, "Rankine", np.tan(np.pi / 4 - phi / 2) ** 2)):
        found = summary("wedge", wall={"height": 5, "heel": heel, "friction": 20}, soil={"gamma": 20, "phi": 35})
        yield Check(f"`wedge`, {name} heel: thrust (kN/m)", source, 250 * K, found["thrust"], 1e-3)


def slip_lines():
    soil = {"gamma": 18, "c": 10, "phi": 30}
    found = summary("slipline", side="passive", wall={"height": 5, "friction": 0}, soil=soil)
    exact = 225 * 3 + 100 * np.sqrt(3)
    yield Check("`slipline`, smooth wall: passive force (kN/m)", "Rankine and Bell", exact, found["normal_force"], 1e-3)
    found = summary("slipline", side="passive", wall={"height": 5, "adhesion": 10}, soil=soil | {"phi": 0})
    yield Check("`slipline`, rough wall in clay: K_c", "Prandtl's fan, 1 + pi / 2", 1 + np.pi / 2, found["K_c"], 1e-3)


def wheels():
    rear = [{"load": 40, "distance": distance, "along": along} for distance in (1, 2.85) for along in (-0.655, 0.655)]
    keys = {"wall": {"height": 1.4, "length": 2, "friction": 23.3333}, "soil": {"gamma": 18.7, "phi": 35, "nu": 0.35}}
    found = summary("wheel-load", loading="repeated", wheels=rear, factors={"residual": 0.95, "peak": 1.23}, **keys)
    source = "小友行峰's thesis, tables 8.1 and 8.2"
    yield Check("`wheel-load`, a truck by a 1.4 m stem: moment (kN·m)", source, 10.07, found["moment"], 0.02)


def velocity_fields():
    clay = {"gamma": 0, "c": 10, "phi": 0}
    keys = {"slope": {"height": 6, "angle": 45}, "strip_load": {"width": 1, "setback": 0}}
    found = summary("velocity-field", find="load", soil=clay, **keys)["load"]
    yield Check("`velocity-field`, strip on a 45° clay slope (kPa)", "Prandtl", 20 + 5 * np.pi, found, 0.01)
    keys = {"slope": {"height": 6, "angle": 90}, "soil": clay | {"gamma": 20}}
    found = summary("velocity-field", find="critical-height", **keys)["stability_number"]
    yield Check("`velocity-field`, vertical cut in clay: gamma H / c", "Taylor", 3.83, found, 0.01)


CASES = [wedge, slip_lines, wheels, velocity_fields]

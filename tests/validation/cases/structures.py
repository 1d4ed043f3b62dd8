"""Beams, joints, anchors and geogrids"""

import numpy as np
from support.checks import Check
from support.meshes import block
from support.models import ELASTIC, WALL, load, model, move, pit_mesh, solve, span, stages_of

import fem

EI, LENGTH = 2e4, 6
CLAMPED = {"a": "xyr", "b": "xyr"}
PINNED = {"a": "xy", "b": "y"}


def elastic_beams():
    for shapes, edges in (("quad", "linear edges"), ("quad8", "quadratic edges")):
        tip = stages_of(span(LENGTH, shapes, load("b", fy=-10), held={"a": "xyr"}, GA=1e4))[0].probes["b"].uy
        exact = 10 * LENGTH**3 / (3 * EI) + 10 * LENGTH / 1e4
        yield Check(f"Cantilever with GA, {edges}: tip (m)", "Timoshenko, PL³/3EI + PL/GA", exact, -tip, 1e-6)
        (stage,) = stages_of(span(LENGTH, shapes, held=PINNED, weight=8))
        beam, sag = stage.beams["beam"], -stage.probes["middle"].uy
        yield Check(f"Span under its weight, {edges}: sag (m)", "5wL⁴/384EI", 40 * LENGTH**4 / 384 / EI, sag, 1e-6)
        yield Check("The same: moment (kN·m/m)", "wL²/8", LENGTH**2, beam.moment.max(), 1e-6)
        yield Check("The same: end shear (kN/m)", "wL/2", 4 * LENGTH, beam.shear[0], 1e-6)
    (stage,) = stages_of(span(LENGTH, "quad8", load("b", moment=30, fx=500), held={"a": "xyr"}))
    yield Check("Cantilever, end moment: tip (m)", "ML²/2EI", 15 * LENGTH**2 / EI, stage.probes["b"].uy, 1e-6)
    yield Check("Bar, end force: stretch (m)", "PL/EA", 500 * LENGTH / 1e6, stage.probes["b"].ux, 1e-6)


def beam_on_soil():
    """A thin layer with nu = 0 and smooth contact is a bed of springs, but for its small shear stiffness."""
    x = np.linspace(0, 24, 33)
    mesh = block(x, [-0.1, 0], points={"centre": (0, 0)})
    keys = {"beams": {"beam": {"on": "top", "EI": EI, "EA": 1e6}}, "fixities": {"bottom": "xy", "centre": "xr"}}
    (stage,) = solve(mesh, ELASTIC | {"nu": 0, "E": 100}, load("centre", fy=-50), **keys)
    beta = (1000 / (4 * EI)) ** 0.25
    yield Check("Beam on a thin layer: sag (m)", "Hetényi", 50 * beta / 1000, stage.max_deflection, 0.005)
    yield Check("The same: moment (kN·m/m)", "Hetényi", 25 / beta, stage.max_moment, 0.005)


def plastic_beams():
    for name, held, on, source, exact in (
        ("Clamped beam, uniform load", CLAMPED, "beam", "16 Mp / L²", 1600 / LENGTH**2),
        ("Propped cantilever, central load", {"a": "xyr", "b": "y"}, "middle", "6 Mp / L", 600 / LENGTH),
    ):
        result = fem.run(span(LENGTH, "quad8", load(on, fy=-1.3 * exact), held=held, plastic_moment=100))
        assert result.status == "collapse"
        yield Check(f"{name}: collapse load", source, exact, 1.3 * exact * result.failure.load_fraction, 0.007)


def sliding_block():
    keys = {"joints": {"bed": {"on": "bottom", "c": 4, "phi": 25}}, "fixities": {"bottom": "xy"}}
    mesh, soil = block(np.linspace(0, 4, 5), [0, 0.5, 1]), ELASTIC | {"gamma": 20}
    friction = np.tan(np.radians(25))
    result = fem.run(model(mesh, soil, {}, {"kh": 0.6}, **keys).changed({"joints.bed.c": 0}))
    assert result.status == "collapse"
    yield Check("Block on a joint: kh at sliding", "Coulomb", friction, 0.6 * result.failure.load_fraction, 0.007)
    factor = solve(mesh, soil, {"kh": 0.3, "safety": True}, **keys)[0].factor_of_safety
    yield Check("With adhesion, at kh 0.3: factor of safety", "Coulomb", (0.2 + friction) / 0.3, factor, 0.005)


def anchor_pull_out():
    anchor = {"type": "anchor", "at": (0, -1), "direction": (4, -3), "stiffness": 8e3, "preload": 50}
    anchor |= {"free_length": 5, "bond_length": 6, "bond_strength": 25}
    stages = {}, {"deactivate": ["pit"], **move("wall", ux=-0.2, uy=0)}
    force = solve(pit_mesh(), ELASTIC, *stages, supports={"tie": anchor}, **WALL)[-1].supports["tie"]
    yield Check("Ground anchor: pull-out (kN/m)", "Skin friction x length", 150, force, 1e-3)


def geogrid_pull_out():
    mesh = block(np.linspace(0, 6, 13), [-3, -2, -1, 0], curves={"grid": ((0, -2), (6, -2))}, points={"end": (0, -2)})
    keys = {"geogrids": {"grid": {"on": "grid", "EA": 5e3}}, "joints": {"faces": {"on": "grid", "strength": 0.8}}}
    soil = ELASTIC | {"gamma": 18, "phi": 30, "E": 1e5}
    stage = solve(mesh, soil, {}, move("end", ux=-0.3), fixities={"bottom": "xy", "top": "x"}, **keys)[-1]
    exact = 2 * 6 * 36 * 0.8 * np.tan(np.radians(30))
    yield Check("Geogrid: pull-out (kN/m)", "Friction on both faces", exact, -stage.reactions["end"].fx, 1e-3)


CASES = [elastic_beams, beam_on_soil, plastic_beams, sliding_block, anchor_pull_out, geogrid_pull_out]

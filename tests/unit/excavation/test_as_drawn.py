"""Results in the terms of the drawing: elevations, forces per prop, and the slab."""

import functools
import json

import numpy as np
import pytest
from pytest import approx

import fem

DATUM = 1204.35
KEYS = {
    "format": 1,
    "analysis": "excavation",
    "mesh": {"fineness": 0.25},
    "pit": {"width": 12},
    "ground": {"depth": 14, "water_table": 1, "elevation": DATUM},
    "layers": [{"top": 0, "gamma": 20, "c": 30, "phi": 32, "E": 5e4, "nu": 0.3}],
    "wall": {"top": -1, "length": 10, "EI": 5e5, "EA": 1e7, "weight": 10},
    "supports": [
        {"name": "S1", "depth": -0.5, "stiffness": 5e4, "spacing": 4},
        {"name": "S2", "depth": 0.5, "stiffness": 5e4},
    ],
    "slab": {"thickness": 0.5},
    "stages": [
        {"install": ["S1", "S2"], "dig": 4, "berm": [[0, 1], [3, 0]]},
        {"berm": []},
        {"install": ["slab"], "water": {"relief": True}},
        {"water": {"relief": False}},
    ],
}
METHODS = ["fe", "springs"]


@functools.cache
def run(method):
    return fem.run(fem.Site.from_keys(KEYS | {"method": method}))


def headline(result):
    notes = result.headline_notes()
    return {label.partition(" (")[0]: (value, notes.get(label)) for label, value, _ in result.headline()}


@pytest.mark.parametrize("method", METHODS)
def test_every_depth_has_its_elevation(method):
    result = run(method)
    stage = result.summary["stages"][0]
    assert (stage["wall"]["elevation"][0], stage["wall"]["elevation"][-1]) == (1205.35, 1194.35)
    assert stage["dig_elevation"] == 1200.35
    assert all(peak["depth"] + peak["elevation"] == approx(DATUM) for peak in stage["peaks"].values())
    tables = {name: t for name, t in (result.tables() | result.stages[0].tables()).items() if "depth (m)" in t}
    assert set(tables) == {"envelope", "wall", *(["springs"] * (method == "springs"))}
    for table in tables.values():
        assert table["depth (m)"] + table["elevation (m)"] == approx(DATUM)
    assert tables["envelope"]["depth (m)"][0] == -1
    assert "(elevation 120" in headline(result)["Greatest moment"][1]
    assert ">1200.35<" in result._repr_html_()
    assert method == "springs" or result.stages[0].fields.elevation == DATUM


def test_without_a_datum_or_a_spacing_nothing_is_added():
    result = fem.run(run("springs").model.changed({"ground.elevation": None, "supports.S1.spacing": None}))
    text = json.dumps([result.summary, result.headline_notes(), *map(list, result.tables().values())])
    assert not any(word in text for word in ("elevation", "_each", "per prop"))
    assert result.stages[-1].wall.moment == approx(run("springs").stages[-1].wall.moment)


@pytest.mark.parametrize("method", METHODS)
def test_a_support_with_a_spacing_has_its_force_per_prop(method):
    result = run(method)
    forces = [4 * stage.supports["S1"] for stage in result.stages]
    assert max(forces) > 1
    assert [stage["supports_each"] for stage in result.summary["stages"]] == [{"S1": force} for force in forces]
    assert result.summary["design_forces_each"] == {"S1": 4 * result.design_forces["S1"]}
    assert result.tables()["supports"]["S1, per prop (kN)"] == forces
    assert result.tables()["design-forces"]["per prop (kN)"] == [4 * result.design_forces["S1"], None, None]
    assert headline(result)["Greatest force per prop"] == (max(forces), "S1")


@pytest.mark.parametrize("method", METHODS)
def test_a_sealed_slab_has_a_safety_against_flotation(method):
    stages, table = run(method).stages, run(method).overview()
    assert table["flotation safety"] == [None, None, None, stages[-1].seepage.uplift]
    assert [value is None for value in table["uplift safety"]] == [False, False, False, True]


def test_a_slab_that_water_lifts_is_a_simply_supported_span_and_no_part_of_the_wall():
    result, load = run("fe"), 9.81 * 3 - 24 * 0.5
    table, last = result.tables()["slab"], result.stages[-1]
    assert table["hogging moment (kN·m/m)"][-1] == approx(load * 12**2 / 8, rel=0.02)
    assert table["shear (kN/m)"][-1] == approx(load * 12 / 2, rel=0.02)
    assert (table["hogging, from the wall (m)"][-1], table["shear, from the wall (m)"][-1]) == approx((6, 0))
    assert headline(result)["Greatest slab moment"][1] == "slab at 6 m from the wall"
    assert last.max_moment == np.abs(last.wall.moment).max() < table["hogging moment (kN·m/m)"][-1]
    *_, beneath = result.plot("slab").axes
    assert beneath.lines[-1].get_ydata() == approx(9.81 * 3)


def test_a_saved_result_keeps_all_of_it(tmp_path):
    run("fe").save(tmp_path, plots=False)
    assert fem.load_result(tmp_path).summary == run("fe").summary


def test_a_check_and_a_calibration_save_their_elevations(tmp_path):
    site = run("fe").model.changed({"stages": KEYS["stages"][:1]})
    fem.check(site).save(tmp_path / "check", plots=False)
    fem.calibrate(site).save(tmp_path / "fit", plots=False)
    limits = fem.load_result(tmp_path / "check").tables()["limits"]
    springs = fem.load_result(tmp_path / "fit").tables()["springs"]
    assert np.add(limits["depth (m)"], limits["elevation (m)"]) == approx(DATUM)
    assert np.add(springs["top (m)"], springs["top elevation (m)"]) == approx(DATUM)


def test_charts_span_the_wall_and_shade_the_berm():
    result = run("springs")
    axes = fem.StagedResult(model=result.model, stages=result.stages[:1]).plot("envelope").axes[0]
    assert axes.get_ylim() == (10, -1)
    assert [(each.get_y(), each.get_y() + each.get_height()) for each in axes.patches] == [(4, 10), (3, 4)]
    assert [scale.get_ylabel() for scale in axes.child_axes] == ["Elevation (m)"]

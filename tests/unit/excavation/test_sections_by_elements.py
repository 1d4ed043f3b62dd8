"""Shaped ground, aquifers, slabs, stepped walls and piles by finite elements, against statics and closed forms."""

import numpy as np
import pytest
from support.random_sections import section

import fem
from fem.excavation.fe.grid import SiteGrid
from fem.mesh.sides import Sides
from fem.model.site_parts.state import every_state
from fem.staging.parts.piles import limit_pressure

SAND = {"top": 0, "gamma": 18, "gamma_sat": 20, "c": 2, "phi": 32, "E": 4e4, "nu": 0.3, "permeability": 1e-4}
ELASTIC = {"top": 0, "model": "elastic", "gamma": 20, "E": 4e4, "nu": 0.3, "interface": {"opens": False}}
KEYS = {
    "pit": {"width": 16},
    "ground": {"depth": 16},
    "layers": [SAND],
    "wall": {"length": 9, "EI": 2e5, "EA": 5e6},
    "stages": [{"dig": 3}],
    "mesh": {"fineness": 0.3},
}
PROP = {"supports": [{"name": "S1", "depth": 0, "stiffness": 5e4}], "stages": [{"install": ["S1"], "dig": 4}]}


def run(settings):
    result = fem.run(fem.Site.from_keys(KEYS).changed(settings))
    assert result.status == "ok"
    return result


def at(stage, name, depth):
    return np.interp(depth, stage.wall.depth, getattr(stage.wall, name))


def area_above(outline, reach, base):
    x = np.linspace(0, reach, 20001)
    return np.trapezoid(base - outline.along(x), x)


@pytest.mark.parametrize("seed", range(12))
def test_the_mesh_has_no_gap_and_holds_just_the_ground_of_each_stage(seed):
    site = section(seed)
    grid = SiteGrid(site, both_walls=False)
    mesh = grid.mesh()
    areas, sides = mesh.areas(), Sides(mesh)
    assert areas.min() > 0
    x, y = mesh.nodes[sides.nodes[sides.twin < 0, :2]].T
    assert (x[0] * y[1] - x[1] * y[0]).sum() / 2 == pytest.approx(areas.sum(), rel=1e-9)
    assert len(np.unique(sides.nodes[sides.twin < 0, 0])) == (sides.twin < 0).sum()  # one loop, with no slit
    for state in every_state(site):
        reaches = ((state.back, site.ground.extent), (state.front, site.pit.width / 2))
        expected = sum(area_above(bank.terrain.surface, reach, site.ground.depth) for bank, reach in reaches)
        assert areas[grid.soil(state) >= 0].sum() == pytest.approx(expected, abs=0.05)


def test_the_base_carries_the_fill_and_the_loads_on_plan():
    stages = [{}, {"surface": [[0, 1], [2, 1], [8, 3]], "fill": "slag", "surcharge": 10, "surcharge_front": 4}]
    stages.append({"surface": [[0, 0], [4, -1]], "strips": [{"pressure": 30, "setback": 1, "width": 5}]})
    slag = {key: value for key, value in ELASTIC.items() if key != "top"} | {"name": "slag", "gamma": 12}
    first, filled, cut = run({"layers": [ELASTIC], "fills": [slag], "wall.top": -1, "stages": stages}).stages
    added = [stage.reactions["base"].fy - first.reactions["base"].fy - 10 * 32 - 4 * 8 for stage in (filled, cut)]
    assert added == pytest.approx([12 * (2 + 12 + 24 * 3), 30 * 5 - 20 * (2 + 28)], rel=1e-4)


def test_a_berm_across_the_pit_is_a_shallower_dig():
    shallow, bermed = (run({"stages.0": keys}).stages[0] for keys in ({"dig": 3}, {"dig": 4, "berm": [[0, 1], [8, 1]]}))
    assert bermed.max_moment == pytest.approx(shallow.max_moment, rel=0.03)


def test_what_stood_before_the_wall_moves_nothing_but_loads_it_once_it_is_dug():
    before = {
        "ground.surface": [[0, 0], [8, 2]],
        "ground.strips": [{"pressure": 60, "setback": 1, "width": 5, "depth": 1}],
    }
    built, dug = run(before | {"stages": [{}, {"dig": 3}]}).stages
    assert max(built.max_deflection, built.max_settlement) < 1e-5
    assert built.max_moment < 0.05
    assert dug.max_moment > 1.5 * run({}).stages[0].max_moment


def test_a_step_in_the_original_ground_loads_the_wall_in_the_first_stage():
    smooth = {"layers.0.c": 0, "layers.0.phi": 30, "layers.0.interface.strength": 0, "wall.EI": 2e4}
    stage = run(smooth | {"wall.top": -3, "ground.surface": [[0, 3]], "stages": [{}]}).stages[0]
    assert at(stage, "moment", 0) == pytest.approx(-18 * 3**3 / 6 / 3, rel=0.03)  # Rankine's
    assert stage.max_deflection > 0.01


def test_a_stepped_post_follows_statics_and_beam_theory():
    loads = [{"depth": -4, "force": 10, "moment": 5, "vertical": 7}, {"top": -2, "bottom": -1, "pressure": 3}]
    wall = {"top": -4, "length": 9, "EI": 1e4, "EA": 5e6, "sections": [{"top": -2, "EI": 5e4}]}
    stages = [{"loads": loads}, {"wall": {"factor": 0.5, "bottom": -2}}, {"wall": {"factor": 3, "bottom": -2}}]
    loaded, relaxed, lined = run({"layers": [ELASTIC], "wall": wall, "stages": stages}).stages
    assert at(loaded, "moment", 0) == pytest.approx(-(40 + 5 + 3 * 1.5), rel=1e-4)
    assert at(loaded, "shear", -0.5) == pytest.approx(-13, rel=1e-4)
    assert at(loaded, "axial", -1) == pytest.approx(-7, rel=1e-4)
    assert relaxed.max_deflection - loaded.max_deflection == pytest.approx((10 * 8 / 3 + 5 * 2) / 1e4, rel=1e-3)
    assert lined.max_deflection == pytest.approx(relaxed.max_deflection, rel=1e-6)


def test_a_rigid_support_does_not_give_way():
    stage = run(PROP | {"supports.0": {"name": "S1", "depth": 0, "rigid": True}}).stages[0]
    assert abs(stage.wall.deflection[0]) < 1e-6 < stage.supports["S1"]


AQUIFER = {
    "ground.water_table": 1,
    "layers": [SAND | {"c": 20, "permeability": 1e-9}, SAND | {"name": "gravel", "top": 11, "head": 4}],
}


@pytest.mark.parametrize("method", ["fe", "springs"])
def test_an_aquifer_keeps_its_head_and_wells_relieve_it(method):
    stages = [{}, *PROP["stages"], {"water": {"wells": {"gravel": 6}}}]
    rest, dug, relieved = run(AQUIFER | PROP | {"method": method, "stages": stages}).stages
    assert at(rest, "water_back", 6) == pytest.approx(9.81 * (6 - 2.5), rel=0.01)
    assert rest.max_deflection < 1e-6
    deeper = run(AQUIFER | PROP | {"method": method, "stages.0.dig": 5.5, "wall.length": 12}).stages[0]
    assert deeper.seepage.uplift == pytest.approx(20 * 5.5 / (9.81 * 7), rel=0.01)
    assert at(relieved, "water_front", 6) < at(dug, "water_front", 6) - 3


def test_an_aquifer_that_leaks_is_warned_of_and_one_with_no_permeability_keeps_its_head():
    leaky = run(AQUIFER | {"layers.0.permeability": 1e-5, "stages": [{}]})
    assert any("leaks to" in warning for warning in leaky.warnings)
    bare = run(AQUIFER | {"layers.0.permeability": None, "layers.1.permeability": None, "stages": [{}]})
    assert at(bare.stages[0], "water_back", 6) == pytest.approx(9.81 * (6 - 2.5), rel=0.01)


def test_a_sealed_slab_spans_between_the_walls_and_changes_no_earlier_stage():
    wet = PROP | {"ground.water_table": 0, "wall.weight": 8}
    stages = [*PROP["stages"], {"install": ["slab"]}, {"remove": ["S1"]}, {"kh": 0.02}]
    dug, sealed, struck, shaken = run(wet | {"slab.thickness": 1, "stages": stages}).stages
    assert dug.max_moment == pytest.approx(run(wet).stages[0].max_moment, rel=2e-3)
    assert np.abs(sealed.beams["slab"].moment).max() == pytest.approx((9.81 * 4 - 24) * 16**2 / 8, rel=0.02)
    assert abs(sealed.beams["slab"].moment[0]) < 1e-3
    assert struck.supports["slab"] > sealed.supports["slab"] + sealed.supports["S1"]
    assert shaken.supports["slab"] == pytest.approx(struck.supports["slab"], rel=0.1)


@pytest.mark.parametrize("method", ["fe", "springs"])
def test_a_basement_that_floats_fails_its_check(method):
    light = {"ground.water_table": 0, "pit.width": 60, "slab.thickness": 0.3, "layers.0.interface.strength": 0}
    site = fem.Site.from_keys(KEYS).changed(PROP | light | {"method": method, "stages.1.install": ["slab"]})
    (failed,) = (check for check in fem.run(site).failed_checks if check.member == "slab")
    assert failed.value == pytest.approx(0.3 * 24 / (9.81 * 4), rel=0.01)


def test_limit_pressures_meet_rankine_prandtl_and_lancellotta():
    sigma_v, c, tan_phi = np.array([[50, 100, 1], [10, 10, 0], np.tan(np.radians([30, 0, 30]))])
    roughness = np.array([0, 1, np.sin(np.radians(20)) / 0.5])
    assert limit_pressure(1, sigma_v, c, tan_phi, roughness) == pytest.approx(
        [150 + 20 * 3**0.5, 125.71, 4.63], rel=1e-3
    )
    assert limit_pressure(-1, sigma_v, c, tan_phi, roughness)[:2] == pytest.approx(
        [50 / 3 - 20 / 3**0.5, 74.29], rel=1e-3
    )


def test_piles_bear_no_more_than_their_passive_width_gives():
    smooth = {"layers.0.c": 0, "layers.0.interface.strength": 0, "layers.0.phi": 30, "mesh.fineness": 0.5}
    stage = run(smooth | {"wall.length": 11, "wall.piles": {"spacing": 3, "width": 0.5, "passive_width": 0.75}}).stages[
        0
    ]
    limit = 0.25 * 3 * 18 * 0.8 + (1 - 0.5 / 3) * 18 * 3.8 / 3
    assert at(stage, "pressure_front", 3.8) == pytest.approx(limit, rel=0.01)
    assert stage.max_moment > 1.1 * run(smooth | {"wall.length": 11}).stages[0].max_moment


@pytest.mark.parametrize("method", ["fe", "springs"])
def test_a_section_resumes_to_the_same_result(method, tmp_path):
    stages = [*PROP["stages"], {"install": ["slab"], "wall": {"factor": 0.6}}, {"remove": ["S1"], "surcharge": 10}]
    shaped = {"ground.surface": [[0, 0], [8, 2]], "ground.water_table": 2, "slab.thickness": 1, "method": method}
    site = fem.Site.from_keys(KEYS).changed(PROP | shaped | {"stages": stages})
    fem.run(site.changed({"stages": stages[:2]}), out=tmp_path, plots=False)
    resumed, straight = fem.run(site, out=tmp_path, plots=False, resume=True).stages[-1], fem.run(site).stages[-1]
    assert resumed.wall.moment == pytest.approx(straight.wall.moment, abs=1e-6)


def test_the_piles_limit_falls_with_the_soils_strength():
    narrow = {"wall.piles": {"spacing": 4, "width": 0.3}, "stages.0.safety": True, "layers.0.psi": 32}
    factor = run(narrow).stages[0].factor_of_safety
    assert factor < 0.9 * run(narrow | {"wall.piles": None}).stages[0].factor_of_safety
    weaker = {"layers.0.c": 2 / factor} | dict.fromkeys(
        ("layers.0.phi", "layers.0.psi"), float(np.degrees(np.arctan(np.tan(np.radians(32)) / (0.97 * factor))))
    )
    assert run(narrow | weaker).stages[0].factor_of_safety == pytest.approx(1 / 0.97, abs=0.03)

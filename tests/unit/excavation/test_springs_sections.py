"""The spring wall's structure, water and earthworks, and what must not matter to it."""

import numpy as np
import pytest
from support.models import example, stages_of
from support.springs import face, springs, thrust

import fem
from fem.checking.limits import limits_by_rule
from fem.hooks import registry

SAND = {"top": 0, "gamma": 18, "gamma_sat": 20, "phi": 30, "c": 3, "E": 3e4}
LAYERED = {
    "layers": [SAND, {"top": 3, "gamma": 17, "c": 40, "E": 15000, "K0": 0.8}, SAND | {"top": 6, "Ka": 0.25, "Kp": 6}],
    "ground.water_table": 2.5,
    "stages.1.kh": 0.05,
    "stages.1.strips": [{"pressure": 30, "setback": 1, "width": 3}],
}
ELASTIC = {
    "layers": [{"top": 0, "model": "elastic", "gamma": 18, "nu": 0.3, "k": 2e4, "interface": {"opens": False}}],
    "ground.depth": 30,
    "supports": [],
}
POST = ELASTIC | {"wall": {"top": -4, "length": 15, "EI": 5e4}, "mesh.fineness": 2}
PUSH = {"loads": [{"depth": -4, "force": 10}]}
SLOPE = [[0, 0], [1, 0], [7, 2]]
METHODS = pytest.mark.parametrize("method", ["springs", "springs-one-sided"])


def last(settings):
    return stages_of(springs(settings))[-1]


def assert_same(first, second, share):
    for column in ("moment", "deflection"):
        expected = getattr(second.wall, column)
        found = np.interp(second.wall.depth, first.wall.depth, getattr(first.wall, column))
        assert found == pytest.approx(expected, abs=share * np.abs(expected).max())


@METHODS
@pytest.mark.parametrize(
    "trifle",
    [
        {"ground.surface": [[0, 0], [5, 0.001]]},
        {"ground.surface": [[0, 0], [0.5, -0.001]]},
        {"ground.surface": [[0, 0.001], [2, 0]], "wall.top": -0.001},
        {"ground.surcharge": 0.001},
        {"stages.1.berm": [[0, 0.001], [2, 0.001], [3, 0]]},
        {"stages.1.berm": [[0, 2], [0.001, 2], [0.001, 0]]},
        {"stages.1.strips.0.depth": 0.001},
        {"wall.sections": [{"top": 4.2, "EI": 1e5}], "stages.1.wall": {"factor": 1}},
        {"wall.piles": {"spacing": 1, "width": 1}},
    ],
)
def test_a_trifle_changes_nothing(trifle, method):
    level = LAYERED | {"method": method}
    assert_same(last(level | trifle), last(level), 0.005)


def test_extra_points_on_a_surface_change_nothing():
    many = [[0, 0], [0.5, 0], [1, 0], [2.5, 0.5], [4, 1], [7, 2], [30, 2]]
    assert_same(last(LAYERED | {"ground.surface": many}), last(LAYERED | {"ground.surface": SLOPE}), 1e-9)


def test_a_berm_as_wide_as_the_pit_is_a_shallower_dig():
    factors = LAYERED | {"springs.factors": {"back_below": 2, "front_toe": 3}, "stages.1.water": {"front": 6}}
    covered = fem.run(springs(factors | {"stages.1.dig": 6, "stages.1.berm": [[0, 1], [5, 1]]}))
    shallower = fem.run(springs(factors))
    assert_same(covered.stages[-1], shallower.stages[-1], 1e-3)
    assert covered.design_forces == pytest.approx(shallower.design_forces, rel=1e-3)


@METHODS
def test_ground_at_another_level_is_the_same_site(method):
    """Cut down by 1 m on both sides, with the head above the ground or at it, or buried under new fill."""
    lowered = {"stages": [{"dig": 1, "surface": [[0, -1]]}, {"dig": 3}, {"install": ["S"], "dig": 6}]}
    lowered |= {"method": method, "supports.0.depth": 2, "wall.length": 11, "ground.depth": 15}
    plain = fem.run(springs({"method": method}))
    for top in (0, 1):
        result = fem.run(springs(lowered | {"wall.top": top}))
        assert result.stages[-1].max_moment == pytest.approx(plain.stages[-1].max_moment, rel=0.003)
        assert result.design_forces == pytest.approx(plain.design_forces, rel=0.003)


def test_a_buried_wall_feels_the_ground_and_the_strips_above_its_head():
    held = {"supports": [], "ground.surface": SLOPE, "stages": [{"strips": LAYERED["stages.1.strips"]}]}
    buried, whole = (last(held | {"wall.top": top}) for top in (2, 0))
    assert face(buried, "back")["depth"][0] == 2
    for column in ("at rest", "minimum"):
        expected = thrust(whole, "back", column, 4) - thrust(whole, "back", column, 2)
        assert thrust(buried, "back", column, 4) == pytest.approx(expected, rel=0.005)


@METHODS
@pytest.mark.parametrize(
    "before", [{"ground.surcharge": 30}, {"ground.surface": SLOPE}, {"ground.strips": LAYERED["stages.1.strips"]}]
)
def test_what_stood_before_the_wall_moves_nothing_but_loads_it_once_it_is_dug(before, method):
    stages = {"method": method, "stages": [{}, {"dig": 2}, {"install": ["S"], "dig": 5}]}
    loaded, bare = stages_of(springs(stages | before)), stages_of(springs(stages))
    assert loaded[0].max_deflection < 1e-9
    assert loaded[-1].supports["S"] > 1.1 * bare[-1].supports["S"]


def test_a_step_at_the_wall_loads_it_in_the_first_stage_as_fill_would():
    raised = {"wall.top": -2, "supports": []}
    step = last(raised | {"ground.surface": [[0, 2]], "stages": [{}]})
    assert step.max_deflection > 1e-3
    assert_same(step, last(raised | {"stages": [{"surface": [[0, 2]]}]}), 1e-6)


def test_fill_brings_its_own_soil_at_rest_and_loads_what_is_below():
    fill = {"fills": [{"name": "slag", "gamma": 10, "phi": 40, "K0": 0.3, "k": 777}], "supports": []}
    fill |= {"wall": {"top": -2, "length": 10, "EI": 1e12, "toe": "fixed"}}
    back = face(last(fill | {"stages": [{"surface": [[0, 2]], "fill": "slag"}]}), "back")
    depth = back["depth"]
    assert back["modulus"][depth < 0] == pytest.approx(777)
    expected = np.where(depth < 0, 0.3 * 10 * (depth + 2), 0.5 * (20 + 18 * depth))
    assert back["pressure"][depth != 0] == pytest.approx(expected[depth != 0], abs=0.01)


def test_a_post_agrees_with_hetenyi_under_a_force_and_a_moment():
    stage = last(POST | {"stages": [{"loads": [{"depth": -4, "force": 10, "moment": 15, "vertical": 7}]}]})
    k, wall = 4e4, stage.wall
    rate, moment = (k / 2e5) ** 0.25, 10 * 4 + 15
    shift, turn = 2 * rate / k * (10 + rate * moment), 2 * rate**2 / k * (10 + 2 * rate * moment)
    assert np.interp(0, wall.depth, wall.deflection) == pytest.approx(shift, rel=0.002)
    assert wall.deflection[0] == pytest.approx(shift + 4 * turn + (10 * 64 / 3 + 15 * 8) / 5e4, rel=0.002)
    assert (wall.moment[0], wall.shear[0], wall.axial[-1]) == pytest.approx((-15, -10, -7))


def test_shear_and_moment_jump_by_just_their_loads():
    loads = [{"depth": -1.3, "force": 10, "moment": 4}, {"top": -3.9, "bottom": -2.2, "pressure": 5}]
    wall = last(POST | {"stages": [{"loads": loads}]}).wall
    at = wall.depth == -1.3
    assert wall.shear[at] == pytest.approx([-8.5, -18.5])
    assert np.diff(wall.moment[at]) == pytest.approx(-4)


def test_a_lower_stiffness_relaxes_the_wall_and_a_higher_one_takes_only_further_load():
    softened, soft = (
        last(POST | {"stages": [PUSH, {"wall": {"EI": 2e4}}]}),
        last(POST | {"wall.EI": 2e4, "stages": [PUSH]}),
    )
    assert_same(softened, soft, 1e-6)
    twice = {"loads": [{"depth": -4, "force": 20}]}
    first, stiffened, further = stages_of(springs(POST | {"stages": [PUSH, {"wall": {"factor": 3}}, twice]}))
    assert_same(stiffened, first, 1e-6)
    stiff = last(POST | {"wall.EI": 15e4, "stages": [PUSH]})
    assert further.max_deflection == pytest.approx(first.max_deflection + stiff.max_deflection)


def test_a_hinge_forms_in_the_section_that_is_weak():
    sections = [{"top": -2, "plastic_moment": 15}, {"top": -1, "plastic_moment": 1e3}]
    result = fem.run(springs(POST | {"wall.sections": sections, "stages": [PUSH]}))
    assert result.status == "collapse"
    assert result.failure.load_fraction == pytest.approx(15 / 30, abs=0.01)


def test_a_rigid_prop_above_the_ground_stays_rigid_whatever_the_factor():
    prop = {"supports": [{"name": "P", "depth": -4, "rigid": True}], "springs.factors.supports": 0.05}
    stage = last(POST | prop | {"stages": [PUSH | {"install": ["P"]}]})
    assert (stage.supports["P"], stage.max_deflection) == pytest.approx((10, 1e-8), rel=1e-4)


def test_passive_used_is_one_when_loads_on_the_wall_overturn_it():
    def pushed(factor):
        loads = [{"depth": -1, "force": 20 * factor, "moment": 30 * factor}]
        return fem.run(springs({"supports": [], "wall.top": -1, "wall.length": 4, "stages": [{"loads": loads}]}))

    most = 20 * pushed(20).failure.load_fraction
    assert pushed(0.98 * most).stages[0].passive_used == pytest.approx(0.98, abs=0.015)


def test_soldier_piles_agree_with_caltrans_and_their_pressures_balance_the_shear():
    """Trenching and Shoring Manual, example 7-1: 379.7 kip ft in a pile, at 8 ft."""
    piles = {"spacing": 2.4384, "width": 0.6096, "passive_width": 1.7069}
    site = {"layers": [{"top": 0, "gamma": 19.636, "phi": 35, "Ka": 0.271, "Kp": 3.69, "k": 1e5}], "supports": []}
    site |= {"wall": {"length": 9.2, "EI": 1e5, "piles": piles}}
    stage = last(site | {"stages": [{"dig": 4.572, "loads": [{"top": 0, "bottom": 4.572, "pressure": 3.447}]}]})
    assert stage.max_moment * 2.4384 == pytest.approx(379.7 * 1.35582, rel=0.02)
    wall = last({"wall.piles": piles, "ground.water_table": 4}).wall
    below = wall.depth > 1
    net = np.trapezoid((wall.pressure_front - wall.pressure_back)[below], wall.depth[below])
    assert net == pytest.approx(wall.shear[-1] - wall.shear[below][0], rel=1e-6)


def test_an_aquifer_agrees_with_d_sheet_piling():
    """Version 24.1, tutorial 10."""
    clay = {"top": 0, "gamma": 14, "c": 5, "phi": 17, "Ka": 0.4845, "Kp": 2.333, "permeability": 1e-8}
    peat = {"top": 12, "gamma": 11, "c": 2, "phi": 20, "Ka": 0.4903, "Kp": 2.04, "k": 500, "permeability": 1e-9}
    sand = {"top": 13, "gamma": 17, "gamma_sat": 20, "phi": 32, "Ka": 0.26, "Kp": 5.26, "head": 6.727}
    layers = [clay | {"k": {"value": 800, "gradient": 33.33}}, peat, sand | {"k": {"value": 1e4, "gradient": 2000}}]
    site = {"layers": layers, "ground": {"depth": 30, "water_table": 1, "gamma_water": 10}}
    site |= {"supports": [{"name": f"S{z}", "depth": z, "stiffness": 84e4} for z in (2, 7)]}
    stages = [{"install": ["S2", "S7"], "dig": 9, "water": {"front": 10}}]
    stage = last(site | {"wall": {"length": 18, "EI": 44730}, "stages": stages})
    found = (stage.max_moment, stage.max_deflection, stage.supports["S7"])
    assert found == pytest.approx((379.73, 0.04962, 540.95), rel=0.03)


def test_wells_lower_the_head_in_front_alone_and_the_effective_stress_follows():
    layers = [SAND, SAND | {"name": "aquifer", "top": 8, "head": 1}]
    stage = last({"layers": layers, "ground.water_table": 1, "stages.1.water": {"wells": {"aquifer": 6}}})
    assert (stage.wall.water_back[-1], stage.wall.water_front[-1]) == pytest.approx((9 * 9.81, 4 * 9.81))
    assert face(stage, "front")["vertical stress"][-1] == pytest.approx(5 * 20 - 4 * 9.81)


FLOW = {"ground.water_table": 1, "springs.water": "flow"}


def test_flow_gives_both_faces_one_head_at_the_toe():
    stage = last(FLOW)
    at_toe = 9.81 * (5 + 4 / (1 + (1 + 4 / 5) ** (1 / 3)))
    assert (stage.wall.water_back[-1], stage.wall.water_front[-1]) == pytest.approx((at_toe, at_toe))
    assert face(stage, "back")["vertical stress"][-1] == pytest.approx(18 + 9 * 20 - at_toe)
    layer = springs().to_keys()["layers"][0]
    assert_same(last(FLOW | {"layers": [layer, layer | {"top": 3}, layer | {"top": 7.5}]}), stage, 1e-3)


def test_flow_loses_its_head_in_a_tight_layer_and_none_where_sand_feeds_the_toe():
    sand, clay = SAND | {"permeability": 1e-4}, SAND | {"permeability": 1e-9}
    wall = last(FLOW | {"layers": [sand, clay | {"top": 7}, sand | {"top": 9}], "ground.water_table": 3}).wall
    assert wall.water_back == pytest.approx(9.81 * np.maximum(wall.depth - 3, 0), abs=0.01)
    assert np.interp([7, 9], wall.depth, wall.water_front) == pytest.approx([2 * 9.81, 6 * 9.81], abs=0.01)
    assert_same(last(FLOW | {"ground.depth": 10}), last({"ground.water_table": 1, "ground.depth": 10}), 1e-9)


def with_slab(thickness, *stages, **settings):
    stages = [{"dig": 2}, {"install": ["S"], "dig": 5}, *stages]
    return stages_of(springs({"slab": {"thickness": thickness, "E": 1e6}, "stages": stages} | settings))[2:]


def test_a_slab_is_cast_unstressed_and_then_props_the_wall():
    cast, struck = with_slab(0.5, {"install": ["slab"]}, {"remove": ["S"]})
    assert cast.supports["slab"] == pytest.approx(0, abs=1e-6)
    assert_same(cast, with_slab(0.5, {"surcharge_front": 12})[0], 1e-6)
    moved = np.interp(5, cast.wall.depth, struck.wall.deflection - cast.wall.deflection)
    assert struck.supports == pytest.approx({"slab": 1e6 * 0.5 / 5 * moved}) and moved > 0


@pytest.mark.parametrize(("thickness", "bearing", "lift"), [(0.5, 0, 5 * (39.24 - 12)), (2, 48 - 39.24, 0)])
def test_water_under_a_sealed_slab_lifts_the_wall_by_what_its_weight_leaves(thickness, bearing, lift):
    stage = with_slab(thickness, {"install": ["slab"]}, **{"ground.water_table": 1})[0]
    wall, below = stage.wall, stage.wall.depth > 5
    assert wall.water_front[below] == pytest.approx(wall.water_back[below])
    assert not wall.water_front[wall.depth < 5].any()
    assert face(stage, "front")["vertical stress"][0] == pytest.approx(bearing)
    assert wall.axial[below] == pytest.approx(lift)


def test_a_slope_that_cannot_stand_is_refused_or_warned_of():
    with pytest.raises(fem.InputError, match=r"ground.surface.*steeper than its soil can stand"):
        fem.run(springs({"ground.surface": [[0, 0], [20, 20]]}))
    steep = {"stages.1.berm": [[0, 2], [1, 2], [3, 0]]}
    warned = [" ".join(fem.run(springs(steep | {"layers.0.c": c})).warnings) for c in (0, 5)]
    assert ["The berm, 2 m high at 45°, is steeper" in each for each in warned] == [True, False]


def test_earthworks_that_springs_understate_are_warned_of():
    def warnings(settings):
        return " ".join(fem.run(springs(settings)).warnings)

    assert "Clay (phi = 0) moves" in warnings(LAYERED | {"ground.surface": SLOPE})
    assert "Clay (phi = 0) moves" not in warnings(LAYERED) + warnings({"ground.surface": SLOPE})
    filled = [warnings({"wall.top": -1, f"stages.{index}.surface": [[0, 1]]}) for index in (0, 1)]
    assert ["arches onto a support" in each for each in filled] == [False, True]
    stepped = {"wall.top": -2, "ground.surface": [[0, 2]], "supports.0.depth": -1, "stages": [{"install": ["S"]}]}
    assert "arches onto a support" in warnings(stepped)


def test_a_rule_for_level_ground_is_refused_only_beside_shaped_ground(monkeypatch):
    for name, flag in (("older", {}), ("newer", {"takes_surface": True})):
        rule = fem.LimitRule(name=name, description="", minimum=lambda face: 0.3 * face.sigma_v, **flag)
        monkeypatch.setitem(registry().limits, name, rule)
    raised = {"wall.top": -1, "ground.surface": [[0, 1]]}
    assert face(last(raised | {"springs.minimum": "older"}), "back")["minimum"][-1] == pytest.approx(0.3 * 18 * 11)
    with pytest.raises(fem.InputError, match=r"springs.minimum.*'older' is for level ground"):
        fem.run(springs({"ground.surface": SLOPE, "springs.minimum": "older"}))
    sloping = {"ground.surface": SLOPE, "springs.minimum": "newer"}
    assert face(last(sloping), "back")["minimum"][-1] > 1.1 * 0.3 * 18 * 10
    rules = limits_by_rule(springs(sloping))
    assert "level ground" in rules["older"].refusals["back"]
    assert rules["newer"].faces["back"].pressure == pytest.approx(face(last(sloping), "back")["minimum"])


@pytest.mark.parametrize("name", ["basement", "backfilled-quay", "cantilever"])
def test_a_resumed_section_ends_as_a_whole_one(name, tmp_path):
    site = example(name).changed({"method": "springs", "stages.1.wall": {"factor": 0.8, "bottom": 3}})

    class Stop(fem.Watcher):
        def stage_finished(self, so_far, checkpoint):
            if len(so_far.stages) == len(site.stages) - 1:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fem.run(site, tmp_path, plots=False, watcher=Stop())
    resumed, whole = fem.run(site, tmp_path, plots=False, resume=True), fem.run(site)
    assert_same(resumed.stages[-1], whole.stages[-1], 1e-9)
    assert resumed.design_forces == pytest.approx(whole.design_forces)
    assert set(resumed.method_notes) == set(whole.method_notes)


def test_a_strip_that_runs_on_down_a_slope_presses_no_less_at_rest():
    falling = {"ground.surface": [[0, 0], [8, 0], [14, -3]]}
    short, long = (
        face(last(falling | {"stages.1.strips": [{"pressure": 50, "setback": 0, "width": width}]}), "back")["at rest"]
        for width in (8, 200)
    )
    assert (long >= short - 1e-9).all() and long[-1] > short[-1] + 5


def test_flow_goes_round_the_toe_in_an_aquifer_that_the_pit_has_opened():
    assert_same(last(FLOW | {"layers.0.head": 1}), last(FLOW), 1e-9)
    held = FLOW | {"wall.toe": "fixed"}
    opened, closed = (last(held | {"layers": [SAND, SAND | {"top": top, "head": 1}]}).wall for top in (3, 8))
    at_toe = 9.81 * (5 + 4 / (1 + (7 / 5) ** (1 / 3)))
    assert (opened.water_back[-1], opened.water_front[-1]) == pytest.approx((at_toe, at_toe))
    assert (closed.water_back[-1], closed.water_front[-1]) == pytest.approx((9 * 9.81, 9 * 9.81))


def test_levels_that_differ_only_by_rounding_make_no_row_of_the_wedges():
    for height in np.arange(0.6, 3.1, 0.3):  # some of the rows spaced up to it fall on the wall's head
        site = springs({"wall.top": -0.5, "ground.surface": [[0, 0.3], [9, float(height)]]})
        with np.errstate(invalid="raise"):
            assert fem.run(site).status == "ok"

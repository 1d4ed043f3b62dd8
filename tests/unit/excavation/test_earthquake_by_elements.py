"""An earthquake by finite elements: both walls, in a free field."""

import numpy as np
import pytest
from pytest import approx
from support.models import site, stages_of

import fem

QUAKE = {"stages": [{"dig": 2}, {"install": ["S"], "dig": 5}, {"kh": 0.15}]}
GROUTED = {"type": "anchor", "angle": 20, "free_length": 6, "bond_length": 4, "preload": 40, "stiffness": 8000}
VARIANTS = {
    "strut": {},
    "anchor": {f"supports.0.{key}": value for key, value in GROUTED.items()},
    "raker, river and strip": {
        "supports.0.angle": 30,
        "ground.water_table": -1,
        "stages.0.strips": [{"pressure": 30, "setback": 1, "width": 2}],
        "stages.0.dig": 1,
        "stages.1.dig": 3,
    },
}


def dry_sand(depth, **more):
    keys = {
        "pit": {"width": 12},
        "ground": {"depth": depth},
        "wall": {"length": 10, "EI": 8e4, "EA": 3e6},
        "layers": [{"top": 0, "gamma": 18, "phi": 34, "c": 2, "E": 4e4, "nu": 0.3}],
        "stages": [{"dig": 1.5}, {"install": ["S"], "dig": 5}, {"kh": 0.15}],
    }
    return site(keys | more)


@pytest.mark.parametrize("depth", [20, 80])
def test_a_struts_force_does_not_grow_with_the_depth_of_the_ground(depth):
    """Both walls in ground 16 depths wide, on rollers, give 31 kN/m and 35 to 40 kN m/m at any depth."""
    quake = stages_of(dry_sand(depth))[-1]
    assert quake.supports["S"] == approx(31, rel=0.1)
    assert 33 < quake.max_moment < 42
    assert quake.max_deflection < 0.01  # the free field itself moves 0.03 or 0.56 m


def profiles(wall):
    return {name: values for name, values in vars(wall).items() if values is not None}


@pytest.mark.parametrize("variant", VARIANTS)
def test_going_over_to_both_walls_changes_nothing_by_itself(variant):
    _, dug, quake = stages_of(site(QUAKE | VARIANTS[variant] | {"stages.2.kh": 1e-9}))
    for wall in quake.walls.values():
        for name, values in profiles(dug.wall).items():
            assert getattr(wall, name) == approx(values, abs=1e-3 * np.abs(values).max()), name
    assert quake.supports == approx(dug.supports, rel=1e-3)
    assert quake.max_settlement == approx(dug.max_settlement, rel=1e-3)
    assert quake.fields.cell_data["plastic_strain"].max() == approx(
        dug.fields.cell_data["plastic_strain"].max(), rel=1e-3
    )
    if dug.seepage:
        assert quake.seepage == approx(dug.seepage, rel=1e-4)


def test_mirroring_the_half_pit_gives_what_the_whole_pit_does_from_the_start():
    quake, whole = stages_of(site(QUAKE))[-1], stages_of(fem.to_fe(site(QUAKE)))[-1]
    assert quake.fields.point_data["displacement"] == approx(whole.fields.point_data["displacement"], abs=2e-5)
    assert quake.fields.cell_data["strain"] == approx(whole.fields.cell_data["strain"], rel=0.05, abs=1e-4)
    for name, wall in quake.walls.items():
        assert np.abs(wall.moment).max() == approx(np.abs(whole.beams[name].moment).max(), rel=2e-3)
    assert quake.supports["S"] == approx(whole.supports["support S"], rel=2e-3)


def test_static_stages_keep_the_half_model_and_a_reversed_kh_swaps_the_walls():
    given = site(QUAKE | VARIANTS["raker, river and strip"])
    (_, dug, quake), (*_, reverse) = stages_of(given), stages_of(given.changed({"stages.2.kh": -0.15}))
    assert dug.opposite_wall is None and len(dug.fields.points) < 0.55 * len(quake.fields.points)
    for name, values in profiles(quake.wall).items():
        assert getattr(reverse.opposite_wall, name) == approx(values, abs=3e-3 * np.abs(values).max()), name
    assert np.abs(quake.wall.moment).max() != approx(np.abs(reverse.wall.moment).max(), rel=0.1)


def test_a_fixed_far_end_moves_with_the_free_field():
    forces = [stages_of(dry_sand(depth, **{"supports.0.type": "anchor"}))[-1].supports["S"] for depth in (15, 30)]
    assert forces[1] == approx(forces[0], rel=0.25)  # the free field moves four times as far


def test_a_run_resumes_after_its_earthquake(tmp_path):
    given = site(QUAKE)
    longer = given.changed({"stages": [*QUAKE["stages"], {"surcharge": 20}]}).changed({"stages.0.surcharge": 0})
    fem.run(given.changed({"stages.0.surcharge": 0}), tmp_path, plots=False)
    resumed = fem.run(longer, tmp_path, plots=False, resume=True).stages[-1]
    assert resumed.opposite_wall.moment == approx(stages_of(longer)[-1].opposite_wall.moment, abs=1e-6)


def test_level_ground_that_slides_by_itself_is_named():
    clay = {"top": 0, "gamma": 18, "c": 30, "E": 2e4, "nu": 0.49, "K0": 1}  # kh gamma H = 38 kPa on the base
    result = fem.run(site({"layers": [clay], "stages": [{"dig": 1}, {"install": ["S"], "kh": 0.15}]}))
    assert result.status == "collapse"
    assert result.failure.load_fraction == approx(30 / (0.15 * 18 * 14), rel=0.08)
    assert any("the level ground itself" in warning for warning in result.warnings)


def test_the_water_in_a_flooded_pit_leaves_one_wall_and_presses_on_the_other():
    """By Westergaard's 7/8 kh gamma_w sqrt(H z)."""
    flooded = {"ground.water_table": 0, "supports": [], "stages": [{"dig": 3, "water_front": 0, "kh": 0.1}]}
    (quake,) = stages_of(site(flooded))
    for wall, sign in ((quake.wall, -1), (quake.opposite_wall, 1)):
        pressure = np.interp(2, wall.depth, wall.water_front)
        assert pressure - 9.81 * 2 == approx(sign * 7 / 8 * 0.1 * 9.81 * (3 * 2) ** 0.5, rel=0.02)

"""Single values on a section's springs, each short enough to work out by hand."""

import numpy as np
import pytest
from support.models import stages_of
from support.springs import face, springs

import fem

SAND = {"top": 0, "gamma": 18, "gamma_sat": 20, "phi": 30, "K0": 0.5, "k": 3e4}
BERM = {"layers": [SAND], "stages.1.berm": [[0, 2], [1, 2], [5, 0]]}
PILES = {"wall.piles": {"spacing": 2, "width": 0.5}}


def last(settings, side):
    return face(stages_of(springs(settings))[-1], side)


def test_the_ground_in_front_keeps_the_pressure_of_a_building_that_stood_before_the_wall():
    building = {"ground.strips": [{"pressure": 40, "setback": 2, "width": 6}]}
    back, front = (last(building, side)["at rest"] - last({}, side)["at rest"] for side in ("back", "front"))
    assert front == pytest.approx(back[-len(front) :]) and front[0] > 5


def test_a_berms_modulus_grows_to_the_soils_own_at_its_foot():
    front = last(BERM, "front")
    assert front["modulus"] == pytest.approx(3e4 * 5 / (5 + 2 * np.maximum(5 - front["depth"], 0)))


def test_the_factor_on_the_active_limit_scales_it_under_a_slope():
    slope = {"ground.surface": [[0, 0], [9, 3]]}
    scaled, plain = (last(slope | {"springs.factors.minimum": beta}, "back")["minimum"] for beta in (0.8, 1))
    assert scaled == pytest.approx(0.8 * plain, abs=1e-3)


def test_soldier_piles_have_no_lagging_behind_a_berm():
    back = last(BERM | PILES, "back")
    depth = back["depth"]
    expected = 0.5 * 18 * depth * np.where(depth < 3, 1, 0.25)
    assert back["at rest"][depth != 3] == pytest.approx(expected[depth != 3])


def test_the_whole_drop_of_pressure_arches_onto_the_strut_of_soldier_piles():
    site = {"layers": [SAND | {"Ka": 0.3}], "stages": [{"install": ["S"], "dig": 5}]}
    result = fem.run(springs(site | PILES))
    arching = result.design_forces["S"] - result.stages[0].supports["S"]
    assert arching == pytest.approx(0.88 * (0.5 - 0.3) * 18 * 5 * 3, rel=0.01)


def test_water_on_a_sealed_slab_holds_it_down():
    stages = [{"dig": 2}, {"install": ["S"], "dig": 5}, {"install": ["slab"]}, {"water": {"front": 1.5}}]
    flooded = {"slab": {"thickness": 1, "E": 1e6}, "ground.water_table": 1, "stages": stages}
    assert last(flooded, "front")["vertical stress"][0] == pytest.approx(24 + 9.81 * (2.5 - 4))

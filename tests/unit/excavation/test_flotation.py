"""A sealed slab's safety against flotation, by hand. The wall is smooth unless a test says otherwise."""

import math

import pytest
from pytest import approx

import fem

SOIL = {"gamma": 20, "c": 20, "phi": 32, "E": 5e4, "nu": 0.3, "interface": {"strength": 0}}
KEYS = {
    "method": "springs",
    "pit": {"width": 12},
    "ground": {"depth": 20, "water_table": 0, "gamma_water": 10},
    "layers": [SOIL | {"top": 0}, SOIL | {"top": 9}, SOIL | {"top": 10}, SOIL | {"top": 11, "name": "deep"}],
    "wall": {"length": 8, "EI": 5e5},
    "supports": [{"name": "S1", "depth": 0, "stiffness": 5e4}],
    "slab": {"thickness": 2},
    "stages": [{"install": ["S1"], "dig": 4}, {"install": ["slab"]}, {}],
}
WEIGHT, UPLIFT = 24 * 2 * 6, 10 * 4 * 6


def last(settings):
    return fem.run(fem.Site.from_keys(KEYS).changed(settings)).stages[-1]


@pytest.mark.parametrize(("vertical", "lifting"), [(0, 0), (100, 0), (-100, 100)])
def test_an_upward_load_lifts_and_a_downward_one_is_not_relied_on(vertical, lifting):
    stage = last({"stages.2.loads": [{"depth": 0, "vertical": vertical}]})
    assert stage.seepage.uplift == approx(WEIGHT / (UPLIFT + lifting))


def test_a_raking_prop_lifts():
    stage = last({"supports.0.angle": 40})
    assert stage.supports["S1"] > 10
    assert stage.seepage.uplift == approx(WEIGHT / (UPLIFT + stage.supports["S1"] * math.sin(math.radians(40))))


def test_a_lower_aquifer_lifts_the_ground_with_the_slab():
    stage = last({"layers.1.head": 0, "layers.3.head": 0, "stages.2.water.heads.deep": -10})
    assert stage.seepage.uplift == approx((48 + 10 * 7) / (10 * 14))
    assert "the ground down to a depth of 11 m" in stage.failed_checks[0].message


def test_friction_in_a_narrow_pit_holds_no_more_than_the_ground_there_weighs():
    rough = {"layers.0.interface": {"c": 20, "phi": 0}, "pit.width": 1}
    safety = last(rough).seepage.uplift
    slab, ground, most_behind, uplift = 48 * 0.5, 10 * 4 * 0.5, 20 * 8, 40 * 0.5
    half_as_rough = last(rough | {"layers.0.interface": {"c": 10, "phi": 0}}).seepage.uplift
    assert safety <= (slab + ground + most_behind) / uplift
    assert 2 * half_as_rough - safety == approx((slab + ground) / uplift, rel=0.05)  # less the friction behind

"""Finite elements with associated flow against each plugin's method, through `fem.check`."""

import math

import numpy as np
import pytest

import fem
from fem_boussinesq import WheelLoad
from fem_slipline import SlipLine
from fem_velocity import VelocityField
from fem_wedge import Wedge

SAND = {"gamma": 18, "phi": 30}


def assert_on_plateau(result):
    stage = result.runs["fe"].stages[-1]
    late = stage.load_curve.force[stage.load_curve.fraction > 0.49]
    assert len(late) >= 10
    assert np.ptp(late) < 0.005 * np.abs(late).max()


@pytest.mark.parametrize("kh", [0, 0.2])
def test_passive_force_on_a_rough_wall(kh):
    result = fem.check(SlipLine.from_keys({"kh": kh, "wall": {"height": 5, "friction": 20}, "soil": SAND}))
    normal, shear = result.comparisons
    assert normal.value == result.runs["slipline"].normal_force
    assert normal.fe == pytest.approx(normal.value, rel=0.05)
    assert shear.fe / normal.fe == pytest.approx(math.tan(math.radians(20)), rel=0.005)
    assert_on_plateau(result)


def test_active_force_with_batter_slope_surcharge_and_inertia():
    keys = {"side": "active", "kh": 0.1, "wall": {"height": 5, "friction": 15, "batter": -10}, "soil": SAND}
    result = fem.check(SlipLine.from_keys(keys | {"backfill": {"slope": 10, "surcharge": 20}}))
    for force in result.comparisons:
        assert force.fe == pytest.approx(force.value, rel=0.05)
    assert_on_plateau(result)


@pytest.mark.parametrize(
    "keys",
    [
        # The trial section of Ushiro, Yagi, Yatabe and Tsutsui.
        {"wall": {"height": 5, "heel": 2.56}, "soil": {"gamma": 20, "phi": 35}, "backfill": {"surface": [[6, 4]]}},
        {"wall": {"height": 5, "heel": 0.8}, "soil": SAND, "backfill": {"surcharge": 10}, "kh": 0.2},
    ],
    ids=["long heel under a bank", "short heel in an earthquake"],
)
def test_thrust_on_an_l_wall(keys):
    result = fem.check(Wedge.from_keys(keys))
    thrust, horizontal, vertical = result.comparisons
    assert thrust.value == result.runs["wedge"].thrust
    assert thrust.fe == pytest.approx(thrust.value, rel=0.05)
    assert horizontal.fe == pytest.approx(horizontal.value, rel=0.05)
    assert vertical.fe == pytest.approx(vertical.value, abs=0.05 * thrust.value)
    assert_on_plateau(result)


def test_plane_wedge_is_caught_overrating_a_rough_passive_wall():
    keys = {"method": "coulomb", "side": "passive", "wall": {"height": 5, "friction": 25}, "soil": SAND}
    result = fem.check(Wedge.from_keys(keys), fineness=0.5)
    assert result.comparisons[0].difference < -0.15
    assert not result.agrees
    assert "Planes overrate passive resistance" in result.warnings[0]


def test_load_on_a_reinforced_slope():
    """A steep face on hard ground fails by one log spiral through its toe."""
    keys = {"find": "load", "slope": {"height": 4, "angle": 70, "stratum": 0}, "strip_load": {"width": 3}}
    keys |= {"soil": {"gamma": 18, "c": 10, "phi": 25}, "reinforcement": {"strength": 25}}
    result = fem.check(VelocityField.from_keys(keys))
    (load,), fe = result.comparisons, result.runs["fe"]
    assert result.runs["velocity-field"].mechanism == "log-spiral"
    assert (result.status, fe.status, fe.failure.name) == ("ok", "collapse", "load")
    assert load.fe == pytest.approx(load.value, rel=0.05)
    assert fe.failure.geogrids["layer 8"].axial.max() == pytest.approx(25 * 4 / 16)


def test_factor_of_safety_of_a_slope():
    """Griffiths and Lane's first example, for which Bishop and Morgenstern's charts give 1.38."""
    keys = {"slope": {"height": 10, "angle": 26.57, "stratum": 0}, "soil": {"gamma": 20, "c": 10, "phi": 20}}
    (factor,) = fem.check(VelocityField.from_keys(keys)).comparisons
    assert factor.fe == pytest.approx(1.38, rel=0.04)
    assert factor.agrees


def test_critical_height_of_a_cut_in_clay():
    """The exact gamma H / c is about 3.78, below the 3.83 of a circle."""
    keys = {"find": "critical-height", "slope": {"angle": 90}, "soil": {"gamma": 20, "c": 30}}
    (height,) = fem.check(VelocityField.from_keys(keys)).comparisons
    assert 20 * height.fe / 30 == pytest.approx(3.78, rel=0.04)


def test_line_load_behind_a_rigid_wall():
    """Twice Flamant's stress gives a thrust of 2 Q / pi (1 + m²), with m the distance over the height."""
    keys = {"wall": {"height": 2, "length": 3}, "soil": SAND, "lines": [{"load": 10, "distance": 1}]}
    result = fem.check(WheelLoad.from_keys(keys))
    assert result.comparisons[0].fe == pytest.approx(3 * 20 / (math.pi * 1.25), rel=0.01)
    assert result.agrees


def test_wheels_and_patches_become_endless_loads_of_the_same_moment():
    keys = {"wall": {"height": 2}, "soil": SAND, "vehicle": {"type": "dump-truck", "distance": 1}}
    keys |= {"patches": [{"pressure": 50, "setback": 0.5, "width": 1, "length": 1}], "factors": {"static": 2}}
    result = fem.check(WheelLoad.from_keys(keys))
    own = result.runs["wheel-load"]
    assert result.comparisons[-1].fe == pytest.approx(own.moment - own.earth.moment, rel=0.03)

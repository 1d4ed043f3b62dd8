import dataclasses

import numpy as np
import pytest
from pytest import approx

import fem
import fem_wedge

(RULE,) = fem_wedge.fem_limit_pressures()


def face(side="back", kh=0.0, **ground):
    given = {"sigma_v": [0, 10, 80, 300], "c": 0, "phi": 30, "delta": 0, "adhesion": 0} | ground
    arrays = {name: np.broadcast_to(np.array(value, float), 4) for name, value in given.items()}
    unused = dict.fromkeys(field.name for field in dataclasses.fields(fem.WallFace))
    return fem.WallFace(**unused | arrays | {"side": side, "kh": kh, "depth": np.arange(4.0)})


@pytest.mark.parametrize("phi", [0, 25, [0, 40, 0, 10]])
@pytest.mark.parametrize("c", [0, 15])
def test_a_smooth_wall_takes_rankines_pressures(phi, c):
    ground = face(phi=phi, c=c)
    root = np.tan(np.radians(45 + ground.phi / 2))
    assert RULE.minimum(ground) == approx((ground.sigma_v / root**2 - 2 * c / root).clip(0), abs=1e-6)
    assert RULE.maximum(ground) == approx(ground.sigma_v * root**2 + 2 * c * root, abs=1e-6)


def test_adhesion_in_clay_counts_up_to_c():
    ground = face(phi=0, c=20, adhesion=[10, 20, 20, 50])
    strength = 40 * np.sqrt([1.5, 2, 2, 2])
    assert RULE.minimum(ground) == approx((ground.sigma_v - strength).clip(0))
    assert RULE.maximum(ground) == approx(ground.sigma_v + strength)


@pytest.mark.parametrize("side", ["back", "front"])
def test_sand_takes_mononobe_okabe_with_inertia_toward_the_pit(side):
    ground = face(side, 0.2, delta=15)
    phi, delta, toward_wall = *np.radians([30, 15]), np.arctan(0.2 if side == "back" else -0.2)
    for sign, limit in ((1, RULE.minimum), (-1, RULE.maximum)):
        tilt = sign * toward_wall
        root = np.sqrt(np.sin(phi + delta) * np.sin(phi - tilt) / np.cos(delta + tilt))
        k = np.cos(phi - tilt) ** 2 / (np.cos(tilt) * np.cos(delta + tilt) * (1 + sign * root) ** 2)
        assert limit(ground) == approx(k * np.cos(delta) * ground.sigma_v)


@pytest.mark.parametrize(("side", "limit"), [("active", RULE.minimum), ("passive", RULE.maximum)])
def test_the_rule_is_the_analysis_of_a_weightless_wedge(side, limit):
    keys = {"method": "coulomb", "side": side, "kh": 0.15, "backfill": {"surcharge": 80}}
    keys |= {"wall": {"height": 1, "friction": 12, "adhesion": 4}, "soil": {"gamma": 1e-9, "c": 9, "phi": 22}}
    ground = face("back" if side == "active" else "front", 0.15, c=9, phi=22, delta=12, adhesion=4)
    assert limit(ground)[2] == approx(fem.run(fem_wedge.Wedge.from_keys(keys)).thrust_horizontal)


def test_the_rule_says_where_it_fails():
    with pytest.raises(fem.InputError, match="depth of 3 m: kh"):
        RULE.minimum(face(kh=0.2, phi=0, c=20))
    with pytest.raises(fem.InputError, match="wall friction"):
        RULE.maximum(face(phi=46, delta=46))

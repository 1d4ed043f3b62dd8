"""The limit-pressure rule against Rankine, Mononobe-Okabe and the exact weightless solutions."""

import math

import numpy as np
import pytest

import fem
import fem_velocity

RULE = fem_velocity.fem_limit_pressures()[0]
DEPTH = np.linspace(0, 10, 11)


def face(side="back", kh=0.0, surcharge=0.0, **given):
    soil = {"sigma_v": surcharge + 18 * DEPTH, "c": 0, "phi": 30, "delta": 0, "adhesion": 0, "E": 1e4, "nu": 0.3}
    arrays = {key: value + 0 * DEPTH for key, value in (soil | given).items()}
    pit = {"ground": 0, "dig": 5, "first_dig": True, "stability_number": 1, "stratum": 20, "pit_width": 10}
    wall = {"wall_length": 10, "wall_type": "sheet-pile", "wall_EI": 1e5}
    return fem.WallFace(side=side, kh=kh, surcharge=surcharge, depth=DEPTH, **arrays, **pit, **wall)


def test_smooth_wall_in_layered_ground_is_rankines():
    ground = face(surcharge=10, phi=np.where(DEPTH < 4, 33.3, np.where(DEPTH < 7, 0, 21)), c=5 + 3 * DEPTH)
    root = np.tan(np.radians(45 + ground.phi / 2))
    assert RULE.maximum(ground) == pytest.approx(ground.sigma_v * root**2 + 2 * ground.c * root)
    assert RULE.minimum(ground) == pytest.approx(np.maximum(ground.sigma_v / root**2 - 2 * ground.c / root, 0))


def test_rough_wall_in_clay():
    ground = face(phi=0, c=20, adhesion=20)
    assert RULE.maximum(ground) == pytest.approx(ground.sigma_v + 20 * (1 + math.pi / 2))
    assert RULE.minimum(ground) == pytest.approx(np.maximum(ground.sigma_v - 20 * (1 + math.pi / 2), 0))


@pytest.mark.parametrize(("phi", "delta"), [(20, 10), (30, 20), (40, 40)])
def test_weightless_sand_bounds_the_exact_fan_closely(phi, delta):
    ground = face(phi=phi, delta=delta, surcharge=1, sigma_v=1)
    phi, delta = math.radians(phi), math.radians(delta)
    turn = math.asin(math.sin(delta) / math.sin(phi))
    for sign, rule in ((1, RULE.maximum), (-1, RULE.minimum)):
        fan, sine = turn + sign * delta, sign * math.sin(phi)
        exact = (1 + sine * math.cos(fan)) / (1 - sine) * math.exp(sign * fan * math.tan(phi))
        assert -1e-9 < sign * (rule(ground)[0] / exact - 1) < 1e-3


@pytest.mark.parametrize("kh", [0, 0.2, 0.5])
def test_rough_wall_is_at_least_as_critical_as_mononobe_okabe(kh):
    phi, delta, tilt = math.radians(35), math.radians(20), math.atan(kh)
    root = math.sqrt(math.sin(phi + delta) * math.sin(phi - tilt) / math.cos(delta + tilt))
    common = 180 * math.cos(delta) * math.cos(phi - tilt) ** 2 / (math.cos(tilt) * math.cos(delta + tilt))
    assert 0.9999 < RULE.minimum(face("back", kh, phi=35, delta=20))[-1] / (common / (1 + root) ** 2) < 1.02
    assert 0.8 < RULE.maximum(face("front", kh, phi=35, delta=20))[-1] / (common / (1 - root) ** 2) < 1.0001


def test_upper_strata_bear_as_a_surcharge():
    layered = face(phi=np.where(DEPTH < 5, 25, 35), delta=20)
    weightless = face(phi=35, delta=20, surcharge=90, sigma_v=90)
    assert RULE.maximum(layered)[5] == pytest.approx(RULE.maximum(weightless)[0])


@pytest.mark.parametrize(("ground", "words"), [({"kh": 0.2, "phi": 0, "c": 20}, "6 m.*slides"), ({"delta": 35}, "phi")])
def test_refuses_where_it_cannot_apply(ground, words):
    with pytest.raises(fem.InputError, match=words):
        RULE.minimum(face(**ground))

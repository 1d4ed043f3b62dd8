"""The limits and the pressure at rest beside shaped ground, against closed forms and trial wedges by brute force."""

import numpy as np
import pytest
from support.models import stages_of
from support.springs import face, springs, thrust

import fem

HELD = {"wall": {"length": 8, "EI": 1e11, "toe": "fixed"}, "supports": [], "pit.width": 2000, "stages": [{}]}
BY_WEDGES = HELD | {"springs.minimum": "wedge", "springs.maximum": "wedge"}


def last(settings, base=BY_WEDGES):
    return stages_of(springs(base | settings))[-1]


def coulomb(phi, delta, beta, kh=0.0, sign=1):
    """Horizontal, by Mononobe and Okabe; passive if `sign` is -1."""
    phi, delta, beta, tilt = (*np.radians([phi, delta, beta]), np.arctan(kh))
    root = np.sqrt(np.sin(phi + delta) * np.sin(phi - sign * beta - tilt) / (np.cos(delta + tilt) * np.cos(beta)))
    return np.cos(phi - tilt) ** 2 * np.cos(delta) / (np.cos(tilt) * np.cos(delta + tilt) * (1 + sign * root) ** 2)


def culmann(points, toe, sign, phi=30, delta=0, c=0, loads=(), water=np.inf, kh=0):
    """The extreme horizontal force of planes from a depth, each cut off by the ground or, if active, by a crack."""
    x = (np.arange(3000) + 0.5) * 0.02
    ground = -np.interp(x, *np.array(points).T)
    angle = np.radians(np.linspace(10, 85, 250) if sign > 0 else np.linspace(-35, 59 - delta, 500))[:, None]
    phi, delta = sign * np.radians([phi, delta])
    base = toe - x * np.tan(angle)
    inside = np.logical_and.accumulate(base > ground, axis=1)
    wet = np.clip(base - np.maximum(water, ground), 0, None)
    total = 18 * (base - ground) + 2 * wet + sum(q * (a < x) * (x < b) * (base > z) for q, a, b, z in loads)
    driving = (total - 9.81 * wet) * np.sin(angle - phi) + kh * total * np.cos(angle - phi)
    slices = (driving - sign * c * np.cos(phi) / np.cos(angle)) * np.cos(delta) / np.cos(angle - phi - delta)
    sums = np.cumsum(0.02 * slices * inside, axis=1)
    return sums.max() if sign > 0 else sums[~inside[:, -1], -1].min()


@pytest.mark.parametrize(("beta", "delta", "kh"), [(10, 0, 0), (25, 20, 0), (-20, 20, 0), (15, 15, 0.15)])
def test_an_endless_slope_gives_coulombs_active_pressure(beta, delta, kh):
    reach = 900 if beta > 0 else 30
    surface = [[0, 0], [reach, reach * np.tan(np.radians(beta))]]
    back = face(last({"ground.surface": surface, "layers.0.interface": {"phi": delta}, "stages.0.kh": kh}), "back")
    assert back["minimum"] == pytest.approx(coulomb(30, delta, beta, kh) * 18 * back["depth"], rel=0.005, abs=0.05)


@pytest.mark.parametrize(("beta", "delta"), [(-10, 0), (-25, 0), (-15, 20), (15, 0)])
def test_an_endless_slope_gives_coulombs_passive_pressure(beta, delta):
    surface = [[0, 0], [300, 300 * np.tan(np.radians(beta))]]
    back = face(last({"ground.depth": 200, "ground.surface": surface, "layers.0.interface": {"phi": delta}}), "back")
    expected = coulomb(30, delta, beta, sign=-1) * 18 * back["depth"]
    assert back["maximum"] == pytest.approx(expected, rel=0.01, abs=0.1)


def test_a_wall_as_rough_as_its_slope_is_steep_takes_rankines_pressure():
    cos = np.cos(np.radians([20, 30]))
    root = np.sqrt(cos[0] ** 2 - cos[1] ** 2)
    slope = {"ground.surface": [[0, 0], [900, 900 * np.tan(np.radians(20))]], "layers.0.interface": {"phi": 20}}
    back = face(last(slope, HELD), "back")  # by slip lines, which are the default
    assert back["minimum"][-1] == pytest.approx(18 * 8 * cos[0] ** 2 * (cos[0] - root) / (cos[0] + root), rel=0.03)


BANK = [[0, 0], [1, 0], [7, 3], [9, 3], [15, 1]]
BERM = {"dig": 4, "berm": [[0, 2], [1.5, 2], [5.5, 0]]}


@pytest.mark.parametrize(
    ("settings", "wedge"),
    [
        ({}, {}),
        ({"layers.0.c": 12}, {"c": 12}),
        ({"layers.0.c": 30, "layers.0.phi": 0, "layers.0.psi": 0}, {"c": 30, "phi": 0}),
        ({"ground.surcharge": 60}, {"loads": [(60, 0, 99, -9)]}),
        ({"ground.water_table": 2, "stages.0.kh": 0.05}, {"water": 2, "kh": 0.05}),
        ({"ground.strips": [{"pressure": 50, "setback": 3, "width": 3}]}, {"loads": [(50, 3, 6, -9)]}),
        ({"ground.strips": [{"pressure": 80, "setback": 1, "width": 2, "depth": 2}]}, {"loads": [(80, 1, 3, 2)]}),
    ],
)
def test_the_thrust_under_a_bank_is_culmanns(settings, wedge):
    stage = last({"ground.surface": BANK, "layers.0.interface.strength": 0} | settings)
    for depth in (5, 8):
        assert thrust(stage, "back", "minimum", depth) == pytest.approx(culmann(BANK, depth, 1, **wedge), rel=0.015)


def test_a_buried_footing_loads_only_the_wall_below_it():
    footing = {"ground.strips": [{"pressure": 80, "setback": 0.5, "width": 2, "depth": 3}]}
    loaded, bare = (last({"layers.0.interface.strength": 0} | each) for each in (footing, {}))
    above = face(bare, "back")["depth"] < 3
    for column in ("at rest", "minimum"):
        assert face(loaded, "back")[column][above] == pytest.approx(face(bare, "back")[column][above], abs=1e-6)
    cotangent = np.linspace(0.2, 1, 2000)
    weight = 18 * 64 * cotangent / 2 + 80 * np.clip(5 * cotangent - 0.5, 0, 2)
    expected = (weight * np.tan(np.arctan(1 / cotangent) - np.radians(30))).max()
    assert thrust(loaded, "back", "minimum", 8) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("c", "delta"), [(0, 0), (0, 15), (10, 0)])
def test_the_resistance_of_a_berm_is_culmanns(c, delta):
    stage = last({"stages": [BERM], "layers.0.c": c, "layers.0.interface": {"phi": delta}})
    for depth in (3, 4, 5.5, 8):
        expected = culmann([[0, -2], [1.5, -2], [5.5, -4]], depth, -1, delta=delta, c=c)
        assert thrust(stage, "front", "maximum", depth) == pytest.approx(expected, rel=0.02)


def test_a_surcharge_in_the_pit_lies_on_the_berm_too():
    stage = last({"layers.0.interface.strength": 0, "stages": [BERM | {"surcharge_front": 40}]})
    for depth in (4, 5.5, 8):
        expected = culmann([[0, -2], [1.5, -2], [5.5, -4]], depth, -1, loads=[(40, 0, 99, -9)])
        assert thrust(stage, "front", "maximum", depth) == pytest.approx(expected, rel=0.02)


def test_a_rough_walls_curved_resistance_is_reduced_as_the_plane_wedges_is():
    slope = {"ground.depth": 200, "ground.surface": [[0, 0], [300, -300 * np.tan(np.radians(15))]]}
    sloping, level = (face(last({"layers.0.interface": {"phi": 20}} | each, HELD), "back") for each in (slope, {}))
    ratio = coulomb(30, 20, -15, sign=-1) / coulomb(30, 20, 0, sign=-1)
    assert sloping["maximum"][-1] == pytest.approx(ratio * level["maximum"][-1], rel=0.01)


def test_fill_on_a_slope_presses_with_the_weight_of_both_soils():
    """They have one strength, so the wedge is Coulomb's with the weight of its two parts."""
    light = {"name": "light", "gamma": 8, "phi": 30, "E": 3e4, "interface": {"strength": 0}}
    cut_and_filled = [{"surface": [[0, -4], [8, 0]]}, {"surface": [], "fill": "light"}]
    stage = last({"fills": [light], "layers.0.interface.strength": 0, "stages": cut_and_filled})
    cotangent = np.linspace(0.2, 1, 500)
    meets = 4 / (1 / cotangent - 0.5)  # where a plane from the toe crosses the old slope
    natural = 4 * meets / 2
    weight = 18 * natural + 8 * (64 * cotangent / 2 - natural)
    expected = (weight * np.tan(np.arctan(1 / cotangent) - np.radians(30))).max()
    assert thrust(stage, "back", "minimum", 8) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("height", [0.5, -0.5])
def test_at_rest_a_ridge_or_a_ditch_is_a_strip_load_of_either_sign(height):
    shape = {"ground.surface": [[0, 0], [3, 0], [3, height], [6, height], [6, 0]], "layers.0.c": 20}
    shaped, level = (face(last(each), "back") for each in (shape, {}))
    z = 4 + min(height, 0) / 2
    near, far = np.arctan(3 / z), np.arctan(6 / z)
    expected = 2 * 18 * height / np.pi * (far - near - np.sin(far - near) * np.cos(far + near))
    added = np.interp(4, shaped["depth"], shaped["at rest"]) - np.interp(4, level["depth"], level["at rest"])
    assert added == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("piles", "active", "passive"), [(None, 1, 1), ({"spacing": 2, "width": 0.5}, 0.25, 0.75)])
def test_a_wall_between_a_bank_and_a_berm_falls_at_the_length_of_free_earth_support(piles, active, passive):
    bank, z = [[0, 0], [1, 0], [7, 2.5]], np.arange(17) / 2
    behind = np.diff([culmann(bank, toe, 1) for toe in z]) * np.where(z[1:] > 4.5, active, 1)
    ahead = np.diff([culmann([[0, -4.5], [1, -4.5], [4.5, -6]], toe, -1) if toe > 4.5 else 0 for toe in z]) * passive
    about_strut = np.cumsum((behind - ahead) * (z[1:] - 0.25 - 1))
    length = np.interp(0, -about_strut[-5:], z[-5:])
    stages = [{"dig": 1}, {"install": ["S"], "dig": 3}, {"dig": 6, "berm": [[0, 1.5], [1, 1.5], [4.5, 0]]}]
    site = {"pit.width": 60, "ground.surface": bank, "layers.0.interface.strength": 0, "stages": stages}
    site |= {"wall.EI": 1e6, "wall.piles": piles}
    short, long = (fem.run(springs(site | {"wall.length": round(length * each, 2)})) for each in (0.985, 1.015))
    assert (short.status, long.status) == ("collapse", "ok")
    assert long.stages[-1].passive_used > 0.95

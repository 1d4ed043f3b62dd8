"""The wedge against Coulomb, Mononobe-Okabe, Rankine and the trial section of Ushiro, Yagi, Yatabe and Tsutsui."""

from math import asin, atan, atan2, cos, degrees, radians, sin, sqrt, tan

import numpy as np
import pytest
from pytest import approx

import fem
from fem_wedge import Soil, Wall, Wedge

SECTION = Wedge(wall=Wall(height=5, heel=2.56), soil=Soil(gamma=20, phi=35))
SLOPE = degrees(atan(1 / 1.5))


def run(settings):
    return fem.run(SECTION.changed(settings))


def under_fill(height):
    return run({"backfill.surface": [[1.5 * height, height]]})


def mononobe_okabe(phi, delta, slope=0, batter=0, kh=0, side="active"):
    s = 1 if side == "active" else -1
    p, d, b, a, t = *map(radians, (phi, delta, slope, batter)), atan(kh)
    root = sqrt(max(sin(p + d) * sin(p - s * b - t), 0) / (cos(d + s * a + t) * cos(a - b)))
    return cos(p - s * a - t) ** 2 / (cos(t) * cos(a) ** 2 * cos(d + s * a + t) * (1 + s * root) ** 2)


def rankine_inclination(phi, slope, kh):
    p, b, t = radians(phi), radians(slope), atan(kh)
    turn = t + asin(min(sin(b + t) / sin(p), 1)) - b
    return degrees(atan2(sin(p) * sin(turn), 1 - sin(p) * cos(turn)))


@pytest.mark.parametrize("side", ["active", "passive"])
@pytest.mark.parametrize("seed", range(15))
def test_the_ordinary_wedge_is_mononobe_okabe(seed, side):
    phi, delta, slope, batter, kh, q = np.random.default_rng(seed).uniform(
        [28, 0, -12, -15, 0, 0], [40, 18, 12, 20, 0.25, 30]
    )
    keys = {"method": "coulomb", "side": side, "kh": kh, "soil.phi": phi, "backfill": {"slope": slope, "surcharge": q}}
    result = run(keys | {"wall": {"height": 5, "friction": delta, "batter": batter}})
    k = mononobe_okabe(phi, delta, slope, batter, kh, side)
    assert result.thrust == approx(k * (250 + 5 * q / (1 + tan(radians(batter)) * tan(radians(slope)))), rel=1e-8)
    assert result.inclination == approx(batter + (delta if side == "active" else -delta))


@pytest.mark.parametrize("heel", [0, 1e-5])
@pytest.mark.parametrize(("slope", "kh"), [(0, 0), (20, 0), (-15, 0), (0, 0.2), (10, 0.25)])
def test_no_heel_gives_coulomb(heel, slope, kh):
    result = run({"wall.heel": heel, "backfill.slope": slope, "kh": kh})
    assert result.coefficient == approx(mononobe_okabe(35, 70 / 3, slope, kh=kh), rel=1e-4)
    assert result.inclination == approx(70 / 3, abs=0.01)


@pytest.mark.parametrize("method", ["improved", "road-earthworks", "area"])
@pytest.mark.parametrize(("slope", "kh"), [(0, 0), (20, 0), (35, 0), (-12, 0), (0, 0.2), (15, 0.1), (20, 0.25)])
def test_a_long_heel_gives_rankine(method, slope, kh):
    result = run({"method": method, "wall.heel": 6, "backfill.slope": slope, "kh": kh})
    height, inclination = 5 + 6 * tan(radians(slope)), rankine_inclination(35, slope, kh)
    assert result.inclination == approx(inclination, abs=1e-3)
    assert result.thrust == approx(10 * height**2 * mononobe_okabe(35, inclination, slope, kh=kh), rel=1e-5)
    assert result.height_of_action == approx(height / 3, rel=1e-4)
    if method == "improved":
        assert sum(result.slip_angles) == approx(90 + 35, abs=0.01)


def test_a_surcharge_gives_rankines_trapezium():
    result, ka = run({"wall.heel": 4, "backfill.surcharge": 30}), tan(radians(27.5)) ** 2
    assert result.pressure_horizontal == approx(ka * (30 + 20 * result.depth), rel=1e-4)
    assert result.height_of_action == approx((150 * 2.5 + 250 * 5 / 3) / 400, rel=1e-5)


@pytest.mark.parametrize(("phi", "adhesion"), [(0, 0), (20, 0), (0, 6)])
def test_cohesion_gives_bells_pressures(phi, adhesion):
    keys = {"method": "coulomb", "soil.phi": phi, "soil.c": 12, "backfill.surcharge": 5}
    keys["wall"] = {"height": 5, "friction": 0, "adhesion": adhesion}
    root, twice_c = tan(radians(45 - phi / 2)), 24 * sqrt(1 + adhesion / 12)
    crack = (twice_c / root - 5) / 20
    active = run(keys)
    assert active.crack_depth == approx(crack)
    assert active.thrust_horizontal == approx(10 * root**2 * (5 - crack) ** 2)
    assert active.height_of_action == approx((5 - crack) / 3, rel=1e-5)
    assert active.pressure_horizontal == approx((20 * root**2 * (active.depth - crack)).clip(0), abs=1e-3)
    assert run(keys | {"tension_crack": False}).thrust_horizontal == approx(275 * root**2 - 5 * twice_c * root)
    assert run(keys | {"side": "passive"}).thrust_horizontal == approx(275 / root**2 + 5 * twice_c / root)


def test_a_battered_wall_in_weightless_clay_matches_the_uniform_stress_field():
    # Under a surcharge alone the stress is uniform: q vertically and q - 2c horizontally.
    adhesion = 10 * sin(radians(40))  # that field's shear on a back at 20°
    wall = {"height": 5, "batter": 20, "adhesion": adhesion}
    result = run(
        {"method": "coulomb", "soil": {"gamma": 1e-9, "c": 10, "phi": 0}, "wall": wall, "backfill.surcharge": 60}
    )
    assert (result.thrust_horizontal, result.thrust_vertical) == approx((40 * 5, 60 * 5 * tan(radians(20))))


@pytest.mark.parametrize(("slope", "ratio"), [(0, 0.5206), (30, 0.2157)])
def test_the_heel_is_long_from_equation_9(slope, ratio):
    results = [run({"backfill.slope": slope, "wall.heel": 5 * ratio * part}) for part in (0, 0.2, 0.5, 0.98, 1.02)]
    assert [result.regime for result in results] == ["one-plane", *["short-heel"] * 3, "long-heel"]
    assert (np.diff([result.coefficient for result in results]) > 0).all()
    assert results[3].thrust == approx(results[3].comparison["area"].thrust, rel=1e-3)


def test_the_thrust_rises_smoothly_with_the_fill_until_21_6_m():
    results = [under_fill(height) for height in (0.001, 1, 1.6, 1.7, 1.8, 3, 6, 12, 21)]
    thrusts, endless = [result.thrust for result in results], run({"backfill.slope": SLOPE})
    assert (np.diff([*thrusts, endless.thrust]) > 0).all()
    assert thrusts[4] - thrusts[3] == approx(thrusts[3] - thrusts[2], rel=0.05)
    assert all(result.height_of_action > result.face_height / 3 for result in results[5:])
    assert endless.geometry.slip_planes["rear"][1][1] == approx(21.6, abs=0.05)
    assert under_fill(21.65).thrust == approx(endless.thrust, rel=1e-7)


@pytest.mark.parametrize(("method", "height"), [("road-earthworks", 1.707), ("area", 1.707), ("area", 6.667)])
def test_the_code_methods_kink_where_the_paper_says(method, height):
    before, at, after = (under_fill(height + step).comparison[method].inclination for step in (-0.02, 0, 0.02))
    assert abs(after - 2 * at + before) / 0.02 > 4  # degrees for each metre of fill


def test_area_is_rankine_once_the_crest_is_2h_away():
    assert under_fill(6.67).comparison["area"].thrust == approx(run({"backfill.slope": SLOPE}).thrust)


def test_only_the_code_methods_make_a_lower_fill_less_safe():
    wall = {"wall.toe": 0.5, "wall.stem": 0.4, "wall.base": 0.5, "foundation": {"mu": 0.6, "bearing_capacity": 900}}
    low, high = (run(wall | {"backfill.surface": [[1.5 * fill, fill]]}).comparison for fill in (1.707, 4))
    for method in ("road-earthworks", "area"):
        assert low[method].stability.eccentricity > high[method].stability.eccentricity
    assert low["improved"].stability.eccentricity < high["improved"].stability.eccentricity

"""What must hold for any wall: equilibrium, scaling, symmetry, continuity and an honest error."""

import math
import random

import numpy as np
import pytest

import fem
from fem_slipline import SlipLine


def wall(*, side="passive", kh=0.0, phi=30, c=1, gamma=1, height=10, slope=0, q=0, tolerance=1e-3, **face):
    return SlipLine(
        side=side,
        kh=kh,
        tolerance=tolerance,
        soil={"gamma": gamma, "c": c, "phi": phi},
        wall={"height": height, **face},
        backfill={"slope": slope, "surcharge": q},
    )


def random_wall(seed):
    pick = random.Random(seed)
    phi, c = pick.uniform(25, 40), pick.choice([0, 0.1, 1, 3])
    return wall(
        side=pick.choice(["passive", "active"]),
        kh=pick.uniform(0, 0.15),
        phi=phi,
        c=c,
        slope=pick.uniform(-15, 10),
        q=pick.choice([0, 2]),
        friction=phi * pick.choice([-0.2, 0, 0.5, 1]),
        batter=pick.uniform(-15, 5),
        adhesion=pick.choice([None, 0, c / 2]),
    )


def unbalanced(result):
    """The force left over on the soil between the wall, the slip surface and the Rankine zone, over its weight."""
    model, table = result.model, {name: np.array(column) for name, column in result.tables()["net"].items()}
    line = table["minus line"]
    edge = np.flatnonzero(np.diff(line, prepend=-1))
    path = np.concatenate([edge, np.flatnonzero(line == line[-1])])
    x, z, p = (table[name][path] for name in ("x (m)", "depth (m)", "mean stress (kPa)"))
    twice, phi = 2 * np.radians(table["dip of major stress (°)"][path]), math.radians(model.soil.phi)
    radius = p * math.sin(phi) + model.soil.c * math.cos(phi)
    sx, sz, shear = p + radius * np.cos(twice), p - radius * np.cos(twice), radius * np.sin(twice)
    weight = model.soil.gamma * np.sum(x[:-1] * z[1:] - x[1:] * z[:-1]) / 2
    inertia = weight * model.kh * (1 if model.side == "passive" else -1)
    sideways = result.horizontal_force + inertia - np.trapezoid(sx, z) + np.trapezoid(shear, x)
    down = weight - result.vertical_force - np.trapezoid(shear, z) + np.trapezoid(sz, x)
    return math.hypot(sideways, down) / max(weight, abs(result.normal_force))


@pytest.mark.parametrize("seed", range(20))
def test_the_soil_is_in_equilibrium(seed):
    assert unbalanced(fem.run(random_wall(seed))) < 2e-3


@pytest.mark.parametrize(
    "model",
    [
        wall(slope=-28, batter=25),
        wall(c=0, phi=20, friction=10, slope=-20),
        wall(c=0.05, kh=0.55, friction=3),
        wall(side="active", c=0.5, slope=25, friction=10),
        wall(phi=0, c=4, slope=-15, kh=0.1, adhesion=1),
        wall(side="active", phi=0, c=5, kh=0.3, adhesion=5),
    ],
    ids=[
        "strong jump",
        "sand at its angle of repose",
        "jump born in a fan",
        "active",
        "clay near its limit depth",
        "clay that sticks",
    ],
)
def test_equilibrium_holds_across_discontinuities(model):
    assert unbalanced(fem.run(model.changed({"tolerance": 2e-4}))) < 3e-4


@pytest.mark.parametrize("seed", range(20, 26))
def test_results_scale_with_dimensions(seed):
    model, length, stress = random_wall(seed), 0.37, 41.0
    scaled = {
        "wall.height": 10 * length,
        "wall.adhesion": model.adhesion * stress,
        "soil.c": model.soil.c * stress,
        "soil.gamma": stress / length,
        "backfill.surcharge": model.backfill.surcharge * stress,
    }
    one, other = fem.run(model), fem.run(model.changed(scaled))
    assert other.normal_force == pytest.approx(one.normal_force * stress * length, rel=1e-5)
    assert other.K_gamma == pytest.approx(one.K_gamma, rel=1e-5)


@pytest.mark.parametrize("seed", range(30, 36))
def test_the_error_estimate_covers_the_error(seed):
    model = random_wall(seed).changed({"soil.c": 3})
    coarse, fine = fem.run(model), fem.run(model.changed({"tolerance": 2e-5}))
    assert coarse.error <= 1e-3
    assert coarse.K_gamma == pytest.approx(fine.K_gamma, rel=coarse.error + 2e-5)


@pytest.mark.parametrize(("turn", "theta"), [(20, 5), (-20, 12), (10, 0)])
def test_batter_is_slope_and_inertia_seen_from_another_angle(turn, theta):
    a, t = math.radians(turn), math.radians(theta)
    k = math.cos(t + a) / (math.cos(a) * math.cos(t))
    battered = fem.run(wall(batter=-turn, kh=math.tan(t), friction=5, height=10))
    same_length = wall(slope=turn, kh=math.tan(t + a), friction=5, height=10 * k)
    assert battered.K_c == pytest.approx(fem.run(same_length).K_c)
    assert battered.K_gamma == pytest.approx(k * fem.run(same_length).K_gamma, rel=1e-4)


@pytest.mark.parametrize("side", ["passive", "active"])
def test_a_trace_of_cohesion_or_friction_changes_nothing(side):
    # With cohesion the top is a fan and the discontinuity grows below it; in sand it starts at the top.
    sand, nearly = (fem.run(wall(side=side, c=c, kh=0.5, friction=2)) for c in (0, 1e-4))
    assert (sand.regime, nearly.regime) == ("discontinuity", "fan")
    assert nearly.normal_force == pytest.approx(sand.normal_force, rel=1e-3)
    clay, nearly = (fem.run(wall(side=side, phi=phi, c=2, kh=0.1, adhesion=1)) for phi in (0, 1e-4))
    assert nearly.normal_force == pytest.approx(clay.normal_force, rel=1e-4)


def test_fan_and_discontinuity_meet():
    fan, jump = (fem.run(wall(slope=slope, kh=0.1)) for slope in (0.001, -0.001))
    assert (fan.regime, jump.regime) == ("fan", "discontinuity")
    assert jump.normal_force == pytest.approx(fan.normal_force, rel=2e-4)


def test_inertia_acts_the_unfavourable_way():
    passive, active = (
        [fem.run(wall(side=side, kh=kh)).normal_force for kh in (-0.1, 0, 0.1)] for side in ("passive", "active")
    )
    assert passive[0] > passive[1] > passive[2]
    assert active[0] < active[1] < active[2]


def test_shear_includes_the_implied_adhesion():
    result = fem.run(wall(friction=20, batter=10))
    expected = (result.normal_force + math.sqrt(3) * 10 / math.cos(math.radians(10))) * math.tan(math.radians(20))
    assert result.shear_force == pytest.approx(expected, rel=1e-5)


def test_given_adhesion_holds_down_the_wall():
    result = fem.run(wall(friction=20, adhesion=0.1))
    assert result.shear == pytest.approx(0.1 + result.pressure * math.tan(math.radians(20)), rel=1e-5)

"""The plugin's searches against plain grids of trial planes, on random ground lines."""

import numpy as np
import pytest

import fem
from fem_wedge import Wedge

GAMMA, HEIGHT = 19.0, 5.0


def random_keys(seed, steepest=30):
    rng = np.random.default_rng(seed)
    runs = rng.uniform(0.4, 3, rng.integers(1, 7))
    rises = runs * np.tan(np.radians(rng.uniform(-steepest, steepest, len(runs))))
    phi = rng.uniform(28, 42)
    return {
        "kh": float(rng.choice([0, rng.uniform(0, 0.35)])),
        "wall": {"height": HEIGHT, "heel": rng.uniform(0.3, 4), "friction": rng.uniform(0, phi)},
        "soil": {"gamma": GAMMA, "phi": phi},
        "backfill": {
            "surface": [[0, 0], *np.c_[runs.cumsum(), rises.cumsum().clip(-3)].tolist()],
            "surcharge": float(rng.choice([0, 25])),
            "surcharge_setback": float(rng.choice([0, rng.uniform(0, 6)])),
        },
    }


def slices(model, foot, direction, length):
    """March out from the foot in thin vertical slices: plane angles, ends and weights, in that order of distance."""
    corners = np.array(model.backfill.surface).T
    x = foot[0] + direction * np.geomspace(1e-3, length, 3000)
    x = np.unique(np.r_[x, corners[0][(corners[0] > x.min()) & (corners[0] < x.max())]])[::direction]
    y = np.interp(x, *corners)
    run, start = np.abs(x - foot[0]), np.interp(foot[0], *corners)
    area = np.cumsum(np.diff(np.r_[0, run]) * ((y + np.r_[start, y[:-1]]) / 2 - foot[1])) - run * (y - foot[1]) / 2
    loaded = np.abs(np.maximum(x, model.backfill.surcharge_setback) - max(foot[0], model.backfill.surcharge_setback))
    angle = np.arctan2(y - foot[1], run)
    first_exit = angle <= np.minimum.accumulate(angle)
    weight = GAMMA * area + model.backfill.surcharge * loaded
    return angle[first_exit], np.hypot(run, y - foot[1])[first_exit], weight[first_exit]


def one_plane(model, foot):
    """The force polygon of every trial wedge behind a vertical face, solved by Cramer's rule."""
    sign = 1 if model.side == "active" else -1
    angle, length, weight = slices(model, foot, 1, 300)
    lean, delta = angle - sign * np.radians(model.soil.phi), sign * np.radians(model.wall_friction)
    cohesion, adhesion = sign * model.soil.c * length, -sign * model.wall.adhesion * foot[1]
    sideways = sign * model.kh * weight - cohesion * np.cos(angle)
    down = weight - cohesion * np.sin(angle) - adhesion
    force = (sideways * np.cos(lean) + down * np.sin(lean)) / np.cos(lean - delta)
    return max(sign * (sign * force[np.cos(lean - delta) > 0]).max(), 0)


def two_planes(model):
    """For each rear plane the forward one of greatest Rr; then the greatest horizontal thrust."""
    heel, phi, delta = model.wall.heel, np.radians(model.soil.phi), np.radians(model.wall_friction)
    foot = (heel, -HEIGHT)
    rear, _, rear_weight = slices(model, foot, 1, 300)
    front, _, front_weight = slices(model, foot, -1, heel)
    corners = np.array(model.backfill.surface).T
    x = np.linspace(0, heel, 2001)
    block = GAMMA * np.trapezoid(np.interp(x, *corners) + HEIGHT, x)
    block += model.backfill.surcharge * max(heel - model.backfill.surcharge_setback, 0)
    to_stem = np.linspace(0.02, front.min(), 200)[:-1]
    rise = heel * np.tan(to_stem)
    stem = [one_plane(model, (0, level)) for level in rise - HEIGHT]
    keep = np.unique(np.r_[np.arange(len(front))[::-6], np.flatnonzero(np.diff(front) < -0.01) + 1])
    behind = rear > np.pi / 2 - phi
    angles = np.r_[to_stem, front[keep], np.pi - rear[behind][::8]]
    weights = np.r_[block - GAMMA * heel * rise / 2, front_weight[keep], -rear_weight[behind][::8]]
    stem = np.r_[stem, np.zeros(len(angles) - len(stem))][:, None]

    useful = (rear > phi - np.arctan(model.kh)) & (rear < 1.55)
    rear_weight, a, b = rear_weight[useful], angles[:, None] - phi, rear[useful] - phi
    weight = weights[:, None] + rear_weight
    sideways, down = model.kh * weight - stem * np.cos(delta), weight - stem * np.sin(delta)
    forward = (sideways * np.cos(b) + down * np.sin(b)) / np.sin(a + b)
    backward = (down * np.sin(a) - sideways * np.cos(a)) / np.sin(a + b)
    reaction = np.where((a + b > 0) & (forward >= 0), backward, 0).max(axis=0)
    horizontal = np.where(reaction > 0, reaction * np.sin(b) + model.kh * rear_weight, 0)
    worst = horizontal.argmax()
    return horizontal[worst], rear_weight[worst] - reaction[worst] * np.cos(b[worst])


@pytest.mark.parametrize("seed", range(16))
def test_two_planes_match_a_grid(seed):
    model = Wedge.from_keys(random_keys(seed))
    result = fem.run(model)
    horizontal, vertical = two_planes(model)
    assert result.thrust_horizontal == pytest.approx(horizontal, rel=1e-3)
    assert result.thrust_vertical == pytest.approx(vertical, abs=5e-3 * horizontal)


@pytest.mark.parametrize("side", ["active", "passive"])
@pytest.mark.parametrize("seed", range(12))
def test_one_plane_matches_a_grid_even_among_steep_dips(seed, side):
    cohesion = {"soil.c": seed % 3 * 2, "wall.adhesion": seed % 3, "wall.friction": 12, "tension_crack": False}
    model = Wedge.from_keys(random_keys(seed, 60)).changed(
        {"method": "coulomb", "side": side, "wall.heel": 0} | cohesion
    )
    expected = one_plane(model, (0, -HEIGHT)) * np.cos(np.radians(12))
    assert fem.run(model).thrust_horizontal == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("seed", range(8))
def test_road_earthworks_matches_a_grid(seed):
    model = Wedge.from_keys(random_keys(seed, 25) | {"kh": 0, "method": "road-earthworks"})
    result, phi = fem.run(model), np.radians(model.soil.phi)
    angle, length, weight = slices(model, (model.wall.heel, -HEIGHT), 1, 300)
    slope = np.arctan2(length * np.sin(angle) - result.face_height, length * np.cos(angle))
    thrust = weight * np.sin(angle - phi) / np.cos(angle - phi - slope)
    assert result.thrust == pytest.approx(thrust[angle > phi].max(), rel=1e-3)

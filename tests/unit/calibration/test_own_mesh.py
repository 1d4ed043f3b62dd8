"""Fitting a site's springs to a wall of an `fe` run."""

import functools
import json

import numpy as np
import pytest
from pytest import approx
from support.meshes import block
from support.models import AT_REST, ELASTIC, EXACT, load, model, site, stages_of
from typer.testing import CliRunner

import fem
from fem.calibration.own_mesh import as_site_run
from fem.cli import app

SOIL = {**ELASTIC, "E": 3e4, "gamma": 18, "K0": 0.5}
FIRST, SECOND = {"deactivate": ["dig 1"]}, {"activate": ["prop"], "deactivate": ["dig 2"]}
WALL = {"on": "wall", "EI": 1e5, "EA": 5e6}


def pit(*stages, sign=1, top=0.0, beams=None, **keys):
    """The pit of `site`, on the side -`sign` of its wall, with the ground at y = `top`."""
    curves = {
        "wall": ((0, -10), (0, 0)),
        "yard": ((2, 0), (8, 0)),
        "slab": ((-5, -2), (0, -2)),
        "pile": ((8, 0), (8, -3)),
    }
    mesh = block(
        [-5, -2, -1, 0, 1, 2, 4, 8, 20],
        [-14, -12, *range(-10, 1)],
        curves=curves,
        surfaces={"dig 1": (-5, 0, -2, 0), "dig 2": (-5, 0, -5, -2)},
        mapping=lambda x, y: (sign * x, y + top),
    )
    keys = {"supports": {"prop": {"at": (0, top - 1), "direction": (-sign, 0), "stiffness": 5e4}}} | keys
    return model(
        mesh, SOIL, *(stages or (AT_REST, FIRST, SECOND)), beams={"wall": WALL} | (beams or {}), **keys, **EXACT
    )


def matched(problem, settings=None, wall=None):
    return as_site_run(site(settings), problem, wall, fem.Watcher())


@functools.cache
def plain():
    return fem.run(pit())


def assert_same(found, expected, close=1e-6):
    for ours, theirs in zip(found, expected, strict=True):
        assert (ours.name, ours.dig, ours.supports) == (theirs.name, theirs.dig, approx(theirs.supports, rel=close))
        for key in ("deflection", "moment", "pressure_back"):
            given, wanted = (np.interp(np.arange(0.5, 10), s.wall.depth, getattr(s.wall, key)) for s in (ours, theirs))
            assert given == approx(wanted, abs=close * abs(wanted).max())


def test_an_exported_site_is_read_as_the_sites_own_run():
    problem = {"supports.0.preload": 30, "layers.0.model": "elastic"}
    assert_same(matched(fem.to_fe(site(problem)), problem).stages, stages_of(site(problem)))


@pytest.mark.parametrize(
    "variant",
    [
        {"sign": -1, "top": 37.5},
        {"stages": (AT_REST, FIRST, SECOND | {"reset_displacements": True})},
        {"stages": (AT_REST, FIRST | {"activate": ["wall"]}, SECOND)},
        {"stages": (AT_REST, FIRST | {"name": "stage 1"}, {}, SECOND | {"name": "stage 2"}, load("yard", pressure=50))},
    ],
    ids=["mirrored and raised", "a reset", "a wall activated as digging starts", "more stages, by name"],
)
def test_how_the_run_is_set_out_does_not_matter(variant):
    keys = {key: value for key, value in variant.items() if key != "stages"}
    assert_same(matched(pit(*variant.get("stages", ()), **keys)).stages, matched(plain()).stages)


def test_movement_from_before_the_wall_is_left_out():
    earlier = AT_REST, load("yard", pressure=80)
    found, expected = (
        matched(pit(*earlier, FIRST | {"activate": ["wall"], **more}, SECOND))
        for more in ({}, {"reset_displacements": True})
    )
    assert_same(found.stages, expected.stages)


def test_a_raking_prop_and_a_slab_give_their_horizontal_force():
    raker = fem.run(pit(supports={"prop": {"at": (0, -1), "direction": (-4, -3), "stiffness": 5e4}}))
    assert matched(raker).stages[1].supports["S"] == approx(0.8 * raker.stages[2].supports["prop"])
    slab = fem.run(pit(AT_REST, FIRST, SECOND, supports={}, beams={"prop": {**WALL, "on": "slab"}}))
    force = matched(slab, {"supports.0.depth": 2}).stages[1].supports["S"]
    assert force == approx(-slab.stages[2].beams["prop"].axial[-1], rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [
        ({"wall.length": 11}, "wall.length", "is 10 m"),
        ({"wall.EI": 2e5}, "wall.EI", "100000"),
        ({"stages.1.dig": 4}, "stages.1.dig", "at 5 m in 'stage 3'"),
        ({"supports.0.depth": 1.5}, "stages.1.install", "'prop' at 1 m"),
        ({"stages.1.install": []}, "stages.1.install", "add a support"),
        ({"supports.0.preload": 20}, "supports.0.preload", "comes to 0"),
        ({"stages.1.kh": 0.1}, "stages.1.kh", "but 0 toward"),
        ({"stages": [{"dig": 5}]}, "stages.0.name", "same `name`"),
        ({"stages": [{"dig": 1}, {"dig": 2}, {"dig": 3}, {"dig": 5}]}, "stages.0.name", "same `name`"),
    ],
)
def test_a_site_that_is_not_the_runs_is_refused(settings, key, words):
    with pytest.raises(fem.InputError, match=words) as refusal:
        matched(plain(), settings)
    assert refusal.value.key == key


def test_a_support_of_another_stiffness_is_warned_of():
    assert not any("stiffness" in warning for warning in matched(plain()).warnings)
    assert "comes to 50000" in matched(plain(), {"supports.0.stiffness": 9e4}).warnings[-1]


def test_one_of_several_walls_must_be_named():
    problem = pit(beams={"pile": {**WALL, "on": "pile"}})
    for wall, words in ((None, "'wall', 'pile'; name one"), ("wal", "did you mean 'wall'"), ("pile", "is 3 m")):
        with pytest.raises(fem.InputError, match=words):
            matched(problem, wall=wall)
    with pytest.raises(fem.InputError, match="--from"):
        fem.calibrate(site(), wall="wall")


def test_a_run_that_collapses_first_is_a_failed_fit():
    weak = {"E": 3e4, "nu": 0.3, "gamma": 18, "c": 4}
    found = fem.calibrate(site(), pit(materials={"soil": weak | {"K0": 1}}).changed({"solver.tolerance": 1e-3}))
    assert (found.status, found.calibrated) == ("collapse", None)


def test_the_command_fits_to_a_model_as_to_the_sites_own_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    site().save("site.toml")
    fem.to_fe(site()).save("own.toml")
    done = CliRunner().invoke(
        app, ["calibrate", "site.toml", "--from", "own.toml", "--wall", "wall", "--no-plots", "--json"]
    )
    summary, expected = json.loads(done.stdout), fem.calibrate(site())
    assert summary["error"]["after"] == approx(expected.error["after"], abs=1e-3)
    assert summary["design_forces"] == approx(expected.after.design_forces, rel=1e-3)
    assert fem.load("site-calibration/calibrated.toml").method == "springs"

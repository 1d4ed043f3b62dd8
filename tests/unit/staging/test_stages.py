"""Digging, filling, loading and changing the ground, stage by stage."""

import dataclasses

import gmsh
import numpy as np
import pytest
from pytest import approx
from support.meshes import block
from support.models import (
    AT_REST,
    ELASTIC,
    ROLLERS,
    SAND,
    WALL,
    centres,
    displacements,
    load,
    model,
    move,
    pit_mesh,
    sample,
    solve,
    stages_of,
)

import fem
from fem.hooks import Registry
from fem.materials.built_in import SOIL_MODELS

HEAVY = ELASTIC | {"gamma": 18}
CONFINED = 1e4 * 0.7 / (1.3 * 0.4)
"""The modulus of `ELASTIC` when it cannot spread."""
LIFTS = [f"lift {n}" for n in range(1, 6)]
TOP = {"top": (0, 1)}


def column(shapes="quad8"):
    surfaces = {"first": (0, 1, 0, 1), "second": (0, 1, 1, 2)}
    return block([0, 1], np.arange(-4, 3), shapes, curves={"ground": ((0, 0), (1, 0))}, surfaces=surfaces)


@pytest.mark.parametrize("shapes", ["quad", "triangle", "quad8", "quad9"])
def test_an_elastic_pit_ends_the_same_in_one_lift_or_five(shapes):
    mesh, beams = pit_mesh(shapes), WALL["beams"]
    at_once = solve(mesh, HEAVY, AT_REST, {"deactivate": LIFTS}, beams=beams)[-1]
    in_turn = solve(mesh, HEAVY, AT_REST, *({"deactivate": [lift]} for lift in LIFTS), beams=beams)[-1]
    assert at_once.max_displacement > 0.01
    assert displacements(in_turn) == approx(displacements(at_once), abs=1e-10)
    assert in_turn.reactions["base"].fy == approx(18 * (240 - 25))


def test_digging_is_as_if_the_soil_had_never_been_there():
    dug = solve(pit_mesh(), HEAVY, {}, {"deactivate": LIFTS})[-1]
    assert displacements(dug) == approx(displacements(solve(pit_mesh(), HEAVY, {"deactivate": LIFTS})[0]), abs=1e-10)


def test_fill_is_activated_unstressed_where_it_is_placed():
    stages = AT_REST, {"activate": ["first"]}, {"activate": ["second"]}
    rest, first, second = solve(column(), HEAVY, *stages, probes={"ground": (0, 0), "crest": (0, 2)})
    assert "crest" not in rest.probes and "crest" not in first.probes
    assert second.probes["ground"].uy == approx(2 * first.probes["ground"].uy) == approx(-36 * 4 / CONFINED)
    assert second.probes["crest"].uy == approx(-(18 * 5 + 9) / CONFINED)
    assert second.fields.cell_data["stress"][:, 1] == approx(-18 * (2 - centres(second)[:, 1]))


def test_a_pit_that_is_filled_again_has_forgotten_its_stress():
    stages = AT_REST, {"deactivate": ["second"]}, {"activate": ["second"]}
    rest, _, filled = solve(column(), HEAVY | {"K0": 1}, *stages, probes={"p": (0.5, 1.5)})
    assert (rest.probes["p"].sxx, filled.probes["p"].sxx) == approx((-9, -9 * 0.3 / 0.7))


def test_a_load_stays_until_it_is_restated():
    stages = load("top", pressure=10), {}, load("top", pressure=30), load("top", fy=-5), load("top")
    stages = solve(sample(), ELASTIC, *stages, probes=TOP)
    assert [-stage.probes["top"].uy * CONFINED for stage in stages] == approx([10, 10, 30, 5, 0], abs=1e-9)


def test_a_load_stays_beneath_fill_and_leaves_with_its_ground():
    stages = load("ground", pressure=10), {"activate": ["first", "second"], **load("top", pressure=7)}
    stages = solve(column(), ELASTIC, *stages, {"deactivate": ["second"]})
    assert [stage.reactions["base"].fy for stage in stages] == approx([10, 17, 10])


def test_a_pressure_may_grow_with_depth():
    pressure = {"value": 4, "gradient": 10, "level": 0.5}
    (stage,) = solve(sample(), ELASTIC, load("right", pressure=pressure), fixities=ROLLERS)
    assert stage.reactions["left"].fx == approx(4 + 10 * 0.5**2 / 2)


def test_a_displacement_is_a_total_until_displacements_are_reset():
    again = {"reset_displacements": True}
    stages = move("top", uy=-0.01), {}, move("top", uy=-0.03), again, again | move("top", uy=-0.01), move("top")
    stages = solve(sample(), ELASTIC, *stages, probes=TOP)
    assert [stage.probes["top"].uy for stage in stages] == approx([-0.01, -0.01, -0.03, 0, -0.01, 0.03])
    assert [-stage.probes["top"].syy / CONFINED for stage in stages] == approx([0.01, 0.01, 0.03, 0.03, 0.04, 0])
    assert stages[2].reactions["top"].fy == approx(-0.03 * CONFINED)


def test_stiffness_grows_with_depth_from_nothing():
    stage = solve(column(), HEAVY | {"E": {"gradient": 1e4}}, probes={"crest": (0, 2)})[0]
    assert stage.probes["crest"].uy == approx(-18 * 6 / CONFINED)


def test_inertia_acts_toward_minus_x_in_its_own_stage_only():
    keys = {"beams": {"wall": WALL["beams"]["wall"] | {"weight": 5}}, "water": {"level": -2}}
    stages = solve(pit_mesh(), HEAVY | {"gamma_sat": 20}, {}, {"kh": 0.2}, {}, **keys)
    totals = [sum(reaction.fx for reaction in stage.reactions.values()) for stage in stages]
    assert totals == approx([0, 0.2 * (20 * (36 + 200) + 40), 0], abs=1e-6)


def test_a_new_material_keeps_the_stress_and_takes_what_comes_later():
    stages = (
        load("top", pressure=10),
        {"regions": {"*": "stiff"}},
        load("top", pressure=30),
        {"regions": {"*": "heavy"}},
    )
    stages = solve(sample(), ELASTIC, *stages, materials={"stiff": ELASTIC | {"E": 4e4}, "heavy": HEAVY}, probes=TOP)
    assert [-stage.probes["top"].uy * CONFINED for stage in stages] == approx([10, 10, 15, 24])


def test_brittle_soil_drops_to_its_residual_strength_and_a_new_one_is_whole():
    brittle = ELASTIC | {"model": "mohr-coulomb", "c": 50, "residual": {"c": 10}}
    stages = move("top", uy=-0.009), move("top", uy=-0.01), {"regions": {"*": "mended"}, **move("top", uy=-0.015)}
    stages = solve(sample(), brittle, *stages, materials={"mended": brittle | {"c": 60}}, fixities=ROLLERS)
    stiffness = 1e4 / 0.91
    expected = [0.009 * stiffness, 20, 20 + 0.005 * stiffness]
    assert [-stage.reactions["top"].fy for stage in stages] == approx(expected, rel=1e-4)


def test_undrained_soil_carries_its_weight_drained_and_a_first_load_undrained():
    soil = HEAVY | {"drainage": "undrained"}
    stages = load("top", pressure=100), {"regions": {"*": "drained"}}
    loaded, later = solve(sample(), soil, *stages, materials={"drained": HEAVY}, probes=TOP)
    assert loaded.fields.cell_data["excess_pore_pressure"] == approx(97, abs=1)
    assert later.probes["top"].uy == approx(-109 / CONFINED)
    assert not later.fields.cell_data["pore_pressure"].any()


def hardening(constants, strain, stress, state):
    """No lateral strain effects; past `limit`, compression in y goes on at a tenth of E. State: the greatest yet."""
    E, limit = constants.T
    trial, bound = stress[:, 1] + E * strain[:, 1], np.maximum(state[:, 0], limit)
    yields = trial < -bound
    new = stress + E[:, None] * np.column_stack([strain[:, 0], strain[:, 1], 0 * E, strain[:, 2] / 2])
    new[:, 1] = np.where(yields, -bound + (trial + bound) / 10, trial)
    diagonal = np.column_stack([E, np.where(yields, E / 10, E), E / 2])
    return new, np.maximum(state, -new[:, 1:2]), diagonal[:, None] * np.eye(3)


@pytest.fixture
def own_soil(monkeypatch):
    class Plugin:
        @fem.hookimpl
        def fem_soil_models(self):
            own = fem.SoilModel(
                name="hardening",
                description="Remembers its greatest pressure",
                constants=lambda points: np.column_stack(
                    [points.E, 0 * points.E + points.material.parameters["limit"]]
                ),
                update=hardening,
                state_size=1,
                parameters=("limit",),
            )
            return [own, *SOIL_MODELS]

    monkeypatch.setattr("fem.staging.soil_mass.registry", lambda: Registry({"own": Plugin}))
    return ELASTIC | {"model": "hardening", "nu": 0, "parameters": {"limit": 20}}


def test_a_users_soil_model_keeps_its_state_beside_a_built_in_one(own_soil):
    stages = (load("top", pressure=pressure) for pressure in (50, 0, 50, 60))
    keys = {"materials": {"plain": ELASTIC | {"nu": 0}}, "regions": {"second": "soil", "*": "plain"}}
    stages = solve(column(), own_soil, *stages, probes={"crest": (0, 2)}, **keys)
    assert [-1e4 * stage.probes["crest"].uy for stage in stages] == approx([570, 270, 570, 720], rel=1e-4)


@pytest.mark.parametrize(("parameters", "name"), [({}, "limit"), ({"limit": 1, "limt": 2}, "limt")])
def test_a_users_parameters_are_checked(own_soil, parameters, name):
    with pytest.raises(fem.InputError, match=f"materials.soil.parameters.{name}"):
        solve(sample(), own_soil | {"parameters": parameters})


def eventful(mapping=None, x=0, y=0):
    """Nearly every feature at once."""
    levels = [{"on": "pit", "level": y - 3}, {"on": "right", "level": y - 2}]
    anchor = {"at": (x, y - 1), "direction": (4, -2), "free_length": 5, "bond_length": 5, "bond_strength": 40}
    return model(
        pit_mesh(mapping=mapping),
        SAND | {"c": {"value": 8, "gradient": 1}, "psi": 30, "permeability": 1e-5},
        AT_REST,
        {"activate": ["wall"], "deactivate": LIFTS[:2], "reset_displacements": True},
        {"activate": ["tie"], "regions": {"lift 5": "clay"}},
        {"deactivate": LIFTS[2:3], "water": {"levels": levels}, **load("behind", pressure=10)},
        {"deactivate": LIFTS[3:4], "kh": 0.05},
        {"activate": LIFTS[3:4]},
        materials={"clay": SAND | {"drainage": "undrained", "c": 4, "psi": 30, "residual": {"c": 3, "phi": 30}}},
        supports={"tie": anchor | {"type": "anchor", "stiffness": 8e3, "preload": 60}},
        water={"level": y - 2},
        probes={"p": (x + 0.7, y - 4.2)},
        **WALL,
    )


@pytest.fixture(scope="module")
def unbroken():
    return stages_of(eventful())


def test_survey_coordinates_change_nothing(unbroken):
    x, y = 512_345.678, 4_321_000.5
    far = stages_of(eventful(lambda east, north: (east + x, north + y), x, y))[-1]
    assert displacements(far) == approx(displacements(unbroken[-1]), abs=1e-4 * far.max_displacement)
    assert far.probes["p"] == approx(unbroken[-1].probes["p"], rel=1e-3)


def test_a_run_resumed_after_every_stage_ends_as_an_unbroken_one(unbroken, tmp_path):
    class Interrupting(fem.Watcher):
        def stage_finished(self, so_far, checkpoint):
            raise KeyboardInterrupt

    for _ in unbroken:
        with pytest.raises(KeyboardInterrupt):
            fem.run(eventful(), tmp_path / "run", plots=False, resume=True, watcher=Interrupting())
    resumed = fem.run(eventful(), tmp_path / "run", plots=False, resume=True).stages
    for one, other in zip(resumed, unbroken, strict=True):
        assert displacements(one) == approx(displacements(other), abs=1e-9)
        assert one.supports == approx(other.supports)


def test_later_stages_do_not_alter_a_result():
    class Copying(fem.Watcher):
        copies = []

        def stage_finished(self, so_far, checkpoint):
            self.copies.append(dataclasses.asdict(so_far.stages[-1]))

    stages = fem.run(eventful().changed({"stages": eventful().to_keys()["stages"][:3]}), watcher=Copying()).stages
    np.testing.assert_equal([dataclasses.asdict(stage) for stage in stages], Copying.copies)


def test_a_mesh_from_gmshs_python_api():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.occ.addRectangle(0, -6, 0, 3, 6)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [1], name="clay")
        gmsh.model.mesh.generate(2)
        mesh = fem.Mesh.from_gmsh()
    finally:
        gmsh.finalize()
    (stage,) = solve(mesh, HEAVY, regions={"clay": "soil"})
    assert stage.max_displacement == approx(18 * 6**2 / 2 / CONFINED)


@pytest.mark.parametrize(
    ("soil", "keys", "words"),
    [
        (SAND | {"K0": 0.2}, {}, "outside its yield surface"),
        (SAND | {"E": 3e7}, {}, "pascals"),
        (SAND | {"E": 30, "gamma": 0.01}, {}, "MPa"),
        (SAND | {"gamma": 1800}, {}, "kg/m³"),
        (HEAVY | {"E": 300}, {"stages": [{}]}, "small-displacement"),
        (HEAVY | {"gamma_sat": 9}, {"water": {"level": -3}}, "lighter than water"),
        (HEAVY, {"stages": [AT_REST | {"deactivate": LIFTS}]}, "out of balance"),
        (SAND, {"water": {"levels": [{"on": "top", "level": 1}]}}, "No permeability"),
        (SAND, {"water": {"levels": [{"on": "top", "level": 1}]}, "beams": WALL["beams"]}, "seeps through 'wall'"),
        (HEAVY | {"residual": {}}, {"stages": [{"safety": True}]}, "peak strength"),
    ],
)
def test_warnings_are_given(soil, keys, words):
    assert words in " ".join(fem.run(model(pit_mesh("quad"), soil, AT_REST, **keys)).warnings)


@pytest.mark.parametrize("shapes", ["quad", "triangle", "quad8"])
@pytest.mark.parametrize("level", [-20, -10.9, -3.4, -0.3, 4])
def test_level_ground_raises_no_warning(shapes, level):
    result = fem.run(model(pit_mesh(shapes), SAND, AT_REST, water={"level": level}, probes={"p": (2, -11.7)}, **WALL))
    assert not result.warnings
    wet = np.clip(level + 11.7, 0, 11.7)
    probe = result.stages[0].probes["p"]
    assert probe.pore_pressure == approx(9.81 * max(level + 11.7, 0))
    assert probe.syy + probe.pore_pressure == approx(-18 * 11.7 + 7.81 * wet, rel=0.01)

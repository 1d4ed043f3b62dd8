"""Models that cannot be analysed are refused, with the key at fault and the cause."""

import numpy as np
import pytest
from support.meshes import block
from support.models import AT_REST, SAND, WALL, load, model, move, pit_mesh, span

import fem

STRUT = {"at": (0, -1), "direction": (-1, 0), "stiffness": 1e4}
ANCHOR = STRUT | {"type": "anchor", "direction": (1, -0.2), "free_length": 4, "bond_length": 4}
PIT = {"deactivate": ["pit"]}


def levels(*pairs):
    return {"water": {"levels": [{"on": on, "level": level} for on, level in pairs]}}


def soil(**keys):
    return {"materials.soil": SAND | keys}


def support(given, **keys):
    return {"supports.s": {key: value for key, value in (given | keys).items() if value is not None}}


REFUSALS = [
    (soil(E=-1), "materials.soil.E", "negative"),
    (soil(E=0), "materials.soil.E", "above zero"),
    (soil(E={"value": 100, "gradient": -50}), "materials.soil.E", "not above zero at y"),
    (soil(c={"value": 1, "gradient": -5}), "materials.soil.c", "below zero at y"),
    (soil(nu=0.5), "materials.soil.nu", "0.4999"),
    (soil(psi=31), "materials.soil.psi", "above phi"),
    (soil(phi=0), "materials.soil.c", "no strength"),
    (soil(model="drucker-prager", tension=0), "materials.soil.tension", "no cut-off"),
    (soil(model="mohr-colomb"), "materials.soil.model", "mohr-coulomb"),
    (soil(parameters={"m": 1}), "materials.soil.parameters.m", "unknown parameter"),
    (soil(interface={"strength": 0.5, "phi": 20}), "materials.soil.interface.strength", "either"),
    ({"regions": {"*": "soyl"}}, "regions.*", "'soil'"),
    ({"regions": {"pit": "soil"}}, "regions", "have no material"),
    ({"regions": {"wall": "soil"}}, "regions.wall", "is a physical curve"),
    ({"materials.b": SAND, "regions.pit": "soil", "regions.lift 1": "b"}, "regions.lift 1", "shares cells"),
    ({"fixities": {"botom": "xy"}}, "fixities.botom", "'bottom'"),
    ({"fixities": {"bottom": "y"}}, "fixities", "move freely in x"),
    ({"fixities": {}}, "fixities", "nothing holds"),
    ({"probes.p": (40, 0)}, "probes.p", "outside the mesh"),
    ({"stages": [{}, AT_REST]}, "stages.1.initial", "only the first"),
    ({"stages": [{"activate": ["pit"], **PIT}]}, "stages.0.activate", "also deactivated"),
    ({"stages": [{"deactivate": ["lift 9"]}]}, "stages.0.deactivate", "unknown surface or structure"),
    ({"stages": [load("head", pressure=5)]}, "stages.0.loads.0.pressure", "is a point"),
    ({"stages": [load("wall", pressure=5)]}, "stages.0.loads.0.pressure", "soil on both sides"),
    ({"stages": [load("head", moment=5)]}, "stages.0.loads.0.moment", "of a beam"),
    ({"stages": [PIT | load("left", pressure=5)]}, "stages.0.loads.0.on", "touches no soil"),
    ({"stages": [PIT | move("left", ux=0.1)]}, "stages.0.displace.0.on", "touches no soil"),
    ({"stages": [{"displace": [{"on": "top", "uy": 1}, {"on": "head", "uy": 2}]}]}, "stages.0.displace.1", "agree"),
    ({"joints.j": {"on": "top", "side": "left"}}, "joints.j.side", "no soil touches"),
    (WALL | {"joints.j": {"on": "wall", "side": "left"}}, "joints.j.on", "overlaps"),
    (support(STRUT, at=(0, -1.3)), "supports.s.at", "the nearest is at [0, -1]"),
    (support(STRUT, direction=None), "supports.s.direction", "either"),
    (support(STRUT, direction=(0, 0)), "supports.s.direction", "no length"),
    (support(STRUT, direction=None, to=(0, -1)), "supports.s.to", "same point"),
    (support(STRUT, free_length=3), "supports.s.type", "only an anchor"),
    (support(STRUT, preload=9, capacity=8), "supports.s.preload", "can carry"),
    (support(STRUT, at=(-3, -1)) | {"stages": [PIT]}, "supports.s.at", "no soil or beam to hold"),
    (support(ANCHOR, bond_length=None), "supports.s.bond_length", "required"),
    (support(ANCHOR, bond_strength=10, preload=41), "supports.s.preload", "40 kN/m"),
    (support(ANCHOR, direction=None, to="head"), "supports.s.to", "takes a direction"),
    (support(ANCHOR, bond_length=14), "supports.s.bond_length", "leaves the mesh"),
    (support(ANCHOR, direction=(-1, -2)) | {"stages": [{}, PIT]}, "supports.s.bond_length", "no soil around it"),
    (levels(("top", 1)) | {"water.level": 0}, "water.levels", "either"),
    (levels(("head", 1)), "water.levels.0.on", "is a physical point"),
    (levels(("top", 1), ("left", 2)), "water.levels.1", "meets a level"),
    (levels(("top", -3)), "water", "no level touches"),
]


@pytest.mark.parametrize(("settings", "key", "words"), REFUSALS, ids=[f"{key} {words}" for _, key, words in REFUSALS])
def test_a_bad_model_is_refused(settings, key, words):
    with pytest.raises(fem.InputError) as refusal:
        fem.run(model(pit_mesh("quad"), SAND).changed(settings))
    assert refusal.value.key == key
    assert words in refusal.value.problem


@pytest.mark.parametrize(
    ("stage", "held", "words"),
    [({}, {"a": "xy"}, "nothing holds"), (load("beam", pressure=5), {"a": "xyr"}, "use fx and fy")],
)
def test_a_beam_in_the_air(stage, held, words):
    with pytest.raises(fem.InputError, match=words):
        fem.run(span(4, "quad", stage, held=held))


def test_a_stage_must_keep_something():
    with pytest.raises(fem.InputError, match="leaves nothing"):
        fem.run(model(block([0, 1], [0, 1], surfaces={"all": (0, 1, 0, 1)}), SAND, {}, {"deactivate": ["all"]}))


def test_a_beam_must_share_the_nodes_of_the_cells_that_it_crosses():
    mesh = block([0, 1], [0, 1], "quad", curves={"wall": ((0.5, 0), (0.5, 1))})
    with pytest.raises(fem.InputError, match="embed the curve"):
        fem.run(model(mesh, SAND, beams=WALL["beams"]))


def test_a_support_holds_one_point():
    mesh = pit_mesh("quad")
    mesh = fem.Mesh(mesh.nodes, mesh.cells, [fem.Group("two", 0, np.array([0, 1]))])
    with pytest.raises(fem.InputError, match="holds 2 points"):
        fem.run(model(mesh, SAND, supports={"s": STRUT | {"at": "two"}}))

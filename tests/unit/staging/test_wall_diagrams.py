"""The diagrams of walls, slabs and linings on an own mesh, against statics."""

import functools
import json

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from support.meshes import SHAPES, block, ring
from support.models import AT_REST, ELASTIC, EXACT, load, model, solve

import fem

SOIL = {**ELASTIC, "E": 3e4, "gamma": 18, "gamma_sat": 20, "K0": 0.5}
SECTION = {"EI": 1e5, "EA": 5e6}
DIAGRAMS = ("deflection", "moment", "shear", "axial", "pressure_back", "pressure_front", "water_back", "water_front")
X, Y = [-6, -4, -2, -1, -0.5, 0, 0.5, 1, 2, 4, 8], [-11, -9, *np.arange(-8, 0.1, 0.5)]


def ground(shapes="quad8", mapping=None, **curves):
    surfaces = {"dig": (-6, 0, -3, 0), "retained": (0, 8, -11, 0), "lower": (-6, 8, -11, -5)}
    curves = curves or {"wall": ((0, 0), (0, -7))}
    return block(X, Y, shapes, curves=curves, surfaces=surfaces, points={"prop": (0, -1)}, mapping=mapping)


def beams(*names, **keys):
    return {name: {"on": name, **SECTION, **keys} for name in names}


@functools.cache
def pit(sign=1, parts=((0, -7),), joint="both", shapes="quad8"):
    """A propped, flooded pit on the side -`sign` of the wall, with a load along the wall."""
    curves = {f"part {n}": ((0, a), (0, b)) for n, (a, b) in enumerate(parts)}
    mesh = ground(shapes, lambda x, y: (sign * x, y), **curves, pushed=((0, -2), (0, -4)))
    rigid = {"c": 500, "opens": False, "ks": 2.5e6, "kn": 1e7}  # as by default, which varies with length
    joints = {f"joint {name}": {"on": name, "side": joint, **rigid} for name in curves if joint}
    dig = {"deactivate": ["dig"], "activate": ["S"], **load("pushed", fx=-12 * sign)}
    supports = {"S": {"at": "prop", "direction": (-sign, 0), "stiffness": 5e4}}
    keys = {"beams": beams(*curves, weight=2), "joints": joints, "supports": supports, "water": {"level": -1}}
    return solve(mesh, SOIL, AT_REST, dig, **keys, **EXACT)[-1]


@pytest.mark.parametrize("joints", [{}, {"j": {"on": "wall"}}, {"j": {"on": "wall", "side": "left"}}])
@pytest.mark.parametrize("shapes", SHAPES)
def test_a_wall_at_rest_has_k0_and_water_on_both_faces(shapes, joints):
    keys = {"materials": {"lower": {**SOIL, "K0": 0.8}}, "regions": {"lower": "lower", "*": "soil"}}
    (stage,) = solve(ground(shapes), SOIL, AT_REST, beams=beams("wall"), joints=joints, water={"level": -2}, **keys)
    wall = stage.walls["wall"]
    water = 9.81 * (wall.depth - 2).clip(0)
    K0 = np.where(np.arange(len(water)) > np.searchsorted(wall.depth, 5), 0.8, 0.5)
    earth = K0 * (18 * wall.depth + 2 * (wall.depth - 2).clip(0) - water)
    assert wall.level == approx(-wall.depth)
    assert (wall.water_back, wall.water_front) == (approx(water), approx(water))
    # A 4-node cell's pressure is a mean over half its side, which differs from the value at the end of a run.
    exact = approx(earth + water, abs=1.7 if shapes == "quad" else 1e-6)
    assert (wall.pressure_back, wall.pressure_front) == (exact, exact)
    assert wall.shear == approx(0 * water, abs=0.01)


@pytest.mark.parametrize(
    ("joint", "shapes"), [("both", "quad8"), ("retained", "triangle"), ("", "quad8"), ("", "quad")]
)
def test_pressures_add_up_to_the_shear_and_shear_to_the_moment(joint, shapes):
    stage = pit(joint=joint, shapes=shapes)
    (wall,) = stage.walls.values()
    pushed = cumulative_trapezoid(wall.pressure_back - wall.pressure_front, wall.depth, initial=0)
    pushed += 12 * (wall.depth - 2).clip(0, 2)
    held = stage.supports["S"] * (np.arange(len(pushed)) > np.searchsorted(wall.depth, 1))
    jumps = np.flatnonzero(np.diff(wall.depth) == 0)
    assert wall.shear[jumps] == approx((held - pushed)[jumps], abs=1e-3)
    # Between jumps, joining the edges' pressures moves a little of the peak under the formation to the next edge.
    assert wall.shear == approx(held - pushed, abs=0.01 * np.trapezoid(wall.pressure_back, wall.depth))
    assert wall.shear[[0, -1]] == approx([0, 0], abs=1e-3)
    moment, dug = cumulative_trapezoid(wall.shear, wall.depth, initial=0), wall.depth <= 3
    assert moment[dug] == approx(wall.moment[dug], abs=1.0)  # the trapezoidal rule's error, on peaks of 14
    assert (wall.supports, wall.ground_back, wall.ground_front) == ({"S": -1}, 0, -3)


def test_a_bonded_wall_has_the_pressures_of_one_with_rigid_interfaces():
    (bonded,), (jointed,) = pit(joint="").walls.values(), pit().walls.values()
    clear = bonded.depth < 6  # the toe of a bonded wall is a singular point
    for name in ("pressure_back", "pressure_front", "shear"):
        assert getattr(bonded, name)[clear] == approx(getattr(jointed, name)[clear], rel=0.02, abs=1.5)


@pytest.mark.parametrize("joint", ["both", ""])
@pytest.mark.parametrize(
    ("sign", "parts"), [(1, ((-7, 0),)), (-1, ((0, -7),)), (-1, ((-7, -5.5), (0, -2.5), (-5.5, -2.5)))]
)
def test_direction_mirroring_and_splitting_do_not_matter(sign, parts, joint):
    stage, plain = pit(sign, parts, joint), pit(joint=joint)
    (wall,), (expected,) = stage.walls.values(), plain.walls.values()
    assert (wall.front, wall.level.tolist()) == (-sign, expected.level.tolist())
    for name in DIAGRAMS:
        assert getattr(wall, name) == approx(getattr(expected, name), abs=1e-5 * abs(getattr(expected, name)).max())
    assert stage.max_shear == approx(abs(wall.shear).max())


@pytest.mark.parametrize("river", ["top", "all"])
@pytest.mark.parametrize("parts", [[(3, -4)], [(-4, 0), (1, 0), (1, 3)]])
def test_water_stands_against_one_face_of_a_wall_above_the_ground(parts, river):
    curves = {f"part {n}": ((0, a), (0, b)) for n, (a, b) in enumerate(parts)}
    mesh = block([0, 1, 3], [-4, -2, 0], curves=curves, surfaces={"all": (0, 3, -4, 0)})
    keys = {"beams": beams(*curves, wall="wall"), "fixities": {"bottom": "xyr", "right": "x"}}
    water = {"levels": [{"on": river, "level": 2}]}
    (stage,) = solve(mesh, {**SOIL, "permeability": 1e-5}, water=water, **keys, **EXACT)
    wall = stage.walls["wall"]
    above, head = wall.level > 0, (2 - wall.level).clip(0)
    assert (wall.front, wall.ground_back, wall.ground_front) == (-1, 0, None)
    assert wall.pressure_back[above] == approx(9.81 * head[above])
    assert wall.shear[above] == approx(-9.81 * head[above] ** 2 / 2, abs=0.11)
    assert wall.shear[np.flatnonzero(wall.level == 0)] == approx(-9.81 * 2)
    assert not wall.pressure_front.any()


@pytest.mark.parametrize("shapes", ["triangle", "quad", "quad9"])
def test_a_raft_under_an_even_load_has_that_pressure_and_no_shear(shapes):
    mesh = block([0, 1, 3, 4], [-2, -1, 0], shapes)
    raft = {"raft": {"on": "top", **SECTION, "weight": 5}}
    (stage,) = solve(mesh, ELASTIC, load("top", pressure=30), beams=raft, **EXACT)
    raft = stage.beams["raft"]
    assert not stage.walls
    assert raft.pressure_right == approx(np.full(len(raft.x), 35), rel=1e-6)
    assert raft.shear == approx(0 * raft.x, abs=1e-4)


@pytest.mark.parametrize("shapes", ["triangle", "quad8"])
def test_a_lining_under_even_pressure_has_no_shear_and_is_no_wall(shapes):
    lining = {"lining": {"on": "left", "EI": 1e4, "EA": 1e6}}
    mesh = ring([2, 2.3, 2.8, 3.5, 5], 12, shapes)
    (stage,) = solve(mesh, ELASTIC, load("right", pressure=100), beams=lining, fixities={"bottom": "yr", "top": "xr"})
    lining = stage.beams["lining"]
    assert not stage.walls
    assert lining.pressure_right == approx(-lining.axial / 2, rel=0.02)  # N = p R
    assert abs(lining.shear).max() < 0.003 * abs(lining.axial).max()


def test_a_battered_wall_has_its_pressure_and_shear_across_it():
    mesh = ground(mapping=lambda x, y: (x + 0.3 * y * np.interp(x, [-6, 0, 8], [0, 1, 0]), y))
    rest, dug = solve(mesh, SOIL, AT_REST, {"deactivate": ["dig"]}, beams=beams("wall"), **EXACT)
    wall, stretch = rest.walls["wall"], np.hypot(1, 0.3)
    assert wall.x == approx(0.3 * wall.level)
    assert wall.pressure_back == approx(18 * wall.depth * (0.5 + 0.3**2) / stretch**2, abs=1e-6)
    wall = dug.walls["wall"]
    pushed = cumulative_trapezoid(wall.pressure_back - wall.pressure_front, stretch * wall.depth, initial=0)
    assert wall.shear[wall.level == -3] == approx(-pushed[wall.level == -3], rel=1e-4)


def walls_of(curves, given=None, stages=()):
    mesh = ground("quad", **curves)
    own = {name: {"on": name, **SECTION, **(given or {}).get(name, {})} for name in curves}
    return solve(mesh, SOIL, AT_REST, *stages, beams=own)


STEPPED = {"upper": ((0, 0), (0, -3)), "ledge": ((0, -3), (-1, -3)), "lower part": ((-1, -3), (-1, -7))}
IN_LINE = {"b": ((0, -7), (0, -3)), "a": ((0, 0), (0, -3))}


@pytest.mark.parametrize(
    ("curves", "given", "expected"),
    [
        (IN_LINE, {}, {"a + b": ("a", "b")}),
        (IN_LINE, {"b": {"wall": "north"}}, {"north": ("a", "b")}),
        (IN_LINE, {"a": {"wall": "stem"}, "b": {"wall": "pile"}}, {"stem": ("a",), "pile": ("b",)}),
        (STEPPED, {}, {"lower part": ("lower part",), "upper": ("upper",)}),
        (STEPPED, {name: {"wall": "W"} for name in ("upper", "lower part")}, {"W": ("upper", "lower part")}),
    ],
)
def test_walls_are_found_and_named(curves, given, expected):
    assert {name: wall.beams for name, wall in walls_of(curves, given)[0].walls.items()} == expected


def test_one_beam_around_a_pit_is_two_walls_that_face_each_other():
    lines = {"a": ((-2, 0), (-2, -3)), "b": ((-2, -3), (2, -3)), "c": ((2, -3), (2, 0))}
    mesh = block([-6, -4, -2, 0, 2, 4, 6], [-6, -3, -2, -1, 0], curves=lines, surfaces={"dig": (-2, 2, -3, 0)})
    box = fem.Group("box", 1, np.concatenate([mesh.group(name, [1]).members for name in lines]))
    mesh = fem.Mesh(mesh.nodes, mesh.cells, [*mesh.groups, box])
    walls = solve(mesh, SOIL, AT_REST, {"deactivate": ["dig"]}, beams=beams("box"), **EXACT)[-1].walls
    assert {name: (wall.x[0], wall.front) for name, wall in walls.items()} == {"box 1": (-2, 1), "box 2": (2, -1)}
    for name in DIAGRAMS:
        assert getattr(walls["box 1"], name) == approx(getattr(walls["box 2"], name), abs=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_buried_wall_faces_the_lower_ground_unless_it_is_told(sign):
    mesh = ground("quad", lambda x, y: (sign * x, y + 0.01 * x * (y + 11)))
    found, told = (
        solve(mesh, SOIL, beams=beams("wall", **keys))[0].walls["wall"]
        for keys in ({}, {"front": "+x" if sign > 0 else "-x"})
    )
    assert (found.front, told.front) == (-sign, sign)
    assert (told.moment, told.pressure_back) == (approx(-found.moment), approx(found.pressure_front))


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"ledge": {"wall": "W"}}, "beams.ledge.wall"),
        ({"ledge": {"front": "+x"}}, "beams.ledge.front"),
        ({"upper": {"wall": "W", "front": "+x"}, "lower part": {"wall": "W", "front": "-x"}}, "beams.upper.front"),
    ],
)
def test_keys_that_cannot_hold_are_refused(given, key):
    with pytest.raises(fem.InputError) as refusal:
        walls_of(STEPPED, given)
    assert refusal.value.key == key


def test_two_beams_on_one_curve_act_as_one():
    halves = {name: {"on": "wall", "EI": share * 1e5, "EA": share * 5e6} for name, share in (("a", 0.3), ("b", 0.7))}
    (one,), (two,) = (
        solve(ground(), SOIL, AT_REST, {"deactivate": ["dig"]}, beams=given, **EXACT)[-1].walls.values()
        for given in (beams("wall"), halves)
    )
    for name in DIAGRAMS:
        assert getattr(two, name) == approx(getattr(one, name), abs=1e-5)


def test_a_part_built_later_joins_the_wall_its_tables_and_its_envelope(tmp_path):
    mesh = ground("quad", below=((0, 0), (0, -7)), above=((0, 0), (0, 2)))
    stages = AT_REST, {"deactivate": ["dig"]}, {"activate": ["above"], **load("above", fx=-5)}
    fem.run(model(mesh, SOIL, *stages, beams=beams("below", "above", wall="W")), tmp_path, plots=False)
    result = fem.load_result(tmp_path)
    dug, built = (stage.walls["W"] for stage in result.stages[1:])
    assert (dug.level[0], dug.depth[0], built.level[0], built.depth[0]) == (0, 2, 2, 0)

    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["stages"][2]["walls"]["W"]["shear"] == built.shear.tolist()
    assert summary["stages"][2]["walls"]["W"]["max_moment"] == summary["stages"][2]["max_moment"]
    envelope = {key: np.array(column) for key, column in summary["wall_envelopes"]["W"].items()}
    above = envelope["level"] > 0
    for bound in ("least", "greatest"):  # only the last stage has that part
        assert envelope[f"{bound}_moment"][above] == approx(-2.5 * (2 - envelope["level"][above]) ** 2, abs=1e-6)
    assert envelope["greatest_deflection"].max() == built.deflection.max()
    for name in ("wall-envelopes.csv", "wall-peaks.csv", "stages/stage-03-walls.csv"):
        assert "level (m)" in (tmp_path / name).read_text(encoding="utf-8-sig").partition("\n")[0]
    moment = result.plot("wall").axes[1]
    assert moment.get_ylim() == (-7, 2)
    assert moment.lines[-1].get_xydata().T.tolist() == [built.moment.tolist(), built.level.tolist()]


@pytest.mark.parametrize("shapes", ["quad", "triangle6"])
@pytest.mark.parametrize("ends", [((0, 0), (0, -7)), ((0, -7), (0, 0))])
def test_the_axial_force_of_a_smooth_wall_is_its_weight_above(shapes, ends):
    keys = {"beams": beams("wall", weight=3), "joints": {"j": {"on": "wall", "c": 0, "phi": 0}}}
    wall = solve(ground(shapes, wall=ends), SOIL, AT_REST, **keys, **EXACT)[0].walls["wall"]
    assert wall.axial == approx(-3 * wall.depth, abs=1e-3)


@pytest.mark.parametrize("joint", ["both", ""])
def test_friction_makes_no_steps_in_the_axial_force(joint):
    axial = pit(joint=joint).beams["part 0"].axial
    assert axial[1:-1:2] == approx(axial[2::2], abs=1e-3) and abs(axial).max() > 10
    assert axial[0] == approx(0, abs=1e-3)


@pytest.mark.parametrize("material", ["soil", "other"])
def test_pressure_jumps_between_lifts_only_if_their_material_differs(material):
    lifts = {"first": (0, 4, 0, 2), "second": (0, 4, 2, 4)}
    mesh = block([0, 0.5, 1, 2, 4], np.arange(-1, 4.1, 0.5), curves={"wall": ((0, 4), (0, -1))}, surfaces=lifts)
    keys = {"materials": {"other": SOIL}, "regions": {"second": material, "*": "soil"}}
    keys |= {"beams": beams("wall"), "joints": {"j": {"on": "wall"}}, "fixities": {"bottom": "xyr", "right": "x"}}
    wall = solve(mesh, SOIL, {}, {"activate": ["first"]}, {"activate": ["second"]}, **keys, **EXACT)[-1].walls["wall"]
    above, below = wall.pressure_back[wall.level == 2]
    assert (above == approx(below)) == (material == "soil")
    assert np.trapezoid(wall.pressure_back, wall.depth) == approx(-wall.shear[-1], rel=1e-4)

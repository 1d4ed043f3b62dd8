"""A drawn phreatic line."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import block
from support.models import AT_REST, EXACT, WALL, centres, displacements, model, pit_mesh, solve
from support.seepage import SOIL

import fem

DIG = {"deactivate": ["lift 1", "lift 2", "lift 3", "lift 4"]}
STEP = {"phreatic": [(0, -3), (0, -1)]}
BONDED = {"beams": WALL["beams"]}


def pit(water, shapes="quad8", mapping=None, structures=WALL, **keys):
    stages = AT_REST, DIG | {"water": water} | keys
    return model(pit_mesh(shapes, mapping), SOIL, *stages, water={"level": -1}, **structures, **EXACT)


def last(problem):
    return fem.run(problem).stages[-1]


@pytest.mark.parametrize("shapes", ["quad", "triangle"])
@pytest.mark.parametrize("level", [-2.3, 1])
def test_a_level_line_is_still_water_in_an_earthquake_too(shapes, level):
    still, drawn = (
        solve(pit_mesh(shapes), SOIL, AT_REST, DIG, {"kh": 0.1}, water=water, **WALL, **EXACT)[-1]
        for water in ({"level": level}, {"phreatic": [(2, level), (3, level)]})
    )
    assert displacements(drawn) == approx(displacements(still), abs=1e-8)
    assert drawn.max_moment == approx(still.max_moment)


@pytest.mark.parametrize("shapes", ["quad", "triangle", "quad8", "quad9"])
@pytest.mark.parametrize("structures", [WALL, BONDED], ids=["interfaces", "bonded"])
def test_a_step_gives_each_side_of_a_wall_its_own_water(shapes, structures):
    stage = last(pit(STEP, shapes, structures=structures))
    x, y = centres(stage).T
    assert stage.fields.cell_data["pore_pressure"] == approx(9.81 * (np.where(x < 0, -3, -1) - y).clip(min=0))
    wall, (behind, pit_side) = stage.beams["wall"], 9.81 * np.array([11**2, 9**2]) / 2
    # The whole body is held by its supports against the pit's free water alone.
    assert sum(reaction.fx for reaction in stage.reactions.values()) == approx(
        -9.81 / 2, abs=1e-5 * (behind - pit_side)
    )
    assert stage.reactions["base"].fy == approx(15 * (18 + 20 * 11) + 5 * (9.81 + 20 * 8), rel=1e-6)
    assert wall.ux[0] < 0


@pytest.mark.parametrize("off", [0, 0.002, -0.002])
def test_free_water_bends_a_wall_that_stands_above_the_ground(off):
    mesh = block([-4, 0, 4], [-4, -2, 0], curves={"wall": ((0, 4), (0, -4))})
    (stage,) = solve(mesh, SOIL, water={"phreatic": [(off, 1), (off, 3)]}, **BONDED)
    wall = stage.beams["wall"]
    assert np.abs(wall.moment[wall.y == 0]) == approx(9.81 * (27 - 1) / 6, rel=1e-3)


def test_a_step_on_a_bare_face_pushes_it_out():
    """Water stands 2 m high in a block, and not beside it."""
    mesh = block([0, 1, 2], [0, 1, 2], "quad")
    (stage,) = solve(mesh, SOIL, water={"phreatic": [(0, 0), (0, 2)]}, fixities={"bottom": "y", "right": "x"})
    assert stage.reactions["right"].fx == approx(0, abs=1e-3)
    assert stage.fields.cell_data["pore_pressure"].mean() == approx(9.81)


def test_neither_direction_mirror_nor_datum_matters():
    line = [(-5, -4.5), (0, -4), (0, -2), (15, -1)]
    plain, backward = (last(pit({"phreatic": points})) for points in (line, line[::-1]))
    moved = pit({"phreatic": [(700 - x, y + 90) for x, y in line]}, mapping=lambda x, y: (700 - x, y + 90))
    moved = last(moved.changed({"water.level": 89}))
    assert [backward.max_moment, moved.max_moment] == approx([plain.max_moment] * 2, rel=1e-5)


def test_a_line_holds_until_a_stage_draws_another():
    stages = {}, {}, {"water": {"phreatic": [(-5, -6), (15, -2)]}}, {"water": {}}
    found = solve(pit_mesh(), SOIL, *stages, water={"phreatic": [(-5, -2), (15, -6)]}, probes={"p": (10, -9)})
    assert [stage.probes["p"].pore_pressure for stage in found] == approx(9.81 * np.array([4, 4, 6, 0]))


@pytest.mark.parametrize(
    ("points", "key", "words"),
    [
        ([(0, -1)], "phreatic", "two points"),
        ([(0, -1), (5, -1), (4, -2), (9, -2)], "phreatic.2", "turns back"),
        ([(0, -1), (0, -2), (0, -3)], "phreatic.2", "third point"),
        ([(0, -1), (1, -2, 3)], "phreatic.1", "2 items"),
        ([(-0.2, -4), (-0.2, -1)], "phreatic", "no wall or ground holds"),
        ([(-0.02, -4), (0, -1)], "phreatic", "no wall or ground holds"),
        ([(0, -4), (0, 1)], "phreatic", "below its top"),
    ],
)
def test_a_line_that_cannot_be_is_refused(points, key, words):
    with pytest.raises(fem.InputError, match=words) as raised:
        fem.run(pit({"phreatic": points}))
    assert raised.value.key == f"stages.1.water.{key}"


def test_a_line_is_not_mixed_with_other_water():
    with pytest.raises(fem.InputError, match="remove one of the two"):
        pit(STEP | {"level": -1})


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(-5, -3), (15, -1)], "sloping surface"),
        ([(-5, -5), (0, -5), (8, -1)], "taken as level"),
        ([(-5, -4), (0, -4), (0.01, -1), (15, -1)], "beside 'wall'"),
        ([(0.1, -4), (0.1, -1)], "beside 'wall'"),
        (STEP["phreatic"], ""),
    ],
)
def test_a_line_that_does_not_fit_the_ground_is_warned_of(points, words):
    warnings = [text for text in fem.run(pit({"phreatic": points})).warnings if "water.phreatic" in text]
    assert [words in text for text in warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("points", "structures", "is_said"),
    [
        (STEP["phreatic"], WALL, True),
        ([(-5, -5), (0, -5), (15, -1)], WALL, True),
        ([(-5, -5), (0, -5), (15, -1)], {}, False),
        ([(-5, -5), (20, -5), (30, -1)], WALL, False),
    ],
)
def test_the_run_says_that_piping_is_not_checked_where_water_would_rise(points, structures, is_said):
    warnings = fem.run(pit({"phreatic": points}, "quad", structures=structures)).warnings
    assert any(text.startswith("Piping and uplift by seepage are not checked") for text in warnings) == is_said

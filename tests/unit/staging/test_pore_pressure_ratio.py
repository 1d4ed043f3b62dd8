"""Bishop's pore-pressure ratio."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import block
from support.models import AT_REST, ELASTIC, EXACT, WALL, centres, load, model, move, pit_mesh, site, solve
from support.seepage import levels

import fem
from fem.records.nodal import with_nodal_values

FILL = ELASTIC | {"gamma": 20, "ru": 0.3}
CONFINED = 1e4 * 0.7 / (1.3 * 0.4)


def column(shapes="quad8"):
    return block([0, 1], np.linspace(-4, 0, 9), shapes, surfaces={"upper": (0, 1, -2, 0), "lower": (0, 1, -4, -2)})


@pytest.mark.parametrize("shapes", ["quad", "triangle", "quad8", "quad9"])
@pytest.mark.parametrize("start", [AT_REST, {}], ids=["k0", "gravity"])
def test_each_material_has_its_own_share_of_all_the_weight_above(shapes, start):
    keys = {"materials": {"crust": FILL | {"gamma": 15, "ru": 0.1}}, "regions": {"upper": "crust", "*": "soil"}}
    result = fem.run(model(column(shapes), FILL, start, **keys))
    (stage,), depth = result.stages, -centres(result.stages[0])[:, 1]
    total, ru = np.interp(depth, [0, 2, 4], [0, 30, 70]), np.where(depth < 2, 0.1, 0.3)
    data = stage.fields.cell_data
    assert data["pore_pressure"] == approx(ru * total, rel=1e-4)
    assert data["effective_stress"][:, 1] == approx((ru - 1) * total, rel=1e-4)
    assert data["effective_stress"][:, 0] == approx((ru - 1) * total * 3 / 7, rel=1e-4)
    assert stage.reactions["base"].fy == approx(70, rel=1e-5)
    assert not result.warnings and not stage.failed_checks


def test_it_follows_filling_and_digging_but_not_loads():
    stages = AT_REST, {"activate": ["upper"]}, load("top", pressure=50), load("top") | {"deactivate": ["upper"]}
    found = solve(column(), FILL, *stages, probes={"p": (0.5, -3), "top": (0.5, -2)})
    assert [stage.probes["p"].pore_pressure for stage in found] == approx([6, 18, 18, 6], rel=1e-5)
    assert found[1].probes["top"].uy == approx(-0.7 * 40 * 2 / CONFINED, rel=1e-4)


@pytest.mark.parametrize(
    ("water", "expected"),
    [
        ({"level": -2}, [0.3 * 20, 0.3 * 62, 0.3 * 84]),
        ({"phreatic": [(0, -1), (1, -1)]}, [0.3 * 20, 2 * 9.81, 3 * 9.81]),
        (levels(bottom=-2), [0.3 * 20, 0.3 * 62, 0.3 * 84]),
        ({"level": 5}, [6 * 9.81, 8 * 9.81, 9 * 9.81]),
    ],
)
def test_the_greater_of_it_and_the_waters_own_pressure_counts(water, expected):
    probes = {str(depth): (0.5, -depth) for depth in (1, 3, 4)}
    (stage,) = solve(column(), FILL | {"gamma_sat": 22}, AT_REST, water=water, probes=probes)
    assert [probe.pore_pressure for probe in stage.probes.values()] == approx(expected, rel=1e-5)


def test_it_does_not_jump_between_large_cells_of_one_soil():
    mesh = block([0, 30, 60], [0, 20, 40], "triangle6", mapping=lambda x, y: (x, y * (1 - x / 100)))
    fields = solve(mesh, FILL)[0].fields
    assert len(with_nodal_values(fields).points) == len(fields.points)


def test_a_cut_face_is_free_of_total_stress():
    (stage,) = solve(column(), FILL, fixities={"bottom": "y", "left": "x"}, probes={"p": (1, -2.2)}, **EXACT)
    assert stage.reactions["left"].fx == approx(0, abs=1e-3)
    assert (stage.probes["p"].sxx, stage.probes["p"].pore_pressure) == approx((0, 13.2), abs=0.1)


def test_a_wall_takes_it_on_each_face():
    stage = solve(pit_mesh(), FILL, AT_REST, {"deactivate": ["lift 1", "lift 2"]}, **WALL, **EXACT)[-1]
    contact = stage.joints["contact"]
    surface = np.where(contact.side > 0, 0, -2)  # the wall is drawn downward, so its left is the retained side
    assert contact.water == approx(6 * (surface - contact.y), abs=1e-4)
    assert sum(reaction.fx for reaction in stage.reactions.values()) == approx(0, abs=1e-3)


@pytest.mark.parametrize("wet", ["upper", "*"])
def test_it_takes_friction_from_a_slip_plane_whichever_side_has_it(wet):
    mesh = block(
        [0, 4, 8], [-1, -0.5, 0], curves={"plane": ((0, -0.5), (8, -0.5))}, surfaces={"upper": (0, 8, -0.5, 0)}
    )
    keys = {
        "materials": {"dry": FILL | {"ru": 0}},
        "regions": {"upper": "dry", "*": "dry", wet: "soil"},
        "joints": {"slip": {"on": "plane", "phi": 20}},
        "fixities": {"bottom": "xy"},
    }
    stage = solve(mesh, FILL, {}, move("top", ux=0.05), **keys)[-1]
    assert stage.reactions["top"].fx == approx(0.7 * 80 * np.tan(np.radians(20)), rel=1e-3)
    assert stage.joints["slip"].water == approx(3, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"), [({"drainage": "undrained"}, "is added to that of ru"), ({"gamma_sat": 21}, "not gamma_sat")]
)
def test_what_it_does_not_do_is_said(keys, words):
    assert any(words in warning for warning in fem.run(model(column(), FILL | keys)).warnings)


def test_sand_near_a_ratio_of_one_fails_its_check():
    sand = FILL | {"model": "mohr-coulomb", "phi": 30, "ru": 0.96}
    (stage,) = fem.run(model(column(), sand, AT_REST)).stages
    assert [(check.check, check.value) for check in stage.failed_checks] == [("piping", approx(1 / 0.96, rel=1e-4))]


def test_it_is_refused_in_a_site_and_from_one_upward():
    with pytest.raises(fem.InputError, match=r"layers\.0\.ru.*only a material"):
        site({"layers.0.ru": 0.2})
    with pytest.raises(fem.InputError, match="less than 1"):
        model(column(), FILL | {"ru": 30})

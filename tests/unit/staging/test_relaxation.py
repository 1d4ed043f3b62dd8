"""Excavating in two parts, as a tunnel's ground relaxes before its lining goes in."""

import pytest
from pytest import approx
from support.models import AT_REST, ELASTIC, EXACT, WALL, displacements, load, model, pit_mesh, solve

import fem

SOIL = ELASTIC | {"gamma": 20}
DIG = {"deactivate": ["lift 1", "lift 2"]}


@pytest.mark.parametrize(
    "structures", [{}, {"beams": WALL["beams"]}, WALL | {"joints": {"j": {"on": "wall", "opens": False}}}]
)
def test_elastic_ground_moves_by_that_share_and_the_next_stage_adds_the_rest(structures):
    def run(*stages):
        return [displacements(stage) for stage in solve(pit_mesh(), SOIL, AT_REST, *stages, **structures, **EXACT)[1:]]

    (whole,), (part, rest) = run(DIG), run(DIG | {"relaxation": 0.3}, {})
    assert part == approx(0.3 * whole, abs=1e-7) and rest == approx(whole, abs=1e-7)


def test_a_load_elsewhere_acts_in_full():
    stages = DIG | {"relaxation": 0.3}, DIG | {"relaxation": 0.3} | load("right", fy=-20)
    plain, loaded = (solve(pit_mesh(), SOIL, AT_REST, stage, **EXACT)[-1] for stage in stages)
    assert loaded.reactions["base"].fy - plain.reactions["base"].fy == approx(20 * 12)


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([DIG | {"relaxation": 0.5}], "an earlier stage"),
        ([{}, DIG, DIG | {"relaxation": 0.5}], "this one deactivates"),
        ([{}, DIG | {"relaxation": 0.5, "activate": ["strut"]}], "preload of 'strut'"),
    ],
)
def test_it_is_refused_where_it_would_mean_nothing(stages, words):
    strut = {"at": (0, 0), "direction": (-1, 0), "stiffness": 1e4, "preload": 10}
    with pytest.raises(fem.InputError, match=words):
        fem.run(model(pit_mesh(), SOIL, *stages, supports={"strut": strut}, **WALL))

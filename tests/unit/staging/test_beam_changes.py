"""Pins in beams, a new stiffness in a later stage, and a stage that drains."""

import pytest
from pytest import approx
from support.meshes import block
from support.models import ELASTIC, load, solve, span, stages_of

import fem

CLAMPED = {"a": "xyr", "b": "xyr"}


@pytest.mark.parametrize("shapes", ["quad", "quad8"])
def test_a_pin_makes_a_clamped_beam_a_propped_cantilever(shapes):
    (stage,) = stages_of(span(8, shapes, load("beam", fy=-10), held=CLAMPED, pinned=["b"]))
    beam = stage.beams["beam"]
    assert beam.moment[[0, -1]] == approx([-10 * 8**2 / 8, 0], abs=1e-4)
    assert beam.shear[[0, -1]] == approx([5 / 8 * 80, -3 / 8 * 80])
    assert stage.reactions["b"].fy == approx(3 / 8 * 80)
    assert stage.probes["middle"].uy == approx(-10 * 8**4 / (192 * 2e4), rel=1e-6)


def test_a_pin_off_its_beam_is_refused():
    with pytest.raises(fem.InputError, match=r"beams\.beam\.pinned\.0: is not on"):
        fem.run(span(8, "quad", held=CLAMPED, pinned=[[0, 0]]))


def test_a_lower_stiffness_relaxes_and_a_higher_one_takes_only_further_load():
    changes = [{"beams": {"beam": {"EI": EI}}} for EI in (1e4, 4e4)]
    stages = stages_of(span(4, "quad", load("b", fy=-3), *changes, load("b", fy=-6), held={"a": "xyr"}))
    unit = -3 * 4**3 / 3
    assert [stage.probes["b"].uy / unit for stage in stages] == approx([1 / 2e4, 1 / 1e4, 1 / 1e4, 1 / 1e4 + 1 / 4e4])


def test_a_drained_stage_lets_a_column_settle_fully():
    column = block([0, 1], [-4, -2, 0], curves={"ground": ((0, 0), (1, 0))})
    _, loaded, drained = solve(
        column, ELASTIC | {"drainage": "undrained"}, {}, load("ground", pressure=50), {"drained": True}
    )
    assert loaded.max_displacement < 0.05 * drained.max_displacement
    assert drained.max_displacement == approx(50 * 4 / (1e4 * 0.7 / (1.3 * 0.4)))

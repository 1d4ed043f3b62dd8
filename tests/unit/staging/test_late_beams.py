"""A beam that is installed in ground that has moved already."""

import numpy as np
import pytest
from pytest import approx
from support.models import AT_REST, ELASTIC, EXACT, WALL, model, pit_mesh

import fem

FIRST, SECOND = {"deactivate": ["lift 1"]}, {"activate": ["wall"], "deactivate": ["lift 2"]}
THIRD, RESET = {"deactivate": ["lift 3"]}, {"reset_displacements": True}
OWN = "Greatest deflection across wall since installed"


def pit(*stages):
    return model(pit_mesh("quad"), ELASTIC | {"gamma": 20}, AT_REST, *stages, **WALL, **EXACT)


def lines(result):
    notes = result.headline_notes()
    return {each.label.partition(" (")[0]: (each.value, notes.get(each.label, "")) for each in result.headline()}


def test_its_own_movement_is_what_a_reset_would_leave_also_after_resuming(tmp_path):
    fem.run(pit(FIRST, SECOND), tmp_path, plots=False)
    fem.run(pit(FIRST, SECOND, THIRD), tmp_path, plots=False, resume=True)
    late, reset = fem.load_result(tmp_path), fem.run(pit(FIRST, SECOND | RESET, THIRD))
    ours, theirs = (result.stages[-1].beams["wall"] for result in (late, reset))
    assert (ours.ux_since_installed, ours.uy_since_installed) == (approx(theirs.ux), approx(theirs.uy))
    assert np.abs(ours.uy - theirs.uy).max() > 1e-4
    assert lines(late)[OWN][0] == approx(lines(reset)["Greatest deflection across wall"][0])
    assert "before it was installed" in lines(late)["Greatest deflection"][1]
    assert late.plot("beam wall").axes[0].lines[-1].get_ydata() == approx(1000 * theirs.ux)


@pytest.mark.parametrize("stages", [[SECOND | FIRST], [FIRST, SECOND, THIRD | RESET]])
def test_the_headline_gives_it_only_where_it_differs_and_always_the_axial_force(stages):
    result = fem.run(pit(*stages))
    found = lines(result)
    assert OWN not in found and "installed" not in found["Greatest deflection"][1]
    axial = np.concatenate([stage.beams["wall"].axial for stage in result.stages if stage.beams])
    assert found["Greatest axial force in wall"][0] == axial[np.abs(axial).argmax()]

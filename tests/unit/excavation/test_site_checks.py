"""A site's failed checks, by hand checks and by one method against the other."""

from dataclasses import replace

import pytest
from pytest import approx
from support.models import ELASTIC, site, stages_of

import fem
from fem.excavation.checks import checked
from fem.model.site_parts.state import site_states
from fem.records.result import FailedCheck

BOTH = pytest.mark.parametrize("method", ["fe", "springs"])
SOIL = ELASTIC | {"gamma": 20, "E": 1e5}
SPRINGS = {"c": 60, "k": 2e4, "Ka": 0.3, "Kp": 5, "phi": 30}


def pit(method, permeabilities, stage, settings=None):
    """Ground that stands whatever the water does, with its table at the surface. The wall is 10 m long."""
    layers = [SOIL | SPRINGS | {"top": top, "permeability": k} for top, k in permeabilities.items()]
    keys = {"method": method, "layers": layers, "ground.water_table": 0, "supports": [], "stages": [stage]}
    return site(keys | (settings or {}))


def last(problem):
    return fem.run(problem).reached[-1]


@BOTH
@pytest.mark.parametrize("front", [5, 4, 2])
def test_uplift_leaves_free_water_out_of_both_sides(method, front):
    stage = last(pit(method, {0: 1e-9, 8: 1e-4}, {"dig": 5, "water_front": front}))
    safety = 3 * 20 / (9.81 * (8 - (5 - front)))
    assert stage.seepage.uplift == approx(safety, rel=1e-3) and stage.seepage.piping is None
    assert [check[:2] for check in stage.failed_checks] == [("uplift", "formation")] * (safety < 1)
    assert (stage.seepage.inflow is None) == (method == "springs")


@BOTH
@pytest.mark.parametrize("top", [7, 12])
def test_a_thin_seam_above_or_below_the_toe_takes_the_whole_head(method, top):
    stage = last(pit(method, {0: 1e-4, top: 1e-12, top + 0.03: 1e-4}, {"dig": 3}))
    assert stage.seepage.uplift == approx(20 * (top - 2.97) / (9.81 * (top + 0.03)), rel=2e-3)


def test_springs_give_terzaghis_piping_for_a_sheet_pile_in_deep_sand():
    """Conformal mapping leaves 0.354 of the head under the prism."""
    wide = {"pit.width": 2000, "ground.depth": 100, "ground.water_table": -4}
    stage = last(pit("springs", {0: 1e-4}, {"water_front": 0}, wide))
    assert stage.seepage.piping == approx(10.19 * 10 / (9.81 * 0.354 * 4), rel=0.03)


@pytest.mark.parametrize("width", [3, 40])
@pytest.mark.parametrize(
    "permeabilities",
    [{0: 1e-4}, {0: 1e-5, 11: 1e-3}, {0: 1e-4, 10: 1e-9}, {0: 1e-4, 9: 1e-9, 12: 1e-4}, {0: 1e-6, 8: 1e-5}],
    ids=["sand", "gravel below", "toe on clay", "toe in clay", "silt over sand"],
)
def test_springs_err_on_the_safe_side_of_finite_elements(permeabilities, width):
    fe, springs = (last(pit(m, permeabilities, {"dig": 4}, {"pit.width": width})).seepage for m in ("fe", "springs"))
    assert 0.7 * fe.uplift < springs.uplift < 1.02 * fe.uplift
    assert (fe.piping is None) == (springs.piping is None)
    assert fe.piping is None or 0.3 * fe.piping < springs.piping < 1.02 * fe.piping


def test_splitting_a_layer_leaves_the_estimate_alone():
    whole, split = (last(pit("springs", ks, {"dig": 4})) for ks in ({0: 1e-5}, dict.fromkeys((0, 7, 11), 1e-5)))
    assert split.seepage[1:] == approx(whole.seepage[1:])


def test_springs_take_clay_with_no_permeability_as_tight_and_say_so():
    (check,) = last(pit("springs", {0: None, 8: None}, {"dig": 5}, {"layers.1.c": 0})).failed_checks
    assert check.value == approx(60 / (8 * 9.81), rel=1e-3) and "1e-09 m/s assumed for 'layer 1'" in check.message


@pytest.mark.parametrize("settings", [{"wall.length": 14}, {"ground.water_table": 6}])
def test_springs_give_no_safety_where_no_water_rises(settings):
    assert last(pit("springs", {0: 1e-4}, {"dig": 4}, settings)).seepage is None


@BOTH
@pytest.mark.parametrize(("permeability", "kind"), [(1e-4, "piping"), (1e-9, "uplift")])
def test_sand_boils_and_clay_lifts(method, permeability, kind):
    stage = last(pit(method, {0: permeability}, {"dig": 8.5}, {"pit.width": 40}))
    assert [check[:2] for check in stage.failed_checks] == [(kind, "formation")]


@BOTH
def test_members_fail_once_under_their_own_names(method):
    settings = {"method": method, "supports.0.capacity": 5, "wall.plastic_moment": 5, "layers.0.model": "elastic"}
    stage = last(site(settings | {"wall.EI": 1e6, "layers.0.c": 15}))
    assert [check[:2] for check in stage.failed_checks] == [("capacity", "S"), ("hinge", "wall")]


def test_checks_of_other_kinds_are_kept():
    given = site({"method": "springs"})
    stage = stages_of(given)[-1]
    others = tuple(FailedCheck(kind, "slab", "It fails", None, stage.name) for kind in ("effective-stress", "crushing"))
    assert checked(given, list(site_states(given))[-1], replace(stage, failed_checks=others)).failed_checks == others


def test_a_hinge_is_named_by_the_wall_that_has_it():
    quake = {"stages": [{"dig": 2}, {"install": ["S"], "dig": 5}, {"kh": -0.15}]}
    moments = [abs(wall.moment).max() for wall in stages_of(site(quake))[-1].walls.values()]
    stage = stages_of(site(quake | {"wall.plastic_moment": 0.95 * max(moments)}))[-1]
    assert [check[:2] for check in stage.failed_checks] == [("hinge", "opposite wall")]


def test_a_hinge_that_has_unloaded_is_still_listed():
    stages = [{"dig": 2}, {"install": ["S"], "dig": 5, "surcharge": 40}, {"surcharge": 0}]
    given = site({"method": "springs", "stages": stages})
    limit = 0.95 * stages_of(given)[1].max_moment
    stage = stages_of(given.changed({"wall.plastic_moment": limit}))[-1]
    assert stage.max_moment < 0.95 * limit
    assert [check[:2] for check in stage.failed_checks] == [("hinge", "wall")]

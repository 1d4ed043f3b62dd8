"""Warnings appear once and only where they apply, and a refusal never leads to a key with another meaning."""

import pytest
from support.meshes import block
from support.models import AT_REST, ELASTIC, SAND, load, model, site

import fem
from fem.model.warnings import model_warnings, site_warnings

CLAY = {"E": 1.5e4, "nu": 0.49, "gamma": 17, "c": 40}
STRIP = {"pressure": 10, "width": 2}


def about(word, warnings):
    return [warning for warning in warnings if word in warning]


def square():
    return block([0, 1, 2], [-2, -1, 0], "quad", surfaces={"fill": (0, 2, -1, 0), "ground": (0, 2, -2, -1)})


@pytest.mark.parametrize(
    ("table", "stages", "fix"),
    [
        (1, [{"dig": 5, "water_front": 2}, {}, {}], "stages.1.water_front = 2"),
        (1, [{"dig": 3, "water_front": 2}, {"dig": 4}, {"water_front": 2}, {}], "likewise in 'stage 4'"),
        (1, [{"dig": 3, "water_front": 6}, {"dig": 5}], "stages.1.water_front = 6"),
        (-2, [{}, {"dig": 3}], "stages.1.water_front = -2"),
        (1, [{"dig": 5, "water_front": 2}, {"water_front": 5}, {}], None),
        (1, [{"dig": 3, "water_front": 3}, {"dig": 5}], None),
        (1, [{"dig": 3, "water_front": 4}, {"dig": 5}], None),
        (2, [{"dig": 1}, {"dig": 5}], None),
    ],
)
def test_a_water_level_that_lapses(table, stages, fix):
    found = about("water_front", site_warnings(site({"ground.water_table": table, "stages": stages})))
    assert [fix in warning for warning in found] == ([True] if fix else [])


@pytest.mark.parametrize(
    ("settings", "word", "count"),
    [
        ({"ground.water_table": -1}, "stand up to that level", 1),
        ({"ground.water_table": 0}, "stand up to that level", 0),
        ({"ground.water_table": 4, "stages": [{"dig": 2, "water_front": 1}] * 3}, "above the water table", 1),
        ({"wall.type": "column", "title": "Soldier piles, north side"}, "continuous", 1),
        ({"wall.type": "column", "title": "Secant piles, Berlin"}, "continuous", 0),
        ({"layers": [CLAY | {"top": top, "nu": 0.3} for top in (0, 3)]}, "layers.1.nu", 1),
        ({"layers": [CLAY | {"top": 0, "nu": 0.44}]}, ".nu", 0),
        ({"layers": [CLAY | {"top": 0, "nu": 0.3, "drainage": "undrained"}]}, ".nu", 0),
        ({"layers": [CLAY | {"top": 0, "nu": 0.3}], "method": "springs"}, ".nu", 0),
        ({"layers": [SAND | {"top": 0}, CLAY | {"top": 11}], "method": "springs"}, "K0", 0),
    ],
)
def test_warnings_about_a_site(settings, word, count):
    assert len(about(word, site_warnings(site(settings)))) == count


@pytest.mark.parametrize("method", ["fe", "springs", "springs-one-sided"])
def test_a_sites_clay_without_K0(method):
    given = site({"method": method, "layers": [CLAY | {"top": top} for top in (0, 3)], "stages": [{}]})
    (warning,) = about("K0", fem.run(given).warnings)
    assert "'layer 1', 'layer 2'" in warning and "0.75 to 0.82" in warning
    assert not about("K0", fem.run(given.changed({"layers.0.K0": 1, "layers.1.K0": 0.8})).warnings)


def test_a_material_needs_K0_only_if_it_starts_from_it():
    assert about("K0", fem.run(model(square(), CLAY, AT_REST)).warnings)
    assert not fem.run(model(square(), CLAY)).warnings
    keys = {"materials": {"fill": CLAY}, "regions": {"fill": "fill", "*": "soil"}}
    assert not fem.run(model(square(), SAND, AT_REST, {"activate": ["fill"]}, **keys)).warnings


def test_a_low_nu_is_no_matter_for_a_factor_of_safety_alone():
    clay, safety = CLAY | {"nu": 0.3}, {"safety": True}
    assert about("materials.soil.nu", model_warnings(model(square(), clay)))
    assert about("materials.soil.nu", model_warnings(model(square(), clay, safety, probes={"p": (1, 0)})))
    assert not list(model_warnings(model(square(), clay, safety)))
    assert not list(model_warnings(model(square(), ELASTIC, materials={"unused": clay})))


def test_a_large_movement_is_told_once():
    soft = model(square(), ELASTIC, *(load("top", pressure=p) for p in (1000, 2000)))
    assert len(about("small-displacement", fem.run(soft).warnings)) == 1
    result = fem.run(site({"method": "springs", "wall.EI": 500, "layers.0.c": 0, "stages": [{"dig": 3}, {"dig": 3.1}]}))
    assert min(stage.max_deflection for stage in result.stages) > 0.5
    assert len(about("all but failed", result.warnings)) == 1


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"stages.0.water_table": 2}, "give water = { back"),
        ({"stages.0.strips": [STRIP | {"level": 1}]}, "buried footing"),
        ({"ground.water_front": 2}, "belongs in each stage"),
        ({"layers.0.thickness": 2}, "depth of its top"),
        ({"layers.0.density": 1800}, "kN/m³"),
        ({"wall.type": "Soldier pile"}, "give wall.piles"),
        ({"wall.type": "king_post"}, "give wall.piles"),
        ({"wall.height": 9}, "head and toe"),
        ({"pit.depth": 5}, "choose from"),
        ({"ground.gamma_sat": 20}, "choose from"),
        ({"layers.0.gamma_sub": 10}, "choose from"),
        ({"layers.0.adhesion": 5}, "choose from"),
        ({"supports.0.length": 5}, "only used with EA"),
    ],
)
def test_no_key_of_another_meaning_is_suggested(settings, says):
    with pytest.raises(fem.InputError, match=says) as refusal:
        site(settings)
    assert "did you mean" not in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("pit.widht", "width"),
        ("wall.lenght", "length"),
        ("ground.watertable", "water_table"),
        ("ground.water-tabel", "water_table"),
        ("layers.0.Ko", "K0"),
        ("layers.0.permiability", "permeability"),
        ("stages.0.strip", "strips"),
    ],
)
def test_a_slip_of_the_hand_is_corrected(typed, meant):
    with pytest.raises(fem.InputError, match=f"did you mean '{meant}'"):
        site({typed: 1})

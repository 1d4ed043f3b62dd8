"""Elevations typed as depths or heights, wrong units, and keys of a section that cannot do what was meant."""

import pytest

import fem
from fem.model.warnings import site_warnings


def el(elevation):
    return {"elevation": elevation}


SAND = {"gamma": 20, "phi": 32, "E": 3e4, "nu": 0.3}
KEYS = {
    "method": "springs",
    "pit": {"width": 20},
    "ground": {"elevation": 10, "depth": el(-10), "water_table": el(7)},
    "layers": [SAND | {"top": 0}, SAND | {"name": "gravel", "top": el(-4), "head": el(8)}],
    "wall": {"top": el(12), "length": el(-2), "EI": 5e5},
    "supports": [{"name": "S1", "depth": el(9), "EA": 2e6, "length": 10, "spacing": 4}],
    "slab": {"thickness": 1},
    "stages": [{"dig": el(8)}, {"install": ["S1"], "dig": el(6)}, {"install": ["slab"]}, {}],
}
SITE = fem.Site.from_keys(KEYS)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"ground.water_table": 7}, "ground.water_table = 7 is a depth, and so at elevation 3"),
        ({"layers.1.head": 8}, "layers.1.head = 8 is a depth"),
        ({"stages.3.water.wells.gravel": 4}, "stages.3.water.wells.gravel = 4 is a depth"),
        ({"stages.3.loads": [{"depth": 11, "force": 5}]}, "stages.3.loads.0.depth = 11 is a depth"),
        ({"stages.3.wall.factor": 70}, "percentage"),
        ({"stages.3.wall.EI": 5e11}, "stages.3.wall.EI is 5e+11"),
        ({"wall.sections": [{"top": el(6), "EI": 5e11}]}, "wall.sections.0.EI is 5e+11"),
        ({"slab.E": 30}, "slab.E is 30 kPa"),
        ({"supports.0.EA": 2000}, "supports.0.EA is 2000 kN"),
        ({"stages.3.water.front": el(4)}, "nothing is drawn down"),
        ({"stages.3.water.wells.gravel": el(9)}, "feed it"),
        ({"stages.0.berm": [[0, 1.5], [4, 0]], "stages.1.berm": []}, "'S1' is installed at 1 m, before"),
    ],
)
def test_a_likely_slip_is_warned_of(settings, words):
    (warning,) = site_warnings(SITE.changed(settings))
    assert words in warning


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"ground.depth": 20},
        {"wall.length": 12},
        {"stages.3.surface": [[0, 2]]},
        {"stages.3.water": {"front": el(4), "relief": True}},
    ],
)
def test_what_is_meant_is_not_warned_of(settings):
    assert not list(site_warnings(SITE.changed(settings)))


def test_among_depths_only_a_level_out_of_reach_is_suspect():
    keys = {"layers": [SAND | {"top": 0}], "wall": {"top": -1, "length": 8, "EI": 5e5}, "stages": [{"dig": 2}]}
    ground = {"elevation": 3, "depth": 20, "water_table": 1}
    site = fem.Site.from_keys({"pit": {"width": 20}, "method": "springs", "ground": ground} | keys)
    assert not list(site_warnings(site))
    assert "write { elevation = 47 }" in next(
        site_warnings(site.changed({"ground": ground | {"elevation": 50, "water_table": 47}}))
    )
    low = site.changed({"ground.elevation": -0.5, "stages.0.surface": [[0, 0.5]]})
    assert "For an elevation of 0.5, write 1" in next(site_warnings(low))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"wall.length": -2}, "write { elevation = -2 }"),
        ({"wall.top": 11}, "write { elevation = 11 }"),
        ({"stages.3.surface": [[0, 11]]}, "For an elevation of 11, write 1"),
    ],
)
def test_a_refusal_names_the_mistyped_level(settings, words):
    with pytest.raises(fem.InputError, match=words):
        SITE.changed(settings)


def test_a_sweep_takes_a_column_of_elevations():
    column = "stages.1.dig.elevation"
    table = fem.sweep(SITE, {column: [None, 5.5]}, workers=0).table
    assert (table[column], table["stages.1.dig"]) == ([6, 5.5], [4, 4.5])

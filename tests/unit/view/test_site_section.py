"""What the drawings of a site show. They need no run."""

import functools
import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.quiver import Quiver
from pytest import approx
from support import random_sections

import fem
from fem.model.site_parts.state import every_state
from fem.view.fields.picture import SOILS
from fem.view.inputs import input_tables
from fem.view.sections.conditions import FREE_WATER

SOIL = {"gamma": 18, "phi": 32, "E": 3e4, "nu": 0.3}
KEYS = {
    "format": 1,
    "analysis": "excavation",
    "method": "springs",
    "pit": {"width": 24},
    "ground": {
        "elevation": 100,
        "depth": 14,
        "water_table": 3,
        "surface": [[0, 0], [4, 2]],
        "strips": [{"pressure": 80, "setback": 6, "width": 4, "depth": {"elevation": 100.5}}],
    },
    "layers": [SOIL | {"name": "clay", "top": 0}, SOIL | {"name": "sand", "top": 9, "head": 2}],
    "fills": [SOIL | {"name": "hardcore"}],
    "wall": {"top": -2, "length": 11, "EI": 2e5, "sections": [{"top": 8, "EI": 1e5}]},
    "supports": [
        {"name": "A1", "type": "anchor", "depth": 1, "angle": 30, "free_length": 8, "bond_length": 4}
        | {"EA": 2e5, "spacing": 2, "preload_each": 100},
        {"name": "deck", "depth": -1, "rigid": True},
    ],
    "slab": {"thickness": 0.8},
    "stages": [
        {"dig": 2},
        {"install": ["A1"], "dig": 6, "berm": [[0, 3], [1, 3], [5, 0]], "water": {"wells": {"sand": 7}}},
        {"berm": [], "surface": [[0, 2]], "fill": "hardcore", "water_front": 4},
        {"install": ["slab", "deck"], "remove": ["A1"], "kh": 0.1, "loads": [{"depth": -2, "force": -15}]},
    ],
}


@functools.cache
def panels():
    return fem.StagedResult(model=fem.Site.from_keys(KEYS)).plot("stages").axes


def shapes(axes, label=None, colour=None):
    found = [each for each in axes.collections if not isinstance(each, Quiver)]
    if colour:
        found = [e for e in found if isinstance(e, PolyCollection) and colour in map(to_hex, e.get_facecolor())]
    return [path.vertices for each in found if label in (None, each.get_label()) for path in each.get_paths()]


def area(polygons):
    return sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in (each.T for each in polygons))


def texts(axes):
    return {text.get_text() for text in axes.texts}


def test_each_stage_shows_the_ground_that_it_digs_and_places():
    berm, wedge = 3 * (1 + 5) / 2, 4 * 2 / 2
    assert [area(shapes(axes, "Dug in the stage")) for axes in panels()] == approx([24, 48 - berm, berm, 0])
    assert [area(shapes(axes, "Placed in the stage")) for axes in panels()] == approx([0, 0, wedge, 0])
    assert [area(shapes(axes, colour=SOILS[2])) for axes in panels()] == approx([0, 0, wedge, wedge])
    assert [area(shapes(axes, colour=FREE_WATER)) for axes in panels()] == approx([0, 0, 24, 0])
    assert len({(axes.get_xlim(), axes.get_ylim(), axes.get_aspect()) for axes in panels()}) == 1


def test_structures_are_to_scale_and_only_in_their_own_stages():
    (grout,) = shapes(panels()[1], "Grout")
    assert grout == approx(np.array([[8 * 0.75**0.5, 5], [12 * 0.75**0.5, 7]]))
    assert [len(shapes(axes, "Grout")) for axes in panels()] == [0, 1, 1, 0]
    (slab,) = shapes(panels()[3], colour=to_hex("0.7"))
    assert (*slab.min(axis=0), *slab.max(axis=0)) == approx((-12, 5.2, 0, 6))
    assert {"A1\npreload 100 kN", "berm, 3 m (el. 97)", "wells in sand:\n7 m (el. 93)"} <= texts(panels()[1])
    assert {"A1, removed", "deck, rigid", "slab, 0.8 m thick, sealed", "kh = 0.1"} <= texts(panels()[3])
    assert all({"80 kPa at -0.5 m (el. 100.5)", "head in sand:\n2 m (el. 98)"} <= texts(axes) for axes in panels())


def test_arrows_point_as_their_loads_act():
    arrows = [each for each in panels()[3].collections if isinstance(each, Quiver)]
    (force,) = (each for each in arrows if each.Y[0] == -2)
    (inertia,) = (each for each in arrows if each.Y[0] > 11)
    assert force.U[0] > 0 > inertia.U[0]


def test_the_scale_of_elevations_counts_up_from_the_datum():
    FigureCanvasAgg(panels()[1].figure).draw()
    (scale,) = panels()[1].child_axes
    for depth in (-2, 11):
        assert scale.transData.transform((0, 100 - depth))[1] == approx(panels()[1].transData.transform((0, depth))[1])


def test_the_section_says_in_which_stages_each_thing_is():
    (axes,) = fem.StagedResult(model=fem.Site.from_keys(KEYS)).plot("section").axes
    expected = {"A1, 1 m (el. 99), stages 2\u20133", "6 m (el. 94), stage 2", "kh = 0.1, stage 4", "hardcore", "sand"}
    assert expected <= texts(axes)


def test_thirty_stages_are_all_drawn_and_no_label_covers_another():
    supports = [{"name": f"S{n}", "depth": 1 + 2 * n, "stiffness": 1e5} for n in range(15)]
    stages = [stage for each in supports for stage in ({"dig": each["depth"] + 1}, {"install": [each["name"]]})]
    deep = {"ground": {"depth": 70}, "layers": KEYS["layers"][:1], "wall": {"length": 45, "EI": 3e6}, "slab": None}
    result = fem.StagedResult(model=fem.Site.from_keys(KEYS | deep | {"supports": supports, "stages": stages}))
    assert [name for name in result.charts() if name.startswith("stages")][-2:] == ["stages from 19", "stages from 25"]
    figure = result.plot("stages from 25")
    renderer, last = FigureCanvasAgg(figure).get_renderer(), figure.axes[-1]
    assert last.get_title(loc="left").startswith("30 ") and {each["name"] for each in supports} <= texts(last)
    boxes = [text.get_window_extent(renderer) for text in last.texts]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    width, height = figure.get_size_inches()
    assert height / width < 250 / 180  # the text of an A4 page


@pytest.mark.parametrize("seed", range(6))
def test_the_soil_that_is_drawn_fills_the_ground_once(seed):
    site = random_sections.section(seed, "springs")
    last, (axes,) = every_state(site)[-1], fem.StagedResult(model=site).plot("section").axes
    (left, right), base = axes.get_xlim(), min(axes.get_ylim()[0], site.ground.depth)
    expected = 0
    for bank, reach in ((last.back, right), (last.front, min(-left, site.pit.width / 2))):
        x = np.linspace(0, reach, 5001)
        expected += np.trapezoid(base - bank.terrain.surface.along(x), x)
    solid = [each for each in axes.collections if each.get_alpha() == 1 and isinstance(each, PolyCollection)]
    assert area(path.vertices for each in solid for path in each.get_paths()) == approx(expected, rel=1e-5)


def test_inputs_give_elevations_points_and_derived_keys():
    tables = {table.name: table.rows for table in input_tables(fem.Site.from_keys(KEYS))}

    def cells(table, key):
        return [entry and entry.text for entry in tables[table][key]]

    assert cells("ground: strips", "depth") == ["-0.5 (el. 100.5)"]
    assert cells("ground: strips", "width") == ["4"]
    assert cells("wall: sections", "top") == ["8 (el. 92)"]
    assert cells("supports", "stiffness") == ["12500, derived", "rigid"]
    assert cells("supports", "preload") == ["50, derived", "0"]
    assert cells("stages", "berm") == [None, "[0, 3]\n[1, 3]\n[5, 0]", "none", None]
    assert cells("stages", "water.wells")[1] == "sand = 7 (el. 93)"
    assert cells("stages", "loads")[3] == "depth = -2 m (el. 102), force = -15 kN/m"

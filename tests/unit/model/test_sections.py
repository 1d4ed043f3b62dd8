"""A section's keys: elevations, outlines, what carries over, and what is refused."""

import copy
import pickle

import pytest

import fem
from fem.model.site_parts.outline import Outline, corners
from fem.model.site_parts.state import site_states
from fem.model.warnings import site_warnings

SAND = {"top": 0, "gamma": 18, "gamma_sat": 20, "phi": 32, "E": 3e4, "nu": 0.3}
KEYS = {
    "pit": {"width": 20},
    "ground": {"depth": 20, "water_table": 3},
    "layers": [SAND, SAND | {"name": "gravel", "top": 14}],
    "wall": {"length": 12, "EI": 1e5, "EA": 3e6},
    "supports": [{"name": "S1", "depth": 1, "stiffness": 5e4}],
    "stages": [{"dig": 2}, {"install": ["S1"], "dig": 5}, {}, {}],
}
DRAWN = {"name": "S1", "depth": 1, "EA": 2e6, "length": 10, "spacing": 4}


def site(settings):
    return fem.Site.from_keys(KEYS).changed(settings)


def test_an_elevation_is_saved_as_given_and_follows_its_datum(tmp_path):
    given = site({"ground.elevation": 12.5, "stages.1.dig": {"elevation": 7.6}})
    given.save(tmp_path / "site.toml")
    for same in (given, fem.load(tmp_path / "site.toml"), pickle.loads(pickle.dumps(given)), copy.deepcopy(given)):
        assert same.stages[1].dig == 4.9
        assert same.changed({"ground.elevation": 13.5}).stages[1].dig == 5.9


def test_parts_built_in_python_take_the_datum_of_their_site():
    parts = {
        "ground": fem.Ground(elevation=10, depth={"elevation": -10}),
        "stages": [fem.SiteStage(dig={"elevation": 7})],
    }
    built = fem.Site(**KEYS | parts)
    assert (built.ground.depth, built.stages[0].dig) == (20, 3)
    assert fem.Site(**dict(built) | {"ground": fem.Ground(elevation=11, depth=20)}).stages[0].dig == 4


def test_a_prop_as_drawn_becomes_values_per_metre_that_follow_a_change():
    drawn = site({"supports.0": DRAWN | {"preload_each": 400, "capacity_each": 2000}})
    for spacing in (4, 8):
        prop = drawn.changed({"supports.0.spacing": spacing}).supports[0]
        assert (prop.stiffness, prop.preload, prop.capacity) == (2e5 / spacing, 400 / spacing, 2000 / spacing)


def test_an_outline_keeps_only_its_bends():
    outline = Outline.of([(2, 0), (3, 1), (4, 2), (4, 3), (9, 3)], level=5)
    assert outline == Outline((0, 2, 4, 4), (5, 5, 3, 2))
    assert (outline.at(3), outline.at(4, beyond=False), outline.at(4), outline.at(99)) == (4, 3, 2, 2)
    assert corners([outline, Outline.of([(0, 0), (4, -4)], 2)], [4.5]) == pytest.approx([0, 2, 4, 2.5])


def test_what_a_stage_sets_carries_over():
    states = list(
        site_states(
            site(
                {
                    "ground.surcharge": 5,
                    "wall.sections": [{"top": 4, "EI": 2e5, "weight": 3}, {"top": 8, "EI": 4e5}],
                    "stages.0": {"dig": 2, "surcharge": 10, "water": {"back": 2.5, "front": 4}, "wall": {"factor": 2}},
                    "stages.2": {"water_front": 6, "wall": {"factor": 0.5, "top": 6}},
                }
            )
        )
    )
    assert [state.front.water for state in states] == [4, 4, 6, 4]
    assert (states[-1].back.water, states[-1].back.surcharge) == (2.5, 15)
    parts = [(part.top, part.section.EI, part.section.weight) for part in states[-1].wall]
    assert parts == [(0, 2e5, 0), (4, 4e5, 3), (6, 1e5, 3), (8, 2e5, 3)]


@pytest.mark.parametrize(
    ("settings", "key", "says"),
    [
        ({"wall.length": {"elevation": 3}}, "wall.length", "no datum"),
        ({"ground.elevation": 2, "wall.length": {"elevation": 3}}, "wall.length", "depth of -1 m"),
        ({"ground.elevation": 2, "layers.1.top": {"level": 3}}, "layers.1.top.level", "elevation"),
        ({"stages.1.water.front": {"elevation": 3}}, "stages.1.water.front", "no datum"),
        ({"stages.1.water.front": "dry"}, "stages.1.water.front", "formation"),
        ({"ground.surface": [[0, 0], [5, 2], [4, 3]]}, "ground.surface.2", "crosses itself"),
        ({"ground.surface": [[0, 0], [5, 0], [5, 2], [5, 1]]}, "ground.surface.3", "doubles back"),
        ({"ground.surface": [[3, 1]]}, "ground.surface", "start with a point"),
        ({"ground.surface": [[0, 1]]}, "wall.top", "set wall.top = -1"),
        ({"ground.surface": [[0, 0], [9, -25]]}, "ground.surface", "rigid base"),
        ({"ground.surface": [[0, 0], [50, 2]], "ground.extent": 30}, "ground.extent", "last bend"),
        ({"stages.1.berm": [[0, 2], [11, 0]]}, "stages.1.berm", "wider than the pit"),
        ({"stages.1.berm": [[0, 2], [3, 2]]}, "stages.1.berm", "ends 2 m above"),
        ({"stages.1.berm": [[0, 4], [8, 0]]}, "stages.1.berm", "higher than the ground"),
        ({"stages.1.fill": "gravel"}, "stages.1.fill", "raises the ground nowhere"),
        ({"stages.1.fill": "gravl"}, "stages.1.fill", "did you mean 'gravel'"),
        ({"ground.strips": [{"pressure": 9, "width": 2, "depth": -1}]}, "ground.strips.0.depth", "above the ground"),
        ({"layers.0.head": 1}, "layers.0.head", "uppermost water"),
        ({"stages.1.water.wells": {"layer 1": 8}}, "stages.1.water.wells", "open to the water"),
        ({"stages.1.water.relief": True}, "stages.1.water.relief", "slab"),
        ({"stages.1.water.front": 4, "stages.1.water_front": 4}, "stages.1.water_front", "either"),
        ({"wall.top": -1, "stages.1.water.back": -2}, "wall.top", "flows over"),
        ({"wall.top": 0.5}, "wall.top", "nothing retains it"),
        ({"wall.sections": [{"top": 13, "EI": 9}]}, "wall.sections.0.top", "below the wall's toe"),
        ({"wall.piles": {"spacing": 2, "width": 600}}, "wall.piles.width", "in metres"),
        ({"stages.1.loads": [{"depth": -1, "force": 5}]}, "stages.1.loads.0.depth", "above the wall's head"),
        ({"stages.1.loads": [{"depth": 1, "pressure": 5}]}, "stages.1.loads.0", "top, bottom, pressure"),
        ({"supports.0": DRAWN | {"stiffness": 9}}, "supports.0.stiffness", "keep one"),
        ({"supports.0": DRAWN | {"spacing": None}}, "supports.0.spacing", "one prop"),
        ({"supports.0": {"name": "S1", "depth": 1}}, "supports.0.stiffness", "is required"),
        ({"slab.thickness": 1, "stages.2": {"install": ["slab"], "dig": 6}}, "stages.2.dig", "under the slab"),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_key(settings, key, says):
    with pytest.raises(fem.InputError, match=says) as refusal:
        site(settings)
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"supports.0": DRAWN | {"preload": 400}}, "1600 kN in each prop"),
        ({"supports.0": DRAWN | {"length": 20}}, "give length = 10"),
        ({"stages.0.water.front": 3}, "floods it"),
        ({"stages.0.berm": [[0, 1], [4, 0]]}, "goes down with it"),
        ({"stages.0.loads": [{"depth": 0, "force": 5}], "stages.1.loads": [{"depth": 1, "force": 5}]}, "replace"),
        ({"slab.thickness": 1}, "No stage installs 'slab'"),
        ({"fills": [{"name": "rubble", "gamma": 18, "phi": 35}]}, "No stage places"),
        ({"wall.piles": {"spacing": 2, "width": 0.6}}, "Lagging keeps no water out"),
        ({"supports.0.depth": 4}, "before the pit has been dug"),
    ],
)
def test_what_is_unlikely_to_be_meant_is_warned_of(settings, says):
    assert not list(site_warnings(site({})))
    (warning,) = site_warnings(site(settings))
    assert says in warning


def test_springs_ask_for_no_stiffness_of_a_fill():
    filled = {"fills": [{"name": "rubble", "gamma": 18, "phi": 35, "k": 9e3}], "stages.2.fill": "rubble"}
    filled["stages.2.surface"] = [[0, 0], [9, 2]]
    assert site(filled | {"method": "springs"}).fills[0].E is None
    with pytest.raises(fem.InputError, match=r"fills\.0\.E"):
        site(filled)

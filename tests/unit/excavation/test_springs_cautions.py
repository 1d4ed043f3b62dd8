"""Where springs err on the unsafe side they say so, and elsewhere they keep quiet."""

import pytest
from support.models import example
from support.springs import springs

import fem

SAND = {"top": 0, "gamma": 18, "gamma_sat": 20, "phi": 30, "E": 3e4}
CLAY = {"top": 0, "gamma": 18, "c": 40, "E": 2e4, "K0": 0.8}
CANTILEVER = {"supports": [], "stages": [{"dig": 4}]}
FLOW = {"springs.water": "flow", "ground.water_table": 1}
PILES = CANTILEVER | {"wall.piles": {"spacing": 2, "width": 0.5}}
BANK = CANTILEVER | {"layers": [CLAY], "wall.length": 11, "ground.surface": [[0, 0], [2, 0], [14, 5]]}
AQUIFER = {"ground.water_table": 1, "layers": [SAND, SAND | {"top": 3, "head": 0}]}


def strip(pressure, setback=1):
    return [{"pressure": pressure, "setback": setback, "width": 3}]


@pytest.mark.parametrize(
    ("words", "warned", "cures"),
    [
        (
            "Plane wedges",
            CANTILEVER | {"stages.0.strips": strip(40)},
            [{"stages.0.strips": strip(30)}, {"stages.0.strips": strip(100, setback=30)}],
        ),
        ("takes the pit as wide", FLOW, [{"pit.width": 16}, {"ground.water_table": 6}]),
        ("(Broms)", PILES | {"layers": [CLAY]}, [{"wall.piles.passive_width": 0.8}, {"layers": [SAND]}]),
        ("adhesion out", BANK, [{"springs.maximum": "slipline"}, {"ground.surface": []}]),
        ("Clay (phi = 0) moves", BANK | {"springs.factors.design_force": 1.2}, [{"springs.factors.front": 1.2}]),
        (
            "both digs and adds load",
            {"stages.1.strips": strip(40)},
            [{"stages.0.strips": strip(40)}, {"stages.1.strips": strip(1)}, {"supports.0.type": "anchor"}],
        ),
        ("is not held behind", AQUIFER | {"stages.1.water": {"back": 3.1}}, [{"stages.1.water": {"back": 2.9}}]),
        ("is not held behind", AQUIFER | {"ground.surface": [[0, 0], [9, 0], [19, -4]]}, [{"ground.surface": []}]),
    ],
)
def test_a_warning_comes_with_its_cause_and_goes_with_it(words, warned, cures):
    found = [words in " ".join(fem.run(springs(warned | cure)).warnings) for cure in ({}, *cures)]
    assert found == [True] + [False] * len(cures)


def test_light_traffic_behind_a_cantilever_is_not_warned_of():
    assert not fem.run(example("cantilever").changed({"method": "springs"})).warnings

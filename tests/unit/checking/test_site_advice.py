"""The reasons that `check` gives for a difference between the methods."""

import pytest

import fem

SOIL = {"gamma": 20, "c": 10, "phi": 32, "E": 5e4, "nu": 0.3, "permeability": 1e-6}
KEYS = {
    "mesh": {"fineness": 0.25},
    "pit": {"width": 10},
    "ground": {"depth": 12, "water_table": 1},
    "layers": [SOIL | {"top": 0}, SOIL | {"top": 9, "head": 0}],
    "wall": {"length": 6, "EI": 1e5, "EA": 3e6},
}


@pytest.mark.parametrize(("front", "advised"), [(1, False), (2, True)])
def test_flow_round_the_toe_is_advised_only_where_the_levels_differ(front, advised):
    result = fem.check(fem.Site.from_keys(KEYS | {"stages": [{"dig": 2, "water": {"front": front}}]}))
    assert result.runs["fe"].stages[-1].seepage.inflow > 0
    assert ('springs.water = "flow"' in result.comparisons[0].why) == advised

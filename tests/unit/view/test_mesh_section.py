"""What the section of an `fe` model shows."""

import functools
import itertools

import numpy as np
from matplotlib.quiver import Quiver
from pytest import approx
from support.models import AT_REST, ELASTIC, WALL, load, model, pit_mesh

import fem


@functools.cache
def flooded_pit():
    stages = (
        AT_REST,
        {"deactivate": ["lift 1", "lift 2"], **load("behind", pressure=15)},
        load("head", fx=-8),
        load("behind"),
    )
    return fem.run(model(pit_mesh("quad"), {**ELASTIC, "gamma": 20}, *stages, water={"level": -0.5}, **WALL))


def arrows(axes):
    return [(each.X, each.Y, each.U, each.V) for each in axes.collections if isinstance(each, Quiver)]


def test_each_stage_has_its_own_loads_and_water():
    panels = flooded_pit().plot("stages").axes
    assert [len(arrows(axes)) for axes in panels] == [0, 1, 2, 1]
    ((x, y, u, v),) = arrows(panels[1])
    assert (x.min(), x.max() > 13, set(y), set(u), (v < 0).all()) == (0, True, {0}, {0}, True)
    ((x, y, u, v),) = arrows(panels[3])
    assert (x, y, np.sign(u), v) == (0, 0, -1, 0)
    assert "15 kPa" in [text.get_text() for text in panels[1].texts]
    for axes in panels:
        (water,) = (each for each in axes.collections if each.get_label() == "Water")
        x, y = np.concatenate(water.get_segments()).T
        assert (x.min(), x.max(), y) == (approx(-5), approx(15), approx(np.full(len(y), -0.5), abs=1e-6))
    assert len({(axes.get_xlim(), axes.get_ylim(), axes.get_aspect()) for axes in panels}) == 1


def test_the_section_has_the_fixities_and_all_that_the_stages_do():
    (axes,) = flooded_pit().plot("section").axes
    lines = {line.get_label(): line.get_xydata() for line in axes.lines}
    assert set(lines["Pinned"][:, 1]) == {-12}
    assert set(lines["Roller, held in x"][:, 0]) == {-5, 15}
    assert {"15 kPa", "fx = -8 kN/m", "dug in 2", "wall"} <= {text.get_text() for text in axes.texts}


def test_labels_at_one_place_are_moved_apart():
    probes = {"first probe": (-2.5, -0.5), "second probe": (-2.5, -0.5), "third probe": (-2.4, -0.6)}
    stages = AT_REST, {"deactivate": ["lift 1"]}, {"deactivate": ["lift 2"]}
    figure = fem.run(model(pit_mesh("quad"), {**ELASTIC, "gamma": 20}, *stages, probes=probes, **WALL)).plot("section")
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 6 and not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))

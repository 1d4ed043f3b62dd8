"""Permeability that differs along the bedding and across it."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import block
from support.models import model, site, solve, stages_of
from support.seepage import SOIL, levels

import fem
from fem.staging.water.flow_triangles import cotangents, delaunay

HELD = {"fixities": dict.fromkeys(("left", "right", "top", "bottom"), "xy")}


def bedded(horizontal, vertical, **keys):
    return {"horizontal": horizontal, "vertical": vertical, **keys}


@pytest.mark.parametrize("shapes", ["quad", "triangle", "quad8"])
def test_layers_act_in_parallel_along_them_and_in_series_across(shapes):
    mesh = block([0, 2, 5], [0, 1, 2, 4], shapes, surfaces={"lower": (0, 5, 0, 1)})
    materials = {"silt": SOIL | {"permeability": bedded(4e-6, 1e-7)}}
    keys = {"materials": materials, "regions": {"lower": "silt", "*": "soil"}, **HELD}
    stages = {"water": levels(left=9, right=7)}, {"water": levels(top=9, bottom=7)}
    along, across = solve(mesh, SOIL | {"permeability": bedded(1e-5, 2e-6)}, *stages, **keys)
    assert along.seepage.inflow == approx((4e-6 + 3e-5) * 2 / 5)
    assert across.seepage.inflow == approx(5 * 2 / (1 / 1e-7 + 3 / 2e-6))


def test_one_ground_described_in_different_ways_has_one_free_surface():
    def dam(permeability, mirror=1):
        mesh = block(np.linspace(0, 8, 7), np.linspace(0, 10, 8), "triangle", mapping=lambda x, y: (mirror * x, y))
        keys = {"water": levels(left=8, right=1), "fixities": {"bottom": "xy"}}
        return solve(mesh, SOIL | {"permeability": permeability}, **keys)[0].seepage.inflow

    assert dam(bedded(1e-5, 1e-5, dip=30)) == approx(dam(1e-5))
    falling = dam(bedded(1e-5, 1e-6, dip=30))
    assert [dam(bedded(1e-6, 1e-5, dip=-60)), dam(bedded(1e-5, 1e-6, dip=-30), -1)] == approx([falling] * 2, rel=1e-3)
    assert falling > 1.2 * dam(bedded(1e-5, 1e-6, dip=-30))  # beds that fall with the flow carry more


def test_flipped_triangles_cover_the_same_ground_and_keep_held_curves():
    mesh = block(np.arange(6.0), np.arange(5.0), "triangle")
    triangles, is_held = mesh.cells["triangle"], mesh.nodes[:, 1] == 2
    metric = np.tile([[5, 7], [7, 10.0]], (len(triangles), 1, 1))
    flipped = delaunay(mesh.nodes, triangles, metric, is_held)
    assert fem.Mesh(mesh.nodes, {"triangle": flipped}).areas() == approx(0.5)
    assert cotangents(mesh.nodes, flipped, metric).sum() < 0.5 * cotangents(mesh.nodes, triangles, metric).sum()
    assert not ((mesh.nodes[flipped, 1] > 2).any(axis=1) & (mesh.nodes[flipped, 1] < 2).any(axis=1)).any()


def test_a_saved_model_keeps_its_water_keys(tmp_path):
    soil = SOIL | {"permeability": bedded(1e-5, 1e-6, dip=30), "ru": 0.2}
    given = model(block([0, 1], [0, 1]), soil, water={"phreatic": [(0, 0.2), (1, 0.5)]})
    given.changed({"materials.soil.permeability.vertical": 2e-6, "water.phreatic.1.1": 0.6}).save(tmp_path / "m.toml")
    read = fem.load(tmp_path / "m.toml")
    assert read.materials["soil"] == fem.Material(**soil | {"permeability": bedded(1e-5, 2e-6, dip=30)})
    assert read.water.phreatic == [(0, 0.2), (1, 0.6)]


def pumped(layers, **settings):
    keys = {"layers": layers, "ground.water_table": 0, "supports": [], "stages": [{"dig": 3}], "wall.length": 6}
    return site(keys | settings)


def test_a_sites_seepage_is_that_of_its_transformed_section():
    def seepage(permeability, stretch):
        widths = {"pit.width": 10 * stretch, "ground.extent": 20 * stretch}
        return stages_of(pumped([{"top": 0, **SOIL, "permeability": permeability}], **widths))[0].seepage

    wide, plain = seepage(bedded(4e-5, 1e-5), 2), seepage(2e-5, 1)
    assert (wide.inflow, wide.uplift) == approx((plain.inflow, plain.uplift), rel=0.02)
    assert wide.piping < plain.piping  # its prism is no wider, so it lies nearer the wall


@pytest.mark.parametrize("ratio", [1, 10, 100])
@pytest.mark.parametrize("width", [10, 60])
def test_the_estimate_on_springs_stays_cautious(ratio, width):
    layer = {"top": 0, **SOIL, "permeability": bedded(1e-5 * ratio, 1e-5), "phi": 35}
    computed = pumped([layer], **{"pit.width": width, "ground.extent": 20 * ratio**0.5})
    estimated = computed.changed({"method": "springs", "layers.0.model": "mohr-coulomb", "wall.toe": "fixed"})
    by_fe, by_springs = (stages_of(each)[0].seepage for each in (computed, estimated))
    assert 0.55 * by_fe.piping < by_springs.piping < 1.02 * by_fe.piping
    assert by_springs.uplift < 1.02 * by_fe.uplift


def test_a_seam_thinner_than_its_row_of_cells_keeps_its_flow_both_ways():
    layers = [{"top": 0, **SOIL}, {"top": 8, **SOIL, "permeability": bedded(1e-3, 1e-9)}, {"top": 8.002, **SOIL}]
    exported = fem.to_fe(pumped(layers))
    name, seam = list(exported.materials.items())[1]
    (region,) = (region for region, material in exported.regions.items() if material == name)
    thickness = exported.mesh.areas()[exported.mesh.group(region, [2]).members].sum() / 25
    assert thickness > 0.004
    assert seam.horizontal_permeability * thickness == approx(1e-3 * 0.002)
    assert thickness / seam.vertical_permeability == approx(0.002 / 1e-9)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"permeability": bedded(1e-5, 1e-6, dip=5)}, "a layer is level"),
        ({"permeability": {"horizontal": 1e-5}}, r"permeability\.vertical: is required"),
        ({"permeability": {"kx": 1e-5, "ky": 1e-6}}, "did you mean 'horizontal'"),
        ({"permeability": bedded(1e-5, 0)}, "greater than 0"),
        ({"permeability": 0}, "greater than 0"),
        ({"kx": 1e-5}, "horizontal = "),
    ],
)
def test_bad_permeability_is_refused(keys, words):
    with pytest.raises(fem.InputError, match=words):
        pumped([{"top": 0, **SOIL, **keys}])

"""A site exported and run as an own mesh gives the site's wall diagrams: exactly on its mesh, closely on its script."""

import functools

import numpy as np
import pytest
from pytest import approx
from support.models import SAND, site, stages_of

import fem
from fem.records.profiles import WallProfile
from fem.staging.exporting import export

SOIL = {**SAND, "c": 8, "psi": 30, "permeability": 1e-5}
ANCHOR = {"type": "anchor", "angle": 20, "free_length": 7, "bond_length": 4, "preload": 60, "stiffness": 1e4}
SITES = {
    "strutted": {},
    "water, anchors and kh": {
        "ground.water_table": 1.5,
        "layers": [{"top": 0, **SOIL}, {"top": 7, **SOIL, "E": 6e4, "c": 20}],
        "supports": [{"name": "A", "depth": 1, **ANCHOR}],
        "stages": [{"dig": 2, "surcharge": 10}, {"install": ["A"], "dig": 4}, {"kh": 0.05, "water_front": 3}],
    },
}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    @functools.cache
    def made(name):
        problem, folder = site(SITES[name]), tmp_path_factory.mktemp("export")
        model = fem.to_fe(problem)
        export(model, model.mesh, folder, "pit")
        return stages_of(problem), folder

    return made


def pairs(stages, file):
    own = {stage.name: stage for stage in stages_of(fem.load(file))}
    return [(wall, own[stage.name].walls[name]) for stage in stages for name, wall in stage.walls.items()]


@pytest.mark.parametrize("name", SITES)
def test_the_exported_mesh_gives_the_same_diagrams(exported, name):
    stages, folder = exported(name)
    # With kh, the site solves half the pit until then, and the export all of it: they agree as they converge.
    share = 1e-6 if name == "strutted" else 5e-3
    assert "walls" not in stages[-1].summary
    for wall, own in pairs(stages, folder / "pit-fe.toml"):
        for key in WallProfile.__dataclass_fields__.keys() - {"elevation"}:
            expected = getattr(wall, key)
            assert getattr(own, key) == approx(expected, abs=share * abs(expected).max() + 1e-9), key


def test_the_exported_script_gives_nearly_the_same_diagrams(exported):
    stages, folder = exported("water, anchors and kh")
    meshes = [fem.Mesh.read(folder / f"pit-fe.{kind}") for kind in ("msh", "geo")]
    saved, drawn = ({(group.name, group.dim, group.number) for group in mesh.groups} for mesh in meshes)
    assert drawn == saved
    for label in (label for label, dim, _ in saved if dim == 2):
        first, second = (mesh.areas()[mesh.group(label, [2]).members].sum() for mesh in meshes)
        assert second == approx(first)
    at = np.arange(0.25, 10, 0.5)
    for wall, own in pairs(stages, folder / "pit-geo.toml"):
        for key in ("deflection", "moment", "shear", "water_back", "water_front"):
            expected, found = (np.interp(at, each.depth, getattr(each, key)) for each in (wall, own))
            error = abs(found - expected) / abs(expected).max()
            # Shear peaks just under the formation, where two meshes so coarse differ most.
            assert (error.mean() if key == "shear" else error.max()) < 0.04, key


def test_a_shaped_site_runs_on_its_script_and_follows_an_edit(tmp_path):
    shaped = {"ground.surface": [[0, 0], [2, 0], [6, 1.5]], "wall.top": -1, "wall.sections": [{"top": 4, "EI": 2e5}]}
    shaped |= {"layers.0.model": "elastic", "slab.thickness": 0.6}

    def with_levels(strut, dig):
        first = {"dig": 2, "berm": [[0, 0.5], [1, 0.5], [2, 0]]}
        stages = [first, {"install": ["S"], "dig": dig, "berm": []}, {"install": ["slab"]}, {"remove": ["S"]}]
        return site(shaped | {"supports.0.depth": strut, "stages": stages})

    model = fem.to_fe(with_levels(1, 5))
    export(model, model.mesh, tmp_path, "pit")
    script = tmp_path / "pit-fe.geo"
    script.write_text(script.read_text().replace("= -1;", "= -0.6;").replace("= -5;  // slab", "= -5.3;  // slab"))
    for wall, own in pairs(stages_of(with_levels(0.6, 5.3)), tmp_path / "pit-geo.toml"):
        for key in ("deflection", "moment"):
            assert abs(getattr(own, key)).max() == approx(abs(getattr(wall, key)).max(), rel=0.04), key
    assert own.supports == {"slab": approx(-5.3)}

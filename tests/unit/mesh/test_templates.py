"""The scripts of meshes/ under other parameters, and their way into a wheel."""

import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import gmsh
import numpy as np
import pytest
from pytest import approx
from support.templates import TEMPLATES, script

import fem
from fem.hooks import registry
from fem.staging.assembly import Assembly

ROOT = Path(__file__).parents[3]


def falling(draw, top, count):
    return (top - np.cumsum(draw(0.6, 4, count))).tolist()


def cut_slope(draw):
    first_lift, height, depth = -np.array(falling(draw, 0, 3)) * 1.5
    keys = {"first_lift": first_lift, "height": height, "depth": depth, "run": draw(0, 4), "behind": draw(8, 40)}
    return keys, (keys["behind"] + keys["run"] * height + 10) * depth


def quay(draw):
    keys = dict(zip(("deck", "tie", "anchor_toe", "bed", "berth", "toe", "base"), falling(draw, 6, 7), strict=True))
    keys |= {"tie_length": draw(5, 30), "sea": draw(8, 40)}
    return keys, 40 * (keys["deck"] - keys["base"]) + keys["sea"] * (keys["bed"] - keys["base"])


def l_wall(draw):
    keys = {"height": draw(3, 9), "lifts": int(draw(3, 6)), "cover": draw(0.3, 0.55), "toe": draw(0.3, 3)}
    return keys | {"heel": draw(1, 7)}, 26 * 8 + 10 * keys["cover"] + 16 * keys["height"]


def two_sided_pit(draw):
    marks = [-level for level in falling(draw, 0, 2 * int(draw(3, 6)) - 1)]
    keys = {"struts": tuple(marks[:-1:2]), "digs": (*marks[1::2], marks[-1]), "depth": marks[-1] + 12}
    keys |= {"left_length": marks[-1] + draw(1, 10), "right_length": marks[-1] + draw(1, 10), "width": draw(4, 40)}
    return keys, (70 + keys["width"]) * keys["depth"]


def tunnel(draw):
    keys = {"radius": draw(1, 6), "axis": draw(8, 25), "strip_from": draw(-20, 5), "half_width": draw(20, 80)}
    return keys, 72 * keys["half_width"]


@pytest.fixture(scope="module")
def mesher(tmp_path_factory):
    """Meshes in this process, and gives gmsh's warnings and errors with the mesh."""
    path = tmp_path_factory.mktemp("templates") / "changed.geo"

    def mesh(text):
        path.write_text(text, encoding="utf-8")
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.AbortOnError", 0)  # an exception would leave gmsh busy for the next script
            gmsh.logger.start()
            gmsh.open(str(path))
            gmsh.model.mesh.generate(2)
            complaints = [line for line in gmsh.logger.get() if line.startswith(("Warning", "Error"))]
            return complaints, fem.Mesh.from_gmsh() if gmsh.model.getEntities() else None
        finally:
            gmsh.logger.stop()
            gmsh.finalize()

    return mesh


@pytest.mark.parametrize("vary", [cut_slope, quay, l_wall, two_sided_pit, tunnel])
def test_other_parameters_give_a_sound_mesh_that_the_model_fits(vary, mesher):
    name = vary.__name__.replace("_", "-")
    model = fem.load(registry().analyses["fe"].examples[name])
    for seed in range(4):
        parameters, area = vary(np.random.default_rng(seed).uniform)
        complaints, mesh = mesher(script(name, size=1.2, **parameters))
        assert complaints == []
        assert not mesh.warnings and mesh.areas().sum() == approx(area, rel=1e-3)
        assert not Assembly(model, mesh).topology.warnings  # every name is there, and every wall is in the mesh


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("cut-slope", {"height": 14}),
        ("cut-slope", {"run": -1}),
        ("quay", {"berth": -13}),
        ("quay", {"tie_length": 40}),
        ("l-wall", {"lifts": 2.5}),
        ("l-wall", {"cover": 2}),
        ("l-wall", {"heel": 0}),
        ("two-sided-pit", {"struts": (1,)}),
        ("two-sided-pit", {"struts": (1, 1.5)}),
        ("two-sided-pit", {"left_length": 7}),
        ("two-sided-pit", {"building": 40}),
        ("tunnel", {"axis": 2}),
        ("tunnel", {"strip_to": 60}),
        ("tunnel", {"size": 0}),
    ],
)
def test_impossible_parameters_stop_the_script(name, parameters, mesher):
    complaints, mesh = mesher(script(name, **parameters))
    assert mesh is None and re.match("Error: .*(must|give one strut fewer)", complaints[0])


def test_the_scripts_own_message_reaches_the_user(tmp_path):
    (tmp_path / "quay.geo").write_text(script("quay", toe=-5), encoding="utf-8")
    with pytest.raises(fem.InputError, match="the levels must fall in the order"):
        fem.Mesh.read(tmp_path / "quay.geo")


def test_a_wheel_built_from_the_sdist_writes_them(tmp_path):
    def run(*arguments, folder):
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)

    run("-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path, folder=ROOT)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        sdist.extractall(tmp_path / "source", filter="data")
    run("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, folder=next((tmp_path / "source").iterdir()))
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")
    is_installed = f"assert fem.__file__.startswith({str(site)!r})"
    run("-c", f"from fem.cli.listings import fem, new; {is_installed}; [*map(new, {TEMPLATES})]", folder=site)
    for name in (f"{name}.{suffix}" for name in TEMPLATES for suffix in ("geo", "toml")):
        assert (site / name).read_bytes() == (ROOT / "meshes" / name).read_bytes()

"""gmsh's warnings, and the files that a script includes."""

import json

import pytest

import fem
from fem.storage.inputs import named_files

BLOCK = """Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(6) = {4, 1}; Curve Loop(1) = {1, 2, 3, 6};
Plane Surface(1) = {1}; Transfinite Curve{:} = 2; Physical Surface("soil") = {1};
"""
MODEL = """format = 1
analysis = "fe"
mesh = "block.geo"
regions = { soil = "s" }
materials.s = { model = "elastic", E = 1e4, nu = 0.2, gamma = 0 }
stages = [{ loads = [{ on = "road", pressure = 10 }] }]
"""


def model_with(folder, script, **files):
    for name, text in {"block.geo": BLOCK + script + "\n", "model.toml": MODEL, **files}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return fem.load(folder / "model.toml")


def test_a_group_that_lost_a_part_is_named_and_cannot_be_used(tmp_path):
    model = model_with(tmp_path, 'Physical Curve("road") = {3, 33};')
    lost = "physical curve 'road' lists curve 33, which the script does not have"
    mesh = fem.Mesh.read(model.mesh)
    assert mesh.summary["warnings"] == [f"gmsh: {lost}"]
    with pytest.raises(fem.InputError, match=rf"stages\.0\.loads\.0\.on: {lost}"):
        fem.run(model.model_copy(update={"mesh": mesh}))


def test_other_warnings_reach_the_result_and_its_summary(tmp_path):
    groups = 'Physical Curve("road") = {3}; Physical Point("idle") = {1, 9}; Physical Curve("rim") = {1:6};'
    model = model_with(tmp_path, groups + 'Warning("the toe is a guess");').changed({"fixities": {"rim": "xy"}})
    result = fem.run(model, tmp_path / "out", plots=False)
    warnings = json.loads((tmp_path / "out" / "summary.json").read_text())["warnings"]
    assert sorted(text.partition(", which")[0] for text in warnings if text.startswith("gmsh: ")) == [
        "gmsh: physical curve 'rim' lists curve 4, 5",
        "gmsh: physical point 'idle' lists point 9",
        "gmsh: the toe is a guess",
    ]
    assert list(result.warnings) == warnings


def test_a_script_with_bare_carriage_returns(tmp_path):
    (tmp_path / "a.geo").write_text("// A block\n" + BLOCK, newline="\r")
    assert fem.Mesh.read(tmp_path / "a.geo").areas().sum() == pytest.approx(2)


def test_a_warning_in_a_code_page_costs_no_mesh(tmp_path):
    (tmp_path / "a.geo").write_text(BLOCK + 'Warning("仮の値");\n', encoding="cp932")
    (warning,) = fem.Mesh.read(tmp_path / "a.geo").warnings
    assert "save the script as UTF-8" in warning


def test_every_included_file_is_in_the_hash(tmp_path):
    files = {
        "parts/a.geo": 'Merge "b.geo";\nInclude "../block.geo";',
        "parts/b.geo": "",
        "block.geo.opt": "",
        "c.geo": "",
    }
    model = model_with(tmp_path, 'Include StrCat(CurrentDirectory, "parts/a.geo"); // Include "c.geo";', **files)
    assert sorted(file.name for file in named_files(model)) == ["a.geo", "b.geo", "block.geo", "block.geo.opt"]
    hashes = [model.fingerprint()]
    for name in files:
        with (tmp_path / name).open("a") as file:
            file.write("\nx = 1;\n")
        hashes.append(model.fingerprint())
    assert len(set(hashes[:-1])) == 4
    assert hashes[-1] == hashes[-2]


def test_no_old_answer_comes_back_when_an_included_file_changes(tmp_path):
    """The script computes the file's name, and only a group changes."""
    model = model_with(
        tmp_path, 'Include Sprintf("road%g.geo", 1);', **{"road1.geo": 'Physical Curve("road") = {3};\n'}
    )
    first = fem.run(model, tmp_path / "out", plots=False)
    copy = fem.run(fem.load(tmp_path / "out" / "model.toml"), tmp_path / "out", plots=False, resume=True)
    assert copy.summary["stages"] == first.summary["stages"]
    fem.sweep(model, {"materials.s.E": [1e4]}, tmp_path / "sweep", plots=False, workers=0)
    (tmp_path / "road1.geo").write_text('Physical Curve("road") = {2};\n')
    with pytest.raises(fem.InputError, match="mesh: gives another mesh"):
        fem.run(model, tmp_path / "out", plots=False, resume=True)
    assert fem.sweep(model, {"materials.s.E": [1e4]}, tmp_path / "sweep", plots=False, workers=0).reused == 0


@pytest.mark.parametrize("ending", ["\n", ""])
def test_the_last_line_of_no_file_is_lost(tmp_path, ending):
    files = {
        "parts/road.geo": 'Physical Curve("road") = {3};' + ending,
        "block.geo.opt": "Mesh.ScalingFactor = 3;" + ending,
    }
    mesh = fem.Mesh.read(model_with(tmp_path, 'Include StrCat(CurrentDirectory, "parts/road.geo");', **files).mesh)
    assert (mesh.areas().sum(), len(mesh.group("road", [1]).members)) == (pytest.approx(18), 1)

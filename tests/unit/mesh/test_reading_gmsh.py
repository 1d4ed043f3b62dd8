"""Meshes as gmsh itself saves them, scripts, and its Python API."""

import signal
import sys

import gmsh
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fem
from fem import limits

# Two blocks, 2 m by 1 m in all. The right one runs clockwise and has quadrilaterals. A pile stands on top.
SCRIPT = """
Point(1) = {0, 0, 0, 0.6}; Point(2) = {1, 0, 0, 0.6}; Point(3) = {2, 0, 0, 0.6}; Point(4) = {2, 1, 0, 0.6};
Point(5) = {1, 1, 0, 0.6}; Point(6) = {0, 1, 0, 0.6}; Point(7) = {1, 2, 0, 0.6}; Point(8) = {9, 9, 3, 0.6};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {5, 2}; Line(8) = {7, 5};
Curve Loop(1) = {1, -7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {-7, -4, -3, -2}; Plane Surface(2) = {2}; Recombine Surface{2};
Physical Surface("soft clay", 1) = {1}; Physical Surface("全体", 2) = {1, 2}; Physical Surface(30) = {2};
Physical Curve("wall", 1) = {7, 8}; Physical Curve("upward", 5) = {-7}; Physical Point("head", 6) = {7};
"""
SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 0.5;\n'


@pytest.fixture
def session(tmp_path):
    """Opens a script in gmsh's Python API and meshes it."""

    def start(script, dim=2):
        (tmp_path / "live.geo").write_text(script + "\n", encoding="utf-8")
        gmsh.open(str(tmp_path / "live.geo"))
        gmsh.model.mesh.generate(dim)

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield start
    gmsh.finalize()


def saved(path, **options):
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.write(str(path))
    return path


def script_mesh(tmp_path, script, name="site.geo", encoding="utf-8"):
    (tmp_path / name).write_text(script, encoding=encoding)
    return fem.Mesh.read(tmp_path / name)


def rise(mesh, curve):
    edges = mesh.group(curve, [1]).members
    return mesh.nodes[edges[:, 1], 1] - mesh.nodes[edges[:, 0], 1]


def assert_is_the_site(mesh, names=("soft clay", "全体", "wall", "upward", "head")):
    left, whole, wall, upward, head = names
    areas = mesh.areas()
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(2)
    assert [areas[mesh.group(name, [2]).members].sum() for name in (left, whole, 30)] == pytest.approx([1, 2, 1])
    assert mesh.centres()[mesh.group(left, [2]).members, 0].max() < 1
    assert rise(mesh, wall).sum() == pytest.approx(-2)
    assert rise(mesh, upward).sum() == pytest.approx(1)
    assert mesh.nodes[mesh.group(head, [0]).members].tolist() == [[1, 2]]
    assert mesh.nodes.max() == 2  # the stray point is gone
    assert [group.number for group in mesh.groups] == [6, 1, 5, 1, 2, 30]
    assert {array.dtype for array in [*mesh.cells.values(), *(g.members for g in mesh.groups)]} == {np.dtype("int64")}
    assert mesh.warnings == ()


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("parametric", [0, 1])
@pytest.mark.parametrize(
    ("version", "binary", "save_all"),
    [(2.0, 0, 0), (2.2, 0, 0), (2.2, 1, 0), (3, 0, 0), (3, 1, 1), (4.0, 0, 1), (4.1, 0, 0), (4.1, 0, 1), (4.1, 1, 1)],
)
def test_every_version_gives_the_same_site(session, tmp_path, version, binary, save_all, parametric, order):
    session(SCRIPT + f"Mesh.ElementOrder = {order};")
    path = saved(tmp_path / "a.msh", MshFileVersion=version, Binary=binary, SaveAll=save_all, SaveParametric=parametric)
    mesh = fem.Mesh.read(path)
    assert_is_the_site(mesh)
    assert mesh.summary["shapes"] == fem.Mesh.from_gmsh().summary["shapes"]


def test_version_1_has_only_numbers(session, tmp_path):
    session(SCRIPT)
    assert_is_the_site(fem.Mesh.read(saved(tmp_path / "a.msh", MshFileVersion=1)), (1, 2, 1, 5, 6))


@pytest.mark.parametrize("binary", [0, 1])
def test_a_partitioned_mesh_gains_no_seams(session, tmp_path, binary):
    session(SCRIPT)
    gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", 1)
    gmsh.model.mesh.partition(3)
    assert_is_the_site(fem.Mesh.read(saved(tmp_path / "a.msh", Binary=binary)))
    assert_is_the_site(fem.Mesh.read(saved(tmp_path / "b.msh", MshFileVersion=2.2)))
    assert_is_the_site(fem.Mesh.from_gmsh())


@pytest.mark.parametrize("ghosts", [0, 1])
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_one_piece_of_a_partitioned_mesh_is_refused(session, tmp_path, version, binary, ghosts):
    session(SCRIPT)
    gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", ghosts)
    gmsh.model.mesh.partition(2)
    saved(tmp_path / "a.msh", MshFileVersion=version, Binary=binary, PartitionSplitMeshFiles=1)
    for piece in (1, 2):
        with pytest.raises(fem.InputError, match=f"only partition {piece} .*PartitionSplitMeshFiles = 0"):
            fem.Mesh.read(tmp_path / f"a_{piece}.msh")


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("name", "fields"), [("a.inp", 1), ("a.mesh", 1), ("a.bdf", 0), ("a.bdf", 1), ("a.bdf", 2)])
def test_gmshs_other_formats(session, tmp_path, name, fields, order):
    session(SCRIPT + f"Mesh.ElementOrder = {order};")
    mesh = fem.Mesh.read(saved(tmp_path / name, BdfFieldFormat=fields))
    left, inner_wall = ("soft_clay", "Line7") if name == "a.inp" else (1, 7)
    assert mesh.summary["shapes"] == fem.Mesh.from_gmsh().summary["shapes"]
    assert (mesh.areas().sum(), mesh.areas()[mesh.group(left, [2]).members].sum()) == pytest.approx((2, 1), rel=1e-5)
    assert rise(mesh, inner_wall).sum() == pytest.approx(-1)
    assert ["not of the physical groups" in text for text in mesh.warnings] == [True] * (name != "a.inp")


def test_cells_that_a_vtk_file_puts_in_no_group_stay_out_of_group_1(session, tmp_path):
    session(SQUARE + "Rectangle(2) = {3, 0, 0, 2, 1}; Physical Surface(1) = {1};")
    mesh = fem.Mesh.read(saved(tmp_path / "a.vtk", SaveAll=1))
    assert [mesh.areas()[group.members].sum() for group in mesh.groups] == [pytest.approx(1)]
    assert "in no physical surface" in mesh.warnings[0]


def test_version_2_with_save_all_says_where_the_groups_went(session, tmp_path):
    session(SCRIPT)
    mesh = fem.Mesh.read(saved(tmp_path / "a.msh", MshFileVersion=2.2, SaveAll=1))
    assert mesh.areas().sum() == pytest.approx(2)
    assert "SaveAll" in mesh.warnings[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_mesh_saved_by_a_windows_editor(session, tmp_path, encoding):
    session(SCRIPT)
    text = saved(tmp_path / "a.msh").read_text(encoding="utf-8")
    path = tmp_path / "my meshes" / "SITE.MSH"
    path.parent.mkdir()
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert_is_the_site(fem.Mesh.read(path))


def test_the_live_model(session):
    session(SCRIPT)
    assert_is_the_site(fem.Mesh.from_gmsh())


def test_a_live_model_must_be_there_and_meshed(session):
    session(SCRIPT, dim=1)
    with pytest.raises(fem.InputError, match=r"generate\(2\)"):
        fem.Mesh.from_gmsh()


def test_gmsh_must_be_running():
    with pytest.raises(fem.InputError, match="initialize"):
        fem.Mesh.from_gmsh()


def test_a_script_is_meshed_silently_and_alike_beside_a_live_session(session, tmp_path, capfd):
    session(SQUARE + "Mesh.ElementOrder = 2;")
    before = fem.Mesh.from_gmsh().fingerprint(), signal.getsignal(signal.SIGINT), gmsh.model.list()
    first, second = (script_mesh(tmp_path, SCRIPT + 'Printf("hello");', name) for name in ("a.geo", "my site.GEO"))
    assert_is_the_site(first)
    assert not any(name[-1].isdigit() for name in first.cells)
    assert first.fingerprint() == second.fingerprint()
    assert (fem.Mesh.from_gmsh().fingerprint(), signal.getsignal(signal.SIGINT), gmsh.model.list()) == before
    assert gmsh.option.getNumber("Mesh.ElementOrder") == 2
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_script_saved_by_a_windows_editor(tmp_path, encoding):
    (tmp_path / "part.geo").write_text("size = 0.6;\n")
    script = 'Include "part.geo";' + SCRIPT.replace("0.6", "size").replace("\n", "\r\n")
    assert_is_the_site(script_mesh(tmp_path, script, encoding=encoding))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["part.geo", "site.geo"]


def test_a_script_keeps_its_own_refinement_and_scale(tmp_path):
    script = SQUARE + "Transfinite Curve{:} = 2; Transfinite Surface{1}; Mesh 2; RefineMesh; Mesh.ScalingFactor = 3;"
    mesh = script_mesh(tmp_path, script)
    assert (mesh.cell_count, mesh.areas().sum()) == (8, pytest.approx(9))


@pytest.mark.parametrize(
    ("script", "says"),
    [
        ("Point(1) = {0, 0, 0};\nLine(1) = {1, ;\n", r"site\.geo: gmsh.*line 2"),
        ("Point(1) = {0, 0, 0};\n", "no surface"),
        (SQUARE + "Extrude {0, 0, 1} { Surface{1}; }\n", "3-D"),
        (SQUARE + "Exit;\n", "Exit"),
    ],
)
def test_bad_scripts(tmp_path, script, says):
    with pytest.raises(fem.InputError, match=says):
        script_mesh(tmp_path, script)


def test_meshing_has_a_time_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MESHING_SECONDS", 0.2)
    with pytest.raises(fem.InputError, match="larger elements"):
        script_mesh(tmp_path, SQUARE + "Sleep 30;\n")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems get other advice")
def test_missing_system_libraries_give_the_apt_line(tmp_path, monkeypatch):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    with pytest.raises(fem.InputError, match=r"libGLU.*apt-get install libglu1-mesa"):
        script_mesh(tmp_path, SQUARE)


def test_reading_a_mesh_runs_no_script(session, tmp_path):
    session(SCRIPT)
    script = f'Printf("ran") > "{(tmp_path / "ran.txt").as_posix()}";\n'
    path = saved(tmp_path / "a.msh")
    (tmp_path / "a.msh.opt").write_text(script)
    assert_is_the_site(fem.Mesh.read(path))
    path.write_text(script)
    with pytest.raises(fem.InputError, match="not a gmsh mesh"):
        fem.Mesh.read(path)
    assert not (tmp_path / "ran.txt").exists()


@pytest.mark.parametrize(
    "move", ["Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2}", "Rotate {{1, 1, 1}, {0, 0, 0}, 2*Pi/3}", "Translate {0, 0, 7}"]
)
def test_other_planes_keep_up_upward(session, move):
    session(f'SetFactory("OpenCASCADE"); Rectangle(1) = {{1, -3, 0, 4, 2}}; {move} {{ Surface{{1}}; }}')
    nodes = fem.Mesh.from_gmsh().nodes
    assert [*nodes.min(axis=0), *nodes.max(axis=0)] == pytest.approx([1, -3, 5, -1])


def test_survey_coordinates(session, tmp_path):
    session(SQUARE + "Translate {32500000, 5400000, 0} { Surface{1}; } Mesh.ElementOrder = 2;")
    mesh = fem.Mesh.read(saved(tmp_path / "a.msh"))
    assert mesh.areas().sum() == pytest.approx(1, rel=1e-7)
    assert mesh.nodes.min(axis=0).tolist() == [32500000, 5400000]
    assert mesh.warnings == ()


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize(
    ("more", "says"),
    [
        ("Extrude {0, 0, 1} { Surface{1}; }", "3-D"),
        ("Rotate {{1, 0, 0}, {0, 0, 0}, 0.01} { Surface{1}; }", "plane"),
        ("Mesh.ElementOrder = 3;", "ElementOrder = 1 or 2"),
        ('Physical Curve("base") = {1};', "Physical Surface"),
    ],
)
def test_meshes_that_cannot_be_used(session, tmp_path, more, says, version):
    session(SQUARE + more, dim=3)
    with pytest.raises(fem.InputError, match=rf"a\.msh.*{says}"):
        fem.Mesh.read(saved(tmp_path / "a.msh", MshFileVersion=version))


@pytest.mark.parametrize(
    ("more", "says"),
    [
        ("Rectangle(2) = {1, 0, 0, 1, 1};", "coincident nodes"),
        ("Rectangle(2) = {1, 0.13, 0, 1, 0.5};", "touch near"),
        ("Rectangle(2) = {0.21, 0.23, 0, 0.4, 0.4};", "overlap near"),
        ("Dilate {{0, 0, 0}, 20000} { Surface{1}; }", "millimetres"),
        ("Point(9) = {.3, .1, 0}; Point(10) = {.3, .8, 0}; Line(9) = {9, 10}; Physical Curve(1) = {9};", "In Surface"),
        ("Rectangle(2) = {3, 0, 0, 1, 1}; Physical Surface(1) = {1};", "in no physical surface"),
    ],
)
def test_doubtful_meshes_get_one_warning(session, more, says):
    session(SQUARE + more)
    (warning,) = fem.Mesh.from_gmsh().warnings
    assert says in warning


@pytest.mark.parametrize("order", [1, 2])
def test_a_saved_mesh_comes_back_exactly_and_opens_in_gmsh(session, tmp_path, order):
    session(SCRIPT + f"Mesh.ElementOrder = {order};")
    mesh = fem.Mesh.from_gmsh()
    mesh.save(tmp_path / "ours.msh")
    assert fem.Mesh.read(tmp_path / "ours.msh").fingerprint() == mesh.fingerprint()
    gmsh.clear()
    gmsh.logger.start()
    gmsh.open(str(tmp_path / "ours.msh"))
    assert [line for line in gmsh.logger.get() if not line.startswith(("Info", "Progress"))] == []
    gmsh.logger.stop()
    assert_is_the_site(fem.Mesh.from_gmsh())
    assert_is_the_site(fem.Mesh.read(saved(tmp_path / "theirs.msh")))


WORDS = [b"", b"0", b"-1", b"7", b"nan", b"1e308", b"9" * 25, b"\xff\xff\xff\x7f", b"\xff" * 8, b"\n", b"$", b" ", b'"']


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("version", "binary"), [(1, 0), (2.2, 0), (2.2, 1), (3, 0), (4.0, 0), (4.1, 0), (4.1, 1)])
def test_a_damaged_mesh_is_read_or_refused(session, tmp_path, version, binary):
    session(SCRIPT)
    path = saved(tmp_path / "a.msh", MshFileVersion=version, Binary=binary)
    sound = path.read_bytes()
    edit = st.tuples(st.integers(0, len(sound)), st.sampled_from([0, 1, 4, 40, 9999]), st.sampled_from(WORDS))

    @settings(max_examples=100, derandomize=True, deadline=None, database=None)
    @given(st.lists(edit, min_size=1, max_size=2), st.booleans())
    def check(edits, in_place):
        data = bytearray(sound)
        for start, length, word in edits:
            data[start : start + (len(word) if in_place else length)] = word
        path.write_bytes(data)
        try:
            assert fem.Mesh.read(path).areas().min() > 0
        except fem.InputError as error:
            assert error.file == path

    check()

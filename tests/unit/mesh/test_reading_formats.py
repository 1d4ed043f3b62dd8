"""Formats that meshio reads, files that are no meshes, and saving."""

import meshio
import numpy as np
import pytest

import fem
from fem import limits

POINTS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0], [2, 1, 0]], dtype=float)
CELLS = [("line", [[1, 0]]), ("triangle", [[0, 1, 2], [0, 3, 2]]), ("quad", [[1, 4, 5, 2]])]
ABAQUS = """*NODE
11, 0, 0
12, 1, 0
13, 1, 1
14, 0, 1
*ELEMENT, TYPE=CPS3
1, 11, 12, 13
2, 11, 13, 14
*ELSET, ELSET=all
1, 2
*ELSET, ELSET=upper
2,
*NSET, NSET=base
11, 12
"""


def members(mesh):
    return {(group.dim, group.name): group.members.tolist() for group in mesh.groups}


@pytest.mark.parametrize(
    ("name", "key"), [("a.VTU", "gmsh:physical"), ("a.mesh", "medit:ref"), ("a.meshb", "medit:ref")]
)
def test_numbered_groups(tmp_path, name, key):
    meshio.write(tmp_path / name, meshio.Mesh(POINTS, CELLS, cell_data={key: [[7], [1, 2], [2]]}))
    mesh = fem.Mesh.read(tmp_path / name)
    assert mesh.areas() == pytest.approx([0.5, 0.5, 1])
    assert members(mesh) == {(1, "7"): [[1, 0]], (2, "1"): [0], (2, "2"): [1, 2]}


def test_materials_may_count_from_0(tmp_path):
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(POINTS, CELLS[1:], cell_data={"MaterialIDs": [[0, -1], [1]]}))
    assert members(fem.Mesh.read(tmp_path / "a.vtu")) == {(2, "0"): [0], (2, "1"): [2]}


def test_overlapping_sets(tmp_path):
    (tmp_path / "a.inp").write_text(ABAQUS)
    assert members(fem.Mesh.read(tmp_path / "a.inp")) == {(0, "base"): [0, 1], (2, "all"): [0, 1], (2, "upper"): [1]}


def test_solids_are_refused(tmp_path):
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(np.eye(4, 3), [("tetra", [[0, 1, 2, 3]])]))
    with pytest.raises(fem.InputError, match="3-D"):
        fem.Mesh.read(tmp_path / "a.vtu")


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("a.vtu", "junk", "cannot be read as vtu"),
        ("a.dwg", "junk", "no extension of a mesh format"),
        ("a.msh", "", "not a gmsh mesh"),
        ("a.msh", "$MeshFormat\n5.0 0 8\n$EndMeshFormat\n", "version 5"),
        ("a.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 2", "cut short"),
        ("a.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Elements\n1 90000000 1 2\n$EndElements\n", "limit"),
        ("a.msh", "$NOD\n2\n1 0 0 0\n2 1 0 0\n$ENDNOD\n$ELM\n1\n1 2 1 1 3 1 2 9\n$ENDELM\n", "node 9"),
    ],
)
def test_files_that_are_no_meshes(tmp_path, capfd, name, text, says):
    (tmp_path / name).write_text(text)
    with pytest.raises(fem.InputError, match=f"{name}.*{says}"):
        fem.Mesh.read(tmp_path / name)
    assert capfd.readouterr() == ("", "")


def test_a_file_on_which_meshio_never_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "READING_SECONDS", 1)
    (tmp_path / "a.ply").write_text("ply\nformat ascii 1.0\n")
    with pytest.raises(fem.InputError, match="damaged"):
        fem.Mesh.read(tmp_path / "a.ply")


@pytest.mark.parametrize("name", ["absent.msh", "absent.geo", "absent.vtu"])
def test_a_missing_file(tmp_path, name):
    with pytest.raises(fem.InputError, match=f"{name}: no such file"):
        fem.Mesh.read(tmp_path / name)


def test_saving_numbers_new_groups_keeps_every_digit_and_overwrites_nothing(tmp_path):
    groups = [fem.Group("a", 1, [[0, 1]]), fem.Group("b", 1, [[1, 0]], 1), fem.Group("粘土", 2, [1])]
    mesh = fem.Mesh(POINTS[:4, :2] / 3 + 5e6, {"triangle": np.array([[0, 1, 2], [0, 2, 3]])}, groups)
    mesh.save(tmp_path / "a.msh")
    back = fem.Mesh.read(tmp_path / "a.msh")
    assert np.array_equal(back.nodes, mesh.nodes)
    assert members(back) == {(1, "a"): [[0, 1]], (1, "b"): [[1, 0]], (2, "粘土"): [1]}
    with pytest.raises(fem.InputError, match="exists already"):
        mesh.save(tmp_path / "a.msh")
    mesh.save(tmp_path / "a.msh", overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.msh"]

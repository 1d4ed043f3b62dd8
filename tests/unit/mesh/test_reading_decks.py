"""Abaqus, Nastran and Kratos meshes, written here as those programs write them."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fem
from fem.files.included import included_files

# A cell 2 m by 1 m: its corners, the middles of its sides, its centre.
POINTS = [(0, 0), (2, 0), (2, 1), (0, 1), (1, 0), (2, 0.5), (1, 1), (0, 0.5), (1, 0.5)]
NODES = "*Node\n" + "".join(f"{number}, {x}, {y}\n" for number, (x, y) in enumerate(POINTS, start=1))
ROWS = {3: "1,2,3", 6: "1,2,3,5,6,9", 4: "1,2,3,4", 8: "1,2,3,4,5,6,\n7,8", 9: "1,2,3,4,5,6,7,8,9"}
ASSEMBLY = f"""*Heading
** Job name: pit
*Part, name=Block
{NODES}*Element, type=CPE8R
10, 1, 2, 3, 4, 5, 6, 7, 8
*Elset, elset=Set-1, generate
1, 20, 1
*Nset, nset=corner
1,
*Solid Section, elset=Set-1, material=clay
,
*End Part
*Part, name=Unused
{NODES}*Element, type=CPE8
1, 1, 2, 3, 4, 5, 6, 7, 8
*End Part
*Assembly, name=Assembly
*Instance, name=Ground, part=block
*End Instance
*Instance, name=Wall,
 part=Block
2., 1., 0.
2., 1., 0., 2., 1., 1., 90.
*End Instance
*Elset, elset=_top_S3, internal, instance=Ground
10,
*Elset, elset="all soil"
ground.set-1, Wall.10
*Nset, nset=head, instance=Wall
2, 3
*Surface, type=ELEMENT, name=top
_top_S3, S3
*Surface, type=ELEMENT, name=foot
Wall.Set-1, S4
*End Assembly
*Step
*Node Output
U,
*End Step
"""
NASTRAN = """SOL 101
CEND
BEGIN BULK
$ small, large and free fields
GRID           1              0.      0.      0.
GRID*                  2                            .2+1              0.*G2
*G2                   0.
grid,3,,2.,10.-1,0.
GRID\t4\t\t0.\t1.D0
GRID,5,,-2.5-1,+1.
CQUAD4        11       7       1       2       3       4     45.
CTRIA3,12,8,1,4,5
CBAR,13,3,3,4,1
ENDDATA
"""
KRATOS = (
    "Begin Properties 1\nEnd Properties\nBegin Nodes\n"
    + "".join(f"  {number} {x} {y} 0\n" for number, (x, y) in enumerate(POINTS, start=1))
    + """End Nodes
Begin Elements UPwSmallStrainElement2D6N// GUI group identifier: clay
  1 1 1 2 3 5 6 9
  2 2 1 3 4 9 7 8
End Elements
Begin Conditions LineLoadDiffOrderCondition2D3N
  1 0 4 3 7
End Conditions
Begin Geometries Line2D3
  1 2 6 3
End Geometries
Begin SubModelPart clay // Group clay
  Begin SubModelPartNodes
    1
  End SubModelPartNodes
  Begin SubModelPartElements
    2
  End SubModelPartElements
  Begin SubModelPart base
    Begin SubModelPartNodes
      1
      2
    End SubModelPartNodes
  End SubModelPart
End SubModelPart
Begin SubModelPart road
  Begin SubModelPartConditions
    1
  End SubModelPartConditions
  Begin SubModelPartGeometries
    1
  End SubModelPartGeometries
End SubModelPart
"""
)


@pytest.fixture
def read(tmp_path):
    def mesh(text, name="a.inp", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return fem.Mesh.read(tmp_path / name)

    return mesh


def places(mesh, name, dim):
    members = mesh.group(name, [dim]).members
    return (mesh.centres() if dim == 2 else mesh.nodes)[members].round(3).tolist()


@pytest.mark.parametrize(
    ("count", "names"),
    [
        (3, "CPE3 CPE3H CPS3 CPEG3 CPE3T DC2D3 S3R STRI3"),
        (4, "CPE4 cpe4r CPE4RH CPE4I CPE4P CPE4PHT CPS4R CPEG4R S4R5 M3D4"),
        (6, "CPE6 CPE6M CPE6MH CPE6MP CPS6 STRI65"),
        (8, "CPE8 CPE8R CPE8RP CPE8RPH CPS8R S8R"),
        (9, "M3D9 S9R5"),
    ],
)
def test_abaqus_plane_elements(read, count, names):
    for name in names.split():
        mesh = read(f"{NODES}*Element, type={name}\n1,{ROWS[count]}\n")
        assert (len(mesh.nodes), mesh.warnings) == (count, ())
        assert mesh.areas().sum() == pytest.approx(1 if count in (3, 6) else 2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_instances_are_translated_then_rotated_with_their_sets(read, encoding):
    mesh = read(ASSEMBLY, encoding=encoding)
    assert places(mesh, "all soil", 2) == [[1, 0.5], [1.5, 2]]
    assert places(mesh, "Wall.Set-1", 2) == places(mesh, "Wall", 2) == [[1.5, 2]]
    assert places(mesh, "Wall.corner", 0) == [[2, 1]]
    assert places(mesh, "head", 0) == [[2, 3], [1, 3]]
    assert places(mesh, "top", 1) == [[[2, 1], [0, 1], [1, 1]]]
    assert places(mesh, "foot", 1) == [[[1, 1], [2, 1], [1.5, 1]]]
    assert (mesh.cell_count, mesh.find("Set-1", [2])) == (2, None)
    assert "not joined" in mesh.warnings[0]


@pytest.mark.parametrize(
    ("axes", "centre"),
    [("", [1, 0.5]), ("5,1,0", [6, 1.5]), ("5,1,0, 5,3,0", [4.5, 2]), ("5,1,0, 5,3,0\n6,1,0", [5.5, 2])],
)
def test_a_flat_file_places_its_nodes_by_a_system(read, axes, centre):
    mesh = read(f"*System\n9,9,0\n*System\n{axes}\n{NODES}*Element, type=CPE4, elset=a\n1,1,2,3,4\n")
    assert places(mesh, "a", 2) == [centre]


def test_a_tie_joins_matching_nodes_and_warns_of_others(read):
    tied = ASSEMBLY.replace("*End Assembly", "*Tie, name=t\nfoot, top\n*End Assembly")
    assert "kept only at the 2 nodes" in read(tied).warnings[0]
    mesh = read(tied.replace("2., 1., 0.\n2., 1., 0., 2., 1., 1., 90.", "0., 1., 0.").replace("S4", "S1"))
    assert (len(mesh.nodes), mesh.warnings) == (13, ())


@pytest.mark.parametrize(("name", "row"), [("T2D3", "4,7,3"), ("B22", "4,7,3"), ("T3D3", "4,3,7"), ("B31", "4,3,1")])
def test_a_line_on_quadratic_cells_has_its_middle_last(read, name, row):
    mesh = read(f"{NODES}*Element, type=CPE8\n1,{ROWS[8]}\n*Element, type={name}, elset=top\n2,{row}\n")
    assert places(mesh, "top", 1) == [[[0, 1], [2, 1], [1, 1]]]


def test_a_set_stays_on_its_own_block(read):
    mesh = read(
        f"{NODES}*Element, type=CPS4\n1,1,5,7,4\n*Element, type=CPS4, elset=dig\n2,5,2,3,7\n*Surface, name=rim\ndig,\n"
    )
    assert places(mesh, "dig", 2) == [[1.5, 0.5]]
    assert len(places(mesh, "rim", 1)) == 3


def test_included_files_are_read_and_hashed(read, tmp_path):
    (tmp_path / "Mesh").mkdir()
    (tmp_path / "Mesh" / "nodes.inp").write_text(NODES.removeprefix("*Node\n"))
    (tmp_path / "Mesh" / "all.inp").write_text("*Node, input=Mesh/nodes.inp\n*Element, type=CPE4\n")
    assert read("*INCLUDE, INPUT=mesh\\all.inp\n1,1,2,3,4\n").areas().sum() == pytest.approx(2)
    assert [file.name for file in included_files(tmp_path / "a.inp")] == ["all.inp", "nodes.inp"]


def test_what_is_left_out_is_named(read):
    mesh = read(
        f"{NODES}*Element, type=CAX4\n1,1,2,3,4\n*Element, type=SPRING1, elset=k\n2,3\n*Elset, elset=a\n1,2,k\n"
    )
    assert ["axisymmetric" in mesh.warnings[0], "SPRING1" in mesh.warnings[1]] == [True, True]


def test_nastran(read):
    mesh = read(NASTRAN, "a.BDF")
    assert mesh.areas() == pytest.approx([0.125, 2])
    assert places(mesh, 7, 2) == [[1, 0.5]]
    assert (places(mesh, 3, 1), mesh.warnings) == ([[[2, 1], [0, 1]]], ())


def test_kratos(read):
    mesh = read(KRATOS, "a.mdpa")
    assert mesh.areas() == pytest.approx([1, 1])
    assert places(mesh, "clay", 2) == places(mesh, 2, 2) == [[0.667, 0.667]]
    assert places(mesh, "clay.base", 0) == [[0, 0], [2, 0]]
    assert sorted(places(mesh, "road", 1)) == [[[0, 1], [2, 1], [1, 1]], [[2, 0], [2, 1], [2, 0.5]]]


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("a.inp", ASSEMBLY.replace("CPE8R", "C3D8R"), "line 14: is a 3-D mesh"),
        ("a.inp", ASSEMBLY.replace("CPE8R", "CINPE4"), "type 'CINPE4'"),
        ("a.inp", ASSEMBLY.replace("part=block", "part=blok"), "did you mean 'Block'"),
        ("a.inp", ASSEMBLY.replace("Wall.10", "Wall.11"), "lists element 11"),
        ("a.inp", ASSEMBLY.replace("10, 1, 2,", "10, 1, 22,"), "line 15: uses node 22"),
        ("a.inp", ASSEMBLY.partition("*End Part")[0], r"no \*End Part"),
        ("a.inp", NODES + "*NGEN\n1,5\n", r"\*NGEN makes"),
        ("a.inp", "*Node\n1, <x>, 0\n", "line 2: '1, <x>, 0' lacks a number"),
        ("a.inp", "*Include, input=b.inp\n", "includes 'b.inp'"),
        ("a.inp", "*Include, input=a.inp\n", "includes itself"),
        ("a.bdf", NASTRAN.replace("grid,3,,", "grid,3,5,"), "coordinate system 5"),
        ("a.bdf", NASTRAN.replace("CTRIA3", "CTETRA"), "3-D"),
        ("a.mdpa", KRATOS.replace("StrainElement2D6N", "StrainElement3D6N"), "3-D"),
        ("a.mdpa", KRATOS.replace("StrainElement", "StrainInterfaceElement"), "interface elements"),
        ("a.mdpa", KRATOS.partition("End Elements")[0], "cut short"),
        ("a.mesh", "MFEM mesh v1.0\n", "not a Medit mesh"),
    ],
    ids=lambda text: text[-20:],
)
def test_refusals(read, name, text, says):
    with pytest.raises(fem.InputError, match=f"{name}: .*{says}"):
        read(text, name)


MEDIT = (
    "MeshVersionFormatted 1\nDimension 2\nVertices 3\n0 0 1\n1 0 1\n0 1 1\nEdges 1\n1 2 4\nTriangles 1\n1 2 3 7\nEnd\n"
)


@pytest.mark.parametrize(
    ("name", "sound"),
    [("a.inp", ASSEMBLY + "*Tie\nfoot, top\n"), ("a.bdf", NASTRAN), ("a.mdpa", KRATOS), ("a.mesh", MEDIT)],
    ids=lambda text: text[:6],
)
def test_a_damaged_deck_is_read_or_refused(read, name, sound):
    words = st.sampled_from(["", "0", "-1", "nan", "1e999", "9" * 25, "\n", "*", ",", " ", '"', "."])

    @settings(max_examples=120, derandomize=True, deadline=None, database=None)
    @given(st.integers(0, len(sound)), st.sampled_from([0, 1, 4, 40]), words)
    def check(start, length, word):
        with contextlib.suppress(fem.InputError):
            assert np.all(read(sound[:start] + word + sound[start + length :], name).areas() > 0)

    check()

"""A mesh's geometry, written as a script and meshed again by gmsh."""

import re

import numpy as np
import pytest
from pytest import approx
from support.meshes import block

import fem
from fem.mesh.io.scripting import geo_text


def meshed(text, tmp_path):
    (tmp_path / "drawn.geo").write_text(text, encoding="utf-8")
    return fem.Mesh.read(tmp_path / "drawn.geo")


def measure(mesh, group):
    """A point's place; a curve's run and rise, which keep its direction; a surface's area."""
    if group.dim == 1:
        return np.diff(mesh.nodes[group.members[:, :2]], axis=1).sum(axis=(0, 1))
    return mesh.areas()[group.members].sum() if group.dim else mesh.nodes[group.members].ravel()


def test_every_group_keeps_its_name_number_size_and_direction(tmp_path):
    """Sloping ground with a lens, a cavity, a buried sheet, a wall that stands above it, and a loose point."""
    curves = {"wall": ((2, -3), (2, 2)), "sheet": ((7, -1), (5, -1)), "along the wall": ((2, 0), (2, -2))}
    surfaces = {"粘土": (0, 9, -7, -4), "lens": (4, 5, -6, -5), "left": (0, 2, -7, 0)}
    whole = block(
        np.arange(10),
        np.arange(-7, 1),
        "triangle6",
        curves=curves,
        surfaces=surfaces,
        points={"gauge": (8, -2), "mid-side": (2, -0.5)},
        mapping=lambda x, y: (x, y + 0.3 * (x - 4).clip(0) * (y + 4).clip(0) / 4 * (y > -1.01) * (y + 1)),
    )
    kept = np.abs(whole.centres() - [6.5, -5.5]).max(axis=1) > 0.5
    renumbered = [
        fem.Group(g.name, g.dim, (np.cumsum(kept) - 1)[g.members[kept[g.members]]] if g.dim == 2 else g.members, 10 + n)
        for n, g in enumerate(whole.groups)
    ]
    mesh = fem.Mesh(whole.nodes, {"triangle6": whole.cells["triangle6"][kept]}, renumbered)
    drawn = meshed(geo_text(mesh, ["wall"]), tmp_path)
    assert drawn.areas().sum() == approx(mesh.areas().sum())
    assert len(drawn.groups) == len(mesh.groups)
    for group in mesh.groups:
        same = drawn.group(group.name, [group.dim])
        assert (same.number, measure(drawn, same)) == (group.number, approx(measure(mesh, group), abs=1e-9)), group.name
    in_cells = np.concatenate([rows.ravel() for rows in drawn.cells.values()])
    for name, dim in (("sheet", 1), ("gauge", 0)):
        assert np.isin(drawn.group(name, [dim]).members, in_cells).all()


def test_one_value_moves_a_level_everywhere(tmp_path):
    mesh = block([-4, 0, 6], [-8, -5, -2, 0], curves={"wall": ((0, 0), (0, -5))}, surfaces={"dig": (-4, 0, -2, 0)})
    text, count = re.subn(r"y_dig_bottom = -2;", "y_dig_bottom = -3.5;", geo_text(mesh, ["wall"]))
    drawn = meshed(text.replace("x_left = -4;", "x_left = -5;"), tmp_path)
    assert count == 1
    assert measure(drawn, drawn.group("dig", [2])) == approx(5 * 3.5)
    assert measure(drawn, drawn.group("wall", [1])) == approx([0, -5])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("y_dig_bottom = -2;", "y_dig_bottom = -6;", "keep y_dig_bottom above y_wall_bottom"),
        ("x_left = -4;", "x_left = 0;", "keep x_left left of x_wall"),
    ],
)
def test_values_out_of_their_order_are_named(old, new, words, tmp_path):
    mesh = block([-4, 0, 6], [-8, -5, -2, 0], curves={"wall": ((0, 0), (0, -5))}, surfaces={"dig": (-4, 0, -2, 0)})
    with pytest.raises(fem.InputError, match=words):
        meshed(geo_text(mesh, ["wall"]).replace(old, new), tmp_path)

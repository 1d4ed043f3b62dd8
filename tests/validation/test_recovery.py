"""Stresses recovered at the nodes, against closed forms. `pytest -s` prints the ratios that docs/fields.md quotes."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import SHAPES, block, spaced
from support.models import AT_REST, ELASTIC, EXACT, SAND, load, solve

from fem.mesh.patches import integration_points, recover
from fem.mesh.shapes import SHAPES as CELLS
from fem.records.nodal import with_nodal_values

LINE_LOAD = 100.0
MIXED = [("triangle", "quad"), ("triangle6", "quad8", "quad9")]


def flamant(points):
    """xx, yy and xy in the half-space y > 0, under a line load at the origin."""
    x, y = np.moveaxis(points, -1, 0)
    return (-2 * LINE_LOAD / np.pi * y / (x**2 + y**2) ** 2)[..., None] * np.stack([x * x, y * y, x * y], axis=-1)


def errors_against_flamant(shapes, soil):
    """The RMS errors of recovered stress and of cell means, at the same random points in every cell.

    A quarter ring carries Flamant's own radial stress on both its arcs, so no far boundary adds an error.
    """
    radii, angles = spaced(1, 8, 10, 6), np.linspace(0, np.pi / 2, 11)
    mesh = block(
        radii, angles, shapes, points={"pin": (8, np.pi / 2)}, mapping=lambda r, a: (r * np.cos(a), r * np.sin(a))
    )
    per_metre = {"left": 2 * LINE_LOAD / np.pi, "right": 2 * LINE_LOAD / (np.pi * 8**2)}  # of y
    loads = [{"on": arc, "pressure": {"value": 9 * k, "gradient": -k, "level": 9}} for arc, k in per_metre.items()]
    stage = solve(mesh, soil, {}, {"loads": loads}, fixities={"top": "x", "pin": "y"}, **EXACT)[1]
    nodal, random, squares, start = with_nodal_values(stage.fields), np.random.default_rng(1), np.zeros(2), 0
    for name, rows in nodal.cells.items():
        shape = CELLS[name]
        local = random.dirichlet([1, 1, 1], 40)[:, :2] if shape.corners == 3 else random.uniform(-1, 1, (40, 2))
        functions = shape.values(local)
        recovered = functions @ nodal.point_data["stress"][rows]
        means = nodal.cell_data["stress"][start : (start := start + len(rows)), None]
        exact = flamant(functions @ nodal.points[rows])
        squares += [((found[..., [0, 1, 3]] - exact) ** 2).sum() for found in (recovered, means)]
    return np.sqrt(squares)


@pytest.mark.parametrize("drainage", ["drained", "undrained"])
@pytest.mark.parametrize("shapes", [*SHAPES, *MIXED], ids=str)
def test_recovered_stress_beats_the_cell_means_against_flamant(shapes, drainage):
    recovered, means = errors_against_flamant(shapes, ELASTIC | {"drainage": drainage})
    print(f"\n{shapes}, {drainage}: the cell means' error is {means / recovered:.1f} times the recovered stress's")
    assert recovered < means / (2 if shapes == "quad" else 4)


@pytest.mark.parametrize("shapes", [*SHAPES, *MIXED], ids=str)
@pytest.mark.parametrize("rows", [1, 4])
def test_a_linear_field_is_exact_at_every_node_and_a_jump_between_materials_is_kept(shapes, rows):
    """K0 stresses, in skewed cells far from the origin. A layer one cell thick has no patch."""
    skew = 0 if "triangle6" in shapes else 0.004  # in curved triangles K0 stresses are not quite in equilibrium
    y = [*spaced(-6, -2, 3, 0.5)[:-1], *np.linspace(-2, 0, rows + 1)]
    mesh = block(
        spaced(0, 9, 5, 3),
        y,
        shapes,
        surfaces={"crust": (0, 9, -2, 0)},
        mapping=lambda x, y: (5e5 + x + skew * x * (9 - x) * y, y),
    )
    crust, below = ELASTIC | {"gamma": 20, "K0": 1.2}, ELASTIC | {"gamma": 15, "K0": 0.5}
    keys = {"materials": {"crust": crust}, "regions": {"crust": "crust", "*": "soil"}}
    nodal = with_nodal_values(solve(mesh, below, AT_REST, **keys)[0].fields)
    in_crust = iter(nodal.cell_data["material"] == 1)
    for nodes in (nodes for rows in nodal.cells.values() for nodes in rows):
        y = nodal.points[nodes, 1]
        vertical, K0 = (20 * y, 1.2) if next(in_crust) else (15 * y - 10, 0.5)
        assert nodal.point_data["stress"][nodes] == approx(np.outer(vertical, [K0, 1, K0, 0]), abs=1e-4)


@pytest.mark.parametrize("shapes", [*SHAPES[1:], MIXED[1]], ids=str)
def test_a_polynomial_is_exact_in_long_curved_cells(shapes):
    """With triangles only a linear one is: no patch reaches a cell that has all its corners on the boundary."""

    def field(points):
        x, y = points.T
        return (3 + 2 * x - 5 * y + (shapes in ("quad8", "quad9")) * (x * y - 0.3 * y**2))[:, None]

    def bent_and_turned(x, y):
        return 0.6 * x - 0.8 * (y + 1e-4 * x**2), 0.8 * x + 0.6 * (y + 1e-4 * x**2)

    mesh = block(spaced(0, 50, 5, 3), spaced(0, 0.5, 4, 2), shapes, mapping=bent_and_turned)
    assert recover(mesh, field(integration_points(mesh))) == approx(field(mesh.nodes), abs=1e-7)


def test_pore_pressure_on_triangles_is_hydrostatic_even_where_the_water_table_cuts_cells():
    mesh = block(spaced(0, 8, 5, 2), spaced(-6, 0, 5), "triangle")
    (stage,) = solve(mesh, SAND, AT_REST, water={"level": -1.7})
    table = stage.along([(0.3, 0), (7, -6)], ["pore_pressure", "stress", "effective_stress"])
    exact = 9.81 * np.maximum(-1.7 - table["y (m)"], 0)
    assert table["pore_pressure (kPa)"] == approx(exact, abs=1e-9)
    assert table["effective_stress (kPa)"] - table["stress (kPa)"] == approx(exact, abs=1e-9)


@pytest.mark.parametrize("joints", [{}, {"contact": {"on": "slab"}}], ids=["bonded", "interface"])
def test_nothing_is_smoothed_across_a_beam(joints):
    """A load on a buried slab is shared by the columns above and below it as by two springs."""
    mesh = block([0, 1, 2, 3], np.linspace(-6, 0, 7), "triangle", curves={"slab": ((0, -2), (3, -2))})
    joints = {name: joint | {"opens": False} for name, joint in joints.items()}
    keys = {"beams": {"slab": {"on": "slab", "EI": 1e7, "EA": 1e6}}, "joints": joints}
    held = {"bottom": "xy", "top": "xy", "left": "x", "right": "x"}
    (stage,) = solve(mesh, ELASTIC, load("slab", fy=-90), fixities=held, **keys, **EXACT)
    stress = stage.along([(1.3, 0), (1.3, -6)], "stress")["stress (kPa)"]
    assert np.abs(np.where(stress > 0, stress - 60, stress + 30)).max() < 0.5
    assert (stress[0], stress[-1]) == approx((60, -30), abs=0.5)


def test_strain_is_the_oedometers_and_counts_from_a_reset_or_from_placing():
    mesh = block([0, 1, 2], np.linspace(-4, 0, 5), surfaces={"fill": (0, 2, -2, 0)}, curves={"old": ((0, -2), (2, -2))})
    stages = load("old", pressure=100), {"activate": ["fill"]}, load("top", pressure=50)
    *_, loaded, reset = solve(mesh, ELASTIC, *stages, load("top", pressure=60) | {"reset_displacements": True})
    per_kpa = -100 * (1.3 * 0.4) / (0.7 * 1e4)
    table = loaded.along([(1, 0), (1, -4)], ["strain_yy", "shear_strain", "volumetric_strain", "strain_xx"])
    assert sorted(set(np.round(table["strain_yy (%)"] / per_kpa, 6))) == [50, 150]
    assert table["volumetric_strain (%)"] == approx(table["strain_yy (%)"])
    assert table["shear_strain (%)"] == approx(-table["strain_yy (%)"])
    assert table["strain_xx (%)"] == approx(0, abs=1e-12)
    assert reset.along([(1, 0), (1, -4)], "strain_yy")["strain_yy (%)"] == approx(10 * per_kpa)


def test_simple_shear_strain_is_engineering_in_tables_and_a_tensor_component_in_arrays():
    mesh, held = block([0, 1, 2], [0, 1, 2]), {"bottom": "xy"}
    (stage,) = solve(mesh, ELASTIC, load("top", fx=10), fixities=held, tied_sides=True)
    gamma = 10 * 2.6 / 1e4
    assert stage.along([(0, 0), (2, 2)], "strain_xy")["strain_xy (%)"] == approx(100 * gamma)
    assert stage.fields.cell_data["strain"][:, 3] == approx(gamma / 2)

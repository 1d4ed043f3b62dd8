"""Sides, promotion, cuts, finding points, and grids."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import SHAPES, block, ring

from fem.mesh.cutting import cut
from fem.mesh.grids import graded, grid
from fem.mesh.locating import locate
from fem.mesh.promotion import promoted
from fem.mesh.sides import EdgeRule, Sides, edge_keys, in_order, reverse

LINES = np.arange(5.0)


@pytest.mark.parametrize("shape", SHAPES)
def test_sides_know_their_neighbours(shape):
    mesh = block(LINES, LINES[:3], shape)
    sides, bottom = Sides(mesh), mesh.group("bottom", [1]).members
    inner = np.flatnonzero(sides.twin >= 0)
    assert len(sides.twin) - len(inner) == 12
    assert np.array_equal(sides.nodes[sides.twin[inner]], reverse(sides.nodes[inner]))
    assert (sides.left_of(bottom) >= 0).all() and (sides.right_of(bottom) < 0).all()


def test_a_shuffled_curve_is_put_end_to_end():
    edges = np.array([[2, 3, 12], [5, 4, 14], [0, 1, 10], [2, 1, 11], [3, 4, 13], [8, 7, 17]])
    assert in_order(edges).tolist() == [[n, n + 1, 10 + n] for n in range(5)] + [[8, 7, 17]]


def test_a_curved_edge_has_its_true_length():
    mesh = ring([1, 2], 4)
    assert EdgeRule(mesh.nodes, mesh.group("right", [1]).members).lengths.sum() == approx(np.pi, rel=3e-4)


def test_promotion_keeps_cells_and_groups():
    mesh = block(LINES, LINES, ("quad", "triangle"), surfaces={"corner": (0, 2, 0, 1)})
    raised = promoted(mesh)
    assert set(raised.cells) == {"quad8", "triangle6"}
    assert len(np.unique(raised.nodes, axis=0)) == len(raised.nodes) == 25 + 40 + 8
    assert raised.areas()[raised.group("corner", [2]).members].sum() == approx(2)
    top = raised.nodes[raised.group("top", [1]).members]
    assert top[:, 2] == approx(top[:, :2].mean(axis=1))
    assert set(promoted(block(LINES, LINES, "quad")).cells) == {"quad"}


@pytest.mark.parametrize(
    ("end", "has_beam", "both", "copies"),
    [(0, False, True, 5), (2, False, True, 2), (2, True, True, 5), (2, True, False, 2), (0, True, True, 10)],
)
def test_a_cut_copies_just_the_nodes_that_part(end, has_beam, both, copies):
    mesh = block(LINES, LINES, "quad", curves={"line": ((2, 4), (2, end))})
    sides, edges = Sides(mesh), mesh.group("line", [1]).members
    along = np.isin(edge_keys(sides.nodes), edge_keys(edges))
    parted = along & (both | np.isin(np.arange(len(along)), sides.left_of(edges)))
    opened, origin = cut(mesh, sides, parted, along & has_beam)
    assert len(opened.nodes) == 25 + copies
    assert np.array_equal(origin[opened.cells["quad"]], mesh.cells["quad"])


@pytest.mark.parametrize("shape", ["triangle6", "quad8", "quad9"])
def test_points_are_found_in_curved_cells(shape):
    mesh = ring([1, 1.5, 2], 3, shape)
    for radius, angle in np.random.default_rng(0).uniform([1, 0], [2, np.pi / 2], (15, 2)):
        point = radius * np.array([np.cos(angle), np.sin(angle)])
        spot = locate(mesh, point)[0]
        assert spot.weights @ mesh.nodes[spot.nodes] == approx(point)
    assert not locate(mesh, np.array([0.69, 0.69]))


def test_a_graded_grid_passes_through_its_lines():
    x = graded([0, 10, 3, 3.005], lambda at: 0.2 + at / 10, closest=0.02)
    assert {0, 3, 10} <= set(x) and 3.005 not in x
    assert np.diff(x) / (0.2 + (x[1:] + x[:-1]) / 20) == approx(0.93, abs=0.07)
    assert grid(x, LINES).areas().sum() == approx(40)

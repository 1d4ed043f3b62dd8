"""Triangles in a polygon."""

import numpy as np
import pytest

import fem

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def length(mesh, name):
    return np.linalg.norm(np.diff(mesh.nodes[mesh.group(name, [1]).members], axis=1), axis=2).sum()


@pytest.mark.parametrize("seed", range(8))
def test_a_ragged_polygon_is_filled_and_its_lines_are_followed(seed):
    random = np.random.default_rng(seed)
    angles = (np.arange(12) + random.uniform(0, 0.9, 12)) * np.pi / 6
    outline = random.uniform(1, 5, (12, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    spoke = np.array([[0, 0], outline[3]])
    groups = {"spoke": spoke, "half": spoke / 2, "rim": outline[:3], "hub": [0, 0]}
    mesh = fem.triangulate(outline[:: (-1) ** seed], groups, [([0, 0], 0.05)])
    x, y = outline.T
    assert mesh.areas().sum() == pytest.approx((x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2)
    assert length(mesh, "spoke") == pytest.approx(np.hypot(*outline[3]))
    assert length(mesh, "half") == pytest.approx(np.hypot(*outline[3]) / 2)
    rim = mesh.group("rim", [1]).members
    assert (rim[1:, 0] == rim[:-1, 1]).all()
    assert mesh.nodes[[rim[0, 0], rim[-1, 1]]] == pytest.approx(outline[[0, 2]])
    assert mesh.nodes[mesh.group("hub", [0]).members].tolist() == [[0, 0]]


def test_sides_have_the_size_that_was_asked_for():
    mesh = fem.triangulate(SQUARE, {}, [([0, 0], 0.002)], growth=0.2)
    ratio = np.sqrt(4 / 3**0.5 * mesh.areas()) / (0.002 + 0.2 * np.hypot(*mesh.centres().T))
    assert 0.5 < ratio.min() <= ratio.max() < 1.6


def test_many_close_lines_are_followed_by_wide_triangles():
    lines = {f"{y}": [[y / 3, y], [8, y]] for y in np.linspace(0.1, 3.9, 20)}
    mesh = fem.triangulate([[0, 0], [8, 0], [8, 4], [4 / 3, 4]], lines, [([0, 0], 0.1)])
    for name, (start, end) in lines.items():
        assert length(mesh, name) == pytest.approx(end[0] - start[0])


@pytest.mark.parametrize(
    ("groups", "size", "problem"),
    [
        ({"a": [[0.1, 0.2], [0.9, 0.7]], "b": [[0.13, 0.9], [0.8, 0.1]]}, 0.3, "cross"),
        ({"a": [[0.5, 0.5], [2, 0.4]]}, 0.3, "outside"),
        ({}, 0, "above zero"),
        ({}, 1e-9, "coarser"),
        ({"a": [[np.nan, 0]]}, 0.3, "finite"),
    ],
)
def test_what_cannot_be_meshed_is_refused(groups, size, problem):
    with pytest.raises(fem.InputError, match=problem):
        fem.triangulate(SQUARE, groups, [([0, 0], size)], growth=0)

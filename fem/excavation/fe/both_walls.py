"""Going over from half a pit to the whole of it, when an earthquake ends its symmetry."""

import itertools
from collections.abc import Mapping

import numpy as np
from scipy.spatial import KDTree

from fem.arrays import Floats, Ints
from fem.elements.block import PER_NODE, Block
from fem.excavation.fe.grid import OPPOSITE
from fem.staging.assembly import Assembly
from fem.staging.parts.interfaces import InterfaceLine

_DISPLACEMENT_SIGNS = np.array([-1.0, 1.0, -1.0])
_STATE_SIGNS: Mapping[str, Floats | float] = {
    "stress": np.array([1.0, 1.0, 1.0, -1.0]),
    "strain": np.array([1.0, 1.0, -1.0]),
    "forces": np.array([1.0, -1.0, -1.0]),
    "moved": np.tile(_DISPLACEMENT_SIGNS, 2),
    "shear": -1.0,
    "slip": -1.0,
}
"""The signs of what a mirror reverses: shear stress, a beam's end moments, and shear and slip along an interface."""
_INWARD = 0.1
"""Nodes on both faces of a wall coincide. Moved this fraction of the way to their cell's centre, they do not."""


def can_be_mirrored(half: Assembly) -> bool:
    """Only its own plugin knows what a mirror does to a soil model's internal variables."""
    return not any(block.state["internal"].shape[-1] for block in half.soil.blocks)


def mirror_state(half: Assembly, whole: Assembly, axis: float) -> None:
    """Give `whole` the state of `half` on one side of x = `axis`, and its mirror image on the other.

    Both have been set up for the same stage.
    """
    displacement = np.zeros_like(whole.system.displacement).reshape(-1, PER_NODE)

    def copy_nodes(source: Ints, target: Ints) -> None:
        signs = np.where(whole.topology.mesh.nodes[target, :1] < axis, _DISPLACEMENT_SIGNS, 1.0)
        displacement[target] = half.system.displacement.reshape(-1, PER_NODE)[source] * signs

    for (half_soil, _), (all_soil, _) in zip(half.soil.parts(), whole.soil.parts(), strict=True):
        points, is_image = _matches(half_soil.points, all_soil.points, axis), all_soil.points[..., 0] < axis
        # These cells have no offset, and their soil no internal variables.
        all_soil.state = all_soil.state | {
            name: _mirrored(name, values.reshape(half_soil.volume.size, *values.shape[2:])[points], is_image)
            for name, values in half_soil.state.items()
            if name not in ("offset", "internal")
        }
        corners = _matches(_within(half, half_soil.rows), _within(whole, all_soil.rows), axis)
        copy_nodes(half_soil.rows.ravel()[corners].ravel(), all_soil.rows.ravel())

    ours, theirs = half.structures, whole.structures
    for name, beam in theirs.beams.items():
        _copy(source := ours.beams[name.removeprefix(OPPOSITE)], beam, name)
        copy_nodes(source.segments.ravel(), beam.segments.ravel())
    for name, interface in ((name, each) for name, each in theirs.interfaces.items() if each.present.any()):
        original = ours.interfaces[name.removeprefix(OPPOSITE)]
        pairs = _matches(_beside(half, original), _beside(whole, interface), axis).ravel()
        _copy(original.block, interface.block, name, pairs)
    for source_toe, toe in zip(itertools.cycle(ours.toes), theirs.toes):
        _copy(source_toe.block, toe.block, toe.beam)
    for name, placed in theirs.supports.items():
        same = ours.supports[name.removeprefix(OPPOSITE)]
        for old, new in zip((same.support, *same.grouted), (placed.support, *placed.grouted), strict=True):
            _copy(old, new, name)
    whole.system.displacement = displacement.ravel()


def _matches(source: Floats, target: Floats, axis: float) -> Ints:
    """For each point of `target`, the one of the flattened `source` that it is, or is the image of."""
    folded = np.stack([axis + np.abs(target[..., 0] - axis), target[..., 1]], axis=-1)
    return KDTree(source.reshape(-1, 2)).query(folded)[1]


def _within(assembly: Assembly, rows: Ints) -> Floats:
    points = assembly.topology.mesh.nodes[rows]
    return points + _INWARD * (points.mean(axis=1, keepdims=True) - points)


def _beside(assembly: Assembly, interface: InterfaceLine) -> Floats:
    points = assembly.topology.mesh.nodes[interface.soil_nodes[interface.present]]
    centres = assembly.topology.mesh.centres()[assembly.topology.sides.cell[interface.faces.sides[interface.present]]]
    return points + _INWARD * (centres[:, None] - points)


def _mirrored(name: str, values: Floats, is_image: np.ndarray | bool) -> Floats:
    signs = _STATE_SIGNS.get(name, 1.0)
    return values * np.where(np.expand_dims(is_image, -1) if np.ndim(signs) else is_image, signs, 1.0)


def _copy(source: Block, target: Block, name: str, rows: Ints | slice = slice(None)) -> None:
    target.state = {
        key: _mirrored(key, values[rows], name.startswith(OPPOSITE)) for key, values in source.state.items()
    }

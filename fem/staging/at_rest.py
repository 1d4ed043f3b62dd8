"""The K0 procedure: vertical stress from the weight above, and horizontal stress in proportion."""

import numpy as np

from fem.model.arrays import Floats
from fem.staging.ground import Ground
from fem.staging.layout import Layout
from fem.staging.water import Groundwater


def set_at_rest(ground: Ground, layout: Layout, water: Groundwater) -> None:
    """Exact in level layers under still water; elsewhere a first guess, which equilibrium then corrects."""
    K0 = ground.per_material(lambda material: material.at_rest)
    for block, cells in ground.parts():
        head = water.head[block.rows] @ block.functions.T
        vertical = -_overburden(ground, layout, block.points.reshape(-1, 2), head.ravel(), water.gamma).reshape(
            head.shape
        )
        horizontal = K0[cells, None] * vertical
        block.set_stress(np.stack([horizontal, vertical, horizontal, np.zeros_like(vertical)], axis=-1))


def _overburden(ground: Ground, layout: Layout, points: Floats, head: Floats, gamma_water: float) -> Floats:
    """Going up from a point, each boundary at which a material ends adds its weight down to the point, and each at
    which one begins takes that off again."""
    sides = layout.sides
    dry = ground.per_material(lambda material: material.gamma)
    buoyant = ground.per_material(lambda material: material.saturated_weight - gamma_water)
    goes_on = layout.is_present(sides.twin, ground.cells)
    goes_on &= ground.material_of[sides.cell] == ground.material_of[sides.cell[sides.twin]]
    bounding = np.flatnonzero(ground.cells[sides.cell] & ~goes_on)
    order = np.argsort(points[:, 0])
    x, y, head = points[order, 0], points[order, 1], head[order]
    weight = np.zeros(len(points))
    for cell, ((x0, y0), (x1, y1)) in zip(
        sides.cell[bounding], layout.mesh.nodes[sides.nodes[bounding, :2]], strict=True
    ):
        span = slice(*np.searchsorted(x, sorted([x0, x1])))
        if span.stop > span.start:
            height = np.maximum(y0 + (y1 - y0) * (x[span] - x0) / (x1 - x0) - y[span], 0)
            wet = (head[span] - y[span]).clip(0, height)
            weight[span] += np.sign(x0 - x1) * (dry[cell] * (height - wet) + buoyant[cell] * wet)
    return weight[np.argsort(order)]

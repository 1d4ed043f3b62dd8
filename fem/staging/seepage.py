"""Steady seepage between given levels of water, with a free surface and seepage faces where they arise."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from fem.model.arrays import Floats, Ints, Mask
from fem.model.errors import InputError
from fem.solver.equations import Equations
from fem.solver.linear import LinearSolver
from fem.staging.ground import Ground
from fem.staging.layout import Layout, place
from fem.staging.schedule import Setup

DEFAULT_PERMEABILITY = 1e-6
_DRY_CONDUCTIVITY = 1e-4
_MOST_SWEEPS = 300


def steady_flow(setup: Setup, ground: Ground, layout: Layout, sealed: Mask, leader: Ints) -> tuple[Floats, float]:
    """The head at each node, and the flow through the ground.

    `sealed` marks the sides that no water crosses unless a level is given on them; `leader` joins the nodes that a cut
    has parted but water has not.
    """
    level, may_drain = _given_heads(setup, layout, layout.exposed(ground.cells), sealed)
    may_dry = setup.cells.copy()  # a surface with a level has its water table given; elsewhere that must be found
    for given in setup.water.levels:
        if (group := layout.mesh.group(given.on, [1, 2])).dim == 2:
            may_dry[group.members] = False
    return _Flow(ground, layout, leader, may_dry, setup.water_key).solve(level, may_drain)


def _given_heads(setup: Setup, layout: Layout, exposed: Ints, sealed: Mask) -> tuple[Floats, Mask]:
    """The head of each node at which it is known, or NaN; and the nodes that are open to the air."""
    y, sides = layout.mesh.nodes[:, 1], layout.sides
    open_sides = exposed[~sealed[exposed]]
    level, may_drain = np.full(len(y), np.nan), np.zeros(len(y), dtype=bool)
    may_drain[layout.side_nodes[open_sides]] = True
    for index, given in enumerate(setup.water.levels):
        key = f"{setup.water_key}.levels.{index}"
        group = layout.mesh.group(given.on, [1, 2])
        if group.dim == 1:
            along = np.concatenate([sides.left_of(group.members), sides.right_of(group.members)])
            nodes = layout.side_nodes[along[layout.is_present(along, setup.cells)]].ravel()
            may_drain[nodes] = True
            nodes = nodes[y[nodes] <= given.level + 1e-9]
        else:
            within = np.isin(sides.cell, group.members) & setup.cells[sides.cell]
            inside = layout.side_nodes[within].ravel()
            flooded = layout.side_nodes[open_sides[within[open_sides]]].ravel()
            nodes = np.concatenate([inside[y[inside] >= given.level - 1e-9], flooded])
        if len(clash := nodes[np.abs(level[nodes] - given.level) > 1e-9]):
            problem = f"meets a level of {level[clash[0]]:g} m at {place(layout.mesh.nodes[clash[0]])}"
            raise InputError(f"{problem}; part the two with a jointed wall, or with ground that has no level", key)
        level[nodes] = given.level
    if np.isnan(level).all():
        raise InputError("no level touches the ground; check the groups, and that a level is a y", setup.water_key)
    return level, may_drain & np.isnan(level)


class _Flow:
    """Darcy's law on the active cells."""

    def __init__(self, ground: Ground, layout: Layout, leader: Ints, may_dry: Mask, key: str) -> None:
        self._blocks = [block for block, _ in ground.parts()]
        self._may_dry = [may_dry[cells] for _, cells in ground.parts()]
        self._gradients = [block.gradients() for block in self._blocks]
        permeability = ground.per_material(lambda material: material.permeability or DEFAULT_PERMEABILITY)
        self._conductance = [permeability[cells, None] * block.volume for block, cells in ground.parts()]
        self._equations = Equations([block.rows for block in self._blocks], np.zeros(len(leader), dtype=bool), leader)
        self._linear = LinearSolver(self._equations.indptr, self._equations.indices)
        self._y, self._key = layout.mesh.nodes[self._equations.dof_of, 1], key

    def solve(self, level: Floats, may_drain: Mask) -> tuple[Floats, float]:
        """The head by node, and the flow through the ground."""
        equations, y = self._equations, self._y
        known = np.full(equations.count + 1, np.nan)
        known[equations.number[~np.isnan(level)]] = level[~np.isnan(level)]
        known, is_open = known[:-1], equations.gather(1.0 * may_drain) > 0
        is_open &= np.isnan(known)
        drains, is_unconfined = np.zeros_like(is_open), any(cells.any() for cells in self._may_dry)
        wetness: list[Floats] = [np.ones_like(block.volume) for block in self._blocks]
        head, span = np.zeros(equations.count), np.nanmax(known) - y.min() + 1e-9
        for sweep in range(_MOST_SWEEPS):
            before = head
            head, supply = self._heads(np.where(drains, y, known), wetness)
            # An open face lets water out at the air's pressure, and lets none in.
            drained, drains = drains, is_open & np.where(drains, supply <= 0, head > y + 1e-9 * span)
            change = np.abs(np.maximum(head, y) - np.maximum(before, y)).max()  # suction loads nothing
            is_steady = not is_unconfined or change <= 1e-4 * span
            if is_steady and (sweep > 50 or np.array_equal(drains, drained)):
                return equations.spread(head), self._through_flow(known, supply)
            if is_unconfined:
                share = max(0.5 * 0.97**sweep, 0.05)
                wetness = [old * (new / old) ** share for old, new in zip(wetness, self._wetness(head), strict=True)]
        raise InputError("the free surface does not settle; refine the mesh where it runs", self._key)

    def _heads(self, known: Floats, wetness: list[Floats]) -> tuple[Floats, Floats]:
        """The heads, and the water supplied at each node."""
        equations = self._equations
        parts = zip(self._gradients, self._conductance, wetness, strict=True)
        values = equations.values(
            [np.einsum("cpni,cpmi->cnm", g * (k * wet)[..., None, None], g) for g, k, wet in parts]
        )
        matrix = equations.matrix(values)
        is_known, head = ~np.isnan(known), np.nan_to_num(known)
        body = connected_components(equations.matrix(np.ones_like(values)), directed=False)[1]
        cut_off = ~np.isin(body, body[is_known])  # ground that no water reaches
        is_known, head = is_known | cut_off, np.where(cut_off, self._y.min() - 1, head)
        columns = np.repeat(np.arange(equations.count), np.diff(equations.indptr))
        reduced = values * ~(is_known[equations.indices] | is_known[columns])
        reduced[self._linear.diagonal] = values[self._linear.diagonal]
        head = head + self._linear.factor(reduced, symmetric=True)(-(matrix @ head) * ~is_known)
        return head, matrix @ head

    def _wetness(self, head: Floats) -> list[Floats]:
        """Conductivity fades across the free surface over a fraction of a cell. Its tail is exponential: with a sharp
        end, water that trickles from a tight soil into an open one would never settle."""
        by_node, wetness = self._equations.spread(head), []
        for block, may_dry in zip(self._blocks, self._may_dry, strict=True):
            rise = by_node[block.rows] @ block.functions.T - block.points[..., 1]
            band = np.sqrt(block.volume.sum(axis=1, keepdims=True)) / 2
            fading = np.exp(2 * np.minimum(rise / band, 0)) / 2 + np.maximum(rise / band, 0)
            wetness.append(np.where(may_dry[:, None], fading.clip(_DRY_CONDUCTIVITY, 1), 1.0))
        return wetness

    def _through_flow(self, known: Floats, supply: Floats) -> float:
        # Summed by level: within one, the nodes of quadratic cells take turns to give and take.
        return sum(max(float(supply[known == level].sum()), 0.0) for level in np.unique(known[~np.isnan(known)]))

"""Steady seepage between given levels of water, with a free surface and seepage faces where they arise."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError
from fem.mesh.graphs import components
from fem.mesh.locating import place
from fem.model.permeability import tensor
from fem.model.soil import DEFAULT_PERMEABILITY
from fem.solver.equations import Equations
from fem.solver.linear import SingularMatrixError
from fem.staging.setup.schedule import StageState
from fem.staging.setup.topology import Topology
from fem.staging.soil_mass import SoilMass
from fem.staging.water.flow_network import HeadEquations, Network
from fem.staging.water.free_surface import FreeSurface, UnsettledError

_MOST_SWEEPS = 12
"""Tries at the seepage faces of saturated ground; after them the free-surface method takes over."""
_NO_PRESSURE = 1e-9
"""In m: a smaller difference of head is rounding."""
_OVERSHOOT = 0.02
"""How far a head may lie outside the given levels, as a fraction of their range, before the mesh is refused."""


def steady_flow(
    state: StageState, soil: SoilMass, topology: Topology, sealed: Mask, masters: Ints, flood: Floats
) -> tuple[Floats, float]:
    """The head at each node, and the flow through the ground.

    `sealed` marks the sides that no water crosses unless a level is given on them; `masters` joins the nodes that are
    cut apart but share a head; `flood` is the level of the water in each dug cell.
    """
    level, may_drain = _given_heads(state, topology, topology.exposed(soil.cells), sealed, flood)
    flow = _Flow(soil, topology, masters, level, may_drain, state.water_key)
    try:
        return flow.solve(may_dry=not _is_table_given(state, topology))
    except (UnsettledError, SingularMatrixError):
        problem = "the seepage does not settle; mesh its free surface with better-shaped cells"
        raise InputError(f"{problem}, or bring the permeabilities closer together", state.water_key) from None


def flood_levels(state: StageState, topology: Topology, lined: Mask) -> Floats:
    """For each absent cell, the level of the water in its place, or NaN. `lined` marks the sides along a beam.

    A level on a surface floods what is dug from it, and spreads to all other dug ground that opens onto that below it.
    """
    sides, named = topology.sides, np.full(len(state.cells), np.nan)
    for given in state.water.levels:
        if (group := topology.mesh.group(given.on, [1, 2])).dim == 2:
            named[group.members] = given.level
    named[state.cells] = np.nan
    levels, is_gap = named.copy(), topology.is_present(sides.twin, ~state.cells) & ~state.cells[sides.cell] & ~lined
    lowest = topology.mesh.nodes[sides.nodes, 1].min(axis=1)
    for level in np.unique(named[~np.isnan(named)]):  # rising, so that the highest prevails
        gaps = np.flatnonzero(is_gap & (lowest < level))
        void = components(sides.cell[gaps], sides.cell[sides.twin[gaps]], len(named))
        levels[np.isin(void, void[named == level]) & np.isnan(named)] = level
    return levels


def _is_table_given(state: StageState, topology: Topology) -> bool:
    """Whether all the ground lies in surfaces with a level, and no curve drains it below them."""
    is_left, tables, drains = state.cells.copy(), [np.inf], [np.inf]
    for given in state.water.levels:
        group = topology.mesh.group(given.on, [1, 2])
        (tables if group.dim == 2 else drains).append(given.level)
        if group.dim == 2:
            is_left[group.members] = False
    return not is_left.any() and min(drains) >= min(tables)


def _given_heads(
    state: StageState, topology: Topology, exposed: Ints, sealed: Mask, flood: Floats
) -> tuple[Floats, Mask]:
    """The head of each node at which it is known, or NaN; and the nodes that are open to the air."""
    y, sides = topology.mesh.nodes[:, 1], topology.sides
    open_sides = exposed[~sealed[exposed]]
    level, may_drain = np.full(len(y), np.nan), np.zeros(len(y), dtype=bool)
    may_drain[topology.side_nodes[open_sides]] = True
    for index, given in enumerate(state.water.levels):
        key = f"{state.water_key}.levels.{index}"
        group = topology.mesh.group(given.on, [1, 2])
        if group.dim == 1:
            along = topology.beside(group.members)
            nodes = topology.side_nodes[along[topology.is_present(along, state.cells)]].ravel()
            may_drain[nodes] = True
            nodes = nodes[y[nodes] <= given.level + _NO_PRESSURE]
        else:
            within = np.isin(sides.cell, group.members) & state.cells[sides.cell]
            inside = topology.side_nodes[within].ravel()
            flooded = topology.side_nodes[open_sides[within[open_sides]]].ravel()
            nodes = np.concatenate([inside[y[inside] >= given.level - _NO_PRESSURE], flooded])
            nodes = nodes if len(nodes) else inside  # buried beneath its own level: a confined aquifer
        if len(clash := nodes[np.abs(level[nodes] - given.level) > _NO_PRESSURE]):
            problem = f"meets a level of {level[clash[0]]:g} m at {place(topology.mesh.nodes[clash[0]])}"
            raise InputError(f"{problem}; part the two by a wall with interfaces, or by ground with no level", key)
        level[nodes] = given.level
    banks = open_sides[sides.twin[open_sides] >= 0]
    nodes = topology.side_nodes[banks]
    beside = np.broadcast_to(flood[sides.cell[sides.twin[banks]], None], nodes.shape)
    is_under = np.isnan(level[nodes]) & (y[nodes] <= beside + _NO_PRESSURE)
    level[nodes[is_under]] = beside[is_under]
    if np.isnan(level).all():
        raise InputError("no level touches the ground; check the groups, and that a level is a y", state.water_key)
    return level, may_drain & np.isnan(level)


class _Flow:
    """Darcy's law on the active cells. Heights are taken from the highest level, so that a datum costs no digits."""

    def __init__(
        self, soil: SoilMass, topology: Topology, masters: Ints, level: Floats, may_drain: Mask, key: str
    ) -> None:
        self._key = key
        self._blocks = [block for block, _ in soil.parts()]
        tensors = np.array([tensor(material.permeability or DEFAULT_PERMEABILITY) for material in soil.materials])
        self._permeability = [tensors[soil.material_of[cells]] for _, cells in soil.parts()]
        equations = Equations([block.rows for block in self._blocks], np.zeros(len(masters), dtype=bool), masters)
        self._equations, self._system = equations, HeadEquations(equations)
        self._datum = np.nanmax(level)
        self._points = topology.mesh.nodes[equations.dof_of] - [0, self._datum]
        known = np.full(equations.count + 1, np.nan)
        known[equations.number[~np.isnan(level)]] = level[~np.isnan(level)] - self._datum
        self._known = known[:-1]
        self._is_open = (equations.gather(1.0 * may_drain) > 0) & np.isnan(self._known)
        self._lowest = np.nanmin(np.where(self._is_open, self._points[:, 1], self._known))
        self._known[self._system.cut_off(~np.isnan(self._known))] = self._points[:, 1].min() - 1  # dry
        self._is_open &= np.isnan(self._known)

    def solve(self, may_dry: bool) -> tuple[Floats, float]:
        """The head by node, and the flow through the ground."""
        equations, known = self._equations, self._known
        head, supply = self._saturated(may_dry)
        if supply is None or (may_dry and self._overshoots(head).any()):
            cells = [equations.number[block.rows] for block in self._blocks]
            network = Network(self._points, cells, self._permeability, ~np.isnan(known))
            head, supply = FreeSurface(network, known, self._is_open).solve(head)
            if (wrong := self._overshoots(head)).any():
                where = place(self._points[wrong][0] + [0, self._datum])
                problem = f"the cells near {where} are too flat and skewed for seepage"
                raise InputError(
                    f"{problem}; give a thin layer smaller cells, or nodes that face each other", self._key
                )
        # Summed by level: within one, the nodes of quadratic cells take turns to give and take.
        inflow = sum(max(float(supply[known == level].sum()), 0.0) for level in np.unique(known[~np.isnan(known)]))
        return equations.spread(head + self._datum), inflow

    def _overshoots(self, head: Floats) -> Mask:
        """Where the head breaks the maximum principle, as it can in slivers with an angle near 180 degrees."""
        margin = _NO_PRESSURE - _OVERSHOOT * self._lowest
        return (head > self._points[:, 1]) & ((head > margin) | (head < self._lowest - margin))

    def _saturated(self, may_dry: bool) -> tuple[Floats, Floats | None]:
        """The heads in saturated ground, and the water supplied at each node: None if it is not all saturated."""
        matrices = []
        for block, k in zip(self._blocks, self._permeability, strict=True):
            gradients = block.gradients()
            weighted = gradients @ k[:, None] * block.volume[..., None, None]
            matrices.append(np.einsum("cpni,cpmi->cnm", weighted, gradients))
        values, system, y = self._equations.values(matrices), self._system, self._points[:, 1]
        is_free, drains = np.isnan(self._known), np.zeros_like(self._is_open)
        for _ in range(_MOST_SWEEPS):
            head = np.where(drains, y, np.nan_to_num(self._known))
            head += system.correction(values, system.supply(values, head), drains | ~is_free, symmetric=True)
            if may_dry and (head < y - _NO_PRESSURE)[is_free].any():
                break
            supply = system.supply(values, head)
            # An open face lets water out at the air's pressure, and lets none in.
            drained, drains = drains, self._is_open & np.where(drains, supply <= 0, head > y + _NO_PRESSURE)
            if np.array_equal(drains, drained):
                return head, supply
        return head, None

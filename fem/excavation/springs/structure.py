"""The structure of a spring wall: its sections, its supports and slab, and the loads that act on it directly."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.beam import Beams
from fem.elements.soil_spring import WallSupports
from fem.excavation.free_water import head_load
from fem.excavation.levels import nearest
from fem.excavation.springs.ground.water import slab_bearing
from fem.excavation.springs.points import WallPoints, integral
from fem.excavation.springs.states import formation
from fem.model.site import Site
from fem.model.site_parts.state import SiteState
from fem.model.site_parts.wall import WallSupport


class WallLoads(NamedTuple):
    """All but the soil's, and all toward the pit."""

    pressure: Floats
    """At each point."""
    force: Floats
    """At each node."""
    moment: Floats


class Structure:
    """The wall runs down x = 0 with the pit toward -x, as in the finite-element model."""

    def __init__(self, site: Site, points: WallPoints, states: list[SiteState], as_built: SiteState) -> None:
        self._site, self._points = site, points
        part = np.searchsorted([each.top for each in as_built.wall[1:]], points.middle)
        nodes, segments = np.column_stack([0 * points.nodes, -points.nodes]), points.node.reshape(-1, 2)
        self.beams = {
            index: Beams(nodes, segments[part[::2] == index], as_built.wall[index].section)
            for index in np.unique(part).tolist()
        }
        for beam in self.beams.values():
            beam.install(True)
        self._weight: Floats = np.array([each.section.weight for each in as_built.wall])[part]
        factor = site.springs.factors.supports
        self.props = [*site.supports, *_slab_as_prop(site, states)]
        stiffnesses = [prop.stiffness * (1.0 if prop.rigid else factor) for prop in site.supports]
        stiffnesses += [prop.stiffness for prop in self.props[len(site.supports) :]]
        self.prop_nodes: Ints = np.array([nearest(points.nodes, prop.depth) for prop in self.props], dtype=int)
        self.supports = WallSupports(self.props, self.prop_nodes, stiffnesses)

    def take_sections(self, state: SiteState) -> None:
        if state.stage.wall:
            for index, beam in self.beams.items():
                beam.change(state.wall[index].section)

    def loads(self, state: SiteState, water: Floats) -> WallLoads:
        """`water` is the net pressure of water."""
        points = self._points
        pressure, (force, moment) = water + state.stage.kh * self._weight, np.zeros((2, len(points.nodes)))
        force[0], moment[0] = head_load(self._site, state)
        for load in state.loads:
            if load.depth is not None:
                node = nearest(points.nodes, load.depth)
                force[node] += load.force
                moment[node] += load.moment
            elif load.top is not None and load.bottom is not None:
                # By each segment's share, so that a band whose ends fall between nodes keeps its force.
                share = np.diff(points.nodes.clip(load.top, load.bottom)) / np.diff(points.nodes)
                pressure = pressure + load.pressure * share.repeat(2)
        return WallLoads(pressure, force, moment)

    def prop_forces(self, state: SiteState) -> dict[str, float]:
        every_force = zip(self.props, self.supports.forces.tolist(), strict=True)
        return {prop.name: force for prop, force in every_force if prop.name in state.installed}

    def shear_and_moment(self) -> tuple[Floats, Floats]:
        """At both ends of each segment."""
        _, shear, moment = zip(*(beam.end_forces() for beam in self.beams.values()), strict=True)
        return np.vstack(shear), np.vstack(moment)

    def greatest_force(self) -> float:
        return max(float(np.abs(beam.state["forces"] / beam.length[:, None]).max()) for beam in self.beams.values())

    def axial(self, state: SiteState, forces: Mapping[str, float]) -> Floats:
        """Springs take no wall friction, so all vertical load goes down to the toe."""
        site, points = self._site, self._points
        downward = np.zeros(len(points.nodes))
        for prop, node in zip(self.props, self.prop_nodes, strict=True):
            pull = forces.get(prop.name, 0.0) * (1 if prop.type == "anchor" else -1)
            downward[node] += pull * math.sin(math.radians(prop.angle))
        for load in state.loads:
            if load.depth is not None:
                downward[nearest(points.nodes, load.depth)] += load.vertical
        if state.has_slab:
            downward[self.prop_nodes[-1]] += min(slab_bearing(site, state), 0.0) * site.pit.width / 2
        weight = integral(self._weight[::2] * np.diff(points.nodes))[points.node]
        return -np.repeat(np.cumsum(downward)[:-1], 2) - weight

    def on_toe(self, state: SiteState) -> float:
        """The downward load on the toe's own node, which the wall above does not carry."""
        nodes = self._points.nodes
        at_toe = [
            load for load in state.loads if load.depth is not None and nearest(nodes, load.depth) == len(nodes) - 1
        ]
        return sum(load.vertical for load in at_toe)


def _slab_as_prop(site: Site, states: list[SiteState]) -> list[WallSupport]:
    """Pinned to the wall at formation level, and standing still in the middle of the pit. No dig follows it."""
    if site.slab is None:
        return []
    stiffness = site.slab.E * site.slab.thickness / (site.pit.width / 2)
    return [WallSupport(name=site.slab.name, type="spring", depth=formation(states[-1]), stiffness=stiffness)]

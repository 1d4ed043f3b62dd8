"""The water on each face of a spring wall: still, flowing round the toe, or sealed under a slab."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.points import HAIR, integral
from fem.excavation.springs.states import formation
from fem.excavation.strata import layer_at, soil_at
from fem.model.site import Site
from fem.model.site_parts.heads import head_at, head_under_slab
from fem.model.site_parts.keys import bottoms, soils
from fem.model.site_parts.state import SIDES, Bank, Side, SiteState, confined
from fem.model.soil import DEFAULT_PERMEABILITY

Drawdown = tuple[tuple[float, ...], tuple[float, ...]]
"""Depths, and how far flow round the toe lowers the head at each."""
_STEPS = 30


class FaceGround(NamedTuple):
    """One side of the wall, as its soil feels it."""

    side: Side
    bank: Bank
    """Under a slab, with the water that is sealed in and the load that the slab passes on."""
    free_water: float | None
    """The level of the water above the ground."""
    drawdown: Drawdown | None = None

    def pore_pressure(self, site: Site, depth: Floats, within: Floats) -> Floats:
        """Each is read in the layer that holds `within`."""
        head = head_at(site, self.bank, depth, within)
        if self.drawdown:
            head = head + np.interp(depth, *self.drawdown)
        return site.ground.gamma_water * np.maximum(depth - head, 0)

    def on_wall(self, site: Site, depth: Floats, within: Floats) -> Floats:
        pores = self.pore_pressure(site, depth, within)
        if self.free_water == self.bank.water:
            return pores
        free = site.ground.gamma_water * np.maximum(depth - (np.inf if self.free_water is None else self.free_water), 0)
        return np.where(within > self.bank.terrain.surface.at_wall, pores, free)


def grounds(site: Site, state: SiteState) -> tuple[FaceGround, FaceGround]:
    """Behind the wall, and in front."""
    front = state.front
    if state.has_slab:
        front = front._replace(water=_under_slab(site, state), surcharge=max(slab_bearing(site, state), 0.0))
    back, ahead = FaceGround("back", state.back, state.back.water), FaceGround("front", front, state.front.water)
    return _flowing(site, back, ahead) if site.springs.water == "flow" and not state.is_sealed else (back, ahead)


def _under_slab(site: Site, state: SiteState) -> float | None:
    return head_under_slab(site, state) if state.is_sealed else state.front.water


def slab_bearing(site: Site, state: SiteState) -> float:
    """The effective pressure of the slab on the formation. Below zero, it is what lifts the walls."""
    assert site.slab
    floor, on_top, under = formation(state), state.front.water, _under_slab(site, state)
    standing = 0.0 if on_top is None else max(floor - site.slab.thickness - on_top, 0.0)
    lifting = 0.0 if under is None else max(floor - under, 0.0)
    return site.slab.weight + state.front.surcharge + site.ground.gamma_water * (standing - lifting)


def _flowing(site: Site, back: FaceGround, front: FaceGround) -> tuple[FaceGround, FaceGround]:
    """Both faces take one head at the toe. In uniform ground it is h / (1 + (1 + h' / t)^(1/3)) above the lower one."""
    toe, faces = np.array([site.wall.length]), {"back": back, "front": front}
    if back.bank.water is None or front.bank.water is None or site.wall.length >= site.ground.depth:
        return back, front
    heads = {side: float(head_at(site, faces[side].bank, toe, toe - HAIR)[0]) for side in SIDES}
    at_toe = int(layer_at(site, toe - HAIR)[0])
    if all(at_toe in confined(site, face.bank) for face in faces.values()):
        return back, front
    source, sink = sorted(SIDES, key=heads.__getitem__)
    (down, down_k), (up, up_k) = (_path(site, faces[side].bank) for side in (source, sink))
    if heads[source] == heads[sink] or min(len(down), len(up)) < 2:
        return back, front
    # Water comes in sideways through any layer that is more permeable than those above it.
    down_k = np.maximum.accumulate(down_k[::-1])[::-1]
    coming, leaving = float(np.sum(np.diff(down) / down_k)), float(np.sum(np.diff(up) / up_k))
    fanning = float((up[-1] - up[0]) / (down[-1] - down[0])) ** (2 / 3)
    inflow = min(fanning * coming, _from_below(site, fanning * float(down[-1] - down[0])))
    difference = heads[sink] - heads[source]
    rise = difference * leaving / (leaving + inflow)
    drawdowns = {source: _spread(difference - rise, down, down_k), sink: _spread(-rise, up, up_k)}
    return back._replace(drawdown=drawdowns["back"]), front._replace(drawdown=drawdowns["front"])


def _spread(at_toe: float, depths: Floats, permeability: Floats) -> Drawdown:
    """Flow crowds toward the toe: along a sheet pile in deep ground, the head goes as the arcsine of the depth."""
    lost = integral(np.diff(np.arcsin((depths - depths[0]) / (depths[-1] - depths[0]))) / permeability)
    return tuple(depths.tolist()), tuple((at_toe * lost / lost[-1]).tolist())


def _path(site: Site, bank: Bank) -> tuple[Floats, Floats]:
    """Depths along a face, from its lowest known head to the toe, and the permeabilities between them."""
    assert bank.water is not None
    toe, works = site.wall.length, bank.terrain.earthworks
    spans = [(site.layers[index].top, bottoms(site)[index]) for index in confined(site, bank)]
    # An aquifer that the pit has opened is drawn down from its top.
    held = [bottom if bottom < toe else top for top, bottom in spans if top < toe]
    surface = bank.terrain.surface
    start = min(max(bank.water, surface.at_wall, surface.depths[-1], *held), toe)
    levels = [start, toe, *(layer.top for layer in site.layers), *(work.outline.at_wall for work in works)]
    between = toe - (toe - start) * np.linspace(0, 1, _STEPS)[1:-1] ** 2
    depths = np.unique(np.clip([*levels, *between], start, toe))
    middles = (depths[1:] + depths[:-1]) / 2
    return depths, _permeabilities(site)[soil_at(site, bank.terrain, 0 * middles, middles)]


def _from_below(site: Site, approach: float) -> float:
    """The least resistance of a way to the toe through the layers under it, after a length of any one of them."""
    depths = np.unique(np.maximum([site.wall.length, *bottoms(site)], site.wall.length))
    k = _permeabilities(site)[layer_at(site, depths[:-1])]
    return float((integral(np.diff(depths) / k)[:-1] + approach / k).min())


def _permeabilities(site: Site) -> Floats:
    return np.array([soil.vertical_permeability or DEFAULT_PERMEABILITY for soil in soils(site)])

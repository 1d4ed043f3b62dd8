"""The steady head on one side of a site's wall, where water flows only up or down between the layers."""

import numpy as np

from fem.arrays import Floats
from fem.model.site_parts.keys import SiteKeys, bottoms
from fem.model.site_parts.state import Bank, SiteState
from fem.model.soil import DEFAULT_PERMEABILITY


def layer_heads(site: SiteKeys, bank: Bank) -> Floats:
    """For each layer: the depths of its wet top and its bottom, and of the piezometric level at each. (layers, 4).

    Layers between two known heads lose the difference in proportion to thickness over permeability. A layer that the
    side's own water reaches takes that water's level, whatever head it has.
    """
    assert bank.water is not None
    start = max(bank.water, bank.terrain.surface.depths[-1])
    edges = np.maximum([start, *bottoms(site)], start)
    resistance = np.diff(edges) / [layer.vertical_permeability or DEFAULT_PERMEABILITY for layer in site.layers]
    table = np.column_stack([edges[:-1], edges[1:], np.full((len(resistance), 2), bank.water)])
    first, above = 0, bank.water
    for index, head in bank.heads:
        if edges[index] > start:
            # A layer whose head is below its top drains the one above at the air's pressure.
            share = np.cumsum([0.0, *resistance[first:index]]) / (resistance[first:index].sum() or 1.0)
            levels = above + share * (min(head, edges[index]) - above)
            table[first:index, 2:] = np.column_stack([levels[:-1], levels[1:]])
            table[index:, 2:], above = head, min(head, edges[index + 1])
        first = index + 1
    return table


def head_at(site: SiteKeys, bank: Bank, depth: Floats, within: Floats) -> Floats:
    """The depth of the piezometric level; infinite in dry ground. Each is read in the layer that holds `within`."""
    if bank.water is None or not bank.heads:
        return np.full(len(depth), np.inf if bank.water is None else bank.water)
    table = layer_heads(site, bank)
    top, bottom, upper, lower = table[np.searchsorted(table[:-1, 1], within, side="right")].T
    share = ((depth - top) / np.maximum(bottom - top, 1e-12)).clip(0, 1)
    return np.where(within < table[0, 0], bank.water, upper + share * (lower - upper))


def head_under_slab(site: SiteKeys, state: SiteState) -> float | None:
    """The depth of the piezometric level under a sealed slab. Nothing flows, so it is the highest that can reach it:
    that behind the wall at the toe, or that of the uppermost aquifer under the pit."""
    if state.back.water is None:
        return None
    toe = np.array([site.wall.length])
    beneath = [head for index, head in state.front.heads if bottoms(site)[index] > state.dig]
    return min([float(head_at(site, state.back, toe, toe - 1e-9)[0]), *beneath[:1]])

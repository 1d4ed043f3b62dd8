"""What the spring methods read from a site's states, and the states that they pass through between them."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from fem.arrays import Mask
from fem.model.site import Site
from fem.model.site_parts.outline import Outline, Terrain, corners
from fem.model.site_parts.state import SiteState, every_state, initial_state


class WallState(NamedTuple):
    """What acts on the wall in one equilibrium."""

    site_state: SiteState
    is_cantilever: bool
    broken: Mask
    """Where a brittle slab has failed."""


def formation(state: SiteState) -> float:
    """The depth of the pit's floor. It is `dig`, unless a berm covers it all."""
    return state.front.terrain.surface.depths[-1]


def retained_height(state: SiteState) -> float:
    return formation(state) - state.back.terrain.surface.at_wall


def deepest_cut(terrain: Terrain) -> float:
    """At the wall. The ground below it is original."""
    return max(work.outline.at_wall for work in terrain.earthworks)


def lagged_to(state: SiteState) -> float:
    """The depth down to which soldier piles have lagging."""
    return max(deepest_cut(state.front.terrain), deepest_cut(state.back.terrain))


def is_dug(before: SiteState, state: SiteState) -> bool:
    return before.front.terrain.surface.rises_above(state.front.terrain.surface)


def is_propped(site: Site, state: SiteState) -> bool:
    return state.has_slab or any(support.name in state.installed for support in site.supports)


def cantilever_stages(site: Site) -> list[bool]:
    """For each stage, whether it is a cantilever stage: all digging and filling up to its end had no support."""
    unpropped, found = True, []
    for before, state in pairwise(every_state(site)):
        if unpropped and is_propped(site, state):
            unpropped = not (
                is_dug(before, state) or state.back.terrain.surface.rises_above(before.back.terrain.surface)
            )
        found.append(unpropped)
    return found


def while_installing(before: SiteState, state: SiteState) -> SiteState:
    """The earlier stage's ground, with this one's supports. A new slab is wet: it weighs, but does not prop or seal."""
    static = state.stage.model_copy(update={"kh": 0.0})
    return replace(before, stage=static, installed=(*state.installed, *state.stage.remove), has_slab=state.has_slab)


def before_the_wall(site: Site) -> SiteState | None:
    """What the ground carried by itself, if that is more than its own level weight.

    A step in the ground at the wall cannot stand without it, so its height is taken off the surface.
    """
    state = initial_state(site)
    step = state.back.terrain.surface.at_wall
    works = (work._replace(outline=_without(step, work.outline)) for work in state.back.terrain.earthworks)
    back = state.back._replace(terrain=Terrain(tuple(works)))
    if site.method == "springs-one-sided" and isinstance(site.springs.pressure, list):  # only strips add to a list
        back = back._replace(terrain=state.front.terrain, surcharge=0.0)
    return replace(state, back=back) if back.surcharge or back.strips or not back.terrain.surface.is_level else None


def _without(step: float, outline: Outline) -> Outline:
    """Each depth moved toward 0, by no more than the step."""
    low, high = sorted((step, 0.0))
    places = sorted(set(corners([outline], (low, high))))
    depths = [(x, outline.at(x, beyond)) for x in places for beyond in (False, True)]
    return Outline.of([(x, min(max(depth, low), high) - depth) for x, depth in depths])

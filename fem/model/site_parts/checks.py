"""Refusing a site whose ground, wall or supports cannot be as given."""

from itertools import pairwise

from fem.errors import InputError
from fem.model.site_parts.keys import SiteKeys, bottoms, soil_key, soil_names, soils
from fem.model.site_parts.state import SiteState

_SHORTEST = 0.1
"""In m: the least length of a wall."""


def check_layers(site: SiteKeys) -> None:
    if site.layers[0].top > 0:
        raise InputError("the first layer starts at the ground; set top = 0", "layers.0.top")
    for index, (upper, lower) in enumerate(pairwise(site.layers), start=1):
        if lower.top <= upper.top:
            raise InputError(f"is not below the layer before it, at {upper.top:g} m; order them", f"layers.{index}.top")
    if site.layers[-1].top >= site.ground.depth:
        problem = f"is at or below the rigid base, at {site.ground.depth:g} m; deepen ground.depth"
        raise InputError(problem, f"layers.{len(site.layers) - 1}.top")
    for index, fill in enumerate(site.fills):
        if soil_names(site).count(fill.name) > 1:
            raise InputError(f"'{fill.name}' is used twice; give each its own name", f"fills.{index}.name")


def check_weights(site: SiteKeys, states: list[SiteState]) -> None:
    """Soil that is ever under water must be heavier than water."""
    levels = [depth for state in states for depth in (state.back.water, *dict(state.back.heads).values())]
    highest = min((depth for depth in levels if depth is not None), default=float("inf"))
    lowest = [*bottoms(site), *[-float("inf")] * len(site.fills)]
    for bank in (states[-1].back, states[-1].front):
        for before, work in pairwise(bank.terrain.earthworks):
            if work.soil is not None:
                lowest[work.soil] = max(lowest[work.soil], before.outline.lowest())
    for index, soil in enumerate(soils(site)):
        if lowest[index] > highest and soil.saturated_weight <= site.ground.gamma_water:
            problem = "the layer would float; give its total unit weight under water, not the buoyant one"
            raise InputError(problem, f"{soil_key(site, index)}.gamma_sat")


def check_wall(site: SiteKeys) -> None:
    wall = site.wall
    if wall.length > site.ground.depth:
        problem = f"reaches below the rigid base, at {site.ground.depth:g} m; shorten it or deepen ground.depth"
        raise InputError(problem, "wall.length")
    if wall.top > wall.length - _SHORTEST + 1e-9:
        raise InputError(
            f"is not above the toe, at {wall.length:g} m; it is a depth, negative above the ground", "wall.top"
        )
    for index, section in enumerate(wall.sections):
        key = f"wall.sections.{index}"
        check_on_wall(site, section.top, f"{key}.top")
        if section.top == wall.length:
            raise InputError("is at the toe, so the section has no length; give the depth of its top", f"{key}.top")
        if index and section.top <= wall.sections[index - 1].top:
            raise InputError("is not below the section before it; order them", f"{key}.top")
        if section.model_fields_set == {"top"}:
            raise InputError("changes nothing; give its EI, or another key of the wall", key)


def check_on_wall(site: SiteKeys, depth: float, key: str, what: str = "") -> None:
    wall = site.wall
    if depth > wall.length:
        raise InputError(f"{what}is below the wall's toe, at {wall.length:g} m; raise it", key)
    if depth < wall.top:
        raise InputError(
            f"{what}is above the wall's head, at a depth of {wall.top:g} m; lower it, or set wall.top", key
        )


def check_parts(site: SiteKeys) -> None:
    keys = [(support.name, f"supports.{index}.name") for index, support in enumerate(site.supports)]
    keys += [(zone.name, f"improvements.{index}.name") for index, zone in enumerate(site.improvements)]
    keys += [(site.slab.name, "slab.name")] if site.slab else []
    first = dict(reversed(keys))
    for name, key in keys:
        if first[name] != key:
            raise InputError(f"'{name}' is used twice; give each its own name", key)
    for index, support in enumerate(site.supports):
        check_on_wall(site, support.depth, f"supports.{index}.depth", f"'{support.name}' ")
    for index, zone in enumerate(site.improvements):
        if zone.bottom > site.ground.depth:
            raise InputError("is below the rigid base; raise it", f"improvements.{index}.bottom")
        for other in site.improvements[:index]:
            if zone.top < other.bottom and other.top < zone.bottom:
                raise InputError(f"'{zone.name}' overlaps '{other.name}'; separate them", f"improvements.{index}.top")


def check_fe_keys(site: SiteKeys, states: list[SiteState]) -> None:
    """Finite elements need more keys than springs, but none of a fill that is never placed."""
    needed: dict[str, object] = {"wall.EA": states[0].wall[0].section.EA}
    placed = states[-1].placed_soils
    for index, soil in enumerate(soils(site)):
        if index < len(site.layers) or index in placed:
            needed |= {f"{soil_key(site, index)}.E": soil.E, f"{soil_key(site, index)}.nu": soil.nu}
    for key, value in needed.items():
        if value is None:
            raise InputError('is required by method = "fe"; add it', key)

"""Refusing a stage that cannot follow the one before it."""

from fem.errors import InputError, unknown
from fem.model.site_parts.checks import check_on_wall
from fem.model.site_parts.keys import SiteKeys, soil_names
from fem.model.site_parts.outline import SAME
from fem.model.site_parts.state import SIDES, SiteState


def check_initial_state(site: SiteKeys, state: SiteState) -> None:
    _check_surface(site, state, "ground.surface")
    _check_footings(site, state, "ground", "ground.surface")
    if site.ground.fill is not None and not state.back.terrain.has_fill:
        raise InputError("ground.surface is nowhere above depth 0, so nothing is filled; remove it", "ground.fill")
    table = state.back.water
    for index, head in state.back.heads:
        if table is not None and max(table, 0) >= site.layers[index].top and head != table:
            problem = f"differs from the water table, at {table:g} m, from which no wet layer parts this one"
            advice = "Make ground.water_table the uppermost water, and give a head to the layers below it"
            raise InputError(f"{problem}. {advice}", f"layers.{index}.head")


def check_stage(site: SiteKeys, state: SiteState, before: SiteState, key: str) -> None:
    _check_installing(site, state, before, key)
    _check_digging(site, state, before, key)
    _check_berm(site, state, before, key)
    _check_surface(site, state, f"{key}.surface")
    _check_footings(site, state, key, f"{key}.surface")
    _check_water(site, state, key)
    stage = state.stage
    raised = (state.bank(side).terrain.surface.rises_above(before.bank(side).terrain.surface) for side in SIDES)
    if stage.fill is not None and not any(raised):
        raise InputError("this stage raises the ground nowhere; give its new surface or berm too", f"{key}.fill")
    for index, load in enumerate(stage.loads or ()):
        for name in ("depth", "top", "bottom"):
            if (depth := getattr(load, name)) is not None:
                check_on_wall(site, depth, f"{key}.loads.{index}.{name}")
    if change := stage.wall:
        top = site.wall.top if change.top is None else change.top
        bottom = site.wall.length if change.bottom is None else change.bottom
        check_on_wall(site, top, f"{key}.wall.top")
        check_on_wall(site, bottom, f"{key}.wall.bottom")
        if bottom <= top:
            raise InputError(f"should be deeper than top = {top:g} m", f"{key}.wall.bottom")


def _check_installing(site: SiteKeys, state: SiteState, before: SiteState, key: str) -> None:
    supports = {support.name: support for support in site.supports}
    known = [*supports, *(zone.name for zone in site.improvements), *([site.slab.name] if site.slab else [])]
    in_place, dug = list(before.installed), before.dig
    for name in state.stage.install:
        if name not in known:
            raise unknown("support", name, known, f"{key}.install")
        if name in in_place:
            raise InputError(f"'{name}' is installed already; list it once", f"{key}.install")
        if name in supports and supports[name].type == "strut" and supports[name].depth > state.dig:
            problem = f"'{name}' is at {supports[name].depth:g} m, but the pit is {state.dig:g} m deep by then"
            raise InputError(f"{problem}; dig to it first", f"{key}.install")
        in_place.append(name)
    for name in state.stage.remove:
        if name not in supports:
            raise unknown("support", name, supports, f"{key}.remove")
        if name not in in_place or name in state.stage.install:
            raise InputError(f"'{name}' is not in place; install it in an earlier stage", f"{key}.remove")
    if state.has_slab and state.front.terrain != before.front.terrain:
        problem = "changes the ground under the slab, which is installed first; dig in an earlier stage"
        raise InputError(problem, f"{key}.{'berm' if state.dig == dug else 'dig'}")
    if state.has_slab and not state.front.terrain.surface.is_level:
        raise InputError("the slab needs a level formation; remove the berm in an earlier stage", f"{key}.install")
    if state.has_slab and not site.wall.top <= state.front.terrain.surface.at_wall == dug:
        raise InputError("the slab must lie at formation level, against the wall; dig to it first", f"{key}.install")


def _check_digging(site: SiteKeys, state: SiteState, before: SiteState, key: str) -> None:
    if state.dig < before.dig:
        problem = f"is above the earlier formation level, at {before.dig:g} m; dig is a depth from the ground"
        raise InputError(problem, f"{key}.dig")
    if state.dig >= site.wall.length:
        problem = f"{state.dig:g} m reaches the wall's toe, at {site.wall.length:g} m; dig less or raise wall.length"
        raise InputError(problem, f"{key}.dig")


def _check_berm(site: SiteKeys, state: SiteState, before: SiteState, key: str) -> None:
    berm, half, key = state.stage.berm, site.pit.width / 2, f"{key}.berm"
    if berm and berm[-1][0] > half:
        problem = f"reaches {berm[-1][0]:g} m from the wall, beyond the middle of the pit at {half:g} m"
        raise InputError(f"{problem}, so it is wider than the pit allows; shorten it or raise pit.width", key)
    if berm and berm[-1][1] and berm[-1][0] < half:
        problem = f"ends {berm[-1][1]:g} m above the formation; end it with [distance, 0]"
        raise InputError(f"{problem}, or at the middle of the pit, {half:g} m from the wall", key)
    if berm and min(height for _, height in berm) < 0:
        raise InputError("heights count up from the formation level, and cannot be negative; dig deeper instead", key)
    if state.stage.fill is None and state.front.terrain.surface.rises_above(before.front.terrain.surface):
        raise InputError("is higher than the ground that is there; lower it, or name the fill that builds it", key)


def _check_surface(site: SiteKeys, state: SiteState, key: str) -> None:
    surface, wall = state.back.terrain.surface, site.wall
    if surface.lowest() >= site.ground.depth or surface.at_wall >= wall.length:
        what = "the wall's toe" if surface.at_wall >= wall.length else "the rigid base"
        raise InputError(f"goes down to {what}; its heights count up from depth 0, and are not elevations", key)
    if site.method == "fe" and site.ground.extent and surface.distances[-1] > site.ground.extent:
        raise InputError(
            f"ends before the last bend of {key}, at {surface.distances[-1]:g} m; increase it", "ground.extent"
        )
    higher, lower = sorted((surface.at_wall, state.front.terrain.surface.at_wall))
    if higher < min(wall.top, lower) - SAME:
        where = f"in '{state.name}'" if key.startswith("stages") else "from the start"
        problem = f"the ground stands {wall.top - higher:g} m above the wall's head {where}, and nothing retains it"
        raise InputError(f"{problem}; set wall.top = {higher:g}, or slope the ground down to the head", "wall.top")


def _check_footings(site: SiteKeys, state: SiteState, key: str, surface_key: str) -> None:
    own = site.ground.strips if key == "ground" else state.stage.strips or []
    for strip in state.back.strips:
        if strip.depth is None:
            continue
        at_fault = f"{key}.strips.{own.index(strip)}.depth" if strip in own else surface_key
        if strip.depth >= site.ground.depth:
            raise InputError("is at or below the rigid base; raise it", at_fault)
        lowest = state.back.terrain.surface.lowest(strip.setback, strip.setback + strip.width)
        if strip.depth < lowest - SAME:
            problem = f"the footing at a depth of {strip.depth:g} m is above the ground, which falls to {lowest:g} m"
            raise InputError(f"{problem} there; lower it, or leave its depth out", at_fault)


def _check_water(site: SiteKeys, state: SiteState, key: str) -> None:
    stage, wall, back, front = state.stage, site.wall, state.back.water, state.front.water
    if stage.water is None and stage.water_front is None and not wall.top:
        return
    if stage.water and stage.water.front is not None and stage.water_front is not None:
        raise InputError("give either water.front, which stays, or water_front, for this stage", f"{key}.water_front")
    if stage.water and stage.water.relief is not None and not state.has_slab:
        raise InputError("is for the water under a slab, and none is in place; install it first", f"{key}.water.relief")
    for name in ("heads", "wells") if stage.water else ():
        for layer in getattr(stage.water, name):
            surface = max(state.dig, front or 0) if name == "wells" else max(back or 0, 0)
            if site.layers[soil_names(site).index(layer)].top <= surface:
                problem = f"is open to the water {'in the pit' if name == 'wells' else 'table'}, and takes its level"
                raise InputError(f"'{layer}' {problem}; name a deeper layer", f"{key}.water.{name}")
    is_given = stage.water is not None or stage.water_front is not None
    key += ".water" if stage.water_front is None else ".water_front"
    if back is None or front is None:
        if is_given and (front is not None or state.front.heads):
            raise InputError("the ground has no water; give ground.water_table too", key)
        return
    if is_given and front < min(back, wall.top) and front < state.front.terrain.surface.at_wall:
        raise InputError("is above the wall's top; it is a depth below the original ground", key)
    if wall.top and back != front and min(back, front) < wall.top:
        problem = f"water at a depth of {min(back, front):g} m flows over the wall's head in '{state.name}'"
        raise InputError(f"{problem}; raise the head, or give both sides that level", "wall.top")
    if is_given and front != back and max(front, back) >= wall.length:
        problem = f"the wall cannot keep water at {front:g} and {back:g} m apart, as one is below its toe"
        raise InputError(f"{problem}; lengthen the wall or change the levels", key)

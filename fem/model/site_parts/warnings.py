"""A site's structure, earthworks and water, where they are possible but unlikely to be meant."""

from collections.abc import Iterator
from itertools import pairwise

from fem.model.messages import SOLDIER_PILES
from fem.model.site_parts.keys import SiteKeys, soil_names
from fem.model.site_parts.state import SiteState, confined, every_state, site_states

_STIFFEST_WALL = 1e8  # kN·m²/m; beyond this it is probably in the wrong unit
_ACROSS = 0.75
"""A strut that is longer than this fraction of the pit's width goes right across it."""


def section_warnings(site: SiteKeys) -> Iterator[str]:
    yield from _structure(site)
    yield from _as_drawn(site)
    yield from _earthworks(site)
    yield from _water(site)
    yield from _kept_water(site)


def _structure(site: SiteKeys) -> Iterator[str]:
    if site.wall.EI > _STIFFEST_WALL:
        yield f"wall.EI is {site.wall.EI:g} kN·m²/m, stiffer than 3 m of concrete. Is it in N·m² or N·mm²?"
    words = " ".join([site.title, *(stage.name for stage in site.stages)])
    if site.wall.type == "column" and not site.wall.piles and (mention := SOLDIER_PILES.search(words)):
        yield (
            f"The model speaks of '{mention[0]}', but wall.type = \"column\" is a continuous wall. Soldier piles have"
            " less passive resistance: give wall.piles"
        )
    installed = {name for stage in site.stages for name in stage.install}
    for support in site.supports:
        if support.name not in installed:
            yield f"No stage installs '{support.name}', so it holds nothing"
    dug = 0.0
    for state in site_states(site):
        for support in site.supports:
            if support.type != "spring" and support.name in state.stage.install and support.depth > dug:
                yield (
                    f"'{support.name}' is installed at {support.depth:g} m, before the pit has been dug that deep. The"
                    " movement until then is left out; dig to it in an earlier stage"
                )
        dug = state.dig


def _water(site: SiteKeys) -> Iterator[str]:
    states = every_state(site)
    table, stages = states[0].back.water, states[1:]
    highest = min((state.back.water for state in states if state.back.water is not None), default=0.0)
    if highest < 0 and not site.wall.top:
        key = f"ground.water_table = {table:g}" if highest == table else f"water.back = {highest:g}"
        yield (
            f"{key} puts free water {-highest:g} m above the ground. The wall is taken to stand"
            " up to that level, and its head takes the water's force and moment"
        )
    lost = [
        (index, state)
        for state in stages
        for index, head in state.back.heads
        if state.back.water is not None and head < state.back.water and index not in confined(site, state.back)
    ]
    for index, state in lost[:1]:
        yield (
            f"The head of '{soil_names(site)[index]}' is not held behind the wall from '{state.name}' on: the water"
            " table or the far ground comes down to that layer, which then takes the water table's lower level"
        )
    wet = [
        (s.name, s.front.water, s.back.water) for s in stages if s.front.water is not None and s.back.water is not None
    ]
    if high := [name for name, front, back in wet if front < back]:
        yield f"The water in the pit stands above the water table, and seeps out of it, first in '{high[0]}'"
    reverting = [(index, *pair) for index, pair in enumerate(pairwise(stages), start=1) if _level_reverts(*pair)]
    if reverting:
        (index, before, state), others = reverting[0], ", ".join(f"'{later.name}'" for _, _, later in reverting[1:])
        yield (
            f"water_front holds for one stage only, so in '{state.name}' the pit's water goes from a depth of"
            f" {before.front.water:g} m to {state.front.water:g} m. Set stages.{index}.water_front ="
            f" {before.front.water:g} to keep it, or {state.front.water:g} if that is meant"
            + (f"; likewise in {others}" if others else "")
        )


def _level_reverts(before: SiteState, state: SiteState) -> bool:
    """Whether a stage that gives no level pumps free water away, or lets water that was drawn down rise again."""
    table, is_given = before.back.water, state.stage.water_front is not None or state.stage.water
    if is_given or table is None or before.front.water is None or state.front.water is None:
        return False
    was_flooded = before.front.water < max(before.dig, table)
    return state.front.water < before.front.water or (was_flooded and state.front.water > before.front.water)


def _as_drawn(site: SiteKeys) -> Iterator[str]:
    for index, support in enumerate(site.supports):
        for key in ("preload", "capacity"):
            if support.spacing not in (None, 1) and getattr(support, key) and not getattr(support, f"{key}_each"):
                value = getattr(support, key)
                yield (
                    f"supports.{index}.{key} = {value:g} is for each metre of wall, so {value * support.spacing:g} kN"
                    f" in each prop of '{support.name}'. For a value from the drawing, give {key}_each"
                )
        if support.type != "anchor" and not support.angle and (support.length or 0) > _ACROSS * site.pit.width:
            yield (
                f"'{support.name}' is {support.length:g} m long, and is taken as fixed at that distance. A strut across"
                f" the pit stands still at its middle, and is stiffer: give length = {site.pit.width / 2:g}"
            )


def _earthworks(site: SiteKeys) -> Iterator[str]:
    states = every_state(site)
    placed = {work.soil for bank in (states[-1].back, states[-1].front) for work in bank.terrain.earthworks}
    for index, name in enumerate(soil_names(site)):
        if index >= len(site.layers) and index not in placed:
            yield f"No stage places the fill '{name}'; name it in the `fill` of the stage that raises the ground"
    if site.slab and not states[-1].has_slab:
        yield f"No stage installs '{site.slab.name}', so it holds nothing"
    for before, state in pairwise(states):
        if state.dig > before.dig and state.stage.berm is None and not state.front.terrain.surface.is_level:
            yield f"'{state.name}' digs deeper and gives no berm, so the berm goes down with it; `berm = []` removes it"
        if state.stage.loads and (gone := sum(load not in state.loads for load in before.loads)):
            yield f"The loads of '{state.name}' replace the earlier ones, of which {gone} now end; list any that stay"


def _kept_water(site: SiteKeys) -> Iterator[str]:
    states = every_state(site)
    for index, (before, state) in enumerate(pairwise(states)):
        is_restated = state.stage.water_front is not None or (state.stage.water and state.stage.water.front is not None)
        level = state.front.water
        if level is not None and not is_restated and before.dig and before.dig <= level < state.dig:
            yield (
                f"'{state.name}' digs below the pit's water, which stays at a depth of {level:g} m and so floods it. To"
                f' pump it dry, give stages.{index}.water.front = "formation"'
            )
    retained = (state for state in states if state.back.water is not None and state.back.water < state.dig)
    if site.wall.piles and any(state.back.water != state.front.water for state in retained):
        yield "Lagging keeps no water out, but the wall is taken to. If the ground is drained, lower water.back"

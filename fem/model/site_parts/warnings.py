"""A site's structure, earthworks and water, where they are possible but unlikely to be meant."""

from collections.abc import Iterator
from itertools import pairwise

from fem.model.messages import SOLDIER_PILES
from fem.model.site_parts.keys import SiteKeys, soil_names
from fem.model.site_parts.levels import mistyped_levels
from fem.model.site_parts.outline import SAME
from fem.model.site_parts.state import SiteState, confined, every_state, site_states

# Beyond these, a value is probably in the wrong unit.
_STIFFEST_WALL = 1e8  # kN·m²/m
_GREATEST_FACTOR = 10
_SLAB_E = 1e5, 2.5e8  # kPa: from soft jet grout to steel
_PROP_EA = 2e4, 2e8  # kN: from one thin strand to a square metre of steel
_ACROSS = 0.75
"""A strut that is longer than this fraction of the pit's width goes right across it."""


def section_warnings(site: SiteKeys) -> Iterator[str]:
    yield from mistyped_levels(site)
    yield from _units(site)
    yield from _structure(site)
    yield from _as_drawn(site)
    yield from _earthworks(site)
    yield from _water(site)
    yield from _kept_water(site)
    yield from _pumps(site)


def _units(site: SiteKeys) -> Iterator[str]:
    changes = {f"stages.{index}.wall": stage.wall for index, stage in enumerate(site.stages) if stage.wall}
    bending = {"wall": site.wall.EI} | {f"wall.sections.{i}": part.EI for i, part in enumerate(site.wall.sections)}
    for key, EI in (bending | {key: change.EI for key, change in changes.items()}).items():
        if EI and EI > _STIFFEST_WALL:
            yield f"{key}.EI is {EI:g} kN·m²/m, stiffer than 3 m of concrete. Is it in N·m² or N·mm²?"
    for key, change in changes.items():
        if change.factor and change.factor > _GREATEST_FACTOR:
            yield f"{key}.factor makes the wall {change.factor:g} times as stiff. Is it a percentage?"
    if site.slab and not _SLAB_E[0] <= site.slab.E <= _SLAB_E[1]:
        yield f"slab.E is {site.slab.E:g} kPa, and concrete has about 3e7. Is it in GPa, MPa or pascals?"
    for index, support in enumerate(site.supports):
        if support.EA and not _PROP_EA[0] <= support.EA <= _PROP_EA[1]:
            yield f"supports.{index}.EA is {support.EA:g} kN, unlike any prop or tendon. Is it in MN or N?"


def _structure(site: SiteKeys) -> Iterator[str]:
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
            if support.type != "spring" and support.name in state.stage.install and support.depth > dug + SAME:
                yield (
                    f"'{support.name}' is installed at {support.depth:g} m, before the pit has been dug that deep. The"
                    " movement until then is left out; dig to it in an earlier stage"
                )
        dug = state.front.terrain.surface.at_wall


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
    placed = states[-1].placed_soils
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


def _pumps(site: SiteKeys) -> Iterator[str]:
    feeding: dict[str, str] = {}
    for index, state in enumerate(site_states(site)):
        around = dict(state.back.heads)
        for layer, head in state.front.heads:
            if layer in around and head < around[layer]:
                feeding.setdefault(soil_names(site)[layer], state.name)
        given = state.stage.water.front if state.stage.water else state.stage.water_front
        if state.is_sealed and isinstance(given, float) and given > state.dig:
            yield (
                f"'{state.name}' puts the pit's water below the slab, which is sealed, so nothing is drawn down. For"
                f" pumps under it, give stages.{index}.water.relief = true"
            )
    for name, stage in feeding.items():
        yield f"The wells in '{name}' stand above its head, and so feed it, first in '{stage}'"

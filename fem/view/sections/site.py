"""A site drawn to scale: as a whole, and stage by stage."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from matplotlib.figure import Figure

from fem.model.site import Site
from fem.model.site_parts.stage import WallLoad
from fem.model.site_parts.state import SIDES, SiteState, every_state
from fem.records.staged import StagedRecord
from fem.view.sections.mesh import STAGES_ON_A_PAGE
from fem.view.sections.site_parts import ground, loads, page, structures, water
from fem.view.sections.site_parts.framing import window_of
from fem.view.sections.site_parts.sheet import Sheet, stage_numbers

_Item = TypeVar("_Item")
_SECTION_HEIGHT, _PANEL_HEIGHT = 430, 230
"""The most, in points. Three rows of panels then fill an A4 page."""


def site_section(site: Site, figure: Figure) -> None:
    """The last stage, with what was dug in pale, and the supports and the greatest loads of all stages."""
    states = every_state(site)
    first, last = states[0], states[-1]
    # A load that comes back in one place with another size is drawn once.
    on_ground = _over_stages(states, lambda s: _by_place(loads.ground_loads(site, s)), lambda load: load.pressure)
    drawn = [load for load, _, _ in on_ground]
    window = window_of(site, states, _tiers([drawn]), page.panel_width(site, 1), _SECTION_HEIGHT)
    (sheet,) = page.new_sheets(figure, site, window, count=1, columns=1, font_size=7.5)

    ground.add_soils(sheet, {side: first.bank(side).terrain for side in SIDES}, alpha=0.3)
    ground.add_soils(sheet, {side: last.bank(side).terrain for side in SIDES}, named=True)
    ground.add_surfaces(sheet, last)
    structures.add_wall(sheet, replace(last, wall=first.wall))
    _add_all_structures(sheet, states)
    loads.add_ground_loads(sheet, drawn, [f"{'up to ' * varies}{{}}{when}" for _, varies, when in on_ground])
    for load, _, when in _over_stages(
        states, _wall_loads, lambda each: sum(map(abs, _sizes(each))), only_greatest=True
    ):
        loads.add_wall_load(sheet, load, when)
    for kh, _, when in _over_stages(states, lambda s: {0: s.stage.kh} if s.stage.kh else {}, abs, only_greatest=True):
        loads.add_inertia(sheet, kh, when)
    ground.add_all_earthworks(sheet, states)
    structures.label_wall(sheet, first)
    water.add_water(sheet, last, key="Water, last stage")
    water.add_first_water(sheet, first, last)
    water.add_heads(sheet, states)
    page.finish(figure, [sheet], columns=1)


def site_stages(first: int, result: StagedRecord, figure: Figure) -> None:
    """A page of stages, from the index `first`, all to one scale. What a stage changes is in bold."""
    site = result.model
    assert isinstance(site, Site)
    states, columns = every_state(site), min(len(site.stages), 2)
    tiers = _tiers([list(loads.ground_loads(site, state)) for state in states])
    window = window_of(site, states, tiers, page.panel_width(site, columns), _PANEL_HEIGHT * (3 - columns) ** 0.5)
    shown = range(first, min(first + STAGES_ON_A_PAGE, len(site.stages)))
    sheets = page.new_sheets(figure, site, window, len(shown), columns, font_size=7)
    for index, sheet in zip(shown, sheets, strict=True):
        name = states[index + 1].name
        label = result.reached[index].label if index < len(result.reached) else f"{name} (not reached)"
        title = f"{index + 1}  {name[:32]}{'…' * (len(name) > 32)}{label.removeprefix(name)}"
        sheet.axes.set_title(title, loc="left", fontsize=9, y=1, pad=4)
        _add_stage(sheet, states, index + 1)
    page.finish(figure, sheets, columns)


def _add_stage(sheet: Sheet, states: Sequence[SiteState], number: int) -> None:
    site, state, before = sheet.site, states[number], states[number - 1]
    ground.add_soils(sheet, {side: state.bank(side).terrain for side in SIDES})
    ground.add_surfaces(sheet, state)
    ground.add_earthworks(sheet, state, before)
    structures.add_wall(sheet, state)
    for support in site.supports:
        is_new, is_gone = support.name in state.stage.install, support.name in state.stage.remove
        if is_gone or support.name in state.installed:
            text = ", removed" if is_gone else structures.preload_text(support) * is_new
            line = structures.support_line(site, support, states)
            structures.add_support(sheet, support, line, text, bold=is_new or is_gone, is_gone=is_gone)
    seal = "" if state.back.water is None else ", sealed" if state.is_sealed else ", drained"
    structures.add_slab(
        sheet, state, seal, bold=(state.has_slab, state.is_sealed) != (before.has_slab, before.is_sealed)
    )
    structures.add_improvements(sheet, state, dict.fromkeys(state.installed, ""))
    on_ground = list(loads.ground_loads(site, state))
    loads.add_ground_loads(sheet, on_ground, ["{}"] * len(on_ground))
    for load in state.loads:
        loads.add_wall_load(sheet, load)
    if state.stage.kh:
        loads.add_inertia(sheet, state.stage.kh)
    structures.mark_wall_change(sheet, state, before)
    water.add_water(sheet, state, before)
    water.add_heads(sheet, [state], before)


def _add_all_structures(sheet: Sheet, states: Sequence[SiteState]) -> None:
    site, last = sheet.site, states[-1]
    found = _over_stages(states, lambda state: {name: name for name in state.installed}, lambda _: 0)
    when = {name: text for name, _, text in found}
    for support in (support for support in site.supports if support.name in when):
        line, text = structures.support_line(site, support, states), f", {sheet.level(support.depth)}"
        is_gone = support.name not in last.installed
        structures.add_support(sheet, support, line, text + when[support.name], bold=False, is_gone=is_gone)
    structures.add_slab(sheet, last, when.get(site.slab.name, "") if site.slab else "")
    structures.add_improvements(sheet, states[0], when)


def _by_place(on_ground: Iterable[loads.GroundLoad]) -> dict[Hashable, loads.GroundLoad]:
    """Loads in one place add up."""
    found: dict[Hashable, loads.GroundLoad] = {}
    for load in on_ground:
        other = found.get(place := load[:5])
        found[place] = load._replace(pressure=load.pressure + other.pressure) if other else load
    return found


def _sizes(load: WallLoad) -> tuple[float, ...]:
    return load.force, load.vertical, load.moment, load.pressure


def _wall_loads(state: SiteState) -> dict[Hashable, WallLoad]:
    """By their place and sense, and their order among those that share both."""
    places = [(*load.depths, *np.sign(_sizes(load))) for load in state.loads]
    return {(place, places[:index].count(place)): state.loads[index] for index, place in enumerate(places)}


def _over_stages(
    states: Sequence[SiteState],
    items: Callable[[SiteState], dict[Hashable, _Item]],
    size: Callable[[_Item], float],
    only_greatest: bool = False,
) -> list[tuple[_Item, bool, str]]:
    """The latest of the greatest in each place; whether it varies; and its stages in words, unless it is in all."""
    history: dict[Hashable, dict[int, _Item]] = {}
    for number, state in enumerate(states[1:], start=1):
        for place, item in items(state).items():
            history.setdefault(place, {})[number] = item
    found = []
    for own in history.values():
        greatest = max(reversed(own.values()), key=size)
        numbers = [number for number, item in own.items() if item == greatest or not only_greatest]
        when = f", {stage_numbers(numbers)}" if len(numbers) < len(states) - 1 else ""
        found.append((greatest, len(set(map(size, own.values()))) > 1, when))
    return found


def _tiers(groups: Iterable[Sequence[loads.GroundLoad]]) -> int:
    """The most loads that stand one on another on the retained ground."""
    on_top = ([load for load in group if load.side == "back" and load.footing is None] for group in groups)
    return 1 + max((tier for group in on_top for tier in loads.tiers(group)), default=-1)

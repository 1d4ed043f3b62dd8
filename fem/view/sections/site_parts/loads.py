"""Loads on the ground, on footings and on the wall, and an earthquake's inertia."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fem.model.site import Site
from fem.model.site_parts.outline import Outline
from fem.model.site_parts.stage import WallLoad
from fem.model.site_parts.state import Side, SiteState
from fem.view.sections.conditions import LOAD, add_arrows
from fem.view.sections.site_parts.ground import flat, profile
from fem.view.sections.site_parts.sheet import SIGNS, Sheet, box

ARROW = 10
"""Its length in points, whatever the load."""
TIER = ARROW + 2
"""The height of a load that another stands on."""
_MOST_TIERS = 5
_BETWEEN_ARROWS, _FOOTING = 9, 3
_OLD = "#4d4d4d"


class GroundLoad(NamedTuple):
    """A pressure on plan, between two distances from the wall."""

    side: Side
    near: float
    far: float
    footing: float | None
    """Its depth, if it has one."""
    is_old: bool
    """Whether it stood before the wall."""
    pressure: float
    surface: Outline
    """What it bears on."""


def ground_loads(site: Site, state: SiteState) -> Iterator[GroundLoad]:
    ground, behind = site.ground, state.back.terrain.surface
    for is_old, pressure in ((True, ground.surcharge), (False, state.back.surcharge - ground.surcharge)):
        if pressure:
            yield GroundLoad("back", 0, np.inf, None, is_old, pressure, behind)
    for index, strip in enumerate(state.back.strips):
        if strip.pressure:
            edges = (strip.setback, strip.setback + strip.width)
            under = behind if strip.depth is None else flat(strip.depth)
            yield GroundLoad("back", *edges, strip.depth, index < len(ground.strips), strip.pressure, under)
    if state.front.surcharge:
        floor = flat(state.dig - site.slab.thickness) if site.slab and state.has_slab else state.front.terrain.surface
        yield GroundLoad("front", 0, np.inf, None, False, state.front.surcharge, floor)


def tiers(loads: Sequence[GroundLoad]) -> list[int]:
    """How many loads each is drawn on top of. The widest lie lowest."""
    found: dict[int, int] = {}
    for index in sorted(range(len(loads)), key=lambda index: loads[index].near - loads[index].far):
        beneath = {tier for other, tier in found.items() if _overlap(loads[index], loads[other])}
        found[index] = min(set(range(_MOST_TIERS)) - beneath, default=_MOST_TIERS - 1)
    return [found[index] for index in range(len(loads))]


def _overlap(one: GroundLoad, other: GroundLoad) -> bool:
    near, far = max(one.near, other.near), min(one.far, other.far)
    return one.side == other.side and near < far and one.surface.lowest(near, far) == other.surface.lowest(near, far)


def add_ground_loads(sheet: Sheet, loads: Sequence[GroundLoad], texts: Sequence[str]) -> None:
    """`texts` have `{}` for the size."""
    for load, tier, text in zip(loads, tiers(loads), texts, strict=True):
        colour, reach = _OLD if load.is_old else LOAD, sheet.reach(load.side)
        size = f"{load.pressure:.6g} kPa" + ("" if load.footing is None else f" at {sheet.level(load.footing)}")
        text = text.format(size) + (f", {load.near:g} to {load.far:g} m away" if reach < load.far < np.inf else "")
        if load.near < reach:
            _add_band(sheet, load._replace(far=min(load.far, reach)), tier, text, colour)
        else:
            sheet.label((reach, load.surface.at(reach)), f"{text} \u2192", colour, (-1, -1))


def _add_band(sheet: Sheet, load: GroundLoad, tier: int, text: str, colour: str) -> None:
    """Its label stands in a gap among the arrows if there is room, so that loads one on another are told apart."""
    point, sign, width = sheet.point, SIGNS[load.side], load.far - load.near
    length, lift = ARROW * point, (TIER * tier + _FOOTING * (load.footing is not None)) * point
    distances = np.linspace(load.near, load.far, max(2, round(width / point / _BETWEEN_ARROWS) + 1))
    half_label, middle = (sheet.size_of(text)[0] / 2 + 3) * point, (load.near + load.far) / 2
    if load.footing is not None:
        sheet.areas([box(load.near, load.far, load.footing - _FOOTING * point, load.footing)], "Footing", 3, fc="0.45")
        sheet.label((middle, load.footing), text, colour, (0, 1))
    elif width > 2 * (half_label + _BETWEEN_ARROWS * point):
        middle = max(middle, load.far - half_label - 2 * _BETWEEN_ARROWS * point)
        distances = distances[np.abs(distances - middle) > half_label]
        sheet.label((sign * middle, load.surface.at(middle) - lift - length / 2), text, colour, (0, 0))
    else:
        sheet.label((sign * middle, load.surface.highest(load.near, load.far) - lift - length), text, colour, (0, -1))
    tips = np.column_stack([sign * distances, load.surface.along(distances) - lift])
    add_arrows(sheet.axes, tips, np.tile([0, length], (len(tips), 1)), colour)
    tails = profile(sheet, load.side, load.surface, load.near, load.far) - [0, lift + length]
    sheet.lines([tails], colour, 0.8, "Load from before the wall" if load.is_old else "Load", zorder=6)
    for x, depth in tips:
        sheet.keep_clear(x - 2 * point, x + 2 * point, depth - length, depth)


def add_wall_load(sheet: Sheet, load: WallLoad, when: str = "") -> None:
    if load.depth is not None:
        _add_line_load(sheet, load, load.depth, when)
    elif load.pressure:  # its arrows end on the face that they push
        (top, bottom), side = load.depths, int(np.sign(load.pressure))
        depths = np.linspace(top, bottom, int((bottom - top) / sheet.point / 6) + 2)
        tips, tail = np.column_stack([0 * depths + 2 * side * sheet.point, depths]), side * (ARROW + 2) * sheet.point
        add_arrows(sheet.axes, tips, tips * [1, 0] - [tail, 0], LOAD)
        sheet.lines([[(tail, top), (tail, bottom)]], LOAD, 0.8, "Load", zorder=6)
        sheet.keep_clear(0, tail, top, bottom)
        sheet.label((tail, (top + bottom) / 2), f"{abs(load.pressure):g} kPa{when}", LOAD, (side, 0))


def _add_line_load(sheet: Sheet, load: WallLoad, depth: float, when: str) -> None:
    """On the pit's side, clear of the loads on the ground."""
    point, length, words = sheet.point, 2.2 * ARROW * sheet.point, []
    for size, tail, name in ((load.force, (-length, 0), "kN/m"), (load.vertical, (0, -length), "kN/m vertical")):
        if size:
            is_inward = (size > 0) == (tail[0] == 0)
            tip = np.array([0, depth]) + np.array(tail) * (not is_inward)
            add_arrows(sheet.axes, tip[None], np.array([tail]) * (-1 if is_inward else 1), LOAD, width=0.02)
            sheet.keep_clear(0, tail[0], depth + tail[1], depth, margin=2)
            words.append(f"{abs(size):g} {name}")
    if load.moment:
        # Over the top, and toward the pit if positive.
        turn = np.radians(90 + np.sign(load.moment) * np.linspace(-130, 130, 20))
        arc = np.array([0, depth]) + 0.4 * length * np.column_stack([np.cos(turn), -np.sin(turn)])
        sheet.lines([arc[:-2]], LOAD, 1.2, zorder=6)
        add_arrows(sheet.axes, arc[-1:], arc[-1:] - arc[-4], LOAD, width=0.02)
        sheet.keep_clear(0, 0, depth, depth, margin=0.4 * length / point)
        words.append(f"{abs(load.moment):g} kN·m/m")
    if words:
        text = ("\n" if len(words) > 2 else ", ").join(words) + when
        sheet.label((-length * (1 if load.force else 0.4), depth), text, LOAD, (-1, -(len(words) > 2)))


def add_inertia(sheet: Sheet, kh: float, when: str = "") -> None:
    """An arrow in the ground, below the wall."""
    window, length = sheet.window, 3 * ARROW * sheet.point
    x, depth = -sheet.reach("front") + 5 * sheet.point, min(window.bottom, sheet.site.ground.depth) - 8 * sheet.point
    add_arrows(sheet.axes, np.array([[x + length * (kh < 0), depth]]), np.array([[-np.sign(kh) * length, 0]]), LOAD)
    sheet.keep_clear(x, x + length, depth, depth, margin=2)
    sheet.label((x, depth), f"kh = {kh:g}{when}", LOAD)

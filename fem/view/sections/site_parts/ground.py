"""The ground: its layers and fills, what is dug or placed, and the rigid base."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fem.arrays import Floats, Ints
from fem.model.site_parts.ground import Layer, SiteSoil
from fem.model.site_parts.keys import soil_names, soils
from fem.model.site_parts.outline import SAME, Outline, Terrain, corners
from fem.model.site_parts.state import SIDES, Side, SiteState
from fem.model.soil import Profile
from fem.view.fields.picture import SOILS
from fem.view.sections.site_parts.sheet import SIGNS, Sheet, box, stage_numbers

_DUG: dict[str, Any] = {"fc": "none", "ec": "0.6", "hatch": "////", "lw": 0}
_PLACED: dict[str, Any] = {"fc": "none", "ec": "0.5", "hatch": "...", "lw": 0}
_MANY = 8
"""With more outlines or layers than this, only those that have room are labelled."""


def flat(depth: float) -> Outline:
    return Outline.of(level=depth)


def trace(sheet: Sheet, side: Side, outlines: Sequence[Outline]) -> tuple[Floats, Floats]:
    """x at both sides of columns in which no outline bends or crosses another, (columns, 2); and each one's depths."""
    reach, levels = sheet.reach(side), {outline.at_wall for outline in outlines if outline.is_level}
    columns = list(pairwise(sorted({reach, *(x for x in corners(outlines, levels) if x < reach)})))
    depths = [[(line.at(near), line.at(far, beyond=False)) for near, far in columns] for line in outlines]
    return SIGNS[side] * np.array(columns), np.array(depths)


def between(sheet: Sheet, side: Side, upper: Outline, lower: Outline) -> list[Floats]:
    """The areas in which `upper` is the higher."""
    x, (top, bottom) = trace(sheet, side, [upper, lower])
    return list(_trapezia(x, top, bottom)[(bottom - top).sum(axis=1) > SAME])


def profile(sheet: Sheet, side: Side, outline: Outline, near: float = 0.0, far: float = np.inf) -> Floats:
    """An outline's points between two distances."""
    far = min(far, sheet.reach(side))
    bends = [point for point in zip(outline.distances, outline.depths, strict=True) if near < point[0] < far]
    return np.array([(near, outline.at(near)), *bends, (far, outline.at(far, beyond=False))]) * [SIGNS[side], 1]


def _trapezia(x: Floats, top: Floats, bottom: Floats) -> Floats:
    x = np.broadcast_to(x, top.shape)
    return np.stack([np.concatenate([x, x[..., ::-1]], -1), np.concatenate([top, bottom[..., ::-1]], -1)], axis=-1)


def soil_areas(sheet: Sheet, side: Side, terrain: Terrain) -> tuple[Floats, Ints]:
    """Trapezia, (rows, columns, 4, 2), and the soil in each: -1 in the air, and in one of no height."""
    site = sheet.site
    tops, base = [layer.top for layer in site.layers[1:]], min(site.ground.depth, sheet.window.bottom)
    outlines = list(dict.fromkeys([*(work.outline for work in terrain.earthworks), *map(flat, [*tops, base])]))
    x, depths = trace(sheet, side, outlines)
    middle = dict(zip(outlines, depths.mean(axis=2), strict=True))
    edges = np.sort(depths.clip(max=base), axis=0)
    centres = (edges[1:] + edges[:-1]).mean(axis=2) / 2
    soil = terrain.soil(np.searchsorted(tops, centres, side="right"), lambda outline: centres > middle[outline])
    return _trapezia(x, edges[:-1], edges[1:]), np.where(np.diff(edges, axis=0).sum(axis=2) > SAME, soil, -1)


def add_soils(sheet: Sheet, terrains: dict[Side, Terrain], *, named: bool = False, alpha: float = 1.0) -> None:
    """One that is `named` where it lies has its constants in the key."""
    parts = [soil_areas(sheet, side, terrain) for side, terrain in terrains.items()]
    names, seams = soil_names(sheet.site), []
    for areas, soil in parts:
        above = np.full(soil.shape[1], -1)
        for row, own in zip(areas, soil, strict=True):
            seams += list(row[(own >= 0) & (above >= 0) & (own != above), :2])
            above = np.where(own >= 0, own, above)
    for index in sorted({int(index) for _, soil in parts for index in soil.ravel()} - {-1}):
        areas = np.concatenate([areas[soil == index] for areas, soil in parts])
        name, colour = names[index][:24], SOILS[index % len(SOILS)]
        sheet.areas(list(areas), zorder=0.4 + alpha, fc=colour, alpha=alpha, lw=0, antialiased=False)
        if named:
            _name_soil(sheet, areas, name, is_layer=index < len(sheet.site.layers))
        if alpha == 1:
            sheet.soils[name + _constants(sheet, soils(sheet.site)[index]) * named] = colour
    sheet.lines(seams, "0.5", 0.5, alpha=alpha, zorder=0.45 + alpha)


def _name_soil(sheet: Sheet, areas: Floats, name: str, is_layer: bool) -> None:
    """A layer at the far side of the drawing, and a fill where there is most of it."""
    sizes = (areas[:, 2:, 1] - areas[:, :2, 1]).mean(axis=1) * np.ptp(areas[..., 0], axis=1)
    column = areas[:, 1, 0].max() if is_layer else areas[sizes.argmax(), 1, 0]
    own = areas[areas[:, 1, 0] == column]
    at = (column, own[:, 1:3, 1].mean()) if is_layer else tuple(own.mean(axis=(0, 1)))
    toward = -int(np.sign(column)) * is_layer
    sheet.label(at, name, toward=(toward, 0), optional=len(sheet.site.layers) > 3 * _MANY)


def _constants(sheet: Sheet, soil: SiteSoil) -> str:
    top = f", from {sheet.level(soil.top)}" if isinstance(soil, Layer) and soil is not sheet.site.layers[0] else ""
    c = f"{soil.c.value:g} kPa {soil.c.gradient:+g} kPa/m" if isinstance(soil.c, Profile) else f"{soil.c:g} kPa"
    strength = "elastic" if soil.model == "elastic" else f"c = {c}, \u03c6 = {soil.phi:g}°"
    return f"{top}: \u03b3 = {soil.gamma:g} kN/m³, {strength}"


def add_surfaces(sheet: Sheet, state: SiteState) -> None:
    """With the pit's centre line and the rigid base, where they are in view."""
    site, window = sheet.site, sheet.window
    sheet.lines([profile(sheet, side, state.bank(side).terrain.surface) for side in SIDES], "0.15", 0.8, zorder=2)
    if (middle := -site.pit.width / 2) > window.left:
        sheet.lines([[(middle, window.top), (middle, window.bottom)]], "0.3", 0.7, "Middle of the pit", ls="-.")
    if site.ground.depth < window.bottom:
        base = box(-sheet.reach("front"), window.right, site.ground.depth, window.bottom)
        sheet.areas([base], "Rigid base", fc="0.85", ec="0.4", hatch="\\\\\\", lw=0)


def add_earthworks(sheet: Sheet, state: SiteState, before: SiteState) -> None:
    """What one stage digs and places, and the levels of the ground that it leaves."""
    for side in SIDES:
        old, new = (each.bank(side).terrain.surface for each in (before, state))
        if old != new:
            sheet.areas(between(sheet, side, old, new), "Dug in the stage", 1.6, **_DUG)
            sheet.areas(between(sheet, side, new, old), "Placed in the stage", 1.6, **_PLACED)
            sheet.lines([profile(sheet, side, old)], "0.6", 0.6, zorder=1.7)
    behind, in_front = (bank.terrain.surface for bank in (state.back, state.front))
    if state.dig:
        _label_formation(sheet, state.dig, "", is_present=True, bold=state.dig != before.dig)
    if in_front.at_wall != state.dig:
        sheet.label((0, in_front.at_wall), f"berm, {sheet.level(in_front.at_wall)}", "0.25", (-1, -1))
    if behind != before.back.terrain.surface:
        for depth, x in _ends(behind).items():
            if x < sheet.reach("back"):
                sheet.label((x, depth), sheet.level(depth), "0.25", (1, 1))


def add_all_earthworks(sheet: Sheet, states: Sequence[SiteState]) -> None:
    """Every outline that the ground has had, the first of `states` being that at rest."""
    is_crowded = len({state.bank(side).terrain.surface for state in states for side in SIDES}) > _MANY
    digs = [state.dig for state in states]
    for dig in sorted(set(digs) - {0}, reverse=True):
        when, is_last = f", {stage_numbers([digs.index(dig)])}", dig == digs[-1]
        _label_formation(sheet, dig, when, is_present=is_last, optional=is_crowded and not is_last, bold=is_last)
    for side in SIDES:
        outlines = [state.bank(side).terrain.surface for state in states]
        earlier = [profile(sheet, side, outline) for outline in dict.fromkeys(outlines) if outline != outlines[-1]]
        sheet.lines(earlier, "0.35", 0.7, "Ground at an earlier stage", ls="--", zorder=1.7)
        levels: dict[float, tuple[float, int]] = {}
        for number, outline in enumerate(outlines):
            for depth, x in _ends(outline).items():
                if side == "back" or (x == 0 and depth != digs[number]):
                    levels.setdefault(depth, (x, number))
        for depth, (x, number) in levels.items():
            text = sheet.level(depth) + (f", {stage_numbers([number])}" if number else "")
            if side == "front":
                sheet.label((0, depth), f"berm, {text}", "0.25", (-1, -1), optional=is_crowded)
            elif x < sheet.reach(side) and (depth or sheet.site.ground.elevation is not None):
                sheet.label((x, depth), text, "0.25", (1, 1), optional=depth not in _ends(outlines[-1]))


def _label_formation(sheet: Sheet, dig: float, when: str, is_present: bool, **style: bool) -> None:
    """Under the present one, and on an earlier one's line; beside a pit that is too narrow."""
    text, reach = sheet.level(dig) + when, sheet.reach("front")
    is_narrow = reach / sheet.point < sheet.size_of(text)[0]
    at, toward = (is_narrow and sheet.beside_pit(dig, text)) or ((-reach, dig), (1, int(is_present)))
    sheet.label(at, text, "black", toward, **style)


def _ends(outline: Outline) -> dict[float, float]:
    """The depths at the wall and beyond the last bend, each with its distance."""
    return {outline.depths[-1]: outline.distances[-1], outline.at_wall: 0.0}

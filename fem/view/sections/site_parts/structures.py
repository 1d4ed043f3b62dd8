"""The wall, its supports, the slab and improved ground."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fem.arrays import Floats
from fem.model.site import Site
from fem.model.site_parts.state import SiteState, WallPart
from fem.model.site_parts.wall import WallSupport
from fem.view.fields.picture import MEMBER_STYLES
from fem.view.sections.site_parts.sheet import Sheet, box

_LAGGING, _CHANGED, _GONE = "#a0622d", "#ff9500", "0.55"
_TOES = {"pinned": "^", "fixed": "s"}
_STUB = 0.25
"""Fraction of the wall's height: the length at which a support is drawn that has none of its own."""


def add_wall(sheet: Sheet, state: SiteState) -> None:
    """A stiffer section is a thicker line. Soldier piles are lagged down to the ground in front, and hollow below."""
    wall = sheet.site.wall
    stiffest = max(part.section.EI for part in state.wall)
    for top, bottom, section in state.wall:
        sheet.lines([[(0, top), (0, bottom)]], "black", 1.6 + 2 * section.EI / stiffest, zorder=4)
    ticks = [[(-4 * sheet.point, part.top), (4 * sheet.point, part.top)] for part in _sections(state.wall)[1:]]
    sheet.lines(ticks, "black", 0.8, zorder=4)
    if wall.piles:
        lagged = max(state.front.terrain.surface.at_wall, wall.top)
        sheet.lines([[(0, lagged), (0, wall.length)]], "white", 1.0, ls=(0, (3, 1.5)), zorder=4.1)
        boards = [[(2.8 * sheet.point, wall.top), (2.8 * sheet.point, lagged)]] * (lagged > wall.top)
        sheet.lines(boards, _LAGGING, 2.2, "Lagging", zorder=3.9)
    if wall.toe != "free":
        sheet.axes.plot(0, wall.length, _TOES[wall.toe], ms=7, color="0.25", zorder=4.2)
    sheet.keep_clear(0, 0, wall.top, wall.length, margin=3)


def _sections(parts: Sequence[WallPart]) -> list[WallPart]:
    """Neighbours of one section, as one."""
    joined = [parts[0]]
    for part in parts[1:]:
        if part.section == joined[-1].section:
            joined[-1] = joined[-1]._replace(bottom=part.bottom)
        else:
            joined.append(part)
    return joined


def label_wall(sheet: Sheet, as_built: SiteState) -> None:
    wall, sections = sheet.site.wall, _sections(as_built.wall)
    toe = f"{'toe' if wall.toe == 'free' else f'{wall.toe} toe'}, {sheet.level(wall.length)}"
    piles = f"\npiles {wall.piles.width:g} m wide, at {wall.piles.spacing:g} m" if wall.piles else ""
    sheet.label((2 * sheet.point, wall.length), toe + piles, toward=(1, 0))
    if wall.top:
        sheet.label((0, wall.top), f"head, {sheet.level(wall.top)}", toward=(-1, -1))
    for top, bottom, section in sections:
        since = f", from {sheet.level(top)}" if top > wall.top else ""
        text = f"EI = {section.EI:.4g} kN·m²/m" if section.EI < 1000 else f"EI = {section.EI:,.0f} kN·m²/m"
        sheet.label((0, 0.25 * top + 0.75 * bottom), text + since, toward=(1, 0), optional=len(sections) > 6)


def mark_wall_change(sheet: Sheet, state: SiteState, before: SiteState) -> None:
    changed = [new for new, old in zip(state.wall, before.wall, strict=True) if new.section != old.section]
    if changed and (change := state.stage.wall):
        spans = [[(0, part.top), (0, part.bottom)] for part in changed]
        sheet.lines(spans, _CHANGED, 6, "Stiffness changed in the stage", zorder=3.8)
        words = [f"EI \u00d7 {change.factor:g}"] if change.factor else []
        words += [f"{key} = {value:g}" for key in ("EI", "EA") if (value := getattr(change, key))]
        sheet.label(
            (2 * sheet.point, (changed[0].top + changed[-1].bottom) / 2), ", ".join(words), toward=(1, 0), bold=True
        )


def support_line(site: Site, support: WallSupport, states: Sequence[SiteState]) -> Floats:
    """x and depth of its head, of the start of its grout or else its end, and of its end."""
    angle, half = math.radians(support.angle), site.pit.width / 2
    along = np.array([math.cos(angle) * (1 if support.type == "anchor" else -1), math.sin(angle)])
    length = support.free_length or support.length or _STUB * (site.wall.length - site.wall.top)
    if support.type != "anchor":
        if support.type == "strut" and not (support.length or support.rigid):
            # It spans the pit, or bears on the deepest formation that it sees.
            drop = max(state.dig for state in states if support.name in state.installed) - support.depth
            length = half if not angle else drop / along[1] if drop > 0 else length
        length = min(length, half / abs(along[0]))
    return np.array([0, support.depth]) + np.outer([0, length, length + (support.bond_length or 0)], along)


def add_support(sheet: Sheet, support: WallSupport, line: Floats, text: str, *, bold: bool, is_gone: bool) -> None:
    """A bar across its end marks a point that stands still."""
    colour, width = MEMBER_STYLES[support.type]
    colour, (head, start, end) = _GONE if is_gone else colour, line
    along = (end - head) / np.linalg.norm(end - head)
    across = sheet.point * along[::-1] * [1, -1]
    tendon, spans = np.array([head, start]), bool(end[0] < sheet.point - sheet.site.pit.width / 2)
    if support.type == "spring" and not support.rigid:
        coil = head + sheet.point * np.outer(5 + 2.5 * np.arange(8), along) + np.outer([0, *[3, -3] * 3, 0], across)
        tendon = np.array([head, *coil, start]) if np.linalg.norm(start - head) > 24 * sheet.point else tendon
    lw = 1.2 if support.type == "spring" else 0.6 * width
    sheet.lines([tendon], colour, lw, "Removed" * is_gone, ls="--" if is_gone else "-", zorder=3.5)
    if support.bond_length:
        sheet.lines([[start, end]], colour, 0.6 * MEMBER_STYLES["bond"][1], "" if is_gone else "Grout", zorder=3.5)
    elif not spans:
        sheet.lines([[end - 4 * across, end + 4 * across]], colour, 1.5, zorder=3.5)
    if support.rigid:
        sheet.axes.plot(*head + 5 * sheet.point * along, "<" if along[0] > 0 else ">", color=colour, ms=6, zorder=3.6)
    sheet.keep_line_clear(head, end)
    text = support.name[:24] + (", rigid" if support.rigid else "") + text
    at, toward = (spans and sheet.beside_pit(end[1], text)) or ((0, support.depth), (-1, 0 if along[0] > 0 else -1))
    sheet.label(at, text, colour, toward, bold=bold)


def preload_text(support: WallSupport) -> str:
    if support.preload_each:
        return f"\npreload {support.preload_each:g} kN"
    return f"\npreload {support.preload:g} kN/m" if support.preload else ""


def add_slab(sheet: Sheet, state: SiteState, text: str, bold: bool = False) -> None:
    """Its underside is at formation level."""
    if (slab := sheet.site.slab) and state.has_slab:
        left, top = -sheet.reach("front"), state.dig - slab.thickness
        sheet.areas([box(left, 0, top, state.dig)], zorder=3, fc="0.7", ec="0.2", lw=0.6)
        sheet.label(
            (0.55 * left, top), f"{slab.name[:24]}, {slab.thickness:g} m thick{text}", toward=(0, -1), bold=bold
        )


def add_improvements(sheet: Sheet, state: SiteState, texts: Mapping[str, str]) -> None:
    """What is left of each above which the pit is dug. `texts` follow the names of those that are drawn."""
    left, surface = -sheet.reach("front"), state.front.terrain.surface
    bends = [(-x, depth) for x, depth in zip(surface.distances, surface.depths, strict=True) if -x > left]
    x, ground = np.array([*bends, (left, surface.at(-left))]).T
    for zone in (zone for zone in sheet.site.improvements if zone.name in texts and zone.bottom > ground.min()):
        fine = np.union1d(x, np.linspace(left, 0, 2 if surface.is_level else 100))
        top = surface.along(-fine).clip(zone.top, zone.bottom)
        area = [*zip(fine, top, strict=True), (0, zone.bottom), (left, zone.bottom)]
        sheet.areas([area], "Improved ground", 1.65, fc="none", ec="0.45", hatch="xxx", lw=0.5)
        sheet.label((left / 2, (top.min() + zone.bottom) / 2), zone.name[:24] + texts[zone.name], toward=(0, 0))

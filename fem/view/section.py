"""The problem drawn to scale."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fem.model.site import Site
from fem.model.site_parts.ground import Layer, layer_name
from fem.model.site_parts.keys import bottoms
from fem.model.site_parts.state import site_states
from fem.model.site_parts.wall import WallSupport
from fem.model.soil import Profile
from fem.view.fields import MEMBER_STYLES, SOILS

_WATER = "#1f77b4"


def site_section(site: Site, figure: Figure) -> None:
    """Half of the pit, with the layers, water, wall, supports, loads and formation levels."""
    states = list(site_states(site))
    length, half = site.wall.length, site.pit.width / 2
    reach = [_far_end(support, half) for support in site.supports]
    strips = list(dict.fromkeys(strip for state in states for strip in state.back.strips))
    left = -min(half, 1.2 * length)
    right = 1.05 * max(1.2 * length, *(x for x, _ in reach), *(strip.setback + strip.width for strip in strips), 0)
    bottom = min(site.ground.depth, max(1.7 * length, *(1.1 * depth for _, depth in reach), 0))
    right = max(right, 1.15 * bottom + left)
    step = 0.035 * max(bottom, (right - left) / 2)
    head = min(site.ground.water_table or 0, 0)
    figure.set_size_inches(9, np.clip(8 * (bottom - head + 3 * step) / (right - left), 3, 7) + 0.7)
    axes = figure.add_subplot(aspect="equal", xlabel="Distance behind the wall (m)", ylabel="Depth (m)")
    axes.set(xlim=(left - step / 2, right), ylim=(bottom + step, min(head - step, -2.5 * step)))
    axes.grid(False)
    _layers(axes, site, left, right, bottom, step)
    axes.add_patch(Rectangle((left, 0), -left, max(state.dig for state in states), fc="white", alpha=0.8))
    for zone in site.improvements:
        axes.add_patch(Rectangle((left, zone.top), -left, zone.bottom - zone.top, fc="none", ec="0.5", hatch="xx"))
        _label(axes, left / 2, (zone.top + zone.bottom) / 2, zone.name, ha="center", backing="white")
    for dig in {state.dig for state in states} - {0}:
        axes.plot([left, 0], [dig, dig], color="0.3", lw=0.8, ls="-" if dig == states[-1].dig else "--")
        _label(axes, left + step / 4, dig, f"{dig:g} m", va="bottom")
    if left == -half:
        axes.axvline(left, color="0.3", lw=0.8, ls="-.")
    for start, end, depth in ((0, right, site.ground.water_table), (left, 0, states[-1].front.water)):
        if depth is not None:
            axes.plot([start, end], [depth, depth], color=_WATER, lw=1.2)
            axes.plot(start + (end - start) * (0.7 if start else 0.15), depth, marker=7, color=_WATER, ms=8)
    for support in site.supports:
        _support(axes, support, -left, step)
    axes.plot([0, 0], [0, length], color="black", lw=3, solid_capstyle="butt")
    axes.plot([0, 0], [head, 0], color="black", lw=1.5, ls=":")
    _label(axes, step / 2, length, f"Wall, {length:g} m", va="bottom")
    if surcharge := max(state.back.surcharge for state in states):
        _load(axes, 0, right, 0, step, surcharge)
    for strip in strips:
        _load(axes, strip.setback, strip.setback + strip.width, -step if surcharge else 0, step, strip.pressure)


def _layers(axes: Axes, site: Site, left: float, right: float, bottom: float, step: float) -> None:
    for index, (layer, base) in enumerate(zip(site.layers, bottoms(site), strict=True)):
        colour = SOILS[index % len(SOILS)]
        if (thickness := min(base, bottom + step) - layer.top) > 0:
            axes.add_patch(Rectangle((left, layer.top), right - left, thickness, fc=colour, ec="0.5", lw=0.5))
        if 0 < thickness <= 0.6 * step:
            _label(axes, right / 3, layer.top, layer_name(layer, index), backing=colour)
        elif thickness > 0:
            text = ("\n" if thickness > 2.2 * step else ": ").join([layer_name(layer, index), _constants(layer)])
            _label(axes, right - step / 2, layer.top + thickness / 2, text, ha="right", backing=colour)
    axes.add_patch(Rectangle((left, site.ground.depth), right - left, step, fc="0.85", ec="0.4", hatch="///", lw=0.5))


def _constants(layer: Layer) -> str:
    weight = f"\u03b3 = {layer.gamma:g} kN/m³"
    if layer.model == "elastic":
        return f"{weight}, elastic"
    c = f"{layer.c.value:g} kPa {layer.c.gradient:+g} kPa/m" if isinstance(layer.c, Profile) else f"{layer.c:g} kPa"
    return f"{weight}, c = {c}, \u03c6 = {layer.phi:g}°"


def _far_end(support: WallSupport, half: float, along: float | None = None) -> tuple[float, float]:
    """Distance behind the wall and depth, of a support's end or of a point along it."""
    angle = math.radians(support.angle)
    if along is None:
        along = (support.free_length or 0) + (support.bond_length or 0) or 0.7 * half
    return (1 if support.type == "anchor" else -1) * along * math.cos(angle), support.depth + along * math.sin(angle)


def _support(axes: Axes, support: WallSupport, half: float, step: float) -> None:
    colour, is_anchor = MEMBER_STYLES[support.type][0], support.type == "anchor"
    x, depth = _far_end(support, half, None if is_anchor or support.angle else half)
    axes.plot([0, x], [support.depth, depth], color=colour, lw=1.3 if is_anchor else 2, solid_capstyle="butt")
    if support.free_length:
        start = _far_end(support, half, support.free_length)
        axes.plot([start[0], x], [start[1], depth], color=colour, lw=4, solid_capstyle="butt")
    side = -1 if is_anchor else 1
    _label(axes, side * step / 2, support.depth, support.name, ha="right" if is_anchor else "left")


def _load(axes: Axes, start: float, end: float, base: float, step: float, pressure: float) -> None:
    axes.add_patch(Rectangle((start, base - 0.7 * step), end - start, 0.7 * step, fc="none", ec="#b2182b", hatch="|||"))
    _label(axes, start + (end - start) * 0.8, base - 0.75 * step, f"{pressure:g} kPa", ha="center", va="bottom")


def _label(axes: Axes, x: float, y: float, text: str, ha: str = "left", va: str = "center", backing: str = "") -> None:
    box = {"fc": backing, "ec": "none", "pad": 1} if backing else None
    axes.text(x, y, text, ha=ha, va=va, fontsize=8, bbox=box, clip_on=True, zorder=5)

"""Water, loads and fixities, drawn on the section of an `fe` model. A site's section shares the arrows and labels."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.tri import Triangulation

from fem.arrays import Floats, Ints
from fem.records.profiles import Condition
from fem.records.stage import StageRecord
from fem.view.diagrams.panels import WATER
from fem.view.fields import geometry

LOAD, FREE_WATER = "#b2182b", "#cfe5f5"
_COLOURS = {"load": LOAD, "displacement": "#6a3d9a"}
_FIXITIES = {
    "xy": ("Pinned", "^", "0.25"),
    "x": ("Roller, held in x", "o", "white"),
    "y": ("Roller, held in y", "^", "white"),
    "tied": ("Tied sides", "D", "white"),
}
_CLAMP = ("Held against rotation", "s", "0.25")


def add_label(axes: Axes, point: Floats, text: str, colour: str = "black", **place: Any) -> None:
    box = {"fc": "white", "ec": "none", "pad": 0.6, "alpha": 0.7}
    keys: dict[str, Any] = {"xytext": (4, 3), "fontsize": 7.5, "zorder": 8, **place}
    axes.annotate(text, (point[0], point[1]), textcoords="offset points", color=colour, bbox=box, **keys)


def add_water(axes: Axes, stage: StageRecord, *, filled: bool = True, style: str = "-", label: str = "") -> None:
    """The phreatic line in the ground, and the water that stands on it."""
    lines: list[Floats] = []
    if (soil := stage.fields) and "head" in soil.point_data:
        x, y = soil.points.T
        height = np.maximum(soil.point_data["head"] - y, -np.ptp(y))
        if height.min() < 0 < height.max():
            contour = axes.tricontour(Triangulation(x, y, geometry.triangles(soil)[0]), height, [1e-9])
            lines += contour.allsegs[0]
            contour.remove()
    for water in (each for each in stage.conditions if each.kind == "water"):
        bed, surface = _under(water.segments, water.vectors[:, 1])
        lines += list(surface)
        if filled:
            bodies = np.concatenate([bed, surface[:, ::-1]], axis=1)
            axes.add_collection(PolyCollection(list(bodies), fc=FREE_WATER, ec=FREE_WATER, lw=0.3, zorder=0.5))
            axes.update_datalim(surface.reshape(-1, 2))
    if lines := [line for line in lines if len(line)]:
        axes.add_collection(LineCollection(lines, colors=WATER, lw=1.3, ls=style, zorder=2.5, label=label))


def _under(bed: Floats, level: Floats) -> tuple[Floats, Floats]:
    """The part of each segment that lies below its level, and the water's surface above that."""
    depth = level[:, None] - bed[..., 1]
    dry = depth.clip(max=0) / np.where(depth < 0, depth - depth[:, ::-1], 1)
    bed = bed + dry[..., None] * (bed[:, ::-1] - bed)
    return bed, np.stack([bed[..., 0], np.column_stack([level, level])], axis=-1)


def add_fixities(axes: Axes, conditions: Iterable[Condition], step: float) -> None:
    """`step` is the distance between symbols, and the length of an arrow."""
    for each in (each for each in conditions if each.kind == "fixity"):
        label, marker, fill = _FIXITIES.get(each.label, _CLAMP)
        x, y = each.segments[_thinned(each.segments[:, 0], step), 0].T
        axes.plot(x, y, marker, ms=4.5, mfc=fill, mec="0.25", mew=0.8, label=label, clip_on=False, zorder=4)


def add_loads(axes: Axes, conditions: Iterable[Condition], step: float, earlier: Iterable[Condition] = ()) -> None:
    """Arrows that end on what they act on, in proportion within one load. What `earlier` holds too has no label."""
    known = {(each.name, each.label) for each in earlier}
    for each in (each for each in conditions if each.kind in _COLOURS):
        colour, size = _COLOURS[each.kind], np.linalg.norm(each.vectors, axis=1)
        counts = np.ceil(3 * np.linalg.norm(np.diff(each.segments, axis=1)[:, 0], axis=1) / step).astype(int) + 1
        tips = np.concatenate([np.linspace(a, b, count) for (a, b), count in zip(each.segments, counts, strict=True)])
        shown = _thinned(tips, 0.6 * step)
        length = step * (1.6 if len(shown) == 1 else 1)
        tips, arrows = tips[shown], (length * each.vectors / (size.max() or 1)).repeat(counts, axis=0)[shown]
        if size.any():
            add_arrows(axes, tips, arrows, colour)
        else:
            axes.plot(*tips.T, "o" if each.kind == "load" else "s", mfc="none", mec=colour, ms=5, zorder=6)
        if (each.name, each.label) in known:
            continue
        middle = np.linalg.norm(tips - tips.mean(axis=0), axis=1).argmin()
        across, up = -np.sign(arrows[middle]) * (np.abs(arrows[middle]) > 0.5 * np.abs(arrows[middle]).max())
        place = {"ha": ("right", "center", "left")[int(across) + 1], "va": "top" if up < 0 else "bottom"}
        add_label(axes, tips[middle] - arrows[middle], each.label, colour, xytext=(2 * across, 2 * (up or 1)), **place)


def add_arrows(axes: Axes, tips: Floats, arrows: Floats, colour: str, width: float = 0.011) -> None:
    keys: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches", "width": width}
    keys |= {"pivot": "tip", "headwidth": 4, "clip_on": False, "in_layout": False}
    axes.quiver(*tips.T, *arrows.T, color=colour, zorder=6, **keys)


def _thinned(points: Floats, step: float) -> Ints:
    """Some of the points, at least `step` apart."""
    kept, waiting = [], np.lexsort(points.T)
    while len(waiting):
        kept.append(waiting[0])
        waiting = waiting[np.linalg.norm(points[waiting] - points[waiting[0]], axis=1) >= step]
    return np.array(kept)

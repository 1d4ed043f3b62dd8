"""Fields in matplotlib, for machines that cannot render and for vector pictures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.tri import Triangulation

from fem.view.fields.picture import NOTHING, POND, Frame, Lines, Picture, VerticalAxis, axis_ticks

_POINTS = 0.6  # in a pixel of PyVista's pictures


def field_chart(picture: Picture, figure: Figure) -> None:
    axes = plane(figure, picture.frame, picture.vertical)
    axes.add_collection(PolyCollection(list(picture.ponds), fc=POND, ec=POND, lw=0.3, zorder=0), autolim=False)
    shades = colour_soil(axes, picture)
    for lines in picture.lines:
        add_lines(axes, lines)
    for points, colour, size in picture.dots:
        axes.plot(*points.T, "s", color=colour, ms=_POINTS * size, mew=0, zorder=2.9)
    for (x, y), text, colour in picture.labels:
        backing = {"fc": "white", "ec": "none", "pad": 0.5, "alpha": 0.85}
        axes.text(x, y, text, color=colour, ha="center", va="center", fontsize=7, bbox=backing, zorder=5)
    if picture.ticks:
        bar = figure.colorbar(shades, ax=axes, shrink=0.9)
        bar.set_ticks(list(picture.ticks), labels=list(picture.ticks.values()))
        bar.ax.set_title(picture.unit, fontsize=9, loc="left")
    if picture.keys:
        keys = [Line2D([], [], color=colour, lw=3, label=text) for colour, text in picture.keys]
        figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(f"{picture.title}\n{picture.caption}", x=0.02, ha="left")


def plane(figure: Figure, frame: Frame, vertical: VerticalAxis | None = None) -> Axes:
    """Axes in metres, to scale, on a figure that fits them."""
    vertical = vertical or VerticalAxis()
    figure.set_size_inches(9, np.clip(7 * frame.height / frame.width, 2.2, 5.5) + 1)
    axes = figure.add_subplot(aspect="equal", xlabel="x (m)", ylabel=vertical.label)
    margin = 0.04 * max(frame.width, frame.height)
    axes.set(xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top + margin))
    axes.ticklabel_format(style="plain")
    if vertical.offset:
        ticks = dict(axis_ticks(frame.bottom, frame.top, 8, vertical.offset))
        axes.set_yticks(list(ticks), list(ticks.values()))
    axes.grid(False)
    return axes


def colour_soil(axes: Axes, picture: Picture) -> ScalarMappable:
    low, high = picture.levels[0], picture.levels[-1]
    scale, colours = Normalize(low, high), ListedColormap(picture.colours).with_extremes(bad=NOTHING)
    mesh = Triangulation(picture.points[:, 0], picture.points[:, 1], picture.triangles)
    if picture.on_points:
        levels, bands = list(picture.levels), picture.colours
        if picture.floor > low:
            levels, bands = [low, picture.floor, *levels[1:]], [NOTHING, *bands]
        levels[0], levels[-1] = min(low, picture.values.min()) - 1, max(high, picture.values.max()) + 1
        axes.tricontourf(mesh, picture.values + 1e-7 * (high - low), levels, colors=bands)
    else:
        values = np.where(picture.values < picture.floor, np.nan, picture.values)
        axes.tripcolor(mesh, facecolors=values, cmap=colours, norm=scale)
    return ScalarMappable(scale, colours)


def add_lines(axes: Axes, lines: Lines) -> None:
    broken = np.insert(np.asarray(lines.segments, dtype=float), 2, np.nan, axis=1).reshape(-1, 2)
    axes.add_line(Line2D(*broken.T, color=lines.colour, lw=_POINTS * lines.width, zorder=3, solid_capstyle="butt"))

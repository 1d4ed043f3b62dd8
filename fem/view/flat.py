"""Fields in matplotlib, for machines that cannot render and for vector pictures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from fem.view.fields import NOTHING, Lines, Picture
from fem.view.geometry import Frame


def field_chart(picture: Picture, figure: Figure) -> None:
    axes = plane(figure, picture.frame)
    shades = colour_soil(axes, picture)
    for lines in picture.lines:
        add_lines(axes, lines)
    bar = figure.colorbar(shades, ax=axes, shrink=0.9)
    bar.set_ticks(list(picture.ticks), labels=list(picture.ticks.values()))
    bar.ax.set_title(picture.unit, fontsize=9, loc="left")
    figure.suptitle(f"{picture.title}\n{picture.caption}", x=0.02, ha="left")


def plane(figure: Figure, frame: Frame) -> Axes:
    """Axes in metres, to scale, on a figure that fits them."""
    figure.set_size_inches(9, np.clip(7 * frame.height / frame.width, 2.2, 5.5) + 1)
    axes = figure.add_subplot(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    margin = 0.04 * max(frame.width, frame.height)
    axes.set(xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top + margin))
    axes.ticklabel_format(style="plain")
    axes.grid(False)
    return axes


def colour_soil(axes: Axes, picture: Picture) -> ScalarMappable:
    low, high = picture.levels[0], picture.levels[-1]
    scale, colours = Normalize(low, high), ListedColormap(picture.colours).with_extremes(bad=NOTHING)
    mesh = Triangulation(picture.points[:, 0], picture.points[:, 1], picture.triangles)
    if picture.on_points:
        axes.tricontourf(mesh, picture.values.clip(low, high), picture.levels, colors=picture.colours)
    else:
        axes.tripcolor(mesh, facecolors=picture.values, cmap=colours, norm=scale)
    return ScalarMappable(scale, colours)


def add_lines(axes: Axes, lines: Lines) -> None:
    drawn = LineCollection(list(lines.segments), colors=lines.colour, linewidths=0.6 * lines.width, zorder=3)
    axes.add_collection(drawn, autolim=False)

"""Drawings side by side on a figure. Their places are worked out here, since a layout engine would draw each twice."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fem.model.site import Site
from fem.view.diagrams.depth_axis import elevation_axis
from fem.view.sections.site_parts.sheet import Sheet, Window

_POINTS_IN_AN_INCH = 72
_WIDTH, _AXIS, _BETWEEN, _TITLE, _FOOT, _KEY_ROW, _KEY_SYMBOL = 648, 42, 8, 18, 34, 11.5, 36
"""In points."""
_MOST_SOILS = 24


def panel_width(site: Site, columns: int) -> float:
    right = _BETWEEN if site.ground.elevation is None else _AXIS + 6
    return (_WIDTH - _AXIS - right - _BETWEEN * (columns - 1)) / columns


def new_sheets(figure: Figure, site: Site, window: Window, count: int, columns: int, font_size: float) -> list[Sheet]:
    """Only the outer ones have scales: depth on the left, elevation on the right and distance below."""
    figure.set_layout_engine("none")
    sheets, datum = [], site.ground.elevation
    for index in range(count):
        axes = figure.add_axes((0, 0, 1, 1), xlim=(window.left, window.right), ylim=(window.bottom, window.top))
        axes.set_aspect("equal")
        axes.grid(False)
        for axis, label, is_outer in (
            (axes.yaxis, "Depth (m)", index % columns == 0),
            (axes.xaxis, "Distance behind the wall (m)", index + columns >= count),
        ):
            axis.set_visible(is_outer)
            axis.set_label_text(label)
            axis.set_major_locator(MaxNLocator(4 + 6 // columns, steps=[1, 2, 5, 10]))
        if datum is not None and (index % columns == columns - 1 or index == count - 1):
            scale = elevation_axis(axes, datum, "right")
            scale.yaxis.set_major_locator(MaxNLocator(4 + 6 // columns, steps=[1, 2, 5, 10]))
        sheets.append(Sheet(axes, site, window, font_size))
    return sheets


def finish(figure: Figure, sheets: Sequence[Sheet], columns: int) -> None:
    """Write the labels and the keys, and fit the figure around the drawings."""
    soils = {text: Patch(fc=colour) for sheet in sheets for text, colour in sheet.soils.items()}
    styles = {text: style for sheet in sheets for text, style in sheet.key.items()}
    others = {text: Patch(**style) if "fc" in style else Line2D([], [], **style) for text, style in styles.items()}
    keys: list[tuple[Mapping[str, Artist], int, float]] = []
    foot = 2.0
    both: list[Mapping[str, Artist]] = [others, soils if len(soils) <= _MOST_SOILS else {}]
    for key in filter(None, both):
        across = max(1, int(_WIDTH / (_KEY_SYMBOL + max(sheets[0].size_of(text)[0] for text in key))))
        keys.append((key, across, foot))
        foot += _KEY_ROW * -(-len(key) // across) + 5
    width, height = sheets[0].window.size
    title = _TITLE if sheets[0].axes.get_title(loc="left") else _BETWEEN
    total = -(-len(sheets) // columns) * (height + title) + _FOOT + foot
    figure.set_size_inches(_WIDTH / _POINTS_IN_AN_INCH, total / _POINTS_IN_AN_INCH)
    for index, sheet in enumerate(sheets):
        row, column = divmod(index, columns)
        left, bottom = _AXIS + column * (width + _BETWEEN), total - (row + 1) * (height + title)
        sheet.axes.set_position((left / _WIDTH, bottom / total, width / _WIDTH, height / total))
        sheet.write_labels()
    for key, across, above in keys:
        texts = [f" {text}" for text in key]  # a leading underscore would hide one
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, above / total), "borderaxespad": 0}
        figure.legend(key.values(), texts, ncols=across, frameon=False, fontsize=sheets[0].font_size, **place)

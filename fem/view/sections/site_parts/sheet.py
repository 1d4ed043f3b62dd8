"""One drawing of a section: its frame and scale, and labels that keep clear of each other."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from fem.arrays import Floats
from fem.model.site import Site
from fem.model.site_parts.state import Side
from fem.records.elevations import elevation_text
from fem.records.figures import Level, shown
from fem.view.sections.conditions import add_label

SIGNS: dict[Side, int] = {"back": 1, "front": -1}
"""Of x, on each side of the wall."""
Line = Sequence[Sequence[float]] | Floats
"""Points, as x and depth."""

_LETTER, _LINE = 0.56, 1.22
"""The mean width of a letter and the height of a line, in font sizes."""
_GAP = 2.5
"""In points, between a label and what it names."""
_MOVING, _COST, _LINE_COST = np.array([0.2, 1]), 5.0, 0.12
"""What a label pays for each point that it moves across and down, and for each square point of what it covers. Along a
level is cheapest: the label then still stands at its depth."""
_MOVES = np.array([(across, down) for across in range(-160, 161, 8) for down in range(-90, 91, 3)], dtype=float)
_MOVES = _MOVES[np.argsort(np.abs(_MOVES) @ _MOVING, kind="stable")]


class Window(NamedTuple):
    """What a drawing shows, as x and depth in m."""

    left: float
    right: float
    top: float
    bottom: float
    point: float
    """The metres in one point of the page."""

    @property
    def size(self) -> tuple[float, float]:
        """In points."""
        return (self.right - self.left) / self.point, (self.bottom - self.top) / self.point


class _Label(NamedTuple):
    at: tuple[float, float]
    text: str
    colour: str
    toward: tuple[int, int]
    is_optional: bool
    is_bold: bool


class Sheet:
    """x is the distance behind the wall, and y the depth."""

    def __init__(self, axes: Axes, site: Site, window: Window, font_size: float) -> None:
        self.axes, self.site, self.window, self.point, self.font_size = axes, site, window, window.point, font_size
        self.key: dict[str, dict[str, Any]] = {}
        """The style of each line or area that the key explains."""
        self.soils: dict[str, str] = {}
        """The colour of each soil in the key."""
        self._labels: list[_Label] = []
        self._taken: list[Sequence[float]] = []

    def reach(self, side: Side) -> float:
        return self.window.right if side == "back" else min(-self.window.left, self.site.pit.width / 2)

    def level(self, depth: float) -> str:
        return f"{shown(Level(depth))} m{elevation_text(depth, self.site.ground.elevation)}"

    def lines(self, lines: Sequence[Line], colour: str, lw: float, key: str = "", **style: Any) -> None:
        if len(lines):
            self.axes.add_collection(LineCollection(lines, colors=colour, lw=lw, label=key, **style), autolim=False)
            self.key |= {key: {"color": colour, "lw": lw, "ls": style.get("ls", "-")}} if key else {}

    def areas(self, areas: Sequence[Line], key: str = "", zorder: float = 1, **style: Any) -> None:
        if len(areas):
            self.axes.add_collection(PolyCollection(areas, label=key, zorder=zorder, **style), autolim=False)
            self.key |= {key: style} if key else {}

    def keep_clear(
        self, left: float, right: float, top: float, bottom: float, margin: float = 0, cost: float = _COST
    ) -> None:
        """Labels avoid this, and so many points around it."""
        corners = np.sort([[left, top], [right, bottom]], axis=0) / self.point + [[-margin], [margin]]
        self._taken.append([*corners.ravel(), cost])

    def keep_line_clear(self, start: Floats, end: Floats) -> None:
        steps = 1 + int(np.abs(end - start).min() / self.point / 5)
        for (x, depth), (next_x, next_depth) in pairwise(np.linspace(start, end, steps + 1)):
            self.keep_clear(x, next_x, depth, next_depth, margin=1, cost=_LINE_COST)

    def label(
        self,
        at: tuple[float, float],
        text: str,
        colour: str = "black",
        toward: tuple[int, int] = (1, -1),
        *,
        optional: bool = False,
        bold: bool = False,
    ) -> None:
        """`toward` is the side of the point on which it stands, as the signs of x and depth; 0 centres it.

        It moves to where there is room. An optional label comes last, moves only along its level, or is left out.
        """
        is_in_front = at[0] < 0 or (at[0] == 0 and toward[0] < 0)
        if is_in_front and self.size_of(text, bold)[0] > -self.window.left / self.point - 3 * _GAP:
            text = _wrapped(text)
        self._labels.append(_Label(at, text, colour, toward, optional, bold))

    def beside_pit(self, depth: float, text: str) -> tuple[tuple[float, float], tuple[int, int]] | None:
        """The place of a label in the margin beyond the middle of a narrow pit, if it fits there."""
        middle = -self.site.pit.width / 2
        fits = (middle - self.window.left) / self.point > self.size_of(text)[0]
        return ((middle, depth), (-1, 0)) if fits else None

    def write_labels(self) -> None:
        leaders = []
        for label in sorted(self._labels, key=lambda label: label.is_optional):
            at, size = np.array(label.at) / self.point, self.size_of(label.text, label.is_bold)
            wanted = at + np.array(label.toward) * (size / 2 + [_GAP + 1, _GAP])
            if (centre := self._room(wanted, size, label.is_optional)) is None:
                continue
            self._taken.append([*(centre - size / 2), *(centre + size / 2), _COST])
            nearest = at.clip(centre - size / 2, centre + size / 2)
            if abs(nearest - at)[1] > 2 * _GAP or (abs(nearest - at)[0] > 6 * _GAP and not label.is_optional):
                leaders.append(np.array([at, nearest]) * self.point)
            style: dict[str, Any] = {"fontsize": self.font_size, "fontweight": "bold" if label.is_bold else "normal"}
            style |= {"xytext": (0, 0), "ha": "center", "va": "center", "annotation_clip": False}
            add_label(self.axes, centre * self.point, label.text, label.colour, **style)
        self.lines(leaders, "0.3", 0.4, zorder=7)

    def size_of(self, text: str, is_bold: bool = False) -> Floats:
        """Roughly, in points."""
        lines = text.split("\n")
        letters = max(sum(1 + 0.8 * (unicodedata.east_asian_width(each) in "WF") for each in line) for line in lines)
        return self.font_size * np.array([_LETTER * (letters + 0.5) * (1 + 0.13 * is_bold), _LINE * len(lines)])

    def _room(self, wanted: Floats, size: Floats, is_optional: bool) -> Floats | None:
        """The centre that costs least, by how far the label moves and by what it covers."""
        window = np.array(self.window[:4]).reshape(2, 2).T / self.point
        centres = wanted + (_MOVES[_MOVES[:, 1] == 0] if is_optional else _MOVES)
        centres = centres.clip(window[0] + size / 2 + 1, window[1] - size / 2 - 1)
        if (on_its_side := centres[:, 0] * np.sign(wanted[0]) > size[0] / 2).any():  # of the wall
            centres = centres[on_its_side]
        taken, moves = np.array(self._taken).reshape(-1, 5), np.abs(centres - wanted) @ _MOVING
        for count in (1, 100, len(centres)):  # the nearest first
            tried = centres[:count, None]
            shared = np.minimum(tried + size / 2, taken[:, 2:4]) - np.maximum(tried - size / 2, taken[:, :2])
            covering = shared.clip(min=0).prod(axis=2) @ taken[:, 4]
            best = int((covering + moves[:count]).argmin())
            if covering[best] + moves[best] <= moves[count:].min(initial=np.inf):
                break
        return None if is_optional and covering[best] > _LINE_COST * size.prod() else np.asarray(centres[best])


def _wrapped(text: str) -> str:
    """Broken after the comma, or before the bracket, that is nearest its middle."""
    breaks = [found.start() for found in re.finditer(r"(?<=,) | (?=\()", text)]
    at = min(breaks, key=lambda index: abs(index - len(text) / 2), default=None)
    return text if at is None else f"{text[:at]}\n{text[at + 1 :]}"


def box(left: float, right: float, top: float, bottom: float) -> Line:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def stage_numbers(numbers: Sequence[int]) -> str:
    """`stage 2`, or `stages 2-4, 7`."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) > 1) + 1)
    words = [f"{run[0]}\u2013{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    return f"stage{'s' * (len(numbers) > 1)} {', '.join(words if len(words) < 4 else [words[0], '…', words[-1]])}"

"""A picture of a field as plain data, for either library to draw. The rendering process needs nothing more of fem."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from fem.arrays import Floats, Ints

NOTHING = "#e6e6e6"
"""The colour of ground that has not yielded."""
DEFORMED = "#ff3b30"
WATER, POND = "#0072e3", "#dcefff"
SOILS = ("#e8d5a9", "#b9cfa5", "#d9ad8f", "#b4c4d6", "#cdb8d4", "#dcd77f", "#a9cfc8", "#c9bfb2")
MEMBER_STYLES = {  # colour and width, from the lowest to the topmost
    "joint": ("#8c564b", 1.5),
    "geogrid": ("#984ea3", 2.0),
    "bond": ("#e7298a", 6.0),
    "anchor": ("#e7298a", 2.0),
    "spring": ("#e7298a", 3.0),
    "strut": ("#e7298a", 3.0),
    "beam": ("#000000", 4.0),
}


class Frame(NamedTuple):
    """A window on the plane, in m."""

    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, points: Floats, margin: float = 0.0) -> "Frame":
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        return cls(low[0], high[0], low[1], high[1])

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    def within(self, other: "Frame") -> "Frame":
        left, bottom = max(self.left, other.left), max(self.bottom, other.bottom)
        return Frame(left, min(self.right, other.right), bottom, min(self.top, other.top))

    def holds(self, points: Floats) -> Ints:
        """The indexes of the points inside."""
        x, y = points.T
        return np.flatnonzero((x >= self.left) & (x <= self.right) & (y >= self.bottom) & (y <= self.top))


class VerticalAxis(NamedTuple):
    """How heights are shown: as y + `offset`."""

    name: str = "y"
    offset: float = 0.0

    @property
    def label(self) -> str:
        return f"{self.name} (m)"


class Lines(NamedTuple):
    """Segments, with a width in pixels. The colour may have an opacity: #rrggbbaa."""

    segments: Floats
    colour: str
    width: float


class Dots(NamedTuple):
    points: Floats
    colour: str
    size: float


class Label(NamedTuple):
    """Text at a point of the plane."""

    at: Floats
    text: str
    colour: str


class Key(NamedTuple):
    """An entry of the legend."""

    colour: str
    text: str


class Scale(NamedTuple):
    """Bands of colour between `levels`. With no ticks there is no colour bar."""

    levels: Floats
    colours: list[str]
    ticks: dict[float, str]
    floor: float = -np.inf
    """Values below this are drawn as `NOTHING`."""


@dataclass(eq=False)
class Marks:
    """What is drawn over the soil."""

    lines: list[Lines] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True, eq=False)
class Picture:
    """Bands of colour on triangles, and marks over them."""

    title: str
    caption: str
    unit: str
    frame: Frame
    crop: Frame
    """The frame, with room to spare on the sides where it cuts nothing off."""
    vertical: VerticalAxis
    points: Floats
    triangles: Ints
    values: Floats
    on_points: bool
    ponds: Floats
    """Standing water, as quadrilaterals."""
    levels: Floats
    colours: list[str]
    ticks: dict[float, str]
    floor: float
    lines: list[Lines]
    dots: list[Dots]
    labels: list[Label]
    keys: list[Key]
    has_fine_lines: bool
    """Whether it is worth anti-aliasing, which makes a software renderer several times slower."""


def round_levels(low: float, high: float, most: int) -> Floats:
    return np.asarray(MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))


def round_down(number: float) -> float:
    """To a simple multiple of a power of ten."""
    decade = 10 ** np.floor(np.log10(number))
    return float(f"{decade * max(step for step in (1, 1.5, 2, 3, 4, 5, 8) if step == 1 or step * decade <= number):g}")


def axis_ticks(low: float, high: float, most: float, offset: float = 0.0) -> list[tuple[float, str]]:
    """Places between `low` and `high`, with labels that are round once `offset` is added."""
    slack = 1e-6 * (high - low)
    levels = round_levels(low + offset, high + offset, max(round(most), 2))
    return [(at - offset, f"{round(at, 9) + 0.0:.10g}") for at in levels if low - slack <= at - offset <= high + slack]

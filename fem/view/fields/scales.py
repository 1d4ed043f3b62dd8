"""Colour scales: their limits, bands and labels."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_hex

from fem.arrays import Floats
from fem.records.figures import shown
from fem.view.fields.picture import SOILS, Scale, round_levels
from fem.view.fields.quantities import Quantity

_SHADES = {  # the part of each colour map against which a black wall shows
    "YlGnBu": (0.03, 0.85),
    "YlGnBu_r": (0.15, 0.97),
    "YlOrRd": (0.12, 0.95),
    "RdBu_r": (0.07, 0.93),
    "Blues": (0.05, 0.85),
}
_GREY_IF_NONE = "YlOrRd"
_MOST_BANDS = 14
_FLOOR = 0.1
"""Fraction of the first band below which a plastic strain is drawn as none. Smoothing spreads a trace of it."""
_ROUNDING = 1e-6


class Extent(NamedTuple):
    """The limits that a scale should cover, and the extremes, which may lie beyond them."""

    low: float
    high: float
    least: float
    greatest: float

    @classmethod
    def of(cls, values: Floats, areas: Floats, quantity: Quantity) -> "Extent":
        least, greatest = float(values.min()), float(values.max())
        counted = values > (0.1 * np.average(values, weights=areas) if quantity.colours == _GREY_IF_NONE else -np.inf)
        if quantity.percentile == 100 or not counted.any():
            return cls(least, greatest, least, greatest)
        ends = [100 - quantity.percentile, quantity.percentile]
        low, high = np.percentile(values[counted], ends, weights=areas[counted], method="inverted_cdf")
        return cls(float(low) if counted.all() else least, float(high), least, greatest)

    @classmethod
    def over(cls, extents: Iterable["Extent"]) -> "Extent":
        low, high, least, greatest = zip(*extents, strict=True)
        return cls(min(low), max(high), min(least), max(greatest))

    @classmethod
    def shared(cls, stages: Sequence["Seen"], quantity: Quantity) -> "Extent":
        """Plastic zones are pooled, or a small one that is all corner would set the scale of every stage."""
        if quantity.colours != _GREY_IF_NONE:
            return cls.over(stage.extent for stage in stages)
        return cls.of(
            np.concatenate([each.values for each in stages]), np.concatenate([each.areas for each in stages]), quantity
        )

    @property
    def in_words(self) -> str:
        noise = 1e-9 * max(-self.least, self.greatest, 1)
        low, high = (shown(end if abs(end) > noise else 0.0) for end in (self.least, self.greatest))
        return f"up to {high}" if abs(self.least) <= max(noise, 0.01 * self.greatest) else f"{low} to {high}"


class Seen(NamedTuple):
    """A stage's values in view, and the area that each stands for."""

    values: Floats
    areas: Floats
    extent: Extent


def bands(extent: Extent, quantity: Quantity, limits: tuple[float, float] | None = None) -> Scale:
    """Round levels that cover the extent, or bands between exactly the `limits`."""
    scheme = quantity.colours
    levels = _between(*limits) if limits else round_levels(*_limits(extent, quantity), _MOST_BANDS)
    ticks = {float(level): shown(round(float(level), 12)) for level in levels}
    if len(set(ticks.values())) < len(ticks):  # a narrow range, far from zero
        ticks = {level: f"{level:.8g}" for level in ticks}
    noise = 0.01 * np.ptp(levels)
    if extent.greatest > levels[-1] + noise:
        ticks[levels[-1]] = f"\u2265 {ticks[levels[-1]]}"
    if extent.least < levels[0] - noise:
        ticks[levels[0]] = f"\u2264 {ticks[levels[0]]}"
    shades = np.linspace(*_SHADES[scheme], len(levels) - 1)
    if scheme == "RdBu_r":  # white at zero, and as dark for a size of either sign
        middles = (levels[1:] + levels[:-1]) / 2
        shades = np.interp(middles, np.abs(middles).max() * np.array([-1, 1]), _SHADES[scheme])
    colours = [to_hex(colour) for colour in mpl.colormaps[scheme](shades)]
    has_floor = scheme == _GREY_IF_NONE and levels[0] == 0
    return Scale(levels, colours, ticks, _FLOOR * levels[1] if has_floor else -np.inf)


def categories(names: Sequence[str], *, pale: bool = False) -> Scale:
    """A colour for each material. `pale` ones are a background, and get no colour bar."""
    colours = [SOILS[index % len(SOILS)] for index in range(len(names))]
    levels = np.arange(len(names) + 1) - 0.5
    if pale:
        return Scale(levels, [to_hex(tuple(0.5 + np.divide(mpl.colors.to_rgb(c), 2))) for c in colours], {})
    return Scale(levels, colours, {float(index): name for index, name in enumerate(names)})


def _limits(extent: Extent, quantity: Quantity) -> tuple[float, float]:
    if quantity.source == "head":  # its zero is only a datum
        margin = 0.5 * (extent.high - extent.low < _ROUNDING)
        return extent.low - margin, extent.high + margin
    low, high = min(extent.low, 0), max(extent.high, 0)
    if extent.least > 3 * (extent.greatest - extent.least) > _ROUNDING:  # far from zero
        low = extent.least
    if high - low < _ROUNDING:
        low, high = {"RdBu_r": (-1, 1), "YlGnBu_r": (-1, 0)}.get(quantity.colours, (0, 1))
    noise = 0.01 * (high - low)
    return low if abs(low) > noise else 0, high if abs(high) > noise else 0


def _between(low: float, high: float) -> Floats:
    levels = round_levels(low, high, _MOST_BANDS)
    fits = np.abs(levels[[0, -1]] - [low, high]).max() < 1e-9 * (high - low)
    return np.linspace(low, high, len(levels) if fits else 11)

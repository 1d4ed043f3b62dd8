"""From a survey to cumulative displacements: checksums, the base survey, and the sum from the bottom up."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from fem.arrays import Floats
from fem.calibration.readings.casing import CLOSE
from fem.calibration.readings.data import Account
from fem.calibration.readings.surveys import Point, Survey
from fem.model.monitoring import Inclinometer

_CHECKSUM = 2.0  # mm/m
_LONGEST_GAP = 2  # readings
_MOST_NAMED = 5
_ABOVE = {"upper-wheels": 0.0, "middle": 0.5, "lower-wheels": 1.0}
"""The share of an interval that lies above its reading's depth."""


class UnusableError(Exception):
    """A survey gives no profile. The message says why."""


class Reduction:
    def __init__(self, surveys: Sequence[Survey], base: Survey | None, keys: Inclinometer, account: Account) -> None:
        self._keys, self._form, self._warnings = keys, surveys[0].form, dict[Survey, list[str]]()
        self._base = base and self._checked(base)
        if base:
            account.warnings += self.warnings(base)
        if not self._form.is_incremental:
            return
        self._grid = np.unique([point.depth for survey in ([base] if base else surveys) for point in survey.points])
        if len(self._grid) < 2:
            raise surveys[0].error(f"holds {self._form} at one depth only; give the whole survey")
        self._step = float(np.median(np.diff(self._grid)))
        places = (self._grid - self._grid[0]) / self._step
        if np.abs(places - places.round()).max() > 0.02:
            raise surveys[0].error(
                f"holds {self._form} at uneven depths, which cannot be summed; export cumulative ones"
            )
        self._grid = self._grid[0] + self._step * np.arange(round(places[-1]) + 1)
        if not (depths_to := keys.depths_to or self._depths_to(surveys)):
            depths_to = "upper-wheels"
            account.warnings.append(
                f"Nothing says which point of the probe the depths give, so the upper wheels are taken; the lower ones "
                f"would raise every profile by {self._step:g} m. Set inclinometer.depths_to"
            )
        self._above = _ABOVE[depths_to] * self._step
        account.notes.append(
            f"The {self._form} are summed from the bottom up, with depths taken to the probe's "
            f"{depths_to.replace('-', ' ')}."
        )

    def _depths_to(self, surveys: Sequence[Survey]) -> str | None:
        """A fixed point at the deepest reading is the probe's foot, unless that row is only the zero to sum from."""
        deepest, fixed = self._grid[-1], self._keys.fixed
        ends = [survey.points[-1].value for survey in surveys]
        if not any(ends) or self._grid[0] < surveys[0].top + CLOSE:
            return "upper-wheels"
        feet = {name: deepest + (1 - share) * self._step for name, share in _ABOVE.items()}
        return next((name for name, foot in feet.items() if fixed is not None and abs(foot - fixed) < CLOSE), None)

    def warnings(self, survey: Survey) -> list[str]:
        return self._warnings.get(survey, [])

    def _warn(self, survey: Survey, problem: str, depths: Sequence[float], outcome: str) -> None:
        named = ", ".join(f"{depth - survey.top:g}" for depth in depths[:_MOST_NAMED])
        more = f" and {len(depths) - _MOST_NAMED} more" * (len(depths) > _MOST_NAMED)
        self._warnings.setdefault(survey, []).append(f"{survey.title} {problem} at {named} m{more}{outcome}")

    def _checked(self, survey: Survey) -> Survey:
        """Without the readings whose checksums stand out. A steady checksum is the probe's bias, which cancels."""
        checksums = np.array([point.checksum for point in survey.points])
        is_bad = 1000 * np.abs(checksums - np.median(checksums)) > (limit := self._keys.checksum or _CHECKSUM)
        if bad := [point for point, flag in zip(survey.points, is_bad, strict=True) if flag]:
            rows = ", ".join(str(point.row) for point in bad[:_MOST_NAMED])
            outcome = f" (row {rows}): A0 + A180 is over {limit:g} mm/m from its median, so it is not used"
            self._warn(survey, "has a bad checksum", [point.depth for point in bad], outcome)
        return replace(survey, points=[point for point in survey.points if point not in bad])

    def profile(self, survey: Survey) -> list[Point]:
        """Cumulative displacements since the base survey, from the top down."""
        points = self._checked(survey).points
        if self._base:
            points = less(points, self._base.points, exactly=self._form.is_shape)
        if not points:
            raise UnusableError("it has no depth in common with the base survey")
        return self._summed(survey, points) if self._form.is_incremental else points

    def _summed(self, survey: Survey, points: Sequence[Point]) -> list[Point]:
        depths, values, rows = np.array([point[:3] for point in points]).T
        grid = self._grid[self._grid > depths[0] - CLOSE]
        is_missing = np.abs(grid[:, None] - depths).min(axis=1) > CLOSE
        if max((len(list(run)) for missing, run in groupby(is_missing) if missing), default=0) > _LONGEST_GAP:
            raise UnusableError(f"more than {_LONGEST_GAP} readings in a row are missing or have bad checksums")
        if is_missing.any():
            self._warn(survey, "has no usable reading", grid[is_missing].tolist(), "; its neighbours fill the gap")
        increments = np.interp(grid, depths, values) * (self._step if self._form.is_raw else 1.0)
        sums = np.append(np.cumsum(increments[::-1])[::-1], 0.0)
        tops = (np.append(grid, grid[-1] + self._step) - self._above).round(6)
        nearest = rows[np.searchsorted(depths, np.append(grid, np.inf) - CLOSE).clip(max=len(rows) - 1)]
        return [
            Point(float(depth), float(value), int(row)) for depth, value, row in zip(tops, sums, nearest, strict=True)
        ]


def less(points: Sequence[Point], other: Sequence[Point], *, exactly: bool = False) -> list[Point]:
    """One profile less another, where both reach. A casing's shape is too rough to interpolate: `exactly`."""
    depths, values = columns(other)
    own = columns(points)[0]
    if exactly:
        is_shared = np.abs(own[:, None] - depths).min(axis=1, initial=np.inf) < CLOSE
    else:
        is_shared = (own > depths[0] - CLOSE) & (own < depths[-1] + CLOSE)
    shared = [point for point, flag in zip(points, is_shared, strict=True) if flag]
    return [point._replace(value=point.value - float(np.interp(point.depth, depths, values))) for point in shared]


def columns(points: Sequence[Point]) -> tuple[Floats, Floats]:
    """Depths and values."""
    return np.array([point.depth for point in points]), np.array([point.value for point in points])

"""Every stage on the springs that fit the readings, with a confidence band."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.calibration.readings.data import Datum
from fem.calibration.readings_fit import ReadingsFit
from fem.calibration.trials import Trial, Trials

_DEPTHS = 61


class Band(NamedTuple):
    """The limits are NaN where the wall may not stand."""

    best: Floats
    lower: Floats
    upper: Floats


class Relative(NamedTuple):
    """Deflection as an inclinometer reads it: from its fixed point and its base survey."""

    deflection: Band
    peak: Band


class StageForecast(NamedTuple):
    name: str
    date: str | None
    is_read: bool
    depth: Floats
    deflection: Band
    moment: Band
    peaks: Band
    """Of deflection, and of moment."""
    supports: tuple[str, ...]
    forces: Band
    relative: Relative | None
    """Only if the readings have a datum. `deflection` and `peaks` are always absolute."""


class Forecast:
    """The wall is run at the edges of the confidence region, so the band follows yielding that is still to come."""

    def __init__(self, trials: Trials, fit: ReadingsFit) -> None:
        self._fit, self._best = fit, trials.run(fit.vector)
        self._ends = [[trials.run(end) for end in ends] for ends in fit.ends]
        self._depth = np.linspace(trials.site.wall.top, trials.site.wall.length, _DEPTHS)
        self._two_way = {support.name for support in trials.site.supports if support.type == "spring"}
        self._dates = [str(stage.date) if stage.date else None for stage in trials.site.stages]
        self.stages = [self._stage(index) for index in range(len(self._best.stages))]

    def _stage(self, index: int) -> StageForecast:
        depth, best = self._depth, self._best.stages[index]

        def moments(trial: Trial) -> Floats:
            wall = trial.stages[index].wall
            assert wall
            return np.interp(depth, wall.depth, wall.moment)

        def peaks(trial: Trial) -> Floats:
            return np.array([trial.stages[index].max_deflection, trial.stages[index].max_moment])

        greatest = np.abs(list(self._best.forces(index).values())).max(initial=0)
        forces = self._band(index, lambda trial: np.array(list(trial.forces(index).values())), greatest)
        least = [-np.inf if name in self._two_way else 0.0 for name in best.supports]
        return StageForecast(
            best.name,
            self._dates[index],
            index < self._fit.count,
            depth,
            self._band(index, lambda trial: Datum().deflections(trial.stages, index, depth), best.max_deflection),
            self._band(index, moments, best.max_moment),
            self._band(index, peaks, peaks(self._best)),
            tuple(best.supports),
            forces._replace(lower=np.maximum(forces.lower, least)),
            self._relative(index),
        )

    def _relative(self, index: int) -> Relative | None:
        if (datum := self._fit.readings.datum).is_absolute:
            return None

        def peak(trial: Trial) -> Floats:
            stage = trial.stages[index]
            assert stage.wall
            return np.array([np.abs(datum.deflections(trial.stages, index, stage.wall.depth)).max()])

        size = peak(self._best)
        profile = self._band(index, lambda trial: datum.deflections(trial.stages, index, self._depth), size)
        return Relative(profile, self._band(index, peak, size))

    def _band(self, index: int, measure: Callable[[Trial], Floats], peak: Floats | float) -> Band:
        best = measure(self._best)
        # A wall that cannot stand the stages already dug is ruled out; one that falls later is not.
        if any(self._fit.count <= len(end.stages) <= index for ends in self._ends for end in ends):
            return Band(best, np.nan * best, np.nan * best)
        needed = max(index, self._fit.readings.datum.stage or 0)
        changes = np.array(
            [[measure(end) if needed < len(end.stages) else best for end in ends] for ends in self._ends]
        )
        changes -= best
        # The changes to either side add in quadrature: for a linear wall, the usual propagation of errors.
        own = (self._fit.student_t * self._fit.model_error() * peak) ** 2
        below, above = (np.sum(side(changes, axis=1, initial=0) ** 2, axis=0) + own for side in (np.min, np.max))
        return Band(best, best - np.sqrt(below), best + np.sqrt(above))

    def warnings(self) -> Iterator[str]:
        for stage in self.stages:
            if np.isnan(stage.peaks.upper).any():
                yield f"Some springs that fit the readings collapse in '{stage.name}', so the band ends before it"
                return

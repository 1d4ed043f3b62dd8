"""Fitting springs to readings, whose scatter is judged from the fit's own residuals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from fem.arrays import Floats, Mask
from fem.calibration.readings.data import Readings
from fem.calibration.trials import FitError, Search, Trial, Trials

_GUESS = 0.1
"""The scatter that is assumed at first, as a share of a reading. It goes on counting as one residual."""
_PROPORTIONS = (0.0, 0.5, 0.9, 0.99, 0.999)
_MANY = 15
"""The fewest readings of one kind from which the shape of their scatter is estimated, as well as its size."""
_FEWEST_IN_A_PROFILE = 2
CONFIDENCE = 0.95
_WIDEST = 4
"""A factor is determined if its interval is half as wide as the prior's, and spans no more than this ratio."""
_SHORTENINGS, _SHORTEN = 3, 0.6
"""How often, and by what factor, an axis is shortened to bring its end into the confidence region."""
_POOR, _FAILED = {"deflection": 0.15, "force": 0.25}, {"deflection": 0.4, "force": 0.6}
"""RMS(residuals) / RMS(readings), beyond which the fit gives a warning, and fails."""
_OUTLIER = 4.5  # standard deviations
_CAUSES = {
    "deflection": "their sign, their base survey and fixed point, and that they are cumulative",
    "force": "and their sign (positive is compression in a strut and tension in an anchor)",
}


class Scatter(NamedTuple):
    """The error model, with one entry for each reading."""

    deviation: Floats
    repeats: Floats
    """How many neighbours along a profile have correlated errors, and so count as one reading."""

    @property
    def weights(self) -> Floats:
        return 1 / (self.deviation * np.sqrt(self.repeats))


def first_guess(readings: Readings) -> Scatter:
    """A scatter of `_GUESS` times each stage's greatest reading of the kind."""
    deviation = np.ones(len(readings.value))
    for kind in _kinds(readings):
        deviation[kind] = _GUESS * _stage_peaks(readings, kind)
    return Scatter(deviation, np.ones(len(deviation)))


def from_residuals(readings: Readings, fitted: Floats, leverage: Floats) -> Scatter:
    """The likeliest mix of a constant error and one that is proportional, for deflections and for forces.

    `leverage` is the share of each reading that the fit has absorbed, and that its residual therefore lacks.
    """
    deviation, repeats = np.ones((2, len(fitted)))
    for kind in _kinds(readings):
        residuals, values = (readings.value - fitted)[kind], fitted[kind]
        by_stage = _stage_peaks(readings, kind)
        mixes = [(share, peak) for share in _PROPORTIONS for peak in (by_stage, by_stage.max())]
        mixes = mixes if len(values) >= _MANY else [(0.9, by_stage)]
        shapes = np.array([share * values**2 + (1 - share) * peak**2 for share, peak in mixes])
        sums = (residuals**2 / shapes).sum(axis=1) + _GUESS**2
        best = int(np.argmin(len(values) * np.log(sums) + np.log(shapes).sum(axis=1)))
        deviation[kind] = np.sqrt(shapes[best] * sums[best] / (len(values) - leverage[kind].sum() + 1))
        if not readings.is_force[kind].any():
            repeats[kind] = _repeats(residuals / deviation[kind], readings.stage[kind])
    return Scatter(deviation, repeats)


def _kinds(readings: Readings) -> list[Mask]:
    return [kind for kind in (~readings.is_force, readings.is_force) if kind.any()]


def _stage_peaks(readings: Readings, kind: Mask) -> Floats:
    stages, peaks = readings.stage[kind], np.zeros(readings.stage.max() + 1)
    np.maximum.at(peaks, stages, np.abs(readings.value[kind]))
    return np.maximum(peaks[stages], 0.1 * peaks.max() or 1e-3)


def _repeats(residuals: Floats, stages: Floats) -> float:
    """(1 + r) / (1 - r), where r is the correlation of neighbours, as for a first-order autoregression."""
    correlation = (residuals[1:] * residuals[:-1]) @ (stages[1:] == stages[:-1]) / (residuals @ residuals + 1e-12)
    most = max(len(residuals) / len(np.unique(stages)) / _FEWEST_IN_A_PROFILE, 1)
    return float(np.clip((1 + correlation) / (1 - correlation + 1e-12), 1, most))


def predicted(readings: Readings, trial: Trial) -> Floats:
    values = np.zeros(len(readings.value))
    for index in np.unique(readings.stage).tolist():
        here, forces = readings.stage == index, trial.forces(index)
        values[here] = readings.datum.deflections(trial.stages, index, readings.depth[here])
        rows = np.flatnonzero(here & readings.is_force)
        values[rows] = [forces[readings.support[row]] for row in rows]
    return values


def errors(readings: Readings, trial: Trial) -> dict[str, float | None]:
    """The worst relative error of a stage's greatest reading, in the stages that have a support (all, if none has)."""
    found: dict[str, float | None] = {"deflection": None, "moment": None, "force": None}
    if len(trial.stages) < readings.count:
        return found
    values = predicted(readings, trial)
    for name, kind in (("deflection", ~readings.is_force), ("force", readings.is_force)):
        read = np.unique(readings.stage[kind & (readings.value != 0)]).tolist()
        stages = [index for index in read if trial.stages[index].supports] or read
        rows = [kind & (readings.stage == index) for index in stages]
        ratios = [np.abs(values[here]).max() / np.abs(readings.value[here]).max() for here in rows]
        found[name] = max((abs(float(ratio) - 1) for ratio in ratios), default=None)
    return found


class ReadingsFit:
    """The maximum a posteriori factors, for a wide prior about the site's own values."""

    def __init__(self, trials: Trials, readings: Readings) -> None:
        self.readings, self._parameters = readings, trials.parameters
        self.count = readings.count
        """The number of stages dug so far."""
        self._scatter = first_guess(readings)
        given = self._parameters.vector()
        search = Search(trials, self.count, self._misfit, given)
        self.vector = search.minimise([given], steps=8, gain=0.01)
        for steps in (5, 2):  # the weights follow from the residuals, and the residuals from the weights
            self._reweigh(search, trials)
            self.vector = search.minimise([self.vector], steps, gain=0.002)
        self._reweigh(search, trials)
        self._covariance, leverage = self._linearised(search)
        freedom = np.sum(1 / self._scatter.repeats) - leverage.sum() + 1
        self.student_t = float(stdtrit(max(freedom, 2), (1 + CONFIDENCE) / 2))
        """Half a confidence interval, in standard deviations."""
        self._refuse_a_gross_misfit()
        self.ends = self._ends(search)

    def _misfit(self, trial: Trial) -> Floats:
        return (predicted(self.readings, trial) - self.readings.value) * self._scatter.weights

    def _linearised(self, search: Search) -> tuple[Floats, Floats]:
        jacobian = search.jacobian(self.vector)
        prior, of_readings = self._parameters.prior, jacobian[: len(self.readings.value)]
        covariance = np.linalg.inv(of_readings.T @ of_readings + prior.T @ prior)
        return covariance, np.einsum("ij,jk,ik->i", of_readings, covariance, of_readings)

    def _reweigh(self, search: Search, trials: Trials) -> None:
        self.fitted = predicted(self.readings, trials.run(self.vector, self.count))
        self._scatter = from_residuals(self.readings, self.fitted, self._linearised(search)[1])

    def misfits(self) -> dict[str, float]:
        """RMS(residuals) / RMS(readings), for each kind that was read."""
        value, is_force = self.readings.value, self.readings.is_force
        return {
            name: float(np.linalg.norm((self.fitted - value)[kind]) / np.linalg.norm(value[kind]))
            for name, kind in (("deflection", ~is_force), ("force", is_force))
            if value[kind].any()
        }

    def _refuse_a_gross_misfit(self) -> None:
        for name, misfit in self.misfits().items():
            if misfit > _FAILED[name]:
                causes = _CAUSES[name]
                worst = np.abs(self.fitted - self.readings.value) * (self.readings.is_force == (name == "force"))
                raise FitError(
                    f"the nearest springs miss the {name}s by {misfit:.0%}, and most at "
                    f"{self.readings.source[worst.argmax()]}. Check their unit, their stages, {causes}"
                )

    def _ends(self, search: Search) -> Floats:
        """Both ends of each principal axis of the confidence region: (axes, 2, parameters)."""
        spread, here, jacobian = self._parameters.spread, search.residuals(self.vector), search.jacobian(self.vector)
        variances, directions = np.linalg.eigh(self._covariance / np.outer(spread, spread))
        axes = self.student_t * (directions * np.sqrt(np.maximum(variances, 0))).T * spread

        def end_of(axis: Floats) -> Floats:
            """The region is no true ellipsoid: it bends, and is cut short where springs begin to yield."""
            for _ in range(_SHORTENINGS):
                end = self.vector + axis
                if self._is_plausible(there := search.residuals(end), here):
                    return end
                if np.isfinite(there).all():
                    back = self._covariance @ jacobian.T @ (there - here - jacobian @ axis)
                    if np.abs(back / spread).max() < 2 and self._is_plausible(search.residuals(end - back), here):
                        return end - back
                axis = _SHORTEN * axis
            return self.vector + axis

        return np.array([[end_of(-axis), end_of(axis)] for axis in axes])

    def _is_plausible(self, residuals: Floats, least: Floats) -> bool:
        return bool(residuals @ residuals - least @ least <= 2 * self.student_t**2)

    def _limits(self) -> tuple[Floats, Floats]:
        half = self.student_t * np.sqrt(np.diag(self._covariance))
        return self.vector - half, self.vector + half

    def intervals(self) -> dict[str, tuple[float, float]]:
        parameters = self._parameters
        lower, upper = (parameters.values(limit.clip(parameters.least, parameters.most)) for limit in self._limits())
        return {name: (lower[name], upper[name]) for name in parameters.names}

    def undetermined(self) -> list[str]:
        parameters, (lower, upper) = self._parameters, self._limits()
        too_wide = upper - lower > np.minimum(self.student_t * parameters.spread, np.log(_WIDEST))
        bound = parameters.at_a_bound(self.vector)
        return [name for name, is_wide in zip(parameters.names, too_wide, strict=True) if is_wide or name in bound]

    def model_error(self) -> float:
        """The part of the misfit that runs along profiles, and so is the springs' own and not the instrument's."""
        return self.misfits().get("deflection", 0.0) * float(np.sqrt(1 - 1 / self._scatter.repeats.max()))

    def warnings(self) -> Iterator[str]:
        for name, misfit in self.misfits().items():
            if misfit > _POOR[name]:
                yield f"The fitted springs miss the {name}s by {misfit:.0%}; do not rely on the forecast"
        off = np.abs(self.fitted - self.readings.value) / self._scatter.deviation
        for row in np.argsort(-off)[:3].tolist():
            if off[row] > _OUTLIER:
                yield f"{self.readings.source[row]}: is {off[row]:.0f} standard deviations from the fit; is it a typo?"

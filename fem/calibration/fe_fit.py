"""Fitting springs to a finite-element run, and their design forces to what the supports are known to carry."""

from collections.abc import Mapping, Sequence

import numpy as np

from fem.arrays import Floats
from fem.calibration.parameters import MODULI
from fem.calibration.trials import Search, Trial, Trials
from fem.excavation.wall import peak_forces
from fem.results.staged import StageResult

LEAST_RATIO, MOST_RATIO = 0.95, 1.3
"""Design force / finite-element peak. A ratio outside these gives a warning."""
_LIGHTLY_LOADED = 0.1
"""Fraction of the greatest force. A support that carries less does not set the factor for all."""
_MOST_FACTOR = 2.5
# The errors that give a residual of 1, each as a fraction of the peak of its own quantity.
_PROFILE, _PEAK, _FORCE = 0.05, 0.025, 0.05
_GROSS = 0.06
"""Beyond this a peak's error counts with its square, so the worst stage is fixed first."""
_UNPROPPED = 0.3
"""The weight of a stage without a support, in a site that has some."""
_SLIGHT = 0.05
"""Fraction of the greatest peak of all stages: a smaller peak is measured against this."""
_STILL = 1e-3
"""Fraction of the greatest deflection, below which a stage counts as not having moved."""
_DEPTHS = 41
_STEPS, _GAIN = 8, 0.01


def correction(trial: Trial, known: Mapping[str, float], archings: Sequence[float]) -> dict[str, float]:
    """The `arching`, of those given, and the `design_force` that cover the known forces with the least excess.

    With no `archings`, nothing arches onto this site's supports.
    """
    peaks, greatest = peak_forces(trial.stages), max(known.values(), default=0.0)
    names = [name for name, force in known.items() if force > _LIGHTLY_LOADED * greatest and peaks.get(name, 0.0) > 0]
    if not names:
        return {"arching": archings[0]} if archings else {}
    own, arched, needed = (np.array([each[name] for name in names]) for each in (peaks, trial.arched[-1], known))
    ratios = (own + np.outer(archings or [0.0], arched)) / needed
    least, most = ratios.min(axis=1), ratios.max(axis=1)
    # Where covering one support in full would overdesign another, keep as near to both ratios as possible.
    factors = np.clip((MOST_RATIO - 0.01) / most, (LEAST_RATIO + 0.01) / least, 1 / least).clip(1, _MOST_FACTOR)
    # Of two with equal excess, prefer the one that explains more by arching.
    short, excess = np.maximum(1 - factors * least, 0), np.maximum(factors * most - MOST_RATIO + 0.005, 0)
    best = int(np.argmin(factors * (most + 0.3) + 3 * short + 10 * excess))
    return ({"arching": archings[best]} if archings else {}) | {"design_force": float(factors[best])}


def judged(stages: Sequence[StageResult]) -> list[int]:
    """The stages that have a support, or all if none has. One in which nothing has moved has no relative error."""
    most = max(stage.max_deflection for stage in stages)
    moved = [index for index, stage in enumerate(stages) if stage.max_deflection > _STILL * most]
    return [index for index in moved if stages[index].supports] or moved


def errors(stages: Sequence[StageResult], target: Sequence[StageResult]) -> dict[str, float | None]:
    """The worst relative error of a stage's greatest deflection and moment; None for a wall that does not stand."""

    def worst(peak: str) -> float | None:
        if len(stages) < len(target):
            return None
        pairs = [(getattr(stages[index], peak), getattr(target[index], peak)) for index in judged(target)]
        return max((abs(found / wanted - 1) for found, wanted in pairs if wanted), default=0.0)

    return {"deflection": worst("max_deflection"), "moment": worst("max_moment")}


class _Misfit:
    """Profiles, peaks and support forces of every stage, against those of the target."""

    def __init__(self, target: Sequence[StageResult], top: float, toe: float) -> None:
        self._target, self._depths = target, np.linspace(top, toe, _DEPTHS)
        self._profiles, self._peaks = self._measured(target)
        self._is_judged = np.isin(range(len(target)), judged(target))[:, None]
        floor = np.where(self._is_judged, _SLIGHT, _UNPROPPED) * self._peaks.max(axis=0)
        self._scales = np.maximum(self._peaks, floor + 1e-12) / np.where(self._is_judged, 1, _UNPROPPED)
        peaks = {name: abs(force) for name, force in peak_forces(target).items()}
        least = 4 * _SLIGHT * max(peaks.values(), default=0.0) + 1e-9
        self._force_scales = {name: max(force, least) for name, force in peaks.items()}

    def _measured(self, stages: Sequence[StageResult]) -> tuple[Floats, Floats]:
        walls = [stage.wall for stage in stages if stage.wall]
        profiles = [[np.interp(self._depths, w.depth, values) for values in (w.deflection, w.moment)] for w in walls]
        return np.array(profiles), np.array([[stage.max_deflection, stage.max_moment] for stage in stages])

    def __call__(self, trial: Trial) -> Floats:
        profiles, peaks = self._measured(trial.stages)
        along = (profiles - self._profiles) * (1 / self._scales)[..., None] / _DEPTHS**0.5
        at_peaks = (peaks - self._peaks) / self._scales
        forces = [
            (force - stage.supports[name]) / self._force_scales[name] / len(stage.supports) ** 0.5
            for index, stage in enumerate(self._target)
            for name, force in trial.forces(index).items()
        ]
        at_peaks *= np.minimum(np.hypot(1, self._is_judged * at_peaks / _GROSS), 4)
        return np.concatenate([along.ravel() / _PROFILE, at_peaks.ravel() / _PEAK, np.array(forces) / _FORCE])


def fit_to_fe(
    trials: Trials, target: Sequence[StageResult], direct: dict[str, float]
) -> tuple[Floats, dict[str, float]]:
    """The best vector, and the correction of design forces that goes with it. `direct` are factors to start from."""
    parameters = trials.parameters
    read, given = parameters.vector(direct), parameters.vector()
    centre = parameters.vector({name: factor for name, factor in direct.items() if name in MODULI})
    search = Search(trials, len(target), _Misfit(target, trials.site.wall.top, trials.site.wall.length), centre)
    vector = search.minimise([read, given], _STEPS, _GAIN)
    if any(error and error > _GROSS for error in errors(trials.run(vector).stages, target).values()):
        vector = search.minimise([vector], _STEPS, _GAIN / 100)  # near a collapse the valley is narrow, and gains slow
    archings = np.linspace(0, 3, 151).tolist() if "arching" in parameters.names else []
    return vector, correction(trials.run(vector), peak_forces(target), archings)

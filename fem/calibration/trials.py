"""Spring runs of one site under many factors, and the bounded least-squares search among them."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from fem.arrays import Floats
from fem.calibration.parameters import Parameters
from fem.excavation.springs.method import SiteOnSprings
from fem.excavation.springs.pressures.rules import SpringRules
from fem.model.site import Site
from fem.results.staged import StageResult

_STEP = 0.02
"""Finite-difference step, in standard deviations: wide enough to span the kinks where single springs yield."""
_SCOUTING_STEPS = 3
_CACHED_RUNS = 80


class FitError(Exception):
    """No springs were found that follow the data. The message says why."""


@dataclass(frozen=True, eq=False)
class Trial:
    """One spring run, up to its last stage that stood."""

    stages: tuple[StageResult, ...]
    arched: list[dict[str, float]]
    """By stage, the load on each support for `arching = 1`."""
    arching: float

    def forces(self, index: int) -> dict[str, float]:
        """What the supports carry in a stage, with the load that has arched onto them."""
        own = self.stages[index].supports
        return {name: force + self.arching * self.arched[index][name] for name, force in own.items()}


class Trials:
    """Recent runs are cached: the search comes back to them, and a forecast takes them further."""

    def __init__(self, site: Site, *, fit_supports: bool = False) -> None:
        self.site, self.rules = site, SpringRules(site)
        self.parameters = Parameters(site, self.rules, fit_supports=fit_supports)
        self.runs = 0
        self._cache: dict[tuple[float, ...], tuple[SiteOnSprings, list[StageResult]]] = {}

    def run(self, vector: Floats, count: int | None = None) -> Trial:
        """The first `count` stages, or all."""
        values, count = self.parameters.values(vector), count or len(self.site.stages)
        factors = self.parameters.factors(values)
        key = tuple(round(value, 12) for name, value in values.items() if name != "arching")
        if key not in self._cache:
            springs = self.site.springs.model_copy(update={"factors": factors})
            self._cache = dict(list(self._cache.items())[-_CACHED_RUNS:])
            self._cache[key] = SiteOnSprings(self.site.model_copy(update={"springs": springs}), self.rules), []
            self.runs += 1
        wall, stages = self._cache[key]
        while len(stages) < count and (not stages or stages[-1].status == "ok"):
            stages.append(wall.solve(len(stages), lambda fraction: None))
        stood = tuple(stage for stage in stages[:count] if stage.status == "ok")
        return Trial(stood, wall.arching.loads(stood), factors.arching)


class Search:
    """Least squares on `misfit`, which is called only for trials whose first `count` stages stand."""

    def __init__(self, trials: Trials, count: int, misfit: Callable[[Trial], Floats], centre: Floats) -> None:
        """The prior draws the parameters toward `centre`: a misfit of 1 counts as much as one standard deviation."""
        self._trials, self._count, self._misfit, self._centre = trials, count, misfit, centre
        self._parameters, self._size = trials.parameters, 1

    def residuals(self, vector: Floats) -> Floats:
        trial = self._trials.run(vector, self._count)
        if len(trial.stages) < self._count:
            return np.full(self._size, np.inf)
        residuals = np.concatenate([self._misfit(trial), self._parameters.prior @ (vector - self._centre)])
        self._size = len(residuals)
        return residuals

    def jacobian(self, vector: Floats) -> Floats:
        here = self.residuals(vector)
        columns = np.zeros((len(vector), len(here)))
        for index, step in enumerate(np.diag(_STEP * self._parameters.spread)):
            for sign in (1, -1):  # the other way, if the wall falls
                if np.isfinite(there := self.residuals(vector + sign * step)).all():
                    columns[index] = (there - here) / (sign * step[index])
                    break
        return columns.T

    def minimise(self, starts: Sequence[Floats], steps: int, gain: float) -> Floats:
        """Stops after so many steps, or at one that takes less than the share `gain` off the sum of squares.

        Springs that yield make local minima, so each of several starts is first given a few steps.
        """
        standing = [start for start in starts if self._cost(start) < np.inf] or [
            self._with_favourable_limits(starts[0])
        ]
        if len(standing) > 1:
            standing = [self._descend(start, _SCOUTING_STEPS, gain) for start in standing]
        return self._descend(min(standing, key=self._cost), steps, gain)

    def _cost(self, vector: Floats) -> float:
        return float(np.sum(self.residuals(vector) ** 2))

    def _with_favourable_limits(self, start: Floats) -> Floats:
        parameters = self._parameters
        strongest = parameters.vector(parameters.values(start) | {"minimum": 0.0, "maximum": np.inf, "strips": 0.0})
        for share in (0.25, 0.5, 1):
            if self._cost(vector := start + share * (strongest - start)) < np.inf:
                return vector
        raise FitError("the wall collapses on springs, even with the most favourable limits that the fit allows")

    def _descend(self, start: Floats, steps: int, gain: float) -> Floats:
        parameters = self._parameters
        scale = parameters.spread
        # The first step is as long as the start is far from zero, so count from one spread away.
        origin = start - scale / len(start) ** 0.5
        reached = []

        def jacobian(moved: Floats) -> Floats:
            """Called once at each point that is reached. Rejected steps cost little, and are not counted."""
            reached.append(origin + moved)
            if len(reached) > steps:
                raise StopIteration
            return self.jacobian(origin + moved)

        bounds = (parameters.least - origin - 1e-9, parameters.most - origin + 1e-9)
        with contextlib.suppress(StopIteration):
            least_squares(
                lambda moved: self.residuals(origin + moved), start - origin, jacobian, bounds, x_scale=scale, ftol=gain
            )
        return reached[-1]

"""Whether an inclinometer's positive readings are toward the pit or away from it."""

import contextlib

import numpy as np

from fem.calibration.readings.data import Readings
from fem.calibration.readings_fit import ReadingsFit, predicted
from fem.calibration.trials import FitError, Trials
from fem.errors import InputError

_ALIKE = 0.8
"""The cosine between the readings and the site's own springs that settles their sign."""
_BETTER = 0.5


def fit_with_sign(trials: Trials, readings: Readings) -> ReadingsFit:
    """The sign is the model's, or else that of the site's own springs, or else the only one that can be fitted."""
    read = readings.value[~readings.is_force]
    if trials.site.inclinometer.positive or not read.any():
        return ReadingsFit(trials, readings)
    trial = trials.run(trials.parameters.vector())
    if len(trial.stages) >= readings.count:
        expected = predicted(readings, trial)[~readings.is_force]
        cosine = read @ expected / (np.linalg.norm(read) * np.linalg.norm(expected) + 1e-30)
        if abs(cosine) > _ALIKE:
            return ReadingsFit(trials, readings if cosine > 0 else readings.reversed())
    fits = []
    with contextlib.suppress(FitError):
        fits.append(ReadingsFit(trials, readings.reversed()))
    try:
        fits.append(ReadingsFit(trials, readings))
    except FitError:
        if not fits:
            raise
    best, *others = sorted(fits, key=lambda fit: fit.misfits()["deflection"])
    if others and best.misfits()["deflection"] > _BETTER * others[0].misfits()["deflection"]:
        problem = 'the readings can be fitted with either sign; set it to "toward-pit" or "away-from-pit"'
        raise InputError(problem, "inclinometer.positive")
    return best

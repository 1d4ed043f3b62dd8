"""A calibration to readings: the fit, its forecast and its trigger levels."""

from dataclasses import replace

from fem.calibration import readings_fit, tables
from fem.calibration.fe_fit import correction
from fem.calibration.forecast import Forecast
from fem.calibration.outcome import bound_warnings, failed, rounded, with_factors
from fem.calibration.parameters import Estimate
from fem.calibration.readings.data import Readings
from fem.calibration.result import Calibration
from fem.calibration.sign import fit_with_sign
from fem.calibration.trials import FitError, Trials
from fem.calibration.triggers import Triggers, passings
from fem.model.site import Site
from fem.running.run import run


def to_readings(found: Calibration, site: Site, readings: Readings) -> Calibration:
    trials = Trials(site, fit_supports=True)
    parameters, own = trials.parameters, site.springs.factors
    found = replace(found, before=run(site), warnings=tuple(readings.account.warnings))
    unfitted = trials.run(parameters.vector())
    try:
        fit = fit_with_sign(trials, readings)
    except FitError as why:
        return failed(
            replace(found, error={"before": readings_fit.errors(readings, unfitted)}, _readings=readings), why
        )
    readings = fit.readings
    values, forecast = rounded(parameters.values(fit.vector)), Forecast(trials, fit)
    given, intervals, undetermined = parameters.given(), fit.intervals(), fit.undetermined()

    # Readings may raise the allowances in a design force, but a few of them do not justify lowering one.
    carried: dict[str, float] = {}
    for name, force in zip(readings.support, readings.value.tolist(), strict=True):
        if name:
            carried[name] = max(force, carried.get(name, 0.0))
    archings = [max(values["arching"], own.arching)] if "arching" in values else []
    design = correction(trials.run(fit.vector), carried, archings)
    design["design_force"] = max(design.get("design_force", 1.0), own.design_force)
    calibrated = with_factors(site, trials, values | rounded(design))
    after = run(calibrated)

    triggers = list(passings(site, forecast.stages, readings))
    warnings = [*Triggers(site, triggers).warnings(), *fit.warnings(), *forecast.warnings()]
    warnings += bound_warnings(parameters.at_a_bound(fit.vector))
    if readings.is_reversed and not site.inclinometer.positive:
        warnings.append("The readings fit a wall only with the other sign, so positive is taken as away from the pit")
    if undetermined:
        warnings.append(f"The readings cannot determine {', '.join(undetermined)}: other values would fit them as well")
    return replace(
        found,
        status=after.status,
        message=after.message and f"on the fitted springs, {after.message}",
        calibrated=calibrated,
        after=after,
        factors={
            name: Estimate(value, given[name], None, *intervals[name], name not in undetermined)
            for name, value in values.items()
        },
        error={
            "before": readings_fit.errors(readings, unfitted),
            "after": readings_fit.errors(readings, trials.run(fit.vector)),
        },
        warnings=(*found.warnings, *after.warnings, *warnings),
        spring_runs=found.spring_runs + trials.runs + 2,
        _readings=readings,
        _forecast=forecast.stages,
        _triggers=triggers,
        _tables={"residuals": tables.residuals(site, readings, fit.fitted)},
        _methods=[
            "The factors are the most probable, given the readings and a wide prior about the site's own values. The "
            "scatter is estimated from the residuals; intervals and bands are at 95%."
        ],
    )

"""`fem.calibrate`: from a site and its data to a `Calibration`."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fem.calibration import fe_fit, own_mesh, tables
from fem.calibration.direct import DirectReading
from fem.calibration.fe_fit import LEAST_RATIO, MOST_RATIO
from fem.calibration.outcome import bound_warnings, failed, rounded, with_factors
from fem.calibration.parameters import Estimate
from fem.calibration.readings.reading import read_readings
from fem.calibration.readings.sources import Sources, listed
from fem.calibration.result import FILE, Calibration
from fem.calibration.to_readings import to_readings
from fem.calibration.trials import FitError, Trials
from fem.errors import InputError, in_file
from fem.excavation.wall import peak_forces
from fem.model.fe import FEModel
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.records.failed_checks import of_each_method, other_warnings
from fem.records.result import Provenance
from fem.results.staged import StagedResult, Watcher
from fem.running.run import run
from fem.storage import inputs
from fem.storage.saving import optional_destination

_GOOD, _FAILED = 0.1, 0.5
"""Relative error of a peak against finite elements, beyond which the fit gives a warning, and fails."""


def calibrate(
    site: Site,
    result: StagedResult | FEModel | None = None,
    readings: Sources | None = None,
    *,
    wall: str | None = None,
    out: str | Path | None = None,
    plots: bool = True,
    watcher: Watcher | None = None,
) -> Calibration:
    """Fit a site's springs to its finite-element `result`, which is computed if it is not given, or to `readings`.

    `readings` are files, or tables: a list of dicts, a dict of lists or a DataFrame; one, or a list of them.
    With both, the fit to the readings starts from the fit to the result. A fit that fails is a result, with its status.
    `result` may also be an `fe` model, or its run; `wall` then names the wall to fit, if it has several.
    `out`, `plots` and `watcher` are as for `run`.
    """
    if not isinstance(site, Site):
        raise InputError('only a site has springs to calibrate; give a model with analysis = "excavation"', "analysis")
    sources = listed(readings)
    watcher = watcher or Watcher()
    with contextlib.ExitStack() as stack:
        stack.enter_context(in_file(site.source))
        if wall is not None and not own_mesh.is_on_own_mesh(result):
            raise InputError("--wall names a wall of an fe model; give that model, or its results, with --from")
        if not any(state.dig for state in site_states(site)):
            raise InputError("no stage digs, so there is nothing to fit; add one", "stages")
        read = read_readings(sources, site) if sources else None
        on_springs = site.changed({"method": "springs"}) if site.method == "fe" else site
        target = stack.enter_context(optional_destination(out, site, plots=plots, expected=[FILE]))
        found = Calibration(model=site, calibrated=on_springs)
        if result is not None or read is None:
            before = run(on_springs)  # first, so that a fault in the springs costs no finite-element run
            if own_mesh.is_on_own_mesh(result):
                reference = own_mesh.as_site_run(site, result, wall, watcher)
            else:
                reference = _finite_elements(site, watcher) if result is None else _validated(result, site)
            watcher.note("Fitting springs to the finite-element run")
            found = _to_fe(found, on_springs, before, reference)
            if own_mesh.is_on_own_mesh(result):
                found = replace(found, _methods=[*reference.method_notes, *found._methods])
        by_fe = found.reference
        if read is not None and found.calibrated:
            watcher.note(f"Fitting springs to {len(read.value)} readings")
            found = to_readings(Calibration(model=site, spring_runs=found.spring_runs), found.calibrated, read)
        found = replace(_with_failed_checks(found, by_fe), provenance=Provenance.of(site))
        if target:
            if plots:
                watcher.note("Drawing the pictures and the report")
            target.finish(found)
        return found


def _with_failed_checks(found: Calibration, by_fe: StagedResult | None) -> Calibration:
    """Add the failed checks of the FE run and of the springs (fitted, if any), and drop repeated warnings."""
    springs = {"fitted springs": found.after} if found.after and found.calibrated else {"springs": found.before}
    runs = {name: run for name, run in {"fe": by_fe, **springs}.items() if run}
    unnamed = [check for run in runs.values() for check in run.failed_checks]
    warnings = other_warnings(dict.fromkeys(found.warnings), unnamed)
    return replace(found, warnings=warnings, failed_checks=of_each_method(runs))


def _finite_elements(site: Site, watcher: Watcher) -> StagedResult:
    try:
        by_fe = site.changed({"method": "fe"})
    except InputError as error:
        raise InputError(f"{error.problem}, or calibrate to readings instead of finite elements", error.key) from None
    return run(by_fe, watcher=watcher)


def _validated(result: object, site: Site) -> StagedResult:
    if not (isinstance(result, StagedResult) and isinstance(result.model, Site) and result.model.method == "fe"):
        raise InputError(
            'the result to fit is not a finite-element run; run the site with method = "fe", or an fe model'
        )
    theirs, ours = inputs.snapshot(result.model), inputs.snapshot(site)
    for keys in (theirs, ours):  # ignore the keys that FE does not read, and its mesh and solver settings
        keys |= dict.fromkeys(("method", "title", "springs", "mesh", "solver", "inclinometer", "triggers"))
        for stage in keys["stages"]:
            stage["date"] = None
        keys["wall"]["type"] = None
        for part in (*keys["layers"], *keys["improvements"]):
            part |= dict.fromkeys(("k", "Ka", "Kp", "N"))
    if key := inputs.first_change(theirs, ours):
        raise InputError("is not as it was in the finite-element run; run this site again", key)
    if result.status == "interrupted":
        raise InputError("the finite-element run was interrupted; finish it with --resume")
    return result


def _to_fe(found: Calibration, site: Site, before: StagedResult, reference: StagedResult) -> Calibration:
    found = replace(found, before=before, reference=reference, warnings=reference.warnings)
    if reference.status != "ok":
        why = f"the finite-element run does not finish, as {reference.message}"
        return replace(failed(found, why), status=reference.status)
    trials, target = Trials(site), reference.stages
    direct = DirectReading(site, trials.rules, target)
    error = {"before": fe_fit.errors(before.stages, target)}
    found = replace(found, error=error, _tables={"direct": direct.by_stage, "direct-by-depth": direct.by_depth})
    try:
        vector, design = fe_fit.fit_to_fe(trials, target, direct.factors)
    except FitError as why:
        return failed(found, why)
    values = rounded(trials.parameters.values(vector) | design)
    given = site.springs.factors.model_dump() | trials.parameters.given()
    calibrated = with_factors(site, trials, values)
    after = run(calibrated)
    found = replace(
        found,
        calibrated=calibrated,
        after=after,
        factors={name: Estimate(value, given[name], direct.factors.get(name)) for name, value in values.items()},
        error=error | {"after": fe_fit.errors(after.stages, target)},
        spring_runs=trials.runs + 2,
        _methods=[
            "Moduli and beta were read from the finite-element run, and the factors then fitted within bounds, by "
            "least squares, to its deflections, moments and support forces in every stage."
        ],
    )
    for name, worst in found.error["after"].items():
        if worst is None or worst > _FAILED:
            return failed(found, after.message or f"the nearest springs miss a stage's peak {name} by {worst:.0%}")
    warnings = [*_fe_warnings(found, after, reference), *bound_warnings(trials.parameters.at_a_bound(vector))]
    return replace(found, warnings=(*found.warnings, *after.warnings, *warnings))


def _fe_warnings(found: Calibration, after: StagedResult, reference: StagedResult) -> Iterator[str]:
    for name, worst in found.error["after"].items():
        if worst and worst > _GOOD:
            yield f"The fitted springs still miss a stage's peak {name} by {worst:.0%}; see the table of peaks"
    for name, ratio in tables.design_ratios(after, reference).items():
        if not LEAST_RATIO <= ratio <= MOST_RATIO:
            fix = f"; design it for {abs(reference.design_forces[name]):.4g} kN/m" if ratio < 1 else ""
            yield f"The design force of '{name}' is {ratio:.2f} times its finite-element peak{fix}"
    peaks = peak_forces(after.stages)
    ratios = {name: abs(peaks[name] / reference.design_forces[name]) for name in tables.design_ratios(after, reference)}
    if short := [f"'{name}' {ratio:.2f}" for name, ratio in ratios.items() if ratio < 1 - _GOOD]:
        yield (
            f"The fitted springs give only part of a support's finite-element peak: {', '.join(short)}. Design on"
            " design_forces, which make up for that, and not on the forces of a stage"
        )

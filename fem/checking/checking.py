"""`fem.check`: from a model to a `CheckResult`."""

import dataclasses
from pathlib import Path

from fem.checking.counterpart import check_counterpart, counterpart_of
from fem.checking.result import FE, CheckResult
from fem.checking.site_result import METHODS
from fem.errors import InputError
from fem.model.schema import Model
from fem.model.site import Site
from fem.records.result import Provenance
from fem.results.result import Result
from fem.results.staged import Watcher
from fem.running.run import run, run_as_part
from fem.storage.saving import optional_destination, refuse_open_result

_FINENESS = (0.25, 4.0)


def check(
    model: Model,
    out: str | Path | None = None,
    *,
    plots: bool = True,
    fineness: float = 1.0,
    watcher: Watcher | None = None,
) -> CheckResult:
    """Run a model by every method that applies, and compare each with finite elements.

    With `out`, the comparison is saved in that folder and each method's run in a subfolder. A `fineness` of 2 halves
    every element. A `watcher` receives the progress.
    """
    if not _FINENESS[0] <= fineness <= _FINENESS[1]:
        raise InputError(f"should be from {_FINENESS[0]:g} to {_FINENESS[1]:g}", "fineness")
    counterpart = None if isinstance(model, Site) else counterpart_of(model)
    watcher = watcher or Watcher()
    misplaced: list[str] = []

    def run_as(name: str, variant: Model) -> Result:
        watcher.note(f"Running {name}")
        if out is None:
            return run(variant, watcher=watcher)
        result, warnings = run_as_part(variant, Path(out, name), watcher)
        misplaced.extend(warnings)
        return result

    with optional_destination(out, model, plots=plots) as target:
        if target:
            for name in (model.analysis, FE) if counterpart else METHODS:
                refuse_open_result(target.home.path / name)
        result: CheckResult
        if counterpart:
            result = check_counterpart(model, counterpart, run_as, fineness)
        else:
            from fem.checking.site import check_site

            assert isinstance(model, Site)
            result = check_site(model, run_as, fineness)
        result = dataclasses.replace(result, warnings=(*misplaced, *result.warnings), provenance=Provenance.of(model))
        if target:
            if plots:
                watcher.note("Drawing the charts and the report")
            target.finish(result)
            result.clear_stale_runs(target.home.path)
    return result

"""Running a model of any analysis."""

from pathlib import Path

from fem.hooks import StagedAnalysis, registry
from fem.model.errors import InputError
from fem.model.schema import Model
from fem.results.result import Result
from fem.results.watcher import Watcher


def run(
    model: Model,
    out: str | Path | None = None,
    *,
    plots: bool = True,
    resume: bool = False,
    watcher: Watcher | None = None,
) -> Result:
    """Solve a model."""
    try:
        analysis = registry().analyses.named(model.analysis, key="analysis")
        if isinstance(analysis, StagedAnalysis):
            return analysis.solve_watched(model, watcher or Watcher())
        return analysis.solve(model)
    except InputError as error:
        raise InputError(error.problem, error.key, error.file or model.source) from None

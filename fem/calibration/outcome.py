"""How a fit of either kind ends: as a site with its factors, or as a failure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fem.calibration.result import FILE, Calibration
from fem.calibration.trials import Trials
from fem.model.site import Site


def with_factors(site: Site, trials: Trials, values: Mapping[str, float]) -> Site:
    factors = trials.parameters.factors(values)
    return site.changed({"springs.factors": factors.model_dump(exclude_unset=True, exclude_none=True)})


def rounded(values: Mapping[str, float]) -> dict[str, float]:
    return {name: float(f"{round(value, 6) + 0.0:.4g}") for name, value in values.items()}


def failed(found: Calibration, why: object) -> Calibration:
    return replace(
        found, status="not-converged", message=f"the fit failed: {why}. No {FILE} is written", calibrated=None
    )


def bound_warnings(names: Sequence[str]) -> Iterator[str]:
    if names:
        yield f"The fit stopped at the bound of {', '.join(names)}: it makes up for something that springs lack"

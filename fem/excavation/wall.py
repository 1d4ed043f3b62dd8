"""The results for the wall and its supports, in one form for every method."""

from collections.abc import Iterator, Sequence

from fem.model.site import Site
from fem.model.site_parts.wall import WallSupport
from fem.results.staged import StageResult

_BACKWARD = 0.01
"""Fraction of the wall's length: a movement into the retained ground that passive resistance would have stopped."""
_LARGE_DEFLECTION = 0.05
"""Fraction of the wall's length at which it has all but failed."""


def supports_in_use(site: Site) -> list[WallSupport]:
    """The supports that some stage installs."""
    installed = {name for stage in site.stages for name in stage.install}
    return [support for support in site.supports if support.name in installed]


def peak_forces(stages: Sequence[StageResult]) -> dict[str, float]:
    """Each support's greatest force in any stage."""
    peaks: dict[str, float] = {}
    for stage in stages:
        for name, force in stage.supports.items():
            peaks[name] = max(peaks.get(name, 0.0), force, key=abs)
    return peaks


def too_far(site: Site) -> float:
    """A movement that no wall survives."""
    return (site.wall.length - site.wall.top) / 4


def stage_warnings(site: Site, stage: StageResult) -> Iterator[str]:
    """The words are the same in every stage, so that a result lists them once."""
    limit = _LARGE_DEFLECTION * (site.wall.length - site.wall.top)
    if stage.status == "ok" and stage.max_deflection > limit:
        yield f"The wall deflects more than {limit:.3g} m, {_LARGE_DEFLECTION:.0%} of its length: it has all but failed"
    is_one_sided = site.method == "springs-one-sided"
    if is_one_sided and stage.wall and stage.wall.deflection.min() < -_BACKWARD * site.wall.length:
        yield (
            "The wall moves into the retained ground, where this method has no springs to resist it, as under a large"
            ' preload. Its movements, and any collapse, are not real: use method = "springs"'
        )

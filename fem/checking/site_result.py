"""What the check of an excavation found."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fem.checking.limits import LIMITS, Diagram, Limits, diagrams
from fem.checking.result import CheckResult
from fem.excavation.wall import peak_forces
from fem.model.site import Site
from fem.model.site_parts.state import Side
from fem.records.elevations import with_elevations
from fem.records.failed_checks import as_cell
from fem.records.result import Chart, Quantity, Table
from fem.records.tables import bounds
from fem.results.staged import StagedResult

METHODS = ("fe", "springs", "springs-one-sided")
_HEADINGS = (
    "method",
    "deflection (mm)",
    "moment (kN·m/m)",
    "support (kN/m)",
    "thrust (kN/m)",
    "resistance (kN/m)",
    "note",
)
_FORCES: dict[Side, str] = {"back": "thrust", "front": "resistance"}


class Peaks(NamedTuple):
    """The greatest values of all stages."""

    max_deflection: float
    max_moment: float
    supports: dict[str, float]


def peaks(run: StagedResult) -> Peaks:
    return Peaks(
        max(stage.max_deflection for stage in run.stages),
        max(stage.max_moment for stage in run.stages),
        {name: abs(force) for name, force in peak_forces(run.stages).items()},
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class SiteCheckResult(CheckResult):
    """An excavation by each method, beside each rule's limit pressures."""

    model: Site
    runs: Mapping[str, StagedResult]
    limits: Mapping[str, Limits]

    @property
    def finished(self) -> dict[str, StagedResult]:
        return {name: run for name, run in self.runs.items() if run.status == "ok"}

    def values(self) -> dict[str, Any]:
        methods = {name: peaks(run)._asdict() | _forces(diagrams(run)) for name, run in self.finished.items()}
        limits = {name: _forces(rule.faces) for name, rule in self.limits.items()}
        failed = {name: [each._asdict() for each in run.failed_checks] for name, run in self.runs.items()}
        return super().values() | {"methods": methods, "limits": limits, "failed_checks_by_method": failed}

    def headline(self) -> list[Quantity]:
        """A method that did not finish is in no comparison, so their count alone would hide it."""
        unfinished = ", ".join(name for name in self.runs if name not in self.finished)
        return super().headline() + ([Quantity("Methods that did not finish", unfinished)] if unfinished else [])

    def overview(self) -> Table:
        rows: list[tuple[Any, ...]] = []
        for name in METHODS:
            if run := self.finished.get(name):
                most = peaks(run)
                differs = sum(each.method == name and not each.agrees for each in self.comparisons)
                figures = (1000 * most.max_deflection, most.max_moment, max(most.supports.values(), default=None))
                note = f"differs from FE in {differs}" if differs else ""
                rows.append((name, *figures, *_forces(diagrams(run)).values(), note))
            else:
                rows.append((name, *[None] * 5, self.left_out[name]))
        for name, rule in self.limits.items():
            remarks = [*(f"no {LIMITS[side]}: {why}" for side, why in rule.refusals.items()), *rule.warnings]
            rows.append((f"limits by {name}", None, None, None, *_forces(rule.faces).values(), "; ".join(remarks)))
        columns: dict[str, Any] = dict(zip(_HEADINGS, zip(*rows, strict=True), strict=True))
        failed = [as_cell(self.runs[name].failed_checks) if name in self.runs else "" for name in columns["method"]]
        return columns | ({"failed checks": failed} if any(failed) else {})

    def tables(self) -> dict[str, Table]:
        reached = [(name, stage) for name, run in self.runs.items() for stage in run.reached]
        factor_is = bounds(stage for _, stage in reached)
        points = [
            (name, LIMITS[side], *point)
            for name, rule in self.limits.items()
            for side, face in rule.faces.items()
            for point in zip(face.depth.tolist(), face.pressure.tolist(), strict=True)
        ]
        headings = ("rule", "limit", "depth (m)", "pressure (kPa)")
        limits = {heading: [point[index] for point in points] for index, heading in enumerate(headings)}
        return {
            "methods": self.overview(),
            **(super().tables() if self.comparisons else {}),
            "by-stage": {
                "method": [name for name, _ in reached],
                "stage": [stage.label for _, stage in reached],
                "deflection (mm)": [1000 * stage.max_deflection for _, stage in reached],
                "moment (kN·m/m)": [stage.max_moment for _, stage in reached],
                "support (kN/m)": [max(map(abs, stage.supports.values()), default=None) for _, stage in reached],
                "factor of safety": [stage.factor_of_safety for _, stage in reached],
                **({"factor is": factor_is} if any(factor_is) else {}),
            },
            "limits": with_elevations(limits, self.model.ground.elevation),
        }

    def charts(self) -> dict[str, Chart]:
        from fem.checking.site_chart import comparison
        from fem.view.sections.site import site_section

        return {
            "comparison": functools.partial(comparison, self.model, self.finished, self.limits),
            "section": functools.partial(site_section, self.model),
        }


def _forces(faces: Mapping[Side, Diagram]) -> dict[str, Any]:
    return {name: faces[side].force if side in faces else None for side, name in _FORCES.items()}

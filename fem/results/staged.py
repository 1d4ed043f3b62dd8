"""The result of an analysis that runs in stages."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fem.results.result import Result
from fem.results.stage import StageResult


@dataclass(frozen=True, kw_only=True, eq=False)
class StagedResult(Result):
    """The stages of an `fe` or `excavation` run."""

    stages: tuple[StageResult, ...] = ()
    """Those that finished. A collapsed stage is listed, with its status, only if its factor of safety was asked for."""
    failure: StageResult | None = None
    """The last equilibrium of the stage that failed."""
    unknowns: int = 0
    design_forces: Mapping[str, float] = field(default_factory=dict)
    """Excavations: each support's greatest force, plus the arching correction where springs were used."""
    method_notes: tuple[str, ...] = ()

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {"unknowns": self.unknowns, "stages": [stage.summary for stage in self.stages]}
        if self.failure:
            values["failure"] = self.failure.summary
        if self.design_forces:
            values["design_forces"] = self.design_forces
        return values

    def methods(self) -> list[str]:
        return list(self.method_notes)

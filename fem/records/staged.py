"""The result of an analysis that runs in stages, and the datum of its displacements."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fem.arrays import Floats
from fem.model.fe import FEModel, stage_name
from fem.model.schema import Model
from fem.model.site import Site
from fem.records.result import ResultRecord
from fem.records.stage import StageRecord
from fem.records.walls import wall_envelope, wall_names


@dataclass(frozen=True, kw_only=True, eq=False)
class StagedRecord(ResultRecord):
    """The stages of an `fe` or `excavation` run."""

    stages: tuple[StageRecord, ...] = ()
    """Those that finished. A collapsed stage is listed, with its status, only if its factor of safety was asked for."""
    failure: StageRecord | None = None
    """The last equilibrium of the stage that failed."""
    unknowns: int = 0
    design_forces: Mapping[str, float] = field(default_factory=dict)
    """Excavations: each support's greatest force, plus the arching correction where springs were used."""
    method_notes: tuple[str, ...] = ()

    @property
    def design_forces_each(self) -> dict[str, float]:
        """The design forces in kN, in each prop, of the supports that have a `spacing`."""
        return in_each_prop(self.model, self.design_forces)

    @property
    def reached(self) -> tuple[StageRecord, ...]:
        """The stages, and then the one that failed if it is not among them."""
        if self.failure is None or (self.stages and self.stages[-1].status != "ok"):
            return self.stages
        return (*self.stages, self.failure)

    def values(self) -> dict[str, Any]:
        dated = zip(self.stages, stage_dates(self), strict=False)
        stages = [stage.summary | {"date": day} if day else stage.summary for stage, day in dated]
        values: dict[str, Any] = {"unknowns": self.unknowns, "stages": stages}
        if self.failure:
            values["failure"] = self.failure.summary
        if self.design_forces:
            values["design_forces"] = self.design_forces
        if each := self.design_forces_each:
            values["design_forces_each"] = each
        if names := resets(self.model):
            values["displacement_resets"] = list(names.values())
        return values | self.values_over_stages()

    def values_over_stages(self) -> dict[str, Any]:
        """The entries of the summary that are worked out from all the stages."""
        envelopes = wall_envelopes(self)
        return {"wall_envelopes": envelopes} if envelopes else {}

    def methods(self) -> list[str]:
        return list(self.method_notes)


def stage_dates(result: StagedRecord) -> list[str | None]:
    """The day on which each stage that was reached ends, where a site gives it."""
    days = [stage.date for stage in result.model.stages] if isinstance(result.model, Site) else []
    return [str(days[i]) if i < len(days) and days[i] else None for i in range(len(result.reached))]


def in_each_prop(model: Model, forces: Mapping[str, float]) -> dict[str, float]:
    """Forces for each metre of wall as those in one prop, for a site's supports that have a spacing."""
    spacings = {support.name: support.spacing for support in model.supports} if isinstance(model, Site) else {}
    return {name: force * spacing for name, force in forces.items() if (spacing := spacings.get(name))}


def resets(model: Model) -> dict[int, str]:
    """The names, by index, of the stages after the first that reset displacements to zero."""
    stages = model.stages if isinstance(model, FEModel) else []
    return {i: stage_name(stage, i) for i, stage in enumerate(stages) if i and stage.reset_displacements}


def last_reset(result: StagedRecord) -> int:
    """The index of the stage from whose start the latest displacements count."""
    return max((index for index in resets(result.model) if index < len(result.reached)), default=0)


def wall_envelopes(result: StagedRecord) -> dict[str, dict[str, Floats]]:
    """Of each wall of an `fe` model."""
    return {name: wall_envelope(result.stages, name, last_reset(result)) for name in wall_names(result.stages)}


def datum(model: Model, index: int) -> str:
    """What a stage's displacements count from, to follow the word "from"."""
    if not isinstance(model, FEModel):
        return "the initial state"
    if earlier := [name for reset, name in resets(model).items() if reset <= index]:
        return f"the start of '{earlier[-1]}'"
    return "the K0 state" if model.stages[0].initial == "k0" else "before gravity"


def starts_with_gravity_alone(model: Model) -> bool:
    """Whether the first stage only sets up the initial stresses, and the second discards its movement."""
    if not isinstance(model, FEModel) or 1 not in resets(model):
        return False
    first = model.stages[0]
    return not (first.loads or first.displace or first.kh)

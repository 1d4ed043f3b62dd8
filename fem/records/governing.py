"""The governing values of a staged run, each with its stage, its member and its datum."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fem.records.measures import (
    DEFLECTION,
    LOWER_BOUND,
    MEASURES,
    MOMENT,
    OF_THE_SLAB,
    SAFETY,
    SHEAR,
    Measure,
    axial_force,
    of_beam,
    since_installed,
)
from fem.records.result import Quantity
from fem.records.staged import StagedRecord, datum, last_reset, starts_with_gravity_alone

_UNFINISHED = "the run did not finish: the values below are of the finished stages only"
_MOST_BEAMS = 6
"""With more, only the table of beams gives each its own figures."""
_SLIGHT_REACTION = 1e-3  # fraction of a reaction's larger component below which the other is left out


class Governing(NamedTuple):
    """A line of the headline. Its name and unit are the same in every run that has it."""

    name: str
    value: float
    unit: str = ""
    stage: str = ""
    """Empty if the run has only one."""
    note: str = ""
    """The member, the place and the datum."""
    tag: str = ""
    """What a table of many runs must add: the member, where there are several, or that it is a lower bound."""
    is_of_failure: bool = False
    """Whether it describes the stage that failed."""

    @property
    def quantity(self) -> Quantity:
        label = f"{self.name} ({self.stage})" if self.stage else self.name
        is_lower_bound = self.tag == LOWER_BOUND and not self.unit
        return Quantity(label, self.value, "or more" if is_lower_bound else self.unit)


def governing(result: StagedRecord) -> Iterator[Governing]:
    """How far the run got, the worst value of each measure, each beam's own, and the last reactions."""
    finished = [index for index, stage in enumerate(result.stages) if stage.status == "ok"]
    if failure := result.failure:
        note = _UNFINISHED if finished else "no stage finished"
        yield Governing("Load carried", 100 * failure.load_fraction, "%", failure.name, note, is_of_failure=True)
    elif result.status != "ok":
        yield Governing("Stages finished", len(finished), note=_UNFINISHED, is_of_failure=True)
    yield from _worst(result, SAFETY, range(len(result.stages)))

    reset = last_reset(result)
    first_real = 1 if starts_with_gravity_alone(result.model) else 0
    since = [index for index in finished if index >= reset]
    before = [index for index in finished if first_real <= index < reset]
    for measure in _measures(result):
        if measure.is_movement:
            yield from _worst(result, measure, since)
            yield from _worst(result, measure, before, " before the last reset")
        else:
            yield from _worst(result, measure, finished)

    if finished and not (last := result.stages[finished[-1]]).wall:
        for group, reaction in last.reactions.items():
            for axis, force in reaction._asdict().items():
                if abs(force) > _SLIGHT_REACTION * max(map(abs, reaction)):
                    yield Governing(f"Last reaction on {group}, {axis}", force, "kN/m")


def _measures(result: StagedRecord) -> Iterator[Measure]:
    """All but the factor of safety. Each beam's own follow those of all beams together."""
    beams = list(dict.fromkeys(name for stage in result.stages if not stage.wall for name in stage.beams))
    forces = (MOMENT, SHEAR) if len(beams) > 1 else ()
    for measure in MEASURES:
        if measure is not SAFETY:
            yield measure
        if measure is SHEAR and len(beams) <= _MOST_BEAMS:
            for name in beams:
                yield from (of_beam(name, DEFLECTION), since_installed(name))
                yield from (*(of_beam(name, each) for each in forces), axial_force(name))
            yield from OF_THE_SLAB


def _worst(result: StagedRecord, measure: Measure, indexes: Iterable[int], suffix: str = "") -> Iterator[Governing]:
    """The line of a measure, if any of these stages has it."""
    peaks = {index: peak for index in indexes if (peak := measure.read(result.stages[index]))}
    if not peaks:
        return
    index = (min if measure.least_governs else max)(peaks, key=lambda index: abs(peaks[index].value))
    stage, peak = result.stages[index], peaks[index]
    notes = [peak.where, measure.remark]
    tag = peak.member if any(measure.members(each) > 1 for each in result.stages) else ""
    if measure is DEFLECTION and not stage.wall:
        notes.append("in any direction")
    if measure.is_movement:
        is_relative = measure is DEFLECTION and stage.opposite_wall
        notes.append(f"from {'the free field' if is_relative else measure.datum or datum(result.model, index)}")
    if measure is DEFLECTION and (beam := stage.beams.get(peak.member)) and beam.deflection_since_installed is not None:
        notes.append("with the ground's movement before it was installed")
    if measure is SAFETY and stage.safety_is_lower_bound:
        notes, tag = ["a lower bound: the search stopped before any collapse"], LOWER_BOUND
    elif stage.status != "ok":
        notes.append("of the stage that collapsed")
    yield Governing(
        name=f"{'Least' if measure.least_governs else 'Greatest'} {measure.name}{suffix}",
        value=float(measure.scale * peak.value),
        unit=measure.unit,
        stage=stage.name if len(result.reached) > 1 else "",
        note=", ".join(filter(None, notes)),
        tag=tag,
        is_of_failure=stage.status != "ok",
    )

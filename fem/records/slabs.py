"""A site's base slab, which finite elements give as a beam from the wall to the middle of the pit."""

from collections.abc import Sequence

from fem.records.profiles import BeamProfile
from fem.records.result import Table
from fem.records.stage import Peak, StageRecord, peak_of


def slab_history(stages: Sequence[StageRecord]) -> dict[StageRecord, BeamProfile]:
    """The slab in each stage that has it. Its moment is positive where its top is in tension."""
    return {stage: beam for stage in stages if stage.wall for beam in stage.beams.values()}


def slab_peak(quantity: str, stage: StageRecord) -> Peak | None:
    peaks = (peak_of(name, getattr(beam, quantity), distance=beam.distance) for name, beam in stage.beams.items())
    return next(peaks, None) if stage.wall else None


def slab_table(stages: Sequence[StageRecord]) -> Table:
    """A row for each stage: the greatest moment of each sense and the greatest shear, and where they are."""
    slabs = slab_history(stages)
    columns: dict[str, list[float | str | None]] = {"stage": [stage.label for stage in slabs]}
    for name, unit, profiles in (
        ("hogging moment", "kN·m/m", [beam.moment.clip(min=0) for beam in slabs.values()]),
        ("sagging moment", "kN·m/m", [beam.moment.clip(max=0) for beam in slabs.values()]),
        ("shear", "kN/m", [beam.shear for beam in slabs.values()]),
    ):
        pairs = zip(profiles, slabs.values(), strict=True)
        peaks = [peak_of(name, values.round(6), distance=beam.distance) for values, beam in pairs]
        columns[f"{name} ({unit})"] = [peak.value for peak in peaks]
        columns[f"{name.split()[0]}, from the wall (m)"] = [p.place["distance"] if p.value else None for p in peaks]
    return columns if slabs else {}

"""The keys of a monitored site: dates, the inclinometer and trigger levels."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from fem.errors import InputError, unknown
from fem.files.dates import meanings_of
from fem.model.depths import OR_ELEVATION
from fem.model.schema import Schema
from fem.units import LineForce, Metres, Number, Unit

MOST_DEFLECTION = 0.1
"""Fraction of the wall's length. More than this is millimetres taken for metres."""


def _as_day(given: Any) -> date:
    if isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    days = sorted({moment.date() for moment in meanings_of(given).values()}) if isinstance(given, str) else []
    if len(days) > 1:
        raise ValueError(f"'{given}' is ambiguous; write {' or '.join(map(str, days))}")
    if not days:
        raise ValueError("should be a date, as in 2026-03-14")
    return days[0]


Day = Annotated[
    date,
    PlainValidator(_as_day),
    PlainSerializer(lambda day: day),
    WithJsonSchema({"format": "date"}),  # JSON has no type for a TOML date
]


class Inclinometer(Schema):
    """How `fem calibrate` takes the readings of the wall's inclinometer. No run depends on it."""

    name: str | None = Field(default=None, min_length=1, description="Which one, where the files hold several")
    top: Annotated[Metres, Field(ge=-100, le=500), OR_ELEVATION] | None = Field(
        default=None,
        description="Depth of the casing's zero, from which the files' depths count; negative above the ground. "
        "0 by default",
    )
    fixed: Annotated[Metres, Field(ge=-100, le=2000), OR_ELEVATION] | None = Field(
        default=None,
        description="Depth of the point that the readings count from. By default, where every profile ends or begins "
        "with 0; without one they are absolute",
    )
    unit: Literal["mm", "cm", "m", "in", "ft"] | None = Field(
        default=None, description="Of displacements, where a file gives none"
    )
    positive: Literal["toward-pit", "away-from-pit"] | None = Field(
        default=None, description="The sense of a positive reading; by default found from the readings"
    )
    axis: Literal["a", "b"] | None = Field(default=None, description="The one across the wall; `a` by default")
    values: Literal["cumulative", "incremental"] | None = Field(
        default=None, description="What displacements are, where a file does not say; `cumulative` by default"
    )
    base: Day | None = Field(default=None, description="Of the base survey; by default as the files give it")
    dates: Literal["day-first", "month-first", "year-first"] | None = Field(
        default=None, description="How the files write a date such as 03/04/2026, where nothing else tells"
    )
    window: Annotated[Number, Unit("days")] | None = Field(
        default=None,
        ge=0,
        description="How far from a stage's date a survey may be and stand for it; by default a quarter of the stage "
        "that it falls in",
    )
    depths_to: Literal["upper-wheels", "middle", "lower-wheels"] | None = Field(
        default=None,
        description="Raw and incremental readings: the point of the probe that a depth gives. By default the one that "
        "puts the probe's foot at `fixed`, or else the upper wheels",
    )
    constant: Number | None = Field(
        default=None, gt=0, description="Raw readings in digits: the reading at sin(tilt) = 1, such as 20000 or 25000"
    )
    checksum: Annotated[Number, Unit("mm/m")] | None = Field(
        default=None,
        gt=0,
        description="Raw readings: how far A0 + A180 may be from its survey's median; 2 by default",
    )


class Trigger(Schema):
    """A trigger level. `fem calibrate --readings` forecasts the stage in which the wall would pass it."""

    name: str = Field(min_length=1, description="Such as `amber`")
    deflection: Metres | None = Field(default=None, gt=0, description="The wall's greatest")
    relative: bool = Field(default=False, description="`deflection` is as the inclinometer reads it, not absolute")
    supports: dict[str, Annotated[LineForce, Field(gt=0)]] = Field(default={}, description="Support = its force")

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.deflection is None and not self.supports:
            raise InputError("has no level; give `deflection`, or `supports = { NAME = force }`")
        if self.relative and self.deflection is None:
            raise InputError("applies to `deflection` only; give one, or delete this key", "relative")
        return self


def check_dates(days: Sequence[date | None]) -> None:
    """Refuse stages whose dates run backward."""
    latest = date.min
    for index, day in enumerate(days):
        if day and day < latest:
            problem = f"{day} is before an earlier stage's end, on {latest}; give the day on which each ends"
            raise InputError(problem, f"stages.{index}.date")
        latest = day or latest


def check_triggers(triggers: Sequence[Trigger], supports: Collection[str], wall_length: float) -> None:
    for index, trigger in enumerate(triggers):
        if trigger.name in (other.name for other in triggers[:index]):
            raise InputError(f"'{trigger.name}' is used twice; give each its own name", f"triggers.{index}.name")
        if trigger.deflection and trigger.deflection > MOST_DEFLECTION * wall_length:
            problem = f"{trigger.deflection:g} m is more than a wall that stands deflects; give it in m, not mm"
            raise InputError(problem, f"triggers.{index}.deflection")
        for name in trigger.supports:
            if name not in supports:
                raise unknown("support", name, supports, f"triggers.{index}.supports")

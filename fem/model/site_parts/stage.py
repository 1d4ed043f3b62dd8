"""The keys of a site's stage."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from fem.errors import InputError
from fem.model.depths import OR_ELEVATION, Depth
from fem.model.fe import BaseStage
from fem.model.monitoring import Day
from fem.model.schema import Schema, as_choice
from fem.model.site_parts.ground import Strip
from fem.model.site_parts.outline import Points
from fem.model.site_parts.wall import Bending
from fem.units import LineForce, LineMoment, Metres, Number, Stress


class WallLoad(Schema):
    """A line load or a moment at a `depth`, or a `pressure` from `top` to `bottom`."""

    depth: Depth | None = None
    force: LineForce = Field(default=0.0, description="Toward the pit")
    vertical: LineForce = Field(default=0.0, description="Downward")
    moment: LineMoment = Field(default=0.0, description="Turning the wall's head toward the pit")
    top: Depth | None = None
    bottom: Depth | None = None
    pressure: Stress = Field(default=0.0, description="Toward the pit")

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        has_line_load, given = self.force or self.vertical or self.moment, self.model_fields_set
        is_line = self.depths == [self.depth] and len(given) > 1 and not self.pressure
        is_pressure = self.depths == [self.top, self.bottom] and "pressure" in given and not has_line_load
        if not (is_line or is_pressure):
            raise InputError("give { depth, force }, { depth, moment } or { top, bottom, pressure }")
        if self.top is not None and self.bottom is not None and self.bottom <= self.top:
            raise InputError(f"should be deeper than top = {self.top:g} m", "bottom")
        return self

    @property
    def depths(self) -> list[float]:
        return [depth for depth in (self.depth, self.top, self.bottom) if depth is not None]


class StageWater(Schema):
    """Water levels, as depths. Each holds from this stage on."""

    back: Depth | None = Field(default=None, description="The water table behind the wall")
    front: Depth | Literal["formation"] | None = Field(
        default=None, description="The water in the pit; `formation` pumps it to formation level again, as by default"
    )
    heads: dict[str, Depth] = Field(default={}, description="Layer = its new head, on both sides of the wall")
    wells: dict[str, Depth] = Field(default={}, description="Layer = the head that wells keep in it under the pit")
    relief: bool | None = Field(
        default=None, description="Whether pumps keep the water under the slab at `front`; by default it is sealed"
    )

    @field_validator("front", mode="before")
    @classmethod
    def _is_a_level(cls, given: Any) -> Any:
        if isinstance(given, str) and as_choice(given) != "formation":
            raise InputError('should be a depth, without quotes, or "formation" for a pit that is pumped dry')
        return as_choice(given)


class WallChange(Schema):
    """A new stiffness. A lower one relaxes the wall's forces, as creep does; a higher one takes only further load."""

    EI: Bending | None = Field(default=None, gt=0, description="Bending stiffness")
    EA: LineForce | None = Field(default=None, gt=0, description="Axial stiffness")
    factor: Number | None = Field(
        default=None, gt=0, description="On the EI of every section as built, in place of `EI`"
    )
    top: Depth | None = Field(default=None, description="Of the part that changes; by default the wall's head")
    bottom: Depth | None = Field(default=None, description="By default the toe")

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if (self.EI and self.factor) or not (self.EI or self.EA or self.factor):
            raise InputError("give EI or factor, and EA if that changes too")
        return self


class SiteStage(BaseStage):
    """One step of the excavation: what is installed comes first, then all else."""

    date: Day | None = Field(default=None, description="The day on which it ends, by which readings find their stage")
    install: list[str] = Field(default=[], description="Supports, improvements and the slab")
    remove: list[str] = Field(default=[], description="Supports")
    dig: Annotated[Metres, Field(ge=0), OR_ELEVATION] | None = Field(
        default=None, description="Depth of the new formation level"
    )
    berm: Points | None = Field(
        default=None, description="Ground left in front, as [distance, height above formation level]; `[]` removes it"
    )
    surface: Points | None = Field(default=None, description="The new retained ground, cut or filled, as in `ground`")
    fill: str | None = Field(
        default=None, description="The layer or fill that raises the ground, from now on; by default the top layer"
    )
    surcharge: Stress | None = Field(
        default=None, ge=0, description="On all the retained ground, from now on, besides `ground.surcharge`"
    )
    strips: list[Strip] | None = Field(default=None, description="All strip loads from now on, besides `ground.strips`")
    surcharge_front: Stress | None = Field(default=None, ge=0, description="On the formation, from now on")
    loads: list[WallLoad] | None = Field(default=None, description="All loads on the wall, from now on")
    water: StageWater | None = None
    water_front: Depth | None = Field(
        default=None,
        description="Depth of the pit's water in this stage; by default the deeper of formation level and the table",
    )
    wall: WallChange | None = None

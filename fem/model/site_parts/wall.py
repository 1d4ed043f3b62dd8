"""The keys of a site's structure: the wall, its supports and a base slab."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fem.errors import InputError
from fem.model.depths import OR_ELEVATION, Depth
from fem.model.schema import Schema
from fem.model.structures import Piles, Prop, Section
from fem.units import Degrees, Force, LineForce, LineMoment, Metres, Number, Stress, Unit, UnitWeight

Bending = Annotated[Number, Unit("kN·m²/m")]

RIGID = 1e9
"""In kN/m/m: a rigid support gives way by a thousandth of a millimetre under 1,000 kN/m."""


class WallSection(Schema):
    """A change of section. Each key that it gives holds from its top down, until a lower section gives it again."""

    top: Depth = Field(description="Its depth")
    EI: Bending | None = Field(default=None, gt=0, description="Bending stiffness")
    EA: LineForce | None = Field(default=None, gt=0, description="Axial stiffness")
    GA: LineForce | None = Field(default=None, gt=0, description="Shear stiffness")
    weight: Annotated[Number, Unit("kN/m/m")] | None = Field(default=None, ge=0, description="For each metre of depth")
    plastic_moment: LineMoment | None = Field(default=None, gt=0, description="A hinge forms at this moment")


class Wall(Section):
    """The retaining wall."""

    type: Literal["sheet-pile", "column", "diaphragm"] = Field(
        default="sheet-pile",
        description="Chooses the spring rules. Each is a continuous wall, `column` too, unless it has `piles`",
    )
    top: Annotated[Metres, Field(ge=-100), OR_ELEVATION] = Field(
        default=0.0, description="The depth of its head; negative above the ground"
    )
    length: Annotated[Metres, Field(ge=0.1, le=500), OR_ELEVATION] = Field(description="The depth of its toe")
    EI: Bending = Field(gt=0, description="Bending stiffness")
    sections: list[WallSection] = Field(default=[], max_length=50)
    piles: Piles | None = None
    toe: Literal["free", "pinned", "fixed"] = Field(
        default="free",
        description="`pinned` constrains the toe's displacement, as a rock socket does; `fixed` also its rotation",
    )


class WallSupport(Prop):
    """A strut, anchor or spring on the wall: by its `stiffness`, as on the drawing, or `rigid`."""

    name: str = Field(min_length=1)
    depth: Depth = Field(description="Where it meets the wall")
    angle: Degrees = Field(default=0.0, ge=0, le=75, description="Below the horizontal, away from the wall")
    stiffness: Annotated[Number, Unit("kN/m/m")] = Field(
        default=None,  # type: ignore[assignment]  # filled in from the other keys
        gt=0,
        description="For each metre of wall; or give `EA`, `length` and `spacing`",
    )
    rigid: bool = Field(default=False, description="It does not give way, and needs no stiffness")
    EA: Force | None = Field(default=None, gt=0, description="Of one prop or tendon")
    length: Metres | None = Field(
        default=None,
        gt=0,
        description="To the point that stands still: half of a strut across the pit. By default `free_length`",
    )
    spacing: Metres | None = Field(default=None, gt=0, description="Along the wall. Forces are then given per prop too")
    preload_each: Force | None = Field(default=None, ge=0, description="In one prop, in place of `preload`")
    capacity_each: Force | None = Field(default=None, gt=0, description="Of one prop, in place of `capacity`")

    @model_validator(mode="after")
    def _is_for_each_metre(self) -> Self:
        """What follows from the drawing is filled in, but still counts as not given, so that `--set` can change it."""
        for key in ("EA", "preload_each", "capacity_each") if self.spacing is None else ():
            if getattr(self, key) is not None:
                raise InputError(f"is required: {key} is for one prop, and the wall is analysed per metre", "spacing")
        if self.length and not self.EA:
            raise InputError("is only used with EA; give that in place of stiffness, or remove it", "length")
        if self.EA and not (self.length or self.free_length):
            raise InputError("is required with EA: half the length of a strut across the pit", "length")
        if self.EA and self.rigid:
            raise InputError("a rigid support has no EA; remove one of the two", "rigid")
        for key, (source, value) in self._derived().items():
            if getattr(self, key) and not math.isclose(getattr(self, key), value):
                raise InputError(f"differs from the {value:g} that {source} gives; keep one of the two", key)
            vars(self)[key] = value
        if self.stiffness is None:
            raise InputError("is required; add it, or EA with length and spacing, or rigid = true", "stiffness")
        if self.preload > self.strength:
            key = "preload_each" if self.preload_each else "preload"
            raise InputError(f"is {self.preload:g} kN/m, more than the support's {self.strength:g} kN/m; lower it", key)
        return self

    def _derived(self) -> dict[str, tuple[str, float]]:
        """Keys for each metre of wall, each with the key that gives it and its value."""
        derived = {"stiffness": ("rigid", RIGID)} if self.rigid else {}
        if self.EA and self.spacing and (length := self.length or self.free_length):
            derived["stiffness"] = "EA", self.EA / (length * self.spacing)
        for key in ("preload", "capacity"):
            if self.spacing and (each := getattr(self, f"{key}_each")) is not None:
                derived[key] = f"{key}_each", each / self.spacing
        return derived


class Slab(Schema):
    """A base slab, cast on the formation by the stage that installs it, and pinned to the wall."""

    name: str = Field(default="slab", min_length=1)
    thickness: Metres = Field(ge=0.05, le=20, description="It props the wall at its underside, the formation level")
    E: Stress = Field(default=3e7, gt=0, description="Young's modulus")
    gamma: UnitWeight = Field(default=24.0, ge=0, description="Unit weight")

    @property
    def weight(self) -> float:
        """In kPa."""
        return self.gamma * self.thickness

"""The keys of a site's ground: its shape, its soils and what stands on it."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fem.errors import InputError
from fem.model.depths import OR_ELEVATION, Depth
from fem.model.permeability import Permeability
from fem.model.schema import Schema
from fem.model.site_parts.outline import Points
from fem.model.soil import Graded, Interface, Soil, refuse_negative
from fem.units import Metres, Number, Stress, Unit, UnitWeight

Modulus = Annotated[Graded, Unit("kN/m³")]

_WALL_STRENGTH = 2 / 3


class Pit(Schema):
    """The excavation. Half of it is modelled."""

    width: Metres = Field(ge=0.1, le=2000, description="Full width")


class Strip(Schema):
    """A strip load on the retained ground, or a footing in it."""

    pressure: Stress = Field(ge=0, description="Downward, on plan")
    setback: Metres = Field(default=0.0, ge=0, description="From the wall to its near edge")
    width: Metres = Field(ge=0.01, description="Across the strip")
    depth: Depth | None = Field(
        default=None, description="Of a buried footing, whose pressure adds to the soil's weight; else on the surface"
    )


class Ground(Schema):
    """The ground before the wall: its extent and shape, its water, and the loads that stand on it."""

    elevation: Metres | None = Field(
        default=None, description="Of depth 0, the original ground at the wall. Any depth may then be an elevation"
    )
    depth: Annotated[Metres, Field(gt=0, le=2000), OR_ELEVATION] = Field(description="To the rigid base")
    extent: Metres | None = Field(
        default=None,
        ge=0.1,
        le=10_000,
        description="Behind the wall; by default twice `depth`, and more for a long slope or for bedding",
    )
    surface: Points = Field(
        default=[], description="The retained ground, as [distance, height above depth 0]; level after the last point"
    )
    fill: str | None = Field(default=None, description="The layer or fill above depth 0; by default the top layer")
    water_table: Depth | None = Field(default=None, description="Its depth; none by default")
    gamma_water: UnitWeight = Field(default=9.81, gt=0, description="Unit weight of water")
    surcharge: Stress = Field(default=0.0, ge=0, description="On all the retained ground, from before the wall")
    strips: list[Strip] = Field(default=[], description="Buildings and other loads that stood before the wall")


class SiteSoil(Soil):
    """The keys that a layer and a fill share."""

    name: str = Field(default="", description="By default `layer N`")
    interface: Interface = Field(
        default=Interface(strength=_WALL_STRENGTH),
        description="The interface with the wall. In a site, `strength` is 2/3 by default",
    )
    N: Number | None = Field(default=None, gt=0, description="Springs: the SPT blow count, for E = 2800 N")
    k: Modulus | None = Field(default=None, description="Springs: the subgrade modulus, in place of a rule")
    Ka: Number | None = Field(
        default=None, ge=0, description="Springs: horizontal active coefficient, in place of a rule"
    )
    Kp: Number | None = Field(
        default=None, gt=0, description="Springs: horizontal passive coefficient, in place of a rule"
    )

    @field_validator("interface")
    @classmethod
    def _keeps_its_default_strength(cls, given: Interface) -> Interface:
        if "strength" in given.model_fields_set or given.has_own_strength:
            return given
        # Still counted as not given, so that c or phi can be set later.
        return Interface.model_construct(given.model_fields_set, **dict(given) | {"strength": _WALL_STRENGTH})

    @model_validator(mode="after")
    def _is_level(self) -> Self:
        if isinstance(self.permeability, Permeability) and self.permeability.dip:
            raise InputError('a layer is level; remove the dip, or use analysis = "fe"', "permeability.dip")
        return self

    @model_validator(mode="after")
    def _has_possible_springs(self) -> Self:
        refuse_negative(self, "k")
        if self.Ka is not None and self.Kp is not None and self.Ka > self.Kp:
            raise InputError(f"is above Kp = {self.Kp:g}; are the two swapped?", "Ka")
        return self


class Layer(SiteSoil):
    """A level layer, down to the next one's top."""

    top: Depth = Field(description="Its depth. The first layer reaches up to the surface")
    head: Depth | None = Field(default=None, description="The depth of its own piezometric level, as in an aquifer")


class Fill(SiteSoil):
    """A soil that is only placed as fill. The level of its profiles is by default the wall's top."""

    name: str = Field(min_length=1)


class Improvement(Schema):
    """Improved ground across the pit. It is there from the start, unless a stage installs it."""

    name: str = Field(min_length=1)
    type: Literal["quicklime", "deep-mixed"] = Field(
        description="Quicklime piles raise c to min(2c, c + 50, 150); a deep-mixed slab is brittle"
    )
    top: Annotated[Metres, Field(ge=0), OR_ELEVATION] = Field(description="Its depth")
    bottom: Annotated[Metres, Field(gt=0), OR_ELEVATION] = Field(description="Its depth")
    c: Stress | None = Field(default=None, gt=0, description="Peak strength; required for a deep-mixed slab")
    E: Stress | None = Field(default=None, gt=0, description="By default the soil's, raised in proportion to c")
    k: Annotated[Number, Unit("kN/m³")] | None = Field(default=None, gt=0, description="Springs: in place of a rule")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.bottom <= self.top:
            raise InputError(f"should be deeper than top = {self.top:g} m", "bottom")
        if self.type == "deep-mixed" and self.c is None:
            raise InputError("is required for a deep-mixed slab: half its unconfined strength", "c")
        return self


class SiteMesh(Schema):
    """The mesh that the site makes for itself."""

    fineness: Number = Field(default=1.0, ge=0.25, le=10, description="2 halves every element")


def layer_name(layer: SiteSoil, index: int) -> str:
    return layer.name or f"layer {index + 1}"

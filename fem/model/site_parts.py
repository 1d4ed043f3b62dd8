"""The tables of keys that a site is made of."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fem.errors import InputError
from fem.model.fe import BaseStage
from fem.model.monitoring import Day
from fem.model.permeability import Permeability
from fem.model.schema import Schema
from fem.model.soil import Graded, Interface, RuleName, Soil, refuse_negative
from fem.model.structures import Prop, Section
from fem.units import Degrees, Metres, Number, Stress, Unit, UnitWeight

Modulus = Annotated[Graded, Unit("kN/m³")]

_WALL_STRENGTH = 2 / 3


class Pit(Schema):
    """The excavation. Half of it is modelled."""

    width: Metres = Field(ge=0.1, le=2000, description="Full width")


class Ground(Schema):
    """The extent of the ground, and its water."""

    depth: Metres = Field(gt=0, le=2000, description="To the rigid base")
    extent: Metres | None = Field(
        default=None, ge=0.1, le=10_000, description="Behind the wall; by default twice `depth`"
    )
    water_table: Metres | None = Field(default=None, description="Its depth; none by default")
    gamma_water: UnitWeight = Field(default=9.81, gt=0, description="Unit weight of water")


class Layer(Soil):
    """A level layer, down to the next one's top."""

    name: str = Field(default="", description="By default `layer N`")
    top: Metres = Field(ge=0, description="Its depth")
    interface: Interface = Field(
        default=Interface(strength=_WALL_STRENGTH),
        description="The interface with the wall. In a layer, `strength` is 2/3 by default",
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


class Wall(Section):
    """The retaining wall, from the ground down."""

    type: Literal["sheet-pile", "column", "diaphragm"] = Field(
        default="sheet-pile",
        description="Chooses the spring rules. Each is a continuous wall: `column` is not soldier piles",
    )
    length: Metres = Field(ge=0.1, le=500, description="From the ground to the toe")
    EI: Annotated[Number, Unit("kN·m²/m")] = Field(gt=0, description="Bending stiffness")
    toe: Literal["free", "pinned", "fixed"] = Field(
        default="free",
        description="`pinned` constrains the toe's displacement, as a rock socket does; `fixed` also its rotation",
    )


class WallSupport(Prop):
    """A strut, anchor or spring on the wall."""

    name: str = Field(min_length=1)
    depth: Metres = Field(ge=0, description="Where it meets the wall")
    angle: Degrees = Field(default=0.0, ge=0, le=75, description="Below the horizontal, away from the wall")


class Improvement(Schema):
    """Improved ground across the pit. It is there from the start, unless a stage installs it."""

    name: str = Field(min_length=1)
    type: Literal["quicklime", "deep-mixed"] = Field(
        description="Quicklime piles raise c to min(2c, c + 50, 150); a deep-mixed slab is brittle"
    )
    top: Metres = Field(ge=0, description="Its depth")
    bottom: Metres = Field(gt=0, description="Its depth")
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


class Strip(Schema):
    """A strip load on the retained ground."""

    pressure: Stress = Field(ge=0, description="Downward")
    setback: Metres = Field(default=0.0, ge=0, description="From the wall to its near edge")
    width: Metres = Field(ge=0.01, description="Across the strip")


class SiteStage(BaseStage):
    """One step of the excavation: what is installed comes first, then all else."""

    date: Day | None = Field(default=None, description="The day on which it ends, by which readings find their stage")
    install: list[str] = Field(default=[], description="Supports and improvements")
    remove: list[str] = Field(default=[], description="Supports")
    dig: Metres | None = Field(default=None, ge=0, description="Depth of the new formation level")
    surcharge: Stress | None = Field(default=None, ge=0, description="On all the retained ground, from now on")
    strips: list[Strip] | None = Field(default=None, description="All strip loads, from now on")
    water_front: Metres | None = Field(
        default=None,
        description="Depth of the pit's water in this stage; by default the deeper of formation level and the table",
    )


class SpringFactors(Schema):
    """Factors on the rules' values, which `fem calibrate` fits."""

    back_above: Number = Field(default=1.0, gt=0, description="On the modulus behind the wall, above formation level")
    back_below: Number = Field(default=1.0, gt=0, description="On the modulus behind the wall, below formation level")
    front: Number = Field(default=1.0, gt=0, description="On the modulus in front, at formation level")
    front_toe: Number | None = Field(
        default=None, gt=0, description="The same at the toe, geometric between; as `front`"
    )
    first_dig: Number = Field(
        default=1.0, gt=0, description="On every modulus in the cantilever stage: until a dig under a support"
    )
    layers: dict[str, Annotated[Number, Field(gt=0)]] = Field(
        default={}, description="On the moduli of a layer or an improvement, by its name"
    )
    minimum: Number = Field(default=1.0, ge=0, description="On the vertical stress in the active limit behind (beta)")
    maximum: Number = Field(default=1.0, gt=0, description="On the passive limit in front, except a brittle slab's")
    strips: Number = Field(default=1.0, ge=0, description="On the pressure from strip loads")
    supports: Number = Field(default=1.0, gt=0, description="On the stiffness of every support")
    arching: Number = Field(
        default=0.88, ge=0, description="Rise of pressure above the lowest strut, over its drop at formation level"
    )
    design_force: Number = Field(default=1.0, gt=0, description="On every support's design force")


class Springs(Schema):
    """The rules of the spring methods, used where a layer gives no `k`, `Ka` or `Kp`."""

    modulus: RuleName = Field(default="auto", description="A plugin's rule for the subgrade modulus")
    minimum: RuleName = Field(default="auto", description="A plugin's rule for the active limit")
    maximum: RuleName = Field(default="auto", description="A plugin's rule for the passive limit")
    surcharge: RuleName = Field(default="boussinesq-rigid", description="A plugin's rule for strip loads")
    pressure: Literal["minimum", "at-rest"] | list[tuple[Number, Number]] = Field(
        default="minimum",
        description="Behind the wall in `springs-one-sided`: `minimum` (active), `at-rest`, or effective [depth, kPa]",
    )
    factors: SpringFactors = SpringFactors()

    @model_validator(mode="after")
    def _pressures_run_down(self) -> Self:
        if isinstance(self.pressure, list):
            depths = [depth for depth, _ in self.pressure]
            if not depths or depths != sorted(depths) or any(pressure < 0 for _, pressure in self.pressure):
                raise InputError("should list [depth, kPa] from the top down, with no pressure below zero", "pressure")
        return self


class SiteMesh(Schema):
    """The mesh that the site makes for itself."""

    fineness: Number = Field(default=1.0, ge=0.25, le=10, description="2 halves every element")


def layer_name(layer: Layer, index: int) -> str:
    return layer.name or f"layer {index + 1}"

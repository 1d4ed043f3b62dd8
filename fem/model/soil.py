"""Soil, its interfaces, values that grow with depth, and the kind of ground that a soil's keys describe."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from fem.errors import InputError
from fem.model.depths import Depth
from fem.model.permeability import AnyPermeability, tensor
from fem.model.schema import Schema, as_choice
from fem.units import Degrees, Number, Stress, Unit, UnitWeight

if TYPE_CHECKING:
    from fem.arrays import Floats

DEFAULT_PERMEABILITY = 1e-6
"""In m/s: what seepage takes for soil that gives none."""
STIFFEST_SOIL = 5e6  # kPa; anything stiffer is concrete, steel or rock
_CLAY_PERMEABILITY = 1e-7  # m/s; sands and silts are more permeable
_CLAY_COHESION = 10.0  # kPa; a sand is given less


class Profile(Schema):
    """A value that changes linearly below a level, and is constant above it."""

    value: Number = Field(default=0.0, description="At `level`")
    gradient: Number = Field(default=0.0, description="Growth for each metre below `level`")
    level: Depth | None = Field(
        default=None,
        description="A y coordinate, by default the mesh's top. In a layer: a depth, by default the layer's top",
    )

    @model_validator(mode="after")
    def _has_a_datum(self) -> Self:
        if self.level is not None and math.isnan(self.level):
            raise InputError("an elevation needs the datum of a site that it is read with; give a number", "level")
        return self


Graded = Annotated[
    Annotated[Number, Tag("number")] | Annotated[Profile, Tag("profile")],
    Discriminator(lambda given: "profile" if isinstance(given, dict | Profile) else "number"),
]
"""A number or a profile."""

RuleName = Annotated[str, BeforeValidator(as_choice)]
"""A name that a plugin has registered."""


def at_height(graded: float | Profile, y: Floats, top: float) -> Floats:
    """A number or a profile at heights `y`, in a mesh whose top is `top`."""
    if not isinstance(graded, Profile):
        return 0 * y + graded
    level = top if graded.level is None else graded.level
    return graded.value + graded.gradient * (level - y).clip(min=0)


def is_zero(graded: float | Profile) -> bool:
    return not (graded.value or graded.gradient) if isinstance(graded, Profile) else not graded


def refuse_negative(schema: Schema, *keys: str) -> None:
    for key in keys:
        graded = getattr(schema, key)
        if (graded.value if isinstance(graded, Profile) else graded or 0) < 0:
            raise InputError("should not be negative", key)


class Residual(Schema):
    """The strength that brittle ground keeps once it has yielded."""

    c: Stress = Field(default=0.0, ge=0, description="Cohesion")
    phi: Degrees = Field(default=0.0, ge=0, le=70, description="Friction angle")


class Soil(Schema):
    """The keys that a material and a layer share."""

    model: RuleName = Field(
        default="mohr-coulomb", description="`elastic`, `drucker-prager`, `mohr-coulomb` or a plugin's"
    )
    E: Annotated[Graded, Unit("kPa")] | None = Field(default=None, description="Young's modulus")
    nu: Number | None = Field(default=None, ge=0, le=0.4999, description="Poisson's ratio")
    gamma: UnitWeight = Field(ge=0, description="Unit weight")
    gamma_sat: UnitWeight | None = Field(default=None, ge=0, description="Unit weight under water; `gamma` by default")
    c: Annotated[Graded, Unit("kPa")] = Field(default=0.0, description="Cohesion")
    phi: Degrees = Field(default=0.0, ge=0, le=70, description="Friction angle")
    psi: Degrees = Field(default=0.0, ge=0, description="Dilatancy angle, up to `phi`")
    K0: Number | None = Field(
        default=None, gt=0, le=10, description="At rest; by default 1 - sin phi, or nu / (1 - nu) if elastic"
    )
    cone: Literal["plane-strain", "compression", "extension"] = Field(
        default="plane-strain", description="Where Drucker-Prager's cone meets Mohr-Coulomb"
    )
    tension: Stress | None = Field(
        default=None, ge=0, description="Tension cut-off, for `mohr-coulomb`; none by default"
    )
    drainage: Literal["drained", "undrained"] = Field(
        default="drained", description="Undrained soil builds up excess pore pressure; E, nu, c and phi stay effective"
    )
    permeability: Annotated[AnyPermeability, Unit("m/s")] | None = Field(
        default=None, description="For steady seepage: one number, or `{ horizontal, vertical }`"
    )
    residual: Residual | None = Field(default=None, description="Makes the soil brittle")
    parameters: dict[str, Number] = Field(default={}, description="Further constants of a plugin's soil model")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        refuse_negative(self, "E", "c")
        if self.E is not None and is_zero(self.E):
            raise InputError("should be above zero, at least below the top", "E")
        if self.psi > self.phi:
            raise InputError(f"is {self.psi:g}°, above phi = {self.phi:g}°; lower psi or raise phi", "psi")
        if self.tension is not None and self.model == "drucker-prager":
            raise InputError('Drucker-Prager has no cut-off; use model = "mohr-coulomb"', "tension")
        if self.model in ("drucker-prager", "mohr-coulomb") and is_zero(self.c) and not self.phi:
            raise InputError('the soil has no strength; give c or phi, or set model = "elastic"', "c")
        return self

    @property
    def at_rest(self) -> float:
        """K0, given or by default."""
        if self.K0 is not None:
            return self.K0
        if self.model == "elastic" and self.nu is not None:
            return self.nu / (1 - self.nu)
        return 1 - math.sin(math.radians(self.phi))

    @property
    def saturated_weight(self) -> float:
        return self.gamma if self.gamma_sat is None else self.gamma_sat

    @property
    def horizontal_permeability(self) -> float | None:
        return None if self.permeability is None else tensor(self.permeability)[0][0]

    @property
    def vertical_permeability(self) -> float | None:
        return None if self.permeability is None else tensor(self.permeability)[1][1]


class Interface(Schema):
    """The interface between soil and a structure, or other soil."""

    strength: Number = Field(default=1.0, ge=0, le=1, description="A factor on the soil's c and tan phi")
    c: Stress | None = Field(default=None, ge=0, description="Adhesion, in place of `strength`")
    phi: Degrees | None = Field(default=None, ge=0, le=70, description="Friction angle, in place of `strength`")
    kn: Annotated[Number, Unit("kN/m³")] | None = Field(
        default=None, gt=0, description="Normal stiffness; nearly rigid by default"
    )
    ks: Annotated[Number, Unit("kN/m³")] | None = Field(
        default=None, gt=0, description="Shear stiffness; nearly rigid by default"
    )
    opens: bool = Field(default=True, description="If false, the interface carries any tension")

    @model_validator(mode="after")
    def _has_one_strength(self) -> Self:
        if "strength" in self.model_fields_set and self.has_own_strength:
            raise InputError("give either strength, or c and phi", "strength")
        return self

    @property
    def has_own_strength(self) -> bool:
        return self.c is not None or self.phi is not None

    def resistance(self, c: Floats, tan_phi: Floats) -> tuple[Floats, Floats]:
        """Adhesion and the coefficient of friction, against soil of this strength."""
        if self.has_own_strength:
            return 0 * c + (self.c or 0), 0 * c + math.tan(math.radians(self.phi or 0))
        return self.strength * c, self.strength * tan_phi


class Material(Soil):
    """A soil, rock or concrete for the regions of a mesh."""

    E: Annotated[Graded, Unit("kPa")] = Field(description="Young's modulus")
    nu: Number = Field(ge=0, le=0.4999, description="Poisson's ratio")
    ru: Number = Field(
        default=0.0, ge=0, lt=1, description="Pore-pressure ratio: the pore pressure is at least ru x the overburden"
    )
    interface: Interface = Field(
        default=Interface(), description="Defaults for the interface elements (`joints`) beside it"
    )


def given_keys(schema: Schema, among: type[Schema]) -> dict[str, Any]:
    """The keys set on `schema` that `among` knows, ready to build one."""
    return {key: getattr(schema, key) for key in schema.model_fields_set if key in among.model_fields}


def typical(graded: float | Profile | None) -> float:
    """A number, or a profile's value 5 m below its level."""
    return graded.value + 5 * graded.gradient if isinstance(graded, Profile) else graded or 0.0


def is_concrete(soil: Soil) -> bool:
    return typical(soil.E) > STIFFEST_SOIL


def is_frictionless_clay(soil: Soil) -> bool:
    """Whether its strength is an undrained one, with phi = 0. Brittle ground is cemented, and no clay."""
    return not soil.phi and soil.model != "elastic" and not soil.residual and not is_concrete(soil)


def is_cohesionless(soil: Soil) -> bool:
    """Whether it can fail by piping. Clay fails by uplift instead."""
    if soil.drainage == "undrained" or (typical(soil.c) > 0 and not soil.phi):
        return False
    upward = soil.vertical_permeability
    return typical(soil.c) < _CLAY_COHESION if upward is None else upward >= _CLAY_PERMEABILITY

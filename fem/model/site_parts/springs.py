"""The keys of the spring methods."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fem.errors import InputError
from fem.model.schema import Schema
from fem.model.soil import RuleName
from fem.units import Number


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
        default={}, description="On the moduli of a layer, a fill or an improvement, by its name"
    )
    minimum: Number = Field(default=1.0, ge=0, description="On the vertical stress in the active limit behind (beta)")
    maximum: Number = Field(default=1.0, gt=0, description="On the passive limit in front, except a brittle slab's")
    strips: Number = Field(default=1.0, ge=0, description="On the pressure from strip loads")
    supports: Number = Field(
        default=1.0, gt=0, description="On the stiffness of every support, except a rigid one and the slab"
    )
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
    water: Literal["hydrostatic", "flow"] = Field(
        default="hydrostatic", description="`flow` lets water seep round the toe, which gives both faces one head there"
    )
    factors: SpringFactors = SpringFactors()

    @model_validator(mode="after")
    def _pressures_run_down(self) -> Self:
        if isinstance(self.pressure, list):
            depths = [depth for depth, _ in self.pressure]
            if not depths or depths != sorted(depths) or any(pressure < 0 for _, pressure in self.pressure):
                raise InputError("should list [depth, kPa] from the top down, with no pressure below zero", "pressure")
        return self

"""Number types that carry their unit into the JSON Schema, the key reference and the report."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, GetJsonSchemaHandler, Strict

from fem.model import limits


@dataclass(frozen=True)
class Unit:
    """Marks a key's unit: `Annotated[Number, Unit("kN/m")]`."""

    symbol: str

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "unit": self.symbol}


def _in_range(value: float) -> float:
    if value and not 1 / limits.MAGNITUDE <= abs(value) <= limits.MAGNITUDE:
        raise ValueError(f"{value:g} is beyond any physical size; check its exponent")
    return value


Number = Annotated[float, Strict(), AfterValidator(_in_range)]
Metres = Annotated[Number, Unit("m")]
Degrees = Annotated[Number, Unit("°")]
Stress = Annotated[Number, Unit("kPa")]
UnitWeight = Annotated[Number, Unit("kN/m³")]
Force = Annotated[Number, Unit("kN")]
LineForce = Annotated[Number, Unit("kN/m")]
LineMoment = Annotated[Number, Unit("kN·m/m")]

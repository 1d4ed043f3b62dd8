"""Permeability, which may differ along the bedding and across it."""

import math
from typing import Annotated

from pydantic import Discriminator, Field, Tag

from fem.model.schema import Schema
from fem.units import Degrees, Number, Unit

Tensor = tuple[tuple[float, float], tuple[float, float]]


class Permeability(Schema):
    """The principal permeabilities of bedded ground."""

    horizontal: Annotated[Number, Unit("m/s")] = Field(gt=0, description="Along the bedding")
    vertical: Annotated[Number, Unit("m/s")] = Field(gt=0, description="Across the bedding")
    dip: Degrees = Field(
        default=0.0, ge=-90, le=90, description="Of the bedding, positive where it falls to the right; not in a layer"
    )


AnyPermeability = Annotated[
    Annotated[Number, Field(gt=0), Tag("number")] | Annotated[Permeability, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, dict | Permeability) else "number"),
]
"""One number for every direction, or a table."""


def tensor(given: float | Permeability) -> Tensor:
    """In x and y."""
    if not isinstance(given, Permeability):
        return (given, 0.0), (0.0, given)
    along, across = given.horizontal, given.vertical
    cos, sin = math.cos(math.radians(given.dip)), math.sin(math.radians(given.dip))
    xy = (across - along) * sin * cos
    return (along * cos**2 + across * sin**2, xy), (xy, along * sin**2 + across * cos**2)

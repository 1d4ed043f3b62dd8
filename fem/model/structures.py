"""Beams, interface elements, geogrids and supports."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fem.errors import InputError
from fem.model.schema import Schema
from fem.model.soil import Interface
from fem.units import LineForce, LineMoment, Metres, Number, Unit

GroupName = Annotated[
    str, BeforeValidator(lambda given: str(given) if type(given) is int else given, json_schema_input_type=str | int)
]
"""A physical group's name or number."""

_PASSIVE_WIDTHS = 3

Point = Annotated[tuple[Number, Number], Unit("m")]


class Section(Schema):
    """The keys that a beam and a wall share, for each metre out of the plane."""

    EI: Annotated[Number, Unit("kN·m²/m")] = Field(ge=0, description="Bending stiffness")
    EA: LineForce | None = Field(default=None, gt=0, description="Axial stiffness")
    GA: LineForce | None = Field(default=None, gt=0, description="Shear stiffness; by default no shear deformation")
    weight: Annotated[Number, Unit("kN/m/m")] = Field(default=0.0, ge=0, description="For each metre of its length")
    plastic_moment: LineMoment | None = Field(default=None, gt=0, description="A hinge forms at this moment")


class Beam(Section):
    """A beam along a curve. Beams that meet at a node are joined rigidly, unless one is `pinned` there."""

    on: GroupName = Field(description="A physical curve")
    EA: LineForce = Field(gt=0, description="Axial stiffness")
    wall: str = Field(default="", description="The name of the wall that it is part of; by default, its beams' names")
    front: Literal["-x", "+x"] | None = Field(
        default=None, description="The side of that wall on which the pit lies; by default that of the lower ground"
    )
    pinned: list[Point | GroupName] = Field(
        default=[], description="Nodes, as [x, y] or physical points, at which this beam has a hinge"
    )


class BeamChange(Schema):
    """A new stiffness. A lower one relaxes the beam's forces, as creep does; a higher one takes only further load."""

    EI: Annotated[Number, Unit("kN·m²/m")] | None = Field(default=None, gt=0, description="Bending stiffness")
    EA: LineForce | None = Field(default=None, gt=0, description="Axial stiffness")


class Geogrid(Schema):
    """A sheet that carries only tension."""

    on: GroupName = Field(description="A physical curve")
    EA: LineForce = Field(gt=0, description="Axial stiffness")
    capacity: LineForce | None = Field(default=None, gt=0, description="It yields at this tension")


class Piles(Schema):
    """Soldier piles, with lagging down to formation level. The wall's other keys stay for each metre of wall."""

    spacing: Metres = Field(gt=0, le=20, description="Centre to centre")
    width: Metres = Field(gt=0, description="Of a pile, or of its concreted bore")
    passive_width: Metres | None = Field(
        default=None, gt=0, description="Of the soil that resists a pile; by default three widths, at most the spacing"
    )

    @model_validator(mode="after")
    def _fit_their_spacing(self) -> Self:
        for key in ("width", "passive_width"):
            if (getattr(self, key) or 0) > self.spacing:
                raise InputError(f"is more than the spacing, {self.spacing:g} m; give both in metres", key)
        if self.passive_width is not None and self.passive_width < self.width:
            raise InputError(
                f"is less than the pile's own width, {self.width:g} m; it is a width, not a factor", "passive_width"
            )
        return self

    @property
    def active_share(self) -> float:
        """The fraction of the wall's run on which active pressure and water act, below the lagging."""
        return self.width / self.spacing

    @property
    def passive_share(self) -> float:
        return min((self.passive_width or _PASSIVE_WIDTHS * self.width) / self.spacing, 1.0)


class Joint(Interface):
    """Interface elements, which stick, slide and open. Keys left out come from the adjacent soil's `interface`."""

    on: GroupName = Field(description="A physical curve")
    side: GroupName = Field(
        default="both",
        description="Which face of a beam: `both`, `left` or `right` of the curve's direction, or a surface",
    )
    piles: Piles | None = Field(
        default=None, description="The beam is a row of piles: with soil on both faces, it bears only what they can"
    )


class Prop(Schema):
    """The keys that every strut, anchor and spring has, for each metre out of the plane and along its own axis."""

    type: Literal["strut", "anchor", "spring"] = Field(
        default="strut", description="A strut takes only compression, an anchor only tension, a spring both"
    )
    stiffness: Annotated[Number, Unit("kN/m/m")] = Field(gt=0, description="EA / (length x spacing)")
    preload: LineForce = Field(default=0.0, ge=0, description="Jacked in as it is installed, then locked off")
    capacity: LineForce | None = Field(default=None, gt=0, description="It yields at this force")
    free_length: Metres | None = Field(
        default=None, gt=0, description="Of a ground anchor; without it the far end is fixed"
    )
    bond_length: Metres | None = Field(default=None, gt=0, description="The grouted length beyond the free length")
    bond_strength: Annotated[Number, Unit("kN/m/m")] | None = Field(
        default=None, gt=0, description="Skin friction for each metre of grout; unlimited by default"
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        grouted = (self.free_length, self.bond_length, self.bond_strength) != (None, None, None)
        if grouted and self.type != "anchor":
            raise InputError('only an anchor has free and bonded lengths; set type = "anchor"', "type")
        for key in ("free_length", "bond_length"):
            if grouted and getattr(self, key) is None:
                raise InputError("is required: a ground anchor needs both free_length and bond_length", key)
        if self.preload > self.strength:
            raise InputError(f"is more than the support can carry, {self.strength:g} kN/m; lower it", "preload")
        return self

    @property
    def strength(self) -> float:
        """The lesser of the capacity and the pull-out resistance."""
        pull_out = self.bond_strength and self.bond_length and self.bond_strength * self.bond_length
        return min(self.capacity or float("inf"), pull_out or float("inf"))


class Support(Prop):
    """A strut, anchor or point spring in a mesh."""

    at: Point | GroupName = Field(description="A node's [x, y], or a physical point")
    direction: tuple[Number, Number] | None = Field(default=None, description="From `at` toward the far end")
    to: Point | GroupName | None = Field(default=None, description="A second node, in place of a fixed far end")
    moves_with: Point | GroupName | None = Field(
        default=None, description="A node whose horizontal movement a fixed far end shares: the free field, under `kh`"
    )

    @model_validator(mode="after")
    def _has_a_line(self) -> Self:
        if (self.direction is None) == (self.to is None):
            raise InputError("give either direction, as in [-1, 0], or to", "direction")
        if self.direction == (0, 0):
            raise InputError("has no length; give a vector such as [-1, 0]", "direction")
        if self.to is not None and self.free_length:
            raise InputError("a ground anchor takes a direction instead", "to")
        if self.moves_with is not None and (self.to is not None or self.free_length):
            raise InputError("is only for a fixed far end; remove it", "moves_with")
        return self

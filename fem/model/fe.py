"""`analysis = "fe"`: stages on any mesh."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Protocol, Self, runtime_checkable

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from fem import limits
from fem.errors import InputError, unknown
from fem.model.schema import Model, Schema, as_choice, as_path
from fem.model.soil import Graded, Material
from fem.model.structures import Beam, BeamChange, Geogrid, GroupName, Joint, Point, Support
from fem.units import Metres, Number, Unit, UnitWeight


@runtime_checkable
class MeshInMemory(Protocol):
    """A `fem.Mesh`, as far as a model needs to know."""

    def fingerprint(self) -> str: ...


def _mesh_or_path(given: Any, info: ValidationInfo) -> Path | MeshInMemory:
    return given if isinstance(given, MeshInMemory) else as_path(given, info)


MeshSource = Annotated[
    Path | str | MeshInMemory,
    PlainValidator(_mesh_or_path),
    PlainSerializer(lambda mesh: mesh),
    WithJsonSchema({"type": "string"}),
]
Fixity = Annotated[Literal["x", "y", "xy", "xr", "yr", "xyr", "r"], BeforeValidator(as_choice)]


class Load(Schema):
    """The total load on a group. It stays until a later stage restates it."""

    on: GroupName = Field(description="A physical curve, or points that share the load equally")
    pressure: Annotated[Graded, Unit("kPa")] | None = Field(default=None, description="Pushes on the ground's face")
    fx: Annotated[Number, Unit("kN/m, or kPa on a curve")] = Field(default=0.0, description="To the right")
    fy: Annotated[Number, Unit("kN/m, or kPa on a curve")] = Field(default=0.0, description="Upward")
    moment: Annotated[Number, Unit("kN·m/m")] = Field(
        default=0.0, description="Counter-clockwise, on a point of a beam"
    )


class Displacement(Schema):
    """The total displacement of a group. It stays until a later stage restates it; a direction left out is free."""

    on: GroupName = Field(description="A physical curve or point")
    ux: Metres | None = Field(default=None, description="To the right")
    uy: Metres | None = Field(default=None, description="Upward")


class WaterLevel(Schema):
    """A prescribed head, as a water level."""

    on: GroupName = Field(description="A curve that the water stands against, or a surface that it stands in")
    level: Metres = Field(description="Its y coordinate")


class Water(Schema):
    """Still water, a phreatic line, or the levels between which water seeps. With none, the ground is dry."""

    level: Metres | None = Field(default=None, description="The y coordinate of still water everywhere")
    phreatic: list[Point] = Field(
        default=[],
        description="Points [x, y] of a line, across the mesh in order; two with one x make a step at a wall",
    )
    levels: list[WaterLevel] = Field(
        default=[], description="For steady seepage; beams are watertight where they have `joints`"
    )

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.level is not None and self.levels:
            raise InputError("give either one level, or levels", "levels")
        if self.phreatic and (self.level is not None or self.levels):
            other = "levels" if self.levels else "level"
            raise InputError(f"sets the water everywhere, and so does `{other}`; remove one of the two", "phreatic")
        return self

    @model_validator(mode="after")
    def _has_one_height_at_each_x(self) -> Self:
        if len(self.phreatic) == 1:
            raise InputError("needs two points or more; for level water give `level`", "phreatic")
        x = [point[0] for point in self.phreatic]
        runs = [(after - before) * (-1 if x[-1] < x[0] else 1) for before, after in pairwise(x)]
        for index, run in enumerate(runs):
            if run < 0:
                problem = (
                    f"turns back from x = {x[index]:g} to {x[index + 1]:g}; list the points [x, y] from left to right"
                )
                raise InputError(problem, f"phreatic.{index + 1}")
            if index and run == runs[index - 1] == 0:
                raise InputError(f"is a third point at x = {x[index]:g}; a step has two", f"phreatic.{index + 1}")
        return self

    @property
    def is_dry(self) -> bool:
        return self.level is None and not self.phreatic and not self.levels


class BaseStage(Schema):
    """The keys that every stage has."""

    name: str = Field(default="", description="By default `stage N`")
    steps: int = Field(default=1, ge=1, le=limits.STEPS, strict=True, description="At least so many increments")
    kh: Number = Field(default=0.0, ge=-1, le=1, description="Pseudo-static inertia in this stage, toward -x (the pit)")
    safety: bool = Field(
        default=False, description="Also find the factor of safety by strength reduction; later stages are not affected"
    )


class Stage(BaseStage):
    """One step of construction."""

    initial: Literal["gravity", "k0"] | None = Field(
        default=None, description="On the first stage; `gravity` by default"
    )
    activate: list[GroupName] = Field(default=[], description="Surfaces and structures; absent until then")
    deactivate: list[GroupName] = Field(default=[], description="Surfaces and structures")
    relaxation: Number = Field(
        default=1.0,
        gt=0,
        le=1,
        description="The share of the excavated ground's support that this stage takes away; the next takes the rest",
    )
    regions: dict[GroupName, str] = Field(
        default={}, description="Surface = its material from now on; stresses are kept"
    )
    loads: list[Load] = []
    displace: list[Displacement] = []
    water: Water | None = Field(default=None, description="From now on")
    beams: dict[str, BeamChange] = Field(default={}, description="Beam = its stiffness from now on")
    drained: bool = Field(
        default=False, description="Undrained soil drains in this stage, and loses any excess pressure"
    )
    reset_displacements: bool = Field(default=False, description="Count displacements from the start of this stage")


class Solver(Schema):
    """How closely equilibrium is met."""

    tolerance: Number = Field(
        default=1e-4,
        ge=1e-10,
        le=1e-2,
        description="Residual (out-of-balance) force allowed, as a fraction of the stage's own load",
    )


class FEModel(Model):
    """Stages on any mesh."""

    analysis: Literal["fe"] = "fe"
    mesh: MeshSource = Field(description="A `.msh`, a `.geo`, or a format that meshio reads; in Python, a Mesh too")
    materials: dict[str, Material] = Field(min_length=1)
    regions: dict[GroupName, str] = Field(min_length=1, description='Surface = material; "*" is every other cell')
    fixities: dict[GroupName, Fixity] | None = Field(
        default=None,
        description='Curve or point = the constrained directions (r is a beam\'s rotation); base = "xy", sides = "x"',
    )
    tied_sides: bool = Field(
        default=False, description="The sides move together, as a free field under `kh` does, in place of their rollers"
    )
    beams: dict[str, Beam] = {}
    geogrids: dict[str, Geogrid] = {}
    joints: dict[str, Joint] = {}
    supports: dict[str, Support] = {}
    probes: dict[str, Point] = Field(default={}, description="NAME = [x, y]")
    water: Water = Field(default=Water(), description="At the start")
    gamma_water: UnitWeight = Field(default=9.81, gt=0, description="Unit weight of water")
    stages: list[Stage] = Field(min_length=1, max_length=limits.STAGES)
    solver: Solver = Solver()

    @model_validator(mode="after")
    def _refers_to_what_exists(self) -> Self:
        assignments = {"regions": self.regions} | {f"stages.{i}.regions": s.regions for i, s in enumerate(self.stages)}
        for key, regions in assignments.items():
            for region, material in regions.items():
                if material not in self.materials:
                    raise unknown("material", material, self.materials, f"{key}.{region}")
        if self.tied_sides and "sides" in (self.fixities or {}):
            raise InputError("constrains the sides that tied_sides lets move; remove one of the two", "fixities.sides")
        for index, stage in enumerate(self.stages):
            if index and stage.initial:
                raise InputError("only the first stage sets initial stresses; remove it", f"stages.{index}.initial")
            for name in stage.beams.keys() - self.beams.keys():
                raise unknown("beam", name, self.beams, f"stages.{index}.beams.{name}")
            for name in set(stage.activate) & set(stage.deactivate):
                raise InputError(f"'{name}' is also deactivated here; use two stages", f"stages.{index}.activate")
        return self


def stage_name(stage: BaseStage, index: int) -> str:
    return stage.name or f"stage {index + 1}"

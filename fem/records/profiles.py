"""The parts of a stage's result: profiles along its members, its fields and its curves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from fem.arrays import Floats, Ints

WALL, OPPOSITE_WALL = "wall", "opposite wall"
"""The names of a site's walls, as members."""
_UNMOVED = 5e-5  # m


class Reaction(NamedTuple):
    """The force that a group's fixity or displacement exerts on the model, in kN/m."""

    fx: float
    fy: float


class Probe(NamedTuple):
    """Displacement (m), total stress (kPa, tension-positive) and pore pressure at a point."""

    ux: float
    uy: float
    sxx: float
    syy: float
    szz: float
    sxy: float
    pore_pressure: float


@dataclass(frozen=True, eq=False)
class WallProfile:
    """The wall from top to toe. A depth appears twice where shear or pressure jumps.

    Deflection is positive toward the pit, and moment where the pit's face is in tension. Shear is d(moment)/d(depth).
    """

    depth: Floats
    elevation: Floats | None = field(default=None, kw_only=True)
    """Of a site that has `ground.elevation`."""
    deflection: Floats
    moment: Floats
    shear: Floats
    axial: Floats
    """Tension-positive."""
    pressure_back: Floats
    """Total: soil and water."""
    pressure_front: Floats
    water_back: Floats
    """The steady water pressure within `pressure_back`."""
    water_front: Floats


@dataclass(frozen=True, eq=False)
class MeshWall(WallProfile):
    """Upright beams of an `fe` model as one wall. `depth` counts from its head, and deflection is horizontal."""

    level: Floats
    """The y coordinate."""
    x: Floats
    front: int
    """The sign of x toward the pit."""
    beams: tuple[str, ...]
    """Those of its beams that are present, from the top down."""
    ground_back: float | None
    """The highest level at which soil touches that face."""
    ground_front: float | None
    supports: Mapping[str, float]
    """The level of each support on it, and of each slab or geogrid that joins it."""


@dataclass(frozen=True, eq=False)
class BeamProfile:
    """A beam or geogrid, at both ends of each of its elements, in order along its curve.

    Axial force is tension-positive; moment is positive where the face to the right of the curve is in tension.
    """

    x: Floats
    y: Floats
    distance: Floats
    ux: Floats
    uy: Floats
    axial: Floats
    shear: Floats
    moment: Floats
    pressure_left: Floats | None = None
    """Total, of soil and water, on a beam's face to the left of the curve. Geogrids, and results of 0.1, have none."""
    pressure_right: Floats | None = None
    water_left: Floats | None = None
    """The steady water pressure within `pressure_left`."""
    water_right: Floats | None = None
    ux_since_installed: Floats | None = None
    """Of a beam: `ux` without the ground's movement before the beam was installed. A reset zeroes both."""
    uy_since_installed: Floats | None = None

    @property
    def deflection(self) -> Floats:
        """The displacement across each element, positive to the right of the curve."""
        return self._across(self.ux, self.uy)

    @property
    def deflection_since_installed(self) -> Floats | None:
        """None unless the ground had moved before the beam was installed."""
        ux, uy = self.ux_since_installed, self.uy_since_installed
        if ux is None or uy is None or np.hypot(self.ux - ux, self.uy - uy).max() < _UNMOVED:
            return None
        return self._across(ux, uy)

    def _across(self, ux: Floats, uy: Floats) -> Floats:
        dx, dy = (np.repeat(values[1::2] - values[::2], 2) for values in (self.x, self.y))
        return np.asarray((ux * dy - uy * dx) / np.hypot(dx, dy))


@dataclass(frozen=True, eq=False)
class JointProfile:
    """An interface (the key `joints`) at each of its points. `length` is a point's tributary length."""

    x: Floats
    y: Floats
    length: Floats
    side: Floats
    """1 where the soil is to the left of the curve, -1 to the right."""
    pressure: Floats
    """Normal pressure, without the steady water pressure."""
    water: Floats
    """The steady water pressure."""
    shear: Floats
    """On the soil, along the curve."""
    slip: Floats
    gap: Floats


@dataclass(frozen=True, eq=False)
class Member:
    """A structure, as straight segments for drawing."""

    name: str
    kind: Literal["beam", "geogrid", "joint", "strut", "anchor", "bond", "spring"]
    segments: Floats
    """(segments, 2 ends, 2 coordinates)."""
    displacement: Floats | None = None
    """Of the same points, for a beam or a geogrid."""


SHEAR_POINT, TENSION_POINT = 1, 2


@dataclass(frozen=True, eq=False)
class GaussPoints:
    """The soil's state at its integration points, one cell after another. `records/nodal.py` takes it to the nodes."""

    values: Mapping[str, Floats]
    """`effective_stress`, `excess_pore_pressure`, `strain`, `plastic_strain` and perhaps `mechanism_strain`."""
    failure: Ints
    """`SHEAR_POINT` or `TENSION_POINT` at a plastic point, and otherwise 0."""
    seams: Ints
    """Sides, as pairs of nodes, across which stress may jump even within one material."""
    heads: Mapping[str, Floats]
    """At each cell's nodes in turn, since they may jump: the water's `head`, and the `pore_head` that allows for ru."""


@dataclass(frozen=True, eq=False)
class Condition:
    """A `load`, `displacement` or `fixity` on a group, or the bed of free `water`, for drawing."""

    kind: str
    name: str
    label: str
    """Its size in words; a fixity's directions."""
    segments: Floats
    """(segments, 2 ends, 2 coordinates). Both ends of a point are the same."""
    vectors: Floats
    """For each segment: the load or displacement; of water, 0 and its level."""


@dataclass(frozen=True, eq=False)
class Fields:
    """The soil that is present, with its fields.

    On points: `displacement` (2 columns) and, after a strength reduction, `mechanism`. On cells: the tensors
    `stress`, `effective_stress` and `strain` (xx, yy, zz, xy), `pore_pressure`, `excess_pore_pressure`,
    `plastic_strain`, `yielding` (the fraction of the cell that yielded in this stage), `material` (its index in
    `materials`) and `mechanism_strain`.
    """

    points: Floats
    cells: Mapping[str, Ints]
    point_data: Mapping[str, Floats]
    cell_data: Mapping[str, Floats]
    """Through `cells` in order."""
    materials: tuple[str, ...] = ()
    members: tuple[Member, ...] = ()
    gauss: GaussPoints | None = None
    gamma_water: float = 0.0
    """What turns a head into pressure."""
    elevation: float | None = None
    """That of y = 0. If it is given, pictures and lines show elevations in place of y."""


@dataclass(frozen=True, eq=False)
class SafetyCurve:
    """The equilibria found as strength was reduced."""

    factor: Floats
    displacement: Floats
    """The largest since the reduction began, in m."""


@dataclass(frozen=True, eq=False)
class LoadCurve:
    """The increments of a stage."""

    fraction: Floats
    """The fraction of the stage's load applied."""
    displacement: Floats
    """The largest since the stage began, in m."""
    force: Floats
    """The reaction along the displacements that the stage prescribes, in kN/m; zero if it has none."""


class Seepage(NamedTuple):
    """Steady flow, and the formation's safety against uplift and piping."""

    inflow: float | None = None
    """In m³/s for each metre of wall; for an excavation, into half of the pit. Springs give none."""
    uplift: float | None = None
    """The least ratio of the soil's weight to the pore pressure beneath the formation, both without free water.
    Under a sealed slab, the safety against flotation."""
    piping: float | None = None
    """Terzaghi's ratio of buoyant weight to seepage force, beside the wall."""

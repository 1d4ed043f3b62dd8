"""The ground beside a wall, as a plugin's rule receives it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from fem.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class WallFace:
    """One face of a vertical wall in one stage. Its ground is level, unless the rule `takes_surface`.

    The arrays hold one entry for each point at which the rule is asked, all at or below `ground`, in order of depth.
    A depth appears twice where the ground changes. Stresses are effective and compression-positive.
    """

    side: Literal["back", "front"]
    ground: float
    """Depth of this face's own ground level at the wall, below the original ground."""
    surface: tuple[tuple[float, float], ...] = ()
    """Shaped ground, as (distance from the wall, depth); level after the last. Empty if it is all level.

    The spring wall allows for the shape itself, so a rule gives the value for level ground and must not do so again.
    """
    depth: Floats
    """Below the original ground."""
    sigma_v: Floats
    """Vertical stress from the soil above and any uniform surcharge.

    Under a `surface`, a limit rule is given the stress at which level ground would press as the real ground does.
    """
    c: Floats
    phi: Floats
    delta: Floats
    """Angle of wall friction."""
    adhesion: Floats
    E: Floats
    """NaN where the layer gives none."""
    nu: Floats
    """NaN where the layer gives none."""
    surcharge: float = 0.0
    """The part of `sigma_v` that is uniform surcharge."""
    kh: float = 0.0
    """Horizontal seismic coefficient on `sigma_v`; inertia points toward the pit.

    Under water a limit rule is given the apparent coefficient, which includes the inertia of the pore water.
    """
    dig: float
    """Depth of the formation level."""
    first_dig: bool
    """Whether this is the cantilever stage: all excavation so far was done with no support."""
    stability_number: float
    """N = total vertical stress behind the wall / shear strength, at formation level."""
    stratum: float
    """Depth of the rigid base."""
    pit_width: float
    wall_length: float
    wall_type: Literal["sheet-pile", "column", "diaphragm"]
    wall_EI: float
    """At formation level."""

"""The record of one stage's result, and the peaks along its walls and beams."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.records.profiles import (
    OPPOSITE_WALL,
    WALL,
    BeamProfile,
    Condition,
    Fields,
    JointProfile,
    LoadCurve,
    MeshWall,
    Probe,
    Reaction,
    SafetyCurve,
    Seepage,
    WallProfile,
)
from fem.records.result import FailedCheck, Status, Table, plain

QUANTITIES = ("deflection", "moment", "shear")
_PLACE_DECIMALS = 2
_PLACES: dict[tuple[str, ...], str] = {
    ("depth",): "at depth {} m",
    ("depth", "elevation"): "at depth {} m (elevation {} m)",
    ("distance",): "at {} m from the wall",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class StageRecord:
    """One stage, in equilibrium. What its analysis or method does not give is None or empty."""

    name: str
    status: Status = "ok"
    load_fraction: float = 1.0
    """The fraction of the stage's load that is carried: below 1 only if the stage failed."""
    iterations: int = 0
    out_of_balance: float = 0.0
    """The residual force, as a fraction of the stage's load."""
    max_displacement: float = 0.0
    reactions: Mapping[str, Reaction] = field(default_factory=dict)
    probes: Mapping[str, Probe] = field(default_factory=dict)
    supports: Mapping[str, float] = field(default_factory=dict)
    """Forces of the supports in place, in kN/m: tension-positive in anchors, compression-positive in the rest."""
    supports_each: Mapping[str, float] = field(default_factory=dict)
    """The same in kN, in each prop, for a site's supports that have a `spacing`."""
    beams: Mapping[str, BeamProfile] = field(default_factory=dict, repr=False)
    geogrids: Mapping[str, BeamProfile] = field(default_factory=dict, repr=False)
    joints: Mapping[str, JointProfile] = field(default_factory=dict, repr=False)
    factor_of_safety: float | None = None
    safety_is_lower_bound: bool = False
    """Whether the search stopped before any collapse, so that the factor of safety is at least that given."""
    safety_curve: SafetyCurve | None = field(default=None, repr=False)
    load_curve: LoadCurve | None = field(default=None, repr=False)
    seepage: Seepage | None = None
    sealed_slab: str | None = None
    """The slab's name, while it keeps the water down. `seepage.uplift` is then the safety against flotation."""
    dig: float | None = None
    dig_elevation: float | None = None
    """Of the formation, where the site has `ground.elevation`."""
    wall: WallProfile | None = field(default=None, repr=False)
    opposite_wall: WallProfile | None = field(default=None, repr=False)
    """The wall across the pit, by finite elements from the first stage with `kh` on. Its signs are those of `wall`."""
    mesh_walls: Mapping[str, MeshWall] = field(default_factory=dict, repr=False)
    """The walls of an `fe` model. Read them through `walls`."""
    max_settlement: float | None = None
    """The greatest settlement of the retained ground, in m."""
    passive_used: float | None = None
    """Springs: the mobilised passive resistance, by force or by moment, whichever is more."""
    springs: Table | None = field(default=None, repr=False)
    """Springs: each modulus, and active and passive limit, by depth, and the rule that it came from."""
    fields: Fields | None = field(default=None, repr=False)
    conditions: tuple[Condition, ...] = field(default=(), repr=False)
    """What holds and loads an `fe` model, as its section shows it."""
    failed_checks: tuple[FailedCheck, ...] = ()

    @property
    def walls(self) -> dict[str, WallProfile]:
        """By name: those of an `fe` model; or a site's wall and, where both are modelled, the opposite wall."""
        if not self.wall:
            return dict(self.mesh_walls)
        return {name: wall for name, wall in {WALL: self.wall, OPPOSITE_WALL: self.opposite_wall}.items() if wall}

    @property
    def max_deflection(self) -> float:
        """Of the walls, or else the greatest movement of any beam in any direction, in m."""
        return self._greatest("deflection")

    @property
    def max_moment(self) -> float:
        """Of the walls, or else of all beams, in kN·m/m."""
        return self._greatest("moment")

    @property
    def max_shear(self) -> float:
        """Of the walls, or else of all beams, in kN/m."""
        return self._greatest("shear")

    def _greatest(self, quantity: str) -> float:
        return peak.value if (peak := stage_peak(self, quantity)) else 0.0

    @property
    def label(self) -> str:
        """The name, and how the stage failed if it did."""
        return self.name if self.status == "ok" else f"{self.name} ({self.status} at {self.load_fraction:.1%})"

    @property
    def summary(self) -> dict[str, Any]:
        """This stage's entry in `summary.json`."""
        entry = {name: _as_keys(value) for name, value in vars(self).items() if name not in ("fields", "conditions")}
        entry |= peak_entries({quantity: stage_peak(self, quantity) for quantity in QUANTITIES})
        for name, beam in self.beams.items():
            own = peak_entries({quantity: beam_peak(name, beam, quantity) for quantity in (*QUANTITIES, "axial")})
            entry["beams"][name] = {**entry["beams"][name], "deflection": beam.deflection, **own}
        if walls := entry.pop("mesh_walls"):
            entry["walls"] = {
                name: walls[name] | peak_entries(wall_peaks(name, w)) for name, w in self.mesh_walls.items()
            }
        if not self.supports_each:
            del entry["supports_each"]
        if self.factor_of_safety is None:
            del entry["safety_is_lower_bound"]
        return {key: plain(value) for key, value in entry.items() if value is not None}


class Peak(NamedTuple):
    """A value and, as far as they are known, where it is."""

    value: float
    member: str = ""
    place: Mapping[str, float] = {}
    """`depth`, and perhaps `elevation`, on a site's wall; `distance` on its slab; `level` on the wall of a mesh;
    otherwise `x` and `y`."""

    @property
    def where(self) -> str:
        """In words: `slab at (-12, 4.5)`."""
        numbers = [f"{round(each, _PLACE_DECIMALS) + 0.0:.10g}" for each in self.place.values()]
        words = _PLACES.get(tuple(self.place))
        place = words.format(*numbers) if words else f"at ({', '.join(numbers)})" * bool(numbers)
        return f"{self.member} {place}".strip()


def greatest(peaks: Iterable[Peak]) -> Peak | None:
    return max(peaks, key=lambda peak: abs(peak.value), default=None)


def peak_of(member: str, values: Floats, **coordinates: Floats | None) -> Peak:
    """The greatest magnitude of a profile."""
    if not len(values):
        return Peak(0.0, member)
    index = int(np.abs(values).argmax())
    place = {name: float(each[index]) for name, each in coordinates.items() if each is not None}
    return Peak(abs(float(values[index])), member, place)


def beam_peak(name: str, beam: BeamProfile, quantity: str) -> Peak:
    return peak_of(name, getattr(beam, quantity), x=beam.x, y=beam.y)


def wall_peaks(name: str, wall: MeshWall) -> dict[str, Peak]:
    return {quantity: peak_of(name, getattr(wall, quantity), level=wall.level) for quantity in (*QUANTITIES, "axial")}


def peak_entries(peaks: Mapping[str, Peak | None]) -> dict[str, Any]:
    """For a summary: `max_QUANTITY`, and under `peaks` where each is."""
    found = {quantity: peak for quantity, peak in peaks.items() if peak}
    places = {quantity: {"member": peak.member, **peak.place} for quantity, peak in found.items()}
    return {f"max_{quantity}": peak.value for quantity, peak in found.items()} | ({"peaks": places} if places else {})


def stage_peak(stage: StageRecord, quantity: str) -> Peak | None:
    """Of a site's walls, or else of all beams. Here a beam's deflection is its movement in any direction."""
    if stage.wall:
        walls = stage.walls.items()
        return greatest(peak_of(name, getattr(w, quantity), depth=w.depth, elevation=w.elevation) for name, w in walls)
    if quantity == "deflection":
        return greatest(peak_of(name, np.hypot(b.ux, b.uy), x=b.x, y=b.y) for name, b in stage.beams.items())
    return greatest(beam_peak(name, beam, quantity) for name, beam in stage.beams.items())


def _as_keys(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_keys(item) for key, item in value.items()}
    if hasattr(value, "_asdict"):
        return value._asdict()
    if isinstance(value, tuple):
        return [_as_keys(item) for item in value]
    if dataclasses.is_dataclass(value):
        return {key: item for key, item in vars(value).items() if item is not None}
    return value

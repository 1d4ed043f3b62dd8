"""What is read off each stage, for the table of stages and the headline."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fem.records.slabs import slab_peak
from fem.records.stage import Peak, StageRecord, beam_peak, greatest, peak_of, stage_peak

LOWER_BOUND = "lower bound"
_MM = 1000
_NO_FORCE = 1e-3  # kN/m
_SECONDS_IN_A_DAY = 86400


class Measure(NamedTuple):
    """One figure of a stage."""

    name: str
    unit: str
    read: Callable[[StageRecord], Peak | None]
    """In kN, m and s."""
    scale: float = 1.0
    """To `unit`."""
    least_governs: bool = False
    is_movement: bool = False
    """A movement has a datum."""
    members: Callable[[StageRecord], int] = lambda stage: 1
    """How many members it may belong to."""
    remark: str = ""
    datum: str = ""
    """Of a movement that does not count from the run's own."""

    def value(self, stage: StageRecord) -> float | None:
        return self.scale * peak.value if (peak := self.read(stage)) else None


def _plain(value: float | None, member: str = "") -> Peak | None:
    return None if value is None else Peak(value, member)


def _beams(stage: StageRecord) -> int:
    return len(stage.walls if stage.wall else stage.beams)


def _support_force(stage: StageRecord) -> Peak | None:
    return greatest(Peak(force, name) for name, force in stage.supports.items())


def _prop_force(stage: StageRecord) -> Peak | None:
    return greatest(Peak(force, name) for name, force in stage.supports_each.items())


def _toe_reaction(stage: StageRecord) -> Peak | None:
    reaction = stage.reactions.get("toe") if stage.wall else None
    return Peak(abs(reaction.fx), "wall") if reaction else None


def _toe_tension(stage: StageRecord) -> Peak | None:
    reaction = stage.reactions.get("toe") if stage.wall else None
    return Peak(-reaction.fy, "wall") if reaction and reaction.fy < 0 else None


def _geogrid_force(stage: StageRecord) -> Peak | None:
    return greatest(peak_of(name, grid.axial.clip(0), x=grid.x, y=grid.y) for name, grid in stage.geogrids.items())


def _displacement(stage: StageRecord) -> Peak | None:
    """Of the soil or of a beam, whichever moves most."""
    if stage.wall:
        return None
    peaks = [peak] if (peak := stage_peak(stage, "deflection")) else []
    if stage.fields and "displacement" in stage.fields.point_data:
        x, y = stage.fields.points.T
        peaks.append(peak_of("soil", np.hypot(*stage.fields.point_data["displacement"].T), x=x, y=y))
    found, value = greatest(peaks), stage.max_displacement
    return found._replace(value=value) if found and np.isclose(found.value, value, atol=0) else Peak(value)


def _seepage(name: str, member: str, stage: StageRecord) -> Peak | None:
    return _plain(getattr(stage.seepage, name, None), member if stage.wall else "")


def _uplift(stage: StageRecord) -> Peak | None:
    return None if stage.sealed_slab else _seepage("uplift", "formation", stage)


def _flotation(stage: StageRecord) -> Peak | None:
    return _seepage("uplift", stage.sealed_slab, stage) if stage.sealed_slab else None


SAFETY = Measure("factor of safety", "", lambda stage: _plain(stage.factor_of_safety), least_governs=True)
DEFLECTION = Measure(
    "deflection", "mm", partial(stage_peak, quantity="deflection"), _MM, is_movement=True, members=_beams
)
MOMENT = Measure("moment", "kN·m/m", partial(stage_peak, quantity="moment"), members=_beams)
SHEAR = Measure("shear", "kN/m", partial(stage_peak, quantity="shear"), members=_beams)
MEASURES = (
    SAFETY,
    DEFLECTION,
    MOMENT,
    SHEAR,
    Measure("support force", "kN/m", _support_force, members=lambda stage: len(stage.supports)),
    Measure("force per prop", "kN", _prop_force, members=lambda stage: len(stage.supports) * bool(stage.supports_each)),
    Measure("toe reaction", "kN/m", _toe_reaction, remark="horizontal"),
    Measure("toe tension", "kN/m", _toe_tension, remark="the pin holds the wall down"),
    Measure("geogrid force", "kN/m", _geogrid_force, members=lambda stage: len(stage.geogrids)),
    Measure("settlement", "mm", lambda stage: _plain(stage.max_settlement, "retained ground"), _MM, is_movement=True),
    Measure("displacement", "mm", _displacement, _MM, is_movement=True),
    Measure(
        "passive used",
        "%",
        lambda stage: _plain(stage.passive_used),
        100,
        remark="by force or by moment, whichever is more; no factor of safety",
    ),
    Measure("uplift safety", "", _uplift, least_governs=True),
    Measure("flotation safety", "", _flotation, least_governs=True, remark="with the wall's weight and friction"),
    Measure("piping safety", "", partial(_seepage, "piping", "formation"), least_governs=True),
    Measure("inflow", "m³/day/m", partial(_seepage, "inflow", "half of the pit"), _SECONDS_IN_A_DAY),
)
OF_THE_SLAB = tuple(Measure(f"slab {each.name}", each.unit, partial(slab_peak, each.name)) for each in (MOMENT, SHEAR))
"""For the headline. By stage, the slab has its own table."""


def of_beam(name: str, measure: Measure) -> Measure:
    """`DEFLECTION`, `MOMENT` or `SHEAR`, for one beam. Its deflection is across its axis."""

    def read(stage: StageRecord) -> Peak | None:
        return beam_peak(name, stage.beams[name], measure.name) if name in stage.beams else None

    word = "across" if measure.is_movement else "in"
    return Measure(f"{measure.name} {word} {name}", measure.unit, read, measure.scale, is_movement=measure.is_movement)


def since_installed(name: str) -> Measure:
    """A beam's own deflection, if the ground had moved before it was installed."""

    def read(stage: StageRecord) -> Peak | None:
        if (beam := stage.beams.get(name)) is None or (own := beam.deflection_since_installed) is None:
            return None
        return peak_of(name, own, x=beam.x, y=beam.y)

    label = f"deflection across {name} since installed"
    return Measure(label, "mm", read, _MM, is_movement=True, datum="its installation")


def axial_force(name: str) -> Measure:
    """With its sign, if the beam has any."""

    def read(stage: StageRecord) -> Peak | None:
        if (beam := stage.beams.get(name)) is None or (peak := beam_peak(name, beam, "axial")).value < _NO_FORCE:
            return None
        return peak._replace(value=float(max(beam.axial, key=abs)))

    return Measure(f"axial force in {name}", "kN/m", read, remark="tension-positive")

"""The tables of a staged run."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.records.elevations import ground_elevation, with_elevations
from fem.records.measures import DEFLECTION, LOWER_BOUND, MEASURES, MOMENT, SAFETY, SHEAR, axial_force, since_installed
from fem.records.profiles import BeamProfile, MeshWall, WallProfile
from fem.records.result import Table
from fem.records.slabs import slab_table
from fem.records.stage import QUANTITIES, StageRecord, beam_peak, wall_peaks
from fem.records.staged import StagedRecord, datum, resets, stage_dates, wall_envelopes
from fem.records.walls import extremes, without_repeats

_NAMES_BY_UNIT = {
    "m": "depth elevation level deflection x y distance length ux uy slip gap displacement"
    " ux_since_installed uy_since_installed",
    "kN/m": "shear axial fx fy force",
    "kN·m/m": "moment",
    "kPa": "pressure water sxx syy szz sxy pore_pressure "
    + " ".join(f"pressure_{face} water_{face}" for face in ("back", "front", "left", "right")),
}
_UNITS = {name: unit for unit, names in _NAMES_BY_UNIT.items() for name in names.split()}


def as_table(rows: Iterable[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Columns from rows, with None where a row lacks one."""
    rows = list(rows)
    return {name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}


def heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def stage_table(result: StagedRecord) -> Table:
    """A row for each stage, of the measures that the run has. A measure that several members share names its member."""
    stages = result.reached
    columns: dict[str, list[Any]] = {"stage": [stage.label for stage in stages], "date": stage_dates(result)}
    columns["dig (m)"] = [stage.dig for stage in stages]
    for measure in MEASURES:
        columns[heading(measure.name, measure.unit)] = [measure.value(stage) for stage in stages]
        if measure is SAFETY:
            columns["factor is"] = bounds(stages)
        if any(measure.members(stage) > 1 for stage in stages):
            columns[heading(measure.name, "member")] = [peak and peak.member for peak in map(measure.read, stages)]
    if resets(result.model):
        columns["movements from"] = [datum(result.model, index) for index in range(len(stages))]
    filled = {name: column for name, column in columns.items() if any(value is not None for value in column)}
    return with_elevations(filled, ground_elevation(result.model))


def bounds(stages: Iterable[StageRecord]) -> list[str | None]:
    """A column that marks each factor of safety which is only a lower bound."""
    return [LOWER_BOUND if stage.safety_is_lower_bound else None for stage in stages]


def beam_peaks(stages: Sequence[StageRecord]) -> Table:
    """A row for each beam in each stage: its deflection across its axis and its forces, and their places."""
    rows = []
    for stage in stages:
        for name, beam in () if stage.wall else stage.beams.items():
            row: dict[str, Any] = {"stage": stage.label, "beam": name}
            for measure in (DEFLECTION, MOMENT, SHEAR):
                peak = beam_peak(name, beam, measure.name)
                row[heading(measure.name, measure.unit)] = measure.scale * peak.value
                row |= {heading(f"{measure.name} at {axis}", "m"): value for axis, value in peak.place.items()}
            if peak_force := axial_force(name).read(stage):
                row["axial force (kN/m)"] = peak_force.value
            if (own := since_installed(name).value(stage)) is not None:
                row["deflection since installed (mm)"] = own
            rows.append(row)
    return as_table(rows)


def _wall_peaks(stages: Sequence[StageRecord]) -> Table:
    rows = []
    for stage in stages:
        for name, wall in stage.mesh_walls.items():
            row: dict[str, Any] = {"stage": stage.label, "wall": name}
            for quantity, peak in wall_peaks(name, wall).items():
                unit, scale = (DEFLECTION.unit, DEFLECTION.scale) if quantity == "deflection" else (_UNITS[quantity], 1)
                row |= {heading(quantity, unit): scale * peak.value, f"{quantity} at level (m)": peak.place["level"]}
            rows.append(row)
    return as_table(rows)


def convergence(result: StagedRecord) -> Table:
    stages = result.reached
    return {
        "stage": [stage.name for stage in stages],
        "status": [stage.status for stage in stages],
        "load carried (%)": [100.0 * stage.load_fraction for stage in stages],
        "increments": [int(np.count_nonzero(s.load_curve.fraction)) if s.load_curve else None for s in stages],
        "iterations": [stage.iterations for stage in stages],
        "out of balance (share of the load)": [stage.out_of_balance for stage in stages],
    }


def _support_forces(stages: Sequence[StageRecord]) -> Table:
    columns: dict[str, list[Any]] = {}
    for name in dict.fromkeys(name for stage in stages for name in stage.supports):
        columns[f"{name} (kN/m)"] = [stage.supports.get(name) for stage in stages]
        if any(name in stage.supports_each for stage in stages):
            columns[f"{name}, per prop (kN)"] = [stage.supports_each.get(name) for stage in stages]
    return {"stage": [stage.name for stage in stages], **columns} if columns else {}


def _design_forces(result: StagedRecord) -> Table:
    names = list(result.design_forces)
    columns: dict[str, list[Any]] = {"support": names, "design force (kN/m)": list(result.design_forces.values())}
    if each := result.design_forces_each:
        columns["per prop (kN)"] = [each.get(name) for name in names]
    if result.status != "ok":
        columns["note"] = ["of the finished stages only"] * len(names)
    return columns if names else {}


def run_tables(result: StagedRecord) -> dict[str, Table]:
    """The tables that span all stages."""
    stages = result.stages
    walls = [wall for stage in stages if stage.wall for wall in stage.walls.values()]
    tables: dict[str, Table] = {
        "stages": stage_table(result),
        "supports": _support_forces(stages),
        "design-forces": _design_forces(result),
        "slab": slab_table(stages),
        "wall-peaks": _wall_peaks(stages),
        "wall-envelopes": _wall_envelopes(result),
        "beam-peaks": beam_peaks(stages),
        "envelope": with_elevations(envelope(walls), ground_elevation(result.model)),
        "reactions": _by_stage(stages, "group", lambda stage: stage.reactions),
        "probes": _by_stage(stages, "probe", lambda stage: stage.probes),
        "convergence": convergence(result) if result.reached else {},
    }
    return {name: table for name, table in tables.items() if table}


def stage_tables(stage: StageRecord) -> dict[str, Table]:
    """The profiles and curves of one stage."""
    tables = {
        "wall": _with_units(vars(stage.wall)) if stage.wall else {},
        "opposite-wall": _with_units(vars(stage.opposite_wall)) if stage.opposite_wall else {},
        "walls": _wall_profiles(stage.mesh_walls),
        "springs": stage.springs or {},
        "beams": _beam_profiles(stage.beams),
        "geogrids": _end_to_end("geogrid", stage.geogrids),
        "joints": _end_to_end("joint", stage.joints, shear="kPa"),
        "safety": _with_units(vars(stage.safety_curve)) if stage.safety_curve else {},
        "increments": _with_units(vars(stage.load_curve)) if stage.load_curve else {},
    }
    return {name: table for name, table in tables.items() if table}


def envelope(walls: Sequence[WallProfile]) -> dict[str, Floats]:
    """The least and greatest values at each depth. A depth appears twice where one of them jumps."""
    if not walls:
        return {}
    depth = np.unique(np.concatenate([wall.depth for wall in walls]))
    columns = {"depth (m)": depth.repeat(2)}
    for name in QUANTITIES:
        bounds = extremes(depth, [(wall.depth, getattr(wall, name)) for wall in walls])
        columns |= {
            heading(f"{word} {name}", _UNITS[name]): b for word, b in zip(("least", "greatest"), bounds, strict=True)
        }
    return without_repeats(columns)


def _wall_envelopes(result: StagedRecord) -> Table:
    def named(key: str) -> str:
        return heading(key.replace("_", " "), _UNITS[key.rpartition("_")[2]])

    parts = {name: {named(key): column for key, column in own.items()} for name, own in wall_envelopes(result).items()}
    return _stacked("wall", parts)


def _wall_profiles(walls: Mapping[str, MeshWall]) -> Table:
    columns = ("level", "x", *(part.name for part in dataclasses.fields(WallProfile)))
    return _stacked("wall", {name: _with_units({key: getattr(w, key) for key in columns}) for name, w in walls.items()})


def _with_units(columns: Mapping[str, Any], **units: str) -> dict[str, Any]:
    known = _UNITS | units
    return {heading(name, known.get(name, "")): column for name, column in columns.items() if column is not None}


def _end_to_end(kind: str, profiles: Mapping[str, Any], **units: str) -> Table:
    return _stacked(kind, {name: _with_units(vars(profile), **units) for name, profile in profiles.items()})


def _stacked(kind: str, tables: Mapping[str, Table]) -> Table:
    """Tables of the same columns one below another, led by a column of their names."""
    if not tables:
        return {}
    keys = list(next(iter(tables.values())))
    names = [name for name, table in tables.items() for _ in table[keys[0]]]
    return {kind: names, **{key: np.concatenate([table[key] for table in tables.values()]) for key in keys}}


def _beam_profiles(beams: Mapping[str, BeamProfile]) -> Table:
    if not beams:
        return {}
    deflection = np.concatenate([beam.deflection for beam in beams.values()])
    return {**_end_to_end("beam", beams), **_with_units({"deflection": deflection})}


def _by_stage(stages: Sequence[StageRecord], kind: str, records: Callable[[StageRecord], Mapping[str, Any]]) -> Table:
    rows = [{"stage": s.name, kind: name, **record._asdict()} for s in stages for name, record in records(s).items()]
    return _with_units(as_table(rows))

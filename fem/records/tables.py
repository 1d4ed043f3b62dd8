"""The tables of a staged run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.records.measures import DEFLECTION, LOWER_BOUND, MEASURES, MOMENT, SAFETY, SHEAR
from fem.records.profiles import BeamProfile, WallProfile
from fem.records.result import Table
from fem.records.stage import StageRecord, beam_peak
from fem.records.staged import StagedRecord, datum, resets

_NAMES_BY_UNIT = {
    "m": "depth deflection x y distance length ux uy slip gap displacement",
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
    columns: dict[str, list[Any]] = {"stage": [stage.label for stage in stages], "dig (m)": [s.dig for s in stages]}
    for measure in MEASURES:
        columns[heading(measure.name, measure.unit)] = [measure.value(stage) for stage in stages]
        if measure is SAFETY:
            columns["factor is"] = bounds(stages)
        if any(measure.members(stage) > 1 for stage in stages):
            columns[heading(measure.name, "member")] = [peak and peak.member for peak in map(measure.read, stages)]
    if resets(result.model):
        columns["movements from"] = [datum(result.model, index) for index in range(len(stages))]
    return {name: column for name, column in columns.items() if any(value is not None for value in column)}


def bounds(stages: Iterable[StageRecord]) -> list[str | None]:
    """A column that marks each factor of safety which is only a lower bound."""
    return [LOWER_BOUND if stage.safety_is_lower_bound else None for stage in stages]


def beam_peaks(stages: Sequence[StageRecord]) -> Table:
    """A row for each beam in each stage: its deflection across its axis, its moment and its shear, and their places."""
    rows = []
    for stage in stages:
        for name, beam in stage.beams.items():
            row: dict[str, Any] = {"stage": stage.label, "beam": name}
            for measure in (DEFLECTION, MOMENT, SHEAR):
                peak = beam_peak(name, beam, measure.name)
                row[heading(measure.name, measure.unit)] = measure.scale * peak.value
                row |= {heading(f"{measure.name} at {axis}", "m"): value for axis, value in peak.place.items()}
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


def run_tables(result: StagedRecord) -> dict[str, Table]:
    """The tables that span all stages."""
    stages = result.stages
    supports = list(dict.fromkeys(name for stage in stages for name in stage.supports))
    forces = {f"{name} (kN/m)": [stage.supports.get(name) for stage in stages] for name in supports}
    design: Table = {"support": list(result.design_forces), "design force (kN/m)": list(result.design_forces.values())}
    if result.status != "ok":
        design = {**design, "note": ["of the finished stages only"] * len(result.design_forces)}
    tables: dict[str, Table] = {
        "stages": stage_table(result),
        "supports": {"stage": [stage.name for stage in stages], **forces} if forces else {},
        "design-forces": design if result.design_forces else {},
        "beam-peaks": beam_peaks(stages),
        "envelope": envelope([wall for stage in stages for wall in stage.walls.values()]),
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
    for name in ("deflection", "moment", "shear"):
        both_sides = np.array([_above_and_below(depth, wall.depth, getattr(wall, name)) for wall in walls])
        columns[heading(f"least {name}", _UNITS[name])] = both_sides.min(axis=0)
        columns[heading(f"greatest {name}", _UNITS[name])] = both_sides.max(axis=0)
    is_new = np.append(True, np.diff(list(columns.values())).any(axis=0))
    return {name: column[is_new] for name, column in columns.items()}


def _above_and_below(at: Floats, depth: Floats, values: Floats) -> Floats:
    # Where a depth repeats, interp takes the later value: so read the wall once upward and once downward.
    return np.column_stack([np.interp(-at, -depth[::-1], values[::-1]), np.interp(at, depth, values)]).ravel()


def _with_units(columns: Mapping[str, Any], **units: str) -> dict[str, Any]:
    known = _UNITS | units
    return {heading(name, known.get(name, "")): column for name, column in columns.items() if column is not None}


def _end_to_end(kind: str, profiles: Mapping[str, Any], **units: str) -> Table:
    if not profiles:
        return {}
    parts = [_with_units(vars(profile), **units) for profile in profiles.values()]
    names = [name for name, profile in profiles.items() for _ in profile.x]
    return {kind: names, **{key: np.concatenate([part[key] for part in parts]) for key in parts[0]}}


def _beam_profiles(beams: Mapping[str, BeamProfile]) -> Table:
    if not beams:
        return {}
    deflection = np.concatenate([beam.deflection for beam in beams.values()])
    return {**_end_to_end("beam", beams), **_with_units({"deflection": deflection})}


def _by_stage(stages: Sequence[StageRecord], kind: str, records: Callable[[StageRecord], Mapping[str, Any]]) -> Table:
    rows = [{"stage": s.name, kind: name, **record._asdict()} for s in stages for name, record in records(s).items()]
    return _with_units(as_table(rows))

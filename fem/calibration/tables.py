"""The tables of a calibration."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.calibration.forecast import Band, StageForecast
from fem.calibration.readings.data import Readings
from fem.excavation.levels import key_depths, snapped
from fem.excavation.springs.points import WallPoints
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.records.result import Quantity, Table
from fem.records.tables import as_table
from fem.results.staged import StagedResult

PEAKS = (("deflection", "mm", 1000), ("moment", "kN·m/m", 1))
"""Each quantity, the unit that it is shown in, and the factor to that unit."""
RELATIVE = ("relative deflection", "mm", 1000)
_SLICE = 1.0
"""The greatest height of a row in the table of springs, in m."""


def peaks(reference: StagedResult, before: StagedResult, after: StagedResult) -> Table:
    table: dict[str, list[Any]] = {"stage": [stage.name for stage in reference.stages]}
    for name, unit, scale in PEAKS:
        for label, run in (("FE", reference), ("before", before), ("after", after)):
            found = [scale * getattr(stage, f"max_{name}") for stage in run.stages]
            table[f"{name}, {label} ({unit})"] = found + [None] * (len(reference.stages) - len(found))
    return table


def design_ratios(after: StagedResult, reference: StagedResult) -> dict[str, float]:
    """Design force / finite-element peak, for each loaded support."""
    least = 1e-3 * max(map(abs, reference.design_forces.values()), default=0.0)
    loaded = {name: abs(peak) for name, peak in reference.design_forces.items() if abs(peak) > least}
    return {name: abs(after.design_forces[name]) / peak for name, peak in loaded.items() if name in after.design_forces}


def design_forces(reference: StagedResult, before: StagedResult, after: StagedResult) -> Table:
    names = list(reference.design_forces)
    columns = {
        "FE's peak (kN/m)": reference.design_forces,
        "design force before (kN/m)": before.design_forces if before.status == "ok" else {},
        "design force after (kN/m)": after.design_forces,
        **({"after, per prop (kN)": after.design_forces_each} if after.design_forces_each else {}),
        "after, over FE's": design_ratios(after, reference),
    }
    return {"support": names, **{heading: list(map(values.get, names)) for heading, values in columns.items()}}


def springs(site: Site, run: StagedResult) -> Table:
    """Means over slices that end at every layer, formation level and support, as other programs take their springs."""
    points, rows = WallPoints(site), []
    breaks = np.unique([snapped(points.nodes, depth) for depth in key_depths(site)])
    counts = np.ceil(np.diff(breaks) / _SLICE - 1e-9).astype(int)
    parts = [np.linspace(breaks[index], breaks[index + 1], count + 1)[1:] for index, count in enumerate(counts)]
    edges = np.concatenate([breaks[:1], *parts])
    for stage in run.stages:
        table = {heading: np.asarray(column) for heading, column in (stage.springs or {}).items()}
        for side in ("back", "front"):
            own = table["side"] == side
            depth = table["depth (m)"][own]
            tops, bottoms = edges[:-1][edges[:-1] >= depth[0]], edges[1:][edges[:-1] >= depth[0]]
            within = tops[:, None] + (bottoms - tops)[:, None] * np.linspace(0.05, 0.95, 10)
            headings = ("modulus (kN/m³)", "vertical stress (kPa)", "at rest (kPa)", "minimum (kPa)", "maximum (kPa)")
            means = {each: np.interp(within, depth, table[each][own]).mean(axis=1) for each in headings}
            rows += [
                {"stage": stage.name, "side": side, "top (m)": round(top, 4), "bottom (m)": round(bottom, 4)}
                | {heading: float(f"{column[index]:.5g}") for heading, column in means.items()}
                for index, (top, bottom) in enumerate(zip(tops.tolist(), bottoms.tolist(), strict=True))
            ]
    return as_table(rows)


def residuals(site: Site, readings: Readings, fitted: Floats) -> Table:
    names, scale = [state.name for state in site_states(site)], np.where(readings.is_force, 1, 1000)
    return {
        "stage": [names[index] for index in readings.stage],
        "support": readings.support,
        "depth (m)": readings.depth,
        "read": scale * readings.value,
        "fitted": scale * fitted,
        "unit": np.where(readings.is_force, "kN/m", "mm").tolist(),
        "from": readings.source,
    }


def _limits(band: Band, index: int) -> dict[str, float]:
    return dict(zip(("value", "lower", "upper"), (float(values[index]) for values in band), strict=True))


def _columns(name: str, unit: str, scale: float, band: Band, index: int) -> dict[str, float]:
    labels = (name, f"{name}, lower", f"{name}, upper")
    return {f"{label} ({unit})": scale * float(values[index]) for label, values in zip(labels, band, strict=True)}


def forecast_summary(stages: Sequence[StageForecast]) -> list[dict[str, Any]]:
    return [
        {
            "name": stage.name,
            **({"date": stage.date} if stage.date else {}),
            "read": stage.is_read,
            "max_deflection": _limits(stage.peaks, 0),
            **({"max_relative_deflection": _limits(stage.relative.peak, 0)} if stage.relative else {}),
            "max_moment": _limits(stage.peaks, 1),
            "supports": {name: _limits(stage.forces, index) for index, name in enumerate(stage.supports)},
        }
        for stage in stages
    ]


def forecast_headline(stages: Sequence[StageForecast], datum: str) -> dict[Quantity, str]:
    """The worst of the stages still to come, each with its member and its datum."""
    if not (unread := [stage for stage in stages if not stage.is_read]):
        return {}
    peaks = [(stage.name, stage.peaks) for stage in unread]
    lines = {_worst(peaks, 0, *PEAKS[0]): "wall, from the initial state", _worst(peaks, 1, *PEAKS[1]): "wall"}
    if unread[0].relative:
        peaks = [(stage.name, stage.relative.peak) for stage in unread if stage.relative]
        lines[_worst(peaks, 0, *RELATIVE)] = f"wall, relative to {datum}, as it is read"
    return lines


def _worst(peaks: Sequence[tuple[str, Band]], index: int, name: str, unit: str, scale: float) -> Quantity:
    stage, band = max(peaks, key=lambda peak: peak[1].best[index])
    best, lower, upper = (scale * float(values[index]) for values in band)
    limits = "" if np.isnan(upper) else f", 95% band {lower:.4g} to {upper:.4g}"
    return Quantity(f"Forecast {name} ({stage})", best, unit + limits)


def forecast_tables(stages: Sequence[StageForecast]) -> dict[str, Table]:
    by_stage, by_support, by_depth = [], [], []
    for stage in stages:
        head: dict[str, Any] = {"stage": stage.name, "is": "fitted" if stage.is_read else "forecast"}
        head |= {"date": stage.date} if any(each.date for each in stages) else {}
        by_stage.append(head | _columns(*PEAKS[0], stage.peaks, 0) | _columns(*PEAKS[1], stage.peaks, 1))
        if stage.relative:
            by_stage[-1] |= _columns(*RELATIVE, stage.relative.peak, 0)
        for index, name in enumerate(stage.supports):
            by_support.append(head | {"support": name} | _columns("force", "kN/m", 1, stage.forces, index))
        for index, depth in enumerate(stage.depth.tolist()):
            profiles = _columns(*PEAKS[0], stage.deflection, index) | _columns(*PEAKS[1], stage.moment, index)
            if stage.relative:
                profiles |= _columns(*RELATIVE, stage.relative.deflection, index)
            by_depth.append(head | {"depth (m)": depth} | profiles)
    named = {"forecast": by_stage, "forecast-supports": by_support, "forecast-wall": by_depth}
    return {name: as_table(rows) for name, rows in named.items()}

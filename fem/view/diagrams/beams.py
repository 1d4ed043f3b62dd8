"""Diagrams along a beam or a geogrid."""

import numpy as np
from matplotlib.figure import Figure

from fem.arrays import Floats
from fem.records.profiles import BeamProfile
from fem.records.staged import StagedRecord
from fem.view.diagrams.panels import WATER, add_legend, stage_styles

_LABELS = {"ux": "ux\n(mm)", "uy": "uy\n(mm)", "axial": "Tension\n(kN/m)"}
_OF_BEAMS = {"shear": "Shear\n(kN/m)", "moment": "Moment\n(kN·m/m)"}
_FLAT = 0.7
"""The least |dx / ds| of a beam whose faces are called its top and its underside."""


def beam_chart(kind: str, name: str, result: StagedRecord, figure: Figure) -> None:
    profiles: dict[object, BeamProfile] = {s: getattr(s, kind)[name] for s in result.stages if name in getattr(s, kind)}
    last = [*profiles.values()][-1]
    labels = _LABELS | (_OF_BEAMS if kind == "beams" else {})
    for side, face in _faces(last).items():
        if any(np.any(getattr(beam, f"pressure_{side}")) for beam in profiles.values()):
            labels[f"pressure_{side}"] = f"Pressure\n{face} (kPa)"
    figure.set_size_inches(9, 1.2 + 1.15 * len(labels))
    panels = figure.subplots(len(labels), sharex=True)
    for axes, (part, label) in zip(panels, labels.items(), strict=True):
        axes.set_ylabel(label)
        axes.axhline(0, color="0.3", lw=0.8)
        for stage, style in stage_styles(result.stages).items():
            if (beam := profiles.get(stage)) and (values := getattr(beam, part)) is not None:
                axes.plot(*_runs(beam, values * (1000 if part in ("ux", "uy") else 1)), **style)
        if part.startswith("pressure") and np.any(water := getattr(last, part.replace("pressure", "water"))):
            axes.plot(*_runs(last, water), color=WATER, ls="--", lw=1, label="Water, last stage")
        if part in ("ux", "uy") and last.deflection_since_installed is not None:
            own = 1000 * getattr(last, f"{part}_since_installed")
            axes.plot(*_runs(last, own), color="0.2", ls=":", label="Since it was installed, last stage")
    panels[-1].set_xlabel(f"Distance along {name} from ({last.x[0]:.10g}, {last.y[0]:.10g}) (m)")
    figure.align_ylabels()
    add_legend(figure, *panels)


def _faces(beam: BeamProfile) -> dict[str, str]:
    """What to call the faces to the left and right of the curve."""
    dx, dy = (values[1::2] - values[::2] for values in (beam.x, beam.y))
    run = dx / np.hypot(dx, dy)
    if (run > _FLAT).all() or (run < -_FLAT).all():
        return dict(zip(("left", "right")[:: int(np.sign(run[0]))], ("above", "below"), strict=True))
    if (beam.x[0], beam.y[0]) == (beam.x[-1], beam.y[-1]):
        turns_left = (beam.x[::2] - beam.x[0]) @ dy > 0
        return dict(zip(("right", "left")[:: 1 if turns_left else -1], ("outside", "inside"), strict=True))
    return {"left": "to the left", "right": "to the right"}


def _runs(beam: BeamProfile, values: Floats) -> tuple[Floats, Floats]:
    """Distances and values, with a break wherever the curve has one."""
    breaks = 2 + 2 * np.flatnonzero((beam.x[2::2] != beam.x[1:-1:2]) | (beam.y[2::2] != beam.y[1:-1:2]))
    return np.insert(beam.distance, breaks, np.nan), np.insert(values, breaks, np.nan)

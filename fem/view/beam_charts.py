"""Diagrams along a beam or a geogrid."""

from matplotlib.figure import Figure

from fem.records.staged import StagedRecord
from fem.view.panels import add_legend, stage_styles


def beam_chart(kind: str, name: str, result: StagedRecord, figure: Figure) -> None:
    labels = {"ux": "ux (mm)", "uy": "uy (mm)", "axial": "Tension (kN/m)"}
    labels |= {"shear": "Shear (kN/m)", "moment": "Moment (kN·m/m)"} if kind == "beams" else {}
    figure.set_size_inches(9, 1.2 + 1.15 * len(labels))
    panels = figure.subplots(len(labels), sharex=True)
    for axes, (part, label) in zip(panels, labels.items(), strict=True):
        axes.set_ylabel(label.replace(" (", "\n("))
        axes.axhline(0, color="0.3", lw=0.8)
        for stage, style in stage_styles(result.stages).items():
            if beam := getattr(stage, kind).get(name):
                axes.plot(beam.distance, getattr(beam, part) * (1000 if part in ("ux", "uy") else 1), **style)
                panels[-1].set_xlabel(f"Distance along {name} from ({beam.x[0]:.10g}, {beam.y[0]:.10g}) (m)")
    figure.align_ylabels()
    add_legend(figure, panels[0])

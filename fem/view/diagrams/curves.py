"""Curves over the stages, or over the increments of each."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem.records.staged import StagedRecord
from fem.view.diagrams.panels import add_legend, one_panel, stage_styles


def supports_chart(result: StagedRecord, figure: Figure) -> None:
    axes = one_panel(figure, "Stage", "Support force (kN/m)")
    numbers = np.arange(len(result.stages)) + 1
    for name in dict.fromkeys(name for stage in result.stages for name in stage.supports):
        forces = [stage.supports.get(name, np.nan) for stage in result.stages]
        axes.plot(numbers, forces, marker="o", ms=4, label=f" {name[:45]}")  # a leading underscore would hide it
    axes.axhline(0, color="0.3", lw=0.8)
    axes.set_xlim(0.5, len(numbers) + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    add_legend(figure, axes)


def safety_chart(result: StagedRecord, figure: Figure) -> None:
    axes = one_panel(figure, "Greatest displacement since the reduction began (mm)", "Factor on strength")
    for stage, style in stage_styles(result.reached).items():
        if stage.safety_curve:
            if stage.factor_of_safety is not None:
                bound = "at least " if stage.safety_is_lower_bound else ""
                style["label"] = style["label"] and f"{style['label']}: {bound}{stage.factor_of_safety:.3f}"
                axes.axhline(stage.factor_of_safety, color=style["color"], lw=0.8, ls="--")
            axes.plot(1000 * stage.safety_curve.displacement, stage.safety_curve.factor, marker="o", ms=3, **style)
    add_legend(figure, axes)


def reaction_chart(result: StagedRecord, figure: Figure) -> None:
    axes = one_panel(figure, "Share of the prescribed displacement (%)", "Reaction along it (kN/m)")
    for stage, style in stage_styles(result.reached).items():
        if (curve := stage.load_curve) and curve.force.any():
            axes.plot(100 * curve.fraction, curve.force, ".-", **style)
    add_legend(figure, axes)


def load_chart(result: StagedRecord, figure: Figure) -> None:
    axes = one_panel(figure, "Greatest displacement since the stage began (mm)", "Share of the stage (%)")
    for stage, style in stage_styles(result.reached).items():
        if curve := stage.load_curve:
            axes.plot(1000 * curve.displacement, 100 * curve.fraction, ".-", **style)
    add_legend(figure, axes)

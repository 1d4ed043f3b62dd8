"""Diagrams along a site's base slab."""

import numpy as np
from matplotlib.figure import Figure

from fem.records.slabs import slab_history
from fem.records.staged import StagedRecord
from fem.view.diagrams.panels import WATER, add_legend, stage_styles

_PANELS = {
    "moment": "Moment, top in\ntension (kN·m/m)",
    "shear": "Shear\n(kN/m)",
    "pressure_left": "Total pressure\nbeneath (kPa)",
}


def slab_chart(result: StagedRecord, figure: Figure) -> None:
    """The wall is on the right, as in the section."""
    slabs, styles = slab_history(result.stages), stage_styles(result.stages)
    last = [*slabs.values()][-1]
    figure.set_size_inches(9, 5.4)
    panels = figure.subplots(len(_PANELS), sharex=True)
    for axes, (quantity, label) in zip(panels, _PANELS.items(), strict=True):
        axes.set_ylabel(label)
        axes.axhline(0, color="0.3", lw=0.8)
        for stage, slab in slabs.items():
            axes.plot(slab.distance, getattr(slab, quantity), **styles[stage])
    if np.any(last.water_left):
        panels[-1].plot(last.distance, last.water_left, color=WATER, ls="--", lw=1, label="Water, last stage")
    panels[-1].set(xlabel="Distance from the wall (m)", xlim=(last.distance.max(), 0))
    figure.align_ylabels()
    add_legend(figure, panels[-1])

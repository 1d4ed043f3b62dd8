"""What every upright diagram of a site's wall has: depths and elevations, the ground and the supports."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal

from matplotlib.axes import Axes

from fem.model.site import Site
from fem.model.site_parts.state import SiteState
from fem.view.diagrams.panels import EARTH, GROUND

_BESIDE = 46
"""In points: from the axis of depths to that of elevations."""


def depth_axes(panels: Sequence[Axes], site: Site) -> None:
    """From the wall's head to its toe, for panels that share their vertical axis."""
    panels[0].set(ylabel="Depth (m)", ylim=(site.wall.length, site.wall.top))
    if (datum := site.ground.elevation) is not None:
        elevation_axis(panels[0], datum, "left").spines["left"].set_position(("outward", _BESIDE))


def elevation_axis(axes: Axes, datum: float, side: Literal["left", "right"]) -> Any:
    """Beside an axis of depths."""

    def flipped(values: Any) -> Any:
        return datum - values

    axis = axes.secondary_yaxis(side, functions=(flipped, flipped))
    axis.set_ylabel("Elevation (m)")
    return axis


def mark_ground_and_supports(
    panels: Iterable[Axes], site: Site, state: SiteState, supports: Collection[str]
) -> list[tuple[str, float]]:
    """Shades the ground in front, a berm more lightly. Gives the name and depth of each line, for labels."""
    head, toe = site.wall.top, site.wall.length
    behind, in_front = (bank.terrain.surface.at_wall for bank in (state.back, state.front))
    marks = [(support.name, support.depth) for support in site.supports if support.name in supports]
    marks += [(site.slab.name, state.dig)] if site.slab and state.has_slab else []
    for axes in panels:
        axes.axhspan(state.dig, toe, color=GROUND, zorder=0)
        if in_front < state.dig:
            axes.axhspan(in_front, state.dig, color=GROUND, alpha=0.5, lw=0, zorder=0)
        if behind > head:
            axes.axhline(behind, color=EARTH, lw=0.9)
        for _, depth in marks:
            axes.axhline(depth, color="0.55", lw=0.6, ls=":")
    marks += [("berm", max(in_front, head))] if in_front < state.dig else []
    return marks + ([("ground behind", behind)] if behind > head else [])

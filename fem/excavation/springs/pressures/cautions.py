"""Warnings of a stage in which springs are known to err on the unsafe side."""

from collections.abc import Iterator

from fem.excavation.springs.ground.faces import Column
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.points import WallPoints
from fem.excavation.springs.pressures.face_springs import FaceSprings
from fem.excavation.springs.states import formation, is_dug, is_propped, lagged_to
from fem.model.site import Site
from fem.model.site_parts.state import SiteState

_SMOOTH_IN_CLAY = (
    "The clay in front has reached Rankine's passive limit, which leaves the wall's adhesion out. The wall then"
    ' slides and sheds load, so its moment may be far too low: compare springs.maximum = "slipline"'
)
_PILES_IN_CLAY = (
    "In clay (phi = 0), passive_width gives the piles more than the 9 c at which clay flows round them (Broms), so"
    " passive_used is too low; lower wall.piles.passive_width"
)
_NARROW_FLOW = (
    'springs.water = "flow" takes the pit as wide, and this one is narrower than three times the embedment. Its water'
    ' pressure is higher, and its passive resistance lower, than springs give: use method = "fe"'
)
_MASKED_ARCHING = (
    "'{}' both digs and adds load behind the wall. The load hides the drop of pressure that arches onto the strut, so"
    " its design force is too low: add the load in a stage of its own"
)
_FLOW_ROUND = 9.0
"""The greatest net pressure of clay on a pile, over c."""
_WIDE = 3.0
"""Of a pit's width over the embedment, from which flow round the toe does not feel the wall opposite."""
_SPENT = 0.99
"""The `passive_used` from which a wall slides."""
_MASKING = 0.02
"""A load that raises the pressure at rest at formation level by less than this fraction is of no account."""


def narrow_flow(site: Site, state: SiteState, front: FaceGround) -> Iterator[str]:
    rises = front.drawdown is not None and min(front.drawdown[1]) < 0
    if rises and site.pit.width < _WIDE * (site.wall.length - formation(state)):
        yield _NARROW_FLOW


def piles_in_clay(
    site: Site, points: WallPoints, state: SiteState, column: Column, front: FaceSprings
) -> Iterator[str]:
    """The passive limit has the overburden on all of `passive_width`, so its net part grows with depth without end."""
    if piles := site.wall.piles:
        face = column.face
        is_bare = points.below(lagged_to(state))
        net = front.values["maximum"] * piles.passive_share / piles.active_share - front.values["minimum"]
        in_clay = is_bare & (face.phi == 0) & (face.c > 0)
        if formation(state) > 0 and (net - _FLOW_ROUND * face.c)[in_clay] @ points.length[in_clay] > 0:
            yield _PILES_IN_CLAY


def sliding_in_clay(site: Site, state: SiteState, front: FaceSprings, passive_used: float | None) -> Iterator[str]:
    is_smooth = site.springs.maximum == "auto" and (front.rules["maximum"][front.in_soil] == "rankine").all()
    if is_smooth and (passive_used or 0.0) >= _SPENT and not is_propped(site, state):
        yield _SMOOTH_IN_CLAY


def masked_arching(site: Site, before: SiteState, state: SiteState, at_rest: tuple[float, float]) -> Iterator[str]:
    """`at_rest` is the pressure at rest behind the wall at formation level, before the stage and after it."""
    struts = [each for each in site.supports if each.name in state.installed and each.type != "anchor"]
    if not (struts and site.method == "springs" and site.springs.factors.arching and is_dug(before, state)):
        return
    is_loaded = state.back._replace(water=before.back.water, heads=before.back.heads) != before.back
    if state.stage.kh > 0 or (is_loaded and at_rest[1] > (1 + _MASKING) * at_rest[0]):
        yield _MASKED_ARCHING.format(state.name)

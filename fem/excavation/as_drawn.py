"""A stage's results in the terms of the drawing: elevations, and the force in each prop."""

from dataclasses import replace

from fem.model.site import Site
from fem.model.site_parts.state import SiteState
from fem.records.elevations import elevation_at, with_elevations
from fem.records.profiles import WallProfile
from fem.records.staged import in_each_prop
from fem.results.staged import StageResult


def as_drawn(site: Site, state: SiteState, stage: StageResult) -> StageResult:
    sealed = site.slab.name if site.slab and state.is_sealed else None
    stage = replace(stage, supports_each=in_each_prop(site, stage.supports), sealed_slab=sealed)
    if (datum := site.ground.elevation) is None:
        return stage

    def levelled(wall: WallProfile | None) -> WallProfile | None:
        return wall and replace(wall, elevation=elevation_at(wall.depth, datum))

    return replace(
        stage,
        dig_elevation=elevation_at(state.dig, datum),
        wall=levelled(stage.wall),
        opposite_wall=levelled(stage.opposite_wall),
        springs=stage.springs and with_elevations(stage.springs, datum),
        fields=stage.fields and replace(stage.fields, elevation=datum),
    )

"""A wall of any `fe` run, as a site's own finite-element run would give it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeGuard

import numpy as np

from fem.arrays import Floats
from fem.calibration import matching
from fem.errors import InputError, in_file, unknown
from fem.excavation.wall import peak_forces
from fem.model.fe import FEModel, stage_name
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.records.profiles import MeshWall, WallProfile
from fem.records.staged import resets
from fem.records.walls import wall_history, wall_names
from fem.results.staged import StagedResult, StageResult, Watcher
from fem.running.run import run


def is_on_own_mesh(source: object) -> TypeGuard[StagedResult | FEModel]:
    return isinstance(source.model if isinstance(source, StagedResult) else source, FEModel)


def as_site_run(site: Site, source: StagedResult | FEModel, wall: str | None, watcher: Watcher) -> StagedResult:
    """The stages that match the site's, by depth, toward the pit and from the site's datum. A model is run first."""
    model = source if isinstance(source, FEModel) else source.model
    assert isinstance(model, FEModel)
    indexes = matching.matched_stages(site, model)
    if isinstance(source, FEModel):
        wall = _wall_of_model(site, source, wall)
        source = run(source, watcher=watcher)
    if indexes[-1] >= sum(stage.status == "ok" for stage in source.stages):
        if source.status == "interrupted":
            raise InputError("the finite-element run was interrupted; finish it with --resume")
        return replace(source, model=site, stages=(), failure=None, method_notes=())
    if any(stage.beams for stage in source.stages) and all(
        beam.pressure_left is None for stage in source.stages for beam in stage.beams.values()
    ):
        raise InputError("the finite-element run is of a version that kept no walls; run its model again")
    name = _chosen(wall, wall_names(source.stages))
    walls = {source.stages.index(stage): own for stage, own in wall_history(source.stages, name).items()}
    toe = min(own.level[-1] for own in walls.values())
    matching.check_height(site, name, max(own.level[0] for own in walls.values()), toe)
    pairing = matching.Pairing(site, model, name, datum=toe + site.wall.length)
    start = _start(model, indexes[0], min(walls))
    stages = []
    for number, (index, state) in enumerate(zip(indexes, site_states(site), strict=True)):
        stage = source.stages[index]
        own = pairing.checked_wall(state, f"stages.{number}", index, walls.get(index))
        profile = {key: getattr(own, key) for key in WallProfile.__dataclass_fields__}
        profile["depth"] = (pairing.datum - own.level).round(9)
        profile["deflection"] = _movement(source.stages, walls, resets(model), start, index)
        forces = pairing.support_forces(state, f"stages.{number}", stage, own)
        stages.append(StageResult(name=state.name, dig=state.dig, wall=WallProfile(**profile), supports=forces))
    pairs = ", ".join(f"'{own.name}' to '{source.stages[i].name}'" for own, i in zip(stages, indexes, strict=True))
    since = f"the end of '{source.stages[start].name}'" if start >= 0 else "the K0 state"
    note = (
        f"The springs were fitted to the wall '{name}' of an fe run, with depth 0 at y = {pairing.datum:.10g} m and"
        f" movements from {since}. The site's stages were matched to the run's: {pairs}."
    )
    return replace(
        source,
        model=site,
        status="ok",
        message="",
        stages=tuple(stages),
        failure=None,
        design_forces=peak_forces(stages),
        warnings=(*source.warnings, *pairing.warnings),
        method_notes=(note,),
    )


def _wall_of_model(site: Site, model: FEModel, wall: str | None) -> str:
    """Found before the model is solved, so that a wrong name or length costs no run."""
    from fem.staging.assembly import Assembly
    from fem.staging.diagrams.finding import find_walls
    from fem.staging.diagrams.network import Network

    with in_file(model.source):
        assembly = Assembly(model)
        lines = find_walls(assembly, Network(assembly)) if model.beams else {}
    name = _chosen(wall, list(lines))
    y = assembly.topology.mesh.nodes[lines[name].edges, 1]
    matching.check_height(site, name, y.max(), y.min())
    return name


def _chosen(wall: str | None, names: Sequence[str]) -> str:
    if not names:
        raise InputError("the finite-element model has no wall to fit; give it an upright beam")
    if wall is None and len(names) > 1:
        raise InputError(f"the finite-element model has the walls {', '.join(map(repr, names))}; name one with --wall")
    if wall is not None and wall not in names:
        raise unknown("wall", wall, names)
    return wall or names[0]


def _start(model: FEModel, first: int, installed: int) -> int:
    """The stage from whose end movements count, or -1: a site's wall stands, unmoved, in ground at rest."""
    if first == 0 and model.stages[0].initial != "k0":
        problem = f"the first stage is matched to '{stage_name(model.stages[0], 0)}', which also applies gravity"
        raise InputError(f"{problem}; start the finite-element model with a stage of gravity alone", "stages.0")
    return max(min(first - 1, 0), installed - 1, *(reset - 1 for reset in resets(model) if reset <= first))


def _movement(
    stages: Sequence[StageResult], walls: dict[int, MeshWall], reset: dict[int, str], start: int, index: int
) -> Floats:
    """The wall's deflection from the end of one stage to that of another, through any resets between."""
    wall = walls[index]

    def deflection(at: int) -> Floats:
        if at in walls and (walls[at].level[0], walls[at].level[-1]) == (wall.level[0], wall.level[-1]):
            return np.interp(-wall.level, -walls[at].level, walls[at].deflection)
        return _before_it_is_whole(stages[at], wall)

    lost = [deflection(each - 1) for each in reset if start < each <= index]
    return np.asarray(wall.deflection + sum(lost) - (deflection(start) if start >= 0 else 0))


def _before_it_is_whole(stage: StageResult, wall: MeshWall) -> Floats:
    """The movement of the soil and of the beams that were then on the wall's nodes. The others had none."""
    from scipy.spatial import KDTree

    points = [np.column_stack([beam.x, beam.y]) for beam in stage.beams.values()]
    ux = [beam.ux for beam in stage.beams.values()]
    if stage.fields:
        points, ux = [*points, stage.fields.points], [*ux, stage.fields.point_data["displacement"][:, 0]]
    distance, nearest = KDTree(np.concatenate(points)).query(np.column_stack([wall.x, wall.level]))
    return np.where(distance < matching.SAME, wall.front * np.concatenate(ux)[nearest], 0.0)

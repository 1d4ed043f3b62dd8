"""Walls over the stages, and their envelopes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.records.profiles import MeshWall
from fem.records.stage import StageRecord

FORCES = ("moment", "shear", "axial")


def wall_names(stages: Sequence[StageRecord]) -> list[str]:
    return list(dict.fromkeys(name for stage in stages for name in stage.mesh_walls))


def upright_beams(stages: Sequence[StageRecord]) -> set[str]:
    """The beams that are wholly within a wall."""
    return {
        name
        for stage in stages
        for wall in stage.mesh_walls.values()
        for name in wall.beams
        if np.isin(stage.beams[name].y, wall.level).all() and np.diff(stage.beams[name].y)[::2].all()
    }


def wall_history(stages: Sequence[StageRecord], name: str) -> dict[StageRecord, MeshWall]:
    """A wall in each stage that has it, facing as in the last: a resumed run may have found another front."""
    walls = {stage: stage.mesh_walls[name] for stage in stages if name in stage.mesh_walls}
    front = [*walls.values()][-1].front
    return {stage: facing(wall, front) for stage, wall in walls.items()}


def facing(wall: MeshWall, front: int) -> MeshWall:
    """The same wall, with its signs for a pit on this side."""
    if wall.front == front:
        return wall
    changed = {name: -getattr(wall, name) for name in ("deflection", "moment", "shear", "front")}
    for kind in ("pressure", "water", "ground"):
        changed[f"{kind}_back"], changed[f"{kind}_front"] = (
            getattr(wall, f"{kind}_front"),
            getattr(wall, f"{kind}_back"),
        )
    return replace(wall, **changed)


def wall_envelope(stages: Sequence[StageRecord], name: str, last_reset: int) -> dict[str, Floats]:
    """`level`, and `least_` and `greatest_` of each quantity. Deflections are those from the stage `last_reset` on."""
    walls = wall_history(stages, name)
    level = np.unique(np.concatenate([wall.level for wall in walls.values()]))[::-1]
    since = [wall for stage, wall in walls.items() if stage in stages[last_reset:]] or list(walls.values())
    columns = {"level": level.repeat(2)}
    for quantity in ("deflection", *FORCES):
        chosen = since if quantity == "deflection" else walls.values()
        least, greatest = extremes(-level, [(-wall.level, getattr(wall, quantity)) for wall in chosen])
        columns |= {f"least_{quantity}": least, f"greatest_{quantity}": greatest}
    return without_repeats(columns)


def extremes(at: Floats, profiles: Sequence[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """The least and greatest of some (depths, values), just above and just below each depth. NaN where none reaches."""
    found = []
    for depth, values in profiles:
        # Where a depth repeats, interp takes the later value: so read the wall once upward and once downward.
        above = np.where((at > depth[0]) & (at <= depth[-1]), np.interp(-at, -depth[::-1], values[::-1]), np.nan)
        below = np.where((at >= depth[0]) & (at < depth[-1]), np.interp(at, depth, values), np.nan)
        found.append(np.column_stack([above, below]).ravel())
    return np.fmin.reduce(found), np.fmax.reduce(found)


def without_repeats(columns: dict[str, Floats]) -> dict[str, Floats]:
    """An envelope's rows, less those beyond the wall and those that repeat the one before."""
    table = np.array(list(columns.values()))
    table = table[:, ~np.isnan(table[-1])]
    is_new = np.append(True, np.diff(np.nan_to_num(table)).any(axis=0))
    return dict(zip(columns, table[:, is_new], strict=True))

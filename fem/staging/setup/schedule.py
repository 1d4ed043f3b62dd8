"""What is present in each stage, with all that carries over from earlier stages filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fem.arrays import Ints, Mask
from fem.errors import InputError, unknown
from fem.mesh.locating import place
from fem.model.fe import Displacement, FEModel, Load, Stage, Water, stage_name
from fem.model.structures import Beam
from fem.staging.setup.topology import Topology

_Entry = TypeVar("_Entry", Load, Displacement)


@dataclass(frozen=True, eq=False)
class StageState:
    """What is present in one stage, and what acts on it."""

    key: str
    name: str
    stage: Stage
    cells: Mask
    materials: Ints
    """For each cell, the index of its material among the model's."""
    structures: frozenset[str]
    jacking: frozenset[str]
    """Supports that get their preload in this stage."""
    loads: Mapping[str, Load]
    """By their keys in the model, as are the displacements."""
    displacements: Mapping[str, Displacement]
    water: Water
    water_key: str
    beams: Mapping[str, Beam]
    """With the stiffness that each has by now."""

    def introduces(self, key: str) -> bool:
        """Whether a load or displacement comes from this very stage."""
        return key.startswith(f"{self.key}.")


def schedule(model: FEModel, topology: Topology) -> list[StageState]:
    """Every stage's state. All names are checked here, before anything is solved."""
    cells, structures = _present_at_first(model, topology)
    materials = _assigned(model, topology, model.regions, np.full(len(cells), -1), "regions")
    if (materials < 0).any():
        raise _no_material(topology, materials < 0)
    loads: dict[str, Load] = {}
    displacements: dict[str, Displacement] = {}
    water, water_key = model.water, "water"
    beams = model.beams
    states: list[StageState] = []
    for index, stage in enumerate(model.stages):
        key = f"stages.{index}"
        gone, removed = _named(model, topology, stage.deactivate, f"{key}.deactivate")
        new, added = _named(model, topology, stage.activate, f"{key}.activate")
        cells, structures = (cells & ~gone) | new, (structures - removed) | added
        standing = frozenset(name for name in structures if _can_stand(name, structures, topology))
        if not cells.any() and not standing & {*model.beams, *model.supports}:
            raise InputError("leaves nothing to analyse; keep or activate some of the mesh", key)
        materials = _assigned(model, topology, stage.regions, materials, f"{key}.regions")
        loads = _restated(loads, stage.loads, f"{key}.loads")
        displacements = _restated(displacements, stage.displace, f"{key}.displace")
        if stage.water is not None:
            water, water_key = stage.water, f"{key}.water"
        beams = beams | {
            name: beams[name].model_copy(update=new.model_dump(exclude_none=True)) for name, new in stage.beams.items()
        }
        before = states[-1].structures if states else frozenset()
        jacking = frozenset(
            name for name in standing - before if name in model.supports and model.supports[name].preload
        )
        name = stage_name(stage, index)
        states.append(
            StageState(
                key, name, stage, cells, materials, standing, jacking, loads, displacements, water, water_key, beams
            )
        )
        _check_groups(states[-1], topology)
        if stage.relaxation < 1:
            _check_relaxation(states)
    return states


def _can_stand(name: str, structures: set[str], topology: Topology) -> bool:
    """An interface along a structure is present only while that structure is."""
    carriers = topology.interfaces[name].carriers if name in topology.interfaces else ()
    return not carriers or name in carriers or not structures.isdisjoint(carriers)


def _present_at_first(model: FEModel, topology: Topology) -> tuple[Mask, set[str]]:
    """Everything, except what is activated before it has been deactivated."""
    cells, structures = np.ones(topology.mesh.cell_count, dtype=bool), _structure_names(model)
    for index, stage in reversed(list(enumerate(model.stages))):
        new, added = _named(model, topology, stage.activate, f"stages.{index}.activate")
        gone, removed = _named(model, topology, stage.deactivate, f"stages.{index}.deactivate")
        cells, structures = (cells & ~new) | gone, (structures - added) | removed
    return cells, structures


def _structure_names(model: FEModel) -> set[str]:
    return {*model.beams, *model.geogrids, *model.joints, *model.supports}


def _named(model: FEModel, topology: Topology, names: Sequence[str], key: str) -> tuple[Mask, set[str]]:
    cells, structures = np.zeros(topology.mesh.cell_count, dtype=bool), _structure_names(model)
    for name in names:
        if topology.mesh.find(name, [2]):
            cells[topology.mesh.group(name, [2], key).members] = True
        elif name not in structures:
            surfaces = [group.name for group in topology.mesh.groups if group.dim == 2]
            raise unknown("surface or structure", name, [*surfaces, *sorted(structures)], key)
    return cells, structures.intersection(names)


def _assigned(model: FEModel, topology: Topology, regions: Mapping[str, str], before: Ints, key: str) -> Ints:
    numbers = {name: number for number, name in enumerate(model.materials)}
    given = np.full(len(before), -1)
    for region, material in regions.items():
        if region != "*":
            members = topology.mesh.group(region, [2], f"{key}.{region}").members
            if rivals := set(given[members].tolist()) - {-1, numbers[material]}:
                problem = f"shares cells with a region of '{list(numbers)[min(rivals)]}'"
                raise InputError(f'{problem}; name only one of the two, and use "*" for the rest', f"{key}.{region}")
            given[members] = numbers[material]
    return np.where(given >= 0, given, numbers[regions["*"]] if "*" in regions else before)


def _no_material(topology: Topology, bare: Mask) -> InputError:
    groups = [f"'{group.name}'" for group in topology.mesh.groups if group.dim == 2 and bare[group.members].all()]
    where = f"in {', '.join(groups[:8])}" if groups else f"near {place(topology.mesh.centres()[bare][0])}"
    return InputError(f'{bare.sum()} cells have no material, {where}; add them, or add "*" = a material', "regions")


def _restated(standing: dict[str, _Entry], stated: Sequence[_Entry], key: str) -> dict[str, _Entry]:
    groups = {entry.on for entry in stated}
    kept = {old_key: entry for old_key, entry in standing.items() if entry.on not in groups}
    return kept | {f"{key}.{index}": entry for index, entry in enumerate(stated)}


def _check_relaxation(states: Sequence[StageState]) -> None:
    state = states[-1]
    key = f"{state.key}.relaxation"
    if len(states) == 1 or not (states[-2].cells & ~state.cells).any():
        raise InputError("needs ground that an earlier stage has stressed, and that this one deactivates", key)
    if state.jacking:
        raise InputError(f"cannot go with the preload of '{min(state.jacking)}'; use two stages", key)


def _check_groups(state: StageState, topology: Topology) -> None:
    for key, load in state.loads.items():
        if topology.mesh.group(load.on, [1, 0], f"{key}.on").dim == 0 and load.pressure is not None:
            raise InputError(f"'{load.on}' is a point; use fx and fy, or name a curve", f"{key}.pressure")
    for key, displacement in state.displacements.items():
        topology.boundary(displacement.on, f"{key}.on")
    for index, level in enumerate(state.water.levels):
        topology.mesh.group(level.on, [1, 2], f"{state.water_key}.levels.{index}.on")

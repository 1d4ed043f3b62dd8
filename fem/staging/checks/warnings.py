"""The method notes and warnings of a finite-element run."""

from collections.abc import Iterator

import numpy as np

from fem.elements.block import PER_NODE
from fem.mesh.locating import place
from fem.mesh.sides import EdgeRule
from fem.model.soil import DEFAULT_PERMEABILITY, is_concrete
from fem.model.warnings import unstated_K0
from fem.results.staged import StageResult
from fem.solver.collapse import elastic_movement
from fem.staging.assembly import Assembly
from fem.staging.water.phreatic import drives_flow, line_warnings

_CELLS = {
    "triangle6": "6-node triangles",
    "quad": "4-node B-bar quadrilaterals",
    "quad8": "8-node quadrilaterals with reduced integration",
    "quad9": "9-node B-bar quadrilaterals",
}
K0_SHIFTED = 'The K0 stresses were out of balance and have shifted; unless all is level, use initial = "gravity"'
_K0_SHIFT = 0.03
"""K0 stresses are out of balance if their residual moves the ground by this fraction of what its weight would."""
_SMALL_DISPLACEMENT = 0.05
"""Fraction of the mesh's size up to which small-displacement theory is trusted."""
_ACROSS = 0.5
"""A fixity constrains a beam sideways if at least this fraction of its direction is across the beam."""
_PULL_SHARE, _LEAST_PULL = 0.2, 2.0
"""Tension on a beam counts from this fraction of all its normal force, and from so many kPa over its length."""


def method_notes(assembly: Assembly) -> tuple[str, ...]:
    model = assembly.model
    cells = " and ".join(f"{len(rows)} {_CELLS[name]}" for name, rows in assembly.topology.mesh.cells.items())
    soils = ", ".join(dict.fromkeys(material.model for material in model.materials.values()))
    notes = [
        f"Plane-strain finite elements with small displacements: {cells} (Hughes, The finite element method).",
        f"Soil: {soils}, with an implicit return and its consistent tangent"
        " (de Souza Neto, Perić and Owen, Computational methods for plasticity).",
        f"Newton's method, to an out-of-balance force of {model.solver.tolerance:g} of each stage's load.",
    ]
    if model.joints:
        notes.append("Interface elements are integrated at their nodes, slide by Coulomb's law and open under tension.")
    if any(state.water.levels for state in assembly.states):
        notes.append("Steady seepage by Darcy's law on the same mesh; soil is loaded by buoyancy and seepage force.")
    if any(state.water.phreatic for state in assembly.states):
        notes.append(
            "Pore pressure is hydrostatic on each vertical below the drawn phreatic line. No flow is computed, so"
            " piping and uplift by seepage are not checked in those stages."
        )
    if any(material.ru for material in model.materials.values()):
        notes.append(
            "Where a material has ru, its pore pressure is at least ru times the weight of the ground and free water"
            " above (Bishop and Morgenstern, Stability coefficients for earth slopes)."
        )
    if any(stage.safety for stage in model.stages):
        notes.append(
            "Factor of safety by reducing c and tan phi"
            " (Griffiths and Lane, Slope stability analysis by finite elements)."
        )
    return tuple(notes)


def input_warnings(assembly: Assembly) -> Iterator[str]:
    """Before anything is solved."""
    materials = assembly.model.materials
    unknown = [name for name, material in materials.items() if material.permeability is None]
    if unknown and any(state.water.levels for state in assembly.states):
        yield f"No permeability is given for {', '.join(unknown)}; seepage takes {DEFAULT_PERMEABILITY:g} m/s there"
    topology, first = assembly.topology, assembly.states[0]
    if first.stage.initial == "k0":
        names = assembly.soil.names
        yield from unstated_K0((names[n], materials[names[n]]) for n in np.unique(first.materials[first.cells]))
    for name, edges in topology.beams.items():
        sides = topology.beside(edges)
        for state in assembly.states:
            bonded = (topology.is_present(sides, state.cells) & ~topology.is_cut[sides]).all(axis=0)
            if state.water.levels and name in state.structures and bonded.any():
                yield f"Water seeps through '{name}' where it has no interface; add one under [joints] to seal it"
    if any(stage.safety for stage in assembly.model.stages):
        for name in (name for name, material in materials.items() if material.residual):
            yield f"Strength reduction does not break '{name}': where it is still whole, its peak strength counts"
    yield from _water_warnings(assembly)


def _water_warnings(assembly: Assembly) -> Iterator[str]:
    is_dry = all(state.water.is_dry for state in assembly.states)
    for name, material in assembly.model.materials.items():
        if not is_dry and material.saturated_weight < assembly.model.gamma_water:
            yield f"'{name}' is lighter than water, and floats where it is wet; gamma_sat is a total unit weight"
        if material.ru and is_dry and material.saturated_weight != material.gamma:
            yield f"'{name}' weighs gamma, not gamma_sat: ru sets no water table. Give its bulk unit weight as gamma"
        if material.ru and material.drainage == "undrained":
            yield (
                f"'{name}' has ru and is undrained, so its excess pore pressure is added to that of ru. If ru stands"
                " for the pressure that construction builds up, make the material drained"
            )
    for state in assembly.states:
        if state.water.phreatic:
            yield from line_warnings(state, assembly.topology)
    if flowing := [state.name for state in assembly.states if drives_flow(state, assembly.topology)]:
        yield (
            f"Piping and uplift by seepage are not checked under the drawn phreatic line (first in '{flowing[0]}'): no"
            " water flows from its high side to its low, or weakens the ground there. For that, give water.levels"
        )


def at_rest_warnings(assembly: Assembly) -> Iterator[str]:
    """With K0 stresses set, before they are brought to equilibrium."""
    system, soil = assembly.system, assembly.soil
    before = system.snapshot()
    residual = np.append(assembly.external - system.internal_forces(), 0)
    for beam in assembly.structures.beams.values():  # a wall's own weight is no fault of K0
        residual[system.equations.number[beam.dofs]] = 0
    system.commit()
    yielded = soil.means(soil.plastic_strains()) > 0
    system.restore(before)
    for number in np.unique(soil.material_of[yielded]):
        material = soil.materials[number]
        yield (
            f"K0 = {material.at_rest:.3g} puts '{soil.names[number]}' outside its yield surface. The stresses were"
            " brought back to it and balanced, so they are not those of K0; change K0 or the strength"
        )
    if yielded.any():
        return
    if elastic_movement(system, residual) > _K0_SHIFT * elastic_movement(system, assembly.external):
        yield K0_SHIFTED


def stage_warnings(stage: StageResult, assembly: Assembly) -> Iterator[str]:
    """The words are the same in every stage, so that a result lists them once."""
    limit = _SMALL_DISPLACEMENT * assembly.topology.size
    if stage.status == "ok" and stage.max_displacement > limit:
        yield f"The model moves more than {limit:.3g} m, too far to trust small-displacement theory"


def restraint_warnings(assembly: Assembly) -> Iterator[str]:
    """Restraints that do more than they were probably meant to, in the stage that has just been solved."""
    yield from _pinned_toes(assembly)
    yield from _pulled_beams(assembly)
    model, present = assembly.model, assembly.state.structures
    if assembly.state.stage.kh and present & {*model.beams, *model.supports} and _are_sides_constrained(assembly):
        yield (
            "kh acts on ground whose sides are held, so its structures' forces and movements depend on the size of the"
            " mesh. Model the whole section, and set tied_sides = true or check that a wider mesh changes nothing"
        )


def _pinned_toes(assembly: Assembly) -> Iterator[str]:
    """A wall that merely reaches a fixed boundary is pinned by it. One that a fixity names is pinned on purpose."""
    topology = assembly.topology
    boundaries = {
        name: (topology.boundary(name, "fixities"), directions)
        for name, directions in ({"base": "xy"} if assembly.model.fixities is None else assembly.model.fixities).items()
    }
    for name in sorted(assembly.beams):
        beam, edges = assembly.structures.beams[name], topology.beams[name]
        for end, normal in ((beam.segments[0, 0], beam.leftward[0]), (beam.segments[-1, 1], beam.leftward[-1])):
            is_meant = {
                boundary: group.dim == 0 or np.isin(edges, group.members).all()
                for boundary, (group, directions) in boundaries.items()
                if end in group.members and "x" in directions and abs(normal[0]) >= _ACROSS
            }
            if is_meant and not any(is_meant.values()):
                yield (
                    f"'{name}' ends on '{next(iter(is_meant))}', which pins it at {place(topology.mesh.nodes[end])}. If"
                    " it is socketed there, say so with a fixity on that point; if not, extend the ground beneath it"
                )


def _pulled_beams(assembly: Assembly) -> Iterator[str]:
    """Without an interface, soil holds a slab down or a wall back by a tension that no real contact carries."""
    topology, soil = assembly.topology, assembly.soil
    is_soil = soil.per_material(lambda material: material.model != "elastic" and not is_concrete(material)) > 0
    for name in sorted(assembly.beams):
        sides = topology.beside(topology.beams[name]).ravel()
        sides = sides[topology.is_present(sides, soil.cells & is_soil) & ~topology.is_cut[sides]]
        rule = EdgeRule(topology.mesh.nodes, topology.side_nodes[sides])
        traction = soil.traction(topology.sides.cell[sides], rule.points, rule.leftward)
        forces = ((traction * rule.leftward).sum(axis=-1) / rule.lengths).sum(axis=1)
        if forces.clip(0).sum() > max(_PULL_SHARE * np.abs(forces).sum(), _LEAST_PULL * rule.lengths.sum()):
            yield (
                f"The soil pulls on '{name}', which is bonded to it. A real contact would open, and the beam's forces"
                " may be far greater: give it an interface under [joints]"
            )


def _are_sides_constrained(assembly: Assembly) -> bool:
    x = assembly.topology.mesh.nodes[:, 0]
    is_constrained = assembly.restraints.constrained[: PER_NODE * len(x) : PER_NODE]
    return all(is_constrained[x == edge].all() for edge in (x.min(), x.max()))

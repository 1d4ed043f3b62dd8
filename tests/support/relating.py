"""What the seeded relations of sites and of own meshes share: running a model, and comparing two runs."""

import numpy as np
from support.relation import Relation

import fem

EXACT, SAME_MESH, NEW_MESH = 1e-6, 0.01, 0.04
"""Of a figure's peak. A solution with psi < phi depends a little on its steps, and more on its mesh."""
_BRINK = 0.97
"""A collapse this near the end of its stage is no different from a run that just stands."""


def figures(result):
    """What an engineer would design on, each so that more is worse."""
    stages = result.stages
    found = {"moment": max((stage.max_moment for stage in stages), default=0)}
    found["deflection"] = max((stage.max_deflection for stage in stages), default=0)
    found["support force"] = max((abs(force) for stage in stages for force in stage.supports.values()), default=0)
    for name, factors in {
        "1 / safety": [stage.factor_of_safety for stage in stages],
        "1 / uplift": [stage.seepage and stage.seepage.uplift for stage in stages],
    }.items():
        found[name] = max((1 / factor for factor in factors if factor), default=0)
    return {name: value for name, value in found.items() if value > 1e-9}


def is_warned(result):
    return result.status != "ok" or bool(result.failed_checks) or any("all but" in text for text in result.warnings)


def same(name, base, model, tolerance, only=None):
    """A breach is unsafe unless the run with the kinder answer warns."""
    try:
        other = fem.run(model)
    except fem.InputError as error:
        return Relation(name, False, False, f"refused: {error}")
    if base.status != other.status:
        stands, falls = sorted([base, other], key=lambda result: result.status != "ok")
        holds = falls.status == "collapse" and falls.failure.load_fraction > _BRINK
        detail = f"{stands.status}, but {falls.message}"
        return Relation(name, holds, not holds and not is_warned(stands), detail)
    ours, theirs = figures(base), figures(other)
    keys = [key for key in only or {*ours, *theirs} if key in ours or key in theirs]
    change = {key: 1 - np.divide(*sorted([ours.get(key, 0), theirs.get(key, 0)])) for key in keys}
    key = max(change, key=change.get, default=None)
    if key is None or change[key] <= tolerance:
        return Relation(name, True, False, "")
    kinder = base if ours.get(key, 0) < theirs.get(key, 0) else other
    return Relation(name, False, not is_warned(kinder), f"{key} {ours.get(key, 0):.5g} and {theirs.get(key, 0):.5g}")


def no_less(name, base, model, measure, tolerance):
    """`measure` of a result must not fall, and what collapsed must not stand."""
    try:
        other = fem.run(model)
    except fem.InputError:
        return Relation(name, True, False, "refused")
    if other.status != "ok" or base.status != "ok":
        holds = other.status == "collapse" or (other.status == "ok" and base.failure.load_fraction > _BRINK)
        return Relation(name, holds, not holds and not is_warned(other), f"{base.status}, then {other.status}")
    before, after = measure(base), measure(other)
    holds = after >= before - tolerance * abs(before)
    return Relation(name, holds, not holds and not is_warned(other), f"{before:.5g}, then {after:.5g}")


def with_defaults_restated(model):
    """Every key that has a default, given that value. An interface takes either `strength`, or `c` and `phi`."""
    keys = model.model_dump(exclude_none=True)
    for joint, given in zip(keys.get("joints", {}).values(), getattr(model, "joints", {}).values(), strict=True):
        for key in {"strength", "opens"} - given.model_fields_set:  # these default to the soil's, not to a value
            del joint[key]
    return type(model).from_keys(keys)


def moved(model, shift=(0, 0), mirror=False):
    """An `fe` model in a mirror, and at another datum."""
    sign, keys = -1 if mirror else 1, model.to_keys()

    def point(given):
        return given if isinstance(given, str) else (sign * given[0] + shift[0], given[1] + shift[1])

    def raise_levels(node):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            if key == "level":
                node[key] += shift[1]
            elif isinstance(value, dict | list):
                raise_levels(value)

    raise_levels(keys)
    keys["mesh"] = fem.Mesh(model.mesh.nodes * [sign, 1] + shift, model.mesh.cells, model.mesh.groups)
    for support in keys.get("supports", {}).values():
        support |= {key: point(support[key]) for key in ("at", "to", "moves_with") if key in support}
        if "direction" in support:
            support["direction"] = (sign * support["direction"][0], support["direction"][1])
    for beam in keys.get("beams", {}).values():
        beam["pinned"] = [point(each) for each in beam.get("pinned", [])]
    for stage in keys["stages"]:
        for table in (stage, *stage.get("loads", [])):
            table |= {key: sign * table[key] for key in ("kh", "fx", "moment") if key in table}
    return fem.FEModel.from_keys(keys)

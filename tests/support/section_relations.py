"""What must not matter to a shaped section, by each method."""

import random
from functools import partial

import numpy as np
from support.random_sections import section
from support.relating import EXACT, NEW_MESH, SAME_MESH, moved, same, with_defaults_restated
from support.relation import Relation

import fem

_DEPTHS = ("top", "bottom", "depth", "length", "water_table", "head", "dig")


def _each_depth(node, change):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if key in _DEPTHS and isinstance(value, float):
            node[key] = change(value)
        elif isinstance(value, dict | list):
            _each_depth(value, change)


def in_elevations(site, datum):
    keys = site.to_keys()
    _each_depth(keys, lambda depth: {"elevation": datum - depth})
    keys["ground"]["elevation"] = datum
    return fem.Site.from_keys(keys)


def _outlines(keys):
    tables = [keys["ground"], *keys["stages"]]
    return [(table, key) for table in tables for key in ("surface", "berm") if table.get(key)]


def _with_more_points(site):
    keys = site.to_keys()
    for table, key in _outlines(keys):
        points = np.array(table[key])
        table[key] = np.insert(points, range(1, len(points)), (points[1:] + points[:-1]) / 2, axis=0).tolist()
    return fem.Site.from_keys(keys)


def _nudged(site, draw):
    """Every bend 1 mm nearer and lower, and the level ground given a slope of 1 mm."""
    keys = site.to_keys()
    keys["ground"]["surface"] = keys["ground"].get("surface") or [(0, 0), (draw.uniform(1, 9), -0.001)]
    for table, key in _outlines(keys):
        table[key] = [(max(x - 1e-3, 0), height - 1e-3 * (height > 0)) for x, height in table[key]]
    return fem.Site.from_keys(keys)


def _with_split_wall(site, draw):
    depth, sections = round(draw.uniform(0.1, 0.19) * site.wall.length, 2), site.to_keys()["wall"].get("sections", [])
    return site.changed({"wall.sections": [{"top": depth, "EI": site.wall.EI}, *sections]})


def _as_drawn(site):
    supports = site.to_keys()["supports"]
    for support in (each for each in supports if "stiffness" in each):
        support |= {"spacing": 2.5, "length": 4, "EA": 10 * support.pop("stiffness")}
        support["preload_each"] = 2.5 * support.pop("preload", 0)
    return site.changed({"supports": supports})


def _balance(site, result):
    """The pressures, the loads and the supports' forces on the wall, in the last static stage."""
    index = max(index for index, stage in enumerate(site.stages) if not stage.kh)
    stage, angles = result.stages[index], {support.name: support.angle for support in site.supports}
    loads = next((each.loads for each in site.stages[index::-1] if each.loads is not None), [])
    pushed = sum(load.force if load.depth is not None else load.pressure * (load.bottom - load.top) for load in loads)
    held = sum(force * np.cos(np.radians(angles.get(name, 0))) for name, force in stage.supports.items())
    back, front = (
        np.trapezoid(each, stage.wall.depth) for each in (stage.wall.pressure_back, stage.wall.pressure_front)
    )
    holds = abs(back + pushed - front - held) <= 3e-3 * back
    return Relation("the wall is in balance", holds, not holds, f"{back + pushed:.5g} against {front + held:.5g} kN/m")


def section_relations(method, seed):
    draw, site = random.Random(f"changes {seed}"), section(seed, method)
    try:
        base = fem.run(site)
    except fem.InputError as error:  # springs refuse a kh that slides the ground
        yield Relation("it runs", "slide" in str(error), False, str(error))
        return
    yield Relation("it runs", base.status != "not-converged", False, base.message)
    new_mesh = NEW_MESH if method == "fe" else SAME_MESH
    if base.status == "ok":
        yield _balance(site, base)
    restated = with_defaults_restated(_as_drawn(_with_more_points(in_elevations(site, draw.uniform(-50, 900)))))
    yield same(
        "in elevations, as drawn, with more points and defaults", base, restated, SAME_MESH if method == "fe" else EXACT
    )
    yield same("bends moved by 1 mm", base, _nudged(site, draw), new_mesh)
    yield same("the wall split in two", base, _with_split_wall(site, draw), new_mesh)
    if method == "fe":
        model = fem.to_fe(site)
        turned = moved(model, (draw.uniform(-1e5, 1e5), draw.uniform(-500, 500)), mirror=True)
        yield same("mirrored, at another datum", fem.run(model), turned, SAME_MESH)


CASES = {"section by FE": partial(section_relations, "fe"), "section on springs": partial(section_relations, "springs")}

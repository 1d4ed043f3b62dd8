"""Plausible sections drawn from a seed: slopes, berms, fill, aquifers, slabs, piles and loads on the wall."""

import random

from support import random_sites

import fem

_FILL = {"name": "fill", "gamma": 18, "gamma_sat": 20, "c": 1, "phi": 33, "E": 25000, "nu": 0.3, "permeability": 1e-4}


def _slope(draw):
    start, height = round(draw.uniform(0, 3), 2), round(draw.choice([-1, 1, 1]) * draw.uniform(0.5, 3), 2)
    return [[0, 0], [start, 0], [round(start + abs(height) * draw.uniform(3.5, 6), 2), height]]


def _shape(draw, keys):
    ground, wall, stages = keys["ground"], keys["wall"], keys["stages"]
    if (chance := draw.random()) < 0.45:
        ground["surface"] = _slope(draw)
        ground["water_table"] = max(ground["water_table"], 0.3 - ground["surface"][-1][1])
    elif chance < 0.7:
        lift = round(draw.uniform(0.4, 1.2), 2)
        wall["top"], keys["fills"] = -lift - draw.choice([0, 0.5]), [_FILL]
        draw.choice(stages[1:]).update(surface=[[0, lift], [6, lift], [6 + 4 * lift, 0]], fill="fill")
    if draw.random() < 0.5:
        height = round(min(draw.uniform(0.5, 1.5), stages[-1]["dig"] - stages[-2]["dig"]), 2)
        toe = min(0.5 + 4 * height, keys["pit"]["width"] / 2)
        stages[-1]["berm"] = [[0, height], [0.5, height], [toe, 0]]
        stages.append({"berm": []})


def _load(draw, keys):
    ground, stages = keys["ground"], keys["stages"]
    if draw.random() < 0.5:
        footing = {"pressure": draw.uniform(15, 40), "setback": draw.uniform(2, 6), "width": draw.uniform(4, 12)}
        lowest = max(0, *(-height for _, height in ground.get("surface", [[0, 0]])))
        ground["strips"] = [footing | {"depth": round(lowest + draw.uniform(0.5, 2), 2)}]
    if draw.random() < 0.4:
        top = keys["wall"].get("top", 0)
        line = {"depth": top, "force": draw.uniform(5, 30), "moment": draw.uniform(0, 20)}
        stages[-1]["loads"] = [line, {"top": top + 0.3, "bottom": 3.3, "pressure": draw.uniform(2, 10)}]
    if draw.random() < 0.3:
        stages[-1]["surcharge_front"] = draw.uniform(5, 20)


def _build(draw, keys):
    wall, stages = keys["wall"], keys["stages"]
    if draw.random() < 0.5:
        wall["sections"] = [{"top": round(draw.uniform(0.2, 0.8) * wall["length"], 2), "EI": 1.6 * wall["EI"]}]
    if draw.random() < 0.15:
        wall["piles"] = {"spacing": 2, "width": 0.6}
    if draw.random() < 0.15 and "free_length" not in keys["supports"][0]:
        keys["supports"][0] |= {"stiffness": None, "rigid": True}
    if draw.random() < 0.4:
        keys["slab"] = {"thickness": round(draw.uniform(0.8, 1.6), 1)}
        stages += [{"install": ["slab"], "water": {"relief": True}}, {"remove": [keys["supports"][-1]["name"]]}]
        stages += [{"water": {"relief": False}}] * (draw.random() < 0.5)
    if draw.random() < 0.3:
        stages.append({"wall": {"factor": draw.choice([0.6, 2])}})


def _aquifer(draw, keys):
    top = max(keys["wall"]["length"] + 7.0, keys["layers"][-1]["top"] + 2)
    clay = {"gamma": 19.5, "c": 20, "phi": 27, "E": 60000, "nu": 0.3, "permeability": 1e-9}
    sand = {"gamma": 20, "phi": 36, "E": 120000, "nu": 0.3, "permeability": 1e-3}
    head = keys["ground"]["water_table"] + draw.uniform(-1, 5)
    keys["layers"] += [clay | {"top": top - 1}, sand | {"name": "aquifer", "top": top, "head": head}]
    if draw.random() < 0.3:
        keys["stages"][-1].setdefault("water", {})["wells"] = {"aquifer": head + 3}


def section(seed, method="fe"):
    draw, keys = random.Random(f"section {seed}"), random_sites.site(2000 + seed).to_keys()
    keys |= {"method": method, "mesh": {"fineness": 0.5 if method == "fe" else 1}}
    keys["ground"]["extent"] = 4 * keys["ground"]["depth"]
    top = keys["layers"][0]
    if not top.get("phi"):  # clay with no strength at the surface carries no slope
        top["c"] = top["c"] | {"value": 25}
    for add in (_shape, _load, _build):
        add(draw, keys)
    if draw.random() < 0.35:
        _aquifer(draw, keys)
    if draw.random() < 0.2:
        keys["stages"].append({"kh": draw.uniform(0.02, 0.05)})
    keys["supports"] = [{key: value for key, value in each.items() if value is not None} for each in keys["supports"]]
    return fem.Site.from_keys(keys)

"""What a run on springs says of itself: its table of springs, and its method notes."""

from collections.abc import Iterator, Mapping

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.points import WallPoints
from fem.excavation.springs.pressures.evaluation import QUANTITIES
from fem.excavation.springs.pressures.rules import StageSprings
from fem.excavation.springs.states import before_the_wall
from fem.excavation.springs.wedges.shaped_ground import is_shaped
from fem.model.site import Site
from fem.model.site_parts.state import every_state
from fem.records.result import Table


def method_notes(site: Site, rules: Mapping[str, str]) -> Iterator[str]:
    """`rules` has the description of each that was applied."""
    states = every_state(site)
    sides = "on both faces" if site.method == "springs" else "in front, and a given pressure behind"
    water = "is hydrostatic on each face"
    if site.springs.water == "flow":
        water = "flows round the toe"
    elif any(state.front.heads for state in states):
        water = "flows only up or down between the layers' heads, on each face"
    yield f"A beam with elasto-plastic soil springs {sides}; water {water}."
    yield from (f"{rule}: {description}." for rule, description in rules.items())
    if any(is_shaped(bank.terrain) for state in states for bank in (state.back, state.front)):
        yield "Beside shaped ground, the limits for level ground are changed as the extreme plane wedge's force is."
    if before_the_wall(site):
        yield "Movements count from after the slopes and loads that stood before the wall."
    if piles := site.wall.piles:
        yield (
            f"Below the lagging, active pressure and water act on {piles.active_share:.0%} of the wall's run, and the"
            f" soil resists on {piles.passive_share:.0%}. Pressures and moduli are given for each metre of wall."
        )
    changed = site.springs.factors.model_dump(exclude_defaults=True)
    changed |= changed.pop("layers", {})
    if changed:
        yield f"Factors on those values: {', '.join(f'{name} {value:g}' for name, value in changed.items())}."


def springs_table(points: WallPoints, springs: StageSprings, pressures: Floats) -> Table:
    """Effective pressures at each point that has soil."""
    faces = (springs.back, springs.front)
    present = np.concatenate([face.in_soil for face in faces])

    def column(back: Floats, front: Floats) -> Floats:
        return np.concatenate([back, front])[present]

    units = {"modulus": "kN/m³", "minimum": "kPa", "maximum": "kPa"}
    table = {
        "side": np.repeat(["back", "front"], len(points.depth))[present],
        "depth (m)": column(points.depth, points.depth),
        "vertical stress (kPa)": column(*(face.sigma_v for face in faces)),
        "at rest (kPa)": column(*springs.values().at_rest),
        "pressure (kPa)": column(*pressures),
    }
    for quantity in QUANTITIES:
        table[f"{quantity} ({units[quantity]})"] = column(*(face.values[quantity] for face in faces))
        table[f"{quantity} rule"] = column(*(face.rules[quantity] for face in faces))
    return table

"""Slopes beside a spring wall that cannot stand by themselves. Springs take them as standing, and must say so."""

from collections.abc import Iterator

import numpy as np

from fem.errors import InputError
from fem.excavation import strata
from fem.excavation.springs.ground.soils import profile_of, unit_weights
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.wedges.shaped_ground import ShapedGround
from fem.model.site import Site

_SLIGHT = 0.1
"""In m: a lower bank is of no account."""
_WILD = 0.1
"""Fraction of the thrust of level ground on the whole wall, above which that of a sliding slope is refused."""
_TAYLOR = 5.52
"""gamma H / c of the deep circle in clay, which a plane overrates in a flat slope."""
_SAMPLES = (np.arange(5) + 0.5) / 5


def refuse_sliding_slope(shaped: ShapedGround, kh: float, key: str | None) -> None:
    if shaped.sliding > max(_WILD * shaped.level_thrust, 1.0):
        raise InputError(
            f"the slope is steeper than its soil can stand{f' under kh = {kh:g}' if kh else ''}, and slides over the"
            " wall, so it has no active pressure; flatten it, or raise the wall and the ground against it",
            key,
        )


def steep_slopes(site: Site, ground: FaceGround, kh: float) -> Iterator[str]:
    """By Culmann's critical height, on the chord between each two corners, with the mean soil under its top."""
    bank = ground.bank
    x, z = np.array(bank.terrain.surface.distances), np.array(bank.terrain.surface.depths)
    crest, foot = np.nonzero(z - z[:, None] > _SLIGHT)
    if not len(crest):
        return
    height, run = z[foot] - z[crest], x[foot] - x[crest]
    depth = z[crest, None] + height[:, None] * _SAMPLES
    soil = strata.soil_at(site, bank.terrain, x[crest, None] + np.where(foot > crest, -1e-7, 1e-7)[:, None], depth)
    profile = profile_of(site, soil.ravel(), depth.ravel())
    is_wet = depth > (np.inf if bank.water is None else bank.water)
    total = unit_weights(site, soil, is_wet)
    gamma = (total - site.ground.gamma_water * is_wet).mean(axis=1)
    c, tan_phi = (each.reshape(soil.shape).mean(axis=1) for each in (profile.c, np.tan(np.radians(profile.phi))))
    # kh tilts the weight toward the pit.
    toward_pit = np.where((foot < crest) == (ground.side == "back"), kh, -kh)
    tilt = np.arctan2(toward_pit * total.mean(axis=1), gamma)
    slope, phi = np.arctan2(height, np.abs(run)), np.arctan(tan_phi)
    excess = np.maximum(slope + tilt - phi - 1e-6, 0)
    fails = gamma * height * (1 - np.cos(excess)) > 4 * c * np.sin(slope) * np.cos(phi) * np.cos(tilt)
    fails |= (phi == 0) & (gamma * height > _TAYLOR * c)
    if (fails := fails & (c + phi > 0)).any():
        worst = int(np.where(fails, excess + 1, 0).argmax())
        what = "slope behind the wall" if ground.side == "back" else "berm"
        yield (
            f"The {what}, {height[worst]:.3g} m high at {np.degrees(slope[worst]):.0f}°, is steeper than its soil can"
            f' stand{" under kh" if kh else ""}. Springs take it as standing: flatten it, or check with method = "fe"'
        )

"""The allowable-stress check of a cracked, singly reinforced stem."""

from dataclasses import dataclass

import numpy as np

from fem_boussinesq._forces import Forces
from fem_boussinesq._model import Stem, Wall
from fem_boussinesq._stresses import Floats


@dataclass(frozen=True, kw_only=True)
class StemCheck:
    """Each stress is the greatest down the stem; the allowable moments are the whole unit's, at its base."""

    concrete_stress: float
    steel_stress: float
    shear_stress: float
    concrete_moment: float
    steel_moment: float
    utilisation: float
    governs: str
    depth: float
    """Where the utilisation is greatest."""
    ok: bool


def check_stem(stem: Stem, wall: Wall, depth: Floats, forces: Forces) -> StemCheck:
    d = np.interp(depth, [0, wall.height], [stem.top_effective_depth or stem.effective_depth, stem.effective_depth])
    steel_share = stem.modular_ratio * stem.steel_area / d
    neutral_axis = np.sqrt(2 * steel_share + steel_share**2) - steel_share
    lever = (1 - neutral_axis / 3) * d
    concrete_modulus = wall.length * neutral_axis * d * lever / 2
    steel_modulus = wall.length * stem.steel_area * lever

    concrete, steel = forces.moment / concrete_modulus, forces.moment / steel_modulus
    shear = forces.shear / (wall.length * d)
    used = {
        "concrete": concrete / stem.allowable_concrete,
        "steel": steel / stem.allowable_steel,
        "shear": shear / stem.allowable_shear,
    }
    governs = max(used, key=lambda name: used[name].max())
    return StemCheck(
        concrete_stress=float(concrete.max()),
        steel_stress=float(steel.max()),
        shear_stress=float(shear.max()),
        concrete_moment=float(stem.allowable_concrete * concrete_modulus[-1]),
        steel_moment=float(stem.allowable_steel * steel_modulus[-1]),
        utilisation=float(used[governs].max()),
        governs=governs,
        depth=float(depth[used[governs].argmax()]),
        ok=bool(used[governs].max() <= 1),
    )

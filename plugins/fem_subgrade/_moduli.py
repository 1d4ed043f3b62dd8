"""Horizontal subgrade moduli, in kN/m³."""

import numpy as np
from numpy.typing import NDArray

import fem

_LOADED_WIDTH = 10.0
_ABOVE_BASE = {True: 0.090, False: 0.180}
"""alpha_k for each metre, by whether it is the first dig (equation 11)."""
_BELOW_BASE = {
    (True, "rough"): (1.08, 20.0),
    (True, "smooth"): (0.83, 7.7),
    (False, "rough"): (1.39, 14.3),
    (False, "smooth"): (1.25, 7.1),
}
"""alpha_U and alpha_L (table 6)."""


def road_bridge(face: fem.WallFace) -> NDArray[np.float64]:
    return face.E / 0.3 * (_LOADED_WIDTH / 0.3) ** -0.75


def nakamura(face: fem.WallFace) -> NDArray[np.float64]:
    """Below the base, 1 / k is constant halfway down to the stratum and then falls linearly."""
    if face.side == "front":
        return road_bridge(face)
    is_smooth = (face.wall_type == "sheet-pile") | ((face.adhesion == 0) & (face.delta == 0) & (face.c + face.phi > 0))
    thickness = face.stratum - face.dig
    flexibility = {
        wall: np.interp(face.depth - face.dig, [thickness / 2, thickness], thickness / np.array(alphas))
        for (first_dig, wall), alphas in _BELOW_BASE.items()
        if first_dig == face.first_dig
    }
    below = face.E / np.where(is_smooth, flexibility["smooth"], flexibility["rough"])
    # Of two points at the base's own depth, the first belongs to the soil above.
    is_upper = np.append(np.diff(face.depth) == 0, False)
    is_above = (face.depth < face.dig) | ((face.depth == face.dig) & is_upper)
    return np.where(is_above, _ABOVE_BASE[face.first_dig] * face.E, below)

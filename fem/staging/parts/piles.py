"""A row of piles as a sheet: the greatest pressure that its contact with the soil can carry."""

import numpy as np

from fem.arrays import Floats
from fem.model.structures import Piles

_LEAST_FRICTION = 1e-6
"""tan phi of frictionless soil, so that one formula serves it too."""


def limit_pressure(sign: int, sigma_v: Floats, c: Floats, tan_phi: Floats, roughness: Floats) -> Floats:
    """The passive (1) or active (-1) pressure on an upright wall under level ground, by a fan of stress.

    After Lancellotta (Analytical solution of passive earth pressure), with cohesion by corresponding states.
    `roughness` is sin delta / sin phi, or in frictionless soil the adhesion over c.
    """
    phi = np.arctan(np.maximum(tan_phi, _LEAST_FRICTION))
    sin, turn = np.sin(phi), np.arcsin(roughness)
    delta = np.arcsin(roughness * sin)
    on_wall = np.cos(delta) * (np.cos(delta) + sign * sin * np.cos(turn))
    K = on_wall / (1 - sign * sin) * np.exp((sign * turn + delta) * np.tan(phi))
    return np.maximum(K * sigma_v + (K - 1) * c / np.tan(phi), 0)


def bearing_limit(piles: Piles, own: tuple[Floats, ...], across: tuple[Floats, ...], K0: Floats) -> Floats:
    """For each metre of wall. `own` and `across` are the last four arguments of `limit_pressure`, on the two faces.

    The soil resists on the passive width. Between the piles, the active pressure of the other face passes straight
    through, and so cancels the part of it that the sheet takes and the piles do not.
    """
    passed_through = (1 - piles.active_share) * limit_pressure(-1, *across)
    return np.maximum(piles.passive_share * limit_pressure(1, *own) + passed_through, K0 * own[0])

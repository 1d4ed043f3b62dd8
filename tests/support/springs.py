"""Small sites on springs, and their tables."""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from support.models import site


def springs(settings=None):
    return site({"method": "springs", "mesh.fineness": 1, "layers.0.c": 0, **(settings or {})})


def face(stage, side):
    own = np.asarray(stage.springs["side"]) == side
    return {heading.partition(" (")[0]: np.asarray(column)[own] for heading, column in stage.springs.items()}


def thrust(stage, side, limit, depth):
    """The force of a limit, from the ground down to a depth."""
    own = face(stage, side)
    return np.interp(depth, own["depth"][1:], cumulative_trapezoid(own[limit], own["depth"]))

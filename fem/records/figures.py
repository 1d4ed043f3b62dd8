"""Numbers as people read them."""

import math
from typing import Any


class Level(float):
    """An elevation or a depth, which is shown to the millimetre however large it is."""


def shown(value: Any) -> str:
    """A float to four figures, without an exponent in the everyday range; nothing for what is missing."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if isinstance(value, Level):
        return f"{round(value, 3) + 0.0:.10g}"
    if 1000 <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.4g}"

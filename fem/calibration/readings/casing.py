"""Where the casing stands: a file's depths or elevations as the site's depths."""

from collections.abc import Sequence

from fem.calibration.readings.preamble import Preamble
from fem.errors import InputError
from fem.model.site import Site

CLOSE = 1e-3
"""Depths nearer than this, in m, are one."""


def casing_top(site: Site, preamble: Preamble) -> float | None:
    """The depth of the casing's zero, if anything tells it."""
    if site.inclinometer.top is not None:
        return site.inclinometer.top
    if (stick_up := preamble.length("stick_up")) is not None:
        return -stick_up
    ground, collar = _ground(site, preamble), preamble.length("collar")
    return None if ground is None or collar is None else ground - collar


def zero_elevation(site: Site, preamble: Preamble) -> float | None:
    """The elevation of depth 0, if anything tells it."""
    ground, collar, top = _ground(site, preamble), preamble.length("collar"), casing_top(site, preamble)
    return collar + top if ground is None and collar is not None and top is not None else ground


def _ground(site: Site, preamble: Preamble) -> float | None:
    given = site.ground.elevation
    return preamble.length("ground") if given is None else given


def site_depths(levels: Sequence[float], site: Site, preamble: Preamble, *, are_elevations: bool) -> list[float]:
    """Depths down a casing may be written as positive or as negative numbers."""
    if are_elevations:
        if (zero := zero_elevation(site, preamble)) is None:
            raise InputError("gives elevations; set ground.elevation to that of the ground at the wall")
        return [round(zero - level, 6) for level in levels]
    sign, top = -1 if sum(levels) < 0 else 1, casing_top(site, preamble) or 0.0
    return [round(top + sign * level, 6) + 0.0 for level in levels]

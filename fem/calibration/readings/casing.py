"""Where the casing stands: a file's depths or elevations as the site's depths."""

from collections.abc import Iterator, Sequence

from fem.calibration.readings.preamble import Preamble
from fem.errors import InputError
from fem.model.site import Site

CLOSE = 1e-3
"""Depths nearer than this, in m, are one."""
_AGREE, _USUAL_STICK_UP = 0.05, 2.0  # m


def casing_top(site: Site, preamble: Preamble) -> float | None:
    """The depth of the casing's zero, if anything tells it."""
    return _stated_top(site, preamble) if site.inclinometer.top is None else site.inclinometer.top


def _stated_top(site: Site, preamble: Preamble) -> float | None:
    if (stick_up := preamble.length("stick_up")) is not None:
        return ground_depth(site, preamble) - stick_up
    ground, collar = _ground(site, preamble), preamble.length("collar")
    return None if ground is None or collar is None else ground - collar


def ground_depth(site: Site, preamble: Preamble) -> float:
    """The depth of the ground at the casing, which may stand on a bank."""
    ours, theirs = site.ground.elevation, preamble.length("ground")
    return 0.0 if ours is None or not theirs else ours - theirs  # software writes 0 where none was entered


def origin(site: Site, preamble: Preamble, *, is_below_ground: bool) -> float:
    """The depth from which a file's depths count."""
    top = None if is_below_ground else casing_top(site, preamble)
    return ground_depth(site, preamble) if top is None else top


def doubts(site: Site, preamble: Preamble, *, is_below_ground: bool) -> Iterator[str]:
    """Whatever tells of another origin than the one that is taken."""
    taken, given = origin(site, preamble, is_below_ground=is_below_ground), site.inclinometer.top
    stated, ground = _stated_top(site, preamble), ground_depth(site, preamble)
    if (given is None or is_below_ground) and (abs(ground) > _AGREE or abs(taken) > _USUAL_STICK_UP):
        yield f"by its levels, its depths count from depth {taken:g} m; check that they have ground.elevation's datum"
    if is_below_ground:
        if given is not None and abs(given - taken) > _AGREE:
            fix = "if they are down the casing, head them 'depth (m)'"
            yield f"the depths are headed as below the ground, so they do not count from inclinometer.top; {fix}"
    elif stated is not None and abs(stated - taken) > _AGREE:
        yield f"puts the casing's zero at depth {stated:g} m, but inclinometer.top, {taken:g} m, is taken"
    elif given is None and stated is None:
        outcome = "so the casing's zero is taken to be at the ground"
        if preamble.unclear_collar:
            yield f"'{preamble.unclear_collar}' is not understood, {outcome}; set inclinometer.top"
        elif preamble.length("collar") is not None:
            yield f"gives the casing's elevation but not the ground's, {outcome}; set ground.elevation"


def zero_elevation(site: Site, preamble: Preamble) -> float | None:
    """The elevation of depth 0, if anything tells it."""
    ground, collar, top = _ground(site, preamble), preamble.length("collar"), casing_top(site, preamble)
    return collar + top if ground is None and collar is not None and top is not None else ground


def _ground(site: Site, preamble: Preamble) -> float | None:
    given = site.ground.elevation
    return preamble.length("ground") if given is None else given


def site_depths(
    levels: Sequence[float], site: Site, preamble: Preamble, top: float, *, are_elevations: bool
) -> list[float]:
    """Depths down a casing may be written as positive or as negative numbers."""
    if are_elevations:
        if (zero := zero_elevation(site, preamble)) is None:
            raise InputError("gives elevations; set ground.elevation to that of the ground at the wall")
        return [round(zero - level, 6) for level in levels]
    sign = -1 if sum(levels) < 0 else 1
    return [round(top + sign * level, 6) + 0.0 for level in levels]

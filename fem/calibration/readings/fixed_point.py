"""The point that an inclinometer's profiles count from, and the part of them that is on the wall."""

from collections.abc import Mapping

import numpy as np

from fem.calibration.readings.casing import CLOSE
from fem.calibration.readings.data import Account
from fem.calibration.readings.reduction import columns
from fem.calibration.readings.surveys import Point, Survey
from fem.model.site import Site

_STILL = 0.1
"""Share of the wall's length: nearer to the toe than this, the ground below it may well move."""
_HEADING_FOR_ZERO = 0.2

Profiles = Mapping[Survey, list[Point]]


def on_the_wall(profiles: Profiles, site: Site, account: Account) -> tuple[Profiles, float | None]:
    """The profiles between the wall's head and its toe, and the depth that they count from if that is on it too."""
    head, toe, fixed = site.wall.top, site.wall.length, site.inclinometer.fixed
    is_given = fixed is not None
    fixed = fixed if is_given else _zero_of(profiles, account)
    kept = {s: [p for p in points if head - CLOSE < p.depth < toe + CLOSE] for s, points in profiles.items()}
    for survey, points in kept.items():
        if not points:
            depths = columns(profiles[survey])[0]
            problem = f"{depths[0]:g} to {depths[-1]:g} m deep is off the wall, at {head:g} to {toe:g} m"
            raise survey.error(f"{problem}; check the depths' unit, inclinometer.top and ground.elevation")
    depths = np.array([point.depth for points in profiles.values() for point in points])
    if above := int(np.sum(depths <= head - CLOSE)):
        account.notes.append(f"Readings above the wall's head are not used ({above}).")
    if below := int(np.sum(depths >= toe + CLOSE)):
        said = f"Readings below the wall's toe, at {toe:g} m, are not used ({below}, down to {depths.max():g} m)"
        (account.warnings if fixed is None else account.notes).append(said + "." * (fixed is not None))
    if fixed is None:
        account.notes.append("The readings have no fixed point, and are taken as absolute.")
        return kept, None
    if is_given and fixed > depths.max() + max(_STILL * toe, 1) and fixed < toe + CLOSE:
        account.warnings.append(f"inclinometer.fixed is at {fixed:g} m, but the readings end at {depths.max():g} m")
    if fixed < head - CLOSE:  # the casing above the wall need not be in line with it
        fixed = max(points[0].depth for points in kept.values())
    kept = {survey: _from(fixed, points, profiles[survey]) for survey, points in kept.items()}
    if fixed > toe + CLOSE:
        said = f"The fixed point, at {fixed:g} m, is {fixed - toe:g} m below the toe and is taken not to move"
        if fixed < (1 + _STILL) * toe:
            account.warnings.append(f"{said}; if it may, set inclinometer.fixed = {toe:g}")
        else:
            account.notes.append(f"{said}.")
        return kept, None
    if not is_given:
        account.warnings.append(
            f"Every profile has 0 at {fixed:g} m, so deflections are taken as relative to that depth"
        )
    account.notes.append(f"The readings count from depth {fixed:g} m, which moves with the wall.")
    return kept, fixed


def peak_of(points: list[Point], site: Site, datum: float | None) -> float:
    """The greatest magnitude on the wall, counted as the fitted profiles are."""
    own = [p for p in points if site.wall.top - CLOSE < p.depth < site.wall.length + CLOSE]
    fixed = site.inclinometer.fixed if datum is None else datum
    return max((abs(p.value) for p in (own if fixed is None or not own else _from(fixed, own, points))), default=0.0)


def _from(fixed: float, points: list[Point], whole: list[Point]) -> list[Point]:
    """A profile that does not reach the fixed point is taken to count from it already."""
    depths, values = columns(whole)
    there = float(np.interp(fixed, depths, values)) if depths[0] - CLOSE < fixed < depths[-1] + CLOSE else 0.0
    return [point._replace(value=point.value - there) for point in points if abs(point.depth - fixed) > CLOSE]


def _zero_of(profiles: Profiles, account: Account) -> float | None:
    """The depth at which every profile ends, or else begins, with exactly 0."""
    by_stage: dict[object, list[Point]] = {}
    for survey, points in profiles.items():  # a stage's profile may come in parts
        by_stage.setdefault((survey.when.stage, survey.moment), []).extend(points)
    whole = [sorted(points) for points in by_stage.values()]
    for ends in ([points[-1] for points in whole], [points[0] for points in whole]):
        if not any(point.value for point in ends) and len({point.depth for point in ends}) == 1:
            return ends[0].depth
    last = [points[-2:] for points in whole if len(points) > 2]
    if len(last) > 1 and all(abs(2 * b.value - a.value) < _HEADING_FOR_ZERO * abs(b.value) for a, b in last):
        depth = 2 * last[0][1].depth - last[0][0].depth
        fix = f"if they count from there, set inclinometer.fixed = {depth:g}"
        account.warnings.append(f"Every profile heads for 0 at {depth:g} m, but they are taken as absolute; {fix}")
    return None

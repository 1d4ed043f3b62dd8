"""The base survey: which it is, and how far the work had gone by then."""

from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

import numpy as np

from fem.calibration.readings.data import Account
from fem.calibration.readings.schedule import Schedule
from fem.calibration.readings.surveys import Entry, Survey, When
from fem.errors import InputError
from fem.model.site import Site

_NOISE = 0.1
"""Share of a later survey's peak, below which an early one shows only noise."""
_SMOOTH, _SMOOTHER = 1e-5, 0.4  # m; a ratio
_ALIKE, _UNLIKE = 0.005, 0.2
"""How far an early survey is from a fraction of the later one: at most if it is one, and at least if it is none."""


class Base(NamedTuple):
    survey: Survey | None = None
    """None where it has been taken off already."""
    entry: Entry | None = None
    """Its date or its stage, if either is known."""

    @property
    def day(self) -> date | None:
        return self.entry.day if self.entry else None


def find_base(surveys: Sequence[Survey], site: Site, account: Account) -> Base:
    """As the model or the files name it; failing that, the first survey if that can be no movement."""
    stated = {survey.base.day: survey.base for survey in surveys if survey.base}
    if len(stated) > 1 and not surveys[0].form.is_shape:
        first, second = list(stated.values())[:2]
        problem = f"counts from a base survey of {second.day}, but {first.path.name} from one of {first.day}"
        raise second.error(f"{problem}; export all from one")
    dated = sorted((survey for survey in surveys if survey.moment), key=lambda survey: survey.moment or datetime.min)
    marked = [survey for survey in surveys if survey.when.is_base]
    if day := site.inclinometer.base or min(filter(None, stated), default=None):
        own = next((each for each in dated if each.day == day), None) or next((e for e in marked if not e.day), None)
        if own is None and (surveys[0].form.is_shape or (stated and day not in stated)):
            raise InputError(f"the base survey, of {day}, is not among the readings; add it", file=surveys[0].path)
        entry = Entry(When(own.when.stage if own else None), surveys[0].path, 1, moment=datetime.combine(day, time()))
        return Base(own, entry)
    if len(marked) > 1:
        raise marked[1].error(f"is a second base survey, after {marked[0].source}; keep one, or set inclinometer.base")
    if marked:
        return Base(marked[0], marked[0] if marked[0].moment else None)
    if dated and (surveys[0].form.is_shape or _is_no_movement(dated, site, account)):
        return Base(dated[0], dated[0])
    if surveys[0].form.is_shape:
        raise surveys[0].error(f"holds {surveys[0].form}, which need a base survey; add one, named 'base'")
    return Base()


def _is_no_movement(dated: Sequence[Survey], site: Site, account: Account) -> bool:
    """Whether the first survey is all zeros or, being from before the first stage's end, the casing's own shape."""
    first, schedule = dated[0], Schedule(site)
    if not any(point.value for point in first.points):
        return first.when.stage is None
    place = schedule.place(first)
    later = next((survey for survey in dated[1:] if schedule.place(survey).stands), None)
    if later is None or first.when.stage is not None or not (first.day and schedule.first_end):
        return False
    if first.day >= schedule.first_end or place.stands:
        return False
    values = {point.depth: point.value for point in later.points}
    pairs = [(point.value, values[point.depth]) for point in first.points if point.depth in values]
    early, late = np.array(pairs).reshape(-1, 2).T
    if len(early) < 5 or np.abs(early).max() < _NOISE * np.abs(late).max():
        return False
    share = early @ late / (late @ late + 1e-30)
    unlike = np.linalg.norm(early - share * late) / np.linalg.norm(late)
    # The casing's own kinks are in every survey in full, whereas digging scales a profile's kinks with the rest of it.
    kinks, left = (np.median(np.abs(np.diff(profile, 3))) for profile in (late, late - early))
    if kinks > _SMOOTH and left < _SMOOTHER * kinks * min(abs(1 - share), 1):
        account.warnings.append(f"{first.title} is taken for the base survey, as its kinks are in the later ones too")
        return True
    if not (0 < share < 1 and unlike < _UNLIKE) or (unlike > _ALIKE and left < _SMOOTHER * kinks):
        fix = f"set inclinometer.base = {first.day} to take it off the others, or to the day that they count from"
        raise first.error(f"the survey of {first.day} may be the base survey, or movement; {fix}")
    fix = f"if it is the base survey, set inclinometer.base = {first.day}"
    account.warnings.append(f"{first.title} is taken for movement in the first stage, and is not used; {fix}")
    return False

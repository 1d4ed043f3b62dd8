"""`read_readings`: all the files and tables of a site's monitoring, as one set of readings by stage."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from fem.calibration.readings.blocks import blocks_of
from fem.calibration.readings.data import Account, Datum, Reading, Readings, Use
from fem.calibration.readings.date_order import settle_dates
from fem.calibration.readings.headings import Names
from fem.calibration.readings.layouts import Layout
from fem.calibration.readings.profiles import Profiles
from fem.calibration.readings.schedule import Schedule
from fem.calibration.readings.sources import pages_of
from fem.calibration.readings.surveys import Load, Survey
from fem.errors import InputError
from fem.model.site import Site
from fem.model.site_parts.state import site_states

_LEAST_READINGS = 3
_NO_HEADER = "has no table of readings; head one with 'depth (m)' and dates or stages, or with 'stage' or 'date'"


def read_readings(sources: Sequence[Any], site: Site) -> Readings:
    """Deflections keep the files' sign, unless `inclinometer.positive` reverses it."""
    account, names = Account(), Names(site)
    surveys, loads, first = _collect(sources, names, account)
    settle_dates([*surveys, *loads, *{survey.base: None for survey in surveys if survey.base}], site, account)
    profiles = Profiles(surveys, site, account) if surveys else None
    found = [
        *(profiles.readings if profiles else ()),
        *_forces(loads, site, profiles.start if profiles else None, account),
    ]
    if len(found) < _LEAST_READINGS or not any(reading.value for reading in found):
        raise InputError(_too_little(account), file=first)
    datum = profiles.datum if profiles else Datum()
    account.warnings += _gaps(found, datum, names.stages)
    account.notes, account.warnings = list(dict.fromkeys(account.notes)), list(dict.fromkeys(account.warnings))
    readings = Readings.of(found, datum, account)
    return readings.reversed() if site.inclinometer.positive == "away-from-pit" else readings


def _collect(sources: Sequence[Any], names: Names, account: Account) -> tuple[list[Survey], list[Load], Path]:
    surveys: list[Survey] = []
    loads: list[Load] = []
    files = []
    for number, source in enumerate(sources, start=1):
        pages = list(pages_of(source, "table" if len(sources) == 1 else f"table {number}", account.warnings))
        blocks = [list(blocks_of(page, names)) for page in pages]
        files.append(pages[0].file)
        if not any(blocks):
            raise InputError(_NO_HEADER, file=files[-1])
        for page, own in zip(pages, blocks, strict=True):
            count = len(surveys) + len(loads)
            for layout in (Layout(block, names, account.warnings) for block in own):
                surveys += layout.surveys()
                loads += layout.loads()
            if count == len(surveys) + len(loads):
                axis = f" of axis {(names.site.inclinometer.axis or 'a').upper()}" * bool(own)
                account.warnings.append(f"{page.path.name}: has no readings{axis}, and is not used")
    return surveys, loads, files[0]


def _forces(loads: Sequence[Load], site: Site, start: date | None, account: Account) -> Iterator[Reading]:
    schedule, states = Schedule(site, start), list(site_states(site))
    for support in site.supports:
        own, left_out = [load for load in loads if load.support == support.name], {}
        for load in own:
            if load.when.stage is None and not load.moment:
                left_out[load] = "of the base survey"
            elif (place := schedule.place(load)).stands and support.name not in states[place.stage].installed:
                left_out[load] = f"'{support.name}' is not in place in '{states[place.stage].name}'"
                if load.when.stage is not None:
                    raise load.error(f"{left_out[load]}; check the stage, or leave it empty")
        chosen, others = schedule.choose([load for load in own if load not in left_out])
        left_out |= others
        # A strut takes no tension and an anchor no compression, so the other sign is another convention.
        sign = -1 if support.type != "spring" and chosen and all(load.value < 0 for load in chosen) else 1
        if sign < 0:
            account.warnings.append(f"Every force in '{support.name}' is negative, and is taken with the other sign")
        for load in own:
            stage = chosen[load].stage if load in chosen else None
            peak = abs(load.value) if load in others else None
            account.uses.append(Use(support.name, load.day, stage, load.source, left_out.get(load, ""), peak=peak))
            if stage is not None:
                yield Reading(stage, support.name, support.depth, sign * load.value, load.source)


def _too_little(account: Account) -> str:
    problem = f"has too little to fit; give at least {_LEAST_READINGS} readings, and not only zeros"
    if unused := [use for use in account.uses if use.left_out]:
        last = unused[-1]
        fix = "; check the stages' dates, or widen inclinometer.window" * last.left_out.startswith("mid-stage")
        return f"{problem}. {len(unused)} left out, the last ({last.day or last.source}) as {last.left_out}{fix}"
    if any(use.is_base for use in account.uses):
        return f"{problem}, besides the base survey"
    return ". ".join([problem, *account.warnings[:1]])


def _gaps(found: Sequence[Reading], datum: Datum, names: Sequence[str]) -> Iterator[str]:
    first = {reading.stage: reading for reading in reversed(found)}
    for before, after in zip([-1, *sorted(first)], sorted(first), strict=False):
        since = max(before, -1 if datum.stage is None else datum.stage)
        if missing := [f"'{name}'" for name in names[since + 1 : after]]:
            yield f"{first[after].source}: is from '{names[after]}', but {', '.join(missing)} has no readings"

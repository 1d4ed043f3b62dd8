"""From all the surveys to one profile for each stage that was read."""

from collections.abc import Sequence
from datetime import date

from fem.calibration.readings.base import Base, find_base
from fem.calibration.readings.data import Account, Datum, Reading, Use
from fem.calibration.readings.fixed_point import on_the_wall, peak_of
from fem.calibration.readings.reduction import Reduction, UnusableError, less
from fem.calibration.readings.schedule import Place, Schedule
from fem.calibration.readings.surveys import Point, Survey
from fem.errors import unknown
from fem.files.headers import plain_name
from fem.model.site import Site


class Profiles:
    """`readings` are the deflections to fit, as they count from `datum`."""

    def __init__(self, surveys: Sequence[Survey], site: Site, account: Account) -> None:
        self._site, self._account, self._left_out = site, account, dict[Survey, str]()
        self.readings: list[Reading] = []
        self.datum = Datum()
        usable = self._distinct(self._of_one_instrument(surveys))
        base = find_base(usable, site, account)
        self.start = base.day
        self._schedule = Schedule(site, base.day)
        profiles = self._reduced(usable, base)
        chosen, left_out = self._schedule.choose(list(profiles))
        self._left_out |= left_out
        stage, rebase = self._base_stage(base, chosen)
        if rebase:
            later = [each for each in profiles if each in chosen or (each.day or date.min) > (rebase.day or date.max)]
            profiles = {survey: less(profiles[survey], profiles[rebase]) for survey in later}
        for survey, place in chosen.items():
            if stage is not None and place.stage <= stage and survey is not rebase:
                self._left_out[survey] = "the base survey stands for its stage"
        used = {survey: profiles[survey] for survey in chosen if survey not in self._left_out and survey is not rebase}
        of_the_wall = Account()
        kept, fixed = on_the_wall(used, site, of_the_wall) if used else ({}, None)
        self._peaks = {survey: peak_of(profiles[survey], site, fixed) for survey in left_out if survey in profiles}
        self._give_account(surveys, chosen, {base.survey: None if rebase else stage, rebase: stage})
        account.notes += of_the_wall.notes
        account.warnings += of_the_wall.warnings
        if used:
            self.datum = Datum(fixed, stage)
            for survey, points in kept.items():
                sources = (f"{survey.path.name}: row {point.row}" for point in points)
                self.readings += [
                    Reading(chosen[survey].stage, "", *p[:2], s) for p, s in zip(points, sources, strict=True)
                ]

    def _of_one_instrument(self, surveys: Sequence[Survey]) -> list[Survey]:
        wanted = self._site.inclinometer.name
        sheets = {survey: survey.path.name.partition("#")[2] for survey in surveys}
        by_sheet = wanted and plain_name(wanted) in map(plain_name, sheets.values())
        names = {survey: survey.instrument or (sheets[survey] if by_sheet else "") for survey in surveys}
        known = {plain_name(name): name for name in names.values() if name}
        if wanted and known and plain_name(wanted) not in known:
            raise unknown("inclinometer", wanted, known.values(), "inclinometer.name")
        if not wanted and len(known) > 1:
            problem = f"the readings are of several inclinometers: {', '.join(known.values())}"
            raise surveys[-1].error(f"{problem}; choose one with inclinometer.name")
        for survey, name in names.items():
            if wanted and name and plain_name(name) != plain_name(wanted):
                self._left_out[survey] = f"of another inclinometer, {name}"
        return [survey for survey in surveys if survey not in self._left_out]

    def _distinct(self, surveys: Sequence[Survey]) -> list[Survey]:
        """Exports overlap, and may hold a survey in several forms. Undated ones of a named stage all count."""
        seen: dict[object, list[Survey]] = {}
        for survey in sorted(surveys, key=lambda survey: survey.form):
            same = seen.setdefault((survey.moment, survey.when.stage, survey.when.is_base and not survey.moment), [])
            values: dict[float, float] = {point.depth: point.value for other in same for point in other.points}
            is_copy = all(abs(values.get(point.depth, 1e9) - point.value) < 1e-9 for point in survey.points)
            if same and (is_copy or survey.form != same[0].form):
                self._left_out[survey] = f"given already, in {same[0].path.name}"
                continue
            for point in survey.points if survey.when.stage is None or survey.form.is_incremental else ():
                if values.setdefault(point.depth, point.value) != point.value:
                    other = f", here and in {same[0].source}" if same else ""
                    problem = (
                        f"has two values at {point.depth - survey.top:g} m for {survey.day or 'one survey'}{other}"
                    )
                    raise survey.error(f"{problem}; give the readings of one inclinometer, once")
            if same and survey.when.stage is None:  # a survey in parts
                same[0].points = sorted({p.depth: p for p in (*survey.points, *same[0].points)}.values())
                self._left_out[survey] = f"joined to the survey in {same[0].path.name}"
            else:
                same.append(survey)
        kept = [survey for survey in surveys if survey not in self._left_out]
        if odd := [survey for survey in kept if survey.form != kept[0].form]:
            raise odd[0].error(
                f"holds {odd[0].form}, but {kept[0].path.name} holds {kept[0].form}; give all in one form"
            )
        return kept

    def _reduced(self, surveys: Sequence[Survey], base: Base) -> dict[Survey, list[Point]]:
        self._reduction = Reduction(surveys, base.survey, self._site.inclinometer, self._account)
        profiles = {}
        for survey in surveys:
            if survey is base.survey:
                continue
            if survey.when.is_base or (base.day and (survey.day or date.max) <= base.day):
                self._left_out[survey] = "not after the base survey"
                continue
            if survey.when.stage is None and not any(point.value for point in survey.points):
                self._left_out[survey] = "it holds only zeros"
                self._account.warnings.append(
                    f"{survey.title} holds only zeros; if later ones count from it, give only those"
                )
                continue
            try:
                profiles[survey] = self._reduction.profile(survey)
            except UnusableError as why:
                self._left_out[survey] = str(why)
                self._account.warnings += [*self._reduction.warnings(survey)[:1], f"{survey.title} is not used: {why}"]
        return profiles

    def _base_stage(self, base: Base, chosen: dict[Survey, Place]) -> tuple[int | None, Survey | None]:
        """The stage that the readings count from, and the survey that replaces a base survey taken mid-stage."""
        schedule, notes = self._schedule, self._account.notes
        which = f"The base survey{f', of {base.day},' if base.day else ''}"
        if base.survey and any(point.value for point in base.survey.points):
            notes.append(f"{which} is taken off the others.")
        entry, first_end = base.entry, schedule.first_end
        if entry is None or (entry.when.stage is None and (not first_end or (entry.day or date.min) < first_end)):
            said = f"{which} is taken to be from before the first stage began"
            if entry and first_end and (place := Schedule(self._site).place(entry)).is_close:
                self._account.warnings.append(f"{said}, though it is only {schedule.describe(place)}")
            notes.append(f"{said}.")
            return None, None
        place = schedule.place(entry)
        if place.stands or not chosen:
            said = f"{which} stands for '{schedule.names[place.stage]}', so the readings lack the movement until then"
            self._account.warnings.append(f"{said}; the fitted springs supply it")
            return place.stage, None
        first = min(chosen, key=lambda survey: chosen[survey].stage)
        self._account.warnings.append(
            f"{which} is from {schedule.describe(place)}, when the wall's movement is unknown, so the readings are "
            f"counted from the end of '{schedule.names[chosen[first].stage]}' instead"
        )
        return chosen[first].stage, first

    def _give_account(
        self, surveys: Sequence[Survey], chosen: dict[Survey, Place], bases: dict[Survey | None, int | None]
    ) -> None:
        account = self._account
        for survey in sorted(surveys, key=lambda survey: survey.day or date.min):
            if survey in bases:
                account.uses.append(Use("", survey.day, bases[survey], survey.source, is_base=True))
            elif survey in self._left_out:
                why, peak = self._left_out[survey], self._peaks.get(survey)
                account.uses.append(Use("", survey.day, None, survey.source, why, peak=peak))
            else:
                account.uses.append(Use("", survey.day, chosen[survey].stage, survey.source))
                account.warnings += self._reduction.warnings(survey)
                if not chosen[survey].is_close:
                    account.warnings.append(f"{survey.title} is used, though {self._schedule.describe(chosen[survey])}")
        latest = max(surveys, key=lambda survey: survey.day or date.min)
        if (why := self._left_out.get(latest, "")).startswith("mid-stage"):
            account.warnings.append(f"{latest.title} is the latest, but is not used, being {why}")

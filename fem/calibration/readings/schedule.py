"""Which stage a date belongs to, and which of several readings stands for a stage."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple, TypeVar

from fem.calibration.readings.surveys import Entry
from fem.model.site import Site
from fem.model.site_parts.state import site_states

_SHARE = 0.25
"""Of a stage's duration: how far from a stage's end a reading may be."""
_CLOSE = 0.1
"""Of a stage's duration: beyond this, the distance gets a warning."""
_USUAL_DAYS = 28.0
"""A stage's duration, where no two dates tell it."""
_LATE = 2
"""A day after a stage's end counts as this many before it, as the next stage has begun."""

AnyEntry = TypeVar("AnyEntry", bound=Entry)


class Place(NamedTuple):
    """A date, in relation to the nearest end of a stage."""

    stage: int
    days: int
    """After that stage's end; negative before it."""
    stands: bool
    """Whether a reading of that day can stand for the stage."""
    is_close: bool


class Schedule:
    def __init__(self, site: Site, start: date | None = None) -> None:
        """`start` is a day before any work, if one is known."""
        self.names, self._window = [state.name for state in site_states(site)], site.inclinometer.window
        # Of stages that end on one day, a reading shows the last.
        self._ends = {stage.date: index for index, stage in enumerate(site.stages) if stage.date}
        self.first_end = min(self._ends, default=None)
        self._start = start if start and self.first_end and start < self.first_end else None

    def place(self, entry: Entry) -> Place:
        if entry.when.stage is not None:
            end = next((day for day, index in self._ends.items() if index == entry.when.stage), None)
            return Place(entry.when.stage, (entry.day - end).days if entry.day and end else 0, True, True)
        if not self._ends:
            problem = "is dated, but no stage is; give each stage the day on which it ends, as in date = 2026-03-14"
            raise entry.error(problem)
        assert entry.day
        duration = self._duration(entry.day)
        window = max(_SHARE * duration, 1) if self._window is None else self._window
        places = []
        for end, index in self._ends.items():
            days = (entry.day - end).days
            is_over = days > 0 and index == len(self.names) - 1 and self._window is None
            places.append(Place(index, days, is_over or abs(days) <= window, abs(days) <= max(_CLOSE * duration, 1)))
        return min(places, key=lambda place: (not place.stands, self._distance(place)))

    def _duration(self, day: date) -> float:
        """Of the stage that a day falls in, or else of the nearest. Undated stages share their span equally."""
        marks = [*([(self._start, -1)] if self._start else []), *self._ends.items()]
        if len(marks) == 1:
            return _USUAL_DAYS
        later = next((index for index, (end, _) in enumerate(marks) if index and day <= end), len(marks) - 1)
        (begin, before), (end, own) = marks[later - 1 : later + 1]
        return (end - begin).days / (own - before)

    def _distance(self, place: Place) -> int:
        return place.days * (_LATE if place.stage < len(self.names) - 1 else 1) if place.days > 0 else -place.days

    def describe(self, place: Place) -> str:
        days = f"{abs(place.days)} day{'s' * (abs(place.days) != 1)}"
        return f"{days} {'after' if place.days > 0 else 'before'} the end of '{self.names[place.stage]}'"

    def choose(self, entries: Sequence[AnyEntry]) -> tuple[dict[AnyEntry, Place], dict[AnyEntry, str]]:
        """Those that stand for a stage, and the others with the reason. Ones of the same moment go together."""
        places = {entry: self.place(entry) for entry in entries}
        left_out = {e: f"mid-stage: {self.describe(place)}" for e, place in places.items() if not place.stands}
        rivals: dict[int, list[AnyEntry]] = defaultdict(list)
        for entry, place in places.items():
            if place.stands:
                rivals[place.stage].append(entry)

        def rank(entry: AnyEntry) -> tuple[bool, int, float]:
            """A named stage first, then the nearest day, and then the latest time."""
            age = (datetime.max - entry.moment).total_seconds() if entry.moment else 0.0
            return entry.when.stage is None, self._distance(places[entry]), age

        for stage, own in rivals.items():
            best = min((e for e in own if e.moment), key=rank, default=own[0])
            is_named = any(entry.when.stage is not None for entry in own)
            for entry in own:
                if entry.moment and (rank(entry) > rank(best) or (is_named and entry.when.stage is None)):
                    left_out[entry] = f"another stands for '{self.names[stage]}'"
        return {entry: place for entry, place in places.items() if entry not in left_out}, left_out

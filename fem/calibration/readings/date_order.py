"""Whether a file writes 03/04/2026 with the day or the month first: by evidence, or not at all."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from itertools import pairwise
from pathlib import Path

from fem.calibration.readings.data import Account
from fem.calibration.readings.surveys import Entry, Load, Survey
from fem.files.dates import ORDERS
from fem.model.site import Site

_FARTHEST = 730  # days from any stage; an order that puts a date beyond is not the one meant
_HIT = 1  # days


def settle_dates(entries: Sequence[Entry], site: Site, account: Account) -> None:
    """Give each dated entry its `moment`. One file keeps to one order."""
    files: dict[Path, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.when.moments:
            files[entry.path].append(entry)
    ends = [stage.date for stage in site.stages if stage.date]
    possible = {path: _by_its_own_dates(own, site, ends) for path, own in files.items()}
    proven = {orders[0] for orders in possible.values() if len(orders) == 1}
    doubtful = [entry for path, own in files.items() if _differ(own, possible[path]) for entry in own]
    for path, own in files.items():
        orders = possible[path]
        if _differ(own, orders) and len(proven) == 1 and proven <= set(orders):
            orders = list(proven)
        elif _differ(own, orders):
            orders = _by_the_stages([entry for entry in doubtful if _differ([entry], orders)], orders, ends)
        if unclear := [entry for entry in own if _differ([entry], orders) and entry.when.stage is None]:
            first, second = (f"{_moment(unclear[0], order):%d %B %Y}".lstrip("0") for order in orders[:2])
            fix = f'set inclinometer.dates = "{orders[0]}" or "{orders[1]}"'
            raise unclear[0].error(f"'{unclear[0].when.text}' may be {first} or {second}; {fix}")
        for entry in own:
            entry.moment = None if _differ([entry], orders) else entry.when.moment(orders[0])
        if len(orders) == 1:
            account.notes.append(f"Dates are read {orders[0]}.")


def _is_read(entry: Entry) -> bool:
    """Whether it is a survey or a load, and not a preamble's mention of one."""
    return isinstance(entry, Survey | Load)


def _moment(entry: Entry, order: str) -> datetime:
    moment = entry.when.moment(order)
    assert moment
    return moment


def _differ(entries: Sequence[Entry], orders: Sequence[str]) -> bool:
    return any(len({entry.when.moment(order) for order in orders}) > 1 for entry in entries)


def _by_its_own_dates(entries: Sequence[Entry], site: Site, ends: Sequence[date]) -> list[str]:
    orders = list(ORDERS)
    for entry in entries:
        left = [order for order in orders if entry.when.moment(order)]
        stated = [entry.order] if entry.order and len(set(entry.when.moments)) > 1 else left
        if not (left := [order for order in left if order in stated]):
            problem = f"'{entry.when.text}' is no date in the order that this file states, or that its others have"
            raise entry.error(f"{problem}; write them all as in 2026-03-14")
        orders = left
    _refuse_half_converted(entries)

    def is_near(order: str) -> bool:
        days = {_moment(entry, order).date() for entry in entries}
        return all(any(abs((day - end).days) < _FARTHEST for end in ends) for day in days)

    def is_in_sequence(order: str) -> bool:
        moments = list(dict.fromkeys(_moment(entry, order) for entry in entries if _is_read(entry)))
        return len({earlier < later for earlier, later in pairwise(moments)}) < 2

    tests: list[Callable[[str], bool]] = [lambda order: order == site.inclinometer.dates, is_near, is_in_sequence]
    for test in tests:
        if _differ(entries, orders):
            orders = list(filter(test, orders)) or orders
    return orders


def _by_the_stages(entries: Sequence[Entry], orders: list[str], ends: Sequence[date]) -> list[str]:
    """The order in which half of the dates, or of the stages, meet, if none do in any other."""
    days = {order: {moment.date() for e in entries if (moment := e.when.moment(order))} for order in orders}
    hits = {
        order: sum(any(abs((day - end).days) <= _HIT for day in days[order]) for end in set(ends)) for order in orders
    }
    met = [order for order in orders if hits[order]]
    return met if len(met) == 1 and 2 * hits[met[0]] >= min(len(days[met[0]]), len(ends)) else orders


def _refuse_half_converted(entries: Sequence[Entry]) -> None:
    """A spreadsheet of the other convention swaps day and month where it can, and leaves the rest as text."""
    cells = [entry for entry in entries if entry.when.is_date_cell]
    texts = [e for e in entries if not e.when.is_date_cell and _is_read(e) and None in e.when.moments[:2]]
    moments = [_moment(entry, ORDERS[0]) for entry in cells]
    if texts and all(each.day <= 12 for each in moments) and any(each.day != each.month for each in moments):
        problem = f"'{texts[0].when.text}' is text among date cells, whose days and months may have been swapped"
        raise texts[0].error(f"{problem}; check them, and make them all date cells")

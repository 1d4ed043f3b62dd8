"""Dates as people and programs write them. Day-first or month-first is never guessed."""

import contextlib
import functools
import re
import unicodedata
from collections.abc import Mapping
from datetime import datetime, time, timedelta

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)

_MONTH_NAMES = (  # English, German, French, Spanish, Italian, Dutch and Portuguese, without accents
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_LONGEST = 60  # characters; bounds the time that the patterns take
_REIWA = 2018  # the year before the era's first
_CLOCK = re.compile(
    r"(?:t|[ ,_]+|(?<=日))(?P<hour>\d\d?)[:時](?P<minute>\d\d)分?(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? | ?\([月火水木金土日]\)")
_ISO = re.compile(r"(\d{4}) ?[-/.年_] ?(\d\d?) ?[-/.月_] ?(\d\d?)[日.]?|((?:19|20)\d\d)(\d\d)(\d\d)")
_ERA = re.compile(r"(?:令和|r) ?(\d\d?)[/.年](\d\d?)[/.月](\d\d?)日?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/._]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,10})", r"(?P<year>\d{4}|\d\d)"
_GAP = r"(?: de |[-/., ]*)"
_NAMED = (
    re.compile(_DAY + _GAP + _MONTH + _GAP + _YEAR),
    re.compile(_MONTH + _GAP + _DAY + r"[-/., ]+" + _YEAR),
    re.compile(r"(?P<year>\d{4})" + _GAP + _MONTH + _GAP + _DAY),
)
_RUN = re.compile(r"\d+|[^\W\d_]+")
_MOST_RUNS, _MOST_RUNS_IN_A_DATE = 40, 10
_SERIALS = (25_569, 73_051)  # the years 1970 to 2099


def meanings_of(text: str) -> dict[str, datetime]:
    """The moment that a text names, for each of `ORDERS` in which it names one. Most forms are the same in all."""
    if len(text) > _LONGEST:
        return {}
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = _WEEKDAY.sub("", " ".join("".join(c for c in letters if not unicodedata.combining(c)).split()).lstrip("'"))
    clock = _CLOCK.search(plain)
    found = {}
    for order, (year, month, day) in _parts(plain[: clock.start()] if clock else plain).items():
        with contextlib.suppress(ValueError):
            found[order] = datetime.combine(datetime(year, month, day), _time(clock))
    return found


@functools.lru_cache(maxsize=4096)
def date_within(text: str) -> tuple[Mapping[str, datetime], str]:
    """The meanings of the longest date in a text, and the rest of the text."""
    if whole := meanings_of(text):
        return whole, ""
    runs = list(_RUN.finditer(text))[:_MOST_RUNS]
    spans = [(a.start(), b.end()) for i, a in enumerate(runs) for b in runs[i : i + _MOST_RUNS_IN_A_DATE]]
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        if sum(map(str.isdigit, text[start:end])) > 2 and (found := meanings_of(text[start:end])):
            return found, f"{text[:start]} {text[end:]}".strip()
    return {}, text


def from_serial(number: float) -> datetime | None:
    """The moment of a spreadsheet's count of days, if it is a likely one."""
    if not _SERIALS[0] <= number < _SERIALS[1]:
        return None
    return datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400))


def _parts(text: str) -> dict[str, tuple[int, int, int]]:
    """Year, month and day, by order."""
    if found := _ISO.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return dict.fromkeys(ORDERS, (year, month, day))
    if found := _ERA.fullmatch(text):
        return dict.fromkeys(ORDERS, (_REIWA + int(found[1]), int(found[2]), int(found[3])))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), _year(found[4])
        short = {YEAR_FIRST: (_year(found[1]), second, int(found[4]))} if len(found[1]) == len(found[4]) else {}
        return {DAY_FIRST: (year, second, first), MONTH_FIRST: (year, first, second), **short}
    for pattern in _NAMED:
        if found := pattern.fullmatch(text):
            months = [i for i, names in enumerate(_MONTH_NAMES, start=1) if f" {found['month']}" in f" {names}"]
            if len(months) == 1:
                return dict.fromkeys(ORDERS, (_year(found["year"]), months[0], int(found["day"])))
    return {}


def _year(digits: str) -> int:
    return datetime.strptime(digits, "%y").year if len(digits) < len("2000") else int(digits)


def _time(clock: re.Match[str] | None) -> time:
    if not clock:
        return time()
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    return time(hour, int(clock["minute"]), int(clock["second"] or 0))

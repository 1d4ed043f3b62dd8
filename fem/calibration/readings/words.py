"""The words, units and numbers that monitoring software writes in headings and preambles."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from fem.files.cells import Cell, spellings_of
from fem.files.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from fem.files.headers import conversion

BASE = re.compile(r"\b(?:base|base ?line|initial|zero|reference|ref|nullmessung)\b|初期|基準")
DISPLACEMENT = re.compile(
    r"\b(?:deflections?|displacements?|deformations?|displ?|defl|movements?|change"
    r"|\w*verschiebung(?:en)?|verformung(?:en)?|summenweg)\b|変位"
)
SINCE_THE_LAST = re.compile(
    r"\b(?:since|from|relative to) (?:the )?(?:last|previous|prev|preceding)\b|\b(?:daily|weekly|monthly) change\b"
    r"|\b(?:seit|zur) (?:der )?(?:letzten|vormessung)\b|前回"
)
"""Values that count from the survey before, and so are neither cumulative nor incremental."""
BELOW_GROUND = re.compile(
    r"\bm?bgl\b|\bb g l\b|\b(?:below|from) (?:the |existing |original )?(?:ground|surface|[eo]?gl)\b"
    r"|\b(?:u|unter) ?(?:gok|gelände)\b|(?<![a-z])gl(?: m)?$"
)
SINCE = re.compile(r"\b(?:since|relative to|(?:displacement|deflection|movement|change)s? (?:\w+ ){0,3}from)\b")
DIGITS = ("digits", "digit", "counts")
_CUMULATIVE = re.compile(r"\b(?:cumulative|cumul|cum|accumulated|total)\b|累[積計]")
_INCREMENTAL = re.compile(r"\b(?:incremental|increments?|incr?)\b|区間")
_SHAPE = re.compile(r"\b(?:deviations?|dev|position)\b")
_AXIS = re.compile(r"\b([ab]) ?(?:axis|dir|direction)\b|\b(?:axis|direction) ([ab])\b|([ab]) ?(?:軸|方向)")
_SPELT = {"m": "met(?:er|re)s?", "mm": "millimet(?:er|re)s?", "cm": "centimet(?:er|re)s?", "ft": "feet|foot"}
_SPELT |= {"in": "inch(?:es)?"}
_ABOVE_DATUM = re.compile(r"m ?(?:a?od|ahd|[ar]sl|amsl|rl|pd|nap|bgl|(?:ü ?)?nh?n|u ?gok)|(?:tp|gl|el|op) ?[-+]? ?m")
_FORCES = {"tf": "t|te|tonnes?", "tf/m": "(?:t|te|tonnes?)/m"}
_ORDERS = {DAY_FIRST: "dmy", MONTH_FIRST: "mdy", YEAR_FIRST: "ymd"}
_MISSING = re.compile(r"[-\u2010-\u2015\u2212*]*|#?n[/.]?a\.?|nan|null|none|no data|missing|欠測|-?9999+(?:[.,][09]*)?")

factor = lru_cache(maxsize=256)(conversion)
"""`conversion`, for use on every cell."""


class Kind(NamedTuple):
    """What some words say of the values under them; None where they say nothing."""

    is_incremental: bool | None = None
    is_shape: bool | None = None
    axis: str | None = None

    def or_else(self, other: "Kind") -> "Kind":
        return Kind(*(theirs if ours is None else ours for ours, theirs in zip(self, other, strict=True)))  # type: ignore[arg-type]


def folded(text: Cell) -> str:
    return unicodedata.normalize("NFKC", str(text)).casefold().replace("\u2212", "-").strip()


def words_of(text: Cell) -> str:
    """Lower case, with single spaces for all punctuation."""
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


def kind_in(words: str) -> Kind:
    incremental, cumulative, axes = _INCREMENTAL.search(words), _CUMULATIVE.search(words), _AXIS.findall(words)
    is_shape = False if DISPLACEMENT.search(words) else True if _SHAPE.search(words) else None
    axis = "".join(axes[0]) if len(axes) == 1 and not re.search(r"\ba (?:and )?b\b", words) else None
    return Kind(bool(incremental) if bool(incremental) != bool(cumulative) else None, is_shape, axis)


@lru_cache(maxsize=1024)
def unit_of(text: Cell) -> str:
    """The symbol of a unit of length or force, or of a probe's raw reading; empty if the text is none."""
    plain = folded(text).strip("()[] ")
    if spelt := next((symbol for symbol, pattern in _SPELT.items() if re.fullmatch(pattern, plain)), None):
        return spelt
    if force := next((symbol for symbol, pattern in _FORCES.items() if re.fullmatch(pattern, plain)), None):
        return force if len(plain) > 1 or str(text).strip("()[] ") == "t" else ""  # T may name a strut
    if names_a_datum(plain):
        return "m"
    is_known = plain in (*DIGITS, "sin") or any(conversion(plain, unit) for unit in ("m", "kN/m", "kN"))
    return str(text).strip("()[] ") if is_known and plain.isascii() and str(text).isascii() else plain * is_known


def names_a_datum(unit: Cell) -> bool:
    """Whether it is metres from some level, as mAOD and mbgl are."""
    return bool(_ABOVE_DATUM.fullmatch(folded(unit).strip("()[] ").replace(".", "")))


def is_length(unit: str) -> bool:
    return bool(unit and factor(unit, "m"))


def is_force(unit: str) -> bool:
    return bool(unit and (conversion(unit, "kN/m") or conversion(unit, "kN")))


def order_in(words: str) -> str | None:
    """The order that a pattern such as `m/d/y` or `DD.MM.YYYY` states."""
    patterns = {order: rf"\b{a}+ {b}+ {c}+\b" for order, (a, b, c) in ((k, tuple(v)) for k, v in _ORDERS.items())}
    return next((order for order, pattern in patterns.items() if re.search(pattern, words)), None)


def is_missing(cell: Cell) -> bool:
    """An empty cell, or one of the marks that loggers and people leave for no reading."""
    return bool(_MISSING.fullmatch(folded(cell)))


def number_in(cell: Cell, *, is_large: bool = False) -> float | None:
    """A number outside any column, where 1,250 is taken for the smaller of its meanings unless it `is_large`."""
    if not isinstance(cell, str):
        return float(cell)
    meanings = sorted(map(float, spellings_of(cell).values()), key=abs, reverse=is_large)
    return meanings[0] if meanings else None


def length_in(text: Cell) -> tuple[float, str] | None:
    """The number and the unit, if any, of `0.5` or `0,5 m`."""
    found = re.fullmatch(r"([-+]?[0-9][0-9.,]*(?:e[-+]?[0-9]+)?) ?([a-z. ]*)", folded(text))
    number = number_in(text if not isinstance(text, str) else found[1] if found else "")
    unit = unit_of(found[2]) if found else ""
    return (number, unit) if number is not None and found and (not found[2] or is_length(unit)) else None

"""The titles and key-value rows above a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from fem.calibration.readings import words
from fem.calibration.readings.headings import Names, heading_of, split_date
from fem.calibration.readings.surveys import When
from fem.calibration.readings.words import Kind, words_of
from fem.errors import InputError
from fem.files.cells import Cell, Row
from fem.files.headers import conversion

_TUBE = "(?:casing|tube|pipe)"
_COLLAR = rf"(?:{_TUBE} top|top of (?:the )?{_TUBE}|collar|toc)"
_LENGTHS = {
    "gauge": r"(?:reading |depth )?interval|(?:probe|gauge|gage) length|wheel ?base",
    "ground": r"(?:original )?(?:ground|surface) (?:surface )?(?:level|elevation|elev|rl)|[eo]?gl"
    r"|gok|geländeoberkante|geländehöhe|地盤高|地盤標高",
    "collar": rf"(?:top|{_COLLAR}) (?:level|elevation|elev|rl)|(?:level|elevation|rl) (?:of|at) (?:the )?{_COLLAR}"
    r"|rok|rohroberkante|(?:管頭|孔口)(?:標高|高)",
    "stick_up": rf"(?:{_TUBE} )?(?:stick ?up|upstand|protrusion)(?: height)?(?: above (?:ground(?: level)?|gl))?"
    rf"|(?:height of )?(?:{_TUBE}|{_COLLAR})(?: height)? above (?:ground(?: level)?|gl)"
    r"|(?:rohr)?überstand|立ち?上が?り",
    "spacing": r"(?:(?:support|strut|anchor|prop) )?spacing",
}
_OF_THE_COLLAR = re.compile(rf"\b(?:{_COLLAR}|stick ?up|{_TUBE} (?:height|level|elevation|offset))\b|管頭|孔口")
_CONSTANT = re.compile(r"(?:(?:instrument|probe) )?const(?:ant)?")
_SINES = re.compile(r"(2(?:[.,][05])?) ?sin.*")  # 2.0 sin and 2.5 sin are 20000 and 25000 digits
_UNITS = re.compile(r"(?:(\w+) )?(?:units?|einheit)|単位")
_DESCRIBES = re.compile(r"(?:(?:data|plot|graph|reading) )?(?:type|data|plot|graph|values?|quantity|title)")
_OTHER_DATES = re.compile(r"print|export|report|creat|install|calibrat|generat|issue|revis|saved|出力|作成|設置")
_NO_DATE = re.compile(r"\b(?:no|number|id|serial)\b|^ref(?:erence)?$|job|project|drawing")


@dataclass
class Preamble:
    when: When = field(default_factory=When)
    base: When = field(default_factory=When)
    base_row: int = 0
    order: str | None = None
    instrument: str = ""
    kind: Kind = field(default_factory=Kind)
    unit: str = ""
    depth_unit: str = ""
    force_unit: str = ""
    constant: float | None = None
    lengths: dict[str, tuple[float, str]] = field(default_factory=dict)
    unclear_collar: str = ""
    """A key that may say where the casing stands, but is not understood."""
    since_the_last: int = 0
    """The row of a title by which the values count from the survey before."""

    def length(self, name: str) -> float | None:
        """In metres."""
        if name not in self.lengths:
            return None
        number, unit = self.lengths[name]
        return number * (conversion(unit or self.depth_unit or "m", "m") or 1.0)


def read_preamble(rows: Sequence[Row], names: Names, earlier: Preamble) -> Preamble:
    """What the rows do not restate stays as in the sheet's `earlier` preamble, but for the survey's own date."""
    found = replace(earlier, when=When(), lengths=dict(earlier.lengths), since_the_last=0)
    titled = []
    for row in rows:
        cells = list(_split(row))
        found.order = words.order_in(words_of(" ".join(map(str, cells)))) or found.order
        keys = [index for index in range(len(cells) - 1) if _take(found, cells[index], cells[index + 1], row, names)]
        if not keys and (len(cells) == 1 or words.DISPLACEMENT.search(words_of(cells[0]))):
            titled.append(_take_title(found, " ".join(map(str, cells)), row, names))
    titled = [when for when in titled if when.is_known]
    if len(titled) == 1 and not found.when.is_known:
        found.when = titled[0]
    return found


def _split(row: Row) -> Iterator[Cell]:
    """The filled cells, with `key: value` as two."""
    for cell in row.cells:
        parts = re.fullmatch(r"#? ?([^:=\uff1a]*[^\d:=\uff1a])[:=\uff1a](.*)", cell) if type(cell) is str else None
        yield from (part for part in (map(str.strip, parts.groups()) if parts else [cell]) if part != "")


def _take(found: Preamble, key: Cell, value: Cell, row: Row, names: Names) -> bool:
    """Whether the two cells are a known key and its value."""
    heading = heading_of(key, names)
    plain, dated = words_of(heading.name), split_date(value)[0]
    name = next((name for name, pattern in _LENGTHS.items() if re.fullmatch(pattern, plain)), None)
    is_elevation = any(map(words.names_a_datum, re.findall(r"m ?[a-z]+", words.folded(f"{key} {value}"))))
    if re.fullmatch(_COLLAR, plain) and is_elevation and not words.BELOW_GROUND.search(words_of(f"{key} {value}")):
        name = "collar"
    if name and (length := words.length_in(value)):
        found.lengths[name] = (length[0], length[1] or heading.unit)
    elif name in ("collar", "stick_up") or (_OF_THE_COLLAR.search(plain) and words.length_in(value)):
        found.unclear_collar = f"{key}" if any(map(str.isdigit, str(value))) else found.unclear_collar
    elif name:
        pass
    elif _CONSTANT.fullmatch(plain):
        found.constant = words.number_in(value, is_large=True)
    elif units := _UNITS.fullmatch(words_of(key)):
        _take_unit(found, units[1] or "", value, row)
    elif dated.moments and words.BASE.search(plain) and not _NO_DATE.search(plain):
        found.base, found.base_row = dated, row.number
    elif heading.role == "date" or plain in ("survey", "reading", "surveyed"):
        found.when = found.when.or_else(dated if heading.role == "date" else names.when(value)._replace(stage=None))
    elif heading.role == "stage":
        if not (when := names.when(value)).is_known:
            raise InputError(names.no_such_stage(str(value)), f"row {row.number}")
        found.when = found.when.or_else(when)
    elif heading.role == "instrument" and plain not in ("casing", "tube"):
        found.instrument = str(value)
    elif plain == "axis" and words_of(value) in ("a", "b"):
        found.kind = found.kind._replace(axis=words_of(value))
    elif _DESCRIBES.fullmatch(plain):
        _take_title(found, str(value), row, names)
    else:
        return False
    return True


def _take_unit(found: Preamble, of: str, value: Cell, row: Row) -> None:
    unit = words.unit_of(value)
    if sines := _SINES.fullmatch(words.folded(value)):
        found.constant = 10_000 * float(sines[1].replace(",", "."))
    elif of in ("depth", "elevation"):
        if not words.is_length(unit):
            raise InputError(f"'{value}' is no unit of depth; write m or ft", f"row {row.number}")
        found.depth_unit = unit
    elif words.is_force(unit):
        found.force_unit = unit
    elif words_of(value) in ("english", "imperial"):
        found.depth_unit = "ft"
    elif unit in ("ft", "in") and not of:  # depths are then hardly in metres
        found.unit, found.depth_unit = unit, found.depth_unit or "ft"
    else:
        found.unit = unit or found.unit


def _take_title(found: Preamble, title: str, row: Row, names: Names) -> When:
    """Returns the date or the stage that it gives to the survey."""
    plain, unit = words_of(title), heading_of(title, names).unit
    if not (re.search(r"[(\[\uff08]", title) or words.unit_of(title) or words.DISPLACEMENT.search(plain)):
        unit = ""  # as in "Grid line M"
    found.kind = words.kind_in(plain).or_else(found.kind)
    if words.SINCE_THE_LAST.search(plain) and words.DISPLACEMENT.search(plain):
        found.since_the_last = row.number
    if spelt := re.search(
        r"\bin (mm|cm|millimet\w+|inches|[km]n(?:/m| per m(?:et\w+)?)?|tonnes)\b", words.folded(title)
    ):
        unit = words.unit_of(re.sub(r" per m\w*", "/m", spelt[1]))
    if words.is_force(unit):
        found.force_unit = unit
    elif unit and not re.search(r"depth|elevation|level|[0-9] ?(?:m|ft)$", plain):
        found.unit = unit
    elif both := re.search(r"(?i)(?:displacement|deflection)s?[^(\[]{0,20}[(\[](mm|cm|m|in)[)\]]", title):
        found.unit = both[1]
    dated = split_date(title)[0]
    if dated.moments and (words.BASE.search(plain) or words.SINCE.search(plain)):
        found.base, found.base_row = dated, row.number
        return dated if not words.SINCE.search(plain) else When()
    return When() if _OTHER_DATES.search(plain) or words.number_in(title) is not None else names.when(title)

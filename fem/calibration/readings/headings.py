"""What a column holds, from its heading."""

import re
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Literal, NamedTuple

from fem.calibration.readings import words
from fem.calibration.readings.surveys import When
from fem.calibration.readings.words import Kind, folded, words_of
from fem.errors import unknown
from fem.files.cells import Cell, DateCell
from fem.files.dates import ORDERS, date_within, from_serial, meanings_of
from fem.files.headers import plain_name
from fem.model.site import Site
from fem.model.site_parts.state import site_states

Role = Literal[
    "stage", "date", "time", "depth", "elevation", "instrument", "support", "spacing", "force", "value", "aside", ""
]

_ROLES: dict[Role, str] = {
    "stage": r"(?:construction |excavation )?(?:stage|phase)(?: name| no| number)?|段階|ステップ",
    "date": r"(?:(?:survey|reading|measurement) )?(?:date(?: and)?(?: ?time)?|time ?stamp)(?: utc| local)?"
    r"|date of \w+|date depth|depth date|datum|fecha|(?:測定|計測|観測)?(?:日付|日時|年月日)|(?:測定|計測|観測)日",
    "time": r"(?:(?:survey|reading) )?time|uhrzeit|時刻",
    "depth": r"(?:(?:reading|sensor|probe) )?depths?(?: (?:below|from) .*| bgl)?"
    r"|flevel|(?:mess)?(?:tiefe|teufe)(?: (?:u|unter|ab) .*)?|profondeur|profundidad|(?:測定)?(?:深度|深さ)(?: ?gl)?",
    "elevation": r"elevation|elev|el|(?:reduced )?level|rl|höhe|kote|標高",
    "instrument": r"(?:instrument|inclinometer|installation|borehole|hole|casing|tube)(?: ?id| name| no| number)?"
    r"|孔番号?",
    "support": r"(?:support|strut|anchor|prop)(?: id| name| no)?|切梁",
    "spacing": r"(?:(?:support|strut|anchor|prop) )?spacing",
    "force": r"(?:(?:support|strut|anchor|prop|axial) )?(?:force|load)s?|軸力",
    "aside": r"notes?|comments?|remarks?|備考|id|no|index|site|project|operator|unnamed \d+|temp(?:erature)?"
    r"|.*(?:check ?sum|chk|resultant).*|[ab] (?:sum|diff)|(?:sum|diff) [ab]",
}
_FACE = re.compile(r"(?:face ?)?([ab])[ _]?(?:(0°?|\+|pos(?:itive)?|plus)|(180°?|-|neg(?:ative)?|minus))")
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_NUMBERED = re.compile(r"(?:stage ?)?([0-9]{1,6})(?:\.0)?")
_FILLERS = re.compile(r"\b(?:survey|readings?|value|lateral|horizontal|wall|axis|on|of|at)\b")
_FORCE_WORDS = re.compile(r"(?i)(?<![a-z])(?:axial|force|load|strut|anchor|prop)(?![a-z])|軸力")
_FORESEEN = re.compile(r"\b(?:predict(?:ed|ion)|forecast|design|allowable|prognose)\b|予測|設計|許容")
_LIMIT = re.compile(
    r"\b(?:trigger|alert|alarm|action|limit|threshold|green|amber|red|\w*(?:warn|grenz|alarm)wert)\b|管理値"
)
_LONGEST = 200  # characters; bounds the time that the patterns take


class Heading(NamedTuple):
    name: str
    """As written, without its unit."""
    role: Role = ""
    unit: str = ""
    when: When = When()
    kind: Kind = Kind()
    face: Literal[0, 180] | None = None
    support: str = ""
    order: str | None = None
    is_below_ground: bool = False
    """Its depths count from the ground, and not from the casing's zero."""

    def over(self, lower: "Heading") -> "Heading":
        """Joined with the heading in the row below it."""
        is_datum = {self.role, lower.role} == {"depth", "elevation"}  # "Depth" over "(mAOD)"
        role = lower.role if is_datum or (lower.role and self.role in ("", "value")) else self.role
        return Heading(
            f"{self.name} {lower.name}".strip(),
            role,
            self.unit or lower.unit,
            self.when.or_else(lower.when),
            lower.kind.or_else(self.kind),
            self.face if lower.face is None else lower.face,
            self.support or lower.support,
            self.order or lower.order,
            self.is_below_ground or lower.is_below_ground,
        )


class Names:
    """A site's stages and supports, by the names that a file may give them."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.stages = [state.name for state in site_states(site)]
        self.supports = [support.name for support in site.supports]
        self._plain = list(map(plain_name, self.stages))
        self.when = lru_cache(maxsize=None, typed=True)(self._when)

    def stage(self, text: str) -> int | None:
        """By name, or else by number from 1."""
        if self._plain.count(wanted := plain_name(text)) == 1:
            return self._plain.index(wanted)
        number = None if text.startswith("-") else _NUMBERED.fullmatch(wanted)
        return int(number[1]) - 1 if number and 1 <= int(number[1]) <= len(self.stages) else None

    def no_such_stage(self, text: str) -> str:
        numbers = f"a number from 1 to {len(self.stages)}"
        if not text:
            return f"is empty; give the stage's name, or {numbers}, in every row"
        if plain_name(text) in self._plain:
            return f"several stages are named '{text}'; give {numbers}"
        if _NUMBERED.fullmatch(plain_name(text)):
            return f"the site has no stage '{text}'; give {numbers}"
        return unknown("stage", text, self.stages).problem

    def support(self, text: str) -> str:
        alike = (name for name in self.supports if plain_name(name) == plain_name(text))
        return text if text in self.supports else next(alike, "")

    def _when(self, cell: Cell) -> When:
        """A cell that names a stage, a date or the base survey, or a date with either."""
        if (stage := self.stage(text := str(cell))) is not None:
            return When(stage, text=text)
        dated, rest = split_date(cell)
        rest = rest.strip(" ,:;-_()[]")
        is_base = bool(words.BASE.fullmatch(_FILLERS.sub("", words_of(rest)).strip()))
        return dated._replace(stage=self.stage(rest) if dated.moments else None, is_base=is_base, text=text)

    def when_in_title(self, title: str) -> When:
        """The date or the stage within the name of a file or a sheet."""
        dated, rest = split_date(title)
        plain = f" {words_of(rest)} "
        named = [index for index, name in enumerate(self.stages) if f" {words_of(name)} " in plain]
        longest = max((words_of(self.stages[index]) for index in named), key=len, default="")
        named = [i for i in named if words_of(self.stages[i]) == longest or words_of(self.stages[i]) not in longest]
        number = re.search(r"\bstage ?[0-9]+\b", plain)
        stage = named[0] if len(named) == 1 else self.stage(number[0]) if number else None
        return dated._replace(stage=stage, text=title, is_base=stage is None and bool(words.BASE.search(plain)))


def split_date(cell: Cell) -> tuple[When, str]:
    """The date in a cell, and the rest of its text."""
    meanings: Mapping[str, datetime]
    if (number := words.number_in(cell)) is not None:
        serial = from_serial(number)
        meanings, rest = dict.fromkeys(ORDERS, serial) if serial else meanings_of(str(cell)), ""
    else:
        meanings, rest = date_within(str(cell))
    if not meanings:
        return When(), str(cell)
    return When(None, tuple(map(meanings.get, ORDERS)), str(cell), is_date_cell=isinstance(cell, DateCell)), rest


def heading_of(cell: Cell, names: Names) -> Heading:
    text = " ".join(str(cell).removeprefix("#").split())[:_LONGEST]
    heading, plain = _heading_of(cell, text, names), words_of(text)
    is_below_ground = bool(words.BELOW_GROUND.search(plain))
    # The unit decides in "Depth (mAOD)" and "Level (mbgl)", and may stand alone.
    is_of_levels = heading.role in ("depth", "elevation") or not heading.name
    if is_of_levels and any(map(words.names_a_datum, (text, *_BRACKETS.findall(folded(text))))):
        heading = heading._replace(role="depth" if is_below_ground else "elevation")
    return heading._replace(is_below_ground=is_below_ground)


def _heading_of(cell: Cell, text: str, names: Names) -> Heading:
    for name, unit in ((text, ""), _without_unit(text)):  # the m of a stage "dig to 2 m" is no unit
        support, stage, is_free = names.support(name), names.stage(name), not _role(words_of(name))
        if support and (words.is_force(unit) or (is_free and stage is None and not words.is_length(unit))):
            return Heading(name, "force", unit, support=support)
        if stage is not None and is_free:
            return Heading(name, "value", unit, When(stage, text=name))
    order = words.order_in(words_of(text))
    when, rest = split_date(cell if name == text and isinstance(cell, DateCell) else name)
    plain = words_of(_BRACKETS.sub("", rest) if order else rest)
    if not when.moments and (role := _role(plain) or _role(words_of(_BRACKETS.sub("", rest)))):
        odd = _BRACKETS.search(rest) if role in ("depth", "elevation", "force") and not unit else None
        return Heading(_BRACKETS.sub("", name).strip(), role, odd[1] if odd else unit, order=order)
    if (support := names.support(_FORCE_WORDS.sub("", name).strip(" _-"))) and not words.is_length(unit):
        return Heading(name, "force", unit, support=support)
    if (stage := names.stage(rest.strip(" ,:;-_()[]"))) is not None and when.moments:
        return Heading(name, "value", unit, when._replace(stage=stage))
    if _FORESEEN.search(plain) or (_LIMIT.search(plain) and not when.moments):
        return Heading(name, "aside", unit)
    if words.SINCE_THE_LAST.search(plain):
        return Heading(name, "", unit)
    when = when._replace(is_base=bool(words.BASE.search(plain)))
    if words.SINCE.search(plain):  # the date is that of the base survey
        when = When()
    return _of_values(Heading(name, "", unit, when._replace(text=name * when.is_known)), rest)


def _of_values(heading: Heading, rest: str) -> Heading:
    if face := _FACE.fullmatch(words.BASE.sub("", folded(rest)).strip(" ,:;_()[]")):
        return heading._replace(role="value", kind=Kind(True, True, face[1]), face=0 if face[2] else 180)
    plain = words_of(rest)
    kind = words.kind_in(plain)
    is_value = kind != Kind() or heading.when.is_known or plain in ("a", "b", "value", "reading")
    if not is_value or re.search(r"\b(?:rate|velocity|vertical|settlement|max|maximum)\b", plain):
        return heading
    letter = re.search(r"\b([ab])\b", plain)
    odd = _BRACKETS.search(rest) if not heading.unit and not heading.when.is_known else None
    unit = odd[1] if odd and words.kind_in(words_of(odd[1])) == Kind() and len(odd[1]) > 1 else heading.unit
    return heading._replace(role="value", unit=unit, kind=kind._replace(axis=kind.axis or (letter and letter[1])))


def role_of(text: str) -> Role:
    """As far as the words alone tell, without a site's names."""
    return _role(words_of(_without_unit(text)[0]))


def _role(plain: str) -> Role:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, plain)), "")


def _without_unit(text: str) -> tuple[str, str]:
    for found in reversed(list(_BRACKETS.finditer(narrow := text.replace("\uff08", "(").replace("\uff09", ")")))):
        if unit := words.unit_of(found[1]):
            return f"{narrow[: found.start()]}{narrow[found.end() :]}".strip(), unit
    suffixed = re.fullmatch(r"(.+?)(?: in |[ _,/]+)([^ _,]+)", text)
    if suffixed and (unit := words.unit_of(suffixed[2])):
        return suffixed[1], unit
    return ("", unit) if (unit := words.unit_of(text)) else (text, "")

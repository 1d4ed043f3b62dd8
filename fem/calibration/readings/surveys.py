"""Surveys and support loads as the files give them, before dates, depths and the base survey are settled."""

from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from fem.errors import InputError
from fem.files.dates import ORDERS


class When(NamedTuple):
    """What a file says of the time of a reading."""

    stage: int | None = None
    moments: tuple[datetime | None, ...] = ()
    """For each of `ORDERS`; empty without a date."""
    text: str = ""
    is_base: bool = False
    is_date_cell: bool = False

    @property
    def is_known(self) -> bool:
        return self.stage is not None or bool(self.moments) or self.is_base

    def moment(self, order: str) -> datetime | None:
        return self.moments[ORDERS.index(order)] if self.moments else None

    def or_else(self, other: "When") -> "When":
        """With what this lacks taken from another."""
        dated = self if self.moments else other
        stage = other.stage if self.stage is None else self.stage
        return dated._replace(stage=stage, text=dated.text or self.text, is_base=self.is_base or other.is_base)


class Form(NamedTuple):
    """What a survey's values are. Forms sort with the most processed first."""

    is_shape: bool = False
    """Of the casing itself, so that only the change from a base survey is movement."""
    is_incremental: bool = False
    is_raw: bool = False
    """The values are sin(tilt), and not metres."""

    def __str__(self) -> str:
        summed = "incremental" if self.is_incremental else "cumulative"
        return "raw readings" if self.is_raw else f"{summed} {'deviations' if self.is_shape else 'displacements'}"


class Point(NamedTuple):
    depth: float
    """Below the site's depth 0."""
    value: float
    row: int
    checksum: float = 0.0
    """A0 + A180, as sin(tilt)."""


@dataclass(eq=False)
class Entry:
    """Anything read at one time."""

    when: When
    path: Path
    """With `#sheet`, in a workbook of several."""
    row: int
    order: str | None = None
    """That of its dates, if the file states it."""
    moment: datetime | None = None
    """Set once the order is decided."""

    @property
    def day(self) -> date | None:
        return self.moment.date() if self.moment else None

    @property
    def source(self) -> str:
        return f"{self.path.name}: row {self.row}"

    def error(self, problem: str) -> InputError:
        return InputError(problem, f"row {self.row}", self.path)


@dataclass(eq=False, kw_only=True)
class Load(Entry):
    support: str
    value: float


@dataclass(eq=False, kw_only=True)
class Survey(Entry):
    form: Form
    instrument: str = ""
    top: float = 0.0
    """Depth of the casing's zero."""
    base: Entry | None = None
    """The base survey's date, if the file states it."""
    points: list[Point] = field(default_factory=list)

    @property
    def title(self) -> str:
        which = f"of {self.day}" if self.day else f"'{self.when.text}'" if self.when.text else f"from row {self.row}"
        return f"{self.path.name}: the survey {which}"

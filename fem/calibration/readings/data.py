"""What is fitted, and the account of how it was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple, Self

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.results.staged import StageResult


class Reading(NamedTuple):
    stage: int
    support: str
    """Empty for a deflection."""
    depth: float
    value: float
    source: str


class Use(NamedTuple):
    """What became of one survey, or of one support's reading."""

    support: str
    day: date | None
    stage: int | None
    """The one that it stands for."""
    source: str
    left_out: str = ""
    """Why, if it is."""
    is_base: bool = False
    peak: float | None = None
    """The greatest magnitude, of one that is sound but stands for no stage. It may still pass a trigger level."""


@dataclass
class Account:
    """Every choice made in reading. A note states one; a warning asks for a look."""

    uses: list[Use] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Datum(NamedTuple):
    """What an inclinometer's readings count from. With neither, they are absolute."""

    depth: float | None = None
    """The fixed point, if it is on the wall and so moves with it."""
    stage: int | None = None
    """That of the base survey, if the wall had moved by then."""

    @property
    def is_absolute(self) -> bool:
        return self.depth is None and self.stage is None

    def deflections(self, stages: Sequence[StageResult], index: int, depths: Floats) -> Floats:
        """The wall's deflections in a stage, as they would be read."""
        own = self._from_fixed_point(stages[index], depths)
        return own if self.stage is None else own - self._from_fixed_point(stages[self.stage], depths)

    def _from_fixed_point(self, stage: StageResult, depths: Floats) -> Floats:
        assert stage.wall
        own = np.interp(depths, stage.wall.depth, stage.wall.deflection)
        return own if self.depth is None else own - np.interp(self.depth, stage.wall.depth, stage.wall.deflection)

    def describe(self, names: Sequence[str]) -> str:
        """To follow the words "relative to"."""
        place = [] if self.depth is None else [f"depth {self.depth:g} m"]
        return " and ".join(place + ([] if self.stage is None else [f"the end of '{names[self.stage]}'"]))


@dataclass(frozen=True, eq=False)
class Readings:
    """In order of stage; within one, deflections (m) from the top down, and then forces (kN/m)."""

    stage: Ints
    support: tuple[str, ...]
    """Empty for a deflection."""
    depth: Floats
    value: Floats
    source: tuple[str, ...]
    """The file and the row."""
    is_force: Mask
    datum: Datum
    account: Account
    is_reversed: bool = False
    """The files' deflections are positive away from the pit, and `value` holds them with the other sign."""

    @classmethod
    def of(cls, found: Sequence[Reading], datum: Datum, account: Account) -> Self:
        stage, support, depth, value, source = zip(*sorted(found, key=lambda reading: reading[:3]), strict=True)
        is_force = np.array(support) != ""
        return cls(np.array(stage), support, np.array(depth), np.array(value), source, is_force, datum, account)

    @property
    def count(self) -> int:
        """The number of stages up to the last that is read, the base survey's included."""
        return max(int(self.stage.max()), self.datum.stage or 0) + 1

    def reversed(self) -> Self:
        return replace(self, value=np.where(self.is_force, self.value, -self.value), is_reversed=not self.is_reversed)

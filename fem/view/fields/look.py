"""What a user asks of a picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from fem.arrays import Floats
from fem.errors import InputError, unknown
from fem.records.stage import StageRecord
from fem.view.fields.overlays import OVERLAYS
from fem.view.fields.quantities import QUANTITIES, available, soil_of, spelt


@dataclass(frozen=True, eq=False)
class Look:
    """`field` may be an overlay's name, for that overlay on plain ground."""

    field: str = "displacement"
    show: frozenset[str] = frozenset()
    limits: tuple[float, float] | None = None
    own_scale: bool = False
    magnify: float | None = None
    line: Floats | None = None
    """A line to mark, or its first point, in the coordinates of the picture's axes."""

    @property
    def overlays(self) -> frozenset[str]:
        return self.show | ({self.field} & OVERLAYS.keys())


def drawable(stage: StageRecord) -> list[str]:
    """The fields of a stage, and then the overlays that it has the data for."""
    if not (names := available(stage)):
        return []
    needs = {"deformed_mesh": "ux", "vectors": "ux", "principal_stresses": "effective_stress", "equipotentials": "head"}
    overlays = [name for name in OVERLAYS if name not in needs or needs[name] in names]
    return names + [name for name in overlays if name != "plastic_points" or soil_of(stage).gauss]


def look_at(
    stages: Sequence[StageRecord],
    field: str,
    show: str | Sequence[str] = (),
    limits: Sequence[float] | None = None,
    own_scale: bool = False,
    magnify: float | None = None,
) -> Look:
    """Checked choices, which at least one of the stages can meet."""
    known = list(dict.fromkeys(name for stage in stages for name in drawable(stage)))
    if not stages:
        raise InputError("no stage was reached, so there are no fields")
    if not known:
        soil_of(stages[0])
    overlays = frozenset(spelt(name) for name in ([show] if isinstance(show, str) else show))
    for name in sorted(overlays - OVERLAYS.keys()):
        raise unknown("overlay", name, OVERLAYS, "show")
    look = Look(spelt(field), overlays, None if limits is None else _limits(limits), own_scale, magnify)
    for name in sorted({look.field, *overlays}.difference(known)):
        raise _absent(name, known)
    if limits is not None and (look.field in OVERLAYS or look.field == "material"):
        raise InputError(f"'{look.field}' has no colour scale; name a field too, or leave the limits out", "limits")
    if magnify is not None and not (_is_number(magnify) and 0 < magnify < 1e9):
        raise InputError(f"is {magnify}; give a factor above zero, such as 50", "magnify")
    if magnify is not None and not {look.field, *overlays} & {"displacement", "mechanism", "deformed_mesh", "vectors"}:
        raise InputError("nothing in this picture is magnified; show deformed_mesh or vectors too", "magnify")
    return look


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _limits(limits: Sequence[float]) -> tuple[float, float]:
    if not hasattr(limits, "__len__") or len(limits) != 2 or not all(map(_is_number, limits)) or limits[0] >= limits[1]:
        raise InputError("needs two numbers in the picture's unit, the lower first", "limits")
    return float(limits[0]), float(limits[1])


def _absent(name: str, known: Sequence[str]) -> InputError:
    if name == "plastic_points" or (name in QUANTITIES and QUANTITIES[name].source == "strain"):
        return InputError(f"this result was saved without '{name}'; run the model again")
    if name in ("equipotentials", "head"):
        return InputError(f"there is no groundwater here, so no {name}")
    if name == "mechanism":
        return InputError("there is no mechanism here; only a stage with safety = true, or one that collapsed, has one")
    return unknown("field", name, known)

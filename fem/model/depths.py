"""Depths that may be given as elevations: `{ elevation = 4.5 }`."""

import contextlib
import math
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from fem.errors import InputError, unknown
from fem.units import Metres

_DECIMALS = 9
"""So that 12.5 - 10.4 is the same level as a depth of 2.1."""
_DATUM: ContextVar[float | None] = ContextVar("datum", default=math.nan)
"""`ground.elevation` of the site that is being checked. NaN outside a site."""
_ELEVATION = {
    "title": "Elevation",
    "type": "object",
    "properties": {"elevation": {"type": "number", "unit": "m"}},
    "required": ["elevation"],
    "additionalProperties": False,
}


class FromElevation(float):
    """A depth that remembers its elevation, so that it is saved as given. NaN until it is part of a site."""

    elevation: float

    def __new__(cls, depth: float, elevation: float) -> Self:
        new = super().__new__(cls, depth)
        new.elevation = elevation
        return new

    def __getnewargs__(self) -> tuple[float, float]:  # type: ignore[override]
        return float(self), self.elevation


class _OrElevation:
    """Marks a depth. Bounds that stand before it in an annotation apply to the depth."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        as_given = core_schema.plain_serializer_function_ser_schema(_as_given)
        return core_schema.no_info_wrap_validator_function(_depth, handler(source), serialization=as_given)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [handler(schema), _ELEVATION]}


OR_ELEVATION = _OrElevation()
Depth = Annotated[Metres, OR_ELEVATION]


def _as_given(depth: Any) -> Any:
    return {"elevation": depth.elevation} if isinstance(depth, FromElevation) else depth


def _depth(given: Any, number: Callable[[Any], float]) -> float:
    given = _as_given(given)
    if not isinstance(given, dict):
        return _bare(given, number)
    for key in given.keys() - {"elevation"}:
        raise unknown("key", str(key), ["elevation"], str(key))
    elevation, datum = given.get("elevation"), _DATUM.get()
    if isinstance(elevation, bool) or not isinstance(elevation, int | float) or not math.isfinite(elevation):
        raise InputError("should be a depth, or an elevation as in { elevation = 4.5 }")
    if datum is None:
        raise InputError("is an elevation, but the site has no datum; give ground.elevation, of the ground at the wall")
    depth = round(datum - elevation, _DECIMALS) + 0.0
    try:
        return FromElevation(depth if math.isnan(depth) else number(depth), elevation)
    except ValueError:
        problem = f"an elevation of {elevation:g} m is a depth of {depth:g} m, which is out of range here"
        raise InputError(f"{problem}; check it against ground.elevation = {datum:g}") from None


def _bare(given: Any, number: Callable[[Any], float]) -> float:
    try:
        return number(given)
    except ValueError:
        datum = _DATUM.get()
        if datum is not None and type(given) in (int, float) and given < min(datum, 0):
            problem = f"a depth of {given:g} m is out of range; for an elevation, write {{ elevation = {given:g} }}"
            raise InputError(problem) from None
        raise


def levels_in(table: BaseModel, prefix: str = "") -> Iterator[tuple[str, float]]:
    """Each given depth that could be written as an elevation, with its dotted key."""
    for name, field in type(table).model_fields.items():
        value, is_level = getattr(table, name), OR_ELEVATION in field.metadata or _holds_depths(field.annotation)
        items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else None
        keyed = {name: value} if items is None else {f"{name}.{part}": item for part, item in items}
        for key, item in keyed.items() if name in table.model_fields_set else ():
            if isinstance(item, BaseModel):
                yield from levels_in(item, f"{prefix}{key}.")
            elif is_level and isinstance(item, float):
                yield prefix + key, item


def _holds_depths(annotation: Any) -> bool:
    return annotation is OR_ELEVATION or any(map(_holds_depths, get_args(annotation)))


@contextlib.contextmanager
def datum_at(elevation: float | None) -> Iterator[None]:
    """While keys are checked within this, their elevations become depths below this one."""
    token = _DATUM.set(elevation)
    try:
        yield
    finally:
        _DATUM.reset(token)


def with_elevations_open(given: Any) -> Any:
    """Tables that were built as objects, and hold an elevation, as keys again: their datum may have changed."""
    if isinstance(given, BaseModel):
        return given.model_dump(exclude_unset=True) if _has_elevation(given) else given
    if isinstance(given, dict):
        return {key: with_elevations_open(value) for key, value in given.items()}
    return [with_elevations_open(item) for item in given] if isinstance(given, list) else given


def _has_elevation(value: Any) -> bool:
    if isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, dict | list):
        return any(map(_has_elevation, value.values() if isinstance(value, dict) else value))
    return isinstance(value, FromElevation)

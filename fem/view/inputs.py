"""A model's keys as the report's tables, with the units and descriptions that its schema carries."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from fem.model.depths import OR_ELEVATION
from fem.model.schema import Model
from fem.model.site_parts.wall import WallSupport
from fem.model.soil import Profile
from fem.records.elevations import elevation_text, ground_elevation
from fem.units import Unit

_WIDEST = 4  # layers, supports or materials side by side


class Entry(NamedTuple):
    text: str
    unit: str
    description: str
    given: bool
    """False for a default, and for what is derived from other keys."""


class InputTable(NamedTuple):
    """A row for each key, and a column for each layer, support or material."""

    name: str
    columns: list[str]
    rows: dict[str, list[Entry | None]]


def input_tables(model: Model) -> Iterator[InputTable]:
    """Where a site has a datum, each depth has its elevation beside it."""
    datum = ground_elevation(model)
    general: dict[str, Entry] = {}
    tables: list[InputTable] = []
    for key, value in model:
        if items := _tables_in(value):
            tables += _side_by_side(key, {name: _entries(item, datum) for name, item in items.items()})
        elif _is_table(value):
            lists = {name: items for name, part in value if (items := _tables_in(part))}
            own = {name: entry for name, entry in _entries(value, datum).items() if name not in lists}
            tables += _side_by_side(key, {"": own})
            for name, items in lists.items():
                tables += _side_by_side(f"{key}: {name}", {n: _entries(item, datum) for n, item in items.items()})
        elif key not in ("format", "title"):
            general |= _entry(model, key, value, datum)
    yield from _side_by_side("general", {"": general})
    yield from tables


def _is_table(value: Any) -> bool:
    return isinstance(value, BaseModel) and not isinstance(value, Profile)


def _tables_in(value: Any) -> dict[str, BaseModel]:
    """Those of a list or a dict that holds nothing else, by number or name."""
    items = dict(enumerate(value, start=1)) if isinstance(value, list | tuple) else value
    are_tables = isinstance(items, Mapping) and all(isinstance(item, BaseModel) for item in items.values())
    return {str(name): item for name, item in items.items()} if are_tables else {}


def _side_by_side(name: str, items: Mapping[str, Mapping[str, Entry]]) -> Iterator[InputTable]:
    for start in range(0, len(items), _WIDEST):
        columns = list(items)[start : start + _WIDEST]
        found = dict.fromkeys(key for column in columns for key in items[column])
        keys = sorted(found, key=lambda key: (key != "name", key not in ("top", "depth")))
        if keys:
            yield InputTable(name, columns, {key: [items[column].get(key) for column in columns] for key in keys})


def _entries(table: BaseModel, datum: float | None, with_units: bool = False) -> dict[str, Entry]:
    return {name: each for key, value in table for name, each in _entry(table, key, value, datum, with_units).items()}


def _entry(table: BaseModel, key: str, value: Any, datum: float | None, with_units: bool = False) -> dict[str, Entry]:
    if _is_table(value):
        return {f"{key}.{name}": entry for name, entry in _entries(value, datum, with_units).items()}
    given = key in table.model_fields_set
    if value is None or (not given and isinstance(value, str | list | tuple | dict) and not value):
        return {}
    field = type(table).model_fields.get(key, FieldInfo())
    marks = list(_marks(field.rebuild_annotation()))
    unit = next((mark.symbol for mark in marks if isinstance(mark, Unit)), "")
    text = _text(value, datum, f" {unit}".rstrip() * with_units, any(mark is OR_ELEVATION for mark in marks))
    if isinstance(table, WallSupport) and not given and value != field.default:
        text = "rigid" if table.rigid and key == "stiffness" else f"{text}, derived"
    return {key: Entry(text, unit, (field.description or "").replace("`", ""), given)}


def _marks(annotation: Any) -> Iterator[Any]:
    """All that an annotation holds, the last first."""
    yield annotation
    for part in reversed(get_args(annotation)):
        yield from _marks(part)


def _text(value: Any, datum: float | None, unit: str = "", is_depth: bool = False) -> str:
    if isinstance(value, Profile):
        level = "the top" if value.level is None else _text(value.level, datum, " m", is_depth=True)
        return f"{value.value:.10g} {'-' if value.gradient < 0 else '+'} {abs(value.gradient):.10g} per m below {level}"
    if isinstance(value, BaseModel):
        return ", ".join(f"{key} = {each.text}" for key, each in _entries(value, datum, True).items() if each.given)
    if isinstance(value, Mapping):
        return "\n".join(f"{key} = {_text(item, datum, unit, is_depth)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        texts = [_text(item, datum) for item in value]
        if value and all(isinstance(item, int | float) for item in value):
            return f"[{', '.join(texts)}]{unit}"
        return (", " if all(isinstance(item, str) for item in value) else "\n").join(texts) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        number = f"{value:.12g}" if float(f"{value:.12g}") == value else f"{value:.6g}"  # as typed, unless computed
        return number + unit + elevation_text(value, datum if is_depth else None)
    return value.name if isinstance(value, Path) else str(value) + unit * isinstance(value, int)

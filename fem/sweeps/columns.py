"""A sweep's table as rows of settings, with every column checked against the model's keys."""

import itertools
import os
import re
import types
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeAlias, Union, get_args, get_origin

from pydantic import BaseModel

from fem import limits
from fem.errors import InputError, unknown
from fem.files.cells import Row, fault_in
from fem.files.headers import Column
from fem.files.tables import InputTable, cell_of, read_table
from fem.model.depths import OR_ELEVATION
from fem.model.schema import Model
from fem.model.settings import indexed_parts, value_at
from fem.units import Metres, Unit

Rows: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]]

LABELS = ("case", "name", "label", "note")
"""Columns that only name a row."""


class Key(NamedTuple):
    """What the schema says of a dotted key."""

    unit: str = ""
    is_text: bool = False
    is_label: bool = False


@dataclass(frozen=True)
class Plan:
    """The rows of a sweep. A row holds only its filled cells."""

    model: Model
    columns: Mapping[str, Key]
    rows: Sequence[Mapping[str, Any]]
    numbers: Sequence[int]
    """Row numbers as the spreadsheet shows them, or else from 1."""
    file: Path | None = None
    warnings: Sequence[str] = ()

    def models(self) -> Iterator[Model | InputError]:
        """Built lazily, since there may be very many."""
        for row in self.rows:
            try:
                yield self.model.changed({key: cell for key, cell in row.items() if not self.columns[key].is_label})
            except InputError as error:
                yield error


def plan(model: Model, table: Rows) -> Plan:
    """Refuses a table that is too long, or has a column that no row could use."""
    made = _from_file(model, Path(table)) if isinstance(table, str | os.PathLike) else _from_rows(model, table)
    if all(key.is_label for key in made.columns.values()):
        raise InputError("has no column that sets a key; name one as in wall.height", file=made.file)
    _refuse_useless_columns(made)
    return made


def _from_file(model: Model, path: Path) -> Plan:
    table = read_table(path, expected=[*type(model).model_fields, *LABELS])
    _check_length(len(table.rows), table.path)
    keys = _keys(model, [column.name for column in table.columns], table.path)
    rows = [{c.name: _cell(table, row, c, keys[c.name]) for c in table.columns} for row in table.rows]
    return Plan(model, keys, list(map(_filled, rows)), [row.number for row in table.rows], table.path, table.warnings)


def _cell(table: InputTable, row: Row, column: Column, key: Key) -> Any:
    if key.is_text:
        if not key.is_label and (fault := fault_in(cell_of(row, column))):
            raise table.error(fault, row, column)
        return table.text(row, column) or None
    value = table.value(row, column)
    if type(value) not in (int, float):
        return value
    if not column.unit:
        table.number(row, column, key.unit)  # refuses a percentage where the key has a unit
        return value
    if not key.unit:
        problem = f"is in '{column.unit}', but that key has no unit to turn it into; remove it, and use kN, m and kPa"
        raise table.error(problem, column=column)
    return table.number(row, column, key.unit)


def _from_rows(model: Model, table: Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]]) -> Plan:
    try:
        if isinstance(table, Mapping):
            if any(isinstance(column, str) for column in table.values()):
                raise TypeError
            names = list(table)
            table = (dict(zip(names, cells, strict=True)) for cells in zip(*table.values(), strict=True))
        rows = [dict(row) for row in itertools.islice(table, limits.SWEEP_ROWS + 1)]
    except (TypeError, ValueError):
        raise InputError("should be a file, a list of dicts, or a dict of lists of one length", "table") from None
    _check_length(len(rows), None)
    keys = _keys(model, list(dict.fromkeys(name for row in rows for name in row)), None)
    return Plan(model, keys, list(map(_filled, rows)), range(1, len(rows) + 1))


def _filled(row: Mapping[str, Any]) -> dict[str, Any]:
    return {key: cell.tolist() if hasattr(cell, "tolist") else cell for key, cell in row.items() if cell is not None}


def _check_length(count: int, file: Path | None) -> None:
    if not count:
        raise InputError("has no rows; give it some", "table")
    if count > limits.SWEEP_ROWS:
        raise InputError(f"the table has more than the limit of {limits.SWEEP_ROWS} rows; split it", file=file)


def _keys(model: Model, names: Sequence[str], file: Path | None) -> dict[str, Key]:
    keys: dict[str, Key] = {}
    given = model.model_dump()
    for name in names:
        try:
            if not isinstance(name, str) or not (parts := indexed_parts(given, name)):
                raise InputError("should be a dotted key, as in wall.height")
            for other in keys:
                if parts == indexed_parts(given, other):
                    raise InputError(f"stands twice{f', also as {other}' * (other != name)}; delete one")
            if name in ("format", "analysis"):
                raise InputError("is the same for a whole sweep; set it in the model")
            is_label = name.lower() in LABELS and name not in type(model).model_fields
            keys[name] = Key(is_text=True, is_label=True) if is_label else _key(type(model), parts)
        except InputError as error:
            raise InputError(error.problem, f"column '{name}'", file) from None
    return keys


def _key(schema: type[Model], parts: Sequence[str]) -> Key:
    kinds: list[Any] = [schema]
    unit = ""
    for depth, part in enumerate(parts):
        tables = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        inner = [annotation for kind in kinds for annotation in _within(kind, part)]
        if not inner:
            if tables:
                raise unknown("key", part, [name for table in tables for name in table.model_fields])
            is_list = any(get_origin(kind) in (list, tuple) for kind in kinds)
            fix = (
                "is a list; put a name or an index from 0 after it"
                if is_list
                else "is a single value; end the key there"
            )
            raise InputError(f"'{'.'.join(parts[:depth])}' {fix}")
        found = [leaf for annotation in inner for leaf in _leaves(annotation)]
        # A profile's value and a point's coordinates have the unit of the whole.
        inherited = unit if part == "value" or not tables else unit and f"{unit}/m" * (part == "gradient")
        unit = next((leaf.symbol for leaf in found if isinstance(leaf, Unit)), inherited)
        kinds = [leaf for leaf in found if not isinstance(leaf, Unit) and leaf is not types.NoneType]
    return Key(unit, is_text=kinds == [str])


def _within(kind: Any, part: str) -> list[Any]:
    """The annotations of what `part` names within a value of this kind."""
    if kind is OR_ELEVATION:
        return [Metres] if part == "elevation" else []
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return [kind.model_fields[part].rebuild_annotation()] if part in kind.model_fields else []
    origin = get_origin(kind) or kind
    arguments = [argument for argument in get_args(kind) if argument is not ...] or [Any]
    if kind is Any or (isinstance(origin, type) and issubclass(origin, Mapping)):
        return arguments[-1:]
    is_list = isinstance(origin, type) and issubclass(origin, Sequence) and origin is not str
    # The row's own settings may add the entry, so a name is checked only as they are applied.
    tables = [argument for argument in arguments if isinstance(argument, type) and issubclass(argument, BaseModel)]
    may_be_name = any(part not in table.model_fields for table in tables)
    return arguments if is_list and (may_be_name or re.fullmatch(r"-?[0-9]+", part)) else []


def _leaves(annotation: Any) -> Iterator[Any]:
    """The units and the types in an annotation, and the mark of a depth, through every union."""
    if get_origin(annotation) is Annotated:
        yield from (mark for mark in reversed(annotation.__metadata__) if isinstance(mark, Unit))
        yield from (mark for mark in annotation.__metadata__ if mark is OR_ELEVATION)
        yield from _leaves(annotation.__origin__)
    elif get_origin(annotation) in (Union, types.UnionType):
        for option in get_args(annotation):
            yield from _leaves(option)
    else:
        yield annotation


def _refuse_useless_columns(made: Plan) -> None:
    """Refuse a column that causes an error in every row that fills it, such as one for a missing layer."""
    given = made.model.model_dump()
    unproven = {name for row in made.rows for name in row}
    first: dict[str, tuple[int, InputError]] = {}
    has_good_row = False
    for number, row, model in zip(made.numbers, made.rows, made.models(), strict=True):
        if isinstance(model, InputError):
            first.setdefault("", (number, model))
            for name in unproven.intersection(row):
                if _causes_error(name, model.key or "", given):
                    first.setdefault(name, (number, model))
        else:
            has_good_row = True
            unproven -= row.keys()
        if has_good_row and not unproven:
            return
    for name in [*(name for name in made.columns if name in unproven), *([] if has_good_row else [""])]:
        if name in first:
            number, error = first[name]
            problem = f"{'no row can use it' if name else 'no row is valid'}; in row {number}, {error.key}: "
            raise InputError(problem + error.problem, f"column '{name}'" if name else None, made.file)


def _causes_error(name: str, key: str, given: Any) -> bool:
    column, fault = indexed_parts(given, name), indexed_parts(given, key)
    if fault and all(ours == theirs for ours, theirs in zip(column, fault, strict=False)):
        return True
    table = ".".join(f'"{part}"' for part in column[:-1])
    return len(column) > 1 and column[:-1] == fault[: len(column) - 1] and value_at(given, table) is None

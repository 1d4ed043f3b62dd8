"""Dotted keys, as in `--set stages.0.dig=3` and `--set supports.S1.preload=200`."""

import contextlib
import copy
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fem.errors import InputError, unknown
from fem.files.text import composed
from fem.files.toml import parse_value

_PART = re.compile(r"""\s*(?:"[^"]*"|'[^']*'(?=\s*(?:\.|$)))\s*|[^.]+""")
_SETTING = re.compile(r'((?:"[^"]*"|[^="])*)=(.*)', re.DOTALL)
_INDEX = re.compile(r"-?[0-9]{1,9}")
_DEFAULT_NAMES = {"layers": "layer", "stages": "stage"}


class _Step(NamedTuple):
    """One level of a dotted key."""

    written: str
    slot: str | int
    """A table's key, or a list's index from 0."""


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `dotted.key=VALUE`."""
    found = _SETTING.fullmatch(text)
    if not found or not found[1].strip():
        raise InputError(f"'{text}' is not a setting; write it as dotted.key=VALUE")
    return found[1].strip(), parse_value(found[2])


def key_parts(key: str) -> list[str]:
    """The parts of a dotted key. A part that holds dots is written in quotes."""
    return [_unquoted(part) for part in _PART.findall(key)]


def indexed_parts(keys: Any, key: str) -> list[str]:
    """As `key_parts`, with an index from 0 for each entry of a list. A key that names no entry stays as it is."""
    try:
        return [str(step.slot) for step in _steps(keys, key)]
    except InputError:
        return key_parts(key)


def value_at(keys: Any, key: str) -> Any:
    """The value of a dotted key among nested ones, or None."""
    with contextlib.suppress(InputError):
        for step in _steps(keys, key):
            keys = _child(keys, step.slot)
        return keys
    return None


@contextlib.contextmanager
def applied(keys: dict[str, Any], settings: Iterable[tuple[str, Any]]) -> Iterator[None]:
    """Set dotted keys in place and in order. An `InputError` from the block spells its keys as the settings did."""
    spellings: dict[str, str] = {}
    passing: dict[str, str] = {}  # a setting that passes through each table
    for key, value in settings:
        steps = apply_setting(keys, key, value)
        for depth in range(1, len(steps) + 1):
            slots = ".".join(str(step.slot) for step in steps[:depth])
            spellings[slots] = ".".join(step.written for step in steps[:depth])
            if depth < len(steps):
                passing[slots] = key
    try:
        yield
    except InputError as error:
        if error.key in passing and error.problem.startswith("should be a list"):  # a name made it a table
            problem = f"'{spellings[error.key]}' has no entry of that name; add one, counting from 0"
            raise InputError(problem, passing[error.key], error.file) from None
        problem = re.sub(r"(?m)(?<=^  )[^:\n]+", lambda line: _respelt(line[0], spellings), error.problem)
        raise InputError(problem, error.key and _respelt(error.key, spellings), error.file) from None


def apply_setting(keys: dict[str, Any], key: str, value: Any) -> list[_Step]:
    """Set one dotted key in place, creating the tables on the way. The index after a list's last appends."""
    steps = list(_steps(keys, key))
    if not steps:
        raise InputError("a setting needs a key before its value")
    node: Any = keys
    for depth, step in enumerate(steps):
        slot: Any = step.slot
        is_last = depth == len(steps) - 1
        fresh: Any = [] if not is_last and steps[depth + 1].slot == 0 else {}
        if isinstance(node, list):
            if slot == len(node):
                node.append(fresh)
        elif isinstance(node, dict):
            node.setdefault(slot, fresh)
        else:
            start = ".".join(step.written for step in steps[:depth])
            raise InputError(f"'{start}' is a single value, not a table; set it whole", key)
        if is_last:
            node[slot] = copy.deepcopy(value)
        elif isinstance(node[slot], tuple):
            node[slot] = list(node[slot])
        node = node[slot]
    return steps


def _steps(node: Any, key: str) -> Iterator[_Step]:
    parts = _PART.findall(key)
    slot: str | int = ""
    while parts:
        count = 1
        if isinstance(node, list | tuple):
            slot, count = _entry(node, str(slot), parts, key)
        else:
            slot = _unquoted(parts[0])
            slot = 0 if node is None and slot == "0" else slot  # starts a new list
        yield _Step(".".join(parts[:count]).strip(), slot)
        node, parts = _child(node, slot), parts[count:]


def _child(node: Any, slot: str | int) -> Any:
    if isinstance(node, Mapping):
        return node.get(slot)
    return node[slot] if isinstance(node, list | tuple) and isinstance(slot, int) and slot < len(node) else None


def _entry(items: Sequence[Any], list_key: str, parts: list[str], key: str) -> tuple[int, int]:
    """The index of the entry that the parts start with, and how many of them name it."""
    names = [_name(item, list_key, index) for index, item in enumerate(items)]
    first = _unquoted(parts[0])
    is_quoted = first != parts[0].strip()
    if _INDEX.fullmatch(first) and not (is_quoted and first in names):
        return _index(names, list_key, first, key), 1
    for count in range(len(parts), 0, -1):  # a shell removes the quotes from a name that holds dots
        name = composed(_unquoted(".".join(parts[:count])))
        if len(found := [index for index, other in enumerate(names) if other and other == name]) == 1:
            return found[0], count
        if found:
            problem = f"'{name}' is the name of entries {' and '.join(map(str, found))}"
            raise InputError(f"{problem}; rename one, or give its index instead", key)
    if not any(names):
        raise _no_index(first, len(items), key)
    raise unknown(list_key.removesuffix("s"), first, filter(None, names), key)


def _index(names: list[str], list_key: str, part: str, key: str) -> int:
    if not -len(names) <= int(part) <= len(names):
        raise _no_index(part, len(names), key)
    index = int(part) + len(names) * (int(part) < 0)
    if part in names and names.index(part) != index:
        warnings.warn(
            f"{key}: {part} is an index from 0; for the entry named '{part}', write {list_key}.\"{part}\"", stacklevel=1
        )
    return index


def _no_index(part: str, count: int, key: str) -> InputError:
    return InputError(f"'{part}' is not an index of this list, which has {count} entries counted from 0", key)


def _name(item: Any, list_key: str, index: int) -> str:
    """An entry's own name, its default one, or the group that it acts on."""
    if not isinstance(item, Mapping):
        return ""
    default = f"{_DEFAULT_NAMES[list_key]} {index + 1}" if list_key in _DEFAULT_NAMES else item.get("on", "")
    return composed(str(item.get("name") or default))


def _unquoted(part: str) -> str:
    part = part.strip()
    return part[1:-1] if len(part) > 1 and part[0] == part[-1] and part[0] in "\"'" else part


def _respelt(key: str, spellings: Mapping[str, str]) -> str:
    start = max((slots for slots in spellings if f"{key}.".startswith(f"{slots}.")), key=len, default="")
    return spellings.get(start, "") + key[len(start) :]

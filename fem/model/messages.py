"""Pydantic's validation errors, reworded in a model file's own terms."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fem.errors import InputError, unknown

_MOST_ERRORS = 6  # listed after the first
_WORDING = {
    "missing": "is required; add it",
    "model_type": "should be a table of keys",
    "dict_type": "should be a table of keys",
    "list_type": "should be a list, in square brackets",
    "tuple_type": "should be a list, in square brackets",
    "float_type": "should be a number, without quotes or units",
    "string_type": "should be text, in quotes",
}
_OTHER_NAMES = {
    "c": ("cohesion", "cu", "su", "cref", "undrainedstrength"),
    "phi": ("friction", "frictionangle", "φ"),
    "psi": ("dilation", "dilatancy", "dilationangle", "dilatancyangle", "ψ"),
    "gamma": ("unitweight", "weight", "gammaunsat", "\N{GREEK SMALL LETTER GAMMA}"),
    "E": ("modulus", "young", "youngsmodulus", "stiffness", "eref"),
    "nu": ("poisson", "poissonratio", "poissonsratio", "v", "\N{GREEK SMALL LETTER NU}"),
    "K0": ("ko",),
    "gamma_sat": ("gammasaturated", "saturatedweight"),
    "gamma_water": ("gammaw",),
    "permeability": ("k", "conductivity", "hydraulicconductivity"),
    "horizontal": ("h", "x", "kh", "kx"),
    "vertical": ("v", "y", "z", "kv", "ky", "kz"),
    "phreatic": ("line", "points", "phreaticline", "phreaticsurface", "piezometricline", "table", "watertable"),
    "ru": ("porepressureratio",),
    "dig": ("depth", "excavate", "excavation"),
    "preload": ("prestress",),
    "water_table": ("water", "groundwater", "gwl", "waterlevel"),
    "supports": ("struts", "anchors", "props"),
}
"""What engineers and other programs call our keys. By spelling alone, `cohesion` would lead to `tension`."""
_ADVICE = {
    ("water_front", ("watertable", "waterback", "groundwater", "gwl", "waterlevel")): (
        "give water = { back = DEPTH } for the water table behind the wall, and { front = DEPTH } for the pit's"
    ),
    ("water_table", ("waterfront",)): "it belongs in each stage that has water in the pit",
    ("pit", ("watertable", "gammawater")): "it belongs in [ground]",
    ("regions", ("watertable",)): "give water = { level = ... }, as a y coordinate",
    ("setback", ("level", "elevation")): "give a buried footing's level as depth = { elevation = ... }",
    ("piles", ("spacing",)): "give EI for each metre of wall, and piles = { spacing, width } for soldier piles",
    ("piles", ("height", "bottom", "depth")): "give the depths of the wall's head and toe as 'top' and 'length'",
    ("Ka", ("thickness", "depth", "bottom")): "give the depth of its top as 'top'; it ends at the next layer's",
    ("phi", ("density", "rho")): "give the unit weight as 'gamma', in kN/m³",
    ("permeability", ("kx", "ky", "kz", "kv", "permeabilityx", "permeabilityy", "permeabilityh", "permeabilityv")): (
        "give permeability = { horizontal = ..., vertical = ... }"
    ),
    ("Ka", ("ru", "porepressureratio")): (
        'the pore pressure of a site follows from its water levels; only a material of analysis = "fe" takes ru'
    ),
    ("water_table", ("phreatic", "phreaticline")): 'a water table is level here; only analysis = "fe" takes a line',
    ("regions", ("phreatic", "phreaticline")): "give water = { phreatic = [[x, y], ...] }",
    ("Ka", ("watertable", "gammawater", "gammaw")): "the water is described in [ground]",
    ("plastic_moment", ("spacing",)): "give the section's values for each metre of wall",
    ("preload", ("spacing",)): "divide stiffness, preload and capacity by the spacing",
}
"""For keys that have no counterpart in a table. The table is known by one of its own keys."""
SOLDIER_PILES = re.compile(r"soldier|king[ -]?(?:post|pile)|berlin(?:er|oise| wall)|lagging|\bh[ -]pile", re.IGNORECASE)
_FILE_KEYS = ("format", "analysis", "title", "method", "mesh", "kh", "find", "side", "loading", "stages", "supports")


def unknown_key(key: str, known: Collection[str]) -> InputError:
    plain = "".join(filter(str.isalnum, key.lower()))
    for (marker, others), advice in _ADVICE.items():
        if plain in others and marker in known and plain not in (name.replace("_", "") for name in known):
            return InputError(f"unknown key '{key}'; {advice}", key)
    for ours, others in _OTHER_NAMES.items():
        if plain in others and ours in known:
            return InputError(f"unknown key '{key}'; did you mean '{ours}'?", key)
    error = unknown("key", key, known, key)
    if key in _FILE_KEYS and "format" not in known:  # TOML puts a key in the last table that was opened
        return InputError(f"{error.problem} (a key of the whole model goes above the first [table])", key)
    return error


def explain(error: ValidationError, keys: Mapping[str, Any], file: Path | None) -> InputError:
    """One error for all that validation found, a line for each key."""
    found: dict[str, str] = {}
    for detail in error.errors():
        found.setdefault(*_key_and_problem(detail, keys))
    (key, problem), *others = found.items()
    lines = [problem, *(f"  {other}: {text}" for other, text in others[:_MOST_ERRORS])]
    if len(others) > _MOST_ERRORS:
        lines.append(f"  and {len(others) - _MOST_ERRORS} more")
    return InputError("\n".join(lines), key or None, file)


def _key_and_problem(detail: ErrorDetails, keys: Mapping[str, Any]) -> tuple[str, str]:
    path = _path(detail["loc"], keys, detail["type"] == "missing")
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return ".".join([*path, cause.key] if cause.key else path), cause.problem
    if cause is not None:
        return ".".join(path), str(cause)
    if path[-2:] == ["wall", "type"] and SOLDIER_PILES.search(str(detail["input"]).replace("_", " ")):
        return ".".join(path), "for soldier piles, leave type out and give wall.piles = { spacing, width }"
    if detail["type"] == "missing" and path[:1] + path[2:] == ["layers", "top"]:
        return ".".join(path), "is required; add it, or list a soil that is only placed as fill under [[fills]]"
    problem = _WORDING.get(detail["type"]) or detail["msg"].removeprefix("Input ")
    if detail["type"] in ("model_type", "dict_type") and isinstance(detail["input"], list):
        problem += ", not a list; its heading takes single brackets"
    if detail["type"] != "missing" and isinstance(detail["input"], str | int | float):
        problem += f" (it is {detail['input']!r:.60})"
    return ".".join(path), problem


def _path(location: Sequence[int | str], given: Any, ends_in_missing_key: bool) -> list[str]:
    """The parts of a location that are keys or indexes: pydantic also names the branches of unions."""
    path = []
    for depth, part in enumerate(location, start=1):
        in_table = isinstance(given, Mapping) and part in given
        in_list = isinstance(given, list | tuple) and isinstance(part, int) and part < len(given)
        if in_table or in_list:
            given = given[part]
        elif not (ends_in_missing_key and depth == len(location)):
            continue
        path.append(str(part))
    return path

"""How the readings were taken, as the summary, the tables and the terminal show it."""

from collections.abc import Sequence
from typing import Any

from fem.calibration.readings.data import Readings, Use
from fem.records.result import Quantity, Table
from fem.records.tables import as_table


def _sense(readings: Readings) -> str:
    return "away from the pit" if readings.is_reversed else "toward the pit"


def _entry(use: Use, names: Sequence[str]) -> dict[str, Any]:
    stage = None if use.stage is None else names[use.stage]
    return {"of": use.support or "wall", "date": use.day and use.day.isoformat(), "stage": stage, "from": use.source}


def summary(readings: Readings, names: Sequence[str]) -> dict[str, Any]:
    uses, base = readings.account.uses, readings.datum.stage
    return {
        "positive": "away-from-pit" if readings.is_reversed else "toward-pit",
        "base_stage": None if base is None else names[base],
        "base": [_entry(use, names) for use in uses if use.is_base],
        "used": [_entry(use, names) for use in uses if not use.left_out and not use.is_base],
        "left_out": [_entry(use, names) | {"why": use.left_out} for use in uses if use.left_out],
        "notes": notes(readings),
    }


def notes(readings: Readings) -> list[str]:
    sign = [] if readings.is_force.all() else [f"Positive readings are taken as {_sense(readings)}."]
    return [*readings.account.notes, *sign]


def table(readings: Readings, names: Sequence[str]) -> Table:
    return as_table(
        _entry(use, names) | {"use": "base survey" if use.is_base else use.left_out or "fitted"}
        for use in readings.account.uses
    )


def headline(readings: Readings) -> dict[Quantity, str]:
    lines = {}
    for label, is_force in (("Surveys fitted", False), ("Support forces fitted", True)):
        if uses := [use for use in readings.account.uses if bool(use.support) == is_force and not use.is_base]:
            used = [use for use in uses if not use.left_out]
            days = sorted({use.day.isoformat() for use in used if use.day})
            note = [", ".join(days) if len(days) < 5 else f"{days[0]} to {days[-1]}"]
            note += [] if is_force else [f"positive is {_sense(readings)}"]
            note += ["surveys.csv says why the others are not"] * (len(used) < len(uses))
            lines[Quantity(label, f"{len(used)} of {len(uses)}")] = "; ".join(filter(None, note))
    return lines

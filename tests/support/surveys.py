"""One wall's movement, written out as monitoring software writes it."""

from datetime import date, timedelta

import numpy as np
from support.models import site
from support.readings import write
from support.workbooks import book_of

from fem.calibration.readings.reading import read_readings

BASE = date(2026, 2, 20)
ENDS = [date(2026, 3, 14), date(2026, 4, 18), date(2026, 5, 23)]
STAGES = [{"name": "first dig", "dig": 2}, {"name": "second dig", "install": ["S"], "dig": 5}]
STAGES += [{"name": "final dig", "install": ["T"], "dig": 7}]
PIT = site(
    {
        "method": "springs",
        "layers.0.c": 1,
        "supports": [{"name": name, "depth": depth, "stiffness": 5e4} for name, depth in (("S", 1), ("T", 4))],
        "stages": [stage | {"date": end} for stage, end in zip(STAGES, ENDS, strict=True)],
    }
)
DEPTHS = np.arange(0, 10.1, 0.5)


def moved(stage, depths=DEPTHS):
    """In mm. The toe moves too."""
    return (4 + 3 * stage) * (1.2 - depths / 10) + 6 * stage * np.sin(np.pi * depths / 10) ** 2


def crooked(depths=DEPTHS):
    """The casing as it was installed, in mm."""
    return 3 * (10 - depths) + np.random.default_rng(1).normal(0, 1.5, len(depths))


def days(count, after):
    return after + timedelta(count)


def wide(surveys, depths=DEPTHS, corner="Depth (m)", unit=" (mm)"):
    """A column for each survey."""
    rows = np.column_stack([depths, *surveys.values()]).round(7).tolist()
    return [[corner, *(f"{name}{unit}" if unit else name for name in surveys)], *rows]


def by_date(form="%Y-%m-%d", change=lambda values: values):
    return {end.strftime(form): change(moved(stage)) for stage, end in enumerate(ENDS)}


def faces(shape, bias=0.04):
    """A0 and A180 of each interval of a profile that is given at its ends, in the same unit."""
    offsets = -np.diff(shape)
    return offsets + bias, -offsets + bias


def text(path, rows, separator=","):
    lines = [row if isinstance(row, str) else separator.join(map(str, row)) for row in rows]
    return write(path, lines)


def workbook(path, sheets):
    book_of(**sheets).save(path)
    return path


def read(*sources, settings=None, **keys):
    return read_readings(sources, PIT.changed({"inclinometer": keys, **(settings or {})}))


def assert_profiles(readings, expected, depths=DEPTHS, datum=(None, None)):
    """`expected` holds mm by stage."""
    own = ~readings.is_force
    assert readings.stage[own].tolist() == [stage for stage in expected for _ in depths]
    np.testing.assert_allclose(readings.depth[own], np.tile(depths, len(expected)), atol=1e-5)
    np.testing.assert_allclose(1000 * readings.value[own], np.concatenate([*expected.values()]), atol=1e-4)
    assert readings.datum == datum


def warned(readings, words):
    return any(words in warning for warning in readings.account.warnings)

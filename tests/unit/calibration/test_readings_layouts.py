"""Every layout of one set of surveys gives the same readings."""

from datetime import datetime

import numpy as np
import pytest
from support.surveys import (
    BASE,
    DEPTHS,
    ENDS,
    STAGES,
    assert_profiles,
    by_date,
    moved,
    read,
    text,
    warned,
    wide,
    workbook,
)

import fem
from fem.calibration.readings.sources import listed

TRUE = {stage: moved(stage) for stage in range(3)}
LONG = [[end, z, value] for stage, end in enumerate(ENDS) for z, value in zip(DEPTHS, moved(stage), strict=True)]
ACROSS = [[end, *moved(stage)] for stage, end in enumerate(ENDS)]
BARE = wide(by_date("%d/%m/%Y"), unit="")
TWO_AXES = np.column_stack([DEPTHS, *(axis for stage in range(3) for axis in (moved(stage), DEPTHS))]).tolist()


def one(stage):
    return wide({"Deflection": moved(stage)})


def commas(rows):
    return [
        ";".join(str(cell).replace(".", ",") if isinstance(cell, float) else str(cell) for cell in row) for row in rows
    ]


TEXTS = {
    "ISO": wide(by_date()),
    "day first": wide(by_date("%d.%m.%Y")),
    "month first, with times": wide(by_date("%m/%d/%Y 02:30 PM")),
    "two-digit years": wide(by_date("%d/%m/%y")),
    "two-digit years first": wide(by_date("%y/%m/%d")),
    "month names": wide(by_date("%d-%b-%y")),
    "dates within headings": wide(by_date("Cum. Disp. A %B %d %Y")),
    "stages with dates": wide(
        {f"{s['name']} ({end})": moved(i) for i, (s, end) in enumerate(zip(STAGES, ENDS, strict=True))}
    ),
    "Japanese": ["孔番号,No.3", "単位,mm", *wide(by_date("%Y年%m月%d日"), corner="深度\uff08m\uff09", unit="")],
    "serials": [
        "Units: mm",
        *wide({(end - datetime(1899, 12, 30).date()).days: moved(i) for i, end in enumerate(ENDS)}, unit=""),
    ],
    "newest first, bottom up": [(rows := wide(dict(reversed(by_date().items()))))[0], *rows[:0:-1]],
    "preamble": [
        "Site,North wall",
        f"Initial survey,{BASE:%d/%m/%Y}",
        "Printed,30/06/2026",
        "Cumulative displacement A-axis (mm)",
        "",
        *BARE,
    ],
    "units below": [BARE[0], "m,mm,mm,mm", *BARE[1:]],
    "footer": [*wide(by_date()), "Maximum,5,14,20", "End of report"],
    "pages": [*wide(by_date())[:9], wide(by_date())[0], *wide(by_date())[9:]],
    "decimal commas": ["Messstelle 3", "Einheit;mm", *commas(wide(by_date("%d.%m.%Y"), corner="Tiefe [m]", unit=""))],
    "depths last": [row[::-1] for row in wide(by_date())],
    "indented": [["", *row] for row in wide(by_date())],
    "stage numbers": ["Units,mm", *wide({3: moved(2), 1: moved(0), 2: moved(1)}, unit="")],
    "a title that ends like a unit": ["Units,mm", "Grid line M", *BARE],
    "time stamps": ["time,depth (m),deflection (mm)", *([f"{end}T08:00:00Z", *row] for end, *row in LONG)],
    "across, in exponents": ["Units,mm", ["Date", *(f"{z:.2E}" for z in DEPTHS)], *ACROSS],
    "negative depths": wide(by_date(), -DEPTHS),
    "feet and inches": [
        "Depth units,feet",
        "Reading units,inches",
        *wide(by_date(change=lambda v: v / 25.4), DEPTHS / 0.3048, "Depth", ""),
    ],
    "elevations": ["Ground level (mOD),4.2", *wide(by_date(), 4.2 - DEPTHS, "Elevation (mOD)")],
    "stick-up": ["Stick-up,0.6 m", *wide(by_date(), DEPTHS + 0.6)],
    "collar": ["Top of casing elevation,13.1", "Ground elevation,12.5", *wide(by_date(), DEPTHS + 0.6)],
    "axes below dates": ["Units,mm", "Depth," + ",,".join(by_date()) + ",", ",A,B,A,B,A,B", *TWO_AXES],
    "dates above axes": ["," + ",,".join(by_date()) + ",", "Depth (m)" + ",A (mm),B (mm)" * 3, *TWO_AXES],
    "long": ["date,depth (m),deflection (mm)", *LONG],
    "long, with more": [
        "Instrument ID,Date,Time,Depth_m,Incremental A (mm),Cumulative A (mm),Cumulative B (mm),Temperature (°C)",
        *(["IN-3", end, f"10:{int(2 * z):02}", z, 1, value, 2, 14] for end, z, value in LONG),
    ],
    "across": ["Displacement (mm)", ["Date", *DEPTHS], *ACROSS],
    "across, with units": ["Units,mm", ["Date", *(f"{z:g} m" for z in DEPTHS)], *ACROSS],
    "across, under no name": ["Units,mm", ["", *-DEPTHS], *ACROSS],
    "across, under depth": ["Units,mm", ["Depth (m)", *DEPTHS], *ACROSS],
    "across, by stage": ["Units,mm", ["Stage", *DEPTHS], *([i + 1, *moved(i)] for i in range(3))],
    "across, with commas": ["Deflection (mm)", *commas([["Date", *DEPTHS], *ACROSS])],
    "one below another": [row for i, end in enumerate(ENDS) for row in (f"Survey date,{end}", *one(i), "")],
    "under titles": [row for i, end in enumerate(ENDS) for row in (f"{end:%d %B %Y}", *one(i))],
}

WORKBOOKS = {
    "date cells": {
        "Notes": [["Read by the contractor"]],
        "Data": [["mm"], *wide(dict(zip(ENDS, TRUE.values(), strict=True)), unit="")],
    },
    "a sheet for each stage": {stage["name"]: one(i) for i, stage in enumerate(STAGES)},
    "a sheet for each date": {f"IN-3 {end:%d.%m.%Y}": one(i) for i, end in enumerate(ENDS)},
    "stages in columns": {
        f"Sheet{i}": [["stage", *one(i)[0]], *([i + 1, *row] for row in one(i)[1:])] for i in range(3)
    },
    "a sheet for each axis and form": {
        "B axis": wide(by_date(change=np.cos)),
        "Incremental": wide(by_date(change=np.sin)),
        "Cumulative": wide(by_date()),
    },
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_files(tmp_path, name):
    readings = read(text(tmp_path / "a.csv", TEXTS[name]))
    assert_profiles(readings, TRUE)
    assert not readings.account.warnings


@pytest.mark.parametrize("name", WORKBOOKS)
def test_workbooks(tmp_path, name):
    assert_profiles(read(workbook(tmp_path / "a.xlsx", WORKBOOKS[name])), TRUE)


@pytest.mark.parametrize(
    "form", ["IN-03_{end:%Y%m%d}", "IN-03-{end}", "{end:%d-%m-%Y} north", "wall {name}", "stage_{n}"]
)
def test_a_file_for_each_survey(tmp_path, form):
    names = [form.format(end=end, name=STAGES[i]["name"], n=i + 1) for i, end in enumerate(ENDS)]
    assert_profiles(read(*(text(tmp_path / f"{name}.csv", one(i)) for i, name in enumerate(names))), TRUE)


def test_the_model_says_what_a_file_does_not(tmp_path):
    file = text(tmp_path / "a.csv", wide(by_date(change=lambda values: -values / 10), DEPTHS + 0.7, unit=""))
    assert_profiles(read(file, unit="cm", top=-0.7, positive="away-from-pit"), TRUE)
    assert_profiles(
        read(file, unit="cm", top={"elevation": 3.7}, positive="away-from-pit", settings={"ground.elevation": 3}), TRUE
    )
    assert_profiles(read(text(tmp_path / "b.csv", wide(by_date())), unit="in"), TRUE)
    levels = text(tmp_path / "c.csv", wide(by_date(), -2 - DEPTHS, "Level (m)"))
    assert_profiles(read(levels, top=-0.7, settings={"ground.elevation": -2}), TRUE)
    with pytest.raises(fem.InputError, match=r"c\.csv: gives elevations; set ground\.elevation"):
        read(levels)


def test_exports_that_overlap_count_once_and_must_agree(tmp_path):
    earlier = text(tmp_path / "april.csv", wide(dict(list(by_date().items())[:2])))
    assert_profiles(read(earlier, text(tmp_path / "may.csv", wide(by_date()))), TRUE)
    with pytest.raises(fem.InputError, match=r"may\.csv.*two values at 0 m for 2026-03-14, here and in april\.csv"):
        read(earlier, text(tmp_path / "may.csv", wide(by_date(change=np.sqrt))))


def test_one_of_several_inclinometers_is_chosen_by_name(tmp_path):
    rows = [[name, end, z, scale * value] for name, scale in (("IN-1", 2), ("IN-2", 1)) for end, z, value in LONG]
    file = text(tmp_path / "a.csv", ["Borehole,Date,Depth,Displacement (mm)", *rows])
    book = workbook(tmp_path / "a.xlsx", {"IN-1": wide(by_date(change=np.sqrt)), "IN-2": wide(by_date())})
    assert_profiles(read(file, name="in-2"), TRUE)
    assert_profiles(read(book, name="IN-2"), TRUE)
    assert_profiles(read(f"{book}#IN-2"), TRUE)
    with pytest.raises(fem.InputError, match=r"IN-1, IN-2; choose one with inclinometer\.name"):
        read(file)
    with pytest.raises(fem.InputError, match="unknown inclinometer 'IN-22'"):
        read(file, name="IN-22")


def test_the_other_axis_is_read_on_request(tmp_path):
    readings = read(text(tmp_path / "a.csv", TEXTS["long, with more"]), axis="B")
    assert_profiles(readings, dict.fromkeys(range(3), 2 + 0 * DEPTHS))


@pytest.mark.parametrize("mark", ["", "-", "NaN", "n/a", "#N/A", "-9999", "欠測"])
def test_a_missing_reading_is_passed_over(tmp_path, mark):
    rows = wide(by_date())
    rows[4][1:] = [mark] * 3
    kept = np.delete(DEPTHS, 3)
    assert_profiles(read(text(tmp_path / "a.csv", rows)), {stage: moved(stage, kept) for stage in range(3)}, kept)


def test_what_is_not_read_is_named(tmp_path):
    assert warned(read(workbook(tmp_path / "a.xlsx", WORKBOOKS["date cells"])), "a.xlsx#Notes: has no readings")
    file = text(tmp_path / "a.csv", ["date,depth (m),deflection (mm),battery", *([*row, 12] for row in LONG)])
    assert warned(read(file), "'battery' is not understood")


@pytest.mark.parametrize("name", ["A", "1", "prop", "first dig"])
def test_a_support_may_have_any_name(tmp_path, name):
    settings = {"supports.0.name": name, "stages.1.install": [name]}
    forces = text(tmp_path / "a.csv", [f"stage,{name} (kN/m)", "2,80"])
    readings = read(forces, text(tmp_path / "b.csv", TEXTS["dates above axes"]), settings=settings)
    assert_profiles(readings, TRUE)
    assert readings.value[readings.is_force].tolist() == [80]


class Frame:
    """As much of a DataFrame as is used."""

    def __init__(self, columns):
        self._columns, self.columns = columns, list(columns)

    def __getitem__(self, name):
        return self._columns[name]


def test_tables_from_python():
    names = ("date", "depth (m)", "deflection (mm)")
    columns = dict(zip(names, zip(*LONG, strict=True), strict=True))
    arrays = {
        name: np.array(cells, dtype="datetime64[ns]" if name == "date" else float) for name, cells in columns.items()
    }
    rows = [dict(zip(names, row, strict=True)) for row in LONG]
    dated = {"depth": [*DEPTHS, 10.5], **{end: [*moved(i), np.nan] for i, end in enumerate(ENDS)}}
    for given in (columns, rows, iter(rows), Frame(arrays), dated, [rows[:30], rows[30:]], [columns]):
        assert_profiles(read(*listed(given), unit="mm"), TRUE)
    with pytest.raises(fem.InputError, match="table: should be a file, a list of dicts"):
        read({"depth": [1, 2], "1 (mm)": [1]})
    with pytest.raises(fem.InputError, match="table 2: row 2, column 'stage'"):
        read(rows, {"stage": [2, 9], "S (kN/m)": [50, 60]})


@pytest.mark.parametrize(
    "rows",
    [
        ["Date,S (kN/m),T (kN/m)", "2026-03-14,0,0", "2026-04-01,30,", "2026-04-17,80,0", "2026-05-23,60,120"],
        ["Spacing (m),4", "Date,Strut S load (kN),T (kN)", "18/04/2026,-320,", "23/05/2026,-240,480"],
        ["date,strut,load (kN),spacing (m)", "2026-04-18,S,400,5", "2026-05-23,S,300,5", "2026-05-23,T,360,3"],
        ["Strut loads (kN/m)", "Support,2026-04-18,2026-05-23", "S,80,60", "T,,120"],
    ],
)
def test_support_forces_by_date(tmp_path, rows):
    readings = read(text(tmp_path / "a.csv", rows))
    assert [*zip(readings.stage, readings.support, readings.value, strict=True)] == [
        (1, "S", 80),
        (2, "S", 60),
        (2, "T", 120),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (BARE, r"row 2, column '14/03/2026': has no unit.*inclinometer\.unit"),
        (wide({"31/02/2026": moved(0)}), "column '31/02/2026': unknown stage"),
        (["date,depth (m),deflection (mm)", *LONG, ["32/05/2026", 1, 2]], "row 65.*is not a date"),
        (["date,depth (m),deflection (mm)", *LONG, ["", 1, 2]], "row 65.*give the date in every row"),
        (["depth,2026-03-14 (mm)", "0,1", "0,5,2", "1,3"], "row 3: 2 has no heading"),
        ([wide(by_date())[0], "top,1,2,3", *wide(by_date())[1:]], "row 2.*'top' is not a number"),
        (wide(by_date(), 100 - DEPTHS), "off the wall"),
        (wide({"Deflection": moved(0), "Displacement": moved(1)}), "both deflections at one time"),
        (["a,b", "1,2"], "has no table of readings"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, rows, message):
    with pytest.raises(fem.InputError, match=rf"a\.csv: .*{message}"):
        read(text(tmp_path / "a.csv", rows))

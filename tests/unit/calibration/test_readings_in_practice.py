"""Depths from the ground, loads of single props, and what else colleagues put in their files."""

from datetime import date

import numpy as np
import pytest
from support.surveys import DEPTHS, ENDS, PIT, assert_profiles, by_date, days, moved, read, text, warned, wide

import fem
from fem.calibration import tables
from fem.calibration.readings.sources import listed

TRUE = {stage: moved(stage) for stage in range(3)}
LEVELS = {"ground.elevation": 24.5}
SPACED = {"supports.S.spacing": 6, "supports.T.spacing": 5}


@pytest.fixture
def csv(tmp_path):
    return lambda rows: text(tmp_path / "a.csv", rows)


@pytest.mark.parametrize(
    "corner",
    ["Depth (mbgl)", "Depth below ground level (m)", "mbgl", "Level (m bgl)", "Tiefe u. GOK [m]", "深度 GL-(m)"],
)
def test_depths_below_the_ground_do_not_count_from_the_casing(csv, corner):
    rows = wide(by_date(), corner=corner)
    assert_profiles(readings := read(csv(rows), top=-0.8), TRUE)
    assert warned(readings, "do not count from inclinometer.top")
    assert_profiles(readings := read(csv(["Stick-up,0.8", *rows])), TRUE)
    assert not readings.account.warnings


def test_depths_below_the_ground_may_run_across(csv):
    rows = [["Date / Depth (mbgl)", *DEPTHS], *([end, *moved(stage)] for stage, end in enumerate(ENDS))]
    assert_profiles(read(csv(rows), top=-0.8, unit="mm"), TRUE)


@pytest.mark.parametrize("corner", ["mAOD", "Depth (mOD)", "Höhe [m NHN]", "Kote (m ü. NN)"])
def test_a_datum_in_the_unit_makes_elevations(csv, corner):
    assert_profiles(read(csv(wide(by_date(), 24.5 - DEPTHS, corner)), settings=LEVELS), TRUE)


@pytest.mark.parametrize(("unit", "levels"), [("(mAOD)", 24.5 - DEPTHS), ("(mbgl)", DEPTHS)])
def test_the_datum_may_stand_in_a_row_of_units(csv, unit, levels):
    header, *rows = wide(by_date(), levels, "Depth", unit="")
    assert_profiles(read(csv([header, ",A,A,A", f"{unit},(mm),(mm),(mm)", *rows]), settings=LEVELS, top=-1), TRUE)


@pytest.mark.parametrize(
    "preamble",
    [
        ["Top of casing (mOD):,25.3"],
        ["Datum,mAOD", "TOC,25.3 mAOD"],
        ["Casing height above ground (m),0.8"],
        ["Rohroberkante,25.3"],
        ["Ground level,25.0", "Stick-up (mm),300"],
        ["Ground level,0", "Upstand,0.8"],
    ],
)
def test_the_preamble_places_the_casing(csv, preamble):
    assert_profiles(read(csv([*preamble, *wide(by_date(), DEPTHS + 0.8)]), settings=LEVELS), TRUE)


@pytest.mark.parametrize(
    ("line", "keys", "words"),
    [
        ("Top of casing,0.8", {}, "'Top of casing' is not understood"),
        ("Stick-up,about 0.8", {}, "'Stick-up' is not understood"),
        ("Collar level,25.3", {}, "set ground.elevation"),
        ("Stick-up,0.8", {"top": 0}, "at depth -0.8 m, but inclinometer.top"),
        ("Ground level,24", {"settings": LEVELS}, "count from depth 0.5 m"),
    ],
)
def test_a_doubt_about_the_casing_is_a_warning(csv, line, keys, words):
    assert warned(read(csv([line, *wide(by_date())]), **keys), words)


@pytest.mark.parametrize(
    ("head", "scale"),
    [
        (["Date,S (kN),Prop T load (kN)"], 1),
        (["Strut loads in kN per prop", "Date,S,T"], 1),
        (["Date,S (t),T (tonnes)"], 9.80665),
    ],
)
def test_loads_of_one_prop_are_divided_by_the_models_spacing(csv, head, scale):
    rows = [*head, [ENDS[1], 480 / scale, ""], [ENDS[2], 360 / scale, 600 / scale]]
    assert read(csv(rows), settings=SPACED).value == pytest.approx([80, 60, 120])


def test_a_spacing_that_is_not_the_models_is_refused(csv):
    with pytest.raises(fem.InputError, match="6 m apart, but the model has 'T' at 5 m"):
        read(csv(["Spacing (m),6", "Date,S (kN),T (kN)", "2026-05-23,360,600"]), settings=SPACED)


@pytest.mark.parametrize("name", ["Amber", "Alert level", "Predicted deflection", "Change since last reading"])
def test_columns_that_are_no_readings_are_skipped(csv, name):
    assert_profiles(read(csv(wide(by_date() | {name: 25 + DEPTHS}))), TRUE)


@pytest.mark.parametrize(
    "rows",
    [
        ["Displacement since previous reading (mm)", *wide(by_date())],
        ["date,depth (m),movement since last (mm)", *([ENDS[0], depth, 1] for depth in DEPTHS)],
    ],
)
def test_changes_since_the_last_survey_are_refused(csv, rows):
    with pytest.raises(fem.InputError, match="change since the survey before"):
        read(csv(rows))


@pytest.mark.parametrize("pattern", ["", "*.csv"])
def test_a_folder_or_a_pattern_gives_all_its_surveys(tmp_path, pattern):
    with pytest.raises(fem.InputError, match="has no files of readings"):
        listed(tmp_path / pattern)
    for stage, end in enumerate(ENDS):
        text(tmp_path / f"{end}.csv", wide({"Deflection": moved(stage)}))
    for other in ("~$book.xlsx", "._a.csv", "photo.jpg"):
        (tmp_path / other).write_bytes(b"\0")
    assert_profiles(read(*listed(tmp_path / pattern)), TRUE)


def test_a_guess_at_the_probes_wheels_is_a_warning(csv):
    steps = wide(by_date(change=lambda values: -np.diff(values)), DEPTHS[1:])
    file = csv(["Incremental displacement", *steps])
    assert warned(read(file), "would raise every profile by 0.5 m")
    assert not warned(read(file, fixed=10), "wheels") and not warned(read(file, depths_to="middle"), "wheels")


def test_a_dict_of_dicts_gives_its_values_and_not_its_keys():
    by_depth = {day: dict(zip(DEPTHS, values, strict=True)) for day, values in by_date().items()}
    by_index = {name: dict(enumerate(values)) for name, values in {"depth": DEPTHS, **by_date()}.items()}
    for table in (by_depth, by_index):
        assert_profiles(read(table, unit="mm"), TRUE)
    by_day = {ENDS[1]: {"S (kN/m)": 80}, ENDS[2]: {"S (kN/m)": 60, "T (kN/m)": 120}}
    by_support = {"S (kN/m)": {ENDS[1]: 80, ENDS[2]: 60}, "T (kN/m)": {ENDS[2]: 120}}
    for table in (by_day, by_support):
        assert read(table).value.tolist() == [80, 60, 120]


def test_a_reading_that_is_not_fitted_still_passes_a_trigger_level():
    pit = PIT.changed(
        {"triggers": [{"name": "red", "deflection": 0.2, "supports": {"S": 900}}], "inclinometer.unit": "mm"}
    )
    stages, mid = fem.run(pit).stages, days(17, ENDS[1])
    surveys = {ENDS[i]: 1000 * np.interp(DEPTHS, stages[i].wall.depth, stages[i].wall.deflection) for i in (0, 1)}
    forces = {"date": [days(-15, ENDS[1]), mid], "S (kN/m)": [950, 960]}
    found = fem.calibrate(pit, readings=[{"depth": DEPTHS, **surveys, mid: 210 - DEPTHS}, forces])
    deflection, force = found.summary["triggers"]
    assert (deflection["read_stage"], deflection["unfitted_date"]) == (None, str(mid))
    assert force["unfitted_date"] == str(date(2026, 4, 3))
    assert any("has passed the trigger level 'red' (deflection, 200 mm), with 210 mm" in w for w in found.warnings)


def test_the_table_of_springs_reaches_up_to_the_ground_behind():
    pit = PIT.changed({"wall.top": -1, "ground.surface": [[0, 0.6], [5, 0.6]]})
    table = tables.springs(pit, fem.run(pit))
    assert (table["side"][0], table["top (m)"][0], table["bottom (m)"][0]) == ("back", -0.6, 0)

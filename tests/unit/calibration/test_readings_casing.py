"""The casing, its fixed point, and raw readings summed along it."""

import numpy as np
import pytest
from support.surveys import BASE, DEPTHS, ENDS, assert_profiles, crooked, faces, moved, read, text, warned, wide

import fem

CASING = np.arange(-0.5, 14.1, 0.5)
ABOVE_TOE = DEPTHS[:-1]
FROM_TOE = {stage: moved(stage, ABOVE_TOE) - moved(stage)[-1] for stage in range(3)}


def in_the_ground(stage):
    """The casing sticks up by 0.5 m, where it was knocked, and ends 4 m below the toe in ground that stays still."""
    return np.interp(CASING, [-0.5, *DEPTHS, 12], [30, *moved(stage), 0])


def surveys(change, depths=CASING + 0.5):
    return wide({end: change(in_the_ground(stage)) for stage, end in enumerate(ENDS)}, depths)


def test_a_fixed_point_below_the_toe_makes_readings_absolute(tmp_path):
    file = text(tmp_path / "a.csv", surveys(lambda values: values))
    for keys in ({}, {"fixed": 14}, {"fixed": 12.5}):
        assert_profiles(readings := read(file, top=-0.5, **keys), {stage: moved(stage) for stage in range(3)})
        assert not readings.account.warnings
    assert warned(read(file, top=-0.5, fixed=10.5), "0.5 m below the toe and is taken not to move")


@pytest.mark.parametrize(("fixed", "datum"), [(10, 10), (8, 8), (0, 0), (-0.5, 0)])
def test_a_fixed_point_on_the_wall_moves_with_it(tmp_path, fixed, datum):
    depths = DEPTHS[datum != DEPTHS]
    expected = {stage: moved(stage, depths) - moved(stage, datum) for stage in range(3)}
    for change in (lambda values: values - values[fixed == CASING], lambda values: values):
        assert_profiles(
            read(text(tmp_path / "a.csv", surveys(change)), top=-0.5, fixed=fixed), expected, depths, (datum, None)
        )


def test_a_fixed_point_is_found_or_asked_for(tmp_path):
    from_top = wide({end: moved(stage) - moved(stage)[0] for stage, end in enumerate(ENDS)})
    assert read(text(tmp_path / "a.csv", from_top)).datum.depth == 0
    straight = wide({end: (1 + stage) * (10 - ABOVE_TOE) for stage, end in enumerate(ENDS)}, ABOVE_TOE)
    assert warned(read(text(tmp_path / "a.csv", straight)), "set inclinometer.fixed = 10")


def test_readings_reach_up_a_wall_that_stands_above_the_ground(tmp_path):
    file = text(tmp_path / "a.csv", surveys(lambda values: values))
    assert read(file, top=-0.5, settings={"wall.top": -1}).depth[0] == -0.5


@pytest.mark.parametrize(
    ("shift", "keys"), [(0, {}), (0, {"fixed": 10}), (0.5, {"fixed": 10}), (0.25, {"depths_to": "middle"})]
)
def test_increments_are_summed_from_the_bottom(tmp_path, shift, keys):
    rows = wide({end: -np.diff(moved(stage)) for stage, end in enumerate(ENDS)}, ABOVE_TOE + shift)
    said, unsaid = text(tmp_path / "a.csv", ["Incremental displacement", *rows]), text(tmp_path / "b.csv", rows)
    for readings in (read(said, **keys), read(unsaid, values="incremental", **keys)):
        assert_profiles(readings, FROM_TOE, ABOVE_TOE, (10, None))


def shapes():
    return {BASE: crooked()} | {end: crooked() + moved(stage) for stage, end in enumerate(ENDS)}


def in_metres(day, shape):
    """Key-value rows, and then offsets over 0.5 m at negative depths below a top that sticks up by 0.5 m."""
    keys = ["Digital Inclinometer Data,,,,", "File Version,2.2", "Borehole,IN-3", "Probe Serial#,DP20260101"]
    keys += [f"Reading Date(m/d/y),{day:%m/%d/%Y},09:15:00", "Depth,-10,-0.5,,", "Interval,0.5", "Depth Units,meters"]
    keys += ["Reading Units,meters", "Comment:", "Offset Correction,0,Incline Angle,0", ""]
    rows = np.column_stack([-0.5 - ABOVE_TOE, *faces(shape / 1000, 4e-5), *faces(crooked() / 500, 0)])
    return [*keys, "Depth,Face A+,Face A-,Face B+,Face B-", *rows.round(10).tolist()]


def in_digits(day, shape, *keys):
    rows = np.column_stack([ABOVE_TOE + 0.5, *faces(shape / 500 * 25_000, 7)])[::-1]
    return ["HOLE NO. :IN-3", f"DATE :{day:%m/%d/%y}", *keys, "FLEVEL, A+, A-", *rows.round(6).tolist()]


def files(tmp_path, layout, change=lambda day, rows: rows):
    return [
        text(tmp_path / f"{n}.csv", change(day, layout(day, shape))) for n, (day, shape) in enumerate(shapes().items())
    ]


def test_raw_readings_in_every_form_give_the_movement(tmp_path):
    def check(*sources, **keys):
        assert_profiles(readings := read(*sources, top=-0.5, fixed=10, **keys), FROM_TOE, ABOVE_TOE, (10, None))
        assert not readings.account.warnings

    check(*files(tmp_path, in_metres)[::-1])
    check(*files(tmp_path, in_digits), constant=25_000)
    check(*files(tmp_path, lambda *survey: in_digits(*survey, "Probe constant,25000")), unit="mm")
    check(*files(tmp_path, lambda *survey: in_digits(*survey, "Units: 2.5 sin")))
    check(text(tmp_path / "all.csv", [row for survey in shapes().items() for row in in_metres(*survey)]))
    long = [[day, *row] for day, shape in shapes().items() for row in zip(DEPTHS[1:], *faces(shape), strict=True)]
    check(text(tmp_path / "long.csv", ["Date,Depth,A0 (mm),A180 (mm),Checksum A", *([*row, 0.08] for row in long)]))
    pairs = {
        f"{face} {day}": v
        for day, shape in shapes().items()
        for face, v in zip(("A0", "A180"), faces(shape), strict=True)
    }
    check(text(tmp_path / "wide.csv", wide(pairs, DEPTHS[1:])))


def spoiled(*rows_spoiled):
    def change(day, rows):
        for row in rows_spoiled if day == ENDS[1] else ():
            rows[row - 1][1] += 0.004
        return rows

    return change


def test_a_bad_checksum_is_named_and_leaves_no_step_in_the_profile(tmp_path):
    readings = read(*files(tmp_path, in_metres, spoiled(24)), top=-0.5, fixed=10)
    assert warned(readings, "2.csv: the survey of 2026-04-18 has a bad checksum at 5.5 m (row 24)")
    assert 1000 * readings.value[readings.stage == 1] == pytest.approx(FROM_TOE[1], abs=0.05)
    trusted = read(*files(tmp_path, in_metres, spoiled(24)), top=-0.5, fixed=10, checksum=10)
    assert 1000 * trusted.value[trusted.stage == 1][0] == pytest.approx(FROM_TOE[1][0] + 2)


def test_a_survey_with_a_long_gap_is_left_out(tmp_path):
    for change in (spoiled(20, 21, 22), lambda day, rows: rows[:-4] if day == ENDS[1] else rows):
        readings = read(*files(tmp_path, in_metres, change), top=-0.5, fixed=10)
        assert set(readings.stage) == {0, 2} and warned(readings, "2026-04-18 is not used: more than 2 readings")


def test_raw_readings_that_cannot_be_reduced_are_refused(tmp_path):
    with pytest.raises(fem.InputError, match=r"unknown size; set inclinometer\.constant"):
        read(*files(tmp_path, in_digits))
    with pytest.raises(fem.InputError, match="more than 30°"):
        read(*files(tmp_path, in_digits), constant=25)
    with pytest.raises(fem.InputError, match="besides the base survey"):
        read(files(tmp_path, in_metres)[1])
    with pytest.raises(fem.InputError, match="needs both faces"):
        read(text(tmp_path / "a.csv", ["date,depth,A0 (mm)", "2026-03-14,1,2"]))
    with pytest.raises(fem.InputError, match="need a base survey"):
        read(text(tmp_path / "a.csv", ["stage,depth,A0 (mm),A180 (mm)", "1,1,2,-2", "1,2,2,-2"]))

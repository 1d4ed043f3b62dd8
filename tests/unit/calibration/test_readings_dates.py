"""Which survey stands for which stage, and what the base survey takes off."""

from datetime import date

import numpy as np
import pytest
from support.surveys import (
    BASE,
    ENDS,
    STAGES,
    assert_profiles,
    by_date,
    crooked,
    days,
    moved,
    read,
    text,
    warned,
    wide,
    workbook,
)

import fem

TRUE = {stage: moved(stage) for stage in range(3)}
EARLY = {"stages.0.date": date(2026, 3, 4), "stages.1.date": date(2026, 4, 5), "stages.2.date": date(2026, 5, 6)}


@pytest.fixture
def taken(tmp_path):
    return lambda surveys, *above, **keys: read(text(tmp_path / "a.csv", [*above, *wide(surveys)]), **keys)


def test_the_nearest_survey_stands_for_a_stage_and_the_rest_are_accounted_for(taken):
    first, second, last = ENDS
    surveys = {days(-2, first): moved(0), days(2, first): moved(5), days(17, first): moved(6)}
    surveys |= {
        days(-7, second): moved(7),
        days(1, second): moved(1),
        days(3, last): moved(2),
        days(60, last): moved(8),
    }
    readings = taken(surveys)
    assert_profiles(readings, TRUE)
    assert [use.stage for use in readings.account.uses] == [0, None, None, None, 1, 2, None]
    assert [use.left_out for use in readings.account.uses[1:3]] == [
        "another stands for 'first dig'",
        "mid-stage: 18 days before the end of 'second dig'",
    ]


def test_of_two_surveys_on_a_day_the_later_stands(tmp_path):
    times = (("08:00", 4), ("17:00", 0))
    rows = [[f"{ENDS[0]} {time}", *row] for time, stage in times for row in wide({"": moved(stage)})[1:]]
    assert_profiles(read(text(tmp_path / "a.csv", ["date,depth,deflection (mm)", *rows])), {0: moved(0)})


def test_a_survey_from_the_middle_of_a_stage_is_not_fitted_unless_the_window_takes_it(taken):
    surveys = {ENDS[0]: moved(0), days(-14, ENDS[1]): moved(1)}
    assert_profiles(readings := taken(surveys), {0: moved(0)})
    assert warned(readings, "is the latest, but is not used")
    assert_profiles(readings := taken(surveys, window=14), {0: moved(0), 1: moved(1)})
    assert warned(readings, "is used, though 14 days before the end of 'second dig'")
    with pytest.raises(fem.InputError, match=r"too little.*mid-stage.*inclinometer\.window"):
        taken({days(-14, ENDS[1]): moved(1)})


def test_a_late_survey_stands_only_for_the_last_stage(taken):
    surveys = {ENDS[0]: moved(0), days(90, ENDS[2]): moved(2)}
    assert_profiles(readings := taken(surveys), {0: moved(0), 2: moved(2)})
    assert warned(readings, "'second dig' has no readings") and warned(readings, "90 days after")
    assert_profiles(taken(surveys, settings={"stages.3": {"surcharge": 5}}), {0: moved(0)})


def test_of_stages_that_end_on_one_day_the_last_is_read(taken):
    assert_profiles(taken({ENDS[1]: moved(2)}, settings={"stages.2.date": ENDS[1]}), {2: moved(2)})


def test_a_column_of_zeros_for_a_survey_still_to_come_is_not_fitted(taken):
    assert_profiles(readings := taken(by_date() | {str(ENDS[2]): 0 * moved(2)}), {0: moved(0), 1: moved(1)})
    assert warned(readings, "holds only zeros")


def test_a_heading_may_give_the_base_date(tmp_path):
    rows = [[ENDS[1], *row] for row in wide({"": moved(1)})[1:]]
    readings = read(text(tmp_path / "a.csv", [f"date,depth,Displacement since {ENDS[0]} (mm)", *rows]))
    assert_profiles(readings, {1: moved(1)}, datum=(None, 0))


def test_dated_readings_need_dated_stages(taken):
    with pytest.raises(fem.InputError, match="no stage is; give each stage the day"):
        taken(by_date(), settings={"stages": STAGES})


def test_day_and_month_are_told_apart_by_evidence_only(taken):
    for written in (["04/03/2026", "05/04/2026", "06/05/2026"], ["03/04/2026", "04/05/2026", "05/06/2026"]):
        assert_profiles(taken(dict(zip(written, TRUE.values(), strict=True)), settings=EARLY), TRUE)
    near = {"07/03/2026": moved(0), "02/04/2026": moved(1)}
    both = {0: moved(0), 1: moved(1)}
    with pytest.raises(
        fem.InputError, match=r"'07/03/2026' may be 7 March 2026 or 3 July 2026; set inclinometer\.dates"
    ):
        taken(near, settings=EARLY)
    assert_profiles(taken(near, settings=EARLY, dates="day-first"), both)
    assert_profiles(taken(near, "Date format,dd/mm/yyyy", settings=EARLY, dates="month-first"), both)
    assert_profiles(taken(near, "Initial survey,20/02/2026", settings=EARLY), both)
    assert_profiles(taken(near | {"09/05/2026": moved(2)}, settings=EARLY), TRUE)  # in sequence only day-first


def test_dates_of_both_orders_in_one_file_are_refused(taken, tmp_path):
    with pytest.raises(fem.InputError, match="'04/18/2026' is no date in the order"):
        taken({"14/03/2026": moved(0), "04/18/2026": moved(1)})
    swapped = wide({date(2026, 4, 3): moved(0), "18/04/2026": moved(1)}, unit="")
    with pytest.raises(fem.InputError, match="may have been swapped"):
        read(workbook(tmp_path / "a.xlsx", {"a": swapped}), unit="mm")


def test_the_base_survey_is_taken_off_however_it_is_named(taken):
    later = by_date(change=lambda values: values + crooked())
    for readings in (
        taken({BASE: crooked()} | later, f"Base reading,{BASE}"),
        taken({BASE: crooked()} | later, base=BASE),
        taken({"Initial": crooked()} | later),
        taken({"Initial": crooked()} | later, f"Initial survey: {BASE}"),
        taken({f"{BASE} (base)": crooked()} | later),
        taken({days(-9, BASE): moved(9), BASE: crooked()} | later, base=BASE),
        taken({BASE: crooked()} | later, "Cumulative deviation"),
        taken({BASE: 0 * crooked()} | by_date()),
        taken({BASE: crooked()} | later),
    ):
        assert_profiles(readings, TRUE)
        assert sum(use.is_base for use in readings.account.uses) == 1


@pytest.mark.parametrize("noise", [0, 0.1, 0.4])
@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_movement_early_in_the_first_stage_is_not_taken_for_a_base_survey(taken, share, noise):
    random = np.random.default_rng(2)
    early, first = (scale * moved(1) + random.normal(0, noise, len(moved(0))) for scale in (share, 1))
    readings = taken({BASE: early, ENDS[0]: first})
    assert_profiles(readings, {0: first})
    assert warned(readings, f"set inclinometer.base = {BASE}")


def test_a_first_survey_that_may_be_either_is_refused(taken):
    with pytest.raises(fem.InputError, match="may be the base survey, or movement"):
        taken({BASE: moved(0)[::-1]} | by_date())


def test_a_base_survey_from_after_digging_began(taken):
    since = {stage: moved(stage) - moved(0) for stage in (1, 2)}
    later = {ENDS[stage]: values for stage, values in since.items()}
    for readings in (
        taken(later, f"Displacement since {days(2, ENDS[0])}"),
        taken({ENDS[0]: 0 * moved(0)} | later),
        taken(by_date(change=lambda values: values + crooked()), base=ENDS[0]),
    ):
        assert_profiles(readings, since, datum=(None, 0))
        assert warned(readings, "stands for 'first dig'") and not warned(readings, "has no readings")
    readings = taken(
        {end: moved(stage) - moved(0.4) for stage, end in enumerate(ENDS) if stage}, base=days(16, ENDS[0])
    )
    assert_profiles(readings, {2: moved(2) - moved(1)}, datum=(None, 1))
    assert warned(readings, "counted from the end of 'second dig' instead")


def test_files_that_count_from_different_base_surveys_are_refused(tmp_path):
    files = [text(tmp_path / f"{i}.csv", [f"Base date,{days(i, BASE)}", *wide({ENDS[i]: moved(i)})]) for i in (0, 1)]
    with pytest.raises(fem.InputError, match="export all from one"):
        read(*files)
    with pytest.raises(fem.InputError, match="of 2026-02-25, is not among the readings"):
        read(files[0], base=days(5, BASE))

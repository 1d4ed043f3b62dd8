"""Stage dates and trigger levels as keys."""

from datetime import date, datetime

import pytest
from support.surveys import PIT

import fem
from fem.files.dates import DAY_FIRST, date_within, meanings_of
from fem.model.settings import parse_setting


@pytest.mark.parametrize(
    "written",
    ["2026-03-15", '"2026-03-15"', "2026-03-15T17:00:00", "2026/3/15", "15.03.2026", "3/15/2026", "2026年3月15日",
     "令和8年3月15日", "15 März 2026", "Sun, March 15th, 2026", "15-Mar-26", "2026-03-15 5:30 pm"],
)  # fmt: skip
def test_a_date_is_the_same_however_it_is_set(written):
    site = PIT.changed(dict([parse_setting(f"stages.0.date={written}")]))
    assert site.fingerprint() == PIT.changed({"stages.0.date": date(2026, 3, 15)}).fingerprint() != PIT.fingerprint()


def test_times_and_dates_within_text():
    assert meanings_of("14/03/2026 12:05 AM") == {DAY_FIRST: datetime(2026, 3, 14, 0, 5)}
    assert meanings_of("14 jui 2026") == meanings_of("2026-02-30") == meanings_of("1.5") == {}
    found, rest = date_within("IN-03-14-03-2026 north")
    assert (found, rest) == ({DAY_FIRST: datetime(2026, 3, 14)}, "IN-03-  north")


def test_dates_reach_the_results_and_come_back(tmp_path):
    result = fem.run(PIT, out=tmp_path, plots=False)
    assert [stage["date"] for stage in result.summary["stages"]] == ["2026-03-14", "2026-04-18", "2026-05-23"]
    assert result.overview()["date"][0] == "2026-03-14"
    assert fem.load_result(tmp_path).model.stages == PIT.stages == fem.load(tmp_path / "model.toml").stages
    swept = fem.sweep(PIT, {"stages.0.date": [date(2026, 3, 1), "2026-05-01"]}, workers=0)
    assert swept.rows[0].status == "ok" and "before an earlier stage's end" in swept.rows[1].message


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"stages.0.date": "03/04/2026"}, r"stages\.0\.date.*ambiguous; write 2026-03-04 or 2026-04-03"),
        ({"stages.0.date": 14}, "should be a date"),
        ({"stages.2.date": date(2026, 4, 1)}, r"stages\.2\.date.*before an earlier stage's end"),
        ({"triggers": [{"name": "red", "deflection": 25}]}, r"triggers\.0\.deflection.*not mm"),
        ({"triggers": [{"name": "red"}]}, "has no level"),
        ({"triggers": [{"name": "red", "supports": {"S9": 1}}]}, "unknown support 'S9'"),
        ({"triggers": [{"name": "red", "deflection": 0.1}] * 2}, "used twice"),
    ],
)
def test_bad_keys_are_named(settings, message):
    with pytest.raises(fem.InputError, match=message):
        PIT.changed(settings)

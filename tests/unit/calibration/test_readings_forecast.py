"""Fits to readings as they are exported, against the springs that made them; and trigger levels."""

import numpy as np
import pytest
from support.surveys import BASE, DEPTHS, ENDS, PIT, crooked, faces, text, wide

import fem

TRUE = {"back_above": 0.5, "back_below": 0.6, "front": 0.4, "front_toe": 0.7}


@pytest.fixture(scope="module")
def truth():
    return fem.run(PIT.changed({"springs.factors": TRUE})).stages


def profile(stage):
    return 1000 * np.interp(DEPTHS, stage.wall.depth, stage.wall.deflection)


def peaks(found, name="max_deflection"):
    return [stage[name]["value"] for stage in found.summary["forecast"]]


@pytest.fixture(scope="module")
def watched(truth):
    """Two stages are read from the toe. The amber level lies between the absolute and the relative last peak."""
    last, relative = truth[2].max_deflection, np.abs(profile(truth[2]) - profile(truth[2])[-1]).max() / 1000
    assert truth[1].max_deflection < 0.9 * last and relative < 0.8 * last
    triggers = [
        {"name": "green", "deflection": 0.001, "relative": True, "supports": {"T": 0.5 * truth[2].supports["T"]}},
        {"name": "amber", "deflection": 0.92 * last},
        {"name": "as read", "deflection": 0.92 * last, "relative": True},
        {"name": "red", "deflection": 5 * last, "supports": {"S": 5000}},
    ]
    site = PIT.changed({"triggers": triggers, "inclinometer.fixed": 10})
    columns = {f"{ENDS[i]} (mm)": profile(truth[i]) - profile(truth[i])[-1] for i in (0, 1)}
    return fem.calibrate(site, readings={"depth": DEPTHS, **columns})


def test_raw_surveys_of_the_other_sign_give_the_same_fit_as_a_plain_table(tmp_path, truth, watched):
    shapes = {BASE: crooked()} | {ENDS[i]: crooked() - profile(truth[i]) for i in (0, 1)}
    rows = [[day, *row] for day, shape in shapes.items() for row in zip(-DEPTHS[1:], *faces(shape), strict=True)]
    file = text(tmp_path / "raw.csv", ["Date,Depth,Face A+ (mm),Face A- (mm)", *rows])
    found = fem.calibrate(PIT.changed({"inclinometer.top": -0.5}), readings=file)
    assert peaks(found) == pytest.approx(peaks(watched), rel=1e-3)
    assert peaks(found) == pytest.approx([stage.max_deflection for stage in truth], rel=0.05)
    said = found.summary["readings"]
    assert (said["positive"], watched.summary["readings"]["positive"]) == ("away-from-pit", "toward-pit")
    assert [(use["date"], use["stage"]) for use in said["used"]] == [
        ("2026-03-14", "first dig"),
        ("2026-04-18", "second dig"),
    ]
    assert any("away from the pit" in warning for warning in found.warnings)


def test_the_forecast_restores_the_movement_before_a_late_base_survey(tmp_path, truth):
    since = {ENDS[i]: profile(truth[0]) - profile(truth[i]) for i in (1, 2)}
    found = fem.calibrate(PIT, readings=text(tmp_path / "a.csv", [f"Base survey,{ENDS[0]}", *wide(since)]))
    assert found.summary["readings"]["base_stage"] == "first dig"
    assert peaks(found)[-1] == pytest.approx(truth[2].max_deflection, rel=0.05)
    read = np.abs(since[ENDS[2]]).max() / 1000
    assert (
        peaks(found, "max_relative_deflection")[-1] == pytest.approx(read, rel=0.02) and read < 0.9 * peaks(found)[-1]
    )


def test_both_signs_are_fitted_where_the_sites_own_springs_do_not_tell(truth, monkeypatch):
    monkeypatch.setattr("fem.calibration.sign._ALIKE", 2)
    found = fem.calibrate(PIT, readings={"depth": DEPTHS, "first dig (mm)": -profile(truth[0])})
    assert found.summary["readings"]["positive"] == "away-from-pit"
    assert peaks(found)[0] == pytest.approx(truth[0].max_deflection, rel=0.02)


def test_each_trigger_level_has_the_stage_that_passes_it(watched):
    found = {(each["name"], each["support"]): each for each in watched.summary["triggers"]}
    assert {key: (each["stage"], each["date"]) for key, each in found.items()} == {
        ("green", None): ("first dig", "2026-03-14"),
        ("green", "T"): ("final dig", "2026-05-23"),
        ("amber", None): ("final dig", "2026-05-23"),
        ("as read", None): (None, None),
        ("red", None): (None, None),
        ("red", "S"): (None, None),
    }
    assert [each["read_stage"] for each in found.values()] == ["first dig", *[None] * 5]
    assert "passed in 'final dig' (by 2026-05-23)" in watched.headline_notes()["Trigger amber, deflection"]
    assert len(watched.plot("triggers").axes) == 4


def test_the_band_passes_a_level_before_the_best_estimate_does(watched):
    from fem.calibration.triggers import passings

    band = watched.summary["forecast"][1]["max_deflection"]
    site = PIT.changed({"triggers": [{"name": "a", "deflection": (band["value"] + band["upper"]) / 2}]})
    (between,) = passings(site, watched._forecast, watched._readings)
    assert (between.best, between.earliest) == (2, 1)
    (collapse,) = passings(site, watched._forecast[:1], watched._readings)
    assert (collapse.best, collapse.earliest) == (1, 1)

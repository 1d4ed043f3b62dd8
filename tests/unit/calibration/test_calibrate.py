"""Calibration as a user meets it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from support.models import example, site
from support.readings import rows_of, write
from typer.testing import CliRunner

import fem
from fem.calibration.forecast import Forecast
from fem.calibration.readings.reading import read_readings
from fem.calibration.readings_fit import ReadingsFit
from fem.calibration.trials import Trials
from fem.cli import app

PIT = site({"method": "springs", "layers.0.c": 1})
LATER = {"supports": [{"name": n, "depth": z, "stiffness": 5e4} for n, z in (("S", 1), ("T", 4))]}
LATER["stages"] = [{"dig": 2}, {"install": ["S"], "dig": 5}, {"install": ["T"], "dig": 7}]
TRUE = {"back_above": 0.5, "back_below": 0.6, "front": 0.4, "front_toe": 0.7, "minimum": 1.1}


@pytest.fixture(scope="module")
def by_elements():
    return fem.run(PIT.changed({"method": "fe"}))


def posing_as_fe(pit, factors):
    """Springs whose answer is known, in the place of a finite-element run."""
    return replace(fem.run(pit.changed({"springs.factors": factors})), model=pit.changed({"method": "fe"}))


def readings_of(tmp_path, pit, count, **noise):
    truth = fem.run(pit.changed({"springs.factors": TRUE}))
    return truth, write(tmp_path / "readings.csv", rows_of(truth, count, spacing=0.5, **noise))


def test_the_direct_reading_gives_known_springs_back():
    clay = [{"top": 0, "gamma": 17, "c": 500, "E": 2e4, "nu": 0.4, "K0": 1, "k": 4000}]
    pit = PIT.changed({"layers": clay, "stages": [{"dig": 1}, {"dig": 2}], "supports": []})
    found = fem.calibrate(pit, posing_as_fe(pit, {"back_below": 0.5, "front": 3}))
    assert found.tables()["direct"]["front, lower half (kN/m³)"] == pytest.approx([12000, 12000])
    assert [found.factors[name].direct for name in ("back_below", "front")] == pytest.approx([0.5, 3], rel=1e-3)


def test_beta_is_read_where_the_pressure_drops_most():
    pit = example("braced-excavation").changed({"method": "springs"})
    found = fem.calibrate(pit, posing_as_fe(pit, {"minimum": 1.1}))
    assert found.tables()["direct"]["beta"][-1] == pytest.approx(0.8 * 1.1, abs=0.005)
    assert found.factors["minimum"].value == pytest.approx(1.1, abs=0.01)


def test_the_command_writes_springs_that_run_as_they_stand(tmp_path, by_elements):
    PIT.save(tmp_path / "pit.toml")
    by_elements.save(tmp_path / "fe", plots=False)
    arguments = ["calibrate", tmp_path / "pit.toml", "--from", tmp_path / "fe", "--out", tmp_path / "out", "--json"]
    outcome = CliRunner().invoke(app, list(map(str, arguments)))
    assert outcome.exit_code == 0, outcome.output
    error = json.loads(outcome.stdout)["error"]
    stage, target = fem.run(fem.load(tmp_path / "out/calibrated.toml")).stages[-1], by_elements.stages[-1]
    assert error["after"]["deflection"] == pytest.approx(abs(stage.max_deflection / target.max_deflection - 1))
    assert error["after"]["moment"] == pytest.approx(abs(stage.max_moment / target.max_moment - 1))
    assert max(error["after"].values()) < min(0.1, max(error["before"].values()))
    assert {"deflection", "moment", "peaks"} <= {path.stem for path in (tmp_path / "out/pictures").iterdir()}
    assert fem.load_result(tmp_path / "out").error == error


def test_the_table_of_springs_is_enough_to_rebuild_them(by_elements):
    found = fem.calibrate(PIT, by_elements)
    table = {heading: np.array(column) for heading, column in found.tables()["springs"].items()}
    last = found.after.stages[-1]
    rows, own = (table["stage"] == last.name) & (table["side"] == "front"), last.springs["side"] == "front"
    assert table["top (m)"][rows].tolist() == [5, 6, 7, 8, 9]
    for heading in ("modulus (kN/m³)", "maximum (kPa)"):
        exact = np.trapezoid(last.springs[heading][own], last.springs["depth (m)"][own])
        assert table[heading][rows].sum() == pytest.approx(exact, rel=1e-3)


def test_springs_that_collapse_at_first_are_still_fitted():
    pit = PIT.changed({"wall.length": 6.3, "springs.factors": {"maximum": 0.5, "minimum": 1.3}})
    found = fem.calibrate(pit, posing_as_fe(pit, {"front": 2}))
    assert found.before.status == "collapse" and found.error["before"]["moment"] is None
    assert found.status == "ok" and found.error["after"]["moment"] < 0.05


def test_a_result_of_another_site_or_method_is_refused(by_elements):
    with pytest.raises(fem.InputError, match=r"wall\.EI: is not as it was"):
        fem.calibrate(PIT.changed({"wall.EI": 2e5}), by_elements)
    with pytest.raises(fem.InputError, match='method = "fe"'):
        fem.calibrate(PIT, fem.run(PIT))
    with pytest.raises(fem.InputError, match=r"layers\.0\.E.*or calibrate to readings"):
        fem.calibrate(PIT.changed({"layers": [{"top": 0, "gamma": 18, "phi": 30, "k": 5000}]}))
    with pytest.raises(fem.InputError, match="no stage digs"):
        fem.calibrate(PIT.changed({"stages": [{"surcharge": 5}]}))


def test_a_collapse_of_the_finite_elements_is_no_calibration(by_elements):
    found = fem.calibrate(PIT, replace(by_elements, status="collapse", stages=by_elements.stages[:1]))
    assert (found.status, found.calibrated, found.files()) == ("collapse", None, {})


def test_exact_readings_give_the_springs_and_the_later_stage_back(tmp_path):
    pit = PIT.changed(LATER)
    truth, readings = readings_of(tmp_path, pit, 2)
    found = fem.calibrate(pit, readings=readings)
    assert {name: found.factors[name].value for name in TRUE} == pytest.approx(TRUE, rel=0.1)
    assert [stage["read"] for stage in found.summary["forecast"]] == [True, True, False]
    band = found.summary["forecast"][-1]["max_moment"]
    assert band["lower"] < truth.stages[-1].max_moment < band["upper"]
    assert band["value"] == pytest.approx(truth.stages[-1].max_moment, rel=0.05)
    assert found.calibrated.springs.factors.arching == 0.88, "readings must not lower the allowance"
    assert all(found.plot(chart).axes for chart in ("deflection", "peaks", "factors"))


def test_what_no_reading_bears_on_is_undetermined_and_widens_the_band(tmp_path):
    pit, widths = PIT.changed(LATER), []
    for count in (1, 2):
        found = fem.calibrate(pit, readings=readings_of(tmp_path, pit, count, noise=0.02)[1])
        band = found.summary["forecast"][-1]["max_deflection"]
        widths.append(band["upper"] / band["lower"])
        assert ("supports" in found.undetermined) == (count == 1)
    assert widths[0] > 1.3 * widths[1]


def test_profiles_that_are_zeroed_at_the_toe_are_fitted_as_such(tmp_path):
    truth = fem.run(PIT.changed({"springs.factors": TRUE}))
    toeless = [
        replace(s, wall=replace(s.wall, deflection=s.wall.deflection - s.wall.deflection[-1])) for s in truth.stages
    ]
    rows = rows_of(replace(truth, stages=toeless), 2, spacing=0.5)
    found = fem.calibrate(PIT, readings=write(tmp_path / "readings.csv", rows))
    assert any("relative to that depth" in warning for warning in found.warnings)
    assert found.after.stages[-1].max_deflection == pytest.approx(truth.stages[-1].max_deflection, rel=0.05)
    last, forecast = truth.stages[-1], found.summary["forecast"][-1]
    assert last.max_deflection > 1.2 * toeless[-1].max_deflection, "the toe must move for this to be a test"
    assert forecast["max_deflection"]["value"] == pytest.approx(found.after.stages[-1].max_deflection, rel=2e-3)
    assert forecast["max_deflection"]["lower"] < last.max_deflection < forecast["max_deflection"]["upper"]
    assert forecast["max_relative_deflection"]["value"] == pytest.approx(toeless[-1].max_deflection, rel=0.02)
    wall = found.tables()["forecast-wall"]
    assert wall["relative deflection (mm)"][-1] == 0
    assert wall["deflection (mm)"][-1] == pytest.approx(1000 * found.after.stages[-1].wall.deflection[-1], rel=2e-3)
    assert found.summary["datum_depth"] == 10 and found.plot("relative-deflection").axes


def test_the_band_of_a_linear_wall_is_the_usual_propagation_of_errors(tmp_path):
    """Half of it is t sqrt(g C g): the gradient g by central differences, and C the covariance of the factors."""
    clay = [{"top": 0, "gamma": 17, "c": 500, "E": 2e4, "nu": 0.4, "K0": 1, "k": 4000}]
    pit = PIT.changed({"layers": clay, **LATER, "stages.2.dig": 5.5})
    trials = Trials(pit, fit_supports=True)
    fit = ReadingsFit(trials, read_readings([readings_of(tmp_path, pit, 3, noise=0.002)[1]], pit))
    steps = 1e-3 * np.eye(len(fit.vector))
    peaks = [[trials.run(fit.vector + sign * step).stages[-1].max_deflection for sign in (-1, 1)] for step in steps]
    gradient = np.diff(peaks)[:, 0] / 2e-3
    best, lower, upper = (values[0] for values in Forecast(trials, fit).stages[-1].peaks)
    half = fit.student_t * np.sqrt(gradient @ fit._covariance @ gradient + (fit.model_error() * best) ** 2)
    assert [best - lower, upper - best] == pytest.approx([half, half], rel=0.25)


def test_a_slip_of_the_pen_is_named(tmp_path):
    rows = readings_of(tmp_path, PIT, 2, noise=0.02)[1].read_text().splitlines()
    stage, depth, value, *_ = rows[29].split(",")
    rows[29] = f"{stage},{depth},{2 * float(value)},,"
    found = fem.calibrate(PIT, readings=write(tmp_path / "slip.csv", rows))
    assert any(warning.startswith("slip.csv: row 30:") for warning in found.warnings)


def test_a_collapse_that_is_still_to_come_is_forecast(tmp_path):
    pit = PIT.changed(LATER).changed({"stages.2": {"dig": 9.5}})
    found = fem.calibrate(pit, readings=readings_of(tmp_path, pit, 2)[1])
    assert found.status == "collapse" and "fitted springs" in found.message
    assert "calibrated.toml" in found.files() and len(found.summary["forecast"]) == 2


def test_a_failed_fit_says_so_and_leaves_no_calibrated_file(tmp_path):
    PIT.save(tmp_path / "pit.toml")
    _, readings = readings_of(tmp_path, PIT, 2)
    arguments = ["calibrate", tmp_path / "pit.toml", "--readings", readings, "--out", tmp_path / "out", "--no-plots"]
    assert CliRunner().invoke(app, list(map(str, arguments))).exit_code == 0
    assert (tmp_path / "out/calibrated.toml").exists()
    write(readings, ["stage,depth (m),deflection (mm)", *(f"2,{depth},{(-1) ** depth * 20}" for depth in range(10))])
    outcome = CliRunner().invoke(app, list(map(str, arguments)))
    assert outcome.exit_code == 3 and "the fit failed" in outcome.stderr and "sign" in outcome.stderr
    assert not (tmp_path / "out/calibrated.toml").exists()

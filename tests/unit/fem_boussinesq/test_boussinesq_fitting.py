import numpy as np
import pytest

import fem
from fem_boussinesq import fit_factor, point_pressure

MODEL = """
format = 1
analysis = "wheel-load"
loading = "repeated"
readings = "gauges.csv"
vehicle = { type = "dump-truck", distance = 1 }
wall = { height = 1.5 }
soil = { gamma = 19, phi = 30, nu = 0.3 }
"""


def run(folder, readings, settings=None):
    (folder / "wall.toml").write_text(MODEL)
    if readings is not None:
        (folder / "gauges.csv").write_text(readings)
    return fem.run(fem.load(folder / "wall.toml").changed(settings or {}))


def test_fit_is_the_least_squares_solution():
    rng = np.random.default_rng(1)
    load, distance, depth = rng.uniform([10, 0.5, 0.3], [50, 1, 1.5], (30, 3)).T
    stress = point_pressure(load, distance, depth)
    measured = 1.4 * stress + rng.normal(0, 0.3, 30)
    (factor,), (squares,), *_ = np.linalg.lstsq(stress[:, None], measured)
    fit = fit_factor(load, distance, depth, measured)
    assert (fit.factor, fit.count, fit.rms_error) == pytest.approx((factor, 30, np.sqrt(squares / 30)))


def test_readings_in_other_units_with_gaps_set_the_factors(tmp_path):
    first, second = point_pressure(30, 0.8, np.array([0.4, 0.9]), nu=0.3)
    text = "Load (N),Distance (m),Depth (cm),Residual,Peak\n"
    text += f"30000,0.8,40,{0.7 * first},{1.6 * first}\n30000,0.8,90,,{1.6 * second}\n"
    result = run(tmp_path, text)
    assert (result.factors.residual, result.factors.peak) == pytest.approx((0.7, 1.6))
    assert [fit["count"] for fit in result.summary["fit"].values()] == [1, 2]
    assert not any("20 cm" in warning for warning in result.warnings)
    assert len(result.plot("fit").axes) == 2

    overruled = run(tmp_path, text, {"factors.peak": 2})
    assert overruled.factors.peak == 2
    assert any("in place of" in warning for warning in overruled.warnings)


def test_a_factor_without_readings_comes_from_the_preset(tmp_path):
    result = run(tmp_path, "load,distance,depth,peak\n30,0.8,0.4,8\n")
    assert (result.factors.residual, result.factors.peak) == (0.95, result.fit["peak"].factor)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "gauges.csv"),
        ("load,distance,depth\n30,1,0.5\n", "no pressures"),
        ("load,depth,peak\n30,0.5,4\n", "no column 'distance'"),
        ("load,distance,depth,peak\n30,1,0.5,4\n30,1,-0.5,4\n", "row 3.*negative"),
        ("load,distance,depth,peak\n30,1,0.5,4\n30,1,0.7,high\n", "row 3.*not a number"),
        ("load,distance,depth,peak\n30,1,0,4\n", "none lies where"),
        ("load,distance,depth,peak\n30,1,0.5,-4\n", "positive in compression"),
    ],
)
def test_bad_readings_are_explained(tmp_path, text, words):
    with pytest.raises(fem.InputError, match=words):
        run(tmp_path, text)


@pytest.mark.parametrize("pressure", [[1, 2, 3], [1, np.nan], "high"])
def test_bad_columns_are_refused(pressure):
    with pytest.raises(fem.InputError):
        fit_factor(30, 1, [0.4, 0.8], pressure)

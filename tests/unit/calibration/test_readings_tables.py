"""Tables of deflections and forces that name their stages."""

import pytest
from support.models import example
from support.readings import write

import fem
from fem.calibration.readings.reading import read_readings

SITE = example("braced-excavation")
HEADER = "stage,depth (m),deflection (mm),support,force (kN/m)"
GOOD = ["1,0,12,,", "1,5,6,,", "2,0,14,,", "2,5,18,,"]


def read(tmp_path, *files):
    return read_readings([write(tmp_path / f"{n}.csv", rows) for n, rows in enumerate(files)], SITE)


@pytest.mark.parametrize(
    "files",
    [
        [[HEADER, "2,,,S1,80", *GOOD[::-1]]],
        [["Date;Stage;Depth;Displacement [m];s1 (kN/m)", "1 May;dig to 2 m;0;0,012;", "1 May;Dig to 2 m;5;0,006;",
          "9 May;stage 2;0;0,014;80", "9 May;2;5;0,018;"]],
        [["depth (m),dig to 2 m (mm),Stage 2 (cm)", "0,12,1.4", "5,6,1.8"], ["stage,S1 (kN/m),S2 (kN/m)", "2,80,"]],
        [["depth,1 (mm),2 (mm)", "0,12,14", "5,6,18", "9,,"], ["stage,strut,load (MN/m)", "2,S1,0.08"]],
    ],
)  # fmt: skip
def test_all_layouts_give_the_same_readings(tmp_path, files):
    readings = read(tmp_path, *files)
    assert readings.stage.tolist() == [0, 0, 1, 1, 1]
    assert readings.support == ("", "", "", "", "S1")
    assert readings.depth.tolist() == [0, 5, 0, 5, 1]
    assert readings.value == pytest.approx([0.012, 0.006, 0.014, 0.018, 80])
    assert not readings.account.warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEADER, *GOOD, ",8,9,,"], "row 6, column 'stage': is empty"),
        ([HEADER, *GOOD, "8,8,9,,"], "row 6.*from 1 to 7"),
        ([HEADER, *GOOD, "0,8,9,,"], "row 6.*from 1 to 7"),
        ([HEADER, *GOOD, "dig to 8,8,9,,"], "row 6.*did you mean 'dig to 8 m'"),
        ([HEADER, *GOOD, "3,31,9,,"], "row 6.*off the wall"),
        ([HEADER, *GOOD, "2,-3,9,,"], "row 6.*count down"),
        ([HEADER, *GOOD, "2,,9,,"], "row 6, column 'depth': is empty"),
        ([HEADER, *GOOD, "2,3,1O,,"], "row 6.*not a number"),
        ([HEADER, *GOOD, "2,,,S2,50"], "row 6.*'S2' is not in place"),
        ([HEADER, *GOOD, "2,,,T9,50"], "row 6.*unknown support"),
        ([HEADER, *GOOD, "2,,,,50"], "row 6.*no support"),
        ([HEADER.replace(" (mm)", ""), *GOOD], "row 2.*has no unit"),
        ([HEADER.replace("(mm)", "(kPa)"), *GOOD], "row 2.*cannot be turned into m"),
        ([HEADER.replace("(mm)", "(m)"), *GOOD], "row 2.*is it in mm"),
        ([HEADER.replace("(kN/m)", "(kN)"), *GOOD, "2,,,S1,500"], "row 6.*divide by the spacing"),
        ([HEADER.replace("deflection", "deflexion"), *GOOD], "row 2.*did you mean 'deflection'"),
        (["depth (m),deflection (mm)", "0,1"], "row 2.*which stage"),
        (["stage,deflection (mm)", "1,1"], "row 2.*no depth"),
        (["stage,depth (m)", "1,1"], "row 2.*no reading"),
        (["depth (m),dig to 2 m", "0,1", "1,1", "2,1"], r"row 2.*'dig to 2 m \(mm\)'"),
        (["depth (m),June (mm)", "0,1"], "row 2.*unknown stage 'June'"),
        ([HEADER, "1,0,0,,", "1,1,0,,", "1,2,0,,", "1,3,0,,"], "too little"),
    ],
)
def test_bad_readings_name_the_row(tmp_path, rows, message):
    with pytest.raises(fem.InputError, match=rf"0\.csv: .*{message}"):
        read(tmp_path, rows)


def test_a_stage_without_readings_is_pointed_out(tmp_path):
    (warning,) = read(tmp_path, [HEADER, *GOOD, "4,5,30,,"]).account.warnings
    assert "row 6" in warning and "'dig to 8 m' has no readings" in warning

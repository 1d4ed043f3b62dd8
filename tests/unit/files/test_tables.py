"""Tables as spreadsheets save them."""

import contextlib

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fem
from fem import limits

CLEAN = "depth (m),deflection [mm]\n0,1.25\n2.5,-3.125\n10,1234.5\n"
READINGS = [0, 1.25, 2.5, -3.125, 10, 1234.5]


@pytest.fixture
def table(tmp_path):
    def read(text, encoding="utf-8", expected=()):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return fem.read_table(tmp_path / "t.csv", expected)

    return read


def readings(found):
    pairs = [("depth", "m"), ("deflection", "mm")]
    return [found.number(row, name, unit) for row in found.rows for name, unit in pairs]


def values(found):
    return [{column.name: found.value(row, column) for column in found.columns} for row in found.rows]


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , ").replace("\n", ",\n,,\n\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "# " + CLEAN + "# end of the log\n",
        "Inclinometer; north wall\nSite:,Tokyo\nTube,3\n\n" + CLEAN,
        "Wall A, north, west\ndepth, m;deflection, mm\n0;1,25\n2,5;-3,125\n10;1.234,5\n",
        'depth,deflection\nm,(mm)\n0,1.25\n2.5,\u22123.125\n10,"1,234.5"\n',
        'depth,deflection\n0,"1,25"\n"2,5","-3,125"\n10,"1\u202f234,5"\n',
        ",Deflection_m,note,DEPTH\uff08cm\uff09\n0,0.00125,a;b,0\n1,-3.125E-3,c;d,250\n2,1.2345,e;f,\uff11000\n",
        CLEAN.replace("1.25\n", "1.25,checked\ndepth (m),deflection [mm]\n,,a note\n"),
    ],
)
def test_the_same_readings(table, text):
    assert readings(table(text)) == pytest.approx(READINGS)


@pytest.mark.parametrize(
    ("encoding", "title"), [("utf-8-sig", "傾斜計"), ("utf-16", "傾斜計"), ("cp932", "傾斜計"), ("cp1252", "Relevé")]
)
def test_encodings(table, encoding, title):
    assert readings(table(f"{title}\n{CLEAN}", encoding)) == pytest.approx(READINGS)


def test_names_units_and_row_numbers(table):
    found = table('Title\n\nwall.EI (kN·m²/m),direction[0],gamma_sat,p [kN/m2]\n1,2,"a\nb",4\n\n5,6,7,8\n')
    names = [("wall.EI", "kN·m²/m"), ("direction[0]", ""), ("gamma_sat", ""), ("p", "kN/m2")]
    assert [(column.name, column.unit) for column in found.columns] == names
    assert [row.number for row in found.rows] == [4, 6]
    assert found.number(found.rows[0], "P", "Pa") == 4000


def test_expected_names_find_the_header(table):
    found = table("Tube,north\nReading,3\ndepth,deflection\n1,2\n", expected=["depth"])
    assert values(found) == [{"depth": 1, "deflection": 2}]


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("kh\n0,1\n0,25\n", [0.1, 0.25]),
        ("Study, draft\nwall.EI\n15580\n1e5\n", [15580, 1e5]),
        ("Methods\n\nmethod\nfe\nsprings\n", ["fe", "springs"]),
        ("mesh\ncoarse.msh\nfine.msh\n", ["coarse.msh", "fine.msh"]),
        ("direction\n[1, 0]\n[-1, 0.5]\n", [[1, 0], [-1, 0.5]]),
        ("stages.0.safety\nTRUE\nfalse\n", [True, False]),
    ],
)
def test_one_column(table, text, cells):
    assert [value for row in values(table(text)) for value in row.values()] == cells


def test_a_sweep_of_toml_values_and_words(table):
    found = values(table('method,layers.0.E,stages.0.steps\nfe,"{ value = 1, gradient = 2 }",\nsprings,5e3,4\n'))
    assert found == [
        {"method": "fe", "layers.0.E": {"value": 1, "gradient": 2}, "stages.0.steps": None},
        {"method": "springs", "layers.0.E": 5000, "stages.0.steps": 4},
    ]
    assert type(found[1]["stages.0.steps"]) is int


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("a;b\n1,234;0,5\n", 1.234),
        ('a,b\n"1,234",0\n12.5,0\n', 1234),
        ("a;b\n1.234;0\n12,5;0\n", 1234),
        ("a,b\n1.234,0\n", 1.234),
        ("a;b\n0,234;1\n", 0.234),
        ("a;b\n1,234,567;1\n", 1234567),
    ],
)
def test_other_cells_settle_the_decimal_mark(table, text, number):
    assert values(table(text))[0]["a"] == number


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('depth,deflection\n"1,234",2\n', "row 2, column 'depth': '1,234' is ambiguous.*1,2340 or 1234"),
        ("depth;deflection\n1.234;2\n", "ambiguous"),
        ("depth;deflection\n1.234;2,5\n", "ambiguous"),
        ("depth,deflection\n1,5,2,5\n", "row 2: 2 has no heading"),
        ("depth,deflection\n\n1,nan\n", "row 3, column 'deflection': 'nan' is not a number"),
        ("depth,deflection\n1,2\n1\n", "row 3, column 'deflection': is empty"),
        ("depth,deflection\n1,1e999\n", "exponent"),
        ("depth (kPa),deflection\n1,2\n", "column 'depth': is in 'kPa'"),
        ("depth,deflection,deflection\n1,2,3\n", "two columns"),
        ("depth,moment\n1,2\n", "no column 'deflection', only 'depth', 'moment'"),
        ('depth,deflection,note\n1,2,"a\n3,4,b\n', "row 2: a quote is not closed"),
        ("1;2\n3;4\n", "no header"),
        ("depth,deflection\n", "no values"),
        ("\n", "is empty"),
    ],
)
def test_messages(table, text, says):
    with pytest.raises(fem.InputError, match=rf"t\.csv: .*{says}"):
        readings(table(text))


def test_a_workbook(tmp_path):
    rows = [["Inclinometer"], [], [None, "depth (m)", "deflection [mm]"], [None, 0, 1.25], [None, "2.5", -3.125]]
    found = fem.read_table(workbook(tmp_path / "R.XLSX", [["Notes"], ["none"]], [*rows, [], [None, 10, 1234.5]]))
    assert readings(found) == READINGS
    assert [row.number for row in found.rows] == [4, 5, 7]


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    found = fem.read_table(workbook(tmp_path / "r.xlsx", [["a", "b"], [1, "=A2*2"]]))
    with pytest.raises(fem.InputError, match="row 2, column 'b': '=A2"):
        found.number(found.rows[0], "b")


@pytest.mark.parametrize("limit", ["TABLE_BYTES", "TABLE_ROWS", "TABLE_COLUMNS", "TABLE_CELLS"])
def test_limits(table, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(fem.InputError, match="limit"):
        table(CLEAN)


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
@pytest.mark.filterwarnings("ignore:.*is not Unicode")
def test_a_damaged_table_is_read_or_refused(tmp_path, name):
    path = workbook(tmp_path / name, [["depth", "deflection"], [1, 2]])
    sound = path.read_bytes() if name == "t.xlsx" else CLEAN.encode()
    words = st.sampled_from([b"", b'"', b",", b";", b"\n", b"\0", b"[", b"e999", b"9" * 5000]) | st.binary(max_size=3)

    @settings(max_examples=150, derandomize=True, deadline=None, database=None)
    @given(st.lists(st.tuples(st.integers(0, len(sound)), st.integers(0, 9), words), min_size=1, max_size=4))
    def check(edits):
        data = bytearray(sound)
        for start, length, word in edits:
            data[start : start + length] = word
        path.write_bytes(data)
        with contextlib.suppress(fem.InputError):
            found = fem.read_table(path)
            assert values(found)
            assert all(abs(number) < 1e30 for number in readings(found))

    check()


@pytest.mark.parametrize("last", ["Total,175,0.3", "合計,175,", "Grand total:,175,0.30"])
def test_a_row_of_totals_is_not_read(table, last):
    with pytest.warns(UserWarning, match="row 4 is the total"):
        assert len(table(f"case,preload,kh\nlow,25,0.1\nhigh,150,0.2\n{last}\n").rows) == 2


@pytest.mark.parametrize("last", ["total,150,0.3", "both,175,0.3", "total,,"])
def test_a_case_may_be_named_total_or_be_a_sum(table, last):
    assert len(table(f"case,preload,kh\nlow,25,0.1\nhigh,150,0.2\n{last}\n").rows) == 3

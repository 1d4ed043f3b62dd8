"""Workbooks give what their cells show, or name the cause."""

import zipfile
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from support.workbooks import book_of

import fem
from fem.files.cells import DateCell
from fem.files.sheets import all_sheets
from fem.sweeps.columns import plan


def test_sheets_keep_their_names_row_numbers_and_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "March"
    book.active["B3"], book.active["C3"] = date(2026, 3, 1), datetime(2026, 3, 2, 9, 30)
    book.create_sheet("empty")
    book.create_sheet("April").append(["2026-04-01", 1.5])
    book.save(tmp_path / "a.xlsx")
    march, april = all_sheets(tmp_path / "a.xlsx")
    assert (march.name, march.rows[0].number, april.name) == ("March", 3, "April")
    assert march.rows[0].cells == ("", "2026-03-01", "2026-03-02 09:30:00")
    assert march.rows[0].cells[2].moment == datetime(2026, 3, 2, 9, 30)
    assert not isinstance(april.rows[0].cells[0], DateCell)


@pytest.fixture
def save(tmp_path):
    """Saves a workbook, with changes to its XML that stand for other programs."""

    def write(book, changes=()):
        book.save(tmp_path / "plain.xlsx")
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as changed:
            for name in plain.namelist():
                text = plain.read(name).decode().replace("<v></v>", "<v />").replace("<v/>", "<v />")
                for old, new in changes:
                    text = text.replace(old, new)
                changed.writestr(name, text)
        return tmp_path / "t.xlsx"

    return write


def values(path, expected=()):
    table = fem.read_table(path, expected)
    return [[table.value(row, column) for column in table.columns] for row in table.rows]


@pytest.fixture(scope="module")
def model():
    soil = {"model": "elastic", "E": 1e4, "nu": 0.2, "gamma": 18}
    return fem.FEModel.from_keys({"mesh": "a.msh", "materials": {"s": soil}, "regions": {"*": "s"}, "stages": [{}]})


ZERO, SEVEN = ("<v />", "<v>0</v>"), ("<v />", "<v>7</v>")
CALCULATED = (' fullCalcOnLoad="1"', "")
MANUAL = ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"')


@pytest.mark.parametrize("changes", [[], [CALCULATED], [ZERO], [ZERO, MANUAL]])
def test_a_formula_that_was_never_calculated_is_refused(save, changes):
    with pytest.raises(fem.InputError, match=r"row 2, column 'b': '=A2-1' is a formula that was never calculated"):
        values(save(book_of(s=[["a", "b"], [1, "=A2-1"]]), changes))


@pytest.mark.parametrize(("changes", "result"), [([ZERO, CALCULATED], 0), ([SEVEN], 7)])
def test_a_calculated_formula_and_a_typed_zero_are_read(save, changes, result):
    assert values(save(book_of(s=[["a", "b"], [0, "=A2"]]), changes)) == [[0, result]]


def test_all_of_an_uncalculated_array_formula_is_refused(save):
    book = book_of(s=[["a", "b"], [1, ArrayFormula("B2:B3", "=2*A2:A3")], [2, 0]])
    table = fem.read_table(save(book, [ZERO]))
    with pytest.raises(fem.InputError, match=r"row 3.*'=2\*A2:A3' is a formula"):
        table.number(table.rows[1], "b")


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#NAME?", '="a"'])
@pytest.mark.parametrize("key", ["title", "materials.s.E"])
def test_a_cell_in_error_sets_no_key(save, model, key, cell):
    with pytest.raises(fem.InputError, match=f"row 2, column '{key}': .*(spreadsheet's error|never calculated)"):
        plan(model, save(book_of(s=[["gamma_water", key], [10, cell]])))


def test_merged_cells_hold_for_all_that_they_cover(save):
    rows = [["Trial"], ["method", "c", "cu"], [None, "kPa", "kPa"], ["fe", 20, 1], [None, None, 2], [None, 5], []]
    book = book_of(s=rows)
    for cells in ("A1:C1", "A2:A3", "A4:A7", "B4:B5", "B6:C6"):
        book["s"].merge_cells(cells)
    assert values(save(book)) == [["fe", 20, 1], ["fe", 20, 2], ["fe", 5, 5]]
    assert [column.unit for column in fem.read_table(save(book)).columns] == ["", "kPa", "kPa"]


def test_equally_good_sheets_must_be_chosen_from(save):
    path = save(book_of(old=[["a", "b"], [1, 2]], Revised=[["a", "b"], [3, 4]]))
    with pytest.raises(fem.InputError, match=r"'old', 'Revised'; choose one, as in t\.xlsx#Revised"):
        values(path, ["a"])
    assert values(f"{path}#revised", ["a"]) == [[3, 4]]
    with pytest.raises(fem.InputError, match="unknown sheet 'revise'; did you mean 'Revised'"):
        values(f"{path}#revise")
    with pytest.warns(UserWarning, match="sheet 'old' is read, and not 'Revised'"):
        assert values(path) == [[1, 2]]


@pytest.mark.filterwarnings("error")
def test_notes_and_copies_are_no_rivals(save):
    book = book_of(notes=[["by", "on"], ["me", 3]], table=[["a", "b"], [1, 2]], copy=[["a", "b"], [1, 2]])
    assert values(save(book), ["a"]) == [[1, 2]]


def test_a_hidden_sheet_is_read_only_by_name(save):
    book = book_of(old=[["a", "b"], [1, 2]], new=[["a", "b"], [3, 4]])
    book.active, book["old"].sheet_state = 1, "hidden"
    with pytest.warns(UserWarning, match="'new' is read, and not 'old'"):
        assert values(save(book), ["a"]) == [[3, 4]]
    assert values(f"{save(book)}#old") == [[1, 2]]
    assert [sheet.is_hidden for sheet in all_sheets(save(book))] == [True, False]


def test_hidden_rows_and_columns_are_read_and_named(save, model):
    book = book_of(s=[["materials.s.E", "gamma_water"], [1, 9], [2, 9], [3, 9]])
    book["s"].row_dimensions[3].hidden = book["s"].column_dimensions["B"].hidden = True
    with pytest.warns(UserWarning, match="hides"):
        made = plan(model, save(book))
    assert len(made.rows) == 3
    assert [text.partition(";")[0] for text in made.warnings] == [
        "t.xlsx: sheet 's' hides row 3",
        "t.xlsx: sheet 's' hides column B",
    ]


def test_percentages(save, tmp_path, model):
    book = book_of(s=[["materials.s.nu", "strain (%)", "label", "materials.s.E"], [0.3, 0.025, 4, 0.5]])
    for cell, shown in zip(book["s"][2], ["0%", "0.0%", '0"%"', "0%"], strict=True):
        cell.number_format = shown
    (tmp_path / "t.csv").write_text("materials.s.nu;strain (%);label;materials.s.E\n30%;2,5 %;4;50%\n")
    for path in (save(book), tmp_path / "t.csv"):
        assert values(path) == [[0.3, 2.5, 4, 0.5]]
    book["s"].delete_cols(2)
    with pytest.raises(fem.InputError, match=r"'materials\.s\.E': is a percentage, not a number of kPa"):
        plan(model, save(book))

"""Workbooks give what their cells show, or name the cause."""

from datetime import date, datetime

import openpyxl

from fem.files.sheets import DateCell, read_sheets


def test_sheets_keep_their_names_row_numbers_and_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "March"
    book.active["B3"], book.active["C3"] = date(2026, 3, 1), datetime(2026, 3, 2, 9, 30)
    book.create_sheet("empty")
    book.create_sheet("April").append(["2026-04-01", 1.5])
    book.save(tmp_path / "a.xlsx")
    march, april = read_sheets(tmp_path / "a.xlsx")
    assert (march.name, march.rows[0].number, april.name) == ("March", 3, "April")
    assert march.rows[0].cells == ("", "2026-03-01", "2026-03-02 09:30:00")
    assert march.rows[0].cells[2].moment == datetime(2026, 3, 2, 9, 30)
    assert not isinstance(april.rows[0].cells[0], DateCell)

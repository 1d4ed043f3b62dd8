"""Text in a code page is read rightly, or the guess is named."""
# ruff: noqa: RUF001

import locale

import pytest
from support.code_pages import NAMES, outcomes

import fem
from fem.files.code_pages import own_code_page
from fem.files.text import guess


@pytest.fixture(autouse=True)
def no_own_page(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.delenv("FEM_ENCODING", raising=False)


def right(found):
    return found["right"] + found["right, warned"]


@pytest.mark.parametrize("page", NAMES)
def test_no_short_file_is_garbled_in_silence(page):
    anywhere, at_home = outcomes(page), outcomes(page, own=page)
    assert anywhere["wrong"] == at_home["wrong"] == 0
    assert right(anywhere) >= {"cp932": 100, "cp1252": 100, "cp1250": 40}.get(page, 85)  # cp1250 yields to cp1252
    assert right(at_home) >= 99


@pytest.mark.parametrize(
    ("system", "language", "page"),
    [
        ("cp936", "C", "gbk"),
        ("cp1253", "ja_JP", "cp1253"),
        ("UTF-8", "ko_KR.UTF-8", "cp949"),
        ("UTF-8", "kok_IN", None),
    ],
)
def test_the_machines_own_page(monkeypatch, system, language, page):
    monkeypatch.setattr(locale, "getencoding", lambda: system)
    monkeypatch.setenv("LC_ALL", language)
    assert own_code_page() == page


@pytest.mark.parametrize(("page", "name"), [("cp1253", "Άργιλος μαλακή"), ("cp1254", "Yumuşak kil, ağır")])
def test_any_other_page_is_read_on_its_own_machine(monkeypatch, page, name):
    monkeypatch.setattr(locale, "getencoding", lambda: page)
    assert guess(name.encode(page))[0] == name


def stages(path):
    table = fem.read_table(path)
    return [table.text(row, "stage") for row in table.rows]


def test_a_guess_is_named_and_can_be_overruled(tmp_path, monkeypatch, recwarn):
    path = tmp_path / "t.csv"
    path.write_text("stage\nBřeh\n", encoding="cp1250")
    with pytest.warns(UserWarning, match="t.csv is not Unicode, and cp1252 was assumed; if 'Bøeh' .*FEM_ENCODING"):
        stages(path)
    monkeypatch.setenv("FEM_ENCODING", "windows-1250")
    assert stages(path) == ["Břeh"]
    for encoding in ("cp1253", "utf-8"):  # an editor that saves as UTF-8 leaves the comment as it was
        path.write_text("# encoding: cp1253\nstage\nΆμμος\n", encoding=encoding)
        assert stages(path) == ["Άμμος"]
    assert not recwarn


@pytest.mark.parametrize(("stated", "says"), [("klingon", "unknown encoding 'klingon'"), ("gbk", "not in gbk.*line 2")])
def test_a_wrong_statement(stated, says):
    with pytest.raises(fem.InputError, match=says):
        guess(f'# encoding: {stated}\nname = "é"'.encode("cp1252"))

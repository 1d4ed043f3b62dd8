"""Every command that writes, under Windows' rules for open files, names and code pages."""

import errno
import io
import json
import sys
import types
from pathlib import Path

import pytest
from support.models import site
from support.windows import OpenFiles
from typer.testing import CliRunner

import fem
from fem.cli import app, errors, terminal
from fem.cli.progress import Progress
from fem.files import writing
from fem.sweeps import batch
from fem.sweeps.bar import Bar

ELASTIC_SITE = {"layers.0.c": 200, "mesh.fineness": 0.25}
COMMANDS = {
    "run": ["pit.toml", "--set", "method=springs"],
    "calibrate": ["pit.toml"],
    "check": ["pit.toml"],
    "sweep": ["pit.toml", "rows.csv", "--set", "method=springs", "--workers", "0", "--no-resume"],
    "study": ["slipline-tables", "--set", "phi=[30]", "--workers", "0"],
}


@pytest.fixture(autouse=True)
def excel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    site(ELASTIC_SITE).save("pit.toml")
    Path("rows.csv").write_text("wall.EI\n1e5\n2e5\n")
    return OpenFiles(monkeypatch)


def command(*words, status=0):
    done = CliRunner().invoke(app, list(words), catch_exceptions=False)
    assert done.exit_code == status, done.stderr
    return done


def on_progress(monkeypatch, action):
    for watcher in (Progress, Bar):
        monkeypatch.setattr(watcher, "progress", lambda *_: action())


def files(folder):
    return {file: file.read_bytes() for file in Path(folder).glob("*.*")}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_table_that_is_open_before_or_during_a_command(name, excel, monkeypatch):
    words = [name, *COMMANDS[name], "--out", "out", "--no-plots"]
    command(*words)
    table, before = min(Path("out").glob("*.csv")), files("out")

    excel.add(table)
    on_progress(monkeypatch, lambda: pytest.fail("it began to solve"))
    assert f"{table}: is open in another program" in command(*words, status=2).stderr

    excel.clear()
    on_progress(monkeypatch, lambda: excel.add(table))
    said = command(*words, status=1).stderr
    assert f"{table}: is open in another program" in said
    assert f"complete, and is saved in {Path('out/unfinished-run')}" in said
    assert files("out") == before
    assert fem.load_result("out/unfinished-run").status == fem.load_result("out").status


def test_a_table_of_one_of_the_methods_of_a_check(excel, monkeypatch):
    words, table = ["check", "pit.toml", "--out", "out", "--no-plots", "--json"], Path("out/springs/stages.csv")
    command(*words)
    excel.add(table)
    on_progress(monkeypatch, lambda: pytest.fail("it began to solve"))
    assert str(table) in command(*words, status=2).stderr

    excel.clear()
    on_progress(monkeypatch, lambda: excel.add(table))
    warning = json.loads(command(*words).stdout)["warnings"][0]
    assert str(table) in warning and str(Path("out/springs/unfinished-run")) in warning
    assert fem.load_result("out/springs/unfinished-run").status == "ok"


def test_a_journal_that_is_held_for_a_while_loses_no_row(excel, monkeypatch):
    model, journal, real = site({"method": "springs"}), Path("out", batch.JOURNAL), Path.open
    refusals = [PermissionError()]

    def held(path, mode="r", **options):
        if path == journal and mode == "a" and refusals:
            raise refusals.pop()
        return real(path, mode, **options)

    monkeypatch.setattr(Path, "open", held)
    swept = [fem.sweep(model, {"wall.EI": [1e5, 2e5, 3e5]}, "out", plots=False, workers=0) for _ in range(2)]
    assert (refusals, [each.reused for each in swept]) == ([], [0, 3])


def test_new_export_and_view_outlast_a_scanner_and_name_a_file_that_stays_held(excel):
    command("run", "pit.toml", "--set", "method=springs", "--out", "out", "--no-plots")
    commands = {
        "footing.toml": ["new", "footing"],
        "pit-fe.toml": ["mesh", "pit.toml", "--export", "."],
        "wall.svg": ["view", "out", "--field", "section", "--save", "wall.svg"],
    }
    for last, words in commands.items():
        for refusals, status in [([PermissionError()] * 99, 1), ([PermissionError()] * 3, 0)]:

            def scan(*paths, refusals=refusals, last=last):
                if paths[0] != paths[-1] == Path(last) and refusals:
                    raise refusals.pop()

            excel.before_each, before = scan, files(".")
            said = command(*words, status=status).stderr
            assert (f"{last}: is open" in said and files(".") == before) if status else Path(last).is_file()


def test_a_suggested_command_quotes_its_path():
    assert f'fem run "{Path("My Projects/wedge.toml")}"' in command("new", "wedge", "--out", "My Projects").stdout


@pytest.mark.parametrize("name", ["nul", "CON.png", "com1.tar.gz", "aux .csv", "pit:2", "what?"])
def test_names_that_windows_keeps_for_itself(name, monkeypatch):
    monkeypatch.setattr(writing, "sys", types.SimpleNamespace(platform="win32"))
    for words in (["run", "pit.toml", "--out"], ["new", "wedge", "--out"], ["view", "out", "--save"]):
        assert "Windows allows no" in command(*words, name, status=2).stderr
    command("new", "wedge", "--out", "console/null.d")


def test_a_path_that_is_too_long_is_called_so(monkeypatch):
    monkeypatch.setattr(errors, "sys", types.SimpleNamespace(platform="win32"))
    long, short = (errors._explained(FileNotFoundError(errno.ENOENT, "No such file", "a" * n)) for n in (270, 9))
    assert "260 characters" in long and "260" not in short


@pytest.mark.parametrize(
    ("page", "shown"),
    [
        ("cp932", "掘削 Zurich kN.m m2"),
        ("cp1252", "?? Zürich kN·m m²"),
        ("ascii", "?? Zurich kN.m m2"),
    ],
)
def test_output_in_a_code_page(page, shown, monkeypatch):
    monkeypatch.setattr(sys, "stdout", piped := io.TextIOWrapper(io.BytesIO(), page))
    terminal.allow_any_letter()
    terminal.show("掘削 Zürich kN·m m²")
    terminal.show_json("掘削")
    piped.flush()
    text, as_json = piped.buffer.getvalue().decode(page).splitlines()
    assert (text, json.loads(as_json)) == (shown, "掘削")

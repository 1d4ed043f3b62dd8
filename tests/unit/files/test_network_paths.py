"""A UNC path keeps its server. Only strings are handled here: nothing on a network is looked at."""

import ntpath
import os
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

import fem
from fem.files import paths
from fem.sweeps.columns import plan

MODEL = """format = 1
analysis = "fe"
mesh = MESH
regions = { "*" = "s" }
materials.s = { model = "elastic", E = 1e4, nu = 0.2, gamma = 18 }
stages = [{}]
"""
WRITTEN = {
    r'"\\server\share\pit.msh"': r"\\server\share\pit.msh",
    r'"\\nas\files\trench.msh"': r"\\nas\files\trench.msh",  # valid TOML, with a form feed and a tab
    r'"\\\\server\\share\\pit.msh"': r"\\server\share\pit.msh",
    r"'\\server\share\pit.msh'": r"\\server\share\pit.msh",
    r'"//server/share/pit.msh"': r"\\server\share\pit.msh",
    r'"\\?\UNC\server\share\pit.msh"': r"\\?\UNC\server\share\pit.msh",
    r'"\new\trench.msh"': r"D:\new\trench.msh",
}


class OnWindows(PureWindowsPath):
    def absolute(self):
        return self

    resolve = absolute


@pytest.fixture(autouse=True)
def no_disk(monkeypatch):
    monkeypatch.setattr(paths, "as_found", lambda path: path)
    path = SimpleNamespace(exists=lambda path: False, relpath=ntpath.relpath)
    monkeypatch.setattr(paths, "os", SimpleNamespace(path=path))


@pytest.mark.parametrize("written", WRITTEN)
def test_every_way_in_keeps_the_server(tmp_path, monkeypatch, written):
    resolved, resolve = [], paths.resolve
    monkeypatch.setattr(paths, "Path", OnWindows)
    monkeypatch.setattr(
        paths, "resolve", lambda given, _: resolved.append(resolve(given, OnWindows("D:/job"))) or Path()
    )
    (tmp_path / "a.toml").write_text(MODEL.replace("MESH", written))
    (tmp_path / "t.csv").write_text(f"mesh\n{WRITTEN[written]}\n")
    model = fem.load(tmp_path / "a.toml")
    fem.load(tmp_path / "a.toml", [f"mesh={written}"])
    fem.load(tmp_path / "a.toml", [f"mesh={WRITTEN[written]}"])
    plan(model, tmp_path / "t.csv")
    assert list(map(str, resolved)) == [WRITTEN[written]] * 4


@pytest.mark.parametrize(
    ("folder", "written"), [("D:/job", "//server/share/mesh/pit.msh"), ("//server/share/out", "../mesh/pit.msh")]
)
def test_a_saved_model_keeps_the_server(monkeypatch, folder, written):
    monkeypatch.setattr(paths, "Path", OnWindows)
    assert paths.relative(OnWindows(r"\\server\share\mesh\pit.msh"), OnWindows(folder)) == written


@pytest.mark.skipif(os.name == "nt", reason="Windows opens such a path")
def test_another_system_says_that_it_cannot_open_a_share(tmp_path):
    (tmp_path / "a.toml").write_text(MODEL.replace("MESH", r'"\\server\share\pit.msh"'))
    with pytest.raises(fem.InputError, match=r"mesh: .*the Windows share \\\\server\\share, "):
        fem.load(tmp_path / "a.toml")

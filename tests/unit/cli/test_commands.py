"""The `fem` command as a user meets it."""

import errno
import json
import signal
import subprocess
import sys
import time
import types
import warnings
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fem
from fem import hooks
from fem.cli import app

PIT = """
format = 1
analysis = "excavation"
pit.width = 10
ground = { depth = 10, extent = 12 }
mesh.fineness = 0.25
wall = { length = 8, EI = 1e5, EA = 5e6 }
layers = [{ top = 0, model = "elastic", gamma = 18, E = 3e4, nu = 0.3, interface = { c = 100 } }]
supports = [{ name = "S1", depth = 1, stiffness = 5e4 }]
stages = [{ name = "[bold]first[/x] \\u001b[2J", dig = 2 }, { name = "二次", install = ["S1"], dig = 4 }]
"""
FEM = [sys.executable, "-c", "from fem.cli import main; main()"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def pit():
    Path("pit.toml").write_text(PIT, encoding="utf-8")
    return "pit.toml"


def command(*words, status=0):
    done = CliRunner().invoke(app, list(words), catch_exceptions=False)
    assert done.exit_code == status, done.stderr
    return done


class Toy(fem.Model):
    analysis: str = "toy"
    status: str = "ok"
    readings: fem.FilePath | None = None


@pytest.fixture
def toy(monkeypatch, tmp_path):
    """An analysis that warns and ends as it is told, with an example; and a plugin that is broken."""

    def solve(model):
        warnings.warn("[red]out of range", stacklevel=1)
        return fem.Result(model=model, status=model.status, message="it fell" * (model.status != "ok"))

    (tmp_path / "kit").mkdir()
    (tmp_path / "kit/readings.csv").write_text("1,2\n")
    (tmp_path / "kit/x.toml").write_text('# A toy.\nformat = 1\nanalysis = "toy"\nreadings = "readings.csv"\n')
    analysis = fem.Analysis(
        name="toy", description="", model=Toy, solve=solve, examples={"toy": tmp_path / "kit/x.toml"}
    )
    plugin = types.ModuleType("toy")
    plugin.fem_analyses = fem.hookimpl(lambda: [analysis])
    registry = hooks.Registry({"toys": lambda: plugin, "cracked": lambda: 1 / 0})
    for module in ("fem.hooks", "fem.running.run"):
        monkeypatch.setattr(f"{module}.registry", lambda: registry)
    return "kit/x.toml"


def test_a_run_shows_progress_then_a_table_with_names_as_typed(pit):
    done = command("run", pit, "--no-plots")
    first, second = fem.load_result("pit-results").stages
    assert "Stage 2/2, 二次" in done.stderr
    assert "[bold]first[/x]" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr
    row = next(line for line in done.stdout.splitlines() if line.startswith("二次")).split()
    assert float(row[2]) == pytest.approx(1000 * second.max_deflection, rel=1e-3)
    assert first.max_deflection != second.max_deflection
    assert not Path("pit-results/report.html").exists()


def test_json_output_is_the_summary_and_nothing_else(pit):
    done = command("run", pit, "--no-plots", "--json", "--out", "a b/c", "--set", "stages.1.dig=3")
    summary = json.loads(done.stdout)
    assert summary == json.loads(Path("a b/c/summary.json").read_text())
    assert summary["stages"][1]["dig"] == 3
    again = command("run", "a b/c/model.toml", "--no-plots", "--json")
    assert json.loads(again.stdout)["input_hash"] == summary["input_hash"]


def test_a_resumed_run_ends_as_an_unbroken_one(pit):
    whole = fem.run(fem.load(pit)).stages[-1]
    fem.run(fem.load(pit).changed({"stages.1.dig": 3}), "out", plots=False)
    assert "stages.1.dig: has changed" in command("run", pit, "--out", "out", "--resume", status=2).stderr

    class Impatient(fem.Watcher):
        def stage_finished(self, so_far, checkpoint):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fem.run(fem.load(pit), "out", watcher=Impatient())
    done = command("run", pit, "--out", "out", "--resume", "--no-plots")
    assert "Stage 1/2" not in done.stderr
    assert fem.load_result("out").stages[-1].wall.moment == pytest.approx(
        whole.wall.moment, abs=1e-4 * whole.max_moment
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_finished_stages():
    stages = ", ".join(f"{{ dig = 2, surcharge = {n} }}" for n in range(400))
    Path("long.toml").write_text(PIT.partition("supports")[0] + f"stages = [{stages}]")
    hearing = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "  # even in a background job
    with subprocess.Popen(
        [*FEM[:2], hearing + FEM[2], "run", "long.toml"], stderr=subprocess.PIPE, text=True
    ) as process:
        while not Path("long-results/summary.json").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        said = process.communicate(timeout=120)[1]
    assert (process.returncode, "Traceback" in said) == (1, False)
    assert "saved in long-results" in said
    saved = fem.load_result("long-results")
    assert saved.status == "interrupted"
    assert 1 <= len(saved.stages) < 400


def test_bad_input_is_one_unwrapped_line_and_leaves_nothing(pit):
    missing = f"{'a long folder name/' * 8}[model].toml"
    assert command("run", missing, status=2).stderr == f"error: {Path(missing)}: no such file; check the path\n"
    assert "did you mean 'EI'" in command("run", pit, "--set", "wall.ei=1", status=2).stderr
    assert "a file is in the way" in command("run", pit, "--out", f"{pit}/out", status=2).stderr
    assert [path.name for path in Path().iterdir()] == [pit]


@pytest.mark.filterwarnings("default")
def test_collapse_exits_3_and_each_warning_is_said_once(toy):
    said = command("run", toy, "--no-plots", "--set", "status=collapse", status=3).stderr
    assert said.count("warning: [red]out of range\n") == 1
    assert "plugin cracked is broken" in said
    assert "collapse: it fell" in said
    assert fem.load_result("x-results").warnings == ("[red]out of range",)


@pytest.mark.filterwarnings("ignore")
def test_a_full_disk_is_explained(toy, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", no_space)
    said = command("run", toy, status=1).stderr
    assert "No space left on device; free some space" in said
    assert not Path("x-results").exists()


def test_new_copies_an_example_with_its_files_and_overwrites_nothing(toy):
    assert "A toy." in command("new").stdout
    assert "did you mean 'toy'" in command("new", "toys", status=2).stderr
    Path("readings.csv").write_text("mine")
    assert "readings.csv: exists already" in command("new", "toy", status=2).stderr
    assert (Path("readings.csv").read_text(), Path("toy.toml").exists()) == ("mine", False)
    command("new", "Toy", "--out", "start")
    assert fem.load("start/toy.toml").readings.read_text() == "1,2\n"
    command("new", "toy", "--out", "start", status=2)


def test_plugins_are_listed_with_their_packages(toy):
    done = command("plugins")
    assert done.stdout.splitlines()[1].split() == ["analysis", "toy", "toys"]
    assert "cracked is broken, and was skipped: ZeroDivisionError" in done.stderr


def test_an_exported_site_has_the_same_mesh_and_answer(pit):
    described = json.loads(command("mesh", pit, "--export", "mine", "--json").stdout)
    assert described["area"] == pytest.approx((5 + 12) * 10)
    assert f"{described['cells']} cells" in command("mesh", "mine/pit-fe.msh").stdout
    exported, site = (fem.run(fem.load(file)).stages[-1] for file in ("mine/pit-fe.toml", pit))
    assert exported.max_moment == pytest.approx(site.max_moment, rel=1e-3)
    assert "exists already" in command("mesh", pit, "--export", "mine", status=2).stderr
    Path("other").mkdir()
    Path("other/pit-fe.geo").write_text("// mine")
    assert "pit-fe.geo" in command("mesh", pit, "--export", "other", status=2).stderr
    assert [(file.name, file.read_text()) for file in Path("other").iterdir()] == [("pit-fe.geo", "// mine")]


def test_view_saves_the_stage_and_field_that_are_asked_for(pit):
    command("run", pit, "--no-plots", "--set", "stages.0.name=first")
    command("view", "pit-results", "--stage", "1", "--field", "stress-xx", "--save", "one.svg")
    assert all(words in Path("one.svg").read_text() for words in ("Stage 1: first", "Horizontal total stress"))
    assert "exists already" in command("view", "pit-results", "--save", "one.svg", status=2).stderr
    assert "from 1 to 2" in command("view", "pit-results", "--stage", "3", status=2).stderr
    assert "end it in .png" in command("view", "pit-results", "--field", "wall", "--save", "x.doc", status=2).stderr


@pytest.mark.parametrize("words", [["--help"], ["run", "wedge.toml", "--no-plots"]])
def test_light_commands_import_nothing_heavy(words):
    command("new", "wedge")
    done = subprocess.run([FEM[0], "-X", "importtime", *FEM[1:], *words], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "gmsh", "vtkmodules", "pyvista", "matplotlib", "meshio", "jinja2"}


def test_the_version_is_the_packages():
    assert command("--version").stdout == f"doatsu-fem {fem.__version__}\n"

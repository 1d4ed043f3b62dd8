"""Machines that lack a package, and what the project declares and advises for each."""

import ast
import importlib.metadata
import re
import sys
import tomllib
import types
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support.children import in_child

from fem import platforms

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDED = [Requirement(line) for line in PROJECT["dependencies"]]
MACHINES = [("linux", "x86_64"), ("linux", "aarch64"), ("win32", "AMD64"), ("win32", "ARM64")]
MACHINES += [("darwin", "x86_64"), ("darwin", "arm64")]


def test_all_that_is_imported_is_declared():
    imported = set()
    for file in [*ROOT.glob("fem/**/*.py"), *ROOT.glob("plugins/**/*.py")]:
        lines = re.findall(r"^ *((?:from [\w.]+ )?import [\w.]+)(?:$|,| as )", file.read_text("utf-8"), re.MULTILINE)
        nodes = [ast.parse(line).body[0] for line in set(lines)]
        imported |= {getattr(node, "module", node.names[0].name).partition(".")[0] for node in nodes}
    foreign = {name for name in imported - sys.stdlib_module_names if not name.startswith("fem")}
    declared = {each.name for each in [*NEEDED, *map(Requirement, PROJECT["optional-dependencies"]["cluster"])]}
    homes = importlib.metadata.packages_distributions() | {"vtkmodules": ["vtk"]}
    assert {"numpy", "PIL"} <= foreign
    assert {canonicalize_name(homes.get(name, [name])[0]) for name in foreign} <= declared


@pytest.mark.parametrize(("system", "machine"), MACHINES)
def test_what_each_machine_installs_and_is_advised(system, machine, monkeypatch):
    facts = {"sys_platform": system, "platform_machine": machine, "python_version": "3.12"}
    chosen = {each.name: each for each in NEEDED if each.marker is None or each.marker.evaluate(facts)}
    lacking = {"aarch64": {"gmsh"}, "ARM64": {"gmsh", "pyvista", "rslab", "vtk"}}.get(machine, set())
    assert {each.name for each in NEEDED} - chosen.keys() == lacking
    assert ("0.63" in chosen["numba"].specifier) != ((system, machine) == ("darwin", "x86_64"))

    monkeypatch.setattr(platforms, "sys", types.SimpleNamespace(platform=system))
    monkeypatch.setattr(platforms.platform, "machine", lambda: machine)
    advice = [platforms._rendering_advice(), platforms.font_advice(), str(platforms.missing("gmsh", OSError("a DLL")))]
    assert ["apt-get" in each for each in advice] == [system == "linux"] * 3
    absent = str(platforms.missing("gmsh", ModuleNotFoundError(name="gmsh")))
    assert ("Arm" in absent) == ("gmsh" in lacking) and ".msh" in absent


def test_the_readme_has_both_commands_for_cmd_and_powershell():
    """PowerShell 5 has no && and cmd no semicolon, so each is one call of cmd, with no quotes inside."""
    lines = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    run, test = (
        re.fullmatch(r'cmd /c "([^"$`]*)"', line)[1] for line in lines if "\\Scripts\\" in line and "&&" in line
    )
    assert ROOT.joinpath(*run.split()[-1].split("\\")).is_file() and "-m pytest" in test
    assert "/" not in run + test
    assert next(line for line in lines if "-m pytest" in line).startswith("python3 ")  # which .ci/run runs


def test_without_gmsh_numba_rslab_and_pyvista(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(  # which child processes read too
        "import sys\nsys.modules.update(dict.fromkeys(['gmsh', 'numba', 'rslab', 'pyvista', 'vtkmodules']))"
    )
    code = """
    import sitecustomize
    from support.models import site
    from typer.testing import CliRunner
    import fem
    from fem.cli import app

    def command(*words, status=0):
        done = CliRunner().invoke(app, list(words), catch_exceptions=False)
        assert done.exit_code == status, done.stderr
        return done.stderr

    site().save("pit.toml")
    command("run", "pit.toml", "--set", "method=springs", "--no-plots")
    assert "broken" not in command("plugins")
    command("new", "wedge"), command("run", "wedge.toml", "--no-plots")
    command("mesh", "pit.toml", "--export", "."), command("mesh", "pit-fe.msh")
    command("new", "footing")
    print(command("run", "footing.toml", status=2), command("run", "pit.toml", status=2), sep="", end="")
    try:
        fem.load_result("pit-results").stages[0].grid()
    except fem.InputError as error:
        print(error)
    """
    script, elements, grid = in_child(code, tmp_path)[0].splitlines()
    assert re.search(r"needs gmsh, which is not installed.*name the \.msh file", script)
    assert re.search(r'need numba, which is not installed.*method = "springs"', elements)
    assert "PyVista, which is not installed" in grid

"""The manual's example plugin is built and installed apart from the project, and then run."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "fem-rankine"
MODEL = 'format = 1\nanalysis = "rankine-thrust"\nheight = 6\ngamma = 18\nphi = 30\n'


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    target = tmp_path_factory.mktemp("packages")
    install = ["install", "--no-deps", "--no-build-isolation", "--no-index", "--target", target, EXAMPLE]
    subprocess.run([sys.executable, "-m", "pip", "-q", *install], check=True)
    return target


def command(packages, folder, *words):
    line = [sys.executable, "-c", "from fem.cli import main; main()", *words]
    return subprocess.run(
        line, cwd=folder, env={**os.environ, "PYTHONPATH": str(packages)}, capture_output=True, text=True
    )


def test_its_analysis_runs_and_is_reported(packages, tmp_path):
    (tmp_path / "wall.toml").write_text(MODEL)
    done = command(packages, tmp_path, "run", "wall.toml", "--json")
    assert json.loads(done.stdout)["thrust"] == pytest.approx(18 * 6**2 / 6)
    assert "Thrust" in (tmp_path / "wall-results" / "report.html").read_text()


def test_its_keys_are_checked(packages, tmp_path):
    (tmp_path / "wall.toml").write_text(MODEL)
    done = command(packages, tmp_path, "run", "wall.toml", "--set", "hieght=3")
    assert done.returncode == 2
    assert "did you mean 'height'" in done.stderr


def test_its_rule_serves_a_spring_wall(packages, tmp_path):
    command(packages, tmp_path, "new", "braced-excavation")
    settings = ["--set", "method=springs-one-sided", "--set", "springs.minimum=one-third"]
    done = command(packages, tmp_path, "run", "braced-excavation.toml", "--json", "--no-plots", *settings)
    wall = json.loads(done.stdout)["stages"][0]["wall"]
    assert wall["pressure_back"][wall["depth"].index(1)] == pytest.approx(15.68 / 3)


def test_it_is_listed_with_its_package(packages, tmp_path):
    listed = json.loads(command(packages, tmp_path, "plugins", "--json").stdout)
    assert "fem-rankine" in {entry["name"]: entry["package"] for entry in listed["analyses"]}["rankine-thrust"]

"""Every example, snippet and link of the manual works, and its generated pages are current."""

import os
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import pytest
from support.by_hand import JOBS
from support.templates import TEMPLATES
from typer.testing import CliRunner

import fem
from fem.cli import app
from fem.hooks import registry
from fem.model.schema import json_schema

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = {name: path for analysis in registry().analyses.values() for name, path in analysis.examples.items()}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    """Blocks that use only `fem`. Installing is tried by .ci/run."""
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", "").splitlines() if line.strip()]
    return [line for line in lines if line.startswith("fem ")]


def models(page):
    return [block for block in blocks(page, "toml") if block.startswith("format = 1")]


def pages_with(find):
    return pytest.mark.parametrize("page", [page for page in PAGES if find(page)], ids=lambda page: page.stem)


def write_examples(folder, but=()):
    for name in EXAMPLES.keys() - set(but):
        assert CliRunner().invoke(app, ["new", name, "--out", str(folder)]).exit_code == 0


def run(line, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        line, shell=isinstance(line, str), cwd=folder, env={**os.environ, "PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{line}\n{done.stderr}"


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_runs_cleanly_and_meets_the_json_schema(name):
    model = fem.load(EXAMPLES[name])
    if name not in TEMPLATES:  # cases/templates.py runs those, on coarser meshes
        result = fem.run(model.changed({"method": "springs"}) if name in JOBS else model)  # by FE in cases/jobs.py
        assert result.status == "ok"
        assert result.headline()
    schema = json_schema({model.analysis: type(model)})
    keys = tomllib.loads(EXAMPLES[name].read_text(encoding="utf-8"))
    jsonschema.validate(keys, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**keys, "misspelt": 1}, schema)


@pages_with(lambda page: blocks(page, "python") or commands(page) or models(page))
def test_snippets_run(page, tmp_path):
    """A block after the line `<!-- file: NAME -->` is saved under that name first."""
    lines = commands(page)
    write_examples(tmp_path, but=[line.split()[2] for line in lines if re.match(r"fem new [a-z]", line)])
    for name, text in re.findall(r"^<!-- file: (\S+) -->\n```\w*\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
        (tmp_path / name).write_text(text, encoding="utf-8")
    for line in lines:
        assert "'" not in re.sub(r'"[^"]*"|#.*', "", line), "cmd knows only double quotes"
        run(line, tmp_path)
    for number, text in enumerate(models(page)):
        (tmp_path / f"snippet-{number}.toml").write_text(text, encoding="utf-8")
        assert fem.run(fem.load(tmp_path / f"snippet-{number}.toml")).status == "ok"
    if snippets := blocks(page, "python"):
        (tmp_path / "snippets.py").write_text("\n".join(snippets), encoding="utf-8")
        run([sys.executable, "snippets.py"], tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("name", ["keys.md", "api.md"])
def test_generated_page_names_all_that_exists(name):
    folder = ROOT / "docs" / "reference"
    fresh = runpy.run_path(str(folder / "generate.py"))["pages"]()[name]

    def entries(text):
        return re.findall(r"^(?:\||#+) `([\w.]+)", text, re.MULTILINE)

    assert entries(fresh) == entries((folder / name).read_text(encoding="utf-8")), "run docs/reference/generate.py"

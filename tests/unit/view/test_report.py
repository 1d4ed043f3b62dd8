"""The report is whole, needs no other file, and keeps users' text as text."""

import dataclasses
import os
import re
import shutil
import subprocess
import warnings
from html.parser import HTMLParser

import pytest

import fem
from fem.view.inputs import input_tables
from fem.view.report import report_html

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = pytest.mark.filterwarnings("ignore:No installed font")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    """The report alone, far from its folder."""
    folder = tmp_path_factory.mktemp("report")
    with warnings.catch_warnings(action="ignore"):
        result.save(folder / "out")
    return shutil.copy(folder / "out/report.html", folder / "alone.html")


def check_text_stays_text(page, result):
    assert result.stages[0].name in page.text
    assert "<i>mind" in page.text
    assert not {tag for tag, _ in page.tags} & {"script", "i", "link", "iframe"}
    assert all(attrs["src"].startswith("data:image/png") for tag, attrs in page.tags if tag == "img")


def test_the_report_has_every_part_with_the_governing_values_first(report, result):
    page = Page(report.read_text(encoding="utf-8"))
    check_text_stays_text(page, result)
    parts = ["Governing values", "Greatest moment (掘削 2)500kN·m/m", "mind", "The section, to scale", "Envelopes"]
    parts += ["Fields by stage", "Convergence and equilibrium", "228400", "A method", result.model.fingerprint()]
    places = [page.text.index(part) for part in parts]
    assert places == sorted(places)
    pictures = list((report.parent / "out/pictures").glob("*.png"))
    assert sum(tag == "img" for tag, _ in page.tags) == len(pictures) == len(result.charts()) + 9


def test_inputs_have_their_units_and_defaults_are_marked(result):
    tables = {table.name: table.rows for table in input_tables(result.model)}
    assert tables["wall"]["EI"][0] == ("228400", "kN·m²/m", "Bending stiffness", True)
    assert tables["wall"]["EA"][0].unit == "kN/m"
    assert tables["layers"]["c"][0][:2] == ("5 + 3 per m below the top", "kPa")
    assert tables["layers"]["E"][0].unit == "kPa"
    assert not tables["ground"]["gamma_water"][0].given
    assert [entry and entry.text for entry in tables["stages"]["install"]] == [None, "S1"]


def test_wide_tables_are_cut_to_fit_the_page_or_left_to_their_files(result):
    def wide(count):
        return {"row": [1], **{f"stages.{number}.max_displacement": [count] for number in range(count)}}

    class Wide(fem.Result):
        def tables(self):
            return {"wide": wide(8), "wider": wide(60)}

    html = report_html(Wide(model=result.model), {}, {})
    assert [table.count("max_displacement") for table in html.split("<table") if "max_d" in table] == [3, 3, 2]
    assert "beside this report: wider." in html


def test_governing_values_name_their_stage_beside_a_collapse(result):
    fallen = dataclasses.replace(result.stages[1], status="collapse", load_fraction=0.4)
    labels = [each.label for each in dataclasses.replace(result, stages=result.stages[:1], failure=fallen).headline()]
    assert f"Greatest moment ({result.stages[0].name})" in labels


def test_a_result_prints_without_its_arrays(result):
    assert "S1" in repr(result)
    assert "array" not in repr(result)


def test_a_notebook_gets_a_table_and_a_picture(result):
    page = Page(dataclasses.replace(result, status="collapse", message="it fell")._repr_html_())
    check_text_stays_text(page, result)
    assert {"table", "img"} <= {tag for tag, _ in page.tags}
    assert "Collapse. it fell" in page.text


def test_a_chart_that_fails_costs_only_itself(result, tmp_path):
    class Faulty(fem.Result):
        def charts(self):
            return {"bad": lambda figure: 1 / 0, "good": lambda figure: figure.text(0, 0, "fine")}

    with pytest.warns(UserWarning, match="'bad' could not be drawn"):
        Faulty(model=result.model).save(tmp_path)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img alt") == 1
    assert list(fem.load_result(tmp_path).charts()) == ["good"]


@pytest.mark.skipif(BROWSER is None, reason="no Chromium on PATH, so the report is not tried in a browser")
def test_a_browser_shows_and_prints_it(report, result, tmp_path):
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *flags, "--dump-dom", f"--print-to-pdf={tmp_path / 'report.pdf'}", report.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True).stdout
    page = Page(dom)
    check_text_stays_text(page, result)
    assert page.text.lstrip().startswith(result.model.title)
    pdf = (tmp_path / "report.pdf").read_bytes()
    assert 3 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 12
    widths = [int(width) for width in re.findall(rb"/Subtype /Image\s+/Width (\d+)", pdf)]
    assert sum(width > 500 for width in widths) >= len(result.charts()) + 7  # decoded, not broken-image icons

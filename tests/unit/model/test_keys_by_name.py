"""Entries of lists go by name in settings and in a sweep's columns."""

import unicodedata

import pytest

import fem
from fem.model.settings import value_at
from fem.sweeps.columns import plan

SITE = """format = 1
analysis = "excavation"
method = "springs"
pit = { width = 10 }
ground = { depth = 20 }
wall = { length = 10, EI = 1e5 }
layers = [
  { name = "Löß", top = 0, gamma = 18, c = 5, phi = 30, E = 2e4 },
  { top = 4, gamma = 19, c = 5, phi = 32, E = 3e4 },
]
supports = [{ name = "S1", depth = 1, stiffness = 5e4 }, { name = "S2", depth = 2, stiffness = 5e4 }]
stages = [
  { dig = 2 },
  { name = "to z=-3.5 (wet)", install = ["S1", "S2"], dig = 3.5 },
  { name = "final dig", dig = 5 },
]
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "site.toml").write_text(SITE, encoding="utf-8")
    return tmp_path / "site.toml"


@pytest.mark.parametrize(
    ("named", "indexed"),
    [
        ("supports.S2.preload", "supports.1.preload"),
        ("layers.Löß.c", "layers.0.c"),
        (unicodedata.normalize("NFD", "layers.Löß.c"), "layers.0.c"),
        ("layers.layer 2.c", "layers.1.c"),
        ("stages.stage 1.dig", "stages.0.dig"),
        ('stages."final dig".surcharge', "stages.2.surcharge"),
        ("stages.'final dig'.surcharge", "stages.2.surcharge"),
        ("stages.final dig.surcharge", "stages.-1.surcharge"),
        ('stages."to z=-3.5 (wet)".dig', "stages.1.dig"),
    ],
)
def test_a_name_means_its_index_everywhere(path, named, indexed):
    site = fem.load(path)
    meant = site.changed({indexed: 3})
    assert meant != site
    assert site.changed({named: 3}) == fem.load(path, {named: 3}) == fem.load(path, [f"{named}=3"]) == meant
    assert list(plan(site, {named: [3]}).models()) == [meant]
    assert value_at(meant.model_dump(), named) == 3


@pytest.mark.parametrize("name", ['"to z=-3.5 (wet)"', "to z=-3.5 (wet)"])
def test_named_columns_keep_their_units(path, name):
    table = path.with_name("t.csv")
    table.write_text(f"Trial\nlayers.layer 2.E (MPa),stages.{name}.dig [cm]\n45,300\n")
    (made,) = plan(fem.load(path), table).models()
    assert (made.layers[1].E, made.stages[1].dig) == (45_000, 3)


def test_a_load_goes_by_its_group():
    keys = {"stages": [{"loads": [{"on": "road", "pressure": 1}, {"on": "crane", "pressure": 2}]}]}
    assert value_at(keys, "stages.stage 1.loads.crane.pressure") == 2


def test_a_number_is_an_index_unless_it_is_quoted(path):
    site = fem.load(path, {"stages.0.name": "1"})
    with pytest.warns(UserWarning, match='write stages."1"'):
        assert site.changed({"stages.1.surcharge": 7}).stages[1].surcharge == 7
    assert site.changed({'stages."1".surcharge': 7}).stages[0].surcharge == 7


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        (["supports.s1.preload=1"], "supports.s1.preload: unknown support 's1'; did you mean 'S1'"),
        (["stages.finl dig.dig=6"], "did you mean 'final dig'"),
        (["layers.layer 1.c=1"], "unknown layer 'layer 1'"),
        (["layers.1.name=Löß", "layers.Löß.c=1"], "entries 0 and 1"),
        (["improvements.slab.top=1"], "improvements.slab.top: 'improvements' has no entry of that name"),
        (["supports.S2.prelod=1"], r"supports\.S2\.prelod: .*'preload'"),
        (['stages."final dig".dig=11'], r'stages\."final dig"\.dig: 11 m reaches'),
        (["supports.S1.depth=a", "supports.S2.depth=b"], r"supports\.S1\.depth: .*\n  supports\.S2\.depth: "),
        (["stages.-1.dig=11"], r"stages\.-1\.dig: "),
    ],
)
def test_errors_name_the_key_as_written(path, settings, says):
    with pytest.raises(fem.InputError, match=rf"site\.toml: .*{says}"):
        fem.load(path, settings)


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ({"supports.S1.preload": [1], "supports.0.preload": [2]}, "stands twice, also as supports.S1.preload"),
        ({"supports.S11.preload": [1]}, "column 'supports.S11.preload'.*did you mean 'S1'"),
        ({"supports.S1.prelod": [1]}, "did you mean 'preload'"),
        ({"stages.final dig.dig": [11, 12]}, "column 'stages.final dig.dig': no row can use it"),
    ],
)
def test_bad_columns(path, table, says):
    with pytest.raises(fem.InputError, match=says):
        plan(fem.load(path), table)


def test_an_empty_cell_reports_the_models_own_value(path):
    result = fem.sweep(fem.load(path), [{"layers.Löß.c": 8}, {"layers.Löß.c": None}], workers=0)
    assert [(row.status, row.inputs["layers.Löß.c"]) for row in result.rows] == [("ok", 8), ("ok", 5)]

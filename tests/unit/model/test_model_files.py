"""Model files as people save and type them, settings, and what is said about bad ones."""

import contextlib
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fem
from fem import limits
from fem.files.text import decode, guess
from fem.model.settings import apply_setting, parse_setting
from fem.model.warnings import model_warnings
from fem.running.load_model import read_keys

MODEL = """format = 1
analysis = "fe"
mesh = "site.msh"
regions = { "*" = "clay" }

[materials.clay]
model = "drucker-prager"
E = 5000.5
nu = 0.3
gamma = 18
c = 20
phi = 0

[[stages]]
name = "dig"
"""


@pytest.fixture
def load(tmp_path):
    def read(text, encoding="utf-8", changes=()):
        (tmp_path / "my site.TOML").write_bytes(text.encode(encoding))
        return fem.load(tmp_path / "my site.TOML", changes)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, newline):
    text = MODEL.replace("dig", "一次掘削 表層")
    assert load(text.replace("\n", newline), encoding) == load(text)


@pytest.mark.parametrize(
    "name",
    ["粘土", "砂", "砂A", "A層", "埋土", "礫", "表土", "ローム", "ｼﾙﾄ", "第1段切梁", "N値", "φ=30°", "①掘削", "東側"],
)
def test_shift_jis_is_recognised(name):
    assert guess(f'name = "{name}"'.encode("cp932"))[0] == f'name = "{name}"'


@pytest.mark.parametrize(
    "name",
    [
        "Argile é",
        "Größe",
        "Löß",
        "Île",
        "Ø 600",
        "kN/m³",
        "30°",
        "Édifice",
        "São João",
        "l\u2019eau",
        "“a”",
        "Área",
        "1\u20132",
    ],
)
def test_windows_1252_is_recognised(name):
    assert guess(f'name = "{name}"'.encode("cp1252"))[0] == f'name = "{name}"'


@pytest.mark.parametrize(
    ("data", "says"), [("a\n掘削 ".encode() * 2 + b"\xe9", "line 3"), (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "text")]
)
def test_what_is_not_text(data, says):
    with pytest.raises(fem.InputError, match=says):
        decode(data)


@pytest.mark.parametrize("name", ["粘土", "ｼﾙﾄ", "Löß", "がけ"])
def test_names_match_in_any_unicode_form_and_without_quotes(load, name):
    text = MODEL.replace('"clay"', f'"{name}"').replace(".clay", "." + unicodedata.normalize("NFD", name))
    assert list(load(text).materials) == [name]


@pytest.mark.parametrize(
    ("clean", "typed"),
    [("gamma = 18", "gamma\u3000\uff1d\xa0\uff11\uff18"), ("drucker-prager", "Drucker Prager"), ('"fe"', '"FE"')],
)
def test_slips_with_one_meaning(load, clean, typed):
    assert load(MODEL.replace(clean, typed)) == load(MODEL)


@pytest.mark.parametrize(
    "written",
    [
        r'"my meshes\new\trench é.msh"',
        r'"my meshes\\new\\trench é.msh"',
        r"'my meshes\new\trench é.msh'",
        r'".\My Meshes\new\trench é.MSH"',
        r'"my meshes/new/trench \u00e9.msh"',
    ],
)
def test_windows_paths(load, tmp_path, written):
    mesh = tmp_path / "my meshes" / "new" / unicodedata.normalize("NFD", "trench é.msh")
    mesh.parent.mkdir(parents=True)
    mesh.touch()
    assert load(MODEL.replace('"site.msh"', written)).mesh.samefile(mesh)
    assert load(MODEL, changes=[f"mesh={written}"]).mesh.samefile(mesh)


@pytest.mark.parametrize(
    ("clean", "typed", "says"),
    [
        ("0.3", "0,3", "line 9.*'nu = 0,3'; write numbers with a decimal point"),
        ("0.3", ".3", "both sides"),
        ("5000.5", "5 MPa", "only the number"),
        ("5000.5", "10²", "only the number"),
        ('"dig"', "“dig”", "straight quotes"),
        ('"dig"', "dig", "in quotes"),
        ("c = 20", "c = 20\nc = 30", "only once"),
        ("c = 20", "c = " + "9" * 5000, "too long"),
        ("c = 20", "c = " + "[" * 5000, "too deep"),
        ("5000.5", '"5000"', r"materials\.clay\.E: should be a number"),
        ("gamma = 18", "", r"materials\.clay\.gamma: is required"),
        ("gamma", "gama", r"materials\.clay\.gama: .*did you mean 'gamma'"),
        ("c = 20", "cohesion = 20", "did you mean 'c'"),
        ("gamma", "Unit_Weight", "did you mean 'gamma'"),
        ("phi = 0", 'title = "Pit"', "above the first"),
        ("[materials.clay]", "[[materials.clay]]", "single brackets"),
        ("[[stages]]", "[stages]\n[[stages]]", r"every heading of this list as \[\[stages"),
        ("format = 1", "", "format = 1"),
        ("format = 1", 'format = "1"', "without quotes"),
        ('"fe"', '"fee"', "did you mean 'fe'"),
    ],
    ids=lambda text: text[:20],
)
def test_messages(load, clean, typed, says):
    with pytest.raises(fem.InputError, match=rf"my site\.TOML: .*{says}"):
        load(MODEL.replace(clean, typed))


@pytest.mark.parametrize(("phi", "doubts"), [(0, 0), (0.52, 1), (30, 0)])
def test_an_angle_in_radians_is_doubted(load, phi, doubts):
    model = load(MODEL.replace("phi = 0", f"phi = {phi}"))
    assert sum("radians" in doubt for doubt in model_warnings(model)) == doubts


def test_a_mesh_given_for_a_model(tmp_path):
    (tmp_path / "pit.GEO").write_text("Point(1) = {0, 0, 0};")
    with pytest.raises(fem.InputError, match="is a mesh, not a model"):
        fem.load(tmp_path / "pit.GEO")


def test_a_file_past_the_limit(load):
    with pytest.raises(fem.InputError, match="limit of 5 MB"):
        load(MODEL + " " * limits.MODEL_BYTES)


def test_fixing_one_typing_error_leaves_strings_and_comments_alone(tmp_path):
    (tmp_path / "a.toml").write_text(
        'é = "\uff11\\t" # "\\m\nb = \'\\m\'\nc = """\n\uff11 é = "\n"""\n', encoding="utf-8"
    )
    assert read_keys(tmp_path / "a.toml") == {"é": "\uff11\t", "b": "\\m", "c": '\uff11 é = "\n'}


def test_settings_apply_in_order_and_create_what_is_missing():
    keys = {"stages": [{"dig": 1}], "wall": {"EI": 1}}
    for text in ["stages.0.dig=2.5", "stages.1.name=deep pit", "wall={ EA = 3 }", 'a."b.c".0=true']:
        apply_setting(keys, *parse_setting(text))
    assert keys == {"stages": [{"dig": 2.5}, {"name": "deep pit"}], "wall": {"EA": 3}, "a": {"b.c": [True]}}


@pytest.mark.parametrize(
    ("text", "says"), [("mesh", "key=VALUE"), ("stages.5.name=a", "index"), ("mesh.a=1", "single")]
)
def test_bad_settings(load, text, says):
    with pytest.raises(fem.InputError, match=says):
        load(MODEL, changes=[text])


@pytest.mark.filterwarnings("ignore:.*is not Unicode")
def test_a_damaged_model_is_read_or_refused(tmp_path):
    words = [b"", b'"', b"'", b"\\", b"\n", b"[", b"{", b".", b"=", b"nan", b"e999", b"-", b"true", b"1979-05-27"]
    edit = st.tuples(st.integers(0, len(MODEL)), st.integers(0, 6), st.sampled_from(words) | st.binary(max_size=2))

    @settings(max_examples=300, derandomize=True, deadline=None, database=None)
    @given(st.lists(edit, min_size=1, max_size=3))
    def check(edits):
        data = bytearray(MODEL.encode())
        for start, length, word in edits:
            data[start : start + length] = word
        (tmp_path / "a.toml").write_bytes(data)
        with contextlib.suppress(fem.InputError):
            assert isinstance(fem.load(tmp_path / "a.toml"), fem.FEModel)

    check()
